//! From a feasible point to values for the terms.
//!
//! The simplex favours corners, where many terms are equal for no reason. Each such accident would
//! cost a case split, on a disequality or on the arguments of a function. So the point is first
//! nudged off them, wherever a nonbasic variable has room.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplex;
use super::atoms::AtomId;
use super::delta::Delta;
use super::limits::Side;
use super::system::System;
use super::tableau::{Expression, Product, Var};
use crate::kernel::{Candidate, Context};
use crate::number::Rational;
use crate::term::Term;
use crate::term::linear::{Linear, combine_like_terms};
use crate::value::Value;

/// How many nonbasic variables a nudge tries.
const TRIES: usize = 3;

/// A numeric term in the search.
#[derive(Debug)]
pub(super) struct Quantity {
    pub(super) term: Term,
    pub(super) sum: Vec<Product>,
    pub(super) constant: Rational,
}

impl Quantity {
    pub(super) fn value(&self, system: &System) -> Delta {
        let mut value = system.value_of(&self.sum);
        value.real += &self.constant;
        value
    }

    /// This less `other`, without the constants.
    pub(super) fn less(&self, other: &Self) -> Vec<Product> {
        let negated = other.sum.iter().map(|(x, a)| (*x, -a));
        let mut difference = self.sum.iter().cloned().chain(negated).collect();
        combine_like_terms(&mut difference);
        difference
    }
}

/// A fixed sequence of numbers that look random.
#[derive(Debug, Default)]
pub(super) struct Dice(u64);

impl Dice {
    pub(super) fn below(&mut self, bound: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % bound
    }
}

/// One pass of nudges. No variable is tried twice, so it costs about as much as reading the system.
struct Round {
    tried: FxHashSet<Var>,
    /// From about how many steps a nudge chooses.
    choices: u64,
}

impl System {
    /// Tries to change the value of a sum, keeping all bounds and the values of integers integral.
    fn nudge(&mut self, sum: &[Product], round: &mut Round, dice: &mut Dice) {
        let mut row = Expression::default();
        self.tableau.express(sum, &mut row);
        row.products.retain(|(x, _)| !self.limits.is_fixed(*x) && !round.tried.contains(x));
        row.products.sort_by_key(|(x, _)| self.tableau.column_len(*x));
        for (nonbasic, _) in row.products.into_iter().take(TRIES) {
            round.tried.insert(nonbasic);
            if let Some(step) = self.free_step(nonbasic, round.choices, dice) {
                return self.shift(nonbasic, &step);
            }
        }
    }

    fn free_step(&self, nonbasic: Var, choices: u64, dice: &mut Dice) -> Option<Delta> {
        let rates = self.rates(nonbasic);
        let integers = rates.products.iter().filter(|(x, _)| self.variables[*x].is_integer);
        let grain = integers.fold(Rational::ZERO, |gcd, (_, rate)| gcd.gcd(rate));
        [Side::Upper, Side::Lower].into_iter().find_map(|side| {
            if !self.can_move(nonbasic, side) {
                return None;
            }
            let room = self.room(&rates, side).map(|(room, _)| room);
            let unit = match &room {
                _ if !grain.is_zero() => &rates.denominator / &grain,
                Some(room) if room.real.is_positive() => {
                    power_of_half_below(&(&room.real / Rational::from(16)))
                }
                _ => Rational::ONE,
            };
            let fitting = room.and_then(|room| room.scaled(&unit.recip()).floor().to_i64());
            let count = fitting.map_or(choices, |fitting| choices.min(fitting.max(0) as u64));
            let step = (count > 0).then(|| unit * Rational::from(1 + dice.below(count) as i64))?;
            Some(Delta::from(if side == Side::Upper { step } else { -step }))
        })
    }
}

/// The greatest of 1, 1/2, 1/4 and so on that is at most a positive number.
fn power_of_half_below(number: &Rational) -> Rational {
    let (mut power, two) = (Rational::ONE, Rational::from(2));
    while power > *number {
        power /= &two;
    }
    power
}

impl Simplex {
    /// Takes in a numeric term, which will need a value.
    pub(super) fn introduce_quantity(&mut self, term: Term, cx: &mut Context) {
        let quantity = self.quantity(term, cx);
        self.quantities.push(quantity);
    }

    /// Notes a numeric term that another theory compares with others.
    pub(super) fn introduce_argument(&mut self, term: Term, cx: &mut Context) {
        if self.is_argument.insert(term) {
            let quantity = self.quantity(term, cx);
            self.arguments.push(quantity);
        }
    }

    fn quantity(&mut self, term: Term, cx: &mut Context) -> Quantity {
        let mut form = Linear::of(&cx.terms, term);
        let constant = std::mem::take(&mut form.constant);
        Quantity { term, sum: self.sum_for(form, cx), constant }
    }

    fn is_at_threshold(&self, id: AtomId) -> bool {
        self.system.value(self.atoms[id].var) == self.atoms[id].threshold
    }

    /// Moves the point off accidental equalities, and splits the disequalities that it still fails.
    pub(super) fn separate(&mut self, cx: &mut Context) {
        let choices = 8 * (self.arguments.len() + self.disequalities.len()) as u64;
        let mut round = Round { tried: FxHashSet::default(), choices };
        let mut holders = FxHashMap::default();
        for argument in &self.arguments {
            let key = |system: &System| (cx.terms.sort(argument.term), argument.value(system));
            let holder = *holders.entry(key(&self.system)).or_insert(argument);
            if holder.term != argument.term {
                self.system.nudge(&argument.less(holder), &mut round, &mut self.dice);
                holders.entry(key(&self.system)).or_insert(argument);
            }
        }
        for &id in &self.disequalities {
            if self.is_at_threshold(id) {
                let sum = self.system.definition(self.atoms[id].var).to_vec();
                self.system.nudge(&sum, &mut round, &mut self.dice);
            }
        }
        for position in 0..self.disequalities.len() {
            let id = self.disequalities[position];
            if self.is_at_threshold(id) {
                self.split(id, cx);
            }
        }
    }

    /// A value for δ under which the bounds hold, and values that differ stay different.
    pub(super) fn small_enough(&self) -> Rational {
        let mut most = Rational::ONE;
        let system = &self.system;
        if system.point.iter().all(|value| value.delta.is_zero()) {
            return most;
        }
        let mut keep_sign = |difference: Delta| {
            if difference.real.signum() * difference.delta.signum() < 0 {
                most = (difference.real / difference.delta).abs().min(std::mem::take(&mut most));
            }
        };
        for var in system.vars().filter(|&var| !system.limits.is_free(var)) {
            let value = system.value(var);
            let limits = Side::BOTH.into_iter().filter_map(|side| system.limits.value(var, side));
            limits.for_each(|limit| keep_sign(&value - limit));
        }
        for atom in self.disequalities.iter().map(|&id| &self.atoms[id]) {
            keep_sign(&system.value(atom.var) - &atom.threshold);
        }
        let mut values: Vec<Delta> = self.arguments.iter().map(|a| a.value(system)).collect();
        values.sort_unstable();
        values.windows(2).for_each(|pair| keep_sign(&pair[1] - &pair[0]));
        power_of_half_below(&(most / Rational::from(2)))
    }

    pub(super) fn publish_values(&self, candidate: &mut Candidate) {
        let delta = self.small_enough();
        for quantity in &self.quantities {
            candidate.set(quantity.term, Value::Number(quantity.value(&self.system).at(&delta)));
        }
    }
}
