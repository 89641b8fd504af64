//! The checker proper: one pass over the records, in step with the problem's queries.

use std::io::Read;

use cdsat_proof::{self as proof, Ending, ReadError, Reader, Record, StepId};

use crate::audit::{self, Audit};
use crate::claims::Claims;
use crate::dictionary::Dictionary;
use crate::error::{Check, Error, ensure};
use crate::linear::Forms;
use crate::model::{Model, ValueId};
use crate::problem::Problem;
use crate::rational::Rational;
use crate::rules::{Classes, Rules};
use crate::steps::{Step, Steps, as_set};
use crate::symmetry::Symmetry;
use crate::term::Term;
use crate::trail::Trail;
use crate::verdict::{Answer, UsedInput, Verdict};

const NO_QUERY: &str = "no query is open";
const NO_TRACE: &str = "no Trace record has started a trail";

/// Checks a certificate a record at a time. After an error it accepts nothing more.
#[derive(Default)]
pub struct Checker {
    pub(crate) problem: Problem,
    pub(crate) dictionary: Dictionary,
    pub(crate) steps: Steps,
    open: Option<Claims>,
    trail: Option<Trail>,
    symmetry: Option<Symmetry>,
    audit: Option<Audit>,
    /// How many records there have been.
    records: u64,
    has_failed: bool,
    has_ended: bool,
    forms: Forms,
    classes: Classes,
    model_memory: Vec<ValueId>,
}

impl Checker {
    /// A checker with no problem text yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A checker that also fills in [`Verdict::core`] and [`Verdict::steps`]. Its memory grows with
    /// the certificate.
    pub fn auditing() -> Self {
        Self { audit: Some(Audit::default()), ..Self::default() }
    }

    /// Checks a whole certificate, and hands over each verdict as its query closes.
    pub fn verify(
        &mut self,
        problem: &[u8],
        certificate: impl Read,
        mut on_verdict: impl FnMut(Verdict),
    ) -> Result<(), Error> {
        let mut reader = Reader::new(certificate)?;
        self.script(problem)?;
        while let Some(record) = reader.read()? {
            self.record(&record)?.map(&mut on_verdict);
        }
        self.finish()
    }

    /// Appends whole commands to the problem. They are run when a record opens a query among them.
    pub fn script(&mut self, text: &[u8]) -> Result<(), Error> {
        self.problem.feed(text).inspect_err(|_| self.has_failed = true)
    }

    /// Checks the next record, and returns a verdict if it closes a query.
    pub fn record(&mut self, record: &Record) -> Result<Option<Verdict>, Error> {
        self.records += 1;
        let (position, step) =
            (self.records, record.defines_step().then_some(StepId(self.steps.count)));
        let rejected =
            |reason| Error::Rejected { record: position, step, rule: audit::name(record), reason };
        let outcome = match record {
            _ if self.has_failed => Err(rejected("it follows an error".into())),
            _ if self.has_ended => Err(ReadError::TrailingData.into()),
            Record::Query { digest } if self.open.is_none() => match self.problem.next_query() {
                Ok(Some(query)) if query.digest == *digest => {
                    self.open = Some(Claims::new(query));
                    Ok(None)
                }
                Ok(Some(query)) => Err(Error::Stale { line: query.line }),
                Ok(None) => Err(rejected("the problem has no further query".into())),
                Err(error) => Err(error),
            },
            _ => self.check(record).map_err(rejected),
        };
        self.has_failed = outcome.is_err();
        if let (Some(audit), Some(step), Ok(_)) = (&mut self.audit, step, &outcome) {
            audit.note(step, record, self.steps.live[&step].newest_input);
        }
        outcome
    }

