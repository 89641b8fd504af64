//! The theory modules. None imports another: they meet on the trail.

mod arrays;
mod assignments;
mod blackbox;
mod boolean;
mod congruence;
mod finite;
mod intervals;
mod labels;
mod rounding;
mod simplex;

pub(crate) use arrays::Arrays;
pub(crate) use assignments::Assignments;
pub use blackbox::{BlackBox, Finding, Procedure};
pub(crate) use boolean::Boolean;
pub(crate) use congruence::Congruence;
pub(crate) use finite::Finite;
pub(crate) use intervals::Intervals;
pub(crate) use labels::Labels;
pub(crate) use rounding::Rounding;
pub(crate) use simplex::Simplex;
