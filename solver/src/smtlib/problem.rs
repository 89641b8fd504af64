//! A script read as far as one of its queries, for the commands that work on a single problem.

use std::ops::Range;

use cdsat_proof::Input;

use super::{Command, Query, Reader, ScriptError};
use crate::term::{Term, Terms};

/// A query, and everything that the script says before it. Nothing has been solved.
pub(crate) struct Problem {
    pub terms: Terms,
    /// It stands just after the query, so its context holds the assertions, objectives and symbols
    /// in scope, and it can quote the script.
    pub reader: Reader,
    pub query: Query,
    /// Where the script states the query.
    pub query_text: Range<usize>,
    /// The digest that the query's certificate must carry.
    pub digest: String,
}

impl Problem {
    /// Reads a script up to its first query. It is an error if there is none.
    pub fn load(file: &str, bytes: &[u8]) -> Result<Self, ScriptError> {
        let (mut terms, mut reader) = (Terms::default(), Reader::new(file, bytes));
        reader.start_digest();
        let query = next_query(&mut reader, &mut terms)?;
        let query = query.ok_or_else(|| reader.error("the script has no `check-sat`"))?;
        let (query_text, digest) = (reader.command_text(), reader.digest().unwrap_or_default());
        Ok(Self { terms, reader, query, query_text, digest })
    }

    /// Moves on to the script's next query. If there is none, the reader is left at the end.
    pub fn advance(&mut self) -> Result<bool, ScriptError> {
        let Some(query) = next_query(&mut self.reader, &mut self.terms)? else { return Ok(false) };
        self.query = query;
        self.query_text = self.reader.command_text();
        self.digest = self.reader.digest().unwrap_or_default();
        Ok(true)
    }

    /// The assertions in scope and then the query's assumptions, as a certificate refers to them.
    pub fn inputs(&self) -> impl Iterator<Item = (Input, Term)> {
        self.reader.inputs(&self.query)
    }

    /// Reads a term from other text, in the scope of the query. `origin` names that text in errors.
    pub fn term(&mut self, origin: &str, text: &str) -> Result<Term, ScriptError> {
        self.reader.term(origin, text, &mut self.terms)
    }
}

impl Reader {
    /// The inputs of the query that has just been read.
    pub fn inputs(&self, query: &Query) -> impl Iterator<Item = (Input, Term)> {
        let assertions = self.context().assertions.iter();
        let assumptions = query.assumptions().iter().zip(0..);
        let assumptions = assumptions.map(|(stated, k)| (Input::Assumption(k), stated.term));
        assertions.map(|a| (Input::Assertion(a.number), a.term)).chain(assumptions)
    }
}

fn next_query(reader: &mut Reader, terms: &mut Terms) -> Result<Option<Query>, ScriptError> {
    loop {
        match reader.next(terms)? {
            Some(Command::Query(query)) => return Ok(Some(query)),
            Some(Command::Exit) | None => return Ok(None),
            Some(_) => {}
        }
    }
}
