//! Assertions, scopes and assumptions, and how they reach the trail.
//!
//! An assertion is a unit clause of its scope. A lemma knows the innermost scope that it rests on,
//! and lives until that is popped. Assumptions stay in the lemmas that use them, like decisions.
//!
//! A term never leaves the search by itself. When many have lost their use, or the modules change,
//! the search is *rebuilt*: it starts again from the inputs, with its lemmas, activities and phases.

use cdsat_proof::{Input, Rule};

use super::clauses::Lemma;
use super::trail::Reason;
use super::{End, Keep, Kernel, Level, Module, Refutation, Stop};
use crate::proof::Evidence;
use crate::term::{Op, Term, Terms};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Inputs {
    assertions: Vec<Assertion>,
    /// How many of them are clauses.
    loaded: usize,
    /// The level of the innermost scope, on the trail or not.
    depth: Level,
    /// For each scope on the trail, how many terms that were not dead were in the search before it.
    sizes: Vec<usize>,
    /// The same for the last query's assumptions, with the count after them.
    assumed: Option<(usize, usize)>,
    /// How many terms in the search came with scopes and assumptions that are gone.
    dead: usize,
    /// The assertions up to this scope have no model.
    pub(super) refuted: Option<(Level, Refutation)>,
    /// The lemmas from before a rebuild, until the inputs are back.
    carried: Vec<Lemma>,
    /// Whether they may bring their atoms with them.
    carries_atoms: bool,
}

struct Assertion {
    formula: Term,
    source: Input,
    scope: Level,
}

fn input_assignment(terms: &Terms, formula: Term) -> Option<(Term, Value)> {
    let value = match terms.op(formula) {
        _ if formula.is_negated() => return None,
        Op::HasValue(id) => Value::Number(terms.rational(id).clone()),
        Op::HasLabel(label) => Value::Element(label),
        _ => return None,
    };
    Some((terms.args(formula)[0], value))
}

impl Kernel {
    pub(crate) fn assert(&mut self, formula: Term, source: Input) {
        self.inputs.assertions.push(Assertion { formula, source, scope: self.inputs.depth });
    }

