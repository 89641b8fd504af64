//! Merging classes, and deducing what follows from a merge.

use super::Congruence;
use super::graph::{Arrival, Cause, NodeId, Side, Undo};
use super::table::Key;
use crate::kernel::{Conflict, Context};
use crate::term::Term;

/// What stands behind a lazy deduction.
#[derive(Clone, Copy)]
pub(super) enum Deduction {
    /// The two sides of the equality are in one class.
    Joined(NodeId, NodeId),
    /// The formula, or its negation, is in the class of this truth value.
    Truth(NodeId, NodeId),
    /// The `sides` of the equality are in the classes of `apart`, in order. Those are the sides of
    /// `atom`, which is false: on the trail, or else because they are two constants.
    Apart { sides: (NodeId, NodeId), apart: (NodeId, NodeId), atom: Term, is_assigned: bool },
}

fn pair(a: NodeId, b: NodeId) -> Key {
    [0, a.min(b).0, a.max(b).0]
}

impl Congruence {
    /// Catches up on what the trail and the classes mean for a new node or atom.
    pub(super) fn welcome(&mut self, arrival: Arrival, cx: &mut Context) -> Result<(), Conflict> {
        if cx.level() > crate::kernel::Level::ROOT {
            self.graph.log.push(Undo::Arrival(arrival));
        }
        match arrival {
            Arrival::Node(id) => {
                let term = self.graph.node(id).term;
                if let Some(holds) = cx.trail().truth(term)
                    && cx.terms.sort(term) == crate::term::SortId::BOOL
                {
                    self.assign_truth(id, holds);
                }
                self.file(id);
                Ok(())
            }
            Arrival::Atom(atom, a, b) => self.review(a, Side { atom, other: b }, cx),
        }
    }

    #[inline]
    pub(super) fn read_assignment(&mut self, term: Term, cx: &mut Context) -> Result<(), Conflict> {
        if let Some(&Some((a, b))) = self.atoms.get(term.index()) {
            if term.is_negated() {
                self.review(a, Side { atom: !term, other: b }, cx)?;
            } else {
                self.merges.push((a, b, Cause::Assignment(term)));
            }
        }
        for (signed, holds) in [(term, true), (!term, false)] {
            if let Some(id) = self.graph.node_of(signed)
                && cx.trail().value(term).is_none()
            {
                self.assign_truth(id, holds);
            }
        }
        Ok(())
    }

    fn assign_truth(&mut self, id: NodeId, holds: bool) {
        let truth = if holds { NodeId::TRUE } else { NodeId::FALSE };
        self.merges.push((id, truth, Cause::Assignment(self.graph.node(id).term.signed(holds))));
    }

    /// Files an application under its signature, or queues its merge with the one that is there.
    #[inline]
    fn file(&mut self, id: NodeId) {
        if !self.graph.node(id).is_shadowed
            && let Some(other) = self.graph.find_congruent(id)
        {
            self.graph.nodes[id.index()].is_shadowed = true;
            self.graph.log.push(Undo::Shadow(id));
            self.merges.push((id, other, Cause::Congruence));
        }
    }

    /// Works off the queued merges, oldest first, which keeps explanations shallow.
    #[inline]
    pub(super) fn close(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let mut next = 0;
        while let Some(&(a, b, cause)) = self.merges.get(next) {
            next += 1;
            if self.graph.root(a) != self.graph.root(b) {
                self.merge(a, b, cause, cx)?;
            }
        }
        self.merges.clear();
        Ok(())
    }

    fn merge(
        &mut self,
        a: NodeId,
        b: NodeId,
        cause: Cause,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let rank = |id: NodeId| {
            let root = self.graph.node(self.graph.root(id));
            (root.is_constant, root.weight)
        };
        let (from, to) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
        let (absorbed, root) = (self.graph.root(from), self.graph.root(to));
        // The edge is enough to explain a conflict, which is far cheaper than the merge.
        self.graph.link(from, to, cause);
        if self.graph.node(absorbed).is_constant {
            return Err(self.clash(absorbed, root, cx));
        }
        if let Some(atom) = self.graph.disequalities.get(pair(absorbed, root)).map(Term) {
            let (left, right) = self.sides_of(atom);
            return self.deduce_by(atom, Deduction::Joined(left, right), cx);
        }
        self.graph.absorb(absorbed, root);
        let result = self.follow_merge(absorbed, root, cx);
        self.graph.splice(absorbed, root);
        result?;
        let (a_node, b_node) = (self.graph.node(a), self.graph.node(b));
        if cause == Cause::Congruence && a_node.is_numeric {
            // Arithmetic learns of the congruence through an atom.
            let atom = cx.terms.equal(a_node.term, b_node.term);
            self.deduce_by(atom, Deduction::Joined(a, b), cx)?;
        }
        Ok(())
    }

