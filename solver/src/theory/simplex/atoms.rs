//! From atoms to bounds on variables.
//!
//! Every atom keeps its own literal. Atoms that compare one linear form, however it is scaled or
//! spelled, share one variable, which lists them in the order of their thresholds.

use cdsat_proof::FarkasKind;

use super::Simplex;
use super::delta::Delta;
use super::equalities;
use super::farkas::{self, Premise};
use super::limits::Side;
use super::tableau::{Product, Var};
use crate::kernel::{Context, Keep};
use crate::number::Rational;
use crate::term::linear::{self, Linear};
use crate::term::{Op, SortId, Term};

/// What an atom says of its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The literal says that the variable is at most the threshold.
    AtMost,
    /// The literal `a = b` says that it is the threshold. If `reversed`, it grows with `b - a`.
    Exactly { reversed: bool },
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub(super) literal: Term,
    pub(super) var: Var,
    pub(super) claim: Claim,
    pub(super) threshold: Delta,
    /// For an equality: whether two inequalities stand for it, how many conflicts have needed its
    /// bounds, and its strict cases once it has been deduced.
    pub(super) is_split: bool,
    pub(super) blame: u8,
    pub(super) strict_cases: Option<[Term; 2]>,
}

impl Atom {
    /// The premise by which the atom, or the negation of an inequality, bounds `side`.
    #[inline]
    pub(super) fn premise(&self, side: Side) -> Premise {
        match self.claim {
            Claim::AtMost => Premise::of(self.literal.signed(side == Side::Upper)),
            Claim::Exactly { reversed } => {
                Premise { literal: self.literal, reversed: reversed == (side == Side::Upper) }
            }
        }
    }

    /// The bound that [`premise`](Self::premise) states.
    #[inline]
    pub(super) fn limit(&self, side: Side, is_integer: bool) -> Delta {
        let mut limit = self.threshold.clone();
        if self.claim == Claim::AtMost && side == Side::Lower {
            *(if is_integer { &mut limit.real } else { &mut limit.delta }) += Rational::ONE;
        }
        limit
    }
}

/// A position in [`Atoms::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct AtomId(u32);

/// What a term is to the simplex.
#[derive(Clone, Copy, Debug, Default)]
enum Role {
    #[default]
    Foreign,
    Unknown(Var),
    Atom(AtomId),
}

#[derive(Debug, Default)]
pub(super) struct Atoms {
    all: Vec<Atom>,
    /// By term index.
    roles: Vec<Role>,
    /// By variable: its atoms in the order of their thresholds.
    ladders: Vec<Vec<AtomId>>,
    /// By variable: the term of an unknown.
    terms: Vec<Term>,
}

