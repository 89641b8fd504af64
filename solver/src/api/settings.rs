//! What must be chosen before a solver starts.

use std::io::Write;
use std::time::Duration;

use cdsat_proof::Encoding;

use super::{Error, Solver};
use crate::engine::{Config, Plan};
use crate::session::{Certificate, Options, Session};
use crate::smtlib::Reader;

/// The options of a [`Solver`]: those of the command line.
///
/// ```
/// use std::fs::File;
///
/// use cdsat::{Encoding, Settings, SortId};
///
/// let path = std::env::temp_dir().join(format!("cdsat-{}.proof", std::process::id()));
/// let settings = Settings::default().certificate(File::create(&path)?, Encoding::Binary);
/// let mut solver = settings.start()?;
/// solver.constant("n", SortId::INT)?;
/// let half = solver.parse("(= (* 2 n) 1)")?;
/// solver.assert(half)?;
/// solver.check()?;
/// let script = solver.finish()?;
///
/// let verdicts = cdsat::verify(script.as_bytes(), File::open(&path)?)?;
/// assert_eq!(verdicts[0].to_string(), "verified: unsat");
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Settings {
    config: Config,
    timeout: Option<Duration>,
    output: Option<(Box<dyn Write>, Encoding)>,
    check: bool,
}

impl std::fmt::Debug for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Settings").field("plan", &self.config.plan).finish_non_exhaustive()
    }
}

impl Settings {
    /// Chooses how the search makes its decisions.
    pub fn plan(mut self, plan: Plan) -> Self {
        self.config.plan = plan;
        self
    }

    /// Ends each query that takes longer with [`Answer::Unknown`](crate::Answer::Unknown).
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.timeout = Some(limit);
        self
    }

    /// Streams one certificate for all queries to `sink`. [`Solver::finish`] completes it.
    pub fn certificate(mut self, sink: impl Write + 'static, encoding: Encoding) -> Self {
        self.output = Some((Box::new(sink), encoding));
        self
    }

    /// Puts every decision, deduction and restart in the certificate.
    pub fn trace(mut self) -> Self {
        self.config.trace = true;
        self
    }

    /// Has the checker verify each answer before it is returned.
    pub fn check(mut self) -> Self {
        self.check = true;
        self
    }

    /// A solver with these settings.
    pub fn start(self) -> Result<Solver, Error> {
        let certificate = Certificate::new(self.output, self.check).map_err(Error::Certificate)?;
        let options = Options { timeout: self.timeout, ..Options::default() };
        let session = Session::new(Reader::new("script", &[]), self.config, options, certificate);
        let mut solver = Solver { session, names: Default::default(), defined: Default::default() };
        solver.command("(set-option :global-declarations true)")?;
        solver.command("(set-option :produce-unsat-cores true)")?;
        solver.command("(set-logic ALL)")?;
        Ok(solver)
    }
}
