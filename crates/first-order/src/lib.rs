#![doc = include_str!("../README.md")]

mod median;
mod primal_dual;
mod smooth;
mod stationarity;
mod subgradient;

pub use median::*;
pub use minorant_core::{ClosureProgram, NonlinearProgram, QuadraticProgram, SparseMatrix};
pub use minorant_core::{Control, Error, Interrupt, Progress, Result, Run, Solution, Status};
pub use minorant_core::{LinearOracle, Oracle, OracleError, Projection, WholeSpace};
pub use minorant_projections as projections;
pub use primal_dual::*;
pub use smooth::*;
pub use subgradient::*;
