//! The values that the modules put forward as a model.

use crate::term::Term;
use crate::value::Value;

/// A value for each term in the search. It is a model once every module endorses it.
///
/// Until the array module has endorsed it, an array has the label of its class for a value.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    /// By term index: one more than the term's position in `entries`, or 0.
    slots: Vec<u32>,
    entries: Vec<(Term, Value)>,
}

impl Candidate {
    /// The value of a term or of a negated formula.
    pub fn value(&self, term: Term) -> Option<&Value> {
        static TRUTHS: [Value; 2] = [Value::Bool(false), Value::Bool(true)];
        let position = self.slots.get(term.index())?.checked_sub(1)?;
        match &self.entries[position as usize].1 {
            Value::Bool(holds) => Some(&TRUTHS[usize::from(*holds != term.is_negated())]),
            value => Some(value),
        }
    }

    /// Gives `term`, which is not negated, its value or a new one.
    pub fn set(&mut self, term: Term, value: Value) {
        debug_assert!(!term.is_negated());
        if self.slots.len() <= term.index() {
            self.slots.resize(term.index() + 1, 0);
        }
        match self.slots[term.index()] {
            0 => {
                self.entries.push((term, value));
                self.slots[term.index()] = self.entries.len() as u32;
            }
            slot => self.entries[slot as usize - 1].1 = value,
        }
    }

    /// The terms that have a value. None is negated.
    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        self.entries.iter().map(|&(term, _)| term)
    }

    pub(super) fn clear(&mut self) {
        for (term, _) in self.entries.drain(..) {
            self.slots[term.index()] = 0;
        }
    }
}
