//! An arithmetic atom as a linear form that is compared with 0.

use std::cmp::Ordering;
use std::ops::{Index, IndexMut};

use cdsat_proof::Bound;
use smallvec::SmallVec;

use super::parallel::Membership;
use super::variable::{Variable, VariableId, Variables};
use crate::number::Rational;
use crate::term::linear::{Inequality, Linear, over_integers};
use crate::term::{Op, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ConstraintId(pub(super) u32);

/// How the form compares with 0 when the atom holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    LessEqual,
    /// `≤` over integers, whose negation is `≥ 1`.
    IntegerLessEqual,
    Equal,
}

/// An inequality that an atom gives: its form is at most 0, or at least 0 if `reversed`.
///
/// An inequality gives one side when it is true and the other when it is false. A true equality
/// gives both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Side {
    pub(super) constraint: ConstraintId,
    pub(super) reversed: bool,
}

pub(super) type Monomials = SmallVec<[(VariableId, Rational); 2]>;

pub(super) struct Constraint {
    pub(super) atom: Term,
    pub(super) relation: Relation,
    /// The first two are watched: they are unassigned, or else were assigned last.
    pub(super) monomials: Monomials,
    constant: Rational,
    pub(super) membership: Membership,
    /// Whether its truth value follows from a parallel constraint, which says all that it does.
    pub(super) is_implied: bool,
    /// The value of `solved_for` at which the form is 0, as of `solved_at`.
    root: Rational,
    solved_for: VariableId,
    solved_at: u64,
}

/// Whether `form < 0` if `strict`, or else `form ≤ 0`, is false when the form has this value.
pub(super) fn is_violated(value: &Rational, strict: bool) -> bool {
    value.is_positive() || (strict && value.is_zero())
}

/// The form of an arithmetic atom, scaled as a premise of a Farkas sum is.
pub(super) fn normal_form(terms: &Terms, atom: Term) -> Option<(Linear, Relation)> {
    if let (Op::Equal, &[left, right]) = (terms.op(atom), terms.args(atom)) {
        return terms.is_numeric(terms.sort(left)).then(|| {
            let mut form = Linear::difference(terms, left, right);
            form.make_primitive();
            (form, Relation::Equal)
        });
    }
    let Inequality { form, strict } = Inequality::of_literal(terms, atom)?;
    let relation = match strict {
        true => Relation::Less,
        false if over_integers(terms, &form.monomials) => Relation::IntegerLessEqual,
        false => Relation::LessEqual,
    };
    Some((form, relation))
}

impl Constraint {
    pub(super) fn new(
        atom: Term,
        relation: Relation,
        monomials: Monomials,
        constant: Rational,
        membership: Membership,
    ) -> Self {
        let (root, solved_for) = (Rational::ZERO, VariableId(u32::MAX));
        Self {
            atom,
            relation,
            monomials,
            constant,
            membership,
            is_implied: false,
            root,
            solved_for,
            solved_at: 0,
        }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = VariableId> + '_ {
        self.monomials.iter().map(|&(x, _)| x)
    }

    /// The value of the variable at `position` that makes the form 0, given those of the others.
    ///
    /// It is computed again only if one of those has changed. Most do not from one descent to the
    /// next, because a variable takes its last value where it can.
    #[inline]
    pub(super) fn root(&mut self, position: usize, variables: &Variables) -> &Rational {
        let (x, coefficient) = &self.monomials[position];
        let others = || self.monomials.iter().filter(|(y, _)| y != x);
        let is_stale = |variable: &Variable| variable.changed_at > self.solved_at;
        if self.solved_for != *x || others().any(|(y, _)| is_stale(&variables[*y])) {
            let mut rest = self.constant.clone();
            for (y, a) in others() {
                rest += a * &variables[*y].value;
            }
            self.root = -(rest / coefficient);
            (self.solved_for, self.solved_at) = (*x, variables.clock());
        }
        &self.root
    }

    /// The literal that the variables' values, or last values, make true.
    #[inline]
    pub(super) fn true_literal(&mut self, variables: &Variables) -> Term {
        let sign = match self.monomials.first() {
            None => self.constant.cmp(&Rational::ZERO),
            Some((x, a)) => {
                let (value, rises) = (&variables[*x].value, a.is_positive());
                let order = value.cmp(self.root(0, variables));
                if rises { order } else { order.reverse() }
            }
        };
        self.atom.signed(match self.relation {
            Relation::Less => sign == Ordering::Less,
            Relation::LessEqual | Relation::IntegerLessEqual => sign != Ordering::Greater,
            Relation::Equal => sign == Ordering::Equal,
        })
    }

    pub(super) fn is_strict(&self, reversed: bool) -> bool {
        self.relation == if reversed { Relation::LessEqual } else { Relation::Less }
    }

    /// Whether a side says that the form is at least 1, where others speak of 0.
    pub(super) fn is_shifted(&self, reversed: bool) -> bool {
        reversed && self.relation == Relation::IntegerLessEqual
    }

    /// The assignment that gives a side.
    pub(super) fn literal(&self, reversed: bool) -> Term {
        self.atom.signed(!reversed || self.relation == Relation::Equal)
    }

    /// A side as a premise of a Farkas sum.
    pub(super) fn premise(&self, reversed: bool, terms: &Terms) -> Bound {
        match (self.relation, terms.args(self.atom)) {
            (Relation::Equal, &[left, right]) if reversed => Bound::Equal(right, left),
            (Relation::Equal, &[left, right]) => Bound::Equal(left, right),
            _ => Bound::Literal(self.literal(reversed)),
        }
    }

    /// The form that a side keeps at or below 0. Its monomials are in no order.
    pub(super) fn form(&self, reversed: bool, variables: &Variables) -> Linear {
        let signed = |a: &Rational| if reversed { -a } else { a.clone() };
        let monomials = self.monomials.iter().map(|(x, a)| (variables[*x].term, signed(a)));
        Linear { monomials: monomials.collect(), constant: self.constant_of(reversed) }
    }

    /// The constant of that form.
    pub(super) fn constant_of(&self, reversed: bool) -> Rational {
        match (reversed, self.is_shifted(reversed)) {
            (false, _) => self.constant.clone(),
            (true, false) => -&self.constant,
            (true, true) => Rational::ONE - &self.constant,
        }
    }
}

impl Index<ConstraintId> for Vec<Constraint> {
    type Output = Constraint;

    #[inline]
    fn index(&self, id: ConstraintId) -> &Constraint {
        &self[id.0 as usize]
    }
}

impl IndexMut<ConstraintId> for Vec<Constraint> {
    #[inline]
    fn index_mut(&mut self, id: ConstraintId) -> &mut Constraint {
        &mut self[id.0 as usize]
    }
}
