//! Exact rational numbers that are machine integers until they overflow.
//!
//! Every number has one representation: in lowest terms, with a positive denominator, and inline
//! whenever both parts are at most `i64::MAX` in magnitude. So equality and hashing are structural,
//! and negating an inline number never overflows.

mod integers;
mod operators;
#[cfg(test)]
mod tests;

use std::fmt;
use std::num::NonZeroI64;

use cdsat_proof::Number;
use dashu_base::{BitTest, Gcd, Signed};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// An exact rational number of any size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroI64),
    Big(Box<RBig>),
}

use Repr::{Big, Small};

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

/// The greatest common divisor, by Stein's algorithm after one division to even out the sizes.
#[inline]
pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self(Small(0, UNIT));
    /// The number 1.
    pub const ONE: Self = Self(Small(1, UNIT));
    /// The number -1.
    pub const MINUS_ONE: Self = Self(Small(-1, UNIT));

    /// Reads an integer (`-12`), a decimal (`1.50`) or a fraction (`22/7`).
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-');
        let digits = unsigned.unwrap_or(text);
        let magnitude = if let Some((numerator, denominator)) = digits.split_once('/') {
            let denominator = Self::natural(denominator).filter(|d| !d.is_zero())?;
            Self::natural(numerator)? / denominator
        } else if let Some((whole, fraction)) = digits.split_once('.') {
            let scale = Self::from_integer(IBig::from(10).pow(fraction.len()));
            Self::natural(whole)? + Self::natural(fraction)? / scale
        } else {
            Self::natural(digits)?
        };
        Some(if unsigned.is_some() { -magnitude } else { magnitude })
    }

    fn natural(digits: &str) -> Option<Self> {
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        match digits.parse::<i64>() {
            Ok(small) => Some(small.into()),
            Err(_) => digits.parse().ok().map(Self::from_integer),
        }
    }

    /// The number that a certificate writes as `number`, if that is well formed.
    pub fn from_number(number: &Number) -> Option<Self> {
        match number {
            Number::Small(n, d) => (*d > 0).then(|| Self::from(*n) / Self::from(*d)),
            Number::Big(text) => Self::parse(text),
        }
    }

    /// The number as a certificate writes it.
    pub fn to_number(&self) -> Number {
        match &self.0 {
            Small(n, d) => Number::Small(*n, d.get()),
            Big(_) => Number::Big(self.to_string().into()),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, UNIT))
    }

    /// Whether the denominator is 1.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == UNIT,
            Big(big) => big.denominator().is_one(),
        }
    }

    /// Whether this is greater than 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n > 0,
            Big(big) => big.numerator().is_positive(),
        }
    }

    /// Whether this is less than 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(big) => big.numerator().is_negative(),
        }
    }

    /// -1, 0 or 1, by the sign.
    #[inline]
    pub fn signum(&self) -> i32 {
        i32::from(self.is_positive()) - i32::from(self.is_negative())
    }

    /// The greatest integer that is at most this.
    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(n, d) => n.div_euclid(d.get()).into(),
            Big(big) => Self::from_integer(big.floor()),
        }
    }

    /// The least integer that is at least this.
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The magnitude.
    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// One divided by this.
    ///
    /// # Panics
    /// If this is 0.
    #[inline]
    pub fn recip(&self) -> Self {
        match &self.0 {
            Small(n, d) => Self::inline(d.get() * n.signum(), n.abs()),
            Big(big) => Self::from_big(RBig::ONE / &**big),
        }
    }

    /// The numerator in lowest terms, which has the sign.
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Small(n, _) => Self(Small(*n, UNIT)),
            Big(big) => Self::from_integer(big.numerator().clone()),
        }
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, d) => Self(Small(d.get(), UNIT)),
            Big(big) => Self::from_integer(big.denominator().clone().into()),
        }
    }

    /// The greatest number of which both are integer multiples, or 0 if both are 0.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        self.small_gcd(other).unwrap_or_else(|| self.general_gcd(other))
    }

    fn general_gcd(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let (b, d) = (b.get(), d.get());
            let common = gcd(a.unsigned_abs(), c.unsigned_abs());
            let multiple = i128::from(b / gcd(b as u64, d as u64) as i64) * i128::from(d);
            return Self::wide(common.into(), multiple);
        }
        if let (Some(a), Some(b)) = (self.integer(), other.integer()) {
            return Self::from_integer((&*a).gcd(&*b).into());
        }
        let (x, y) = (self.big(), other.big());
        let (b, d) = (x.denominator(), y.denominator());
        let common = x.numerator().gcd(y.numerator());
        Self::from_big(RBig::from_parts(common.into(), b / b.gcd(d) * d))
    }

    /// The size: how many bits the numerator and the denominator take together.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Small(n, d) => (128 - n.abs().leading_zeros() - d.leading_zeros()) as usize,
            Big(big) => big.numerator().bit_len() + big.denominator().bit_len(),
        }
    }

    /// The number as a machine integer, if it is one.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Small(n, d) => (*d == UNIT).then_some(*n),
            Big(big) => i64::try_from(big.numerator()).ok().filter(|_| self.is_integer()),
        }
    }

    /// An approximation, which is infinite if the number is too large.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n, UNIT) => *n as f64,
            Small(n, d) => *n as f64 / d.get() as f64,
            Big(big) => big.to_f64_fast(),
        }
    }

    /// The parts must be coprime, and the numerator greater than `i64::MIN`.
    #[inline]
    fn inline(numerator: i64, denominator: i64) -> Self {
        Self(Small(numerator, NonZeroI64::new(denominator).expect("division by zero")))
    }

    /// The parts must be coprime, and the denominator positive.
    #[inline]
    fn wide(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self::inline(n, d),
            _ => Self::boxed(numerator, denominator),
        }
    }

    #[cold]
    fn boxed(numerator: i128, denominator: i128) -> Self {
        Self(Big(Box::new(match denominator {
            1 => numerator.into(),
            _ => RBig::from_parts(numerator.into(), UBig::from(denominator as u128)),
        })))
    }

    fn from_integer(integer: IBig) -> Self {
        match i64::try_from(&integer) {
            Ok(n) if n != i64::MIN => Self(Small(n, UNIT)),
            _ => Self(Big(Box::new(integer.into()))),
        }
    }

    fn from_big(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self::inline(n, d),
            _ => Self(Big(Box::new(big))),
        }
    }

    fn big(&self) -> std::borrow::Cow<'_, RBig> {
        use std::borrow::Cow;
        match &self.0 {
            Small(n, UNIT) => Cow::Owned(RBig::from(*n)),
            Small(n, d) => Cow::Owned(RBig::from_parts((*n).into(), (d.get() as u64).into())),
            Big(big) => Cow::Borrowed(big),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    #[inline]
    fn from(integer: i64) -> Self {
        Self::wide(integer.into(), 1)
    }
}

/// `-7` or `22/7`.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n, UNIT) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
