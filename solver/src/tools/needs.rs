//! Which steps and terms a goal needs, and where each step is used for the last time.
//!
//! A record only names earlier ones, so one walk from the end marks all that is needed, and the
//! first use of a step that it meets is the last. Certificates can only be read forwards; reading
//! pushes their references on a [`Stack`]. Memory is a bit for each step, term and needed premise.

use std::io::{self, Read};

use cdsat_proof::{Reader, Record, StepId, Term};

use super::Error;
use super::references::{self, is_trace};
use super::stack::Stack;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Verdicts,
    Step(StepId),
}

/// What a record is to the walk.
const STEP: u64 = 0;
const TERM: u64 = 1;
const CLAIM: u64 = 2;

#[derive(Default)]
struct Bits {
    words: Vec<u64>,
    length: u64,
}

impl Bits {
    fn push(&mut self, bit: bool) {
        self.words.resize((self.length / 64 + 1) as usize, 0);
        self.length += 1;
        if bit {
            self.insert(self.length - 1);
        }
    }

    /// Sets a bit, and tells whether it was clear.
    fn insert(&mut self, position: u64) -> bool {
        let is_new = !self.contains(position);
        self.words[(position / 64) as usize] |= 1 << (position % 64);
        is_new
    }

    fn contains(&self, position: u64) -> bool {
        self.words
            .get((position / 64) as usize)
            .is_some_and(|word| word >> (position % 64) & 1 == 1)
    }
}

#[derive(Default)]
pub(super) struct Needs {
    steps: Bits,
    terms: Bits,
    /// For each premise of each needed record, from the end: whether it is the step's last use.
    last_uses: Bits,
}

impl Needs {
    pub(super) fn of(goal: Goal, certificate: impl Read) -> Result<Self, Error> {
        let (mut needs, mut stack) = (Self::default(), Stack::default());
        needs.terms.push(true);
        needs.read(goal, certificate, &mut stack)?;
        if let Goal::Step(step) = goal {
            if step.0 >= needs.steps.length {
                return Err(Error::NoSuchStep(step));
            }
            needs.steps.insert(step.0);
        }
        needs.mark(goal, &mut stack).map_err(Error::Scratch)?;
        Ok(needs)
    }

    pub(super) fn has_step(&self, step: StepId) -> bool {
        self.steps.contains(step.0)
    }

    pub(super) fn has_term(&self, term: Term) -> bool {
        self.terms.contains(term.index() as u64)
    }

    /// Whether the next premise of a needed record, in the certificate's order, is a last use.
    pub(super) fn next_is_last_use(&mut self) -> bool {
        self.last_uses.length = self.last_uses.length.saturating_sub(1);
        self.last_uses.contains(self.last_uses.length)
    }

    /// Pushes each record's references, as distances from the newest step or term, and their count.
    fn read(&mut self, goal: Goal, certificate: impl Read, stack: &mut Stack) -> Result<(), Error> {
        let (mut reader, mut position, mut words) = (Reader::new(certificate)?, 0, Vec::new());
        while let Some(mut record) = reader.read()? {
            position += 1;
            if is_trace(&record) || matches!(record, Record::Forget(_)) {
                continue;
            }
            let distance =
                |count: u64, id: u64, kind| (id < count).then(|| (count - 1 - id) << 1 | kind);
            let (steps, terms) = (self.steps.length, self.terms.length);
            let premises = references::steps(&mut record).iter();
            words.extend(premises.map(|step| distance(steps, step.0, STEP)));
            references::for_each_term(&mut record, |term| {
                words.push(distance(terms, term.index() as u64, TERM));
            });
            let kind = if record.defines_step() {
                self.steps.push(false);
                STEP
            } else if matches!(record, Record::Term(..)) {
                self.terms.push(false);
                TERM
            } else {
                CLAIM
            };
            words.push(Some((words.len() as u64) << 2 | kind));
            for word in words.drain(..) {
                stack.push(word.ok_or(Error::Dangling(position))?).map_err(Error::Scratch)?;
            }
            if matches!(goal, Goal::Step(step) if step.0 < self.steps.length) {
                break;
            }
        }
        Ok(())
    }

    fn mark(&mut self, goal: Goal, stack: &mut Stack) -> io::Result<()> {
        let (mut steps, mut terms) = (self.steps.length, self.terms.length);
        while !stack.is_empty() {
            let header = stack.pop()?;
            let is_needed = match header & 3 {
                STEP => {
                    steps -= 1;
                    self.steps.contains(steps)
                }
                TERM => {
                    terms -= 1;
                    self.terms.contains(terms)
                }
                _ => goal == Goal::Verdicts,
            };
            for _ in 0..header >> 2 {
                let word = stack.pop()?;
                if is_needed && word & 1 == STEP {
                    self.last_uses.push(self.steps.insert(steps - 1 - (word >> 1)));
                } else if is_needed {
                    self.terms.insert(terms - 1 - (word >> 1));
                }
            }
        }
        Ok(())
    }
}
