//! The general cutting-plane scheme.

mod choice;
mod epigraph;
mod proof;

pub use choice::{Cheapest, Choice, Nearest};

use crate::driven::finish_in_time;
use epigraph::Constrained;
use minorant_core::{
    Clock, Control, CutOracle, Cuts, Method, OracleError, Progress, Result, Run, Solution, Status,
    Step, Stop, require,
};
use minorant_subproblems::{MasterError, Polyhedron};
use serde::{Deserialize, Serialize};

const NAME: &str = "cutting-plane";

/// The general cutting-plane scheme: choose a point of an outer approximation of a convex set, stop
/// if it is acceptable, and otherwise add half-spaces that cut it off.
///
/// The separation is a [`CutOracle`]. Each of its cuts is a half-space `value + slope'(y - x) <= 0`
/// that holds on the whole set, so `value` says by how much the point `x` violates it. The oracle
/// of a convex constraint `g(x) <= 0` is a separation as it stands, and several constraints are
/// several components.
///
/// **Assumes** that the first outer approximation is bounded, and the slopes are too.
///
/// **Guarantees** an end after finitely many steps. `Optimal` means that no value is above the
/// tolerance (1e-6, absolute), and `primal_residual` is the largest. If the choice minimizes an
/// objective, that is at most the tolerance times `max(1, |objective|)` above the proven `bound`.
/// `Infeasible` comes with weights of the rows in `ray`.
///
/// ```
/// use minorant_bundle::{Cheapest, CuttingPlane, Polyhedron};
///
/// // The least x + y on the unit disc.
/// let disc = |x: &[f64], normal: &mut [f64]| {
///     normal.copy_from_slice(&[2.0 * x[0], 2.0 * x[1]]);
///     x[0] * x[0] + x[1] * x[1] - 1.0
/// };
/// let square = Polyhedron::new(2).bounds(&[-2.0; 2], &[2.0; 2]);
/// let solution = CuttingPlane::default().solve(Cheapest::new(&[1.0, 1.0]), disc, &square)?;
/// assert!((solution.objective + 2f64.sqrt()).abs() < 1e-6);
/// # Ok::<(), minorant_bundle::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CuttingPlane {
    control: Control,
}

/// What [`CuttingPlane`] returns beyond the point and the bound.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CuttingPlaneDetails {
    /// The last outer approximation. A `ray` weighs its rows, and a later run can start from it.
    /// After [`CuttingPlane::minimize`] it has one more variable, the height in the epigraph.
    pub outer: Polyhedron,
}

impl CuttingPlane {
    minorant_core::control_methods!();

    /// Runs the scheme from the outer approximation `outer`.
    ///
    /// # Errors
    /// If the tolerance is out of range, or `outer` is malformed or does not fit the separation.
    pub fn solve(
        &self,
        choice: impl Choice,
        separation: impl CutOracle,
        outer: &Polyhedron,
    ) -> Result<Solution<CuttingPlaneDetails>> {
        Ok(self.start(choice, separation, outer)?.finish())
    }

    /// Like [`solve`](Self::solve), as a run to step by hand.
    pub fn start<C: Choice, S: CutOracle>(
        &self,
        choice: C,
        separation: S,
        outer: &Polyhedron,
    ) -> Result<Run<impl Method<Details = CuttingPlaneDetails> + use<C, S>>> {
        Ok(Run::new(Scheme::new(choice, separation, outer.clone(), &self.control)?, &self.control))
    }

    /// Minimizes a convex `function` over the points of a bounded `domain` at which no component
    /// of the convex `constraints` is above zero. This is the scheme on the function's epigraph.
    ///
    /// `Optimal` means that the constraints hold to the tolerance, and that the objective is within
    /// the tolerance times `max(1, |objective|)` of `bound`, which [`Cheapest`] proves.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), or if the domain is empty or `start` does not fit it.
    pub fn minimize(
        &self,
        function: impl CutOracle,
        constraints: impl CutOracle,
        domain: &Polyhedron,
        start: &[f64],
    ) -> Result<Solution<CuttingPlaneDetails>> {
        let run = || self.start_minimize(function, constraints, domain, start);
        finish_in_time(NAME, &self.control, run, || CuttingPlaneDetails { outer: domain.clone() })
    }

    /// Like [`minimize`](Self::minimize), as a run to step by hand.
    ///
    /// # Errors
    /// As for [`minimize`](Self::minimize), or if the time runs out while the domain is prepared.
    pub fn start_minimize<F: CutOracle, G: CutOracle>(
        &self,
        function: F,
        constraints: G,
        domain: &Polyhedron,
        start: &[f64],
    ) -> Result<Run<impl Method<Details = CuttingPlaneDetails> + use<F, G>>> {
        let clock = Clock::start(&self.control);
        let method = Constrained::new(function, constraints, domain, start, &self.control)?;
        Ok(Run::with_clock(method, &self.control, clock))
    }
}

struct Scheme<C, S> {
    choice: C,
    separation: S,
    outer: Polyhedron,
    tolerance: f64,
    /// The last point that the separation has answered, and its largest violation.
    point: Vec<f64>,
    violation: Option<f64>,
    chosen: Vec<f64>,
    /// The best bound that a choice has proven, and the residual of its dual solution.
    bound: Option<f64>,
    dual_residual: Option<f64>,
    cuts: Cuts,
    calls: usize,
    ray: Vec<f64>,
}

