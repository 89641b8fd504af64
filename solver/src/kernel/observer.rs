//! The one listener to the search: it counts every transition, and passes it to the recorder.

use cdsat_proof::{Ending, StepId};

use super::Trail;
use crate::proof::{Evidence, Recorder};
use crate::term::Terms;

/// Counts of what the search has done, over all queries.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) decisions: u64,
    pub(crate) value_decisions: u64,
    pub(crate) propagations: u64,
    pub(crate) late_propagations: u64,
    pub(crate) conflicts: u64,
    pub(crate) resolves: u64,
    pub(crate) undo_clears: u64,
    pub(crate) undo_decides: u64,
    pub(crate) restarts: u64,
    /// The counters of the modules.
    others: Vec<(&'static str, u64)>,
}

impl Statistics {
    pub(crate) fn count(&mut self, name: &'static str, amount: u64) {
        match self.others.iter_mut().find(|counter| counter.0 == name) {
            Some(counter) => counter.1 += amount,
            None => self.others.push((name, amount)),
        }
    }

    /// Every count with its name.
    pub(crate) fn counters(&self) -> Vec<(&'static str, u64)> {
        let own = [
            ("decisions", self.decisions),
            ("value-decisions", self.value_decisions),
            ("propagations", self.propagations),
            ("late-propagations", self.late_propagations),
            ("conflicts", self.conflicts),
            ("resolves", self.resolves),
            ("undo-clears", self.undo_clears),
            ("undo-decides", self.undo_decides),
            ("restarts", self.restarts),
        ];
        [&own[..], &self.others].concat()
    }
}

#[derive(Default)]
pub(crate) struct Observer {
    pub(crate) statistics: Statistics,
    pub(crate) recorder: Option<Recorder>,
    /// Whether the recorder wants every Decide, Deduce and restart.
    pub(crate) is_tracing: bool,
}

impl Observer {
    /// A run of Resolve transitions through `steps` has ended. Gives the evidence of its conflict.
    pub(super) fn resolved(
        &mut self,
        steps: &[StepId],
        ending: impl FnOnce() -> Ending,
        terms: &Terms,
        trail: &Trail,
    ) -> Evidence {
        let Some(recorder) = &mut self.recorder else { return Evidence::default() };
        recorder.with(terms).resolution(steps, ending(), |term| trail.value(term))
    }
}
