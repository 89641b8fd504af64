//! What the last query found. It lasts until an assertion, an objective or a `pop`.

use cdsat_check::Verdict;

use super::Solver;
use crate::session::{Optimum, Refuted, Satisfied, Solutions};
use crate::term::Term;
use crate::value::Value;

impl Solver {
    /// After `sat`: the value of any term in the model.
    pub fn value(&self, term: Term) -> Option<Value> {
        self.sort_of(term).ok()?;
        Some(self.satisfied()?.model(self.terms()).evaluator(self.terms()).value(term))
    }

    /// After `sat`: the optimum of each objective that applied.
    pub fn optima(&self) -> &[Optimum] {
        self.satisfied().map_or(&[], |satisfied| &satisfied.optima)
    }

    /// After [`enumerate`](Self::enumerate): the values of its terms in each solution.
    pub fn solutions(&self) -> &[Vec<Value>] {
        self.enumerated().map_or(&[], |solutions| &solutions.rows)
    }

    /// After [`enumerate`](Self::enumerate): whether it has proved that there is no other solution.
    pub fn is_exhaustive(&self) -> bool {
        self.enumerated().map_or(self.refuted().is_some(), |solutions| solutions.is_exhaustive)
    }

    /// After `unsat`: the named assertions that the refutation used.
    pub fn core(&self) -> Option<Vec<&str>> {
        let names = self.refuted()?.core.as_ref()?;
        Some(names.iter().map(|&name| self.session.reader.name(name)).collect())
    }

    /// After `unsat` from [`check_assuming`](Self::check_assuming): the assumptions that it used.
    pub fn unsat_assumptions(&self) -> Option<Vec<Term>> {
        let refuted = self.refuted().filter(|refuted| !refuted.are_assignments)?;
        Some(refuted.assumptions.iter().map(|stated| stated.term).collect())
    }

    /// After `unsat` from [`check_with`](Self::check_with): a formula over the assigned terms that
    /// follows from the assertions, and that is false under the assignments.
    pub fn explanation(&self) -> Option<Term> {
        self.refuted()?.explanation
    }

    /// What the checker has verified of the last query, if it [runs](super::Settings::check).
    pub fn verdict(&self) -> Option<&Verdict> {
        self.session.findings()?.verdict.as_ref()
    }

    /// The counts of what the search has done over all queries, by name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.session.engine.statistics().counters()
    }

    fn satisfied(&self) -> Option<&Satisfied> {
        self.session.findings()?.satisfied()
    }

    fn refuted(&self) -> Option<&Refuted> {
        self.session.findings()?.refuted()
    }

    fn enumerated(&self) -> Option<&Solutions> {
        self.satisfied()?.solutions.as_ref()
    }
}