    pub(crate) fn assertions(&self) -> impl Iterator<Item = (Term, Input)> + '_ {
        self.inputs.assertions.iter().map(|assertion| (assertion.formula, assertion.source))
    }

    pub(crate) fn push(&mut self) {
        self.inputs.depth.0 += 1;
    }

    pub(crate) fn pop(&mut self, levels: u32) {
        let inputs = &mut self.inputs;
        inputs.depth.0 = inputs.depth.0.saturating_sub(levels);
        let depth = inputs.depth;
        inputs.assertions.truncate(inputs.assertions.partition_point(|a| a.scope <= depth));
        inputs.loaded = inputs.loaded.min(inputs.assertions.len());
        inputs.refuted.take_if(|(scope, _)| *scope > depth);
        inputs.carried.retain(|lemma| lemma.scope <= depth);
        if depth < self.base {
            inputs.dead = self.cx.required.len() - inputs.sizes[depth.index()];
            inputs.sizes.truncate(depth.index());
            inputs.assumed = None;
            self.backtrack(depth);
            (self.base, self.floor) = (depth, depth);
            self.undone.iter().for_each(|&fact| self.facts.forget(fact));
            let clauses = &self.cx.clauses;
            let popped = clauses.scoped.iter().filter(|&&id| clauses.details(id).scope > depth);
            self.delete_clauses(&popped.copied().collect::<Vec<_>>());
        }
    }

    /// Forgets all inputs and lemmas. A rebuild must follow.
    pub(crate) fn clear(&mut self) {
        self.rebuild(Vec::new(), false);
        self.inputs = Inputs::default();
    }

    /// How many terms are in the search, and about how many of them no input needs any more.
    pub(crate) fn size(&self) -> (usize, usize) {
        let assumed = self.inputs.assumed.map_or(0, |(before, after)| after - before);
        (self.cx.required.len(), self.inputs.dead + assumed)
    }

    /// Empties the search and gives it to `modules`. A lemma stays if the inputs have all its
    /// atoms, or if it `carries_atoms` itself.
    pub(crate) fn rebuild(&mut self, modules: Vec<Box<dyn Module>>, carries_atoms: bool) {
        let cx = &mut self.cx;
        cx.count("rebuilds", u64::from(!cx.required.is_empty()));
        self.inputs.carried.extend(cx.clauses.take_lemmas(&cx.required));
        cx.order.clear(&cx.required);
        cx.demand.clear(&cx.required);
        cx.trail.clear();
        for term in cx.required.drain(..) {
            cx.is_required[term.index()] = false;
            self.facts.forget(term);
        }
        (cx.introduced, cx.report, cx.halt) = (0, None, None);
        cx.names = modules.iter().map(|module| module.name()).collect();
        self.modules = modules;
        (self.base, self.floor, self.propagated) = (Level::ROOT, Level::ROOT, 0);
        let inputs = &mut self.inputs;
        (inputs.loaded, inputs.dead, inputs.assumed) = (0, 0, None);
        inputs.sizes.clear();
        inputs.carries_atoms = carries_atoms;

        cx.enlist(Term::TRUE);
        let evidence = Evidence::inference(cdsat_proof::Module::Bool, Rule::False);
        let stored = cx.trail.store(&[], evidence);
        cx.trail.assign(Term::TRUE, Level::ROOT, Reason::Stored(stored));
    }

    /// Until the next rebuild, leaves formulas unassigned where the assertions hold without them.
    pub(crate) fn decide_on_demand(&mut self) {
        self.cx.demand.is_selective = true;
    }

    /// Puts the inputs on the trail. The query is traced only if the `sources` of its assumptions
    /// are given.
    ///
    /// # Errors
    /// With the end of the query, if it comes before any decision.
    pub(crate) fn load(
        &mut self,
        assumptions: &[Term],
        sources: Option<&[Input]>,
        stop: &Stop,
    ) -> Result<(), End> {
        self.cx.stop = stop.clone();
        (self.cx.halt, self.supposition) = (None, None);
        if let Some((_, refutation)) = &self.inputs.refuted {
            return Err(End::Fail(refutation.clone()));
        }
        self.backtrack(self.base);
        self.floor = self.base;
        self.inputs.dead = self.size().1;
        self.inputs.assumed = None;
        self.start_trace(assumptions, sources);
        self.load_scope()?;
        while self.base < self.inputs.depth {
            self.inputs.sizes.push(self.cx.required.len() - self.inputs.dead);
            self.open_level(self.cx.trail.len());
            (self.base, self.floor) = (self.cx.level(), self.cx.level());
            self.load_scope()?;
        }
        if !assumptions.is_empty() {
            let before = self.cx.required.len();
            let assumed = self.assume(assumptions);
            self.inputs.assumed = Some((before, self.cx.required.len()));
            assumed?;
        }
        self.restore_lemmas();
        Ok(())
    }

    /// Confines the search that follows a [`load`](Self::load) to the models of `formula`.
    pub(crate) fn suppose(&mut self, formula: Term) {
        self.cx.enlist(formula);
        self.supposition = Some(formula);
    }

    fn load_scope(&mut self) -> Result<(), End> {
        let is_certifying = self.cx.is_certifying();
        let waiting = self.inputs.assertions[self.inputs.loaded..].iter();
        for &Assertion { formula, source, scope } in waiting.take_while(|a| a.scope == self.base) {
            self.inputs.loaded += 1;
            self.cx.enlist(formula);
            let evidence = is_certifying.then(|| Evidence::input(source, formula));
            let unit =
                self.cx.clauses.add(&[formula], Keep::Always, scope, evidence.unwrap_or_default());
            self.cx.clauses.unsettled.push(unit);
        }
        self.deduce_from_inputs()
    }

    fn assume(&mut self, assumptions: &[Term]) -> Result<(), End> {
        self.open_level(self.cx.trail.len());
        self.floor = self.cx.level();
        for &formula in assumptions {
            self.cx.enlist(formula);
            match self.cx.trail.truth(formula) {
                Some(true) => {}
                Some(false) => {
                    self.trace_trail();
                    return Err(End::Fail(self.fail_on(formula, None)));
                }
                None => self.cx.trail.assign(formula, self.floor, Reason::Assumption),
            }
        }
        self.deduce_from_inputs()?;
        for &formula in assumptions {
            if let Some((term, value)) = self.open_assignment(formula) {
                self.cx.trail.set_value(term, value);
                self.cx.trail.assign(term, self.floor, Reason::Assumption);
                // For the checker, the formula on the trail is this assignment.
                self.trace.skip_to(self.cx.trail.len());
                self.evaluate(term);
                self.deduce_from_inputs()?;
            }
        }
        Ok(())
    }

    /// The term and value of an input assignment, if a module would otherwise decide that term.
    fn open_assignment(&self, formula: Term) -> Option<(Term, Value)> {
        let (term, value) = input_assignment(&self.cx.terms, formula)?;
        let is_claimed = self.cx.is_required(term) && self.cx.order.owner(term).is_some();
        (is_claimed && !self.cx.trail.is_assigned(term)).then_some((term, value))
    }

    /// The assumption that an assignment on the floor stands for: itself, if it is a formula.
    pub(super) fn assumption_of(&self, assignment: Term) -> Term {
        let Some(value) = self.cx.trail.value(assignment) else { return assignment };
        let stated = Some((assignment, value.clone()));
        let mut formulas = self.cx.trail.assignments().iter().copied();
        formulas.find(|&f| input_assignment(&self.cx.terms, f) == stated).unwrap_or(assignment)
    }

    fn deduce_from_inputs(&mut self) -> Result<(), End> {
        if let Some(report) = self.deduce() {
            return Err(End::Fail(self.fail(report)));
        }
        self.halt().map_or(Ok(()), |halt| Err(End::Halt(halt)))
    }

    fn restore_lemmas(&mut self) {
        let cx = &mut self.cx;
        for Lemma { literals, evidence, scope, glue } in std::mem::take(&mut self.inputs.carried) {
            if self.inputs.carries_atoms || literals.iter().all(|&atom| cx.is_required(atom)) {
                literals.iter().for_each(|&atom| cx.enlist(atom));
                cx.clauses.adopt(&literals, glue, scope, evidence);
            }
        }
    }
}
