//! Models: the certificate's interpretation of the symbols, and the value it gives each term.
//!
//! Loading checks that the model is one: every value has the sort it is used at, and no function
//! or array has two results for one argument.

mod value;

use std::collections::BTreeMap;

use cdsat_proof::{self as proof, Division};
use rustc_hash::FxHashMap;

use crate::dictionary::Dictionary;
use crate::error::{Check, ensure};
use crate::rational::Rational;
use crate::term::{Op, Sort, Term, Terms};
use value::{FALSE, TRUE, Values};
pub(crate) use value::{Value, ValueId};

struct Table {
    entries: FxHashMap<Vec<ValueId>, ValueId>,
    default: ValueId,
}

pub(crate) struct Model<'a> {
    values: Values,
    /// The values that the certificate lists, with their sorts.
    listed: Vec<(ValueId, Sort)>,
    tables: FxHashMap<Op, Table>,
    /// By index: the value of each term that was evaluated. Other entries mean nothing.
    evaluated: &'a mut Vec<ValueId>,
}

impl<'a> Model<'a> {
    /// `memory` is kept between models, so that a model costs no more than its terms.
    pub(crate) fn load(
        terms: &mut Terms,
        dictionary: &Dictionary,
        model: &proof::Model,
        memory: &'a mut Vec<ValueId>,
    ) -> Check<Self> {
        let tables = FxHashMap::with_capacity_and_hasher(model.tables.len(), Default::default());
        let mut this =
            Self { values: Values::new(), listed: Vec::new(), tables, evaluated: memory };
        // The normal form of an array depends on the size of its index sort, so sizes come first.
        for value in &model.values {
            if let &proof::Value::Element(sort, label) = value {
                let sort = dictionary.sort(sort)?;
                if terms.sorts.is_uninterpreted(sort) {
                    this.values.universes.entry(sort).or_default().insert(label);
                } else {
                    terms.make(Op::Constructor(sort, label), &[])?;
                }
            }
        }
        for value in &model.values {
            let value = this.load_value(terms, dictionary, value)?;
            this.listed.push(value);
        }
        for table in &model.tables {
            let function = dictionary.op(terms, &table.function)?;
            let table = this.load_table(terms, function, table)?;
            ensure!(this.tables.insert(function, table).is_none(), "a function has two tables");
        }
        Ok(this)
    }

    fn load_value(
        &mut self,
        terms: &Terms,
        dictionary: &Dictionary,
        value: &proof::Value,
    ) -> Check<(ValueId, Sort)> {
        Ok(match *value {
            proof::Value::Bool(truth) => (ValueId::from(truth), Sort::BOOL),
            proof::Value::Number(ref number, sort) => {
                let (number, sort) = (Rational::read(number)?, dictionary.sort(sort)?);
                let fits = sort == Sort::REAL || (sort == Sort::INT && number.is_integer());
                ensure!(fits, "{number} is not of sort {}", terms.sort_name(sort));
                (self.values.number(number)?, sort)
            }
            proof::Value::Element(sort, label) => {
                (self.values.all.intern(&Value::Element(label)), dictionary.sort(sort)?)
            }
            proof::Value::Array { sort, default, ref exceptions } => {
                let sort = dictionary.sort(sort)?;
                let (index_sort, element_sort) =
                    terms.sorts.array(sort).ok_or("an array has no array sort")?;
                let mut cells = BTreeMap::new();
                for &(index, element) in exceptions {
                    let element = self.listed(element, element_sort)?;
                    let before = cells.insert(self.listed(index, index_sort)?, element);
                    ensure!(
                        before.is_none_or(|other| other == element),
                        "an array has two elements at one index"
                    );
                }
                let default = self.listed(default, element_sort)?;
                (self.values.array(&terms.sorts, sort, default, cells)?, sort)
            }
        })
    }

    fn load_table(&self, terms: &Terms, function: Op, table: &proof::Table) -> Check<Table> {
        let (parameters, result): (&[Sort], Sort) = match function {
            Op::Apply(symbol) => {
                let symbol = &terms.symbols[symbol as usize];
                (&symbol.parameters, symbol.result)
            }
            Op::ByZero(Division::Real) => (&[Sort::REAL], Sort::REAL),
            Op::ByZero(_) => (&[Sort::INT], Sort::INT),
            _ => return Err("a table is for an operator that has a meaning already".into()),
        };
        let mut entries = FxHashMap::default();
        for (arguments, value) in &table.entries {
            ensure!(arguments.len() == parameters.len(), "a table entry has the wrong arity");
            let arguments =
                arguments.iter().zip(parameters).map(|(&id, &sort)| self.listed(id, sort));
            let value = self.listed(*value, result)?;
            let before = entries.insert(arguments.collect::<Check<_>>()?, value);
            ensure!(
                before.is_none_or(|other| other == value),
                "a table has two results for one argument"
            );
        }
        Ok(Table { entries, default: self.listed(table.default, result)? })
    }

