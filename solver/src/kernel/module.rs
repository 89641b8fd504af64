//! The one interface between the kernel and every theory.

use super::{Candidate, Conflict, Context, Level};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::Term;
use crate::value::Value;

/// A theory module: it reads the trail, and adds what its theory infers from it.
///
/// Modules are peers and never call each other. Each sees every term of the search and every
/// assignment, and ignores those that are foreign to it. The kernel calls a module in this order:
///
/// 1. [`introduce`](Self::introduce) for each new term, before the term shows up on the trail.
/// 2. [`deduce`](Self::deduce), until no module adds anything. Then comes a decision, announced by
///    [`open_level`](Self::open_level), or a conflict, followed by [`backtrack`](Self::backtrack).
/// 3. With nothing left to decide: [`complete`](Self::complete), [`publish`](Self::publish) and
///    [`endorse`](Self::endorse). The search goes on as soon as one of them adds anything.
///
/// The kernel may drop all modules at a restart and introduce the terms to fresh ones.
#[allow(unused_variables)]
pub trait Module {
    /// The name under which certificates list this module's inferences.
    fn name(&self) -> cdsat_proof::Module;

    /// Whether every inference comes with evidence. If not, no certificate can be written.
    fn certifies(&self) -> bool {
        true
    }

    /// `term`, which is not negated, joins the search and stays in it at every level.
    ///
    /// Its arguments join only if a module [requires](Context::require) them, and so come later.
    /// A formula may have been assigned already; the module has yet to read that assignment.
    fn introduce(&mut self, term: Term, cx: &mut Context);

    /// Reads the assignments that are new on the trail and makes the inferences that they allow.
    ///
    /// # Errors
    /// When an inference has met a conflict.
    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        Ok(())
    }

    /// Appends the justification of an assignment that this module
    /// [deduced lazily](Context::deduce_lazily) with `token`, and gives the evidence.
    ///
    /// The justification holds formulas that stand before `assignment` on the trail. Unless
    /// [`Context::is_analysing`], the call is for the certificate alone and must not change what
    /// the module does later.
    fn justify(
        &mut self,
        assignment: Term,
        token: u32,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        Evidence::default()
    }

    /// A level opens. Whatever the module does from now on belongs to it.
    fn open_level(&mut self) {}

    /// Undoes all that the module did since the level above `level` opened.
    ///
    /// The first `kept` assignments of the trail are unchanged. Late propagations may follow them:
    /// they survive the backjump, and the module reads them again. `undone` has left the trail.
    fn backtrack(&mut self, level: Level, kept: usize, undone: &[Term]) {}

    /// Chooses a decision when the turn has come of a term that this module
    /// [claimed](Context::claim). For a formula, `term` has the sign that it last had.
    ///
    /// The decision must be acceptable, and may be on another unassigned term. `None` means that
    /// the module has made inferences instead.
    fn decide(&mut self, term: Term, cx: &mut Context) -> Option<Decision> {
        Some(Decision::Formula(term))
    }

    /// What the trail asks of the value of `term`, which has none. Only a steered search asks.
    #[doc(hidden)]
    fn restrictions(&self, term: Term, cx: &Context) -> Vec<super::Restriction> {
        Vec::new()
    }

    /// `term` has just been given a value. Modules [evaluate](Context::evaluate) the formulas that
    /// it completes here, before any other inference can contradict them.
    ///
    /// # Errors
    /// When an evaluation has met a conflict.
    fn evaluate(&mut self, term: Term, cx: &mut Context) -> Result<(), Conflict> {
        Ok(())
    }

    /// A conflict has been solved, and these formulas took part. A module may
    /// [bump](Context::bump) their variables, or learn lemmas that would have shortened it.
    fn analysed(&mut self, formulas: &[Term], cx: &mut Context) {}

    /// Every term is assigned. The module makes the inferences that were too costly before.
    ///
    /// # Errors
    /// When an inference has met a conflict.
    fn complete(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        Ok(())
    }

    /// Gives a value to each term in the search whose sort this module leads. The candidate holds
    /// the assignments of the trail already.
    fn publish(&mut self, cx: &Context, candidate: &mut Candidate) {}

    /// Whether the candidate is a model of this theory. If not, the module has added an atom, a
    /// lemma or a conflict that rules it out.
    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        true
    }

    /// After all have endorsed a candidate: how far up or down a numeric term can go among models
    /// with the same assignment of formulas. Only the module that leads the numbers can tell.
    fn reach(&self, objective: Term, maximize: bool, cx: &Context) -> Option<Reach> {
        None
    }
}

/// How far some models push a term.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// Beyond every bound.
    Unbounded,
    /// Arbitrarily close to a number.
    Bound {
        /// That number.
        value: Rational,
        /// Whether one of the models has it.
        attained: bool,
    },
}

/// An assignment that opens a level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decision {
    /// This formula holds.
    Formula(Term),
    /// A first-order assignment.
    Value {
        /// A term in the search that is no formula.
        term: Term,
        /// Its value: a number or a label.
        value: Value,
        /// Whether no other value is acceptable.
        forced: bool,
    },
}

/// A module, by its position in the kernel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ModuleId(pub(super) u8);

impl ModuleId {
    pub(super) fn index(self) -> usize {
        usize::from(self.0)
    }
}
