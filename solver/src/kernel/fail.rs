//! Fail: a conflict among the inputs is resolved until only assumptions are left in it.

use cdsat_proof::{Ending, Rule};

use super::Kernel;
use super::conflict::Mark;
use super::context::Report;
use super::trail::Reason;
use crate::proof::Evidence;
use crate::term::Term;

/// Why a query has no model.
#[derive(Clone, Default)]
pub(crate) struct Refutation {
    /// The assumptions that cannot hold together with the assertions.
    pub(crate) assumptions: Vec<Term>,
    /// The step whose conflict is `assumptions`.
    pub(crate) evidence: Evidence,
    /// The same conflict before it names input assignments: assumed formulas, and formulas that
    /// those assignments evaluate to true.
    pub(crate) frontier: Vec<Term>,
    /// The step whose conflict is `frontier`.
    pub(crate) frontier_evidence: Evidence,
    /// The steps that lead from that one to `evidence`, one for each evaluated formula.
    pub(crate) evaluations: Vec<Evidence>,
}

impl Kernel {
    pub(super) fn fail(&mut self, report: Report) -> Refutation {
        debug_assert!(self.level_of(&report) <= self.floor);
        match report {
            Report::Evaluation(formula, assignments) if !assignments.is_empty() => {
                self.fail_on(!formula, Some(assignments))
            }
            report => {
                self.begin_analysis(self.floor);
                self.enter(report);
                self.resolve_to_inputs(Vec::new())
            }
        }
    }

    /// Fails by `evidence` from outside the kernel, which derives the empty conflict.
    pub(crate) fn refute(&mut self, evidence: Evidence) -> Refutation {
        let frontier_evidence = evidence.clone();
        let refutation = Refutation { evidence, frontier_evidence, ..Refutation::default() };
        self.inputs.refuted = Some((self.base, refutation.clone()));
        refutation
    }

    /// Fails because `formula` is false on the trail, though it is assumed, or true under input
    /// `assignments`.
    pub(super) fn fail_on(&mut self, formula: Term, assignments: Option<Vec<Term>>) -> Refutation {
        self.begin_analysis(self.floor);
        let level = self.cx.trail.level_of(formula);
        if level <= self.base {
            self.analysis.scope = level;
            if self.cx.is_certifying() {
                let evidence = self.evidence_of_fact(!formula);
                self.cite(evidence);
            }
        } else if self.is_resolvable(!formula) {
            self.resolve(!formula);
        } else {
            let premises = vec![formula, !formula];
            let (left, right) = (Term::TRUE, Term::FALSE);
            let rule = Rule::Equality { premises, congruences: Vec::new(), left, right };
            self.cite(Evidence::inference(cdsat_proof::Module::Bool, rule));
            self.add_to_conflict(!formula);
        }
        self.resolve_to_inputs(vec![(formula, assignments)])
    }

    /// `frontier` holds formulas of the conflict, each with the assignments that evaluate it.
    fn resolve_to_inputs(&mut self, mut frontier: Vec<(Term, Option<Vec<Term>>)>) -> Refutation {
        let mut position = self.cx.trail.len();
        while self.analysis.open > 0 {
            let formula = self.next_open(&mut position);
            match self.cx.trail.reason(formula) {
                Reason::Assumption => frontier.push((formula, None)),
                Reason::Evaluated(id) => {
                    frontier.push((formula, Some(self.cx.trail.stored(id).justification.clone())));
                }
                _ => self.resolve(formula),
            }
        }
        let frontier_evidence = self.conclude(|| Ending::Lemma);
        for term in self.analysis.marked.drain(..) {
            self.analysis.marks[term.index()] = Mark::Unseen;
        }
        let mut assumptions = Vec::new();
        let mut steps = vec![frontier_evidence.clone()];
        for (formula, assignments) in &frontier {
            let inputs = assignments.as_deref().unwrap_or(std::slice::from_ref(formula));
            assumptions.extend(inputs.iter().map(|&input| self.assumption_of(input)));
            if let Some(assignments) = assignments {
                steps.push(self.evidence_of_evaluation(assignments, !*formula));
            }
        }
        assumptions.sort_unstable();
        assumptions.dedup();
        let refutation = Refutation {
            assumptions,
            evaluations: steps[1..].to_vec(),
            evidence: self.cx.chain(steps),
            frontier: frontier.into_iter().map(|(formula, _)| formula).collect(),
            frontier_evidence,
        };
        if refutation.frontier.is_empty() {
            self.inputs.refuted = Some((self.analysis.scope, refutation.clone()));
        }
        refutation
    }
}
