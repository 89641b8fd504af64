//! Symmetry: constants that the assertions cannot tell apart may be exchanged in a conflict.
//!
//! If exchanging two constants leaves the assertions equivalent, then exchanging their values turns
//! a model of the assertions into another. So a conflict stays one under the exchange. One
//! transposition and one full cycle generate every permutation, so only those two are checked.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Check, ensure};
use crate::interner::Interner;
use crate::term::{Op, Term, Terms};

const MAX_SIZE: usize = 100_000_000;

pub(crate) struct Symmetry {
    constants: FxHashSet<Term>,
    /// For each pair that was exchanged: what became of the terms so far.
    images: FxHashMap<(Term, Term), FxHashMap<Term, Term>>,
}

impl Symmetry {
    /// Checks that every permutation of the constants leaves the assertions equivalent.
    pub(crate) fn new(terms: &mut Terms, assertions: &[Term], constants: &[Term]) -> Check<Self> {
        let set: FxHashSet<Term> = constants.iter().copied().collect();
        ensure!(
            set.len() == constants.len() && set.len() >= 2,
            "it takes two or more different constants"
        );
        for &constant in constants {
            let fits = matches!(terms.shape(constant), (Op::Apply(_), []))
                && terms.sort(constant) == terms.sort(constants[0]);
            ensure!(
                fits,
                "{} is not a declared constant of the first one's sort",
                terms.quote(constant)
            );
        }
        let mut outline = Outline::of(terms, assertions)?;
        let original = outline.number(terms, &[]);
        for cycle in [&constants[..2], constants] {
            ensure!(outline.number(terms, cycle) == original, "the assertions are not symmetric");
        }
        Ok(Self { constants: set, images: FxHashMap::default() })
    }

    pub(crate) fn swap(
        &mut self,
        terms: &mut Terms,
        conflict: &[Term],
        left: Term,
        right: Term,
    ) -> Check<Vec<Term>> {
        for constant in [left, right] {
            ensure!(
                self.constants.contains(&constant),
                "{} is not in the symmetry",
                terms.quote(constant)
            );
        }
        let images = self.images.entry((left.min(right), left.max(right))).or_default();
        images.extend([(left, right), (right, left)]);
        terms.substitute(conflict, images, |_, _| true)
    }
}

/// The assertions with every junction written as a flat conjunction, or the negation of one.
struct Outline {
    /// Each term with its parts, parents first. The first is the conjunction of the assertions.
    nodes: Vec<(Term, Vec<Term>)>,
    /// Operators applied to numbers of this table. Terms with one number are equivalent.
    shapes: Interner<(Op, Vec<u32>)>,
}

impl Outline {
    fn of(terms: &mut Terms, assertions: &[Term]) -> Check<Self> {
        // With `true` twice among its parts, this is an `And` however few assertions there are.
        let root = terms.make(Op::And, &[assertions, &[Term::TRUE; 2]].concat())?;
        let (mut nodes, mut size) = (Vec::new(), 0);
        let mut is_part = vec![false; terms.len()];
        // By slot: the last junction whose flattening met the formula.
        let mut met_by = vec![Term::TRUE; 2 * terms.len()];
        is_part[root.index()] = true;
        for term in terms.walk(&[root], |_, _| true).into_iter().rev() {
            let mut parts = Vec::new();
            match terms.shape(term) {
                _ if !is_part[term.index()] => continue,
                (op @ (Op::And | Op::Or), _) => {
                    let mut pending = vec![term.signed(op == Op::And)];
                    while let Some(formula) = pending.pop() {
                        size += 1;
                        match (terms.shape(formula.atom()), formula.is_negated()) {
                            _ if std::mem::replace(&mut met_by[formula.slot()], term) == term => {}
                            ((Op::And, inner), false) => pending.extend(inner),
                            ((Op::Or, inner), true) => pending.extend(inner.iter().map(|&a| !a)),
                            _ => parts.push(formula),
                        }
                    }
                }
                (_, arguments) => parts.extend(arguments),
            }
            ensure!(size <= MAX_SIZE, "the flat assertions are over the limit of size {MAX_SIZE}");
            parts.iter().for_each(|part| is_part[part.index()] = true);
            nodes.push((term, parts));
        }
        Ok(Self { nodes, shapes: Interner::default() })
    }

    /// The number of the assertions with each constant of `cycle` replaced by the next.
    fn number(&mut self, terms: &Terms, cycle: &[Term]) -> u32 {
        let next: FxHashMap<&Term, &Term> =
            cycle.iter().zip(cycle.iter().cycle().skip(1)).collect();
        // By index: twice the number of the term's shape, plus one if it negates that.
        let mut numbers = vec![0; terms.len()];
        let mut shape = (Op::True, Vec::new());
        for (term, parts) in self.nodes.iter().rev() {
            let op = terms.shape(**next.get(term).unwrap_or(&term)).0;
            shape.0 = if op == Op::Or { Op::And } else { op };
            shape.1.clear();
            shape.1.extend(parts.iter().map(|a| numbers[a.index()] ^ u32::from(a.is_negated())));
            if matches!(shape.0, Op::And | Op::Equal | Op::Distinct) {
                shape.1.sort_unstable();
            }
            if shape.0 == Op::And {
                shape.1.dedup();
            }
            numbers[term.index()] = 2 * self.shapes.intern(&shape) + u32::from(op == Op::Or);
        }
        numbers[self.nodes[0].0.index()]
    }
}
