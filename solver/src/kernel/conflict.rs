//! The conflict state: ConflictSolve, Resolve, LearnBackjump, UndoClear and UndoDecide.
//!
//! The conflict is a set of assignments on the trail that cannot hold together. Resolve replaces
//! those of its highest level by their justifications, latest first, until one stands alone there.
//! Facts are resolved away at the end, so a learned clause has none.

use cdsat_proof::{Ending, StepId};

use super::context::Report;
use super::trail::Reason;
use super::{Keep, Kernel, Level};
use crate::proof::Evidence;
use crate::term::Term;

const LONGEST_JUMP: u32 = 30;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    Unseen,
    /// It is in the conflict, or was until it was resolved.
    Seen,
    /// Minimisation has found that the conflict implies it.
    Implied,
    /// Minimisation has found that the conflict does not imply it.
    Needed,
    /// It is on the way from a redundant assignment back to the conflict.
    Resolved,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// By term index.
    pub(super) marks: Vec<Mark>,
    /// The terms that have a mark.
    pub(super) marked: Vec<Term>,
    /// The level being resolved, and how many assignments of the conflict are still on it.
    pub(super) top: Level,
    pub(super) open: usize,
    /// The assignments of the conflict between the scopes and `top`.
    pub(super) lower: Vec<Term>,
    /// Its facts; only kept for the certificate.
    pub(super) facts: Vec<Term>,
    /// The innermost scope that it rests on.
    pub(super) scope: Level,
    pub(super) steps: Vec<StepId>,
    /// Keeps those steps from being forgotten before the analysis is written.
    pub(super) cited: Vec<Evidence>,
    pub(super) buffer: Vec<Term>,
    pub(super) path: Vec<(Term, usize)>,
    pub(super) levels: LevelSet,
}

/// A set of levels that empties in constant time.
#[derive(Default)]
pub(super) struct LevelSet {
    stamps: Vec<u64>,
    now: u64,
}

impl LevelSet {
    /// Makes it the set of `levels`, and gives its size.
    pub(super) fn fill(&mut self, levels: impl Iterator<Item = Level>) -> u32 {
        self.now += 1;
        let mut size = 0;
        for level in levels {
            if self.stamps.len() <= level.index() {
                self.stamps.resize(level.index() + 1, 0);
            }
            size +=
                u32::from(std::mem::replace(&mut self.stamps[level.index()], self.now) != self.now);
        }
        size
    }

    pub(super) fn contains(&self, level: Level) -> bool {
        self.stamps.get(level.index()) == Some(&self.now)
    }
}

impl Kernel {
    /// The highest level in a conflict.
    pub(super) fn level_of(&self, report: &Report) -> Level {
        let trail = &self.cx.trail;
        match report {
            Report::Clause(clause) => trail.level_of_all(self.cx.clauses.literals(*clause)),
            Report::Inference(conflict, _) => trail.level_of_all(conflict),
            Report::Evaluation(formula, assignments) => {
                trail.level_of(*formula).max(trail.level_of_all(assignments))
            }
            Report::Lazy(..) => unreachable!("Deduce has asked for the justification"),
        }
    }

    /// ConflictSolve. Before: the conflict lies above the floor. After: its highest level is
    /// undone, and the trail holds an assignment that keeps the search from repeating it.
    pub(super) fn solve_conflict(&mut self, report: Report) {
        self.cx.observer.statistics.conflicts += 1;
        let evaluation = match &report {
            Report::Evaluation(formula, assignments) => Some((*formula, assignments.clone())),
            _ => None,
        };
        self.begin_analysis(self.level_of(&report));
        self.enter(report);
        let standing = self.resolve_top_level();
        let involved = self.analysis.marked.len();
        match (&standing[..], evaluation) {
            (&[undone], _) if self.cx.trail.value(undone).is_some() => self.undo_clear(undone),
            (&[_], Some((formula, assignments))) => self.backjump(formula, &assignments),
            (&[flipped], None) => self.learn_backjump(flipped),
            (_, evaluation) => self.undo_decide(&standing, evaluation.is_none()),
        }
        self.end_analysis(involved);
    }

    pub(super) fn begin_analysis(&mut self, top: Level) {
        let analysis = &mut self.analysis;
        analysis.marks.resize(self.cx.is_required.len(), Mark::Unseen);
        (analysis.top, analysis.open, analysis.scope) = (top, 0, Level::ROOT);
        analysis.lower.clear();
    }

    /// Makes the reported conflict the conflict.
    pub(super) fn enter(&mut self, report: Report) {
        let conflict = match report {
            Report::Clause(clause) => {
                self.analysis.scope = self.cx.clauses.details(clause).scope;
                self.note_use(clause);
                self.cite_clause(clause);
                self.cx.clauses.literals(clause).iter().map(|&literal| !literal).collect()
            }
            Report::Inference(conflict, evidence) => {
                self.cite(evidence);
                conflict
            }
            Report::Evaluation(formula, mut assignments) => {
                let evidence = self.evidence_of_evaluation(&assignments, formula);
                assignments.push(formula);
                self.cite(evidence);
                assignments
            }
            Report::Lazy(..) => unreachable!("Deduce has asked for the justification"),
        };
        for assignment in conflict {
            self.add_to_conflict(assignment);
        }
    }

