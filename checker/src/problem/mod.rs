//! The checker's own reading of the problem, as `docs/input.md` defines it.
//!
//! The script runs up to one query at a time, so the inputs in scope are always those of the query
//! that the certificate is answering.

mod builtin;
mod declare;
mod lexer;
mod scope;
mod terms;

use rustc_hash::FxHashMap;

use crate::error::{Check, Error, ensure};
use crate::term::{Op, Sort, Term, Terms};
pub(crate) use lexer::spell;
use lexer::{Lexer, Name, Reserved, Token};
use scope::{Input, Names};
pub(crate) use scope::{InputId, Inputs};

const MAX_SCOPES: usize = 1_000_000;

/// A term to minimise or maximise.
#[derive(Clone, Copy)]
pub(crate) struct Objective {
    pub(crate) term: Term,
    pub(crate) is_maximized: bool,
}

/// What a query asks for, beside an answer.
pub(crate) enum Goal {
    /// The optimum of each objective, of which there may be none.
    Optimize(Vec<Objective>),
    /// The values that these terms can take together.
    Enumerate(Vec<Term>),
}

pub(crate) struct Query {
    pub(crate) digest: String,
    pub(crate) line: usize,
    pub(crate) goal: Goal,
}

/// How much was in scope at a `push`.
#[derive(Clone, Copy, Default)]
struct Scope {
    inputs: usize,
    objectives: usize,
    bindings: usize,
}

pub(crate) struct Problem {
    pub(crate) terms: Terms,
    pub(crate) inputs: Inputs,
    lexer: Lexer,
    names: Names,
    objectives: Vec<Objective>,
    scopes: Vec<Scope>,
    /// The sort of a numeral.
    numerals: Sort,
    has_logic: bool,
    declares_globally: bool,
    has_exited: bool,
    stacks: terms::Stacks,
    /// The last name given within the term just read, and what it names.
    outer_name: Option<(Name, Term)>,
    /// By body and arguments: the uses of definitions so far.
    expansions: FxHashMap<(Term, Vec<Term>), Term>,
}

impl Default for Problem {
    fn default() -> Self {
        let (mut lexer, mut names) = (Lexer::default(), Names::default());
        for (text, builtin) in builtin::CORE.into_iter().chain(builtin::THEORIES) {
            names.meanings(lexer.names.intern(text.as_bytes())).builtin = Some(builtin);
        }
        Self {
            terms: Terms::default(),
            inputs: Inputs::default(),
            lexer,
            names,
            objectives: Vec::new(),
            scopes: Vec::new(),
            numerals: Sort::INT,
            has_logic: false,
            declares_globally: false,
            has_exited: false,
            stacks: terms::Stacks::default(),
            outer_name: None,
            expansions: FxHashMap::default(),
        }
    }
}

impl Problem {
    /// Appends whole commands to the script, without running them.
    pub(crate) fn feed(&mut self, text: &[u8]) -> Result<(), Error> {
        self.lexer.feed(text).map_err(|cause| self.lexer.error(cause))
    }

    /// Runs the script up to and including its next query, if it has one.
    pub(crate) fn next_query(&mut self) -> Result<Option<Query>, Error> {
        self.run().map_err(|cause| self.lexer.error(cause))
    }

    fn run(&mut self) -> Check<Option<Query>> {
        while !self.has_exited {
            match self.lexer.next()? {
                Token::End => break,
                token => {
                    ensure!(token == Token::Open, "{}", self.lexer.expected("a command"));
                }
            }
            let line = self.lexer.line();
            let goal = self.command(line)?;
            self.lexer.commit();
            if let Some(goal) = goal {
                return Ok(Some(Query { digest: self.lexer.digest(), line, goal }));
            }
        }
        Ok(None)
    }

