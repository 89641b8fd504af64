//! What the certificate's numbers for sorts, symbols and terms stand for in the checker's tables.
//!
//! A record can only name what earlier records defined, and the problem's own declarations.

use cdsat_proof as proof;

use crate::error::{Check, ensure};
use crate::rational::Rational;
use crate::term::{Op, Sort, SortOp, Term, Terms};

pub(crate) struct Dictionary {
    sorts: Vec<Sort>,
    symbols: Vec<u32>,
    terms: Vec<Term>,
    arguments: Vec<Term>,
}

impl Default for Dictionary {
    fn default() -> Self {
        let sorts = vec![Sort::BOOL, Sort::INT, Sort::REAL];
        Self { sorts, symbols: Vec::new(), terms: vec![Term::TRUE], arguments: Vec::new() }
    }
}

impl Dictionary {
    pub(crate) fn sort(&self, proof::SortId(id): proof::SortId) -> Check<Sort> {
        self.sorts.get(id as usize).copied().ok_or_else(|| format!("sort {id} is not defined"))
    }

    fn sorts(&self, ids: &[proof::SortId]) -> Check<Vec<Sort>> {
        ids.iter().map(|&id| self.sort(id)).collect()
    }

    #[inline]
    pub(crate) fn term(&self, terms: &Terms, id: proof::Term) -> Check<Term> {
        let Some(&term) = self.terms.get(id.index()) else {
            return Err(format!("term {} is not defined", id.0));
        };
        if id.is_negated() { Ok(!terms.formula(term)?) } else { Ok(term) }
    }

    pub(crate) fn formula(&self, terms: &Terms, id: proof::Term) -> Check<Term> {
        terms.formula(self.term(terms, id)?)
    }

    pub(crate) fn define_sort(&mut self, terms: &mut Terms, sort: &proof::Sort) -> Check {
        let (op, arguments) = match sort {
            &proof::Sort::Array(index, element) => (SortOp::Array, self.sorts(&[index, element])?),
            proof::Sort::Declared { declaration, name, arguments, constructors } => {
                let own = terms.sorts.declarations.get(*declaration as usize);
                let agrees =
                    own.is_some_and(|own| own.name == *name && own.constructors == *constructors);
                ensure!(agrees, "{name:?} is not sort declaration {declaration} of the problem");
                (SortOp::Declared(*declaration), self.sorts(arguments)?)
            }
        };
        self.sorts.push(terms.sorts.make(op, arguments)?);
        Ok(())
    }

    pub(crate) fn define_symbol(
        &mut self,
        terms: &Terms,
        declaration: u32,
        name: &str,
        parameters: &[proof::SortId],
        result: proof::SortId,
    ) -> Check {
        let (parameters, result) = (self.sorts(parameters)?, self.sort(result)?);
        let own = terms.symbols.get(declaration as usize);
        let agrees = own.is_some_and(|own| {
            own.name == name && own.parameters == parameters && own.result == result
        });
        ensure!(
            agrees,
            "{name:?} with these sorts is not declaration {declaration} of the problem"
        );
        self.symbols.push(declaration);
        Ok(())
    }

    pub(crate) fn define_term(
        &mut self,
        terms: &mut Terms,
        op: &proof::Op,
        arguments: &[proof::Term],
    ) -> Check {
        let op = self.op(terms, op)?;
        self.arguments.clear();
        for &argument in arguments {
            self.arguments.push(self.term(terms, argument)?);
        }
        self.terms.push(terms.make(op, &self.arguments)?);
        Ok(())
    }

    pub(crate) fn op(&self, terms: &mut Terms, op: &proof::Op) -> Check<Op> {
        let mut intern = |number| terms.number_id(&Rational::read(number)?);
        Ok(match *op {
            proof::Op::Apply(proof::SymbolId(id)) => Op::Apply(
                *self
                    .symbols
                    .get(id as usize)
                    .ok_or_else(|| format!("symbol {id} is not defined"))?,
            ),
            proof::Op::Number(ref number, sort) => Op::Number(intern(number)?, self.sort(sort)?),
            proof::Op::Constructor(sort, position) => Op::Constructor(self.sort(sort)?, position),
            proof::Op::And => Op::And,
            proof::Op::Or => Op::Or,
            proof::Op::Equal => Op::Equal,
            proof::Op::Distinct => Op::Distinct,
            proof::Op::Ite => Op::Ite,
            proof::Op::Less => Op::Less,
            proof::Op::LessEqual => Op::LessEqual,
            proof::Op::Greater => Op::Greater,
            proof::Op::GreaterEqual => Op::GreaterEqual,
            proof::Op::Add => Op::Add,
            proof::Op::Scale => Op::Scale,
            proof::Op::ToReal => Op::ToReal,
            proof::Op::Floor => Op::Floor,
            proof::Op::ByZero(division) => Op::ByZero(division),
            proof::Op::Select => Op::Select,
            proof::Op::Store => Op::Store,
            proof::Op::ConstantArray(sort) => Op::ConstantArray(self.sort(sort)?),
            proof::Op::Product => Op::Product,
            proof::Op::Diff => Op::Diff,
            proof::Op::HasValue(ref number) => Op::HasValue(intern(number)?),
            proof::Op::HasLabel(label) => Op::HasLabel(label),
        })
    }
}
