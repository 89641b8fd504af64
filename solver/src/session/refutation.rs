//! From the engine's refutation to the end of an `unsat` query: the core, the explanation, Fail.
//!
//! A refutation's conflict holds the assumptions that it used. Those that the problem states are
//! resolved away with their Input steps.

use std::iter::once;

use cdsat_proof::{Input, Record, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Session;
use super::query::{Assumed, Refuted};
use crate::engine::Refutation;
use crate::proof::Evidence;
use crate::smtlib::{NameId, Query};
use crate::term::Term;

impl Assumed {
    /// The Input step of each formula of `conflict` that is assumed.
    fn steps(&self, conflict: &[Term]) -> Vec<Evidence> {
        let sources = self.by_term();
        let input = |&term| Some(Evidence::input(*sources.get(&term)?, term));
        conflict.iter().filter_map(input).collect()
    }

    /// The first source of each term, so an assertion if there is one.
    fn by_term(&self) -> FxHashMap<Term, Input> {
        self.terms.iter().copied().zip(self.sources.iter().copied()).rev().collect()
    }

    /// The step whose conflict is that of `refutation`, less the problem's own inputs.
    pub(super) fn discharge(&self, refutation: &Refutation) -> Evidence {
        let inputs = self.steps(&refutation.assumptions);
        Evidence::chain(once(refutation.evidence.clone()).chain(inputs).collect())
    }
}

impl Session {
    /// Closes the query as `unsat`.
    pub(super) fn refute(
        &mut self,
        refutation: &Refutation,
        query: &Query,
        assumed: &Assumed,
    ) -> Refuted {
        let are_assignments = matches!(query, Query::AssumingModel(_));
        let explains = are_assignments
            || self.options.produce_interpolants && matches!(query, Query::Assuming(_));
        let explanation = explains.then(|| self.explain(refutation, assumed));
        if let Some(mut writing) = self.engine.recorder() {
            // An assumption that the trail contradicts never got on it, so Fail cannot resolve it.
            let evidence = assumed.discharge(refutation);
            let steps = vec![writing.step(&evidence)];
            writing.record(Record::Fail { steps });
        }

        let used: FxHashSet<Term> = refutation.assumptions.iter().copied().collect();
        let mut unlisted = used.clone();
        let assumptions = query.assumptions().iter().filter(|stated| unlisted.remove(&stated.term));
        let assumptions = assumptions.cloned().collect();
        Refuted { core: self.core(used), assumptions, are_assignments, explanation }
    }

    fn core(&self, mut used: FxHashSet<Term>) -> Option<Vec<NameId>> {
        if !self.options.produce_unsat_cores {
            return None;
        }
        // An assertion that was named before the option was set may have been used unseen.
        let assertions = self.reader.context().assertions.iter().enumerate();
        let core = assertions.filter_map(|(position, assertion)| {
            let name = assertion.name?;
            let is_tracked = self.tracked.binary_search(&position).is_ok();
            (!is_tracked || used.remove(&assertion.term)).then_some(name)
        });
        Some(core.collect())
    }

    /// The frontier is a conflict among formulas that the assignments make true. So the clause of
    /// their negations follows from the assertions, and the assignments make it false.
    fn explain(&mut self, refutation: &Refutation, assumed: &Assumed) -> Term {
        let sources = assumed.by_term();
        let is_asserted = |term: &Term| matches!(sources.get(term), Some(Input::Assertion(_)));
        let (asserted, evaluated): (Vec<Term>, Vec<Term>) =
            refutation.frontier.iter().copied().partition(is_asserted);
        let literals: Vec<Term> = evaluated.iter().map(|&formula| !formula).collect();
        let formula = self.engine.terms_mut().or(&literals);
        if let Some(mut writing) = self.engine.recorder() {
            let mut steps = vec![refutation.frontier_evidence.clone()];
            steps.extend(assumed.steps(&asserted));
            if literals.len() > 1 {
                let part = |k| writing.infer(Rule::Junction { term: formula, part: Some(k) });
                steps.extend((0..literals.len() as u32).map(part));
            }
            let start = denial(formula, &evaluated, refutation).map(|rule| writing.infer(rule));
            let denied: Vec<_> = start.into_iter().chain(refutation.evaluations.clone()).collect();
            let evidence = [steps, denied].map(|steps| writing.resolve(&steps));
            let steps = evidence.each_ref().map(|evidence| writing.step(evidence));
            let formula = writing.term(formula);
            writing.record(Record::Explanation { formula, steps });
        }
        formula
    }
}

/// The rule for the conflict of an `explanation` with the formulas that it `denies`. It takes none
/// if the one evaluation has the explanation in its conflict.
fn denial(explanation: Term, denies: &[Term], refutation: &Refutation) -> Option<Rule> {
    match *denies {
        [] => Some(Rule::False),
        [_] if !refutation.evaluations.is_empty() => None,
        [assumed] => {
            let (premises, congruences) = (vec![assumed, explanation], Vec::new());
            Some(Rule::Equality { premises, congruences, left: Term::TRUE, right: Term::FALSE })
        }
        _ => Some(Rule::Junction { term: explanation, part: None }),
    }
}
