//! The certificate format of cdsat: what the solver writes and the checker reads.
//!
//! A certificate is a stream of [`Record`]s. This crate gives them a shape and two encodings; it
//! holds no logic. `docs/format.md` in the repository is the specification.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod binary;
mod encoding;
mod json;
mod number;
mod record;
mod rule;
mod stream;
mod term;

pub use encoding::{Encoding, ReadError, VERSION};
pub use number::Number;
pub use record::{Ending, Input, Model, Record, StepId, Table, Value, ValueId};
pub use rule::{Bound, FarkasKind, Hop, Module, Rule};
pub use stream::{Reader, Writer};
pub use term::{Division, Op, Sort, SortId, SymbolId, Term};
