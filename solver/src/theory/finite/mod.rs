//! Enumerations: each term equals one of the constructors.
//!
//! This module owns the cardinality of an enumeration, as the leading theory does in Bonacina,
//! Graham-Lengrand and Shankar, "A model-constructing framework for theory combination", 8.2. The
//! congruence closure knows only that constructors differ, and gives a class without one a label
//! beyond them.

use std::collections::{BTreeMap, BTreeSet};

use cdsat_proof::Rule;

use crate::kernel::{Candidate, Context, Module};
use crate::term::{Op, SortId, Term};
use crate::value::Value;

/// With more constructors than this, a term gets its case split only when values run short.
const FEW_CONSTRUCTORS: usize = 16;

#[derive(Default)]
pub(crate) struct Finite {
    /// The terms of each large enumeration.
    members: BTreeMap<SortId, Vec<Term>>,
}

impl Module for Finite {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Finite
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        let sort = cx.terms.sort(term);
        match (cx.terms.constructors(sort).len(), cx.terms.op(term)) {
            (0, _) => {}
            (size, _) if size > FEW_CONSTRUCTORS => {
                self.members.entry(sort).or_default().push(term)
            }
            (_, Op::Constructor(_) | Op::Ite) => {}
            _ => exhaust(term, cx),
        }
    }

    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        let mut endorses = true;
        for (&sort, members) in &self.members {
            endorses &= name_classes(sort, members, cx, candidate);
        }
        endorses
    }
}

/// Learns that `term` is one of the constructors.
fn exhaust(term: Term, cx: &mut Context) {
    let sort = cx.terms.sort(term);
    let size = cx.terms.constructors(sort).len() as u32;
    let differs_from = |position| {
        let constructor = cx.terms.constructor(sort, position);
        !cx.terms.equal(term, constructor)
    };
    let conflict: Vec<Term> = (0..size).map(differs_from).collect();
    cx.axiom(&conflict, || Rule::Exhaustion { term });
}

/// Gives each class without a constructor one that the search has not mentioned: nothing tells
/// those apart. If there are too few, each such class gets its case split instead.
fn name_classes(
    sort: SortId,
    members: &[Term],
    cx: &mut Context,
    candidate: &mut Candidate,
) -> bool {
    let size = cx.terms.constructors(sort).len() as u32;
    let mut classes = BTreeMap::<u32, Vec<Term>>::new();
    for &term in members {
        if let Some(&Value::Element(label)) = candidate.value(term) {
            classes.entry(label).or_default().push(term);
        }
    }
    let nameless = classes.split_off(&size);
    let mut spare: BTreeSet<u32> = (0..size).filter(|at| !classes.contains_key(at)).collect();
    let has_enough = nameless.len() <= spare.len();
    for class in nameless.into_values() {
        match spare.pop_first().filter(|_| has_enough) {
            Some(at) => class.into_iter().for_each(|term| candidate.set(term, Value::Element(at))),
            None => exhaust(class[0], cx),
        }
    }
    has_enough
}
