//! Watched variables (Jovanović, Barrett and de Moura, "The Design and Implementation of the Model
//! Constructing Satisfiability Calculus").
//!
//! A constraint watches two variables. A watched variable has a value only if all the unwatched
//! ones got theirs earlier, which backtracking cannot change. So the watches tell whether a
//! constraint can be evaluated, restricts its last variable, or has nothing to say yet.

use std::cmp::Reverse;

use cdsat_proof::{Bound, FarkasKind, Rule};

use super::constraint::{Constraint, ConstraintId, Monomials, Relation, Side, normal_form};
use super::feasible::{End, Limit};
use super::variable::VariableId;
use super::{Change, Intervals};
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::Term;
use crate::term::linear::over_integers;

impl Intervals {
    /// The constraint of a literal, if it has one.
    #[inline]
    pub(super) fn find(&self, literal: Term) -> Option<ConstraintId> {
        *self.ids.get(literal.index())?
    }

    /// The constraint of an atom, which is watched from now on, if it is arithmetic.
    pub(super) fn intern(&mut self, atom: Term, cx: &mut Context) -> Option<ConstraintId> {
        if let Some(id) = self.find(atom) {
            return Some(id);
        }
        let (form, relation) = normal_form(&cx.terms, atom)?;
        if over_integers(&cx.terms, &form.monomials) && !form.constant.is_integer() {
            refute_indivisible(atom, cx);
        }
        let id = ConstraintId(self.constraints.len() as u32);
        let membership = self.families.join(id, &form.monomials);
        let mut monomials: Monomials =
            form.monomials.into_iter().map(|(x, a)| (self.variables.intern(x, cx), a)).collect();
        monomials.sort_by_key(|&(x, _)| Reverse(self.variables.level(x)));
        for &(x, _) in monomials.iter().take(2) {
            self.variables[x].watchers.push(id);
        }
        self.constraints.push(Constraint::new(
            atom,
            relation,
            monomials,
            form.constant,
            membership,
        ));
        self.ids.resize(self.ids.len().max(atom.index() + 1), None);
        self.ids[atom.index()] = Some(id);
        if self.simplifies {
            cx.claim(atom);
        }
        Some(id)
    }

    /// How many watched variables have no value. If it is one, that variable is put first.
    #[inline]
    pub(super) fn open_watches(&mut self, id: ConstraintId) -> usize {
        let monomials = &mut self.constraints[id].monomials;
        if let [first, second, ..] = &mut monomials[..]
            && self.variables.level(first.0) < self.variables.level(second.0)
        {
            std::mem::swap(first, second);
        }
        monomials.iter().take(2).filter(|&&(x, _)| !self.variables.is_assigned(x)).count()
    }

    /// Visits the constraints that watch `x`, which has just been given a value. If that
    /// `is_feasible`, the assigned atoms that it completes need no second look.
    pub(super) fn visit_watchers(
        &mut self,
        x: VariableId,
        is_feasible: bool,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let mut watchers = std::mem::take(&mut self.variables[x].watchers);
        let mut result = Ok(());
        watchers.retain(|&id| {
            if result.is_err() {
                return true;
            }
            if self.move_watch(id, x) {
                return false;
            }
            match (self.open_watches(id), cx.trail().truth(self.constraints[id].atom)) {
                (0, Some(_)) if is_feasible => {}
                (0, _) => result = self.evaluate_constraint(id, cx),
                (_, Some(holds)) if !self.constraints[id].is_implied => self.restrict(id, holds),
                _ => {}
            }
            true
        });
        self.variables[x].watchers = watchers;
        result
    }

    /// Tries to watch an unassigned variable in place of `x`.
    #[inline]
    fn move_watch(&mut self, id: ConstraintId, x: VariableId) -> bool {
        let monomials = &mut self.constraints[id].monomials[..];
        let is_open = |&position: &usize| !self.variables.is_assigned(monomials[position].0);
        let Some(position) = (2..monomials.len()).find(is_open) else { return false };
        self.variables[monomials[position].0].watchers.push(id);
        monomials.swap(usize::from(monomials[0].0 != x), position);
        true
    }

    /// Reads that the atom of a constraint is assigned.
    pub(super) fn read_literal(
        &mut self,
        id: ConstraintId,
        holds: bool,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        match self.open_watches(id) {
            0 => return self.evaluate_constraint(id, cx),
            _ if self.constraints[id].is_implied => return Ok(()),
            1 => self.restrict(id, holds),
            _ => {}
        }
        if self.simplifies { self.settle_parallels(id, holds, cx) } else { Ok(()) }
    }

    /// Evaluation, of a constraint whose variables all have values.
    pub(super) fn evaluate_constraint(
        &mut self,
        id: ConstraintId,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let constraint = &mut self.constraints[id];
        let literal = constraint.true_literal(&self.variables);
        self.buffer.clear();
        self.buffer.extend(constraint.variables().map(|x| self.variables[x].term));
        cx.evaluate(literal, &self.buffer)
    }

    /// Narrows the feasible set of a constraint's first variable, the only one without a value.
    fn restrict(&mut self, id: ConstraintId, holds: bool) {
        let constraint = &mut self.constraints[id];
        match (constraint.relation, holds) {
            (Relation::Equal, true) => {
                self.tighten(Side { constraint: id, reversed: false });
                self.tighten(Side { constraint: id, reversed: true });
            }
            (Relation::Equal, false) => {
                let x = constraint.monomials[0].0;
                let point = constraint.root(0, &self.variables);
                if self.variables[x].feasible.spans(point) {
                    self.variables[x].feasible.excluded.push((point.clone(), id));
                    self.changes.push(Change::Excluded(x));
                    self.narrowed.push(x);
                }
            }
            _ => self.tighten(Side { constraint: id, reversed: !holds }),
        }
    }

    /// The end that a side sets to the interval of its first variable.
    pub(super) fn limit_of(&mut self, source: Side) -> (VariableId, End, Limit) {
        let constraint = &mut self.constraints[source.constraint];
        let mut value = constraint.root(0, &self.variables).clone();
        let (x, coefficient) = &constraint.monomials[0];
        if constraint.is_shifted(source.reversed) {
            value += coefficient.recip();
        }
        let end =
            if coefficient.is_positive() == source.reversed { End::Lower } else { End::Upper };
        (*x, end, Limit { value, strict: constraint.is_strict(source.reversed), source })
    }

    fn tighten(&mut self, source: Side) {
        let (x, end, limit) = self.limit_of(source);
        let feasible = &mut self.variables[x].feasible;
        if feasible.is_tightened_by(end, &limit.value, limit.strict) {
            self.changes.push(Change::Limited(x, end, feasible.replace(end, Some(limit))));
            self.narrowed.push(x);
        }
    }
}

/// Learns that an equality over integers is false, since its two sides round past each other.
fn refute_indivisible(equality: Term, cx: &mut Context) {
    let (left, right) = (cx.terms.args(equality)[0], cx.terms.args(equality)[1]);
    cx.axiom(&[equality], || {
        let sides = [Bound::Equal(left, right), Bound::Equal(right, left)];
        let sum = sides.map(|side| (Rational::ONE.to_number(), side)).to_vec();
        Rule::Farkas { kind: FarkasKind::Cut, sum }
    });
}
