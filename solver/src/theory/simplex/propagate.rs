//! Asserting the bounds that atoms state, and deducing the atoms that bounds imply.
//!
//! A deduction keeps only its [`Cause`]. The bounds that it names outlive it, so the Farkas sum can
//! be put together when, and if, a conflict asks for it.

use cdsat_proof::FarkasKind;

use super::Simplex;
use super::atoms::{AtomId, Claim};
use super::delta::Delta;
use super::farkas::{self, Premise, Refuted};
use super::limits::{Limit, LimitId, Side};
use super::repair::Core;
use super::tableau::Var;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::Term;

/// Why an atom was deduced.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    /// A bound on its own variable.
    Limit(LimitId),
    /// Both bounds of its variable before this one, which refute the strict cases of an equality.
    Fixed(LimitId),
    /// The definition of `slack`, whose other variables had their bounds before `end`. They bound
    /// `side` of the atom's variable.
    Definition { slack: Var, side: Side, end: LimitId },
    /// A path of differences, which bounds this side of the atom's variable.
    Path(Side),
}

impl Simplex {
    /// Takes in a literal of the trail.
    pub(super) fn assert(
        &mut self,
        literal: Term,
        id: AtomId,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let atom = &self.atoms[id];
        let sides: &[Side] = match (atom.claim, literal == atom.literal) {
            (Claim::AtMost, true) => &[Side::Upper],
            (Claim::AtMost, false) => &[Side::Lower],
            (Claim::Exactly { .. }, _) if atom.is_split => &[],
            (Claim::Exactly { .. }, true) => &Side::BOTH,
            (Claim::Exactly { .. }, false) => {
                self.disequalities.push(id);
                return self.touch_equality(id, cx);
            }
        };
        for &side in sides {
            let atom = &self.atoms[id];
            let (var, premise) = (atom.var, atom.premise(side));
            // Most literals were deduced from a bound that is tighter.
            if self
                .system
                .limits
                .value(var, side)
                .is_some_and(|known| side.exceeds(&atom.threshold, known))
            {
                continue;
            }
            let value = atom.limit(side, self.system.variables[var].is_integer);
            if let Some(limit) = self.tighten(var, side, value, premise, cx)?
                && self.atoms.ladder(var).len() > 1
            {
                let Limit { value, previous, .. } = self.system.limits[limit].clone();
                self.imply(var, side, &value, previous, Cause::Limit(limit), cx)?;
            }
        }
        Ok(())
    }

    /// Adds a bound, unless one as tight is in force.
    #[inline]
    pub(super) fn tighten(
        &mut self,
        var: Var,
        side: Side,
        value: Delta,
        premise: Premise,
        cx: &mut Context,
    ) -> Result<Option<LimitId>, Conflict> {
        let limits = &self.system.limits;
        if let Some(opposite) = limits.id(var, !side)
            && side.exceeds(&limits[opposite].value, &value)
        {
            let margin = side.excess(&limits[opposite].value, &value);
            let mut core = vec![(Rational::ONE, opposite)];
            limits.weaken(&mut core, margin);
            let mut sum = limits.premises(core);
            sum.push((Rational::ONE, premise));
            return Err(Refuted::by(FarkasKind::Bound, sum, cx)?.report(cx));
        }
        Ok(self.system.tighten(var, side, value, premise))
    }

    /// Deduces the atoms of `var` that the bound `value` on `side` decides, and `known` did not.
    pub(super) fn imply(
        &mut self,
        var: Var,
        side: Side,
        value: &Delta,
        known: Option<LimitId>,
        cause: Cause,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let ladder = self.atoms.ladder(var);
        let below = |mark: &Delta| ladder.partition_point(|&id| self.atoms[id].threshold < *mark);
        let up_to = |mark: &Delta| ladder.partition_point(|&id| self.atoms[id].threshold <= *mark);
        let known = known.map(|id| &self.system.limits[id].value);
        let rungs = match side {
            Side::Upper => below(value)..known.map_or(ladder.len(), up_to),
            Side::Lower => known.map_or(0, below)..up_to(value),
        };
        // The strongest comes first, so that the weaker ones tighten nothing when they are read.
        for step in 0..rungs.len() {
            let rung = if side == Side::Upper { rungs.start + step } else { rungs.end - 1 - step };
            self.imply_atom(self.atoms.ladder(var)[rung], side, value, cause, cx)?;
        }
        Ok(())
    }

