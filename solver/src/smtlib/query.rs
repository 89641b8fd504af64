//! The commands that ask a question, and the inputs that each adds to the assertions.

use super::Parser;
use super::command::Stated;
use super::error::{Parsed, brief, mistake};
use super::lexer::Token;
use super::names::NameId;
use crate::term::{Op, SortId, Term};

/// A query. Its assumptions are numbered from 0, in order.
#[derive(Clone, Debug)]
pub(crate) enum Query {
    /// `check-sat`
    Sat,
    /// `check-sat-assuming`
    Assuming(Vec<Stated>),
    /// `check-sat-assuming-model`: each assignment as a formula, with the text of its term.
    AssumingModel(Vec<Stated>),
    /// `check-allsat`
    AllSat { terms: Vec<Stated>, limit: Option<u64> },
}

impl Query {
    /// The inputs beside the assertions.
    pub fn assumptions(&self) -> &[Stated] {
        match self {
            Self::Assuming(assumptions) | Self::AssumingModel(assumptions) => assumptions,
            Self::Sat | Self::AllSat { .. } => &[],
        }
    }
}

impl Parser<'_> {
    pub fn assumptions(&mut self) -> Parsed<Query> {
        let assumptions = self.terms()?;
        for assumption in &assumptions {
            self.require(assumption, "a formula", |sort| sort == SortId::BOOL)?;
        }
        Ok(Query::Assuming(assumptions))
    }

    pub fn assignments(&mut self) -> Parsed<Query> {
        let mut assignments = self.terms()?;
        self.lexer.expect(Token::Open, "a list of values")?;
        for assignment in &mut assignments {
            let at = self.lexer.next_offset();
            if self.lexer.closes() {
                return Err(mistake(at, "there are fewer values than terms"));
            }
            let sort = self.builder.terms.sort(assignment.term);
            let is_labelled = self.builder.terms.is_uninterpreted(sort);
            let value = if is_labelled { self.label(sort)? } else { self.term()? };
            assignment.term = self.assignment(assignment.term, value).ok_or_else(|| {
                let (value, sort) = (brief(self.lexer.text_from(at)), self.sort_name(sort));
                mistake(at, format!("`{value}` cannot be assigned to a term of sort {sort}"))
            })?;
        }
        self.lexer.expect(Token::Close, "as many values as terms")?;
        Ok(Query::AssumingModel(assignments))
    }

    /// Reads `@n` or `(as @n S)`.
    fn label(&mut self, sort: SortId) -> Parsed<Term> {
        const LABEL: &str = "a label such as `@0`";
        let (token, at) = (self.lexer.next()?, self.lexer.start);
        let (name, sort) = match token {
            Token::Symbol(name) => (name, sort),
            Token::Open => {
                self.lexer.expect(Token::Reserved(NameId::AS), LABEL)?;
                self.qualified_name()?
            }
            _ => return Err(self.lexer.expected(LABEL)),
        };
        self.abstract_value(name, Some(sort), at)
    }

    /// The formula for `term ← value`, if that is a value of its sort.
    fn assignment(&mut self, term: Term, value: Term) -> Option<Term> {
        let terms = &mut *self.builder.terms;
        let sort = terms.sort(term);
        if let Some(number) = terms.number(value).cloned() {
            let fits = sort == SortId::REAL || sort == SortId::INT && number.is_integer();
            return fits.then(|| terms.has_value(term, number));
        }
        let is_literal = |part: Term| match terms.op(part) {
            Op::True | Op::Number(_) | Op::Store | Op::ConstantArray => true,
            Op::Constructor(_) => !terms.is_uninterpreted(terms.sort(part)),
            _ => false,
        };
        match terms.op(value) {
            _ if terms.sort(value) != sort => None,
            Op::True => Some(term.signed(value == Term::TRUE)),
            Op::Constructor(label) if terms.is_uninterpreted(sort) => {
                Some(terms.make(Op::HasLabel(label), &[term]))
            }
            _ if terms.subterms([value]).into_iter().all(is_literal) => {
                Some(terms.equal(term, value))
            }
            _ => None,
        }
    }

    pub fn enumeration_query(&mut self) -> Parsed<Query> {
        let terms = self.terms()?;
        if terms.is_empty() {
            return Err(self.lexer.expected("a term"));
        }
        let store = &*self.builder.terms;
        let is_listable =
            |sort| store.sort_info(sort).is_none() || !store.constructors(sort).is_empty();
        for term in &terms {
            self.require(term, "a Bool, an Int, a Real or an enumeration", is_listable)?;
        }
        let limit = if self.lexer.peek() == Some(b')') { None } else { Some(self.lexer.count()?) };
        if limit == Some(0) {
            return Err(self.lexer.expected("a positive limit"));
        }
        Ok(Query::AllSat { terms, limit })
    }
}
