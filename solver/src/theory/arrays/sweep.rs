//! Guessing equalities between stores, as sweeping does between the gates of two circuits
//! (Kuehlmann and Krohm, "Equivalence Checking Using Cuts and Heaps").
//!
//! To refute `a ≠ b` by following one index through two long runs of stores takes a case for each
//! way in which the indices may be equal. If the runs pass through equal arrays on the way, it is
//! far quicker to show those equal, oldest first. Stores with the same contents in a candidate
//! model are good guesses. A guess only adds an atom and decides it false, so it proves nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::graph::{Graph, NodeId};
use super::learn_extensionality;
use crate::kernel::Context;
use crate::term::Term;

/// How many conflicts the search spends on one guess.
const PATIENCE: u64 = 300;
/// How many more guesses may fail than have been proved.
const FIRST_CREDIT: usize = 3;
/// The most arrays times cells for which the contents of every store are worked out.
const MAX_SIZE: usize = 1 << 20;

pub(super) struct Sweep {
    /// The disequalities for which guesses have been made.
    goals: FxHashSet<Term>,
    /// The guesses that wait, oldest last.
    waiting: Vec<Term>,
    /// The guess that the search is held to, and the count of conflicts at which it has failed.
    open: Option<(Term, u64)>,
    credit: usize,
}

impl Sweep {
    pub(super) fn new(is_enabled: bool) -> Self {
        let credit = if is_enabled { FIRST_CREDIT } else { 0 };
        Self { goals: FxHashSet::default(), waiting: Vec::new(), open: None, credit }
    }

    /// Takes on one of the `atoms` that is false for good, if that is worth it. Gives it, with the
    /// stores of its component, oldest first.
    pub(super) fn choose_goal(
        &mut self,
        atoms: &[Term],
        graph: &Graph,
        cx: &Context,
    ) -> Option<(Term, Vec<NodeId>)> {
        let inventory = graph.inventory;
        let is_large = inventory.arrays.len() * graph.cells.len() > MAX_SIZE;
        if self.credit == 0 || self.open.is_some() || is_large {
            return None;
        }
        let is_goal = |&&atom: &&Term| cx.trail().holds_at_root(!atom) && self.goals.insert(atom);
        let goal = *atoms.iter().find(is_goal)?;
        let component = graph.components[inventory.nodes[&cx.terms.args(goal)[0]].index()];
        let mut stores: Vec<NodeId> = inventory.stores.iter().map(|&(_, node, _)| node).collect();
        stores.retain(|node| graph.components[node.index()] == component);
        stores.sort_unstable_by_key(|&node| inventory.array(node));
        Some((goal, stores))
    }

    /// Guesses that `stores` with the same contents are equal, short of the sides of `goal`.
    pub(super) fn guess(
        &mut self,
        goal: Term,
        stores: &[NodeId],
        contents: &Contents,
        graph: &Graph,
        cx: &mut Context,
    ) {
        let class_of = |array| graph.classes[graph.inventory.nodes[&array].index()];
        let sides = [0, 1].map(|side| class_of(cx.terms.args(goal)[side]));
        let mut oldest = FxHashMap::default();
        for store in stores.iter().map(|&node| graph.inventory.array(node)) {
            let twin = *oldest.entry(&contents[&class_of(store)]).or_insert(store);
            let classes = [class_of(twin), class_of(store)];
            if classes[0] != classes[1] && !classes.iter().all(|class| sides.contains(class)) {
                self.waiting.push(cx.terms.equal(twin, store));
            }
        }
        self.waiting.reverse();
    }

    /// Closes the open guess, and says whether another opens. The search then denies that one
    /// before it decides anything else.
    pub(super) fn advance(&mut self, cx: &mut Context) -> bool {
        if let Some((atom, _)) = self.open.take() {
            self.credit = if cx.trail().holds(atom) { self.credit + 1 } else { self.credit - 1 };
        }
        while let Some(atom) = self.waiting.pop() {
            if self.credit > 0 && !cx.is_required(atom) {
                cx.count("array-guesses", 1);
                learn_extensionality(atom, cx);
                cx.undo_decisions();
                self.open = Some((atom, cx.conflicts() + PATIENCE));
                return true;
            }
        }
        false
    }

    /// Holds the search to the open guess, until that is proved or has taken too long.
    pub(super) fn steer(&mut self, cx: &mut Context) {
        let Some((atom, deadline)) = self.open else { return };
        if cx.trail().holds(atom) || cx.conflicts() >= deadline {
            self.advance(cx);
        } else if !cx.trail().is_assigned(atom) {
            cx.prefer(!atom);
            cx.decide_next(atom);
        }
    }
}
