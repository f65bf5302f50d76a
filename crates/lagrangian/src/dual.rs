//! Evaluation of the Lagrangian function, for a problem turned into one to minimize.

use crate::point::Point;
use crate::source::Source;
use crate::variables::Unbacked;
use crate::{BlockError, Relaxation, Request};
use minorant_core::{Clock, Status, Step, Stop, float, vector};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A reduced cost on an infinite bound counts as rounding up to this share of its terms.
const DUAL_FEASIBILITY: f64 = 1e-9;
/// The share of a sum's terms that a proof of infeasibility sets aside for rounding.
const ROUNDING: f64 = 1e-9;

/// A ray may leave this share of a sum's terms unexplained. Parts of it so much below the largest
/// may be left out as noise.
pub(crate) const RAY_RESIDUAL: f64 = 1e-7;

/// Rounding up to this share of a value is left in it.
const NEGLIGIBLE: f64 = 1e-10;

/// Prices with the value of the Lagrangian function there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Valued {
    pub prices: Vec<f64>,
    /// Minus infinity if a block is unbounded, or nothing has been evaluated.
    #[serde(with = "float")]
    pub value: f64,
    /// The largest reduced cost on an infinite bound, relative to its terms.
    pub residual: f64,
}

impl Valued {
    pub fn unknown(prices: &[f64]) -> Self {
        Self { prices: prices.to_vec(), value: f64::NEG_INFINITY, residual: 0.0 }
    }
}

/// What the evaluations so far have shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// The best exact evaluation: the bound.
    pub best: Valued,
    /// The best inexact one that awaits an exact one.
    pub guess: Valued,
    /// The largest activity, or term of one, seen in each row.
    pub reach: Vec<f64>,
    /// The largest cost seen, in magnitude.
    pub largest_cost: f64,
    /// The variables that inexact evaluations are limited to.
    pub core: Vec<usize>,
    pub calls: usize,
    /// Whether costs are set aside, to learn if a problem without a bound has a feasible point.
    pub ignores_costs: bool,
}

/// The Lagrangian function of a relaxation, with its latest evaluation.
pub(crate) struct Dual<'r, 'a> {
    pub problem: &'r mut Relaxation<'a>,
    pub findings: Findings,
    pub latest: Valued,
    /// The blocks' minimizers in the latest evaluation.
    pub point: Point,
    /// Whether that point is there, with its true cost.
    pub has_costed_point: bool,
    pub is_exact: bool,
    unbacked: Unbacked,
    duals: Vec<f64>,
}

impl<'r, 'a> Dual<'r, 'a> {
    pub fn new(problem: &'r mut Relaxation<'a>, start: &[f64]) -> Self {
        let latest = Valued::unknown(start);
        let findings = Findings {
            best: latest.clone(),
            guess: latest.clone(),
            reach: problem.row_units.clone(),
            largest_cost: 0.0,
            core: Vec::new(),
            calls: 0,
            ignores_costs: false,
        };
        let point = Point::zero(start.len(), problem.dimension);
        let (unbacked, duals) = (Unbacked::default(), start.to_vec());
        Self {
            problem,
            findings,
            latest,
            point,
            has_costed_point: false,
            is_exact: false,
            unbacked,
            duals,
        }
    }

    /// The factor that turns the problem's costs into ones to minimize.
    pub fn cost_weight(&self) -> f64 {
        if self.findings.ignores_costs { 0.0 } else { self.problem.sense.sign() }
    }

    /// The constant of the objective to minimize.
    pub fn offset(&self) -> f64 {
        self.cost_weight() * self.problem.offset
    }

    /// What relative errors are measured against.
    pub fn unit(&self) -> f64 {
        let bound = self.findings.best.value;
        if bound.is_finite() { bound.abs().max(1.0) } else { 1.0 }
    }

    /// Evaluates at `prices`, and keeps the best value. Unless it must be `exact`, the value may
    /// come from a core of the choices and lie above the truth.
    pub fn evaluate(&mut self, prices: &[f64], exact: bool, clock: &Clock) -> Step<f64> {
        self.solve_blocks(prices, exact, self.findings.ignores_costs, clock)?;
        if self.unbacked.relative > DUAL_FEASIBILITY {
            self.latest.value = f64::NEG_INFINITY;
        }
        let findings = &mut self.findings;
        for (reach, activity) in findings.reach.iter_mut().zip(&self.point.activity) {
            *reach = reach.max(activity.abs());
        }
        findings.largest_cost = findings.largest_cost.max(self.point.cost.abs());
        let record = if self.is_exact { &mut findings.best } else { &mut findings.guess };
        if self.latest.value > record.value {
            record.prices.copy_from_slice(prices);
            (record.value, record.residual) = (self.latest.value, self.latest.residual);
        }
        Ok(self.latest.value)
    }

