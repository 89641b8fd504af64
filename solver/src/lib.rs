//! The solver.

#![allow(dead_code)]

mod atomic_file;
#[doc(hidden)]
pub mod cli;
pub(crate) mod engine;
pub mod kernel;
mod model;
pub mod number;
pub mod proof;
mod session;
mod smtlib;
pub mod term;
mod theory;
pub mod value;

pub use theory::{BlackBox, Finding, Procedure};
