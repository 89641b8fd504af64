//! The CDSAT transition system (Bonacina, Graham-Lengrand and Shankar, "Satisfiability Modulo
//! Theories and Assignments", figure 3). It names no theory.
//!
//! The levels of the trail are, from the bottom: the root, one for each open scope, one for the
//! query's assumptions if it has any, and one for each decision. The papers' level 0 is all of
//! those that hold inputs; the highest of them is the *floor*.

mod activity;
mod candidate;
mod clauses;
mod conflict;
mod context;
mod demand;
mod exchange;
mod fail;
mod inputs;
mod justify;
mod minimise;
mod module;
mod observer;
mod order;
mod reduce;
mod restart;
mod steer;
mod trace;
mod trail;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use candidate::Candidate;
pub(crate) use context::Halt;
pub use context::{Conflict, Context, Keep};
pub(crate) use exchange::{Lemma, Outbox};
pub(crate) use fail::Refutation;
pub use module::{Decision, Module, Reach};
pub(crate) use observer::{Observer, Statistics};
#[doc(hidden)]
pub use steer::{Comparison, Restriction};
pub(crate) use steer::{Guide, Refusal};
pub use trail::{Level, Trail};

use self::context::Report;
use self::module::ModuleId;
use self::trail::Reason;
use crate::term::{SortId, Term};
use crate::value::Value;

/// A flag by which another thread ends a query with `unknown`. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl From<Arc<AtomicBool>> for Stop {
    /// Shares a flag, such as one that a signal handler sets.
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

impl Stop {
    /// Ends the running query, and every later one until [`clear`](Self::clear).
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets queries run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    #[inline]
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How a search ends.
pub(crate) enum End {
    Model(Candidate),
    Fail(Refutation),
    Halt(Halt),
    /// The supposition is false by the inputs alone.
    Excluded,
    /// It has used its budget of conflicts, and can be resumed.
    Pause,
}

pub(crate) struct Kernel {
    pub(crate) cx: Context,
    pub(crate) outbox: Outbox,
    modules: Vec<Box<dyn Module>>,
    inputs: inputs::Inputs,
    /// The level of the innermost scope on the trail.
    base: Level,
    /// The highest level that holds inputs.
    floor: Level,
    /// A formula that is decided before all others, and that the search is confined to.
    supposition: Option<Term>,
    /// How much of the trail unit propagation has read.
    propagated: usize,
    /// What the last backjump took off the trail.
    undone: Vec<Term>,
    analysis: conflict::Analysis,
    facts: justify::Facts,
    restarts: restart::Restarts,
    reductions: reduce::Reductions,
    trace: trace::Trace,
    candidate: Candidate,
    guide: Option<Box<dyn Guide>>,
}

impl Kernel {
    /// A kernel without modules. It gets them by [`rebuild`](Self::rebuild).
    pub(crate) fn new(observer: Observer, seed: u64) -> Self {
        Self {
            cx: Context::new(observer, seed),
            outbox: Outbox::default(),
            modules: Vec::new(),
            inputs: inputs::Inputs::default(),
            base: Level::ROOT,
            floor: Level::ROOT,
            supposition: None,
            propagated: 0,
            undone: Vec::new(),
            analysis: conflict::Analysis::default(),
            facts: justify::Facts::default(),
            restarts: restart::Restarts::default(),
            reductions: reduce::Reductions::default(),
            trace: trace::Trace::default(),
            candidate: Candidate::default(),
            guide: None,
        }
    }

    /// Searches on from the inputs, until the count of conflicts reaches `pause`.
    pub(crate) fn search(&mut self, pause: u64) -> End {
        loop {
            if let Some(report) = self.deduce() {
                if self.level_of(&report) <= self.floor {
                    return End::Fail(self.fail(report));
                }
                self.solve_conflict(report);
            } else if let Some(halt) = self.halt() {
                return End::Halt(halt);
            } else if self.cx.conflicts() >= pause {
                return End::Pause;
            } else if let Some(formula) = self.supposition.filter(|&f| !self.cx.trail.holds(f)) {
                if self.cx.trail.holds(!formula) {
                    return End::Excluded;
                }
                self.decide(Decision::Formula(formula));
            } else if self.cx.starts_over || self.restart_is_due() {
                self.restart();
            } else if self.reduction_is_due() {
                self.reduce();
            } else if self.guide.is_some() && self.follow_guide() {
                // The guide has had its way.
            } else if let Some(term) = self.next_to_decide() {
                self.decide_on(term);
            } else if self.modules_endorse() {
                return End::Model(std::mem::take(&mut self.candidate));
            }
        }
    }

