//! Cube and conquer (Heule, Kullmann, Wieringa and Biere), with one certificate at the end.
//!
//! A *cube* is the problem under some further assumptions, its *literals*. The cubes are the
//! leaves of a binary tree, each node of which decides one formula. They are solved apart, and
//! their refutations resolve along the tree to a refutation of the problem.

mod manifest;
mod merge;
mod script;
mod splice;
mod split;

pub(crate) use self::manifest::{MANIFEST, Manifest};
pub(crate) use self::merge::{MergeError, merge};
pub(crate) use self::script::Script;
pub(crate) use self::split::split;
