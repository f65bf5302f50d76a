//! The methods of `solve`, and the models that each one fits.

use super::over_polyhedron::{self, Task, Timed};
use super::violation::Violation;
use crate::model::Model;
use crate::session::Session;
use clap::ValueEnum;
use minorant_bundle::{CuttingPlane, Kelley, LevelBundle, ProximalBundle};
use minorant_core::{
    Certificate, Clock, Error, NonlinearProgram, ObjectiveOracle, QuadraticProgram, Result,
    Solution, Status,
};
use minorant_first_order::{
    AugmentedSubgradient, FrankWolfe, LinearizedGradient, Pdhg, ProjectedGradient, Subgradient,
};
use minorant_interior_point::{
    Barrier, BarrierFunction, ClassicPrimalDual, InteriorPoint, MixedBarrier,
    NonlinearInteriorPoint, global_bound,
};
use minorant_penalty::{AugmentedLagrangian, Elimination, ExteriorPenalty};
use minorant_subproblems::Polyhedron;

/// The accuracy of the methods for nonlinear programs, unless `--tol` sets one.
pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// The default: primal-dual, in the form that suits the model
    #[default]
    InteriorPoint,
    /// The textbook primal-dual method, from a feasible start
    #[value(alias = "primal-dual", alias = "classic")]
    ClassicPrimalDual,
    /// Restarted primal-dual hybrid gradient, for large LPs at low accuracy
    Pdhg,
    /// The textbook augmented primal-dual subgradient method, for LPs; it is slow
    AugmentedSubgradient,
    /// Primal-dual for general programs, nonconvex QPs among them
    NonlinearInteriorPoint,
    /// The same without second derivatives
    InteriorPointBfgs,
    /// The augmented Lagrangian, with the bounds kept in the inner problem
    AugmentedLagrangian,
    /// The textbook method of multipliers
    Multipliers,
    /// The exterior quadratic penalty
    #[value(alias = "exterior-penalty")]
    Penalty,
    /// The logarithmic barrier, for inequalities
    Barrier,
    /// The inverse barrier, for inequalities
    InverseBarrier,
    /// A barrier for the inequalities and a penalty for the equations
    #[value(alias = "mixed-barrier")]
    Mixed,
    /// Elimination of variables, for linear equations
    Elimination,
    /// Projected gradient on the linearized constraints
    LinearizedGradient,
    /// Frank-Wolfe, for linear constraints that bound the variables
    FrankWolfe,
    /// Projected gradient, for linear constraints
    ProjectedGradient,
    /// The proximal bundle, for a convex objective and linear constraints
    #[value(alias = "proximal-bundle")]
    Bundle,
    /// The level bundle, for a convex objective on a bounded polyhedron
    #[value(alias = "level-bundle")]
    Level,
    /// Kelley's method, likewise
    Kelley,
    /// Cutting planes for convex nonlinear constraints too, inside a bounded polyhedron
    #[value(alias = "cutting-plane")]
    CuttingPlanes,
    /// Projected subgradient, for a convex objective and linear constraints
    Subgradient,
}

// Methods of one kind share the shape of their calls but no trait, so these are macros.

/// Runs a method on an LP or a QP.
macro_rules! quadratic {
    ($model:expr, $session:expr, $settings:expr) => {
        Ok($settings.control($session.control()).solve(matrices($model)?)?.with_details(()))
    };
}

/// Runs a method on a nonlinear program.
macro_rules! nonlinear {
    ($model:expr, $session:expr, $settings:expr) => {
        general($model, $session, |program| {
            Ok($settings.control($session.control()).solve(program)?.with_details(()))
        })
    };
}

impl Method {
    /// Solves the model. `vouched` is the user's word that it is convex.
    pub fn run(self, model: &Model, vouched: bool, session: &Session) -> Result<Solution> {
        if vouched && model.quadratic().is_some() && !model.is_convex() {
            return Err(Error::Unsupported(
                "--convex was given, but the objective is a nonconvex quadratic".into(),
            ));
        }
        self.dispatch(model, vouched, session).map_err(|error| match error {
            Error::Unsupported(cause) => {
                let name = self.to_possible_value().unwrap_or_default();
                Error::Unsupported(format!("{} does not fit this model: {cause}", name.get_name()))
            }
            other => other,
        })
    }

