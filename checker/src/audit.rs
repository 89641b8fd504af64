//! What a report says beside the answer: the inputs that a refutation used, and its steps by rule.
//!
//! This sees only records that were accepted. It keeps the premises of every step, forgotten ones
//! too, which is why it runs on request.

use std::collections::{BTreeMap, BTreeSet};

use cdsat_proof::{Ending, Input, Record, Rule, StepId};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Audit {
    /// By step, for those that rest on an input: where that comes from.
    origins: FxHashMap<StepId, Origin>,
    pub(crate) counts: BTreeMap<&'static str, u64>,
}

enum Origin {
    Input(Input),
    Premises(Box<[StepId]>),
}

impl Audit {
    /// Takes note of the record that defined `step`.
    pub(crate) fn note(&mut self, step: StepId, record: &Record) {
        *self.counts.entry(name(record)).or_default() += 1;
        match record {
            Record::Input { source, .. } => drop(self.origins.insert(step, Origin::Input(*source))),
            Record::Resolution { steps, .. } => {
                let premises: Box<[_]> =
                    steps.iter().copied().filter(|id| self.origins.contains_key(id)).collect();
                if !premises.is_empty() {
                    self.origins.insert(step, Origin::Premises(premises));
                }
            }
            _ => {}
        }
    }

    /// The inputs beneath some steps.
    pub(crate) fn core(&self, steps: &[StepId]) -> BTreeSet<Input> {
        let (mut pending, mut seen, mut core) =
            (steps.to_vec(), FxHashSet::default(), BTreeSet::new());
        while let Some(step) = pending.pop() {
            match self.origins.get(&step) {
                Some(&Origin::Input(input)) => drop(core.insert(input)),
                Some(Origin::Premises(premises)) if seen.insert(step) => pending.extend(premises),
                _ => {}
            }
        }
        core
    }
}

/// The rule or ending of a record, or else its kind.
pub(crate) fn name(record: &Record) -> &'static str {
    match record {
        Record::Inference { rule, .. } => match rule {
            Rule::False => "False",
            Rule::Junction { .. } => "Junction",
            Rule::Iff { .. } => "Iff",
            Rule::Ite { .. } => "Ite",
            Rule::Distinct { .. } => "Distinct",
            Rule::Equality { .. } => "Equality",
            Rule::Evaluation { .. } => "Evaluation",
            Rule::Farkas { .. } => "Farkas",
            Rule::Trichotomy { .. } => "Trichotomy",
            Rule::Floor { .. } => "Floor",
            Rule::Read { .. } => "Read",
            Rule::ReadOverWrite { .. } => "ReadOverWrite",
            Rule::Extensionality { .. } => "Extensionality",
            Rule::Exhaustion { .. } => "Exhaustion",
        },
        Record::Resolution { ending, .. } => match ending {
            Ending::Lemma => "Lemma",
            Ending::Backjump { .. } => "Backjump",
            Ending::LearnBackjump { .. } => "LearnBackjump",
            Ending::UndoClear { .. } => "UndoClear",
            Ending::UndoDecide { .. } => "UndoDecide",
        },
        Record::Query { .. } => "Query",
        Record::Sort(_) => "Sort",
        Record::Symbol { .. } => "Symbol",
        Record::Term(..) => "Term",
        Record::Input { .. } => "Input",
        Record::Forget(_) => "Forget",
        Record::Model(_) => "Model",
        Record::Optimum { .. } => "Optimum",
        Record::Exhausted { .. } => "Exhausted",
        Record::Explanation { .. } => "Explanation",
        Record::Sat => "Sat",
        Record::Fail { .. } => "Fail",
        Record::Unknown => "Unknown",
        Record::Trace => "Trace",
        Record::Decide { .. } => "Decide",
        Record::Deduce { .. } => "Deduce",
        Record::Restart { .. } => "Restart",
        Record::End => "End",
    }
}
