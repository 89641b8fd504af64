//! Total models: a table for every function, in which any term can be evaluated.
//!
//! The search gives values to the terms that it met. A function's table is read off its
//! applications, and everything else takes a fixed default, since no assertion depends on it.

mod evaluate;
mod print;
mod record;
mod universe;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(crate) use self::evaluate::Evaluator;
pub(crate) use self::print::ValueText;
pub(crate) use self::universe::Universe;
use crate::kernel::Candidate;
use crate::term::{Division, Op, SortId, SymbolId, Term, Terms};
use crate::value::Value;

const DIVISIONS: [Division; 3] = [Division::Real, Division::Div, Division::Mod];

/// The results of a function that are not the default of their sort.
type Table = BTreeMap<Vec<Value>, Value>;

/// An interpretation of every sort and symbol. Equal values in it are identical.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    universe: Universe,
    constants: FxHashMap<SymbolId, Value>,
    /// By [`Op::Apply`] or [`Op::ByZero`].
    tables: FxHashMap<Op, Table>,
}

impl Model {
    pub fn new(candidate: &Candidate, terms: &Terms) -> Self {
        let (constants, tables) = Default::default();
        let mut model = Self { universe: Universe::new(candidate, terms), constants, tables };
        let mut applications = Vec::new();
        for term in candidate.terms() {
            match (terms.op(term), terms.args(term)) {
                (Op::Apply(symbol), []) => {
                    model.constants.insert(symbol, model.value_in(candidate, term, terms));
                }
                (Op::Apply(_) | Op::ByZero(_), _) => applications.push(term),
                _ => {}
            }
        }
        // Arguments come first, so one that must be evaluated finds its own applications entered.
        applications.sort_unstable();
        for term in applications {
            let result = model.value_in(candidate, term, terms);
            if result != model.universe.default(terms.sort(term), terms) {
                let args = terms.args(term).iter().map(|&a| model.value_in(candidate, a, terms));
                let args = args.collect();
                model.tables.entry(terms.op(term)).or_default().insert(args, result);
            }
        }
        model
    }

    fn value_in(&self, candidate: &Candidate, term: Term, terms: &Terms) -> Value {
        let sort = terms.sort(term);
        match candidate.value(term) {
            // An array that nothing compares may have no more than the label of its class.
            Some(Value::Element(_)) if terms.array_sorts(sort).is_some() => {
                self.evaluator(terms).value(term)
            }
            Some(value) => self.universe.canonical(value, sort, terms),
            None => self.evaluator(terms).value(term),
        }
    }

    pub fn evaluator<'a>(&'a self, terms: &'a Terms) -> Evaluator<'a> {
        Evaluator::new(self, terms)
    }

    /// Whether an uninterpreted sort has an element with this label.
    pub fn has_element(&self, sort: SortId, label: u32) -> bool {
        self.universe.labels(sort).binary_search(&label).is_ok()
    }

    /// The result of a function whose table has no entry for the arguments.
    fn otherwise(&self, function: Op, result: SortId, terms: &Terms) -> Value {
        let constant = match function {
            Op::Apply(symbol) => self.constants.get(&symbol).cloned(),
            _ => None,
        };
        constant.unwrap_or_else(|| self.universe.default(result, terms))
    }

    fn entries(&self, function: Op) -> impl Iterator<Item = (&Vec<Value>, &Value)> {
        self.tables.get(&function).into_iter().flatten()
    }
}

/// The sort of the dividend and of the result.
fn division_sort(division: Division) -> SortId {
    if division == Division::Real { SortId::REAL } else { SortId::INT }
}
