//! What a run has achieved: its best point, its bound and its end.

use crate::model::Model;
use minorant_core::{Control, Cuts, Format, Result, Stop, float};
use serde::{Deserialize, Serialize};

const DEFAULT_TOLERANCE: f64 = 1e-6;
/// A value below this share of the function's changes counts as near zero.
const NEAR_ZERO: f64 = 1e-4;

/// The part of a state that is the same in every method.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    format: Format,
    pub tolerance: f64,
    pub calls: usize,
    /// The point to evaluate next.
    pub trial: Vec<f64>,
    pub best: Vec<f64>,
    /// The value at the best point, with the oracle's error added.
    #[serde(with = "float")]
    pub objective: f64,
    #[serde(with = "float")]
    pub bound: Option<f64>,
    /// A lower bound within the radius of a certificate.
    #[serde(with = "float")]
    pub local_bound: Option<f64>,
    /// The calls after which the run first was good enough.
    #[serde(default)]
    pub good_after: Option<usize>,
    /// The size of the changes that the function has shown.
    #[serde(with = "float")]
    pub variation: f64,
    /// The figure that was last compared with the tolerance.
    #[serde(with = "float")]
    pub error: Option<f64>,
    pub end: Option<Stop>,
}

impl Record {
    pub fn new(control: &Control, start: &[f64]) -> Result<Self> {
        Ok(Self {
            format: Format,
            tolerance: control.tolerance_or(DEFAULT_TOLERANCE)?,
            calls: 0,
            trial: start.to_vec(),
            best: start.to_vec(),
            objective: f64::INFINITY,
            bound: None,
            local_bound: None,
            good_after: None,
            variation: 0.0,
            error: None,
            end: None,
        })
    }

    /// Whether a record that was read from a file suits the model.
    pub fn fits(&self, model: &Model) -> bool {
        [self.trial.len(), self.best.len()] == [model.centre().len(); 2]
            && self.tolerance >= 0.0
            && !self.objective.is_nan()
            && self.bound.is_none_or(f64::is_finite)
    }

    /// Notes an answer at the trial point, to whose value the method adds `extra`. Returns whether
    /// that is the best point now.
    pub fn note(&mut self, cuts: &Cuts, extra: f64) -> bool {
        self.calls = self.calls.saturating_add(1);
        let value = cuts.value() + cuts.error() + extra;
        let is_best = value < self.objective;
        if is_best {
            if self.objective.is_finite() {
                self.variation += self.objective - value;
            }
            self.objective = value;
            self.best.clone_from(&self.trial);
        }
        is_best
    }

    pub fn raise_bound(&mut self, bound: Option<f64>) {
        self.bound = self.bound.into_iter().chain(bound).reduce(f64::max);
    }

    /// What the tolerance is a share of: `|value|`, but near zero a small share of the function's
    /// changes, or 1 if that is less. So it is at most `max(1, |value|)`, and follows the units.
    pub fn scale(&self, value: f64) -> f64 {
        value.abs().max((NEAR_ZERO * self.variation).min(1.0)).max(f64::MIN_POSITIVE)
    }

    /// Whether what is proven is enough for a run that gets no further. The demands near zero
    /// are waived, since a noisy oracle cannot meet them and a hard function is not worth them.
    pub fn is_good_enough(&self) -> bool {
        let scale = self.objective.abs().max(self.variation.min(1.0));
        let is_close = |low: f64| (self.objective - low).abs() <= self.tolerance * scale;
        self.objective.is_finite() && self.bound.into_iter().chain(self.local_bound).any(is_close)
    }

    /// Notes the relative gap, and returns whether it is within the tolerance.
    pub fn gap_is_closed(&mut self) -> bool {
        let Some(bound) = self.bound.filter(|_| self.objective.is_finite()) else { return false };
        let gap = (self.objective - bound).max(0.0) / self.scale(self.objective);
        self.error = Some(gap);
        gap <= self.tolerance
    }
}
