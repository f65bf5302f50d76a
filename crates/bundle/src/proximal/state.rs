//! The proximal bundle method: its iteration.

use super::metric::MetricState;
use super::stopping::Judge;
use super::weight::{Outcome, StepSize};
use super::{ProximalBundle, curvature::Curvature};
use crate::ask_tell::{AskTell, Iterate};
use crate::{Polyhedron, model::Model, record::Record};
use minorant_core::{Clock, Cuts, OracleError, Result, Step, Stop, float, require, vector};

/// After this many null steps in a row, the metric stays and the weight may only rise.
const SETTLING: usize = 25;
/// The run stalls after this many null steps in which the predicted decrease has not fallen.
const PATIENCE: usize = 40;
/// The function is taken to fall for ever once the centre is this many first steps away.
const RUNAWAY: f64 = 1e25;

/// A run of [`ProximalBundle`] between two oracle calls. See [`AskTell`].
#[derive(Clone, Debug)]
pub struct ProximalState {
    record: Record,
    model: Model,
    step_size: StepSize,
    metric: MetricState,
    curvature: Curvature,
    judge: Judge,
    descent: f64,
    origin: Vec<f64>,
    /// The length of the first step.
    unit: f64,
    /// The subgradients at the last point and at the centre.
    latest: Vec<f64>,
    at_centre: Vec<f64>,
    /// The step size that gave the trial point, unless the clock cut its master problem short.
    planned: Option<f64>,
    null_steps: usize,
    /// The least `δ` at this centre, and the null steps since.
    least_nominal: f64,
    futile_steps: usize,
    subgradient: Vec<f64>,
    difference: Vec<f64>,
}

minorant_core::stored_state!(ProximalState {
    record: Record,
    model: Model,
    step_size: StepSize,
    metric: MetricState,
    curvature: Curvature,
    judge: Judge,
    descent: f64,
    origin: Vec<f64>,
    unit: f64,
    latest: Vec<f64>,
    at_centre: Vec<f64>,
    planned: Option<f64>,
    null_steps: usize,
    #[serde(with = "float")]
    least_nominal: f64,
    futile_steps: usize,
} subgradient, difference);

impl ProximalState {
    pub(super) fn new(
        settings: &ProximalBundle,
        domain: &Polyhedron,
        start: &[f64],
    ) -> Result<Self> {
        require::between("descent", settings.descent, 0.0, 1.0)?;
        let (metric, frame) = MetricState::new(&settings.metric, start.len())?;
        let model = Model::new(domain, start, frame, &Clock::start(&settings.control))?;
        let mut model = model.limited(settings.max_cuts, settings.compression)?;
        model.set_scaling(metric.scaling())?;
        Ok(Self {
            record: Record::new(&settings.control, model.centre())?,
            step_size: StepSize::new(settings.weight, settings.initial_weight)?,
            curvature: Curvature::default(),
            judge: Judge::new(settings.stopping)?,
            descent: settings.descent,
            origin: model.centre().to_vec(),
            unit: 0.0,
            latest: Vec::new(),
            at_centre: Vec::new(),
            planned: None,
            null_steps: 0,
            least_nominal: f64::INFINITY,
            futile_steps: 0,
            subgradient: Vec::new(),
            difference: Vec::new(),
            metric,
            model,
        })
    }

    /// The weight `μ`, once there is one.
    pub fn weight(&self) -> Option<f64> {
        self.step_size.get().map(f64::recip)
    }

    /// How far below the centre's value the cuts lie at the point asked.
    pub fn predicted_decrease(&self) -> f64 {
        self.model.aggregate().decrease
    }

    /// Replaces the weight `μ`, and chooses the point to ask for anew.
    ///
    /// # Errors
    /// If the weight is not positive.
    pub fn set_weight(&mut self, weight: f64) -> Result<()> {
        self.step_size.set_weight(weight)?;
        self.reopen();
        Ok(())
    }

