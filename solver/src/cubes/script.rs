//! The problem that is split, and the scripts of its cubes.
//!
//! A cube's script is the problem's own text up to the query, so its declarations and assertions
//! have the same numbers. Its query assumes what the problem's does, and then the literals.

use crate::smtlib::{Problem, Query, ScriptError, Stated};
use crate::term::{Numeral, Op, Term};

pub(crate) struct Script {
    pub(super) problem: Problem,
    /// The text before the query.
    prefix: String,
}

impl Script {
    /// Reads a script that has one query, with neither objectives nor an enumeration.
    pub(crate) fn load(file: &str, bytes: &[u8]) -> Result<Self, ScriptError> {
        let mut whole = Problem::load(file, bytes)?;
        let is_plain = whole.reader.context().objectives.is_empty()
            && !matches!(whole.query, Query::AllSat { .. });
        if !is_plain {
            return Err(whole.reader.error("an optimisation or an enumeration cannot be split"));
        }
        if whole.advance()? {
            return Err(whole.reader.error("a script with a second query cannot be split"));
        }
        // The commands after the query may have popped its scope.
        let problem = Problem::load(file, bytes)?;
        let prefix = problem.reader.text(&(0..problem.query_text.start)).into_owned();
        Ok(Self { problem, prefix })
    }

    /// The digest of the problem's query.
    pub(crate) fn digest(&self) -> &str {
        &self.problem.digest
    }

    /// The text of a literal, if that reads back as the same term. One that holds a `diff`, a
    /// label, or a name that the problem has given another meaning does not.
    pub(super) fn spell(&mut self, literal: Term) -> Option<String> {
        let text = self.display(literal);
        (self.problem.term("a literal", &text).ok()? == literal).then_some(text)
    }

    fn display(&self, term: Term) -> String {
        let reader = &self.problem.reader;
        let overloaded: Vec<_> =
            reader.context().overloaded_names().map(|n| reader.name(n)).collect();
        self.problem.terms.display_qualified(term, &|name| overloaded.contains(&name)).to_string()
    }

    /// The script of the cube that has these literals.
    pub(crate) fn cube(&self, literals: &[String]) -> String {
        let (prefix, stated) = (&self.prefix, self.problem.query.assumptions().iter());
        if let Query::AssumingModel(_) = self.problem.query {
            let literals = literals.iter().map(|literal| (literal.clone(), "true".to_owned()));
            let (terms, values): (Vec<_>, Vec<_>) =
                stated.map(|assignment| self.assignment(assignment)).chain(literals).unzip();
            let (terms, values) = (terms.join("\n  "), values.join(" "));
            format!("{prefix}(check-sat-assuming-model (\n  {terms})\n  ({values}))\n")
        } else {
            let stated = stated.map(|assumption| self.problem.reader.text(&assumption.text));
            let formulas: Vec<_> = stated.chain(literals.iter().map(Into::into)).collect();
            format!("{prefix}(check-sat-assuming (\n  {}))\n", formulas.join("\n  "))
        }
    }

    /// A term and a value that state an input assignment again.
    fn assignment(&self, stated: &Stated) -> (String, String) {
        let (terms, assignment) = (&self.problem.terms, stated.term);
        let value = match terms.op(assignment) {
            Op::HasValue(number) => {
                Numeral(terms.rational(number), terms.sort(terms.args(assignment)[0])).to_string()
            }
            Op::HasLabel(label) => format!("@{label}"),
            _ => return (self.display(assignment), "true".to_owned()),
        };
        (self.problem.reader.text(&stated.text).into_owned(), value)
    }
}
