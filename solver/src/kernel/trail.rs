//! The trail: Boolean and first-order assignments in the order in which they were made.
//!
//! A decision opens a level. Any other assignment has the level of its justification, which may
//! be lower than the current one. Such a late propagation stands among the assignments of a higher
//! level, and survives when that level is undone.

use super::clauses::ClauseId;
use super::module::ModuleId;
use crate::proof::Evidence;
use crate::term::Term;
use crate::value::Value;

/// The number of decisions, open scopes and groups of assumptions that an assignment rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

impl Level {
    /// The level of what follows from the outermost assertions. It is never undone.
    pub const ROOT: Self = Self(0);

    /// The level as a position in a stack that has an entry for each open level.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

/// Why an assignment is on the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    Assumption,
    Clause(ClauseId),
    /// The module will justify it on demand.
    Lazy(ModuleId, u32),
    /// An inference or an assertion, with its justification written out.
    Stored(StoredId),
    /// An evaluation: the only kind of justification that holds first-order assignments.
    Evaluated(StoredId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StoredId(u32);

#[derive(Default)]
pub(super) struct Stored {
    pub(super) justification: Vec<Term>,
    pub(super) evidence: Evidence,
}

#[derive(Clone, Copy)]
struct Entry {
    level: Level,
    position: u32,
    reason: Reason,
}

/// The assignments that hold now.
///
/// A formula on the trail is assigned true, so its negation stands for assigning it false. Any
/// other term on the trail is a first-order assignment and has a [value](Self::value).
#[derive(Default)]
pub struct Trail {
    assignments: Vec<Term>,
    /// By signed term. A term with a value counts as true.
    truth: Vec<Option<bool>>,
    /// By term index; meaningful while the term is assigned.
    entries: Vec<Entry>,
    /// By term index. A value stays here when it is undone, as a cache.
    values: Vec<Option<Value>>,
    /// For each level above the root, where its part of the trail starts.
    starts: Vec<usize>,
    stored: Vec<Stored>,
    spare: Vec<StoredId>,
    pub(super) late_propagations: u64,
}

impl Trail {
    /// All assignments, oldest first.
    #[inline]
    pub fn assignments(&self) -> &[Term] {
        &self.assignments
    }

    /// The level of the latest decision.
    #[inline]
    pub fn level(&self) -> Level {
        Level(self.starts.len() as u32)
    }

    /// Whether a formula is assigned true, false or not at all.
    #[inline]
    pub fn truth(&self, formula: Term) -> Option<bool> {
        self.truth.get(formula.0 as usize).copied().flatten()
    }

    /// Whether a formula is assigned true.
    #[inline]
    pub fn holds(&self, formula: Term) -> bool {
        self.truth(formula) == Some(true)
    }

    /// Whether a formula is assigned true for good.
    #[inline]
    pub fn holds_at_root(&self, formula: Term) -> bool {
        self.holds(formula) && self.level_of(formula) == Level::ROOT
    }

    /// Whether a term of any sort is assigned.
    #[inline]
    pub fn is_assigned(&self, term: Term) -> bool {
        self.truth(term).is_some()
    }

    /// The value of a term that is no formula, if it is assigned.
    #[inline]
    pub fn value(&self, term: Term) -> Option<&Value> {
        self.last_value(term).filter(|_| self.is_assigned(term))
    }

    /// The value that a term has, or else had last.
    #[inline]
    pub fn last_value(&self, term: Term) -> Option<&Value> {
        self.values.get(term.index())?.as_ref()
    }

    /// The level of an assigned term, of either sign.
    #[inline]
    pub fn level_of(&self, term: Term) -> Level {
        self.entries[term.index()].level
    }

    /// The highest level among assigned terms.
    pub fn level_of_all(&self, terms: &[Term]) -> Level {
        terms.iter().map(|&term| self.level_of(term)).max().unwrap_or(Level::ROOT)
    }

    /// Where an assigned term, of either sign, stands in [`assignments`](Self::assignments).
    #[inline]
    pub fn position(&self, term: Term) -> usize {
        self.entries[term.index()].position as usize
    }

    /// Whether an assigned term is one of the query's own assumptions or input assignments.
    pub(crate) fn is_assumed(&self, term: Term) -> bool {
        self.reason(term) == Reason::Assumption
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.assignments.len()
    }

    #[inline]
    pub(super) fn reason(&self, term: Term) -> Reason {
        self.entries[term.index()].reason
    }

    pub(super) fn set_reason(&mut self, term: Term, reason: Reason) {
        self.entries[term.index()].reason = reason;
    }

    /// Where the part of the trail above `level` starts.
    pub(super) fn end_of(&self, level: Level) -> usize {
        self.starts.get(level.index()).copied().unwrap_or(self.len())
    }

    /// Makes room for the terms with an index below `count`.
    pub(super) fn grow(&mut self, count: usize) {
        self.truth.resize(2 * count, None);
        let unassigned = Entry { level: Level::ROOT, position: 0, reason: Reason::Decision };
        self.entries.resize(count, unassigned);
    }

    /// Opens a level. The modules have read the trail up to `read`.
    pub(super) fn open_level(&mut self, read: usize) {
        self.starts.push(read);
    }

    #[inline]
    pub(super) fn assign(&mut self, term: Term, level: Level, reason: Reason) {
        debug_assert!(!self.is_assigned(term), "a term is assigned at most once");
        debug_assert!(level <= self.level());
        self.truth[term.0 as usize] = Some(true);
        self.truth[(!term).0 as usize] = Some(false);
        self.entries[term.index()] = Entry { level, position: self.len() as u32, reason };
        self.late_propagations += u64::from(level < self.level());
        self.assignments.push(term);
    }

    pub(super) fn set_value(&mut self, term: Term, value: Value) {
        if self.values.len() <= term.index() {
            self.values.resize(term.index() + 1, None);
        }
        self.values[term.index()] = Some(value);
    }

    /// Keeps a justification until the assignment whose reason it becomes is undone.
    pub(super) fn store(&mut self, justification: &[Term], evidence: Evidence) -> StoredId {
        let id = self.spare.pop().unwrap_or_else(|| {
            self.stored.push(Stored::default());
            StoredId(self.stored.len() as u32 - 1)
        });
        let stored = &mut self.stored[id.0 as usize];
        stored.justification.clear();
        stored.justification.extend_from_slice(justification);
        stored.evidence = evidence;
        id
    }

    pub(super) fn stored(&self, id: StoredId) -> &Stored {
        &self.stored[id.0 as usize]
    }

    /// Moves every assignment above `level` to `undone`, and closes the gaps.
    pub(super) fn backtrack(&mut self, level: Level, undone: &mut Vec<Term>) {
        let start = self.end_of(level);
        let mut kept = start;
        for position in start..self.len() {
            let term = self.assignments[position];
            let entry = &mut self.entries[term.index()];
            if entry.level <= level {
                entry.position = kept as u32;
                self.assignments[kept] = term;
                kept += 1;
                continue;
            }
            if let Reason::Stored(id) | Reason::Evaluated(id) = entry.reason {
                self.stored[id.0 as usize].evidence = Evidence::default();
                self.spare.push(id);
            }
            self.truth[term.0 as usize] = None;
            self.truth[(!term).0 as usize] = None;
            undone.push(term);
        }
        self.assignments.truncate(kept);
        self.starts.truncate(level.index());
    }

    /// Undoes everything, the root too. Only the cached values stay.
    pub(super) fn clear(&mut self) {
        for term in self.assignments.drain(..) {
            self.truth[term.0 as usize] = None;
            self.truth[(!term).0 as usize] = None;
        }
        self.starts.clear();
        self.stored.clear();
        self.spare.clear();
    }
}
