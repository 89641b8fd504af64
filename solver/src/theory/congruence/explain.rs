//! Explanations: the assignments on the paths of the proof forest.

use cdsat_proof::Rule;

use super::Congruence;
use super::close::Deduction;
use super::graph::{Cause, NodeId};
use crate::kernel::{Conflict, Context, Trail};
use crate::proof::Evidence;
use crate::term::Term;

/// The atoms of a node with more are not searched for leaps. Their other sides find most of them.
const FEW_SIDES: usize = 16;

#[derive(Default)]
pub(super) struct Explainer {
    /// By node: the last search that climbed through it.
    climbed: Vec<u64>,
    /// By node: the last explanation that used its edge.
    used: Vec<u64>,
    clock: u64,
    pending: Vec<(NodeId, NodeId)>,
    path: Vec<NodeId>,
    /// By node: its place on the last path that had it.
    places: Vec<u32>,
    /// By place on the path: the place to go on from, and the atom that leads there, if no edge does.
    leaps: Vec<(usize, Option<Term>)>,
    /// The congruence edges of this explanation, with their ages.
    congruences: Vec<(u32, NodeId, NodeId)>,
}

impl Congruence {
    /// Appends the justification of `formula`, and gives its evidence.
    pub(super) fn explain(
        &mut self,
        formula: Term,
        deduction: Deduction,
        cx: &Context,
        out: &mut Vec<Term>,
    ) -> Evidence {
        let start = out.len();
        let trail = cx.trail();
        let before = if trail.holds(formula) { trail.position(formula) } else { usize::MAX };
        match deduction {
            Deduction::Joined(a, b) => {
                self.join(&[(a, b)], before, cx, out);
                cx.by(|| self.rule(&out[start..], None, (a, b)))
            }
            Deduction::Truth(id, truth) => {
                self.join(&[(id, truth)], before, cx, out);
                cx.by(|| self.rule(&out[start..], Some(!formula), (NodeId::TRUE, NodeId::FALSE)))
            }
            Deduction::Apart { sides, apart, atom, is_assigned } => {
                self.join(&[(sides.0, apart.0), (sides.1, apart.1)], before, cx, out);
                let evidence = cx.by(|| self.rule(&out[start..], Some(!formula), apart));
                if is_assigned {
                    out.push(!atom);
                    evidence
                } else if atom == !formula {
                    constants_differ(atom, cx)
                } else {
                    drop_disequality(atom, out, start);
                    cx.chain([evidence, constants_differ(atom, cx)])
                }
            }
        }
    }

    /// Reports that two constants have been joined.
    pub(super) fn clash(&mut self, a: NodeId, b: NodeId, cx: &mut Context) -> Conflict {
        let mut conflict = Vec::new();
        self.join(&[(a, b)], usize::MAX, cx, &mut conflict);
        if a <= NodeId::FALSE {
            let evidence = cx.by(|| self.rule(&conflict, None, (NodeId::TRUE, NodeId::FALSE)));
            return cx.conflict(&conflict, evidence);
        }
        let atom = cx.terms.equal(self.graph.node(a).term, self.graph.node(b).term);
        let differ = constants_differ(atom, cx);
        if conflict.contains(&atom) {
            return cx.conflict(&[atom], differ);
        }
        let evidence = cx.chain([cx.by(|| self.rule(&conflict, None, (a, b))), differ]);
        drop_disequality(atom, &mut conflict, 0);
        cx.conflict(&conflict, evidence)
    }

    fn rule(&mut self, premises: &[Term], also: Option<Term>, ends: (NodeId, NodeId)) -> Rule {
        let term = |id| self.graph.node(id).term;
        self.explainer.congruences.sort_unstable_by_key(|&(age, ..)| age);
        Rule::Equality {
            premises: premises.iter().copied().chain(also).collect(),
            congruences: self
                .explainer
                .congruences
                .iter()
                .map(|&(_, a, b)| (term(a), term(b)))
                .collect(),
            left: term(ends.0),
            right: term(ends.1),
        }
    }

