//! Moving a feasible point without leaving the bounds: the ratio test, and the primal simplex.

use super::delta::Delta;
use super::limits::Side;
use super::system::System;
use super::tableau::{Expression, Product, Var};
use crate::number::Rational;
use crate::term::linear::combine_like_terms;

/// After this many steps of length 0 in a row, Bland's rule takes over until one is longer.
const PATIENCE: u32 = 30;

/// How an ascent ends.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Summit {
    /// The point is at the greatest value.
    Reached(Delta),
    Unbounded,
    Stopped,
}

impl System {
    /// How fast each unknown and each bounded slack changes with a nonbasic variable.
    pub(super) fn rates(&self, nonbasic: Var) -> Expression {
        let itself = self.is_unknown(nonbasic).then_some((nonbasic, Rational::ONE));
        let mut products: Vec<Product> = self.tableau.column(nonbasic).chain(itself).collect();
        let unit = products.iter().fold(Rational::ONE, |unit, (_, rate)| unit.gcd(rate));
        for position in 0..products.len() {
            products[position].1 /= &unit;
            let (unknown, rate) = products[position].clone();
            for &(slack, _) in &self.variables[unknown].occurrences {
                if !self.limits.is_free(slack) {
                    let definition = self.definition(slack);
                    let (_, a) = &definition[definition.partition_point(|(x, _)| *x < unknown)];
                    products.push((slack, &rate * a));
                }
            }
        }
        combine_like_terms(&mut products);
        Expression { products, denominator: unit.recip() }
    }

    /// How far the variable with these `rates` can go towards `side`, and the least variable whose
    /// bound stops it there.
    pub(super) fn room(&self, rates: &Expression, side: Side) -> Option<(Delta, Var)> {
        let mut at_most = f64::INFINITY;
        let mut candidates = Vec::new();
        for (var, rate) in &rates.products {
            let Some(id) = self.limits.id(*var, side.times(rate)) else { continue };
            let ((value, error), speed) = (self.estimate(*var), rate.to_f64().abs());
            let gap = (self.limits[id].rough - value).abs();
            let error = error + gap / 1e6;
            let is_sure = gap.is_finite() && speed < 1e100;
            if is_sure {
                at_most = at_most.min((gap + error) / speed);
            }
            candidates.push((if is_sure { (gap - error) / speed } else { 0.0 }, *var, rate, id));
        }
        candidates.retain(|(at_least, ..)| at_least.is_nan() || *at_least <= at_most);
        let rooms = candidates.into_iter().map(|(_, var, rate, id)| {
            let gap = self.limits[id].side.excess(&self.limits[id].value, &self.value(var));
            (gap.scaled(&(&rates.denominator / rate.abs())), var)
        });
        rooms.min()
    }

    /// Moves a feasible point to where a sum of unknowns goes furthest towards `side`.
    pub(super) fn ascend(
        &mut self,
        sum: &[Product],
        side: Side,
        is_stopped: impl Fn() -> bool,
    ) -> Summit {
        let (mut row, mut stalls) = (Expression::default(), 0);
        while !is_stopped() {
            self.tableau.express(sum, &mut row);
            let helpful = row.products.iter().filter(|(x, a)| self.can_move(*x, side.times(a)));
            let entering = if stalls < PATIENCE {
                helpful.max_by_key(|(_, a)| a.abs())
            } else {
                helpful.min_by_key(|(x, _)| *x)
            };
            let Some((entering, direction)) = entering.map(|(x, a)| (*x, side.times(a))) else {
                return Summit::Reached(self.value_of(sum));
            };
            let Some((room, leaving)) = self.room(&self.rates(entering), direction) else {
                return Summit::Unbounded;
            };
            stalls = if room.is_zero() { stalls + 1 } else { 0 };
            if stalls == 0 {
                self.shift(entering, &if direction == Side::Upper { room } else { -room });
            }
            if leaving != entering {
                self.express(leaving, &mut row);
                let position = row.products.iter().position(|(x, _)| *x == entering);
                let position = position.expect("the leaving variable moves with the entering one");
                self.pivot(leaving, self.value(leaving), &mut row, position);
            }
        }
        Summit::Stopped
    }
}
