//! Linear arithmetic by model construction (Bonacina and Mazzi, "The Eos SMT/SMA-Solver", 5).
//!
//! Variables get values on the trail, one at a time. An atom whose variables all have one is
//! evaluated. An assigned atom with one variable left narrows that variable's feasible set, from
//! which its value will come. Only when a set runs empty does the module infer anything else: it
//! explains the conflict by eliminating the variable.

mod constraint;
mod decide;
mod explain;
mod feasible;
mod parallel;
mod steer;
#[cfg(test)]
mod tests;
mod variable;
mod watch;

use self::constraint::{Constraint, ConstraintId};
use self::feasible::{End, Limit};
use self::parallel::Families;
use self::variable::{VariableId, Variables};
use crate::kernel::{Candidate, Conflict, Context, Decision, Level, Module};
use crate::proof::Evidence;
use crate::term::Term;
use crate::term::linear::{Linear, is_variable};
use crate::value::Value;

/// A step that backtracking undoes.
enum Change {
    Assigned(VariableId),
    /// An end was tightened from this limit.
    Limited(VariableId, End, Option<Limit>),
    Excluded(VariableId),
    Implied(ConstraintId),
}

/// The state when a level opened.
struct Checkpoint {
    changes: usize,
    forced: usize,
    next_forced: usize,
}

#[derive(Default)]
pub(crate) struct Intervals {
    /// Whether it may go beyond the inferences of the papers.
    simplifies: bool,
    /// For how many conflicts of a query, per variable, the order of the variables may change.
    budget: u64,
    variables: Variables,
    constraints: Vec<Constraint>,
    /// By term index.
    ids: Vec<Option<ConstraintId>>,
    families: Families,
    /// The numeric terms in the search that are no variables.
    sums: Vec<(Term, Linear)>,
    /// How much of the trail has been read.
    read: usize,
    changes: Vec<Change>,
    checkpoints: Vec<Checkpoint>,
    /// The variables whose feasible set has shrunk since it was last checked.
    narrowed: Vec<VariableId>,
    /// The variables with one feasible value. Those before `next_forced` have it.
    forced: Vec<VariableId>,
    next_forced: usize,
    buffer: Vec<Term>,
}

impl Intervals {
    pub(crate) fn new(simplifies: bool) -> Self {
        Self { simplifies, budget: decide::BUDGET, ..Self::default() }
    }
}

impl Module for Intervals {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Arithmetic
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        if cx.is_defined() {
            return;
        }
        if !cx.terms.is_numeric(cx.terms.sort(term)) {
            if let Some(id) = self.intern(term, cx)
                && self.open_watches(id) == 0
                && !cx.trail().is_assigned(term)
            {
                _ = self.evaluate_constraint(id, cx);
            }
        } else if is_variable(&cx.terms, term) {
            self.variables.intern(term, cx);
        } else {
            let form = Linear::of(&cx.terms, term);
            for &(x, _) in &form.monomials {
                self.variables.intern(x, cx);
            }
            self.sums.push((term, form));
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some(&assignment) = cx.trail().assignments().get(self.read) {
            self.read += 1;
            if let Some(id) = self.find(assignment) {
                self.read_literal(id, !assignment.is_negated(), cx)?;
            }
        }
        for position in 0..self.narrowed.len() {
            let x = self.narrowed[position];
            self.check(x, cx)?;
            if self.variables[x].feasible.point().is_some() {
                self.forced.push(x);
            }
        }
        self.narrowed.clear();
        self.hasten_forced(cx);
        Ok(())
    }

    fn justify(
        &mut self,
        assignment: Term,
        token: u32,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        self.justify_parallel(assignment, token, cx, justification)
    }

    fn open_level(&mut self) {
        self.checkpoints.push(Checkpoint {
            changes: self.changes.len(),
            forced: self.forced.len(),
            next_forced: self.next_forced,
        });
    }

    fn backtrack(&mut self, level: Level, kept: usize, _: &[Term]) {
        let Some(checkpoint) = self.checkpoints.drain(level.index()..).next() else { return };
        for change in self.changes.drain(checkpoint.changes..).rev() {
            match change {
                Change::Assigned(x) => self.variables.unassign(x),
                Change::Limited(x, end, limit) => {
                    _ = self.variables[x].feasible.replace(end, limit)
                }
                Change::Implied(id) => self.constraints[id].is_implied = false,
                Change::Excluded(x) => _ = self.variables[x].feasible.excluded.pop(),
            }
        }
        self.forced.truncate(checkpoint.forced);
        self.next_forced = checkpoint.next_forced;
        self.narrowed.clear();
        self.read = self.read.min(kept);
    }

    fn decide(&mut self, term: Term, cx: &mut Context) -> Option<Decision> {
        match self.find(term) {
            Some(id) => self.decide_atom(id, cx),
            None => self.decide_value(self.variables.id(term), cx),
        }
    }

    fn restrictions(&self, term: Term, _: &Context) -> Vec<crate::kernel::Restriction> {
        self.feasible_set(term)
    }

    fn evaluate(&mut self, term: Term, cx: &mut Context) -> Result<(), Conflict> {
        let (Some(x), Some(Value::Number(value))) =
            (self.variables.find(term), cx.trail().value(term))
        else {
            return Ok(());
        };
        let is_up_to_date = self.read + 1 == cx.trail().assignments().len();
        let is_feasible = self.variables[x].feasible.contains(value);
        self.variables.assign(x, value, cx.level());
        self.changes.push(Change::Assigned(x));
        self.visit_watchers(x, is_feasible, cx)?;
        if is_up_to_date {
            // The module has nothing to learn from its own evaluations.
            self.read = cx.trail().assignments().len();
        }
        Ok(())
    }

    fn analysed(&mut self, formulas: &[Term], cx: &mut Context) {
        self.bump_variables(formulas, cx);
    }

    fn publish(&mut self, _: &Context, candidate: &mut Candidate) {
        for (term, form) in &self.sums {
            let value = form.evaluate(|x| Some(&self.variables[self.variables.find(x)?].value));
            candidate.set(*term, Value::Number(value.expect("every variable has a value")));
        }
    }
}
