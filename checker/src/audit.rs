//! What a report says beside the answer: the inputs that a refutation used, and its steps by rule.
//!
//! This sees only records that were accepted. It keeps the premises of every step, forgotten ones
//! too, which is why it runs on request.

use std::collections::{BTreeMap, BTreeSet};

use cdsat_proof::{Ending, Record, Rule, StepId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::{InputId, Inputs};

#[derive(Default)]
pub(crate) struct Audit {
    /// By step, for those that rest on an input: where that comes from.
    origins: FxHashMap<StepId, Origin>,
    pub(crate) counts: BTreeMap<&'static str, u64>,
}

enum Origin {
    Input(InputId),
    /// Every input in scope, up to this one.
    InputsUpTo(InputId),
    Premises(Box<[StepId]>),
}

impl Audit {
    /// Takes note of the record that defined `step`, and of the newest input that it rests on.
    pub(crate) fn note(&mut self, step: StepId, record: &Record, newest_input: Option<InputId>) {
        *self.counts.entry(name(record)).or_default() += 1;
        let Some(input) = newest_input else { return };
        let origin = match record {
            Record::Input { .. } => Origin::Input(input),
            Record::Resolution { steps, .. } => Origin::Premises(
                steps.iter().copied().filter(|id| self.origins.contains_key(id)).collect(),
            ),
            _ => Origin::InputsUpTo(input),
        };
        self.origins.insert(step, origin);
    }

    /// The inputs beneath some steps that may be used.
    pub(crate) fn core(&self, steps: &[StepId], inputs: &Inputs) -> BTreeSet<InputId> {
        let (mut pending, mut seen) = (steps.to_vec(), FxHashSet::default());
        let (mut core, mut limit) = (BTreeSet::new(), None);
        while let Some(step) = pending.pop() {
            match self.origins.get(&step) {
                Some(&Origin::Input(input)) => drop(core.insert(input)),
                Some(&Origin::InputsUpTo(input)) => limit = limit.max(Some(input)),
                Some(Origin::Premises(premises)) if seen.insert(step) => pending.extend(premises),
                _ => {}
            }
        }
        core.extend(inputs.in_scope.iter().take_while(|&&input| Some(input) <= limit));
        core
    }
}

/// The rule or ending of a record, or else its kind.
pub fn name(record: &Record) -> &'static str {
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
        Record::Symmetry { .. } => "Symmetry",
        Record::Swap { .. } => "Swap",
        Record::End => "End",
    }
}
