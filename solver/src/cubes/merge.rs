//! One certificate of the problem from those of its cubes.
//!
//! A model of any cube is a model of the problem. Otherwise each cube gives the conflict of its
//! literals. Two siblings differ in their last literal alone, and resolve to the conflict of their
//! parent; that of the root is empty.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cdsat_proof::{Reader, Record, StepId, Writer};
use rustc_hash::FxHashSet;

use super::manifest::Cube;
use super::splice::{Conclusion, Fault, Guard, Merged, junction};
use super::{Manifest, Script};
use crate::proof::{Buffer, Recorder};
use crate::session::Answer;
use crate::term::{Op, SortId, Term};

#[derive(Debug)]
pub(crate) enum MergeError {
    /// What is wrong with the manifest.
    Manifest(String),
    /// The certificate of each cube that is at fault, and why.
    Cubes(Vec<(PathBuf, String)>),
    Write(io::Error),
}

/// A cube with its certificate.
struct Leaf<'a> {
    cube: &'a Cube,
    path: PathBuf,
    literals: Vec<Term>,
}

/// Writes a certificate of `script`, whose text is `bytes`, from those in `folder`.
pub(crate) fn merge<W: Write>(
    script: &mut Script,
    bytes: &[u8],
    manifest: &Manifest,
    folder: &Path,
    writer: Writer<W>,
) -> Result<(Answer, W), MergeError> {
    let leaves = leaves(script, manifest, folder).map_err(MergeError::Manifest)?;
    let satisfied = survey(&leaves)?;
    let own = |fault| match fault {
        Fault::Unsound(cause) => MergeError::Manifest(cause),
        Fault::Write(error) => MergeError::Write(error),
    };
    let mut merged = Merged::new(bytes, writer).map_err(own)?;
    merged.add(&Record::Query { digest: manifest.digest.clone() }).map_err(own)?;
    if let Some(leaf) = satisfied {
        leaf.splice_model(&mut merged).map_err(|fault| leaf.blame(fault))?;
        return Ok((Answer::Sat, merged.finish().map_err(own)?));
    }
    let mut tree = Tree::default();
    for leaf in &leaves {
        let conflict = leaf.splice_refutation(script, &mut merged);
        let (literals, step) = conflict.map_err(|fault| leaf.blame(fault))?;
        tree.add(literals, step, |left, right| merged.resolve(vec![left, right])).map_err(own)?;
        if literals.is_empty() {
            break;
        }
    }
    let steps = tree.0.pop().map(|(_, step)| step).into_iter().collect();
    merged.add(&Record::Fail { steps }).map_err(own)?;
    Ok((Answer::Unsat, merged.finish().map_err(own)?))
}

/// The nodes that wait for their siblings, each with its literals.
struct Tree<'a, T>(Vec<(&'a [Term], T)>);

impl<T> Default for Tree<'_, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'a, T: Copy> Tree<'a, T> {
    /// Adds the next leaf, and has `join` make each parent that this completes.
    fn add<E>(
        &mut self,
        mut literals: &'a [Term],
        mut node: T,
        mut join: impl FnMut(T, T) -> Result<T, E>,
    ) -> Result<(), E> {
        while let Some(&(waiting, sibling)) = self.0.last()
            && let Some((&last, parent)) = literals.split_last()
            && waiting.split_last() == Some((&!last, parent))
        {
            self.0.pop();
            (literals, node) = (parent, join(sibling, node)?);
        }
        self.0.push((literals, node));
        Ok(())
    }
}

/// Reads the literals of a manifest, which must be those of a whole tree.
fn leaves<'a>(
    script: &mut Script,
    manifest: &'a Manifest,
    folder: &Path,
) -> Result<Vec<Leaf<'a>>, String> {
    if manifest.digest != script.digest() {
        return Err("it was made for another problem, or for another version of this one".into());
    }
    let mut leaves = Vec::new();
    for cube in &manifest.cubes {
        let literals = cube.literals.iter().map(|text| script.problem.term(&cube.name, text));
        let literals =
            literals.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
        let (terms, mut atoms) = (&script.problem.terms, FxHashSet::default());
        if !literals.iter().all(|&it| terms.sort(it) == SortId::BOOL && atoms.insert(it.atom())) {
            return Err(format!("the literals of {} are not different formulas", cube.name));
        }
        let [binary, json] =
            ["proof", "proof.json"].map(|end| folder.join(format!("{}.{end}", cube.name)));
        let path = if !binary.exists() && json.exists() { json } else { binary };
        leaves.push(Leaf { cube, path, literals });
    }
    let mut tree = Tree::default();
    for leaf in &leaves {
        tree.add(&leaf.literals, (), |(), ()| Ok::<_, String>(()))?;
    }
    match tree.0[..] {
        [([], ())] => Ok(leaves),
        _ => Err("its cubes do not cover every case".into()),
    }
}

