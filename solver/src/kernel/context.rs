//! What a module may see of the search, and do to it.

use cdsat_proof::Rule;

use super::clauses::{ClauseId, Clauses};
use super::demand::Demand;
use super::module::ModuleId;
use super::observer::Observer;
use super::order::Order;
use super::trail::Reason;
use super::{Level, Stop, Trail};
use crate::proof::Evidence;
use crate::term::{SortId, Term, Terms};

/// Proof that a conflict has been reported to the [`Context`]. A module passes it up with `?`.
#[derive(Debug)]
pub struct Conflict(());

/// How long a lemma stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// As long as the module that learned it.
    Always,
    /// While it takes part in conflicts. The module must be able to find it again.
    WhileUseful,
}

/// A conflict as it was reported, before the kernel has looked at it.
pub(super) enum Report {
    Clause(ClauseId),
    Inference(Vec<Term>, Evidence),
    /// The lazy deduction of a formula that is false.
    Lazy(Term, ModuleId, u32),
    /// A formula on the trail, and assignments that make it evaluate to false.
    Evaluation(Term, Vec<Term>),
}

/// Why a module wants the search to end without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The user's [`Stop`].
    Stopped,
    /// No module can rule out or endorse the candidate.
    Incomplete,
    /// Other modules would do better.
    Stalled,
}

/// The state of the search that the modules share.
///
/// Inferences are stated as *conflicts*, as in the certificate: formulas that cannot all hold. The
/// [`Evidence`] of an inference must derive exactly that set, and is only built if a certificate
/// is being written. Nothing else may depend on whether one is.
pub struct Context {
    /// The terms. A module may add to them, but not just for evidence.
    pub terms: Terms,
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) order: Order,
    pub(super) demand: Demand,
    pub(super) observer: Observer,
    /// The terms in the search, in order of arrival. The modules know the first `introduced`.
    pub(super) required: Vec<Term>,
    pub(super) introduced: usize,
    pub(super) is_required: Vec<bool>,
    /// Whether the atom being introduced has been defined by others.
    pub(super) is_defined: bool,
    /// By term index: how many places in the inputs, present or past, hold the term.
    pub(crate) occurrences: Vec<u32>,
    pub(super) report: Option<Report>,
    pub(super) halt: Option<Halt>,
    /// Whether a module has asked for every decision to be undone.
    pub(super) starts_over: bool,
    pub(super) stop: Stop,
    /// The module that is being called.
    pub(super) speaker: ModuleId,
    pub(super) names: Vec<cdsat_proof::Module>,
    pub(super) is_analysing: bool,
    /// The count of conflicts when the query began.
    pub(crate) query_start: u64,
}

impl Context {
    pub(super) fn new(observer: Observer, seed: u64) -> Self {
        Self {
            terms: Terms::default(),
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::new(seed),
            demand: Demand::default(),
            observer,
            required: Vec::new(),
            introduced: 0,
            is_required: Vec::new(),
            is_defined: false,
            occurrences: Vec::new(),
            report: None,
            halt: None,
            starts_over: false,
            stop: Stop::default(),
            speaker: ModuleId::default(),
            names: Vec::new(),
            is_analysing: true,
            query_start: 0,
        }
    }

    /// The assignments that hold now.
    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Brings a term into the search, and so to every module. A formula will be assigned, and any
    /// other term will have a value in the candidate model.
    #[inline]
    pub fn require(&mut self, term: Term) {
        self.enlist(term);
        if self.demand.ask(term) && self.terms.sort(term) == SortId::BOOL {
            self.order.enqueue(term);
        }
    }

    /// Brings a term into the search, without asking for it to be assigned.
    #[inline]
    pub(super) fn enlist(&mut self, term: Term) {
        if !self.is_required(term) {
            self.admit(term.atom());
        }
    }

    /// Whether a term, of either sign, is in the search.
    #[inline]
    pub fn is_required(&self, term: Term) -> bool {
        self.is_required.get(term.index()) == Some(&true)
    }

    /// In how many places the inputs hold a term. A shared parent counts once.
    pub(crate) fn occurrences(&self, term: Term) -> u32 {
        self.occurrences.get(term.index()).copied().unwrap_or(0)
    }

    /// Says that clauses tie the atom being introduced to other atoms, which mean all that it does.
    pub(crate) fn mark_defined(&mut self) {
        self.is_defined = true;
    }

