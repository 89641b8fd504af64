//! `cdsat [FILE]`: runs a script.
//!
//! A file stops at its first error, so that no answer is given with an assertion missing. A pipe or
//! a terminal is a conversation: each response is flushed, and an error costs only its command.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cdsat_proof::Encoding;

use super::interrupt::Interrupt;
use super::output::{Output, error_response};
use super::{Fatal, read_file};
use crate::atomic_file::AtomicFile;
use crate::engine::{Config, Plan};
use crate::session::{Certificate, Channel, Failure, Options, Response, Session};
use crate::smtlib::Reader;

const STDIN: &str = "/dev/stdin";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The SMT-LIB script; standard input if it is missing or `-`
    pub file: Option<PathBuf>,
    /// Write one certificate for all queries, as JSON if OUT ends in .json
    #[arg(long, value_name = "OUT")]
    pub proof: Option<PathBuf>,
    /// Verify each answer with the checker before printing it
    #[arg(long)]
    pub check: bool,
    /// Put every decision, deduction and restart in the certificate
    #[arg(long)]
    pub trace: bool,
    /// How the search makes its decisions
    #[arg(long, value_enum, default_value_t)]
    pub plan: Plan,
    /// Answer `unknown` to a query that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Run this many searches on a hard query, sharing what they learn
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "trace")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Print statistics to standard error at the end
    #[arg(long)]
    pub stats: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number")
}

impl Arguments {
    /// The script's file, unless it comes from standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn config(&self) -> Config {
        Config {
            plan: self.plan,
            trace: self.trace,
            threads: self.threads.into(),
            ..Config::default()
        }
    }

    /// The reader, and whether it is interactive.
    fn reader(&self) -> Result<(Reader, bool), Fatal> {
        if let Some(path) = self.path() {
            let mut reader = Reader::new(&path.display().to_string(), &read_file(path)?);
            reader.admit_products();
            return Ok((reader, false));
        }
        if !Path::new(STDIN).is_file() {
            return Ok((Reader::streaming("<stdin>", Box::new(io::stdin())), true));
        }
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map_err(|error| unreadable(&error))?;
        Ok((Reader::new("<stdin>", &bytes), false))
    }
}

fn unreadable(error: &io::Error) -> Fatal {
    Fatal::Usage(format!("cannot read standard input: {error}"))
}

struct Run<'a> {
    arguments: &'a Arguments,
    session: Session,
    output: Output,
    interrupt: Interrupt,
    has_errors: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Fatal> {
    let start = Instant::now();
    let (reader, is_interactive) = arguments.reader()?;
    let proof = arguments.proof.as_deref().unwrap_or(Path::new(""));
    let unwritable = |error| Fatal::io("write", proof, &error);
    let input = arguments.path().unwrap_or(Path::new(STDIN));
    let file = arguments.proof.as_ref().map(|path| AtomicFile::create(path, &[input]));
    let file = file.transpose().map_err(unwritable)?;
    let handle = file.as_ref().map(AtomicFile::handle).transpose().map_err(unwritable)?;
    let sink = handle.map(|file: File| (Box::new(file) as _, Encoding::for_path(proof)));
    let certificate = Certificate::new(sink, arguments.check).map_err(unwritable)?;

    let options = Options { timeout: arguments.timeout, ..Options::default() };
    let mut session = Session::new(reader, arguments.config(), options, certificate);
    let interrupt = Interrupt::install()
        .map_err(|error| Fatal::Usage(format!("cannot handle Ctrl-C: {error}")))?;
    (session.stop, session.is_interactive) = (interrupt.stop.clone(), is_interactive);
    let mut run =
        Run { arguments, session, output: Output::stdout(), interrupt, has_errors: false };
    let result = run.script();
    run.output.flush().and(result)?;

    // A run that came to nothing must not replace an earlier certificate.
    let is_void = run.has_errors && run.session.query_count() == 0 || run.interrupt.has_come();
    if let Some(file) = file.filter(|_| !is_void) {
        run.session.finish().map_err(|failure| run.fatal(failure))?;
        file.commit().map_err(unwritable)?;
    }
    if arguments.stats {
        let (statistics, seconds) = (run.session.statistics_text(), start.elapsed().as_secs_f64());
        _ = writeln!(io::stderr(), "{}\n :seconds {seconds:.3})", statistics.trim_end_matches(')'));
    }
    // The process is about to end, and freeing a large search piece by piece takes a while.
    std::mem::forget(run.session);
    if run.has_errors { Err(Fatal::Reported) } else { Ok(()) }
}

impl Run<'_> {
    fn script(&mut self) -> Result<(), Fatal> {
        loop {
            if self.session.is_interactive {
                self.output.flush()?;
                self.interrupt.idle(|| self.session.reader.wait()).map_err(|e| unreadable(&e))?;
            } else if self.interrupt.has_come() {
                self.session.stop.set();
            }
            let goes_on = match self.session.step() {
                Ok(Some(response)) => self.respond(response)?,
                Ok(None) => false,
                Err(Failure::Script(error)) => self.report(&error.to_string())?,
                Err(failure) => return Err(self.fatal(failure)),
            };
            if !goes_on {
                return Ok(());
            }
        }
    }

    /// Prints a response, and tells whether the script goes on.
    fn respond(&mut self, response: Response) -> Result<bool, Fatal> {
        match response {
            Response::Success => self.acknowledge()?,
            Response::Text(text) => {
                self.output.line(text)?;
                self.output.flush()?;
            }
            Response::Answer(answer) => {
                self.output.line(answer)?;
                self.session.solutions_text().map(|text| self.output.line(text)).transpose()?;
                self.output.flush()?;
            }
            Response::Redirect(channel) => return self.redirect(&channel),
            Response::Reset { acknowledge } => {
                if acknowledge {
                    self.output.line("success")?;
                }
                return self.redirect(&Channel::Stdout);
            }
            Response::Exit => return self.acknowledge().and(Ok(false)),
        }
        Ok(true)
    }

    fn acknowledge(&mut self) -> Result<(), Fatal> {
        if self.session.options.print_success { self.output.line("success") } else { Ok(()) }
    }

    fn redirect(&mut self, channel: &Channel) -> Result<bool, Fatal> {
        self.output.flush()?;
        let script = self.arguments.path().unwrap_or(Path::new(STDIN));
        let protected = [script, self.arguments.proof.as_deref().unwrap_or(script)];
        match Output::open(channel, &protected) {
            Ok(output) => self.output = output,
            Err(error) => {
                let error = self.session.reader.error(format!("cannot open the channel: {error}"));
                return self.report(&error.to_string());
            }
        }
        self.acknowledge().and(Ok(true))
    }

    /// Prints an error, and tells whether the script goes on.
    fn report(&mut self, error: &str) -> Result<bool, Fatal> {
        self.has_errors = true;
        self.output.line(error_response(error))?;
        Ok(self.session.is_interactive)
    }

    fn fatal(&self, failure: Failure) -> Fatal {
        match (failure, &self.arguments.proof) {
            (Failure::Certificate(error), Some(path)) => Fatal::io("write", path, &error),
            (failure, _) => self.session.reader.error(failure.to_string()).into(),
        }
    }
}
