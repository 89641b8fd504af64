//! Operations on rows of integers, which need none of the gcds that fractions do.

use dashu_base::DivRem;

use super::Rational;

impl Rational {
    /// `a·b + c·d`. Over machine integers, only the result need fit.
    #[inline(always)]
    pub(crate) fn dot(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        if let (Some(a), Some(b), Some(c), Some(d)) = (a.word(), b.word(), c.word(), d.word()) {
            return Self::wide(i128::from(a) * i128::from(b) + i128::from(c) * i128::from(d), 1);
        }
        Self::dot_big(a, b, c, d)
    }

    #[inline(never)]
    fn dot_big(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        match (a.integer(), b.integer(), c.integer(), d.integer()) {
            (Some(a), Some(b), Some(c), Some(d)) => Self::from_integer(&*a * &*b + &*c * &*d),
            _ => a * b + c * d,
        }
    }

    /// Divides the integers in `items` by their greatest common factor with the positive integer
    /// `factor`, and returns that.
    ///
    /// It bets that the factor so far divides the next integer, so each costs one division. When the
    /// bet is lost, the earlier quotients are multiplied back.
    #[inline]
    pub(crate) fn cancel<T>(
        mut factor: Self,
        items: &mut [T],
        integer: impl Fn(&mut T) -> &mut Self,
    ) -> Self {
        for position in 0..items.len() {
            if factor.is_one() {
                break;
            }
            let (earlier, later) = items.split_at_mut(position);
            let next = integer(&mut later[0]);
            if let Some(quotient) = next.exact_quotient(&factor) {
                *next = quotient;
            } else {
                let common = next.gcd(&factor);
                let excess = factor / &common;
                earlier.iter_mut().for_each(|item| *integer(item) *= &excess);
                *next /= &common;
                factor = common;
            }
        }
        factor
    }

    /// The quotient of an integer by a positive integer, if there is no remainder.
    #[inline(always)]
    fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        match (self.word(), divisor.word()) {
            (Some(a), Some(b)) if b > 0 => (a % b == 0).then(|| Self::inline(a / b, 1)),
            _ => self.exact_big_quotient(divisor),
        }
    }

    #[inline(never)]
    fn exact_big_quotient(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = (&*self.integer()?).div_rem(&*divisor.integer()?);
        remainder.is_zero().then(|| Self::from_integer(quotient))
    }
}
