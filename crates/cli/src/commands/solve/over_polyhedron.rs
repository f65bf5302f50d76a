//! The methods that minimize an oracle over a set, which a model's linear constraints make.

use super::methods::TOLERANCE;
use crate::model::Model;
use crate::session::Session;
use minorant_core::{
    Clock, Control, Error, Evaluation, LocalCertificate, NonlinearProgram, OracleError, Progress,
    Projection, QuadraticProgram, Result, Sense, Solution, SparseMatrix, Status, vector,
};
use minorant_interior_point::InteriorPoint;
use minorant_subproblems::{MasterError, Polyhedron};

/// What such a method is given.
pub struct Task<'a> {
    pub program: &'a dyn NonlinearProgram,
    /// The bounds and the linear rows.
    pub polyhedron: &'a QuadraticProgram,
    pub start: &'a [f64],
    pub control: Control,
}

/// A polyhedron whose projections, which are QPs, end when the run's time does.
pub struct Timed(pub Polyhedron, pub Clock);

impl Projection for Timed {
    fn project(&mut self, x: &mut [f64]) -> Result<(), OracleError> {
        Ok(self.0.nearest(x, &self.1)?)
    }

    fn dimension(&self) -> Option<usize> {
        Some(self.0.variables())
    }

    fn least_value(&mut self, cost: &[f64]) -> Option<f64> {
        self.0.least_value(cost)
    }
}

/// Runs `minimize`, and states its answer in the model's terms. The method's bounds and claims
/// assume convexity, so they are kept only if the model `is_convex`.
pub fn solve(
    model: &Model,
    session: &Session,
    is_convex: bool,
    minimize: impl FnOnce(Task) -> Result<Solution>,
) -> Result<Solution> {
    let (polyhedron, clock) = (model.linear_part()?, Clock::start(&session.control()));
    if polyhedron.constraints() > 0 || polyhedron.crossed().is_some() {
        let found = auxiliary(&polyhedron, &vec![0.0; polyhedron.variables()], false, &clock)?;
        if found.status == Status::Infeasible {
            return Ok(found);
        }
    }
    model.as_nonlinear(|program| {
        let (outline, sign) = (program.outline(), program.outline().sense.sign());
        let mut start = outline.start.clone();
        outline.clamp(&mut start);
        let restate = move |mut progress: Progress| {
            let unproven = progress.bound.take_if(|_| !is_convex);
            progress.objective *= sign;
            progress.estimate = progress.estimate.or(unproven).map(|value| sign * value);
            progress.bound = progress.bound.map(|bound| sign * bound);
            progress
        };
        let control = session.control_showing(restate);
        let task = Task { program, polyhedron: &polyhedron, start: &start, control };
        let mut solution = match (minimize(task), Clock::start(&session.control()).check()) {
            // Finding a first point of a large polyhedron can take all the time that there is.
            (Err(_), Err(stop)) => {
                let mut solution = Solution::new(Vec::new(), f64::NAN);
                solution.status = stop.status;
                return Ok(solution);
            }
            // The set's clock runs a moment ahead of the method's.
            (Ok(mut solution), Err(stop)) if solution.status == Status::OracleFailed => {
                (solution.status, solution.message) = (stop.status, None);
                solution
            }
            (outcome, _) => require_vertices(outcome)?,
        };
        solution.objective *= sign;
        solution.bound = solution.bound.filter(|_| is_convex).map(|bound| sign * bound);
        solution.trace.iter_mut().for_each(|progress| *progress = restate(*progress));
        // These refer to the method's own rows and cuts, and not to the model's.
        solution.multipliers.clear();
        solution.duals.clear();
        solution.ray.clear();

        let tolerance = session.options().tol.unwrap_or(TOLERANCE);
        let priced = prices(program, &solution.x, &clock);
        let is_stationary = priced.as_ref().is_some_and(|(proof, _)| proof.holds(tolerance));
        // A point that is within the tolerance in value has a gradient within about its root.
        let priced = priced.filter(|(proof, _)| proof.holds(10.0 * tolerance.sqrt()));
        // An oracle's steep slopes can hide a gentle one. Where there are no kinks, duals show it.
        let is_unproven =
            model.quadratic().is_some() && solution.bound.is_none() && priced.is_none();
        if solution.status == Status::Optimal && is_unproven {
            let cause = "the method has ended, but neither a bound nor duals confirm its point";
            (solution.status, solution.message) = (Status::Stalled, Some(cause.to_owned()));
        }
        if let Some((proof, duals)) = priced {
            solution.primal_residual = Some(proof.primal_residual);
            (solution.duals, solution.reduced_costs) = (duals, proof.reduced_costs);
        }
        if let Some((status, cause)) = weakened(solution.status, is_convex, is_stationary) {
            (solution.status, solution.message) = (status, cause.map(str::to_owned));
        }
        Ok(solution)
    })
}

