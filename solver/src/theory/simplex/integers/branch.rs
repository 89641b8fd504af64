//! The search for an integer point of a region: depth-first splits, and rounding.
//!
//! The atoms that it splits on never join the kernel's search. Each leaf is a Farkas sum, and
//! resolving the leaves on those atoms leaves a conflict of assignments on the trail.
//!
//! Rounding is the unit cube test of Bromberger and Weidenbach ("Fast Cube Tests for LIA Constraint
//! Solving"): a point that is far enough from every bound stays within them when it is rounded.

use cdsat_proof::FarkasKind;

use super::super::atoms::Atoms;
use super::super::delta::Delta;
use super::super::farkas::{Premise, Refuted};
use super::super::limits::{LimitId, Side};
use super::super::repair::Failure;
use super::super::tableau::Var;
use super::at_most;
use super::region::Region;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::Term;

/// The first search may make this many splits, and change coordinates in this many dimensions.
const SPLITS: u64 = 256;
const DIMENSION: usize = 64;
/// The limit on the depth of a search, and so of its evidence.
const DEPTH: usize = 2000;

/// Values for unknowns of the whole system, integral where they must be.
type Point = Vec<(Var, Delta)>;

/// A split on the way from the root of the search.
struct Split {
    unknown: Var,
    floor: Rational,
    /// That the unknown is at most `floor`.
    below: Term,
    /// The side that the case at hand bounds.
    side: Side,
    end: LimitId,
    /// The refutation of the other case, once that is done.
    other: Option<Refuted>,
}

impl Split {
    fn literal(&self) -> Term {
        self.below.signed(self.side == Side::Upper)
    }
}

impl Region {
    /// Searches with a budget that doubles with each of the earlier `failures`. There is no point
    /// if the budget runs out, or the user stops the search.
    pub(super) fn search(
        mut self,
        failures: u32,
        atoms: &Atoms,
        cx: &mut Context,
    ) -> Result<Option<Point>, Conflict> {
        if let Some(values) = self.round(0, cx) {
            return Ok(Some(values));
        }
        let failures = failures.min(32);
        if self.dimension() <= DIMENSION << failures.min(3) {
            self = self.reduced(8 + 8 * failures, cx);
        }
        let mut path = Vec::new();
        let mut visits = vec![0_u64; self.integers];
        for _ in 0..SPLITS << failures {
            let outcome = self.system.repair(|| cx.is_stopped());
            cx.count("pivots", std::mem::take(&mut self.system.pivots));
            cx.count("integer-nodes", 1);
            if let Err(Failure::Infeasible(core)) = outcome {
                let leaf = Refuted::by(FarkasKind::Cut, self.system.limits.premises(core), cx)?;
                match self.retreat(&mut path, leaf, cx) {
                    Some(refuted) => return Err(refuted.report(cx)),
                    None => continue,
                }
            } else if cx.is_stopped() || path.len() == DEPTH {
                break;
            }
            let is_fractional = |value: &Delta| !value.is_integer();
            let Some(first) = self.system.point[..self.integers].iter().position(is_fractional)
            else {
                return Ok(Some(self.values(&self.system)));
            };
            visits[first] += 1;
            if visits[first].is_power_of_two()
                && let Some(values) = self.round(first, cx)
            {
                return Ok(Some(values));
            }
            let unknown = Var(first as u32);
            let value = &self.system.point[unknown];
            let floor = value.floor();
            let side = Side::upper_if((&value.real - &floor).to_f64() < 0.5);
            let below = at_most(&self.meanings[unknown], &floor, atoms, cx);
            let split =
                Split { unknown, floor, below, side, end: self.system.limits.end(), other: None };
            self.enter(&split);
            path.push(split);
        }
        Ok(None)
    }

    fn enter(&mut self, split: &Split) {
        let bound = &split.floor + Rational::from(i64::from(split.side == Side::Lower));
        self.system.tighten(split.unknown, split.side, bound.into(), Premise::of(split.literal()));
    }

    /// Goes back to the last split that `refuted` rests on and that has a case left, and enters that.
    /// If there is none, the result refutes the region.
    fn retreat(
        &mut self,
        path: &mut Vec<Split>,
        mut refuted: Refuted,
        cx: &Context,
    ) -> Option<Refuted> {
        while let Some(mut split) = path.pop() {
            self.system.limits.truncate(split.end);
            if !refuted.rests_on(split.literal()) {
                continue;
            }
            let Some(other) = split.other.take() else {
                (split.side, split.other) = (!split.side, Some(refuted));
                self.enter(&split);
                path.push(split);
                return None;
            };
            refuted = other.resolve(refuted, split.below, cx);
        }
        Some(refuted)
    }

    /// Keeps the first `kept` unknowns at their values, which are integers, and looks for a point at
    /// which the other integers can be rounded.
    fn round(&self, kept: usize, cx: &Context) -> Option<Point> {
        let rounded = kept as u32..self.integers as u32;
        let half = Rational::from(2).recip();
        let mut limits = Vec::new();
        for var in self.system.vars() {
            let products =
                self.system.definition(var).iter().filter(|(x, _)| rounded.contains(&x.0));
            let mut margin =
                Delta::from(products.fold(Rational::ZERO, |s, (_, a)| s + a.abs()) * &half);
            if self.system.variables[var].is_integer {
                // An integer that is less than 1 beyond an integer is not beyond it.
                margin = Delta { real: margin.real - Rational::ONE, delta: Rational::ONE };
            }
            let [lower, upper] = Side::BOTH.map(|side| self.system.limits.value(var, side));
            let (lower, upper) = if var.0 < rounded.start {
                (Some(self.system.value(var)), Some(self.system.value(var)))
            } else if margin.is_positive() {
                (lower.map(|lower| lower + &margin), upper.map(|upper| upper - &margin))
            } else {
                continue;
            };
            if upper.is_some() && lower > upper {
                return None;
            }
            limits.extend(lower.map(|lower| (var, Side::Lower, lower)));
            limits.extend(upper.map(|upper| (var, Side::Upper, upper)));
        }
        let mut inner = self.system.clone();
        for (var, side, value) in limits {
            inner.impose(var, side, value);
        }
        inner.repair(|| cx.is_stopped()).ok()?;
        let half = Delta::from(half);
        let nearest = |x| (Var(x), Delta::from((&inner.point[Var(x)] + &half).floor()));
        inner.jump(rounded.map(nearest).collect());
        Some(self.values(&inner))
    }
}
