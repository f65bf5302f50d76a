//! The dual by a model of its planes: stabilized column generation, and plain cutting planes.

use super::master::{Master, Scope, Stabilizer};
use super::selection::Selection;
use crate::dual::{Dual, RAY_RESIDUAL, Valued};
use crate::evidence::{Moment, Support};
use crate::point::Point;
use minorant_core::{Clock, RayCertificate, Status, Step, Stop, float, vector};
use serde::{Deserialize, Serialize};

/// The centre moves when a step gains this share of what the model promised.
const SERIOUS: f64 = 0.01;
/// The stabilizer is loosened when a step gains this share.
const ACCURATE: f64 = 0.3;

/// After so many null steps in a row the model keeps all that it learns, so that they converge.
const FORGETFUL_STEPS: u32 = 2;
/// The run stalls after so many iterations in a row that teach the model nothing.
const MOST_FRUITLESS: u32 = 12;
/// A relative gain below this is rounding.
const ROUNDING: f64 = 1e-13;
/// The master's tolerance, as a share of the run's error, and its limits.
const ACCURACY: f64 = 0.03;
const FINEST: f64 = 1e-11;
const COARSEST: f64 = 1e-3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Generation {
    pub stabilizer: Stabilizer,
    /// The proximal step or the box's radius.
    size: f64,
    centre: Valued,
    /// None before the first evaluation.
    selection: Option<Selection>,
    #[serde(with = "float")]
    error: f64,
    fruitless: u32,
    null_steps: u32,
    pub ray: Vec<f64>,
}

/// How a step went. Gains are over the centre's value, and relative to the bound.
struct Outcome {
    promise: f64,
    gain: f64,
    /// The columns, rows and variables that it added to the master.
    lessons: usize,
}

impl Generation {
    pub fn new(stabilizer: Stabilizer, start: &[f64]) -> Self {
        Self {
            stabilizer,
            size: 1.0,
            centre: Valued::unknown(start),
            selection: None,
            error: f64::INFINITY,
            fruitless: 0,
            null_steps: 0,
            ray: Vec::new(),
        }
    }

    pub fn fits(&self, dual: &Dual) -> bool {
        super::are_allowed(&dual.problem.rows, &self.centre.prices)
            && self.fruitless <= MOST_FRUITLESS
            && self.selection.as_ref().is_none_or(|selection| selection.fits(dual))
    }

    pub fn step(&mut self, dual: &mut Dual, recovered: &mut Option<Point>, moment: Moment) -> Step {
        let Some(selection) = &mut self.selection else {
            self.begin(dual, moment.clock)?;
            recovered.get_or_insert_with(|| dual.point.clone());
            return Ok(());
        };
        // Plain cutting planes leave nothing out, and neither can a model that is to bound rays.
        let is_plain = self.stabilizer == Stabilizer::Box;
        let is_whole =
            is_plain || selection.pool.has_rays() || !dual.problem.variables.are_bounded();
        let scope = if is_whole { Scope::whole(dual) } else { selection.scope() };
        let master = Master::new(
            &selection.pool,
            scope,
            dual,
            self.stabilizer,
            &self.centre.prices,
            self.size,
        )?;
        let wanted = ACCURACY * self.error * 0.1_f64.powi(self.fruitless as i32);
        let accuracy = if is_whole { FINEST } else { wanted.clamp(FINEST, COARSEST) };
        let solution = master.solve(accuracy, moment.clock)?;
        if solution.status == Status::Unbounded {
            let noises = [0.0, RAY_RESIDUAL * vector::norm_inf(&solution.ray)];
            let directions =
                noises.map(|noise| master.direction(&solution.ray, noise, &selection.pool, dual));
            let ray =
                directions.into_iter().find(|(direction, terms)| is_ray(direction, terms, dual));
            return self.follow(ray.map(|ray| ray.0));
        }

        let recovered = recovered.get_or_insert_with(|| dual.point.clone());
        master.recover(&solution.x, &mut selection.pool, dual, recovered);
        let prices = master.prices(&solution.duals, dual);
        if is_whole {
            dual.note_terms(recovered);
        }
        let promise = dual.priced_cost(recovered, &prices) - self.centre.value;
        let gain = dual.evaluate(&prices, true, moment.clock)? - self.centre.value;
        if !is_plain && self.null_steps <= FORGETFUL_STEPS {
            selection.forget(dual, recovered);
        }
        let lessons = selection.learn(dual, recovered);
        let outcome = Outcome { promise: promise / dual.unit(), gain: gain / dual.unit(), lessons };
        self.error = Support::of(recovered, dual).gap.min(outcome.promise.abs());
        let is_fruitful = lessons > 0 || outcome.gain > ROUNDING;
        self.fruitless = if is_fruitful { 0 } else { self.fruitless + 1 };
        if is_plain {
            self.adapt_box(dual, &outcome);
        } else {
            self.adapt_proximal(dual, &outcome, moment.tolerance);
        }
        self.check_progress()
    }

