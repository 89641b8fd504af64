//! The manifest: the cubes of a problem, in the order of the leaves of their tree.

use serde::{Deserialize, Serialize};

use super::Script;
use crate::smtlib::{Problem, ScriptError};

/// The name of the manifest in a folder of cubes.
pub(crate) const MANIFEST: &str = "manifest.json";

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// The digest of the problem's query.
    pub digest: String,
    pub cubes: Vec<Cube>,
}

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cube {
    /// Its script is `NAME.smt2`, and its certificate `NAME.proof` or `NAME.proof.json`.
    pub name: String,
    /// The digest of its own query, which tells its certificate from a foreign one.
    pub digest: String,
    /// As SMT-LIB text, from the root of the tree down.
    pub literals: Vec<String>,
}

impl Manifest {
    pub(crate) fn new(script: &Script, cubes: Vec<Vec<String>>) -> Result<Self, ScriptError> {
        let cube = |(position, literals): (usize, Vec<String>)| {
            let name = format!("cube-{position}");
            let digest = Problem::load(&name, script.cube(&literals).as_bytes())?.digest;
            Ok(Cube { name, digest, literals })
        };
        let cubes = cubes.into_iter().enumerate().map(cube).collect::<Result<_, ScriptError>>()?;
        Ok(Self { digest: script.digest().to_owned(), cubes })
    }
}
