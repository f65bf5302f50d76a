//! What holds for every kind: its formula for `L`, its checkpoints, and runs one after another.

use crate::support::*;
use minorant_applications::*;
use minorant_formats::parse_lp;

/// Visits a small problem of each kind with its best bound. `spare` is a number that the best bound
/// does not depend on, as long as it is large.
fn for_each_kind(spare: f64, mut visit: impl FnMut(Relaxation, f64)) {
    let cover =
        SetCover::new(3, &[2.0, 2.0, 2.0, spare], [[0, 1], [1, 2], [0, 2], [0, 1]]).unwrap();
    visit(cover.relaxation().unwrap(), 3.0);

    let jobs = Assignment::new(&[[1.0; 3], [2.0, 3.0, spare]], &[[2.0; 3]; 2], &[5.0; 2]).unwrap();
    visit(jobs.relaxation().unwrap(), 4.0);

    let arcs = [(0, 2, 1.0, 2.0), (0, 1, 1.0, 9.0), (1, 2, 1.0, 9.0), (2, 0, spare, 9.0)];
    visit(MulticommodityFlow::new(3, &arcs, &[(0, 2, 3.0)]).unwrap().relaxation().unwrap(), 4.0);

    // Two triangles with edges of 2, whose corners are joined in pairs by edges of 1.
    let prism = |i: usize, j: usize| match (i / 3 == j / 3, i % 3 == j % 3) {
        (true, _) => 2.0,
        (_, true) => 1.0,
        _ => spare,
    };
    visit(Tour::new(6, prism).unwrap().relaxation().unwrap(), 9.0);

    let file = format!(
        "max\n x + y\n st\n link: x - y = 0\n a: 2 x <= 3\n b: 2 y <= {spare}\n general\n x y\n end"
    );
    let model = parse_lp(&text(&file)).unwrap();
    for (relaxed, best) in [(0..1, 2.0), (0..3, 3.0)] {
        visit(DecomposedModel::new(&model, relaxed).unwrap().relaxation().unwrap(), best);
    }
}

#[test]
fn l_is_as_its_formula_says() {
    let mut cases = [
        // Σu, and the one column that is worth more than it costs.
        (vec![1.0, 2.0, 0.0], 3.0 + (2.0 - 3.0)),
        // Σu, less the best two of the profits (3, 4, 1) and of (2, 2, -7).
        (vec![4.0, 5.0, 2.0], 11.0 - 7.0 - 4.0),
        // Three units by the direct arc with a toll of 1/2, less that toll on its capacity.
        (vec![-0.5, 0.0, 0.0, 0.0], 3.0 * 1.5 - 1.0),
        // 2Σu, city 0's edges to 3 and 1, and a tree of the others that leans on city 1.
        (vec![0.0, 0.5, 0.0, 0.0, 0.0, 0.0], 1.0 + (1.0 + 1.5) + (0.5 + 1.0 + 1.5 + 2.0)),
        // The greatest x/2 + 3y/2, first over whole x <= 1 and y <= 4, then with all rows priced.
        (vec![0.5], 0.5 + 6.0),
        (vec![0.0, 0.5, 0.5], 1.5 + 4.5),
    ]
    .into_iter();
    for_each_kind(9.0, |mut problem, _| {
        let (duals, value) = cases.next().unwrap();
        assert_eq!(problem.evaluate(&duals), Ok(value), "{duals:?}");
    });
}

#[test]
fn checkpoints_of_format_1_resume_on_their_own_data_only() {
    // Each line was saved after one iteration of the default method, and must stay as it is.
    for spare in [9.0, 10.0] {
        let mut lines = include_str!("checkpoints-1.jsonl").lines();
        for_each_kind(spare, |mut problem, best| {
            let checkpoint = serde_json::from_str(lines.next().unwrap()).unwrap();
            let run = Lagrangian::default().resume(&mut problem, &checkpoint);
            if spare == 9.0 {
                assert_best_bound(&run.unwrap().finish(), best);
            } else {
                assert!(run.unwrap_err().to_string().contains("another problem"));
            }
        });
    }
}

#[test]
fn a_relaxation_can_be_solved_again_and_again() {
    for_each_kind(9.0, |mut problem, best| {
        for _ in 0..4 {
            assert_best_bound(&Lagrangian::default().solve(&mut problem).unwrap(), best);
        }
    });
}
