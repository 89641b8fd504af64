//! New equality atoms that cut across the paths of explanations.
//!
//! A chain of n diamonds has 2ⁿ paths, and a lemma over the problem's own atoms rules out just
//! one. Once two nodes have been joined by way of two different others, their equality becomes an
//! atom. Explanations use it in place of either way, so a lemma covers both.

use rustc_hash::FxHashMap;

use super::graph::{Cause, Graph, NodeId};
use crate::kernel::Context;

/// Paths of fewer nodes are too short for the number of ways along them to matter.
const MIN_PATH: usize = 7;
/// A node with more atoms is a meeting point, not a link of a chain.
const MAX_DEGREE: usize = 4;
/// After this many uses, two nodes get an atom even if the way between them never varies: it may
/// be a part of one side of a longer diamond.
const OFTEN: u32 = 200;
/// The most pairs to keep count of.
const MAX_SIGHTINGS: usize = 1 << 18;

pub(super) struct Shortcuts {
    is_enabled: bool,
    /// For two nodes, the last that stood between them on a path, and how often one did.
    sightings: FxHashMap<(NodeId, NodeId), (NodeId, u32)>,
    wanted: Vec<(NodeId, NodeId)>,
    count: usize,
}

impl Shortcuts {
    pub(super) fn new(is_enabled: bool) -> Self {
        Self { is_enabled, sightings: FxHashMap::default(), wanted: Vec::new(), count: 0 }
    }

    /// A conflict has needed this path.
    pub(super) fn note_path(&mut self, path: &[NodeId], graph: &Graph) {
        if !self.is_enabled || path.len() < MIN_PATH {
            return;
        }
        if self.sightings.len() > MAX_SIGHTINGS {
            self.sightings.clear();
        }
        let is_link = |three: &&[NodeId]| {
            graph.node(three[1]).sides.len() <= MAX_DEGREE
                && three
                    .windows(2)
                    .all(|two| graph.edge(two[0], two[1]).1.cause != Cause::Congruence)
        };
        for three in path.windows(3).filter(is_link) {
            let (middle, ends) = (three[1], (three[0].min(three[2]), three[0].max(three[2])));
            let (last, count) = self.sightings.entry(ends).or_insert((middle, 0));
            *count += 1;
            if *count <= OFTEN && (*last != middle || *count == OFTEN) {
                *count = OFTEN;
                self.wanted.push(ends);
            }
        }
    }

    /// Brings the atoms that paths have called for into the search, up to two for each node.
    pub(super) fn add_atoms(&mut self, graph: &Graph, cx: &mut Context) {
        for (a, b) in self.wanted.drain(..) {
            let (left, right) = (graph.node(a).term, graph.node(b).term);
            if self.count < 2 * graph.nodes.len()
                && cx.terms.sort(left) != crate::term::SortId::BOOL
            {
                let atom = cx.terms.equal(left, right);
                cx.require(atom);
                cx.count("shortcuts", 1);
                self.count += 1;
            }
        }
    }
}
