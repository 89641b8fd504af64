//! The rules of linear arithmetic. All that is known of the integers is the rounding in `farkas`.

use cdsat_proof::{Bound, Number};

use super::{Conflict, Rules};
use crate::error::ensure;
use crate::linear::{Linear, inequality};
use crate::rational::Rational;
use crate::term::{Op, Sort, Term};

impl Rules<'_> {
    /// `{bounds}`. Each says that a form is at most zero, or below it. So does their sum with
    /// positive multipliers, which is absurd if that sum is a constant that is not.
    pub(super) fn farkas(&mut self, sum: &[(Number, Bound)]) -> Conflict {
        let mut conflict = Vec::with_capacity(sum.len());
        let mut total = Linear::constant(Rational::ZERO);
        total.monomials.reserve(2 * sum.len());
        let mut total_is_strict = false;
        for (multiplier, bound) in sum {
            let multiplier = Rational::read(multiplier)?;
            ensure!(multiplier > Rational::ZERO, "the multiplier {multiplier} is not positive");
            let (assignment, (low, high, is_strict)) = match *bound {
                Bound::Literal(literal) => {
                    let literal = self.term(literal)?;
                    let sides = inequality(self.terms, literal);
                    (literal, sides.ok_or_else(|| self.is_not(literal, "an inequality"))?)
                }
                Bound::Equal(low, high) => {
                    let (low, high) = (self.term(low)?, self.term(high)?);
                    ensure!(self.terms.sort(low).is_numeric(), "{}", self.is_not(low, "numeric"));
                    (self.terms.equal(low, high)?, (low, high, false))
                }
            };
            conflict.push(assignment);

            let form = self.forms.difference(self.terms, low, high)?;
            let is_int = |&(variable, _): &(Term, _)| self.terms.sort(variable) == Sort::INT;
            let is_integral = !form.monomials.is_empty() && form.monomials.iter().all(is_int);
            // For an integer p, p + c < 0 is p + ⌊c⌋ + 1 ≤ 0, and p + c ≤ 0 is p + ⌈c⌉ ≤ 0.
            let constant = if is_integral && (is_strict || !form.constant.is_integer()) {
                &(&form.constant.floor() + &Rational::ONE)
            } else {
                total_is_strict |= is_strict;
                &form.constant
            };
            total.add_constant(&multiplier, constant)?;
            total.add_monomials(&multiplier, form)?;
        }
        total.merge()?;
        if let Some((variable, _)) = total.monomials.first() {
            return Err(format!("{} does not cancel in the sum", self.terms.quote(*variable)));
        }
        let (constant, relation) = (total.constant, if total_is_strict { "<" } else { "<=" });
        let is_absurd = constant > Rational::ZERO || (total_is_strict && constant.is_zero());
        ensure!(is_absurd, "the sum is {constant} {relation} 0, which is not absurd");
        Ok(conflict)
    }

    /// `{left ≠ right, ¬(left < right), ¬(right < left)}`
    pub(super) fn trichotomy(&mut self, left: Term, right: Term) -> Conflict {
        let below = self.terms.make(Op::Less, &[left, right])?;
        let above = self.terms.make(Op::Less, &[right, left])?;
        Ok(vec![!self.terms.equal(left, right)?, !below, !above])
    }

    /// `{¬(x < ⌊x⌋ + 1)}` and `{¬(⌊x⌋ ≤ x)}`
    pub(super) fn floor(&mut self, term: Term, upper: bool) -> Conflict {
        let (Op::Floor, &[x]) = self.terms.shape(term) else {
            return Err(self.is_not(term, "a floor"));
        };
        let floor = self.terms.make(Op::ToReal, &[term])?;
        let bound = if upper {
            let one = self.terms.number(&Rational::ONE, Sort::REAL)?;
            let next = self.terms.make(Op::Add, &[floor, one])?;
            self.terms.make(Op::Less, &[x, next])?
        } else {
            self.terms.make(Op::LessEqual, &[floor, x])?
        };
        Ok(vec![!bound])
    }
}
