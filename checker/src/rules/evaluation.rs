//! The rule of evaluation: what some assignments alone say about a formula.
//!
//! Whatever is known here holds in every model of the assignments. A term that they do not
//! determine simply stays unknown.

use std::cmp::Ordering;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Conflict, Rules};
use crate::error::{Check, ensure};
use crate::linear::{Forms, Linear, inequality};
use crate::rational::Rational;
use crate::term::{Op, Term, Terms};

impl Rules<'_> {
    /// `{assignments, literal}`, where `literal` is false wherever the assignments hold.
    pub(super) fn evaluation(&mut self, mut assignments: Vec<Term>, literal: Term) -> Conflict {
        let (terms, mut known) = (&mut *self.terms, Knowledge::default());
        known.values.reserve(2 * assignments.len());
        if known.assume(terms, &assignments)? {
            // Most literals are atoms over assigned terms, and need no walk.
            known.evaluate(terms, self.forms, literal.atom())?;
            if known.truth(literal).is_none() {
                for term in terms.walk(&[literal], |_, term| !known.values.contains_key(&term)) {
                    known.evaluate(terms, self.forms, term)?;
                }
            }
            let truth = known.truth(literal);
            let outcome = if truth.is_some() { "make true" } else { "do not evaluate" };
            ensure!(truth == Some(false), "the assignments {outcome} {}", terms.quote(literal));
        }
        assignments.push(literal);
        Ok(assignments)
    }
}

#[derive(Clone, PartialEq)]
enum Value {
    Bool(bool),
    Number(Rational),
    Constructor(u32),
}

#[derive(Default)]
struct Knowledge {
    /// The values of formulas, of terms of enumerations and of the variables of linear forms.
    values: FxHashMap<Term, Value>,
    labels: FxHashMap<Term, u32>,
    /// Forms that are zero, from values assigned to sums. None has the first variable of an earlier one.
    equations: Vec<Linear>,
}

/// Records a fact, and tells whether it agrees with the one before it.
fn agrees<K: Hash + Eq, V: Clone + PartialEq>(
    facts: &mut FxHashMap<K, V>,
    key: K,
    value: V,
) -> bool {
    facts.insert(key, value.clone()).is_none_or(|before| before == value)
}

impl Knowledge {
    /// Takes in the assignments. Returns false if they contradict each other.
    fn assume(&mut self, terms: &Terms, assignments: &[Term]) -> Check<bool> {
        let (mut is_consistent, mut sums) = (!assignments.contains(&Term::FALSE), Vec::new());
        for &assignment in assignments {
            let truth = Value::Bool(!assignment.is_negated());
            is_consistent &= agrees(&mut self.values, assignment.atom(), truth);
            match terms.shape(assignment) {
                (Op::HasLabel(label), &[term]) => {
                    is_consistent &= agrees(&mut self.labels, term, label)
                }
                (Op::HasValue(number), &[term]) => {
                    let number = &terms.numbers[number];
                    match terms.shape(term).0 {
                        Op::Add | Op::Scale | Op::ToReal | Op::Number(..) => {
                            sums.push((term, number))
                        }
                        _ => {
                            is_consistent &=
                                agrees(&mut self.values, term, Value::Number(number.clone()))
                        }
                    }
                }
                (Op::Equal, &[a, b]) => {
                    for (term, other) in [(a, b), (b, a)] {
                        if let Op::Constructor(_, position) = terms.shape(other).0 {
                            is_consistent &=
                                agrees(&mut self.values, term, Value::Constructor(position));
                            is_consistent &=
                                agrees(&mut self.values, other, Value::Constructor(position));
                        }
                    }
                }
                _ => {}
            }
        }
        for (sum, number) in sums {
            let mut equation = Linear::of(terms, sum, None)?;
            equation.add_constant(&Rational::MINUS_ONE, number)?;
            match self.reduce(&equation)? {
                rest if rest.monomials.is_empty() => is_consistent &= rest.constant.is_zero(),
                rest => self.equations.push(rest),
            }
        }
        Ok(is_consistent)
    }