    /// Runs the command after an opening parenthesis, and returns its goal if it is a query.
    fn command(&mut self, line: usize) -> Check<Option<Goal>> {
        let (name, mut goal) = (self.lexer.name()?, None);
        match self.lexer.name_text(name) {
            "assert" => self.input(line, false)?,
            "check-sat" => goal = Some(Goal::Optimize(self.objectives.clone())),
            "check-sat-assuming" => {
                self.list(|this| this.input(line, true))?;
                goal = Some(Goal::Optimize(self.objectives.clone()));
            }
            "check-sat-assuming-model" => {
                self.input_assignments(line)?;
                goal = Some(Goal::Optimize(Vec::new()));
            }
            "check-allsat" => goal = Some(self.enumeration()?),
            "minimize" => self.objective(false)?,
            "maximize" => self.objective(true)?,
            "declare-fun" => self.declare_function(true)?,
            "declare-const" => self.declare_function(false)?,
            "define-fun" => self.define_function(true)?,
            "define-const" => self.define_function(false)?,
            "declare-sort" => self.declare_sort()?,
            "define-sort" => self.define_sort()?,
            "declare-datatypes" => self.declare_datatypes()?,
            "declare-datatype" => {
                self.lexer.name().and_then(|name| self.declare_enumeration(name))?
            }
            "push" => self.push()?,
            "pop" => self.pop()?,
            "reset-assertions" => self.reset_assertions(),
            "reset" => {
                self.reset_assertions();
                self.names.clear();
                (self.numerals, self.has_logic, self.declares_globally) = (Sort::INT, false, false);
            }
            "set-logic" => self.set_logic()?,
            "set-option" => return self.set_option().map(|()| None),
            "set-info" => return self.lexer.discard_command().map(|()| None),
            "exit" => self.has_exited = true,
            "benchmark" => return Err("this is SMT-LIB 1, and only SMT-LIB 2 is supported".into()),
            other if other == "echo" || other.starts_with("get-") => {
                return self.lexer.skip(1).map(|()| None);
            }
            other => return Err(format!("the command {} is not supported", spell(other))),
        }
        self.lexer.close()?;
        Ok(goal)
    }

    fn input(&mut self, line: usize, is_assumption: bool) -> Check {
        let term = self.term().and_then(|term| self.terms.formula(term))?;
        let name = self.outer_name.filter(|&(_, named)| named == term);
        let name = name.map(|(name, _)| self.lexer.name_text(name).to_owned());
        self.inputs.push(Input { term, line, name, is_assumption, is_in_scope: true });
        Ok(())
    }

    fn input_assignments(&mut self, line: usize) -> Check {
        let assigned = self.list(Self::term)?;
        self.lexer.open()?;
        for term in assigned {
            let term = self.assignment(term)?;
            self.inputs.push(Input {
                term,
                line,
                name: None,
                is_assumption: true,
                is_in_scope: true,
            });
        }
        self.lexer.close()
    }

    /// Reads a value, and returns its assignment to `term`.
    fn assignment(&mut self, term: Term) -> Check<Term> {
        let sort = self.terms.sort(term);
        if self.terms.sorts.is_uninterpreted(sort) {
            let label = self.label(sort)?;
            return self.terms.make(Op::HasLabel(label), &[term]);
        }
        let value = self.term()?;
        match self.terms.shape(value.atom()).0 {
            Op::True if sort == Sort::BOOL => Ok(term.signed(value == Term::TRUE)),
            Op::Number(number, _) => self.terms.make(Op::HasValue(number), &[term]),
            _ => {
                let is_no_value = |terms: &Terms, part| {
                    use Op::{ConstantArray, Constructor, Number, Store, True};
                    !matches!(
                        terms.shape(part).0,
                        True | Number(..) | Constructor(..) | ConstantArray(_) | Store
                    )
                };
                let parts = self.terms.walk(&[value], |_, _| true);
                let is_value = !parts.into_iter().any(|part| is_no_value(&self.terms, part));
                ensure!(is_value, "{} is not a value", self.terms.quote(value));
                self.terms.equal(term, value)
            }
        }
    }