impl Atoms {
    /// The atom of a literal of either sign.
    #[inline]
    pub(super) fn id(&self, literal: Term) -> Option<AtomId> {
        match self.roles.get(literal.index()) {
            Some(&Role::Atom(id)) => Some(id),
            _ => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The atoms after the first `count`.
    pub(super) fn since(&self, count: usize) -> impl Iterator<Item = AtomId> + use<> {
        (count as u32..self.all.len() as u32).map(AtomId)
    }

    pub(super) fn unknown(&self, term: Term) -> Option<Var> {
        match self.roles.get(term.index()) {
            Some(&Role::Unknown(var)) => Some(var),
            _ => None,
        }
    }

    pub(super) fn term(&self, unknown: Var) -> Term {
        self.terms[unknown]
    }

    /// The atoms of a variable in the order of their thresholds.
    #[inline]
    pub(super) fn ladder(&self, var: Var) -> &[AtomId] {
        self.ladders.get(var.0 as usize).map_or(&[], Vec::as_slice)
    }

    fn set_role(&mut self, term: Term, role: Role) {
        if self.roles.len() <= term.index() {
            self.roles.resize(term.index() + 1, Role::Foreign);
        }
        self.roles[term.index()] = role;
    }

    fn add(&mut self, atom: Atom) -> AtomId {
        let id = AtomId(self.all.len() as u32);
        self.set_role(atom.literal, Role::Atom(id));
        if self.ladders.len() <= atom.var.0 as usize {
            self.ladders.resize_with(atom.var.0 as usize + 1, Vec::new);
        }
        let rung = self.ladder(atom.var).partition_point(|&a| self[a].threshold <= atom.threshold);
        self.ladders[atom.var].insert(rung, id);
        self.all.push(atom);
        id
    }
}

impl std::ops::Index<AtomId> for Atoms {
    type Output = Atom;

    #[inline]
    fn index(&self, id: AtomId) -> &Atom {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<AtomId> for Atoms {
    #[inline]
    fn index_mut(&mut self, id: AtomId) -> &mut Atom {
        &mut self.all[id.0 as usize]
    }
}

impl Simplex {
    /// The unknown for a variable of linear forms, which joins the search.
    pub(super) fn unknown_for(&mut self, term: Term, cx: &mut Context) -> Var {
        self.atoms.unknown(term).unwrap_or_else(|| {
            cx.require(term);
            let var = self.system.add_unknown(cx.terms.sort(term) == SortId::INT);
            self.atoms.set_role(term, Role::Unknown(var));
            self.atoms.terms.resize(var.0 as usize + 1, term);
            var
        })
    }

    /// The monomials of a form over unknowns, in their order.
    pub(super) fn sum_for(&mut self, form: Linear, cx: &mut Context) -> Vec<Product> {
        let products = form.monomials.into_iter().map(|(x, a)| (self.unknown_for(x, cx), a));
        let mut sum: Vec<Product> = products.collect();
        sum.sort_unstable_by_key(|(x, _)| *x);
        sum
    }

    /// Takes in an inequality, or an equality of numbers.
    pub(super) fn introduce_atom(&mut self, term: Term, cx: &mut Context) {
        if self.atoms.id(term).is_some() {
            return;
        }
        let inequality = linear::sides(&cx.terms, term);
        let (left, right, strict) =
            inequality.unwrap_or((cx.terms.args(term)[0], cx.terms.args(term)[1], false));
        let mut form = Linear::difference(&cx.terms, left, right);
        if form.monomials.is_empty() {
            return settle(term, &form.constant, strict, cx);
        }
        if self.offsets.apply_to(term, &form, cx) {
            return match inequality {
                Some(_) => self.offsets.replace(term, cx),
                None => equalities::define(term, farkas::strict_cases(&mut cx.terms, term), cx),
            };
        }
        let constant = -std::mem::take(&mut form.constant);
        let sum = self.sum_for(form, cx);
        let (var, factor) = self.system.variable_for_multiple(sum);
        let (constant, reversed) = (constant / &factor, factor.is_negative());
        let is_integer = self.system.variables[var].is_integer;

        let mut threshold = Delta::from(constant);
        let (literal, claim) = if inequality.is_some() {
            if strict != reversed {
                threshold.delta = -Rational::ONE;
            }
            if is_integer {
                threshold = threshold.floor().into();
            }
            (term.signed(!reversed), Claim::AtMost)
        } else {
            (term, Claim::Exactly { reversed })
        };
        let atom =
            Atom { literal, var, claim, threshold, is_split: false, blame: 0, strict_cases: None };
        if is_integer && !atom.threshold.is_integer() {
            let evidence =
                farkas::crossing(cx, atom.premise(Side::Lower), atom.premise(Side::Upper));
            return cx.learn(&[term], Keep::Always, evidence);
        }
        let id = self.atoms.add(atom);
        if !self.system.limits.is_free(var) {
            self.newcomers.push(id);
        }
        cx.claim(term);
    }
}

/// Learns the truth value of an atom whose smaller side exceeds its greater by `difference`.
fn settle(atom: Term, difference: &Rational, strict: bool, cx: &mut Context) {
    let refute =
        |cx: &Context, premise| farkas::absurd(cx, FarkasKind::Bound, &[(Rational::ONE, premise)]);
    let (refuted, evidence) = if cx.terms.op(atom) != Op::Equal {
        let refuted = atom.signed(difference.is_positive() || strict && difference.is_zero());
        (refuted, refute(cx, Premise::of(refuted)))
    } else if difference.is_zero() {
        let mut cases = farkas::strict_cases(&mut cx.terms, atom).to_vec();
        cases.dedup();
        let split = cx.by(|| farkas::trichotomy(&cx.terms, atom));
        let cases = cases.into_iter().map(|case| refute(cx, Premise::of(case)));
        (!atom, cx.chain([split].into_iter().chain(cases)))
    } else {
        (atom, refute(cx, Premise { literal: atom, reversed: difference.is_negative() }))
    };
    cx.learn(&[refuted], Keep::Always, evidence);
}
