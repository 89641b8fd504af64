//! Handles on the steps of the certificate.
//!
//! Most inferences never take part in a conflict, so a step is written only when a later record
//! needs it. When its last handle goes, nothing can need it again, and the checker may forget it.

use std::cell::RefCell;
use std::rc::Rc;

use cdsat_proof::{Input, Module, Rule, StepId};

use crate::term::Term;

/// The derivation of a conflict from the rules of the checker. It is cheap to clone.
///
/// The default derives nothing. It stands in whenever no certificate is written.
#[derive(Clone, Default)]
pub struct Evidence(pub(super) Option<Rc<RefCell<Step>>>);

pub(super) enum Step {
    Input(Input, Term),
    Inference(Module, Rule),
    Chain(Vec<Evidence>),
    Swap(Evidence, Term, Term),
    Written(Written),
}

/// A step that is in the certificate.
pub(super) struct Written {
    pub(super) id: StepId,
    pub(super) forgotten: Rc<RefCell<Vec<StepId>>>,
}

impl Drop for Written {
    fn drop(&mut self) {
        self.forgotten.borrow_mut().push(self.id);
    }
}

impl Evidence {
    pub(super) fn new(step: Step) -> Self {
        Self(Some(Rc::new(RefCell::new(step))))
    }

    pub(crate) fn input(source: Input, term: Term) -> Self {
        Self::new(Step::Input(source, term))
    }

    pub(crate) fn inference(module: Module, rule: Rule) -> Self {
        Self::new(Step::Inference(module, rule))
    }

    pub(crate) fn chain(mut steps: Vec<Self>) -> Self {
        if steps.len() == 1 { steps.swap_remove(0) } else { Self::new(Step::Chain(steps)) }
    }

    /// The conflict of `step` with two constants of the query's symmetry exchanged.
    pub(crate) fn swap(step: Self, left: Term, right: Term) -> Self {
        Self::new(Step::Swap(step, left, right))
    }

    pub(crate) fn is_some(&self) -> bool {
        self.0.is_some()
    }

    /// The number of the step, once it is written.
    pub(super) fn id(&self) -> Option<StepId> {
        match &*self.0.as_ref()?.borrow() {
            Step::Written(written) => Some(written.id),
            _ => None,
        }
    }
}

impl std::fmt::Debug for Evidence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Evidence").field(&self.id()).finish()
    }
}
