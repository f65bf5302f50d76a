use crate::support::*;
use fastrand::Rng;
use minorant_applications::Assignment;
use minorant_core::{QuadraticProgram, Sense, SparseMatrix, Status};

const ONE: &str = "2 3 \n 1 1 1 \n 2 3 4 \n 2 2 2 \n 2 2 2 \n 5 5 \n";

type Table = Vec<Vec<f64>>;

fn total(row: &[f64], subset: usize) -> f64 {
    (0..row.len()).filter(|j| subset >> j & 1 == 1).map(|j| row[j]).sum()
}

/// The LP with a column for every set of jobs that fits an agent.
fn dantzig_wolfe(costs: &Table, weights: &Table, capacity: f64, sense: Sense) -> Option<f64> {
    let (agents, jobs) = (costs.len(), costs[0].len());
    let (mut cost, mut entries) = (Vec::new(), Vec::new());
    for (i, subset) in (0..agents).flat_map(|i| (0..1 << jobs).map(move |subset| (i, subset))) {
        if total(&weights[i], subset) <= capacity {
            let rows = (0..jobs).filter(|j| subset >> j & 1 == 1).chain([jobs + i]);
            entries.extend(rows.map(|row| (row, cost.len(), 1.0)));
            cost.push(total(&costs[i], subset));
        }
    }
    let matrix = SparseMatrix::from_triplets(jobs + agents, cost.len(), &entries).unwrap();
    let ones = vec![1.0; jobs + agents];
    let mut program = QuadraticProgram::minimize(&cost).nonnegative().rows(matrix, &ones, &ones);
    program.sense = sense;
    optimum(&program)
}

#[test]
fn the_bound_is_dantzig_and_wolfes_in_both_senses() {
    let (mut rng, mut infeasible, mut assigned) = (Rng::with_seed(1), 0, 0);
    for case in 0..30 {
        let (agents, jobs) = (rng.usize(2..4), rng.usize(4..8));
        let mut table = || -> Table {
            (0..agents).map(|_| (0..jobs).map(|_| f64::from(rng.u8(1..20))).collect()).collect()
        };
        let (costs, weights, capacity) = (table(), table(), (9 * jobs / agents) as f64);
        let problem = Assignment::new(&costs, &weights, &vec![capacity; agents]).unwrap();
        let (problem, sense) = match case % 2 {
            0 => (problem, Sense::Minimize),
            _ => (problem.maximize(), Sense::Maximize),
        };
        let solution = solve(problem.relaxation());
        let Some(expected) = dantzig_wolfe(&costs, &weights, capacity, sense) else {
            assert_eq!(solution.status, Status::Infeasible);
            infeasible += 1;
            continue;
        };
        assert_best_bound(&solution, expected);
        if solution.x.is_empty() {
            continue;
        }
        let subset = |i: usize| (0..jobs).map(|j| (solution.x[i * jobs + j] as usize) << j).sum();
        assert!((0..jobs).all(|j| solution.x.iter().skip(j).step_by(jobs).sum::<f64>() == 1.0));
        assert!((0..agents).all(|i| total(&weights[i], subset(i)) <= capacity));
        assert_eq!(
            solution.objective,
            (0..agents).map(|i| total(&costs[i], subset(i))).sum::<f64>()
        );
        assigned += 1;
    }
    assert!(infeasible > 0 && infeasible + assigned >= 29, "{infeasible} and {assigned}");
}

#[test]
fn a_job_that_fits_no_agent_is_infeasible() {
    let problem = Assignment::new(&[[1.0, 1.0]; 2], &[[1.0, 9.0]; 2], &[5.0, 5.0]).unwrap();
    assert_eq!(problem.unassignable_job(), Some(1));
    assert_eq!(solve(problem.relaxation()).status, Status::Infeasible);
    assert_eq!(solve(problem.maximize().relaxation()).status, Status::Infeasible);
}

#[test]
fn a_file_holds_one_problem_or_several() {
    let one = Assignment::new(&[[1.0; 3], [2.0, 3.0, 4.0]], &[[2.0; 3]; 2], &[5.0, 5.0]).unwrap();
    for (content, count) in [(ONE.to_owned(), 1), (format!("2\n{ONE}{ONE}"), 2)] {
        for content in [content.replace('\n', " "), content.replace(' ', "\n"), content] {
            assert_eq!(Assignment::parse(&text(&content)).unwrap(), vec![one.clone(); count]);
        }
    }
}

#[test]
fn bad_input_names_its_place() {
    let read = |content: String| Assignment::parse(&text(&content));
    assert_refused(read(ONE.replacen("2 2 2", "2 -2 2", 1)), 4, "the weight of job 2 for agent 1");
    assert_refused(read(ONE.replace("5 5", "5")), 6, "the capacity of agent 2");
    assert_refused(read(format!("2\n{ONE}")), 7, "the number of agents");
    assert_refused(read(format!("{ONE} 7")), 7, "should end");
    assert_refused(read("30000 30000\n1".to_owned()), 1, "truncated");
    let error = Assignment::new(&[[1.0]], &[[-1.0]], &[1.0]).unwrap_err();
    assert!(error.to_string().contains("weights[0][0]"));
}

#[test]
fn damaged_files_are_refused_or_solved() {
    for sample in [ONE, &format!("2 \n {ONE} {ONE}")] {
        mutate(sample, |text| {
            Assignment::parse(text).map(|p| try_briefly(p[0].relaxation())).is_ok()
        });
    }
}

#[test]
fn decimal_weights_that_fill_a_capacity_fit() {
    let jobs = Assignment::new(&[[1.0, 1.0]], &[[0.1, 0.2]], &[0.3]).unwrap();
    assert_best_bound(&solve(jobs.relaxation()), 2.0);
}
