use crate::{INF, affine, assert_near, cusp, random_convex, square};
use minorant_core::{
    Certificate, ClosureProgram, Crossed, Oracle, OracleError, QuadraticProgram, QuadraticView,
    SparseMatrix, Status,
};
use minorant_interior_point::{BarrierUpdate, NonlinearInteriorPoint};

fn variants() -> [NonlinearInteriorPoint; 3] {
    let with = |update| NonlinearInteriorPoint::default().barrier_update(update);
    let monotone = with(BarrierUpdate::Monotone);
    [monotone.clone(), with(BarrierUpdate::Adaptive), monotone.quasi_newton(true)]
}

#[test]
fn the_nearest_point_of_a_line_has_multiplier_minus_one() {
    let program =
        ClosureProgram::minimize(square(1.0), &[4.0, -1.0]).equation(affine(-1.0, &[1.0, 1.0]));
    let solution = NonlinearInteriorPoint::default().solve(&program).unwrap();
    assert_eq!((solution.status, solution.bound), (Status::LocallyOptimal, None));
    assert_near(
        &[solution.x, solution.multipliers, solution.duals].concat(),
        &[0.5, 0.5, -1.0, 1.0],
        1e-7,
    );
}

#[test]
fn convex_programs_pass_the_duality_check() {
    for (seed, variables, rows) in [(0, 3, 1), (1, 5, 9), (2, 12, 7), (3, 30, 20), (4, 140, 5)] {
        let program = random_convex(seed, variables, rows);
        for method in variants() {
            let solution = method.solve(&QuadraticView::new(&program).unwrap()).unwrap();
            assert_eq!(solution.status, Status::LocallyOptimal, "seed {seed}, {method:?}");
            assert!(Certificate::new(&program, &solution.x, &solution.duals).unwrap().holds(1e-6));
        }
    }
}

#[test]
fn a_warm_start_saves_iterations() {
    let (mut program, method) = (random_convex(7, 20, 12), NonlinearInteriorPoint::default());
    let earlier = method.solve(&QuadraticView::new(&program).unwrap()).unwrap();
    program.cost[0] += 0.01;
    let view = QuadraticView::new(&program).unwrap();
    let (cold, warm) = (method.solve(&view).unwrap(), method.solve_from(&view, &earlier).unwrap());
    assert_near(&warm.x, &cold.x, 1e-5);
    assert!(2 * warm.iterations <= cold.iterations, "{} and {}", warm.iterations, cold.iterations);
}

#[test]
fn negative_curvature_leads_away_from_a_maximum() {
    let hessian = SparseMatrix::from_rows(&[[-2.0, 0.0], [0.0, -2.0]]).unwrap();
    let program = QuadraticProgram::minimize(&[0.0; 2])
        .quadratic(hessian)
        .rows(SparseMatrix::from_rows(&[[1.0, -1.0], [2.0, -2.0]]).unwrap(), &[0.0; 2], &[0.0; 2])
        .bounds(&[-1.0; 2], &[1.0; 2]);
    for method in variants() {
        let solution =
            method.solve(&QuadraticView::new(&program).unwrap().start(&[0.1, 0.1])).unwrap();
        assert_near(&solution.x, &[1.0, 1.0], 1e-6);
    }
}

#[test]
fn a_start_on_a_saddle_point_is_left() {
    let hessian = SparseMatrix::from_rows(&[[2.0, 0.0], [0.0, -2.0]]).unwrap();
    let program =
        QuadraticProgram::minimize(&[0.0; 2]).quadratic(hessian).bounds(&[-1.0; 2], &[1.0; 2]);
    let solution =
        NonlinearInteriorPoint::default().solve(&QuadraticView::new(&program).unwrap()).unwrap();
    assert_eq!(solution.status, Status::LocallyOptimal);
    assert_near(&[solution.objective], &[-1.0], 1e-6);
}

#[test]
fn rows_that_force_a_variable_onto_its_bound_are_no_obstacle() {
    let program = QuadraticProgram::minimize(&[-1.0, 3.0, 1.0])
        .rows(
            SparseMatrix::from_rows(&[[1.0, 1.0, 0.0], [1.0, 0.0, 1.0]]).unwrap(),
            &[0.0, 2.0],
            &[0.0, INF],
        )
        .nonnegative();
    for method in variants() {
        let solution = method.solve(&QuadraticView::new(&program).unwrap()).unwrap();
        assert!(solution.status == Status::LocallyOptimal && solution.x.iter().all(|&x| x >= 0.0));
        assert_near(&solution.x, &[0.0, 0.0, 2.0], 1e-6);
    }
}

/// Hock and Schittkowski's problem 71, whose minimum they give as 17.0140173.
#[test]
fn an_expression_model_reaches_its_published_minimum() {
    let model = minorant_expr::Builder::new();
    let x = [1.0, 5.0, 5.0, 1.0].map(|start| model.variable(start, 1.0..=5.0));
    model.constrain(x[0] * x[1] * x[2] * x[3], 25.0..);
    model.equate(model.sum(x.map(|x| x.square())), 40.0);
    let program = model.minimize(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]).unwrap();
    for method in variants() {
        let solution = method.solve(&program).unwrap();
        assert!(
            solution.status == Status::LocallyOptimal && solution.iterations <= 15,
            "{solution:?}"
        );
        assert_near(&[solution.objective], &[17.014_017_3], 1e-7);
    }
}

