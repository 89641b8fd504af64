//! Sorts, symbols and hash-consed terms.
//!
//! A [`Term`] is an index and a negation bit, so it is also the kernel's literal. Equal terms have
//! one index, and an argument always has a smaller index than its parent: a pass in index order
//! meets every term after its arguments, and needs no recursion.

pub(crate) mod linear;
mod print;
mod signature;
mod store;

pub use cdsat_proof::{Division, Sort, SortId, SymbolId, Term};
pub(crate) use print::{ABBREVIATION, Name, Numeral};
pub use signature::Symbol;
pub use store::Terms;

/// A rational number that [`Terms`] holds. Equal numbers have one id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NumberId(u32);

/// The operator of a term. All the rest of SMT-LIB is shorthand for these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// The formula `true`.
    True,
    /// A declared function or constant.
    Apply(SymbolId),
    /// A number of sort Int or Real.
    Number(NumberId),
    /// A constructor of an enumeration, by position.
    Constructor(u32),
    /// Conjunction of two or more formulas.
    And,
    /// Disjunction of two or more formulas.
    Or,
    /// Equality of two terms, the smaller first.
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
    /// A number, the first argument, times a term of the same sort.
    Scale,
    /// The product of two terms that are no numbers. No module knows what it means.
    Product,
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
    /// The array that holds the one argument everywhere.
    ConstantArray,
    /// An index at which two arrays differ, if they do.
    Diff,
    /// The first-order assignment of this number to the one argument.
    HasValue(NumberId),
    /// The first-order assignment of this label to the one argument.
    HasLabel(u32),
}