    /// Checks that the certificate has ended, and has closed every query of the problem.
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.has_failed || !self.has_ended {
            return Err(ReadError::Truncated.into());
        }
        self.has_failed = true;
        if let Some(query) = self.problem.next_query()? {
            return Err(Error::Unanswered { line: query.line });
        }
        self.has_failed = false;
        Ok(())
    }

    fn check(&mut self, record: &Record) -> Check<Option<Verdict>> {
        let Problem { terms, inputs, .. } = &mut self.problem;
        let dictionary = &mut self.dictionary;
        let (open, trail) =
            (self.open.as_mut().ok_or(NO_QUERY), self.trail.as_mut().ok_or(NO_TRACE));
        match *record {
            Record::Sort(ref sort) => dictionary.define_sort(terms, sort)?,
            Record::Symbol { declaration, ref name, ref parameters, result } => {
                dictionary.define_symbol(terms, declaration, name, parameters, result)?;
            }
            Record::Term(ref op, ref arguments) => dictionary.define_term(terms, op, arguments)?,
            Record::Input { source, term } => self.input(source, term)?,
            Record::Inference { module: _, ref rule } => {
                let (forms, classes) = (&mut self.forms, &mut self.classes);
                let conflict = Rules { terms, dictionary, forms, classes }.conflict(rule)?;
                self.steps.add(Step { conflict: as_set(conflict), newest_input: None })?;
            }
            Record::Resolution { ref steps, ref ending } => {
                let trail = self.trail.as_ref().filter(|_| *ending != Ending::Lemma);
                let step = self.steps.resolve(steps, terms, inputs, trail)?;
                self.ending(&step.conflict, ending)?;
                self.steps.add(step)?;
            }
            Record::Forget(ref steps) => steps.iter().try_for_each(|&id| self.steps.forget(id))?,
            Record::Model(ref model) => {
                let mut model = Model::load(terms, dictionary, model, &mut self.model_memory)?;
                open?.model(terms, inputs, &mut model)?;
            }
            Record::Optimum { ref bound, attained, step } => {
                let conflict = &self.steps.get(step, inputs)?.conflict;
                open?.optimum(terms, Rational::read(bound)?, attained, conflict)?;
            }
            Record::Exhausted { step } => {
                open?.exhausted(terms, &self.steps.get(step, inputs)?.conflict)?
            }
            Record::Explanation { formula, steps } => self.explanation(formula, steps)?,
            Record::Sat => {
                open?.conclude_sat(terms)?;
                return self.close(Answer::Sat, &[]).map(Some);
            }
            Record::Fail { ref steps } => {
                let step = self.steps.resolve(steps, terms, inputs, None)?;
                if let Some(&left) = step.conflict.first() {
                    return Err(format!(
                        "the conflict is not empty: it holds {}",
                        terms.quote(left)
                    ));
                }
                return self.close(Answer::Unsat, steps).map(Some);
            }
            Record::Unknown => return self.close(Answer::Unknown, &[]).map(Some),
            Record::Trace => self.trail = open.map(|_| Some(Trail::default()))?,
            Record::Decide { assignment, forced: _ } => {
                trail?.decide(terms, dictionary.formula(terms, assignment)?)?
            }
            Record::Deduce { assignment, step, level } => {
                let conflict = &self.steps.get(step, inputs)?.conflict;
                trail?.deduce(
                    terms,
                    dictionary.formula(terms, assignment)?,
                    conflict,
                    level as usize,
                )?;
            }
            Record::Restart { level } => trail?.restart(terms, level as usize)?,
            Record::Symmetry { ref constants } => self.symmetry(constants)?,
            Record::Swap { step, left, right } => self.swap(step, left, right)?,
            Record::End if self.open.is_none() => self.has_ended = true,
            Record::Query { .. } | Record::End => return Err("a query is still open".into()),
        }
        Ok(None)
    }

    fn input(&mut self, source: proof::Input, term: proof::Term) -> Check {
        let (id, terms) = (self.problem.inputs.find(source)?, &self.problem.terms);
        let (input, term) = (&self.problem.inputs[id], self.dictionary.term(terms, term)?);
        ensure!(
            input.term == term,
            "line {} states {}, not {}",
            input.line,
            terms.quote(input.term),
            terms.quote(term)
        );
        self.steps.add(Step { conflict: [!term].into(), newest_input: Some(id) })
    }

    /// Checks that a conflict has the shape that its ending claims, and replays that transition.
    fn ending(&mut self, conflict: &[Term], ending: &Ending) -> Check {
        let (terms, trail) = (&self.problem.terms, self.trail.as_mut());
        let formula = |id| self.dictionary.formula(terms, id);
        let of_kind = |id, is_first_order: bool| {
            let (assignment, kind) =
                (formula(id)?, if is_first_order { "first-order" } else { "Boolean" });
            ensure!(
                terms.is_first_order(assignment) == is_first_order,
                "{} is not {kind}",
                terms.quote(assignment)
            );
            Ok(assignment)
        };
        let member = |id, is_first_order| {
            let assignment = of_kind(id, is_first_order)?;
            ensure!(
                conflict.contains(&assignment),
                "{} is not in the conflict",
                terms.quote(assignment)
            );
            Ok(assignment)
        };
        let (stated, level) = match *ending {
            Ending::Lemma => return Ok(()),
            Ending::UndoClear { undone } => {
                let undone = member(undone, true)?;
                return trail.map_or(Ok(()), |trail| trail.undo_clear(terms, conflict, undone));
            }
            Ending::UndoDecide { undone, flipped } => {
                let (undone, flipped) = (of_kind(undone, true)?, member(flipped, false)?);
                return trail
                    .map_or(Ok(()), |trail| trail.undo_decide(terms, conflict, undone, flipped));
            }
            Ending::Backjump { ref flipped, level } => (std::slice::from_ref(flipped), level),
            Ending::LearnBackjump { ref conflict, level } => (&conflict[..], level),
        };
        let flipped = member(*stated.first().ok_or("the stated conflict is empty")?, false)?;
        let stated = stated.iter().map(|&id| self.dictionary.term(terms, id));
        if let Some(odd) = self.steps.difference(conflict, stated)? {
            return Err(format!(
                "the stated and the computed conflict differ in {}",
                terms.quote(odd)
            ));
        }
        trail.map_or(Ok(()), |trail| trail.backjump(terms, conflict, flipped, level as usize))
    }

    fn symmetry(&mut self, constants: &[proof::Term]) -> Check {
        let Problem { terms, inputs, .. } = &mut self.problem;
        ensure!(self.open.is_some(), "{NO_QUERY}");
        ensure!(self.symmetry.is_none(), "the query has a symmetry already");
        let constants: Check<Vec<_>> =
            constants.iter().map(|&id| self.dictionary.term(terms, id)).collect();
        let assertions = inputs.terms(inputs.assertions_in_scope());
        self.symmetry = Some(Symmetry::new(terms, &assertions, &constants?)?);
        Ok(())
    }

    fn swap(&mut self, step: StepId, left: proof::Term, right: proof::Term) -> Check {
        let Problem { terms, inputs, .. } = &mut self.problem;
        let symmetry = self.symmetry.as_mut().ok_or("the query has no symmetry")?;
        let (left, right) =
            (self.dictionary.term(terms, left)?, self.dictionary.term(terms, right)?);
        let conflict =
            symmetry.swap(terms, self.steps.get_unassumed(step, inputs)?, left, right)?;
        let newest_input = inputs.assertions_in_scope().last().copied();
        self.steps.add(Step { conflict: as_set(conflict), newest_input })
    }

    fn explanation(&mut self, formula: proof::Term, [proof, denial]: [StepId; 2]) -> Check {
        let Problem { terms, inputs, .. } = &mut self.problem;
        let formula = self.dictionary.formula(terms, formula)?;
        let conflict = self.steps.get_unassumed(proof, inputs)?;
        ensure!(conflict.iter().all(|&a| a == !formula), "the step does not prove the formula");
        let (denial, mut given) =
            (self.steps.get(denial, inputs)?, inputs.terms(&inputs.assumptions));
        given.sort_unstable();
        let is_given = |a: &Term| *a == formula || given.binary_search(a).is_ok();
        let is_false = denial.newest_input.is_none() && denial.conflict.iter().all(is_given);
        ensure!(is_false, "the step does not refute the formula by the assignments alone");
        let note =
            format!("the assertions imply, and the assignment falsifies, {}", terms.print(formula));
        self.open.as_mut().ok_or(NO_QUERY)?.notes.push(note);
        Ok(())
    }

    fn close(&mut self, answer: Answer, refutation: &[StepId]) -> Check<Verdict> {
        let Claims { query, notes, .. } = self.open.take().ok_or(NO_QUERY)?;
        let steps =
            self.audit.as_mut().map(|audit| std::mem::take(&mut audit.counts)).unwrap_or_default();
        let mut core = Vec::new();
        let inputs = &self.problem.inputs;
        for id in self.audit.iter().flat_map(|audit| audit.core(refutation, inputs)) {
            let (input, source) = (&inputs[id], inputs.source(id));
            core.push(UsedInput { source, line: input.line, name: input.name.clone() });
        }
        self.problem.inputs.drop_assumptions();
        (self.trail, self.symmetry) = (None, None);
        Ok(Verdict { answer, line: query.line, notes, core, steps })
    }
}