    /// Goes through the members of the `absorbed` class, which have `root` for their root now.
    fn follow_merge(
        &mut self,
        absorbed: NodeId,
        root: NodeId,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let mut member = absorbed;
        loop {
            if root <= NodeId::FALSE {
                let formula = self.graph.node(member).term.signed(root == NodeId::TRUE);
                self.deduce_by(formula, Deduction::Truth(member, root), cx)?;
            }
            for position in 0..self.graph.node(member).sides.len() {
                self.review(member, self.graph.node(member).sides[position], cx)?;
            }
            for position in 0..self.graph.node(member).parents.len() {
                self.file(self.graph.node(member).parents[position]);
            }
            member = self.graph.node(member).next;
            if member == absorbed {
                return Ok(());
            }
        }
    }

    /// Brings an equality atom and the classes of its sides into agreement.
    #[inline]
    fn review(&mut self, id: NodeId, side: Side, cx: &mut Context) -> Result<(), Conflict> {
        let truth = cx.trail().truth(side.atom);
        if truth == Some(true) {
            return Ok(());
        }
        let (root, other_root) = (self.graph.root(id), self.graph.root(side.other));
        if root == other_root {
            self.deduce_by(side.atom, Deduction::Joined(id, side.other), cx)
        } else if self.graph.node(root).is_constant && self.graph.node(other_root).is_constant {
            if truth.is_some() {
                return Ok(());
            }
            let atom = cx.terms.equal(self.graph.node(root).term, self.graph.node(other_root).term);
            let (sides, apart) = ((id, side.other), (root, other_root));
            self.deduce_by(
                !side.atom,
                Deduction::Apart { sides, apart, atom, is_assigned: false },
                cx,
            )
        } else if truth.is_some() {
            match self.graph.disequalities.get_or_insert(pair(root, other_root), side.atom.0) {
                Some(_) => Ok(()),
                None => self.separate(root, other_root, side.atom, cx),
            }
        } else if let Some(atom) = self.graph.disequalities.get(pair(root, other_root)) {
            self.deduce_apart(id, side, Term(atom), cx)
        } else {
            Ok(())
        }
    }

    /// Makes every atom between two classes false, now that `atom` is.
    fn separate(
        &mut self,
        a: NodeId,
        b: NodeId,
        atom: Term,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let is_lighter = self.graph.node(a).weight <= self.graph.node(b).weight;
        let (lighter, heavier) = if is_lighter { (a, b) } else { (b, a) };
        let mut member = lighter;
        loop {
            for position in 0..self.graph.node(member).sides.len() {
                let side = self.graph.node(member).sides[position];
                if self.graph.root(side.other) == heavier && !cx.trail().is_assigned(side.atom) {
                    self.deduce_apart(member, side, atom, cx)?;
                }
            }
            member = self.graph.node(member).next;
            if member == lighter {
                return Ok(());
            }
        }
    }

    fn sides_of(&self, atom: Term) -> (NodeId, NodeId) {
        self.atoms[atom.index()].expect("only equality atoms keep classes apart")
    }

    fn deduce_apart(
        &mut self,
        id: NodeId,
        side: Side,
        atom: Term,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let (a, b) = self.sides_of(atom);
        let apart = if self.graph.root(a) == self.graph.root(id) { (a, b) } else { (b, a) };
        let deduction =
            Deduction::Apart { sides: (id, side.other), apart, atom, is_assigned: true };
        self.deduce_by(!side.atom, deduction, cx)
    }

    #[inline]
    fn deduce_by(
        &mut self,
        formula: Term,
        deduction: Deduction,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        if cx.trail().holds(formula) {
            return Ok(());
        }
        self.deductions.push(deduction);
        cx.deduce_lazily(formula, self.deductions.len() as u32 - 1)
    }
}
