use crate::{INF, affine, assert_near, cusp, random_convex, square};
use minorant_core::{Certificate, ClosureProgram, QuadraticView, Status};
use minorant_interior_point::{Barrier, BarrierFunction, MixedBarrier, NonlinearInteriorPoint};

fn half_line() -> ClosureProgram<'static> {
    ClosureProgram::minimize(affine(0.0, &[1.0]), &[-5.0]).inequality(affine(1.0, &[-1.0]))
}

#[test]
fn the_logarithmic_path_of_a_half_line_is_one_plus_epsilon() {
    for stages in 1..=5 {
        let point = Barrier::default().max_iterations(stages).solve(&half_line()).unwrap();
        let epsilon = point.details.parameter;
        assert_near(&[epsilon * 10f64.powi(stages as i32 - 1)], &[1.0], 1e-12);
        assert_near(&[(point.x[0] - 1.0) / epsilon, point.multipliers[0]], &[1.0, 1.0], 1e-5);
    }
}

#[test]
fn the_inverse_path_of_a_half_line_is_one_plus_its_root() {
    let inverse = Barrier::default().function(BarrierFunction::Inverse);
    let point = inverse.clone().max_iterations(3).solve(&half_line()).unwrap();
    assert_near(&[point.x[0], point.multipliers[0]], &[1.1, 1.0], 1e-6);
    assert_eq!(inverse.solve(&half_line()).unwrap().status, Status::LocallyOptimal);
}

#[test]
fn the_path_to_the_nearest_point_of_a_half_plane() {
    let program = ClosureProgram::minimize(square(0.5), &[0.0, 3.0])
        .inequality(affine(2.0, &[-1.0, 0.0]))
        .dense_hessian(|_, weight, _, h| (h[0], h[3]) = (weight, weight));
    for stages in 1..=5 {
        let point = Barrier::default().max_iterations(stages).solve(&program).unwrap();
        let epsilon = point.details.parameter;
        assert_near(&point.x, &[1.0 + (1.0 + epsilon).sqrt(), 0.0], 1e-10);
        assert_near(&point.multipliers, &[epsilon / (point.x[0] - 2.0)], 1e-8);
    }
    let end = Barrier::default().solve(&program).unwrap();
    assert_eq!(end.status, Status::LocallyOptimal);
    assert_near(&[end.multipliers[0], end.duals[0]], &[2.0, -2.0], 1e-6);
}

#[test]
fn the_gap_on_the_central_path_is_m_epsilon() {
    for seed in 0..10 {
        let program = random_convex(seed, 6, 4);
        let view = QuadraticView::new(&program).unwrap();
        let optimum = NonlinearInteriorPoint::default().solve(&view).unwrap().objective;
        for stages in [1, 3, 5] {
            let point = Barrier::default().max_iterations(stages).solve(&view).unwrap();
            let gap = 20.0 * point.details.parameter;
            assert_near(&[point.details.path_gap / gap], &[1.0], 1e-12);
            assert!((0.0..=gap).contains(&(point.objective - optimum)), "seed {seed}");
        }
        let end = Barrier::default().tolerance(1e-8).solve(&view).unwrap();
        assert!(Certificate::new(&program, &end.x, &end.duals).unwrap().holds(1e-6));
    }
}

#[test]
fn the_mixed_method_follows_the_penalty_on_an_equation() {
    let program =
        ClosureProgram::minimize(square(1.0), &[4.0, -1.0]).equation(affine(-1.0, &[1.0, 1.0]));
    for stages in 1..=3 {
        let point = MixedBarrier::default().max_iterations(stages).solve(&program).unwrap();
        let r = point.details.penalty.unwrap();
        assert_near(&point.x, &[r / (1.0 + 2.0 * r); 2], 1e-7);
        assert_near(&point.multipliers, &[-2.0 * r / (1.0 + 2.0 * r)], 1e-6);
    }
    let end =
        MixedBarrier::default().solve(&program.inequality(affine(0.75, &[-1.0, 0.0]))).unwrap();
    assert_eq!(end.status, Status::LocallyOptimal);
    assert_near(&[end.x, end.multipliers].concat(), &[0.75, 0.25, -0.5, 1.0], 1e-5);
}

#[test]
fn the_mixed_method_ends_honestly_at_a_cusp() {
    let end = MixedBarrier::default().solve(&cusp()).unwrap();
    assert_near(
        &end.x,
        &[1.0, 0.0],
        if end.status == Status::LocallyOptimal { 1e-5 } else { 1e-3 },
    );
}

#[test]
fn what_has_no_interior_is_reported() {
    let disc = || {
        ClosureProgram::minimize(affine(0.0, &[1.0, 1.0]), &[3.0, 3.0]).row(square(1.0), -INF, 1.0)
    };
    let status = |program: ClosureProgram| Barrier::default().solve(&program).unwrap().status;
    assert_eq!(status(disc().inequality(affine(2.0, &[-1.0, 0.0]))), Status::LocallyInfeasible);
    let slab = disc().inequality(affine(0.0, &[1.0, 0.0])).inequality(affine(0.0, &[-1.0, 0.0]));
    assert_eq!(status(slab), Status::Stalled);
    let error = Barrier::default().solve(&disc().equation(square(1.0)).named("rim")).unwrap_err();
    assert!(error.to_string().contains("constraint `rim` is an equation"));
    assert!(Barrier::default().reduction(1.0).solve(&disc()).is_err());
}
