//! What can go wrong in a call to the library.

use std::{fmt, io};

use crate::session::Failure;

/// Why a call to a [`Solver`](crate::Solver) failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The call is wrong, for this reason: an ill-sorted term, say, or a name that is taken.
    Invalid(String),
    /// The module of this name gives no evidence, so no certificate can be written with it.
    Uncertified(String),
    /// The certificate cannot be written. No later query succeeds.
    Certificate(io::Error),
    /// The checker rejects an answer, which is a fault of the solver or of an added module.
    Rejected(cdsat_check::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(cause) => f.write_str(cause),
            Self::Uncertified(name) => {
                write!(f, "the module `{name}` gives no evidence, so nothing can be certified")
            }
            Self::Certificate(error) => write!(f, "cannot write the certificate: {error}"),
            Self::Rejected(error) => write!(f, "the checker rejects the solver's answer: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Script(error) => Self::Invalid(error.cause),
            Failure::Certificate(error) => Self::Certificate(error),
            Failure::Rejected(error) => Self::Rejected(error),
        }
    }
}
