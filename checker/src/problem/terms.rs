//! The parser of terms. What is still open lies on a stack of frames, so any depth will do.

use cdsat_proof::Division;

use super::Problem;
use super::builtin::Builtin;
use super::lexer::{Name, Reserved, Token, is_number, spell};
use super::scope::{Body, Function};
use crate::error::{Check, ensure};
use crate::rational::Rational;
use crate::term::{Op, Sort, Term, Terms};

/// What stands first in an application.
#[derive(Clone, Copy)]
pub(super) enum Head {
    /// A name, and the result sort that `as` asks for.
    Name(Name, Option<Sort>),
    ConstantArray(Sort),
    Tester(Name),
    Divisible(Term),
}

/// What waits for the term being read.
pub(super) enum Frame {
    /// An application at text position `start`, whose operands start at `first`.
    Operand {
        head: Head,
        first: usize,
        start: usize,
    },
    /// A binding of a `let`, whose earlier bindings start at `first`.
    Binding {
        name: Name,
        first: usize,
    },
    /// The body of a `let`, outside which there are this many local bindings.
    Body {
        locals: usize,
    },
    Annotation,
}

/// The stacks of the parser. They are empty between terms.
#[derive(Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    operands: Vec<Term>,
    /// Bindings that come into force at the body of their `let`.
    bindings: Vec<(Name, Term)>,
}

impl Problem {
    pub(super) fn term(&mut self) -> Check<Term> {
        self.outer_name = None;
        let mut stacks = std::mem::take(&mut self.stacks);
        loop {
            if let Some(term) = self.advance(&mut stacks)?
                && let Some(whole) = self.deliver(term, &mut stacks)?
            {
                self.stacks = stacks;
                return Ok(whole);
            }
        }
    }

    /// Reads until a frame is opened or a term is complete.
    fn advance(&mut self, stacks: &mut Stacks) -> Check<Option<Term>> {
        let term = match self.lexer.next()? {
            Token::Open => return self.open_term(stacks),
            Token::Symbol(name) => self.constant(name, None)?,
            Token::Numeral | Token::Decimal => {
                number(&mut self.terms, self.lexer.token_text(), self.numerals)?
            }
            Token::Close => {
                let Some(Frame::Operand { head, first, start }) = stacks.frames.pop() else {
                    return Err(self.lexer.expected("a term"));
                };
                self.lexer.start = start;
                let term = self.apply(head, &mut stacks.operands[first..])?;
                stacks.operands.truncate(first);
                term
            }
            _ => return Err(self.lexer.expected("a term")),
        };
        Ok(Some(term))
    }

    fn open_term(&mut self, stacks: &mut Stacks) -> Check<Option<Term>> {
        let (start, first) = (self.lexer.start, stacks.operands.len());
        stacks.frames.push(match self.lexer.next()? {
            Token::Symbol(name) => Frame::Operand { head: Head::Name(name, None), first, start },
            Token::Open => Frame::Operand { head: self.compound_head()?, first, start },
            Token::Reserved(Reserved::Annotation) => Frame::Annotation,
            Token::Reserved(Reserved::Let) => {
                self.lexer.open()?;
                self.lexer.open()?;
                Frame::Binding { name: self.lexer.name()?, first: stacks.bindings.len() }
            }
            Token::Reserved(Reserved::As) => {
                let (name, sort) = (self.lexer.name()?, self.sort()?);
                self.lexer.close()?;
                return self.constant(name, Some(sort)).map(Some);
            }
            Token::Reserved(_) => {
                return Err(format!("'{}' is not supported here", self.lexer.token_text()));
            }
            _ => return Err(self.lexer.expected("a function")),
        });
        Ok(None)
    }

