//! Sorts, each stored once. Their depth is limited, so functions may recurse on them.

use crate::error::{Check, ensure};
use crate::interner::Interner;

pub(crate) const MAX_DEPTH: usize = 64;
const MAX_SORTS: usize = 1_000_000;

/// A sort. Two sorts are the same if and only if these numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sort(pub(crate) u32);

impl Sort {
    pub(crate) const BOOL: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const REAL: Self = Self(2);

    pub(crate) fn is_numeric(self) -> bool {
        self == Self::INT || self == Self::REAL
    }
}

/// What a sort applies to its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SortOp {
    Bool,
    Int,
    Real,
    Array,
    /// By its position in [`Sorts::declarations`].
    Declared(u32),
    /// A parameter in the body of a `define-sort`.
    Parameter(usize),
}

/// An uninterpreted sort symbol, or an enumeration if it has constructors.
pub(crate) struct SortDeclaration {
    pub(crate) name: String,
    pub(crate) arity: usize,
    pub(crate) constructors: Vec<String>,
}

pub(crate) struct Sorts {
    /// Every declaration of the script so far, popped ones included.
    pub(crate) declarations: Vec<SortDeclaration>,
    shapes: Interner<(SortOp, Vec<Sort>)>,
    depths: Vec<usize>,
}

impl Default for Sorts {
    fn default() -> Self {
        let mut shapes = Interner::default();
        for op in [SortOp::Bool, SortOp::Int, SortOp::Real] {
            shapes.intern(&(op, Vec::new()));
        }
        Self { declarations: Vec::new(), depths: vec![0; shapes.len()], shapes }
    }
}

impl Sorts {
    pub(crate) fn make(&mut self, op: SortOp, arguments: Vec<Sort>) -> Check<Sort> {
        let arity = match op {
            SortOp::Array => 2,
            SortOp::Declared(declaration) => self.declarations[declaration as usize].arity,
            _ => 0,
        };
        ensure!(arguments.len() == arity, "the sort takes {arity} arguments");
        let depth =
            arguments.iter().map(|sort| self.depths[sort.0 as usize] + 1).max().unwrap_or(0);
        ensure!(depth <= MAX_DEPTH, "a sort is nested over the limit of {MAX_DEPTH}");
        ensure!(self.depths.len() < MAX_SORTS, "the sorts are over the limit of {MAX_SORTS}");
        let sort = Sort(self.shapes.intern(&(op, arguments)));
        self.depths.resize(self.shapes.len(), depth);
        Ok(sort)
    }

    pub(crate) fn len(&self) -> usize {
        self.shapes.len()
    }

    pub(crate) fn shape(&self, sort: Sort) -> (SortOp, &[Sort]) {
        let (op, arguments) = &self.shapes[sort.0];
        (*op, arguments)
    }

    /// The index sort and the element sort of an array sort.
    pub(crate) fn array(&self, sort: Sort) -> Option<(Sort, Sort)> {
        match self.shape(sort) {
            (SortOp::Array, &[index, element]) => Some((index, element)),
            _ => None,
        }
    }

    /// The constructors of an enumeration. Other sorts have none.
    pub(crate) fn constructors(&self, sort: Sort) -> &[String] {
        match self.shape(sort).0 {
            SortOp::Declared(declaration) => &self.declarations[declaration as usize].constructors,
            _ => &[],
        }
    }

    pub(crate) fn is_uninterpreted(&self, sort: Sort) -> bool {
        matches!(self.shape(sort).0, SortOp::Declared(_)) && self.constructors(sort).is_empty()
    }
}
