//! Read-over-write lemmas: two reads at one index are equal if a path between their arrays passes
//! no store at that index.
//!
//! A lemma covers a whole path, and so needs no reads on the way. But n branches in a row, as `ite`
//! makes them, have 2ⁿ paths. A path is therefore cut at each array where ways may part, by a new
//! read of that array, and each piece is a lemma that other paths share.

use cdsat_proof::{Hop, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Edge, Graph, Meeting, NodeId};
use crate::kernel::Context;
use crate::term::linear::{Linear, Monomial};
use crate::term::{Op, Term, Terms};

#[derive(Default)]
pub(super) struct Lemmas {
    /// The conflicts that have been learned, each in order.
    known: FxHashSet<Box<[Term]>>,
    /// How many reads there were when every cell was last flooded.
    surveyed_reads: usize,
    /// Numeric indices of one base, such as `p + 4` and `p + 8`, differ without an atom to say so.
    bases: FxHashMap<Term, Term>,
    by_variables: FxHashMap<Vec<Monomial>, Term>,
}

impl Lemmas {
    /// Whether the reads agree in every cell. Learns a lemma for each pair of neighbours that do not.
    ///
    /// Whenever the reads have doubled in number, it also joins neighbours that agree already but
    /// have to in any case. Each might otherwise cost a candidate of its own.
    pub(super) fn check_reads(&mut self, graph: &mut Graph, cx: &mut Context) -> bool {
        let is_thorough = graph.inventory.reads.len() > 2 * self.surveyed_reads;
        if is_thorough {
            self.surveyed_reads = graph.inventory.reads.len();
        }
        let mut agree = true;
        for position in 0..graph.cells.len() {
            let cell = graph.cells[position].clone();
            if cx.is_stopped() {
                return false;
            } else if graph.is_lonely(&cell) || (graph.is_unanimous(&cell) && !is_thorough) {
                continue;
            }
            for meeting in graph.flood(&cell) {
                let clashes = meeting.sources[0].value != meeting.sources[1].value;
                if clashes || (is_thorough && self.is_inevitable(&meeting, cell.index, graph, cx)) {
                    self.explain(&meeting, cell.index, graph, cx);
                }
                agree &= !clashes;
            }
        }
        agree
    }

    /// Whether a meeting of two reads at `index` takes place in every candidate.
    fn is_inevitable(
        &mut self,
        meeting: &Meeting,
        index: Term,
        graph: &Graph,
        cx: &Context,
    ) -> bool {
        let base = self.base_of(index, &cx.terms);
        let mut array = meeting.sources[0].array;
        meeting.sources.iter().all(|source| source.index.is_some())
            && graph.path(meeting).into_iter().all(|edge| {
                let sides = [std::mem::replace(&mut array, edge.target), edge.target];
                match edge.store {
                    Some((written, _)) => self.base_of(written, &cx.terms) == base,
                    None => {
                        (cx.terms.find(Op::Equal, &sides.map(|side| graph.inventory.array(side))))
                            .is_some_and(|atom| cx.trail().holds_at_root(atom))
                    }
                }
            })
    }

    /// Learns that the sources of a meeting are equal. If neither is a read, they are read `at`.
    fn explain(&mut self, meeting: &Meeting, at: Term, graph: &Graph, cx: &mut Context) {
        let [first, second] = meeting.sources;
        let index = first.index.or(second.index).unwrap_or(at);
        let read = |array: NodeId, index: Term, cx: &mut Context| {
            let read = cx.terms.make(Op::Select, &[graph.inventory.array(array), index]);
            cx.require(read);
            read
        };
        let path = graph.path(meeting);
        let (mut left, mut start) = (read(first.array, index, cx), 0);
        for (position, edge) in path.iter().enumerate() {
            if position + 1 < path.len() && graph.choices[edge.target.index()] > 1 {
                let right = read(edge.target, index, cx);
                self.learn(left, right, &path[start..=position], graph, cx);
                (left, start) = (right, position + 1);
            }
        }
        let right = read(second.array, second.index.unwrap_or(index), cx);
        self.learn(left, right, &path[start..], graph, cx);
    }

    fn learn(&mut self, left: Term, right: Term, path: &[Edge], graph: &Graph, cx: &mut Context) {
        let (&[mut array, index], &[_, other_index]) = (cx.terms.args(left), cx.terms.args(right))
        else {
            unreachable!("both are selects")
        };
        let agree = cx.terms.equal(left, right);
        if left != right && !cx.is_required(agree) {
            // Otherwise the search would begin by making indices equal for no reason.
            cx.prefer(agree);
        }
        let mut conflict = vec![!agree];
        if index != other_index {
            conflict.push(cx.terms.equal(index, other_index));
        }
        let (mut hops, base) = (Vec::with_capacity(path.len()), self.base_of(index, &cx.terms));
        for edge in path {
            let next = graph.inventory.array(edge.target);
            hops.push(match edge.store {
                // The two have different values, so the constant between them is not 0.
                Some((written, _)) if self.base_of(written, &cx.terms) == base => Hop::Apart(next),
                Some((written, _)) => {
                    conflict.push(!cx.terms.equal(index, written));
                    Hop::Store(next)
                }
                None => {
                    conflict.push(cx.terms.equal(array, next));
                    Hop::Equal(next)
                }
            });
            array = next;
        }
        conflict.sort_unstable();
        conflict.dedup();
        if left != right && self.known.insert(conflict.as_slice().into()) {
            cx.count("array-lemmas", 1);
            cx.axiom(&conflict, || Rule::ReadOverWrite { left, right, path: hops });
        }
    }

    /// The first index seen that differs from `index` by a constant. That may be itself.
    fn base_of(&mut self, index: Term, terms: &Terms) -> Term {
        if !terms.is_numeric(terms.sort(index)) {
            return index;
        }
        *self.bases.entry(index).or_insert_with(|| {
            *self.by_variables.entry(Linear::of(terms, index).monomials).or_insert(index)
        })
    }
}
