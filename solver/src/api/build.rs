//! Declarations and terms. Every term is sort-checked as it is built.

use super::{Error, Solver};
use crate::number::Rational;
use crate::smtlib::{Builder, Builtin, Ledger, check_call};
use crate::term::{ABBREVIATION, Name, Op, SortId, SymbolId, Term};

impl Solver {
    /// Declares an uninterpreted sort.
    pub fn sort(&mut self, name: &str) -> Result<SortId, Error> {
        self.introduce(&[name], &format!("(declare-sort {} 0)", Name(name)))?;
        Ok(self.last_sort())
    }

    /// Declares a sort with exactly these members, and returns it with a term for each.
    pub fn enumeration(
        &mut self,
        name: &str,
        members: &[&str],
    ) -> Result<(SortId, Vec<Term>), Error> {
        let list: Vec<String> =
            members.iter().map(|member| format!("({})", Name(member))).collect();
        let command = format!("(declare-datatype {} ({}))", Name(name), list.join(" "));
        self.introduce(&[&[name], members].concat(), &command)?;
        let (sort, terms) = (self.last_sort(), self.session.engine.terms_mut());
        Ok((sort, (0..members.len() as u32).map(|k| terms.constructor(sort, k)).collect()))
    }

    /// The sort of arrays from `index` to `element`.
    pub fn array_sort(&mut self, index: SortId, element: SortId) -> Result<SortId, Error> {
        let text = format!("(Array {} {})", self.sort_text(index)?, self.sort_text(element)?);
        let Self { session, .. } = self;
        session
            .reader
            .sort("sort", &text, session.engine.terms_mut())
            .map_err(|e| Error::Invalid(e.cause))
    }

    /// Declares a constant: an unknown of the problem.
    pub fn constant(&mut self, name: &str, sort: SortId) -> Result<Term, Error> {
        let symbol = self.function(name, &[], sort)?;
        self.call(symbol, &[])
    }

    /// Declares an uninterpreted function.
    pub fn function(
        &mut self,
        name: &str,
        parameters: &[SortId],
        result: SortId,
    ) -> Result<SymbolId, Error> {
        let parameters = parameters.iter().map(|&sort| self.sort_text(sort));
        let parameters = parameters.collect::<Result<Vec<_>, _>>()?.join(" ");
        let command =
            format!("(declare-fun {} ({parameters}) {})", Name(name), self.sort_text(result)?);
        self.introduce(&[name], &command)?;
        Ok(SymbolId(self.terms().symbols().len() as u32 - 1))
    }

    /// A number: an Int if it is whole, and otherwise a Real. An Int can stand for a Real anywhere.
    pub fn number(&mut self, number: impl Into<Rational>) -> Term {
        let number = number.into();
        let sort = if number.is_integer() { SortId::INT } else { SortId::REAL };
        self.session.engine.terms_mut().numeral(number, sort)
    }

    /// Applies an operator as SMT-LIB does. `!formula` is short for [`Builtin::Not`].
    pub fn apply(&mut self, operator: Builtin, args: &[Term]) -> Result<Term, Error> {
        let sorts = args.iter().map(|&arg| self.sort_of(arg)).collect::<Result<Vec<_>, _>>()?;
        if let Builtin::Constant(sort) = operator {
            self.sort_text(sort)?;
        }
        operator.result(self.terms(), &sorts).map_err(Error::Invalid)?;
        let mut builder =
            Builder { terms: self.session.engine.terms_mut(), ledger: &mut Ledger::default() };
        builder.builtin(operator, &mut args.to_vec()).map_err(Error::Invalid)
    }

    /// Applies a declared function.
    pub fn call(&mut self, function: SymbolId, args: &[Term]) -> Result<Term, Error> {
        let sorts = args.iter().map(|&arg| self.sort_of(arg)).collect::<Result<Vec<_>, _>>()?;
        let symbol =
            self.terms().symbols().get(function.0 as usize).ok_or_else(|| foreign("symbol"))?;
        check_call(self.terms(), symbol, &sorts).map_err(Error::Invalid)?;
        let parameters = symbol.parameters.clone();
        let mut builder =
            Builder { terms: self.session.engine.terms_mut(), ledger: &mut Ledger::default() };
        let args = args.iter().zip(parameters).map(|(&arg, sort)| builder.coerce(arg, sort));
        let args: Vec<Term> = args.collect();
        builder.apply(Op::Apply(function), &args).map_err(Error::Invalid)
    }

    /// Reads a term in SMT-LIB syntax over the names that have been declared.
    pub fn parse(&mut self, term: &str) -> Result<Term, Error> {
        let Self { session, .. } = self;
        let term = session.reader.term("term", term, session.engine.terms_mut());
        term.map_err(|error| Error::Invalid(error.to_string()))
    }

    /// Runs a command that takes these names. None may hide another or a built-in one, so that
    /// every term that is printed reads back as itself.
    pub(super) fn introduce(&mut self, names: &[&str], command: &str) -> Result<(), Error> {
        for &name in names {
            let is_built_in = Builtin::NAMED.iter().any(|&(built_in, _)| built_in == name)
                || ["const", "Bool", "Int", "Real", "Array"].contains(&name)
                || name.starts_with(ABBREVIATION);
            if is_built_in || self.names.contains(name) {
                return Err(Error::Invalid(format!("the name {name:?} is taken")));
            }
            if name.contains(|c: char| c == '|' || c == '\\' || c.is_control()) {
                return Err(Error::Invalid(format!("SMT-LIB cannot spell the name {name:?}")));
            }
        }
        self.command(command)?;
        self.names.extend(names.iter().map(|&name| name.to_owned()));
        Ok(())
    }

    fn last_sort(&self) -> SortId {
        SortId(self.terms().sort_count() as u32 - 1)
    }

    /// The sort of a term, unless this solver has no such term.
    pub(super) fn sort_of(&self, term: Term) -> Result<SortId, Error> {
        if term.index() >= self.terms().len() {
            return Err(foreign("term"));
        }
        match self.terms().sort(term) {
            sort if sort == SortId::BOOL || !term.is_negated() => Ok(sort),
            _ => Err(Error::Invalid("only a formula can be negated".into())),
        }
    }

    fn sort_text(&self, sort: SortId) -> Result<String, Error> {
        let is_known = (sort.0 as usize) < self.terms().sort_count();
        is_known.then(|| self.terms().display_sort(sort).to_string()).ok_or_else(|| foreign("sort"))
    }
}

fn foreign(what: &str) -> Error {
    Error::Invalid(format!("this solver did not make that {what}"))
}
