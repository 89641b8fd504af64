//! The recorder: it turns the evidence of the search into the records of a certificate.

mod evidence;
mod fork;
mod names;
mod steps;

use std::cell::RefCell;
use std::rc::Rc;

use cdsat_proof::{Record, StepId};

pub use evidence::Evidence;
pub(crate) use fork::{Buffer, Fork, Graft};
pub(crate) use steps::for_each_term;

use crate::term::Terms;

/// Where the records go. A sink keeps its own errors, so the search need not look for them.
pub(crate) trait Sink {
    fn record(&mut self, record: &Record);
}

/// What a certificate has defined so far.
pub(crate) struct Recorder {
    sink: Box<dyn Sink>,
    names: names::Names,
    steps: u64,
    /// Steps whose last handle has gone since the last Forget record.
    forgotten: Rc<RefCell<Vec<StepId>>>,
}

impl Recorder {
    pub(crate) fn new(sink: Box<dyn Sink>) -> Self {
        Self { sink, names: names::Names::default(), steps: 0, forgotten: Rc::default() }
    }

    pub(crate) fn with<'a>(&'a mut self, terms: &'a Terms) -> Writing<'a> {
        Writing { recorder: self, terms }
    }
}

/// A recorder with the terms that it writes about. It takes the solver's terms, sorts and symbols,
/// and defines them in the certificate when they first occur.
pub(crate) struct Writing<'a> {
    recorder: &'a mut Recorder,
    pub(crate) terms: &'a Terms,
}

impl Writing<'_> {
    /// Writes a record that defines nothing, and is in the certificate's numbering already.
    #[expect(clippy::needless_pass_by_value, reason = "every caller builds the record in place")]
    pub(crate) fn record(&mut self, record: Record) {
        self.recorder.sink.record(&record);
    }
}
