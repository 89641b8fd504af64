//! Trimming: the records that the verdicts need, in their order, with each step forgotten soon
//! after its last use. A trace goes, since no verdict depends on it.

use std::io::{Read, Seek, Write};

use cdsat_proof::{ReadError, Reader, Record, StepId, Term, Writer};
use rustc_hash::FxHashMap;

use super::Error;
use super::needs::{Goal, Needs};
use super::references::{self, is_trace};

/// How many steps a Forget record waits for.
const FORGET_BATCH: usize = 64;

/// The new numbers of what is kept.
struct Renumbering {
    needs: Needs,
    /// The steps that are still to be used.
    live: FxHashMap<StepId, StepId>,
    steps_read: u64,
    steps_kept: u64,
    /// By old index.
    terms: Vec<Term>,
    terms_kept: usize,
    forgotten: Vec<StepId>,
}

pub(crate) fn trim(
    mut certificate: impl Read + Seek,
    output: &mut Writer<impl Write>,
) -> Result<(), Error> {
    let mut renumbering = Renumbering {
        needs: Needs::of(Goal::Verdicts, &mut certificate)?,
        live: FxHashMap::default(),
        steps_read: 0,
        steps_kept: 0,
        terms: vec![Term::TRUE],
        terms_kept: 0,
        forgotten: Vec::new(),
    };
    certificate.rewind().map_err(ReadError::Io)?;
    let (mut reader, mut position) = (Reader::new(certificate)?, 0);
    while let Some(mut record) = reader.read()? {
        position += 1;
        if !renumbering.keeps(&record) {
            continue;
        }
        if renumbering.forgotten.len() >= FORGET_BATCH {
            let forgotten = std::mem::take(&mut renumbering.forgotten);
            output.write(&Record::Forget(forgotten)).map_err(Error::Write)?;
        }
        renumbering.apply(&mut record).ok_or(Error::Dangling(position))?;
        output.write(&record).map_err(Error::Write)?;
    }
    Ok(())
}

impl Renumbering {
    /// Whether the next record is needed. What it defines gets its new number.
    fn keeps(&mut self, record: &Record) -> bool {
        if record.defines_step() {
            let step = StepId(self.steps_read);
            self.steps_read += 1;
            if self.needs.has_step(step) {
                self.live.insert(step, StepId(self.steps_kept));
                self.steps_kept += 1;
            }
            self.needs.has_step(step)
        } else if let Record::Term(..) = record {
            let is_needed = self.needs.has_term(Term::at(self.terms.len()));
            self.terms_kept += usize::from(is_needed);
            self.terms.push(Term::at(self.terms_kept));
            is_needed
        } else {
            !is_trace(record) && !matches!(record, Record::Forget(_))
        }
    }

    /// It fails only if the file has changed since the first pass.
    fn apply(&mut self, record: &mut Record) -> Option<()> {
        for step in references::steps(record) {
            if self.needs.next_is_last_use() {
                *step = self.live.remove(step)?;
                self.forgotten.push(*step);
            } else {
                *step = *self.live.get(step)?;
            }
        }
        let mut result = Some(());
        references::for_each_term(record, |term| match self.terms.get(term.index()) {
            Some(new) => *term = new.signed(!term.is_negated()),
            None => result = None,
        });
        result
    }
}
