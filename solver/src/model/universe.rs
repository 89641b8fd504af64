//! The elements of each sort, and one spelling for each array.
//!
//! An uninterpreted sort has exactly the labels that the search used, so it is finite. Over a
//! finite index sort, exceptions can crowd out an array's default, and one array has several
//! spellings. The canonical one has the most frequent element as its default, the least if tied.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::kernel::Candidate;
use crate::number::Rational;
use crate::term::{Sort, SortId, Terms};
use crate::value::{Array, Value};

/// The size of an infinite sort, and of one that no list of exceptions could come near.
const VAST: u64 = u64::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Universe {
    /// The labels of each uninterpreted sort that has any in the search, in order.
    labels: FxHashMap<SortId, Vec<u32>>,
    /// The sizes of the sorts that existed when the model was made.
    sizes: Vec<u64>,
}

impl Universe {
    pub fn new(candidate: &Candidate, terms: &Terms) -> Self {
        let mut universe = Self { labels: FxHashMap::default(), sizes: Vec::new() };
        for term in candidate.terms().filter(|&term| terms.sort_info(terms.sort(term)).is_some()) {
            if let Some(value) = candidate.value(term) {
                universe.collect(value, terms.sort(term), terms);
            }
        }
        for labels in universe.labels.values_mut() {
            labels.sort_unstable();
            labels.dedup();
        }
        for sort in (0..terms.sort_count() as u32).map(SortId) {
            universe.sizes.push(universe.size(sort, terms));
        }
        universe
    }

    /// Recurses on the nesting of the sort, as does everything here. The input language limits it.
    fn collect(&mut self, value: &Value, sort: SortId, terms: &Terms) {
        match (value, terms.array_sorts(sort)) {
            (&Value::Element(label), _) if terms.is_uninterpreted(sort) => {
                self.labels.entry(sort).or_default().push(label);
            }
            (Value::Array(array), Some((index, element))) => {
                self.collect(&array.default, element, terms);
                for (at, value) in &array.exceptions {
                    self.collect(at, index, terms);
                    self.collect(value, element, terms);
                }
            }
            _ => {}
        }
    }

    pub fn labels(&self, sort: SortId) -> &[u32] {
        self.labels.get(&sort).map_or(&[0], |labels| labels)
    }

    /// The uninterpreted sorts that have labels in the search.
    pub fn labelled_sorts(&self) -> Vec<SortId> {
        let mut sorts: Vec<_> = self.labels.keys().copied().collect();
        sorts.sort_unstable();
        sorts
    }

    /// The value of whatever nothing constrains.
    pub fn default(&self, sort: SortId, terms: &Terms) -> Value {
        match terms.sort_info(sort) {
            None if sort == SortId::BOOL => Value::Bool(false),
            None => Value::Number(Rational::ZERO),
            Some(Sort::Declared { .. }) => Value::Element(self.labels(sort)[0]),
            Some(&Sort::Array(_, element)) => constant(self.default(element, terms)),
        }
    }

    fn size(&self, sort: SortId, terms: &Terms) -> u64 {
        if let Some(&size) = self.sizes.get(sort.0 as usize) {
            return size;
        }
        match terms.sort_info(sort) {
            None if sort == SortId::BOOL => 2,
            None => VAST,
            Some(&Sort::Array(index, element)) => {
                self.size(element, terms).saturating_pow(self.size(index, terms).min(64) as u32)
            }
            Some(_) if terms.is_uninterpreted(sort) => self.labels(sort).len() as u64,
            Some(_) => terms.constructors(sort).len() as u64,
        }
    }

    /// Every element of a small sort.
    fn elements(&self, sort: SortId, terms: &Terms) -> Vec<Value> {
        match (self.size(sort, terms), terms.sort_info(sort)) {
            (1, _) => vec![self.default(sort, terms)],
            (_, None) => vec![Value::Bool(false), Value::Bool(true)],
            (_, Some(&Sort::Array(index, element))) => {
                let choices = self.elements(element, terms);
                let mut arrays = vec![self.default(sort, terms)];
                for at in self.elements(index, terms) {
                    let vary = |array| choices.iter().map(move |choice| (array, choice));
                    let store = |(array, value): (_, &Value)| {
                        self.store(array, [(at.clone(), value.clone())], index, terms)
                    };
                    arrays = arrays.iter().flat_map(vary).map(store).collect();
                }
                arrays
            }
            _ if terms.is_uninterpreted(sort) => {
                self.labels(sort).iter().copied().map(Value::Element).collect()
            }
            (size, _) => (0..size as u32).map(Value::Element).collect(),
        }
    }

    /// The canonical spelling of a value.
    pub fn canonical(&self, value: &Value, sort: SortId, terms: &Terms) -> Value {
        let (Value::Array(array), Some((index, element))) = (value, terms.array_sorts(sort)) else {
            return value.clone();
        };
        let entry = |(at, v)| (self.canonical(at, index, terms), self.canonical(v, element, terms));
        let exceptions = array.exceptions.iter().map(entry).collect();
        let default = self.canonical(&array.default, element, terms);
        self.respell(Array { default, exceptions }, index, terms)
    }

    /// `array` after `writes` of an index and an element. All are canonical, and so is the result.
    pub fn store(
        &self,
        array: &Value,
        writes: impl IntoIterator<Item = (Value, Value)>,
        index: SortId,
        terms: &Terms,
    ) -> Value {
        let Value::Array(array) = array else { unreachable!("the term is well sorted") };
        let mut array = Array::clone(array);
        array.exceptions.extend(writes);
        self.respell(array, index, terms)
    }

    fn respell(&self, mut array: Array, index: SortId, terms: &Terms) -> Value {
        array.exceptions.retain(|_, value| *value != array.default);
        if 2 * array.exceptions.len() as u64 >= self.size(index, terms) {
            for at in self.elements(index, terms) {
                array.exceptions.entry(at).or_insert_with(|| array.default.clone());
            }
            let mut counts = BTreeMap::<&Value, usize>::new();
            array.exceptions.values().for_each(|value| *counts.entry(value).or_default() += 1);
            if let Some((value, _)) = counts.into_iter().rev().max_by_key(|&(_, count)| count) {
                array.default = value.clone();
            }
            array.exceptions.retain(|_, value| *value != array.default);
        }
        Value::Array(Arc::new(array))
    }
}

/// The array that holds `default` everywhere.
pub(super) fn constant(default: Value) -> Value {
    Value::Array(Arc::new(Array { default, exceptions: BTreeMap::new() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finite_sort_has_one_spelling_for_each_of_its_arrays() {
        let mut terms = Terms::default();
        let inner = terms.array_sort(SortId::BOOL, SortId::BOOL);
        let outer = terms.array_sort(inner, SortId::BOOL);
        let universe = Universe::new(&Candidate::default(), &terms);
        let mut arrays = universe.elements(outer, &terms);
        arrays.sort();
        arrays.dedup();
        assert_eq!(arrays.len(), 16);
        for array in &arrays {
            let overwrite =
                |array, at| universe.store(&array, [(at, Value::Bool(true))], inner, &terms);
            let full = universe.elements(inner, &terms).into_iter().fold(array.clone(), overwrite);
            assert_eq!(full, constant(Value::Bool(true)));
        }
    }
}
