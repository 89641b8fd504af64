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
            let (Hop::Equal(next) | Hop::Store(next)) = hop;
            let next = self.term(next)?;
            conflict.push(match (hop, self.terms.shape(array), self.terms.shape(next)) {
                (Hop::Equal(_), ..) => self.terms.equal(array, next)?,
                (_, (Op::Store, &[base, k, _]), _) if base == next => !self.terms.equal(i, k)?,
                (_, _, (Op::Store, &[base, k, _])) if base == array => !self.terms.equal(i, k)?,
                _ => return Err(self.is_not(next, "one store away from the array before it")),
            });
            array = next;
        }
        ensure!(array == last, "the path does not end at {}", self.terms.quote(last));
        Ok(conflict)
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
