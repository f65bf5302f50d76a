use crate::functions::{Bowl, Fit, cube};
use minorant_bundle::{Cheapest, CuttingPlane, Nearest, Polyhedron, Slope, Status};
use minorant_core::{Projection, vector};
use minorant_oracles::{Norm, ParallelSum};

/// The constraint `|x - centre| <= 1`.
fn ball(centre: [f64; 3]) -> impl FnMut(&[f64], &mut [f64]) -> f64 + Send {
    move |x, normal| {
        vector::step(normal, x, -1.0, &centre);
        let distance = vector::norm(normal);
        vector::scale(normal, 1.0 / distance.max(1e-300));
        distance - 1.0
    }
}

#[test]
fn the_ready_choices_optimize_over_a_ball() {
    let (settings, outer) = (CuttingPlane::default().trace(true), cube(3, 5.0));
    let cheapest = settings.solve(Cheapest::new(&[1.0, 2.0, 2.0]), ball([0.0; 3]), &outer).unwrap();
    assert!(cheapest.status == Status::Optimal && (cheapest.objective + 3.0).abs() < 4e-6);
    assert!(cheapest.trace.iter().all(|step| step.bound.unwrap() <= -3.0 + 1e-12));
    let nearest = settings.solve(Nearest::new(&[0.0, 3.0, 4.0]), ball([0.0; 3]), &outer).unwrap();
    assert!(
        vector::squared_distance(&nearest.x, &[0.0, 0.6, 0.8]) < 1e-12 && nearest.oracle_calls == 2
    );
}

#[test]
fn a_closure_can_choose() {
    let from_last = |outer: &Polyhedron, point: &mut [f64]| outer.clone().project(point).is_ok();
    let lens = ParallelSum::new([ball([3.0, 0.0, 0.0]), ball([3.0, 1.5, 0.0])]);
    let solution = CuttingPlane::default().solve(from_last, lens, &cube(3, 5.0)).unwrap();
    assert!(
        solution.status == Status::Optimal
            && ball([3.0, 1.5, 0.0])(&solution.x, &mut [0.0; 3]) <= 1e-6
    );
    let lazy = CuttingPlane::default().solve(
        |_: &Polyhedron, _: &mut [f64]| false,
        ball([0.0; 3]),
        &cube(3, 5.0),
    );
    assert_eq!(lazy.unwrap().status, Status::Stalled);
}

#[test]
fn disjoint_balls_are_proven_infeasible() {
    let apart = ParallelSum::new([ball([0.0; 3]), ball([2.0, 1.0, 0.0])]);
    let solution =
        CuttingPlane::default().solve(Cheapest::new(&[1.0; 3]), apart, &cube(3, 5.0)).unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    let (mut normal, mut least) = ([0.0; 3], 0.0);
    for ((slope, _, upper), weight) in solution.details.outer.rows().zip(&solution.ray) {
        slope.add_to(&mut normal, *weight);
        least += weight * upper;
    }
    assert!(
        least > 5.0 * vector::norm_1(&normal) && solution.ray.iter().all(|&weight| weight <= 0.0)
    );
}

#[test]
fn a_convex_function_is_minimized_under_convex_constraints() {
    let solution = CuttingPlane::default()
        .minimize(Norm::One, ball([2.0; 3]), &cube(3, 5.0), &[9.0; 3])
        .unwrap();
    let least = 6.0 - 3f64.sqrt();
    assert!(solution.status == Status::Optimal && solution.primal_residual.unwrap() <= 1e-6);
    assert!(
        (solution.objective - least).abs() < 1e-5
            && solution.bound.unwrap() <= least + 1e-12
            && solution.x.len() == 3
    );
}

