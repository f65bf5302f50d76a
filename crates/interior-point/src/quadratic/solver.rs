//! A run from the first attempt to a checked conclusion.
//!
//! Most runs end in the first stage. If its path gets stuck, two auxiliary LPs settle whether the
//! program is infeasible or unbounded, and if it is neither, it is tried again in other ways.

use super::attempt::{Attempt, Plan, give_up};
use super::convexity::Shape;
use super::form::Point;
use super::system::System;
use super::{polish, rays};
use minorant_core::{
    Certificate, Clock, Control, Method, Progress, QuadraticProgram, Result, Run, Solution, Status,
    Step, Stop,
};

pub(super) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The method goes on to this share of the tolerance for as long as that is quick.
const AIM: f64 = 0.1;

/// How many times farther out than the iterate the optimum may lie, without a false claim.
const DISTRUST: f64 = 1e3;

/// The most iterations of one stage of the default method.
const STAGE_ITERATIONS: usize = 200;

#[derive(Clone, Copy, Debug)]
enum Stage<'a> {
    Optimize(Plan<'a>),
    /// Minimizes the violation, for a feasible point or a proof that there is none.
    Feasibility,
    /// Looks for a direction of unbounded descent.
    Recession,
}

struct Candidate {
    x: Vec<f64>,
    duals: Vec<f64>,
    certificate: Certificate,
    /// The certificate's error, with the residuals' worth counted many times over.
    error: f64,
    /// What the shape of `Q` leaves of the certificate's bound.
    bound: Option<f64>,
}

pub(super) struct Solver<'a> {
    program: &'a QuadraticProgram,
    name: &'static str,
    tolerance: f64,
    shape: Shape,
    clock: Clock,
    /// The stages still to run, the present one last.
    stages: Vec<Stage<'a>>,
    attempt: Option<Attempt>,
    stage_iterations: usize,
    /// Where the first stage finds its linear system, and leaves it for the next run.
    cache: Option<&'a mut Option<System>>,
    best: Option<Candidate>,
    feasible_point: Option<Vec<f64>>,
    descent_ray: Option<Vec<f64>>,
    infeasibility_ray: Option<Vec<f64>>,
    progress: Progress,
}

impl<'a> Solver<'a> {
    pub fn start(
        program: &'a QuadraticProgram,
        plan: Plan<'a>,
        control: &Control,
        cache: Option<&'a mut Option<System>>,
    ) -> Result<Run<Self>> {
        let clock = Clock::start(control);
        program.validate()?;
        let mut stages = vec![Stage::Optimize(plan), Stage::Feasibility, Stage::Recession];
        if plan.sigma.is_none() {
            let retry = |presolve, caution| Stage::Optimize(Plan { presolve, caution, ..plan });
            stages.extend([retry(false, 1e-3), retry(plan.presolve, 1e2), retry(false, 1.0)]);
        }
        stages.reverse();
        let solver = Self {
            program,
            name: if plan.sigma.is_some() { "classic-primal-dual" } else { "interior-point" },
            tolerance: control.tolerance_or(DEFAULT_TOLERANCE)?,
            shape: Shape::of(program, &clock)?,
            clock: clock.clone(),
            stages,
            attempt: None,
            stage_iterations: 0,
            cache,
            best: None,
            feasible_point: None,
            descent_ray: None,
            infeasibility_ray: None,
            progress: Progress::new(f64::NAN),
        };
        Ok(Run::with_clock(solver, control, clock))
    }

    fn begin(&mut self, stage: Stage<'_>, clock: &Clock) -> Step<Attempt> {
        self.stage_iterations = 0;
        let auxiliary = match stage {
            Stage::Optimize(plan) => {
                let system = self.cache.as_mut().and_then(|cache| cache.take());
                return Attempt::new(self.program, plan, system, clock);
            }
            Stage::Feasibility => rays::least_violation(self.program),
            Stage::Recession => rays::steepest_recession(self.program),
        };
        Attempt::new(&auxiliary.map_err(give_up)?, Plan::default(), None, clock)
    }