    #[inline]
    pub(super) fn add_to_conflict(&mut self, assignment: Term) {
        debug_assert!(self.cx.trail.holds(assignment), "a conflict is on the trail");
        let analysis = &mut self.analysis;
        if analysis.marks[assignment.index()] != Mark::Unseen {
            return;
        }
        let level = self.cx.trail.level_of(assignment);
        if level <= self.base {
            analysis.scope = analysis.scope.max(level);
            if self.cx.is_certifying() {
                analysis.marks[assignment.index()] = Mark::Seen;
                analysis.facts.push(assignment);
            }
            return;
        }
        analysis.marks[assignment.index()] = Mark::Seen;
        analysis.marked.push(assignment);
        if level == analysis.top {
            analysis.open += 1;
        } else {
            debug_assert!(level < analysis.top, "no justification lies above its assignment");
            analysis.lower.push(assignment);
        }
    }

    /// The latest assignment of the conflict's highest level that stands before `position`.
    pub(super) fn next_open(&mut self, position: &mut usize) -> Term {
        self.analysis.open -= 1;
        loop {
            *position -= 1;
            let assignment = self.cx.trail.assignments()[*position];
            if self.analysis.marks[assignment.index()] == Mark::Seen
                && self.cx.trail.level_of(assignment) == self.analysis.top
            {
                return assignment;
            }
        }
    }

    /// Whether Resolve applies. It must not bring a first-order decision in beside other
    /// assignments of its level, and an evaluation always has the decision of its own level.
    pub(super) fn is_resolvable(&self, assignment: Term) -> bool {
        let reason = self.cx.trail.reason(assignment);
        matches!(reason, Reason::Clause(_) | Reason::Lazy(..) | Reason::Stored(_))
    }

    /// Resolves until one assignment stands on the highest level, or none there can be resolved.
    fn resolve_top_level(&mut self) -> Vec<Term> {
        let mut standing = Vec::new();
        let mut position = self.cx.trail.len();
        while self.analysis.open > 0 {
            let assignment = self.next_open(&mut position);
            let is_alone = self.analysis.open == 0 && standing.is_empty();
            if is_alone || !self.is_resolvable(assignment) {
                standing.push(assignment);
            } else {
                self.resolve(assignment);
            }
        }
        standing
    }

    /// Resolve: replaces an assignment of the conflict by its justification.
    pub(super) fn resolve(&mut self, assignment: Term) {
        self.cx.observer.statistics.resolves += 1;
        let mut justification = std::mem::take(&mut self.analysis.buffer);
        let scope = self.justify(assignment, &mut justification);
        self.analysis.scope = self.analysis.scope.max(scope);
        for premise in justification.drain(..) {
            self.add_to_conflict(premise);
        }
        self.analysis.buffer = justification;
        if let Reason::Clause(clause) = self.cx.trail.reason(assignment) {
            self.note_use(clause);
        }
        if self.cx.is_certifying() {
            self.cite_justification(assignment);
        }
    }

    /// Resolves the facts away, and tells the observer how the analysis ends.
    pub(super) fn conclude(&mut self, ending: impl FnOnce() -> Ending) -> Evidence {
        while let Some(fact) = self.analysis.facts.pop() {
            self.analysis.marks[fact.index()] = Mark::Unseen;
            let evidence = self.evidence_of_fact(fact);
            self.cite(evidence);
        }
        let cx = &mut self.cx;
        let evidence = cx.observer.resolved(&self.analysis.steps, ending, &cx.terms, &cx.trail);
        self.analysis.steps.clear();
        self.analysis.cited.clear();
        evidence
    }

    /// LearnBackjump: `flipped` stands alone on the highest level. The negation of the conflict is
    /// learned, and justifies `¬flipped` at the level of the rest.
    fn learn_backjump(&mut self, flipped: Term) {
        self.minimise();
        let conflict = self.conflict_with(&[flipped]);
        let level = self.cx.trail.level_of_all(&conflict[1..]).max(self.analysis.scope);
        let destination = self.destination(level);
        let target = self.traced_level(destination);
        let evidence = self.conclude(|| match conflict[..] {
            [flipped] => Ending::Backjump { flipped, level: target },
            _ => Ending::LearnBackjump { conflict: conflict.clone(), level: target },
        });
        debug_assert!(level < self.cx.trail.level_of(flipped));
        let clause = self.learn(conflict, evidence);
        self.backtrack(destination);
        self.cx.trail.assign(!flipped, level, Reason::Clause(clause));
    }

