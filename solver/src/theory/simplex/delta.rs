//! Numbers with an infinitesimal part, which turn `x < c` into `x ≤ c - δ`.

use std::ops::{Add, Neg, Sub};

use crate::number::Rational;

/// `real + delta·δ`, for a positive δ that is as small as needed. The order is lexicographic.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Delta {
    pub(super) real: Rational,
    pub(super) delta: Rational,
}

impl Delta {
    pub(super) const ZERO: Self = Self { real: Rational::ZERO, delta: Rational::ZERO };

    pub(super) fn is_zero(&self) -> bool {
        self.real.is_zero() && self.delta.is_zero()
    }

    pub(super) fn is_positive(&self) -> bool {
        self.real.is_positive() || self.real.is_zero() && self.delta.is_positive()
    }

    pub(super) fn is_integer(&self) -> bool {
        self.delta.is_zero() && self.real.is_integer()
    }

    /// The greatest integer that is at most this.
    pub(super) fn floor(&self) -> Rational {
        if self.real.is_integer() && self.delta.is_negative() {
            &self.real - Rational::ONE
        } else {
            self.real.floor()
        }
    }

    /// Adds `factor` times `other`.
    #[inline(always)]
    pub(super) fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        self.real += factor * &other.real;
        if !other.delta.is_zero() {
            self.delta += factor * &other.delta;
        }
    }

    #[inline]
    pub(super) fn scaled(&self, factor: &Rational) -> Self {
        let delta = if self.delta.is_zero() { Rational::ZERO } else { &self.delta * factor };
        Self { real: &self.real * factor, delta }
    }

    /// The number that this is once δ is chosen.
    pub(super) fn at(&self, delta: &Rational) -> Rational {
        &self.real + &self.delta * delta
    }
}

impl From<Rational> for Delta {
    fn from(real: Rational) -> Self {
        Self { real, delta: Rational::ZERO }
    }
}

impl Add for &Delta {
    type Output = Delta;

    #[inline]
    fn add(self, other: Self) -> Delta {
        Delta { real: &self.real + &other.real, delta: &self.delta + &other.delta }
    }
}

impl Sub for &Delta {
    type Output = Delta;

    #[inline]
    fn sub(self, other: Self) -> Delta {
        Delta { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }
}

impl Neg for Delta {
    type Output = Self;

    fn neg(self) -> Self {
        Self { real: -self.real, delta: -self.delta }
    }
}
