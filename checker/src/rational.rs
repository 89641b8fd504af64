//! Exact rationals that are machine integers while they fit.
//!
//! A number has one representation: lowest terms, a positive denominator, and `Small` if it can be.
//! So the derived equality is equality of numbers. Small operands are combined in 128 bits, where
//! a sum of two products cannot overflow.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg};

use cdsat_proof::Number;
use dashu_base::{BitTest, Gcd, Inverse};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::error::{Check, ensure};

const MAX_BITS: usize = 1_000_000;
const MAX_MEBIBYTES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rational {
    Small(i64, i64),
    Big(Box<RBig>),
}
use Rational::{Big, Small};

impl Rational {
    pub(crate) const ZERO: Self = Small(0, 1);
    pub(crate) const ONE: Self = Small(1, 1);
    pub(crate) const MINUS_ONE: Self = Small(-1, 1);

    /// A number of the certificate.
    pub(crate) fn read(number: &Number) -> Check<Self> {
        match number {
            &Number::Small(numerator, denominator) => {
                ensure!(denominator > 0, "the denominator {denominator} is not positive");
                Ok(Self::fraction(numerator.into(), denominator.into()))
            }
            Number::Big(text) => Self::parse(text),
        }
    }

    /// Decimal text such as `-7` or `22/7`.
    pub(crate) fn parse(text: &str) -> Check<Self> {
        let magnitude = text.strip_prefix('-').unwrap_or(text);
        let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
        let natural = |digits: &str| {
            ensure!(digits.len() <= MAX_BITS / 3, "a number is over the limit of {MAX_BITS} bits");
            ensure!(digits.bytes().all(|byte| byte.is_ascii_digit()), "a number has a non-digit");
            digits.parse::<UBig>().map_err(|_| "a number has no digits".to_owned())
        };
        let (numerator, denominator) = (natural(numerator)?, natural(denominator)?);
        ensure!(!denominator.is_zero(), "the denominator 0 is not positive");
        let magnitude = RBig::from_parts(numerator.into(), denominator);
        Self::shrink(if text.starts_with('-') { -magnitude } else { magnitude }).limited()
    }

    /// The number itself, if it is within the limit on size.
    #[inline]
    pub(crate) fn limited(self) -> Check<Self> {
        ensure!(self.big_bits() <= MAX_BITS, "a number is over the limit of {MAX_BITS} bits");
        Ok(self)
    }

    /// The bits of the numerator or the denominator, whichever has more, unless both are small.
    fn big_bits(&self) -> usize {
        match self {
            Small(..) => 0,
            Big(big) => big.numerator().bit_len().max(big.denominator().bit_len()),
        }
    }

    /// The denominator must be positive.
    fn fraction(mut numerator: i128, mut denominator: i128) -> Self {
        if denominator != 1 {
            let common = numerator.unsigned_abs().gcd(denominator.unsigned_abs()) as i128;
            (numerator, denominator) = (numerator / common, denominator / common);
        }
        match (numerator.try_into(), denominator.try_into()) {
            (Ok(numerator), Ok(denominator)) => Small(numerator, denominator),
            _ => Big(RBig::from_parts(numerator.into(), denominator.unsigned_abs().into()).into()),
        }
    }

    fn shrink(big: RBig) -> Self {
        match (big.numerator().try_into(), big.denominator().try_into()) {
            (Ok(numerator), Ok(denominator)) => Small(numerator, denominator),
            _ => Big(big.into()),
        }
    }

    fn big(&self) -> RBig {
        match self {
            &Small(n, d) => RBig::from_parts(IBig::from(n), d.unsigned_abs().into()),
            Big(big) => RBig::clone(big),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.denominator() == Self::ONE
    }

    pub(crate) fn denominator(&self) -> Self {
        match self {
            &Small(_, d) => Small(d, 1),
            Big(big) => Self::shrink(big.denominator().clone().into()),
        }
    }

    pub(crate) fn floor(&self) -> Self {
        match self {
            &Small(n, d) => Small(n.div_euclid(d), 1),
            Big(big) => Self::shrink(big.floor().into()),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if *self < Self::ZERO { -self } else { self.clone() }
    }

    /// One over a number that is not zero.
    pub(crate) fn inverse(&self) -> Self {
        match self {
            &Small(n, d) if n != 0 => Self::fraction((d * n.signum()).into(), i128::from(n).abs()),
            _ => Self::shrink(self.big().inv()),
        }
    }
}

/// The memory that a collection of numbers takes. A short text can compute many long numbers.
#[derive(Default)]
pub(crate) struct Footprint {
    pub(crate) bytes: usize,
}

impl Footprint {
    /// Counts a number in, if it and the collection stay within their limits.
    #[inline]
    pub(crate) fn admit(&mut self, number: Rational) -> Check<Rational> {
        self.bytes += size_of::<Rational>() + number.big_bits() / 4;
        ensure!(
            self.bytes <= MAX_MEBIBYTES << 20,
            "the numbers are over the limit of {MAX_MEBIBYTES} MiB"
        );
        number.limited()
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: Self) -> Rational {
        match (self, other) {
            (&Small(a, 1), &Small(c, 1)) if a.checked_add(c).is_some() => Small(a + c, 1),
            (&Small(a, b), &Small(c, d)) => Rational::fraction(wide(a, d) + wide(c, b), wide(b, d)),
            _ => Rational::shrink(self.big() + other.big()),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        match (self, other) {
            (&Small(a, 1), &Small(c, 1)) if a.checked_mul(c).is_some() => Small(a * c, 1),
            (&Small(a, b), &Small(c, d)) => Rational::fraction(wide(a, c), wide(b, d)),
            _ => Rational::shrink(self.big() * other.big()),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        self * &Rational::MINUS_ONE
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => wide(a, d).cmp(&wide(c, b)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.big().fmt(f)
    }
}

fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_arithmetic_agrees_with_big_arithmetic_at_the_edges() {
        let edges = [i64::MIN, i64::MIN + 1, -6, -1, 0, 1, 2, 9, 1 << 32, i64::MAX - 1, i64::MAX];
        let fractions = edges.iter().flat_map(|&n| edges.map(|d| Number::Small(n, d)));
        let mut numbers: Vec<_> = fractions.filter_map(|n| Rational::read(&n).ok()).collect();
        numbers.push(Rational::read(&Number::Big("-18446744073709551616/3".into())).unwrap());
        for a in &numbers {
            assert_eq!(a.floor(), Rational::shrink(a.big().floor().into()));
            assert!(a.is_zero() || a * &a.inverse() == Rational::ONE);
            assert!((a + &-a).is_zero());
            for b in &numbers {
                assert_eq!(a + b, Rational::shrink(a.big() + b.big()));
                assert_eq!(a * b, Rational::shrink(a.big() * b.big()));
                assert_eq!(a.cmp(b), a.big().cmp(&b.big()));
            }
        }
    }

    #[test]
    fn only_plain_fractions_are_numbers() {
        assert_eq!(Rational::read(&Number::Big("-4/6".into())), Ok(Small(-2, 3)));
        for text in ["", "-", "1/0", "1/-2", "+1", "1_0", "1.5", "1/2/3", &"9".repeat(310_000)] {
            assert!(Rational::read(&Number::Big(text.into())).is_err());
        }
    }
}
