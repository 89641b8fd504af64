//! Enumeration of the models' values on chosen terms.
//!
//! Each solution is ruled out by assuming a clause that says that some term differs from it. When
//! that leaves no model, the refutation supposes nothing but those clauses, which is the proof that
//! the list is complete.

use cdsat_proof::Record;

use super::Session;
use super::query::{Assumed, Satisfied, Solutions};
use crate::engine::Outcome;
use crate::smtlib::Stated;
use crate::term::{Term, Terms};
use crate::value::Value;

impl Session {
    /// Lists solutions from the one of `first`, which stays the query's model.
    pub(super) fn enumerate(
        &mut self,
        mut first: Satisfied,
        terms: &[Stated],
        limit: Option<u64>,
        assumed: &Assumed,
    ) -> Satisfied {
        let mut rows = vec![self.solution(&first, terms)];
        let mut assumptions = assumed.terms.clone();
        let is_exhaustive = loop {
            if limit.is_some_and(|limit| rows.len() as u64 >= limit) {
                break false;
            }
            let store = self.engine.terms_mut();
            let last = terms.iter().zip(&rows[rows.len() - 1]);
            let differences: Vec<Term> =
                last.map(|(t, value)| !has(t.term, value, store)).collect();
            assumptions.push(store.or(&differences));
            match self.engine.solve(&assumptions, &self.stop) {
                Outcome::Sat(candidate) => {
                    rows.push(self.solution(&Satisfied::new(candidate), terms))
                }
                Outcome::Unsat(refutation) => {
                    if let Some(mut writing) = self.engine.recorder() {
                        let evidence = assumed.discharge(&refutation);
                        let step = writing.step(&evidence);
                        writing.record(Record::Exhausted { step });
                    }
                    break true;
                }
                Outcome::Unknown(_) => break false,
            }
        };
        first.solutions = Some(Solutions { terms: terms.to_vec(), rows, is_exhaustive });
        first
    }

    /// Writes a model, and returns its values of `terms`.
    fn solution(&mut self, satisfied: &Satisfied, terms: &[Stated]) -> Vec<Value> {
        self.record_model(satisfied);
        let store = self.engine.terms();
        let mut evaluator = satisfied.model(store).evaluator(store);
        terms.iter().map(|stated| evaluator.value(stated.term)).collect()
    }
}

/// The formula that says that `term` has `value`.
fn has(term: Term, value: &Value, terms: &mut Terms) -> Term {
    let value = match value {
        Value::Bool(holds) => return term.signed(*holds),
        Value::Number(number) => terms.numeral(number.clone(), terms.sort(term)),
        Value::Element(position) => terms.constructor(terms.sort(term), *position),
        Value::Array(_) => unreachable!("the reader admits no arrays to an enumeration"),
    };
    terms.equal(term, value)
}
