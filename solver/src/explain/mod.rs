//! `cdsat explain`: a derivation of the real kernel, verified by the checker, told as a lesson.
//!
//! The [`listener`] takes the trace of a search and steers its decisions. The [`narrator`] turns
//! the trace into a [`Lesson`], which [`text`], [`page`] and [`dot`] render.

pub(crate) mod dot;
mod grounds;
mod import;
pub(crate) mod interactive;
mod lesson;
mod listener;
mod narrator;
mod notation;
pub(crate) mod page;
mod plane;
mod prose;
mod refusal;
pub(crate) mod text;
mod wish;

use std::cell::RefCell;
use std::rc::Rc;

use cdsat_proof::{Input, Record};

pub(crate) use self::lesson::Lesson;
use self::lesson::Transition;
use self::listener::{Limits, Listener, Seat};
use self::narrator::Narrator;
use self::notation::Notation;
use self::prose::enumerate;
pub(crate) use self::wish::{Wish, read_wishes};
use crate::engine::{Config, Engine, Outcome, Plan, Stop};
use crate::model::Model;
use crate::proof::{Evidence, Sink};
use crate::smtlib::Problem;
use crate::term::{Op, SymbolId, Term, Terms};

/// A problem that lessons are given on. The same wishes always lead to the same lesson.
pub(crate) struct Course {
    pub problem: Problem,
    /// The problem's terms before any wish was read, so that a wish does not change the search
    /// before its turn.
    terms: Terms,
    settings: Settings,
}

pub(crate) struct Settings {
    pub title: String,
    /// The digests of the script's queries before the problem's.
    pub skipped: Vec<String>,
    pub plan: Plan,
    /// After how many steps a lesson is cut.
    pub steps: usize,
    /// Whether the search goes on after the cut, for the sake of its answer.
    pub finishes: bool,
}

impl Course {
    pub fn new(problem: Problem, settings: Settings) -> Self {
        Self { terms: problem.terms.clone(), problem, settings }
    }

    /// Searches with `wishes` for the first decisions, until the answer or `stop`.
    pub fn lesson(&self, wishes: &[Option<Wish>], stop: &Stop) -> Lesson {
        let mut seat = Seat(Rc::new(RefCell::new(self.listener(wishes, stop))));
        for digest in &self.settings.skipped {
            seat.record(&Record::Query { digest: digest.clone() });
            seat.record(&Record::Unknown);
        }
        seat.record(&Record::Query { digest: self.problem.digest.clone() });

        let plan = self.settings.plan;
        let config = Config { plan, trace: true, simplify: false, ..Config::default() };
        let mut engine = Engine::new(config, Some(Box::new(seat.clone())));
        engine.set_guide(Box::new(seat.clone()));
        *engine.terms_mut() = self.terms.clone();
        let model = self.search(&mut engine, stop);

        let mut listener = seat.0.borrow_mut();
        self.conclude(&mut listener, model.as_ref(), engine.terms());
        std::mem::take(&mut listener.narrator.lesson)
    }

    fn listener(&self, wishes: &[Option<Wish>], stop: &Stop) -> Listener {
        let Settings { ref title, plan, steps, finishes, .. } = self.settings;
        let plan = if plan == Plan::Sharing { "sharing" } else { "model" };
        let lesson = Lesson { title: cdsat_check::one_line(title), plan, ..Lesson::default() };
        let inputs = self.problem.inputs().map(|(_, term)| term);
        let narrator = Narrator::new(lesson, Notation::new(self.problem.terms.clone(), inputs));
        let script = self.problem.reader.accepted_text(0);
        let limits = Limits { steps, finishes, stop: stop.clone() };
        Listener::new(narrator, &script, wishes, self.terms.len(), limits)
    }

