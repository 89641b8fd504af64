//! Telling a derivation: each transition that the checker has accepted becomes a step of the lesson.
//!
//! The narrator infers nothing. It keeps the trail only to give assignments their ids.

use cdsat_proof::Ending;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grounds::{Cause, Ground};
use super::lesson::{ConflictState, Entry, EntryId, Lesson, Origin, Step, Transition, id_set};
use super::notation::Notation;
use super::plane::Axes;
use super::prose::{Prose, enumerate};
use crate::kernel::Restriction;
use crate::term::Term;

pub(super) struct Narrator {
    pub lesson: Lesson,
    pub notation: Notation,
    pub axes: Option<Axes>,
    pub trail: FxHashMap<Term, EntryId>,
    /// By entry.
    assignments: Vec<Term>,
    /// The assignments of each level, from 0.
    levels: Vec<Vec<Term>>,
    /// The atoms that have been on the trail.
    seen: FxHashSet<Term>,
    conflicts: usize,
}

impl Narrator {
    pub fn new(lesson: Lesson, notation: Notation) -> Self {
        let axes = Axes::of(&notation);
        let lesson = Lesson { plane: axes.map(|axes| axes.plane(&notation)), ..lesson };
        let (trail, assignments, seen) = Default::default();
        let mut narrator = Self {
            lesson,
            notation,
            axes,
            trail,
            assignments,
            levels: vec![Vec::new()],
            seen,
            conflicts: 0,
        };
        narrator.tell_input();
        narrator
    }

    /// Whether an assignment is on the trail for good.
    pub fn is_settled(&self, assignment: Term) -> bool {
        self.trail.get(&assignment).is_some_and(|&id| self.lesson.entry(id).level == 0)
    }

    /// Decide.
    pub fn decide(&mut self, assignment: Term, choice: &Choice, is_forced: bool) {
        let (notation, terms) = (&self.notation, &self.notation.terms);
        let chooser = if choice.is_wished { "You choose" } else { "The solver chooses" };
        let (term, sentence) = if notation.is_first_order(assignment) {
            let term = terms.args(assignment)[0];
            let choices = self.choices(term, &choice.restrictions);
            let choice = format!(" {chooser} {}.", notation.text(assignment));
            (term, format!("{choices}.{}", if is_forced { "" } else { &choice }))
        } else {
            let (atom, holds) = (notation.text(assignment.atom()), !assignment.is_negated());
            (assignment, format!("{atom} has no truth value yet. {chooser} {holds}."))
        };
        let module = Some(notation.leader(terms.sort(term)));
        self.tell(Transition::Decide, Prose { module, sentence, working: Vec::new() });
        let entry = self.open_level(assignment);
        entry.marks.extend(is_forced.then_some("forced decision"));
    }

    /// What is acceptable for `term`, and which assignments say so.
    pub fn choices(&self, term: Term, restrictions: &[Restriction]) -> String {
        let sources: Vec<Term> = restrictions.iter().map(|r| r.source).collect();
        let choices = self.notation.choices(term, restrictions);
        match &self.ids(&sources)[..] {
            [] => choices,
            ids => format!("Given {}, {choices}", id_set(ids)),
        }
    }

    /// Deduce, or an input.
    pub fn deduce(&mut self, assignment: Term, ground: &Ground, level: u32) {
        if assignment == Term::TRUE {
            return;
        }
        if matches!(&ground.causes[..], [cause] if matches!(**cause, Cause::Input)) {
            if self.step().rule != Transition::Input {
                self.tell_input();
            }
            self.push(assignment, Origin::Input, Vec::new(), level);
            return;
        }
        let (mut prose, current) = (self.notation.argue(ground, Some(assignment)), self.level());
        if level < current {
            prose.sentence += &format!(" It belongs to level {level}, with its justification.");
        }
        self.tell(Transition::Deduce, prose);
        let entry = self.push(assignment, Origin::Deduction, self.ids(&ground.shown), level);
        entry.marks.splice(..0, (level < current).then_some("late propagation"));
    }