    /// Where to go back to for a lemma that is unit at `level`. A long jump would undo much that
    /// has nothing to do with the conflict, so the lemma becomes a late propagation instead (Nadel
    /// and Ryvchin, "Chronological Backtracking").
    fn destination(&self, level: Level) -> Level {
        let (level, top) = (level.max(self.floor), self.analysis.top);
        if top.0 - level.0 > LONGEST_JUMP { top.previous() } else { level }
    }

    /// Backjump: `flipped` is false under assignments of a lower level, which justify `¬flipped`.
    fn backjump(&mut self, flipped: Term, assignments: &[Term]) {
        let level = self.cx.trail.level_of_all(assignments);
        debug_assert!(level < self.cx.trail.level_of(flipped));
        let target = self.traced_level(level.max(self.floor));
        self.conclude(|| match assignments {
            [] => Ending::Backjump { flipped, level: target },
            _ => Ending::LearnBackjump {
                conflict: [&[flipped], assignments].concat(),
                level: target,
            },
        });
        self.backtrack(level.max(self.floor));
        let stored = self.cx.trail.store(assignments, Evidence::default());
        self.cx.trail.assign(!flipped, level, Reason::Evaluated(stored));
    }

    /// UndoClear: a first-order decision stands alone on the highest level, and is undone. The
    /// late propagation that brought the conflict about stays, so it is not acceptable again.
    fn undo_clear(&mut self, undone: Term) {
        debug_assert_eq!(self.cx.trail.reason(undone), Reason::Decision);
        debug_assert!(self.cx.trail.level_of_all(&self.analysis.lower) < self.analysis.top);
        self.cx.observer.statistics.undo_clears += 1;
        self.conclude(|| Ending::UndoClear { undone });
        self.backtrack(self.analysis.top.previous());
    }

    /// UndoDecide: what stands on the highest level was evaluated from its first-order decision.
    /// That is undone, and one of the formulas is decided the other way. A conflict that
    /// `is_boolean` is learned as well.
    fn undo_decide(&mut self, standing: &[Term], is_boolean: bool) {
        self.cx.observer.statistics.undo_decides += 1;
        let (trail, top) = (&self.cx.trail, self.analysis.top);
        let flipped = standing[0];
        let Reason::Evaluated(stored) = trail.reason(flipped) else {
            unreachable!("only the decision of a level stands before its evaluations")
        };
        let justification = trail.stored(stored).justification.iter().copied();
        let undone = justification.max_by_key(|&term| trail.level_of(term)).unwrap_or(flipped);
        debug_assert!(trail.value(undone).is_some() && trail.level_of(undone) == top);
        if is_boolean {
            self.minimise();
        }
        let evidence = self.conclude(|| Ending::UndoDecide { undone, flipped });
        if is_boolean {
            let conflict = self.conflict_with(standing);
            self.learn(conflict, evidence);
        }
        let read = self.cx.trail.end_of(top.previous());
        self.backtrack(top.previous());
        self.open_level(read);
        self.cx.trail.assign(!flipped, top, Reason::Decision);
    }

    /// The conflict: what stands on its highest level, then the rest, led by its highest.
    fn conflict_with(&mut self, standing: &[Term]) -> Vec<Term> {
        let lower = &mut self.analysis.lower;
        if let Some(highest) = (0..lower.len()).max_by_key(|&at| self.cx.trail.level_of(lower[at]))
        {
            lower.swap(0, highest);
        }
        [standing, lower].concat()
    }

    fn learn(&mut self, mut conflict: Vec<Term>, evidence: Evidence) -> super::clauses::ClauseId {
        let levels = conflict.iter().map(|&assignment| self.cx.trail.level_of(assignment));
        let glue = self.analysis.levels.fill(levels);
        self.restarts.note_conflict(glue);
        conflict.iter_mut().for_each(|assignment| *assignment = !*assignment);
        let clause =
            self.cx.clauses.add(&conflict, Keep::WhileUseful, self.analysis.scope, evidence);
        self.cx.clauses.details_mut(clause).glue = glue;
        self.cx.clauses.watch(clause);
        self.offer(clause);
        clause
    }

    /// Clears the marks, and favours the first `involved` marked terms in later decisions.
    fn end_analysis(&mut self, involved: usize) {
        self.trace.skip_to(self.cx.trail.len());
        let mut marked = std::mem::take(&mut self.analysis.marked);
        for term in &marked {
            self.analysis.marks[term.index()] = Mark::Unseen;
        }
        marked.truncate(involved);
        marked.retain(|&term| {
            self.cx.order.bump(term);
            self.cx.trail.last_value(term).is_none()
        });
        self.tell_modules(|module, cx| module.analysed(&marked, cx));
        self.cx.order.decay();
        marked.clear();
        self.analysis.marked = marked;
    }
}
