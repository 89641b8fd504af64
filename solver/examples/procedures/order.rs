//! A predicate that is a strict partial order: transitive, and never true of one element twice.

use std::collections::{HashSet, VecDeque};

use cdsat::term::{Op, Terms};
use cdsat::{Finding, Procedure, SymbolId, Term};

pub struct StrictOrder(pub SymbolId);

/// A literal that puts one term before another, or level with it.
struct Step {
    from: Term,
    to: Term,
    is_strict: bool,
    literal: Term,
}

/// The literals of a shortest chain that puts `from` strictly before `to`.
fn chain(steps: &[Step], from: Term, to: Term) -> Option<Vec<Term>> {
    let mut seen = HashSet::new();
    let mut queue = VecDeque::from([(from, false, Vec::new())]);
    while let Some((at, is_strict, literals)) = queue.pop_front() {
        if at == to && is_strict {
            return Some(literals);
        }
        for step in steps.iter().filter(|step| step.from == at) {
            let is_strict = is_strict || step.is_strict;
            if seen.insert((step.to, is_strict)) {
                queue.push_back((step.to, is_strict, [&literals[..], &[step.literal]].concat()));
            }
        }
    }
    None
}

impl Procedure for StrictOrder {
    fn name(&self) -> &'static str {
        "strict order"
    }

    fn interprets(&self, term: Term, terms: &Terms) -> bool {
        terms.op(term) == Op::Apply(self.0)
    }

    fn check(&mut self, literals: &[Term], terms: &mut Terms) -> Finding {
        let mut steps = Vec::new();
        for &literal in literals.iter().filter(|literal| !literal.is_negated()) {
            let &[from, to] = terms.args(literal) else { continue };
            let is_strict = self.interprets(literal, terms);
            steps.push(Step { from, to, is_strict, literal });
            if !is_strict {
                steps.push(Step { from: to, to: from, is_strict, literal });
            }
        }
        // A chain may neither lead back from where a literal leads, nor go where one forbids.
        let core =
            literals.iter().filter(|l| self.interprets(l.atom(), terms)).find_map(|&literal| {
                let &[from, to] = terms.args(literal) else { return None };
                if literal.is_negated() {
                    Some([chain(&steps, from, to)?, vec![literal]].concat())
                } else {
                    chain(&steps, from, from)
                }
            });
        core.map_or(Finding::Consistent, |literals| Finding::Core { literals, evidence: vec![] })
    }
}
