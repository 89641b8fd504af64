//! One certificate from several searches.
//!
//! A helper's recorder is a *fork* of the leader's: it starts with the same sorts, symbols and
//! terms, and numbers further terms and all steps in its own way. The leader *grafts* its records
//! on to the certificate. It holds a handle on each of the helper's live steps, so a step that
//! several searches use is forgotten when the last of them lets go.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use cdsat_proof::{Ending, Record, StepId};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::{Evidence, Recorder, Sink, Writing};
use crate::term::{SortId, SymbolId, Term};
use crate::tools::references;

/// A sink that keeps its records until they are taken.
pub(crate) type Buffer = Rc<RefCell<Vec<Record>>>;

impl Sink for Buffer {
    fn record(&mut self, record: &Record) {
        self.borrow_mut().push(record.clone());
    }
}

/// What a certificate had defined when helpers started.
#[derive(Clone)]
pub(crate) struct Fork(Names);

impl Fork {
    pub(crate) fn recorder(self, sink: Buffer) -> Recorder {
        Recorder { names: self.0, ..Recorder::new(Box::new(sink)) }
    }

    pub(crate) fn graft(&self) -> Graft {
        Graft { common_terms: self.0.term_count + 1, ..Graft::default() }
    }
}

/// What a helper's numbers stand for in the certificate.
#[derive(Default)]
pub(crate) struct Graft {
    /// How many terms have the same number in both, and the numbers of the rest.
    common_terms: usize,
    terms: Vec<Term>,
    steps: FxHashMap<StepId, Evidence>,
    step_count: u64,
    /// The steps that the helper has been sent, until its records show that they have come.
    lent: VecDeque<Evidence>,
}

impl Graft {
    /// The helper must [borrow](Writing::borrow) every step that it is lent, in this order.
    pub(crate) fn lend(&mut self, evidence: Evidence) {
        self.lent.push_back(evidence);
    }

    /// A live step of the helper.
    pub(crate) fn evidence(&self, step: StepId) -> Evidence {
        self.steps.get(&step).cloned().unwrap_or_default()
    }

    fn rename(&self, term: &mut Term) {
        if let Some(position) = term.index().checked_sub(self.common_terms) {
            *term = self.terms[position].signed(!term.is_negated());
        }
    }
}

impl Writing<'_> {
    /// Defines every sort and symbol, so that no helper has to.
    pub(crate) fn fork(&mut self) -> Fork {
        (0..self.terms.sort_count() as u32).for_each(|sort| _ = self.sort(SortId(sort)));
        (0..self.terms.symbols().len() as u32).for_each(|id| _ = self.symbol(SymbolId(id)));
        Fork(self.recorder.names.clone())
    }

    /// In a fork, the next step that was lent to it. A resolution of nothing stands in for that.
    pub(crate) fn borrow(&mut self) -> Evidence {
        Evidence::new(self.write(Record::Resolution { steps: Vec::new(), ending: Ending::Lemma }))
    }

    /// Writes the next records of a helper.
    pub(crate) fn graft(&mut self, graft: &mut Graft, records: Vec<Record>) {
        for mut record in records {
            references::for_each_term(&mut record, |term| graft.rename(term));
            let evidence = match record {
                Record::Term(op, arguments) => {
                    graft.terms.push(self.define(op, arguments));
                    continue;
                }
                Record::Forget(steps) => {
                    steps.iter().for_each(|step| _ = graft.steps.remove(step));
                    continue;
                }
                Record::Resolution { ref steps, .. } if steps.is_empty() => {
                    graft.lent.pop_front().unwrap_or_default()
                }
                _ => {
                    debug_assert!(record.defines_step());
                    for step in references::steps(&mut record) {
                        *step = self.step(graft.steps.get(step).unwrap_or(&Evidence::default()));
                    }
                    Evidence::new(self.write(record))
                }
            };
            graft.steps.insert(StepId(graft.step_count), evidence);
            graft.step_count += 1;
        }
    }
}
