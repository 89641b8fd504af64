//! The theory modules. None imports another: they meet on the trail.

mod boolean;
mod congruence;

pub(crate) use boolean::Boolean;
pub(crate) use congruence::Congruence;
