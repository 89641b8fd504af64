//! Linear arithmetic over the reals and the integers, as a decision procedure with cores.
//!
//! An atom bounds a variable of the simplex. Bounds imply other atoms, and once nothing else is left
//! to deduce, the point is repaired until it satisfies them all. What is costly waits until every
//! atom is assigned: integrality, disequalities, and the values that other theories see.

mod atoms;
mod chains;
mod definitions;
mod delta;
mod equalities;
mod farkas;
mod graph;
mod inputs;
mod integers;
mod limits;
mod offsets;
mod optimize;
mod primal;
mod propagate;
mod repair;
mod system;
mod tableau;
#[cfg(test)]
mod tests;
mod values;

use cdsat_proof::FarkasKind;
use rustc_hash::FxHashSet;

use self::atoms::{Atom, AtomId, Atoms, Claim};
use self::definitions::Definitions;
use self::farkas::Refuted;
use self::graph::Graph;
use self::integers::Integers;
use self::limits::LimitId;
use self::offsets::Offsets;
use self::propagate::Cause;
use self::repair::Failure;
use self::system::System;
use self::values::{Dice, Quantity};
use crate::kernel::{Candidate, Conflict, Context, Decision, Level, Module, Reach};
use crate::proof::Evidence;
use crate::term::{Op, Term};

/// The heights of the stacks when a level opened.
#[derive(Clone, Copy, Debug)]
struct Mark {
    limits: LimitId,
    causes: usize,
    disequalities: usize,
}

/// The arithmetic module of the `sharing` plan.
#[derive(Debug, Default)]
pub(crate) struct Simplex {
    system: System,
    atoms: Atoms,
    definitions: Definitions,
    graph: Graph,
    integers: Integers,
    offsets: Offsets,
    /// How much of the trail has been read.
    read: usize,
    marks: Vec<Mark>,
    /// By the token of a lazy deduction.
    causes: Vec<Cause>,
    /// The equalities that are false.
    disequalities: Vec<AtomId>,
    /// The equalities that are due to be split.
    to_split: Vec<AtomId>,
    /// Atoms that have yet to be compared with the bounds that were there before them.
    newcomers: Vec<AtomId>,
    /// The numeric terms in the search.
    quantities: Vec<Quantity>,
    /// The numeric arguments of other theories' operators.
    arguments: Vec<Quantity>,
    is_argument: FxHashSet<Term>,
    /// Whether any input value has been introduced.
    expects_values: bool,
    /// The level of the input values, if there are any.
    valued: Option<Level>,
    dice: Dice,
}

impl Simplex {
    /// Moves the point into the bounds, unless the user stops it first.
    fn repair(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let outcome = self.system.repair(|| cx.is_stopped());
        if self.system.pivots > 0 {
            cx.count("pivots", std::mem::take(&mut self.system.pivots));
        }
        match outcome {
            Ok(()) | Err(Failure::Stopped) => Ok(()),
            Err(Failure::Infeasible(core)) => {
                let sum = self.system.limits.premises(core);
                sum.iter().for_each(|(_, premise)| self.blame(premise.literal));
                Err(Refuted::by(FarkasKind::Simplex, sum, cx)?.report(cx))
            }
        }
    }

    /// The sign to decide an atom with: mostly the one that it has at the point, which costs no pivot.
    fn sign_for(&self, atom: &Atom, last: bool) -> bool {
        match atom.claim {
            Claim::Exactly { .. } => {
                last && (self.graph.decides() || self.system.value(atom.var) == atom.threshold)
            }
            Claim::AtMost if self.graph.decides() => {
                self.graph.roomier(atom, &self.system).unwrap_or(last)
            }
            Claim::AtMost => {
                let value = self.system.value(atom.var);
                // Between two integers neither sign holds. Going towards 0 keeps values small.
                let is_between = self.system.variables[atom.var].is_integer
                    && !value.is_integer()
                    && value.floor() == atom.threshold.real;
                if is_between { value.is_positive() } else { value <= atom.threshold }
            }
        }
    }
}

