//! The rules of arrays with extensionality. None assumes anything about the size of a sort.

use cdsat_proof::Hop;

use super::{Conflict, Rules};
use crate::error::{Check, ensure};
use crate::term::{Op, Term};

impl Rules<'_> {
    /// `{store(a, i, v)[i] ≠ v}` and `{constant(v)[i] ≠ v}`
    pub(super) fn read(&mut self, read: Term) -> Conflict {
        let (array, index) = self.select(read)?;
        let element = match self.terms.shape(array) {
            (Op::Store, &[_, written, element]) if written == index => element,
            (Op::ConstantArray(_), &[element]) => element,
            _ => return Err(self.is_not(array, "constant, or a store at the index that is read")),
        };
        Ok(vec![!self.terms.equal(read, element)?])
    }

    /// `{a[i] ≠ b[j], i = j, …}`, with what makes each array of the path agree at `i` with the next.
    pub(super) fn read_over_write(&mut self, left: Term, right: Term, path: &[Hop]) -> Conflict {
        let ((mut array, i), (last, j)) = (self.select(left)?, self.select(right)?);
        let mut conflict = vec![!self.terms.equal(left, right)?];
        if i != j {
            conflict.push(self.terms.equal(i, j)?);
        }
        for &hop in path {
            let (Hop::Equal(next) | Hop::Store(next) | Hop::Apart(next)) = hop;
            let next = self.term(next)?;
            match hop {
                Hop::Equal(_) => conflict.push(self.terms.equal(array, next)?),
                Hop::Store(_) => {
                    let k = self.written(array, next)?;
                    conflict.push(!self.terms.equal(i, k)?);
                }
                Hop::Apart(_) => self.ensure_apart(i, self.written(array, next)?)?,
            }
            array = next;
        }
        ensure!(array == last, "the path does not end at {}", self.terms.quote(last));
        Ok(conflict)
    }

    /// The index at which one of two arrays is a store into the other.
    fn written(&self, array: Term, next: Term) -> Check<Term> {
        match (self.terms.shape(array), self.terms.shape(next)) {
            ((Op::Store, &[base, index, _]), _) if base == next => Ok(index),
            (_, (Op::Store, &[base, index, _])) if base == array => Ok(index),
            _ => Err(self.is_not(next, "one store away from the array before it")),
        }
    }

    /// That `i - k` is a constant other than 0, so that no model makes them equal.
    fn ensure_apart(&mut self, i: Term, k: Term) -> Check {
        let is_apart =
            if let (Some(a), Some(b)) = (self.terms.as_number(i), self.terms.as_number(k)) {
                a != b
            } else {
                let gap = self.forms.difference(self.terms, i, k)?;
                gap.monomials.is_empty() && !gap.constant.is_zero()
            };
        ensure!(is_apart, "{} and {} may be equal", self.terms.quote(i), self.terms.quote(k));
        Ok(())
    }

    /// `{left ≠ right, left[k] = right[k]}` for `k` = `diff(left, right)`
    pub(super) fn extensionality(&mut self, left: Term, right: Term) -> Conflict {
        let witness = self.terms.make(Op::Diff, &[left, right])?;
        let left_read = self.terms.make(Op::Select, &[left, witness])?;
        let right_read = self.terms.make(Op::Select, &[right, witness])?;
        Ok(vec![!self.terms.equal(left, right)?, self.terms.equal(left_read, right_read)?])
    }

    /// The array and the index of a read.
    fn select(&self, read: Term) -> Check<(Term, Term)> {
        match self.terms.shape(read) {
            (Op::Select, &[array, index]) => Ok((array, index)),
            _ => Err(self.is_not(read, "a select")),
        }
    }
}
