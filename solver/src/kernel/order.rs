//! The order of decisions: one heap of formulas and first-order terms, by activity.
//!
//! A term gains activity whenever it takes part in a conflict, and each gain is larger than the
//! last, so recent conflicts count most (Eén and Sörensson, "An Extensible SAT-solver").

use super::module::ModuleId;
use crate::term::Term;

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const CEILING: f64 = 1e100;

#[derive(Clone, Copy)]
struct Slot {
    activity: f64,
    /// Where it is in the heap.
    position: u32,
    /// The sign that it last had.
    phase: bool,
    owner: Option<ModuleId>,
}

pub(super) struct Order {
    /// By term index.
    slots: Vec<Slot>,
    /// Activities, repeated here so that sifting stays within the heap, and term indices.
    heap: Vec<(f64, u32)>,
    gain: f64,
    pub(super) seed: u64,
    /// The sign of a formula that has not had one yet.
    pub(super) first_phase: bool,
    /// Terms that come before the heap.
    pub(super) urgent: Vec<Term>,
}

impl Order {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            slots: Vec::new(),
            heap: Vec::new(),
            gain: 1.0,
            first_phase: false,
            seed,
            urgent: Vec::new(),
        }
    }

    /// Makes room for more terms. Older terms come first, unless a seed shuffles them.
    pub(super) fn grow(&mut self, terms: usize) {
        let (seed, phase) = (self.seed, self.first_phase);
        self.slots.extend((self.slots.len()..terms).map(|index| {
            let rank = match seed {
                0 => index as u64,
                _ => {
                    (index as u64 ^ seed.rotate_left(17)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
                }
            };
            Slot { activity: 1e-6 / (rank + 1) as f64, position: ABSENT, phase, owner: None }
        }));
    }

    pub(super) fn owner(&self, term: Term) -> Option<ModuleId> {
        self.slots[term.index()].owner
    }

    pub(super) fn set_owner(&mut self, term: Term, owner: ModuleId) {
        self.slots[term.index()].owner = Some(owner);
    }

    pub(super) fn activity(&self, term: Term) -> f64 {
        self.slots[term.index()].activity
    }

    #[inline]
    pub(super) fn save_phase(&mut self, formula: Term) {
        self.slots[formula.index()].phase = !formula.is_negated();
    }

    /// The formula with the sign that it last had.
    pub(super) fn with_phase(&self, formula: Term) -> Term {
        formula.atom().signed(self.slots[formula.index()].phase)
    }

    #[inline]
    pub(super) fn enqueue(&mut self, term: Term) {
        let slot = self.slots[term.index()];
        if slot.position == ABSENT {
            let entry = (slot.activity, term.index() as u32);
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, entry);
        }
    }

    /// The first term that is `open`. It stays queued; those before it leave the queue.
    pub(super) fn first(&mut self, mut is_open: impl FnMut(Term) -> bool) -> Option<Term> {
        while let Some(&term) = self.urgent.last() {
            if is_open(term) {
                return Some(term);
            }
            self.urgent.pop();
        }
        loop {
            let term = Term::at(self.heap.first()?.1 as usize);
            if is_open(term) {
                return Some(term);
            }
            self.slots[term.index()].position = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(last);
            }
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, term: Term) {
        let slot = &mut self.slots[term.index()];
        slot.activity += self.gain;
        let (position, activity) = (slot.position, slot.activity);
        if position != ABSENT {
            self.sift_up(position as usize, (activity, term.index() as u32));
        }
    }

    /// Makes later bumps count for more.
    pub(super) fn decay(&mut self) {
        self.gain /= DECAY;
        if self.gain > CEILING {
            self.gain /= CEILING;
            self.slots.iter_mut().for_each(|slot| slot.activity /= CEILING);
            self.heap.iter_mut().for_each(|entry| entry.0 /= CEILING);
        }
    }

    /// Empties the queue and forgets who claimed `terms`. Activities and phases stay.
    pub(super) fn clear(&mut self, terms: &[Term]) {
        for term in terms {
            let slot = &mut self.slots[term.index()];
            (slot.position, slot.owner) = (ABSENT, None);
        }
        self.heap.clear();
        self.urgent.clear();
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, entry: (f64, u32)) {
        while position > 0 && self.heap[(position - 1) / 2].0 < entry.0 {
            let parent = (position - 1) / 2;
            self.place(position, self.heap[parent]);
            position = parent;
        }
        self.place(position, entry);
    }

    fn sift_down(&mut self, entry: (f64, u32)) {
        let mut position = 0;
        while 2 * position + 1 < self.heap.len() {
            let left = 2 * position + 1;
            let right = (left + 1).min(self.heap.len() - 1);
            let child = if self.heap[right].0 > self.heap[left].0 { right } else { left };
            if self.heap[child].0 <= entry.0 {
                break;
            }
            self.place(position, self.heap[child]);
            position = child;
        }
        self.place(position, entry);
    }

    #[inline]
    fn place(&mut self, position: usize, entry: (f64, u32)) {
        self.heap[position] = entry;
        self.slots[entry.1 as usize].position = position as u32;
    }
}
