//! Lemma minimisation (Sörensson and Biere, "Minimizing Learned Clauses").
//!
//! An assignment of the conflict is redundant if resolving it, and whatever that brings in, leads
//! back to the conflict. The certificate gets those Resolve steps like any others.

use super::Kernel;
use super::conflict::Mark;
use crate::term::Term;

/// How far from the conflict the search for a way back goes.
const MAX_DEPTH: usize = 200;

impl Kernel {
    /// Takes the redundant assignments out of the conflict's lower levels.
    pub(super) fn minimise(&mut self) {
        let mut lower = std::mem::take(&mut self.analysis.lower);
        self.analysis.levels.fill(lower.iter().map(|&term| self.cx.trail.level_of(term)));
        let mut redundant = Vec::new();
        let mut path = std::mem::take(&mut self.analysis.path);
        lower.retain(|&assignment| {
            let is_redundant = self.is_redundant(assignment, &mut path);
            if is_redundant && self.cx.is_certifying() {
                redundant.push(assignment);
            }
            !is_redundant
        });
        (self.analysis.lower, self.analysis.path) = (lower, path);
        self.resolve_away(&redundant);
    }

    /// Searches depth first. `path` holds each assignment under way, with where its premises start
    /// among those still to visit.
    fn is_redundant(&mut self, assignment: Term, path: &mut Vec<(Term, usize)>) -> bool {
        if !self.is_resolvable(assignment) {
            return false;
        }
        let mut premises = std::mem::take(&mut self.analysis.buffer);
        let mut scope = self.justify(assignment, &mut premises);
        let is_redundant = loop {
            if let Some((implied, _)) = path.pop_if(|(_, start)| *start == premises.len()) {
                self.mark(implied, Mark::Implied);
                continue;
            }
            let Some(premise) = premises.pop() else { break true };
            let level = self.cx.trail.level_of(premise);
            match self.analysis.marks[premise.index()] {
                _ if level <= self.base => scope = scope.max(level),
                Mark::Unseen
                    if self.analysis.levels.contains(level)
                        && self.is_resolvable(premise)
                        && path.len() < MAX_DEPTH =>
                {
                    path.push((premise, premises.len()));
                    scope = scope.max(self.justify(premise, &mut premises));
                }
                Mark::Unseen | Mark::Needed => break false,
                Mark::Seen | Mark::Implied | Mark::Resolved => {}
            }
        };
        while let Some((needed, _)) = path.pop() {
            self.mark(needed, Mark::Needed);
        }
        // Even a failed search may have marked assignments that a later one builds on.
        self.analysis.scope = self.analysis.scope.max(scope);
        premises.clear();
        self.analysis.buffer = premises;
        is_redundant
    }

    fn mark(&mut self, assignment: Term, mark: Mark) {
        self.analysis.marks[assignment.index()] = mark;
        self.analysis.marked.push(assignment);
    }

    /// Cites the steps that resolve the `redundant` assignments and all that they bring in. Each
    /// must come before those of its premises: the reverse of the order in which a depth-first
    /// search leaves them.
    fn resolve_away(&mut self, redundant: &[Term]) {
        for assignment in redundant {
            self.analysis.marks[assignment.index()] = Mark::Implied;
        }
        let start = self.analysis.steps.len();
        let mut pending = std::mem::take(&mut self.analysis.buffer);
        let mut path = std::mem::take(&mut self.analysis.path);
        pending.extend(redundant);
        loop {
            while let Some((left, _)) = path.pop_if(|(_, start)| *start == pending.len()) {
                self.cite_justification(left);
            }
            let Some(assignment) = pending.pop() else { break };
            match self.analysis.marks[assignment.index()] {
                Mark::Unseen => self.add_to_conflict(assignment),
                Mark::Implied => {
                    self.analysis.marks[assignment.index()] = Mark::Resolved;
                    path.push((assignment, pending.len()));
                    self.justify(assignment, &mut pending);
                }
                _ => {}
            }
        }
        self.analysis.steps[start..].reverse();
        (self.analysis.buffer, self.analysis.path) = (pending, path);
    }
}
