//! Constraints whose forms differ only in sign and constant.
//!
//! One of them may settle another before any variable has a value: `x - y ≤ 2` rules out
//! `y - x < -3`. Resolvents are often of this kind, since one path of eliminations is taken with
//! many constants, and so a lemma about one of them serves for all that are stronger.

use cdsat_proof::{FarkasKind, Rule};
use rustc_hash::FxHashMap;

use super::constraint::{ConstraintId, Relation, Side, is_violated};
use super::{Change, Intervals};
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::Term;
use crate::term::linear::Monomial;

/// The family of a constraint.
#[derive(Clone, Copy, Default)]
pub(super) struct Membership {
    family: u32,
    /// Whether its monomials are the negation of the family's.
    is_mirrored: bool,
}

#[derive(Default)]
pub(super) struct Families {
    /// By monomials whose first coefficient is positive.
    ids: FxHashMap<Box<[Monomial]>, u32>,
    members: Vec<Vec<ConstraintId>>,
}

impl Families {
    pub(super) fn join(&mut self, id: ConstraintId, form: &[Monomial]) -> Membership {
        let is_mirrored = form.first().is_some_and(|(_, a)| a.is_negative());
        let key = form.iter().map(|(x, a)| (*x, if is_mirrored { -a } else { a.clone() }));
        let family = *self.ids.entry(key.collect()).or_insert_with(|| {
            self.members.push(Vec::new());
            self.members.len() as u32 - 1
        });
        self.members[family as usize].push(id);
        Membership { family, is_mirrored }
    }
}

impl Intervals {
    /// Deduces the negation of each atom that gives a side which an assigned atom contradicts.
    pub(super) fn settle_parallels(
        &mut self,
        id: ConstraintId,
        holds: bool,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let directions: &[bool] = match (self.constraints[id].relation, holds) {
            (Relation::Equal, true) => &[false, true],
            (Relation::Equal, false) => &[],
            (_, true) => &[false],
            (_, false) => &[true],
        };
        for &reversed in directions {
            self.rule_out(Side { constraint: id, reversed }, cx)?;
        }
        Ok(())
    }

    fn rule_out(&mut self, side: Side, cx: &mut Context) -> Result<(), Conflict> {
        let source = &self.constraints[side.constraint];
        let members = &self.families.members[source.membership.family as usize];
        if members.len() == 1 {
            return Ok(());
        }
        let (constant, strict) =
            (source.constant_of(side.reversed), source.is_strict(side.reversed));
        for &id in members.iter().filter(|&&id| id != side.constraint) {
            let reversed = self.opposite_direction(side, id);
            let other = &mut self.constraints[id];
            let denial = !other.literal(reversed);
            if !cx.trail().holds(denial)
                && is_violated(
                    &(&constant + other.constant_of(reversed)),
                    strict || other.is_strict(reversed),
                )
            {
                cx.deduce_lazily(denial, side.constraint.0 << 1 | u32::from(side.reversed))?;
                other.is_implied = true;
                self.changes.push(Change::Implied(id));
            }
        }
        Ok(())
    }

    /// Whether the side of a parallel constraint that faces `side` is its reversed one.
    fn opposite_direction(&self, side: Side, id: ConstraintId) -> bool {
        let [this, that] = [side.constraint, id].map(|id| self.constraints[id].membership);
        side.reversed == (this.is_mirrored != that.is_mirrored)
    }

    /// Justifies the `denial` of a side by the side that `token` stands for.
    pub(super) fn justify_parallel(
        &self,
        denial: Term,
        token: u32,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        let side = Side { constraint: ConstraintId(token >> 1), reversed: token & 1 == 1 };
        justification.push(self.constraints[side.constraint].literal(side.reversed));
        cx.by(|| {
            let constraint = self.find(denial).expect("only constraints are deduced");
            let denied = Side { constraint, reversed: self.opposite_direction(side, constraint) };
            let sum = [side, denied].map(|Side { constraint, reversed }| {
                (
                    Rational::ONE.to_number(),
                    self.constraints[constraint].premise(reversed, &cx.terms),
                )
            });
            Rule::Farkas { kind: FarkasKind::Bound, sum: sum.to_vec() }
        })
    }
}