    /// Whether the atom being introduced is [defined](Self::mark_defined), and may be ignored.
    pub(crate) fn is_defined(&self) -> bool {
        self.is_defined
    }

    fn admit(&mut self, term: Term) {
        if self.is_required.len() <= term.index() {
            let count = self.terms.len();
            self.is_required.resize(count, false);
            self.trail.grow(count);
            self.clauses.grow(count);
            self.order.grow(count);
            self.demand.grow(count);
        }
        self.is_required[term.index()] = true;
        self.required.push(term);
        if self.terms.sort(term) == SortId::BOOL {
            self.order.enqueue(term);
        } else {
            self.demand.ask(term);
        }
    }

    /// Makes this module [decide](super::Module::decide) `term` when its turn comes. Unclaimed
    /// formulas get their last sign, and other unclaimed terms are never decided.
    pub fn claim(&mut self, term: Term) {
        self.enlist(term);
        self.order.set_owner(term, self.speaker);
        self.order.enqueue(term);
    }

    /// Makes this the sign that a formula gets if it is decided before it is next deduced.
    pub fn prefer(&mut self, formula: Term) {
        self.require(formula);
        self.order.save_phase(formula);
    }

    /// Decides a formula or claimed term before all others, unless a backjump comes first.
    pub fn decide_next(&mut self, term: Term) {
        self.require(term);
        self.order.urgent.push(term.atom());
    }

    /// Asks for a restart that keeps no decision, before the next one is made.
    pub(crate) fn undo_decisions(&mut self) {
        self.starts_over = true;
    }

    /// Moves a term in the search forward in the order of decisions.
    #[inline]
    pub fn bump(&mut self, term: Term) {
        self.order.bump(term);
    }

    /// Evidence by one rule of the checker.
    #[inline]
    pub fn by(&self, rule: impl FnOnce() -> Rule) -> Evidence {
        if self.is_certifying() {
            Evidence::inference(self.names[self.speaker.index()].clone(), rule())
        } else {
            Evidence::default()
        }
    }

    /// Evidence by resolution: each later step clashes with the conflict so far on one formula.
    pub fn chain(&self, steps: impl IntoIterator<Item = Evidence>) -> Evidence {
        if self.is_certifying() {
            Evidence::chain(steps.into_iter().collect())
        } else {
            Evidence::default()
        }
    }

    /// Whether evidence is wanted. A module may skip work that serves nothing else.
    #[inline]
    pub fn is_certifying(&self) -> bool {
        self.observer.recorder.is_some()
    }

    /// Whether a [justification](super::Module::justify) is wanted for solving a conflict.
    pub fn is_analysing(&self) -> bool {
        self.is_analysing
    }

    /// Deduce: `formula` holds, at the level of its justification. The evidence derives the
    /// conflict of the justification and `¬formula`.
    ///
    /// # Errors
    /// If `formula` is false.
    pub fn deduce(
        &mut self,
        formula: Term,
        justification: &[Term],
        evidence: Evidence,
    ) -> Result<(), Conflict> {
        debug_assert!(justification.iter().all(|&premise| self.holds_as_formula(premise)));
        match self.trail.truth(formula) {
            Some(true) => Ok(()),
            Some(false) => Err(self.conflict(&[justification, &[!formula]].concat(), evidence)),
            None => {
                self.enlist(formula);
                let level = self.trail.level_of_all(justification);
                let stored = self.trail.store(justification, evidence);
                self.trail.assign(formula, level, Reason::Stored(stored));
                Ok(())
            }
        }
    }

    /// Deduce, with the [justification](super::Module::justify) left until it is needed. The
    /// formula gets the current level, so it is undone with the module's state that explains it.
    ///
    /// # Errors
    /// If `formula` is false. The justification is then asked for before any backjump.
    #[inline]
    pub fn deduce_lazily(&mut self, formula: Term, token: u32) -> Result<(), Conflict> {
        match self.trail.truth(formula) {
            Some(true) => Ok(()),
            Some(false) => Err(self.raise(Report::Lazy(formula, self.speaker, token))),
            None => {
                self.enlist(formula);
                self.trail.assign(formula, self.trail.level(), Reason::Lazy(self.speaker, token));
                Ok(())
            }
        }
    }

