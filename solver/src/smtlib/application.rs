//! What a name means where it stands, and the application of that to its arguments.
//!
//! An application of nothing but terms is built at once. One that holds a parameter is only
//! sort-checked, and becomes an instruction of the definition being read.

use super::Parser;
use super::builtin::{Builtin, fits, list};
use super::error::{Parsed, mistake};
use super::expression::Stacks;
use super::function::{Callee, Function, FunctionId, Instruction, Meaning, Operand};
use super::lexer::MOST_DIGITS;
use super::names::NameId;
use crate::number::Rational;
use crate::term::{Op, SortId, Term};

/// What stands first in an application.
#[derive(Clone, Copy, Debug)]
pub(super) enum Head {
    /// A name, perhaps with `as` and the sort of the result.
    Name(NameId, Option<SortId>),
    Builtin(Builtin),
    /// `(_ divisible k)`
    Divisible(Term),
    /// `(_ is c)`
    Is(NameId),
}

impl Parser<'_> {
    pub fn sort_of(&self, operand: Operand) -> SortId {
        match operand {
            Operand::Term(term) => self.builder.terms.sort(term),
            Operand::Slot(slot) => self.stacks.slot_sorts[slot as usize],
        }
    }

    /// A name without arguments.
    #[inline]
    pub fn leaf(&mut self, name: NameId, sort: Option<SortId>, at: usize) -> Parsed<Operand> {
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
        if self.stacks.abstract_values && self.lexer.names.text(name).starts_with('@') {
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

    /// `@n` is built as constructor `n` of its uninterpreted sort, and never reaches the search.
    pub fn abstract_value(
        &mut self,
        name: NameId,
        sort: Option<SortId>,
        at: usize,
    ) -> Parsed<Term> {
        let digits = self.lexer.names.text(name).strip_prefix('@');
        let label = digits.filter(|d| !d.starts_with('+')).and_then(|d| d.parse().ok());
        let cause = match (label, sort) {
            (None, _) => "is no label, such as `@0`",
            (Some(label), Some(sort)) if self.builder.terms.is_uninterpreted(sort) => {
                return Ok(self.builder.terms.constructor(sort, label));
            }
            _ => "needs an uninterpreted sort, as in `(as @0 U)`",
        };
        Err(mistake(at, format!("{} {cause}", self.quote(name))))
    }

    /// Applies `head` to the operands from `first`, and removes those.
    pub fn apply(&mut self, head: Head, first: usize, at: usize) -> Parsed<Operand> {
        self.builder.ledger.offset = at;
        let result = self.try_apply(head, first).map_err(|cause| mistake(at, cause));
        self.stacks.operands.truncate(first);
        result
    }

    fn try_apply(&mut self, head: Head, first: usize) -> Result<Operand, String> {
        match head {
            Head::Name(..) | Head::Builtin(_) => self.call(head, first),
            Head::Is(name) => {
                let constructor = self.tested_constructor(name, first)?;
                self.stacks.operands.push(Operand::Term(constructor));
                self.call(Head::Builtin(Builtin::Equal), first)
            }
            Head::Divisible(divisor) => {
                if !matches!(self.stacks.operands[first..], [n] if self.sort_of(n) == SortId::INT) {
                    return Err("`divisible` takes one term of sort Int".into());
                }
                self.stacks.operands.push(Operand::Term(divisor));
                self.stacks.operands[first] = self.call(Head::Builtin(Builtin::Mod), first)?;
                let zero = self.builder.terms.numeral(Rational::ZERO, SortId::INT);
                self.stacks.operands[first + 1] = Operand::Term(zero);
                self.call(Head::Builtin(Builtin::Equal), first)
            }
        }
    }

    #[inline]
    fn call(&mut self, head: Head, first: usize) -> Result<Operand, String> {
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
            Head::Builtin(builtin) => builtin,
            Head::Divisible(_) | Head::Is(_) => unreachable!("these are spelled out first"),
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
