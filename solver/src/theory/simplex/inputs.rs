//! Input assignments: values that the query gives to numeric terms.
//!
//! A value fixes the variable of its term's form. It is no formula, so it can be no premise of a
//! Farkas sum. Where a sum needs values, the other premises are first added up to a new atom, which
//! the values then evaluate to false. That atom is what makes an explanation general: from `x < y`,
//! `y < 2` and `x ← 3` it is `x < 2`.

use super::Simplex;
use super::delta::Delta;
use super::farkas::{Premise, Sum};
use super::limits::Side;
use super::tableau::Var;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::linear::{Inequality, Linear, combine_like_terms};
use crate::term::{Op, Term, Terms};

impl Premise {
    pub(super) fn is_value(self, terms: &Terms) -> bool {
        matches!(terms.op(self.literal), Op::HasValue(_))
    }
}

/// Replaces the values in an absurd sum by one literal, which it puts on the trail.
pub(super) fn generalise(sum: &mut Sum, cx: &mut Context) -> Result<(), Conflict> {
    let values: Vec<_> = sum.extract_if(.., |(_, premise)| premise.is_value(&cx.terms)).collect();
    if values.is_empty() {
        return Ok(());
    }
    let (mut total, mut strict) = (Linear::default(), false);
    for (multiplier, premise) in sum.iter() {
        let part = Inequality::of_bound(&cx.terms, premise.bound(&cx.terms)).expect("a bound");
        total.constant += multiplier * part.form.constant;
        total.monomials.extend(part.form.monomials.into_iter().map(|(x, a)| (x, multiplier * a)));
        strict |= part.strict;
    }
    combine_like_terms(&mut total.monomials);
    let content = total.make_primitive();
    let denial = !Inequality::new(&cx.terms, total, strict).atom(&mut cx.terms);
    let mut assignments: Vec<Term> = values.iter().map(|(_, value)| value.literal).collect();
    assignments.sort_unstable();
    assignments.dedup();
    cx.evaluate(denial, &assignments)?;
    sum.push((content, Premise::of(denial)));
    Ok(())
}

impl Simplex {
    /// Takes in the assignment of a number to a term.
    pub(super) fn assert_value(
        &mut self,
        assignment: Term,
        number: Rational,
        cx: &mut Context,
    ) -> Result<(), Conflict> {
        let term = cx.terms.args(assignment)[0];
        let Some((var, value)) = self.fixed_by(term, &number, cx) else {
            // The term is a constant, or never has this value. Either way its equality is settled.
            let numeral = cx.terms.numeral(number, cx.terms.sort(term));
            let equality = cx.terms.equal(term, numeral);
            return cx.evaluate(equality, &[assignment]);
        };
        self.valued = self.valued.or(Some(cx.trail().level_of(assignment)));
        for side in Side::BOTH {
            self.tighten(var, side, value.clone(), Premise::of(assignment), cx)?;
        }
        Ok(())
    }

    /// Whether a value bounds a variable. Its atoms are then evaluated, and not deduced from bounds.
    #[inline]
    pub(super) fn has_value(&self, var: Var, terms: &Terms) -> bool {
        let limits = &self.system.limits;
        let mut bounds = Side::BOTH.into_iter().filter_map(|side| limits.id(var, side));
        self.valued.is_some() && bounds.any(|id| limits[id].premise.is_value(terms))
    }

    fn fixed_by(
        &mut self,
        term: Term,
        number: &Rational,
        cx: &mut Context,
    ) -> Option<(Var, Delta)> {
        let form = Linear::of(&cx.terms, term);
        let rest = number - &form.constant;
        let sum = Some(self.sum_for(form, cx)).filter(|sum| !sum.is_empty())?;
        let (var, factor) = self.system.variable_for_multiple(sum);
        let value = rest / factor;
        (value.is_integer() || !self.system.variables[var].is_integer).then(|| (var, value.into()))
    }
}