/// A cube that claims a model. If there is none, every cube must claim a refutation.
fn survey<'a>(leaves: &'a [Leaf<'a>]) -> Result<Option<&'a Leaf<'a>>, MergeError> {
    let mut faults = Vec::new();
    for leaf in leaves {
        match leaf.claim() {
            Ok(Answer::Sat) => return Ok(Some(leaf)),
            Ok(Answer::Unsat) => {}
            Ok(Answer::Unknown) => faults.push((leaf.path.clone(), "its answer is unknown".into())),
            Err(cause) => faults.push((leaf.path.clone(), cause)),
        }
    }
    if faults.is_empty() { Ok(None) } else { Err(MergeError::Cubes(faults)) }
}

impl Leaf<'_> {
    /// Its records, without the one that opens its query.
    fn records(&self) -> Result<impl Iterator<Item = Result<Record, String>>, String> {
        let file = File::open(&self.path).map_err(|error| error.to_string())?;
        let mut reader = Reader::new(file).map_err(|error| error.to_string())?;
        let records = std::iter::from_fn(move || reader.read().transpose());
        Ok(records.filter_map(|record| match record {
            Ok(Record::Query { digest }) if digest == self.cube.digest => None,
            Ok(Record::Query { .. }) => Some(Err("it belongs to another problem or cube".into())),
            record => Some(record.map_err(|error| error.to_string())),
        }))
    }

    fn claim(&self) -> Result<Answer, String> {
        self.records()?.try_fold(Answer::Unknown, |answer, record| {
            Ok(match record? {
                Record::Sat => Answer::Sat,
                Record::Fail { .. } => Answer::Unsat,
                _ => answer,
            })
        })
    }

    fn splice(
        &self,
        merged: &mut Merged<impl Write>,
        guard: Option<Guard>,
        is_wanted: impl Fn(&Record) -> bool,
    ) -> Result<Conclusion, Fault> {
        let start = merged.counts;
        for record in self.records().map_err(Fault::Unsound)? {
            let record = record.map_err(Fault::Unsound)?;
            if is_wanted(&record)
                && let Some(conclusion) = merged.splice(record, start, guard)?
            {
                return Ok(conclusion);
            }
        }
        Err(Fault::Unsound("it has no answer".into()))
    }

    fn splice_model(&self, merged: &mut Merged<impl Write>) -> Result<(), Fault> {
        let is_wanted = |record: &Record| {
            matches!(
                record,
                Record::Sort(_) | Record::Symbol { .. } | Record::Model(_) | Record::Sat
            )
        };
        self.splice(merged, None, is_wanted).map(drop)
    }

    /// Gives a step and its conflict: the cube's literals, or none if it has not needed any.
    fn splice_refutation(
        &self,
        script: &mut Script,
        merged: &mut Merged<impl Write>,
    ) -> Result<(&[Term], StepId), Fault> {
        let guard = self.define_guard(script, merged)?;
        match (self.splice(merged, guard, |_| true)?, guard) {
            (Conclusion::Refuted(step), _) => Ok((&[], step)),
            (Conclusion::Guarded(step), Some(guard)) => {
                let unfolding = merged.add(&junction(guard.term, None))?;
                Ok((&self.literals, merged.resolve(vec![step, unfolding])?))
            }
            _ => Err(Fault::Unsound("it has changed while it was being read".into())),
        }
    }

    /// The guard must clash with nothing in the cube's conflicts. So it repeats a literal, as no
    /// term of the search does, until it is no term of the problem either.
    fn define_guard(
        &self,
        script: &mut Script,
        merged: &mut Merged<impl Write>,
    ) -> Result<Option<Guard>, Fault> {
        let Some(&repeated) = self.literals.first() else { return Ok(None) };
        let (terms, mut parts) = (&mut script.problem.terms, self.literals.clone());
        while parts.len() == self.literals.len() || terms.find(Op::And, &parts).is_some() {
            parts.push(repeated);
        }
        let (guard, definitions, start) = (terms.and(&parts), Buffer::default(), merged.counts);
        let guard = Recorder::new(Box::new(definitions.clone())).with(terms).term(guard);
        for record in definitions.take() {
            merged.splice(record, start, None)?;
        }
        let first = script.problem.query.assumptions().len() as u32;
        Ok(Some(Guard { term: start.term(guard), first }))
    }

    fn blame(&self, fault: Fault) -> MergeError {
        match fault {
            Fault::Unsound(cause) => {
                MergeError::Cubes(vec![(self.path.clone(), format!("it does not hold: {cause}"))])
            }
            Fault::Write(error) => MergeError::Write(error),
        }
    }
}
