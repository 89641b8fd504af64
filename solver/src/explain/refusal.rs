//! Telling why a decision is refused: by the inference that forbids it, where there is one.

use super::lesson::{EntryId, Origin, Transition, id_set};
use super::narrator::Narrator;
use super::prose::Prose;
use crate::kernel::{Decision, Refusal};
use crate::term::Term;
use crate::term::linear::Linear;

impl Narrator {
    /// Says what forbids a decision.
    pub fn refuse(&mut self, text: &str, decision: &Decision, refusal: &Refusal) {
        let notation = &self.notation;
        let (Decision::Formula(term) | Decision::Value { term, .. }) = *decision;
        let (name, sort) = (notation.text(term), notation.terms.sort(term));
        let (mut module, mut working) = (None, Vec::new());
        let reason = match (refusal, decision) {
            (Refusal::Restricted(restrictions), Decision::Value { value, .. }) => {
                let forbidding = restrictions.iter().filter(|r| !r.admits(value));
                let source = forbidding.map(|r| r.source).next().unwrap_or(Term::TRUE);
                let mut premises = self.values_in(source);
                premises.push(format!("{name} ← {}", notation.value(value, sort)));
                module = Some(notation.leader(sort));
                let formula = notation.text(source);
                working.push(format!("{} ⊢ ¬({formula})", premises.join(", ")));
                let on_trail =
                    self.trail.get(&source).map_or(String::new(), |id| format!(" as {id}"));
                let choices = self.choices(term, restrictions);
                format!(
                    "evaluation would make {formula} false, which is on the trail{on_trail}. {choices}"
                )
            }
            (Refusal::Unclaimed, _) if self.lesson.plan == "sharing" => format!(
                "the sharing plan decides formulas only. An equality is written as in SMT-LIB: (= {name} VALUE)"
            ),
            (Refusal::Unclaimed, _) => format!("{name} is no variable of this search"),
            _ => self.why_assigned(term),
        };
        let sentence = format!("`{text}` is not acceptable: {reason}.");
        self.tell(Transition::Refused, Prose { module, sentence, working });
    }

    fn why_assigned(&self, term: Term) -> String {
        let own = [term, !term].into_iter().find_map(|sign| self.trail.get(&sign).copied());
        let Some(id) = own.or_else(|| self.value_of(term)) else {
            return "it needs no decision".into();
        };
        let entry = self.lesson.entry(id);
        let how = match entry.origin {
            Origin::Input => "an input".into(),
            Origin::Decision => "a decision".into(),
            Origin::Deduction => {
                let why = self.lesson.steps[entry.added].sentence.trim_end_matches('.');
                format!("justified by {}. {why}", id_set(&entry.justification))
            }
        };
        format!("{} is on the trail as {id}, {how}", entry.text)
    }

    /// The first-order assignment to `term` on the trail.
    fn value_of(&self, term: Term) -> Option<EntryId> {
        let notation = &self.notation;
        let gives_value = |a: Term| notation.is_first_order(a) && notation.terms.args(a) == [term];
        self.trail.iter().find(|&(&assignment, _)| gives_value(assignment)).map(|(_, &id)| id)
    }

    /// The values on the trail from which an atom is evaluated.
    fn values_in(&self, atom: Term) -> Vec<String> {
        let terms = &self.notation.terms;
        let variables = match *terms.args(atom) {
            [left, right] if terms.is_numeric(terms.sort(left)) => {
                Linear::difference(terms, left, right).monomials.iter().map(|&(x, _)| x).collect()
            }
            ref sides => sides.to_vec(),
        };
        let ids = variables.into_iter().filter_map(|variable| self.value_of(variable));
        ids.map(|id| self.lesson.entry(id).text.clone()).collect()
    }
}
