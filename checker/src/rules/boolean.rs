//! The rules that define the connectives, `ite`, `distinct` and enumerations.

use super::{Conflict, Rules};
use crate::error::{Check, ensure};
use crate::term::{Op, Term};

impl Rules<'_> {
    /// `{and, ¬aᵢ}` and `{¬and, a₁ … aₙ}`, and the same for `or` with every sign flipped.
    pub(super) fn junction(&self, term: Term, part: Option<u32>) -> Conflict {
        let (op @ (Op::And | Op::Or), parts) = self.terms.shape(term) else {
            return Err(self.is_not(term, "a conjunction or a disjunction"));
        };
        let sign = op == Op::And;
        Ok(match part {
            Some(part) => vec![term.signed(sign), !nth(parts, part)?.signed(sign)],
            None => parts.iter().chain([&!term]).map(|part| part.signed(sign)).collect(),
        })
    }

    /// `{±left, ±right, ±(left = right)}`, where the equality has the wrong truth value.
    pub(super) fn iff(&mut self, left: Term, right: Term, values: (bool, bool)) -> Conflict {
        let equality = self.terms.equal(left, right)?;
        Ok(vec![
            left.signed(values.0),
            right.signed(values.1),
            equality.signed(values.0 != values.1),
        ])
    }

    /// `{c, ite(c, a, b) ≠ a}` and `{¬c, ite(c, a, b) ≠ b}`
    pub(super) fn ite(&mut self, term: Term, holds: bool) -> Conflict {
        let (Op::Ite, &[condition, then, otherwise]) = self.terms.shape(term) else {
            return Err(self.is_not(term, "an ite"));
        };
        let branch = if holds { then } else { otherwise };
        Ok(vec![condition.signed(holds), !self.terms.equal(term, branch)?])
    }

    /// `{distinct, aᵢ = aⱼ}` and `{¬distinct, aᵢ ≠ aⱼ for all i < j}`
    pub(super) fn distinct(&mut self, term: Term, pair: Option<(u32, u32)>) -> Conflict {
        let (Op::Distinct, parts) = self.terms.shape(term) else {
            return Err(self.is_not(term, "a distinct"));
        };
        if let Some((i, j)) = pair {
            ensure!(i != j, "the pair is one argument twice");
            let (left, right) = (nth(parts, i)?, nth(parts, j)?);
            return Ok(vec![term, self.terms.equal(left, right)?]);
        }
        // Without its repeats, the conflict is no larger than the terms that it adds.
        let (mut parts, mut conflict) = (parts.to_vec(), vec![!term]);
        parts.sort_unstable();
        let runs: Vec<&[Term]> = parts.chunk_by(Term::eq).collect();
        for (position, run) in runs.iter().enumerate() {
            for &other in runs[..position].iter().map(|earlier| &earlier[0]).chain(run.get(1)) {
                conflict.push(!self.terms.equal(run[0], other)?);
            }
        }
        Ok(conflict)
    }

    /// `{term ≠ c for each constructor c}`
    pub(super) fn exhaustion(&mut self, term: Term) -> Conflict {
        let sort = self.terms.sort(term);
        let count = self.terms.sorts.constructors(sort).len() as u32;
        ensure!(count > 0, "{}", self.is_not(term, "of an enumeration"));
        let differs = |position| {
            let constructor = self.terms.make(Op::Constructor(sort, position), &[])?;
            Ok(!self.terms.equal(term, constructor)?)
        };
        (0..count).map(differs).collect()
    }
}

fn nth(parts: &[Term], position: u32) -> Check<Term> {
    parts.get(position as usize).copied().ok_or_else(|| format!("there is no argument {position}"))
}
