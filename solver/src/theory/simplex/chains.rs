//! Repairing long chains of difference constraints without pivots.
//!
//! Pivoting along `x₁ < x₂ < … < xₙ` fills the tableau with about n² cells. Shortest paths do the same
//! work in about linear time: lower each unknown as far as its edges ask, until none asks or a cycle
//! keeps asking. This is Bellman and Ford's method with Tarjan's subtree disassembly, as Cherkassky and
//! Goldberg describe it: when a node is lowered, all that hangs below it in the tree waits for its turn.

use std::collections::VecDeque;

use super::delta::Delta;
use super::limits::{LimitId, Side};
use super::repair::Core;
use super::system::System;
use super::tableau::Var;
use crate::number::Rational;

/// A tree as the circular list of its nodes in preorder. The last node is the root.
struct Tree {
    next: Vec<usize>,
    previous: Vec<usize>,
    /// 0 for the root, and for nodes that are out of the tree.
    depth: Vec<usize>,
    parent: Vec<Option<(usize, LimitId)>>,
}

impl Tree {
    /// `count` children of the root.
    fn flat(count: usize) -> Self {
        Self {
            next: (1..=count).chain([0]).collect(),
            previous: [count].into_iter().chain(0..count).collect(),
            depth: (0..=count).map(|node| usize::from(node < count)).collect(),
            parent: vec![None; count],
        }
    }

    /// Hangs `node` below `parent`, and drops what hung below `node`. Fails if `parent` did.
    fn graft(&mut self, node: usize, parent: usize, edge: LimitId) -> Result<(), Core> {
        if self.depth[node] > 0 {
            let mut after = self.next[node];
            while self.depth[after] > self.depth[node] {
                if after == parent {
                    let edges = |&(from, _): &(usize, LimitId)| {
                        self.parent.get(from).copied()?.filter(|_| from != node)
                    };
                    let cycle = std::iter::successors(Some((parent, edge)), edges);
                    return Err(cycle.map(|(_, limit)| (Rational::ONE, limit)).collect());
                }
                self.depth[after] = 0;
                after = self.next[after];
            }
            self.join(self.previous[node], after);
        }
        self.join(node, self.next[parent]);
        self.join(parent, node);
        self.depth[node] = self.depth[parent] + 1;
        self.parent[node] = Some((parent, edge));
        Ok(())
    }

    fn join(&mut self, first: usize, second: usize) {
        self.next[first] = second;
        self.previous[second] = first;
    }
}

impl System {
    /// `(x, y)` if a slack is `x - y`.
    pub(super) fn difference(&self, var: Var) -> Option<(Var, Var)> {
        match self.definition(var) {
            [(x, a), (y, b)] if a.is_one() && *b == Rational::MINUS_ONE => Some((*x, *y)),
            _ => None,
        }
    }

    /// The edges out of each variable, and out of one more node that stands for 0. There are none
    /// unless nearly all bounded slacks are differences.
    fn edges(&self) -> Option<Vec<Vec<(usize, LimitId)>>> {
        let zero = self.variables.len();
        let mut edges = vec![Vec::new(); zero + 1];
        let (mut differences, mut others) = (0, 0);
        for var in self.vars().filter(|&var| !self.limits.is_free(var)) {
            let (x, y) = if let Some((x, y)) = self.difference(var) {
                differences += 1;
                (x.0 as usize, y.0 as usize)
            } else if self.is_unknown(var) {
                (var.0 as usize, zero)
            } else {
                others += 1;
                continue;
            };
            edges[y].extend(self.limits.id(var, Side::Upper).map(|limit| (x, limit)));
            edges[x].extend(self.limits.id(var, Side::Lower).map(|limit| (y, limit)));
        }
        (differences > 10 * others).then_some(edges)
    }

    /// Moves the point into the bounds on unknowns and differences, if there are few other bounds.
    pub(super) fn repair_chains(&mut self, is_stopped: impl Fn() -> bool) -> Result<(), Core> {
        let Some(edges) = self.edges() else { return Ok(()) };
        let mut values = [&self.point[..], &[Delta::ZERO]].concat();
        let mut tree = Tree::flat(edges.len());
        let mut queue: VecDeque<usize> = (0..edges.len()).collect();
        let mut is_queued = vec![true; edges.len()];
        while let Some(tail) = queue.pop_front() {
            is_queued[tail] = false;
            if is_stopped() {
                return Ok(());
            } else if tree.depth[tail] == 0 {
                continue;
            }
            for &(head, id) in &edges[tail] {
                let limit = &self.limits[id];
                let most = match limit.side {
                    Side::Upper => &values[tail] + &limit.value,
                    Side::Lower => &values[tail] - &limit.value,
                };
                if most < values[head] {
                    tree.graft(head, tail, id)?;
                    values[head] = most;
                    if !std::mem::replace(&mut is_queued[head], true) {
                        queue.push_back(head);
                    }
                }
            }
        }
        let zero = &values[self.variables.len()];
        let unknowns = self.vars().filter(|&var| self.is_unknown(var));
        self.jump(unknowns.map(|x| (x, &values[x] - zero)).collect());
        self.vars().for_each(|var| self.suspect(var));
        Ok(())
    }
}
