//! A lesson: a derivation in the words that the terminal, the page and the graph all show.
//!
//! It holds no terms, only text and numbers. The trail after any step is the entries that were
//! added by then and not yet removed, so a lesson's size is linear in its derivation.

use std::fmt;

use serde::Serialize;

/// An entry's position in [`Lesson::entries`], which is also its id for the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct EntryId(pub usize);

impl fmt::Display for EntryId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// `{0, 2}`
pub(super) fn id_set(ids: &[EntryId]) -> String {
    format!("{{{}}}", ids.iter().map(EntryId::to_string).collect::<Vec<_>>().join(", "))
}

#[derive(Default, Serialize)]
pub(crate) struct Lesson {
    pub(super) title: String,
    pub(super) plan: &'static str,
    pub(super) entries: Vec<Entry>,
    /// The first is the input, and the last says how the derivation ends.
    pub(super) steps: Vec<Step>,
    pub(super) plane: Option<Plane>,
    /// The model, if there is one.
    pub(super) model: Vec<String>,
    /// What the reader must know about the whole: that it is cut, say.
    pub(super) notices: Vec<String>,
    pub(super) verdict: String,
    /// Whether the checker has rejected a record.
    #[serde(skip)]
    pub(super) is_rejected: bool,
}

impl Lesson {
    pub(super) fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id.0]
    }

    /// The trail after the step at `position`.
    pub(super) fn trail(&self, position: usize) -> impl Iterator<Item = EntryId> + '_ {
        let added = self.entries.iter().take_while(move |entry| entry.added <= position);
        let stays = move |entry: &Entry| entry.removed.is_none_or(|removed| removed > position);
        added.enumerate().filter(move |(_, entry)| stays(entry)).map(|(id, _)| EntryId(id))
    }

    /// Whether a decision was refused, or the checker has rejected the derivation.
    pub(crate) fn has_failed(&self) -> bool {
        self.is_rejected || self.steps.last().is_some_and(|step| step.rule == Transition::Refused)
    }
}

/// An assignment, for one stay on the trail.
#[derive(Serialize)]
pub(super) struct Entry {
    pub text: String,
    pub origin: Origin,
    pub justification: Vec<EntryId>,
    pub level: u32,
    /// Such as "late propagation".
    pub marks: Vec<&'static str>,
    /// The positions of the steps that put it on the trail and took it off.
    pub added: usize,
    pub removed: Option<usize>,
    pub shape: Option<Shape>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Origin {
    Input,
    Decision,
    Deduction,
}

#[derive(Serialize)]
pub(super) struct Step {
    pub rule: Transition,
    pub module: Option<String>,
    /// Why the rule applies.
    pub sentence: String,
    /// The lines of a calculation.
    pub working: Vec<String>,
    pub phase: usize,
    /// The entries that it puts on the trail.
    pub adds: Vec<EntryId>,
    /// The conflict that it arrives at.
    pub conflict: Option<ConflictState>,
}

#[derive(Clone, Serialize)]
pub(super) struct ConflictState {
    /// Such as `E2`.
    pub name: String,
    pub members: Vec<EntryId>,
    pub level: u32,
    /// The member of the conflict before that Resolve has replaced.
    pub resolved: Option<EntryId>,
}

/// The rules of CDSAT, and the ways in which a lesson starts and ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(super) enum Transition {
    Input,
    Decide,
    Deduce,
    ConflictSolve,
    Resolve,
    Backjump,
    LearnBackjump,
    UndoClear,
    UndoDecide,
    Restart,
    Fail,
    Sat,
    Unsat,
    Unknown,
    Refused,
}

impl Transition {
    /// Whether it takes assignments off the trail, and so ends a phase.
    pub(super) fn ends_phase(self) -> bool {
        use Transition::{Backjump, LearnBackjump, Restart, UndoClear, UndoDecide};
        matches!(self, Backjump | LearnBackjump | UndoClear | UndoDecide | Restart)
    }
}

/// The picture of a problem in two real variables.
#[derive(Serialize)]
pub(super) struct Plane {
    pub axes: [String; 2],
    /// The atoms of the input.
    pub atoms: Vec<Shape>,
    pub model: Option<[f64; 2]>,
}

/// The points where `a·x + b·y + c` compares with 0 by `relation`.
#[derive(Serialize)]
pub(super) struct Shape {
    pub line: [f64; 3],
    /// One of `<`, `≤`, `=`, `≠`, and `←` for a value.
    pub relation: char,
}