impl<C: Choice, S: CutOracle> Scheme<C, S> {
    fn new(choice: C, separation: S, outer: Polyhedron, control: &Control) -> Result<Self> {
        let n = outer.variables();
        outer.validate()?;
        require::dimension("a point of the outer approximation", n, separation.variables())?;
        let (tolerance, point) = (control.tolerance_or(1e-6)?, vec![0.0; n]);
        let (chosen, cuts, ray) = (point.clone(), Cuts::new(n), Vec::new());
        Ok(Self {
            choice,
            separation,
            outer,
            tolerance,
            point,
            violation: None,
            chosen,
            bound: None,
            dual_residual: None,
            cuts,
            calls: 0,
            ray,
        })
    }

    /// Calls the separation at the chosen point, and adds its half-spaces with a value above `least`.
    /// Returns the largest value.
    fn separate(&mut self, least: f64) -> Result<f64, OracleError> {
        require::all_finite("the chosen point", &self.chosen)?;
        self.cuts.clear();
        self.calls += 1;
        self.separation.cut(&self.chosen, &mut self.cuts)?;
        self.cuts.validate()?;
        if self.cuts.affine().is_some() {
            return Err(OracleError::new("a separation cannot have an affine part"));
        }
        for cut in self.cuts.iter().filter(|cut| cut.value > least) {
            self.outer.add_row(
                cut.slope,
                f64::NEG_INFINITY,
                cut.slope.dot(&self.chosen) - cut.value,
            )?;
        }
        Ok(self.cuts.iter().map(|cut| cut.value).fold(f64::NEG_INFINITY, f64::max)
            + self.cuts.error())
    }

    /// Claims that the set is empty only if a projection on the outer approximation proves it.
    fn prove_empty(&mut self, clock: &Clock) -> Stop {
        self.chosen.clone_from(&self.point);
        match self.outer.nearest(&mut self.chosen, clock) {
            Err(MasterError::Empty) => {
                let Some(weights) = proof::conflict(&self.outer, &self.point) else {
                    return Stop::stalled(
                        "the half-spaces seem to conflict, but rounding hides the proof",
                    );
                };
                self.ray = weights.iter().map(|weight| -weight).collect();
                Status::Infeasible.into()
            }
            Err(error) => error.into(),
            Ok(()) => {
                Stop::stalled("the choice found no point, though the outer approximation has one")
            }
        }
    }

    /// Chooses a point, and separates it from the set.
    fn advance(&mut self, clock: &Clock) -> Step {
        match self.choice.choose(&mut self.outer, &mut self.chosen, clock) {
            Err(MasterError::Empty) => return Err(self.prove_empty(clock)),
            outcome => outcome?,
        }
        let bound = self.choice.bound(&self.chosen).filter(|bound| bound.is_finite());
        if bound > self.bound {
            (self.bound, self.dual_residual) = (bound, self.choice.dual_residual());
        }
        if let Some(violation) = self.violation.filter(|_| self.chosen == self.point) {
            clock.check()?;
            return Err(Stop::stalled(if violation <= self.tolerance {
                "the point is acceptable, but no bound proves that it is the best"
            } else {
                "the choice has returned a point that was cut off"
            }));
        }
        self.violation = Some(self.separate(0.0)?.max(0.0));
        self.point.clone_from(&self.chosen);
        Ok(())
    }

    /// Ends the run if the point is acceptable, and its objective, if it has one, meets the bound.
    fn judge(&self, objective: Option<f64>) -> Step {
        let is_proven = |value: f64| {
            let allowed = self.tolerance * value.abs().max(1.0);
            value.is_finite() && self.bound.is_some_and(|bound| value - bound <= allowed)
        };
        let is_acceptable = self.violation.is_some_and(|violation| violation <= self.tolerance);
        if is_acceptable && objective.is_none_or(is_proven) {
            return Err(Status::Optimal.into());
        }
        Ok(())
    }
}

impl<C: Choice, S: CutOracle> Method for Scheme<C, S> {
    type Details = CuttingPlaneDetails;

    fn name(&self) -> &'static str {
        NAME
    }

    fn step(&mut self, clock: &Clock) -> Step {
        self.advance(clock)?;
        self.judge(self.choice.objective(&self.point))
    }

    fn progress(&self) -> Progress {
        let objective = self.violation.and_then(|_| self.choice.objective(&self.point));
        let mut progress = Progress::new(objective.or(self.violation).unwrap_or(f64::INFINITY));
        (progress.bound, progress.dual_residual) = (self.bound, self.dual_residual);
        progress.oracle_calls = self.calls;
        (progress.primal_residual, progress.error) = (self.violation, self.violation);
        progress
    }

    fn into_solution(self) -> Solution<CuttingPlaneDetails> {
        let progress = self.progress();
        let mut solution = Solution::new(self.point, progress.objective);
        (solution.bound, solution.dual_residual) = (self.bound, self.dual_residual);
        (solution.primal_residual, solution.ray) = (self.violation, self.ray);
        solution.with_details(CuttingPlaneDetails { outer: self.outer })
    }
}
