//! `get-proof`: the certificate of the script so far, in JSON.
//!
//! The search is deterministic, so the script is simply run again with a recorder. Scripts that set
//! `:produce-proofs` and never ask for a proof pay nothing.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use cdsat_proof::Encoding;

use super::{Answer, Certificate, Failure, Options, Session};
use crate::engine::Stop;
use crate::smtlib::{Command, Reader};

impl Session {
    pub(super) fn proof(&self) -> Result<String, Failure> {
        if self.findings().is_none_or(|findings| findings.answer() == Answer::Unknown) {
            return Err(self.needs(Answer::Unsat).into());
        }
        let buffer = SharedBuffer::default();
        let certificate = Certificate::new(Some((Box::new(buffer.clone()), Encoding::Json)), false);
        let certificate = certificate.map_err(Failure::Certificate)?;
        let mut reader = Reader::new("get-proof", &self.reader.accepted_text(0));
        reader.admit_products();
        let mut replay = Self::new(reader, self.config, Options::default(), certificate);
        let stopped = Stop::default();
        stopped.set();
        while let Some(past) = self.history.get(replay.history.len()) {
            // A query without an answer is given up at once, and only one that was cut short before
            // may be cut short again.
            replay.stop =
                if past.answer == Answer::Unknown { &stopped } else { &self.stop }.clone();
            replay.options.timeout = past.expired_timeout;
            match replay.reader.next(replay.engine.terms_mut())? {
                None => break,
                Some(Command::Get(_)) => {}
                // A bad value was reported the first time, and changed nothing.
                Some(command @ Command::SetOption(..)) => drop(replay.run(command)),
                Some(command) => drop(replay.run(command)?),
            }
        }
        replay.finish()?;
        Ok(format!("(cdsat-proof |\n{}|)", String::from_utf8_lossy(&buffer.0.take())))
    }
}

/// Bytes that can be read back after a writer has taken ownership of its sink.
#[derive(Clone, Default)]
struct SharedBuffer(Rc<RefCell<Vec<u8>>>);

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
