//! Exact rational numbers that are machine integers until they overflow.
//!
//! Every number has one representation: in lowest terms, with a positive denominator, and inline
//! whenever both parts are at most `i64::MAX` in magnitude. So equality and hashing are structural,
//! and negating an inline number never overflows.

mod integers;
mod operators;
mod repr;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;

use cdsat_proof::Number;
use dashu_base::{BitTest, Gcd, Signed};
use dashu_int::{IBig, UBig, Word};
use dashu_ratio::RBig;

pub use self::repr::Rational;
use self::repr::View::{Big, Fraction, Integer};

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
    pub const ZERO: Self = Self::inline(0, 1);
    /// The number 1.
    pub const ONE: Self = Self::inline(1, 1);
    /// The number -1.
    pub const MINUS_ONE: Self = Self::inline(-1, 1);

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
        match self.parts() {
            Some((n, d)) => Number::Small(n, d),
            None => Number::Big(self.to_string().into()),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.word() == Some(0)
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.word() == Some(1)
    }

    /// Whether the denominator is 1.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match self.view() {
            Integer(_) => true,
            Fraction(..) => false,
            Big(big) => big.denominator().is_one(),
        }
    }

    /// Whether this is greater than 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match self.view() {
            Integer(n) | Fraction(n, _) => n > 0,
            Big(big) => big.numerator().is_positive(),
        }
    }

    /// Whether this is less than 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match self.view() {
            Integer(n) | Fraction(n, _) => n < 0,
            Big(big) => big.numerator().is_negative(),
        }
    }

    /// -1, 0 or 1, by the sign.
    #[inline]
    pub fn signum(&self) -> i32 {
        i32::from(self.is_positive()) - i32::from(self.is_negative())
    }

    /// The greatest integer that is at most this.
    #[must_use]
    pub fn floor(&self) -> Self {
        match self.view() {
            Integer(n) => Self::inline(n, 1),
            Fraction(n, d) => Self::inline(n.div_euclid(d), 1),
            Big(big) => Self::from_integer(big.floor()),
        }
    }

    /// The least integer that is at least this.
    #[must_use]
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The magnitude.
    #[inline]
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// One divided by this.
    ///
    /// # Panics
    /// If this is 0.
    #[inline]
    #[must_use]
    pub fn recip(&self) -> Self {
        Self::ONE / self
    }

    /// The numerator in lowest terms, which has the sign.
    #[must_use]
    pub fn numerator(&self) -> Self {
        match self.view() {
            Integer(n) | Fraction(n, _) => Self::inline(n, 1),
            Big(big) => Self::from_integer(big.numerator().clone()),
        }
    }

    /// The denominator in lowest terms, which is positive.
    #[must_use]
    pub fn denominator(&self) -> Self {
        match self.view() {
            Integer(_) => Self::ONE,
            Fraction(_, d) => Self::inline(d, 1),
            Big(big) => Self::from_integer(big.denominator().clone().into()),
        }
    }

    /// The greatest number of which both are integer multiples, or 0 if both are 0.
    #[inline]
    #[must_use]
    pub fn gcd(&self, other: &Self) -> Self {
        match (self.word(), other.word()) {
            (Some(a), Some(b)) => Self::inline(gcd(a.unsigned_abs(), b.unsigned_abs()) as i64, 1),
            _ => self.general_gcd(other),
        }
    }

    fn general_gcd(&self, other: &Self) -> Self {
        if let (Some((a, b)), Some((c, d))) = (self.parts(), other.parts()) {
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
    pub(crate) fn bits(&self) -> usize {
        let bits = |n: i64| (64 - n.abs().leading_zeros()) as usize;
        match self.view() {
            Integer(n) => bits(n) + 1,
            Fraction(n, d) => bits(n) + bits(d),
            Big(big) => big.numerator().bit_len() + big.denominator().bit_len(),
        }
    }

    /// The number as a machine integer, if it is one.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.view() {
            Integer(n) => Some(n),
            Fraction(..) => None,
            Big(big) => i64::try_from(big.numerator()).ok().filter(|_| self.is_integer()),
        }
    }

    /// An approximation, which is infinite if the number is too large.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self.view() {
            Integer(n) => n as f64,
            Fraction(n, d) => n as f64 / d as f64,
            Big(big) => approximate(big),
        }
    }

    /// The parts must be coprime, and the denominator positive.
    #[inline(always)]
    fn wide(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self::inline(n, d),
            _ => Self::too_wide(numerator, denominator),
        }
    }

    #[cold]
    #[inline(never)]
    fn too_wide(numerator: i128, denominator: i128) -> Self {
        Self::boxed(match denominator {
            1 => numerator.into(),
            _ => RBig::from_parts(numerator.into(), UBig::from(denominator as u128)),
        })
    }

    fn from_integer(integer: IBig) -> Self {
        match i64::try_from(&integer) {
            Ok(n) if n != i64::MIN => Self::inline(n, 1),
            _ => Self::boxed(integer.into()),
        }
    }

    fn from_big(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self::inline(n, d),
            _ => Self::boxed(big),
        }
    }

    fn big(&self) -> Cow<'_, RBig> {
        match self.view() {
            Integer(n) => Cow::Owned(RBig::from(n)),
            Fraction(n, d) => Cow::Owned(RBig::from_parts(n.into(), (d as u64).into())),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// The number as a big integer, if it is an integer.
    #[inline]
    fn integer(&self) -> Option<Cow<'_, IBig>> {
        match self.view() {
            Integer(n) => Some(Cow::Owned(n.into())),
            Big(big) if big.denominator().is_one() => Some(Cow::Borrowed(big.numerator())),
            _ => None,
        }
    }
}

/// The quotient of the leading bits of the numerator and the denominator.
#[inline(never)]
fn approximate(big: &RBig) -> f64 {
    let leading = |words: &[Word]| {
        let skipped = words.len().saturating_sub(128 / Word::BITS as usize);
        let base = f64::from(Word::BITS).exp2();
        (words[skipped..].iter().rev().fold(0.0, |sum, &word| sum * base + word as f64), skipped)
    };
    let (sign, numerator) = big.numerator().as_sign_words();
    let ((n, n_skipped), (d, d_skipped)) =
        (leading(numerator), leading(big.denominator().as_words()));
    // The scale comes in halves, so that it overflows no sooner than the result.
    let half = ((n_skipped as f64 - d_skipped as f64) * f64::from(Word::BITS / 2)).exp2();
    sign * (n / d * half * half)
}

impl Default for Rational {
    #[inline]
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
        match self.view() {
            Integer(n) => write!(f, "{n}"),
            Fraction(n, d) => write!(f, "{n}/{d}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
