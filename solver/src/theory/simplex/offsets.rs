//! Integer `ite` terms whose leaves differ by multiples of one number.
//!
//! Arithmetic modulo `m` is often spelled `t = ite(c, x, ite(d, x - m, x - 2m))`. That `t` is congruent
//! to `x` shows in every case, but in no one bound, so a search would go through all combinations of
//! cases. Here `t = x + m·k` is derived once, for `k = ite(c, 0, ite(d, -1, -2))`. Every inequality over
//! `t` is then learned equivalent to one over `x` and `k`, which goes to the simplex in its place.

use cdsat_proof::{FarkasKind, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::farkas::{Premise, absurd};
use crate::kernel::{Context, Keep};
use crate::number::Rational;
use crate::proof::Evidence;
use crate::term::linear::{Inequality, Linear};
use crate::term::{Op, SortId, Term, Terms};

/// The most leaves that are looked at, which also bounds the recursion.
const MOST_LEAVES: usize = 64;

/// Every leaf is `base` plus a multiple of `modulus`.
#[derive(Debug)]
struct Pattern {
    base: Linear,
    modulus: Rational,
}

/// The equation `t - x - m·k = 0`, with the literals that say `≤` and `≥`.
#[derive(Debug)]
struct Link {
    form: Linear,
    literals: [Term; 2],
}

#[derive(Debug, Default)]
pub(super) struct Offsets {
    links: FxHashMap<Term, Option<Link>>,
    /// The atoms of the links, which stay as they are.
    exempt: FxHashSet<Term>,
}

impl Pattern {
    fn of(ite: Term, terms: &Terms) -> Option<Self> {
        let (mut pending, mut pattern) = (vec![ite], None);
        for _ in 0..2 * MOST_LEAVES {
            let Some(term) = pending.pop() else {
                return pattern.filter(|pattern: &Self| pattern.modulus > Rational::ONE);
            };
            if terms.op(term) == Op::Ite {
                pending.extend(&terms.args(term)[1..]);
                continue;
            }
            let leaf = Linear::of(terms, term);
            let Self { base, modulus } =
                pattern.get_or_insert_with(|| Self { base: leaf.clone(), modulus: Rational::ZERO });
            if leaf.monomials.is_empty() || leaf.monomials != base.monomials {
                break;
            }
            *modulus = modulus.gcd(&(leaf.constant - &base.constant));
        }
        None
    }

    /// The `k` of a node of the `ite`. Unless the node is a leaf, its link comes with it, and the
    /// evidence for each of the link's literals.
    fn derive(&self, node: Term, cx: &mut Context) -> (Term, Option<(Link, [Evidence; 2])>) {
        let (Op::Ite, &[condition, then, otherwise]) = (cx.terms.op(node), cx.terms.args(node))
        else {
            let offset = Linear::of(&cx.terms, node).constant - &self.base.constant;
            return (cx.terms.numeral(offset / &self.modulus, SortId::INT), None);
        };
        let branches = [then, otherwise].map(|branch| (branch, self.derive(branch, cx)));
        let k = cx.terms.make(Op::Ite, &[condition, branches[0].1.0, branches[1].1.0]);
        let mut form = Linear::sum(&cx.terms, [(node, Rational::ONE), (k, -&self.modulus)]);
        form.add_scaled(&Rational::MINUS_ONE, &self.base);
        let literals = [Rational::ONE, Rational::MINUS_ONE].map(|sign| {
            let mut form = form.clone();
            form.scale(&sign);
            Inequality { form, strict: false }.literal(&mut cx.terms)
        });
        let evidence = [0, 1].map(|direction| {
            let cases = [0, 1].map(|case| {
                let (branch, (branch_k, inner)) = &branches[case];
                let mut at_most = |a: Term, b: Term| Premise {
                    literal: cx.terms.equal(a, b),
                    reversed: (a > b) != (direction == 1),
                };
                let mut sum = vec![
                    (Rational::ONE, Premise::of(!literals[direction])),
                    (Rational::ONE, at_most(node, *branch)),
                    (self.modulus.clone(), at_most(*branch_k, k)),
                ];
                sum.extend(
                    inner
                        .iter()
                        .map(|(link, _)| (Rational::ONE, Premise::of(link.literals[direction]))),
                );
                let inner = inner.iter().map(|(_, evidence)| evidence[direction].clone());
                let ites = [node, k].map(|term| cx.by(|| Rule::Ite { term, condition: case == 0 }));
                cx.chain(
                    [absurd(cx, FarkasKind::EqualityElimination, &sum)]
                        .into_iter()
                        .chain(inner)
                        .chain(ites),
                )
            });
            cx.chain(cases)
        });
        (k, Some((Link { form, literals }, evidence)))
    }
}

impl Offsets {
    /// The link of a variable, which is learned when it is first asked for.
    fn link(&mut self, variable: Term, cx: &mut Context) -> Option<&Link> {
        if cx.terms.op(variable) != Op::Ite || cx.terms.sort(variable) != SortId::INT {
            return None;
        }
        let learn = || {
            let (link, evidence) = Pattern::of(variable, &cx.terms)?.derive(variable, cx).1?;
            for (literal, evidence) in link.literals.into_iter().zip(evidence) {
                self.exempt.insert(literal.atom());
                cx.learn(&[!literal], Keep::Always, evidence);
            }
            Some(link)
        };
        self.links.entry(variable).or_insert_with(learn).as_ref()
    }

    /// Whether an atom with this form should be replaced.
    pub(super) fn apply_to(&mut self, atom: Term, form: &Linear, cx: &mut Context) -> bool {
        form.monomials.iter().any(|(x, _)| self.link(*x, cx).is_some())
            && !self.exempt.contains(&atom)
    }

    /// Learns that an inequality is equivalent to one without linked variables.
    pub(super) fn replace(&mut self, atom: Term, cx: &mut Context) {
        let Inequality { mut form, strict } =
            Inequality::of_literal(&cx.terms, atom).expect("an inequality");
        let mut sums = [atom, !atom].map(|literal| vec![(Rational::ONE, Premise::of(literal))]);
        while let Some(position) =
            form.monomials.iter().rposition(|(x, _)| self.link(*x, cx).is_some())
        {
            let (variable, coefficient) = form.monomials[position].clone();
            let link = self.link(variable, cx).expect("it was just found");
            form.add_scaled(&-&coefficient, &link.form);
            for (sum, is_negation) in sums.iter_mut().zip([false, true]) {
                let direction = usize::from(coefficient.is_positive() != is_negation);
                sum.push((coefficient.abs(), Premise::of(link.literals[direction])));
            }
        }
        let content = form.make_primitive();
        let replacement = Inequality::new(&cx.terms, form, strict).literal(&mut cx.terms);
        for (mut sum, literal) in sums.into_iter().zip([!replacement, replacement]) {
            sum.push((content.clone(), Premise::of(literal)));
            let conflict: Vec<Term> = sum.iter().map(|(_, premise)| premise.literal).collect();
            cx.learn(&conflict, Keep::Always, absurd(cx, FarkasKind::EqualityElimination, &sum));
        }
    }
}
