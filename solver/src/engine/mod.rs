//! The engine: a kernel with the modules that the inputs call for.

mod features;
mod lookahead;
mod plan;
mod reach;
mod symmetry;
mod team;

use cdsat_proof::Input;

use self::features::Features;
pub use self::plan::Plan;
use self::plan::{Lineup, Turns};
use self::symmetry::Symmetry;
pub(crate) use crate::kernel::{Candidate, Reach, Refutation, Statistics, Stop};
use crate::kernel::{End, Halt, Kernel, Module, Observer};
use crate::proof::{Recorder, Sink, Writing};
use crate::term::{Term, Terms};

/// How many conflicts pass between two looks at the search as a whole.
const PAUSE: u64 = 500;
/// So few idle terms are not worth a rebuild.
const FEW_TERMS: usize = 64;
/// How many atoms lemmas may bring in before the unused ones are first collected.
const FIRST_ATOM_ALLOWANCE: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub(crate) plan: Plan,
    pub(crate) seed: u64,
    /// Whether the certificate gets every Decide, Deduce and restart.
    pub(crate) trace: bool,
    /// Whether modules may skip subformulas and add shortcuts. A lesson wants neither.
    pub(crate) simplify: bool,
    /// How many searches may run at once. With more than one, a query cannot be traced.
    pub(crate) threads: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self { plan: Plan::Auto, seed: 0, trace: false, simplify: true, threads: 1 }
    }
}

pub(crate) enum Outcome {
    Sat(Candidate),
    Unsat(Refutation),
    Unknown(Reason),
}

/// Why a query has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Stopped,
    /// A module could neither endorse the candidate nor rule it out.
    Incomplete,
    /// The limit on conflicts was reached.
    Limit,
}

/// Makes a user's module anew for each rebuild of the search.
pub(crate) type Factory = Box<dyn Fn() -> Box<dyn Module>>;

pub(crate) struct Engine {
    kernel: Kernel,
    config: Config,
    features: Features,
    factories: Vec<Factory>,
    /// The modules that the kernel has.
    lineup: Option<Lineup>,
    /// Whether the `model` plan has given way to `sharing`.
    has_handed_over: bool,
    turns: Turns,
    conflict_limit: u64,
    role: team::Role,
}

impl Engine {
    pub(crate) fn new(config: Config, sink: Option<Box<dyn Sink>>) -> Self {
        let recorder = sink.map(Recorder::new);
        let observer = Observer { recorder, is_tracing: config.trace, ..Observer::default() };
        Self {
            kernel: Kernel::new(observer, config.seed),
            config,
            features: Features::default(),
            factories: Vec::new(),
            lineup: None,
            has_handed_over: false,
            turns: Turns::default(),
            conflict_limit: u64::MAX,
            role: team::Role::Alone,
        }
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.kernel.cx.terms
    }

    pub(crate) fn terms_mut(&mut self) -> &mut Terms {
        &mut self.kernel.cx.terms
    }

    pub(crate) fn statistics(&self) -> Statistics {
        self.kernel.statistics()
    }

