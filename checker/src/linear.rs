//! Linear forms: a numeric term as a sum of variables with coefficients, plus a constant.
//!
//! `Add`, `Scale`, `ToReal` and numbers are read through. Every other term is a variable.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::error::Check;
use crate::rational::{Footprint, Rational};
use crate::term::{Op, Term, Terms};

/// The cache of forms starts again when it holds this many bytes.
const CACHE: usize = 256 << 20;

pub(crate) struct Linear {
    /// Once merged: each variable once, with a coefficient that is not zero.
    pub(crate) monomials: Vec<(Term, Rational)>,
    pub(crate) constant: Rational,
    footprint: Footprint,
}

impl Linear {
    pub(crate) fn constant(constant: Rational) -> Self {
        Self { monomials: Vec::new(), constant, footprint: Footprint::default() }
    }

    /// The form of `left`, minus `right` if there is one.
    ///
    /// The newest term is opened first. No other can hold it, so its coefficient is complete, and a
    /// shared subterm is opened only once.
    pub(crate) fn of(terms: &Terms, left: Term, right: Option<Term>) -> Check<Self> {
        let mut form = Self::constant(Rational::ZERO);
        let mut queue = BinaryHeap::from([(left, Rational::ONE)]);
        queue.extend(right.map(|right| (right, Rational::MINUS_ONE)));
        while let Some((term, mut coefficient)) = queue.pop() {
            while let Some((_, more)) = queue.peek().filter(|(next, _)| *next == term) {
                coefficient = (&coefficient + more).limited()?;
                queue.pop();
            }
            match terms.shape(term) {
                _ if coefficient.is_zero() => {}
                (Op::Number(id, _), _) => form.add_constant(&coefficient, &terms.numbers[id])?,
                (Op::Add | Op::ToReal, parts) => {
                    for &part in parts {
                        queue.push((part, form.footprint.admit(coefficient.clone())?));
                    }
                }
                (Op::Scale, &[factor, part]) => {
                    let factor = terms.as_number(factor).ok_or("a factor is no number")?;
                    queue.push((part, form.footprint.admit(&coefficient * factor)?));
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

    /// Adds the monomials of `other`, each times `factor`, without merging them.
    pub(crate) fn add_monomials(&mut self, factor: &Rational, other: &Self) -> Check {
        for (variable, coefficient) in &other.monomials {
            self.monomials.push((*variable, self.footprint.admit(factor * coefficient)?));
        }
        Ok(())
    }

    /// Adds up the coefficients of each variable.
    pub(crate) fn merge(&mut self) -> Check {
        self.monomials.sort_unstable_by_key(|&(variable, _)| variable);
        for position in 1..self.monomials.len() {
            if let [(earlier, part), (later, sum), ..] = &mut self.monomials[position - 1..]
                && earlier == later
            {
                *sum = (&*sum + &std::mem::replace(part, Rational::ZERO)).limited()?;
            }
        }
        self.monomials.retain(|(_, coefficient)| !coefficient.is_zero());
        Ok(())
    }

    /// The positive multiple of the form whose coefficients are coprime integers.
    fn normalized(self) -> Check<Self> {
        let Some((_, first)) = self.monomials.first() else { return Ok(self) };
        // Under this factor the coefficients so far are coprime integers. Each further one raises
        // it by no more than it takes to become an integer.
        let mut factor = first.abs().inverse();
        for (_, coefficient) in &self.monomials[1..] {
            factor = (&factor * &(&factor * coefficient).denominator()).limited()?;
        }
        let mut normal = Self::constant(Rational::ZERO);
        normal.monomials.reserve_exact(self.monomials.len());
        normal.add_monomials(&factor, &self)?;
        normal.constant = normal.footprint.admit(&factor * &self.constant)?;
        Ok(normal)
    }
}

/// The differences that the rules have needed lately.
#[derive(Default)]
pub(crate) struct Forms {
    cache: FxHashMap<(Term, Term), Linear>,
    bytes: usize,
}

impl Forms {
    /// The positive multiple of `left - right` whose coefficients are coprime integers.
    pub(crate) fn difference(&mut self, terms: &Terms, left: Term, right: Term) -> Check<&Linear> {
        if self.bytes > CACHE {
            *self = Self::default();
        }
        Ok(match self.cache.entry((left, right)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let form = Linear::of(terms, left, Some(right))?.normalized()?;
                self.bytes += size_of::<Linear>() + form.footprint.bytes;
                entry.insert(form)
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
