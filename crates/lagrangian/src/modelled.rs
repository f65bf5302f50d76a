//! Blocks written with `good_lp`.

use crate::{Block, BlockError, Relaxation};
use good_lp::{
    Constraint, Expression, IntoAffineExpression, ProblemVariables, ResolutionError, Solution,
    SolutionStatus, Solver, SolverModel, Variable, WithMipGap, WithTimeLimit, constraint,
};
use minorant_core::{Clock, Error, OracleError, Result, SparseMatrix, require, vector};
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

/// A direction in the unit box is a ray if it lowers the cost by this share of the largest one.
const DESCENT: f64 = 1e-9;
/// Solvers' tolerances are absolute, so the largest cost is brought within these sizes.
const COST_SIZES: (f64, f64) = (1e3, 1e15);
/// A solver's point may miss a row by this share of its terms.
const FEASIBILITY: f64 = 1e-6;

/// A block whose variables and constraints are a `good_lp` model, integer variables included.
///
/// Its entries of `x` follow the order in which the variables were added. The solver `microlp`
/// comes with this crate's feature `good_lp`. For HiGHS, turn on `good_lp`'s own feature `highs`
/// and pass `good_lp::highs`. The solver is asked for a gap of zero, within the run's time limit.
/// An unbounded block gives its ray. Bound your integers where you can: without a time limit,
/// `microlp` may branch for ever along a direction that costs nothing.
///
/// The solver's point is checked against the constraints, with its integers rounded. That none is
/// better is taken on trust, so the bound is as true as the solver is.
///
/// ```
/// use good_lp::{constraint, microlp, variables};
/// use minorant_core::Sense;
/// use minorant_lagrangian::{GoodLpBlock, Lagrangian, Relaxation, Row};
///
/// // Two plants share 7 tonnes of steel, and each has hours of its own.
/// let mut problem = Relaxation::new(Sense::Maximize, [Row::at_most(7.0)])?;
/// for hours in [5.0, 7.0] {
///     variables!(plant: 0 <= vans (integer) <= 9; 0 <= buses (integer) <= 9;);
///     let block = GoodLpBlock::new(plant, [constraint!(2 * vans + 3 * buses <= hours)], microlp)?;
///     problem.add_good_lp_block(3 * vans + 5 * buses, [(0, vans + 2 * buses)], block)?;
/// }
/// let solution = Lagrangian::default().solve(&mut problem)?;
/// assert!((solution.bound.unwrap() - 19.0).abs() < 1e-4);
/// # Ok::<(), minorant_core::Error>(())
/// ```
#[derive(Clone)]
pub struct GoodLpBlock<S> {
    variables: ProblemVariables,
    constraints: Vec<Constraint>,
    places: HashMap<Variable, usize>,
    solver: S,
}

impl<S> GoodLpBlock<S> {
    /// The block that `constraints` leave of the variables' bounds.
    ///
    /// # Errors
    /// If bounds cross, a number is not finite, or a constraint has a variable that is not here.
    pub fn new(
        variables: ProblemVariables,
        constraints: impl IntoIterator<Item = Constraint>,
        solver: S,
    ) -> Result<Self> {
        let (mut places, mut lower, mut upper) = (HashMap::new(), Vec::new(), Vec::new());
        for (variable, definition) in variables.iter_variables_with_def() {
            places.insert(variable, places.len());
            lower.push(definition.get_min());
            upper.push(definition.get_max());
        }
        require::bounds(&lower, &upper)?;
        let mut block =
            Self { variables, constraints: Vec::from_iter(constraints), places, solver };
        for (i, row) in block.constraints.iter().map(Constraint::expression).enumerate() {
            require::finite(&format!("the constant of constraints[{i}]"), row.constant())?;
            block.terms(&format!("constraints[{i}]"), row)?;
        }
        block.constraints.iter_mut().for_each(enlarge);
        Ok(block)
    }

    /// The `(place, coefficient)` terms of an expression, less its constant.
    fn terms(&self, name: &str, expression: &Expression) -> Result<Vec<(usize, f64)>> {
        let term = |(variable, coefficient): (Variable, f64)| {
            require::finite(&format!("a coefficient of {name}"), coefficient)?;
            let unknown =
                || Error::invalid(format_args!("a variable of {name}"), "unknown", "the block's");
            Ok((*self.places.get(&variable).ok_or_else(unknown)?, coefficient))
        };
        expression.linear_coefficients().map(term).collect()
    }

