//! `distinct`, as the disequality of each pair.
//!
//! Terms of an uninterpreted sort differ unless something joins them, so a long `distinct` over
//! such a sort gets only the pairs that a candidate model makes equal.

use cdsat_proof::Rule;
use rustc_hash::FxHashMap;

use crate::kernel::{Candidate, Context};
use crate::term::Term;

/// Up to this many terms, every pair is worth having from the start.
const SHORT: usize = 100;

#[derive(Default)]
pub(super) struct Distinctions {
    /// The long ones whose pairs are not all defined.
    lazy: Vec<Term>,
}

impl Distinctions {
    pub(super) fn introduce(&mut self, term: Term, cx: &mut Context) {
        let parts = cx.terms.args(term).to_vec();
        if parts.len() > SHORT && cx.terms.is_uninterpreted(cx.terms.sort(parts[0])) {
            parts.into_iter().for_each(|part| cx.require(part));
            cx.prefer(term);
            self.lazy.push(term);
        } else {
            define_all(term, cx);
        }
    }

    /// Whether each long `distinct` has its assigned value in the candidate.
    pub(super) fn endorse(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let mut agrees = true;
        self.lazy.retain(|&term| {
            let mut first_with = FxHashMap::default();
            let parts = cx.terms.args(term).iter().enumerate();
            let pairs: Vec<_> = parts
                .filter_map(|(j, &part)| Some((first_with.insert(candidate.value(part), j)?, j)))
                .collect();
            let holds = cx.trail().holds(term);
            agrees &= holds == pairs.is_empty();
            if holds {
                pairs.into_iter().for_each(|pair| _ = define_pair(term, pair, cx));
            } else if pairs.is_empty() {
                define_all(term, cx);
                return false;
            }
            true
        });
        agrees
    }
}

fn define_all(term: Term, cx: &mut Context) {
    let count = cx.terms.args(term).len();
    let pairs = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j)));
    let mut all_differ = vec![!term];
    all_differ.extend(pairs.map(|pair| !define_pair(term, pair, cx)));
    cx.define(&all_differ, cx.by(|| Rule::Distinct { term, pair: None }));
}

/// Gives the equality that `term` denies.
fn define_pair(term: Term, (i, j): (usize, usize), cx: &mut Context) -> Term {
    let equality = cx.terms.equal(cx.terms.args(term)[i], cx.terms.args(term)[j]);
    let pair = Some((i as u32, j as u32));
    cx.define(&[term, equality], cx.by(|| Rule::Distinct { term, pair }));
    equality
}
