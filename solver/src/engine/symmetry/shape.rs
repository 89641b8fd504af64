//! The assertions up to the order and grouping of junctions, which is how symmetry is judged.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Op, SortId, Term, Terms};

/// Gives up when flattening has gone through this many times the size of the terms.
const EFFORT: usize = 4;

type Node = (Op, SortId, SmallVec<[Term; 4]>);

/// Whether a formula is a conjunction or a negated disjunction.
pub(super) fn is_conjunction(terms: &Terms, formula: Term) -> bool {
    terms.op(formula) == if formula.is_negated() { Op::Or } else { Op::And }
}

/// Takes conjunctions apart, each part once.
#[derive(Default)]
pub(super) struct Flattener {
    /// By signed term: the last call that met it.
    met: Vec<u32>,
    calls: u32,
    pending: Vec<Term>,
    work: usize,
}

impl Flattener {
    /// Visits `formulas` and the parts of each conjunction among them, a whole before its parts.
    pub(super) fn visit(&mut self, terms: &Terms, formulas: &[Term], mut visit: impl FnMut(Term)) {
        self.met.resize(2 * terms.len(), 0);
        self.calls += 1;
        self.pending.extend(formulas.iter().rev());
        while let Some(formula) = self.pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.met[formula.0 as usize], self.calls) != self.calls {
                visit(formula);
                if is_conjunction(terms, formula) {
                    let parts = terms.args(formula).iter().rev();
                    self.pending.extend(parts.map(|part| part.signed(!formula.is_negated())));
                }
            }
        }
    }

    pub(super) fn is_exhausted(&self, terms: &Terms) -> bool {
        self.work > EFFORT * terms.size()
    }

    /// The parts of the conjunction of `formulas` that are no conjunctions.
    pub(super) fn leaves(&mut self, terms: &Terms, formulas: &[Term]) -> SmallVec<[Term; 4]> {
        let mut leaves = SmallVec::new();
        self.visit(terms, formulas, |formula| {
            if !is_conjunction(terms, formula) {
                leaves.push(formula);
            }
        });
        leaves
    }
}

/// A hash-consed copy of the assertions in which every junction is a flat, sorted conjunction.
pub(super) struct Shape {
    /// Arguments come before their parents, and the conjunction of the assertions is `whole`.
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Term>,
    /// By the index of a term that is not inside a junction of its own kind.
    copies: Vec<Option<Term>>,
    whole: Term,
}

impl Shape {
    pub(super) fn of(terms: &Terms, assertions: &[Term]) -> Option<Self> {
        let copies = vec![None; terms.len()];
        let mut shape =
            Self { nodes: Vec::new(), ids: FxHashMap::default(), copies, whole: Term::TRUE };
        let mut flattener = Flattener::default();
        let top = flattener.leaves(terms, assertions);
        let mut pending: Vec<_> = top.iter().map(|&term| (term.atom(), None)).collect();
        while let Some((term, parts)) = pending.pop() {
            let (op, sort) = (terms.op(term), terms.sort(term));
            let conjunction = term.signed(op != Op::Or);
            if let Some(parts) = parts {
                let copy = shape.intern(if op == Op::Or { Op::And } else { op }, sort, parts)?;
                shape.copies[term.index()] = Some(copy.signed(op != Op::Or));
            } else if shape.copies[term.index()].is_none() {
                let parts = match op {
                    Op::And | Op::Or => flattener.leaves(terms, &[conjunction]),
                    _ => terms.args(term).into(),
                };
                if flattener.is_exhausted(terms) {
                    return None;
                }
                pending.push((term, Some(parts.clone())));
                pending.extend(parts.iter().map(|part| (part.atom(), None)));
            }
        }
        shape.whole = shape.intern(Op::And, SortId::BOOL, top)?;
        Some(shape)
    }

    fn copy(&self, term: Term) -> Option<Term> {
        Some(self.copies[term.index()]?.signed(!term.is_negated()))
    }

    fn intern(&mut self, op: Op, sort: SortId, mut parts: SmallVec<[Term; 4]>) -> Option<Term> {
        for part in &mut parts {
            *part = self.copy(*part)?;
        }
        let id = self.ids.entry(normal((op, sort, parts))).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Term::at(self.nodes.len() - 1)
        });
        Some(*id)
    }

    /// Whether the assertions stay the same when each of `constants` is replaced by the next, and
    /// the last by the first.
    pub(super) fn survives_cycle(&self, constants: &[Term]) -> bool {
        let mut images: Vec<Option<Term>> = vec![None; self.nodes.len()];
        for (&from, &to) in constants.iter().zip(constants.iter().cycle().skip(1)) {
            let Some(from) = self.copy(from) else { return false };
            images[from.index()] = self.copy(to);
        }
        for (index, (op, sort, parts)) in self.nodes.iter().enumerate() {
            let image = |part: &Term| images[part.index()].map(|to| to.signed(!part.is_negated()));
            if images[index].is_none() {
                let Some(parts) = parts.iter().map(image).collect() else { return false };
                images[index] = self.ids.get(&normal((*op, *sort, parts))).copied();
            }
        }
        images[self.whole.index()] == Some(self.whole)
    }
}

fn normal((op, sort, mut parts): Node) -> Node {
    if matches!(op, Op::And | Op::Equal | Op::Distinct) {
        parts.sort_unstable();
    }
    if op == Op::And {
        parts.dedup();
    }
    (op, sort, parts)
}
