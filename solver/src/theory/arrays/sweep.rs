//! Guessing equalities between stores, as sweeping does between the gates of two circuits
//! (Kuehlmann and Krohm, "Equivalence Checking Using Cuts and Heaps").
//!
//! To refute `a ≠ b` by following one index through two long runs of stores takes a case for each
//! way in which the indices may be equal. If the runs pass through equal arrays on the way, it is
//! far quicker to show those equal, oldest first. Stores with the same contents in a candidate
//! model are good guesses, and a candidate that refutes one weeds out others. A guess only adds an
//! atom and decides it false, so it proves nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::graph::{Graph, NodeId};
use super::learn_extensionality;
use crate::kernel::Context;
use crate::term::Term;

/// How many conflicts the search spends on one guess.
const PATIENCE: u64 = 300;
/// How many more guesses may fail than have been proved.
const FIRST_CREDIT: usize = 8;
/// The most arrays times cells for which the contents of every store are worked out.
const MAX_SIZE: usize = 1 << 20;

pub(super) struct Sweep {
    /// The disequalities for which guesses have been made.
    goals: FxHashSet<Term>,
    /// The stores of the latest goal, oldest first. Each comes with its twin: the oldest that has
    /// had the same contents in every candidate so far.
    twins: Vec<(NodeId, Term, Term)>,
    /// The guess that the search is held to, and the count of conflicts at which it has failed.
    open: Option<(Term, u64)>,
    credit: usize,
}

impl Sweep {
    pub(super) fn new(is_enabled: bool) -> Self {
        let credit = if is_enabled { FIRST_CREDIT } else { 0 };
        Self { goals: FxHashSet::default(), twins: Vec::new(), open: None, credit }
    }

    /// The stores whose contents would [refine](Self::refine) the guesses, now that the `atoms`
    /// have sides with equal contents. One that is false for good may become the goal.
    pub(super) fn stores(&mut self, atoms: &[Term], graph: &Graph, cx: &Context) -> Vec<NodeId> {
        let inventory = graph.inventory;
        let is_new = |&&atom: &&Term| cx.trail().holds_at_root(!atom) && self.goals.insert(atom);
        if self.credit == 0 || inventory.arrays.len() * graph.cells.len() > MAX_SIZE {
            self.twins.clear();
        } else if self.twins.is_empty()
            && let Some(&goal) = atoms.iter().find(is_new)
        {
            let sides = [0, 1].map(|side| inventory.nodes[&cx.terms.args(goal)[side]].index());
            let is_on_the_way = |node: usize| {
                graph.components[node] == graph.components[sides[0]]
                    && sides.iter().all(|&side| graph.classes[side] != graph.classes[node])
            };
            let stores = inventory.stores.iter().filter(|(_, node, _)| is_on_the_way(node.index()));
            self.twins.extend(stores.map(|&(store, node, _)| (node, store, Term::TRUE)));
            self.twins.sort_unstable_by_key(|&(_, store, _)| store);
        }
        let sort = cx.terms.sort(cx.terms.args(atoms[0])[0]);
        let of_sort = self.twins.iter().filter(|&&(_, store, _)| cx.terms.sort(store) == sort);
        of_sort.map(|&(node, ..)| node).collect()
    }

    /// Parts the twins whose `contents` differ.
    pub(super) fn refine(&mut self, contents: &Contents, graph: &Graph) {
        let mut oldest = FxHashMap::default();
        for (node, store, twin) in &mut self.twins {
            if let Some(value) = contents.get(&graph.classes[node.index()]) {
                *twin = *oldest.entry((*twin, value)).or_insert(*store);
            }
        }
    }

    /// Closes the open guess, and says whether another opens. The search then denies that one
    /// before it decides anything else.
    pub(super) fn advance(&mut self, cx: &mut Context) -> bool {
        if let Some((atom, _)) = self.open.take() {
            self.credit = if cx.trail().holds(atom) { self.credit + 1 } else { self.credit - 1 };
        }
        for &(_, store, twin) in self.twins.iter().filter(|(_, store, twin)| store != twin) {
            let atom = cx.terms.equal(store, twin);
            if self.credit > 0 && !cx.is_required(atom) {
                cx.count("array-guesses", 1);
                learn_extensionality(atom, cx);
                cx.undo_decisions();
                self.open = Some((atom, cx.conflicts() + PATIENCE));
                return true;
            }
        }
        self.twins.clear();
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
