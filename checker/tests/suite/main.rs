//! The checker, tested from outside: by tables, by forgeries, and against a brute-force oracle.

mod claims;
mod command;
mod draft;
mod forgeries;
mod language;
mod meaning;
mod models;
mod oracle;
mod rules;
mod sexp;
mod symmetry;
mod traces;