    /// Takes a step, and returns whether the stage is over.
    fn advance(&mut self, stage: Stage<'_>, attempt: &mut Attempt, clock: &Clock) -> Step<bool> {
        attempt.path.step(clock)?;
        self.stage_iterations += 1;
        let is_classic = matches!(stage, Stage::Optimize(Plan { sigma: Some(_), .. }));
        let is_stuck =
            attempt.path.is_stuck() || self.stage_iterations >= STAGE_ITERATIONS && !is_classic;
        if let Stage::Optimize(_) = stage {
            self.report(attempt);
            self.look_for_optimum(attempt, is_stuck, clock)?;
            self.infeasibility_ray = attempt
                .infeasibility_hint()
                .and_then(|guess| rays::infeasibility(self.program, &guess));
            self.descent_ray = attempt
                .unboundedness_hint()
                .and_then(|guess| rays::unboundedness(self.program, &guess));
            return Ok(is_stuck || self.descent_ray.is_some());
        }
        let error = attempt.path.sizes().error();
        if error < 1e-4
            && let Ok((mut x, duals)) = attempt.restore(&attempt.path.newton.point)
        {
            if let Stage::Recession = stage {
                self.descent_ray = rays::unboundedness(self.program, &x);
            } else {
                self.infeasibility_ray = rays::infeasibility(self.program, &duals);
                x.truncate(self.program.variables());
                self.consider(x, vec![0.0; duals.len()]);
            }
        }
        Ok(is_stuck
            || error < 1e-14
            || self.is_settled(stage) && (error < 1e-10 || self.descent_ray.is_some()))
    }

    /// Whether an auxiliary stage has nothing to add.
    fn is_settled(&self, stage: Stage<'_>) -> bool {
        match stage {
            Stage::Optimize(_) => false,
            Stage::Feasibility => self.feasible_point.is_some(),
            Stage::Recession => {
                self.descent_ray.is_some()
                    || self.best_error() < 1e-3
                    || self.feasible_point.is_none()
            }
        }
    }

    fn look_for_optimum(&mut self, attempt: &mut Attempt, is_stuck: bool, clock: &Clock) -> Step {
        let (before, sizes) = (self.best_error(), *attempt.path.sizes());
        let is_near = sizes.gap <= self.tolerance * sizes.objective.abs().max(1.0);
        if is_near {
            self.consider_point(attempt, &attempt.path.newton.point);
        }
        if is_stuck && self.best_error() > AIM * self.tolerance {
            self.consider_point(attempt, &attempt.path.best);
            if attempt.path.best_error < 1e-2 && self.best_error() > AIM * self.tolerance {
                let polished = polish::polish(&mut attempt.path.newton, &attempt.path.best, clock)?;
                self.consider_point(attempt, &polished);
            }
        }
        // After a short step the duals may still be growing, and with them the objective's error.
        let error = self.best_error();
        let share = match (is_stuck, attempt.path.last_length > 0.6) {
            (true, _) => 0.3,
            (false, true) if error > 0.9 * before => 0.3,
            (false, true) => AIM,
            (false, false) => AIM * AIM,
        };
        if error <= share * self.tolerance { Err(self.optimum()) } else { Ok(()) }
    }

    fn optimum(&self) -> Stop {
        let is_global = |best: &Candidate| {
            let objective = best.certificate.objective;
            best.bound.is_some_and(|bound| {
                (objective - bound).abs() <= self.tolerance * objective.abs().max(1.0)
            })
        };
        if self.best.as_ref().is_some_and(is_global) {
            return Status::Optimal.into();
        }
        Stop::stalled(
            "the point is stationary, but Q has a small eigenvalue of the wrong sign, which can \
             hide a better one within the variables' ranges",
        )
    }

