//! One iteration of a Lagrangian run: a dual step, then what the primal side makes of it.

use crate::ascent::Ascent;
use crate::dual::{Dual, signed};
use crate::evidence::{Callback, Evidence, Moment};
use crate::{Candidate, Checkpoint, Relaxation};
use minorant_core::{Clock, Method, Progress, Solution, Status, Step, Stop, float};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A bound this many times beyond every cost seen suggests that the rows cannot be met.
const SUSPICIOUS: f64 = 1.5;
/// The restoration is called after every so many cheap steps, and after each costly one.
const RESTORE_EVERY: usize = 10;

/// The recovered solution of the convexified problem, and the means to go on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LagrangianDetails {
    /// A convex combination of the blocks' solutions; empty if they gave none.
    #[serde(with = "float")]
    pub x: Vec<f64>,
    /// Its objective.
    #[serde(with = "float")]
    pub objective: f64,
    /// Its largest violation of a coupling row, relative to that row's side.
    #[serde(with = "float")]
    pub violation: f64,
    /// The relative distance from the bound to the best bound, by the strongest evidence.
    #[serde(with = "float")]
    pub error: f64,
    /// The state that the run ended in.
    pub checkpoint: Checkpoint,
}

/// All that a run remembers, besides its evaluations.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Memory {
    pub ascent: Ascent,
    pub is_automatic: bool,
    pub evidence: Evidence,
    pub iterations: usize,
    next_heuristic: usize,
    /// The bound at the last test for infeasibility.
    tested_bound: f64,
    /// A direction of unbounded descent, or the row weights that prove infeasibility.
    ray: Vec<f64>,
}

/// A Lagrangian run under way, as [`Run::state`](minorant_core::Run::state) shows it.
pub struct Search<'r, 'a> {
    pub(crate) dual: Dual<'r, 'a>,
    pub(crate) memory: Memory,
    tolerance: f64,
    clock: Clock,
    ending: Option<Status>,
}

impl<'r, 'a> Search<'r, 'a> {
    pub(crate) fn new(
        problem: &'r mut Relaxation<'a>,
        start: &[f64],
        ascent: Ascent,
        is_automatic: bool,
        tolerance: f64,
        clock: Clock,
    ) -> Self {
        let (evidence, ray) = Default::default();
        let memory = Memory {
            ascent,
            is_automatic,
            evidence,
            iterations: 0,
            next_heuristic: 1,
            tested_bound: 0.0,
            ray,
        };
        Self::from_parts(Dual::new(problem, start), memory, tolerance, clock)
    }

    pub(crate) fn from_parts(
        dual: Dual<'r, 'a>,
        memory: Memory,
        tolerance: f64,
        clock: Clock,
    ) -> Self {
        if let Some(restriction) = &mut dual.problem.restriction {
            restriction.restart();
        }
        Self { dual, memory, tolerance, clock, ending: None }
    }

