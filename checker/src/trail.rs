//! The replay of a trace: the trail of CDSAT, with the side conditions of each transition.
//!
//! This shows that the search was a derivation of the transition system. It can only refuse more:
//! a verdict rests on the steps alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Check, ensure};
use crate::term::{Op, Term, Terms};

/// A number of decisions.
type Level = usize;

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Decided,
    /// Justified by, among others, a first-order decision of its own level.
    Evaluated,
    Deduced,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Greater for later assignments.
    time: u64,
    level: Level,
    origin: Origin,
}

#[derive(Default)]
pub(crate) struct Trail {
    entries: FxHashMap<Term, Entry>,
    /// The assignments of level 1, 2 and so on, each starting with its decision.
    levels: Vec<Vec<Term>>,
    /// The terms with a first-order assignment, and whether that is a label.
    valued: FxHashSet<(Term, bool)>,
    time: u64,
}

impl Trail {
    pub(crate) fn decide(&mut self, terms: &Terms, assignment: Term) -> Check {
        if terms.is_first_order(assignment) {
            let is_free =
                valued(terms, assignment).is_some_and(|term| !self.valued.contains(&term));
            ensure!(
                is_free,
                "{} does not give an unassigned term a value",
                terms.quote(assignment)
            );
        }
        self.levels.push(Vec::new());
        self.push(terms, assignment, self.levels.len(), Origin::Decided)
    }

    /// Deduce: `assignment` is justified by the rest of `conflict`, which holds its flip.
    pub(crate) fn deduce(
        &mut self,
        terms: &Terms,
        assignment: Term,
        conflict: &[Term],
        level: Level,
    ) -> Check {
        ensure!(
            conflict.contains(&!assignment),
            "the step does not justify {}",
            terms.quote(assignment)
        );
        let justification = conflict.iter().copied().filter(|&other| other != !assignment);
        let levels = self.level_of(terms, justification)?..=self.levels.len();
        ensure!(levels.contains(&level), "level {level} is not within {levels:?}");
        let is_input = conflict.len() == 1 && !assignment.is_negated();
        ensure!(
            is_input || !terms.is_first_order(assignment),
            "a first-order assignment is deduced"
        );
        let decision = level.checked_sub(1).map(|below| self.levels[below][0]);
        let is_evaluated =
            decision.is_some_and(|d| terms.is_first_order(d) && conflict.contains(&d));
        self.push(
            terms,
            assignment,
            level,
            if is_evaluated { Origin::Evaluated } else { Origin::Deduced },
        )
    }

    pub(crate) fn restart(&mut self, terms: &Terms, level: Level) -> Check {
        ensure!(level <= self.levels.len(), "the trail has no level {level}");
        for assignment in self.levels.drain(level..).flatten() {
            self.entries.remove(&assignment);
            valued(terms, assignment).map(|term| self.valued.remove(&term));
        }
        Ok(())
    }

    /// Resolve: the justification stands before `pivot` on the trail, at no higher level.
    pub(crate) fn resolve(
        &self,
        terms: &Terms,
        pivot: Term,
        justification: impl Iterator<Item = Term>,
    ) -> Check {
        let resolved = self.entry(terms, pivot)?;
        for assignment in justification {
            let entry = self.entry(terms, assignment)?;
            let precedes = entry.time < resolved.time && entry.level <= resolved.level;
            ensure!(
                precedes,
                "{} comes too late to justify {}",
                terms.quote(assignment),
                terms.quote(pivot)
            );
        }
        Ok(())
    }

    /// Backjump and LearnBackjump: back to `target`, and `flipped` is flipped at the level of the rest.
    pub(crate) fn backjump(
        &mut self,
        terms: &Terms,
        conflict: &[Term],
        flipped: Term,
        target: Level,
    ) -> Check {
        let level = self.level_below(terms, conflict, flipped)?;
        let levels = level..self.entry(terms, flipped)?.level;
        ensure!(levels.contains(&target), "level {target} is not within {levels:?}");
        self.restart(terms, target)?;
        self.deduce(terms, !flipped, conflict, level)
    }

    pub(crate) fn undo_clear(&mut self, terms: &Terms, conflict: &[Term], undone: Term) -> Check {
        self.level_below(terms, conflict, undone)?;
        self.restart(terms, self.decision_level(terms, undone)? - 1)
    }

    pub(crate) fn undo_decide(
        &mut self,
        terms: &Terms,
        conflict: &[Term],
        undone: Term,
        flipped: Term,
    ) -> Check {
        let (level, entry) = (self.decision_level(terms, undone)?, self.entry(terms, flipped)?);
        let is_evaluated = entry.level == level && entry.origin == Origin::Evaluated;
        ensure!(is_evaluated, "{} was not evaluated from the decision", terms.quote(flipped));
        let is_highest = self.level_of(terms, conflict.iter().copied())? == level;
        ensure!(is_highest, "the decision is not at the level of the conflict");
        self.restart(terms, level - 1)?;
        self.decide(terms, !flipped)
    }

    /// The highest level of some assignments, which must all be on the trail.
    pub(crate) fn level_of(
        &self,
        terms: &Terms,
        mut assignments: impl Iterator<Item = Term>,
    ) -> Check<Level> {
        assignments.try_fold(0, |level, a| Ok(level.max(self.entry(terms, a)?.level)))
    }

    /// The level of the rest of a conflict, above which `top` must stand alone.
    fn level_below(&self, terms: &Terms, conflict: &[Term], top: Term) -> Check<Level> {
        let level = self.level_of(terms, conflict.iter().copied().filter(|&other| other != top))?;
        let stands_out = self.entry(terms, top)?.level > level;
        ensure!(stands_out, "{} is not above the rest of the conflict", terms.quote(top));
        Ok(level)
    }

    fn decision_level(&self, terms: &Terms, assignment: Term) -> Check<Level> {
        let entry = self.entry(terms, assignment)?;
        ensure!(entry.origin == Origin::Decided, "{} is no decision", terms.quote(assignment));
        Ok(entry.level)
    }

    fn entry(&self, terms: &Terms, assignment: Term) -> Check<Entry> {
        let entry = self.entries.get(&assignment).copied();
        entry.ok_or_else(|| format!("{} is not on the trail", terms.quote(assignment)))
    }

    fn push(&mut self, terms: &Terms, assignment: Term, level: Level, origin: Origin) -> Check {
        let is_assigned = [assignment, !assignment].iter().any(|a| self.entries.contains_key(a));
        ensure!(!is_assigned, "{} is assigned already", terms.quote(assignment.atom()));
        self.time += 1;
        self.entries.insert(assignment, Entry { time: self.time, level, origin });
        self.valued.extend(valued(terms, assignment));
        if let Some(below) = level.checked_sub(1) {
            self.levels[below].push(assignment);
        }
        Ok(())
    }
}

/// The term of a first-order assignment, and whether it is given a label.
fn valued(terms: &Terms, assignment: Term) -> Option<(Term, bool)> {
    match terms.shape(assignment) {
        (Op::HasValue(_), &[term]) => Some((term, false)),
        (Op::HasLabel(_), &[term]) => Some((term, true)),
        _ => None,
    }
}
