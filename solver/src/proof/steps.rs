//! Writing steps, each after the steps and terms that it mentions.

use std::rc::Rc;

use cdsat_proof::{Bound, Ending, Hop, Module, Record, Rule, StepId};

use super::evidence::{Step, Written};
use super::{Evidence, Writing};
use crate::term::Term;
use crate::value::Value;

/// How many steps a Forget record waits for.
const FORGET_BATCH: usize = 256;

/// Stands for evidence that a module left out. No checker accepts it.
const MISSING: StepId = StepId(u64::MAX);

#[expect(clippy::unused_self, reason = "evidence is only worth building beside a recorder")]
impl Writing<'_> {
    pub(crate) fn infer(&self, rule: Rule) -> Evidence {
        Evidence::inference(module_of(&rule), rule)
    }

    pub(crate) fn resolve(&self, steps: &[Evidence]) -> Evidence {
        Evidence::chain(steps.to_vec())
    }
}

impl Writing<'_> {
    /// The number of a step, which is written now unless it has been. It is valid while
    /// `evidence` lives.
    #[inline]
    pub(crate) fn step(&mut self, evidence: &Evidence) -> StepId {
        evidence.id().unwrap_or_else(|| self.write_with_premises(evidence))
    }

    fn write_with_premises(&mut self, root: &Evidence) -> StepId {
        let mut pending = Vec::new();
        let mut next = Some(root.clone());
        while let Some(evidence) = next.take().or_else(|| pending.pop()) {
            let Some(cell) = &evidence.0 else { continue };
            let mut step = cell.borrow_mut();
            let record = match &mut *step {
                Step::Written(_) => continue,
                Step::Input(source, term) => {
                    Record::Input { source: *source, term: self.term(*term) }
                }
                Step::Inference(module, rule) => {
                    let mut rule = std::mem::replace(rule, Rule::False);
                    for_each_term(&mut rule, |term| *term = self.term(*term));
                    Record::Inference { module: module.clone(), rule }
                }
                Step::Swap(step, left, right) => {
                    let Some(step) = step.id().or((!step.is_some()).then_some(MISSING)) else {
                        pending.extend([evidence.clone(), step.clone()]);
                        continue;
                    };
                    Record::Swap { step, left: self.term(*left), right: self.term(*right) }
                }
                Step::Chain(steps) => {
                    let is_unwritten = |step: &&Evidence| step.is_some() && step.id().is_none();
                    if steps.iter().any(|step| is_unwritten(&step)) {
                        pending.push(evidence.clone());
                        pending.extend(steps.iter().rev().filter(is_unwritten).cloned());
                        continue;
                    }
                    let steps = steps.iter().map(|step| step.id().unwrap_or(MISSING)).collect();
                    Record::Resolution { steps, ending: Ending::Lemma }
                }
            };
            *step = self.write(record);
        }
        root.id().unwrap_or(MISSING)
    }

    /// Writes a run of Resolve transitions. `value_of` gives the values of the first-order
    /// assignments that the ending names.
    pub(crate) fn resolution<'v>(
        &mut self,
        steps: &[StepId],
        mut ending: Ending,
        value_of: impl Fn(Term) -> Option<&'v Value>,
    ) -> Evidence {
        let mut rename = |term: &mut Term| *term = self.assigned(*term, value_of(*term));
        match &mut ending {
            Ending::Lemma => {}
            Ending::Backjump { flipped, .. } => rename(flipped),
            Ending::LearnBackjump { conflict, .. } => conflict.iter_mut().for_each(rename),
            Ending::UndoClear { undone } => rename(undone),
            Ending::UndoDecide { undone, flipped } => {
                [undone, flipped].into_iter().for_each(rename)
            }
        }
        Evidence::new(self.write(Record::Resolution { steps: steps.to_vec(), ending }))
    }

    /// Writes the step that `assignments` make `literal` evaluate to false.
    pub(crate) fn evaluation<'v>(
        &mut self,
        assignments: &[Term],
        literal: Term,
        value_of: impl Fn(Term) -> Option<&'v Value>,
    ) -> Evidence {
        let sides = self.terms.args(literal);
        let is_numeric = sides.first().is_some_and(|&a| self.terms.is_numeric(self.terms.sort(a)));
        let module = if is_numeric { Module::Arithmetic } else { Module::Euf };
        let assignments = assignments.iter().map(|&a| self.assigned(a, value_of(a))).collect();
        let rule = Rule::Evaluation { assignments, literal: self.term(literal) };
        Evidence::new(self.write(Record::Inference { module, rule }))
    }

    /// The certificate's term for an assignment on the trail.
    pub(crate) fn assigned(&mut self, term: Term, value: Option<&Value>) -> Term {
        match value {
            Some(value) => self.assignment(term, value),
            None => self.term(term),
        }
    }

    pub(super) fn write(&mut self, record: Record) -> Step {
        self.record(record);
        let forgotten = Rc::clone(&self.recorder.forgotten);
        if forgotten.borrow().len() >= FORGET_BATCH {
            self.record(Record::Forget(forgotten.take()));
        }
        self.recorder.steps += 1;
        Step::Written(Written { id: StepId(self.recorder.steps - 1), forgotten })
    }
}

/// The module that a rule belongs to when no module applied it.
fn module_of(rule: &Rule) -> Module {
    match rule {
        Rule::Evaluation { .. } | Rule::Farkas { .. } | Rule::Trichotomy { .. } => {
            Module::Arithmetic
        }
        _ => Module::Bool,
    }
}

/// Visits every term that a rule's evidence names.
pub(crate) fn for_each_term(rule: &mut Rule, mut visit: impl FnMut(&mut Term)) {
    match rule {
        Rule::False => {}
        Rule::Junction { term, .. }
        | Rule::Ite { term, .. }
        | Rule::Distinct { term, .. }
        | Rule::Floor { term, .. }
        | Rule::Read { read: term }
        | Rule::Exhaustion { term } => visit(term),
        Rule::Iff { left, right, .. }
        | Rule::Trichotomy { left, right }
        | Rule::Extensionality { left, right } => [left, right].into_iter().for_each(visit),
        Rule::Equality { premises, congruences, left, right } => {
            let congruent = congruences.iter_mut().flat_map(|(a, b)| [a, b]);
            premises.iter_mut().chain(congruent).chain([left, right]).for_each(visit);
        }
        Rule::Evaluation { assignments, literal } => {
            assignments.iter_mut().chain([literal]).for_each(visit);
        }
        Rule::Farkas { sum, .. } => {
            for (_, bound) in sum {
                match bound {
                    Bound::Literal(literal) => visit(literal),
                    Bound::Equal(a, b) => [a, b].into_iter().for_each(&mut visit),
                }
            }
        }
        Rule::ReadOverWrite { left, right, path } => {
            let hops = path
                .iter_mut()
                .map(|(Hop::Equal(array) | Hop::Store(array) | Hop::Apart(array))| array);
            hops.chain([left, right]).for_each(visit);
        }
    }
}
