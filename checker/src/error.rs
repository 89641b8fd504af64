//! Why a certificate is not accepted.

use std::fmt;

use cdsat_proof::{ReadError, StepId};

/// The outcome of one check. Whoever knows the place turns the reason into an [`Error`].
pub(crate) type Check<T = ()> = Result<T, String>;

/// Fails the check, with a formatted reason, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($reason)+));
        }
    };
}
pub(crate) use ensure;

/// Why a certificate is not accepted.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The problem is not in the input language.
    Problem {
        /// The line, from 1.
        line: usize,
        /// The column in characters, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The certificate cannot be read.
    Read(ReadError),
    /// The certificate was made for another text than the problem up to this query.
    Stale {
        /// The line of the query.
        line: usize,
    },
    /// The certificate ends with no verdict on this query.
    Unanswered {
        /// The line of the query.
        line: usize,
    },
    /// A record does not hold.
    Rejected {
        /// Its position in the certificate, from 1.
        record: u64,
        /// The step that it would define.
        step: Option<StepId>,
        /// Its rule, or else its kind.
        rule: &'static str,
        /// What is wrong with it.
        reason: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Problem { line, column, cause } => write!(f, "{line}:{column}: {cause}"),
            Self::Read(error) => error.fmt(f),
            Self::Stale { line } => write!(
                f,
                "the certificate is stale or belongs to another problem: its digest differs at \
                 the query on line {line}"
            ),
            Self::Unanswered { line } => {
                write!(f, "the certificate has no verdict for the query on line {line}")
            }
            Self::Rejected { record, step: Some(StepId(step)), rule, reason } => {
                write!(f, "record {record}, step {step} ({rule}): {reason}")
            }
            Self::Rejected { record, step: None, rule, reason } => {
                write!(f, "record {record} ({rule}): {reason}")
            }
        }
    }
}

impl std::error::Error for Error {}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}
