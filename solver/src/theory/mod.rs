//! The theory modules. None imports another: they meet on the trail.

mod boolean;
mod congruence;
mod rounding;
mod simplex;

pub(crate) use boolean::Boolean;
pub(crate) use congruence::Congruence;
pub(crate) use rounding::Rounding;
pub(crate) use simplex::Simplex;