    /// The state of the run, to save and [`resume`](crate::Lagrangian::resume).
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint::new(self.dual.problem, self.dual.findings.clone(), self.memory.clone())
    }

    /// The shadow prices of the latest evaluation, and the value of `L` there.
    pub fn latest(&self) -> (Vec<f64>, f64) {
        let sign = self.dual.problem.sense.sign();
        (signed(&self.dual.latest.prices, sign), sign * self.dual.latest.value)
    }

    fn iterate(&mut self, clock: &Clock) -> Step {
        let moment = Moment { tolerance: self.tolerance, last: false, clock };
        let outcome = self.ascend(moment);
        if outcome.as_ref().is_err_and(|stop| stop.status != Status::Stalled) {
            return outcome;
        }
        let Self { dual, memory, .. } = self;
        memory.iterations += 1;
        memory.evidence.notice(dual);
        let is_cheap = memory.ascent.is_cheap() && outcome.is_ok();
        if !is_cheap || memory.iterations.is_multiple_of(RESTORE_EVERY) {
            memory.evidence.consult(Callback::Restoration, dual, moment)?;
        }
        if memory.iterations >= memory.next_heuristic {
            memory.next_heuristic = memory.iterations.saturating_mul(2);
            memory.evidence.consult(Callback::Heuristic, dual, moment)?;
        }
        let guess = dual.findings.guess.value;
        if outcome.is_err() || memory.evidence.ceiling_error(dual, guess) <= self.tolerance {
            dual.settle_guess(clock)?;
        }
        self.judge(outcome.is_err(), clock)?;
        let Self { dual, memory, .. } = self;
        let successor =
            memory.is_automatic.then(|| memory.ascent.successor(dual, outcome.is_err()));
        let Some(successor) = successor.flatten() else { return outcome };
        memory.ascent = successor;
        Ok(())
    }

    /// Takes the dual method's step, and deals with the rays that it meets.
    fn ascend(&mut self, moment: Moment) -> Step {
        let Self { dual, memory, .. } = self;
        let calls = dual.findings.calls;
        let Err(stop) = memory.ascent.step(dual, &mut memory.evidence, moment) else {
            return Ok(());
        };
        let met_ray =
            stop.status == Status::OracleFailed && dual.findings.calls > calls && dual.found_ray();
        if met_ray && memory.is_automatic && memory.ascent.is_cheap() {
            memory.ascent = Ascent::generation(&dual.findings.best.prices);
            return Ok(());
        }
        if stop.status != Status::Unbounded || memory.ascent.ray().is_empty() {
            return Err(stop);
        }
        // No prices bound the blocks. It remains to learn whether any point is feasible.
        memory.ray = memory.ascent.ray().to_vec();
        if memory.evidence.ceiling(1.0).is_some() {
            return Err(unbounded());
        }
        if !dual.can_ignore_costs() {
            return Err(Stop::stalled(
                "no prices bound the blocks: the problem is unbounded or infeasible",
            ));
        }
        dual.findings.ignores_costs = true;
        dual.findings.largest_cost = 0.0;
        memory.evidence.recovered = None;
        memory.ascent = Ascent::generation(&vec![0.0; dual.problem.rows.len()]);
        Ok(())
    }

    /// Ends the run if the evidence settles it.
    fn judge(&mut self, is_stuck: bool, clock: &Clock) -> Step {
        let Self { dual, memory, .. } = self;
        if memory.evidence.contradicts_bound(dual) {
            return Err(dual.withdraw_bound());
        }
        if memory.evidence.error(dual) <= self.tolerance {
            return Err(if dual.findings.ignores_costs {
                unbounded()
            } else {
                Status::Optimal.into()
            });
        }
        let bound = dual.findings.best.value;
        let is_soaring =
            bound > SUSPICIOUS * dual.findings.largest_cost.max(2.0 * memory.tested_bound);
        if (is_soaring || is_stuck) && bound.is_finite() && memory.evidence.ceiling(1.0).is_none() {
            memory.tested_bound = bound;
            let prices = dual.findings.best.prices.clone();
            if let Some(ray) = dual.prove_infeasible(prices, clock)? {
                memory.ray = ray;
                let cause = "no point of the blocks meets the coupling rows";
                return Err(Stop::new(Status::Infeasible, cause));
            }
        }
        Ok(())
    }

    /// The recovered point's objective, `x` and violation; or a feasible point's, if that is better.
    fn recovered(&self) -> Option<(f64, &[f64], f64)> {
        let (dual, evidence) = (&self.dual, &self.memory.evidence);
        let (sign, support) = (dual.problem.sense.sign(), evidence.support(dual));
        let by_ceiling = evidence.ceiling_error(dual, dual.findings.best.value);
        match (evidence.ceiling(sign), &evidence.recovered) {
            _ if dual.findings.ignores_costs => None,
            (Some(best), _) if by_ceiling <= support.gap => Some((best.objective, &best.x, 0.0)),
            (Some(best), _) if by_ceiling <= self.tolerance => Some((best.objective, &best.x, 0.0)),
            (_, Some(point)) => Some((sign * point.cost, &point.x, support.violation)),
            _ => None,
        }
    }

    /// The same for the point that the solution returns.
    fn answer(&self) -> Option<(f64, &[f64], f64)> {
        if self.dual.problem.heuristic.is_none() {
            return self.recovered();
        }
        let incumbent = self.memory.evidence.incumbent.as_ref();
        incumbent.map(|Candidate { objective, x }| (*objective, &x[..], 0.0))
    }

    fn no_objective(&self) -> f64 {
        self.dual.problem.sense.sign() * f64::INFINITY
    }
}

