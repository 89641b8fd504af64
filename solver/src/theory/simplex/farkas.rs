//! From bounds to the checker's rules.
//!
//! A variable's definition has coprime integer coefficients, and a bound on an integer variable is
//! an integer. So each bound is in the normal form in which a Farkas sum counts it, and the
//! coefficients of a row serve as multipliers as they are.

use cdsat_proof::{Bound, FarkasKind, Rule};

use super::inputs::generalise;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::{Op, Term, Terms};

/// A formula that states a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Premise {
    pub(super) literal: Term,
    /// Whether an equality `a = b` is used as `b ≤ a`.
    pub(super) reversed: bool,
}

impl Premise {
    /// An inequality, or an equality `a = b` used as `a ≤ b`.
    pub(super) fn of(literal: Term) -> Self {
        Self { literal, reversed: false }
    }

    pub(super) fn bound(self, terms: &Terms) -> Bound {
        match (terms.op(self.literal), terms.args(self.literal)) {
            (Op::Equal, &[a, b]) if self.reversed => Bound::Equal(b, a),
            (Op::Equal, &[a, b]) => Bound::Equal(a, b),
            _ => Bound::Literal(self.literal),
        }
    }
}

/// Premises with positive multipliers.
pub(super) type Sum = Vec<(Rational, Premise)>;

/// The evidence that a sum is absurd.
pub(super) fn absurd(cx: &Context, kind: FarkasKind, sum: &[(Rational, Premise)]) -> Evidence {
    cx.by(|| {
        let sum = sum.iter().map(|(k, premise)| (k.to_number(), premise.bound(&cx.terms)));
        Rule::Farkas { kind, sum: sum.collect() }
    })
}

/// The evidence that two bounds on one variable cross.
pub(super) fn crossing(cx: &Context, first: Premise, second: Premise) -> Evidence {
    absurd(cx, FarkasKind::Bound, &[(Rational::ONE, first), (Rational::ONE, second)])
}

/// Formulas that cannot all hold, in order and each once, with the evidence.
pub(super) struct Refuted {
    literals: Vec<Term>,
    evidence: Evidence,
}

impl Refuted {
    /// The formulas of an absurd sum.
    ///
    /// # Errors
    /// If the sum holds input values, and evaluating under them meets another conflict.
    pub(super) fn by(kind: FarkasKind, mut sum: Sum, cx: &mut Context) -> Result<Self, Conflict> {
        generalise(&mut sum, cx)?;
        let mut literals: Vec<Term> = sum.iter().map(|(_, premise)| premise.literal).collect();
        literals.sort_unstable();
        literals.dedup();
        Ok(Self { literals, evidence: absurd(cx, kind, &sum) })
    }

    pub(super) fn rests_on(&self, literal: Term) -> bool {
        self.literals.binary_search(&literal).is_ok()
    }

    /// Resolves the refutations of the two cases of a split on `atom`.
    pub(super) fn resolve(self, other: Self, atom: Term, cx: &Context) -> Self {
        let mut literals = [self.literals, other.literals].concat();
        literals.retain(|literal| literal.atom() != atom.atom());
        literals.sort();
        literals.dedup();
        Self { literals, evidence: cx.chain([self.evidence, other.evidence]) }
    }

    /// Reports the formulas, which are on the trail, as a conflict.
    pub(super) fn report(self, cx: &mut Context) -> Conflict {
        cx.conflict(&self.literals, self.evidence)
    }
}

/// For `a = b`: the atoms `a < b` and `b < a`.
pub(super) fn strict_cases(terms: &mut Terms, equality: Term) -> [Term; 2] {
    let (a, b) = (terms.args(equality)[0], terms.args(equality)[1]);
    [terms.make(Op::Less, &[a, b]), terms.make(Op::Less, &[b, a])]
}

/// The rule that `equality` or one of its [`strict_cases`] holds.
pub(super) fn trichotomy(terms: &Terms, equality: Term) -> Rule {
    Rule::Trichotomy { left: terms.args(equality)[0], right: terms.args(equality)[1] }
}
