//! The level bundle method.

use crate::ask_tell::{AskTell, BundleDetails, Iterate};
use crate::model::{Compression, Model, unusable_domain};
use crate::{Driven, Polyhedron, record::Record};
use minorant_core::{
    Clock, Control, CutOracle, Cuts, OracleError, Result, Run, Solution, Status, Step, Stop,
    require, vector,
};
use serde::{Deserialize, Serialize};

/// The level is met if the model's decrease is within this factor of the depth.
const SLACK: f64 = 1.2;
const LEAST_CAUTION: f64 = 1e-4;
const MOST_SOLVES: usize = 200;

/// The level bundle method, for a convex function on a bounded polyhedron.
///
/// It projects the best point on the set where the cuts are below a level, which lies between the
/// best value and the lower bound. If that set is empty, the bound rises.
///
/// **Assumes** that `f` is convex and finite on the domain, and that the domain is bounded.
///
/// **Guarantees** a `bound` at every step, proven by one convex combination of the cuts whose
/// least value over the domain it is. `Optimal` means that the gap is within the tolerance (1e-6)
/// times `max(1, |objective|)`,
/// or times less if the function's values and changes are small.
///
/// ```
/// use minorant_bundle::{LevelBundle, Polyhedron};
///
/// let f = |x: &[f64], g: &mut [f64]| {
///     g[0] = (x[0] - 1.0).signum();
///     g[1] = 2.0 * x[1];
///     (x[0] - 1.0).abs() + x[1] * x[1]
/// };
/// let square = Polyhedron::new(2).bounds(&[2.0, -5.0], &[9.0, 5.0]);
/// let solution = LevelBundle::default().minimize(f, &square, &[5.0, 5.0])?;
/// assert!(solution.bound <= Some(1.0) && solution.gap() <= Some(1.1e-6));
/// # Ok::<(), minorant_bundle::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct LevelBundle {
    control: Control,
    depth: f64,
    max_cuts: Option<usize>,
}

impl Default for LevelBundle {
    fn default() -> Self {
        Self { control: Control::default(), depth: 0.5, max_cuts: None }
    }
}

impl LevelBundle {
    minorant_core::control_methods!();

    /// Sets how far below the best value the level lies at most, as a share of the gap strictly
    /// between 0 and 1. It is 0.5. The level moves up while steps land far above the best value.
    #[must_use]
    pub fn depth(self, share: f64) -> Self {
        Self { depth: share, ..self }
    }

    /// Sets the most cuts to hold, as [`ProximalBundle::max_cuts`](crate::ProximalBundle::max_cuts) does.
    #[must_use]
    pub fn max_cuts(self, cuts: usize) -> Self {
        Self { max_cuts: Some(cuts), ..self }
    }

    /// Minimizes `function` over `domain`, from the point of it that is nearest to `start`.
    ///
    /// # Errors
    /// If a setting is out of range, `start` is not finite or has the wrong length, or the domain
    /// is malformed, empty or unbounded.
    pub fn minimize(
        &self,
        function: impl CutOracle,
        domain: &Polyhedron,
        start: &[f64],
    ) -> Result<Solution<BundleDetails>> {
        Driven::minimize(&self.control, || self.start(function, domain, start))
    }

    /// Like [`minimize`](Self::minimize), as a run to step by hand.
    ///
    /// # Errors
    /// As for [`ask_tell`](Self::ask_tell).
    pub fn start<F: CutOracle>(
        &self,
        function: F,
        domain: &Polyhedron,
        start: &[f64],
    ) -> Result<Run<Driven<LevelState, F>>> {
        Driven::start(function, &self.control, || self.ask_tell(domain, start))
    }

    /// Goes on from a saved state, under these limits and the state's own settings. Its iterations
    /// count toward the limit. If another tolerance is set here, a run that had ended goes on.
    ///
    /// # Errors
    /// If the tolerance is out of range, or the function has another number of variables.
    pub fn resume<F: CutOracle>(
        &self,
        function: F,
        state: LevelState,
    ) -> Result<Run<Driven<LevelState, F>>> {
        Driven::start(function, &self.control, || Ok(state))
    }

    /// A run that asks for points and is told their cuts. See [`AskTell`].
    ///
    /// # Errors
    /// As for [`minimize`](Self::minimize), or if the time runs out while the domain is prepared.
    pub fn ask_tell(&self, domain: &Polyhedron, start: &[f64]) -> Result<LevelState> {
        require::between("depth", self.depth, 0.0, 1.0)?;
        let clock = Clock::start(&self.control);
        let model = Model::new(domain, start, None, &clock)?
            .limited(self.max_cuts, Compression::Gradual)?;
        Ok(LevelState {
            record: Record::new(&self.control, model.centre())?,
            enclosure: Enclosure::new(domain, &clock)?,
            depth: self.depth,
            caution: 1.0,
            t: None,
            model,
        })
    }
}