    /// Answers the query and closes it in the certificate. Gives the model, if there is one.
    fn search(&self, engine: &mut Engine, stop: &Stop) -> Option<Model> {
        let (mut assumptions, mut sources) = (Vec::new(), Vec::new());
        for (source, term) in self.problem.inputs() {
            match source {
                Input::Assertion(_) => engine.assert(term, source),
                Input::Assumption(_) => {
                    assumptions.push(term);
                    sources.push(source);
                }
            }
        }
        let outcome = engine.solve_inputs(&assumptions, &sources, stop);
        let mut writing = engine.recorder()?;
        match outcome {
            Outcome::Sat(candidate) => {
                let model = Model::new(&candidate, writing.terms);
                model.record((0..self.terms.symbols().len() as u32).map(SymbolId), &mut writing);
                writing.record(Record::Sat);
                return Some(model);
            }
            Outcome::Unsat(refutation) => {
                let input = |used: &Term| {
                    let position = assumptions.iter().position(|assumed| assumed == used)?;
                    Some(Evidence::input(sources[position], *used))
                };
                let mut steps = vec![refutation.evidence];
                steps.extend(refutation.assumptions.iter().filter_map(input));
                let steps = steps.iter().map(|step| writing.step(step)).collect();
                writing.record(Record::Fail { steps });
            }
            Outcome::Unknown(_) => writing.record(Record::Unknown),
        }
        None
    }

    /// Ends the lesson on the model, the refutation or the refusal, and the checker's verdict.
    fn conclude(&self, listener: &mut Listener, model: Option<&Model>, terms: &Terms) {
        let Listener { narrator, verdict, wishes, refusal, is_cut, .. } = listener;
        if *is_cut {
            let told = narrator.lesson.steps.len() - 1;
            let notice =
                format!("The derivation is cut after step {told}. --steps tells more of it.");
            narrator.lesson.notices.push(notice);
        }
        if let (Some(refusal), Some(Some(wish))) = (refusal, wishes.front()) {
            narrator.refuse(&wish.text, &wish.decision, refusal);
            return;
        }
        let unused = enumerate(wishes.iter().flatten().map(|wish| format!("`{}`", wish.text)));
        if !unused.is_empty() {
            narrator.lesson.notices.push(format!("The search ended before the turn of {unused}."));
        }
        let (rule, sentence) = match (&verdict, model) {
            (Some(Ok(_)), Some(model)) => {
                self.show_model(narrator, model, terms);
                let sentence = if self.settings.plan == Plan::Sharing {
                    "Every formula is assigned. The values come from the modules' own models, \
                     which agree on the terms that they share: sat."
                } else {
                    "Nothing is left to decide, and every module endorses the trail: sat."
                };
                (Transition::Sat, sentence)
            }
            (Some(Ok(verdict)), _) if verdict.answer == cdsat_check::Answer::Unsat => {
                (Transition::Unsat, "After the steps that are cut, the search fails: unsat.")
            }
            _ => (Transition::Unknown, "The search has stopped without an answer."),
        };
        if rule != Transition::Unsat || *is_cut {
            narrator.tell(rule, sentence.to_owned().into());
        }
        narrator.lesson.is_rejected = matches!(verdict, Some(Err(_)));
        narrator.lesson.verdict = match verdict {
            Some(Ok(verdict)) => verdict.to_string(),
            Some(Err(error)) => format!("rejected: {error}"),
            None => "not verified".into(),
        };
    }

    /// Lists the value of each constant, application and read of the input.
    fn show_model(&self, narrator: &mut Narrator, model: &Model, terms: &Terms) {
        let (notation, mut evaluator) = (&narrator.notation, model.evaluator(terms));
        for &term in &notation.input {
            if matches!(terms.op(term), Op::Apply(_) | Op::Select) {
                let value = notation.value(&evaluator.value(term), terms.sort(term));
                narrator.lesson.model.push(format!("{} ← {value}", notation.text(term)));
            }
        }
        if let (Some(plane), Some(axes)) = (&mut narrator.lesson.plane, narrator.axes) {
            let point = axes.0.map(|axis| evaluator.number(axis).to_f64());
            plane.model = point.iter().all(|number| number.is_finite()).then_some(point);
        }
    }
}
