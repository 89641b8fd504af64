//! The solver.

#![allow(dead_code)]

pub mod number;
pub mod term;
