//! Unit propagation by two watched literals (Moskewicz et al., "Chaff").
//!
//! A clause watches its first two literals. If the trail has been read and a watched literal is
//! false, the clause has a true one. A backjump keeps this so, because the late propagations that
//! survive it are read again.

use super::clauses::{ClauseId, Watch};
use super::context::Report;
use super::trail::Reason;
use super::{Conflict, Context, Level};
use crate::term::Term;

impl Context {
    /// Visits the clauses that watch the negation of `assignment`.
    #[inline]
    pub(super) fn propagate(&mut self, assignment: Term) -> Result<(), Conflict> {
        let falsified = !assignment;
        if self.clauses.watches[falsified.0 as usize].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.clauses.watches[falsified.0 as usize]);
        let level = self.trail.level();
        let is_late = self.trail.level_of(assignment) < level;
        let mut result = Ok(());
        let (mut next, mut kept) = (0, 0);
        while let Some(&(mut watch)) = watches.get(next) {
            next += 1;
            if !self.trail.holds(watch.blocker) {
                if !watch.is_binary() && self.move_watch(&mut watch, falsified) {
                    continue;
                }
                let (unit, clause) = (watch.blocker, watch.clause());
                match self.trail.truth(unit) {
                    Some(true) => {}
                    Some(false) => result = Err(self.raise(Report::Clause(clause))),
                    None => {
                        let level = if is_late { self.level_of_unit(clause, unit) } else { level };
                        self.trail.assign(unit, level, Reason::Clause(clause));
                    }
                }
            }
            watches[kept] = watch;
            kept += 1;
            if result.is_err() {
                break;
            }
        }
        watches.drain(kept..next);
        self.clauses.watches[falsified.0 as usize] = watches;
        result
    }

    /// Tries to watch another literal than `falsified`. If the watch stays, its blocker is a true
    /// literal or the only one that may not be false.
    #[inline]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Term) -> bool {
        let (literals, cursor) = self.clauses.literals_mut(watch.clause());
        let other = Term(literals[0].0 ^ literals[1].0 ^ falsified.0);
        watch.blocker = other;
        if self.trail.holds(other) {
            return false;
        }
        // Going on from the last position keeps a long clause from being scanned again and again.
        let (start, length) = (*cursor as usize, literals.len());
        let is_open = |&position: &usize| self.trail.truth(literals[position]) != Some(false);
        let Some(position) = (start..length).find(is_open).or_else(|| (2..start).find(is_open))
        else {
            return false;
        };
        *cursor = position as u32;
        let replacement = literals[position];
        if self.trail.holds(replacement) {
            watch.blocker = replacement;
            return false;
        }
        (literals[0], literals[1], literals[position]) = (other, replacement, falsified);
        self.clauses.watches[replacement.0 as usize].push(*watch);
        true
    }

    /// The level at which `clause` justifies `unit`.
    fn level_of_unit(&self, clause: ClauseId, unit: Term) -> Level {
        let others = self.clauses.literals(clause).iter().filter(|&&literal| literal != unit);
        let scope = self.clauses.details(clause).scope;
        others.map(|&literal| self.trail.level_of(literal)).fold(scope, Level::max)
    }

    /// Watches the new clauses, which may be unit or false already.
    pub(super) fn settle(&mut self) -> Result<(), Conflict> {
        while let Some(&clause) = self.clauses.unsettled.get(self.clauses.settled) {
            self.clauses.settled += 1;
            self.settle_one(clause)?;
        }
        self.clauses.unsettled.clear();
        self.clauses.settled = 0;
        Ok(())
    }

    fn settle_one(&mut self, clause: ClauseId) -> Result<(), Conflict> {
        if !self.clauses.details(clause).is_watched {
            self.choose_watches(clause);
        }
        let (trail, literals) = (&self.trail, self.clauses.literals(clause));
        let mut open = literals.iter().copied().filter(|&literal| !trail.holds(!literal));
        let unit = match (open.next(), open.next()) {
            (Some(unit), None) => unit,
            (Some(_), Some(_)) => return Ok(()),
            (None, _) => {
                self.clauses.waiting.push(clause);
                return Err(self.raise(Report::Clause(clause)));
            }
        };
        let level = self.level_of_unit(clause, unit);
        if trail.holds(unit) {
            if trail.level_of(unit) > level {
                self.clauses.waiting.push(clause);
            }
        } else if literals.iter().take(2).any(|&watched| watched == unit) {
            self.trail.assign(unit, level, Reason::Clause(clause));
        }
        // Otherwise both watches are false and unread, and unit propagation is about to move one.
        Ok(())
    }

    fn choose_watches(&mut self, clause: ClauseId) {
        let trail = &self.trail;
        // A literal is the better to watch the sooner a backjump leaves it not false.
        let rank = |literal: Term| match trail.truth(literal) {
            Some(false) => trail.level_of(literal).0,
            _ => u32::MAX,
        };
        let (literals, _) = self.clauses.literals_mut(clause);
        for slot in 0..literals.len().min(2) {
            if rank(literals[slot]) != u32::MAX {
                let best = (slot..literals.len()).rev().max_by_key(|&at| rank(literals[at]));
                literals.swap(slot, best.unwrap_or(slot));
            }
        }
        self.clauses.watch(clause);
    }
}
