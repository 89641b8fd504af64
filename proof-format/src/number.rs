//! Rational numbers as they are written down. Arithmetic on them is the reader's business.

use serde::{Deserialize, Serialize};

/// A rational number.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Number {
    /// A numerator and a positive denominator.
    Small(i64, i64),
    /// Decimal text: `-7` or `22/7`.
    Big(Box<str>),
}
