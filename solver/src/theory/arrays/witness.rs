//! Constant arrays that stores turn into one another.
//!
//! Two constant arrays of one component agree wherever no store between them writes. Whether there
//! is such an index depends on the size of the index sort, and an uninterpreted sort may have just
//! one element. So no rule says that there is. Both arrays are read at terms of which one must be
//! such an index if any is, and read-over-write lemmas do the rest.

use std::collections::BTreeMap;

use super::graph::Graph;
use crate::kernel::{Candidate, Context};
use crate::number::Rational;
use crate::term::{Op, SortId, Term, Terms};

/// Whether the constant arrays of each component are equal, or else are read at every index.
pub(super) fn check_constants(graph: &mut Graph, cx: &mut Context, candidate: &Candidate) -> bool {
    let mut passes = true;
    for component in graph.nodes() {
        let Some(constants @ [first, ..]) = graph.constants.get(&component).map(Vec::as_slice)
        else {
            continue;
        };
        let Some(other) = constants.iter().find(|other| other.value != first.value) else {
            continue;
        };
        let arrays = [first, other].map(|source| graph.inventory.array(source.array));
        let mut written = graph.indices_between(first.array, other.array);
        written.sort_unstable();
        written.dedup();
        let Some((sort, _)) = cx.terms.array_sorts(cx.terms.sort(arrays[0])) else { continue };
        let indices = if cx.terms.is_numeric(sort) {
            vec![number_beyond(&written, sort, cx)]
        } else {
            samples(sort, written.len() + 1, &mut cx.terms, candidate)
        };
        for index in indices {
            let read = cx.terms.make(Op::Select, &[arrays[0], index]);
            passes &= candidate.value(read).is_some();
            cx.require(read);
        }
    }
    passes
}

/// `1 + |i₁| + … + |iₙ|`, which is none of the `indices`.
fn number_beyond(indices: &[Term], sort: SortId, cx: &mut Context) -> Term {
    let [minus_one, zero] = [-1, 0].map(|number| cx.terms.numeral(number.into(), sort));
    let (mut summands, mut constant) = (Vec::new(), Rational::ONE);
    for &index in indices {
        if let Some(number) = cx.terms.number(index) {
            constant += &number.abs();
            continue;
        }
        let is_negative = cx.terms.make(Op::Less, &[index, zero]);
        let negated = cx.terms.make(Op::Scale, &[minus_one, index]);
        let magnitude = cx.terms.make(Op::Ite, &[is_negative, negated, index]);
        // With these atoms, each sign is split on once, and not again for each other index.
        for least in [zero, index] {
            let bound = cx.terms.make(Op::LessEqual, &[least, magnitude]);
            cx.prefer(!bound);
        }
        summands.push(magnitude);
    }
    summands.push(cx.terms.numeral(constant, sort));
    if let [only] = summands[..] { only } else { cx.terms.make(Op::Add, &summands) }
}

/// Terms for `count` different elements of a sort under the candidate, or for all if it has fewer.
///
/// Recurses on the nesting of the sort, which the input language limits.
fn samples(sort: SortId, count: usize, terms: &mut Terms, candidate: &Candidate) -> Vec<Term> {
    let mut found: Vec<Term> = if sort == SortId::BOOL {
        vec![Term::FALSE, Term::TRUE]
    } else if terms.is_numeric(sort) {
        (0..count as i64).map(|number| terms.numeral(number.into(), sort)).collect()
    } else if terms.array_sorts(sort).is_some() {
        sample_arrays(sort, count, terms, candidate)
    } else if terms.is_uninterpreted(sort) {
        representatives(sort, terms, candidate)
    } else {
        let size = terms.constructors(sort).len().min(count) as u32;
        (0..size).map(|position| terms.constructor(sort, position)).collect()
    };
    found.truncate(count);
    found
}

/// The n-th array holds the digits of n, with sample elements for digits.
fn sample_arrays(
    sort: SortId,
    count: usize,
    terms: &mut Terms,
    candidate: &Candidate,
) -> Vec<Term> {
    let Some((index, element)) = terms.array_sorts(sort) else { unreachable!("it is an array") };
    let digits = samples(element, count, terms, candidate);
    let mut arrays = vec![terms.constant_array(sort, digits[0])];
    for place in samples(index, count.ilog2() as usize + 1, terms, candidate) {
        let shorter = arrays.clone();
        for &digit in &digits[1..] {
            let longer = shorter.iter().take(count - arrays.len());
            arrays.extend(longer.map(|&array| terms.make(Op::Store, &[array, place, digit])));
        }
    }
    arrays
}

/// The oldest term for each element of an uninterpreted sort, oldest first.
fn representatives(sort: SortId, terms: &mut Terms, candidate: &Candidate) -> Vec<Term> {
    let mut oldest = BTreeMap::new();
    for term in candidate.terms().filter(|&term| terms.sort(term) == sort) {
        let known = oldest.entry(candidate.value(term)).or_insert(term);
        *known = term.min(*known);
    }
    let mut found: Vec<Term> = oldest.into_values().collect();
    found.sort_unstable();
    if found.is_empty() {
        // No sort is empty, and `diff` is a way to name an element of any.
        let sets = terms.array_sort(sort, SortId::BOOL);
        let empty = terms.constant_array(sets, Term::FALSE);
        found.push(terms.make(Op::Diff, &[empty, empty]));
    }
    found
}
