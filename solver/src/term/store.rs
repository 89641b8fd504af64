//! The term store: flat arrays, and a hash table that keeps each term once.
//!
//! The store simplifies exactly what the checker's does, so that both give a script the same terms:
//! it orders the sides of an equality, and computes `Add`, `Scale` and `ToReal` of numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::signature::Signature;
use super::{Division, NumberId, Op, SortId, Term};
use crate::number::Rational;

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    sort: SortId,
    /// Where its arguments lie in `Terms::arguments`.
    start: u32,
    end: u32,
}

/// An entry of a hash table. It carries its hash, so growing the table reads nothing else.
#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    index: u32,
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// All sorts, symbols and terms of a problem. Accessors ignore a term's negation.
#[derive(Clone, Debug)]
pub struct Terms {
    pub(super) signature: Signature,
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    uses: Vec<u32>,
    table: HashTable<Slot>,
    numbers: Vec<Rational>,
    number_table: HashTable<Slot>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            signature: Signature::default(),
            nodes: Vec::new(),
            arguments: Vec::new(),
            uses: Vec::new(),
            table: HashTable::new(),
            numbers: Vec::new(),
            number_table: HashTable::new(),
        };
        terms.intern(Op::True, SortId::BOOL, &[]);
        terms
    }
}

impl Terms {
    /// How many terms there are. Every index is below this.
    #[allow(clippy::len_without_is_empty)] // There is always `true`.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The terms plus their arguments.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.arguments.len()
    }

    /// The operator of a term.
    #[inline]
    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    /// The arguments of a term.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        let node = &self.nodes[term.index()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    /// The sort of a term.
    #[inline]
    pub fn sort(&self, term: Term) -> SortId {
        self.nodes[term.index()].sort
    }

    /// How many argument positions hold the term or its negation.
    #[inline]
    pub(crate) fn uses(&self, term: Term) -> u32 {
        self.uses[term.index()]
    }

    /// The number that a term is, if it is one.
    #[inline]
    pub fn number(&self, term: Term) -> Option<&Rational> {
        match self.op(term) {
            Op::Number(id) => Some(self.rational(id)),
            _ => None,
        }
    }

    /// The number of an operator.
    #[inline]
    pub fn rational(&self, id: NumberId) -> &Rational {
        &self.numbers[id.0 as usize]
    }

    /// The term with this operator and these well-sorted arguments.
    ///
    /// # Panics
    ///
    /// For `Number`, `Constructor` and `ConstantArray`, whose arguments do not tell their sort.
    /// They have functions of their own.
    pub fn make(&mut self, op: Op, args: &[Term]) -> Term {
        let sort = self.infer_sort(op, args);
        match (op, args) {
            (Op::Equal, &[a, b]) if a > b => self.intern(op, sort, &[b, a]),
            _ => match self.fold(op, args) {
                Some(number) => self.numeral(number, sort),
                None => self.intern(op, sort, args),
            },
        }
    }

    /// What [`make`](Self::make) would return, if that term exists.
    pub fn find(&self, op: Op, args: &[Term]) -> Option<Term> {
        let sort = self.infer_sort(op, args);
        match (op, args) {
            (Op::Equal, &[a, b]) if a > b => self.look_up(op, sort, &[b, a]).ok(),
            _ => match self.fold(op, args) {
                Some(number) => {
                    self.look_up(Op::Number(self.find_number(&number)?), sort, &[]).ok()
                }
                None => self.look_up(op, sort, args).ok(),
            },
        }
    }

    /// Whether a formula states a first-order assignment, or denies one.
    #[inline]
    pub(crate) fn is_assignment(&self, term: Term) -> bool {
        matches!(self.op(term), Op::HasValue(_) | Op::HasLabel(_))
    }

    /// `a = b`
    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        debug_assert_eq!(self.sort(a), self.sort(b));
        self.intern(Op::Equal, SortId::BOOL, &[a.min(b), a.max(b)])
    }

    /// The conjunction of any number of formulas.
    pub fn and(&mut self, formulas: &[Term]) -> Term {
        match formulas {
            [] => Term::TRUE,
            [only] => *only,
            _ => self.make(Op::And, formulas),
        }
    }

    /// The disjunction of any number of formulas.
    pub fn or(&mut self, formulas: &[Term]) -> Term {
        match formulas {
            [] => Term::FALSE,
            [only] => *only,
            _ => self.make(Op::Or, formulas),
        }
    }

    /// A number of sort Int or Real.
    pub fn numeral(&mut self, number: Rational, sort: SortId) -> Term {
        debug_assert!(sort == SortId::REAL || sort == SortId::INT && number.is_integer());
        let id = self.number_id(number);
        self.intern(Op::Number(id), sort, &[])
    }

    /// The constructor of an enumeration at `position`.
    pub fn constructor(&mut self, sort: SortId, position: u32) -> Term {
        self.intern(Op::Constructor(position), sort, &[])
    }

    /// The array of `sort` that holds `value` everywhere.
    pub fn constant_array(&mut self, sort: SortId, value: Term) -> Term {
        self.intern(Op::ConstantArray, sort, &[value])
    }

    /// The first-order assignment `term ← number`.
    pub(crate) fn has_value(&mut self, term: Term, number: Rational) -> Term {
        let id = self.number_id(number);
        self.intern(Op::HasValue(id), SortId::BOOL, &[term])
    }

    /// The subterms of `roots`, roots included: each once, without negation, arguments first.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Term> =
            roots.into_iter().map(Term::atom).filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().map(|a| a.atom()).filter(|&a| seen.insert(a)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// The id of a number.
    pub(crate) fn number_id(&mut self, number: Rational) -> NumberId {
        self.find_number(&number).unwrap_or_else(|| {
            let hash = FxBuildHasher.hash_one(&number) as u32;
            let index = self.numbers.len() as u32;
            self.number_table.insert_unique(widen(hash), Slot { hash, index }, |s| widen(s.hash));
            self.numbers.push(number);
            NumberId(index)
        })
    }

    fn find_number(&self, number: &Rational) -> Option<NumberId> {
        let hash = FxBuildHasher.hash_one(number) as u32;
        let is_it = |slot: &Slot| slot.hash == hash && self.numbers[slot.index as usize] == *number;
        self.number_table.find(widen(hash), is_it).map(|slot| NumberId(slot.index))
    }

    fn infer_sort(&self, op: Op, args: &[Term]) -> SortId {
        let array = || self.array_sorts(self.sort(args[0])).expect("the argument is an array");
        match op {
            Op::Apply(symbol) => self.symbol(symbol).result,
            Op::Ite | Op::Scale => self.sort(args[1]),
            Op::Add | Op::Product | Op::Store => self.sort(args[0]),
            Op::ToReal | Op::ByZero(Division::Real) => SortId::REAL,
            Op::Floor | Op::ByZero(_) => SortId::INT,
            Op::Select => array().1,
            Op::Diff => array().0,
            Op::Number(_) | Op::Constructor(_) | Op::ConstantArray => {
                panic!("the sort of {op:?} must be given")
            }
            Op::True | Op::And | Op::Or | Op::Equal | Op::Distinct => SortId::BOOL,
            Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => SortId::BOOL,
            Op::HasValue(_) | Op::HasLabel(_) => SortId::BOOL,
        }
    }

    fn fold(&self, op: Op, args: &[Term]) -> Option<Rational> {
        match op {
            Op::Add if args.iter().all(|&arg| self.number(arg).is_some()) => {
                args.iter().try_fold(Rational::ZERO, |sum, &arg| Some(&sum + self.number(arg)?))
            }
            Op::Scale => Some(self.number(args[1])? * self.number(args[0])?),
            Op::ToReal => self.number(args[0]).cloned(),
            _ => None,
        }
    }

    /// The term, or the hash under which it is missing.
    fn look_up(&self, op: Op, sort: SortId, args: &[Term]) -> Result<Term, u32> {
        let hash = FxBuildHasher.hash_one((op, sort, args)) as u32;
        let is_it = |slot: &Slot| {
            let term = Term::at(slot.index as usize);
            slot.hash == hash
                && self.op(term) == op
                && self.sort(term) == sort
                && self.args(term) == args
        };
        self.table.find(widen(hash), is_it).map(|slot| Term::at(slot.index as usize)).ok_or(hash)
    }

    fn intern(&mut self, op: Op, sort: SortId, args: &[Term]) -> Term {
        self.look_up(op, sort, args).unwrap_or_else(|hash| {
            let (index, start) = (self.nodes.len() as u32, self.arguments.len() as u32);
            for arg in args {
                self.uses[arg.index()] += 1;
            }
            self.arguments.extend_from_slice(args);
            self.nodes.push(Node { op, sort, start, end: self.arguments.len() as u32 });
            self.uses.push(0);
            self.table.insert_unique(widen(hash), Slot { hash, index }, |slot| widen(slot.hash));
            Term::at(index as usize)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variable(terms: &mut Terms, name: &str) -> Term {
        let symbol = terms.declare(name, &[], SortId::INT);
        terms.make(Op::Apply(symbol), &[])
    }

    #[test]
    fn an_equality_is_one_term_either_way_round() {
        let mut terms = Terms::default();
        let (x, y) = (variable(&mut terms, "x"), variable(&mut terms, "y"));
        assert_eq!(terms.find(Op::Equal, &[y, x]), None);
        let equality = terms.equal(x, y);
        assert_eq!(terms.make(Op::Equal, &[y, x]), equality);
        assert_eq!(terms.find(Op::Equal, &[y, x]), Some(equality));
        assert_eq!(terms.uses(x), 1);
    }

    #[test]
    fn arithmetic_on_numbers_alone_is_computed() {
        let mut terms = Terms::default();
        let [two, three, nine] = [2, 3, 9].map(|n| terms.numeral(n.into(), SortId::INT));
        let six = terms.make(Op::Scale, &[two, three]);
        assert_eq!(terms.make(Op::Add, &[six, three]), nine);
        let real = terms.make(Op::ToReal, &[nine]);
        assert_ne!(real, nine);
        assert_eq!(real, terms.numeral(9.into(), SortId::REAL));
        let floor = terms.make(Op::Floor, &[real]);
        assert_eq!(terms.op(floor), Op::Floor);
    }
}
