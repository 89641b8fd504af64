//! The regular output channel.

use std::fmt::Display;
use std::fs::OpenOptions;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Fatal;
use crate::atomic_file::is_same_file;
use crate::session::Channel;

/// `(error "cause")`, on one line.
pub(crate) fn error_response(cause: &str) -> String {
    format!("(error \"{}\")", cause.replace('"', "\"\"").replace(char::is_control, " "))
}

/// Responses, a line each. They are buffered until [`flush`](Self::flush).
pub(super) struct Output(BufWriter<Box<dyn Write>>);

impl Output {
    pub fn stdout() -> Self {
        Self(BufWriter::new(Box::new(io::stdout())))
    }

    /// Opens a channel, unless it is one of the `protected` files.
    pub fn open(channel: &Channel, protected: &[&Path]) -> io::Result<Self> {
        Ok(Self(BufWriter::new(match channel {
            Channel::Stdout => Box::new(io::stdout()),
            Channel::Stderr => Box::new(io::stderr()),
            Channel::File(path) if protected.iter().any(|other| is_same_file(path, other)) => {
                return Err(io::Error::other("that is the script or its certificate"));
            }
            Channel::File(path) => {
                Box::new(OpenOptions::new().append(true).create(true).open(path)?)
            }
        })))
    }

    pub fn line(&mut self, response: impl Display) -> Result<(), Fatal> {
        writeln!(self.0, "{response}").map_err(|error| failure(&error))
    }

    pub fn flush(&mut self) -> Result<(), Fatal> {
        self.0.flush().map_err(|error| failure(&error))
    }
}

fn failure(error: &io::Error) -> Fatal {
    Fatal::Usage(format!("cannot write a response: {error}"))
}
