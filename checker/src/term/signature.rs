//! The sort checker: which arguments each operator takes, and what it gives.

use cdsat_proof::Division;

use super::{Op, Sort, Term, Terms};

impl Terms {
    /// The sort of `op(arguments)`, or `None` if that is no term.
    pub(super) fn result_sort(&self, op: Op, arguments: &[Term]) -> Option<Sort> {
        let sorts = || arguments.iter().map(|&argument| self.sort(argument));
        let are = |expected: &[Sort]| sorts().eq(expected.iter().copied());
        let many = |least: usize, sort: Sort| sorts().len() >= least && sorts().all(|s| s == sort);
        // With no arguments, every pattern that uses `first` fails on its length.
        let first = sorts().next().unwrap_or(Sort::BOOL);
        let holds = |sort: Sort, number| {
            sort == Sort::REAL || (sort == Sort::INT && self.numbers[number].is_integer())
        };
        let (fits, result) = match op {
            Op::Apply(symbol) => {
                let symbol = &self.symbols[symbol as usize];
                (are(&symbol.parameters), symbol.result)
            }
            Op::Number(number, sort) => (are(&[]) && holds(sort, number), sort),
            Op::Constructor(sort, position) => {
                (are(&[]) && (position as usize) < self.sorts.constructors(sort).len(), sort)
            }
            Op::And | Op::Or => (many(2, Sort::BOOL), Sort::BOOL),
            Op::Equal => (are(&[first, first]), Sort::BOOL),
            Op::Distinct => (many(3, first), Sort::BOOL),
            Op::Ite => {
                let branch = sorts().nth(1)?;
                (are(&[Sort::BOOL, branch, branch]), branch)
            }
            Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => {
                (are(&[first, first]) && first.is_numeric(), Sort::BOOL)
            }
            Op::Add => (many(2, first) && first.is_numeric(), first),
            Op::Scale => (are(&[first, first]) && self.as_number(arguments[0]).is_some(), first),
            Op::ToReal => (are(&[Sort::INT]), Sort::REAL),
            Op::Floor => (are(&[Sort::REAL]), Sort::INT),
            Op::ByZero(Division::Real) => (are(&[Sort::REAL]), Sort::REAL),
            Op::ByZero(Division::Div | Division::Mod) => (are(&[Sort::INT]), Sort::INT),
            Op::Select => self.sorts.array(first).map(|(i, e)| (are(&[first, i]), e))?,
            Op::Store => self.sorts.array(first).map(|(i, e)| (are(&[first, i, e]), first))?,
            Op::ConstantArray(sort) => self.sorts.array(sort).map(|(_, e)| (are(&[e]), sort))?,
            Op::Diff => self.sorts.array(first).map(|(i, _)| (are(&[first, first]), i))?,
            Op::HasValue(number) => (are(&[first]) && holds(first, number), Sort::BOOL),
            Op::HasLabel(_) => (are(&[first]) && first != Sort::BOOL, Sort::BOOL),
            Op::Parameter(_, sort) => (are(&[]), sort),
            Op::Product | Op::Deferred(_) => (are(&[first, first]) && first.is_numeric(), first),
            Op::True | Op::Not => return None,
        };
        fits.then_some(result)
    }
}
