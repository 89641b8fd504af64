//! A system of bounded linear forms, and a point that is being moved towards satisfying it.
//!
//! The point gives values to the unknowns and the nonbasic slacks. The value of a basic slack is
//! computed from its definition: in floating point with a bound on the error, and exactly only when
//! that leaves a comparison open.
//!
//! Every variable that violates a bound is a suspect or a known violation. Undoing bounds keeps that
//! true, so the point and the basis are never undone.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::delta::Delta;
use super::farkas::Premise;
use super::limits::{LimitId, Limits, Side};
use super::repair::Repair;
use super::tableau::{Expression, Product, Tableau, Var};
use crate::number::Rational;
use crate::term::Term;

/// More than the relative error of any floating-point sum that fits in memory.
const TOLERANCE: f64 = 1.0 / (1u64 << 26) as f64;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// Its value as a sum of unknowns, with coprime integer coefficients. An unknown is its own sum.
    pub(super) definition: Box<[Product]>,
    /// The slacks that an unknown occurs in, and where they go when it grows.
    pub(super) occurrences: Vec<(Var, Side)>,
    /// Whether it is made of integer unknowns.
    pub(super) is_integer: bool,
}

/// What is known about whether a variable is within its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Within,
    Suspect,
    Violating,
}

#[derive(Clone, Debug, Default)]
pub(super) struct System {
    pub(super) variables: Vec<Variable>,
    pub(super) limits: Limits,
    pub(super) tableau: Tableau,
    pub(super) is_basic: Vec<bool>,
    /// By variable. Those of basic slacks mean nothing.
    pub(super) point: Vec<Delta>,
    /// By unknown: about its value.
    rough: Vec<f64>,
    pub(super) standing: Vec<Standing>,
    pub(super) suspects: Vec<Var>,
    pub(super) repair: Repair,
    pub(super) pivots: u64,
    slacks: HashTable<Var>,
}

