//! Checks of a claimed LP or QP answer, from the model's own data alone.

use crate::{QuadraticProgram, Result, Solution, SparseMatrix, require, vector};

/// What a point and row duals prove about a convex [`QuadraticProgram`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The objective at the point.
    pub objective: f64,
    /// The dual objective. It bounds the optimum, up to `dual_residual`.
    pub dual_objective: f64,
    /// The largest violation of a row or bound, each relative to its own largest term or 1.
    pub primal_residual: f64,
    /// The size of the duals and reduced costs that press on an infinite bound: their 2-norm over
    /// `1 + max(|c|, |Qx|)`, or if that is more, one reduced cost relative to its own terms or 1.
    /// Where the data of the objective are all below 1, their size stands in for the 1. So neither
    /// a huge cost elsewhere nor an objective that is scaled down hides a descent.
    pub dual_residual: f64,
    /// What the residuals could move the objective by, relative to `max(1, |objective|)`: each
    /// violation times its dual, plus each dual that lacks a bound times its variable. Residuals
    /// at the level of rounding count as 0.
    pub residual_worth: f64,
    /// The larger of `residual_worth` and the gap, which is relative to `max(1, |objective|)` too.
    pub objective_error: f64,
    /// The relative KKT error as PDLP defines it: the largest of the primal residual's 2-norm over
    /// `1 + |b|`, the dual residual's over `1 + max(|c|, |Qx|)`, and the gap over
    /// `1 + |objective| + |dual_objective|`.
    pub kkt_error: f64,
    /// `c + Qx - A'duals`.
    pub reduced_costs: Vec<f64>,
    /// The primal part of `kkt_error`.
    violation_norm: f64,
    sign: f64,
}

/// The least value of `w'v` over the bounds of `v`, gathered entry by entry.
#[derive(Default)]
struct Support {
    value: f64,
    magnitude: f64,
    unbacked_square: f64,
}

impl Support {
    /// Adds an entry, and returns its weight if no finite bound backs it.
    fn add(&mut self, weight: f64, lower: f64, upper: f64) -> f64 {
        let side = if weight > 0.0 { lower } else { upper };
        if side.is_finite() {
            self.value += weight * side;
            self.magnitude += (weight * side).abs();
            return 0.0;
        }
        self.unbacked_square += weight * weight;
        weight
    }
}

/// The larger of two errors, where NaN is the worst.
pub(crate) fn worst(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::INFINITY } else { a.max(b) }
}

fn finite_size(bound: f64) -> f64 {
    if bound.is_finite() { bound.abs() } else { 0.0 }
}