    pub(crate) fn recorder(&mut self) -> Option<Writing<'_>> {
        let (observer, terms) = self.kernel.observer();
        Some(observer.recorder.as_mut()?.with(terms))
    }

    /// Adds a module to the built-in ones.
    ///
    /// # Errors
    /// With the module's name, if a certificate is being written and the module gives no evidence.
    pub(crate) fn add_module(&mut self, factory: Factory) -> Result<(), cdsat_proof::Module> {
        let module = factory();
        if self.kernel.cx.is_certifying() && !module.certifies() {
            return Err(module.name());
        }
        self.factories.push(factory);
        self.lineup = None;
        Ok(())
    }

    /// Lets `guide` make decisions in the modules' place.
    pub(crate) fn set_guide(&mut self, guide: Box<dyn crate::kernel::Guide>) {
        self.kernel.set_guide(guide);
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        self.kernel.reseed(seed);
    }

    /// Makes each later query give up after this many conflicts.
    pub(crate) fn limit_conflicts(&mut self, limit: Option<u64>) {
        self.conflict_limit = limit.unwrap_or(u64::MAX);
    }

    pub(crate) fn assert(&mut self, formula: Term, source: Input) {
        self.features.note(formula, &mut self.kernel.cx);
        self.kernel.assert(formula, source);
    }

    pub(crate) fn push(&mut self) {
        self.kernel.push();
    }

    pub(crate) fn pop(&mut self, levels: u32) {
        self.kernel.pop(levels);
    }

    /// Forgets every assertion, scope and lemma. The terms and the recorder stay.
    pub(crate) fn clear(&mut self) {
        self.kernel.clear();
        self.kernel.cx.occurrences.clear();
        (self.features, self.lineup, self.has_handed_over) = (Features::default(), None, false);
    }

    /// Solves under assumptions that need not be inputs of the problem, and so without a trace.
    pub(crate) fn solve(&mut self, assumptions: &[Term], stop: &Stop) -> Outcome {
        self.run(assumptions, None, stop)
    }

    /// Solves under inputs of the problem, each stated at its source. If this is traced, no
    /// untraced search may follow in the same query.
    pub(crate) fn solve_inputs(
        &mut self,
        inputs: &[Term],
        sources: &[Input],
        stop: &Stop,
    ) -> Outcome {
        self.form_team(inputs, stop);
        let outcome = self.run(inputs, Some(sources), stop);
        self.dismiss_team();
        outcome
    }

    fn run(&mut self, assumptions: &[Term], sources: Option<&[Input]>, stop: &Stop) -> Outcome {
        for &assumption in assumptions {
            self.features.note(assumption, &mut self.kernel.cx);
        }
        self.turns = Turns::new(self.kernel.cx.conflicts());
        let (size, dead) = self.kernel.size();
        if self.lineup != Some(self.best_lineup()) || (dead > FEW_TERMS && 2 * dead > size) {
            self.rebuild(false);
        }
        self.kernel.cx.query_start = self.kernel.cx.conflicts();
        let limit = self.kernel.cx.conflicts().saturating_add(self.conflict_limit);
        let mut allowance = FIRST_ATOM_ALLOWANCE;
        let symmetry = self.symmetry(assumptions, sources);
        loop {
            let turn_end = if self.takes_turns() { self.turns.end() } else { u64::MAX };
            let end = match self.kernel.load(assumptions, sources, stop) {
                Ok(()) => self.search(limit.min(turn_end), allowance, symmetry.as_ref()),
                Err(end) => end,
            };
            match self.with_helpers_answer(end, symmetry.as_ref().map(|it| it.supposition)) {
                End::Model(candidate) => return Outcome::Sat(candidate),
                End::Fail(refutation) => return Outcome::Unsat(refutation),
                End::Excluded => {
                    let evidence = symmetry.map(|symmetry| symmetry.refutation(&mut self.kernel));
                    return Outcome::Unsat(self.kernel.refute(evidence.unwrap_or_default()));
                }
                End::Halt(Halt::Stopped) => return Outcome::Unknown(Reason::Stopped),
                End::Halt(Halt::Incomplete) => return Outcome::Unknown(Reason::Incomplete),
                End::Halt(Halt::Stalled) => self.has_handed_over = true,
                End::Pause if self.kernel.cx.conflicts() >= limit => {
                    return Outcome::Unknown(Reason::Limit);
                }
                End::Pause if self.kernel.cx.conflicts() >= turn_end => {
                    self.turns.advance();
                    self.kernel.cx.count("plan-changes", 1);
                    // The simplex would need a row for each resolvent.
                    self.rebuild(self.turns.plan() == Plan::Model);
                    continue;
                }
                // The allowance grows without bound, so collecting atoms cannot go on forever.
                End::Pause => allowance += allowance / 8,
            }
            self.rebuild(true);
        }
    }

    /// Searches until it ends, reaches the `limit`, or is due for collecting the atoms that only
    /// forgotten lemmas have used.
    fn search(&mut self, limit: u64, allowance: usize, symmetry: Option<&Symmetry>) -> End {
        if let Some(symmetry) = symmetry {
            self.kernel.suppose(symmetry.supposition);
        }
        let collects = self.lineup.is_some_and(Lineup::makes_resolvents);
        let crowded = self.kernel.size().0 * 3 / 2 + allowance;
        loop {
            let pause = PAUSE.min(self.confer(symmetry.map(|it| it.supposition)));
            let end = self.kernel.search(limit.min(self.kernel.cx.conflicts() + pause));
            let is_crowded = collects && self.kernel.size().0 > crowded;
            if !matches!(end, End::Pause) || self.kernel.cx.conflicts() >= limit || is_crowded {
                return end;
            }
        }
    }

    /// A symmetry holds of the assertions alone, and a query may state only one.
    fn symmetry(&mut self, assumptions: &[Term], sources: Option<&[Input]>) -> Option<Symmetry> {
        let is_whole_query = assumptions.is_empty() && sources.is_some();
        if !(is_whole_query && self.config.simplify && self.features.has_ranges) {
            return None;
        }
        let assertions: Vec<_> = self.kernel.assertions().map(|(formula, _)| formula).collect();
        let symmetry = Symmetry::find(self.terms_mut(), &assertions)?;
        self.kernel.cx.count("symmetries", 1);
        Some(symmetry)
    }

    fn takes_turns(&self) -> bool {
        self.config.plan == Plan::Auto && !self.has_handed_over && self.features.suits_model_plan()
    }

    fn best_lineup(&self) -> Lineup {
        let plan = match self.config.plan {
            _ if self.has_handed_over || self.features.assigns_sums => Plan::Sharing,
            _ if self.takes_turns() => self.turns.plan(),
            plan => plan,
        };
        Lineup::new(plan, &self.features)
    }

    fn rebuild(&mut self, carries_atoms: bool) {
        let lineup = self.best_lineup();
        let mut modules = lineup.modules(self.config.simplify);
        modules.extend(self.factories.iter().map(|factory| factory()));
        self.kernel.rebuild(modules, carries_atoms);
        if self.config.simplify && self.factories.is_empty() {
            self.kernel.decide_on_demand();
        }
        self.lineup = Some(lineup);
    }
}
