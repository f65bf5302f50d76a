#![doc = include_str!("../README.md")]

mod combinatorial;
mod linear;
mod nonsmooth;
mod smooth;

pub use combinatorial::*;
pub use linear::*;
pub use minorant_core::{
    Atom, CutOracle, Cuts, Error, LinearOracle, Oracle, OracleError, Result, SparseMatrix,
};
pub use nonsmooth::*;
pub use smooth::*;