    /// The rest of `(as f S)` or `(_ f i)`.
    fn compound_head(&mut self) -> Check<Head> {
        let (kind, name) = (self.lexer.next()?, self.lexer.name()?);
        let is_declared = !self.names.meanings(name).functions.is_empty();
        let head = match (kind, self.lexer.name_text(name)) {
            (Token::Reserved(Reserved::As), "const") if !is_declared => {
                Head::ConstantArray(self.sort()?)
            }
            (Token::Reserved(Reserved::As), _) => Head::Name(name, Some(self.sort()?)),
            (Token::Reserved(Reserved::Index), "is") => Head::Tester(self.lexer.name()?),
            (Token::Reserved(Reserved::Index), "divisible") => {
                let is_positive = self.lexer.next()? == Token::Numeral
                    && self.lexer.token_text().bytes().any(|digit| digit != b'0');
                ensure!(is_positive, "{}", self.lexer.expected("a positive numeral"));
                Head::Divisible(number(&mut self.terms, self.lexer.token_text(), Sort::INT)?)
            }
            (_, name) => return Err(format!("the function {} is not supported", spell(name))),
        };
        self.lexer.close()?;
        Ok(head)
    }

    /// Hands a term to the frames that wait for it. Returns it if it is the whole term.
    fn deliver(&mut self, term: Term, stacks: &mut Stacks) -> Check<Option<Term>> {
        loop {
            match stacks.frames.last_mut() {
                None => return Ok(Some(term)),
                Some(Frame::Operand { .. }) => stacks.operands.push(term),
                Some(frame @ &mut Frame::Binding { name, first }) => {
                    stacks.bindings.push((name, term));
                    self.lexer.close()?;
                    *frame = match self.lexer.next()? {
                        Token::Open => Frame::Binding { name: self.lexer.name()?, first },
                        Token::Close => {
                            Frame::Body { locals: self.bind(&mut stacks.bindings[first..])? }
                        }
                        _ => return Err(self.lexer.expected("a binding or ')'")),
                    };
                    if matches!(frame, Frame::Body { .. }) {
                        stacks.bindings.truncate(first);
                    }
                }
                Some(&mut Frame::Body { locals }) => {
                    self.names.truncate_locals(locals);
                    self.lexer.close()?;
                    stacks.frames.pop();
                    continue;
                }
                Some(Frame::Annotation) => {
                    stacks.frames.pop();
                    self.attributes(term)?;
                    continue;
                }
            }
            return Ok(None);
        }
    }

