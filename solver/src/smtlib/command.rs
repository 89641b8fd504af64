//! Commands. Reading one also carries out what it does to names and to the assertion stack.
//!
//! Those effects come after the closing parenthesis, or can be rolled back, so a command with a
//! mistake in it changes nothing.

use std::ops::Range;

use smallvec::SmallVec;

use super::Parser;
use super::builtin::fits;
use super::context::{Assertion, Context, Entity, Objective};
use super::error::{Parsed, brief, mistake};
use super::function::{Function, Meaning, Operand};
use super::lexer::Token;
use super::names::NameId;
use super::query::Query;
use crate::term::{Op, SortId, Term};

const MOST_SCOPES: u64 = 1_000_000;

/// A term and where the script states it.
#[derive(Clone, Debug)]
pub(crate) struct Stated {
    pub term: Term,
    pub text: Range<usize>,
}

/// What is left to do about a command once it is read.
#[derive(Debug)]
pub(crate) enum Command {
    /// `set-info`, which the digest leaves out.
    SetInfo,
    /// `set-logic`, a declaration or a definition.
    Declaration,
    /// The context has a new last assertion.
    Assert,
    /// The context has a new last objective.
    Objective,
    Push(usize),
    Pop(usize),
    ResetAssertions,
    Reset,
    Query(Query),
    /// A keyword with its colon, and the text of the value.
    SetOption(String, String),
    Get(Request),
    /// A string with its quotes.
    Echo(String),
    Exit,
}

/// A `get-` command.
#[derive(Debug)]
pub(crate) enum Request {
    Value(Vec<Stated>),
    Model,
    Assignment,
    Assertions,
    UnsatCore,
    UnsatAssumptions,
    Interpolant,
    Objectives,
    Proof,
    Info(String),
    Option(String),
}

