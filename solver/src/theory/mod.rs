//! The theory modules. None imports another: they meet on the trail.

mod assignments;
mod boolean;
mod congruence;
mod rounding;
mod simplex;

pub(crate) use assignments::Assignments;
pub(crate) use boolean::Boolean;
pub(crate) use congruence::Congruence;
pub(crate) use rounding::Rounding;
pub(crate) use simplex::Simplex;
