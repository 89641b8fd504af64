//! Inference rules. Each builds a conflict from its evidence, given here in braces.
//!
//! Wherever a rule builds `a = a`, or its negation, that is an ordinary term.

use serde::{Deserialize, Serialize};

use crate::{Number, Term};

/// The module that made an inference. It informs readers; no check depends on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Module {
    /// Connectives, `ite` and `distinct`.
    Bool,
    /// Equality and uninterpreted functions.
    Euf,
    /// Linear arithmetic over the reals and the integers.
    Arithmetic,
    /// Arrays.
    Arrays,
    /// Enumerations.
    Finite,
    /// A module supplied by a user of the library.
    Other(Box<str>),
}

/// The inference that a Farkas sum stands for. It informs readers; no check depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FarkasKind {
    /// A lower and an upper bound on a variable, resolved.
    FourierMotzkin,
    /// A variable replaced through an equality.
    EqualityElimination,
    /// One side of the case split on a disequality.
    DisequalityElimination,
    /// Bounds on one linear form, or a bound on no variable at all.
    Bound,
    /// A row of the simplex tableau, or a cycle of difference constraints.
    Simplex,
    /// A cut or a divisibility argument.
    Cut,
}

/// A premise of a Farkas sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Bound {
    /// An inequality, or its negation.
    Literal(Term),
    /// The assignment `a = b`, used as `a ≤ b`.
    Equal(Term, Term),
}

/// A step from one array to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Hop {
    /// To an array that is assigned equal.
    Equal(Term),
    /// To a store into this array, or from a store to the array beneath it.
    Store(Term),
    /// The same, where the store's index differs from the read's by a constant other than 0.
    Apart(Term),
}

/// A rule with its evidence.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[allow(missing_docs)] // The comment on each rule names its fields.
pub enum Rule {
    /// `{false}`
    False,
    /// For a conjunction: `{term, ¬aᵢ}` with `part` i, and `{¬term, a₁ … aₙ}` without.
    /// For a disjunction: `{¬term, aᵢ}` and `{term, ¬a₁ … ¬aₙ}`.
    Junction { term: Term, part: Option<u32> },
    /// `{±left, ±right, ±(left = right)}`: two formulas with the given truth values, and their
    /// equality with the wrong one.
    Iff { left: Term, right: Term, values: (bool, bool) },
    /// For `term` = `ite(c, a, b)`: `{c, term ≠ a}` if `condition`, else `{¬c, term ≠ b}`.
    Ite { term: Term, condition: bool },
    /// `{term, aᵢ = aⱼ}` with `pair` (i, j), and `{¬term, aᵢ ≠ aⱼ for all i < j}` without.
    Distinct { term: Term, pair: Option<(u32, u32)> },
    /// `{premises, left ≠ right}`, where the premises and then the congruences, in order, join
    /// `left` and `right`. The disequality is left out when they are `true` and `false`.
    ///
    /// A premise is joined with `true` and its negation with `false`; an equality also joins its
    /// sides. A congruence joins two terms with one operator whose arguments are joined already.
    Equality { premises: Vec<Term>, congruences: Vec<(Term, Term)>, left: Term, right: Term },
    /// `{assignments, literal}`, where the assignments make `literal` evaluate to false.
    Evaluation { assignments: Vec<Term>, literal: Term },
    /// `{bounds}`, where the sum of the bounds, each times its positive multiplier, is absurd.
    ///
    /// A bound counts in its normal form `p < c` or `p ≤ c`, scaled so that the coefficients of `p`
    /// are coprime integers (unscaled if it has none). If `p` has variables, all of sort Int, the
    /// bound is then rounded to `p ≤ k` for an integer `k`.
    Farkas { kind: FarkasKind, sum: Vec<(Number, Bound)> },
    /// `{left ≠ right, ¬(left < right), ¬(right < left)}`
    Trichotomy { left: Term, right: Term },
    /// For `term` = `floor(x)` and `n` = `to_real(term)`: `{¬(x < n + 1)}` if `upper`, else
    /// `{¬(n ≤ x)}`.
    Floor { term: Term, upper: bool },
    /// For `read` = `store(a, i, v)[i]` or `constant(v)[i]`: `{read ≠ v}`.
    Read { read: Term },
    /// For `left` = `a[i]`, `right` = `b[j]` and a path from `a` to `b`: `{left ≠ right}`, with
    /// `i = j` unless they are one term, the equality of each `Equal` hop, and `i ≠ k` for the
    /// index `k` of each `Store` hop.
    ReadOverWrite { left: Term, right: Term, path: Vec<Hop> },
    /// With `k` = `diff(left, right)`: `{left ≠ right, left[k] = right[k]}`.
    Extensionality { left: Term, right: Term },
    /// For a `term` of an enumeration: `{term ≠ c for each constructor c}`.
    Exhaustion { term: Term },
}