/// A box that holds the domain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Enclosure {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Enclosure {
    pub fn new(domain: &Polyhedron, clock: &Clock) -> Result<Self> {
        let (lower, upper) = domain.bounding_box(clock).map_err(unusable_domain)?;
        Ok(Self { lower, upper })
    }

    /// Whether a box that was read from a file suits the model.
    pub fn fits(&self, model: &Model) -> bool {
        self.lower.len() == model.centre().len()
            && require::bounds(&self.lower, &self.upper).is_ok()
    }

    pub fn squared_diameter(&self) -> f64 {
        vector::squared_distance(&self.lower, &self.upper)
    }

    /// Solves the master problem, raises the bound, and ends the run if that closes the gap.
    pub fn tighten(&self, model: &mut Model, record: &mut Record, t: f64, clock: &Clock) -> Step {
        model.solve(t.clamp(1e-290, 1e290), clock)?;
        record.raise_bound(model.bound_over(&self.lower, &self.upper));
        if record.variation == 0.0 {
            record.variation = record.bound.map_or(0.0, |bound| model.value() - bound);
        }
        if record.gap_is_closed() { Err(Status::Optimal.into()) } else { Ok(()) }
    }
}

/// A run of [`LevelBundle`] between two oracle calls. See [`AskTell`].
#[derive(Clone, Debug)]
pub struct LevelState {
    record: Record,
    model: Model,
    enclosure: Enclosure,
    depth: f64,
    /// The share of the depth that is in use. It falls while steps land far above the best value.
    caution: f64,
    /// The multiplier of the level in the last projection.
    t: Option<f64>,
}

minorant_core::stored_state!(LevelState {
    record: Record,
    model: Model,
    enclosure: Enclosure,
    depth: f64,
    caution: f64,
    t: Option<f64>,
});

impl LevelState {
    fn is_sound(&self) -> bool {
        self.record.fits(&self.model)
            && self.enclosure.fits(&self.model)
            && (0.0..=1.0).contains(&self.caution)
    }
}

impl Iterate for LevelState {
    const NAME: &'static str = "level-bundle";

    fn parts(&self) -> (&Model, &Record) {
        (&self.model, &self.record)
    }

    fn record_mut(&mut self) -> &mut Record {
        &mut self.record
    }

    fn learn(&mut self, cuts: &Cuts) -> Result<(), OracleError> {
        let gain = (self.model.value() - cuts.value()) / self.model.aggregate().decrease;
        if self.record.calls > 0 && gain <= 0.0 && !Model::can_hold(cuts) {
            self.caution /= 4.0;
        } else {
            self.model.absorb(&self.record.trial, cuts, cuts.value() < self.model.value())?;
            let factor = match gain {
                0.3.. => 2.0,
                ..-0.5 => 0.5,
                _ => 1.0,
            };
            self.caution = (self.caution * factor).clamp(self.caution.min(LEAST_CAUTION), 1.0);
        }
        self.record.note(cuts, 0.0);
        Ok(())
    }

    /// The projection on a level set is the proximal step whose size `t` is the level's multiplier,
    /// so this searches for the `t` at which the model falls to the level. If there is none, the
    /// aggregates of ever longer steps lift the bound above the level.
    fn plan(&mut self, clock: &Clock) -> Step {
        let (mut t, mut short, mut long) = (self.t.unwrap_or(1.0), 0.0, f64::INFINITY);
        let mut last_depth = f64::INFINITY;
        for _ in 0..MOST_SOLVES {
            self.enclosure.tighten(&mut self.model, &mut self.record, t, clock)?;
            let gap = self.model.value() - self.record.bound.unwrap_or(f64::NEG_INFINITY);
            if gap <= 16.0 * f64::EPSILON * self.model.value().abs() {
                break;
            }
            let (depth, decrease) =
                (self.caution * self.depth * gap, self.model.aggregate().decrease);
            if depth < last_depth {
                (short, last_depth) = (0.0, depth);
            }
            if decrease * SLACK < depth {
                short = t;
            } else if decrease > depth * SLACK {
                long = t;
            } else {
                self.t = Some(t);
                return self.model.move_trial(&mut self.record.trial);
            }
            let guess = t * (depth / decrease.max(f64::MIN_POSITIVE)).powi(2).clamp(1e-3, 1e3);
            let is_bracketed = short > 0.0 && long.is_finite();
            t = if is_bracketed { (short * long).sqrt() } else { guess };
        }
        Err(Stop::stalled("the gap is as small as rounding and the oracle's error allow"))
    }
}

impl AskTell for LevelState {}
