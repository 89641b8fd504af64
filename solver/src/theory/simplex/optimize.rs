//! How far a term can be pushed without changing what the other modules have endorsed.
//!
//! The bounds keep every atom as it is assigned. On a copy of the system, more bounds keep each
//! disequality on its side, and the terms that other theories see in their order. Every integral
//! point that is left is then a model, so the supremum over them is one that models approach.

use super::Simplex;
use super::delta::Delta;
use super::limits::Side;
use super::primal::Summit;
use super::system::System;
use super::tableau::{Product, Var};
use crate::kernel::{Context, Reach};
use crate::number::Rational;
use crate::term::linear::Linear;
use crate::term::{Op, Term};

/// How many splits a dive makes before it fixes all integers.
const DIVE: usize = 200;

impl System {
    /// Keeps a variable below, at or above a number, as it is now.
    fn keep_side(&mut self, var: Var, mark: &Rational) {
        let (value, mark) = (self.value(var), Delta::from(mark.clone()));
        for side in Side::BOTH.into_iter().filter(|side| !side.exceeds(&value, &mark)) {
            let delta = Rational::from(value.cmp(&mark) as i64);
            self.impose(var, side, self.round(var, side, Delta { delta, ..mark.clone() }));
        }
    }

    /// Gives δ a value in the point. Strict bounds still hold.
    fn fix_delta(&mut self, delta: &Rational) {
        let unknowns = self.vars().filter(|&x| self.is_unknown(x));
        self.jump(unknowns.map(|x| (x, self.point[x].at(delta).into())).collect());
    }

    /// Climbs from an integral point to a high one. Each split keeps the first point inside.
    fn dive(&mut self, sum: &[Product], side: Side, cx: &Context) -> Summit {
        let is_integer = |x: &Var| self.variables[*x].is_integer && self.is_unknown(*x);
        let start: Vec<_> = self.vars().filter(is_integer).map(|x| (x, self.value(x))).collect();
        for splits in 0.. {
            if self.repair(|| cx.is_stopped()).is_err() {
                break;
            }
            let summit = self.ascend(sum, side, || cx.is_stopped());
            let fractional = start.iter().find(|(x, _)| !self.point[*x].is_integer());
            let (Summit::Reached(_), Some((unknown, anchor))) = (&summit, fractional) else {
                return summit;
            };
            if splits < DIVE {
                let side = Side::upper_if(self.point[*unknown] > *anchor);
                self.impose(*unknown, side, self.round(*unknown, side, self.value(*unknown)));
                continue;
            }
            for (unknown, anchor) in &start {
                Side::BOTH.into_iter().for_each(|side| self.impose(*unknown, side, anchor.clone()));
            }
        }
        Summit::Stopped
    }
}

impl Simplex {
    pub(super) fn supremum(&self, objective: Term, maximize: bool, cx: &Context) -> Option<Reach> {
        let form = Linear::of(&cx.terms, objective);
        let sum = form.monomials.iter().map(|(x, a)| Some((self.atoms.unknown(*x)?, a.clone())));
        let sum: Vec<Product> = sum.collect::<Option<_>>()?;

        let mut system = self.system.clone();
        system.fix_delta(&self.small_enough());
        for atom in self.disequalities.iter().map(|&id| &self.atoms[id]) {
            system.keep_side(atom.var, &atom.threshold.real);
        }
        self.keep_arrangement(&mut system, cx);
        match system.dive(&sum, Side::upper_if(maximize), cx) {
            Summit::Reached(Delta { real, delta }) => {
                Some(Reach::Bound { value: real + form.constant, attained: delta.is_zero() })
            }
            // With rational data, a ray from an integral point meets others without end.
            Summit::Unbounded => Some(Reach::Unbounded),
            Summit::Stopped => None,
        }
    }

    /// Keeps the arguments and results of functions and arrays in the order of their values.
    fn keep_arrangement(&self, system: &mut System, cx: &Context) {
        let results = self.quantities.iter().filter(|quantity| {
            let is_application = matches!(
                cx.terms.op(quantity.term),
                Op::Apply(_) | Op::ByZero(_) | Op::Product | Op::Select | Op::Diff
            );
            is_application && !cx.terms.args(quantity.term).is_empty()
        });
        let mut shared: Vec<_> = self.arguments.iter().chain(results).collect();
        shared
            .sort_by_cached_key(|quantity| (cx.terms.sort(quantity.term), quantity.value(system)));
        for pair in shared.windows(2) {
            let difference = pair[0].less(pair[1]);
            if !difference.is_empty() && cx.terms.sort(pair[0].term) == cx.terms.sort(pair[1].term)
            {
                let (var, factor) = system.variable_for_multiple(difference);
                system.keep_side(var, &((&pair[1].constant - &pair[0].constant) / factor));
            }
        }
    }
}