    /// Replaces the domain's bounds, forgets the proven bound, and chooses the point to ask for anew.
    ///
    /// # Errors
    /// If the bounds are malformed or leave out the centre.
    pub fn set_bounds(&mut self, lower: &[f64], upper: &[f64]) -> Result<()> {
        self.model.set_bounds(lower, upper)?;
        self.forget_record();
        self.reopen();
        Ok(())
    }

    /// Takes in a new answer at the centre after the function has grown, as it does when columns
    /// join a restricted problem. The old cuts stay, the centre becomes the best point, and a run
    /// that had ended goes on.
    ///
    /// # Errors
    /// As for [`tell`](AskTell::tell).
    pub fn revise(&mut self, cuts: &Cuts, clock: &Clock) -> Step {
        if self.model.answers() == 0 {
            return self.tell(cuts, clock);
        }
        self.model.validate(cuts)?;
        self.model.revise(cuts)?;
        cuts.total(&mut self.at_centre);
        self.curvature = Curvature::default();
        self.record.calls = self.record.calls.saturating_add(1);
        self.forget_record();
        self.start_afresh_at_centre();
        self.replan(clock)
    }

    fn is_sound(&self) -> bool {
        let n = self.model.centre().len();
        let seen = if self.model.answers() == 0 { 0 } else { n };
        self.record.fits(&self.model)
            && [self.origin.len(), self.metric.scaling().len()] == [n; 2]
            && [self.latest.len(), self.at_centre.len()] == [seen; 2]
    }

    fn forget_record(&mut self) {
        (self.record.bound, self.record.local_bound) = (None, None);
        self.record.objective = self.model.value() + self.model.oracle_error();
        self.model.centre().clone_into(&mut self.record.best);
        self.record.trial.clone_from(&self.record.best);
    }

    fn reopen(&mut self) {
        if self.model.answers() > 0 {
            self.start_afresh_at_centre();
            // An end is kept in the record, and the next answer is told of it.
            self.replan(&Clock::default()).ok();
        }
    }

    fn start_afresh_at_centre(&mut self) {
        (self.null_steps, self.futile_steps, self.least_nominal) = (0, 0, f64::INFINITY);
        self.judge.leave_centre();
        self.record.local_bound = self.record.local_bound.filter(|&low| low <= self.model.value());
    }

    fn learn_first(&mut self, cuts: &Cuts) -> Result<(), OracleError> {
        self.model.absorb(&self.record.trial, cuts, true)?;
        self.record.note(cuts, 0.0);
        let slope = self.metric.length_of_slope(&self.subgradient, &self.model);
        let size = self.metric.squared_length(&self.origin, &self.model).sqrt();
        let t = self.step_size.begin(cuts.value(), slope, size);
        self.unit = t * slope * slope / vector::norm(&self.subgradient);
        self.unit = if self.unit.is_finite() && self.unit > 0.0 { self.unit } else { 1.0 };
        self.record.variation = t * slope * slope;
        self.at_centre.clone_from(&self.subgradient);
        self.latest.clone_from(&self.subgradient);
        self.observe_curvature(cuts.value());
        Ok(())
    }

    /// The curvature of the pieces that were active in the last master problem.
    fn observe_curvature(&mut self, value: f64) -> Option<f64> {
        if !self.step_size.is_adaptive() {
            return None;
        }
        let length = |step: &[f64]| self.metric.squared_length(step, &self.model);
        self.curvature.add(
            self.model.answers(),
            &self.record.trial,
            value,
            &self.subgradient,
            length,
        );
        self.curvature.mean(self.model.ancestry())
    }

    /// Updates the weight and the metric after a step.
    fn adapt(&mut self, value: f64, mut outcome: Outcome) -> Result<()> {
        outcome.is_settled = self.null_steps >= SETTLING;
        outcome.curvature = self.observe_curvature(value);
        if outcome.is_descent {
            vector::step(&mut self.difference, &self.subgradient, -1.0, &self.at_centre);
            let change = self.metric.length_of_slope(&self.difference, &self.model);
            outcome.secant =
                vector::dot(&self.difference, &self.model.aggregate().step) / (change * change);
            self.at_centre.clone_from(&self.subgradient);
        }
        self.step_size.update(&outcome);
        vector::step(&mut self.difference, &self.subgradient, -1.0, &self.latest);
        self.latest.clone_from(&self.subgradient);
        if outcome.is_settled {
            Ok(())
        } else {
            self.metric.update(&self.difference, &mut self.model)
        }
    }