    /// ConflictSolve, each Resolve and the rule that ends them. `last` is the checker's last
    /// conflict. Gives that conflict's name.
    pub fn solve_conflict(&mut self, steps: &[&Ground], ending: &Ending, last: &[Term]) -> String {
        let mut conflict = steps[0].shown.clone();
        let mut prose = self.notation.argue(steps[0], None);
        prose.sentence += " The conflict is above level 0, so there is a decision to undo.";
        self.tell(Transition::ConflictSolve, prose);
        let mut state = self.arrive_at(&conflict, None);
        for step in &steps[1..] {
            let Some(pivot) = step.pivot(&conflict) else { continue };
            let Some(&id) = self.trail.get(&pivot).filter(|_| !self.is_settled(pivot)) else {
                continue;
            };
            step.resolve(pivot, &mut conflict);
            // A backjump's justification holds assignments of level 0 that its lemma leaves out.
            let settled = self.lesson.entry(id).justification.iter();
            let settled = settled.filter(|&&premise| self.lesson.entry(premise).level == 0);
            conflict.extend(settled.map(|premise| self.assignments[premise.0]));
            self.tell(Transition::Resolve, self.why_resolve(id, &state).into());
            state = self.arrive_at(&conflict, Some(id));
        }
        match *ending {
            Ending::Backjump { flipped, level } => self.backjump(flipped, &state, level, &[]),
            Ending::LearnBackjump { ref conflict, level } => {
                self.backjump(conflict[0], &state, level, last);
            }
            Ending::UndoClear { undone } => self.undo_clear(undone, &state),
            Ending::UndoDecide { undone, flipped } => self.undo_decide(undone, flipped, &state),
            Ending::Lemma => unreachable!("a lemma is no conflict of the search"),
        }
        state.name
    }

    fn why_resolve(&self, id: EntryId, before: &ConflictState) -> String {
        let entry = self.lesson.entry(id);
        let replaced =
            format!("{id} is replaced by its justification {}", id_set(&entry.justification));
        if entry.level < before.level {
            return format!("{replaced}, on the way to a shorter lemma.");
        }
        format!("{} share the highest level, so {replaced}.", self.highest(before))
    }

    /// The members of a conflict that are on its level.
    fn highest(&self, conflict: &ConflictState) -> String {
        let members = conflict.members.iter();
        let highest = members.filter(|&&id| self.lesson.entry(id).level == conflict.level);
        enumerate(highest.map(EntryId::to_string))
    }

    fn backjump(&mut self, flipped: Term, conflict: &ConflictState, to: u32, learned: &[Term]) {
        let id = self.trail[&flipped];
        let rest: Vec<EntryId> = conflict.members.iter().copied().filter(|&m| m != id).collect();
        let mut sentence = format!(
            "{id} is the only assignment of {} on level {}. The search jumps back to level {to}, \
             where the rest of the conflict justifies its flip.",
            conflict.name, conflict.level
        );
        let learns =
            !learned.is_empty() && !learned.iter().any(|&a| self.notation.is_first_order(a));
        if learns {
            let clause: Vec<Term> = learned.iter().map(|&assignment| !assignment).collect();
            sentence += &format!(" It learns the clause {}.", self.notation.clause(&clause));
        }
        let rule = if learns { Transition::LearnBackjump } else { Transition::Backjump };
        self.tell(rule, sentence.into());
        self.undo_above(to);
        let level = self.level_of(&rest);
        self.push(!flipped, Origin::Deduction, rest, level);
    }

    fn undo_clear(&mut self, undone: Term, conflict: &ConflictState) {
        let sentence = format!(
            "The first-order decision {} is the only assignment of {} on level {level}. A value \
             has no flip, so level {level} is cleared. What stays rules this value out.",
            self.notation.text(undone),
            conflict.name,
            level = conflict.level
        );
        self.tell(Transition::UndoClear, sentence.into());
        self.undo_above(conflict.level - 1);
    }

    fn undo_decide(&mut self, undone: Term, flipped: Term, conflict: &ConflictState) {
        let sentence = format!(
            "{} on level {} rest on the first-order decision {}, and Resolve may not bring that \
             in. It is undone, and the flip of {} is decided in its place.",
            self.highest(conflict),
            conflict.level,
            self.notation.text(undone),
            self.trail[&flipped]
        );
        self.tell(Transition::UndoDecide, sentence.into());
        self.undo_above(conflict.level - 1);
        self.open_level(!flipped);
    }

