//! Which theories the inputs speak of.

use crate::kernel::Context;
use crate::term::linear::is_variable;
use crate::term::{Op, SortId, Term, Terms};

/// The theories in use. None is ever taken off, so a script changes modules only a few times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(clippy::struct_excessive_bools, reason = "the theories occur independently")]
pub(super) struct Theories {
    /// Uninterpreted sorts, or functions with arguments.
    pub(super) functions: bool,
    pub(super) reals: bool,
    pub(super) integers: bool,
    pub(super) arrays: bool,
    pub(super) enumerations: bool,
    /// First-order input assignments.
    pub(super) assignments: bool,
}

#[derive(Default)]
pub(super) struct Features {
    pub(super) theories: Theories,
    /// Whether a disjunction has only equalities of an uninterpreted sort: symmetry needs those.
    pub(super) has_ranges: bool,
    /// Whether a query gives a value to a sum. Only the simplex has a variable to hold it.
    pub(super) assigns_sums: bool,
    /// The numeric constants and applications.
    variables: usize,
    inequalities: usize,
}

/// With more variables, Fourier-Motzkin resolvents grow too many and too long.
const FEW_VARIABLES: usize = 40;
/// How many inequalities for each variable make a problem dense.
const DENSE: usize = 10;

impl Features {
    /// Whether a few reals stand in many inequalities. One value then settles many atoms at once,
    /// where the simplex has a row to keep up for each.
    pub(super) fn suits_model_plan(&self) -> bool {
        let Theories { integers, arrays, assignments, .. } = self.theories;
        !(integers || arrays || assignments)
            && (1..=FEW_VARIABLES).contains(&self.variables)
            && self.inequalities >= DENSE * self.variables
    }

    /// Notes the theories of an input, and counts the occurrences of its subterms.
    pub(super) fn note(&mut self, input: Term, cx: &mut Context) {
        let Context { terms, occurrences, .. } = cx;
        occurrences.resize(terms.len(), 0);
        let mut pending = vec![input];
        while let Some(term) = pending.pop() {
            occurrences[term.index()] = occurrences[term.index()].saturating_add(1);
            if occurrences[term.index()] > 1 {
                continue;
            }
            pending.extend(terms.args(term));
            match terms.op(term) {
                Op::Apply(_) | Op::ByZero(_) | Op::Product => {
                    self.theories.functions |= !terms.args(term).is_empty();
                    self.variables += usize::from(terms.is_numeric(terms.sort(term)));
                }
                Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => self.inequalities += 1,
                Op::HasLabel(_) => self.theories.assignments = true,
                Op::HasValue(_) => {
                    self.theories.assignments = true;
                    self.assigns_sums |= !is_variable(terms, terms.args(term)[0]);
                }
                Op::Or => {
                    let is_case = |&part: &Term| match terms.args(part) {
                        &[side, _] if !part.is_negated() && terms.op(part) == Op::Equal => {
                            terms.is_uninterpreted(terms.sort(side))
                        }
                        _ => false,
                    };
                    self.has_ranges |= terms.args(term).iter().all(is_case);
                }
                _ => {}
            }
            self.theories.note_sort(terms.sort(term), terms);
        }
    }
}

impl Theories {
    fn note_sort(&mut self, sort: SortId, terms: &Terms) {
        if sort == SortId::BOOL {
        } else if terms.is_numeric(sort) {
            *(if sort == SortId::INT { &mut self.integers } else { &mut self.reals }) = true;
        } else if let Some((index, element)) = terms.array_sorts(sort) {
            self.arrays = true;
            self.note_sort(index, terms);
            self.note_sort(element, terms);
        } else if terms.is_uninterpreted(sort) {
            self.functions = true;
        } else {
            self.enumerations = true;
        }
    }
}
