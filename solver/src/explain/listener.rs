//! The lesson's seat beside the search. It takes the trace as the sink of the certificate, and
//! steers as the kernel's guide. Every record goes to the checker before the narrator hears of it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use cdsat_check::{Checker, Verdict};
use cdsat_proof::{Ending, Record, StepId};

use super::grounds::{Cause, Ground};
use super::import::{Copies, transfer};
use super::narrator::{Choice, Narrator};
use super::wish::Wish;
use crate::kernel::{Decision, Guide, Refusal, Restriction, Stop};
use crate::proof::{Sink, for_each_term};
use crate::term::{Term, Terms};

pub(super) struct Listener {
    pub narrator: Narrator,
    checker: Checker,
    /// What the checker has said last.
    pub verdict: Option<Result<Verdict, cdsat_check::Error>>,
    copies: Copies,
    /// By step of the certificate.
    grounds: Vec<Ground>,
    /// The decisions to come.
    pub wishes: VecDeque<Option<Wish>>,
    /// How many terms the lesson and the search have in common.
    shared_terms: usize,
    /// The decision whose record comes next.
    choice: Choice,
    pub refusal: Option<Refusal>,
    limits: Limits,
    /// Whether the narrator has stopped before the search.
    pub is_cut: bool,
}

pub(super) struct Limits {
    /// How many steps are told.
    pub steps: usize,
    /// Whether the search goes on after those, for the sake of its answer.
    pub finishes: bool,
    pub stop: Stop,
}

impl Listener {
    /// Listens to a search over the first `shared_terms` of the narrator's terms.
    pub fn new(
        narrator: Narrator,
        script: &[u8],
        wishes: &[Option<Wish>],
        shared_terms: usize,
        limits: Limits,
    ) -> Self {
        let mut checker = Checker::new();
        Self {
            narrator,
            verdict: checker.script(script).err().map(Err),
            checker,
            copies: Copies::default(),
            grounds: Vec::new(),
            wishes: wishes.iter().cloned().collect(),
            shared_terms,
            choice: Choice::default(),
            refusal: None,
            limits,
            is_cut: false,
        }
    }

    fn hear(&mut self, record: &Record) {
        if matches!(self.verdict, Some(Err(_))) {
            return;
        }
        self.verdict = self.checker.record(record).transpose();
        let is_transition = match record {
            Record::Resolution { ending, .. } => *ending != Ending::Lemma,
            Record::Decide { .. } | Record::Deduce { .. } | Record::Restart { .. } => true,
            _ => false,
        };
        self.is_cut |= is_transition && self.narrator.lesson.steps.len() > self.limits.steps;
        if matches!(self.verdict, Some(Err(_))) || self.is_cut && !self.limits.finishes {
            self.limits.stop.set();
        } else if !self.is_cut {
            self.narrate(record);
        }
    }

    fn narrate(&mut self, record: &Record) {
        match record {
            Record::Input { .. } => self.define(Cause::Input),
            Record::Inference { module, rule } => {
                let mut rule = rule.clone();
                for_each_term(&mut rule, |term| *term = self.term(*term));
                self.define(Cause::Inference(module.clone(), rule));
            }
            Record::Resolution { steps, ending: Ending::Lemma } => {
                let conflict = self.newest_conflict();
                self.grounds.push(self.chain(conflict, steps));
            }
            Record::Resolution { steps, ending } => {
                let (ending, conflict) = (self.ending(ending), self.newest_conflict());
                let steps: Vec<_> = steps.iter().map(|id| &self.grounds[id.0 as usize]).collect();
                let name = self.narrator.solve_conflict(&steps, &ending, &conflict);
                self.grounds.push(Ground::new(conflict, Cause::Lemma(name)));
            }
            Record::Swap { .. } => unreachable!("a search that does not simplify has no symmetry"),
            Record::Forget(steps) => {
                steps.iter().for_each(|id| self.grounds[id.0 as usize] = Ground::default());
            }
            Record::Decide { assignment, forced } => {
                let assignment = self.term(*assignment);
                self.narrator.decide(assignment, &std::mem::take(&mut self.choice), *forced);
            }
            Record::Deduce { assignment, step, level } => {
                let assignment = self.term(*assignment);
                self.narrator.deduce(assignment, &self.grounds[step.0 as usize], *level);
            }
            Record::Restart { level } => self.narrator.restart(*level),
            Record::Trace => self.narrator.start_again(),
            Record::Fail { steps } => self.narrator.fail(&self.chain(Vec::new(), steps)),
            _ => {}
        }
    }

    fn define(&mut self, cause: Cause) {
        let conflict = self.newest_conflict();
        self.grounds.push(Ground::new(conflict, cause));
    }

    fn chain(&self, conflict: Vec<Term>, steps: &[StepId]) -> Ground {
        let steps = steps.iter().map(|id| &self.grounds[id.0 as usize]);
        Ground::chain(conflict, steps, |assignment| self.narrator.is_settled(assignment))
    }

    /// The conflict of the step that the checker has just accepted.
    fn newest_conflict(&mut self) -> Vec<Term> {
        let views = self.checker.conflict(StepId(self.grounds.len() as u64)).unwrap_or_default();
        let terms = &mut self.narrator.notation.terms;
        views.into_iter().map(|view| self.copies.of(view, terms)).collect()
    }

    /// The lesson's term for one of the certificate.
    fn term(&mut self, term: Term) -> Term {
        let terms = &mut self.narrator.notation.terms;
        self.checker.term(term).map_or(Term::TRUE, |view| self.copies.of(view, terms))
    }

    fn ending(&mut self, ending: &Ending) -> Ending {
        let mut ending = ending.clone();
        let terms = match &mut ending {
            Ending::Lemma => Vec::new(),
            Ending::Backjump { flipped: term, .. } | Ending::UndoClear { undone: term } => {
                vec![term]
            }
            Ending::LearnBackjump { conflict, .. } => conflict.iter_mut().collect(),
            Ending::UndoDecide { undone, flipped } => vec![undone, flipped],
        };
        terms.into_iter().for_each(|term| *term = self.term(*term));
        ending
    }

    fn adopt(&mut self, restrictions: &mut [Restriction]) {
        restrictions.iter_mut().for_each(|it| it.source = self.term(it.source));
    }
}

/// The engine's handle on a listener.
#[derive(Clone)]
pub(super) struct Seat(pub Rc<RefCell<Listener>>);

impl Sink for Seat {
    fn record(&mut self, record: &Record) {
        self.0.borrow_mut().hear(record);
    }
}

impl Guide for Seat {
    fn wish(&mut self, terms: &mut Terms) -> Option<Decision> {
        let listener = self.0.borrow();
        let mut decision = listener.wishes.front()?.as_ref()?.decision.clone();
        let (Decision::Formula(term) | Decision::Value { term, .. }) = &mut decision;
        *term = transfer(*term, &listener.narrator.notation.terms, terms, listener.shared_terms);
        Some(decision)
    }

    fn decided(&mut self, mut restrictions: Vec<Restriction>) {
        let mut listener = self.0.borrow_mut();
        let is_wished = listener.wishes.pop_front().flatten().is_some();
        if !listener.is_cut {
            listener.adopt(&mut restrictions);
            listener.choice = Choice { is_wished, restrictions };
        }
    }

    fn refused(&mut self, mut refusal: Refusal) {
        let mut listener = self.0.borrow_mut();
        if let Refusal::Restricted(restrictions) = &mut refusal {
            listener.adopt(restrictions);
        }
        listener.refusal = Some(refusal);
    }
}
