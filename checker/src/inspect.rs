//! A read-only view of what the checker has built, for tools. No verdict depends on it.
//!
//! Sorts and symbols are numbered here as the checker numbers them, not as the certificate does.

use std::fmt;

use cdsat_proof::{self as proof, Number, SortId, StepId, SymbolId};

use crate::Checker;
use crate::rational::Rational;
use crate::term::{Op, Sort, SortOp, Term, Terms};

/// A term, or the negation of a formula.
///
/// It displays as SMT-LIB, with a `let` for shared subterms. The operators that SMT-LIB lacks are
/// written `(@diff a b)`, `(@value 3 x)` and `(@label 0 x)`.
#[derive(Clone, Copy)]
pub struct TermView<'a> {
    terms: &'a Terms,
    term: Term,
}

impl Checker {
    /// The conflict of a live step.
    pub fn conflict(&self, step: StepId) -> Option<Vec<TermView<'_>>> {
        let (terms, step) = (&self.problem.terms, self.steps.live.get(&step)?);
        Some(step.conflict.iter().map(|&term| TermView { terms, term }).collect())
    }

    /// A term that the certificate has defined.
    pub fn term(&self, term: proof::Term) -> Option<TermView<'_>> {
        let terms = &self.problem.terms;
        Some(TermView { terms, term: self.dictionary.term(terms, term).ok()? })
    }
}

impl<'a> TermView<'a> {
    /// A number for the term, with its sign: two views are of one term if they agree on it.
    pub fn id(self) -> proof::Term {
        proof::Term(self.term.0)
    }

    /// The operator beneath any negation, or `None` for `true` and `false`. A symbol's number is
    /// that of its declaration.
    pub fn op(self) -> Option<proof::Op> {
        let number = |id| match self.terms.numbers[id] {
            Rational::Small(numerator, denominator) => Number::Small(numerator, denominator),
            ref big => Number::Big(big.to_string().into()),
        };
        Some(match self.terms.shape(self.term.atom()).0 {
            Op::Apply(symbol) => proof::Op::Apply(SymbolId(symbol)),
            Op::Number(id, sort) => proof::Op::Number(number(id), SortId(sort.0)),
            Op::Constructor(sort, position) => proof::Op::Constructor(SortId(sort.0), position),
            Op::And => proof::Op::And,
            Op::Or => proof::Op::Or,
            Op::Equal => proof::Op::Equal,
            Op::Distinct => proof::Op::Distinct,
            Op::Ite => proof::Op::Ite,
            Op::Less => proof::Op::Less,
            Op::LessEqual => proof::Op::LessEqual,
            Op::Greater => proof::Op::Greater,
            Op::GreaterEqual => proof::Op::GreaterEqual,
            Op::Add => proof::Op::Add,
            Op::Scale => proof::Op::Scale,
            Op::ToReal => proof::Op::ToReal,
            Op::Floor => proof::Op::Floor,
            Op::ByZero(division) => proof::Op::ByZero(division),
            Op::Select => proof::Op::Select,
            Op::Store => proof::Op::Store,
            Op::ConstantArray(sort) => proof::Op::ConstantArray(SortId(sort.0)),
            Op::Product => proof::Op::Product,
            Op::Diff => proof::Op::Diff,
            Op::HasValue(id) => proof::Op::HasValue(number(id)),
            Op::HasLabel(label) => proof::Op::HasLabel(label),
            Op::True | Op::Not | Op::Parameter(..) | Op::Deferred(_) => return None,
        })
    }

    /// The arguments of the operator.
    pub fn arguments(self) -> Vec<Self> {
        self.terms.shape(self.term.atom()).1.iter().map(|&term| Self { term, ..self }).collect()
    }

    /// The name of the symbol, if the operator is [`proof::Op::Apply`].
    pub fn name(self) -> Option<&'a str> {
        let Op::Apply(symbol) = self.terms.shape(self.term.atom()).0 else { return None };
        Some(&self.terms.symbols[symbol as usize].name)
    }

    /// The sort.
    pub fn sort(self) -> SortId {
        SortId(self.terms.sort(self.term).0)
    }

    /// What a sort of any view stands for, or `None` for Bool, Int and Real.
    pub fn describe(self, sort: SortId) -> Option<proof::Sort> {
        let sorts = &self.terms.sorts;
        let (op, arguments) =
            ((sort.0 as usize) < sorts.len()).then(|| sorts.shape(Sort(sort.0)))?;
        let arguments: Vec<_> = arguments.iter().map(|sort| SortId(sort.0)).collect();
        match op {
            SortOp::Array => Some(proof::Sort::Array(arguments[0], arguments[1])),
            SortOp::Declared(declaration) => {
                let own = &sorts.declarations[declaration as usize];
                let (name, constructors) = (own.name.clone(), own.constructors.clone());
                Some(proof::Sort::Declared { declaration, name, arguments, constructors })
            }
            _ => None,
        }
    }
}

impl fmt::Display for TermView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.terms.print(self.term))
    }
}
