#![doc = include_str!("../README.md")]

mod analysis;
mod dense;
mod indefinite;
mod layout;
mod ldlt;
mod pattern;
mod schedule;
mod substitute;
mod update;

pub use analysis::Analysis;
pub use indefinite::*;
pub use ldlt::{Inertia, Ldlt, Pivots};
pub use minorant_core::{Clock, Error, Result, Step, Stop};
