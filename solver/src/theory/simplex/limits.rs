//! The bounds in force, as a stack. Each remembers the one that it tightened, so undoing is
//! popping, and an explanation can go back to an older and weaker bound where that is enough.

use std::ops::{Index, Not};

use super::delta::Delta;
use super::farkas::{Premise, Sum};
use super::tableau::Var;
use crate::number::Rational;

/// A side from which a variable is bounded, or towards which it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    #[inline]
    pub(super) fn upper_if(condition: bool) -> Self {
        if condition { Self::Upper } else { Self::Lower }
    }

    /// 1 for the upper side and -1 for the lower.
    #[inline]
    pub(super) fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }

    /// Where a product goes when its variable goes this way.
    #[inline]
    pub(super) fn times(self, coefficient: &Rational) -> Self {
        if coefficient.is_negative() { !self } else { self }
    }

    /// Whether `value` lies strictly beyond `mark` on this side.
    #[inline]
    pub(super) fn exceeds(self, value: &Delta, mark: &Delta) -> bool {
        match self {
            Self::Lower => value < mark,
            Self::Upper => value > mark,
        }
    }

    /// How far `value` lies beyond `mark` on this side.
    #[inline]
    pub(super) fn excess(self, value: &Delta, mark: &Delta) -> Delta {
        match self {
            Self::Lower => mark - value,
            Self::Upper => value - mark,
        }
    }
}

impl Not for Side {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self::upper_if(self == Self::Lower)
    }
}

/// A position in the stack. It is valid until that bound is undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LimitId(pub(super) u32);

/// A bound on a variable, and the assignment that states it.
#[derive(Clone, Debug)]
pub(super) struct Limit {
    pub(super) var: Var,
    pub(super) side: Side,
    pub(super) value: Delta,
    /// About the value.
    pub(super) rough: f64,
    pub(super) premise: Premise,
    pub(super) previous: Option<LimitId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    stack: Vec<Limit>,
    /// By variable and side.
    tightest: Vec<[Option<LimitId>; 2]>,
}

impl Limits {
    pub(super) fn add_variable(&mut self) {
        self.tightest.push([None; 2]);
    }

    /// The id that the next bound will have.
    pub(super) fn end(&self) -> LimitId {
        LimitId(self.stack.len() as u32)
    }

    #[inline]
    pub(super) fn id(&self, var: Var, side: Side) -> Option<LimitId> {
        self.tightest[var][side as usize]
    }

    /// The bound that was in force when the stack ended at `end`.
    pub(super) fn id_before(&self, var: Var, side: Side, end: LimitId) -> Option<LimitId> {
        std::iter::successors(self.id(var, side), |&id| self[id].previous).find(|&id| id < end)
    }

    #[inline]
    pub(super) fn value(&self, var: Var, side: Side) -> Option<&Delta> {
        self.id(var, side).map(|id| &self[id].value)
    }

    /// Whether both bounds are the same.
    #[inline]
    pub(super) fn is_fixed(&self, var: Var) -> bool {
        matches!(self.tightest[var], [Some(lower), Some(upper)] if self[lower].value == self[upper].value)
    }

    /// How far apart the bounds are, if there are both.
    pub(super) fn range(&self, var: Var) -> Option<Rational> {
        Some(&self.value(var, Side::Upper)?.real - &self.value(var, Side::Lower)?.real)
    }

    /// Whether there is no bound at all.
    #[inline]
    pub(super) fn is_free(&self, var: Var) -> bool {
        self.tightest[var] == [None; 2]
    }

    /// Adds a bound, unless one as tight is in force.
    #[inline]
    pub(super) fn tighten(
        &mut self,
        var: Var,
        side: Side,
        value: Delta,
        premise: Premise,
    ) -> Option<LimitId> {
        let (id, previous) = (self.end(), self.id(var, side));
        if previous.is_some_and(|previous| !side.exceeds(&self[previous].value, &value)) {
            return None;
        }
        self.stack.push(Limit { var, side, rough: value.real.to_f64(), value, premise, previous });
        self.tightest[var][side as usize] = Some(id);
        Some(id)
    }

    /// Undoes the bounds from `end` on.
    pub(super) fn truncate(&mut self, end: LimitId) {
        for limit in self.stack.drain(end.0 as usize..).rev() {
            self.tightest[limit.var][limit.side as usize] = limit.previous;
        }
    }

    /// The premises that state the bounds of a sum.
    pub(super) fn premises(&self, sum: Vec<(Rational, LimitId)>) -> Sum {
        sum.into_iter().map(|(multiplier, id)| (multiplier, self[id].premise)).collect()
    }

    /// Goes back from each bound of an absurd sum to older ones, for as long as the sum, which now
    /// fails by `margin`, stays absurd. Older bounds give more general lemmas and longer backjumps.
    pub(super) fn weaken(&self, sum: &mut [(Rational, LimitId)], mut margin: Delta) {
        sum.sort_unstable_by_key(|&(_, id)| std::cmp::Reverse(id));
        for (multiplier, id) in sum {
            while let Some(previous) = self[*id].previous {
                let loss = self[*id].side.excess(&self[previous].value, &self[*id].value);
                let left = &margin - &loss.scaled(multiplier);
                if !left.is_positive() {
                    break;
                }
                (margin, *id) = (left, previous);
            }
        }
    }
}

impl Index<LimitId> for Limits {
    type Output = Limit;

    #[inline]
    fn index(&self, id: LimitId) -> &Limit {
        &self.stack[id.0 as usize]
    }
}
