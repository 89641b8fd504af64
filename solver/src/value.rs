//! The values that terms take on the trail and in models.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::number::Rational;

/// A value. Its sort is that of the term that has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer or a real.
    Number(Rational),
    /// The label of an element of an uninterpreted sort, or the position of a constructor.
    Element(u32),
    /// An array.
    Array(Arc<Array>),
}

/// An array that holds one value at all but finitely many indices.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Array {
    /// The value at every index that is no exception.
    pub default: Value,
    /// Indices and their values.
    pub exceptions: BTreeMap<Value, Value>,
}
