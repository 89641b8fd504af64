//! The values that a variable may take: an interval without some points, and a simple value in it.

use std::cmp::Ordering;

use super::constraint::{ConstraintId, Side};
use crate::number::Rational;

/// An end of an interval, and the inequality that sets it.
#[derive(Clone)]
pub(super) struct Limit {
    pub(super) value: Rational,
    pub(super) strict: bool,
    pub(super) source: Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }

    /// How `value` compares with the end `limit`: greater if it lies on the inner side.
    fn depth(self, value: &Rational, limit: &Rational) -> Ordering {
        match self {
            Self::Lower => value.cmp(limit),
            Self::Upper => limit.cmp(value),
        }
    }
}

/// What the constraints in which a variable is the only one without a value leave of its line.
#[derive(Default)]
pub(super) struct Feasible {
    limits: [Option<Limit>; 2],
    /// Points, each with the equality whose negation excludes it.
    pub(super) excluded: Vec<(Rational, ConstraintId)>,
}

impl Feasible {
    pub(super) fn limit(&self, end: End) -> Option<&Limit> {
        self.limits[end as usize].as_ref()
    }

    /// Sets an end, and gives the one before.
    pub(super) fn replace(&mut self, end: End, limit: Option<Limit>) -> Option<Limit> {
        std::mem::replace(&mut self.limits[end as usize], limit)
    }

    pub(super) fn is_tightened_by(&self, end: End, value: &Rational, strict: bool) -> bool {
        self.limit(end)
            .is_none_or(|old| end.depth(value, &old.value).then(strict.cmp(&old.strict)).is_gt())
    }

    /// Whether the ends leave no real number between them.
    pub(super) fn is_crossed(&self) -> bool {
        let [Some(lower), Some(upper)] = &self.limits else { return false };
        let is_open = lower.strict || upper.strict;
        lower.value.cmp(&upper.value).then(is_open.cmp(&false)).is_gt()
    }

    /// The only number between the ends, if they are not crossed and meet.
    pub(super) fn point(&self) -> Option<&Rational> {
        let [Some(lower), Some(upper)] = &self.limits else { return None };
        (lower.value == upper.value).then_some(&lower.value)
    }

    /// The equality whose negation excludes `value`.
    pub(super) fn exclusion_of(&self, value: &Rational) -> Option<ConstraintId> {
        self.excluded.iter().find(|(point, _)| point == value).map(|&(_, equality)| equality)
    }

    /// Whether `value` lies on the inner side of an end.
    fn clears(&self, end: End, value: &Rational) -> bool {
        self.limit(end).is_none_or(|limit| {
            end.depth(value, &limit.value).then(false.cmp(&limit.strict)).is_ge()
        })
    }

    /// Whether `value` lies between the ends.
    pub(super) fn spans(&self, value: &Rational) -> bool {
        self.clears(End::Lower, value) && self.clears(End::Upper, value)
    }

    pub(super) fn contains(&self, value: &Rational) -> bool {
        self.spans(value) && self.exclusion_of(value).is_none()
    }

    /// The multiple of `step` that is feasible and nearest to 0.
    pub(super) fn least_multiple(&self, step: &Rational) -> Option<Rational> {
        let start = match &self.limits {
            [Some(lower), _] if !self.clears(End::Lower, &Rational::ZERO) => {
                (&lower.value / step).ceil() * step
            }
            [_, Some(upper)] if !self.clears(End::Upper, &Rational::ZERO) => {
                (&upper.value / step).floor() * step
            }
            _ => Rational::ZERO,
        };
        let (mut above, mut below) = (start.clone(), start);
        while self.clears(End::Upper, &above) || self.clears(End::Lower, &below) {
            if let Some(value) = [&above, &below].into_iter().find(|value| self.contains(value)) {
                return Some(value.clone());
            }
            above += step;
            below -= step;
        }
        None
    }

    /// The feasible integer nearest to 0 if there is one, and otherwise a fraction with the least power
    /// of two for a denominator. The set must not be empty.
    pub(super) fn simplest(&self) -> Rational {
        if let Some(point) = self.point() {
            return point.clone();
        }
        let mut step = Rational::ONE;
        loop {
            if let Some(value) = self.least_multiple(&step) {
                return value;
            }
            step /= Rational::from(2);
        }
    }
}
