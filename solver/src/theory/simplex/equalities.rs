//! Equalities of numbers.
//!
//! A true equality is two bounds, and a false one is nothing until the point or both bounds meet it.
//! That keeps the many equalities of other theories cheap. But a lemma about `x = 3` says less than one
//! about `x ≥ 3`. So an equality that matters to arithmetic is *split*: it is learned to be the
//! conjunction of two inequalities, which state its bounds from then on.

use super::Simplex;
use super::atoms::{AtomId, Claim};
use super::farkas::{self, Premise};
use super::limits::Side;
use super::propagate::Cause;
use crate::kernel::{Conflict, Context, Keep};
use crate::number::Rational;
use crate::term::Term;

/// An equality is split when this many conflicts have needed its bounds.
const BLAME: u8 = 2;

/// Learns that `equality` holds just if neither of `cases` does. They are equivalent to its
/// [strict cases](farkas::strict_cases).
pub(super) fn define(equality: Term, cases: [Term; 2], cx: &mut Context) {
    let mut steps = vec![cx.by(|| farkas::trichotomy(&cx.terms, equality))];
    let strict = farkas::strict_cases(&mut cx.terms, equality);
    for (position, case) in cases.into_iter().enumerate() {
        let premise = Premise { literal: equality, reversed: position == 0 };
        cx.learn(&[equality, case], Keep::Always, farkas::crossing(cx, premise, Premise::of(case)));
        if case != strict[position] {
            steps.push(farkas::crossing(cx, Premise::of(strict[position]), Premise::of(!case)));
        }
    }
    cx.learn(&[!equality, !cases[0], !cases[1]], Keep::Always, cx.chain(steps));
}

impl Simplex {
    /// Splits an equality, unless that has been done.
    pub(super) fn split(&mut self, id: AtomId, cx: &mut Context) {
        if std::mem::replace(&mut self.atoms[id].is_split, true) {
            return;
        }
        cx.count("split-equalities", 1);
        let equality = self.atoms[id].literal;
        let mut cases = farkas::strict_cases(&mut cx.terms, equality);
        for side in Side::BOTH {
            let case = &mut cases[usize::from(self.atoms[id].premise(side).reversed)];
            *case = self.strict_bound(id, side).unwrap_or(*case);
            cx.require(*case);
            self.introduce_atom(case.atom(), cx);
        }
        define(equality, cases, cx);
    }

    /// A literal that makes the threshold of an equality a strict bound on `side`, if there is one.
    fn strict_bound(&self, id: AtomId, side: Side) -> Option<Term> {
        let (atoms, equality) = (&self.atoms, &self.atoms[id]);
        let mut wanted = equality.threshold.clone();
        if side == Side::Upper {
            let is_integer = self.system.variables[equality.var].is_integer;
            *(if is_integer { &mut wanted.real } else { &mut wanted.delta }) -= Rational::ONE;
        }
        let ladder = atoms.ladder(equality.var);
        let from = ladder[ladder.partition_point(|&id| atoms[id].threshold < wanted)..].iter();
        let mut same = from.map(|&id| &atoms[id]).take_while(|atom| atom.threshold == wanted);
        same.find(|atom| atom.claim == Claim::AtMost).map(|atom| atom.premise(side).literal)
    }

    /// Notes that a formula was a premise in a conflict of arithmetic.
    pub(super) fn blame(&mut self, literal: Term) {
        if let Some(id) = self.atoms.id(literal)
            && let atom = &mut self.atoms[id]
            && atom.claim != Claim::AtMost
        {
            atom.blame = atom.blame.saturating_add(1);
            if atom.blame == BLAME {
                self.to_split.push(id);
            }
        }
    }

    /// Deduces an equality if both bounds are at its threshold.
    pub(super) fn touch_equality(&mut self, id: AtomId, cx: &mut Context) -> Result<(), Conflict> {
        let (atom, limits) = (&self.atoms[id], &self.system.limits);
        let touches = |side| limits.value(atom.var, side) == Some(&atom.threshold);
        if atom.is_split
            || cx.trail().holds(atom.literal)
            || !Side::BOTH.into_iter().all(touches)
            || self.has_value(atom.var, &cx.terms)
        {
            return Ok(());
        }
        let (equality, cause) = (atom.literal, Cause::Fixed(limits.end()));
        let strict = &mut self.atoms[id].strict_cases;
        strict.get_or_insert_with(|| farkas::strict_cases(&mut cx.terms, equality));
        self.deduce_by(equality, cause, cx)
    }
}
