//! The responses to the `get-` commands.
//!
//! A term from the script is echoed as it was written, since clients match responses by its text.

use std::fmt::Display;

use rustc_hash::FxHashSet;

use super::query::{Found, Refuted, Satisfied};
use super::{Answer, Failure, Optimum, Session, Solutions};
use crate::model::ValueText;
use crate::smtlib::{Objective, Request, ScriptError, Stated};
use crate::term::{Name, Numeral, Op, SortId, Term};
use crate::value::Value;

/// The items between parentheses.
fn list<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})", items.join(separator))
}

impl Session {
    pub(super) fn respond(&self, request: Request) -> Result<String, Failure> {
        let (reader, terms) = (&self.reader, self.engine.terms());
        Ok(match request {
            Request::Value(stated) => self.values(&stated)?,
            Request::Model => {
                let mut symbols: Vec<_> = reader.context().symbols().collect();
                symbols.sort_unstable();
                self.satisfied()?.model(terms).display(&symbols, terms).to_string()
            }
            Request::Assignment => self.assignment()?,
            Request::Assertions => {
                list(reader.context().assertions.iter().map(|a| reader.text(&a.text)), "\n ")
            }
            Request::UnsatCore => {
                let core = self.refuted()?.core.as_ref();
                let core = core.ok_or_else(|| self.needs_option(":produce-unsat-cores"))?;
                list(core.iter().map(|&name| Name(reader.name(name))), " ")
            }
            Request::UnsatAssumptions => {
                let Refuted { assumptions, are_assignments, .. } = self.refuted()?;
                let text = |stated: &Stated| match are_assignments {
                    true => self.term_text(stated.term),
                    false => reader.text(&stated.text).into_owned(),
                };
                list(assumptions.iter().map(text), " ")
            }
            Request::Interpolant => match self.refuted()?.explanation {
                Some(formula) => self.term_text(formula),
                None if self.options.produce_interpolants => self.term_text(Term::FALSE),
                None => return Err(self.needs_option(":produce-unsat-model-interpolants").into()),
            },
            Request::Objectives => self.objectives()?,
            Request::Proof => self.proof()?,
            Request::Info(keyword) => self.info(&keyword)?,
            Request::Option(keyword) => self.get_option(&keyword).to_owned(),
        })
    }

    fn satisfied(&self) -> Result<&Satisfied, ScriptError> {
        self.findings().and_then(|found| found.satisfied()).ok_or_else(|| self.needs(Answer::Sat))
    }

    fn refuted(&self) -> Result<&Refuted, ScriptError> {
        self.findings().and_then(|found| found.refuted()).ok_or_else(|| self.needs(Answer::Unsat))
    }

    pub(super) fn needs(&self, wanted: Answer) -> ScriptError {
        let instead = match self.findings() {
            Some(findings) => format!("the last one was `{}`", findings.answer()),
            None if self.history.is_empty() => "there has been no query".to_owned(),
            None => "the assertions have changed since the last query".to_owned(),
        };
        self.reader.error(format!("this command needs the answer `{wanted}`, but {instead}"))
    }

    fn needs_option(&self, option: &str) -> ScriptError {
        self.reader.error(format!("this command needs `(set-option {option} true)` beforehand"))
    }

    /// A term as text that means the same in the current scope.
    pub fn term_text(&self, term: Term) -> String {
        let names = self.reader.context().overloaded_names().map(|name| self.reader.name(name));
        let overloaded: FxHashSet<&str> = names.collect();
        self.engine.terms().display_qualified(term, &|name| overloaded.contains(name)).to_string()
    }

    fn values(&self, stated: &[Stated]) -> Result<String, ScriptError> {
        let terms = self.engine.terms();
        let model = self.satisfied()?.model(terms);
        for term in terms.subterms(stated.iter().map(|stated| stated.term)) {
            if let Op::Constructor(label) = terms.op(term)
                && terms.is_uninterpreted(terms.sort(term))
                && !model.has_element(terms.sort(term), label)
            {
                let cause = format!("the model has no element {}", terms.display(term));
                return Err(self.reader.error(cause));
            }
        }
        let mut evaluator = model.evaluator(terms);
        Ok(list(
            stated.iter().map(|stated| self.pair(stated, &evaluator.value(stated.term))),
            "\n ",
        ))
    }

