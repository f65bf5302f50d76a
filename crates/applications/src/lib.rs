#![doc = include_str!("../README.md")]

mod relaxations;
pub mod traffic;

pub use minorant_core::{Control, Error, Interrupt, Progress, Result, Run, Solution, Status};
pub use minorant_formats::ReadError;
pub use minorant_lagrangian::{Lagrangian, LagrangianDetails, Relaxation};
pub use relaxations::*;
