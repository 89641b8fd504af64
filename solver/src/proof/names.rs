//! The certificate's numbers for terms, sorts and symbols.
//!
//! A certificate defines only what its steps mention, so it has a numbering of its own.

use cdsat_proof::{Op as Written, Record};
use rustc_hash::FxHashMap;

use super::Writing;
use crate::term::{Op, Sort, SortId, SymbolId, Term};
use crate::value::Value;

/// No term but `true` is written as `true`.
const UNDEFINED: Term = Term::TRUE;

#[derive(Clone, Default)]
pub(super) struct Names {
    /// By the solver's term index.
    terms: Vec<Term>,
    pub(super) term_count: usize,
    /// First-order assignments are terms in the certificate, but not in the solver.
    assignments: FxHashMap<(Term, Value), Term>,
    sorts: FxHashMap<SortId, SortId>,
    symbols: FxHashMap<SymbolId, SymbolId>,
    pending: Vec<Term>,
    arguments: Vec<Term>,
}

impl Names {
    #[inline]
    fn term(&self, term: Term) -> Option<Term> {
        let written = self.terms.get(term.index()).copied().unwrap_or(UNDEFINED);
        (written != UNDEFINED || term.index() == 0).then(|| written.signed(!term.is_negated()))
    }
}

impl Writing<'_> {
    #[inline]
    pub(crate) fn term(&mut self, term: Term) -> Term {
        self.recorder.names.term(term).unwrap_or_else(|| self.define_with_subterms(term))
    }

    fn define_with_subterms(&mut self, root: Term) -> Term {
        self.recorder.names.terms.resize(self.terms.len(), UNDEFINED);
        let mut pending = std::mem::take(&mut self.recorder.names.pending);
        pending.push(root);
        while let Some(&term) = pending.last() {
            let names = &mut self.recorder.names;
            if names.term(term).is_some() {
                pending.pop();
                continue;
            }
            let (arguments, waiting) = (self.terms.args(term), pending.len());
            pending.extend(arguments.iter().rev().filter(|&&part| names.term(part).is_none()));
            if pending.len() == waiting {
                let mut written = std::mem::take(&mut names.arguments);
                written.clear();
                written.extend(arguments.iter().filter_map(|&part| names.term(part)));
                let op = self.op(term);
                self.recorder.names.terms[term.index()] = self.define(op, written);
            }
        }
        self.recorder.names.pending = pending;
        self.term(root)
    }

    pub(super) fn define(&mut self, op: Written, arguments: Vec<Term>) -> Term {
        let record = Record::Term(op, arguments);
        self.recorder.sink.record(&record);
        if let Record::Term(_, arguments) = record {
            self.recorder.names.arguments = arguments;
        }
        self.recorder.names.term_count += 1;
        Term::at(self.recorder.names.term_count)
    }

    /// The term for the first-order assignment of `value` to `term`.
    pub(crate) fn assignment(&mut self, term: Term, value: &Value) -> Term {
        let key = (term, value.clone());
        if let Some(&written) = self.recorder.names.assignments.get(&key) {
            return written;
        }
        let op = match value {
            Value::Number(number) => Written::HasValue(number.to_number()),
            Value::Element(label) => Written::HasLabel(*label),
            Value::Bool(_) | Value::Array(_) => unreachable!("only numbers and labels are decided"),
        };
        let argument = self.term(term);
        let written = self.define(op, vec![argument]);
        self.recorder.names.assignments.insert(key, written);
        written
    }

    fn op(&mut self, term: Term) -> Written {
        let (terms, sort) = (self.terms, self.terms.sort(term));
        match terms.op(term) {
            Op::True => unreachable!("`true` needs no definition"),
            Op::Apply(symbol) => Written::Apply(self.symbol(symbol)),
            Op::Number(number) => Written::Number(terms.rational(number).to_number(), sort),
            Op::Constructor(position) => Written::Constructor(self.sort(sort), position),
            Op::And => Written::And,
            Op::Or => Written::Or,
            Op::Equal => Written::Equal,
            Op::Distinct => Written::Distinct,
            Op::Ite => Written::Ite,
            Op::Less => Written::Less,
            Op::LessEqual => Written::LessEqual,
            Op::Greater => Written::Greater,
            Op::GreaterEqual => Written::GreaterEqual,
            Op::Add => Written::Add,
            Op::Scale => Written::Scale,
            Op::Product => Written::Product,
            Op::ToReal => Written::ToReal,
            Op::Floor => Written::Floor,
            Op::ByZero(division) => Written::ByZero(division),
            Op::Select => Written::Select,
            Op::Store => Written::Store,
            Op::ConstantArray => Written::ConstantArray(self.sort(sort)),
            Op::Diff => Written::Diff,
            Op::HasValue(number) => Written::HasValue(terms.rational(number).to_number()),
            Op::HasLabel(label) => Written::HasLabel(label),
        }
    }

    pub(crate) fn symbol(&mut self, symbol: SymbolId) -> SymbolId {
        if let Some(&written) = self.recorder.names.symbols.get(&symbol) {
            return written;
        }
        let declared = self.terms.symbol(symbol);
        let record = Record::Symbol {
            declaration: declared.declaration,
            name: declared.name.clone(),
            parameters: declared.parameters.iter().map(|&sort| self.sort(sort)).collect(),
            result: self.sort(declared.result),
        };
        self.record(record);
        let symbols = &mut self.recorder.names.symbols;
        let written = SymbolId(symbols.len() as u32);
        symbols.insert(symbol, written);
        written
    }

    /// Recurses on the nesting of the sort, which the input language limits.
    pub(crate) fn sort(&mut self, sort: SortId) -> SortId {
        let Some(info) = self.terms.sort_info(sort) else { return sort };
        if let Some(&written) = self.recorder.names.sorts.get(&sort) {
            return written;
        }
        let mut info = info.clone();
        match &mut info {
            Sort::Array(index, element) => {
                (*index, *element) = (self.sort(*index), self.sort(*element));
            }
            Sort::Declared { arguments, .. } => {
                arguments.iter_mut().for_each(|argument| *argument = self.sort(*argument));
            }
        }
        self.record(Record::Sort(info));
        let sorts = &mut self.recorder.names.sorts;
        let written = SortId(SortId::REAL.0 + 1 + sorts.len() as u32);
        sorts.insert(sort, written);
        written
    }
}