impl Module for Simplex {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Arithmetic
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        let is_numeric = |cx: &Context, term| cx.terms.is_numeric(cx.terms.sort(term));
        match cx.terms.op(term) {
            Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => {
                self.introduce_atom(term, cx);
            }
            Op::Equal if cx.is_defined() => {}
            Op::Equal if is_numeric(cx, cx.terms.args(term)[0]) => self.introduce_atom(term, cx),
            Op::HasValue(_) => self.expects_values = true,
            Op::Apply(_)
            | Op::Select
            | Op::Store
            | Op::ConstantArray
            | Op::ByZero(_)
            | Op::Product => {
                for position in 0..cx.terms.args(term).len() {
                    let argument = cx.terms.args(term)[position];
                    if is_numeric(cx, argument) {
                        self.introduce_argument(argument, cx);
                    }
                }
            }
            _ => {}
        }
        if is_numeric(cx, term) {
            self.introduce_quantity(term, cx);
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let known = cx.trail().assignments().len();
        self.imply_newcomers(cx)?;
        while let Some(&literal) = cx.trail().assignments().get(self.read) {
            if let Some(id) = self.atoms.id(literal) {
                self.assert(literal, id, cx)?;
            } else if self.expects_values
                && let Op::HasValue(number) = cx.terms.op(literal)
            {
                self.assert_value(literal, cx.terms.rational(number).clone(), cx)?;
            }
            self.read += 1;
        }
        while let Some(id) = self.to_split.pop() {
            self.split(id, cx);
        }
        // Whatever is deduced goes to the cheaper modules first. The kernel then calls again.
        let is_quiet = |cx: &Context| cx.trail().assignments().len() == known;
        if is_quiet(cx) {
            self.propagate_graph(cx)?;
        }
        if self.graph.decides() {
            return Ok(());
        }
        if is_quiet(cx) && self.valued.is_none() {
            self.propagate_definitions(cx)?;
        }
        if is_quiet(cx) { self.repair(cx) } else { Ok(()) }
    }

    fn justify(
        &mut self,
        assignment: Term,
        token: u32,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        let (start, cause) = (justification.len(), self.causes[token as usize]);
        let evidence = self.explain(assignment, cause, cx, justification);
        if cx.is_analysing() && matches!(cause, Cause::Definition { .. } | Cause::Path(_)) {
            justification[start..].iter().for_each(|&premise| self.blame(premise));
        }
        evidence
    }

    fn open_level(&mut self) {
        self.marks.push(Mark {
            limits: self.system.limits.end(),
            causes: self.causes.len(),
            disequalities: self.disequalities.len(),
        });
    }

    fn backtrack(&mut self, level: Level, kept: usize, _undone: &[Term]) {
        self.read = self.read.min(kept);
        self.valued.take_if(|inputs| *inputs > level);
        if let Some(&mark) = self.marks.get(level.index()) {
            self.marks.truncate(level.index());
            self.system.limits.truncate(mark.limits);
            self.definitions.backtrack(mark.limits);
            self.graph.backtrack(mark.limits);
            self.causes.truncate(mark.causes);
            self.disequalities.truncate(mark.disequalities);
        }
    }

    fn decide(&mut self, term: Term, _cx: &mut Context) -> Option<Decision> {
        let atom = &self.atoms[self.atoms.id(term).expect("only atoms are claimed")];
        let sign = self.sign_for(atom, term == atom.literal);
        Some(Decision::Formula(atom.literal.signed(sign)))
    }

    fn complete(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        self.repair(cx)?;
        if !cx.is_stopped() && self.make_integral(cx)? {
            self.separate(cx);
        }
        Ok(())
    }

    fn publish(&mut self, _cx: &Context, candidate: &mut Candidate) {
        self.publish_values(candidate);
    }

    fn reach(&self, objective: Term, maximize: bool, cx: &Context) -> Option<Reach> {
        self.supremum(objective, maximize, cx)
    }
}
