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
    /// Numeric indices of one base, such as `p + 4` and `p + 8`, differ without an atom to say so.
    bases: FxHashMap<Term, Term>,
    by_variables: FxHashMap<Vec<Monomial>, Term>,
}

impl Lemmas {
    /// Whether the reads agree in every cell. Learns a lemma for each pair of neighbours that do not.
    pub(super) fn check_reads(&mut self, graph: &mut Graph, cx: &mut Context) -> bool {
        let mut agree = true;
        for position in 0..graph.cells.len() {
            let cell = graph.cells[position].clone();
            if cx.is_stopped() {
                return false;
            } else if !graph.is_unanimous(&cell) {
                for meeting in graph.flood(&cell) {
                    self.explain(&meeting, cell.index, graph, cx);
                    agree = false;
                }
            }
        }
        agree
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
        let mut conflict = vec![!cx.terms.equal(left, right)];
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
