//! Justifications, on demand. Each is read off the places, which outlive what they justify, and
//! is one instance of the checker's rule of equality.

use cdsat_proof::Rule;

use super::{Labels, has_labels};
use crate::kernel::{Conflict, Context};
use crate::proof::Evidence;
use crate::term::{Op, SortId, Term};

/// The token of an equality that is true or false by the places of its sides.
pub(super) const BY_PLACES: u32 = u32::MAX;

/// What any other token stands for.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// The link of `placed`, and an equality or disequality with that term.
    Transitivity { placed: Term, through: Term },
    /// The value of `source`, and the equality of its arguments with those of `twin`.
    Congruence { source: Term, twin: Term },
}

impl Labels {
    /// Deduce.
    #[inline]
    pub(super) fn infer(
        &mut self,
        formula: Term,
        cause: Cause,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if cx.trail().holds(formula) {
            return Ok(());
        }
        self.causes.push(cause);
        cx.deduce_lazily(formula, self.causes.len() as u32 - 1)
    }

    pub(super) fn justification(
        &self,
        formula: Term,
        token: u32,
        cx: &Context,
        out: &mut Vec<Term>,
    ) -> Evidence {
        let start = out.len();
        let mut congruence = None;
        // The disequality in the conflict that the rest of it contradicts.
        let denial = match self.causes.get(token as usize) {
            None => self.justify_comparison(formula, cx, out),
            Some(&Cause::Transitivity { placed, through }) => {
                self.add_link(placed, out);
                out.push(through);
                Some(if through.is_negated() { through } else { !formula })
            }
            Some(&Cause::Congruence { source, twin }) => {
                congruence = Some((source, twin));
                self.justify_congruence(source, twin, cx, out).then_some(!formula)
            }
        };
        cx.by(|| {
            let mut premises = [&out[start..], &[!formula]].concat();
            premises.retain(|&premise| Some(premise) != denial);
            // A congruence may need the denial as well, for the value of an argument.
            premises.extend(denial.filter(|it| congruence.is_some() && out[start..].contains(it)));
            let (left, right) = match denial.map(|denial| cx.terms.args(denial)) {
                Some(&[left, right]) => (left, right),
                _ => (Term::TRUE, Term::FALSE),
            };
            Rule::Equality { premises, congruences: congruence.into_iter().collect(), left, right }
        })
    }

    fn add_link(&self, term: Term, out: &mut Vec<Term>) {
        out.extend(self.place(term).map(|place| place.link).filter(|&link| link != Term::TRUE));
    }

    /// Gives the disequality in the conflict.
    fn justify_comparison(&self, formula: Term, cx: &Context, out: &mut Vec<Term>) -> Option<Term> {
        let (left, right) = self.sides(formula)?;
        self.add_link(left, out);
        self.add_link(right, out);
        if !formula.is_negated() {
            return Some(!formula);
        }
        let anchors = [self.place(left)?.anchor, self.place(right)?.anchor];
        let denial = !cx.terms.find(Op::Equal, &anchors)?;
        out.push(denial);
        Some(denial)
    }

    /// Tells whether the conclusion is an equality, and not a truth value of `twin`.
    fn justify_congruence(
        &self,
        source: Term,
        twin: Term,
        cx: &Context,
        out: &mut Vec<Term>,
    ) -> bool {
        let as_assigned = |formula: Term| formula.signed(cx.trail().holds(formula));
        let pairs = cx.terms.args(source).iter().zip(cx.terms.args(twin));
        for (&this, &that) in pairs.filter(|(this, that)| this != that) {
            if cx.terms.sort(this) == SortId::BOOL {
                out.extend([this, that].map(as_assigned));
            } else if has_labels(&cx.terms, this) {
                self.add_link(this, out);
                self.add_link(that, out);
            } else {
                out.extend(cx.terms.find(Op::Equal, &[this, that]));
            }
        }
        let is_predicate = cx.terms.sort(source) == SortId::BOOL;
        if is_predicate {
            out.push(as_assigned(source));
        } else {
            self.add_link(source, out);
        }
        !is_predicate
    }
}
