//! Terms. They are built as their parentheses close, with no tree in between, and the open ones
//! wait on an explicit stack, so nesting costs no call stack.

use super::Parser;
use super::application::Head;
use super::builtin::Builtin;
use super::context::Entity;
use super::error::{Mistake, Parsed, mistake};
use super::function::{Function, Instruction, Meaning, Operand};
use super::lexer::Token;
use super::names::NameId;
use crate::number::Rational;
use crate::term::{SortId, Term};

/// An open parenthesis that waits for a term.
#[derive(Clone, Copy, Debug)]
enum Frame {
    /// The arguments so far are the operands from `first`.
    Application {
        head: Head,
        first: usize,
        at: usize,
    },
    /// The names so far are the pending ones from `first`, and their terms are the last operands.
    Bindings {
        first: usize,
    },
    /// The body of a `let`, after which only `shadowed` bindings stay shadowed.
    Body {
        shadowed: usize,
    },
    Annotation {
        at: usize,
    },
}

/// The working memory of the term reader. It is empty between commands.
#[derive(Debug, Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    pub operands: Vec<Operand>,
    pending: Vec<(NameId, usize)>,
    /// What each name is bound to, and the position in `shadowed` of that binding.
    pub bindings: Vec<Option<(Operand, u32)>>,
    shadowed: Vec<(NameId, Option<(Operand, u32)>)>,
    /// The sorts and the terms among the arguments of the application being built.
    pub sorts: Vec<SortId>,
    pub args: Vec<Term>,
    /// The body of the definition being read, and the sort of each of its slots.
    pub instructions: Vec<Instruction>,
    pub slot_sorts: Vec<SortId>,
    /// The name that the last annotation gave, and where that annotation starts.
    pub last_named: Option<(NameId, usize)>,
    /// Whether `(as @n S)` is a term.
    pub abstract_values: bool,
}

impl Stacks {
    /// Binds a name, unless it was bound since `shadowed` bindings were shadowed.
    pub fn bind(&mut self, name: NameId, operand: Operand, shadowed: usize) -> bool {
        if self.bindings.len() <= name.index() {
            self.bindings.resize(name.index() + 1, None);
        }
        let old = self.bindings[name.index()].replace((operand, self.shadowed.len() as u32));
        self.shadowed.push((name, old));
        old.is_none_or(|(_, position)| (position as usize) < shadowed)
    }

    fn unbind(&mut self, shadowed: usize) {
        for (name, old) in self.shadowed.drain(shadowed..).rev() {
            self.bindings[name.index()] = old;
        }
    }

    pub fn clear(&mut self) {
        self.unbind(0);
        self.frames.clear();
        self.operands.clear();
        self.pending.clear();
        self.instructions.clear();
        self.slot_sorts.clear();
        self.last_named = None;
        self.abstract_values = false;
    }
}