    fn pair(&self, stated: &Stated, value: &Value) -> String {
        let terms = self.engine.terms();
        let value = ValueText(value, terms.sort(stated.term), terms);
        format!("({} {value})", self.reader.text(&stated.text))
    }

    fn assignment(&self) -> Result<String, ScriptError> {
        let terms = self.engine.terms();
        let mut evaluator = self.satisfied()?.model(terms).evaluator(terms);
        let formulas = self.reader.context().named_terms();
        let pairs =
            formulas.filter(|&(_, term)| terms.sort(term) == SortId::BOOL).map(|(name, term)| {
                format!("({} {})", Name(self.reader.name(name)), evaluator.holds(term))
            });
        Ok(list(pairs, "\n "))
    }

    /// What follows the answer `sat` to an enumeration.
    pub fn solutions_text(&self) -> Option<String> {
        let Solutions { terms, rows, is_exhaustive } =
            self.findings()?.satisfied()?.solutions.as_ref()?;
        let mut text = format!("(solutions :exhaustive {is_exhaustive}");
        for row in rows {
            text += "\n ";
            text += &list(terms.iter().zip(row).map(|(term, value)| self.pair(term, value)), " ");
        }
        Some(text + ")")
    }

    fn objectives(&self) -> Result<String, ScriptError> {
        let mut text = "(objectives\n".to_owned();
        let optima = &self.satisfied()?.optima;
        for (objective, optimum) in self.reader.context().objectives.iter().zip(optima) {
            let name = self.reader.text(&objective.text);
            text += &format!(" ({name} {})\n", self.optimum_text(objective, optimum));
        }
        Ok(text + ")")
    }

    /// Z3's notation: `oo` is infinity and `epsilon` an infinitesimal.
    fn optimum_text(&self, objective: &Objective, optimum: &Optimum) -> String {
        let number = |value| Numeral(value, self.engine.terms().sort(objective.term));
        match (optimum, objective.maximize) {
            (Optimum::Attained(value), _) => number(value).to_string(),
            (Optimum::Unattained(value), true) => {
                format!("(+ {} (* (- 1.0) epsilon))", number(value))
            }
            (Optimum::Unattained(value), false) => format!("(+ {} epsilon)", number(value)),
            (Optimum::Unbounded, true) => "oo".to_owned(),
            (Optimum::Unbounded, false) => "(* (- 1) oo)".to_owned(),
            (Optimum::Unknown(value), true) => format!("(interval {} oo)", number(value)),
            (Optimum::Unknown(value), false) => {
                format!("(interval (* (- 1) oo) {})", number(value))
            }
        }
    }

    /// The response to `(get-info :all-statistics)`.
    pub fn statistics_text(&self) -> String {
        let own =
            [("queries", self.history.len() as u64), ("terms", self.engine.terms().len() as u64)];
        let counters = own.into_iter().chain(self.engine.statistics().counters());
        list(counters.map(|(name, count)| format!("{} {count}", keyword(name))), "\n ")
    }

    fn info(&self, keyword: &str) -> Result<String, ScriptError> {
        let value = match keyword {
            ":all-statistics" => return Ok(self.statistics_text()),
            ":assertion-stack-levels" => &self.reader.context().depth().to_string(),
            ":authors" => "\"the cdsat project\"",
            ":error-behavior" if self.is_interactive => "continued-execution",
            ":error-behavior" => "immediate-exit",
            ":name" => "\"cdsat\"",
            ":reason-unknown" => match self.findings().map(|findings| &findings.result) {
                Some(Found::Unknown(reason)) => reason,
                _ => return Err(self.needs(Answer::Unknown)),
            },
            ":version" => concat!('"', env!("CARGO_PKG_VERSION"), '"'),
            _ => return Ok("unsupported".to_owned()),
        };
        Ok(format!("({keyword} {value})"))
    }
}

/// A counter's name as a keyword.
fn keyword(name: &str) -> String {
    format!(":{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
}