    pub fn restart(&mut self, level: u32) {
        let sentence = format!("The search returns to level {level}, and keeps its lemmas.");
        self.tell(Transition::Restart, sentence.into());
        self.undo_above(level);
    }

    /// The trail is emptied, unless it is empty.
    pub fn start_again(&mut self) {
        if !self.trail.is_empty() {
            let sentence =
                "The search starts again from the input, with its lemmas and fresh modules.";
            self.tell(Transition::Restart, sentence.to_owned().into());
            self.remove_levels(0);
            self.levels.push(Vec::new());
        }
    }

    pub fn fail(&mut self, ground: &Ground) {
        let mut prose = self.notation.argue(ground, None);
        prose.sentence += " The conflict is on level 0, so there is no decision to undo: unsat.";
        self.tell(Transition::Fail, prose);
        self.arrive_at(&ground.shown, None);
    }

    fn tell_input(&mut self) {
        let sentence = "What the problem states is on level 0, and needs no justification.";
        self.tell(Transition::Input, sentence.to_owned().into());
    }

    /// Starts a step.
    pub fn tell(&mut self, rule: Transition, Prose { module, sentence, working }: Prose) {
        let last = self.lesson.steps.last();
        let phase = last.map_or(1, |last| last.phase + usize::from(last.rule.ends_phase()));
        let (adds, conflict) = (Vec::new(), None);
        self.lesson.steps.push(Step { rule, module, sentence, working, phase, adds, conflict });
    }

    fn step(&mut self) -> &mut Step {
        self.lesson.steps.last_mut().expect("a lesson starts with its input")
    }

    /// Makes `conflict` the state after this step.
    fn arrive_at(&mut self, conflict: &[Term], resolved: Option<EntryId>) -> ConflictState {
        self.conflicts += 1;
        let (name, members) = (format!("E{}", self.conflicts), self.ids(conflict));
        let state = ConflictState { name, level: self.level_of(&members), members, resolved };
        self.step().conflict.insert(state).clone()
    }

    /// The ids of those assignments that are on the trail.
    fn ids(&self, assignments: &[Term]) -> Vec<EntryId> {
        let mut ids: Vec<_> =
            assignments.iter().filter_map(|a| self.trail.get(a).copied()).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn level_of(&self, ids: &[EntryId]) -> u32 {
        ids.iter().map(|&id| self.lesson.entry(id).level).max().unwrap_or(0)
    }

    fn level(&self) -> u32 {
        self.levels.len() as u32 - 1
    }

    fn open_level(&mut self, decision: Term) -> &mut Entry {
        self.levels.push(Vec::new());
        self.push(decision, Origin::Decision, Vec::new(), self.level())
    }

    fn push(
        &mut self,
        term: Term,
        origin: Origin,
        justification: Vec<EntryId>,
        level: u32,
    ) -> &mut Entry {
        let (id, notation) = (EntryId(self.lesson.entries.len()), &self.notation);
        let is_new = self.seen.insert(term.atom())
            && notation.is_new(term)
            && !notation.is_first_order(term);
        self.lesson.entries.push(Entry {
            text: notation.text(term),
            origin,
            justification,
            level,
            marks: is_new.then_some("new atom").into_iter().collect(),
            added: self.lesson.steps.len() - 1,
            removed: None,
            shape: self.axes.and_then(|axes| axes.shape(term, notation)),
        });
        self.assignments.push(term);
        self.trail.insert(term, id);
        self.levels[level as usize].push(term);
        self.step().adds.push(id);
        &mut self.lesson.entries[id.0]
    }

    fn undo_above(&mut self, level: u32) {
        self.remove_levels(level as usize + 1);
    }

    fn remove_levels(&mut self, first: usize) {
        for assignment in self.levels.drain(first..).flatten() {
            if let Some(id) = self.trail.remove(&assignment) {
                self.lesson.entries[id.0].removed = Some(self.lesson.steps.len() - 1);
            }
        }
    }
}

/// How a decision came about.
#[derive(Default)]
pub(super) struct Choice {
    pub is_wished: bool,
    /// What was acceptable.
    pub restrictions: Vec<Restriction>,
}
