//! Arithmetic and order. Each operation inlines the case of two machine integers and nothing else.
//!
//! Inline fractions are combined in 128 bits, after cancelling as Knuth describes (The Art of
//! Computer Programming, 4.5.1), so every gcd is taken of 64-bit numbers.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Rational, gcd};

/// The gcd of any number and a positive one.
#[inline]
fn common(any: i64, positive: i64) -> i64 {
    gcd(any.unsigned_abs(), positive as u64) as i64
}

fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// a/b + c/d
fn add_fractions(a: i64, b: i64, c: i64, d: i64) -> Rational {
    let shared = common(b, d);
    if shared == 1 {
        return Rational::wide(product(a, d) + product(c, b), product(b, d));
    }
    let sum = product(a, d / shared) + product(c, b / shared);
    let (numerator, factor) = if let Ok(sum) = i64::try_from(sum) {
        let factor = common(sum, shared);
        (i128::from(sum / factor), factor)
    } else {
        let factor = common((sum % i128::from(shared)) as i64, shared);
        (sum / i128::from(factor), factor)
    };
    Rational::wide(numerator, product(b / shared, d / factor))
}

/// a/b · c/d
fn multiply_fractions(a: i64, b: i64, c: i64, d: i64) -> Rational {
    let cancel = |n: i64, d: i64| match common(n, d) {
        1 => (n, d),
        factor => (n / factor, d / factor),
    };
    let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
    Rational::wide(product(a, c), product(b, d))
}

impl Rational {
    /// Applies `quick` to two machine integers, and `general` to anything else or on overflow.
    #[inline(always)]
    fn combine(
        &self,
        other: &Self,
        quick: impl Fn(i64, i64) -> Option<i64>,
        general: impl Fn(&Self, &Self) -> Self,
    ) -> Self {
        if let (Some(a), Some(b)) = (self.word(), other.word())
            && let Some(result) = quick(a, b)
            && result != i64::MIN
        {
            return Self::inline(result, 1);
        }
        general(self, other)
    }

    #[inline(never)]
    fn sum(&self, other: &Self) -> Self {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => add_fractions(a, b, c, d),
            _ => match (self.integer(), other.integer()) {
                (Some(a), Some(b)) => Self::from_integer(&*a + &*b),
                _ => Self::from_big(&*self.big() + &*other.big()),
            },
        }
    }

    #[inline(never)]
    fn difference(&self, other: &Self) -> Self {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => add_fractions(a, b, -c, d),
            _ => Self::from_big(&*self.big() - &*other.big()),
        }
    }

    #[inline(never)]
    fn product(&self, other: &Self) -> Self {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => multiply_fractions(a, b, c, d),
            _ => match (self.integer(), other.integer()) {
                (Some(a), Some(b)) => Self::from_integer(&*a * &*b),
                _ => Self::from_big(&*self.big() * &*other.big()),
            },
        }
    }

    #[inline(never)]
    fn quotient(&self, other: &Self) -> Self {
        assert!(!other.is_zero(), "division by zero");
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) => multiply_fractions(a, b, d * c.signum(), c.abs()),
            _ => Self::from_big(&*self.big() / &*other.big()),
        }
    }

    #[inline(never)]
    fn negate_big(&self) -> Self {
        Self::boxed(-self.big().into_owned())
    }

    #[inline(never)]
    fn compare_big(&self, other: &Self) -> Ordering {
        self.signum().cmp(&other.signum()).then_with(|| self.big().cmp(&other.big()))
    }
}

/// Implements an operator for values and references, with its assigning form.
macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $quick:expr, $general:expr) => {
        operator!($Op $op, $quick, $general, Rational, Rational);
        operator!($Op $op, $quick, $general, Rational, &Rational);
        operator!($Op $op, $quick, $general, &Rational, Rational);
        operator!($Op $op, $quick, $general, &Rational, &Rational);

        impl $Assign<&Rational> for Rational {
            #[inline(always)]
            fn $assign(&mut self, other: &Rational) {
                *self = self.combine(other, $quick, $general);
            }
        }

        impl $Assign for Rational {
            #[inline(always)]
            fn $assign(&mut self, other: Rational) {
                self.$assign(&other);
            }
        }
    };
    ($Op:ident $op:ident, $quick:expr, $general:expr, $Left:ty, $Right:ty) => {
        impl $Op<$Right> for $Left {
            type Output = Rational;

            #[inline(always)]
            fn $op(self, other: $Right) -> Rational {
                self.combine(&other, $quick, $general)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, i64::checked_add, Rational::sum);
operator!(Sub sub, SubAssign sub_assign, i64::checked_sub, Rational::difference);
operator!(Mul mul, MulAssign mul_assign, i64::checked_mul, Rational::product);
operator!(Div div, DivAssign div_assign, divide_by_unit, Rational::quotient);

#[inline(always)]
fn divide_by_unit(dividend: i64, divisor: i64) -> Option<i64> {
    (divisor.abs() == 1).then(|| dividend * divisor)
}

impl Neg for Rational {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self.parts() {
            Some((n, d)) => Rational::inline(-n, d),
            None => self.negate_big(),
        }
    }
}

impl Ord for Rational {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.parts(), other.parts()) {
            (Some((a, b)), Some((c, d))) if b == d => a.cmp(&c),
            (Some((a, b)), Some((c, d))) => product(a, d).cmp(&product(c, b)),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
