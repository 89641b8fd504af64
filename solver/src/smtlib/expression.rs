//! Terms. They are built as their parentheses close, with no tree in between, and the open ones
//! wait on an explicit stack, so nesting costs no call stack.

use super::Parser;
use super::builtin::{Builtin, fits, list};
use super::context::Entity;
use super::error::{Mistake, Parsed, mistake};
use super::function::{Callee, Function, FunctionId, Instruction, Meaning, Operand};
use super::lexer::{MOST_DIGITS, Token};
use super::names::NameId;
use crate::number::Rational;
use crate::term::{Op, SortId, Term};

/// What stands first in an application.
#[derive(Clone, Copy, Debug)]
enum Head {
    /// A name, perhaps with `as` and the sort of the result.
    Name(NameId, Option<SortId>),
    Constant(SortId),
    /// `(_ divisible k)`
    Divisible(Term),
    /// `(_ is c)`
    Is(NameId),
}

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
    operands: Vec<Operand>,
    pending: Vec<(NameId, usize)>,
    /// What each name is bound to, and the position in `shadowed` of that binding.
    bindings: Vec<Option<(Operand, u32)>>,
    shadowed: Vec<(NameId, Option<(Operand, u32)>)>,
    sorts: Vec<SortId>,
    args: Vec<Term>,
    /// The body of the definition being read, and the sort of each of its slots.
    pub instructions: Vec<Instruction>,
    pub slot_sorts: Vec<SortId>,
    /// The name that the last annotation gave, and where that annotation starts.
    pub last_named: Option<(NameId, usize)>,
    /// Whether `(as @n S)` is a term. It is built as constructor `n` of the uninterpreted sort.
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

    fn qualified_name(&mut self) -> Parsed<(NameId, SortId)> {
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
                    Head::Constant(sort)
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

    pub fn sort_of(&self, operand: Operand) -> SortId {
        match operand {
            Operand::Term(term) => self.builder.terms.sort(term),
            Operand::Slot(slot) => self.stacks.slot_sorts[slot as usize],
        }
    }

    /// A name without arguments.
    #[inline]
    fn leaf(&mut self, name: NameId, sort: Option<SortId>, at: usize) -> Parsed<Operand> {
        if let Some(&Some((operand, _))) = self.stacks.bindings.get(name.index()) {
            self.check_result(name, self.sort_of(operand), sort).map_err(|c| mistake(at, c))?;
            return Ok(operand);
        }
        if let (&[only], None) = (self.context.functions(name), sort)
            && let Function { parameters, meaning: Meaning::Term(term), .. } =
                &self.state.functions[only]
            && parameters.is_empty()
        {
            return Ok(Operand::Term(*term));
        }
        if matches!(name.builtin(), Some(Builtin::And | Builtin::Or)) {
            return Err(mistake(at, format!("{} needs parentheses", self.quote(name))));
        }
        if !self.context.functions(name).is_empty() || name.builtin().is_some() {
            return self.apply(Head::Name(name, sort), self.stacks.operands.len(), at);
        }
        if self.lexer.names.text(name).starts_with('@') {
            return self.abstract_value(name, sort, at).map(Operand::Term);
        }
        let term = self.negative_number(name).ok_or_else(|| mistake(at, self.unknown(name)))?;
        self.check_result(name, self.builder.terms.sort(term), sort).map_err(|c| mistake(at, c))?;
        Ok(Operand::Term(term))
    }

    /// The number that a symbol such as `-5` spells. The standard lacks these, but files have them.
    fn negative_number(&mut self, name: NameId) -> Option<Term> {
        let text = self.lexer.names.text(name);
        let digits = text.strip_prefix('-').filter(|digits| digits.len() <= MOST_DIGITS)?;
        let is_numeral = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !digits.splitn(2, '.').all(is_numeral) {
            return None;
        }
        let is_real = self.context.numerals_are_real || digits.contains('.');
        let sort = if is_real { SortId::REAL } else { SortId::INT };
        Some(self.builder.terms.numeral(Rational::parse(text)?, sort))
    }

    pub fn abstract_value(
        &mut self,
        name: NameId,
        sort: Option<SortId>,
        at: usize,
    ) -> Parsed<Term> {
        let digits = self.lexer.names.text(name).strip_prefix('@');
        let label = digits.filter(|d| !d.starts_with('+')).and_then(|d| d.parse().ok());
        let cause = match (label, sort) {
            (None, _) => "is unknown",
            _ if !self.stacks.abstract_values => "is an abstract value, which cannot stand here",
            (Some(label), Some(sort)) if self.builder.terms.is_uninterpreted(sort) => {
                return Ok(self.builder.terms.constructor(sort, label));
            }
            _ => "needs an uninterpreted sort, as in `(as @0 U)`",
        };
        Err(mistake(at, format!("{} {cause}", self.quote(name))))
    }

    /// Applies `head` to the operands from `first`, and removes those.
    fn apply(&mut self, head: Head, first: usize, at: usize) -> Parsed<Operand> {
        let result = self.try_apply(head, first).map_err(|cause| mistake(at, cause));
        self.stacks.operands.truncate(first);
        result
    }

    fn try_apply(&mut self, head: Head, first: usize) -> Result<Operand, String> {
        match head {
            Head::Divisible(divisor) => self.stacks.operands.push(Operand::Term(divisor)),
            Head::Is(name) => {
                let constructor = self.tested_constructor(name, first)?;
                self.stacks.operands.push(Operand::Term(constructor));
            }
            Head::Name(..) | Head::Constant(_) => {}
        }
        let Stacks { operands, sorts, args, slot_sorts, .. } = &mut *self.stacks;
        sorts.clear();
        args.clear();
        for &operand in &operands[first..] {
            sorts.push(match operand {
                Operand::Slot(slot) => slot_sorts[slot as usize],
                Operand::Term(term) => {
                    args.push(term);
                    self.builder.terms.sort(term)
                }
            });
        }
        let (callee, result) = self.resolve(head)?;
        let Stacks { operands, sorts, args, slot_sorts, instructions, .. } = &mut *self.stacks;
        if args.len() == sorts.len() {
            return self.state.functions.apply(callee, args, &mut self.builder).map(Operand::Term);
        }
        instructions.push(Instruction { callee, operands: operands[first..].into() });
        slot_sorts.push(result);
        Ok(Operand::Slot(slot_sorts.len() as u32 - 1))
    }

    /// The constructor that `((_ is name) a)` compares with.
    fn tested_constructor(&mut self, name: NameId, first: usize) -> Result<Term, String> {
        let &[operand] = &self.stacks.operands[first..] else {
            return Err("`is` takes one argument".into());
        };
        let (sort, terms) = (self.sort_of(operand), &*self.builder.terms);
        let is_it = |term: Term| {
            matches!(terms.op(term), Op::Constructor(position) if terms.sort(term) == sort
                && terms.constructors(sort)[position as usize] == self.lexer.names.text(name))
        };
        let meaning = |&id: &FunctionId| match self.state.functions[id].meaning {
            Meaning::Term(term) if is_it(term) => Some(term),
            _ => None,
        };
        self.context.functions(name).iter().find_map(meaning).ok_or_else(|| {
            format!("{} is no constructor of {}", self.quote(name), self.sort_name(sort))
        })
    }

    /// What `head` means for arguments of the sorts on the stack, and the sort that it gives.
    #[inline]
    fn resolve(&self, head: Head) -> Result<(Callee, SortId), String> {
        let builtin = match head {
            Head::Name(name, sort) if !self.context.functions(name).is_empty() => {
                let id = self.overload(name, sort)?;
                return Ok((Callee::Function(id), self.state.functions[id].result));
            }
            Head::Name(name, _) => name.builtin().ok_or_else(|| self.unknown(name))?,
            Head::Constant(sort) => Builtin::Constant(sort),
            Head::Divisible(_) => Builtin::Divisible,
            Head::Is(_) => Builtin::Equal,
        };
        let result = builtin.result(self.builder.terms, &self.stacks.sorts)?;
        if let Head::Name(name, wanted) = head {
            self.check_result(name, result, wanted)?;
        }
        Ok((Callee::Builtin(builtin), result))
    }

    fn overload(&self, name: NameId, result: Option<SortId>) -> Result<FunctionId, String> {
        let (sorts, candidates) = (&self.stacks.sorts, self.context.functions(name));
        for is_exact in [true, false] {
            let takes = |(&given, &wanted)| given == wanted || !is_exact && fits(given, wanted);
            let mut matches = candidates.iter().filter(|&&id| {
                let function = &self.state.functions[id];
                function.parameters.len() == sorts.len()
                    && sorts.iter().zip(&function.parameters).all(takes)
                    && result.is_none_or(|sort| sort == function.result)
            });
            match (matches.next(), matches.next()) {
                (Some(&id), None) => return Ok(id),
                (None, _) => {}
                _ => return Err(format!("{} is ambiguous; use `as`", self.quote(name))),
            }
        }
        let given = list(self.builder.terms, sorts);
        let &[only] = candidates else {
            return Err(format!("no declaration of {} fits {given}", self.quote(name)));
        };
        self.check_result(name, self.state.functions[only].result, result)?;
        let wanted = list(self.builder.terms, &self.state.functions[only].parameters);
        Err(format!("{} takes {wanted}, but is given {given}", self.quote(name)))
    }

    #[inline]
    fn check_result(
        &self,
        name: NameId,
        sort: SortId,
        wanted: Option<SortId>,
    ) -> Result<(), String> {
        let Some(wanted) = wanted.filter(|&wanted| wanted != sort) else { return Ok(()) };
        let (sort, wanted) = (self.sort_name(sort), self.sort_name(wanted));
        Err(format!("{} has sort {sort}, not {wanted}", self.quote(name)))
    }

    fn unknown(&self, name: NameId) -> String {
        format!("unknown symbol {}", self.quote(name))
    }
}