    /// Deduce by evaluation: `formula` is true under first-order `assignments`, which are terms
    /// with a value or input assignments. No other inference may use those.
    ///
    /// # Errors
    /// If `formula` is false. If it has been so since a lower level, UndoClear takes the latest
    /// value back, and the module must not decide it again while `formula` stays false.
    pub fn evaluate(&mut self, formula: Term, assignments: &[Term]) -> Result<(), Conflict> {
        debug_assert!(assignments.iter().all(|&assignment| self.trail.holds(assignment)));
        match self.trail.truth(formula) {
            Some(true) => Ok(()),
            Some(false) => Err(self.raise(Report::Evaluation(!formula, assignments.to_vec()))),
            None => {
                self.enlist(formula);
                let level = self.trail.level_of_all(assignments);
                let stored = self.trail.store(assignments, Evidence::default());
                self.trail.assign(formula, level, Reason::Evaluated(stored));
                Ok(())
            }
        }
    }

    /// Reports formulas on the trail that cannot all hold.
    pub fn conflict(&mut self, formulas: &[Term], evidence: Evidence) -> Conflict {
        debug_assert!(formulas.iter().all(|&formula| self.holds_as_formula(formula)));
        self.raise(Report::Inference(formulas.to_vec(), evidence))
    }

    /// Learn: from now on these formulas, assigned or not, never all hold. They join the search,
    /// and the lemma takes effect when the module returns.
    pub fn learn(&mut self, conflict: &[Term], keep: Keep, evidence: Evidence) {
        for &formula in conflict {
            self.require(formula);
        }
        self.clauses.add_lemma(conflict, keep, evidence, &self.trail);
    }

    /// Learns for good a part of what `conflict[0]` means: while it holds, the others do not all.
    /// What always holds has `true` there, which the evidence leaves out. Unlike [`learn`](Self::learn), this has them assigned only as far as that takes.
    pub(crate) fn define(&mut self, conflict: &[Term], evidence: Evidence) {
        self.supplement(&conflict[usize::from(conflict[0] == Term::TRUE)..], evidence);
        if !conflict.iter().any(|&formula| self.trail.holds_at_root(!formula)) {
            self.demand.define(conflict[0], &conflict[1..], &mut self.order);
        }
    }

    /// Learns for good what follows from definitions, and so needs no decision of its own.
    pub(crate) fn supplement(&mut self, conflict: &[Term], evidence: Evidence) {
        conflict.iter().for_each(|&formula| self.enlist(formula));
        self.clauses.add_lemma(conflict, Keep::Always, evidence, &self.trail);
    }

    /// Learns an instance of one rule for good.
    #[inline]
    pub fn axiom(&mut self, conflict: &[Term], rule: impl FnOnce() -> Rule) {
        let is_moot = conflict.iter().any(|&formula| self.trail.holds_at_root(!formula));
        let evidence = if is_moot { Evidence::default() } else { self.by(rule) };
        self.learn(conflict, Keep::Always, evidence);
    }

    /// Whether the user wants the search to end. A module in a long computation then returns, in
    /// a state from which a later query can go on.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_set()
    }

    /// Ends the query with `unknown`.
    pub fn give_up(&mut self) {
        self.halt = Some(Halt::Incomplete);
    }

    /// Asks for the modules of the `sharing` plan to take over.
    pub(crate) fn hand_over(&mut self) {
        self.halt = Some(Halt::Stalled);
    }

    /// How many conflicts have been solved: the clock for budgets.
    pub fn conflicts(&self) -> u64 {
        self.observer.statistics.conflicts
    }

    /// The same, since the query began.
    pub(crate) fn conflicts_in_query(&self) -> u64 {
        self.conflicts() - self.query_start
    }

    /// Adds to a counter in the statistics.
    pub fn count(&mut self, name: &'static str, amount: u64) {
        self.observer.statistics.count(name, amount);
    }

    /// The first report stands. A module finds a later one again if it outlives the backjump.
    pub(super) fn raise(&mut self, report: Report) -> Conflict {
        self.report.get_or_insert(report);
        Conflict(())
    }

    fn holds_as_formula(&self, term: Term) -> bool {
        self.trail.holds(term) && self.terms.sort(term) == SortId::BOOL
    }

    /// The level of the latest decision.
    #[inline]
    pub fn level(&self) -> Level {
        self.trail.level()
    }
}
