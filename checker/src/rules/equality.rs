//! The rule of equality: symmetry, transitivity and congruence in one step.
//!
//! The evidence lists the congruences in order, so a union-find is all it takes. Terms in one class
//! are equal in every model of the premises.

use cdsat_proof as proof;

use super::{Conflict, Rules};
use crate::error::ensure;
use crate::term::{Op, Sort, Term, Terms};

/// A union-find on terms. It is kept between inferences only for its memory.
#[derive(Default)]
pub(crate) struct Classes {
    /// By slot: the next term towards the root of the class.
    parents: Vec<Term>,
    /// The terms that are not their own parent.
    joined: Vec<Term>,
}

impl Classes {
    /// Puts each term in a class of its own.
    fn reset(&mut self, terms: &Terms) {
        self.joined.drain(..).for_each(|term| self.parents[term.slot()] = term);
        self.parents.extend((self.parents.len() as u32..2 * terms.len() as u32).map(Term));
    }

    fn root(&mut self, mut term: Term) -> Term {
        while self.parents[term.slot()] != term {
            let grandparent = self.parents[self.parents[term.slot()].slot()];
            self.parents[term.slot()] = grandparent;
            term = grandparent;
        }
        term
    }

    fn are_joined(&mut self, a: Term, b: Term) -> bool {
        self.root(a) == self.root(b)
    }

    /// Joins two terms, and their negations if they are formulas.
    fn join(&mut self, terms: &Terms, a: Term, b: Term) {
        let signs: &[bool] = if terms.sort(a) == Sort::BOOL { &[true, false] } else { &[true] };
        for &sign in signs {
            let (a, b) = (self.root(a.signed(sign)), self.root(b.signed(sign)));
            self.parents[a.slot()] = b;
            self.joined.push(a);
        }
    }

    fn are_congruent(&mut self, terms: &Terms, a: Term, b: Term) -> bool {
        let ((op, these), (other_op, those)) = (terms.shape(a.atom()), terms.shape(b.atom()));
        if op != other_op || these.len() != those.len() || a.is_negated() != b.is_negated() {
            return false;
        }
        these.iter().zip(those).all(|(&a, &b)| self.are_joined(a, b))
            || (op == Op::Equal
                && self.are_joined(these[0], those[1])
                && self.are_joined(these[1], those[0]))
    }
}

impl Rules<'_> {
    /// `{premises, left ≠ right}`
    pub(super) fn equality(
        &mut self,
        mut premises: Vec<Term>,
        congruences: &[(proof::Term, proof::Term)],
        left: Term,
        right: Term,
    ) -> Conflict {
        self.classes.reset(self.terms);
        for &premise in &premises {
            self.classes.join(self.terms, premise, Term::TRUE);
            if let (Op::Equal, &[a, b]) = self.terms.shape(premise) {
                self.classes.join(self.terms, a, b);
            }
        }
        for &(a, b) in congruences {
            let (a, b, terms) = (self.term(a)?, self.term(b)?, &*self.terms);
            let are_congruent = self.classes.are_congruent(terms, a, b);
            ensure!(are_congruent, "{} and {} are not congruent", terms.quote(a), terms.quote(b));
            self.classes.join(terms, a, b);
        }
        let (are_joined, terms) = (self.classes.are_joined(left, right), &mut *self.terms);
        ensure!(are_joined, "{} and {} are not joined", terms.quote(left), terms.quote(right));
        if !matches!((left, right), (Term::TRUE, Term::FALSE) | (Term::FALSE, Term::TRUE)) {
            premises.push(!terms.equal(left, right)?);
        }
        Ok(premises)
    }
}
