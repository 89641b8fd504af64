//! Moving the point until it satisfies every bound, or a row shows that no point does.
//!
//! This is the procedure of Dutertre and de Moura ("A Fast Linear-Arithmetic Solver for DPLL(T)"):
//! take a violating basic variable, and exchange it for a nonbasic one that has room to correct it.
//! Pivots choose the sparsest column until they start to undo each other. The rest is a dual simplex
//! that minimises a made-up distance from the start, which keeps it from wandering. Its costs are
//! floating-point numbers, since they only guide. Bland's rule, at last, ensures an end.

use super::delta::Delta;
use super::limits::{LimitId, Side};
use super::system::{Standing, System};
use super::tableau::{Expression, Var};
use crate::number::Rational;

/// How many variables may leave the basis a second time before the dual simplex takes over.
const REPEATS: u32 = 2;

/// Bounds with positive multipliers, whose sum is absurd.
pub(super) type Core = Vec<(Rational, LimitId)>;

/// Why the point was not repaired.
#[derive(Debug)]
pub(super) enum Failure {
    Infeasible(Core),
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    Sparsest,
    Dual,
    Bland,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Repair {
    /// Holds every variable that stands as violating, and may hold others.
    violations: Vec<Var>,
    /// By variable: whether it is in `violations`, and by about how much it violates its bound.
    distances: Vec<Option<f64>>,
    /// By variable: the run that gave it a reduced cost, and that cost.
    costs: Vec<(u64, f64)>,
    /// By variable: the last run in which it left the basis.
    left_in: Vec<u64>,
    runs: u64,
    row: Expression,
}

impl Repair {
    pub(super) fn add_variable(&mut self) {
        self.distances.push(None);
        self.left_in.push(0);
        self.costs.push((0, 0.0));
    }
}

impl System {
    /// Moves the point into the bounds.
    pub(super) fn repair(&mut self, is_stopped: impl Fn() -> bool) -> Result<(), Failure> {
        self.repair.runs += 1;
        // Bounds may have been undone since the last run gave up.
        while let Some(var) = self.repair.violations.pop() {
            self.repair.distances[var] = None;
            self.suspect(var);
        }
        let size = self.variables.len();
        let (long, endless) = (128 + 2 * size.isqrt(), 1000 + 4 * size);
        let mut repeats = 0;
        for pivots in 0.. {
            if pivots == long {
                self.repair_chains(&is_stopped).map_err(Failure::Infeasible)?;
            }
            self.examine_suspects();
            let rule = match repeats {
                _ if pivots >= endless => Rule::Bland,
                0..REPEATS => Rule::Sparsest,
                _ => Rule::Dual,
            };
            let Some(leaving) = self.leaving(rule) else { break };
            if is_stopped() {
                return Err(Failure::Stopped);
            }
            let last = std::mem::replace(&mut self.repair.left_in[leaving], self.repair.runs);
            repeats += u32::from(last == self.repair.runs);
            let mut row = std::mem::take(&mut self.repair.row);
            let outcome = self.correct(leaving, &mut row, rule);
            self.repair.row = row;
            outcome.map_err(Failure::Infeasible)?;
        }
        Ok(())
    }

    /// The side on which a value of a variable violates a bound, and the step to that bound.
    #[inline]
    fn violation(&self, var: Var, value: &Delta) -> Option<(Side, Delta)> {
        Side::BOTH.into_iter().find_map(|side| {
            let limit = self.limits.value(var, side)?;
            side.exceeds(value, limit).then(|| (side, limit - value))
        })
    }

    /// By about how much a basic variable violates a bound, if it does.
    #[inline]
    fn distance(&self, var: Var) -> Option<f64> {
        if self.limits.is_free(var) {
            return None;
        }
        let (value, error) = self.estimate(var);
        let mut is_within = true;
        for side in Side::BOTH {
            let Some(id) = self.limits.id(var, side) else { continue };
            let excess = side.sign() * (value - self.limits[id].rough);
            if excess > error && excess.is_finite() {
                return Some(excess);
            }
            is_within &= excess < -error;
        }
        if is_within {
            return None;
        }
        self.violation(var, &self.value(var)).map(|(_, step)| step.real.to_f64().abs())
    }

    /// Moves the nonbasic suspects into their bounds, and finds which basic ones are outside theirs.
    fn examine_suspects(&mut self) {
        let mut next = 0;
        while let Some(&var) = self.suspects.get(next) {
            if !self.is_basic[var]
                && let Some((_, step)) = self.violation(var, &self.point[var])
            {
                self.shift(var, &step);
            }
            next += 1;
        }
        while let Some(var) = self.suspects.pop() {
            self.standing[var] = Standing::Within;
            if self.is_basic[var]
                && let Some(distance) = self.distance(var)
            {
                self.standing[var] = Standing::Violating;
                let norm: f64 = self.definition(var).iter().map(|(_, a)| a.to_f64().powi(2)).sum();
                if self.repair.distances[var].replace(distance / norm.sqrt()).is_none() {
                    self.repair.violations.push(var);
                }
            }
        }
    }

