//! Lemmas on their way to and from other searches of the same assertions.
//!
//! Each search makes terms of its own, so only a lemma over the terms that all began with is sent.

use super::Kernel;
use super::clauses::ClauseId;
use crate::proof::Evidence;
use crate::term::Term;

/// A lemma is worth sending if it spans at most so many levels, and has at most so many literals.
const MOST_GLUE: u32 = 8;
const MOST_LITERALS: usize = 60;

/// A learned clause without its evidence, which cannot leave its thread.
#[derive(Clone)]
pub(crate) struct Lemma {
    pub(crate) literals: Vec<Term>,
    pub(crate) glue: u32,
}

#[derive(Default)]
pub(crate) struct Outbox {
    /// How many terms the searches have in common; none if this one is alone.
    pub(crate) common_terms: usize,
    pub(crate) lemmas: Vec<(Lemma, Evidence)>,
}

impl Kernel {
    /// Puts a clause that has just been learned in the outbox, if it is worth that.
    #[inline]
    pub(super) fn offer(&mut self, clause: ClauseId) {
        if self.outbox.common_terms == 0 {
            return;
        }
        let (literals, details) =
            (self.cx.clauses.literals(clause), self.cx.clauses.details(clause));
        let is_common = |literal: &Term| literal.index() < self.outbox.common_terms;
        if details.glue <= MOST_GLUE
            && literals.len() <= MOST_LITERALS
            && literals.iter().all(is_common)
        {
            let lemma = Lemma { literals: literals.to_vec(), glue: details.glue };
            self.outbox.lemmas.push((lemma, details.evidence.clone()));
        }
    }

    /// Learns another search's lemma, unless it would bring in new atoms. It may rest on any
    /// assertion in scope.
    pub(crate) fn import(&mut self, lemma: &Lemma, evidence: Evidence) {
        let cx = &mut self.cx;
        let is_of_use =
            |&literal: &Term| cx.is_required(literal) && !cx.trail.holds_at_root(literal);
        if lemma.literals.iter().all(is_of_use) {
            cx.clauses.adopt(&lemma.literals, lemma.glue, self.base, evidence);
            cx.count("imported-lemmas", 1);
        }
    }
}
