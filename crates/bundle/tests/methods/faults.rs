use crate::decomposition::Given;
use crate::functions::{Bowl, cube};
use minorant_bundle::{
    Cuts, CuttingPlane, Kelley, LevelBundle, Metric, Polyhedron, ProximalBundle, Slope, Status,
    Weight,
};
use minorant_core::vector;
use std::time::Duration;

#[test]
fn a_bad_answer_ends_the_run_with_its_cause_and_the_best_point() {
    type Spoil = fn(&mut Cuts);
    let faults: [(Spoil, &str); 7] = [
        (|cuts| _ = cuts.add(0, f64::NAN, &[0.0; 2]), "value is NaN"),
        (|cuts| _ = cuts.add(0, 1.0, &[0.0, f64::INFINITY]), "subgradient[1] is inf"),
        (|cuts| _ = cuts.add(0, 1.0, &[0.0]), "has length 1"),
        (|cuts| _ = cuts.add_sparse(0, 1.0, [(2, 1.0)]), "below 2"),
        (|cuts| _ = cuts.add(1, 1.0, &[0.0; 2]), "no cut of component 0"),
        (|_| {}, "no cut"),
        (|cuts| _ = cuts.add(0, -1e3, &[0.0; 2]), "contradict convexity"),
    ];
    let bowl = Bowl::new(2, 1);
    for (spoil, cause) in faults {
        let failing = || {
            let (bowl, mut calls) = (&bowl, 0);
            Given(move |x: &[f64], cuts: &mut Cuts| {
                calls += 1;
                let mut slope = [0.0; 2];
                if calls == 4 {
                    spoil(cuts)
                } else {
                    _ = cuts.add(0, bowl.at(x, &mut slope), &slope)
                }
            })
        };
        let runs = [
            ProximalBundle::default().minimize(failing(), &[4.0; 2]),
            LevelBundle::default().minimize(failing(), &cube(2, 5.0), &[4.0; 2]),
            Kelley::default().minimize(failing(), &cube(2, 5.0), &[4.0; 2]),
        ];
        for solution in runs.map(Result::unwrap) {
            assert_eq!((solution.status, solution.oracle_calls), (Status::OracleFailed, 4));
            assert!(solution.message.as_ref().unwrap().contains(cause), "{:?}", solution.message);
            assert_eq!(solution.objective, bowl.at(&solution.x, &mut [0.0; 2]));
        }
    }
}

#[test]
fn a_wrong_sign_or_a_wavy_function_is_never_called_optimal() {
    let wrong_sign = |x: &[f64], g: &mut [f64]| {
        vector::add_scaled(g, -2.0, x);
        vector::dot(x, x)
    };
    let concave = |x: &[f64], g: &mut [f64]| {
        g[0] = x[0].signum() / (2.0 * x[0].abs().sqrt());
        x[0].abs().sqrt()
    };
    let settings = ProximalBundle::default();
    for solution in [settings.minimize(wrong_sign, &[1.0, 2.0]), settings.minimize(concave, &[4.0])]
        .map(Result::unwrap)
    {
        assert_eq!(solution.status, Status::OracleFailed);
        assert!(solution.message.unwrap().contains("convexity"));
    }
}

#[test]
fn a_function_that_falls_for_ever_ends_without_overflow_or_a_claim() {
    type Falling = fn(&[f64], &mut [f64]) -> f64;
    let functions: [Falling; 4] = [
        |x, g| {
            g.copy_from_slice(&[1.0, -2.0]);
            x[0] - 2.0 * x[1]
        },
        |x, g| {
            g[0] = 1.0;
            x[0] + 1e12
        },
        |x, g| {
            g.copy_from_slice(&[x[0].signum(), -1e-7]);
            x[0].abs() - 1e-7 * x[1]
        },
        |x, g| {
            g.copy_from_slice(&[2.0 * (x[0] - x[1]) - 1.0, 2.0 * (x[1] - x[0])]);
            (x[0] - x[1]).powi(2) - x[0]
        },
    ];
    for (function, start) in functions.into_iter().flat_map(|f| [(f, [0.0, 0.0]), (f, [3.0, -1.0])])
    {
        let solution =
            ProximalBundle::default().max_iterations(2000).minimize(function, &start).unwrap();
        assert_eq!(solution.status, Status::Stalled, "{solution:?}");
        assert!(
            solution.objective.is_finite() && solution.objective < -1e6 && solution.bound.is_none(),
            "{solution:?}"
        );
    }
}

