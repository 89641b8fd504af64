//! A model as the certificate's Model record, in which each value is listed once.

use cdsat_proof::{self as format, ValueId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{DIVISIONS, Model, division_sort};
use crate::proof::Writing;
use crate::term::{Op, SortId, SymbolId};
use crate::value::Value;

struct Listing<'a, 'w> {
    model: &'a Model,
    writing: &'a mut Writing<'w>,
    record: format::Model,
    ids: FxHashMap<(Value, SortId), ValueId>,
    /// The sorts whose uninterpreted parts have all their elements listed.
    populated: FxHashSet<SortId>,
}

impl Model {
    /// Writes the model, with a table for each of `symbols`.
    pub fn record(&self, symbols: impl Iterator<Item = SymbolId>, writing: &mut Writing) {
        let terms = writing.terms;
        let (record, ids, populated) = Default::default();
        let mut listing = Listing { model: self, writing, record, ids, populated };
        for sort in self.universe.labelled_sorts() {
            listing.populate(sort);
        }
        for id in symbols {
            let (symbol, name) = (terms.symbol(id), format::Op::Apply(listing.writing.symbol(id)));
            listing.table(Op::Apply(id), name, &symbol.parameters, symbol.result);
        }
        for division in DIVISIONS {
            let sort = division_sort(division);
            listing.table(Op::ByZero(division), format::Op::ByZero(division), &[sort], sort);
        }
        let record = format::Record::Model(listing.record);
        writing.record(record);
    }
}

impl Listing<'_, '_> {
    fn table(&mut self, op: Op, function: format::Op, parameters: &[SortId], result: SortId) {
        parameters.iter().chain([&result]).for_each(|&sort| self.populate(sort));
        let mut entries = Vec::new();
        for (args, value) in self.model.entries(op) {
            let args = args.iter().zip(parameters).map(|(arg, &sort)| self.value(arg, sort));
            entries.push((args.collect(), self.value(value, result)));
        }
        let default = self.value(&self.model.otherwise(op, result, self.writing.terms), result);
        self.record.tables.push(format::Table { function, entries, default });
    }

    fn populate(&mut self, sort: SortId) {
        let terms = self.writing.terms;
        if terms.sort_info(sort).is_none() || !self.populated.insert(sort) {
            return;
        }
        if let Some((index, element)) = terms.array_sorts(sort) {
            self.populate(index);
            self.populate(element);
        } else if terms.is_uninterpreted(sort) {
            for &label in self.model.universe.labels(sort) {
                self.value(&Value::Element(label), sort);
            }
        }
    }

    fn value(&mut self, value: &Value, sort: SortId) -> ValueId {
        let key = (value.clone(), sort);
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let written = match value {
            Value::Bool(holds) => format::Value::Bool(*holds),
            Value::Number(number) => format::Value::Number(number.to_number(), sort),
            Value::Element(label) => format::Value::Element(self.writing.sort(sort), *label),
            Value::Array(array) => {
                let sorts = self.writing.terms.array_sorts(sort);
                let (index, element) = sorts.expect("an array has an array sort");
                let default = self.value(&array.default, element);
                let entry = |(at, value)| (self.value(at, index), self.value(value, element));
                let exceptions = array.exceptions.iter().map(entry).collect();
                format::Value::Array { sort: self.writing.sort(sort), default, exceptions }
            }
        };
        let id = ValueId(self.record.values.len() as u32);
        self.record.values.push(written);
        self.ids.insert(key, id);
        id
    }
}
