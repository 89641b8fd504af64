//! The clauses: the definitions of the connectives, and every lemma.
//!
//! A clause is the negation of a conflict. The literals of all clauses lie in one arena, each
//! run behind a short header, so that propagation touches one cache line for a short clause.

use cdsat_proof::StepId;

use super::{Keep, Level, Trail};
use crate::proof::Evidence;
use crate::term::Term;

/// Where a clause starts in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseId(pub(super) u32);

/// The words of a header: the position of the clause's [`Details`], its length, where the last search
/// for a watch ended, and the number of its step in the certificate, or [`UNWRITTEN`].
const DETAILS: usize = 0;
const LENGTH: usize = 1;
const CURSOR: usize = 2;
const STEP: usize = 3;
const HEADER: usize = 4;

/// The step is not written yet, or its number takes more than a word.
const UNWRITTEN: u32 = u32::MAX;

/// What propagation does not need to know about a clause.
pub(super) struct Details {
    pub(super) id: ClauseId,
    pub(super) evidence: Evidence,
    /// The level of the innermost scope whose assertions it rests on.
    pub(super) scope: Level,
    /// How many literals were false at the root when it was added. They lie behind the others,
    /// and the evidence still has them.
    pub(super) dropped: u32,
    /// The fewest levels that its literals have been seen to span.
    pub(super) glue: u32,
    /// How many reductions it may still sit out.
    pub(super) credit: u8,
    pub(super) keep: Keep,
    pub(super) is_watched: bool,
    pub(super) is_deleted: bool,
}

/// A clause in the watch list of one of its first two literals.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another of its literals. While that is true, the clause need not be read.
    pub(super) blocker: Term,
    /// Twice the clause's id, plus one if it is binary: the blocker is then all there is to know.
    packed: u32,
}

impl Watch {
    #[inline]
    pub(super) fn new(clause: ClauseId, blocker: Term, is_binary: bool) -> Self {
        Self { blocker, packed: clause.0 << 1 | u32::from(is_binary) }
    }

    #[inline]
    pub(super) fn clause(self) -> ClauseId {
        ClauseId(self.packed >> 1)
    }

    #[inline]
    pub(super) fn is_binary(self) -> bool {
        self.packed & 1 == 1
    }
}

#[derive(Default)]
pub(super) struct Clauses {
    arena: Vec<Term>,
    pub(super) details: Vec<Details>,
    /// By literal: the clauses to visit when it becomes false.
    pub(super) watches: Vec<Vec<Watch>>,
    /// Clauses that may be unit or false without a watch having noticed, from `settled` on.
    pub(super) unsettled: Vec<ClauseId>,
    pub(super) settled: usize,
    /// Clauses that a backjump may leave unit with no watch to notice, so they are settled again.
    pub(super) waiting: Vec<ClauseId>,
    /// The clauses with a scope above the root.
    pub(super) scoped: Vec<ClauseId>,
    /// How much of the arena deleted clauses take up.
    waste: usize,
    /// By literal: whether the clause being added has it.
    marks: Vec<bool>,
    buffer: Vec<Term>,
}

impl Clauses {
    pub(super) fn grow(&mut self, terms: usize) {
        self.watches.resize_with(2 * terms, Vec::new);
        self.marks.resize(2 * terms, false);
    }

    #[inline]
    pub(super) fn literals(&self, id: ClauseId) -> &[Term] {
        let start = id.0 as usize + HEADER;
        &self.arena[start..start + self.arena[id.0 as usize + LENGTH].0 as usize]
    }

    /// The literals, and the position at which the search for a watch goes on.
    #[inline]
    pub(super) fn literals_mut(&mut self, id: ClauseId) -> (&mut [Term], &mut u32) {
        let (header, rest) = self.arena[id.0 as usize..].split_at_mut(HEADER);
        (&mut rest[..header[LENGTH].0 as usize], &mut header[CURSOR].0)
    }