impl Parser<'_> {
    /// Reads a command whose opening parenthesis has been read.
    pub fn command(&mut self) -> Parsed<Command> {
        let Token::Symbol(name) = self.lexer.next()? else {
            return Err(self.lexer.expected("the name of a command"));
        };
        match self.lexer.names.text(name) {
            "assert" => return self.assert(),
            "declare-fun" => self.declare(true)?,
            "declare-const" => self.declare(false)?,
            "define-fun" => self.define(true)?,
            "define-const" => self.define(false)?,
            "declare-sort" => self.declare_sort()?,
            "define-sort" => self.define_sort()?,
            "declare-datatype" => self.declare_datatype()?,
            "declare-datatypes" => self.declare_datatypes()?,
            "set-logic" => self.set_logic()?,
            "set-info" => return self.lexer.skip_command().and(Ok(Command::SetInfo)),
            "set-option" => return self.set_option(),
            "push" => return self.push(),
            "pop" => return self.pop(),
            "minimize" => return self.objective(false),
            "maximize" => return self.objective(true),
            _ => return self.command_without_names(name),
        }
        Ok(Command::Declaration)
    }

    fn command_without_names(&mut self, name: NameId) -> Parsed<Command> {
        let command = match self.lexer.names.text(name) {
            "check-sat" => Command::Query(Query::Sat),
            "check-sat-assuming" => Command::Query(self.assumptions()?),
            "check-sat-assuming-model" => Command::Query(self.assignments()?),
            "check-allsat" => Command::Query(self.enumeration_query()?),
            "get-value" => {
                self.stacks.abstract_values = true;
                Command::Get(Request::Value(self.terms()?))
            }
            "get-model" => Command::Get(Request::Model),
            "get-assignment" => Command::Get(Request::Assignment),
            "get-assertions" => Command::Get(Request::Assertions),
            "get-unsat-core" => Command::Get(Request::UnsatCore),
            "get-unsat-assumptions" => Command::Get(Request::UnsatAssumptions),
            "get-unsat-model-interpolant" => Command::Get(Request::Interpolant),
            "get-objectives" => Command::Get(Request::Objectives),
            "get-proof" => Command::Get(Request::Proof),
            "get-info" => Command::Get(Request::Info(self.keyword()?)),
            "get-option" => Command::Get(Request::Option(self.keyword()?)),
            "echo" => {
                self.lexer.expect(Token::String, "a string")?;
                Command::Echo(self.lexer.spelling())
            }
            "reset-assertions" => Command::ResetAssertions,
            "reset" => Command::Reset,
            "exit" => Command::Exit,
            "benchmark" => {
                return Err(self.lexer.error("this is SMT-LIB 1; cdsat reads SMT-LIB 2"));
            }
            "define-fun-rec" | "define-funs-rec" => {
                return Err(self.lexer.error("recursive definitions are not supported"));
            }
            _ => return Err(self.lexer.error(format!("unknown command {}", self.quote(name)))),
        };
        self.lexer.close()?;
        match command {
            Command::ResetAssertions => self.context.reset_assertions(),
            Command::Reset => *self.context = Context::default(),
            _ => {}
        }
        Ok(command)
    }

    fn keyword(&mut self) -> Parsed<String> {
        self.lexer.expect(Token::Keyword, "a keyword")?;
        Ok(self.lexer.spelling())
    }

    pub fn stated(&mut self) -> Parsed<Stated> {
        let start = self.lexer.next_offset();
        Ok(Stated { term: self.term()?, text: start..self.lexer.position })
    }

    /// Reads `(t …)`.
    pub fn terms(&mut self) -> Parsed<Vec<Stated>> {
        let mut terms = Vec::new();
        self.lexer.expect(Token::Open, "a list of terms")?;
        while !self.lexer.closes() {
            terms.push(self.stated()?);
        }
        Ok(terms)
    }

    /// Fails unless the sort of a term passes `test`.
    pub fn require(
        &self,
        stated: &Stated,
        what: &str,
        test: impl Fn(SortId) -> bool,
    ) -> Parsed<()> {
        let sort = self.builder.terms.sort(stated.term);
        if test(sort) {
            return Ok(());
        }
        let cause = format!("expected {what}, found a term of sort {}", self.sort_name(sort));
        Err(mistake(stated.text.start, cause))
    }

    fn assert(&mut self) -> Parsed<Command> {
        let stated = self.stated()?;
        self.require(&stated, "a formula", |sort| sort == SortId::BOOL)?;
        self.lexer.close()?;
        let Stated { term, text } = stated;
        let name = self.stacks.last_named.and_then(|(name, at)| (at == text.start).then_some(name));
        self.context.assertions.push(Assertion { term, number: self.state.asserted, name, text });
        self.state.asserted += 1;
        Ok(Command::Assert)
    }

    fn objective(&mut self, maximize: bool) -> Parsed<Command> {
        let stated = self.stated()?;
        self.require(&stated, "an Int or a Real", |sort| self.builder.terms.is_numeric(sort))?;
        self.lexer.close()?;
        self.context.objectives.push(Objective { term: stated.term, maximize, text: stated.text });
        Ok(Command::Objective)
    }

    fn set_logic(&mut self) -> Parsed<()> {
        let name = self.lexer.name()?;
        if self.context.has_logic {
            return Err(self.lexer.error("the logic is set already"));
        }
        self.lexer.close()?;
        self.context.has_logic = true;
        let logic = self.lexer.names.text(name);
        self.context.numerals_are_real = ["LRA", "NRA", "RDL"].iter().any(|s| logic.ends_with(s));
        Ok(())
    }

    fn set_option(&mut self) -> Parsed<Command> {
        let keyword = self.keyword()?;
        let at = self.lexer.next_offset();
        let mut value = String::new();
        if !self.lexer.closes() {
            let token = self.lexer.next()?;
            self.lexer.skip_expression(token)?;
            value = match token {
                Token::Symbol(name) => self.lexer.names.text(name).to_owned(),
                _ => self.lexer.text_from(at),
            };
            self.lexer.close()?;
        }
        if keyword == ":global-declarations" {
            self.context.global_declarations =
                value.parse().map_err(|_| mistake(at, "expected `true` or `false`"))?;
        }
        Ok(Command::SetOption(keyword, value))
    }

    fn levels(&mut self) -> Parsed<(u64, usize)> {
        let at = self.lexer.next_offset();
        let levels = if self.lexer.peek() == Some(b')') { 1 } else { self.lexer.count()? };
        self.lexer.close()?;
        Ok((levels, at))
    }

    fn push(&mut self) -> Parsed<Command> {
        let (levels, at) = self.levels()?;
        if levels > MOST_SCOPES - self.context.depth() as u64 {
            return Err(mistake(at, format!("at most {MOST_SCOPES} scopes may be open")));
        }
        self.context.push(levels as usize);
        Ok(Command::Push(levels as usize))
    }

    fn pop(&mut self) -> Parsed<Command> {
        let ((levels, at), depth) = (self.levels()?, self.context.depth());
        if levels > depth as u64 {
            return Err(mistake(at, format!("this pops more scopes than the {depth} open")));
        }
        self.context.pop(levels as usize);
        Ok(Command::Pop(levels as usize))
    }

    fn declare(&mut self, has_parameters: bool) -> Parsed<()> {
        let (name, at) = (self.lexer.name()?, self.lexer.start);
        let mut parameters = SmallVec::new();
        if has_parameters {
            self.lexer.expect(Token::Open, "a list of sorts")?;
            while !self.lexer.closes() {
                parameters.push(self.sort()?);
            }
        }
        let result = self.sort()?;
        self.lexer.close()?;
        self.check_new_function(name, &parameters, result, at)?;
        let symbol = self.builder.terms.declare(self.lexer.names.text(name), &parameters, result);
        let meaning = if parameters.is_empty() {
            Meaning::Term(self.builder.terms.make(Op::Apply(symbol), &[]))
        } else {
            Meaning::Symbol(symbol)
        };
        let id = self.state.functions.add(Function { parameters, result, meaning });
        self.context.add_function(name, Entity::Declared(id, symbol));
        Ok(())
    }

    fn define(&mut self, has_parameters: bool) -> Parsed<()> {
        let (name, at) = (self.lexer.name()?, self.lexer.start);
        if has_parameters {
            self.bind_parameters()?;
        }
        let parameters = SmallVec::from_slice(&self.stacks.slot_sorts);
        let result = self.sort()?;
        let start = self.lexer.next_offset();
        let body = self.operand()?;
        if !fits(self.sort_of(body), result) {
            let (given, wanted) = (self.sort_name(self.sort_of(body)), self.sort_name(result));
            return Err(mistake(start, format!("the body has sort {given}, not {wanted}")));
        }
        self.lexer.close()?;
        self.check_new_function(name, &parameters, result, at)?;
        let meaning = match body {
            Operand::Term(term) => Meaning::Term(self.builder.coerce(term, result)),
            Operand::Slot(output) => Meaning::Program {
                instructions: self.stacks.instructions.drain(..).collect(),
                output,
            },
        };
        let id = self.state.functions.add(Function { parameters, result, meaning });
        self.context.add_function(name, Entity::Defined(id));
        Ok(())
    }

    fn bind_parameters(&mut self) -> Parsed<()> {
        self.lexer.expect(Token::Open, "a list of parameters")?;
        while !self.lexer.closes() {
            self.lexer.expect(Token::Open, "a parameter, as in `(x Int)`")?;
            let name = self.lexer.name()?;
            if !self.stacks.bind(name, Operand::Slot(self.stacks.slot_sorts.len() as u32), 0) {
                return Err(self.lexer.error(format!("{} is bound twice", self.quote(name))));
            }
            let sort = self.sort()?;
            self.stacks.slot_sorts.push(sort);
            self.lexer.close()?;
        }
        Ok(())
    }

    /// Fails if the name, which stands at `at`, cannot get a function of this signature.
    pub fn check_new_function(
        &self,
        name: NameId,
        parameters: &[SortId],
        result: SortId,
        at: usize,
    ) -> Parsed<()> {
        self.refuse_abstract(name).map_err(|error| mistake(at, error.cause))?;
        let is_same = |&id: &_| {
            let other = &self.state.functions[id];
            other.result == result && other.parameters[..] == *parameters
        };
        if name.builtin().is_some_and(|builtin| builtin.is_core()) {
            Err(mistake(at, format!("{} is built in and cannot be declared", self.quote(name))))
        } else if self.context.functions(name).iter().any(is_same) {
            Err(mistake(at, format!("{} is declared already", self.quote(name))))
        } else {
            Ok(())
        }
    }

    pub fn refuse_abstract(&self, name: NameId) -> Parsed<()> {
        if self.lexer.names.text(name).starts_with('@') {
            return Err(self.lexer.error("names that start with `@` are kept for abstract values"));
        }
        Ok(())
    }

    /// A name, for a message.
    pub fn quote(&self, name: NameId) -> String {
        format!("`{}`", brief(self.lexer.names.text(name)))
    }
}
