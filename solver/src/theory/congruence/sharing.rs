//! Equality sharing through the candidate model (de Moura and Bjørner, "Model-based Theory
//! Combination").
//!
//! Other modules give values to numbers without regard to functions. Where the values clash with
//! the classes or with congruence, an equality atom makes the two sides settle the matter. That
//! asks no convexity of either theory.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Congruence;
use super::graph::NodeId;
use crate::kernel::{Candidate, Context};
use crate::term::{Op, SortId, Terms};
use crate::value::Value;

impl Congruence {
    /// Labels the classes of each sort from 0. One with a constructor has its position instead.
    pub(super) fn publish_classes(&self, terms: &Terms, candidate: &mut Candidate) {
        let mut labels = vec![None; self.graph.nodes.len()];
        let mut counts = FxHashMap::<SortId, u32>::default();
        for id in self.graph.ids() {
            let (term, root) = (self.graph.node(id).term, self.graph.root(id));
            let sort = terms.sort(term);
            if self.leads(sort, terms) {
                let label = labels[root.index()].get_or_insert_with(|| {
                    if let Op::Constructor(position) = terms.op(self.graph.node(root).term) {
                        return position;
                    }
                    let count = counts.entry(sort).or_insert(terms.constructors(sort).len() as u32);
                    std::mem::replace(count, *count + 1)
                });
                candidate.set(term, Value::Element(*label));
            }
        }
    }

    /// Whether the candidate agrees with the classes, and gives each function one result for the
    /// same arguments. Adds an atom for each pair of terms where it does not.
    pub(super) fn share_equalities(&self, cx: &mut Context, candidate: &Candidate) -> bool {
        let graph = &self.graph;
        let value = |id: NodeId| candidate.value(graph.node(id).term);
        let mut disputed = Vec::new();
        let mut first_valued = vec![None; graph.nodes.len()];
        let mut applications = FxHashMap::default();
        for id in graph.ids().filter(|&id| value(id).is_some()) {
            let first = *first_valued[graph.root(id).index()].get_or_insert(id);
            if value(first) != value(id) {
                disputed.push((first, id));
            }
            // What the other operators of arrays mean is for the array module to settle.
            let (node, arguments) = (graph.node(id), graph.arguments(id));
            let op = cx.terms.op(node.term);
            if matches!(op, Op::Apply(_) | Op::ByZero(_) | Op::Product | Op::Select)
                && !node.is_shadowed
                && let Some(&head) = arguments.first()
            {
                let values: SmallVec<[_; 3]> = arguments.iter().map(|&id| value(id)).collect();
                let key = (op, cx.terms.sort(graph.node(head).term), values);
                let twin = *applications.entry(key).or_insert(id);
                if value(twin) != value(id) {
                    let pairs =
                        graph.arguments(twin).iter().copied().zip(arguments.iter().copied());
                    disputed.extend(pairs.filter(|&(a, b)| graph.root(a) != graph.root(b)));
                }
            }
        }
        for &(a, b) in &disputed {
            let atom = cx.terms.equal(graph.node(a).term, graph.node(b).term);
            cx.prefer(atom);
        }
        cx.count("shared-equalities", disputed.len() as u64);
        disputed.is_empty()
    }
}
