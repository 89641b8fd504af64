//! How a number is stored. This is the only unsafe code in the solver.
//!
//! The natural enum of an inline fraction and a box has the same two words, but the compiler keeps it
//! in memory, where each result is written in halves and read back whole. That stalls the processor,
//! and took more than half the time of a pivot. Two plain integers travel in registers.

use std::hash::{Hash, Hasher};
use std::ptr;

use dashu_ratio::RBig;

/// An exact rational number of any size.
pub struct Rational {
    /// If the denominator is 0, this is the address of a boxed [`RBig`] that the number owns.
    numerator: i64,
    denominator: i64,
}

/// A look at a number.
#[derive(Clone, Copy)]
pub(super) enum View<'a> {
    Integer(i64),
    /// A numerator, and a denominator greater than 1.
    Fraction(i64, i64),
    Big(&'a RBig),
}

impl Rational {
    /// The parts must be coprime, the denominator positive and the numerator above `i64::MIN`.
    #[inline(always)]
    pub(super) const fn inline(numerator: i64, denominator: i64) -> Self {
        assert!(denominator != 0, "division by zero");
        Self { numerator, denominator }
    }

    /// The number must not fit inline.
    pub(super) fn boxed(big: RBig) -> Self {
        let address = Box::into_raw(Box::new(big)).expose_provenance();
        Self { numerator: address as i64, denominator: 0 }
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        match self.denominator {
            1 => View::Integer(self.numerator),
            // SAFETY: only `boxed` makes the denominator 0. Its box lives, unchanged, until `drop`.
            0 => View::Big(unsafe { &*ptr::with_exposed_provenance(self.numerator as usize) }),
            denominator => View::Fraction(self.numerator, denominator),
        }
    }

    /// The numerator and the denominator, unless the number is big.
    #[inline(always)]
    pub(super) fn parts(&self) -> Option<(i64, i64)> {
        (self.denominator != 0).then_some((self.numerator, self.denominator))
    }

    /// The number, if it is an inline integer.
    #[inline(always)]
    pub(super) fn word(&self) -> Option<i64> {
        (self.denominator == 1).then_some(self.numerator)
    }
}

impl Drop for Rational {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free(big: Box<RBig>) {
            drop(big);
        }
        if self.denominator == 0 {
            let address = ptr::with_exposed_provenance_mut(self.numerator as usize);
            // SAFETY: the address came from `Box::into_raw`, and `clone` never shares it.
            free(unsafe { Box::from_raw(address) });
        }
    }
}

impl Clone for Rational {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        #[inline(never)]
        fn copy(big: &RBig) -> Rational {
            Rational::boxed(big.clone())
        }
        match self.view() {
            View::Big(big) => copy(big),
            _ => Self { numerator: self.numerator, denominator: self.denominator },
        }
    }
}

impl PartialEq for Rational {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (self.view(), other.view()) {
            (View::Big(a), View::Big(b)) => a == b,
            _ => self.numerator == other.numerator && self.denominator == other.denominator,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.view() {
            View::Big(big) => big.hash(state),
            _ => (self.numerator, self.denominator).hash(state),
        }
    }
}
