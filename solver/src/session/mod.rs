//! A session runs a script: it hands each command to the engine, and makes the responses.
//!
//! The reader keeps the assertion stack and the engine mirrors it, so a command that the reader
//! rejects never reaches the engine. The command line and the library both drive a session.

mod certificate;
mod enumerate;
mod optimize;
mod options;
mod query;
mod refutation;
mod replay;
mod respond;
mod timer;

use std::time::Duration;
use std::{fmt, io};

use cdsat_proof::{Input, Record};

pub(crate) use self::certificate::Certificate;
pub use self::optimize::Optimum;
pub(crate) use self::options::{Channel, Options};
pub use self::query::Answer;
pub(crate) use self::query::{Findings, Refuted, Satisfied, Solutions};
use crate::engine::{Config, Engine, Stop};
use crate::smtlib::{Command, Reader, ScriptError};

/// Why a command failed. Only after a mistake in the script can the session go on.
#[derive(Debug)]
pub(crate) enum Failure {
    Script(ScriptError),
    /// The certificate cannot be written.
    Certificate(io::Error),
    /// The checker does not accept an answer.
    Rejected(cdsat_check::Error),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Script(error) => error.fmt(f),
            Self::Certificate(error) => write!(f, "cannot write the certificate: {error}"),
            Self::Rejected(error) => write!(f, "the checker rejects the solver's answer: {error}"),
        }
    }
}

impl From<ScriptError> for Failure {
    fn from(error: ScriptError) -> Self {
        Self::Script(error)
    }
}

/// What a command has to say.
#[derive(Debug)]
pub(crate) enum Response {
    /// Nothing, or `success` if that is printed.
    Success,
    Text(String),
    /// The answer to a query, of which [`Session::findings`] has the rest.
    Answer(Answer),
    /// Later responses go to this channel, starting with the success of this command.
    Redirect(Channel),
    /// `reset`, which is acknowledged if successes were printed before it.
    Reset {
        acknowledge: bool,
    },
    Exit,
}

pub(crate) struct Session {
    pub reader: Reader,
    pub engine: Engine,
    pub options: Options,
    /// Ends the running query.
    pub stop: Stop,
    /// Whether a mistake leaves the session running, as `get-info` must tell.
    pub is_interactive: bool,
    config: Config,
    /// The options that `reset` returns to.
    initial_options: Options,
    certificate: Option<Certificate>,
    /// The positions in the context of the assertions that the engine gets as assumptions, so that
    /// a refutation tells which of them it used.
    tracked: Vec<usize>,
    /// What the last query found, until the assertions change.
    findings: Option<Findings>,
    history: Vec<PastQuery>,
}

/// How a query ended.
struct PastQuery {
    answer: Answer,
    /// Its time limit, if it reached that.
    expired_timeout: Option<Duration>,
}

impl Session {
    /// A session of a script that `reader` has yet to read.
    pub fn new(
        mut reader: Reader,
        config: Config,
        options: Options,
        certificate: Option<Certificate>,
    ) -> Self {
        if certificate.is_some() {
            reader.start_digest();
        }
        let engine = Engine::new(config, certificate.clone().map(|sink| Box::new(sink) as _));
        Self {
            reader,
            engine,
            initial_options: options.clone(),
            options,
            stop: Stop::default(),
            is_interactive: false,
            config,
            certificate,
            tracked: Vec::new(),
            findings: None,
            history: Vec::new(),
        }
    }

    /// Reads and runs the next command. There is no response at the end of the script.
    pub fn step(&mut self) -> Result<Option<Response>, Failure> {
        let command = self.reader.next(self.engine.terms_mut())?;
        // A script that asks nothing is told that it could not have been answered.
        if matches!(command, None | Some(Command::Exit))
            && self.history.is_empty()
            && let Some(error) = self.reader.nonlinear(|_| true)
        {
            return Err(error.into());
        }
        command.map(|command| self.run(command)).transpose()
    }

    fn run(&mut self, command: Command) -> Result<Response, Failure> {
        match command {
            Command::SetInfo | Command::Declaration => {}
            Command::Assert => self.assert(),
            Command::Objective => self.findings = None,
            Command::Push(levels) => (0..levels).for_each(|_| self.engine.push()),
            Command::Pop(levels) => self.pop(levels),
            Command::ResetAssertions => self.clear(),
            Command::Reset => {
                self.clear();
                let options = std::mem::replace(&mut self.options, self.initial_options.clone());
                self.engine.reseed(self.config.seed);
                return Ok(Response::Reset { acknowledge: options.print_success });
            }
            Command::Query(query) => return self.answer(&query).map(Response::Answer),
            Command::SetOption(keyword, value) => return Ok(self.set_option(&keyword, &value)?),
            Command::Get(request) => return self.respond(request).map(Response::Text),
            Command::Echo(text) => return Ok(Response::Text(text)),
            Command::Exit => return Ok(Response::Exit),
        }
        Ok(Response::Success)
    }

    fn assert(&mut self) {
        let assertions = &self.reader.context().assertions;
        let position = assertions.len() - 1;
        let assertion = &assertions[position];
        if self.options.produce_unsat_cores && assertion.name.is_some() {
            self.tracked.push(position);
        } else {
            self.engine.assert(assertion.term, Input::Assertion(assertion.number));
        }
        self.findings = None;
    }

    fn pop(&mut self, levels: usize) {
        let kept = self.reader.context().assertions.len();
        self.tracked.truncate(self.tracked.partition_point(|&position| position < kept));
        self.engine.pop(levels as u32);
        self.findings = None;
    }

    fn clear(&mut self) {
        self.tracked.clear();
        self.engine.clear();
        self.findings = None;
    }

    /// What the last query found, if the assertions have not changed since.
    pub fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref()
    }

    /// How many queries have been answered.
    pub fn query_count(&self) -> usize {
        self.history.len()
    }

    /// Ends the certificate, if there is one.
    pub fn finish(&mut self) -> Result<(), Failure> {
        self.record(Record::End);
        self.certificate.as_ref().map_or(Ok(()), Certificate::settle)
    }

    fn record(&mut self, record: Record) {
        if let Some(mut writing) = self.engine.recorder() {
            writing.record(record);
        }
    }
}
