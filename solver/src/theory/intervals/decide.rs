//! Which variable gets a value next, and which value.
//!
//! Forced decisions come first, and otherwise the kernel's activities choose. But Fourier-Motzkin
//! resolution may go on forever if variables are eliminated in changing orders (Bonacina,
//! Graham-Lengrand and Shankar, "Satisfiability Modulo Theories and Assignments", figure 6). So once
//! a query has used up its budget of conflicts, the order is frozen: the oldest variable without a
//! value is always next. A conflict then eliminates the youngest variable of its premises, and the
//! resolvent has only older ones. By induction from the youngest variable down, finitely many atoms
//! can still arise, and over finitely many atoms CDSAT terminates.

use super::Intervals;
use super::constraint::{ConstraintId, Relation, Side};
use super::variable::VariableId;
use crate::kernel::{Context, Decision, Keep};
use crate::number::Rational;
use crate::term::Term;
use crate::value::Value;

/// For how many conflicts of a query the order follows activity, for each variable.
pub(super) const BUDGET: u64 = 10_000;
/// How many conflicts the first spell lasts. Each later one is longer by twice as many.
const FIRST_SPELL: u64 = 300;

impl Intervals {
    fn is_frozen(&self, cx: &Context) -> bool {
        cx.conflicts_in_query() >= self.budget * self.variables.len() as u64
    }

    /// Whether this is a spell in which conflicts move their variables forward.
    ///
    /// Values then come before most formulas, which suits scheduling and transition systems. In the
    /// spells between, formulas come first and the variables keep much the same order, which
    /// suits clauses over few variables. Neither does for the other's problems.
    pub(super) fn favours_values(&self, cx: &Context) -> bool {
        !self.simplifies || (cx.conflicts_in_query() / FIRST_SPELL).isqrt() % 2 == 1
    }

    /// Moves the variables of the arithmetic atoms among `formulas` forward, each once a conflict.
    pub(super) fn bump_variables(&mut self, formulas: &[Term], cx: &mut Context) {
        if !self.favours_values(cx) {
            return;
        }
        for &formula in formulas {
            let Some(id) = self.find(formula) else { continue };
            for x in self.constraints[id].variables() {
                let variable = &mut self.variables[x];
                if std::mem::replace(&mut variable.bumped_at, cx.conflicts()) != cx.conflicts() {
                    cx.bump(variable.term);
                }
            }
        }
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
        let value = if feasible.contains(&variable.value) {
            variable.value.clone()
        } else if !variable.is_integer {
            feasible.simplest()
        } else if let Some(value) = feasible.least_multiple(&Rational::ONE) {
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
            cx.count("hand-overs", 1);
            cx.hand_over();
        }
        None
    }

    /// The sign for an atom whose turn it is: the one that the last values of its variables give
    /// it, unless that is sure to empty a feasible set.
    pub(super) fn decide_atom(&mut self, id: ConstraintId, cx: &mut Context) -> Option<Decision> {
        let open = self.open_watches(id);
        if open == 0 {
            _ = self.evaluate_constraint(id, cx);
            return None;
        }
        let mut literal = self.constraints[id].true_literal(&self.variables);
        if open == 1 && !self.leaves_room(id, !literal.is_negated()) {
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