    /// Reads `@n` or `(as @n sort)`.
    fn label(&mut self, sort: Sort) -> Check<u32> {
        let is_qualified = self.lexer.eat(Token::Open)?;
        let is_well_formed = !is_qualified || self.lexer.next()? == Token::Reserved(Reserved::As);
        let name = self.lexer.name()?;
        let digits = self.lexer.name_text(name).strip_prefix('@');
        let digits = digits.filter(|digits| is_well_formed && !digits.starts_with('+'));
        let label = digits.and_then(|digits| digits.parse().ok());
        let label = label.ok_or_else(|| self.lexer.expected("a value such as @0"))?;
        if is_qualified {
            ensure!(
                self.sort()? == sort,
                "ill-sorted term: the value has not the sort of its term"
            );
            self.lexer.close()?;
        }
        Ok(label)
    }

    fn enumeration(&mut self) -> Check<Goal> {
        let terms = self.list(Self::term)?;
        ensure!(!terms.is_empty(), "there is no term to enumerate");
        for &term in &terms {
            let sort = self.terms.sort(term);
            let is_enumerable = sort == Sort::BOOL
                || sort.is_numeric()
                || !self.terms.sorts.constructors(sort).is_empty();
            ensure!(is_enumerable, "the values of {} cannot be enumerated", self.terms.quote(term));
        }
        self.optional_count(0)?;
        Ok(Goal::Enumerate(terms))
    }

    fn objective(&mut self, is_maximized: bool) -> Check {
        let term = self.term()?;
        ensure!(self.terms.sort(term).is_numeric(), "an objective must be of sort Int or Real");
        self.objectives.push(Objective { term, is_maximized });
        Ok(())
    }

    /// A numeral, or `default` at the end of the command.
    fn optional_count(&mut self, default: usize) -> Check<usize> {
        if self.lexer.peek()? == Token::Close { Ok(default) } else { self.lexer.count() }
    }

    fn push(&mut self) -> Check {
        let depth = self.scopes.len().saturating_add(self.optional_count(1)?);
        ensure!(depth <= MAX_SCOPES, "the open scopes are over the limit of {MAX_SCOPES}");
        let scope = Scope {
            inputs: self.inputs.in_scope.len(),
            objectives: self.objectives.len(),
            bindings: self.names.bindings.len(),
        };
        self.scopes.resize(depth, scope);
        Ok(())
    }

    fn pop(&mut self) -> Check {
        let depth = self.scopes.len().checked_sub(self.optional_count(1)?);
        let depth = depth.ok_or("there are not so many scopes to pop")?;
        if let Some(&scope) = self.scopes.get(depth) {
            self.restore(scope);
        }
        self.scopes.truncate(depth);
        Ok(())
    }

    fn reset_assertions(&mut self) {
        self.scopes.clear();
        self.restore(Scope::default());
    }

    fn restore(&mut self, scope: Scope) {
        self.inputs.truncate(scope.inputs);
        self.objectives.truncate(scope.objectives);
        self.names.truncate(scope.bindings);
    }

    fn set_logic(&mut self) -> Check {
        ensure!(!self.has_logic, "the logic is set already");
        let name = self.lexer.name()?;
        let is_real =
            ["LRA", "NRA", "RDL"].iter().any(|end| self.lexer.name_text(name).ends_with(end));
        (self.numerals, self.has_logic) = (if is_real { Sort::REAL } else { Sort::INT }, true);
        Ok(())
    }

    fn set_option(&mut self) -> Check {
        ensure!(self.lexer.next()? == Token::Keyword, "{}", self.lexer.expected("an option"));
        if self.lexer.token_text() != ":global-declarations" {
            return self.lexer.skip(1);
        }
        let value = self.lexer.name()?;
        let value = self.lexer.name_text(value).parse();
        self.declares_globally = value.map_err(|_| self.lexer.expected("true or false"))?;
        self.lexer.close()
    }
}