impl Certificate {
    /// Measures `x` and the shadow prices `duals` on `program`.
    ///
    /// # Errors
    /// If the program is not valid, or a vector has the wrong length or is not finite.
    pub fn new(program: &QuadraticProgram, x: &[f64], duals: &[f64]) -> Result<Self> {
        program.validate()?;
        let (m, n, sign) = (program.constraints(), program.variables(), program.sense.sign());
        require::length("x", x.len(), n)?;
        require::length("duals", duals.len(), m)?;
        require::all_finite("x", x)?;
        require::all_finite("duals", duals)?;

        let mut curvature = vec![0.0; n];
        program.hessian.multiply_transpose(x, &mut curvature);
        let (mut activity, mut largest_term) = (vec![0.0; m], vec![1.0_f64; m]);
        for (j, x) in x.iter().enumerate() {
            for (i, a) in program.matrix.column(j) {
                activity[i] += a * x;
                largest_term[i] = largest_term[i].max((a * x).abs());
            }
        }

        let mut support = Support::default();
        let (mut primal_residual, mut outside_square, mut worth) = (0.0, 0.0, 0.0);
        // A value and its price each come with the size of the terms that were summed for them.
        let mut measure =
            |(value, size): (f64, f64), (price, terms): (f64, f64), lower: f64, upper: f64| {
                let outside = (lower - value).max(value - upper).max(0.0);
                let unbacked = support.add(sign * price, lower, upper).abs();
                primal_residual = worst(primal_residual, outside / size);
                outside_square += outside * outside;
                worth += price.abs() * (outside - 1e-14 * size).max(0.0)
                    + value.abs() * (unbacked - 1e-15 * terms).max(0.0);
                unbacked
            };
        let mut sides_square = 0.0;
        for i in 0..m {
            let (lower, upper) = (program.row_lower[i], program.row_upper[i]);
            measure((activity[i], largest_term[i]), (duals[i], 0.0), lower, upper);
            sides_square += finite_size(lower).max(finite_size(upper)).powi(2);
        }
        let cost_norm = vector::norm(&program.cost);
        let data = cost_norm.max(vector::norm_inf(program.hessian.values()));
        let unit = if data > 0.0 { data.min(1.0) } else { 1.0 };
        let (mut reduced_costs, mut column_residual) = (Vec::with_capacity(n), 0.0);
        for j in 0..n {
            let (price, terms) = column_sum(&program.matrix, j, duals);
            let terms = terms + column_sum(&program.hessian, j, x).1;
            reduced_costs.push(program.cost[j] + curvature[j] - price);
            let unbacked = measure(
                (x[j], x[j].abs().max(1.0)),
                (reduced_costs[j], terms),
                program.lower[j],
                program.upper[j],
            );
            let size = terms.max(program.cost[j].abs()).max(unit);
            column_residual = worst(column_residual, unbacked / size);
        }

        let half_square = vector::dot(x, &curvature) / 2.0;
        let objective = vector::dot(&program.cost, x) + half_square + program.offset;
        let dual_objective = sign * support.value - half_square + program.offset;
        let gap = (objective - dual_objective).abs();
        let unbacked = support.unbacked_square.sqrt();
        let slope = cost_norm.max(vector::norm(&curvature));
        let dual_residual = worst(unbacked / (unit + slope), column_residual);
        let violation_norm = worst(outside_square.sqrt() / (1.0 + sides_square.sqrt()), 0.0);
        let kkt_error = worst(
            worst(violation_norm, unbacked / (1.0 + slope)),
            gap / (1.0 + objective.abs() + dual_objective.abs()),
        );
        let residual_worth = worst(worth / objective.abs().max(1.0), 0.0);
        let objective_error = worst(gap / objective.abs().max(1.0), residual_worth);
        Ok(Self {
            objective,
            dual_objective,
            primal_residual,
            dual_residual,
            residual_worth,
            objective_error,
            kkt_error,
            reduced_costs,
            violation_norm,
            sign,
        })
    }

    /// The largest of `primal_residual`, `dual_residual`, `objective_error` and `kkt_error`.
    pub fn error(&self) -> f64 {
        self.residual_error().max(self.objective_error)
    }

    /// The same without `objective_error`. First-order methods stop on this.
    pub fn residual_error(&self) -> f64 {
        self.primal_residual.max(self.dual_residual).max(self.kkt_error)
    }

    /// Whether the violation is within `tolerance`, both row by row and beside the rows' bounds.
    /// The second test keeps a huge point from hiding a violation among its own terms.
    pub fn is_feasible(&self, tolerance: f64) -> bool {
        self.primal_residual.max(self.violation_norm) <= tolerance
    }

    /// Whether [`error`](Self::error) is within `tolerance`.
    pub fn holds(&self, tolerance: f64) -> bool {
        self.error() <= tolerance
    }

    /// The dual objective, or the objective if the residuals have carried the dual one past it.
    pub fn bound(&self) -> f64 {
        self.sign * (self.sign * self.dual_objective).min(self.sign * self.objective)
    }

    /// The solution made of the measured point and duals. It has a bound if the dual residual is
    /// within `tolerance`.
    pub fn into_solution(self, x: Vec<f64>, duals: Vec<f64>, tolerance: f64) -> Solution {
        let mut solution = Solution::new(x, self.objective);
        solution.bound = (self.dual_residual <= tolerance).then_some(self.bound());
        solution.primal_residual = Some(self.primal_residual);
        solution.dual_residual = Some(self.dual_residual);
        solution.duals = duals;
        solution.reduced_costs = self.reduced_costs;
        solution
    }
}

/// What a ray proves about a [`QuadraticProgram`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayCertificate {
    /// By how much the ray's inequality holds, after allowing for rounding.
    pub margin: f64,
    /// The 2-norm of what the ray leaves unexplained.
    pub residual: f64,
    /// The largest unexplained entry, as a share of the terms that were summed for it. The ray is
    /// exact for a program whose coefficients differ by no more than this share.
    pub relative_residual: f64,
}