    fn dispatch(self, model: &Model, vouched: bool, session: &Session) -> Result<Solution> {
        match self {
            Self::InteriorPoint => interior_point(model, session),
            Self::ClassicPrimalDual => quadratic!(model, session, ClassicPrimalDual::default()),
            Self::Pdhg => quadratic!(model, session, Pdhg::default()),
            Self::AugmentedSubgradient => {
                quadratic!(model, session, AugmentedSubgradient::default())
            }
            Self::NonlinearInteriorPoint => {
                nonlinear!(model, session, NonlinearInteriorPoint::default())
            }
            Self::InteriorPointBfgs => {
                nonlinear!(model, session, NonlinearInteriorPoint::default().quasi_newton(true))
            }
            Self::AugmentedLagrangian => nonlinear!(model, session, AugmentedLagrangian::default()),
            Self::Multipliers => nonlinear!(model, session, AugmentedLagrangian::classic()),
            Self::Penalty => nonlinear!(model, session, ExteriorPenalty::default()),
            Self::Barrier => nonlinear!(model, session, Barrier::default()),
            Self::InverseBarrier => {
                nonlinear!(model, session, Barrier::default().function(BarrierFunction::Inverse))
            }
            Self::Mixed => nonlinear!(model, session, MixedBarrier::default()),
            Self::Elimination => nonlinear!(model, session, Elimination::default()),
            Self::LinearizedGradient => nonlinear!(model, session, LinearizedGradient::default()),
            _ => {
                self.require_linear_rows(model)?;
                let is_convex = vouched || model.is_convex();
                over_polyhedron::solve(model, session, is_convex, |task| {
                    self.minimize(task, is_convex)
                })
            }
        }
    }

    fn require_linear_rows(self, model: &Model) -> Result<()> {
        match model.nonlinear_rows().first().filter(|_| self != Self::CuttingPlanes) {
            Some(&row) => Err(Error::Unsupported(format!(
                "it needs linear constraints, and `{}` is nonlinear. For convex ones, \
                 --method cutting-planes needs no smoothness either",
                model.rows().name(row)
            ))),
            None => Ok(()),
        }
    }

    /// Runs one of the methods that minimize an oracle over a set.
    fn minimize(self, task: Task, is_convex: bool) -> Result<Solution> {
        let Task { program, polyhedron, start, control } = task;
        let clock = Clock::start(&control);
        let (objective, set) =
            (ObjectiveOracle::new(program), Polyhedron::from_program(polyhedron)?);
        Ok(match self {
            Self::FrankWolfe => {
                let method = FrankWolfe::default().convex(is_convex).control(control);
                method.minimize(objective, set, start)?.with_details(())
            }
            Self::ProjectedGradient => {
                let method = ProjectedGradient::default().convex(is_convex).control(control);
                method.minimize(objective, Timed(set, clock), start)?.with_details(())
            }
            Self::Subgradient => Subgradient::default().control(control).minimize(
                objective,
                Timed(set, clock),
                start,
            )?,
            Self::Level => LevelBundle::default()
                .control(control)
                .minimize(objective, &set, start)?
                .with_details(()),
            Self::Kelley => Kelley::default()
                .control(control)
                .minimize(objective, &set, start)?
                .with_details(()),
            Self::CuttingPlanes => {
                let method = CuttingPlane::default().control(control);
                method.minimize(objective, Violation::new(program), &set, start)?.with_details(())
            }
            _ => {
                let method = ProximalBundle::default().control(control);
                method.minimize_over(objective, &set, start)?.with_details(())
            }
        })
    }
}

fn matrices(model: &Model) -> Result<&QuadraticProgram> {
    model.quadratic().ok_or_else(|| Error::Unsupported("it is neither an LP nor a QP".to_owned()))
}

/// The interior-point method that suits the model.
fn interior_point(model: &Model, session: &Session) -> Result<Solution> {
    let quadratic = |program| InteriorPoint::default().control(session.control()).solve(program);
    let nonlinear = || nonlinear!(model, session, NonlinearInteriorPoint::default());
    if let Model::Quadratic(file) = model {
        // In such a file a nonconvex Q is more often a mistake than a choice.
        return quadratic(&file.program).map_err(|error| match error {
            Error::Unsupported(cause) => Error::Unsupported(format!(
                "{cause}. For a local optimum, give --method nonlinear-interior-point"
            )),
            other => other,
        });
    }
    let Some(program) = model.convex_quadratic() else { return nonlinear() };
    let solution = quadratic(program)?;
    // Multiplying squares out into Q can lose digits that the model's own expressions keep.
    let second = (solution.status == Status::Stalled).then(nonlinear).and_then(Result::ok);
    Ok(second.filter(|second| second.status.is_conclusion()).unwrap_or(solution))
}

/// Runs a method for general programs. On an LP or a convex QP its local optimum is a global one,
/// if the stronger certificate holds.
fn general(
    model: &Model,
    session: &Session,
    solve: impl FnOnce(&dyn NonlinearProgram) -> Result<Solution>,
) -> Result<Solution> {
    let mut solution = model.as_nonlinear(solve)?;
    let tolerance = session.options().tol.unwrap_or(TOLERANCE);
    if solution.status == Status::LocallyOptimal
        && let Some(program) = model.convex_quadratic()
        && let Ok(proof) = Certificate::new(program, &solution.x, &solution.duals)
        && proof.holds(tolerance)
        && let Some(bound) = global_bound(program, &solution.x, &solution.duals, tolerance)
        && (proof.objective - bound).abs() <= tolerance * proof.objective.abs().max(1.0)
    {
        (solution.status, solution.bound) = (Status::Optimal, Some(bound));
    }
    Ok(solution)
}
