//! The meaning of `Floor`, and so of `to_int`, `is_int`, `div` and `mod`.
//!
//! To arithmetic, `floor(x)` is one more integer variable `n`. This module adds the two axioms that
//! pin it down: `n ≤ x < n + 1`.

use cdsat_proof::Rule;

use crate::kernel::{Context, Module};
use crate::number::Rational;
use crate::term::{Op, SortId, Term};

/// The module that states the axioms of `Floor`, under either plan.
#[derive(Debug, Default)]
pub(crate) struct Rounding;

impl Module for Rounding {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Arithmetic
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        if cx.terms.op(term) != Op::Floor {
            return;
        }
        let real = cx.terms.args(term)[0];
        let floor = cx.terms.make(Op::ToReal, &[term]);
        let one = cx.terms.numeral(Rational::ONE, SortId::REAL);
        let next = cx.terms.make(Op::Add, &[floor, one]);
        let below = cx.terms.make(Op::LessEqual, &[floor, real]);
        let above = cx.terms.make(Op::Less, &[real, next]);
        cx.axiom(&[!below], || Rule::Floor { term, upper: false });
        cx.axiom(&[!above], || Rule::Floor { term, upper: true });
    }
}
