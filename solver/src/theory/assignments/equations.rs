//! The linear equations that values for terms amount to, in echelon form.

use rustc_hash::FxHashMap;

use crate::number::Rational;
use crate::term::Term;
use crate::term::linear::Linear;

/// A form that is 0 under some assignments. Its last coefficient is 1.
#[derive(Debug)]
struct Equation {
    form: Linear,
    assignments: Vec<Term>,
}

/// Equations by their last variables.
#[derive(Debug, Default)]
pub(super) struct Equations(FxHashMap<Term, Equation>);

impl Equations {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Notes that `assignment` makes `form` 0, unless the value of the form is known. If that value
    /// is another, the arithmetic module finds the conflict.
    pub(super) fn add(&mut self, form: Linear, assignment: Term) {
        let Equation { mut form, mut assignments } = self.reduce(form);
        if let Some((last, coefficient)) = form.monomials.last().cloned() {
            form.scale(&coefficient.recip());
            assignments.push(assignment);
            self.0.insert(last, Equation { form, assignments });
        }
    }

    /// The value of a form, if the equations determine it, and the assignments that do.
    pub(super) fn evaluate(&self, form: &Linear) -> Option<(Rational, Vec<Term>)> {
        self.0.get(&form.monomials.last()?.0)?;
        let Equation { form, assignments } = self.reduce(form.clone());
        form.monomials.is_empty().then_some((form.constant, assignments))
    }

    /// Eliminates the last variable for as long as it has an equation.
    fn reduce(&self, mut form: Linear) -> Equation {
        let mut assignments = Vec::new();
        while let Some((last, coefficient)) = form.monomials.last()
            && let Some(equation) = self.0.get(last)
        {
            let factor = -coefficient;
            if equation.form.monomials.len() == 1 {
                form.monomials.pop();
                form.constant += factor * &equation.form.constant;
            } else {
                form.add_scaled(&factor, &equation.form);
            }
            assignments.extend(&equation.assignments);
        }
        assignments.sort_unstable();
        assignments.dedup();
        Equation { form, assignments }
    }
}
