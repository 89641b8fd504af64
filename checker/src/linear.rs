//! Linear forms: a numeric term as a sum of variables with coefficients, plus a constant.
//!
//! `Add`, `Scale`, `ToReal` and numbers are read through. Every other term is a variable.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::error::Check;
use crate::rational::Rational;
use crate::term::{Op, Term, Terms};

#[derive(Clone)]
pub(crate) struct Linear {
    /// Each variable once, with a coefficient that is not zero.
    pub(crate) monomials: Vec<(Term, Rational)>,
    pub(crate) constant: Rational,
}

impl Linear {
    /// The form of a sum of terms, each times a coefficient.
    ///
    /// The newest term is opened first. No other can hold it, so its coefficient is complete, and a
    /// shared subterm is opened only once.
    pub(crate) fn of(
        terms: &Terms,
        sum: impl IntoIterator<Item = (Term, Rational)>,
    ) -> Check<Self> {
        let mut form = Self { monomials: Vec::new(), constant: Rational::ZERO };
        let mut queue = BinaryHeap::from_iter(sum);
        while let Some((term, mut coefficient)) = queue.pop() {
            while let Some((_, more)) = queue.peek().filter(|(next, _)| *next == term) {
                coefficient = (&coefficient + more).limited()?;
                queue.pop();
            }
            match terms.shape(term) {
                _ if coefficient.is_zero() => {}
                (Op::Number(number, _), _) => {
                    form.add_constant(&coefficient, &terms.numbers[number])?
                }
                (Op::Add | Op::ToReal, parts) => {
                    queue.extend(parts.iter().map(|&part| (part, coefficient.clone())))
                }
                (Op::Scale, &[factor, part]) => {
                    let factor = terms.as_number(factor).ok_or("a factor is no number")?;
                    queue.push((part, (&coefficient * factor).limited()?));
                }
                _ => form.monomials.push((term, coefficient)),
            }
        }
        Ok(form)
    }

    /// Adds `factor` times `number`.
    pub(crate) fn add_constant(&mut self, factor: &Rational, number: &Rational) -> Check {
        self.constant = (&self.constant + &(factor * number)).limited()?;
        Ok(())
    }

    /// The monomials, each times `factor`.
    pub(crate) fn times<'a>(
        &'a self,
        factor: &'a Rational,
    ) -> impl Iterator<Item = (Term, Rational)> {
        self.monomials.iter().map(move |(variable, coefficient)| (*variable, factor * coefficient))
    }

    /// The positive multiple of the form whose coefficients are coprime integers.
    fn normalized(mut self) -> Check<Self> {
        let Some((_, first)) = self.monomials.first() else { return Ok(self) };
        // Under this factor the coefficients so far are coprime integers. Each further one raises
        // it by no more than it takes to become an integer.
        let mut factor = first.abs().inverse();
        for (_, coefficient) in &self.monomials[1..] {
            factor = (&factor * &(&factor * coefficient).denominator()).limited()?;
        }
        if factor != Rational::ONE {
            self.monomials = self.times(&factor).collect();
            self.constant = &factor * &self.constant;
        }
        Ok(self)
    }
}

/// The differences that the rules have needed so far.
#[derive(Default)]
pub(crate) struct Forms(FxHashMap<(Term, Term), Linear>);

impl Forms {
    /// The positive multiple of `left - right` whose coefficients are coprime integers.
    pub(crate) fn difference(&mut self, terms: &Terms, left: Term, right: Term) -> Check<&Linear> {
        Ok(match self.0.entry((left, right)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let form =
                    Linear::of(terms, [(left, Rational::ONE), (right, Rational::MINUS_ONE)])?;
                entry.insert(form.normalized()?)
            }
        })
    }
}

/// An inequality or its negation as `(a, b, is_strict)`, which says `a < b` or `a ≤ b`.
pub(crate) fn inequality(terms: &Terms, literal: Term) -> Option<(Term, Term, bool)> {
    let (low, high, is_strict) = match terms.shape(literal.atom()) {
        (Op::Less, &[a, b]) | (Op::Greater, &[b, a]) => (a, b, true),
        (Op::LessEqual, &[a, b]) | (Op::GreaterEqual, &[b, a]) => (a, b, false),
        _ => return None,
    };
    Some(if literal.is_negated() { (high, low, !is_strict) } else { (low, high, is_strict) })
}
