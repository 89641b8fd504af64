//! The solver.

pub mod number;
