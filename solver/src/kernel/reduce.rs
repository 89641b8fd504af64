//! Forgetting lemmas, in tiers by glue (Audemard and Simon, "Predicting Learnt Clauses Quality in
//! Modern SAT Solvers"; Oh, "Between SAT and UNSAT").

use super::clauses::ClauseId;
use super::trail::Reason;
use super::{Keep, Kernel};

/// A lemma of at most this glue stays for good.
const CORE_GLUE: u32 = 2;
/// A lemma of at most this glue sits out two reductions after each use, not one.
const MIDDLE_GLUE: u32 = 6;
const FIRST_INTERVAL: u64 = 2000;
const INTERVAL_GROWTH: u64 = 100;

pub(super) struct Reductions {
    interval: u64,
    /// The count of conflicts at which the next is due.
    due: u64,
}

impl Default for Reductions {
    fn default() -> Self {
        Self { interval: FIRST_INTERVAL, due: FIRST_INTERVAL }
    }
}

impl Kernel {
    /// A clause has taken part in a conflict.
    #[inline]
    pub(super) fn note_use(&mut self, clause: ClauseId) {
        let details = self.cx.clauses.details(clause);
        if details.keep == Keep::WhileUseful && details.glue > CORE_GLUE {
            let literals = self.cx.clauses.literals(clause).iter();
            let glue = self.analysis.levels.fill(literals.map(|&l| self.cx.trail.level_of(l)));
            let details = self.cx.clauses.details_mut(clause);
            details.glue = details.glue.min(glue);
            details.credit = if details.glue <= MIDDLE_GLUE { 2 } else { 1 };
        }
    }

    pub(super) fn reduction_is_due(&self) -> bool {
        self.cx.conflicts() >= self.reductions.due
    }

    /// Deletes the clauses that are true at the root, and most of the idle lemmas.
    pub(super) fn reduce(&mut self) {
        self.reductions.interval += INTERVAL_GROWTH;
        self.reductions.due = self.cx.conflicts() + self.reductions.interval;
        let (clauses, trail) = (&mut self.cx.clauses, &self.cx.trail);
        let (mut doomed, mut idle) = (Vec::new(), Vec::new());
        for position in 0..clauses.details.len() {
            let details = &clauses.details[position];
            let (id, literals) = (details.id, clauses.literals(details.id));
            let is_reason = |&unit| trail.holds(unit) && trail.reason(unit) == Reason::Clause(id);
            if details.is_deleted || literals.len() < 2 || literals[..2].iter().any(is_reason) {
                continue;
            }
            if literals.iter().any(|&literal| trail.holds_at_root(literal)) {
                doomed.push(id);
            } else if details.credit > 0 {
                clauses.details[position].credit -= 1;
            } else if details.keep == Keep::WhileUseful && details.glue > CORE_GLUE {
                idle.push((details.glue, literals.len(), std::cmp::Reverse(id)));
            }
        }
        idle.sort_unstable();
        doomed.extend(idle[idle.len() / 4..].iter().map(|(_, _, id)| id.0));
        self.delete_clauses(&doomed);
    }

    pub(super) fn delete_clauses(&mut self, doomed: &[ClauseId]) {
        let cx = &mut self.cx;
        cx.clauses.delete(doomed);
        if let Some(moved) = cx.clauses.compact(&cx.required) {
            for position in 0..cx.trail.len() {
                let assignment = cx.trail.assignments()[position];
                if let Reason::Clause(clause) = cx.trail.reason(assignment) {
                    cx.trail.set_reason(assignment, Reason::Clause(moved(clause)));
                }
            }
        }
    }
}