    /// Whether `x` meets the constraints. Rounding an integer under a large coefficient may not.
    fn admits(&self, x: &[f64]) -> bool {
        self.constraints.iter().all(|row| {
            let constant = row.expression().constant();
            let terms = row.expression().linear_coefficients();
            let terms =
                terms.map(|(variable, coefficient)| coefficient * x[self.places[&variable]]);
            let (sum, size) =
                terms.fold((constant, 1.0), |(sum, size), term| (sum + term, size + term.abs()));
            (if row.is_equality() { sum.abs() } else { sum }) <= FEASIBILITY * size
        })
    }

    /// The magnitude of the largest integer variable of `x`.
    fn largest_integer(&self, x: &[f64]) -> f64 {
        let entries = self.variables.iter_variables_with_def().zip(x);
        entries
            .filter(|((_, definition), _)| definition.is_integer())
            .fold(0.0, |most, (_, x)| x.abs().max(most))
    }

    /// The block with its integers made continuous.
    fn continuous(&self) -> (ProblemVariables, Vec<Constraint>) {
        let mut variables = ProblemVariables::new();
        for (_, definition) in self.variables.iter_variables_with_def() {
            variables.add(good_lp::variable().clamp(definition.get_min(), definition.get_max()));
        }
        (variables, self.constraints.clone())
    }

    /// The directions in which the block has no end, cut off at the unit box.
    fn recession_cone(&self) -> (ProblemVariables, Vec<Constraint>) {
        let mut directions = ProblemVariables::new();
        for (_, definition) in self.variables.iter_variables_with_def() {
            let reach = |bound: f64| if bound.is_finite() { 0.0 } else { bound.signum() };
            directions.add(
                good_lp::variable().clamp(reach(definition.get_min()), reach(definition.get_max())),
            );
        }
        let homogeneous = |row: &Constraint| {
            let slope = row.expression().clone() - row.expression().constant();
            if row.is_equality() { constraint::eq(slope, 0) } else { constraint::leq(slope, 0) }
        };
        (directions, self.constraints.iter().map(homogeneous).collect())
    }
}

/// Scales a row of small coefficients up, exactly, so that an absolute tolerance cannot swallow it.
fn enlarge(row: &mut Constraint) {
    let largest =
        row.expression().linear_coefficients().fold(0.0, |most, term| term.1.abs().max(most));
    if largest.is_normal() && largest < 1.0 {
        let scaled = row.expression().clone() * (-largest.log2().floor()).exp2();
        *row =
            if row.is_equality() { constraint::eq(scaled, 0) } else { constraint::leq(scaled, 0) };
    }
}

impl<S: Solver> GoodLpBlock<S>
where
    S::Model: SolverModel<Error = ResolutionError> + WithTimeLimit + WithMipGap,
{
    fn solve(
        &mut self,
        (variables, constraints): (ProblemVariables, Vec<Constraint>),
        costs: &[f64],
        clock: &Clock,
    ) -> Result<Vec<f64>, BlockError> {
        let largest = vector::norm_inf(costs).max(f64::MIN_POSITIVE);
        let size = largest.clamp(COST_SIZES.0, COST_SIZES.1);
        let priced = variables.iter_variables_with_def().zip(costs);
        let objective: Expression =
            priced.map(|((variable, _), cost)| cost / largest * size * variable).sum();
        let model = self.solver.create_model(variables.clone().minimise(objective));
        let mut model = model.with_all(constraints).with_mip_gap(0.0).map_err(OracleError::new)?;
        if let Some(left) = clock.remaining() {
            model = model.with_time_limit(left.as_secs_f64().min(1e9));
        }
        let solution = model.solve().map_err(|error| match error {
            ResolutionError::Infeasible => {
                BlockError::Infeasible("its model has no solution".into())
            }
            ResolutionError::Unbounded => BlockError::Unbounded(None),
            other => OracleError::new(other).into(),
        })?;
        // The gap asked for is zero. HiGHS reports a limit where rounding has left a trace of it.
        if !matches!(solution.status(), SolutionStatus::Optimal | SolutionStatus::GapLimit) {
            return Err(OracleError::new("its solver did not prove an optimum").into());
        }
        let values = variables.iter_variables_with_def().map(|(variable, definition)| {
            let value = solution.value(variable).clamp(definition.get_min(), definition.get_max());
            if definition.is_integer() { value.round() } else { value }
        });
        Ok(values.collect())
    }

    /// Solves the block. Where it has no optimum, finds out whether it is empty or unbounded.
    fn optimum(&mut self, costs: &[f64], clock: &Clock) -> Result<Vec<f64>, BlockError> {
        match self.solve((self.variables.clone(), self.constraints.clone()), costs, clock) {
            // HiGHS's "unbounded or infeasible" arrives as infeasible. Without costs it means it.
            Err(BlockError::Infeasible(_) | BlockError::Unbounded(_)) => {
                let model = (self.variables.clone(), self.constraints.clone());
                self.solve(model, &vec![0.0; costs.len()], clock)?;
                self.require_bounded(costs, clock)?;
                Err(OracleError::new("its solver finds no optimum, and no ray either").into())
            }
            outcome => outcome,
        }
    }

    fn require_bounded(&mut self, costs: &[f64], clock: &Clock) -> Result<(), BlockError> {
        let ray = self.solve(self.recession_cone(), costs, clock)?;
        if vector::dot(costs, &ray) < -DESCENT * vector::norm_inf(costs) {
            return Err(BlockError::Unbounded(Some(ray)));
        }
        Ok(())
    }

    /// Fails if the solver may have kept the integers within 32 bits, with a better point beyond:
    /// what it has `found` lies at that end, or the LP has its optimum out there.
    fn require_within_reach(
        &mut self,
        found: Option<&[f64]>,
        costs: &[f64],
        clock: &Clock,
    ) -> Result<(), BlockError> {
        let end = f64::from(i32::MAX);
        let largest = found.map_or(0.0, |x| self.largest_integer(x));
        if largest > end + 1.0 {
            return Ok(());
        }
        let value = found.map_or(f64::INFINITY, |x| vector::dot(costs, x));
        let is_cut_off = largest >= end
            || match self.solve(self.continuous(), costs, clock) {
                Ok(x) => self.largest_integer(&x) >= end && vector::dot(costs, &x) < value,
                Err(failure @ BlockError::Failed(_)) => return Err(failure),
                Err(_) => false,
            };
        if is_cut_off { Err(OracleError::new("an integer reaches 2^31").into()) } else { Ok(()) }
    }
}

