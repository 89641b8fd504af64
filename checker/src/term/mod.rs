//! Terms, each stored once. The problem, the certificate and the rules all build them here.
//!
//! Only [`Terms::make`] adds a term, and it checks the sorts first, so every term is well sorted.
//! The arguments of a term are older than the term.

mod print;
mod signature;
pub(crate) mod sort;

use std::hash::BuildHasher;

use cdsat_proof::Division;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::error::{Check, ensure};
use crate::interner::Interner;
use crate::rational::{Footprint, Rational};
pub(crate) use sort::{Sort, SortOp, Sorts};

const MAX_SIZE: usize = 40_000_000;

/// A term or the negation of a formula, in the checker's own numbering: twice the index, plus one
/// if negated. A formula also stands for the assignment that makes it true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(pub(crate) u32);

impl Term {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    /// A position that a formula shares with its negation.
    pub(crate) fn index(self) -> usize {
        self.slot() / 2
    }

    /// A position that a formula does not share with its negation.
    pub(crate) fn slot(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn atom(self) -> Self {
        Self(self.0 & !1)
    }

    /// The formula itself if `holds`, else its negation.
    pub(crate) fn signed(self, holds: bool) -> Self {
        Self(self.0 ^ u32::from(!holds))
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.signed(false)
    }
}

/// A position in [`Terms::numbers`].
pub(crate) type NumberId = u32;

/// The operators of [`cdsat_proof::Op`], and four that no certificate writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// By its position in [`Terms::symbols`].
    Apply(u32),
    Number(NumberId, Sort),
    Constructor(Sort, u32),
    And,
    Or,
    Equal,
    Distinct,
    Ite,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Scale,
    ToReal,
    Floor,
    ByZero(Division),
    Select,
    Store,
    ConstantArray(Sort),
    Diff,
    HasValue(NumberId),
    HasLabel(u32),
    Product,
    True,
    /// What [`Terms::shape`] shows of a negation, so that no rule takes it for its atom.
    Not,
    /// A parameter in the body of a definition.
    Parameter(u32, Sort),
    /// A division in the body of a definition, whose divisor may yet become a number.
    Deferred(Division),
}

/// A declared function or constant.
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Sort>,
    pub(crate) result: Sort,
}

struct Node {
    op: Op,
    sort: Sort,
    /// Where the arguments start and end in [`Terms::arguments`].
    span: (u32, u32),
    has_parameter: bool,
}

pub(crate) struct Terms {
    pub(crate) sorts: Sorts,
    /// Every declaration of the script so far, popped ones included.
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) numbers: Interner<Rational>,
    footprint: Footprint,
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    /// Each term with its hash.
    table: HashTable<(Term, u32)>,
    /// By index: whether the walk in progress has met the term.
    is_met: Vec<bool>,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            sorts: Sorts::default(),
            symbols: Vec::new(),
            numbers: Interner::default(),
            footprint: Footprint::default(),
            nodes: vec![Node {
                op: Op::True,
                sort: Sort::BOOL,
                span: (0, 0),
                has_parameter: false,
            }],
            arguments: Vec::new(),
            table: HashTable::new(),
            is_met: Vec::new(),
        }
    }
}

impl Terms {
    /// The term `op(arguments)`, if it is well sorted.
    pub(crate) fn make(&mut self, op: Op, arguments: &[Term]) -> Check<Term> {
        if let (Op::Equal, &[left, right]) = (op, arguments)
            && left > right
        {
            return self.make(op, &[right, left]);
        }
        let hash = FxBuildHasher.hash_one((op, arguments)) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_it =
            |&(term, other): &(Term, u32)| other == hash && self.shape(term) == (op, arguments);
        if let Some(&(term, _)) = self.table.find(spread(hash), is_it) {
            return Ok(term);
        }
        let sort = self.result_sort(op, arguments).ok_or_else(|| self.ill_sorted(op, arguments))?;
        if let Some(number) = self.fold(op, arguments)? {
            return self.number(&number, sort);
        }
        let (start, end) = (self.arguments.len(), self.arguments.len() + arguments.len());
        ensure!(self.len() + end < MAX_SIZE, "the terms are over the limit of size {MAX_SIZE}");
        let has_parameter =
            matches!(op, Op::Parameter(..)) || arguments.iter().any(|&a| self.has_parameter(a));
        let term = Term(2 * self.len() as u32);
        self.nodes.push(Node { op, sort, span: (start as u32, end as u32), has_parameter });
        self.arguments.extend_from_slice(arguments);
        self.table.insert_unique(spread(hash), (term, hash), |&(_, hash)| spread(hash));
        Ok(term)
    }

