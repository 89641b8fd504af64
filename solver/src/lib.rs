//! A solver for satisfiability modulo theories and assignments, whose answers can be verified.
//!
//! It decides quantifier-free problems over uninterpreted functions, linear integer and real
//! arithmetic, arrays and enumerations, by the CDSAT calculus. Start from [`Solver`]; [`Settings`]
//! adds a certificate, which [`verify`] checks.
//!
//! ```
//! use cdsat::{Answer, Builtin, Settings, SortId, Value};
//!
//! // With `check`, the independent checker verifies each answer before it is returned.
//! let mut solver = Settings::default().check().start()?;
//! let x = solver.constant("x", SortId::REAL)?;
//! let y = solver.constant("y", SortId::REAL)?;
//! let two = solver.number(2);
//! let ordered = solver.apply(Builtin::Less, &[x, y, two])?;
//! solver.assert(ordered)?;
//! assert_eq!(solver.check()?, Answer::Sat);
//! assert!(solver.value(x) < solver.value(y));
//!
//! // Why can x not be 3?
//! assert_eq!(solver.check_with(&[(x, Value::Number(3.into()))])?, Answer::Unsat);
//! let reason = solver.explanation().unwrap();
//! assert_eq!(solver.terms().display(reason).to_string(), "(< x 2.0)");
//! # Ok::<(), cdsat::Error>(())
//! ```
//!
//! A theory of your own implements [`kernel::Module`], or the simpler [`Procedure`], and joins the
//! search by [`Solver::add_module`].

mod api;
mod atomic_file;
#[doc(hidden)]
pub mod cli;
mod cubes;
pub(crate) mod engine;
mod explain;
pub mod kernel;
mod model;
pub mod number;
pub mod proof;
mod session;
mod smtlib;
pub mod term;
mod theory;
mod tools;
pub mod value;

pub use api::{Error, Settings, Solver};
pub use cdsat_check::{Verdict, verify};
pub use cdsat_proof::{self as format, Encoding};
pub use engine::Plan;
pub use kernel::Stop;
pub use number::Rational;
pub use session::{Answer, Optimum};
pub use smtlib::Builtin;
pub use term::{SortId, SymbolId, Term};
pub use theory::{BlackBox, Finding, Procedure};
#[doc(hidden)] // For tests and fuzzing.
pub use tools::compare_readers;
pub use value::Value;