    /// Deduce, until nothing more follows or there is a conflict.
    fn deduce(&mut self) -> Option<Report> {
        let mut next = 0;
        while self.cx.report.is_none() && !self.cx.is_stopped() {
            // Each arm leaves its conflict in the context, where the loop looks for it.
            if !self.cx.clauses.unsettled.is_empty() {
                _ = self.cx.settle();
            } else if self.cx.introduced < self.cx.required.len() {
                self.introduce_next();
            } else if self.propagated < self.cx.trail.len() {
                _ = self.propagate();
            } else if let Some(module) = self.modules.get_mut(next) {
                self.cx.speaker = ModuleId(next as u8);
                _ = module.deduce(&mut self.cx);
                next += 1;
                continue;
            } else {
                break;
            }
            next = 0;
        }
        self.trace_trail();
        self.cx.report.take().map(|report| self.justified(report))
    }

    fn introduce_next(&mut self) {
        let term = self.cx.required[self.cx.introduced];
        self.cx.introduced += 1;
        self.cx.is_defined = false;
        self.tell_modules(|module, cx| module.introduce(term, cx));
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        let start = self.propagated;
        let mut result = Ok(());
        while result.is_ok() && self.propagated < self.cx.trail.len() {
            result = self.cx.propagate(self.cx.trail.assignments()[self.propagated]);
            self.propagated += 1;
        }
        self.cx.observer.statistics.propagations += (self.propagated - start) as u64;
        result
    }

    fn halt(&mut self) -> Option<Halt> {
        self.cx.halt.take().or(self.cx.is_stopped().then_some(Halt::Stopped))
    }

    fn next_to_decide(&mut self) -> Option<Term> {
        let Context { order, demand, trail, terms, .. } = &mut self.cx;
        demand.read(trail, order);
        // An input assignment of an earlier query is still a term in the search, but no choice.
        let is_input = |term| terms.is_assignment(term);
        order.first(|term| !trail.is_assigned(term) && !is_input(term) && demand.wants(term, trail))
    }

    /// Decides `term`, or what the module that claimed it does in its place.
    fn decide_on(&mut self, mut term: Term) {
        if self.cx.terms.sort(term) == SortId::BOOL {
            term = self.cx.order.with_phase(term);
        }
        let decision = match self.cx.order.owner(term) {
            None => Some(Decision::Formula(term)),
            Some(owner) => {
                self.cx.speaker = owner;
                self.modules[owner.index()].decide(term, &mut self.cx)
            }
        };
        if let Some(decision) = decision.filter(|_| !self.has_news()) {
            self.decide(decision);
        }
    }

    /// Decide: an assignment without justification opens a level.
    fn decide(&mut self, decision: Decision) {
        if self.guide.is_some() {
            self.tell_guide(&decision);
        }
        self.open_level(self.cx.trail.len());
        self.cx.observer.statistics.decisions += 1;
        let level = self.cx.trail.level();
        match decision {
            Decision::Formula(formula) => {
                debug_assert!(self.cx.is_required(formula), "a decision is on a relevant term");
                self.cx.trail.assign(formula, level, Reason::Decision);
            }
            Decision::Value { term, value, forced } => {
                debug_assert!(self.cx.is_required(term), "a decision is on a relevant term");
                debug_assert_ne!(self.cx.terms.sort(term), SortId::BOOL);
                self.cx.observer.statistics.value_decisions += 1;
                self.cx.trail.set_value(term, value);
                self.cx.trail.assign(term, level, Reason::Decision);
                self.trace.is_forced = forced;
                self.evaluate(term);
            }
        }
    }

