//! The `cdsat-check` command: one problem and its certificate, or a folder of such pairs.

#![forbid(unsafe_code)]

mod batch;
mod pair;
mod report;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use cdsat_check::{Answer, one_line};
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use pair::{Outcome, Pair, Status};

const USAGE: &str = "cdsat-check [OPTIONS] <PROBLEM> <CERTIFICATE>
       cdsat-check [OPTIONS] --all <DIR>";
const STATUS: &str =
    "Exit status: 0 if every query was verified, 1 if not, 2 on a usage or I/O error.";

/// Verifies the certificates that cdsat writes for SMT-LIB problems.
#[derive(Parser)]
#[command(version, override_usage = USAGE, after_help = STATUS, arg_required_else_help = true)]
struct Options {
    /// The SMT-LIB problem
    #[arg(required_unless_present = "all")]
    problem: Option<PathBuf>,
    /// Its certificate, binary or JSON
    #[arg(required_unless_present = "all")]
    certificate: Option<PathBuf>,
    /// Check each x.smt2 in and beneath DIR against x.proof or x.proof.json
    #[arg(long, value_name = "DIR", conflicts_with = "problem")]
    all: Option<PathBuf>,
    /// Fail unless every query has this answer
    #[arg(long, value_name = "ANSWER", value_parser = PossibleValuesParser::new(["sat", "unsat"]).map(answer))]
    expect: Option<Answer>,
    /// List the inputs that each refutation rests on
    #[arg(long)]
    core: bool,
    /// Write a JSON report
    #[arg(long, value_name = "OUT")]
    json: Option<PathBuf>,
    /// Write a JUnit report
    #[arg(long, value_name = "OUT")]
    junit: Option<PathBuf>,
    /// Check this many pairs at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

fn answer(name: String) -> Answer {
    if name == "sat" { Answer::Sat } else { Answer::Unsat }
}

fn main() -> ExitCode {
    let status = run(Options::parse()).unwrap_or_else(|error| {
        if error.kind() != io::ErrorKind::BrokenPipe {
            let _ = writeln!(io::stderr(), "error: {}", one_line(&error.to_string()));
        }
        Status::Unusable
    });
    ExitCode::from(status as u8)
}

fn run(options: Options) -> io::Result<Status> {
    let pairs = match &options.all {
        Some(folder) => batch::find_pairs(folder)?,
        None => vec![Pair {
            problem: options.problem.clone(),
            certificate: options.certificate.clone(),
        }],
    };
    let reports = [&options.json, &options.junit];
    report::check_destinations(reports.into_iter().flatten(), &pairs)?;
    let mut outcomes = batch::check_all(&pairs, &options);
    if let (Some(folder), true) = (&options.all, outcomes.is_empty()) {
        outcomes.push(Outcome::of_empty_folder(folder));
    }
    let printed = print(&outcomes, &options);
    if let Some(path) = &options.json {
        report::save(path, &report::json(&outcomes))?;
    }
    if let Some(path) = &options.junit {
        report::save(path, &report::junit(&outcomes))?;
    }
    printed?;
    Ok(outcomes.iter().map(Outcome::status).max().unwrap_or(Status::NotVerified))
}

fn print(outcomes: &[Outcome], options: &Options) -> io::Result<()> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    for outcome in outcomes {
        for verdict in &outcome.verdicts {
            if options.all.is_some() {
                write!(output, "{}:{}: ", one_line(&outcome.name), verdict.line)?;
            }
            writeln!(output, "{verdict}")?;
            for input in verdict.core.iter().filter(|_| options.core) {
                writeln!(output, "  uses {input}")?;
            }
        }
        output.flush()?;
        match &outcome.failure {
            Some((_, reason)) => writeln!(io::stderr(), "error: {}", one_line(reason))?,
            None if outcome.verdicts.is_empty() => {
                writeln!(io::stderr(), "note: {} has no query", one_line(&outcome.name))?;
            }
            None => {}
        }
    }
    if options.all.is_some() {
        let failed = outcomes.iter().filter(|outcome| outcome.failure.is_some()).count();
        writeln!(output, "{} passed, {failed} failed", outcomes.len() - failed)?;
    }
    output.flush()
}
