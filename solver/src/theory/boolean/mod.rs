//! The Bool module: the connectives, `ite` and `distinct`, each by its defining clauses.
//!
//! Formulas are assigned directly, so there are no Tseitin variables, and once the clauses are
//! learned the kernel's unit propagation makes all of this module's inferences.

mod branches;
mod cases;
mod distinct;

use cdsat_proof::Rule;

use crate::kernel::{Candidate, Context, Module};
use crate::proof::Evidence;
use crate::term::{Op, SortId, Term};

#[derive(Default)]
pub(crate) struct Boolean {
    /// Whether it skips terms that have one use: a junction inside one of its kind is merged into
    /// that, and an `ite` in an equality is lifted.
    simplifies: bool,
    lifter: branches::Lifter,
    distinctions: distinct::Distinctions,
}

impl Boolean {
    pub(crate) fn new(simplifies: bool) -> Self {
        Self { simplifies, ..Self::default() }
    }

    /// Defines `whole`, a conjunction or a negated disjunction, which holds if all its parts do.
    fn define_conjunction(&self, whole: Term, cx: &mut Context) {
        let wants_parts = !cx.trail().holds_at_root(!whole);
        let wants_whole = !cx.trail().holds_at_root(whole);
        let mut leaves = vec![!whole];
        let mut unfoldings = Vec::new();
        // Each conjunction comes with the evidence that `whole` implies it.
        let mut pending: Vec<(Term, Option<Evidence>)> = vec![(whole, None)];
        while let Some((conjunction, implied)) = pending.pop() {
            let term = conjunction.atom();
            if wants_whole {
                unfoldings.push(cx.by(|| Rule::Junction { term, part: None }));
            }
            for position in 0..cx.terms.args(term).len() {
                let part = cx.terms.args(term)[position].signed(!conjunction.is_negated());
                let mut evidence = Evidence::default();
                if wants_parts {
                    evidence = cx.by(|| Rule::Junction { term, part: Some(position as u32) });
                    if let Some(implied) = &implied {
                        evidence = cx.chain([implied.clone(), evidence]);
                    }
                }
                if self.is_merged(part, cx) && unfoldings.len() + pending.len() < MAX_MERGED {
                    pending.push((part, Some(evidence)));
                } else {
                    leaves.push(part);
                    if wants_parts {
                        cx.define(&[whole, !part], evidence);
                    }
                }
            }
            if !wants_whole {
                unfoldings.push(Evidence::default());
            }
        }
        if wants_whole {
            cx.define(&leaves, cx.chain(unfoldings));
        }
    }

    fn is_merged(&self, part: Term, cx: &Context) -> bool {
        let conjunction = if part.is_negated() { Op::Or } else { Op::And };
        self.simplifies
            && cx.terms.op(part) == conjunction
            && cx.occurrences(part) == 1
            && !cx.is_required(part)
    }
}

/// The most junctions that are merged into one, which bounds how deep evidence nests.
const MAX_MERGED: usize = 1000;

impl Module for Boolean {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Bool
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        match (cx.terms.op(term), cx.terms.args(term)) {
            (Op::And, _) => self.define_conjunction(term, cx),
            (Op::Or, _) => {
                self.define_conjunction(!term, cx);
                if self.simplifies && cx.trail().holds(term) {
                    cases::share_equalities(term, cx);
                }
            }
            (Op::Equal, &[left, right]) if cx.terms.sort(left) == SortId::BOOL => {
                define_equivalence(term, left, right, cx);
            }
            (Op::Equal, &[left, right])
                if self.simplifies && cx.terms.is_numeric(cx.terms.sort(left)) =>
            {
                self.lifter.lift(term, [left, right], cx);
            }
            (Op::Ite, _) => branches::define(term, cx),
            (Op::Distinct, _) => self.distinctions.introduce(term, cx),
            _ => {}
        }
    }

    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        self.distinctions.endorse(cx, candidate)
    }
}

fn define_equivalence(term: Term, left: Term, right: Term, cx: &mut Context) {
    for values @ (l, r) in [(true, true), (true, false), (false, true), (false, false)] {
        let conflict = [term.signed(l != r), left.signed(l), right.signed(r)];
        cx.define(&conflict, cx.by(|| Rule::Iff { left, right, values }));
    }
}