/// Refuses the model if the method has asked for a vertex that the polyhedron does not have.
fn require_vertices(outcome: Result<Solution>) -> Result<Solution> {
    let failure = match &outcome {
        Ok(solution) if solution.status == Status::OracleFailed => solution.message.clone(),
        Err(Error::Oracle(error)) => Some(error.to_string()),
        _ => None,
    };
    if failure.is_some_and(|cause| cause.contains(&MasterError::Unbounded.to_string())) {
        return Err(Error::Unsupported(
            "it steps toward vertices, and these constraints leave the variables unbounded. \
             Bound them, or give --method projected-gradient"
                .into(),
        ));
    }
    outcome
}

/// What is left of a claim that rests on convexity or comes without a ray, if it cannot stand.
fn weakened(
    status: Status,
    is_convex: bool,
    is_stationary: bool,
) -> Option<(Status, Option<&'static str>)> {
    let stalled = |cause| Some((Status::Stalled, Some(cause)));
    match status {
        Status::Unbounded => stalled("the objective seems to improve without limit"),
        _ if is_convex => None,
        Status::Optimal | Status::Stalled if is_stationary => Some((Status::LocallyOptimal, None)),
        Status::Optimal | Status::Infeasible => stalled(
            "the method has ended, but proves nothing unless the model is convex. \
             If you know that it is, give --convex",
        ),
        _ => None,
    }
}

/// The duals that best explain the gradient at `x`: those of the linearized problem, or, where that
/// is unbounded or they fit worse, those of a projected gradient step.
fn prices(
    program: &dyn NonlinearProgram,
    x: &[f64],
    clock: &Clock,
) -> Option<(LocalCertificate, Vec<f64>)> {
    let (outline, sign) = (program.outline(), program.outline().sense.sign());
    let measured = |duals: Vec<f64>| Some((LocalCertificate::new(program, x, &duals).ok()?, duals));
    if outline.constraints() == 0 {
        return measured(Vec::new());
    }
    let linear = Evaluation::at(program, x, "the answer").ok()?.linearization(outline, x).ok()?;
    let slope: Vec<f64> = linear.cost.iter().map(|slope| sign * slope).collect();
    let step: Vec<f64> = slope.iter().zip(x).map(|(slope, x)| slope - x).collect();
    let candidates = [(slope, false), (step, true)].into_iter().filter_map(|(cost, squared)| {
        let mut duals = auxiliary(&linear, &cost, squared, clock).ok()?.duals;
        vector::scale(&mut duals, sign);
        measured(duals)
    });
    candidates.min_by(|a, b| a.0.error().total_cmp(&b.0.error()))
}

/// Minimizes `cost'x`, with `|x|²/2` added if `squared`, over the polyhedron.
fn auxiliary(
    polyhedron: &QuadraticProgram,
    cost: &[f64],
    squared: bool,
    clock: &Clock,
) -> Result<Solution> {
    let size = cost.len();
    let diagonal: Vec<_> = (0..size).filter(|_| squared).map(|j| (j, j, 1.0)).collect();
    let mut program =
        polyhedron.clone().quadratic(SparseMatrix::from_triplets(size, size, &diagonal)?);
    (program.sense, program.cost, program.offset) = (Sense::Minimize, cost.to_vec(), 0.0);
    InteriorPoint::default().control(clock.nested()).tolerance(1e-9).solve(&program)
}

#[cfg(test)]
mod tests {
    use super::*;
    use minorant_first_order::FrankWolfe;

    #[test]
    fn an_interrupt_ends_a_projection() {
        let row = SparseMatrix::from_rows(&[[1.0, 1.0]]).unwrap();
        let line = QuadraticProgram::minimize(&[0.0; 2]).rows(row, &[2.0], &[2.0]);
        let (mut control, interrupt) = (Control::default(), minorant_core::Interrupt::default());
        control.interrupt = Some(interrupt.clone());
        let set = || Timed(Polyhedron::from_program(&line).unwrap(), Clock::start(&control));
        assert_eq!(set().project(&mut [0.0; 2]), Ok(()));
        interrupt.raise();
        assert!(set().project(&mut [0.0; 2]).unwrap_err().to_string().contains("interrupted"));
    }

    #[test]
    fn a_missing_vertex_is_explained_at_the_start_and_later() {
        let f = |x: &[f64], g: &mut [f64]| {
            g[0] = x[0] - 5.0;
            g[0] * g[0] / 2.0
        };
        let row = SparseMatrix::from_rows(&[[1.0]]).unwrap();
        let ray = QuadraticProgram::minimize(&[0.0]).rows(row, &[2.0], &[f64::INFINITY]);
        for start in [1.0, 3.0] {
            let set = Polyhedron::from_program(&ray).unwrap();
            let outcome = FrankWolfe::default().minimize(f, set, &[start]);
            let error = require_vertices(outcome.map(|found| found.with_details(()))).unwrap_err();
            assert!(error.to_string().ends_with("--method projected-gradient"));
        }
    }
}
