//! Enumeration of the models' values on chosen terms.
//!
//! The search is depth-first. It assumes values for the first few terms, and asks for a new value
//! of the next one. So a query assumes a short path, and never a clause for every solution so far.
//! Those blocking clauses occur only in the proof: each solution contradicts its own, and when a
//! term runs out of values, these conflicts resolve into one about the terms before it. The last
//! one supposes nothing but blocking clauses, which shows that the list is complete.

use cdsat_proof::{Record, Rule};

use super::Session;
use super::query::{Assumed, Satisfied, Solutions};
use crate::engine::Outcome;
use crate::proof::Evidence;
use crate::smtlib::Stated;
use crate::term::{SortId, Term, Terms};
use crate::value::Value;

/// The values of one term, under the values that the path gives to the terms before it.
#[derive(Default)]
struct Branch {
    /// For each value so far, the formula that the term has it. The last is on the path.
    values: Vec<Term>,
    /// For each value that is exhausted, the step that refutes it under the blocking clauses.
    refutations: Vec<Evidence>,
}

impl Session {
    /// Lists solutions from the one of `first`, which stays the query's model.
    pub(super) fn enumerate(
        &mut self,
        mut first: Satisfied,
        terms: &[Stated],
        limit: Option<u64>,
        assumed: &Assumed,
    ) -> Satisfied {
        let mut path = vec![Branch::default()];
        let mut rows = vec![self.descend(&first, terms, &mut path)];
        let is_exhaustive = loop {
            if limit.is_some_and(|limit| rows.len() as u64 >= limit) {
                break false;
            }
            let no_other = if is_evidently_complete(&path, terms, self.engine.terms()) {
                None
            } else {
                match self.engine.solve(&assumptions(&path, assumed), &self.stop) {
                    Outcome::Sat(candidate) => {
                        rows.push(self.descend(&Satisfied::new(candidate), terms, &mut path));
                        continue;
                    }
                    Outcome::Unsat(refutation) => Some(assumed.discharge(&refutation)),
                    Outcome::Unknown(_) => break false,
                }
            };
            let refutations = path.pop().into_iter().flat_map(|branch| branch.refutations);
            let evidence = Evidence::chain(no_other.into_iter().chain(refutations).collect());
            match path.last_mut() {
                Some(branch) => branch.refutations.push(evidence),
                None => {
                    if let Some(mut writing) = self.engine.recorder() {
                        let step = writing.step(&evidence);
                        writing.record(Record::Exhausted { step });
                    }
                    break true;
                }
            }
        };
        first.solutions = Some(Solutions { terms: terms.to_vec(), rows, is_exhaustive });
        first
    }

    /// Writes a model, extends the path by its values, and returns them all.
    fn descend(
        &mut self,
        found: &Satisfied,
        terms: &[Stated],
        path: &mut Vec<Branch>,
    ) -> Vec<Value> {
        self.record_model(found);
        let store = self.engine.terms();
        let mut evaluator = found.model(store).evaluator(store);
        let row: Vec<Value> = terms.iter().map(|stated| evaluator.value(stated.term)).collect();

        let store = self.engine.terms_mut();
        let differences = terms.iter().zip(&row).map(|(t, value)| !has(t.term, value, store));
        let differences: Vec<Term> = differences.collect();
        let clause = store.or(&differences);
        let turn = path.len() - 1;
        path.resize_with(terms.len(), Branch::default);
        for (branch, &difference) in path.iter_mut().zip(&differences).skip(turn) {
            branch.values.push(!difference);
        }
        // With one term, the formulas that rule its values out are the blocking clauses themselves.
        if let ([_, .., last], Some(writing)) = (&mut path[..], self.engine.recorder()) {
            last.refutations.push(writing.infer(Rule::Junction { term: clause, part: None }));
        }
        row
    }
}

/// Whether the path's last term can have no further value: it is a formula that has had both, or
/// the path has said before that it has this one, which must then stay in the conflict.
fn is_evidently_complete(path: &[Branch], terms: &[Stated], store: &Terms) -> bool {
    let (earlier, last) = path.split_at(path.len() - 1);
    match last[0].values[..] {
        [only] => earlier.iter().any(|branch| branch.values.last() == Some(&only)),
        [_, _] => terms.len() > 1 && store.sort(terms[earlier.len()].term) == SortId::BOOL,
        _ => false,
    }
}

/// The path's values for all terms but its last, and that this one has none of its values so far.
fn assumptions(path: &[Branch], assumed: &Assumed) -> Vec<Term> {
    let (earlier, last) = path.split_at(path.len() - 1);
    let fixed = earlier.iter().filter_map(|branch| branch.values.last().copied());
    let excluded = last[0].values.iter().map(|&formula| !formula);
    assumed.terms.iter().copied().chain(fixed).chain(excluded).collect()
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
