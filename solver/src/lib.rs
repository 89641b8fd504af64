//! The solver.

#![allow(dead_code)]

pub(crate) mod engine;
pub mod kernel;
pub mod number;
pub mod proof;
pub mod term;
mod theory;
pub mod value;