    /// The number that a linear operator computes from nothing but numbers.
    fn fold(&self, op: Op, arguments: &[Term]) -> Check<Option<Rational>> {
        let is_linear = matches!(op, Op::Add | Op::Scale | Op::ToReal);
        if !is_linear || arguments.iter().any(|&argument| self.as_number(argument).is_none()) {
            return Ok(None);
        }
        let mut numbers = arguments.iter().filter_map(|&argument| self.as_number(argument));
        match op {
            Op::Scale => numbers.try_fold(Rational::ONE, |a, b| (&a * b).limited()).map(Some),
            _ => numbers.try_fold(Rational::ZERO, |a, b| (&a + b).limited()).map(Some),
        }
    }

    pub(crate) fn number_id(&mut self, number: &Rational) -> Check<NumberId> {
        let known = self.numbers.len();
        let id = self.numbers.intern(number);
        if id as usize == known {
            self.footprint.admit(number.clone())?;
        }
        Ok(id)
    }

    pub(crate) fn number(&mut self, number: &Rational, sort: Sort) -> Check<Term> {
        let number = self.number_id(number)?;
        self.make(Op::Number(number, sort), &[])
    }

    pub(crate) fn equal(&mut self, left: Term, right: Term) -> Check<Term> {
        self.make(Op::Equal, &[left, right])
    }

    /// The conjunction or disjunction of any number of formulas.
    pub(crate) fn junction(&mut self, op: Op, parts: &[Term]) -> Check<Term> {
        match *parts {
            [] => Ok(Term::TRUE.signed(op == Op::And)),
            [part] => self.formula(part),
            _ => self.make(op, parts),
        }
    }

    /// The term itself, if it is a formula.
    #[inline]
    pub(crate) fn formula(&self, term: Term) -> Check<Term> {
        ensure!(self.sort(term) == Sort::BOOL, "{} is not a formula", self.quote(term));
        Ok(term)
    }

    /// The operator and the arguments. A negation shows as [`Op::Not`] with none.
    pub(crate) fn shape(&self, term: Term) -> (Op, &[Term]) {
        if term.is_negated() {
            return (Op::Not, &[]);
        }
        let Node { op, span: (start, end), .. } = self.nodes[term.index()];
        (op, &self.arguments[start as usize..end as usize])
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    pub(crate) fn has_parameter(&self, term: Term) -> bool {
        self.nodes[term.index()].has_parameter
    }

    pub(crate) fn as_number(&self, term: Term) -> Option<&Rational> {
        match self.shape(term).0 {
            Op::Number(number, _) => Some(&self.numbers[number]),
            _ => None,
        }
    }

    /// Whether the formula is the assignment of a number or a label, or the negation of one.
    pub(crate) fn is_first_order(&self, term: Term) -> bool {
        matches!(self.shape(term.atom()).0, Op::HasValue(_) | Op::HasLabel(_))
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The subterms of `roots`, without signs, each once and after its arguments. The walk leaves
    /// out the terms that are not `wanted`, and does not look beneath them.
    pub(crate) fn walk(
        &mut self,
        roots: &[Term],
        wanted: impl Fn(&Self, Term) -> bool,
    ) -> Vec<Term> {
        let mut is_met = std::mem::take(&mut self.is_met);
        is_met.resize(self.len(), false);
        let mut order = Vec::new();
        let (mut path, mut rest) = (Vec::new(), roots.iter());
        loop {
            if let Some(term) = rest.next().map(|term| term.atom()) {
                if !is_met[term.index()] && wanted(self, term) {
                    is_met[term.index()] = true;
                    path.push((term, std::mem::replace(&mut rest, self.shape(term).1.iter())));
                }
            } else if let Some((term, siblings)) = path.pop() {
                order.push(term);
                rest = siblings;
            } else {
                break;
            }
        }
        order.iter().for_each(|term| is_met[term.index()] = false);
        self.is_met = is_met;
        order
    }
}
