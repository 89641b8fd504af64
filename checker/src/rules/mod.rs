//! The inference rules. Each builds its conflict from its evidence, so there is nothing to
//! mismatch: formulas that no model makes true together.
//!
//! A rule builds the terms it needs with [`Terms::make`], which refuses ill-sorted ones.

mod arithmetic;
mod arrays;
mod boolean;
mod equality;
mod evaluation;

use cdsat_proof::{self as proof, Rule};

use crate::dictionary::Dictionary;
use crate::error::Check;
use crate::linear::Forms;
use crate::term::{Term, Terms};
pub(crate) use equality::Classes;

/// The assignments of a conflict. One may occur twice.
type Conflict = Check<Vec<Term>>;

/// What the rules work with.
pub(crate) struct Rules<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) dictionary: &'a Dictionary,
    pub(crate) forms: &'a mut Forms,
    pub(crate) classes: &'a mut Classes,
}

impl Rules<'_> {
    pub(crate) fn conflict(&mut self, rule: &Rule) -> Conflict {
        match *rule {
            Rule::False => Ok(vec![Term::FALSE]),
            Rule::Junction { term, part } => self.junction(self.term(term)?, part),
            Rule::Iff { left, right, values } => {
                self.iff(self.formula(left)?, self.formula(right)?, values)
            }
            Rule::Ite { term, condition } => self.ite(self.term(term)?, condition),
            Rule::Distinct { term, pair } => self.distinct(self.term(term)?, pair),
            Rule::Equality { ref premises, ref congruences, left, right } => self.equality(
                self.formulas(premises)?,
                congruences,
                self.term(left)?,
                self.term(right)?,
            ),
            Rule::Evaluation { ref assignments, literal } => {
                self.evaluation(self.formulas(assignments)?, self.formula(literal)?)
            }
            Rule::Farkas { kind: _, ref sum } => self.farkas(sum),
            Rule::Trichotomy { left, right } => {
                self.trichotomy(self.term(left)?, self.term(right)?)
            }
            Rule::Floor { term, upper } => self.floor(self.term(term)?, upper),
            Rule::Read { read } => self.read(self.term(read)?),
            Rule::ReadOverWrite { left, right, ref path } => {
                self.read_over_write(self.term(left)?, self.term(right)?, path)
            }
            Rule::Extensionality { left, right } => {
                self.extensionality(self.term(left)?, self.term(right)?)
            }
            Rule::Exhaustion { term } => self.exhaustion(self.term(term)?),
        }
    }

    fn term(&self, id: proof::Term) -> Check<Term> {
        self.dictionary.term(self.terms, id)
    }

    fn formula(&self, id: proof::Term) -> Check<Term> {
        self.dictionary.formula(self.terms, id)
    }

    /// The formulas, with room for the one more that makes them a conflict.
    fn formulas(&self, ids: &[proof::Term]) -> Check<Vec<Term>> {
        let mut formulas = Vec::with_capacity(ids.len() + 1);
        for &id in ids {
            formulas.push(self.formula(id)?);
        }
        Ok(formulas)
    }

    /// The reason to refuse a term of the wrong shape.
    fn is_not(&self, term: Term, shape: &str) -> String {
        format!("{} is not {shape}", self.terms.quote(term))
    }
}
