//! Methods over a polyhedron beside the interior-point method, on degenerate LPs in mixed units.
#![cfg(feature = "full")]

use fastrand::Rng;
use minorant::bundle::{Kelley, Polyhedron};
use minorant::first_order::ProjectedGradient;
use minorant::interior_point::InteriorPoint;
use minorant::{QuadraticProgram, Solution, SparseMatrix, Status, vector};

/// A bounded LP whose rows all pass through one point.
fn degenerate_program(rng: &mut Rng) -> QuadraticProgram {
    let (n, m) = (rng.usize(2..12), rng.usize(1..8));
    let units: Vec<f64> = (0..n).map(|_| 2f64.powi(rng.i32(-6..=6))).collect();
    let point: Vec<f64> = units.iter().map(|unit| f64::from(rng.i32(0..=2)) / unit).collect();
    let mut draw = || -> Vec<f64> {
        units.iter().map(|unit| f64::from(rng.i32(-5..=5) * rng.i32(0..2)) * unit).collect()
    };
    let (cost, rows): (_, Vec<_>) = (draw(), (0..m).map(|_| draw()).collect());
    let lower: Vec<f64> = rows.iter().map(|row| vector::dot(row, &point)).collect();
    let upper: Vec<f64> = lower.iter().map(|low| low + f64::from(rng.i32(0..2))).collect();
    let most: Vec<f64> = units.iter().map(|unit| 3.0 / unit).collect();
    QuadraticProgram::minimize(&cost)
        .rows(SparseMatrix::from_rows(&rows).unwrap(), &lower, &upper)
        .bounds(&vec![0.0; n], &most)
}

/// Asserts that every answer has the LP's value, and returns how many are not proven optimal.
fn unproven(minimize: impl Fn(&[f64], Polyhedron) -> Solution) -> usize {
    let is_unproven = |&seed: &u64| {
        let program = degenerate_program(&mut Rng::with_seed(seed));
        let least = InteriorPoint::default().tolerance(1e-9).solve(&program).unwrap().objective;
        let solution = minimize(&program.cost, Polyhedron::from_program(&program).unwrap());
        let allowed = 1e-5 * least.abs().max(1.0);
        assert!((solution.objective - least).abs() <= allowed, "{seed} {least} {solution:?}");
        assert!(solution.bound <= Some(least + allowed), "{seed} {least} {solution:?}");
        solution.status != Status::Optimal
    };
    (0..200).filter(is_unproven).count()
}

fn linear(cost: &[f64]) -> impl FnMut(&[f64], &mut [f64]) -> f64 {
    move |x, gradient| {
        gradient.copy_from_slice(cost);
        vector::dot(cost, x)
    }
}

#[test]
fn kelley_proves_its_bound_over_equations() {
    let unproven = unproven(|cost, set| {
        let solution = Kelley::default().minimize(linear(cost), &set, &vec![0.0; cost.len()]);
        solution.unwrap().with_details(())
    });
    assert!(unproven <= 4, "{unproven}");
}

#[test]
fn long_projected_steps_stay_in_the_set() {
    let unproven = unproven(|cost, set| {
        let method = ProjectedGradient::default().max_iterations(200);
        method.minimize(linear(cost), set, &vec![0.0; cost.len()]).unwrap()
    });
    assert!(unproven <= 4, "{unproven}");
}
