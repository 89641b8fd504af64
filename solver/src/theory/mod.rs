//! The theory modules. None imports another: they meet on the trail.

mod boolean;

pub(crate) use boolean::Boolean;