impl System {
    pub(super) fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.variables.len() as u32).map(Var)
    }

    pub(super) fn add_unknown(&mut self, is_integer: bool) -> Var {
        let var = Var(self.variables.len() as u32);
        self.add_variable(Box::new([(var, Rational::ONE)]), is_integer)
    }

    /// The variable for a sum of unknowns whose coefficients are coprime integers, the first
    /// positive. The unknowns are in increasing order.
    fn variable_for(&mut self, sum: &[Product]) -> Var {
        if let [(unknown, _)] = sum {
            return *unknown;
        }
        let hash = FxBuildHasher.hash_one(sum);
        if let Some(&slack) = self.slacks.find(hash, |&slack| self.definition(slack) == sum) {
            return slack;
        }
        let is_integer = sum.iter().all(|(x, _)| self.variables[*x].is_integer);
        let slack = self.add_variable(sum.into(), is_integer);
        for (x, a) in sum {
            self.variables[*x].occurrences.push((slack, Side::Upper.times(a)));
        }
        let rehash = |&slack: &Var| FxBuildHasher.hash_one(&*self.variables[slack].definition);
        self.slacks.insert_unique(hash, slack, rehash);
        slack
    }

    /// The variable of which a sum of unknowns, in increasing order, is a multiple, and the factor.
    pub(super) fn variable_for_multiple(&mut self, mut sum: Vec<Product>) -> (Var, Rational) {
        let content = sum.iter().fold(Rational::ZERO, |gcd, (_, a)| gcd.gcd(a));
        let factor = if sum[0].1.is_negative() { -content } else { content };
        if !factor.is_one() {
            sum.iter_mut().for_each(|(_, a)| *a /= &factor);
        }
        (self.variable_for(&sum), factor)
    }

    fn add_variable(&mut self, definition: Box<[Product]>, is_integer: bool) -> Var {
        self.is_basic.push(definition.len() > 1);
        self.variables.push(Variable { definition, occurrences: Vec::new(), is_integer });
        self.limits.add_variable();
        self.tableau.add_variable();
        self.repair.add_variable();
        self.point.push(Delta::ZERO);
        self.rough.push(0.0);
        self.standing.push(Standing::Within);
        Var(self.variables.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn definition(&self, var: Var) -> &[Product] {
        &self.variables[var].definition
    }

    #[inline]
    pub(super) fn is_unknown(&self, var: Var) -> bool {
        self.definition(var).len() == 1
    }

    /// The value of a variable at the point.
    #[inline]
    pub(super) fn value(&self, var: Var) -> Delta {
        if self.is_basic[var] {
            self.value_of(self.definition(var))
        } else {
            self.point[var].clone()
        }
    }

    /// About the value of a variable, and more than the error. Either may be infinite or NaN.
    #[inline]
    pub(super) fn estimate(&self, var: Var) -> (f64, f64) {
        let (mut sum, mut magnitude) = (0.0, 1.0);
        for (x, a) in self.definition(var) {
            let product = a.to_f64() * self.rough[*x];
            sum += product;
            magnitude += product.abs();
        }
        (sum, magnitude * TOLERANCE)
    }

    #[inline]
    pub(super) fn value_of(&self, sum: &[Product]) -> Delta {
        let mut value = Delta::ZERO;
        sum.iter().for_each(|(x, a)| value.add_scaled(a, &self.point[*x]));
        value
    }

    /// Adds a bound, unless one as tight is in force. The caller looks whether it crosses the other.
    #[inline]
    pub(super) fn tighten(
        &mut self,
        var: Var,
        side: Side,
        value: Delta,
        premise: Premise,
    ) -> Option<LimitId> {
        let id = self.limits.tighten(var, side, value, premise)?;
        self.suspect(var);
        Some(id)
    }

    /// Adds a bound without a premise, to a copy of the system from which no conflict is reported.
    pub(super) fn impose(&mut self, var: Var, side: Side, value: Delta) {
        self.tighten(var, side, value, Premise::of(Term::TRUE));
    }

    /// Makes the next repair look at a variable.
    #[inline]
    pub(super) fn suspect(&mut self, var: Var) {
        if std::mem::replace(&mut self.standing[var], Standing::Suspect) != Standing::Suspect {
            self.suspects.push(var);
        }
    }

    /// Tightens a derived bound to one that an atom could state.
    pub(super) fn round(&self, var: Var, side: Side, value: Delta) -> Delta {
        match (self.variables[var].is_integer, side) {
            (true, Side::Upper) => value.floor().into(),
            (true, Side::Lower) => (-(-value).floor()).into(),
            (false, _) => Delta { delta: i64::from(value.delta.signum()).into(), ..value },
        }
    }

    /// Writes a variable over the nonbasic ones.
    pub(super) fn express(&mut self, var: Var, into: &mut Expression) {
        self.tableau.express(&self.variables[var].definition, into);
    }

    /// Moves a nonbasic variable by `step`, while the other nonbasic ones stay.
    pub(super) fn shift(&mut self, nonbasic: Var, step: &Delta) {
        let direction = Side::upper_if(step.is_positive());
        let itself = self.is_unknown(nonbasic).then_some((nonbasic, Rational::ONE));
        if itself.is_none() {
            self.point[nonbasic] = &self.point[nonbasic] + step;
        }
        for (unknown, rate) in self.tableau.column(nonbasic).chain(itself) {
            self.point[unknown].add_scaled(&rate, step);
            self.rough[unknown] = self.point[unknown].real.to_f64();
            let grows = direction.times(&rate) == Side::Upper;
            let occurrences = self.variables[unknown].occurrences.iter();
            for &(var, side) in occurrences.chain([&(unknown, Side::Upper)]) {
                let is_at_risk = match self.standing[var] {
                    Standing::Suspect => false,
                    Standing::Violating => true,
                    Standing::Within => {
                        let side = if grows { side } else { !side };
                        self.limits.id(var, side).is_some() && self.is_basic[var]
                    }
                };
                if is_at_risk {
                    self.standing[var] = Standing::Suspect;
                    self.suspects.push(var);
                }
            }
        }
    }

    /// Gives unknowns new values. The caller suspects whatever they may take out of its bounds.
    pub(super) fn jump(&mut self, values: Vec<(Var, Delta)>) {
        let moved: Vec<Var> = values.iter().map(|(unknown, _)| *unknown).collect();
        for (unknown, value) in values {
            self.rough[unknown] = value.real.to_f64();
            self.point[unknown] = value;
        }
        let slacks = moved.into_iter().flat_map(|unknown| &self.variables[unknown].occurrences);
        let mut slacks: Vec<Var> = slacks.map(|(s, _)| *s).filter(|&s| !self.is_basic[s]).collect();
        slacks.sort_unstable();
        slacks.dedup();
        for slack in slacks {
            self.point[slack] = self.value_of(self.definition(slack));
        }
    }

    /// Exchanges the basic variable `leaving`, which equals `expression` and has `value`, for the
    /// variable at `position` in the expression.
    pub(super) fn pivot(
        &mut self,
        leaving: Var,
        value: Delta,
        expression: &mut Expression,
        position: usize,
    ) {
        self.point[leaving] = value;
        let entering = expression.products[position].0;
        self.tableau.pivot(leaving, expression, position);
        if self.is_unknown(entering) {
            self.tableau.add_row(entering, expression);
        }
        self.is_basic[leaving] = false;
        self.is_basic[entering] = true;
        self.pivots += 1;
    }
}
