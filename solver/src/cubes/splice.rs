//! The merged certificate, into which those of the cubes are spliced one after another.
//!
//! A cube's numbers are shifted past all that is defined already. Its literals are no inputs of the
//! problem, so the Input step `{¬a}` of each gives way to `{¬a, g}`, where the *guard* `g` is their
//! conjunction. Every later step then holds as it stands, with `g` in its conflict if it rests on a
//! literal, and the cube's Fail derives `{g}`.
//!
//! The checker reads each record before it is written. So the output is known to hold, and a fault
//! is found while the cube that has it is being read.

use std::io::{self, Write};

use cdsat_check::{Answer, Checker};
use cdsat_proof::{Ending, Input, Module, Record, Rule, SortId, StepId, Term, Writer};
use rustc_hash::FxHashMap;

use crate::tools::references::{self, is_trace};

/// How many steps a Forget record lists at most.
const FORGET_BATCH: usize = 1 << 16;

pub(super) enum Fault {
    /// What is wrong with the records.
    Unsound(String),
    Write(io::Error),
}

/// How many of each kind a certificate has defined, beside those that are built in.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    sorts: u32,
    symbols: u32,
    terms: u32,
    steps: u64,
}

impl Counts {
    /// The number of a term in a certificate that is spliced in after this much. A number too
    /// large to shift stays undefined, for the checker to find.
    pub(super) fn term(self, term: Term) -> Term {
        if term.index() == 0 { term } else { Term(term.0.saturating_add(2 * self.terms)) }
    }

    fn shift(self, record: &mut Record) {
        for step in references::steps(record) {
            step.0 = step.0.saturating_add(self.steps);
        }
        references::for_each_term(record, |term| *term = self.term(*term));
        references::for_each_symbol(record, |id| id.0 = id.0.saturating_add(self.symbols));
        references::for_each_sort(record, |sort| {
            if *sort > SortId::REAL {
                sort.0 = sort.0.saturating_add(self.sorts);
            }
        });
    }
}

/// The conjunction of a cube's literals, in the merged certificate's numbers.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    pub(super) term: Term,
    /// The position of the first literal among the assumptions of the cube's query.
    pub(super) first: u32,
}

/// What the certificate of a cube comes to.
pub(super) enum Conclusion {
    Model,
    /// The step `{g}`.
    Guarded(StepId),
    /// The empty conflict: the refutation has used no literal.
    Refuted(StepId),
}

pub(super) struct Merged<W: Write> {
    writer: Writer<W>,
    checker: Checker,
    pub(super) counts: Counts,
    /// The live steps of the cube being spliced, and whether each rests on a literal.
    live: FxHashMap<StepId, bool>,
}

impl<W: Write> Merged<W> {
    pub(super) fn new(problem: &[u8], writer: Writer<W>) -> Result<Self, Fault> {
        let mut checker = Checker::new();
        checker.script(problem).map_err(unsound)?;
        Ok(Self { writer, checker, counts: Counts::default(), live: FxHashMap::default() })
    }

    /// Checks and writes a record, and gives the number that the next step had before it.
    pub(super) fn add(&mut self, record: &Record) -> Result<StepId, Fault> {
        self.checker.record(record).map_err(unsound)?;
        self.writer.write(record).map_err(Fault::Write)?;
        let step = StepId(self.counts.steps);
        match record {
            Record::Sort(_) => self.counts.sorts += 1,
            Record::Symbol { .. } => self.counts.symbols += 1,
            Record::Term(..) => self.counts.terms += 1,
            _ => self.counts.steps += u64::from(record.defines_step()),
        }
        Ok(step)
    }

    pub(super) fn resolve(&mut self, steps: Vec<StepId>) -> Result<StepId, Fault> {
        self.add(&Record::Resolution { steps, ending: Ending::Lemma })
    }

    /// Adds a record of a cube whose certificate starts after `start`.
    pub(super) fn splice(
        &mut self,
        mut record: Record,
        start: Counts,
        guard: Option<Guard>,
    ) -> Result<Option<Conclusion>, Fault> {
        // A cube's explanation speaks of its own literals.
        if is_trace(&record) || matches!(record, Record::Explanation { .. }) {
            return Ok(None);
        }
        start.shift(&mut record);
        let mut premises = references::steps(&mut record).iter();
        let mut is_guarded = premises.any(|step| self.live.get(step) == Some(&true));
        match (&mut record, guard) {
            (&mut Record::Input { source: Input::Assumption(position), .. }, Some(guard))
                if position >= guard.first =>
            {
                record = junction(guard.term, Some(position - guard.first));
                is_guarded = true;
            }
            (Record::Resolution { ending, .. }, _) if is_guarded => *ending = Ending::Lemma,
            (Record::Forget(steps), _) => steps.iter().for_each(|step| _ = self.live.remove(step)),
            (Record::Fail { steps }, _) => {
                return self.fail(std::mem::take(steps), guard.filter(|_| is_guarded)).map(Some);
            }
            (Record::Sat, _) => return self.add(&record).map(|_| Some(Conclusion::Model)),
            (Record::Unknown, _) => {
                return Err(Fault::Unsound(format!("its answer is {}", Answer::Unknown)));
            }
            _ => {}
        }
        let step = self.add(&record)?;
        if record.defines_step() {
            self.live.insert(step, is_guarded);
        }
        Ok(None)
    }

    /// Derives what a cube's Fail does, and forgets the rest of its steps.
    fn fail(&mut self, steps: Vec<StepId>, guard: Option<Guard>) -> Result<Conclusion, Fault> {
        let step = self.resolve(steps)?;
        let conflict = self.checker.conflict(step).unwrap_or_default();
        let expected = guard.and_then(|guard| self.checker.term(guard.term));
        if !conflict.iter().map(|term| term.id()).eq(expected.map(|term| term.id())) {
            return Err(Fault::Unsound("its last conflict is not empty".into()));
        }
        let mut live: Vec<StepId> = self.live.drain().map(|(step, _)| step).collect();
        live.sort_unstable();
        for batch in live.chunks(FORGET_BATCH) {
            self.add(&Record::Forget(batch.to_vec()))?;
        }
        Ok(if guard.is_some() { Conclusion::Guarded(step) } else { Conclusion::Refuted(step) })
    }

    pub(super) fn finish(mut self) -> Result<W, Fault> {
        self.add(&Record::End)?;
        self.checker.finish().map_err(unsound)?;
        self.writer.into_inner().map_err(Fault::Write)
    }
}

pub(super) fn junction(term: Term, part: Option<u32>) -> Record {
    Record::Inference { module: Module::Bool, rule: Rule::Junction { term, part } }
}

/// The checker's numbers are those of the merged certificate, which would only mislead.
fn unsound(error: cdsat_check::Error) -> Fault {
    Fault::Unsound(match error {
        cdsat_check::Error::Rejected { rule, reason, .. } => format!("{rule}: {reason}"),
        error => error.to_string(),
    })
}
