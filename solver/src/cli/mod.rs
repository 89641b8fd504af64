//! The `cdsat` command. Each subcommand has a file of its own, with its `Arguments` and a `run`.

mod explain;
mod interrupt;
mod merge;
mod output;
mod proof;
mod solve;
mod split;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::smtlib::{Problem, ScriptError};

/// Solves SMT-LIB problems with CDSAT, and writes certificates that cdsat-check verifies.
#[derive(Parser)]
#[command(name = "cdsat", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Exit status: 0 the script ran, 1 it had an error, 2 usage or I/O.")]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Show how the search unfolds: its trail, conflicts and rules
    Explain(explain::Arguments),
    /// Show, convert or trim a certificate, or export its lemmas
    #[command(subcommand)]
    Proof(proof::Arguments),
    /// Split a problem into cubes, to be solved apart
    Split(split::Arguments),
    /// Merge the certificates of a problem's cubes into one
    Merge(merge::Arguments),
}

/// Why a command ends early.
#[derive(Debug)]
pub(crate) enum Fatal {
    /// The input is wrong. It is printed as an SMT-LIB error, and the exit status is 1.
    Input(String),
    /// The input was wrong, and that has been said. The exit status is 1.
    Reported,
    /// A certificate or a manifest is wrong. Each line is printed to standard error, and the exit
    /// status is 1.
    Refused(String),
    /// Wrong usage, or failed I/O. It is printed to standard error, and the exit status is 2.
    Usage(String),
}

impl Fatal {
    /// The failure of `action`, such as "read", on a file.
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        Self::Usage(format!("cannot {action} {}: {error}", path.display()))
    }
}

impl From<ScriptError> for Fatal {
    fn from(error: ScriptError) -> Self {
        Self::Input(error.to_string())
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let arguments = CommandLine::parse();
    let result = match arguments.command {
        None => solve::run(&arguments.solve),
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        Some(Command::Proof(arguments)) => proof::run(&arguments),
        Some(Command::Split(arguments)) => split::run(&arguments),
        Some(Command::Merge(arguments)) => merge::run(&arguments),
    };
    // If the message cannot be written either, the exit status is all that is left.
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Fatal::Reported) => ExitCode::from(1),
        Err(Fatal::Input(cause)) => {
            _ = writeln!(io::stdout(), "{}", output::error_response(&cause));
            ExitCode::from(1)
        }
        Err(Fatal::Refused(causes)) => {
            causes.lines().for_each(|cause| _ = writeln!(io::stderr(), "cdsat: {cause}"));
            ExitCode::from(1)
        }
        Err(Fatal::Usage(message)) => {
            _ = writeln!(io::stderr(), "cdsat: {message}");
            ExitCode::from(2)
        }
    }
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Fatal> {
    std::fs::read(path).map_err(|error| Fatal::io("read", path, &error))
}

/// Reads a script up to its first query.
pub(crate) fn load_problem(path: &Path) -> Result<Problem, Fatal> {
    Ok(Problem::load(&path.display().to_string(), &read_file(path)?)?)
}