    /// Appends assignments from `before` that position of the trail which join each of `pairs`.
    fn join(
        &mut self,
        pairs: &[(NodeId, NodeId)],
        before: usize,
        cx: &Context,
        out: &mut Vec<Term>,
    ) {
        let explainer = &mut self.explainer;
        explainer.climbed.resize(self.graph.nodes.len(), 0);
        explainer.used.resize(self.graph.nodes.len(), 0);
        explainer.places.resize(self.graph.nodes.len(), 0);
        explainer.congruences.clear();
        explainer.clock += 1;
        let now = explainer.clock;
        explainer.pending.extend(pairs);
        while let Some((a, b)) = self.explainer.pending.pop() {
            if a == b {
                continue;
            }
            self.find_path(a, b);
            if cx.is_analysing() {
                self.shortcuts.note_path(&self.explainer.path, &self.graph);
            }
            self.find_leaps(before, cx.trail());
            let mut position = 0;
            while position + 1 < self.explainer.path.len() {
                let (end, atom) = self.explainer.leaps[position];
                if let Some(atom) = atom {
                    out.push(atom);
                } else {
                    self.use_edge(
                        self.explainer.path[position],
                        self.explainer.path[end],
                        now,
                        out,
                    );
                }
                position = end;
            }
        }
    }

    /// For each node of the path, finds the true atom from `before` that leads furthest along it.
    /// Such an atom sums up a part of the path, so lemmas that use it are shorter and more general.
    fn find_leaps(&mut self, before: usize, trail: &Trail) {
        let Explainer { path, leaps, places, .. } = &mut self.explainer;
        leaps.clear();
        leaps.extend((1..=path.len()).map(|next| (next, None)));
        for (place, id) in path.iter().enumerate() {
            places[id.index()] = place as u32;
        }
        for (place, &id) in path.iter().enumerate() {
            let sides = &self.graph.node(id).sides;
            if sides.len() > FEW_SIDES {
                continue;
            }
            for side in sides {
                let other = places[side.other.index()] as usize;
                let (start, end) = (place.min(other), place.max(other));
                if path.get(other) == Some(&side.other)
                    && end > leaps[start].0
                    && trail.holds(side.atom)
                    && trail.position(side.atom) < before
                {
                    leaps[start] = (end, Some(side.atom));
                }
            }
        }
    }

    /// Leaves the nodes from `a` to `b` in the explainer's path.
    fn find_path(&mut self, a: NodeId, b: NodeId) {
        let (explainer, edges) = (&mut self.explainer, &self.graph.edges);
        let climb = |from| {
            std::iter::successors(Some(from), |id: &NodeId| {
                Some(edges[id.index()].target).filter(|&target| target != NodeId::NONE)
            })
        };
        explainer.clock += 1;
        climb(b).for_each(|id| explainer.climbed[id.index()] = explainer.clock);
        explainer.path.clear();
        let mut top = a;
        while explainer.climbed[top.index()] != explainer.clock {
            explainer.path.push(top);
            top = edges[top.index()].target;
        }
        explainer.path.push(top);
        let middle = explainer.path.len();
        explainer.path.extend(climb(b).take_while(|&id| id != top));
        explainer.path[middle..].reverse();
    }

    fn use_edge(&mut self, a: NodeId, b: NodeId, now: u64, out: &mut Vec<Term>) {
        let (start, edge) = self.graph.edge(a, b);
        if std::mem::replace(&mut self.explainer.used[start.index()], now) == now {
            return;
        }
        match edge.cause {
            Cause::Assignment(formula) => out.push(formula),
            Cause::Congruence => {
                self.explainer.congruences.push((edge.age, a, b));
                let (left, right) = (self.graph.arguments(a), self.graph.arguments(b));
                self.explainer.pending.extend(left.iter().copied().zip(right.iter().copied()));
            }
        }
    }
}

/// An equality of two constants may be an argument, and its negation a premise from `start` on.
/// Resolving with [`constants_differ`] takes that away along with the conclusion.
fn drop_disequality(atom: Term, premises: &mut Vec<Term>, start: usize) {
    premises.extract_if(start.., |premise| *premise == !atom).for_each(drop);
}

/// The step `{atom}`, for an equality of two different constants.
fn constants_differ(atom: Term, cx: &Context) -> Evidence {
    cx.by(|| Rule::Evaluation { assignments: Vec::new(), literal: atom })
}
