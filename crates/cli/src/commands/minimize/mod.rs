//! `minorant minimize`.

mod program;
mod protocol;
mod vector;
mod vector_file;

use crate::checkpoint::{Checkpoint, CheckpointOptions};
use crate::{Failure, Outcome, session::Session, terminal};
use clap::ValueEnum;
use minorant_bundle::{
    AskTell, BundleDetails, Driven, Kelley, LevelBundle, Metric, Polyhedron, ProximalBundle,
};
use minorant_core::{Control, Run, Solution, Status, require};
use minorant_first_order::{Subgradient, SubgradientRule, SubgradientState};
use minorant_projections::BoxSet;
use program::Program;
use serde::{Serialize, de::DeserializeOwned};
use std::ffi::OsString;

#[derive(clap::Args, Debug)]
#[command(after_help = "\
PROGRAM is started once. For each point it reads a line {\"x\":[...]} and has to write and flush a line
{\"value\":1.5,\"subgradient\":[...]}. It should exit when its input ends.

A VECTOR is numbers with commas between them, or a file of numbers. An earlier --output will do.")]
pub struct Args {
    /// The first point
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    start: String,
    /// The variables' lower bounds, or one for all; -inf for none
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    lower: Option<String>,
    /// The variables' upper bounds, or one for all; inf for none
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    upper: Option<String>,
    #[command(flatten)]
    checkpoint: CheckpointOptions,
    /// The program that evaluates the function, and its arguments
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    program: Vec<OsString>,
}

/// The methods of `minimize`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// The proximal bundle method, the default
    #[default]
    #[value(aliases = ["proximal", "proximal-bundle"])]
    Bundle,
    /// The same with a dense variable metric, for narrow valleys
    VariableMetric,
    /// The level bundle method; needs --lower and --upper
    #[value(alias = "level-bundle")]
    Level,
    /// Kelley's cutting planes; needs --lower and --upper
    #[value(alias = "cutting-plane")]
    Kelley,
    /// Subgradient steps toward a self-adjusting target
    Subgradient,
    /// The Volume algorithm, which averages subgradients
    Volume,
}

pub fn run(args: &Args, session: &Session) -> Outcome {
    let method = session.method::<Method>()?.unwrap_or_default();
    let start = vector::read("--start", &args.start, session)?;
    require::all_finite("--start", &start)?;
    let lower =
        vector::bound("--lower", args.lower.as_deref(), f64::NEG_INFINITY, start.len(), session)?;
    let upper =
        vector::bound("--upper", args.upper.as_deref(), f64::INFINITY, start.len(), session)?;
    require::bounds(&lower, &upper)?;
    let name =
        method.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
    if matches!(method, Method::Level | Method::Kelley)
        && lower.iter().chain(&upper).any(|v| v.is_infinite())
    {
        return Err(format!(
            "--method {name} needs a finite --lower and --upper for every variable"
        )
        .into());
    }
    let domain = Polyhedron::new(start.len()).bounds(&lower, &upper);
    if !domain.contains(&start) {
        session.warn("--start is outside the bounds, so the nearest point inside is used");
    }
    let checksum = vector::checksum(start.iter().chain(&lower).chain(&upper));
    let problem = format!(
        "{name} on {}, start and bounds {checksum:016x}",
        terminal::count(start.len(), "variable")
    );
    let mut job = Job {
        args,
        session,
        checkpoint: args.checkpoint.open("minimize", &problem)?,
        control: session.control(),
    };
    let control = job.control.clone();

    let solution = match method {
        Method::Bundle | Method::VariableMetric => {
            let metric =
                if method == Method::Bundle { Metric::Automatic } else { Metric::Variable };
            let settings = ProximalBundle::default().control(control).metric(metric);
            job.bundle(settings.ask_tell(&domain, &start)?, |f, state| settings.resume(f, state))?
        }
        Method::Level => {
            let settings = LevelBundle::default().control(control);
            job.bundle(settings.ask_tell(&domain, &start)?, |f, state| settings.resume(f, state))?
        }
        Method::Kelley => {
            let settings = Kelley::default().control(control);
            job.bundle(settings.ask_tell(&domain, &start)?, |f, state| settings.resume(f, state))?
        }
        Method::Subgradient | Method::Volume => {
            let rule = if method == Method::Volume {
                SubgradientRule::Volume
            } else {
                SubgradientRule::AdaptiveTarget
            };
            let settings = Subgradient::default().control(control).rule(rule);
            return Ok(session.report(job.subgradient(
                &settings,
                BoxSet::new(&lower, &upper)?,
                &start,
            )?));
        }
    };
    let BundleDetails { centre, error, residual, radius, .. } = solution.details.clone();
    let is_local = solution.status == Status::Optimal && solution.bound.is_none();
    let mut report = session.report(solution);
    if error.is_finite() {
        let certificate = serde_json::json!({ "centre": centre, "error": error, "residual": residual, "radius": radius });
        report = report.key("certificate", certificate);
    }
    if let Some(radius) = radius.filter(|_| is_local) {
        report =
            report.line("proven", format!("within a distance of {}", terminal::rounded(radius, 3)));
    }
    Ok(report)
}

/// One run, from its checkpoint if there is one.
struct Job<'a> {
    args: &'a Args,
    session: &'a Session,
    checkpoint: Checkpoint,
    control: Control,
}

impl Job<'_> {
    fn bundle<S: AskTell + Serialize + DeserializeOwned>(
        &mut self,
        fresh: S,
        resume: impl FnOnce(Program, S) -> minorant_core::Result<Run<Driven<S, Program>>>,
    ) -> Result<Solution<BundleDetails>, Failure> {
        let state = self.checkpoint.load(self.session)?.unwrap_or(fresh);
        let program = Program::start(&self.args.program, state.ask().len(), &self.control)?;
        self.finish::<S, _>(resume(program, state)?)
    }

    fn subgradient(
        &mut self,
        settings: &Subgradient,
        mut set: BoxSet,
        start: &[f64],
    ) -> Result<Solution, Failure> {
        let state =
            self.checkpoint.load(self.session)?.unwrap_or(settings.ask_tell(&mut set, start)?);
        let program = Program::start(&self.args.program, start.len(), &self.control)?;
        self.finish::<SubgradientState, _>(settings.resume(program, set, state)?)
    }

    /// Steps to the end, saving the state as it goes.
    fn finish<S: Serialize, M: minorant_core::Method + AsRef<S>>(
        &mut self,
        mut run: Run<M>,
    ) -> Result<Solution<M::Details>, Failure> {
        let mut can_save = true;
        loop {
            let iteration = run.progress().iteration;
            let status = run.step();
            // A step that the clock has cut short would not resume as an unbroken run goes on.
            let is_cut_short = matches!(status, Some(Status::TimeLimit | Status::Interrupted))
                && run.progress().iteration > iteration;
            if can_save
                && !is_cut_short
                && (status.is_some() || self.checkpoint.is_due())
                && let Err(failure) = self.checkpoint.save(run.state().as_ref())
            {
                self.session.warn(format!("{failure}; the run goes on without checkpoints"));
                can_save = false;
            }
            if status.is_some() {
                return Ok(run.into_solution());
            }
        }
    }
}