    /// Binds the names all at once, and returns how many local bindings there were before.
    pub(super) fn bind(&mut self, bindings: &mut [(Name, Term)]) -> Check<usize> {
        bindings.sort_unstable();
        if let Some(pair) = bindings.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(format!("{} is bound twice", self.spell(pair[0].0)));
        }
        let before = self.names.locals.len();
        bindings.iter().for_each(|&(name, term)| self.names.bind_local(name, term));
        Ok(before)
    }

    fn attributes(&mut self, term: Term) -> Check {
        let mut token = self.lexer.next()?;
        loop {
            ensure!(token == Token::Keyword, "{}", self.lexer.expected("an attribute"));
            if self.lexer.token_text() == ":named" {
                let name = self.lexer.name()?;
                ensure!(!self.terms.has_parameter(term), "a named term cannot hold a parameter");
                self.define(name, Vec::new(), self.terms.sort(term), Body::Term(term))?;
                self.outer_name = Some((name, term));
                token = self.lexer.next()?;
            } else {
                token = self.lexer.next()?;
                if !matches!(token, Token::Keyword | Token::Close) {
                    self.lexer.skip(usize::from(token == Token::Open))?;
                    token = self.lexer.next()?;
                }
            }
            if token == Token::Close {
                return Ok(());
            }
        }
    }

    /// A name that stands without arguments.
    fn constant(&mut self, name: Name, result: Option<Sort>) -> Check<Term> {
        let meanings = self.names.meanings(name);
        let term = match (meanings.local, &meanings.functions[..], meanings.builtin) {
            (Some(term), ..) => term,
            (None, [], Some(Builtin::Truth(value))) => Term::TRUE.signed(value),
            (None, [], _) if self.lexer.names[name].strip_prefix(b"-").is_some_and(is_number) => {
                number(&mut self.terms, self.lexer.name_text(name), self.numerals)?
            }
            _ => self.call(name, result, &mut [])?,
        };
        self.qualify(term, result)
    }

    fn qualify(&self, term: Term, result: Option<Sort>) -> Check<Term> {
        let fits = result.is_none_or(|sort| sort == self.terms.sort(term));
        ensure!(fits, "ill-sorted term: {} has not the sort after 'as'", self.terms.quote(term));
        Ok(term)
    }

    fn apply(&mut self, head: Head, operands: &mut [Term]) -> Check<Term> {
        match (head, &*operands) {
            (Head::Name(name, result), _) => {
                let meanings = self.names.meanings(name);
                let builtin = meanings.builtin.filter(|_| meanings.functions.is_empty());
                let may_be_empty = matches!(builtin, Some(Builtin::Junction(_)));
                ensure!(may_be_empty || !operands.is_empty(), "an application needs arguments");
                let term = match builtin {
                    Some(builtin) => self.terms.builtin(builtin, operands)?,
                    None => self.call(name, result, operands)?,
                };
                self.qualify(term, result)
            }
            (Head::ConstantArray(sort), &[element]) => {
                let (_, expected) =
                    self.terms.sorts.array(sort).ok_or("'const' needs an array sort")?;
                let element = self.terms.coerce(element, expected)?;
                self.terms.make(Op::ConstantArray(sort), &[element])
            }
            (Head::Tester(name), &[operand]) => {
                let sort = self.terms.sort(operand);
                let (constructors, text) =
                    (self.terms.sorts.constructors(sort), self.lexer.name_text(name));
                let Some(position) =
                    constructors.iter().position(|constructor| constructor == text)
                else {
                    return Err(format!(
                        "{} is no constructor of {}",
                        spell(text),
                        self.terms.sort_name(sort)
                    ));
                };
                let constructor = self.terms.make(Op::Constructor(sort, position as u32), &[])?;
                self.terms.equal(operand, constructor)
            }
            (Head::Divisible(divisor), &[operand]) => {
                let remainder = self.terms.divide(Division::Mod, operand, divisor)?;
                let zero = self.terms.number(&Rational::ZERO, Sort::INT)?;
                self.terms.equal(remainder, zero)
            }
            _ => Err("this operator takes one argument".into()),
        }
    }

    /// Applies the one declaration or definition of `name` that fits.
    fn call(&mut self, name: Name, result: Option<Sort>, operands: &mut [Term]) -> Check<Term> {
        let (functions, terms) = (&self.names.meanings(name).functions, &mut self.terms);
        let fits = |function: &Function, coerces: bool| {
            let takes = |(&parameter, &operand): (&Sort, &Term)| {
                let sort = terms.sort(operand);
                sort == parameter || (coerces && (sort, parameter) == (Sort::INT, Sort::REAL))
            };
            result.is_none_or(|sort| sort == function.result)
                && function.parameters.len() == operands.len()
                && function.parameters.iter().zip(&*operands).all(takes)
        };
        let coerces = !functions.iter().any(|function| fits(function, false));
        let mut candidates = functions.iter().filter(|function| fits(function, coerces));
        let function = match (candidates.next(), candidates.next()) {
            (Some(function), None) => function,
            (Some(_), Some(_)) => return Err(format!("{} is ambiguous here", self.spell(name))),
            _ if functions.is_empty() => {
                return Err(format!("{} is not declared", self.spell(name)));
            }
            _ => {
                let sorts = terms.sort_names(operands);
                return Err(format!("ill-sorted term: {} cannot take {sorts}", self.spell(name)));
            }
        };
        for (operand, &parameter) in operands.iter_mut().zip(&function.parameters) {
            *operand = terms.coerce(*operand, parameter)?;
        }
        match function.body {
            Body::Op(op) => terms.make(op, operands),
            Body::Term(body) if operands.is_empty() => Ok(body),
            Body::Term(body) => {
                let key = (body, operands.to_vec());
                if let Some(&known) = self.expansions.get(&key) {
                    return Ok(known);
                }
                let expansion = terms.expand(body, operands)?;
                self.expansions.insert(key, expansion);
                Ok(expansion)
            }
        }
    }
}

/// A decimal, or a numeral of sort `numerals`, with or without a minus sign.
fn number(terms: &mut Terms, text: &str, numerals: Sort) -> Check<Term> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let number = match whole.parse() {
        Ok(small) if fraction.bytes().all(|digit| digit == b'0') => Rational::Small(small, 1),
        _ => Rational::parse(&format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())))?,
    };
    terms.number(&number, if fraction.is_empty() { numerals } else { Sort::REAL })
}
