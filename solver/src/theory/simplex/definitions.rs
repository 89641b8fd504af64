//! Bound propagation through the definitions of slacks.
//!
//! A definition `s = Σ aᵢ·xᵢ` is an equation `Σ aᵢ·xᵢ - s = 0`. If all its terms but one are bounded
//! from one side, that one is bounded from the other. Definitions are short and never change, unlike
//! the rows of the tableau, so this is cheap and its explanations can wait.

use super::Simplex;
use super::atoms::Atom;
use super::delta::Delta;
use super::limits::{LimitId, Side};
use super::propagate::Cause;
use super::repair::Core;
use super::system::System;
use super::tableau::Var;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;

/// Longer definitions seldom bound anything, and explain it badly.
const LONGEST: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Definitions {
    /// How many bounds have had their definitions looked at.
    read: u32,
    /// Equations, each with the side from which one of its terms has a new bound.
    pending: Vec<(Var, Side)>,
    /// By slack and side.
    is_pending: Vec<[bool; 2]>,
}

impl Definitions {
    pub(super) fn backtrack(&mut self, end: LimitId) {
        self.read = self.read.min(end.0);
        for (slack, side) in self.pending.drain(..) {
            self.is_pending[slack][side as usize] = false;
        }
    }

    #[inline]
    fn schedule(&mut self, slack: Var, side: Side) {
        if !std::mem::replace(&mut self.is_pending[slack][side as usize], true) {
            self.pending.push((slack, side));
        }
    }
}

impl System {
    /// The terms of the equation that defines a slack.
    #[inline]
    fn equation(&self, slack: Var) -> impl Iterator<Item = (Var, &Rational)> {
        static MINUS_ONE: Rational = Rational::MINUS_ONE;
        std::iter::once((slack, &MINUS_ONE))
            .chain(self.definition(slack).iter().map(|(x, a)| (*x, a)))
    }
}

impl Simplex {
    /// Deduces the atoms that follow from one definition and the bounds on its variables.
    pub(super) fn propagate_definitions(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let Self { definitions, system, .. } = self;
        definitions.is_pending.resize(system.variables.len(), [false; 2]);
        let end = system.limits.end().0;
        for id in std::mem::replace(&mut definitions.read, end)..end {
            let limit = &system.limits[LimitId(id)];
            if !system.is_unknown(limit.var) {
                definitions.schedule(limit.var, !limit.side);
            }
            for &(slack, side) in &system.variables[limit.var].occurrences {
                definitions.schedule(slack, if limit.side == Side::Upper { side } else { !side });
            }
        }
        while let Some((slack, side)) = self.definitions.pending.pop() {
            self.definitions.is_pending[slack][side as usize] = false;
            if self.system.definition(slack).len() <= LONGEST {
                self.propagate_definition(slack, side, cx)?;
            }
        }
        Ok(())
    }

    /// Uses the bounds on the terms of an equation from one side.
    fn propagate_definition(
        &mut self,
        slack: Var,
        side: Side,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let (system, limits) = (&self.system, &self.system.limits);
        let mut unbounded =
            system.equation(slack).filter(|(x, a)| limits.id(*x, side.times(a)).is_none());
        let only = unbounded.next().map(|(x, _)| x);
        if unbounded.next().is_some() {
            return Ok(());
        }
        drop(unbounded);
        let mut total = None;
        let mut implied = smallvec::SmallVec::<[_; 2]>::new();
        for (x, a) in system.equation(slack) {
            if only.is_some_and(|only| only != x) || !self.may_have_open_atom(x, cx) {
                continue;
            }
            let mut others = Delta::clone(total.get_or_insert_with(|| {
                let mut total = Delta::ZERO;
                for (y, b) in system.equation(slack) {
                    limits.value(y, side.times(b)).inspect(|limit| total.add_scaled(b, limit));
                }
                total
            }));
            limits.value(x, side.times(a)).inspect(|own| others.add_scaled(&-a, own));
            let bounded = !side.times(a);
            let value = system.round(x, bounded, others.scaled(&-a.recip()));
            if limits.value(x, bounded).is_none_or(|known| bounded.exceeds(known, &value)) {
                implied.push((x, bounded, value));
            }
        }
        let end = limits.end();
        for (x, side, value) in implied {
            let known = self.system.limits.id(x, side);
            self.imply(x, side, &value, known, Cause::Definition { slack, side, end }, cx)?;
        }
        Ok(())
    }

    /// A quick test that fails only if every atom of the variable is assigned.
    #[inline]
    fn may_have_open_atom(&self, var: Var, cx: &Context) -> bool {
        match self.atoms.ladder(var) {
            few @ ([] | [_] | [_, _] | [_, _, _]) => {
                few.iter().any(|&id| !cx.trail().is_assigned(self.atoms[id].literal))
            }
            _ => !self.system.limits.is_fixed(var),
        }
    }

    /// The bounds by which a definition bounded `side` of the atom's variable before `end`, and the
    /// multiplier of the atom's bound on the other side.
    pub(super) fn definition_core(
        &self,
        slack: Var,
        atom: &Atom,
        side: Side,
        end: LimitId,
    ) -> (Rational, Core) {
        let (system, limits) = (&self.system, &self.system.limits);
        let (_, own) = system.equation(slack).find(|(x, _)| *x == atom.var).expect("it was there");
        let from = !side.times(own);
        let mut total = atom.limit(!side, system.variables[atom.var].is_integer).scaled(own);
        let mut core = Core::new();
        for (x, a) in system.equation(slack).filter(|(x, _)| *x != atom.var) {
            let id = limits.id_before(x, from.times(a), end).expect("the others were bounded");
            total.add_scaled(a, &limits[id].value);
            core.push((a.abs(), id));
        }
        limits.weaken(&mut core, from.excess(&Delta::ZERO, &total));
        (own.abs(), core)
    }
}
