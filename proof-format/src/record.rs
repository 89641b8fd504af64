//! The records of a certificate.

use serde::{Deserialize, Serialize};

use crate::{Module, Number, Op, Rule, Sort, SortId, Term};

/// A step: each input, inference, resolution and swap record defines the next number, from 0.
///
/// A step stands for a conflict: assignments that cannot hold together with the inputs it rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StepId(pub u64);

/// Where the problem states an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Input {
    /// The script's `assert` command with this many before it, popped ones included.
    Assertion(u32),
    /// An assumption or input assignment of the open query, by position.
    Assumption(u32),
}

/// How a run of Resolve transitions ends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)] // The comment on each ending names its fields.
pub enum Ending {
    /// It is no conflict of the search, and only derives a lemma.
    Lemma,
    /// The conflict is `{flipped}`, whose negation goes on the trail at level 0. The trail is
    /// undone to `level`, which is below that of the conflict.
    Backjump { flipped: Term, level: u32 },
    /// The conflict is `conflict`. Its negation is learned as a clause, and the negation of its
    /// first assignment goes on the trail at the level of the others. The trail is undone to
    /// `level`, which is at least theirs and below that of the conflict.
    LearnBackjump { conflict: Vec<Term>, level: u32 },
    /// The first-order decision `undone` is in the conflict, alone on its level, and is undone.
    UndoClear { undone: Term },
    /// The first-order decision `undone` is undone, and `flipped`, which is in the conflict and
    /// was evaluated from it, is decided the other way.
    UndoDecide { undone: Term, flipped: Term },
}

/// A position in [`Model::values`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ValueId(pub u32);

/// A value of a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[allow(missing_docs)] // The comment on each value names its fields.
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// A number of sort Int or Real.
    Number(Number, SortId),
    /// A constructor by position, or the element of an uninterpreted sort that has this label.
    Element(SortId, u32),
    /// An array of `sort` that holds `default` except at the indices of `exceptions`.
    Array { sort: SortId, default: ValueId, exceptions: Vec<(ValueId, ValueId)> },
}

/// The meaning of a declared symbol, or of a division by zero.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table {
    /// [`Op::Apply`] or [`Op::ByZero`].
    pub function: Op,
    /// Arguments and results.
    pub entries: Vec<(Vec<ValueId>, ValueId)>,
    /// The result for all other arguments, and so the value of a constant.
    pub default: ValueId,
}

/// A total model. An uninterpreted sort has exactly the elements that `values` lists.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Model {
    /// The values, each built from earlier ones.
    pub values: Vec<Value>,
    /// A table for each symbol in scope, and for each division by zero that the inputs hold.
    pub tables: Vec<Table>,
}

/// One entry of a certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)] // The comment on each record names its fields.
pub enum Record {
    /// Opens the problem's next query. `digest` is the SHA-256 of the problem up to it, in hex.
    Query { digest: String },
    /// Defines the next sort.
    Sort(Sort),
    /// Defines the next symbol: the function or constant that the script declares after
    /// `declaration` others, popped ones included. The rest repeats the declaration.
    Symbol { declaration: u32, name: String, parameters: Vec<SortId>, result: SortId },
    /// Defines the next term.
    Term(Op, Vec<Term>),
    /// The step `{¬term}`, where `term` is what the problem states at `source`.
    Input { source: Input, term: Term },
    /// The step whose conflict `rule` builds.
    Inference { module: Module, rule: Rule },
    /// The step that starts from the conflict of `steps[0]`. Each further step justifies exactly
    /// one assignment of the conflict so far, and Resolve replaces it by that justification.
    Resolution { steps: Vec<StepId>, ending: Ending },
    /// No later record uses these steps.
    Forget(Vec<StepId>),
    /// A model of the inputs. An enumeration has one for each solution; other queries have one.
    Model(Model),
    /// After a model: `step` shows that no model is better in the next objective, while the
    /// earlier ones keep their optima. If `attained`, the model's objective is `bound` and none
    /// passes it; otherwise none reaches it.
    Optimum { bound: Number, attained: bool, step: StepId },
    /// After the models of an enumeration: `step` shows that there is no other solution.
    Exhausted { step: StepId },
    /// Before Fail: by the first step the assertions imply `formula`, and by the second the query's
    /// assignments alone make it false.
    Explanation { formula: Term, steps: [StepId; 2] },
    /// Closes the query as `sat`.
    Sat,
    /// Closes the query as `unsat`. Resolving `steps` as above leaves the empty conflict.
    Fail { steps: Vec<StepId> },
    /// Closes the query without an answer.
    Unknown,
    /// Trace: the open query's trail starts here, empty, and is replayed from now on.
    Trace,
    /// Trace: a decision. It is `forced` if its module saw no other acceptable value.
    Decide { assignment: Term, forced: bool },
    /// Trace: `assignment` goes on the trail, justified by the rest of the conflict of `step`.
    Deduce { assignment: Term, step: StepId, level: u32 },
    /// Trace: every assignment above `level` is undone.
    Restart { level: u32 },
    /// The assertions of the open query are the same under every permutation of these constants.
    Symmetry { constants: Vec<Term> },
    /// The step that is the conflict of `step` with two constants of the query's symmetry
    /// exchanged. `step` rests on no assumption, and the new step on every assertion in scope.
    Swap { step: StepId, left: Term, right: Term },
    /// The last record. Without it the certificate was cut short.
    End,
}

impl Record {
    /// Whether it defines the next [`StepId`].
    pub fn defines_step(&self) -> bool {
        use Record::{Inference, Input, Resolution, Swap};
        matches!(self, Input { .. } | Inference { .. } | Resolution { .. } | Swap { .. })
    }
}