    pub(super) fn dropped_literals(&self, id: ClauseId) -> &[Term] {
        let start = id.0 as usize + HEADER + self.literals(id).len();
        &self.arena[start..start + self.details(id).dropped as usize]
    }

    #[inline]
    pub(super) fn details(&self, id: ClauseId) -> &Details {
        &self.details[self.arena[id.0 as usize + DETAILS].0 as usize]
    }

    #[inline]
    pub(super) fn details_mut(&mut self, id: ClauseId) -> &mut Details {
        &mut self.details[self.arena[id.0 as usize + DETAILS].0 as usize]
    }

    /// The number of the clause's step, if it has been noted.
    #[inline]
    pub(super) fn step(&self, id: ClauseId) -> Option<StepId> {
        let Term(step) = self.arena[id.0 as usize + STEP];
        (step != UNWRITTEN).then_some(StepId(step.into()))
    }

    pub(super) fn note_step(&mut self, id: ClauseId, step: StepId) {
        self.arena[id.0 as usize + STEP] = Term(step.0.try_into().unwrap_or(UNWRITTEN));
    }

    /// Stores a clause without watching it.
    pub(super) fn add(
        &mut self,
        literals: &[Term],
        keep: Keep,
        scope: Level,
        evidence: Evidence,
    ) -> ClauseId {
        assert!(self.arena.len() < (u32::MAX / 2) as usize, "the clauses take more than 8 GiB");
        let id = ClauseId(self.arena.len() as u32);
        let length = literals.len() as u32;
        self.arena.extend([self.details.len() as u32, length, 2, UNWRITTEN].map(Term));
        self.arena.extend_from_slice(literals);
        self.details.push(Details {
            id,
            evidence,
            scope,
            dropped: 0,
            glue: length,
            credit: 1,
            keep,
            is_watched: false,
            is_deleted: false,
        });
        if scope > Level::ROOT {
            self.scoped.push(id);
        }
        id
    }

    /// Queues a clause that another search has learned, or this one before a rebuild.
    pub(super) fn adopt(&mut self, literals: &[Term], glue: u32, scope: Level, evidence: Evidence) {
        let id = self.add(literals, Keep::WhileUseful, scope, evidence);
        self.details_mut(id).glue = glue;
        self.unsettled.push(id);
    }

    /// Queues the negation of a module's conflict, unless that is always true.
    pub(super) fn add_lemma(
        &mut self,
        conflict: &[Term],
        keep: Keep,
        evidence: Evidence,
        trail: &Trail,
    ) {
        let mut literals = std::mem::take(&mut self.buffer);
        let mut is_true = false;
        for literal in conflict.iter().map(|&formula| !formula) {
            is_true |= self.marks[(!literal).0 as usize] || trail.holds_at_root(literal);
            if !std::mem::replace(&mut self.marks[literal.0 as usize], true) {
                literals.push(literal);
            }
        }
        for literal in &literals {
            self.marks[literal.0 as usize] = false;
        }
        if !is_true {
            // A lemma that can outlive the trail keeps all its literals.
            let mut length = literals.len();
            if keep == Keep::Always {
                length = move_to_front(&mut literals, |literal| !trail.holds_at_root(!literal));
            }
            let id = self.add(&literals[..length], keep, Level::ROOT, evidence);
            self.arena.extend_from_slice(&literals[length..]);
            self.details_mut(id).dropped = (literals.len() - length) as u32;
            self.unsettled.push(id);
        }
        literals.clear();
        self.buffer = literals;
    }

    /// Watches the first two literals, if there are two.
    pub(super) fn watch(&mut self, id: ClauseId) {
        self.details_mut(id).is_watched = true;
        if let [first, second, ref rest @ ..] = *self.literals(id) {
            let is_binary = rest.is_empty();
            self.watches[first.0 as usize].push(Watch::new(id, second, is_binary));
            self.watches[second.0 as usize].push(Watch::new(id, first, is_binary));
        }
    }

