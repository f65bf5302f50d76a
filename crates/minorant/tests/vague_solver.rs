//! Models under a `good_lp` solver that answers as HiGHS does, without the C++ build of HiGHS.

use good_lp::constraint::ConstraintReference;
use good_lp::solvers::MipGapError;
use good_lp::solvers::microlp::{MicroLpProblem, MicroLpSolution};
use good_lp::{
    Constraint, ResolutionError, Solution, SolutionStatus, SolverModel, Variable, WithMipGap,
    WithTimeLimit, constraint, microlp, variables,
};
use minorant_core::{Atom, Clock, LinearOracle};
use minorant_lagrangian::{Block, BlockError, GoodLpBlock};
use minorant_subproblems::ModelledPolytope;

/// Calls an unbounded model infeasible, and an optimum a gap limit.
struct Vague(MicroLpProblem);

struct WithinGap(MicroLpSolution);

fn vague(problem: good_lp::variable::UnsolvedProblem) -> Vague {
    Vague(microlp(problem).with_mip_gap(1e-4).unwrap())
}

impl SolverModel for Vague {
    type Solution = WithinGap;
    type Error = ResolutionError;

    fn solve(self) -> Result<WithinGap, ResolutionError> {
        assert_eq!(self.mip_gap(), Some(0.0));
        match self.0.solve() {
            Err(ResolutionError::Unbounded) => Err(ResolutionError::Infeasible),
            outcome => outcome.map(WithinGap),
        }
    }

    fn add_constraint(&mut self, row: Constraint) -> ConstraintReference {
        self.0.add_constraint(row)
    }

    fn name() -> &'static str {
        "vague"
    }
}

impl WithMipGap for Vague {
    fn mip_gap(&self) -> Option<f32> {
        self.0.mip_gap()
    }

    fn with_mip_gap(self, gap: f32) -> Result<Self, MipGapError> {
        self.0.with_mip_gap(gap).map(Self)
    }
}

impl WithTimeLimit for Vague {
    fn with_time_limit<T: Into<f64>>(self, seconds: T) -> Self {
        Self(self.0.with_time_limit(seconds))
    }
}

impl Solution for WithinGap {
    fn status(&self) -> SolutionStatus {
        SolutionStatus::GapLimit
    }

    fn value(&self, variable: Variable) -> f64 {
        self.0.value(variable)
    }
}

#[test]
fn an_unbounded_block_is_not_taken_for_an_empty_one() {
    let minimize = |least: i32, costs: [f64; 2]| {
        variables!(model: 0 <= a (integer) <= 3; b >= 0;);
        let rows = [constraint!(2 * a >= least), constraint!(a <= b)];
        let (mut block, mut x) = (GoodLpBlock::new(model, rows, vague).unwrap(), [0.0; 2]);
        block.minimize(&costs, &mut x, &Clock::default()).map(|()| x)
    };
    assert_eq!(minimize(3, [1.0, 1.0]), Ok([2.0, 2.0]));
    assert_eq!(minimize(3, [1.0, -1.0]), Err(BlockError::Unbounded(Some(vec![0.0, 1.0]))));
    assert!(matches!(minimize(7, [1.0, -1.0]), Err(BlockError::Infeasible(_))));
}

#[test]
fn a_polytope_asks_for_a_gap_of_zero() {
    variables!(model: 0 <= a (integer) <= 3;);
    let mut set = ModelledPolytope::new(model, [constraint!(2 * a <= 5)], vague).unwrap();
    let mut vertex = Atom::default();
    set.minimize(&[-1.0], &mut vertex).unwrap();
    assert_eq!(vertex.to_vec(1), [2.0]);
}
