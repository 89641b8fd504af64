//! What the end-to-end tests share: random problems, and ways to run the two commands.

#![warn(missing_docs)]

mod generate;
mod mixture;
mod problem;
pub mod puzzles;
mod random;
mod run;
mod script;
mod shrink;
mod z3;

pub use cdsat_check::Answer;
pub use generate::{generate, generate_scaled};
pub use mixture::Mixture;
pub use problem::Problem;
pub use random::Random;
pub use run::{Output, Scratch, Setup, binary, cdsat, cdsat_check, run, solve_and_verify};
pub use script::{Assignments, Scripts, objective, scripts};
pub use shrink::shrink;
pub use z3::Z3;
