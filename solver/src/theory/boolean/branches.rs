//! `ite` terms.
//!
//! In general a term equals the branch that its condition picks. But a numeric `ite` whose only use
//! is one equality need not be a variable of arithmetic at all: `u = ite(c, a, b)` is *lifted* to
//! `ite(c, u = a, u = b)`. The new atoms are often mere bounds, and are lifted in their turn.

use cdsat_proof::Rule;
use rustc_hash::FxHashSet;

use crate::kernel::Context;
use crate::proof::Evidence;
use crate::term::{Op, SortId, Term};

/// A branch of an `ite`.
#[derive(Clone, Copy)]
struct Branch {
    /// The condition, or its negation.
    guard: Term,
    term: Term,
    is_first: bool,
}

impl Branch {
    fn both(ite: Term, cx: &Context) -> [Self; 2] {
        let &[condition, then, otherwise] = cx.terms.args(ite) else { unreachable!("an `ite`") };
        [
            Self { guard: condition, term: then, is_first: true },
            Self { guard: !condition, term: otherwise, is_first: false },
        ]
    }

    /// The step `{guard, ite ≠ term}`.
    fn evidence(self, ite: Term, cx: &Context) -> Evidence {
        cx.by(|| Rule::Ite { term: ite, condition: self.is_first })
    }
}

pub(super) fn define(ite: Term, cx: &mut Context) {
    let branches = Branch::both(ite, cx);
    if cx.terms.sort(ite) == SortId::BOOL {
        define_choice(
            ite,
            branches,
            branches.map(|branch| branch.term),
            cx,
            |branch, holds, cx| {
                cx.by(|| Rule::Iff { left: ite, right: branch.term, values: (holds, !holds) })
            },
            ite,
        );
        return;
    }
    for branch in branches {
        let equality = cx.terms.equal(ite, branch.term);
        cx.define(&[Term::TRUE, branch.guard, !equality], branch.evidence(ite, cx));
    }
}

/// Makes `formula` agree with the one of `cases` whose branch of `ite` is taken. `link` derives
/// that they cannot differ, with `formula` as given, while `ite` equals that branch.
fn define_choice(
    formula: Term,
    branches: [Branch; 2],
    cases: [Term; 2],
    cx: &mut Context,
    link: impl Fn(Branch, bool, &mut Context) -> Evidence,
    ite: Term,
) {
    for holds in [true, false] {
        let steps = [0, 1].map(|side| {
            let linked = link(branches[side], holds, cx);
            let evidence = cx.chain([branches[side].evidence(ite, cx), linked]);
            let conflict =
                [formula.signed(holds), branches[side].guard, cases[side].signed(!holds)];
            cx.define(&conflict, evidence.clone());
            evidence
        });
        // Cases that agree settle the formula before the condition does.
        if cases.iter().all(|case| case.atom() != branches[0].guard.atom()) {
            let conflict =
                [formula.signed(holds), cases[0].signed(!holds), cases[1].signed(!holds)];
            cx.supplement(&conflict, cx.chain(steps));
        }
    }
}

#[derive(Default)]
pub(super) struct Lifter {
    /// The sides of lifted atoms. An `ite` among them now stands in more than one atom.
    spent: FxHashSet<Term>,
}

impl Lifter {
    /// Lifts a numeric equality, if one of its sides is fit for it.
    pub(super) fn lift(&mut self, atom: Term, [left, right]: [Term; 2], cx: &mut Context) {
        let is_fit = |&(ite, other): &(Term, Term)| {
            cx.terms.op(ite) == Op::Ite
                && cx.occurrences(ite) == 1
                && !cx.is_required(ite)
                && !self.spent.contains(&ite)
                // That atom would be needed to define the term, should a later input use it.
                && !cx.terms.args(ite).contains(&other)
        };
        let Some((ite, other)) = [(left, right), (right, left)].into_iter().find(is_fit) else {
            return;
        };
        self.spent.extend([ite, other]);
        cx.mark_defined();
        let branches = Branch::both(ite, cx);
        let cases = branches.map(|branch| cx.terms.equal(other, branch.term));
        let link = |branch: Branch, holds: bool, cx: &mut Context| {
            let [taken, case] = [ite, other].map(|side| cx.terms.equal(side, branch.term));
            let (premise, right) = if holds { (atom, branch.term) } else { (case, ite) };
            let (premises, congruences) = (vec![taken, premise], Vec::new());
            cx.by(|| Rule::Equality { premises, congruences, left: other, right })
        };
        define_choice(atom, branches, cases, cx, link, ite);
    }
}