    fn travelled(&self) -> f64 {
        vector::squared_distance(self.model.centre(), &self.origin).sqrt()
    }
}

impl Iterate for ProximalState {
    const NAME: &'static str = "proximal-bundle";

    fn parts(&self) -> (&Model, &Record) {
        (&self.model, &self.record)
    }

    fn record_mut(&mut self) -> &mut Record {
        &mut self.record
    }

    fn learn(&mut self, cuts: &Cuts) -> Result<(), OracleError> {
        self.subgradient.resize(cuts.dimension(), 0.0);
        self.difference.resize(cuts.dimension(), 0.0);
        let value = cuts.total(&mut self.subgradient);
        if self.model.answers() == 0 {
            return self.learn_first(cuts);
        }
        let (gain, aggregate) = (self.model.value() - value, self.model.aggregate());
        let is_descent = self.wanted().is_some_and(|wanted| value <= wanted && gain > 0.0);
        let outcome = Outcome {
            t: self.planned.unwrap_or(0.0),
            is_descent,
            order: self.model.order(),
            gain: gain / aggregate.decrease,
            error_share: aggregate.total_error / aggregate.decrease,
            new_error: (gain + vector::dot(&self.subgradient, &aggregate.step))
                / aggregate.decrease,
            ..Outcome::default()
        };
        if !is_descent && !Model::can_hold(cuts) {
            self.record.note(cuts, 0.0);
            self.step_size.retreat();
            self.futile_steps = self.futile_steps.saturating_add(1);
            return Ok(());
        }
        self.model.absorb(&self.record.trial, cuts, is_descent)?;
        self.record.note(cuts, 0.0);
        self.judge.observe(&outcome);
        if is_descent {
            self.start_afresh_at_centre();
            if self.record.objective == f64::INFINITY {
                self.record.best.clone_from(&self.record.trial);
            }
        } else {
            self.null_steps = self.null_steps.saturating_add(1);
        }
        if self.planned.is_some() {
            self.adapt(value, outcome)?;
        }
        Ok(())
    }

    fn plan(&mut self, clock: &Clock) -> Step {
        self.planned = None;
        if self.travelled() > RUNAWAY * (self.unit + vector::norm(&self.origin))
            || self.model.value() < -1e250
        {
            self.record.local_bound = None;
            return Err(Stop::stalled("the function seems to fall without limit"));
        }
        let radius = self.radius().unwrap_or(0.0);
        let t =
            self.judge.decide(&mut self.model, &mut self.record, &self.step_size, radius, clock)?;
        let nominal = self.model.aggregate().nominal_decrease();
        self.futile_steps =
            if nominal < self.least_nominal { 0 } else { self.futile_steps.saturating_add(1) };
        self.least_nominal = if self.judge.has_raised() || self.null_steps < SETTLING {
            f64::INFINITY
        } else {
            self.least_nominal.min(nominal)
        };
        if self.futile_steps > PATIENCE {
            return Err(Stop::stalled("rounding errors hide what the cuts could still gain"));
        }
        self.model.write_trial(&mut self.record.trial);
        self.planned = Some(t);
        Ok(())
    }

    fn claims_tolerance(&self) -> bool {
        self.judge.is_relative()
    }

    fn proximal_weight(&self) -> Option<f64> {
        self.weight()
    }

    fn wanted(&self) -> Option<f64> {
        let nominal = self.model.aggregate().nominal_decrease();
        self.planned.map(|_| self.model.value() - self.descent * nominal.max(0.0))
    }

    fn radius(&self) -> Option<f64> {
        Some(Judge::radius(self.travelled().max(vector::norm(self.model.centre())).max(self.unit)))
    }
}

impl AskTell for ProximalState {}