    /// Like [`evaluate`](Self::evaluate), for a method that cannot steer by rays.
    pub fn evaluate_finite(&mut self, prices: &[f64], exact: bool, clock: &Clock) -> Step<f64> {
        let value = self.evaluate(prices, exact, clock)?;
        if value.is_finite() {
            return Ok(value);
        }
        let culprit = self.problem.sources.iter().position(Source::has_ray);
        let culprit = culprit.map_or("a variable".to_owned(), |k| format!("block {k}"));
        Err(Stop::new(
            Status::OracleFailed,
            format_args!("{culprit} {}", BlockError::Unbounded(None)),
        ))
    }

    /// Whether the latest evaluation succeeded, and found a direction of unbounded descent.
    pub fn found_ray(&self) -> bool {
        let sources = &self.problem.sources;
        sources.iter().all(|source| source.fault.is_none())
            && (self.unbacked.relative > DUAL_FEASIBILITY || sources.iter().any(Source::has_ray))
    }

    /// Evaluates the best guess exactly, if it promises more than the bound.
    pub fn settle_guess(&mut self, clock: &Clock) -> Step {
        if self.findings.guess.value > self.findings.best.value {
            let prices = self.findings.guess.prices.clone();
            self.evaluate(&prices, true, clock)?;
            self.findings.guess.value = f64::NEG_INFINITY;
        }
        Ok(())
    }

    /// Ends a run whose evidence contradicts its bound. Either may be at fault, so no bound is left.
    pub fn withdraw_bound(&mut self) -> Stop {
        self.findings.best.value = f64::NEG_INFINITY;
        self.findings.guess.value = f64::NEG_INFINITY;
        let cause = "a known point beats the bound: a block missed its optimum, \
                     or a point given as feasible is not";
        Stop::new(Status::OracleFailed, cause)
    }

    /// Widens the rows' reach by the terms of the variables in `point`. Those with an infinite bound
    /// never leave home in an evaluation, which so says nothing of their size.
    pub fn note_terms(&mut self, point: &Point) {
        let (variables, reach) = (&self.problem.variables, &mut self.findings.reach);
        for (j, variable) in variables.list.iter().enumerate() {
            for (i, entry) in variables.column(j).entries() {
                reach[i] = reach[i].max((entry * point.x[variable.place]).abs());
            }
        }
    }

    /// Chooses the core of the variables anew. The latest evaluation must have been exact.
    pub fn renew_core(&mut self) {
        self.problem.variables.renew_core(&mut self.findings.core);
    }

    /// Writes the supergradient at the latest evaluation: what each row lacks.
    pub fn supergradient(&self, out: &mut [f64]) {
        for (i, row) in self.problem.rows.iter().enumerate() {
            let (price, activity) = (self.latest.prices[i], self.point.activity[i]);
            // A row with one side is linear in its price, and the sign limit does the rest.
            out[i] = row.only_side().unwrap_or_else(|| row.side(price, activity)) - activity;
        }
    }