    /// What is left of a form when the known values and equations are put in.
    fn reduce(&self, form: &Linear) -> Check<Linear> {
        let mut rest = Linear::constant(form.constant.clone());
        for (variable, coefficient) in &form.monomials {
            match self.values.get(variable) {
                Some(Value::Number(number)) => rest.add_constant(coefficient, number)?,
                _ => rest.monomials.push((*variable, coefficient.clone())),
            }
        }
        for equation in &self.equations {
            let (pivot, weight) = &equation.monomials[0];
            if let Some((_, coefficient)) = rest.monomials.iter().find(|(v, _)| v == pivot) {
                let factor = -&(coefficient * &weight.inverse());
                rest.add_constant(&factor, &equation.constant)?;
                rest.add_monomials(&factor, equation)?;
                rest.merge()?;
            }
        }
        Ok(rest)
    }

    fn truth(&self, formula: Term) -> Option<bool> {
        match self.values.get(&formula.atom()) {
            Some(&Value::Bool(truth)) => Some(truth != formula.is_negated()),
            _ => None,
        }
    }

    fn number(&self, terms: &Terms, term: Term) -> Check<Option<Rational>> {
        let rest = self.reduce(&Linear::of(terms, term, None)?)?;
        Ok(rest.monomials.is_empty().then_some(rest.constant))
    }

    fn value(&self, terms: &Terms, term: Term) -> Check<Option<Value>> {
        if terms.sort(term).is_numeric() {
            return Ok(self.number(terms, term)?.map(Value::Number));
        }
        Ok(self.truth(term).map(Value::Bool).or_else(|| self.values.get(&term).cloned()))
    }

    fn compare(
        &self,
        terms: &Terms,
        forms: &mut Forms,
        a: Term,
        b: Term,
    ) -> Check<Option<Ordering>> {
        let rest = self.reduce(forms.difference(terms, a, b)?)?;
        Ok(rest.monomials.is_empty().then(|| rest.constant.cmp(&Rational::ZERO)))
    }

    fn are_equal(&self, terms: &Terms, forms: &mut Forms, a: Term, b: Term) -> Check<Option<bool>> {
        Ok(match (self.labels.get(&a), self.labels.get(&b)) {
            _ if a == b => Some(true),
            (Some(this), Some(that)) => Some(this == that),
            _ if terms.sort(a).is_numeric() => {
                self.compare(terms, forms, a, b)?.map(Ordering::is_eq)
            }
            _ => self.value(terms, a)?.zip(self.value(terms, b)?).map(|(this, that)| this == that),
        })
    }

    /// Records the value of a term, if what is known of its arguments determines it.
    fn evaluate(&mut self, terms: &Terms, forms: &mut Forms, term: Term) -> Check {
        let value = match terms.shape(term) {
            _ if self.values.contains_key(&term) => None,
            (Op::Constructor(_, position), _) => Some(Value::Constructor(position)),
            (Op::Floor, &[x]) => self.number(terms, x)?.map(|x| Value::Number(x.floor())),
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition) {
                Some(holds) => self.value(terms, if holds { then } else { otherwise })?,
                None => None,
            },
            _ => self.decide(terms, forms, term)?.map(Value::Bool),
        };
        self.values.extend(value.map(|value| (term, value)));
        Ok(())
    }

    /// The truth value of a connective or a relation.
    fn decide(&self, terms: &Terms, forms: &mut Forms, term: Term) -> Check<Option<bool>> {
        if let Some((low, high, is_strict)) = inequality(terms, term) {
            let holds = if is_strict { Ordering::is_lt } else { Ordering::is_le };
            return Ok(self.compare(terms, forms, low, high)?.map(holds));
        }
        Ok(match terms.shape(term) {
            (Op::True, _) => Some(true),
            (Op::And, parts) => parts.iter().map(|&part| self.truth(part)).fold(Some(true), and),
            (Op::Or, parts) => {
                parts.iter().map(|&part| self.truth(!part)).fold(Some(true), and).map(|none| !none)
            }
            (Op::Equal, &[a, b]) => self.are_equal(terms, forms, a, b)?,
            (Op::Distinct, parts) => {
                let mut truth = Some(true);
                for (position, &a) in parts.iter().enumerate() {
                    for &b in &parts[..position] {
                        truth = and(truth, self.are_equal(terms, forms, a, b)?.map(|equal| !equal));
                    }
                }
                truth
            }
            (Op::HasValue(number), &[x]) => {
                self.number(terms, x)?.map(|x| x == terms.numbers[number])
            }
            (Op::HasLabel(label), &[x]) => self.labels.get(&x).map(|&other| other == label),
            _ => None,
        })
    }
}

/// Conjunction, where `None` is unknown.
fn and(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    match (a, b) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        _ => a.and(b),
    }
}