#[test]
fn a_step_into_huge_values_is_taken_back() {
    let steep = |x: &[f64], g: &mut [f64]| {
        g[0] = x[0].clamp(-700.0, 700.0).sinh();
        x[0].clamp(-700.0, 700.0).cosh()
    };
    let solution = ProximalBundle::default().initial_weight(2e-3).minimize(steep, &[1.0]).unwrap();
    assert!(solution.status == Status::Optimal && solution.objective <= 1.0 + 1e-6);
}

#[test]
fn an_oracle_in_single_precision_is_not_blamed_for_its_rounding() {
    for least in [0.0, 3.0] {
        let mut bowl = Bowl::new(5, 2);
        bowl.least = least;
        let single = |x: &[f64], g: &mut [f64]| {
            let value = bowl.at(x, g) + 1.0;
            g.iter_mut().for_each(|g| *g = f64::from(*g as f32));
            f64::from(value as f32) - 1.0
        };
        let solution = ProximalBundle::default().minimize(single, &[4.0; 5]).unwrap();
        assert!(solution.status == Status::Optimal && solution.objective <= least + 4e-6);
    }
}

#[test]
fn bad_settings_and_domains_are_errors_that_name_them() {
    let default = ProximalBundle::default;
    let settings = [
        (default().tolerance(-1.0), "tolerance"),
        (default().descent(1.0), "descent"),
        (default().max_cuts(1), "max_cuts"),
        (default().weight(Weight::Constant(0.0)), "weight"),
        (default().metric(Metric::Diagonal(vec![1.0, -1.0])), "metric[1]"),
        (
            default().metric(Metric::Dense(vec![vec![1.0, 2.0], vec![2.0, 1.0]])),
            "positive definite",
        ),
    ];
    for (settings, cause) in settings {
        assert!(
            settings.minimize(Bowl::new(2, 0), &[0.0; 2]).unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
    let mut empty = cube(2, 1.0);
    empty.add_row(Slope::Dense(&[1.0, 1.0]), 3.0, 4.0).unwrap();
    let crossed = Polyhedron::new(2).bounds(&[1.0; 2], &[0.0; 2]);
    for (domain, start, cause) in [
        (empty, 0.0, "empty"),
        (crossed, 0.0, "lower[0]"),
        (cube(3, 1.0), 0.0, "length"),
        (cube(2, 1.0), f64::NAN, "start[0]"),
    ] {
        let error = default().minimize_over(Bowl::new(2, 0), &domain, &[start; 2]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_tolerance_below_the_rounding_of_the_terms_is_not_claimed() {
    // The terms are near 1e12, so the values are known to 1e-4.
    let cancelling = |x: &[f64], g: &mut [f64]| {
        let residual = 3e6 * x[0] - 1e12;
        g[0] = 3e6 * residual.signum();
        residual.abs()
    };
    for (tolerance, status) in [(1e-6, Status::Stalled), (1e-2, Status::Optimal)] {
        let solution =
            ProximalBundle::default().tolerance(tolerance).minimize(cancelling, &[1e5]).unwrap();
        assert_eq!(solution.status, status, "{solution:?}");
    }
}

#[test]
fn a_run_that_is_stopped_before_it_has_a_point_says_so_in_its_status() {
    let (bowl, outside, no_time) = (|| Bowl::new(2, 1), [5.0; 2], Duration::ZERO);
    let mut domain = Polyhedron::new(2).bounds(&[0.0; 2], &[9.0; 2]);
    domain.add_row(Slope::Dense(&[1.0, 1.0]), 1.0, 2.0).unwrap();
    let kelley = Kelley::default().time_limit(no_time);
    let bundles = [
        ProximalBundle::default().time_limit(no_time).minimize_over(bowl(), &domain, &outside),
        LevelBundle::default().time_limit(no_time).minimize(bowl(), &domain, &outside),
        kelley.minimize(bowl(), &domain, &outside),
    ];
    let scheme =
        CuttingPlane::default().time_limit(no_time).minimize(bowl(), bowl(), &domain, &outside);
    let solutions = bundles.into_iter().map(|outcome| outcome.unwrap().with_details(()));
    for solution in solutions.chain([scheme.unwrap().with_details(())]) {
        assert_eq!((solution.status, solution.bound), (Status::TimeLimit, None));
        assert!(solution.x.is_empty(), "{solution:?}");
    }
    assert!(kelley.minimize(bowl(), &domain, &[f64::NAN; 2]).is_err());
}
