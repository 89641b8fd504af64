//! The values of a model, each stored once, so that equal values have one number.
//!
//! For arrays that takes a normal form. The default is the element held at the most indices (of
//! those that tie, the one with the least number), and the exceptions are the other indices, in
//! order. Where fewer than half of the indices are exceptions, the default is that element already.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::error::{Check, ensure};
use crate::interner::Interner;
use crate::rational::{Footprint, Rational};
use crate::term::{Sort, Sorts};

const MAX_CELLS: usize = 50_000_000;

/// A position in [`Values::all`].
pub(crate) type ValueId = u32;
pub(super) const FALSE: ValueId = 0;
pub(super) const TRUE: ValueId = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Bool(bool),
    Number(Rational),
    /// A constructor by position, or an element of an uninterpreted sort by label.
    Element(u32),
    /// An array in normal form: its default and its exceptions.
    Array(ValueId, Box<[(ValueId, ValueId)]>),
    /// An array, an index and an element: a store that is not normalised until it is compared.
    Store(ValueId, ValueId, ValueId),
}

pub(super) struct Values {
    pub(super) all: Interner<Value>,
    /// The labels of the elements of each uninterpreted sort.
    pub(super) universes: FxHashMap<Sort, BTreeSet<u32>>,
    sizes: FxHashMap<Sort, u64>,
    normal_forms: FxHashMap<(ValueId, Sort), ValueId>,
    /// How many exceptions the arrays hold in all.
    cells: usize,
    footprint: Footprint,
}

impl Values {
    pub(super) fn new() -> Self {
        let mut all = Interner::default();
        all.intern(&Value::Bool(false));
        all.intern(&Value::Bool(true));
        let (universes, sizes, normal_forms, footprint) = Default::default();
        Self { all, universes, sizes, normal_forms, cells: 0, footprint }
    }

    pub(super) fn number(&mut self, number: Rational) -> Check<ValueId> {
        let number = self.footprint.admit(number)?;
        Ok(self.all.intern(&Value::Number(number)))
    }

    pub(super) fn as_number(&self, value: ValueId) -> Check<&Rational> {
        match &self.all[value] {
            Value::Number(number) => Ok(number),
            _ => Err("a numeric term has no number".into()),
        }
    }

    /// The element of an array at an index in normal form.
    pub(super) fn select(&self, mut array: ValueId, index: ValueId) -> Check<ValueId> {
        loop {
            match self.all[array] {
                Value::Store(_, written, element) if written == index => return Ok(element),
                Value::Store(base, ..) => array = base,
                Value::Array(default, ref exceptions) => {
                    let found = exceptions.binary_search_by_key(&index, |&(index, _)| index);
                    return Ok(found.map_or(default, |position| exceptions[position].1));
                }
                _ => return Err("an array term has no array".into()),
            }
        }
    }

    /// The normal form of a value of `sort`.
    pub(super) fn normal(&mut self, sorts: &Sorts, sort: Sort, value: ValueId) -> Check<ValueId> {
        if !matches!(self.all[value], Value::Store(..)) {
            return Ok(value);
        }
        let (mut array, mut cells) = (value, BTreeMap::new());
        loop {
            array = self.normal_forms.get(&(array, sort)).copied().unwrap_or(array);
            match self.all[array] {
                Value::Store(base, index, element) => {
                    cells.entry(index).or_insert(element);
                    array = base;
                }
                Value::Array(..) if cells.is_empty() => return Ok(array),
                Value::Array(default, ref exceptions) => {
                    // Of two cells with one index, the later is kept.
                    let cells = exceptions.iter().copied().chain(cells).collect();
                    let normal = self.array(sorts, sort, default, cells)?;
                    self.normal_forms.insert((value, sort), normal);
                    return Ok(normal);
                }
                _ => return Err("an array term has no array".into()),
            }
        }
    }

    /// The array that holds `default` outside `cells`. All of these are in normal form.
    pub(super) fn array(
        &mut self,
        sorts: &Sorts,
        sort: Sort,
        mut default: ValueId,
        mut cells: BTreeMap<ValueId, ValueId>,
    ) -> Check<ValueId> {
        let (index_sort, _) = sorts.array(sort).ok_or("an array has no array sort")?;
        cells.retain(|_, element| *element != default);
        if 2 * cells.len() as u64 >= self.size(sorts, index_sort) {
            let mut counts: BTreeMap<ValueId, usize> = BTreeMap::new();
            for index in self.elements(sorts, index_sort)? {
                *counts.entry(*cells.entry(index).or_insert(default)).or_default() += 1;
            }
            let commonest =
                counts.into_iter().max_by_key(|&(element, count)| (count, Reverse(element)));
            default = commonest.map_or(default, |(element, _)| element);
            cells.retain(|_, element| *element != default);
        }
        self.cells += cells.len();
        ensure!(self.cells <= MAX_CELLS, "the arrays are over the limit of {MAX_CELLS} cells");
        Ok(self.all.intern(&Value::Array(default, cells.into_iter().collect())))
    }

    /// The labels of an enumeration or an uninterpreted sort. No sort is empty.
    fn labels(&self, sorts: &Sorts, sort: Sort) -> Vec<u32> {
        match self.universes.get(&sort) {
            Some(labels) => labels.iter().copied().collect(),
            None => (0..sorts.constructors(sort).len().max(1) as u32).collect(),
        }
    }

    /// The number of elements of a sort, or `u64::MAX` if there are more.
    fn size(&mut self, sorts: &Sorts, sort: Sort) -> u64 {
        let size = match (self.sizes.get(&sort), sorts.array(sort)) {
            (Some(&size), _) => return size,
            (_, Some((index, element))) => {
                let exponent = self.size(sorts, index).min(64) as u32;
                self.size(sorts, element).saturating_pow(exponent)
            }
            _ if sort == Sort::BOOL => 2,
            _ if sort.is_numeric() => u64::MAX,
            _ => self.labels(sorts, sort).len() as u64,
        };
        self.sizes.insert(sort, size);
        size
    }

    /// Every element of a small sort.
    fn elements(&mut self, sorts: &Sorts, sort: Sort) -> Check<Vec<ValueId>> {
        let Some((index_sort, element_sort)) = sorts.array(sort) else {
            if sort == Sort::BOOL {
                return Ok(vec![FALSE, TRUE]);
            }
            let labels = self.labels(sorts, sort).into_iter();
            return Ok(labels.map(|label| self.all.intern(&Value::Element(label))).collect());
        };
        let elements = self.elements(sorts, element_sort)?;
        // With one element there is one array, however many indices there are.
        let indices =
            if elements.len() == 1 { Vec::new() } else { self.elements(sorts, index_sort)? };
        let nth_array = |mut code: u64, this: &mut Self| {
            let mut cells = BTreeMap::new();
            for &index in &indices {
                cells.insert(index, elements[(code % elements.len() as u64) as usize]);
                code /= elements.len() as u64;
            }
            this.array(sorts, sort, elements[0], cells)
        };
        (0..self.size(sorts, sort)).map(|code| nth_array(code, self)).collect()
    }
}
