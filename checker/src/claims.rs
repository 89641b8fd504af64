//! What a certificate establishes about the open query beside its answer: solutions and optima.
//!
//! A step proves such a claim if its conflict holds nothing but hypotheses that the checker builds
//! here, from the problem and the models that it has evaluated.

use rustc_hash::FxHashSet;

use crate::error::{Check, ensure};
use crate::model::{Model, Value};
use crate::problem::{Goal, Inputs, Query};
use crate::rational::Rational;
use crate::term::{Op, Term, Terms};

pub(crate) struct Claims {
    pub(crate) query: Query,
    pub(crate) models: usize,
    /// What has been verified, in words.
    pub(crate) notes: Vec<String>,
    /// The values of the objectives in the model.
    scores: Vec<Value>,
    /// How many objectives have an optimum, and whether each was attained.
    optima: usize,
    are_attained: bool,
    /// What a step may suppose: the optima so far, or that the solutions so far are ruled out.
    hypotheses: FxHashSet<Term>,
    is_exhausted: bool,
}

impl Claims {
    pub(crate) fn new(query: Query) -> Self {
        let (notes, scores, hypotheses) = Default::default();
        Self {
            query,
            models: 0,
            notes,
            scores,
            optima: 0,
            are_attained: true,
            hypotheses,
            is_exhausted: false,
        }
    }

    /// Checks that the model endorses every input in scope.
    pub(crate) fn model(&mut self, terms: &mut Terms, inputs: &Inputs, model: &mut Model) -> Check {
        let truths = model.evaluate(terms, &inputs.terms(&inputs.in_scope))?;
        if let Some(position) = truths.iter().position(|truth| *truth != Value::Bool(true)) {
            let input = &inputs[inputs.in_scope[position]];
            return Err(format!(
                "the model falsifies {} on line {}",
                terms.quote(input.term),
                input.line
            ));
        }
        match &self.query.goal {
            Goal::Optimize(objectives) => {
                ensure!(self.models == 0, "the query has a model already");
                let objectives: Vec<_> =
                    objectives.iter().map(|objective| objective.term).collect();
                self.scores = model.evaluate(terms, &objectives)?;
            }
            Goal::Enumerate(enumerated) => {
                let values = model.evaluate(terms, enumerated)?;
                let differences = enumerated
                    .iter()
                    .zip(values)
                    .map(|(&term, value)| Ok(!has(terms, term, value)?));
                let differences = differences.collect::<Check<Vec<_>>>()?;
                let is_new = self.hypotheses.insert(terms.junction(Op::Or, &differences)?);
                ensure!(is_new, "the model repeats an earlier solution");
            }
        }
        self.models += 1;
        Ok(())
    }

    pub(crate) fn optimum(
        &mut self,
        terms: &mut Terms,
        bound: Rational,
        attained: bool,
        conflict: &[Term],
    ) -> Check {
        let (Goal::Optimize(objectives), Some(score)) =
            (&self.query.goal, self.scores.get(self.optima))
        else {
            return Err("there is no model with a further objective".into());
        };
        ensure!(self.are_attained, "an earlier optimum is not attained");
        ensure!(
            !attained || *score == Value::Number(bound.clone()),
            "the model does not attain {bound}"
        );
        let objective = objectives[self.optima];
        let sides = [objective.term, terms.number(&bound, terms.sort(objective.term))?];
        let (passes, reaches, optimum, side) = match objective.is_maximized {
            true => (Op::Greater, Op::GreaterEqual, "maximum", "below"),
            false => (Op::Less, Op::LessEqual, "minimum", "above"),
        };
        let (passes, reaches) = (terms.make(passes, &sides)?, terms.make(reaches, &sides)?);
        self.supposes_only(terms, conflict, Some(if attained { passes } else { reaches }))?;
        self.hypotheses.extend([reaches, terms.make(Op::Equal, &sides)?]);
        self.optima += 1;
        self.are_attained = attained;
        let objective = terms.quote(objective.term);
        self.notes.push(match attained {
            true => format!("the {optimum} of {objective} is {bound}"),
            false => format!(
                "{objective} is always {side} {bound}; that no tighter bound holds was not verified"
            ),
        });
        Ok(())
    }

    pub(crate) fn exhausted(&mut self, terms: &Terms, conflict: &[Term]) -> Check {
        ensure!(matches!(self.query.goal, Goal::Enumerate(_)), "the query is no enumeration");
        self.supposes_only(terms, conflict, None)?;
        self.is_exhausted = true;
        Ok(())
    }

    fn supposes_only(&self, terms: &Terms, conflict: &[Term], extra: Option<Term>) -> Check {
        match conflict.iter().find(|&&a| Some(a) != extra && !self.hypotheses.contains(&a)) {
            Some(&other) => Err(format!("the step also supposes {}", terms.quote(other))),
            None => Ok(()),
        }
    }

    /// Notes what a satisfiable query leaves open.
    pub(crate) fn conclude_sat(&mut self, terms: &Terms) -> Check {
        ensure!(self.models > 0, "the query has no model");
        match &self.query.goal {
            Goal::Optimize(objectives) => {
                self.notes.extend(objectives[self.optima..].iter().map(|objective| {
                    format!(
                        "{} has no certified optimum: only the model was verified",
                        terms.quote(objective.term)
                    )
                }))
            }
            Goal::Enumerate(_) => self.notes.push(match self.is_exhausted {
                true => format!("solutions: exactly {}", self.models),
                false => format!("solutions: at least {}", self.models),
            }),
        }
        Ok(())
    }
}

/// The formula that says that `term` has `value`.
fn has(terms: &mut Terms, term: Term, value: Value) -> Check<Term> {
    let sort = terms.sort(term);
    let value = match value {
        Value::Bool(truth) => return Ok(term.signed(truth)),
        Value::Number(number) => terms.number(&number, sort)?,
        Value::Element(position) => terms.make(Op::Constructor(sort, position), &[])?,
        Value::Array(..) | Value::Store(..) => return Err("arrays cannot be enumerated".into()),
    };
    terms.equal(term, value)
}
