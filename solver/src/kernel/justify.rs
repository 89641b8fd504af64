//! Justifications and their evidence, produced on demand.
//!
//! Solving a conflict needs the justifications of the assignments above the scopes. The
//! certificate needs more: their evidence, and a step `{¬a}` for each *fact* `a`, an assignment
//! that follows from the assertions alone. Nothing done for the certificate changes the search.

use cdsat_proof::StepId;

use super::clauses::ClauseId;
use super::context::Report;
use super::module::ModuleId;
use super::trail::Reason;
use super::{Kernel, Level};
use crate::proof::Evidence;
use crate::term::Term;

/// The evidence of the facts that the certificate has needed, by term index.
#[derive(Default)]
pub(super) struct Facts(Vec<Evidence>);

impl Facts {
    fn get(&self, fact: Term) -> Option<&Evidence> {
        self.0.get(fact.index()).filter(|evidence| evidence.is_some())
    }

    pub(super) fn forget(&mut self, fact: Term) {
        if let Some(evidence) = self.0.get_mut(fact.index()) {
            *evidence = Evidence::default();
        }
    }
}

impl Kernel {
    /// Appends the justification of `assignment`, and gives the scope that its step rests on.
    #[inline]
    pub(super) fn justify(&mut self, assignment: Term, out: &mut Vec<Term>) -> Level {
        match self.cx.trail.reason(assignment) {
            Reason::Clause(clause) => {
                let literals = self.cx.clauses.literals(clause).iter();
                out.extend(literals.filter(|&&literal| literal != assignment).map(|&other| !other));
                if self.base > Level::ROOT {
                    return self.cx.clauses.details(clause).scope;
                }
            }
            Reason::Stored(id) | Reason::Evaluated(id) => {
                out.extend_from_slice(&self.cx.trail.stored(id).justification);
            }
            Reason::Lazy(module, token) => {
                let start = out.len();
                let evidence = self.ask(module, assignment, token, true, out);
                let stored = self.cx.trail.store(&out[start..], evidence);
                self.cx.trail.set_reason(assignment, Reason::Stored(stored));
            }
            Reason::Decision | Reason::Assumption => unreachable!("it has no justification"),
        }
        Level::ROOT
    }

    fn ask(
        &mut self,
        module: ModuleId,
        formula: Term,
        token: u32,
        is_analysing: bool,
        out: &mut Vec<Term>,
    ) -> Evidence {
        (self.cx.speaker, self.cx.is_analysing) = (module, is_analysing);
        let start = out.len();
        let evidence = self.modules[module.index()].justify(formula, token, &self.cx, out);
        // A module that explains a conflict of its own must not see what the last call was for.
        self.cx.is_analysing = true;
        let trail = &self.cx.trail;
        debug_assert!(
            out[start..].iter().all(|&premise| trail.holds(premise)
                && (!trail.holds(formula) || trail.position(premise) < trail.position(formula))),
            "a justification stands before what it justifies"
        );
        evidence
    }

    /// The report with its conflict written out.
    pub(super) fn justified(&mut self, report: Report) -> Report {
        let Report::Lazy(formula, module, token) = report else { return report };
        let mut conflict = Vec::new();
        let evidence = self.ask(module, formula, token, true, &mut conflict);
        conflict.push(!formula);
        Report::Inference(conflict, evidence)
    }

    /// Makes the step that justifies `assignment` the next of the analysis.
    #[inline]
    pub(super) fn cite_justification(&mut self, assignment: Term) {
        if let Reason::Clause(clause) = self.cx.trail.reason(assignment) {
            self.cite_clause(clause);
        } else {
            let evidence = self.evidence_of(assignment);
            self.cite(evidence);
        }
    }

    /// Most steps are clauses. Their numbers lie beside their literals, which are in the cache.
    #[inline]
    pub(super) fn cite_clause(&mut self, clause: ClauseId) {
        if let Some(step) = self.cx.clauses.step(clause) {
            self.analysis.steps.push(step);
        } else if self.cx.is_certifying() {
            let evidence = self.evidence_of_clause(clause);
            self.cite(evidence).inspect(|&step| self.cx.clauses.note_step(clause, step));
        }
    }

