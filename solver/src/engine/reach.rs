//! What optimisation asks of the search.

use super::Engine;
use crate::kernel::Reach;
use crate::term::Term;

impl Engine {
    /// Makes later queries run on modules that can tell the [`reach`](Self::reach) of a term.
    pub(crate) fn prepare_to_optimize(&mut self) {
        self.has_handed_over = true;
    }

    /// Straight after a query that found a model: how far models with the same assignment of atoms
    /// can push a term whose variables are in the search. There is no answer if the user stops it.
    pub(crate) fn reach(&mut self, objective: Term, maximize: bool) -> Option<Reach> {
        self.kernel.reach(objective, maximize)
    }
}