    /// The step along the latest supergradient that promises this share of the value.
    pub fn step_that_promises(&self, share: f64) -> f64 {
        let rows = self.problem.rows.iter().zip(&self.latest.prices).zip(&self.point.activity);
        let square: f64 = rows.map(|((row, &y), &a)| (row.side(y, a) - a).powi(2)).sum();
        let sizes = [self.latest.value - self.offset(), self.point.cost - self.offset(), 1.0];
        let size = sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0);
        Some(share * size.abs() / square).filter(|step| step.is_normal()).unwrap_or(1.0)
    }

    pub fn can_ignore_costs(&self) -> bool {
        self.problem.sources.iter().all(|source| source.pricer.can_ignore_costs())
    }

    /// The prices, or the large ones among them, if they prove that the rows cannot be met: without
    /// costs, their value is positive.
    pub fn prove_infeasible(
        &mut self,
        mut prices: Vec<f64>,
        clock: &Clock,
    ) -> Step<Option<Vec<f64>>> {
        if !self.can_ignore_costs() {
            return Ok(None);
        }
        for noise in [0.0, RAY_RESIDUAL * vector::norm_inf(&prices)] {
            prices.iter_mut().filter(|price| price.abs() < noise).for_each(|price| *price = 0.0);
            self.solve_blocks(&prices, true, true, clock)?;
            let margin = self.latest.value - ROUNDING * self.magnitude();
            if margin <= 0.0 || self.unbacked.total > DUAL_FEASIBILITY * margin {
                break;
            }
            // A residual that is small only because its column is would hide a distant point.
            if self.unbacked.relative <= RAY_RESIDUAL {
                return Ok(Some(prices));
            }
        }
        Ok(None)
    }

    /// The cost of `point` with the rows priced at `prices`. No true minimum lies above it.
    pub fn priced_cost(&self, point: &Point, prices: &[f64]) -> f64 {
        let rows = self.problem.rows.iter().zip(prices).zip(&point.activity);
        point.cost + rows.map(|((row, &y), &a)| y * (row.side(y, a) - a)).sum::<f64>()
    }

    /// The size of the terms that the latest value is the sum of.
    fn magnitude(&self) -> f64 {
        let rows = self.problem.rows.iter().zip(&self.latest.prices).zip(&self.point.activity);
        self.point.cost.abs()
            + rows.map(|((row, &y), a)| row.worth(y).abs() + (y * a).abs()).sum::<f64>()
    }

    fn solve_blocks(&mut self, prices: &[f64], exact: bool, bare: bool, clock: &Clock) -> Step {
        if !vector::is_finite(prices) {
            return Err(Stop::stalled("the prices have overflowed"));
        }
        let sign = self.problem.sense.sign();
        let cost_weight = if bare { 0.0 } else { sign };
        self.findings.calls += 1;
        self.has_costed_point = false;
        self.latest.prices.copy_from_slice(prices);
        self.duals.iter_mut().zip(prices).for_each(|(dual, price)| *dual = sign * price);

        let request = Request { duals: &self.duals, exact, ignore_costs: bare, clock };
        let solve = |source: &mut Source| source.solve(&request, prices, cost_weight);
        let sources = &mut self.problem.sources;
        if sources.len() > 1 && rayon::current_num_threads() > 1 {
            sources.par_iter_mut().with_max_len(1).for_each(solve);
        } else {
            sources.iter_mut().for_each(solve);
        }
        first_fault(sources, clock)?;

        // Summed in the blocks' order, so that the bits do not depend on the threads.
        self.point.clear();
        self.point.cost = cost_weight * self.problem.offset;
        for (column, _) in sources.iter().flat_map(Source::best_columns) {
            column.add_to(&mut self.point, 1.0);
        }
        let (variables, core) = (&mut self.problem.variables, &self.findings.core);
        // A core that is most of the whole saves too little to give up the bound for.
        let on_core = !exact && !core.is_empty() && 2 * core.len() < variables.list.len();
        self.unbacked = if on_core {
            variables.minimize(core.iter().copied(), prices, cost_weight, &mut self.point)
        } else {
            variables.minimize(0..variables.list.len(), prices, cost_weight, &mut self.point)
        };
        self.is_exact = !on_core && !sources.iter().any(Source::is_inexact);
        let has_ray = sources.iter().any(Source::has_ray);
        let value = self.priced_cost(&self.point, prices);
        if !(value.is_finite() && self.point.is_finite()) {
            return Err(Stop::stalled("the Lagrangian function has overflowed"));
        }
        // Where huge terms cancel, rounding could lift the value above the truth.
        let doubt = 4.0 * f64::EPSILON * self.magnitude() - NEGLIGIBLE * value.abs().max(1.0);
        self.latest.value = if has_ray { f64::NEG_INFINITY } else { value - doubt.max(0.0) };
        self.latest.residual = self.unbacked.relative;
        self.has_costed_point = !bare;
        Ok(())
    }
}

/// An infeasible block settles the problem, so it goes before any other fault.
fn first_fault(sources: &[Source], clock: &Clock) -> Step {
    let faults = sources.iter().enumerate().filter_map(|(k, s)| Some((k, s.fault.as_ref()?)));
    let is_proof = |fault: &BlockError| matches!(fault, BlockError::Infeasible(_));
    match faults.min_by_key(|(_, fault)| !is_proof(fault)) {
        None => Ok(()),
        Some((k, fault)) if is_proof(fault) => {
            Err(Stop::new(Status::Infeasible, format_args!("block {k} {fault}")))
        }
        Some((k, fault)) => {
            clock.check()?;
            Err(Stop::new(Status::OracleFailed, format_args!("block {k} {fault}")))
        }
    }
}

/// Turns prices into shadow prices, or back. Adding zero turns -0 into 0.
pub(crate) fn signed(prices: &[f64], sign: f64) -> Vec<f64> {
    prices.iter().map(|price| sign * price + 0.0).collect()
}
