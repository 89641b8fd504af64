//! Equalities: how they place terms, and what the places say about them.

use cdsat_proof::Rule;

use super::justify::{BY_PLACES, Cause};
use super::{Change, Labels, Place};
use crate::kernel::{Conflict, Context};
use crate::term::{Op, Term};

/// How many links to fixed anchors a term keeps at hand.
const LINKS_AT_HAND: u32 = 32;

impl Place {
    /// Where terms keep their links to this place, if they do.
    #[inline]
    fn slot(self) -> Option<usize> {
        (self.is_fixed && self.label < LINKS_AT_HAND).then_some(self.label as usize)
    }
}

impl Labels {
    /// Takes in an equality of an uninterpreted sort.
    pub(super) fn add_equality(&mut self, left: Term, right: Term, atom: Term, cx: &mut Context) {
        cx.require(left);
        cx.require(right);
        if left == right {
            let (premises, congruences) = (Vec::new(), Vec::new());
            cx.axiom(&[!atom], || Rule::Equality { premises, congruences, left, right });
        } else if self.sides(atom).is_none() {
            self.register(left, right, atom, cx);
            self.list(left, right, atom);
            if !cx.trail().is_assigned(atom) {
                _ = self.relate(left, right, atom, cx);
            }
        }
    }

    fn register(&mut self, left: Term, right: Term, atom: Term, cx: &mut Context) {
        self.sides.resize(self.sides.len().max(atom.index() + 1), None);
        self.sides[atom.index()] = Some((left, right));
        self.dormant.resize(self.sides.len(), false);
        cx.claim(atom);
    }

    /// Has an equality looked at whenever a side is placed.
    fn list(&mut self, left: Term, right: Term, atom: Term) {
        self.nodes.intern(left).equalities.push((right, atom));
        self.nodes.intern(right).equalities.push((left, atom));
        self.note_link(left, right, atom);
        self.note_link(right, left, atom);
    }

    /// Keeps `atom` at hand if `other` is a fixed anchor.
    fn note_link(&mut self, term: Term, other: Term, atom: Term) {
        if let Some(label) = self.place(other).filter(|p| p.anchor == other).and_then(Place::slot) {
            let links = &mut self.nodes[term].links;
            links.resize(links.len().max(label + 1), None);
            links[label] = Some(atom);
        }
    }

    /// The equality of `term` with the anchor of a place, if it is in the search.
    #[inline]
    fn find_link(&self, term: Term, place: Place, cx: &Context) -> Option<Term> {
        match place.slot() {
            Some(label) => *self.nodes[term].links.get(label)?,
            None => cx
                .terms
                .find(Op::Equal, &[term, place.anchor])
                .filter(|&link| self.sides(link).is_some()),
        }
    }

    /// The same, made if need be. A fixed anchor is never placed anew, so a new link to one does its
    /// work when it is read, and may lie dormant otherwise.
    #[inline]
    pub(super) fn link(&mut self, term: Term, place: Place, cx: &mut Context) -> Term {
        if !place.is_fixed {
            return self.equality(term, place.anchor, cx);
        }
        self.find_link(term, place, cx).unwrap_or_else(|| {
            let link = cx.terms.equal(term, place.anchor);
            cx.count("new-equalities", 1);
            self.register(term, place.anchor, link, cx);
            self.note_link(term, place.anchor, link);
            self.dormant[link.index()] = true;
            link
        })
    }

    /// Lists the dormant links among the formulas of a conflict.
    pub(super) fn wake_links(&mut self, formulas: &[Term]) {
        for &formula in formulas {
            if let Some((left, right)) = self.sides(formula)
                && std::mem::take(&mut self.dormant[formula.index()])
            {
                self.list(left, right, formula.atom());
            }
        }
    }

    /// The equality of two different terms in the search, which joins it too.
    pub(super) fn equality(&mut self, left: Term, right: Term, cx: &mut Context) -> Term {
        let atom = cx.terms.equal(left, right);
        if self.sides(atom).is_none() {
            cx.count("new-equalities", 1);
            self.register(left, right, atom, cx);
            self.list(left, right, atom);
        }
        atom
    }