/// Wächter and Biegler's example, on which steps that keep to the linearized rows jam.
#[test]
fn restoration_frees_a_jammed_iterate() {
    let parabola = |x: &[f64], g: &mut [f64]| {
        (g[0], g[1]) = (2.0 * x[0], -1.0);
        x[0] * x[0] - x[1] - 1.0
    };
    let program = ClosureProgram::minimize(affine(0.0, &[1.0, 0.0, 0.0]), &[-0.9, 3.0, 1.0])
        .equation(parabola)
        .equation(affine(-0.5, &[1.0, 0.0, -1.0]))
        .bounds(&[-INF, 0.0, 0.0], &[INF; 3])
        .dense_hessian(|_, _, y, h| h[0] = 2.0 * y[0]);
    let solution = NonlinearInteriorPoint::default().solve(&program).unwrap();
    assert_eq!(solution.status, Status::LocallyOptimal);
    assert_near(&solution.x, &[1.0, 0.0, 0.5], 1e-6);
}

#[test]
fn a_cusp_without_multipliers_is_reached() {
    let solution = NonlinearInteriorPoint::default().solve(&cusp()).unwrap();
    assert_near(&solution.x, &[1.0, 0.0], 1e-5);
    assert!(solution.multipliers[0].abs() > 1e9);
}

#[test]
fn failures_are_not_passed_off_as_conclusions() {
    for method in variants().into_iter().chain([NonlinearInteriorPoint::default()]) {
        let disc = ClosureProgram::minimize(affine(0.0, &[1.0, 1.0]), &[3.0, 3.0])
            .row(square(1.0), -INF, 1.0)
            .inequality(affine(2.0, &[-1.0, 0.0]))
            .dense_hessian(|_, _, y, h| (h[0], h[3]) = (2.0 * y[0], 2.0 * y[0]));
        assert_eq!(method.solve(&disc).unwrap().status, Status::LocallyInfeasible, "{method:?}");
        let crossed = method.solve(&disc.bounds(&[0.0, 2.0], &[1.0, 1.0])).unwrap();
        assert_eq!(
            (crossed.status, crossed.crossed),
            (Status::Infeasible, Some(Crossed::Column(1)))
        );
        let bottomless = method.solve(&ClosureProgram::minimize(square(-1.0), &[1.0])).unwrap();
        assert!(
            bottomless.status == Status::Stalled
                && bottomless.message.unwrap().contains("unbounded")
        );
    }
}

#[test]
fn an_undefined_trial_point_shortens_the_step_and_bounds_are_never_left() {
    let well = |x: &[f64], g: &mut [f64]| {
        assert!((0.0..=1.0).contains(&x[1]));
        (g[0], g[1]) = (1.0 - 1.0 / x[0], x[1].ln() + 1.0);
        x[0] - x[0].ln() + x[1] * x[1].ln()
    };
    let program = |start: &[f64]| {
        ClosureProgram::minimize(well, start)
            .bounds(&[-INF, 0.0], &[INF, 1.0])
            .dense_hessian(|x, w, _, h| (h[0], h[3]) = (w / (x[0] * x[0]), w / x[1]))
    };
    for method in variants() {
        assert_near(
            &method.solve(&program(&[50.0, -3.0])).unwrap().x,
            &[1.0, (-1.0_f64).exp()],
            1e-6,
        );
        let error = method.solve(&program(&[-1.0, 0.5])).unwrap_err();
        assert!(error.to_string().starts_with("the objective at the start is NaN"));
    }
}

#[test]
fn a_failing_oracle_leaves_the_best_point() {
    struct Tiring(usize);
    impl Oracle for Tiring {
        fn evaluate(&mut self, x: &[f64], g: &mut [f64]) -> Result<f64, OracleError> {
            self.0 = self.0.checked_sub(1).ok_or_else(|| OracleError::new("tired"))?;
            g[0] = 4.0 * x[0].powi(3);
            Ok(x[0].powi(4))
        }
    }
    let solution = NonlinearInteriorPoint::default()
        .solve(&ClosureProgram::minimize(Tiring(12), &[1.7]))
        .unwrap();
    assert_eq!(
        (solution.status, solution.message.as_deref()),
        (Status::OracleFailed, Some("tired"))
    );
    assert!(solution.objective < 1.0 && solution.objective == solution.x[0].powi(4));
}

#[test]
fn programs_with_nothing_to_choose_are_judged() {
    let fixed = |bound| {
        ClosureProgram::minimize(square(1.0), &[0.0]).bounds(&[2.0], &[2.0]).row(
            square(1.0),
            bound,
            INF,
        )
    };
    let method = NonlinearInteriorPoint::default();
    assert_eq!(method.solve(&fixed(1.0)).unwrap().status, Status::LocallyOptimal);
    assert_eq!(method.solve(&fixed(5.0)).unwrap().status, Status::LocallyInfeasible);
    assert_eq!(
        method.solve(&ClosureProgram::minimize(square(1.0), &[])).unwrap().status,
        Status::LocallyOptimal
    );
}