impl Method for Search<'_, '_> {
    type Details = LagrangianDetails;

    fn name(&self) -> &'static str {
        self.memory.ascent.name()
    }

    fn step(&mut self, clock: &Clock) -> Step {
        self.iterate(clock).inspect_err(|stop| self.ending = Some(stop.status))
    }

    fn progress(&self) -> Progress {
        let (dual, sign) = (&self.dual, self.dual.problem.sense.sign());
        let (best, answer) = (&dual.findings.best, self.answer());
        let mut progress = Progress::new(answer.map_or(self.no_objective(), |answer| answer.0));
        progress.oracle_calls = dual.findings.calls;
        progress.primal_residual = answer.map(|answer| answer.2);
        progress.estimate = self.recovered().map(|recovered| recovered.0);
        if best.value.is_finite() && !dual.findings.ignores_costs {
            progress.bound = Some(sign * best.value + 0.0);
            progress.dual_residual = Some(best.residual);
            progress.error = Some(self.memory.evidence.error(dual));
        }
        progress
    }

    fn iterations(&self) -> Option<usize> {
        Some(self.memory.iterations)
    }

    fn into_solution(mut self) -> Solution<LagrangianDetails> {
        let checkpoint = self.checkpoint();
        let is_settled = matches!(self.ending, Some(Status::Infeasible | Status::Unbounded));
        if !is_settled && self.ending != Some(Status::OracleFailed) {
            // The status is decided, and a failure here only leaves what the run already has.
            let (dual, clock) = (&mut self.dual, &self.clock);
            let _ = dual.settle_guess(clock);
            let moment = Moment { tolerance: self.tolerance, last: true, clock };
            let _ = self.memory.evidence.consult(Callback::Heuristic, dual, moment);
        }
        let progress = self.progress();
        let none = (self.no_objective(), &[][..], f64::INFINITY);
        let keep = |point: Option<_>| point.filter(|_| !is_settled).unwrap_or(none);
        let (objective, x, violation) = keep(self.answer());
        let mut solution = Solution::new(x.to_vec(), objective);
        solution.primal_residual = violation.is_finite().then_some(violation);
        solution.oracle_calls = progress.oracle_calls;
        let (problem, prices) = (&self.dual.problem, &self.dual.findings.best.prices);
        if is_settled {
            solution.ray.clone_from(&self.memory.ray);
        } else if progress.bound.is_some() {
            (solution.bound, solution.dual_residual) = (progress.bound, progress.dual_residual);
            solution.duals = signed(prices, problem.sense.sign());
            let rows = problem.rows.iter().zip(prices).zip(&solution.duals);
            solution.multipliers = rows
                .map(|((row, price), &dual)| if row.has_two_sides() { dual } else { price.abs() })
                .collect();
        }
        let (objective, x, violation) = keep(self.recovered());
        let error = progress.error.unwrap_or(f64::INFINITY);
        solution.with_details(LagrangianDetails {
            x: x.to_vec(),
            objective,
            violation,
            error,
            checkpoint,
        })
    }
}

impl fmt::Debug for Search<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("progress", &self.progress()).finish_non_exhaustive()
    }
}

fn unbounded() -> Stop {
    Stop::new(Status::Unbounded, "the convexified problem is unbounded along a ray of its blocks")
}
