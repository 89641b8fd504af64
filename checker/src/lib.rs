//! The checker for the certificates of cdsat.
//!
//! It reads the SMT-LIB problem with a parser of its own, replays each refutation and evaluates
//! each model. It shares no code with the solver but the record types of [`cdsat_proof`].
//! `docs/format.md` in the repository says what is checked, and `docs/trust.md` why that suffices.
//!
//! [`verify`] checks a whole certificate. [`Checker`] takes one a record at a time.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod audit;
mod checker;
mod claims;
mod dictionary;
mod error;
mod inspect;
mod interner;
mod linear;
mod model;
mod problem;
mod rational;
mod rules;
mod steps;
mod symmetry;
mod term;
mod trail;
mod verdict;

#[doc(hidden)] // For the listings of the solver's tools.
pub use audit::name as record_name;
pub use checker::Checker;
pub use error::Error;
pub use inspect::TermView;
#[doc(hidden)] // For the command of this crate.
pub use verdict::one_line;
pub use verdict::{Answer, UsedInput, Verdict};

/// Checks a certificate, in either encoding, against the text of its problem.
///
/// There is a verdict for each query. One that is [`Answer::Unknown`] verifies nothing.
pub fn verify(problem: &[u8], certificate: impl std::io::Read) -> Result<Vec<Verdict>, Error> {
    let mut verdicts = Vec::new();
    Checker::new().verify(problem, certificate, |verdict| verdicts.push(verdict))?;
    Ok(verdicts)
}
