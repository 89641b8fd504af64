//! The geometry of a problem in two real variables: each assignment as a line and one of its sides.

use super::lesson::{Plane, Shape};
use super::notation::Notation;
use crate::number::Rational;
use crate::term::linear::{Linear, is_variable, sides};
use crate::term::{Op, SortId, Term};

/// The two variables.
#[derive(Clone, Copy)]
pub(super) struct Axes(pub [Term; 2]);

impl Axes {
    pub fn of(notation: &Notation) -> Option<Self> {
        let terms = &notation.terms;
        let is_axis = |&term: &Term| terms.is_numeric(terms.sort(term)) && is_variable(terms, term);
        let axes: Vec<Term> = notation.input.iter().copied().filter(is_axis).collect();
        let mut axes = <[Term; 2]>::try_from(axes).ok()?;
        axes.sort_by_key(|&axis| notation.text(axis));
        axes.iter().all(|&axis| terms.sort(axis) == SortId::REAL).then_some(Self(axes))
    }

    pub fn plane(self, notation: &Notation) -> Plane {
        let atoms = notation.input.iter().filter_map(|&term| self.shape(term, notation)).collect();
        Plane { axes: self.0.map(|axis| notation.text(axis)), atoms, model: None }
    }

    /// Where an assignment holds, if that is a matter of the two variables and can be drawn.
    pub fn shape(self, assignment: Term, notation: &Notation) -> Option<Shape> {
        let terms = &notation.terms;
        let (form, relation) = match (terms.op(assignment), terms.args(assignment)) {
            (Op::HasValue(value), &[term]) => {
                let mut form = Linear::of(terms, term);
                form.constant -= terms.rational(value);
                (form, '←')
            }
            (Op::Equal, &[left, right]) if terms.is_numeric(terms.sort(left)) => {
                let relation = if assignment.is_negated() { '≠' } else { '=' };
                (Linear::difference(terms, left, right), relation)
            }
            _ => {
                let (less, greater, is_strict) = sides(terms, assignment)?;
                (Linear::difference(terms, less, greater), if is_strict { '<' } else { '≤' })
            }
        };
        let [a, b] = self.0.map(|axis| form.coefficient(axis).map_or(0.0, Rational::to_f64));
        let line = [a, b, form.constant.to_f64()];
        let is_planar = form.monomials.iter().all(|(x, _)| self.0.contains(x));
        let is_line = a.hypot(b) > 0.0 && line.iter().all(|number| number.is_finite());
        (is_planar && is_line).then_some(Shape { line, relation })
    }
}
