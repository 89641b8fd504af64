//! Equalities that every case of an asserted disjunction implies.
//!
//! `(x = y ∧ y = z) ∨ (x = w ∧ w = z)` implies `x = z`. The search would find that too, but a chain
//! of n such disjunctions takes it n conflicts, each as long as the chain.

use cdsat_proof::Rule;
use rustc_hash::FxHashMap;

use crate::kernel::Context;
use crate::proof::Evidence;
use crate::term::{Op, Term, Terms};

/// Each equality found costs evidence as long as the cases, so a longer case is left to the search.
const MOST_PARTS: usize = 16;

/// A conjunction, with the equalities of uninterpreted sorts among its parts, by position.
struct Case {
    conjunction: Term,
    equalities: Vec<(Term, u32)>,
}

impl Case {
    fn of(conjunction: Term, terms: &Terms) -> Option<Self> {
        let is_true = |formula: Term, op| !formula.is_negated() && terms.op(formula) == op;
        let parts = terms.args(conjunction);
        if !is_true(conjunction, Op::And) || parts.len() > MOST_PARTS {
            return None;
        }
        let mut equalities: Vec<_> = parts.iter().copied().zip(0..).collect();
        equalities.retain(|&(part, _)| {
            is_true(part, Op::Equal) && terms.is_uninterpreted(terms.sort(terms.args(part)[0]))
        });
        equalities.sort_unstable();
        equalities.dedup_by_key(|&mut (equality, _)| equality);
        Some(Self { conjunction, equalities })
    }

    /// For each side of an equality, one term that stands for its class.
    fn classes(&self, terms: &Terms) -> FxHashMap<Term, Term> {
        let mut classes = FxHashMap::default();
        for &(equality, _) in &self.equalities {
            let sides = [0, 1].map(|side| terms.args(equality)[side]);
            let [kept, merged] = sides.map(|side| *classes.entry(side).or_insert(side));
            classes.values_mut().filter(|class| **class == merged).for_each(|class| *class = kept);
        }
        classes
    }

    /// The step `{conjunction, ¬equality}`, for an equality within one of its classes.
    fn implies(&self, equality: Term, cx: &Context) -> Evidence {
        let term = self.conjunction;
        let part = |&(_, at): &(Term, u32)| cx.by(|| Rule::Junction { term, part: Some(at) });
        if let Some(own) = self.equalities.iter().find(|own| own.0 == equality) {
            return part(own);
        }
        let (left, right) = (cx.terms.args(equality)[0], cx.terms.args(equality)[1]);
        let premises = self.equalities.iter().map(|&(premise, _)| premise).collect();
        let joined = cx.by(|| Rule::Equality { premises, congruences: Vec::new(), left, right });
        cx.chain([joined].into_iter().chain(self.equalities.iter().map(part)))
    }
}

/// Learns the equalities that hold in each case of `disjunction`.
pub(super) fn share_equalities(disjunction: Term, cx: &mut Context) {
    let cases = cx.terms.args(disjunction).iter().map(|&case| Case::of(case, &cx.terms));
    let Some(mut cases) = cases.collect::<Option<Vec<_>>>() else { return };
    cases.sort_unstable_by_key(|case| case.conjunction);
    cases.dedup_by_key(|case| case.conjunction);

    // Each term that all cases so far speak of, with the oldest that they all make equal to it.
    let mut leaders: Vec<_> = cases[0].classes(&cx.terms).into_iter().collect();
    leaders.sort_unstable();
    for case in &cases {
        let (classes, mut oldest) = (case.classes(&cx.terms), FxHashMap::default());
        leaders.retain_mut(|(term, leader)| {
            let class = classes.get(term);
            class.map(|&class| *leader = *oldest.entry((*leader, class)).or_insert(*term)).is_some()
        });
    }
    for (term, leader) in leaders.into_iter().filter(|(term, leader)| term != leader) {
        let equality = cx.terms.equal(leader, term);
        let split = cx.by(|| Rule::Junction { term: disjunction, part: None });
        let steps = [split].into_iter().chain(cases.iter().map(|case| case.implies(equality, cx)));
        cx.supplement(&[disjunction, !equality], cx.chain(steps));
        cx.count("common-equalities", 1);
    }
}
