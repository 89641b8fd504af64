//! Which variable gets a value next, and which value.
//!
//! Forced decisions come first, and otherwise the kernel's activities choose. But Fourier-Motzkin
//! resolution may go on forever if variables are eliminated in changing orders (Bonacina,
//! Graham-Lengrand and Shankar, "Satisfiability Modulo Theories and Assignments", figure 6). So once
//! a query has used up its budget of conflicts, the order is frozen: the oldest variable without a
//! value is always next. A conflict then eliminates the youngest variable of its premises, and the
//! resolvent has only older ones. By induction from the youngest variable down, finitely many atoms
//! can still arise, and over finitely many atoms CDSAT terminates.

use super::constraint::{ConstraintId, Relation, Side};
use super::variable::VariableId;
use super::{Intervals, knob};
use crate::kernel::{Context, Decision, Keep};
use crate::number::Rational;
use crate::term::Term;
use crate::value::Value;

/// The conflicts for which the order follows activity, and how many more each variable adds.
const BUDGET: u64 = 500_000;
const BUDGET_PER_VARIABLE: u64 = 1000;

impl Intervals {
    pub(super) fn is_frozen(&self, cx: &Context) -> bool {
        cx.conflicts() >= BUDGET + BUDGET_PER_VARIABLE * self.variables.len() as u64
    }

    /// Asks for the turn of the first variable that has a single feasible value.
    pub(super) fn hasten_forced(&mut self, cx: &mut Context) {
        while let Some(&x) = self.forced.get(self.next_forced) {
            if !self.variables.is_assigned(x) {
                if !self.is_frozen(cx) {
                    cx.decide_next(self.variables[x].term);
                }
                return;
            }
            self.next_forced += 1;
        }
    }

    /// A value for `x`, whose turn it is.
    pub(super) fn decide_value(&mut self, mut x: VariableId, cx: &mut Context) -> Option<Decision> {
        if self.is_frozen(cx) {
            let open = self.variables.ids().filter(|&y| !self.variables.is_assigned(y));
            x = open.min_by_key(|&y| self.variables[y].term).unwrap_or(x);
        }
        let variable = &self.variables[x];
        let feasible = &variable.feasible;
        let target = if knob(3) == 1 { variable.value.floor() } else { Rational::ZERO };
        let value = if feasible.contains(&variable.value) {
            variable.value.clone()
        } else if !variable.is_integer {
            feasible.simplest(&target)
        } else if let Some(value) = feasible.multiple_near(&target, &Rational::ONE) {
            value
        } else {
            return self.lacks_integer(x, cx);
        };
        let forced = feasible.point().is_some();
        Some(Decision::Value { term: variable.term, value: Value::Number(value), forced })
    }

    /// The feasible set of the integer `x` holds real numbers, but no integer.
    fn lacks_integer(&mut self, x: VariableId, cx: &mut Context) -> Option<Decision> {
        let feasible = &self.variables[x].feasible;
        let is_in_the_way = |point: &Rational| point.is_integer() && feasible.spans(point);
        if let Some(&(_, equality)) = feasible.excluded.iter().find(|(at, _)| is_in_the_way(at)) {
            // Either case of the disequality moves an end of the interval past its point.
            let ([less, greater], evidence) = self.split(equality, cx);
            if cx.is_required(less) && cx.is_required(greater) && !cx.trail().is_assigned(less) {
                return Some(Decision::Formula(less));
            }
            let conflict = [!self.constraints[equality].atom, !less, !greater];
            cx.learn(&conflict, Keep::Always, evidence);
        } else if self.resolve_limits(x, cx).is_ok() {
            cx.hand_over();
        }
        None
    }

    /// The sign for an atom whose turn it is. `literal` has the sign that it had last.
    pub(super) fn decide_atom(
        &mut self,
        id: ConstraintId,
        literal: Term,
        cx: &mut Context,
    ) -> Option<Decision> {
        let open = self.open_watches(id);
        if open == 0 {
            _ = self.evaluate_constraint(id, cx);
            return None;
        }
        if knob(4) == 2
            || (knob(17) == 1 && cx.occurrences(literal) == 0)
            || (knob(4) == 3 && open == 1)
        {
            let x = self.constraints[id].monomials[0].0;
            return self.decide_value(x, cx);
        }
        let mut literal = literal;
        if knob(4) == 1 {
            literal = self.constraints[id].true_literal(&self.variables);
        }
        if open == 1 && knob(5) == 0 && !self.leaves_room(id, !literal.is_negated()) {
            literal = !literal;
        }
        Some(Decision::Formula(literal))
    }

    /// Whether the last variable of a constraint can give its atom this truth value.
    fn leaves_room(&mut self, id: ConstraintId, holds: bool) -> bool {
        let (x, end, limit) = self.limit_of(Side { constraint: id, reversed: !holds });
        let feasible = &self.variables[x].feasible;
        match (self.constraints[id].relation, holds) {
            (Relation::Equal, true) => feasible.contains(&limit.value),
            (Relation::Equal, false) => feasible.point() != Some(&limit.value),
            _ => feasible.is_tightened_by(end.opposite(), &limit.value, !limit.strict),
        }
    }
}