/// The share of a sum's terms that is set aside for rounding.
const ROUNDING: f64 = 1e-11;

/// The product of column `j` with `weights`, and the sum of its terms' magnitudes.
fn column_sum(matrix: &SparseMatrix, j: usize, weights: &[f64]) -> (f64, f64) {
    let terms = matrix.column(j).map(|(i, a)| a * weights[i]);
    terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
}

impl RayCertificate {
    /// The largest residual of a proof, as a share of its margin.
    pub const TOLERANCE: f64 = 1e-6;

    /// Measures row weights `y`. The margin is the least `y'(Ax)` over the row bounds, less the
    /// greatest `(A'y)'x` over the column bounds. The residual is the weight on infinite bounds,
    /// so no feasible point has `|(x, Ax)|` below `margin / residual`.
    ///
    /// # Errors
    /// If the program is not valid, or `y` has the wrong length or is not finite.
    pub fn infeasible(program: &QuadraticProgram, y: &[f64]) -> Result<Self> {
        program.validate()?;
        require::length("ray", y.len(), program.constraints())?;
        require::all_finite("ray", y)?;
        let (mut support, mut relative_residual) = (Support::default(), 0.0_f64);
        let mut add = |(weight, terms): (f64, f64), lower: f64, upper: f64| {
            let unbacked = support.add(weight, lower, upper);
            relative_residual = relative_residual.max(unbacked.abs() / terms);
            // Cancellation in the weight is magnified by the bound that backs it.
            support.magnitude +=
                1e-4 * terms * finite_size(if weight > 0.0 { lower } else { upper });
        };
        for (i, &weight) in y.iter().enumerate() {
            add((weight, weight.abs()), program.row_lower[i], program.row_upper[i]);
        }
        for j in 0..program.variables() {
            let (weight, terms) = column_sum(&program.matrix, j, y);
            add((-weight, terms), program.lower[j], program.upper[j]);
        }
        let margin = support.value - ROUNDING * support.magnitude;
        Ok(Self { margin, residual: support.unbacked_square.sqrt(), relative_residual })
    }

    /// Measures a direction `d`. The margin is the objective's gain along it, and the residual is
    /// `Qd` with the moves of rows and variables toward finite bounds. With a feasible point, such
    /// a direction proves the program unbounded.
    ///
    /// # Errors
    /// If the program is not valid, or `d` has the wrong length or is not finite.
    pub fn unbounded(program: &QuadraticProgram, d: &[f64]) -> Result<Self> {
        program.validate()?;
        require::length("ray", d.len(), program.variables())?;
        require::all_finite("ray", d)?;
        let (mut square, mut relative_residual) = (0.0, 0.0_f64);
        let mut add = |(change, terms): (f64, f64), lower: f64, upper: f64| {
            if (if change > 0.0 { upper } else { lower }).is_finite() {
                square += change * change;
                relative_residual = relative_residual.max(change.abs() / terms);
            }
        };
        let rows = program.matrix.transpose();
        for i in 0..program.constraints() {
            add(column_sum(&rows, i, d), program.row_lower[i], program.row_upper[i]);
        }
        for (j, &change) in d.iter().enumerate() {
            add((change, change.abs()), program.lower[j], program.upper[j]);
            add(column_sum(&program.hessian, j, d), 0.0, 0.0);
        }
        let magnitude: f64 = program.cost.iter().zip(d).map(|(c, d)| (c * d).abs()).sum();
        let gain = -program.sense.sign() * vector::dot(&program.cost, d);
        Ok(Self { margin: gain - ROUNDING * magnitude, residual: square.sqrt(), relative_residual })
    }

    /// The residual as a share of the margin; infinite without a positive margin.
    pub fn error(&self) -> f64 {
        let sound = self.margin > 0.0 && self.margin.is_finite();
        if sound { worst(self.residual / self.margin, 0.0) } else { f64::INFINITY }
    }

    /// Whether [`error`](Self::error) is within [`TOLERANCE`](Self::TOLERANCE).
    pub fn holds(&self) -> bool {
        self.error() <= Self::TOLERANCE
    }
}
