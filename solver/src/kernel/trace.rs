//! The trace: every Decide and Deduce, read off the trail after the fact so that the search pays
//! nothing for it otherwise.

use cdsat_proof::{Input, Record};
use rustc_hash::FxHashMap;

use super::trail::Reason;
use super::{Kernel, Level};
use crate::proof::Evidence;
use crate::term::Term;

#[derive(Default)]
pub(super) struct Trace {
    /// How much of the trail is in the certificate; nothing if this query is not traced.
    written: Option<usize>,
    sources: FxHashMap<Term, Input>,
    /// Whether the latest first-order decision was forced.
    pub(super) is_forced: bool,
}

impl Trace {
    /// The trail has `length` assignments, all of which the checker has worked out itself.
    pub(super) fn skip_to(&mut self, length: usize) {
        self.written = self.written.and(Some(length));
    }
}

impl Kernel {
    pub(super) fn start_trace(&mut self, assumptions: &[Term], sources: Option<&[Input]>) {
        self.trace = Trace::default();
        let observer = &mut self.cx.observer;
        let (true, Some(recorder), Some(sources)) =
            (observer.is_tracing, &mut observer.recorder, sources)
        else {
            return;
        };
        recorder.with(&self.cx.terms).record(Record::Trace);
        self.trace.written = Some(0);
        self.trace.sources = assumptions.iter().copied().zip(sources.iter().copied()).collect();
    }

    /// Writes the assignments that are new on the trail.
    #[inline]
    pub(super) fn trace_trail(&mut self) {
        if let Some(written) = self.trace.written {
            for position in written..self.cx.trail.len() {
                self.trace_assignment(self.cx.trail.assignments()[position]);
            }
            self.trace.skip_to(self.cx.trail.len());
        }
    }

    fn trace_assignment(&mut self, term: Term) {
        let evidence = match self.cx.trail.reason(term) {
            Reason::Decision => None,
            Reason::Assumption => Some(Evidence::input(self.trace.sources[&term], term)),
            _ => Some(self.evidence_of(term)),
        };
        let level = self.traced_level(self.cx.trail.level_of(term));
        let Some(recorder) = &mut self.cx.observer.recorder else { return };
        let mut writing = recorder.with(&self.cx.terms);
        let value = self.cx.trail.value(term);
        let assignment = writing.assigned(term, value);
        let record = match &evidence {
            None => Record::Decide { assignment, forced: value.is_some() && self.trace.is_forced },
            Some(evidence) => Record::Deduce { assignment, step: writing.step(evidence), level },
        };
        writing.record(record);
    }

    /// Writes that every assignment above `level` is about to be undone.
    pub(super) fn trace_restart(&mut self, level: Level) {
        let level = self.traced_level(level);
        if let (Some(_), Some(recorder)) = (self.trace.written, &mut self.cx.observer.recorder) {
            recorder.with(&self.cx.terms).record(Record::Restart { level });
        }
    }

    /// A level as the papers count them: every input is at level 0.
    pub(super) fn traced_level(&self, level: Level) -> u32 {
        level.0.saturating_sub(self.floor.0)
    }
}