    fn best_error(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.error)
    }

    fn consider_point(&mut self, attempt: &Attempt, point: &Point) {
        if let Ok((x, duals)) = attempt.restore(point) {
            self.consider(x, duals);
        }
    }

    /// Measures a point on the caller's own data, and keeps it if it is the best or is feasible.
    fn consider(&mut self, x: Vec<f64>, duals: Vec<f64>) {
        let Ok(certificate) = Certificate::new(self.program, &x, &duals) else { return };
        if self.feasible_point.is_none()
            && certificate.is_feasible(self.tolerance.min(DEFAULT_TOLERANCE) * AIM)
        {
            self.feasible_point = Some(x.clone());
        }
        // Residuals are priced at this point, but the optimum may lie much farther out.
        let distrust = (self.tolerance / 1e-9).clamp(1.0, DISTRUST);
        let error = certificate.error().max(distrust * certificate.residual_worth);
        if self.best.is_none() || error < self.best_error() {
            // An indefinite `Q` takes a factorization to judge, which only an optimum is worth.
            let bound = (error <= self.tolerance || matches!(self.shape, Shape::Convex))
                .then(|| {
                    self.shape.bound(
                        self.program,
                        &certificate,
                        &duals,
                        self.tolerance,
                        &self.clock,
                    )
                })
                .flatten();
            self.best = Some(Candidate { x, duals, certificate, error, bound });
        }
    }

    fn report(&mut self, attempt: &Attempt) {
        let (sizes, sign) = (attempt.path.sizes(), self.program.sense.sign());
        self.progress.objective = sign * sizes.objective;
        self.progress.estimate = Some(sign * sizes.dual_objective);
        self.progress.primal_residual = Some(sizes.relative_primal());
        self.progress.dual_residual = Some(sizes.relative_dual());
        self.progress.error = Some(sizes.error());
    }

    /// Ends the present attempt, and keeps its system if there is a place for it.
    fn retire(&mut self, attempt: Attempt) {
        if let (Some(Stage::Optimize(_)), false) =
            (self.stages.pop(), self.best_error() <= self.tolerance)
        {
            self.consider_point(&attempt, &attempt.path.best);
        }
        if let Some(cache) = self.cache.take() {
            *cache = Some(attempt.path.newton.system);
        }
    }

    fn is_unbounded(&self) -> bool {
        self.descent_ray.is_some() && self.feasible_point.is_some()
    }
}

impl Method for Solver<'_> {
    type Details = ();

    fn name(&self) -> &'static str {
        self.name
    }

    fn step(&mut self, clock: &Clock) -> Step {
        if self.attempt.is_none() && self.program.crossed().is_some() {
            return Err(Stop::new(Status::Infeasible, "a lower bound lies above its upper bound"));
        }
        while self.attempt.is_none()
            && self.stages.last().is_some_and(|&stage| self.is_settled(stage))
        {
            self.stages.pop();
        }
        let Some(&stage) = self.stages.last() else {
            let stalled =
                Stop::stalled(format!("the least error reached is {:.1e}", self.best_error()));
            return Err(if self.best_error() <= self.tolerance { self.optimum() } else { stalled });
        };
        let mut attempt = match self.attempt.take() {
            Some(attempt) => attempt,
            None => self.begin(stage, clock)?,
        };
        let is_over = self.advance(stage, &mut attempt, clock);
        if is_over == Ok(true) {
            self.retire(attempt)
        } else {
            self.attempt = Some(attempt)
        }
        is_over?;
        if self.infeasibility_ray.is_some() {
            Err(Status::Infeasible.into())
        } else if self.is_unbounded() {
            Err(Status::Unbounded.into())
        } else {
            Ok(())
        }
    }

    fn progress(&self) -> Progress {
        let mut progress = self.progress;
        if let Some(best) = self.best.as_ref().filter(|best| best.error <= self.tolerance) {
            progress.objective = best.certificate.objective;
            progress.bound = best.bound;
        }
        progress
    }

    fn into_solution(mut self) -> Solution {
        if let Some(attempt) = self.attempt.take() {
            self.retire(attempt);
        }
        let mut solution = Solution::new(Vec::new(), f64::NAN);
        if let Some(ray) = self.infeasibility_ray {
            solution.ray = ray;
        } else if let (Some(x), Some(ray)) = (self.feasible_point.take(), self.descent_ray.take()) {
            (solution.objective, solution.x, solution.ray) = (self.program.objective(&x), x, ray);
        } else if let Some(best) = self.best.take() {
            // Short of the optimum, a small dual residual can still be worth much at the optimum.
            let is_proven = best.error <= self.tolerance || best.certificate.dual_residual <= 1e-12;
            solution = best.certificate.into_solution(best.x, best.duals, self.tolerance);
            solution.bound = solution.bound.and(best.bound).filter(|_| is_proven);
        }
        solution.crossed = self.program.crossed();
        solution
    }

    fn default_max_iterations(&self) -> usize {
        10_000
    }
}
