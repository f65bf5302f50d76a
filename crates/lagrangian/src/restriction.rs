//! Masters that an application brings for itself.

use crate::{Candidate, Hint};
use minorant_core::Step;

/// A model of the convexified problem that an application refines by its own means, such as an LP
/// on a core of its columns, or one that grows by separation.
///
/// It proposes prices, and the run evaluates `L` there in full, so the bound does not depend on it.
pub trait Restriction: Send {
    /// Improves the model and solves it. `hint.duals` are the best prices so far, and the start at
    /// first, where `hint.bound` may be infinite. An `Err` ends the run with that status.
    fn refine(&mut self, hint: &Hint) -> Step<Proposal>;

    /// Is called when a run starts or resumes. What an earlier run has built may stay, but a model
    /// that had nothing more to propose must now propose its best again.
    fn restart(&mut self) {}
}

/// What a [`Restriction`] has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proposal {
    /// Shadow prices to evaluate. Those of the wrong sign are taken as zero.
    pub duals: Vec<f64>,
    /// A feasible point of the convexified problem, which is checked like a restoration's.
    pub recovered: Option<Candidate>,
}

impl Proposal {
    /// Prices, and a feasible point if there is one.
    pub fn new(duals: Vec<f64>, recovered: Option<Candidate>) -> Self {
        Self { duals, recovered }
    }
}
