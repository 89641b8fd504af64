//! The library's solver.
//!
//! Each call that declares, asserts or asks is written as an SMT-LIB command and run like any
//! other. So the library and the command line cannot drift apart, and there is always a script for
//! the checker to hold a certificate against.

mod build;
mod error;
mod results;
mod settings;
#[cfg(test)]
mod tests;
mod text;

use rustc_hash::FxHashSet;

pub use self::error::Error;
pub use self::settings::Settings;
use crate::kernel::{Module, Stop};
use crate::model::ValueText;
use crate::session::{Answer, Response, Session};
use crate::term::{Name, Term, Terms};
use crate::value::Value;

/// An incremental solver, with the terms that it has built.
///
/// A call that fails with [`Error::Invalid`] changes nothing. Declarations and terms last as long
/// as the solver, whatever is popped. The [crate's page](crate) has an example.
pub struct Solver {
    session: Session,
    /// The names that declarations and assertions have taken.
    names: FxHashSet<String>,
    /// The terms that the script has abbreviated by a definition.
    defined: FxHashSet<Term>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("terms", &self.terms().len()).finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver without a certificate. [`Settings`] makes others.
    pub fn new() -> Self {
        Settings::default().start().expect("only a certificate can fail to start")
    }

    /// The terms, sorts and symbols so far, to inspect or print them.
    pub fn terms(&self) -> &Terms {
        self.session.engine.terms()
    }

    /// Adds a theory module. The search calls `make` whenever it starts afresh.
    ///
    /// # Errors
    /// If there is a certificate, and the module gives no evidence for its inferences.
    pub fn add_module<M: Module + 'static>(
        &mut self,
        make: impl Fn() -> M + 'static,
    ) -> Result<(), Error> {
        self.session.engine.add_module(Box::new(move || Box::new(make()))).map_err(|module| {
            Error::Uncertified(match module {
                cdsat_proof::Module::Other(name) => name.into(),
                built_in => format!("{built_in:?}"),
            })
        })
    }

    /// A flag by which another thread can end a query with [`Answer::Unknown`].
    pub fn stop(&self) -> Stop {
        self.session.stop.clone()
    }

    /// Asserts a formula in the current scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        let formula = self.text(formula)?;
        self.command(&format!("(assert {formula})"))
    }

    /// Asserts a formula under a name that [`core`](Self::core) can give back.
    pub fn assert_named(&mut self, name: &str, formula: Term) -> Result<(), Error> {
        let formula = self.text(formula)?;
        self.introduce(&[name], &format!("(assert (! {formula} :named {}))", Name(name)))
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        self.command("(push 1)")
    }

    /// Drops the assertions and objectives of the innermost scope, and closes it.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.command("(pop 1)")
    }

    /// Adds an objective to the current scope. Earlier objectives matter more.
    pub fn minimize(&mut self, objective: Term) -> Result<(), Error> {
        let objective = self.text(objective)?;
        self.command(&format!("(minimize {objective})"))
    }

    /// Like [`minimize`](Self::minimize), for the greatest value.
    ///
    /// ```
    /// use cdsat::{Optimum, Solver, SortId};
    ///
    /// let mut solver = Solver::new();
    /// let crates = solver.constant("crates", SortId::INT)?;
    /// let fits = solver.parse("(<= (* 7 crates) 100)")?;
    /// solver.assert(fits)?;
    /// solver.maximize(crates)?;
    /// solver.check()?;
    /// assert_eq!(solver.optima(), [Optimum::Attained(14.into())]);
    /// # Ok::<(), cdsat::Error>(())
    /// ```
    pub fn maximize(&mut self, objective: Term) -> Result<(), Error> {
        let objective = self.text(objective)?;
        self.command(&format!("(maximize {objective})"))
    }

    /// Whether the assertions have a model. With objectives, it finds the best one.
    pub fn check(&mut self) -> Result<Answer, Error> {
        self.query("(check-sat)")
    }

    /// The same, with more formulas that hold for this query only.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let assumptions = self.list(assumptions.iter().copied())?;
        self.query(&format!("(check-sat-assuming {assumptions})"))
    }

    /// Whether the assertions have a model in which the terms have these values. If not, there is
    /// an [`explanation`](Self::explanation). Objectives do not apply.
    pub fn check_with(&mut self, assignments: &[(Term, Value)]) -> Result<Answer, Error> {
        use std::fmt::Write;

        let terms = self.list(assignments.iter().map(|&(term, _)| term))?;
        let mut values = String::new();
        for (term, value) in assignments {
            write!(values, "{} ", ValueText(value, self.terms().sort(*term), self.terms()))
                .map_err(|_| Error::Invalid("an array can only be assigned to an array".into()))?;
        }
        self.query(&format!("(check-sat-assuming-model {terms} ({}))", values.trim_end()))
    }

    /// Finds the [`solutions`](Self::solutions): the different values that models give to `terms`,
    /// up to `limit` of them. The terms are formulas, numbers or members of enumerations.
    ///
    /// ```
    /// use cdsat::{Solver, SortId};
    ///
    /// let mut solver = Solver::new();
    /// let n = solver.constant("n", SortId::INT)?;
    /// let odd_digit = solver.parse("(and (<= 0 n 9) (= (mod n 2) 1))")?;
    /// solver.assert(odd_digit)?;
    /// solver.enumerate(&[n], None)?;
    /// assert_eq!(solver.solutions().len(), 5);
    /// assert!(solver.is_exhaustive());
    /// # Ok::<(), cdsat::Error>(())
    /// ```
    pub fn enumerate(&mut self, terms: &[Term], limit: Option<u64>) -> Result<Answer, Error> {
        let terms = self.list(terms.iter().copied())?;
        let limit = limit.map(|limit| format!(" {limit}")).unwrap_or_default();
        self.query(&format!("(check-allsat {terms}{limit})"))
    }

    /// The SMT-LIB script that the calls so far amount to.
    pub fn script(&self) -> String {
        String::from_utf8_lossy(&self.session.reader.accepted_text(0)).into_owned() + "\n"
    }

    /// Ends the certificate, which is incomplete until then, and returns the script that it is for.
    pub fn finish(mut self) -> Result<String, Error> {
        self.session.finish()?;
        Ok(self.script())
    }

    fn run(&mut self, command: &str) -> Result<Option<Response>, Error> {
        self.session.reader.append(command);
        Ok(self.session.step()?)
    }

    fn command(&mut self, command: &str) -> Result<(), Error> {
        self.run(command).map(drop)
    }

    fn query(&mut self, command: &str) -> Result<Answer, Error> {
        match self.run(command)? {
            Some(Response::Answer(answer)) => Ok(answer),
            _ => unreachable!("a query is answered"),
        }
    }
}