#[test]
fn a_cost_that_the_simplex_method_overlooks_gives_no_false_bound() {
    // The least cost is -1, at the far end of a slope that is below the LP's tolerance.
    let outer = Polyhedron::new(2).bounds(&[0.0; 2], &[1e12, 1.0]);
    let slack = |x: &[f64], normal: &mut [f64]| {
        normal[1] = 1.0;
        x[1] - 2.0
    };
    let mut tied = outer.clone();
    tied.add_row(Slope::Dense(&[1.0, -1.0]), -1.0, 2e12).unwrap();
    for outer in [outer, tied] {
        let solution =
            CuttingPlane::default().solve(Cheapest::new(&[-1e-12, 1.0]), slack, &outer).unwrap();
        assert!(solution.bound.unwrap() <= -1.0 + 1e-15, "{solution:?}");
        assert!(solution.status == Status::Stalled || solution.objective <= -1.0 + 1e-6);
    }
}

/// The same set, with free variables.
fn with_bounds_as_rows(mut set: Polyhedron) -> Polyhedron {
    let n = set.variables();
    for j in 0..n {
        let (lower, upper) = (set.lower()[j], set.upper()[j]);
        set.add_row(Slope::Sparse(&[j as u32], &[1.0]), lower, upper).unwrap();
    }
    set.bounds(&vec![f64::NEG_INFINITY; n], &vec![f64::INFINITY; n])
}

#[test]
fn in_any_units_every_bound_holds_and_every_claim_is_true() {
    let (least, mut solved) = (6.0 - 3f64.sqrt(), 0);
    let units = [1e-12, 1e-6, 1.0, 1e6, 1e12];
    let pairs = units.into_iter().flat_map(|of_f| units.map(|of_x| (of_f, of_x)));
    for ((of_f, of_x), by_rows) in pairs.flat_map(|pair| [(pair, false), (pair, true)]) {
        let domain =
            if by_rows { with_bounds_as_rows(cube(3, 5.0 * of_x)) } else { cube(3, 5.0 * of_x) };
        let function = |x: &[f64], g: &mut [f64]| {
            (0..3).for_each(|j| g[j] = x[j].signum() * of_f / of_x);
            vector::dot(g, x)
        };
        let constraint = |x: &[f64], normal: &mut [f64]| {
            let value = ball([2.0; 3])(&[0, 1, 2].map(|j| x[j] / of_x), normal);
            vector::scale(normal, 1.0 / of_x);
            value
        };
        let settings = CuttingPlane::default().max_iterations(200);
        let run = settings.start_minimize(function, constraint, &domain, &[0.0; 3]);
        let (solution, least) = (run.unwrap().finish(), least * of_f);
        assert!(solution.bound <= Some(least + 1e-12 * least.max(1.0)), "{of_f} {of_x}");
        assert_ne!(solution.status, Status::Infeasible, "{of_f} {of_x}");
        if solution.status == Status::Optimal {
            assert!(solution.objective - least <= 1.1e-6 * least.max(1.0), "{of_f} {of_x}");
            solved += 1;
        }
    }
    assert!(solved >= 32, "{solved}");
}

#[test]
fn rows_alone_may_bound_the_set_and_prove_the_bound() {
    for (seed, n) in (3..12).enumerate() {
        let fit = Fit::new(n, seed as u64);
        let domain = with_bounds_as_rows(fit.domain());
        let function = |x: &[f64], g: &mut [f64]| fit.at(x, g);
        let free = |_: &[f64], _: &mut [f64]| -1.0;
        let solution =
            CuttingPlane::default().minimize(function, free, &domain, &vec![0.0; n]).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{n} {:?}", solution.message);
        assert!(solution.bound.unwrap() <= fit.reference().0 + 1e-8);
        assert!(
            solution.relative_gap().unwrap() <= 1e-6 && solution.dual_residual.unwrap() <= 1e-9
        );
    }
}

#[test]
fn disjoint_constraints_are_proven_infeasible_under_any_objective() {
    for seed in 0..8 {
        let apart = ParallelSum::new([ball([0.0; 3]), ball([2.0, 1.0, 0.0])]);
        let solution =
            CuttingPlane::default().minimize(Bowl::new(3, seed), apart, &cube(3, 5.0), &[1.0; 3]);
        assert_eq!(solution.unwrap().status, Status::Infeasible, "{seed}");
    }
}
