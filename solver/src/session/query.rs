//! Answering a query: its searches, and the records that open and close it.

use std::cell::OnceCell;
use std::fmt;

use cdsat_check::Verdict;
use cdsat_proof::{Input, Record};

use super::timer::Timer;
use super::{Failure, Optimum, PastQuery, Session};
use crate::engine::{Candidate, Outcome, Reason};
use crate::model::Model;
use crate::smtlib::{NameId, Query, ScriptError, Stated};
use crate::term::{SymbolId, Term, Terms};
use crate::value::Value;

/// The answer to a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The inputs have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The search was stopped, reached a limit, or gave up.
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
        })
    }
}

/// What a query found.
pub(crate) struct Findings {
    pub result: Found,
    /// What the checker says, if it runs alongside.
    pub verdict: Option<Verdict>,
}

pub(crate) enum Found {
    Sat(Satisfied),
    Unsat(Refuted),
    /// With the value of `:reason-unknown`.
    Unknown(&'static str),
}

pub(crate) struct Satisfied {
    candidate: Candidate,
    /// Most scripts never look at the model, so it is made on demand.
    model: OnceCell<Model>,
    /// One for each objective, if they applied.
    pub optima: Vec<Optimum>,
    pub solutions: Option<Solutions>,
}

/// The result of an enumeration.
pub(crate) struct Solutions {
    pub terms: Vec<Stated>,
    pub rows: Vec<Vec<Value>>,
    /// Whether it is proved that there are no others.
    pub is_exhaustive: bool,
}

pub(crate) struct Refuted {
    /// The names of the assertions used; none unless all named assertions were tracked.
    pub core: Option<Vec<NameId>>,
    /// The query's assumptions that were used.
    pub assumptions: Vec<Stated>,
    /// Whether those are assignments, whose text is that of the term alone.
    pub are_assignments: bool,
    /// A formula that follows from the assertions, and that the assumptions make false.
    pub explanation: Option<Term>,
}

/// What each search of a query assumes: the tracked assertions, then the query's assumptions.
pub(super) struct Assumed {
    pub terms: Vec<Term>,
    pub sources: Vec<Input>,
}

impl Satisfied {
    pub(super) fn new(candidate: Candidate) -> Self {
        Self { candidate, model: OnceCell::new(), optima: Vec::new(), solutions: None }
    }

    pub fn model(&self, terms: &Terms) -> &Model {
        self.model.get_or_init(|| Model::new(&self.candidate, terms))
    }
}

impl Findings {
    pub fn answer(&self) -> Answer {
        match self.result {
            Found::Sat(_) => Answer::Sat,
            Found::Unsat(_) => Answer::Unsat,
            Found::Unknown(_) => Answer::Unknown,
        }
    }

    pub fn satisfied(&self) -> Option<&Satisfied> {
        match &self.result {
            Found::Sat(satisfied) => Some(satisfied),
            _ => None,
        }
    }

    pub fn refuted(&self) -> Option<&Refuted> {
        match &self.result {
            Found::Unsat(refuted) => Some(refuted),
            _ => None,
        }
    }
}

impl Session {
    /// Answers the query that was just read. With a checker, the answer has been verified.
    pub(super) fn answer(&mut self, query: &Query) -> Result<Answer, Failure> {
        self.findings = None;
        if let Some(certificate) = &mut self.certificate {
            certificate.open_query(&self.reader, &self.stop);
        }
        self.engine.limit_conflicts(self.options.conflict_limit);
        let timer = self.options.timeout.map(|limit| Timer::start(limit, self.stop.clone()));
        let nonlinear = self.nonlinear(query);
        let mut result = self.search(query, nonlinear.is_none());
        let has_expired = timer.is_some_and(Timer::cancel);
        if has_expired {
            self.stop.clear();
            if let Found::Unknown(reason) = &mut result {
                *reason = "timeout";
            }
        }
        let mut findings = Findings { result, verdict: None };
        if let Some(certificate) = &self.certificate {
            certificate.settle()?;
            findings.verdict = certificate.take_verdict();
        }
        let answer = findings.answer();
        if let Some(error) = nonlinear.filter(|_| answer != Answer::Unsat) {
            return Err(error.into());
        }
        let expired_timeout = self.options.timeout.filter(|_| has_expired);
        self.history.push(PastQuery { answer, expired_timeout });
        self.findings = Some(findings);
        Ok(answer)
    }

    /// The error for a product of unknowns that the query depends on, if there is one.
    fn nonlinear(&self, query: &Query) -> Option<ScriptError> {
        if !self.reader.has_products() {
            return None;
        }
        let stated = match query {
            Query::AllSat { terms, .. } => terms,
            _ => query.assumptions(),
        };
        let context = self.reader.context();
        let roots = (context.assertions.iter().map(|assertion| assertion.term))
            .chain(context.objectives.iter().map(|objective| objective.term))
            .chain(stated.iter().map(|stated| stated.term));
        let terms = self.engine.terms().subterms(roots);
        self.reader.nonlinear(|product| terms.binary_search(product).is_ok())
    }

    fn search(&mut self, query: &Query, is_linear: bool) -> Found {
        let assumed = self.assumed(query);
        let optimizes = matches!(query, Query::Sat | Query::Assuming(_))
            && !self.reader.context().objectives.is_empty();
        if optimizes {
            self.engine.prepare_to_optimize();
        }
        let outcome = if optimizes || matches!(query, Query::AllSat { .. }) {
            self.engine.solve(&assumed.terms, &self.stop)
        } else {
            self.engine.solve_inputs(&assumed.terms, &assumed.sources, &self.stop)
        };
        let first = match outcome {
            Outcome::Sat(candidate) if is_linear => Satisfied::new(candidate),
            Outcome::Sat(_) => return self.give_up(Reason::Incomplete),
            Outcome::Unsat(refutation) => {
                return Found::Unsat(self.refute(&refutation, query, &assumed));
            }
            Outcome::Unknown(reason) => return self.give_up(reason),
        };
        let satisfied = match query {
            Query::AllSat { terms, limit } => self.enumerate(first, terms, *limit, &assumed),
            _ if optimizes => self.optimize(first, &assumed),
            _ => {
                self.record_model(&first);
                first
            }
        };
        self.record(Record::Sat);
        Found::Sat(satisfied)
    }

    fn give_up(&mut self, reason: Reason) -> Found {
        self.record(Record::Unknown);
        Found::Unknown(match reason {
            Reason::Stopped => "interrupted",
            Reason::Incomplete => "incomplete",
            Reason::Limit => "resourceout",
        })
    }

    fn assumed(&self, query: &Query) -> Assumed {
        let assertions = &self.reader.context().assertions;
        let tracked = self.tracked.iter().map(|&position| &assertions[position]);
        let tracked = tracked.map(|assertion| (assertion.term, Input::Assertion(assertion.number)));
        let stated = query.assumptions().iter().zip(0..);
        let stated = stated.map(|(assumption, k)| (assumption.term, Input::Assumption(k)));
        let (terms, sources) = tracked.chain(stated).unzip();
        Assumed { terms, sources }
    }

    pub(super) fn record_model(&mut self, satisfied: &Satisfied) {
        if let Some(mut writing) = self.engine.recorder() {
            let (model, context) = (satisfied.model(writing.terms), self.reader.context());
            if context.may_hide_symbols() {
                model.record((0..writing.terms.symbols().len() as u32).map(SymbolId), &mut writing);
            } else {
                model.record(context.symbols(), &mut writing);
            }
        }
    }
}