    /// Deduces what a bound says of an atom whose threshold it does not exceed.
    #[inline]
    fn imply_atom(
        &mut self,
        id: AtomId,
        side: Side,
        value: &Delta,
        cause: Cause,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let atom = &self.atoms[id];
        let implied = !atom.premise(!side).literal;
        if atom.threshold == *value {
            match (atom.claim, cause) {
                (Claim::AtMost, _) if side == Side::Upper => {}
                (Claim::Exactly { .. }, Cause::Limit(_)) => return self.touch_equality(id, cx),
                _ => return Ok(()),
            }
        }
        self.deduce_by(implied, cause, cx)
    }

    #[inline]
    pub(super) fn deduce_by(
        &mut self,
        literal: Term,
        cause: Cause,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if cx.trail().holds(literal) {
            return Ok(());
        }
        self.causes.push(cause);
        cx.deduce_lazily(literal, self.causes.len() as u32 - 1)
    }

    /// Deduces the atoms that arrived after the bounds that decide them.
    pub(super) fn imply_newcomers(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some(id) = self.newcomers.pop() {
            if self.has_value(self.atoms[id].var, &cx.terms) {
                continue;
            }
            for side in Side::BOTH {
                let Some(limit) = self.system.limits.id(self.atoms[id].var, side) else { continue };
                let value = self.system.limits[limit].value.clone();
                if !side.exceeds(&value, &self.atoms[id].threshold) {
                    self.imply_atom(id, side, &value, Cause::Limit(limit), cx)?;
                }
            }
        }
        Ok(())
    }

    /// The justification of a deduced literal.
    pub(super) fn explain(
        &self,
        literal: Term,
        cause: Cause,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        let atom = &self.atoms[self.atoms.id(literal).expect("only atoms are deduced")];
        let limits = &self.system.limits;
        match cause {
            Cause::Limit(id) => {
                justification.push(limits[id].premise.literal);
                farkas::crossing(cx, limits[id].premise, atom.premise(!limits[id].side))
            }
            Cause::Fixed(end) => {
                let cases = atom.strict_cases.expect("they were made for the deduction");
                let mut steps = vec![cx.by(|| farkas::trichotomy(&cx.terms, literal))];
                let start = justification.len();
                for side in Side::BOTH {
                    let id = limits.id_before(atom.var, side, end).expect("the variable was fixed");
                    let premise = limits[id].premise;
                    if !justification[start..].contains(&premise.literal) {
                        justification.push(premise.literal);
                    }
                    let case = cases[usize::from(atom.premise(!side).reversed)];
                    if premise.literal != !case {
                        steps.push(farkas::crossing(cx, premise, Premise::of(case)));
                    }
                }
                cx.chain(steps)
            }
            Cause::Definition { slack, side, end } => {
                let (own, core) = self.definition_core(slack, atom, side, end);
                self.resolvent(core, (own, atom.premise(!side)), cx, justification)
            }
            Cause::Path(side) => {
                let core = self.graph.core(atom, side, &self.system);
                self.resolvent(core, (Rational::ONE, atom.premise(!side)), cx, justification)
            }
        }
    }

    /// Justifies by `core` the negation of the premise that would make it absurd.
    fn resolvent(
        &self,
        core: Core,
        denied: (Rational, Premise),
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        let mut sum = self.system.limits.premises(core);
        justification.extend(sum.iter().map(|(_, premise)| premise.literal));
        sum.push(denied);
        farkas::absurd(cx, FarkasKind::FourierMotzkin, &sum)
    }
}