    /// Makes the inferences that the equality of `left` and `right` allows now.
    #[inline]
    pub(super) fn relate(
        &mut self,
        left: Term,
        right: Term,
        atom: Term,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        match (self.place(left), self.place(right)) {
            (Some(this), Some(that)) => self.compare(this, that, atom, cx),
            (Some(place), None) => self.carry(left, place, right, atom, cx),
            (None, Some(place)) => self.carry(right, place, left, atom, cx),
            (None, None) => {
                if cx.trail().holds(atom) {
                    self.hasten_anchor([left, right], cx);
                }
                Ok(())
            }
        }
    }

    /// An equality between placed terms holds if their anchors are one.
    #[inline]
    fn compare(
        &mut self,
        this: Place,
        that: Place,
        atom: Term,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let literal = atom.signed(this.anchor == that.anchor);
        if cx.trail().holds(literal) {
            return Ok(());
        }
        if literal.is_negated() && !(this.is_fixed && that.is_fixed) {
            let of_anchors = self.equality(this.anchor, that.anchor, cx);
            if !cx.trail().holds(!of_anchors) {
                cx.evaluate(!of_anchors, &[this.anchor, that.anchor])?;
            }
        }
        cx.deduce_lazily(literal, BY_PLACES)
    }

    /// Transitivity: what `atom` says of `other` and the `placed` term, it says of `other` and the
    /// anchor. A disequality is carried over only if that atom is in the search.
    #[inline]
    fn carry(
        &mut self,
        placed: Term,
        place: Place,
        other: Term,
        atom: Term,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        match (cx.trail().truth(atom), placed == place.anchor) {
            (Some(true), true) => self.put(other, Place { link: atom, ..place }, cx),
            (Some(true), false) => {
                let link = self.link(other, place, cx);
                self.infer(link, Cause::Transitivity { placed, through: atom }, cx)
            }
            (Some(false), false) => match self.find_link(other, place, cx) {
                Some(link) => self.infer(!link, Cause::Transitivity { placed, through: !atom }, cx),
                None => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Places a term. This only calls itself for the terms that are linked to a new anchor.
    pub(super) fn put(
        &mut self,
        term: Term,
        place: Place,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if self.places.len() <= term.index() {
            self.places.resize(term.index() + 1, None);
        }
        self.places[term.index()] = Some(place);
        self.changes.push(Change::Placed(term));
        if place.anchor == term && place.is_fixed {
            for (other, atom) in self.nodes[term].equalities.clone() {
                self.note_link(other, term, atom);
            }
        }
        if !self.simplifies {
            cx.decide_next(term);
        }
        for position in 0..self.nodes[term].equalities.len() {
            let (other, atom) = self.nodes[term].equalities[position];
            match self.place(other) {
                Some(that) => self.compare(place, that, atom, cx)?,
                None => self.carry(term, place, other, atom, cx)?,
            }
        }
        self.follow_value(term, cx)
    }

    /// Makes `term` the anchor of a new class.
    pub(super) fn anchor(
        &mut self,
        term: Term,
        label: u32,
        is_fixed: bool,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let sort = cx.terms.sort(term);
        let unused = self.unused_label(sort).max(label.saturating_add(1));
        self.anchors.entry(sort).or_default().push((term, unused));
        self.changes.push(Change::Anchored(sort));
        self.put(term, Place { anchor: term, link: Term::TRUE, label, is_fixed }, cx)
    }

    /// `term` has been given `label` by a decision.
    pub(super) fn label(
        &mut self,
        term: Term,
        label: u32,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if let Some(place) = self.place(term) {
            // Only a decision that a user has asked for can have another label.
            return match place.label == label {
                true => Ok(()),
                false => cx.evaluate(!place.link, &[term, place.anchor]),
            };
        }
        let sort = cx.terms.sort(term);
        if label < self.unused_label(sort)
            && let Some(&(anchor, _)) = (self.anchors[&sort].iter())
                .find(|&&(anchor, _)| self.place(anchor).is_some_and(|place| place.label == label))
        {
            let link = self.equality(term, anchor, cx);
            cx.evaluate(link, &[term, anchor])?;
            return self.relate(term, anchor, link, cx);
        }
        self.anchor(term, label, false, cx)
    }
}
