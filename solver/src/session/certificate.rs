//! Where a session's records go: to a writer, to the checker, or to both.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use cdsat_check::{Checker, Verdict};
use cdsat_proof::{Encoding, Record, Writer};

use super::Failure;
use crate::engine::Stop;
use crate::proof::Sink;
use crate::smtlib::Reader;

/// A certificate that is being written. The session and the engine each hold a handle.
#[derive(Clone)]
pub(crate) struct Certificate(Rc<RefCell<Outlets>>);

struct Outlets {
    writer: Option<Writer<Box<dyn Write>>>,
    checker: Option<Checker>,
    /// How much of the script the checker has.
    checked: usize,
    verdict: Option<Verdict>,
    /// The first failure, until it is reported. No record is taken after it.
    failure: Option<Failure>,
    has_failed: bool,
    /// Ends the search when going on is pointless.
    stop: Stop,
}

impl Certificate {
    /// A certificate that goes to `output`, and to the checker if it is to `check`. With neither
    /// there is none.
    pub fn new(
        output: Option<(Box<dyn Write>, Encoding)>,
        check: bool,
    ) -> io::Result<Option<Self>> {
        if output.is_none() && !check {
            return Ok(None);
        }
        Ok(Some(Self(Rc::new(RefCell::new(Outlets {
            writer: output.map(|(sink, encoding)| Writer::new(sink, encoding)).transpose()?,
            checker: check.then(Checker::new),
            checked: 0,
            verdict: None,
            failure: None,
            has_failed: false,
            stop: Stop::default(),
        })))))
    }

    /// Opens the query that `reader` has just read.
    pub(super) fn open_query(&mut self, reader: &Reader, stop: &Stop) {
        let mut outlets = self.0.borrow_mut();
        let start = std::mem::replace(&mut outlets.checked, reader.command_text().end);
        outlets.stop = stop.clone();
        if let Some(checker) = &mut outlets.checker
            && let Err(error) = checker.script(&reader.accepted_text(start))
        {
            outlets.fail(Failure::Rejected(error));
        }
        outlets.record(&Record::Query { digest: reader.digest().unwrap_or_default() });
    }

    /// Flushes the records so far, and reports what has gone wrong with them.
    pub(super) fn settle(&self) -> Result<(), Failure> {
        let mut outlets = self.0.borrow_mut();
        if let Some(Err(error)) = outlets.writer.as_mut().map(Writer::flush) {
            outlets.fail(Failure::Certificate(error));
        }
        match outlets.failure.take() {
            Some(failure) => Err(failure),
            None if outlets.has_failed => {
                Err(Failure::Certificate(io::Error::other("it failed at an earlier query")))
            }
            None => Ok(()),
        }
    }

    /// What the checker has said of the last query.
    pub(super) fn take_verdict(&self) -> Option<Verdict> {
        self.0.borrow_mut().verdict.take()
    }
}

impl Sink for Certificate {
    fn record(&mut self, record: &Record) {
        self.0.borrow_mut().record(record);
    }
}

impl Outlets {
    fn record(&mut self, record: &Record) {
        if let Some(Err(error)) = self.writer.as_mut().map(|writer| writer.write(record)) {
            self.fail(Failure::Certificate(error));
        }
        match self.checker.as_mut().map(|checker| checker.record(record)) {
            Some(Ok(Some(verdict))) => self.verdict = Some(verdict),
            Some(Err(error)) => self.fail(Failure::Rejected(error)),
            Some(Ok(None)) | None => {}
        }
    }

    fn fail(&mut self, failure: Failure) {
        (self.writer, self.checker, self.has_failed) = (None, None, true);
        self.failure = Some(failure);
        self.stop.set();
    }
}