    fn leaving(&mut self, rule: Rule) -> Option<Var> {
        let Repair { violations, distances, .. } = &mut self.repair;
        violations.retain(|&var| {
            let is_violating = self.standing[var] == Standing::Violating;
            distances[var] = distances[var].filter(|_| is_violating);
            is_violating
        });
        let violations = violations.iter().copied();
        if rule == Rule::Bland {
            return violations.min();
        }
        violations.reduce(|best, var| if distances[var] > distances[best] { var } else { best })
    }

    /// Takes a violating basic variable to its bound and out of the basis.
    fn correct(&mut self, leaving: Var, row: &mut Expression, rule: Rule) -> Result<(), Core> {
        let value = self.value(leaving);
        let (side, step) = self.violation(leaving, &value).expect("it violates a bound");
        self.express(leaving, row);
        let Some(position) = self.entering(row, !side, rule) else {
            return Err(self.core(leaving, side, row, step));
        };
        let entering = row.products[position].0;
        self.pivot(leaving, value, row, position);
        self.shift(leaving, &step);
        self.standing[leaving] = Standing::Within;
        self.repair.costs[leaving] = self.repair.costs[entering];
        Ok(())
    }

    /// Whether a nonbasic variable has room to move to one side.
    #[inline]
    pub(super) fn can_move(&self, var: Var, side: Side) -> bool {
        self.limits.value(var, side) != Some(&self.point[var])
    }

    /// The position of a variable that can move the row towards `side`.
    fn entering(&mut self, row: &Expression, side: Side, rule: Rule) -> Option<usize> {
        let helps = |position: &usize| {
            let (var, a) = &row.products[*position];
            self.can_move(*var, side.times(a))
        };
        let var = |position: &usize| row.products[*position].0;
        let positions = 0..row.products.len();
        match rule {
            Rule::Bland => positions.filter(helps).min_by_key(var),
            Rule::Sparsest => {
                let mut best = None;
                for position in positions {
                    let key = self.disturbance(var(&position));
                    if best.is_none_or(|(least, _)| key < least) && helps(&position) {
                        best = Some((key, position));
                    }
                }
                best.map(|(_, position)| position)
            }
            Rule::Dual => self.ratio_test(row, side),
        }
    }

    /// A rank that is low for variables whose entering disturbs little.
    #[inline]
    fn disturbance(&self, var: Var) -> (bool, usize) {
        let reach = self.tableau.column_len(var) + self.variables[var].occurrences.len();
        (!self.limits.is_free(var), reach)
    }

    /// The helpful variable that costs least for what it does. Every reduced cost stays positive.
    fn ratio_test(&mut self, row: &Expression, side: Side) -> Option<usize> {
        let denominator = row.denominator.to_f64();
        let mut gains = Vec::with_capacity(row.products.len());
        let mut best = None;
        for (position, (var, a)) in row.products.iter().enumerate() {
            let helps = self.can_move(*var, side.times(a));
            let gain = (a.to_f64() / denominator).abs();
            gains.push(if helps { gain } else { -gain });
            if self.repair.costs[*var].0 != self.repair.runs {
                let noise = f64::from(var.0.wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX);
                self.repair.costs[*var] = (self.repair.runs, 1.0 + noise);
            }
            if !helps {
                continue;
            }
            if self.can_move(*var, !side.times(a)) {
                self.repair.costs[*var].1 = 0.0;
            }
            let key = (self.repair.costs[*var].1 / gain, self.disturbance(*var));
            if best.is_none_or(|(least, _)| key < least) {
                best = Some((key, position));
            }
        }
        let ((ratio, _), position) = best?;
        for ((var, _), gain) in row.products.iter().zip(gains) {
            let cost = &mut self.repair.costs[*var].1;
            *cost = (*cost - ratio * gain).max(0.0);
        }
        self.repair.costs[row.products[position].0].1 = ratio;
        Some(position)
    }

    /// The bound on `side` of a basic variable, and those that keep its row `step` away from it.
    fn core(&self, basic: Var, side: Side, row: &Expression, step: Delta) -> Core {
        let blocking = row.products.iter().map(|(var, a)| (a.abs(), *var, !side.times(a)));
        let mut core: Core = blocking
            .chain([(row.denominator.clone(), basic, side)])
            .map(|(multiplier, var, side)| {
                (multiplier, self.limits.id(var, side).expect("only a bound blocks a variable"))
            })
            .collect();
        let margin = if step.is_positive() { step } else { -step };
        self.limits.weaken(&mut core, margin.scaled(&row.denominator));
        core
    }
}
