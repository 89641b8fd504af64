//! Which label a term gets, and which terms are anchors from the start.

use std::cmp::Reverse;

use super::Labels;
use crate::kernel::{Conflict, Context, Decision};
use crate::term::{Op, SortId, Term};
use crate::value::Value;

impl Labels {
    /// A label that no class of the sort has.
    pub(super) fn unused_label(&self, sort: SortId) -> u32 {
        self.anchors.get(&sort).and_then(|anchors| anchors.last()).map_or(0, |&(_, unused)| unused)
    }

    /// Makes anchors, before any decision, of terms that differ pairwise at the root. Labels are
    /// mere names, so theirs are no guess, and what follows from their classes follows for good.
    /// The most compared terms come first: in a problem about a finite domain, its elements.
    pub(super) fn fix_anchors(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let mut candidates = std::mem::take(&mut self.newcomers);
        let differences = |term: Term| {
            let equalities = self.nodes[term].equalities.iter();
            equalities.filter(|&&(_, atom)| cx.trail().holds(!atom)).count()
        };
        candidates.sort_by_cached_key(|&term| {
            let is_constant = cx.terms.args(term).is_empty();
            Reverse((differences(term) > 0, is_constant, self.nodes[term].equalities.len()))
        });
        for term in candidates {
            let sort = cx.terms.sort(term);
            let differs = |&(anchor, _): &(Term, u32)| {
                let equality = cx.terms.find(Op::Equal, &[term, anchor]);
                equality.is_some_and(|equality| cx.trail().holds(!equality))
            };
            if self.place(term).is_none()
                && self.anchors.get(&sort).is_none_or(|anchors| anchors.iter().all(differs))
            {
                self.anchor(term, self.unused_label(sort), true, cx)?;
            }
        }
        Ok(())
    }

    /// A true equality has no side with a place. Unless fixed anchors make it likely that both will
    /// be placed anyway, the more compared side is next to get a label.
    pub(super) fn hasten_anchor(&self, sides: [Term; 2], cx: &mut Context) {
        let anchors = self.anchors.get(&cx.terms.sort(sides[0]));
        let second = anchors.and_then(|anchors| self.place(anchors.get(1)?.0));
        if self.simplifies && !second.is_some_and(|place| place.is_fixed) {
            let [left, right] = sides.map(|side| self.nodes[side].equalities.len());
            cx.decide_next(sides[usize::from(right > left)]);
        }
    }

    /// The decision when the turn has come of a term of an uninterpreted sort.
    pub(super) fn decide_label(&mut self, term: Term, cx: &mut Context) -> Option<Decision> {
        let give = |term, label, forced| {
            Some(Decision::Value { term, value: Value::Element(label), forced })
        };
        if let Some(place) = self.place(term) {
            return give(term, place.label, place.anchor != term);
        }
        // Value caching. A label means nothing once its anchor is undone, but a link does.
        if self.simplifies
            && let Some(last) = self.nodes[term].last_place
            && !cx.trail().is_assigned(last.link)
            && self.place(last.anchor).is_some()
        {
            return Some(Decision::Formula(last.link));
        }
        // A new anchor is compared with the fixed ones by evaluation, so they go first.
        let sort = cx.terms.sort(term);
        let anchors = self.anchors.get(&sort).into_iter().flatten();
        let mut fixed = anchors.map_while(|&(anchor, _)| self.place(anchor).filter(|p| p.is_fixed));
        match fixed.find(|place| !cx.trail().is_assigned(place.anchor)) {
            Some(place) => give(place.anchor, place.label, false),
            None => give(term, self.unused_label(sort), false),
        }
    }

    /// An equality may have lost its truth value in a backjump that left its sides their places.
    pub(super) fn decide_equality(
        &mut self,
        literal: Term,
        (left, right): (Term, Term),
        cx: &mut Context,
    ) -> Option<Decision> {
        if self.place(left).is_none() || self.place(right).is_none() {
            return Some(Decision::Formula(literal));
        }
        _ = self.relate(left, right, literal.atom(), cx);
        None
    }

    /// Moves the chosen anchors in the equalities among `formulas` forward, each once a conflict.
    pub(super) fn bump_sides(&mut self, formulas: &[Term], cx: &mut Context) {
        for &formula in formulas {
            for side in self.sides(formula).into_iter().flat_map(<[Term; 2]>::from) {
                let place = self.place(side).or(self.nodes[side].last_place);
                let wanted = place.is_none_or(|place| place.anchor == side && !place.is_fixed);
                let node = &mut self.nodes[side];
                if wanted
                    && std::mem::replace(&mut node.bumped_at, cx.conflicts()) != cx.conflicts()
                {
                    cx.bump(side);
                }
            }
        }
    }
}
