//! Shrinking: a failing problem loses assertions and subterms for as long as it keeps failing.

use crate::Problem;
use crate::problem::{Symbol, Term};

/// A problem that still `fails`, and does not once any assertion is dropped or any subterm is
/// replaced by one of its arguments or by a constant.
pub fn shrink(problem: &Problem, mut fails: impl FnMut(&Problem) -> bool) -> Problem {
    let mut best = problem.clone();
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        for position in (0..best.assertions.len()).rev() {
            let mut smaller = best.clone();
            smaller.assertions.remove(position);
            if fails(&smaller) {
                (best, has_shrunk) = (smaller, true);
            }
        }
        for position in 0..best.assertions.len() {
            while let Some(smaller) = simplify_assertion(&best, position, &mut fails) {
                (best, has_shrunk) = (smaller, true);
            }
        }
    }
    best
}

fn simplify_assertion(
    problem: &Problem,
    position: usize,
    fails: impl FnMut(&Problem) -> bool,
) -> Option<Problem> {
    let with = |assertion| {
        let mut smaller = problem.clone();
        smaller.assertions[position] = assertion;
        smaller
    };
    smaller_terms(&problem.assertions[position], &problem.symbols).into_iter().map(with).find(fails)
}

/// The terms that are one step smaller than `term`, the boldest steps first.
fn smaller_terms(term: &Term, symbols: &[Symbol]) -> Vec<Term> {
    if term.arguments.is_empty() {
        return Vec::new();
    }
    let same_sort = term.arguments.iter().filter(|argument| argument.sort == term.sort);
    let constants = symbols.iter().filter(|s| s.parameters.is_empty() && s.result == term.sort);
    let constants = constants.take(2).map(|symbol| Term::new(&term.sort, &symbol.name, []));
    let mut smaller: Vec<Term> = same_sort.cloned().chain(constants).collect();
    for (position, argument) in term.arguments.iter().enumerate() {
        if term.arguments.len() > 2 && ["and", "or", "+", "distinct"].contains(&&*term.head) {
            let mut arguments = term.arguments.to_vec();
            arguments.remove(position);
            smaller.push(Term { arguments: arguments.into(), ..term.clone() });
        }
        for replacement in smaller_terms(argument, symbols) {
            let mut arguments = term.arguments.to_vec();
            arguments[position] = replacement;
            smaller.push(Term { arguments: arguments.into(), ..term.clone() });
        }
    }
    smaller
}

#[cfg(test)]
mod tests {
    use crate::{Mixture, generate, shrink};

    #[test]
    fn shrinking_keeps_the_failure_and_little_else() {
        let has_store = |problem: &crate::Problem| problem.body().contains("(store ");
        let mut problems = (0..).map(|seed| generate(Mixture::ARRAYS | Mixture::INTEGERS, seed));
        let small = shrink(&problems.find(has_store).unwrap(), has_store);
        assert_eq!(small.assertions.len(), 1);
        assert_eq!(small.body().matches("(store ").count(), 1, "{small}");
    }
}
