//! Sorts and terms.

use serde::{Deserialize, Serialize};

use crate::Number;

/// A sort: 0, 1 and 2 are Bool, Int and Real, and each sort record defines the next number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SortId(pub u32);

impl SortId {
    /// The truth values.
    pub const BOOL: Self = Self(0);
    /// The integers.
    pub const INT: Self = Self(1);
    /// The real numbers.
    pub const REAL: Self = Self(2);
}

/// A sort other than Bool, Int and Real.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sort {
    /// Arrays, by index sort and element sort.
    Array(SortId, SortId),
    /// An uninterpreted sort or an enumeration of the problem.
    Declared {
        /// How many sorts the script declares before this one, popped ones included.
        declaration: u32,
        /// Its name.
        name: String,
        /// The sorts that a sort symbol with parameters is applied to.
        arguments: Vec<SortId>,
        /// The constructors of an enumeration; none for an uninterpreted sort.
        constructors: Vec<String>,
    },
}

/// A function or constant of the problem: each symbol record defines the next number, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SymbolId(pub u32);

/// A term or the negation of a formula: twice the term's index, plus one if negated.
///
/// Index 0 is `true`, and each term record defines the next index. A formula also stands for the
/// assignment that makes it true, so its negation is the flip of that assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term(pub u32);

impl Term {
    /// The formula `true`.
    pub const TRUE: Self = Self(0);
    /// The formula `false`.
    pub const FALSE: Self = Self(1);

    /// The term with this index, not negated.
    pub const fn at(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    /// The index, which a formula shares with its negation.
    pub const fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether this is a negation.
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The term without its negation.
    pub const fn atom(self) -> Self {
        Self(self.0 & !1)
    }

    /// The formula itself if `holds`, else its negation.
    pub const fn signed(self, holds: bool) -> Self {
        Self(self.0 ^ !holds as u32)
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.signed(false)
    }
}

/// The three divisions. By zero, each is an uninterpreted function of the dividend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Division {
    /// `(/ x 0)`
    Real,
    /// `(div x 0)`
    Div,
    /// `(mod x 0)`
    Mod,
}

/// The operator of a term. All the rest of SMT-LIB is shorthand for these.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    /// A declared function or constant.
    Apply(SymbolId),
    /// A number of sort Int or Real.
    Number(Number, SortId),
    /// A constructor of an enumeration, by position.
    Constructor(SortId, u32),
    /// Conjunction of two or more formulas.
    And,
    /// Disjunction of two or more formulas.
    Or,
    /// Equality of two terms. `a = b` and `b = a` are one term.
    Equal,
    /// Three or more terms differ pairwise.
    Distinct,
    /// If, then, else, at any sort.
    Ite,
    /// `a < b`
    Less,
    /// `a ≤ b`
    LessEqual,
    /// `a > b`
    Greater,
    /// `a ≥ b`
    GreaterEqual,
    /// The sum of two or more terms.
    Add,
    /// A number, the first argument, times a term.
    Scale,
    /// An integer as a real.
    ToReal,
    /// The greatest integer that is at most a real.
    Floor,
    /// A division of the one argument by zero.
    ByZero(Division),
    /// `a[i]`
    Select,
    /// `a` with `v` stored at `i`.
    Store,
    /// The array of this sort that holds the one argument everywhere.
    ConstantArray(SortId),
    /// An index at which two arrays differ, if they do. No problem can write it.
    Diff,
    /// The first-order assignment of this number to the one argument.
    HasValue(Number),
    /// The first-order assignment of a label to the one argument. A sort's elements have one
    /// label each, no two the same, and a label need not name any element.
    HasLabel(u32),
    /// The product of two terms that are not numbers. No rule knows more of it than congruence.
    Product,
}
