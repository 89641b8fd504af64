//! Shortest paths between all pairs of nodes, under edges that come and go as on a stack.
//!
//! A new edge shortens exactly the paths from a node that it brings nearer to its head, to a node
//! that it brings nearer to its tail. Each shortening is logged with the one before it for that pair.
//! The log undoes edges, and tells what a path was at any earlier time.

use super::super::limits::LimitId;

/// Longer than any path, and small enough to be added to itself.
pub(super) const ENDLESS: i64 = 1 << 61;
const NONE: u32 = u32::MAX;

/// `head - tail ≤ weight`
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) tail: u16,
    pub(super) head: u16,
    pub(super) weight: i64,
    pub(super) limit: LimitId,
}

/// A pair of nodes came nearer.
#[derive(Clone, Copy, Debug)]
struct Shortening {
    from: u16,
    to: u16,
    /// The position of the edge that did it.
    edge: u32,
    /// The pair's shortening before this one, and the distance that it left.
    previous: u32,
    before: i64,
}

/// A square table that keeps its entries as it grows.
#[derive(Debug, Default)]
pub(super) struct Square<T> {
    entries: Vec<T>,
    side: usize,
}

impl<T: Copy> Square<T> {
    pub(super) fn grow(&mut self, side: usize, blank: T) {
        if side > self.side {
            let side = side.max(self.side + self.side / 4);
            let mut entries = vec![blank; side * side];
            for (old, new) in self.entries.chunks(self.side.max(1)).zip(entries.chunks_mut(side)) {
                new[..old.len()].copy_from_slice(old);
            }
            *self = Self { entries, side };
        }
    }

    #[inline]
    pub(super) fn get(&self, from: u16, to: u16) -> T {
        self.entries[usize::from(from) * self.side + usize::from(to)]
    }

    #[inline]
    pub(super) fn at(&mut self, from: u16, to: u16) -> &mut T {
        &mut self.entries[usize::from(from) * self.side + usize::from(to)]
    }

    #[inline]
    fn row(&self, from: u16) -> &[T] {
        &self.entries[usize::from(from) * self.side..][..self.side]
    }
}

#[derive(Debug, Default)]
pub(super) struct Distances {
    nodes: u16,
    lengths: Square<i64>,
    /// The position in the log of each pair's last shortening.
    latest: Square<u32>,
    edges: Vec<Edge>,
    log: Vec<Shortening>,
    targets: Vec<(u16, i64)>,
}

impl Distances {
    pub(super) fn grow(&mut self, nodes: u16) {
        self.lengths.grow(nodes.into(), ENDLESS);
        self.latest.grow(nodes.into(), NONE);
        (self.nodes..nodes).for_each(|node| *self.lengths.at(node, node) = 0);
        self.nodes = nodes;
    }

    #[inline]
    pub(super) fn between(&self, from: u16, to: u16) -> i64 {
        self.lengths.get(from, to)
    }

    /// How many shortenings are in force.
    pub(super) fn size(&self) -> usize {
        self.log.len()
    }

    /// Adds an edge that closes no negative cycle. `shortened` hears of each pair that comes nearer,
    /// with its old distance and its new.
    #[inline]
    pub(super) fn add(&mut self, edge: Edge, mut shortened: impl FnMut(u16, u16, i64, i64)) {
        let Edge { tail, head, weight, .. } = edge;
        if self.between(tail, head) <= weight {
            return;
        }
        self.targets.clear();
        let rows = self.lengths.row(head).iter().zip(self.lengths.row(tail));
        for (to, (&onward, &direct)) in (0..self.nodes).zip(rows) {
            if onward < ENDLESS && weight + onward < direct {
                self.targets.push((to, weight + onward));
            }
        }
        let position = self.edges.len() as u32;
        self.edges.push(edge);
        for from in 0..self.nodes {
            let approach = self.lengths.get(from, tail);
            if approach == ENDLESS || approach + weight >= self.lengths.get(from, head) {
                continue;
            }
            for &(to, rest) in &self.targets {
                let length = self.lengths.at(from, to);
                if approach + rest < *length {
                    let before = std::mem::replace(length, approach + rest);
                    let previous =
                        std::mem::replace(self.latest.at(from, to), self.log.len() as u32);
                    self.log.push(Shortening { from, to, edge: position, previous, before });
                    shortened(from, to, before, approach + rest);
                }
            }
        }
    }

    /// Undoes the edges of the bounds from `end` on.
    pub(super) fn truncate(&mut self, end: LimitId) {
        self.edges.truncate(self.edges.partition_point(|edge| edge.limit < end));
        while let Some(undone) = self.log.pop_if(|last| last.edge as usize >= self.edges.len()) {
            *self.lengths.at(undone.from, undone.to) = undone.before;
            *self.latest.at(undone.from, undone.to) = undone.previous;
        }
    }

    /// Visits the edges of an old path that is at most `length` long. There must be one now.
    ///
    /// Every step takes the oldest shortening that is good enough, so no edge is newer than the one
    /// that first made the path short enough.
    pub(super) fn path(&self, from: u16, to: u16, length: i64, mut visit: impl FnMut(LimitId)) {
        let mut spare = length - self.between(from, to);
        let mut pending = vec![(from, to, NONE)];
        while let Some((from, to, newer)) = pending.pop() {
            if from == to {
                continue;
            }
            let mut length = self.between(from, to);
            let mut step = &self.log[self.latest.get(from, to) as usize];
            while step.edge >= newer || step.before < ENDLESS && step.before - length <= spare {
                if step.edge < newer {
                    spare -= step.before - length;
                }
                (length, step) = (step.before, &self.log[step.previous as usize]);
            }
            let edge = &self.edges[step.edge as usize];
            visit(edge.limit);
            pending.extend([(from, edge.tail, step.edge), (edge.head, to, step.edge)]);
        }
    }
}
