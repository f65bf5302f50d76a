//! Primal-dual methods for linear and convex quadratic programs.

mod attempt;
mod classic;
mod convexity;
mod form;
mod global;
mod newton;
mod path;
mod polish;
mod predictor_corrector;
mod prepared;
mod rays;
mod reduced;
mod settings;
mod solver;
mod start;
mod system;

pub use classic::ClassicPrimalDual;
pub use convexity::is_convex;
pub use global::global_bound;
pub use prepared::PreparedProgram;
pub use settings::InteriorPoint;