impl Parser<'_> {
    /// Reads a term outside any definition's parameters.
    pub fn term(&mut self) -> Parsed<Term> {
        match self.operand()? {
            Operand::Term(term) => Ok(term),
            Operand::Slot(_) => unreachable!("no parameter is bound"),
        }
    }

    pub fn operand(&mut self) -> Parsed<Operand> {
        loop {
            let mut finished = self.start_term()?;
            while let Some(operand) = finished {
                let Some(&frame) = self.stacks.frames.last() else { return Ok(operand) };
                finished = self.continue_frame(frame, operand)?;
            }
        }
    }

    /// Reads a leaf and returns it, or opens a frame.
    #[inline]
    fn start_term(&mut self) -> Parsed<Option<Operand>> {
        let token = self.lexer.next()?;
        let at = self.lexer.start;
        match token {
            Token::Symbol(name) => self.leaf(name, None, at).map(Some),
            Token::Open => self.open_frame(at),
            Token::Numeral if !self.context.numerals_are_real => self.number(SortId::INT).map(Some),
            Token::Numeral | Token::Decimal => self.number(SortId::REAL).map(Some),
            Token::Bits => Err(mistake(at, "bit-vectors are not supported")),
            Token::String => Err(mistake(at, "strings are not supported")),
            _ => Err(self.lexer.expected("a term")),
        }
    }

    fn open_frame(&mut self, at: usize) -> Parsed<Option<Operand>> {
        let first = self.stacks.operands.len();
        let frame = match self.lexer.next()? {
            Token::Symbol(name) => {
                let is_junction = || matches!(name.builtin(), Some(Builtin::And | Builtin::Or));
                if is_junction() && self.lexer.closes() {
                    return self.apply(Head::Name(name, None), first, at).map(Some);
                }
                Frame::Application { head: Head::Name(name, None), first, at }
            }
            Token::Open => Frame::Application { head: self.compound_head()?, first, at },
            Token::Reserved(NameId::LET) => {
                let first = self.stacks.pending.len();
                self.lexer.open()?;
                self.start_binding()?;
                Frame::Bindings { first }
            }
            Token::Reserved(NameId::ANNOTATION) => Frame::Annotation { at },
            Token::Reserved(NameId::AS) => {
                let (name, sort) = self.qualified_name()?;
                return self.leaf(name, Some(sort), at).map(Some);
            }
            Token::Reserved(NameId::FORALL | NameId::EXISTS) => {
                return Err(mistake(at, "quantifiers are not supported"));
            }
            Token::Reserved(NameId::INDEXED) => {
                let name = self.lexer.name()?;
                return Err(self.unsupported_index(name));
            }
            Token::Reserved(word) => {
                return Err(mistake(at, format!("{} is not supported", self.quote(word))));
            }
            _ => return Err(self.lexer.expected("an operator")),
        };
        self.stacks.frames.push(frame);
        Ok(None)
    }

    /// Gives the top frame the term that it waited for. Returns its own term if it is complete.
    #[inline]
    fn continue_frame(&mut self, frame: Frame, operand: Operand) -> Parsed<Option<Operand>> {
        let result = match frame {
            Frame::Application { head, first, at } => {
                self.stacks.operands.push(operand);
                if !self.lexer.closes() {
                    return Ok(None);
                }
                self.apply(head, first, at)?
            }
            Frame::Bindings { first } => {
                self.stacks.operands.push(operand);
                self.lexer.close()?;
                if self.lexer.closes() {
                    self.enter_body(first)?;
                } else {
                    self.start_binding()?;
                }
                return Ok(None);
            }
            Frame::Body { shadowed } => {
                self.lexer.close()?;
                self.stacks.unbind(shadowed);
                operand
            }
            Frame::Annotation { at } => {
                self.attributes(operand, at)?;
                operand
            }
        };
        self.stacks.frames.pop();
        Ok(Some(result))
    }

    fn start_binding(&mut self) -> Parsed<()> {
        self.lexer.expect(Token::Open, "a binding, as in `(x 1)`")?;
        let name = self.lexer.name()?;
        self.stacks.pending.push((name, self.lexer.start));
        Ok(())
    }

    /// Binds the names of a `let`, all at once.
    fn enter_body(&mut self, first: usize) -> Parsed<()> {
        let shadowed = self.stacks.shadowed.len();
        let values = self.stacks.operands.len() - (self.stacks.pending.len() - first);
        for (position, value) in (first..self.stacks.pending.len()).zip(values..) {
            let (name, at) = self.stacks.pending[position];
            if !self.stacks.bind(name, self.stacks.operands[value], shadowed) {
                return Err(mistake(at, format!("{} is bound twice", self.quote(name))));
            }
        }
        self.stacks.pending.truncate(first);
        self.stacks.operands.truncate(values);
        self.stacks.frames.pop();
        self.stacks.frames.push(Frame::Body { shadowed });
        Ok(())
    }

    fn attributes(&mut self, operand: Operand, start: usize) -> Parsed<()> {
        loop {
            self.lexer.expect(Token::Keyword, "an attribute")?;
            if self.lexer.spelling() == ":named" {
                let (name, at) = (self.lexer.name()?, self.lexer.start);
                let Operand::Term(term) = operand else {
                    return Err(mistake(at, "a named term cannot hold a parameter"));
                };
                let (result, meaning) = (self.builder.terms.sort(term), Meaning::Term(term));
                self.check_new_function(name, &[], result, at)?;
                let function = Function { parameters: Default::default(), result, meaning };
                let id = self.state.functions.add(function);
                self.context.add_function(name, Entity::Named(id, term));
                self.stacks.last_named = Some((name, start));
            } else if !matches!(self.lexer.peek(), Some(b':' | b')')) {
                let token = self.lexer.next()?;
                self.lexer.skip_expression(token)?;
            }
            if self.lexer.closes() {
                return Ok(());
            }
        }
    }

    /// Reads the rest of `(as f S)`.
    pub fn qualified_name(&mut self) -> Parsed<(NameId, SortId)> {
        let qualified = (self.lexer.name()?, self.sort()?);
        self.lexer.close()?;
        Ok(qualified)
    }

    fn compound_head(&mut self) -> Parsed<Head> {
        match self.lexer.next()? {
            Token::Reserved(NameId::AS) => {
                let (name, sort) = self.qualified_name()?;
                let is_constant = self.lexer.names.text(name) == "const"
                    && self.context.functions(name).is_empty();
                return Ok(if is_constant {
                    Head::Builtin(Builtin::Constant(sort))
                } else {
                    Head::Name(name, Some(sort))
                });
            }
            Token::Reserved(NameId::INDEXED) => {}
            _ => return Err(self.lexer.expected("`as` or `_`")),
        }
        let name = self.lexer.name()?;
        let head = match self.lexer.names.text(name) {
            "is" => Head::Is(self.lexer.name()?),
            "divisible" => {
                self.lexer.expect(Token::Numeral, "a numeral")?;
                let divisor = self.literal()?;
                if divisor.is_zero() {
                    return Err(self.lexer.expected("a positive numeral"));
                }
                Head::Divisible(self.builder.terms.numeral(divisor, SortId::INT))
            }
            _ => return Err(self.unsupported_index(name)),
        };
        self.lexer.close()?;
        Ok(head)
    }

    fn unsupported_index(&self, name: NameId) -> Box<Mistake> {
        self.lexer.error(format!("the indexed symbol {} is not supported here", self.quote(name)))
    }

    fn literal(&self) -> Parsed<Rational> {
        let text = &self.lexer.text[self.lexer.start..self.lexer.position];
        if text.len() <= 18 && !text.contains(&b'.') {
            return Ok(text.iter().fold(0, |n, digit| 10 * n + i64::from(digit - b'0')).into());
        }
        let number = std::str::from_utf8(text).ok().and_then(Rational::parse);
        number.ok_or_else(|| self.lexer.expected("a number"))
    }

    fn number(&mut self, sort: SortId) -> Parsed<Operand> {
        let number = self.literal()?;
        Ok(Operand::Term(self.builder.terms.numeral(number, sort)))
    }
}
