//! What each step of the certificate stands for in a lesson.
//!
//! A certificate resolves the assignments of level 0 away as soon as it can, since they hold for
//! good. The papers keep them in justifications and conflicts, so those resolutions are undone here.

use std::rc::Rc;

use cdsat_proof::{Module, Rule};

use crate::term::Term;

/// How many inferences of a chain are kept for its description.
const MAX_CAUSES: usize = 8;

/// Why a set of assignments is a conflict.
pub(super) enum Cause {
    Input,
    /// An inference, over the lesson's terms.
    Inference(Module, Rule),
    /// The conflict of this name, whose negation was learned.
    Lemma(String),
}

#[derive(Clone, Default)]
pub(super) struct Ground {
    /// The conflict as the checker has computed it.
    pub checked: Vec<Term>,
    /// The same with the assignments of level 0 that it rests on.
    pub shown: Vec<Term>,
    pub causes: Vec<Rc<Cause>>,
}

impl Ground {
    pub fn new(checked: Vec<Term>, cause: Cause) -> Self {
        Self { shown: checked.clone(), checked, causes: vec![Rc::new(cause)] }
    }

    /// Resolves `steps` in order, but not on an assignment that `is_settled`.
    pub fn chain<'a>(
        checked: Vec<Term>,
        mut steps: impl Iterator<Item = &'a Self>,
        is_settled: impl Fn(Term) -> bool,
    ) -> Self {
        let mut chain = Self { checked, ..steps.next().cloned().unwrap_or_default() };
        for step in steps {
            let Some(pivot) = step.pivot(&chain.shown).filter(|&pivot| !is_settled(pivot)) else {
                continue;
            };
            step.resolve(pivot, &mut chain.shown);
            let room = MAX_CAUSES - chain.causes.len();
            chain.causes.extend(step.causes.iter().take(room).cloned());
        }
        chain
    }

    /// The assignment of `conflict` that this step justifies.
    pub fn pivot(&self, conflict: &[Term]) -> Option<Term> {
        self.checked.iter().map(|&member| !member).find(|flip| conflict.contains(flip))
    }

    /// Replaces `pivot` in `conflict` by its justification.
    pub fn resolve(&self, pivot: Term, conflict: &mut Vec<Term>) {
        conflict.retain(|&member| member != pivot);
        conflict.extend(self.shown.iter().filter(|&&member| member != !pivot));
        conflict.sort_unstable();
        conflict.dedup();
    }
}
