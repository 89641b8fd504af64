//! The sorts and symbols that terms are built from. Nothing is ever removed: a popped declaration
//! only loses its name in the reader.

use rustc_hash::FxHashMap;

use super::{Sort, SortId, SymbolId, Terms};

/// Bool, Int and Real come before the sorts that have a description.
const BUILT_IN_SORTS: u32 = 3;

/// A declared function or constant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// How many functions and constants the script declares before this one.
    pub declaration: u32,
    /// Its name, without bars.
    pub name: String,
    /// The sorts of its arguments; none for a constant.
    pub parameters: Vec<SortId>,
    /// The sort of its applications.
    pub result: SortId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Signature {
    sorts: Vec<Sort>,
    sort_ids: FxHashMap<Sort, SortId>,
    symbols: Vec<Symbol>,
    /// How many enumerations have a constructor of each name.
    constructor_names: FxHashMap<String, u32>,
}

impl Terms {
    /// The id of a sort. Equal sorts have one id, which is greater than those of its parts.
    pub(crate) fn intern_sort(&mut self, sort: Sort) -> SortId {
        let Signature { sorts, sort_ids, constructor_names, .. } = &mut self.signature;
        *sort_ids.entry(sort).or_insert_with_key(|sort| {
            if let Sort::Declared { constructors, .. } = sort {
                for name in constructors {
                    *constructor_names.entry(name.clone()).or_default() += 1;
                }
            }
            sorts.push(sort.clone());
            SortId(sorts.len() as u32 - 1 + BUILT_IN_SORTS)
        })
    }

    /// The sort of arrays from `index` to `element`.
    pub(crate) fn array_sort(&mut self, index: SortId, element: SortId) -> SortId {
        self.intern_sort(Sort::Array(index, element))
    }

    /// How many sorts there are, Bool, Int and Real included.
    pub(crate) fn sort_count(&self) -> usize {
        self.signature.sorts.len() + BUILT_IN_SORTS as usize
    }

    /// The description of a sort; none for Bool, Int and Real.
    pub fn sort_info(&self, sort: SortId) -> Option<&Sort> {
        Some(&self.signature.sorts[sort.0.checked_sub(BUILT_IN_SORTS)? as usize])
    }

    /// The index sort and the element sort, if `sort` is an array sort.
    pub fn array_sorts(&self, sort: SortId) -> Option<(SortId, SortId)> {
        match self.sort_info(sort)? {
            &Sort::Array(index, element) => Some((index, element)),
            Sort::Declared { .. } => None,
        }
    }

    /// The constructors of an enumeration; none for any other sort.
    pub fn constructors(&self, sort: SortId) -> &[String] {
        match self.sort_info(sort) {
            Some(Sort::Declared { constructors, .. }) => constructors,
            _ => &[],
        }
    }

    /// Whether several enumerations have a constructor of this name.
    pub(crate) fn is_shared_constructor(&self, name: &str) -> bool {
        self.signature.constructor_names.get(name).is_some_and(|&count| count > 1)
    }

    /// Whether `sort` is Int or Real.
    pub fn is_numeric(&self, sort: SortId) -> bool {
        sort == SortId::INT || sort == SortId::REAL
    }

    /// Whether `sort` was declared without constructors.
    pub fn is_uninterpreted(&self, sort: SortId) -> bool {
        matches!(self.sort_info(sort), Some(Sort::Declared { .. }))
            && self.constructors(sort).is_empty()
    }

    /// Declares a function, or without parameters a constant. Symbols are numbered in this order.
    pub(crate) fn declare(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
    ) -> SymbolId {
        let declaration = self.signature.symbols.len() as u32;
        let (name, parameters) = (name.to_owned(), parameters.to_vec());
        self.signature.symbols.push(Symbol { declaration, name, parameters, result });
        SymbolId(declaration)
    }

    /// The declaration of a symbol.
    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.signature.symbols[symbol.0 as usize]
    }

    /// Every symbol ever declared, by id.
    pub fn symbols(&self) -> &[Symbol] {
        &self.signature.symbols
    }
}
