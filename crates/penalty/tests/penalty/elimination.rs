use crate::{assert_close, cusp, least_norm, squared_norm};
use minorant_core::{
    ClosureProgram, QuadraticProgram, RayCertificate, SparseMatrix, Status, vector,
};
use minorant_penalty::{AugmentedLagrangian, Elimination};

const INF: f64 = f64::INFINITY;

#[test]
fn the_nearest_point_of_a_line() {
    let solution = Elimination::default().solve(&least_norm(&[[1.0, 1.0]], &[1.0])).unwrap();
    assert_eq!(solution.status, Status::LocallyOptimal);
    assert_close(&[solution.x, solution.multipliers].concat(), &[0.5, 0.5, -1.0], 1e-8);
}

#[test]
fn a_tiny_entry_is_no_pivot_and_a_square_system_leaves_nothing() {
    let solution = Elimination::default().solve(&least_norm(&[[1e-14, 1.0]], &[1.0])).unwrap();
    assert_eq!(solution.details.basic_variables, [1]);
    let square =
        Elimination::default().solve(&least_norm(&[[1.0, 1.0], [1.0, -1.0]], &[3.0, 1.0])).unwrap();
    assert_eq!((square.status, square.x), (Status::LocallyOptimal, vec![2.0, 1.0]));
}

#[test]
fn the_rank_is_found_and_a_conflict_is_proven() {
    let mut random = fastrand::Rng::with_seed(5);
    for rank in 1..9 {
        let mut draw = |n: usize| (0..n).map(|_| random.f64() - 0.5).collect::<Vec<_>>();
        let mut rows: Vec<_> = (0..rank).map(|_| draw(12)).collect();
        for _ in 0..3 {
            let mut mixture = vec![0.0; 12];
            rows.iter()
                .zip(draw(rank))
                .for_each(|(row, w)| vector::add_scaled(&mut mixture, 50.0 * w, row));
            rows.push(mixture);
        }
        let point = draw(12);
        let mut right: Vec<_> = rows.iter().map(|row| vector::dot(row, &point)).collect();
        let solution = Elimination::default().solve(&least_norm(&rows, &right)).unwrap();
        assert_eq!(solution.status, Status::LocallyOptimal);
        assert_eq!(
            (solution.details.basic_variables.len(), solution.details.redundant_rows.len()),
            (rank, 3)
        );
        assert_close(
            &solution.x,
            &AugmentedLagrangian::default().solve(&least_norm(&rows, &right)).unwrap().x,
            1e-5,
        );

        right[rank] += 0.1;
        let conflict = Elimination::default().solve(&least_norm(&rows, &right)).unwrap();
        assert_eq!(conflict.status, Status::Infeasible);
        let linear = QuadraticProgram::minimize(&[0.0; 12]).rows(
            SparseMatrix::from_rows(&rows).unwrap(),
            &right,
            &right,
        );
        assert!(RayCertificate::infeasible(&linear, &conflict.ray).unwrap().holds());
    }
}

#[test]
fn rounding_at_a_far_start_is_no_conflict() {
    let rows = SparseMatrix::from_rows(&[[1.0, 1.0], [3.0, 3.0]]).unwrap();
    for k in 1..40 {
        let status = |right: [f64; 2]| {
            let program = ClosureProgram::minimize(squared_norm, &[1.1e10 * f64::from(k), 0.7])
                .linear_rows(rows.clone(), &right, &right);
            Elimination::default().solve(&program).unwrap().status
        };
        assert_ne!(status([0.3, 0.9]), Status::Infeasible);
        assert_eq!(status([0.3, 9.0]), Status::Infeasible);
    }
}

#[test]
fn bounded_variables_stay_out_of_the_basis() {
    let line = || least_norm(&[[1.0, 2.0]], &[5.0]);
    let solution = Elimination::default().solve(&line().bounds(&[-INF; 2], &[INF, 1.5])).unwrap();
    assert_eq!((solution.status, solution.x), (Status::LocallyOptimal, vec![2.0, 1.5]));
    let error = Elimination::default().solve(&line().bounds(&[0.0; 2], &[INF; 2])).unwrap_err();
    assert!(error.to_string().contains("could not keep its bounds"));
}

#[test]
fn a_nonlinear_equation_is_refused() {
    let error = Elimination::default().solve(&cusp().named("curve")).unwrap_err();
    assert!(error.to_string().contains("constraint `curve` is not known to be linear"));
}
