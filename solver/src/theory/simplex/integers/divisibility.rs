//! The divisibility argument on one row.
//!
//! A row is an equation `Σ aᵢ·xᵢ = 0`. Part its terms into large ones, over integers, and small
//! ones, which are bounded on both sides. The large ones sum to a multiple of the gcd of their
//! coefficients. If the small ones cannot, there is no solution. With only fixed variables for the
//! small ones this is the classic GCD test; with others it sees through `x = y mod 2ⁿ` and the like.

use std::cmp::Reverse;

use cdsat_proof::FarkasKind;

use super::super::Simplex;
use super::super::delta::Delta;
use super::super::farkas::{Premise, Refuted};
use super::super::limits::Side;
use super::super::system::System;
use super::super::tableau::{Expression, Product, Var};
use super::at_most;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::linear::combine_like_terms;

impl System {
    /// Orders the terms of an equation, and says how many are large in an argument that refutes it.
    fn indivisible(&self, equation: &mut [Product]) -> Option<usize> {
        let is_bounded = |x| Side::BOTH.iter().all(|&side| self.limits.id(x, side).is_some());
        let can_be_large = |x: Var| self.variables[x].is_integer && !self.limits.is_fixed(x);
        if equation.iter().any(|(x, _)| !is_bounded(*x) && !can_be_large(*x)) {
            return None;
        }
        equation.sort_by_cached_key(|(x, a)| (is_bounded(*x), !can_be_large(*x), Reverse(a.abs())));
        let mut divisors = vec![Rational::ZERO];
        for (_, a) in equation.iter().take_while(|(x, _)| can_be_large(*x)) {
            divisors.push(a.gcd(&divisors[divisors.len() - 1]));
        }
        let (mut least, mut most) = (Delta::ZERO, Delta::ZERO);
        for large in (1..equation.len()).rev() {
            let (x, a) = &equation[large];
            least.add_scaled(a, self.limits.value(*x, Side::Lower.times(a))?);
            most.add_scaled(a, self.limits.value(*x, Side::Upper.times(a))?);
            if let Some(divisor) = divisors.get(large)
                && Delta::from(most.scaled(&divisor.recip()).floor() * divisor) < least
            {
                return Some(large);
            }
        }
        None
    }
}

impl Simplex {
    /// Looks for a conflict in the row of an unknown.
    pub(super) fn test_divisibility(
        &mut self,
        unknown: Var,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if !self.system.is_basic[unknown] {
            return Ok(());
        }
        let mut row = Expression::default();
        self.system.express(unknown, &mut row);
        let mut equation = row.products;
        equation.push((unknown, -row.denominator));
        let Some(large) = self.system.indivisible(&mut equation) else { return Ok(()) };
        let (large, small) = equation.split_at(large);

        // The large terms are `content` times a form, which the small ones keep off the integers.
        let expand = |(x, a): &Product| {
            let a = a.clone();
            self.system.definition(*x).iter().map(move |(y, b)| (*y, &a * b))
        };
        let mut form: Vec<Product> = large.iter().flat_map(expand).collect();
        combine_like_terms(&mut form);
        let content = form.iter().fold(Rational::ZERO, |gcd, (_, a)| gcd.gcd(a));
        form.iter_mut().for_each(|(_, a)| *a /= &content);
        let below = at_most(&form, &self.system.value_of(&form).floor(), &self.atoms, cx);

        let limits = &self.system.limits;
        let [first, second] = [(below, Side::Upper), (!below, Side::Lower)].map(|(case, side)| {
            let limit = |(x, a): &Product| Some((a.abs(), limits.id(*x, side.times(a))?));
            let mut sum = limits.premises(small.iter().filter_map(limit).collect());
            sum.push((content.clone(), Premise::of(case)));
            Refuted::by(FarkasKind::Cut, sum, cx)
        });
        cx.count("divisibility-conflicts", 1);
        Err(first?.resolve(second?, below, cx).report(cx))
    }
}