    /// Writes a step and makes it the next of the analysis, if there is a certificate.
    pub(super) fn cite(&mut self, evidence: Evidence) -> Option<StepId> {
        let step = self.cx.observer.recorder.as_mut()?.with(&self.cx.terms).step(&evidence);
        self.analysis.steps.push(step);
        self.analysis.cited.push(evidence);
        Some(step)
    }

    /// The step that justifies `assignment`.
    pub(super) fn evidence_of(&mut self, assignment: Term) -> Evidence {
        match self.cx.trail.reason(assignment) {
            Reason::Clause(clause) => self.evidence_of_clause(clause),
            Reason::Stored(id) => self.cx.trail.stored(id).evidence.clone(),
            Reason::Evaluated(id) => {
                let assignments = self.cx.trail.stored(id).justification.clone();
                self.evidence_of_evaluation(&assignments, !assignment)
            }
            Reason::Lazy(module, token) => {
                self.ask(module, assignment, token, false, &mut Vec::new())
            }
            Reason::Decision | Reason::Assumption => unreachable!("it has no justification"),
        }
    }

    /// The step that `assignments` make `literal` false.
    pub(super) fn evidence_of_evaluation(
        &mut self,
        assignments: &[Term],
        literal: Term,
    ) -> Evidence {
        let cx = &mut self.cx;
        let Some(recorder) = &mut cx.observer.recorder else { return Evidence::default() };
        recorder.with(&cx.terms).evaluation(assignments, literal, |term| cx.trail.value(term))
    }

    /// The step whose conflict is the negation of a clause, without its dropped literals.
    fn evidence_of_clause(&mut self, clause: ClauseId) -> Evidence {
        let details = self.cx.clauses.details(clause);
        if details.dropped > 0 && self.cx.is_certifying() {
            let mut steps = vec![details.evidence.clone()];
            for literal in self.cx.clauses.dropped_literals(clause).to_vec() {
                steps.push(self.evidence_of_fact(!literal));
            }
            let details = self.cx.clauses.details_mut(clause);
            (details.evidence, details.dropped) = (Evidence::chain(steps), 0);
        }
        self.cx.clauses.details(clause).evidence.clone()
    }

    /// The step `{¬fact}`.
    #[inline]
    pub(crate) fn evidence_of_fact(&mut self, fact: Term) -> Evidence {
        if self.facts.get(fact).is_none() {
            self.derive_fact(fact);
        }
        self.facts.0[fact.index()].clone()
    }

    fn derive_fact(&mut self, goal: Term) {
        if self.facts.0.len() < self.cx.is_required.len() {
            self.facts.0.resize(self.cx.is_required.len(), Evidence::default());
        }
        // A fact comes up twice: to find its premises, and again once they are derived.
        let mut pending = vec![(goal, None::<(Evidence, Vec<Term>)>)];
        while let Some((fact, inference)) = pending.pop() {
            if let Some((evidence, premises)) = inference {
                let units = premises.iter().map(|premise| self.facts.0[premise.index()].clone());
                let evidence = Evidence::chain([evidence].into_iter().chain(units).collect());
                // Written at once, so that no chain of handles grows as deep as the derivation.
                if let Some(recorder) = &mut self.cx.observer.recorder {
                    recorder.with(&self.cx.terms).step(&evidence);
                }
                self.facts.0[fact.index()] = evidence;
            } else if self.facts.get(fact).is_none() {
                let (evidence, premises) = self.inference_of_fact(fact);
                let position = pending.len();
                pending.push((fact, None));
                pending.extend(premises.iter().map(|&premise| (premise, None)));
                pending[position].1 = Some((evidence, premises));
            }
        }
    }

    fn inference_of_fact(&mut self, fact: Term) -> (Evidence, Vec<Term>) {
        let mut premises = Vec::new();
        let evidence = match self.cx.trail.reason(fact) {
            Reason::Lazy(module, token) => self.ask(module, fact, token, false, &mut premises),
            Reason::Clause(clause) => {
                self.justify(fact, &mut premises);
                premises.extend(self.cx.clauses.dropped_literals(clause).iter().map(|&l| !l));
                self.cx.clauses.details(clause).evidence.clone()
            }
            _ => {
                self.justify(fact, &mut premises);
                self.evidence_of(fact)
            }
        };
        premises.sort_unstable();
        premises.dedup();
        (evidence, premises)
    }
}