    fn listed(&self, proof::ValueId(id): proof::ValueId, expected: Sort) -> Check<ValueId> {
        let &(value, sort) =
            self.listed.get(id as usize).ok_or_else(|| format!("value {id} is not defined"))?;
        ensure!(sort == expected, "value {id} is used at another sort than its own");
        Ok(value)
    }

    /// The values of some terms. An array among them may not be in normal form.
    pub(crate) fn evaluate(&mut self, terms: &mut Terms, roots: &[Term]) -> Check<Vec<Value>> {
        self.evaluated.resize(terms.len(), FALSE);
        let mut arguments = Vec::new();
        for term in terms.walk(roots, |_, _| true) {
            let (op, parts) = terms.shape(term);
            arguments.clear();
            arguments.extend(parts.iter().map(|&part| self.value(part)));
            // An array may stay a chain of stores while it is only read, written or passed on.
            let first_compared = match op {
                Op::Select | Op::Store => 1,
                Op::Apply(_) | Op::Equal | Op::Distinct | Op::ConstantArray(_) => 0,
                _ => parts.len(),
            };
            for (argument, &part) in arguments.iter_mut().zip(parts).skip(first_compared) {
                *argument = self.values.normal(&terms.sorts, terms.sort(part), *argument)?;
            }
            self.evaluated[term.index()] = self.apply(terms, term, &mut arguments)?;
        }
        Ok(roots.iter().map(|&root| self.values.all[self.value(root)].clone()).collect())
    }

    fn value(&self, term: Term) -> ValueId {
        // Only a formula is negated, and the truth values are 0 and 1.
        self.evaluated[term.index()] ^ ValueId::from(term.is_negated())
    }

    /// The value of a term whose arguments have these values.
    fn apply(&mut self, terms: &Terms, term: Term, arguments: &mut [ValueId]) -> Check<ValueId> {
        let (op, values) = (terms.shape(term).0, &mut self.values);
        let number = |position: usize| values.as_number(arguments[position]);
        Ok(match op {
            Op::Apply(_) | Op::ByZero(_) => {
                let table = self
                    .tables
                    .get(&op)
                    .ok_or_else(|| format!("no table gives {}", terms.quote(term)))?;
                table.entries.get(&*arguments).copied().unwrap_or(table.default)
            }
            Op::True => TRUE,
            Op::Number(id, _) => values.number(terms.numbers[id].clone())?,
            Op::Constructor(_, position) => values.all.intern(&Value::Element(position)),
            Op::And => (!arguments.contains(&FALSE)).into(),
            Op::Or => arguments.contains(&TRUE).into(),
            Op::Equal => (arguments[0] == arguments[1]).into(),
            Op::Distinct => {
                arguments.sort_unstable();
                arguments.windows(2).all(|pair| pair[0] != pair[1]).into()
            }
            Op::Ite => arguments[if arguments[0] == TRUE { 1 } else { 2 }],
            Op::Less => (number(0)? < number(1)?).into(),
            Op::LessEqual => (number(0)? <= number(1)?).into(),
            Op::Greater => (number(0)? > number(1)?).into(),
            Op::GreaterEqual => (number(0)? >= number(1)?).into(),
            Op::Add => {
                let add = |sum: Rational, position| (&sum + number(position)?).limited();
                values.number((0..arguments.len()).try_fold(Rational::ZERO, add)?)?
            }
            Op::Scale | Op::Product => values.number(number(0)? * number(1)?)?,
            Op::ToReal => arguments[0],
            Op::Floor => values.number(number(0)?.floor())?,
            Op::Select => values.select(arguments[0], arguments[1])?,
            Op::Store => values.all.intern(&Value::Store(arguments[0], arguments[1], arguments[2])),
            Op::ConstantArray(sort) => {
                values.array(&terms.sorts, sort, arguments[0], BTreeMap::new())?
            }
            Op::HasValue(id) => (*number(0)? == terms.numbers[id]).into(),
            Op::HasLabel(label) => (values.all[arguments[0]] == Value::Element(label)).into(),
            Op::Diff | Op::Not | Op::Parameter(..) | Op::Deferred(_) => {
                return Err(format!("{} has no value in a model", terms.quote(term)));
            }
        })
    }
}