    /// Lets the modules evaluate the formulas that the value of `term` completes.
    fn evaluate(&mut self, term: Term) {
        self.tell_modules(|module, cx| {
            if cx.report.is_none() {
                _ = module.evaluate(term, cx);
            }
        });
    }

    /// Opens a level above a trail that the modules have read up to `read`.
    fn open_level(&mut self, read: usize) {
        self.cx.trail.open_level(read);
        self.modules.iter_mut().for_each(|module| module.open_level());
    }

    /// Undoes every assignment above `level`.
    fn backtrack(&mut self, level: Level) {
        self.undone.clear();
        if level >= self.cx.trail.level() {
            return;
        }
        let kept = self.cx.trail.end_of(level);
        self.cx.trail.backtrack(level, &mut self.undone);
        for &term in &self.undone {
            self.cx.order.save_phase(term);
            self.cx.order.enqueue(term);
        }
        self.cx.order.urgent.clear();
        self.cx.demand.backtrack(level, kept, &mut self.cx.order);
        self.cx.clauses.unsettled.append(&mut self.cx.clauses.waiting);
        self.propagated = self.propagated.min(kept);
        self.trace.skip_to(self.cx.trail.len());
        self.modules.iter_mut().for_each(|module| module.backtrack(level, kept, &self.undone));
    }

    /// Whether a module has added anything that Deduce has yet to work through.
    fn has_news(&self) -> bool {
        let cx = &self.cx;
        cx.report.is_some()
            || !cx.clauses.unsettled.is_empty()
            || cx.introduced < cx.required.len()
            || self.propagated < cx.trail.len()
            || cx.halt.is_some()
            || cx.is_stopped()
    }

    fn has_work(&mut self) -> bool {
        self.has_news() || self.next_to_decide().is_some()
    }

    /// Asks the modules for a model of the complete trail. If there is none, there is work to do.
    fn modules_endorse(&mut self) -> bool {
        for index in 0..self.modules.len() {
            self.cx.speaker = ModuleId(index as u8);
            _ = self.modules[index].complete(&mut self.cx);
            if self.has_work() {
                return false;
            }
        }
        self.cx.count("candidates", 1);
        self.candidate.clear();
        for &term in self.cx.trail.assignments() {
            let value = self.cx.trail.value(term).cloned();
            self.candidate.set(term.atom(), value.unwrap_or(Value::Bool(!term.is_negated())));
        }
        for module in &mut self.modules {
            module.publish(&self.cx, &mut self.candidate);
        }
        for index in 0..self.modules.len() {
            self.cx.speaker = ModuleId(index as u8);
            let endorses = self.modules[index].endorse(&mut self.cx, &mut self.candidate);
            if self.has_work() {
                return false;
            } else if !endorses {
                self.cx.give_up();
                return false;
            }
        }
        true
    }

    /// How far the candidate that was last endorsed can be pushed in a term.
    pub(crate) fn reach(&self, objective: Term, maximize: bool) -> Option<Reach> {
        self.modules.iter().find_map(|module| module.reach(objective, maximize, &self.cx))
    }

    fn tell_modules(&mut self, mut tell: impl FnMut(&mut dyn Module, &mut Context)) {
        for (index, module) in self.modules.iter_mut().enumerate() {
            self.cx.speaker = ModuleId(index as u8);
            tell(module.as_mut(), &mut self.cx);
        }
    }

    pub(crate) fn observer(&mut self) -> (&mut Observer, &crate::term::Terms) {
        (&mut self.cx.observer, &self.cx.terms)
    }

    /// Changes the seed that shuffles the terms that have yet to join the search.
    pub(crate) fn reseed(&mut self, seed: u64) {
        self.cx.order.seed = seed;
    }

    /// Changes the sign that those terms are first decided with.
    pub(crate) fn set_first_phase(&mut self, phase: bool) {
        self.cx.order.first_phase = phase;
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let mut statistics = self.cx.observer.statistics.clone();
        statistics.late_propagations = self.cx.trail.late_propagations;
        statistics
    }
}