    /// Deletes clauses that are the reason of no assignment.
    pub(super) fn delete(&mut self, ids: &[ClauseId]) {
        let mut watched = Vec::new();
        for &id in ids {
            self.waste += HEADER + self.literals(id).len();
            watched.extend(self.literals(id).iter().take(2));
            let details = self.details_mut(id);
            details.is_deleted = true;
            details.evidence = Evidence::default();
            // No search for a watch ends at 0, so this marks the clause where a watch can see it.
            self.arena[id.0 as usize + CURSOR] = Term(0);
        }
        watched.sort_unstable();
        watched.dedup();
        let is_live = |id: &ClauseId| self.arena[id.0 as usize + CURSOR] != Term(0);
        for Term(literal) in watched {
            self.watches[literal as usize].retain(|watch| is_live(&watch.clause()));
        }
        self.unsettled.drain(..std::mem::take(&mut self.settled));
        for list in [&mut self.unsettled, &mut self.waiting, &mut self.scoped] {
            list.retain(is_live);
        }
    }

    /// Once deleted clauses fill a third of the arena, closes the gaps and gives the new ids.
    pub(super) fn compact(
        &mut self,
        terms: &[Term],
    ) -> Option<impl Fn(ClauseId) -> ClauseId + use<>> {
        if 3 * self.waste <= self.arena.len() {
            return None;
        }
        let capacity = self.arena.len() - std::mem::take(&mut self.waste);
        let mut old = std::mem::replace(&mut self.arena, Vec::with_capacity(capacity));
        self.details.retain(|details| !details.is_deleted);
        for (position, details) in self.details.iter_mut().enumerate() {
            let start = details.id.0 as usize;
            let end = start + HEADER + (old[start + LENGTH].0 + details.dropped) as usize;
            details.id = ClauseId(self.arena.len() as u32);
            old[start + DETAILS] = Term(position as u32);
            self.arena.extend_from_slice(&old[start..end]);
            old[start] = Term(details.id.0);
        }
        let moved = move |id: ClauseId| ClauseId(old[id.0 as usize].0);
        for literal in terms.iter().flat_map(|&term| [term, !term]) {
            for watch in &mut self.watches[literal.0 as usize] {
                *watch = Watch::new(moved(watch.clause()), watch.blocker, watch.is_binary());
            }
        }
        for list in [&mut self.unsettled, &mut self.waiting, &mut self.scoped] {
            for id in list {
                *id = moved(*id);
            }
        }
        Some(moved)
    }

    /// Removes every clause over `terms`, and gives back those that no module would add again.
    pub(super) fn take_lemmas(&mut self, terms: &[Term]) -> Vec<Lemma> {
        let lemmas = (self.details.iter())
            .filter(|details| details.keep == Keep::WhileUseful && !details.is_deleted)
            .map(|details| Lemma {
                literals: self.literals(details.id).to_vec(),
                evidence: details.evidence.clone(),
                scope: details.scope,
                glue: details.glue,
            })
            .collect();
        for literal in terms.iter().flat_map(|&term| [term, !term]) {
            self.watches[literal.0 as usize] = Vec::new();
        }
        let (watches, marks) = (std::mem::take(&mut self.watches), std::mem::take(&mut self.marks));
        *self = Self { watches, marks, ..Self::default() };
        lemmas
    }
}

/// A learned clause on its way from one set of modules to the next.
pub(super) struct Lemma {
    pub(super) literals: Vec<Term>,
    pub(super) evidence: Evidence,
    pub(super) scope: Level,
    pub(super) glue: u32,
}

/// Moves the literals that are `wanted` to the front, in order, and counts them.
fn move_to_front(literals: &mut [Term], wanted: impl Fn(Term) -> bool) -> usize {
    let mut count = 0;
    for position in 0..literals.len() {
        if wanted(literals[position]) {
            literals.swap(count, position);
            count += 1;
        }
    }
    count
}
