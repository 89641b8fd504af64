//! Input assignments: what the values and labels that a query assigns say about its atoms.
//!
//! The assignments reach the trail together, at the level of the inputs. This module runs before
//! the other theories, and evaluates every atom that they determine, new ones too. A refutation then
//! ends on such atoms, and their negation is the explanation that the user gets.

mod equations;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::equations::Equations;
use crate::kernel::{Candidate, Conflict, Context, Level, Module};
use crate::term::linear::{self, Linear};
use crate::term::{Op, SortId, Term};
use crate::value::Value;

/// A term of an uninterpreted sort, and the assignment that labels it.
#[derive(Clone, Copy, Debug)]
struct Labelled {
    term: Term,
    label: u32,
    assignment: Term,
}

/// The module that evaluates atoms under input assignments, under either plan.
#[derive(Debug, Default)]
pub(crate) struct Assignments {
    /// Whether `t ← v` is passed on as `t = v`, for an arithmetic module that reads only formulas.
    states_equalities: bool,
    /// How much of the trail has been read.
    read: usize,
    /// The level of the assignments, if there are any.
    level: Option<Level>,
    equations: Equations,
    labelled: Vec<Labelled>,
    /// The arithmetic atoms in the search, each with its smaller side less its greater.
    atoms: Vec<(Term, Linear)>,
    /// How many of them have been tried under the equations.
    tried: usize,
}

impl Assignments {
    pub(crate) fn new(states_equalities: bool) -> Self {
        Self { states_equalities, ..Self::default() }
    }

    fn read_assignment(&mut self, assignment: Term, cx: &mut Context) -> Result<(), Conflict> {
        let (op @ (Op::HasValue(_) | Op::HasLabel(_)), &[term]) =
            (cx.terms.op(assignment), cx.terms.args(assignment))
        else {
            return Ok(());
        };
        self.level = Some(cx.trail().level_of(assignment));
        match op {
            Op::HasLabel(label) => self.label(Labelled { term, label, assignment }, cx),
            Op::HasValue(id) => {
                let mut form = Linear::of(&cx.terms, term);
                form.constant -= cx.terms.rational(id);
                self.equations.add(form, assignment);
                self.tried = 0;
                if !self.states_equalities {
                    return Ok(());
                }
                let numeral = cx.terms.numeral(cx.terms.rational(id).clone(), cx.terms.sort(term));
                let equality = cx.terms.equal(term, numeral);
                cx.evaluate(equality, &[assignment])
            }
            _ => Ok(()),
        }
    }

    /// Evaluates the equalities of a newly labelled term with the earlier ones.
    fn label(&mut self, new: Labelled, cx: &mut Context) -> Result<(), Conflict> {
        for old in &self.labelled {
            if cx.terms.sort(old.term) == cx.terms.sort(new.term) {
                let equality = cx.terms.equal(old.term, new.term).signed(old.label == new.label);
                cx.evaluate(equality, &[old.assignment, new.assignment])?;
            }
        }
        self.labelled.push(new);
        Ok(())
    }

    fn evaluate_atoms(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some((atom, difference)) = self.atoms.get(self.tried) {
            if let Some((value, assignments)) = self.equations.evaluate(difference) {
                let holds = match linear::sides(&cx.terms, *atom) {
                    Some((_, _, true)) => value.is_negative(),
                    Some((_, _, false)) => !value.is_positive(),
                    None => value.is_zero(),
                };
                cx.evaluate(atom.signed(holds), &assignments)?;
            }
            self.tried += 1;
        }
        Ok(())
    }

    /// Renames the elements of each sort, so that labelled terms have their labels.
    fn relabel(&self, cx: &Context, candidate: &mut Candidate) {
        let mut names = FxHashMap::default();
        let mut taken = FxHashSet::default();
        let mut next = BTreeMap::<SortId, u32>::new();
        for &Labelled { term, label, .. } in &self.labelled {
            let sort = cx.terms.sort(term);
            if let Some(&Value::Element(old)) = candidate.value(term) {
                names.insert((sort, old), label);
            }
            taken.insert((sort, label));
            next.insert(sort, 0);
        }
        for term in candidate.terms().collect::<Vec<_>>() {
            let sort = cx.terms.sort(term);
            if let (Some(next), Some(&Value::Element(old))) =
                (next.get_mut(&sort), candidate.value(term))
            {
                let label = names.entry((sort, old)).or_insert_with(|| {
                    while !taken.insert((sort, *next)) {
                        *next += 1;
                    }
                    *next
                });
                candidate.set(term, Value::Element(*label));
            }
        }
    }
}

impl Module for Assignments {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Arithmetic
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        let sides = match (cx.terms.op(term), cx.terms.args(term)) {
            (Op::HasValue(_) | Op::HasLabel(_), &[assigned]) => return cx.require(assigned),
            (Op::Equal, &[a, b]) if cx.terms.is_numeric(cx.terms.sort(a)) => Some((a, b)),
            _ => linear::sides(&cx.terms, term).map(|(less, greater, _)| (less, greater)),
        };
        let difference = sides.map(|(a, b)| Linear::difference(&cx.terms, a, b));
        self.atoms.extend(difference.filter(|d| !d.monomials.is_empty()).map(|d| (term, d)));
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some(&assignment) = cx.trail().assignments().get(self.read) {
            self.read += 1;
            self.read_assignment(assignment, cx)?;
        }
        if self.equations.is_empty() { Ok(()) } else { self.evaluate_atoms(cx) }
    }

    fn backtrack(&mut self, level: Level, kept: usize, _undone: &[Term]) {
        self.read = self.read.min(kept);
        if self.level.take_if(|inputs| *inputs > level).is_some() {
            self.equations = Equations::default();
            self.labelled.clear();
        }
    }

    /// Every label has been published by now, and no array has been built from labels yet.
    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        if !self.labelled.is_empty() {
            self.relabel(cx, candidate);
        }
        true
    }
}