impl<S: Solver + Send> Block for GoodLpBlock<S>
where
    S::Model: SolverModel<Error = ResolutionError> + WithTimeLimit + WithMipGap,
{
    fn minimize(&mut self, costs: &[f64], x: &mut [f64], clock: &Clock) -> Result<(), BlockError> {
        require::length("costs", costs.len(), self.variables.len())?;
        require::length("x", x.len(), costs.len())?;
        require::all_finite("costs", costs)?;
        // Some solvers put a bound of their own on an integer, and would call its end an optimum.
        let has_open_integer = self.variables.iter_variables_with_def().any(|(_, definition)| {
            definition.is_integer() && (definition.get_max() - definition.get_min()).is_infinite()
        });
        if has_open_integer {
            self.require_bounded(costs, clock)?;
        }
        let outcome = self.optimum(costs, clock);
        if has_open_integer && matches!(outcome, Ok(_) | Err(BlockError::Infeasible(_))) {
            self.require_within_reach(outcome.as_deref().ok(), costs, clock)?;
        }
        x.copy_from_slice(&outcome?);
        if !self.admits(x) {
            let cause = "its solver's point misses a constraint; tighten any big-M coefficients";
            return Err(OracleError::new(cause).into());
        }
        Ok(())
    }
}

impl<S> fmt::Debug for GoodLpBlock<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variables, constraints) = (self.variables.len(), self.constraints.len());
        write!(f, "GoodLpBlock({variables} variables, {constraints} constraints)")
    }
}

impl<'a> Relaxation<'a> {
    /// Adds a `good_lp` block with its part of the objective and its `(row, expression)` parts of
    /// the coupling rows. The expressions are in the block's own variables.
    ///
    /// # Errors
    /// If a row does not exist, or an expression has a constant, an unknown variable or a
    /// coefficient that is not finite.
    pub fn add_good_lp_block<S, E: IntoAffineExpression>(
        &mut self,
        objective: impl IntoAffineExpression,
        coupling: impl IntoIterator<Item = (usize, E)>,
        block: GoodLpBlock<S>,
    ) -> Result<Range<usize>>
    where
        GoodLpBlock<S>: Block + 'a,
    {
        let linear_terms = |name: &str, expression: Expression| {
            let constant = IntoAffineExpression::constant(&expression);
            require::that(constant == 0.0, &format!("the constant of {name}"), constant, "zero")?;
            block.terms(name, &expression)
        };
        let mut cost = vec![0.0; block.variables.len()];
        for (j, coefficient) in linear_terms("the objective", objective.into_expression())? {
            cost[j] = coefficient;
        }
        let mut entries = Vec::new();
        for (row, expression) in coupling {
            let terms = linear_terms(&format!("row {row}"), expression.into_expression())?;
            entries.extend(terms.into_iter().map(|(j, coefficient)| (row, j, coefficient)));
        }
        let matrix = SparseMatrix::from_triplets(self.constraints(), cost.len(), &entries)?;
        self.add_block(&cost, matrix, block)
    }
}