    /// Evaluates the start, and sizes the stabilizer by what it shows.
    fn begin(&mut self, dual: &mut Dual, clock: &Clock) -> Step {
        self.centre.value = dual.evaluate(&self.centre.prices, true, clock)?;
        dual.renew_core();
        self.selection = Some(Selection::new(dual));
        let size = match self.stabilizer {
            Stabilizer::Box => vector::norm_inf(&self.centre.prices),
            Stabilizer::Proximal => dual.step_that_promises(0.05),
        };
        self.size = if size.is_normal() { size } else { 1.0 };
        Ok(())
    }

    /// While the box binds the LP bounds nothing. It grows once the model is true where it binds.
    fn adapt_box(&mut self, dual: &Dual, outcome: &Outcome) {
        let mut prices = dual.latest.prices.iter().zip(&self.centre.prices);
        if outcome.is_accurate()
            && prices.any(|(y, centre)| (y - centre).abs() >= 0.999 * self.size)
        {
            self.size *= 4.0;
        }
        // The box stays around the start, and gains are measured from the best value within it.
        self.centre.value = dual.findings.best.value;
    }

    /// Moves the centre and sizes the step, by how well the model foretold the gain.
    fn adapt_proximal(&mut self, dual: &Dual, outcome: &Outcome, tolerance: f64) {
        let &Outcome { promise, gain, lessons } = outcome;
        let is_serious = gain > ROUNDING && gain >= SERIOUS * promise;
        self.null_steps = if is_serious { 0 } else { self.null_steps.saturating_add(1) };
        if is_serious {
            self.centre.clone_from(&dual.latest);
        }
        if lessons == 0 {
            self.size *= 10.0;
        } else if outcome.is_accurate() {
            self.size *= 3.0;
        } else if promise < 0.1 * tolerance {
            // The bound is good enough, and only a longer step makes the rows hold.
            self.size *= 2.0;
        } else if gain.is_finite() && gain < -promise && promise > tolerance.max(1e-9) {
            self.size /= 2.0;
        }
    }

    /// Ends the run if the master's ray is one of the problem. Otherwise it leans on the slacks.
    fn follow(&mut self, ray: Option<Point>) -> Step {
        if let Some(ray) = ray {
            self.ray = ray.x;
            return Err(Status::Unbounded.into());
        }
        self.size *= 100.0;
        self.fruitless += 1;
        self.check_progress()
    }

    fn check_progress(&mut self) -> Step {
        if self.fruitless < MOST_FRUITLESS && (1e-100..1e100).contains(&self.size) {
            return Ok(());
        }
        (self.fruitless, self.size) = (0, self.size.clamp(1e-100, 1e100));
        Err(Stop::stalled("the master problem cannot be solved accurately enough to go on"))
    }
}

/// Whether the cost falls along `direction`, and its moves toward the rows' sides are negligible:
/// beside that gain, and beside their own `terms`, so that a large cost cannot hide them.
fn is_ray(direction: &Point, terms: &[f64], dual: &Dual) -> bool {
    let rows = dual.problem.rows.iter().zip(&direction.activity).zip(terms);
    let mut blocked = rows.filter(|((row, a), _)| row.side(-**a, 0.0).is_finite());
    let total: f64 = blocked.clone().map(|((_, a), _)| a.abs()).sum();
    direction.cost < 0.0
        && total <= -RayCertificate::TOLERANCE * direction.cost
        && blocked.all(|((_, a), terms)| a.abs() <= RayCertificate::TOLERANCE * terms)
}

impl Outcome {
    fn is_accurate(&self) -> bool {
        self.lessons == 0 || (self.gain.is_finite() && self.gain >= ACCURATE * self.promise)
    }
}
