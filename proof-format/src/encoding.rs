//! The two encodings of a certificate, and what can go wrong when one is read.

use std::path::Path;
use std::{fmt, io};

/// The version of the format that this crate reads and writes.
pub const VERSION: u32 = 1;

/// How the records are written down. Both encodings hold the same content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Compact and fast.
    Binary,
    /// One JSON array.
    Json,
}

impl Encoding {
    /// JSON if the path ends in `.json`, and otherwise binary.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension() {
            Some(extension) if extension.eq_ignore_ascii_case("json") => Self::Json,
            _ => Self::Binary,
        }
    }
}

/// Why a certificate cannot be read.
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    Io(io::Error),
    /// It starts like neither encoding.
    NotACertificate,
    /// It has this version of the format, which is not [`VERSION`].
    Version(u32),
    /// It stops before its `End` record.
    Truncated,
    /// Something follows the `End` record.
    TrailingData,
    /// The next record is longer than this many bytes.
    TooLarge(usize),
    /// The next record cannot be decoded, for this reason.
    Malformed(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::NotACertificate => write!(f, "this is not a cdsat certificate"),
            Self::Version(version) => write!(
                f,
                "the certificate has format version {version}, but this program reads version \
                 {VERSION}"
            ),
            Self::Truncated => write!(f, "the certificate was cut short: it has no End record"),
            Self::TrailingData => write!(f, "the certificate goes on after its End record"),
            Self::TooLarge(limit) => write!(f, "a record is over the limit of {limit} bytes"),
            Self::Malformed(reason) => write!(f, "malformed record: {reason}"),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}
