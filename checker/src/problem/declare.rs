//! Sorts, and the commands that declare and define names.

use rustc_hash::FxHashMap;

use super::Problem;
use super::builtin::CORE;
use super::lexer::{Name, Token, spell};
use super::scope::{Binding, Body, Function, SortMeaning};
use crate::error::{Check, ensure};
use crate::term::sort::{MAX_DEPTH, SortDeclaration};
use crate::term::{Op, Sort, SortOp, Sorts, Symbol};

impl Problem {
    pub(super) fn spell(&self, name: Name) -> String {
        spell(self.lexer.name_text(name))
    }

    /// Reads items up to and including a closing parenthesis.
    pub(super) fn rest_of_list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Check<T>,
    ) -> Check<Vec<T>> {
        let mut items = Vec::new();
        while !self.lexer.eat(Token::Close)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Check<T>) -> Check<Vec<T>> {
        self.lexer.open()?;
        self.rest_of_list(item)
    }

    /// Reads a name and one more item, in parentheses.
    fn pair<T>(&mut self, item: impl FnOnce(&mut Self) -> Check<T>) -> Check<(Name, T)> {
        self.lexer.open()?;
        let pair = (self.lexer.name()?, item(self)?);
        self.lexer.close()?;
        Ok(pair)
    }

    pub(super) fn sort(&mut self) -> Check<Sort> {
        self.sort_over(&[], 0)
    }

    fn sort_over(&mut self, parameters: &[Name], depth: usize) -> Check<Sort> {
        ensure!(depth <= MAX_DEPTH, "a sort is nested over the limit of {MAX_DEPTH}");
        let is_applied = self.lexer.eat(Token::Open)?;
        let Token::Symbol(name) = self.lexer.next()? else {
            return Err(self.lexer.expected("a supported sort"));
        };
        let mut arguments = Vec::new();
        if is_applied {
            arguments = self.rest_of_list(|this| this.sort_over(parameters, depth + 1))?;
            ensure!(!arguments.is_empty(), "an application needs arguments");
        }
        let parameter = parameters.iter().position(|&parameter| parameter == name);
        let op = match (parameter, self.names.sorts.get(&name), self.lexer.name_text(name)) {
            (Some(position), ..) if !is_applied => SortOp::Parameter(position),
            (_, Some(&SortMeaning::Declared(declaration)), _) => SortOp::Declared(declaration),
            (_, Some(&SortMeaning::Defined { arity, body }), _) => {
                ensure!(arguments.len() == arity, "the sort takes {arity} arguments");
                return expand(&mut self.terms.sorts, body, &arguments, &mut FxHashMap::default());
            }
            (.., "Bool") => SortOp::Bool,
            (.., "Int") => SortOp::Int,
            (.., "Real") => SortOp::Real,
            (.., "Array") => SortOp::Array,
            _ => return Err(format!("the sort {} is not declared", self.spell(name))),
        };
        self.terms.sorts.make(op, arguments)
    }

    pub(super) fn declare_sort(&mut self) -> Check {
        let name = self.lexer.name()?;
        let arity = self.optional_count(0)?;
        self.add_sort(name, arity, &[])
    }

    pub(super) fn define_sort(&mut self) -> Check {
        let (name, parameters) = (self.lexer.name()?, self.list(|this| this.lexer.name())?);
        let mut sorted = parameters.clone();
        sorted.sort_unstable();
        ensure!(sorted.windows(2).all(|pair| pair[0] != pair[1]), "a parameter is bound twice");
        let body = self.sort_over(&parameters, 0)?;
        self.bind_sort(name, SortMeaning::Defined { arity: parameters.len(), body })
    }

    pub(super) fn declare_datatypes(&mut self) -> Check {
        let sorts = self.list(|this| this.pair(|this| this.lexer.count()))?;
        self.lexer.open()?;
        for (name, arity) in sorts {
            ensure!(arity == 0, "only enumerations are supported as datatypes");
            self.declare_enumeration(name)?;
        }
        self.lexer.close()
    }

    pub(super) fn declare_enumeration(&mut self, name: Name) -> Check {
        let constructors = self.list(|this| {
            ensure!(this.lexer.eat(Token::Open)?, "only enumerations are supported as datatypes");
            let constructor = this.lexer.name()?;
            ensure!(this.lexer.eat(Token::Close)?, "only enumerations are supported as datatypes");
            Ok(constructor)
        })?;
        ensure!(!constructors.is_empty(), "a datatype needs a constructor");
        self.add_sort(name, 0, &constructors)
    }

    fn add_sort(&mut self, name: Name, arity: usize, constructors: &[Name]) -> Check {
        let declaration = self.terms.sorts.declarations.len() as u32;
        self.bind_sort(name, SortMeaning::Declared(declaration))?;
        let text = |&name: &Name| self.lexer.name_text(name).to_owned();
        let (name, texts) = (text(&name), constructors.iter().map(text).collect());
        self.terms.sorts.declarations.push(SortDeclaration { name, arity, constructors: texts });
        for (&constructor, position) in constructors.iter().zip(0..) {
            let sort = self.terms.sorts.make(SortOp::Declared(declaration), Vec::new())?;
            let term = self.terms.make(Op::Constructor(sort, position), &[])?;
            self.define(constructor, Vec::new(), sort, Body::Term(term))?;
        }
        Ok(())
    }

    fn bind_sort(&mut self, name: Name, meaning: SortMeaning) -> Check {
        let text = self.lexer.name_text(name);
        ensure!(text != "Bool" && !text.starts_with('@'), "{} cannot be declared", spell(text));
        let is_new = self.names.sorts.insert(name, meaning).is_none();
        ensure!(is_new, "the sort {} is declared already", spell(text));
        if !self.declares_globally {
            self.names.bindings.push(Binding::Sort(name));
        }
        Ok(())
    }

    /// `declare-fun`, or `declare-const` if there is no list of parameters.
    pub(super) fn declare_function(&mut self, has_list: bool) -> Check {
        let name = self.lexer.name()?;
        let parameters = if has_list { self.list(Self::sort)? } else { Vec::new() };
        let result = self.sort()?;
        let op = Op::Apply(self.terms.symbols.len() as u32);
        let text = self.lexer.name_text(name).to_owned();
        self.terms.symbols.push(Symbol { name: text, parameters: parameters.clone(), result });
        let body = if parameters.is_empty() {
            Body::Term(self.terms.make(op, &[])?)
        } else {
            Body::Op(op)
        };
        self.define(name, parameters, result, body)
    }

    /// `define-fun`, or `define-const` if there is no list of parameters.
    pub(super) fn define_function(&mut self, has_list: bool) -> Check {
        let name = self.lexer.name()?;
        let parameters =
            if has_list { self.list(|this| this.pair(Self::sort))? } else { Vec::new() };
        let result = self.sort()?;
        let mut bindings = Vec::new();
        for (&(name, sort), position) in parameters.iter().zip(0..) {
            bindings.push((name, self.terms.make(Op::Parameter(position, sort), &[])?));
        }
        let locals = self.bind(&mut bindings)?;
        let body = self.term()?;
        self.names.truncate_locals(locals);
        let body = Body::Term(self.terms.coerce(body, result)?);
        self.define(name, parameters.iter().map(|&(_, sort)| sort).collect(), result, body)
    }

    pub(super) fn define(
        &mut self,
        name: Name,
        parameters: Vec<Sort>,
        result: Sort,
        body: Body,
    ) -> Check {
        let text = self.lexer.name_text(name);
        let is_core = CORE.iter().any(|&(core, _)| core == text);
        ensure!(!is_core && !text.starts_with('@'), "{} cannot be declared", spell(text));
        let functions = &mut self.names.meanings(name).functions;
        let is_new = functions.iter().all(|f| f.parameters != parameters || f.result != result);
        ensure!(is_new, "{} is declared already", spell(text));
        functions.reserve_exact(1);
        functions.push(Function { parameters, result, body, is_global: self.declares_globally });
        if !self.declares_globally {
            self.names.bindings.push(Binding::Function(name));
        }
        Ok(())
    }
}

/// The body of a `define-sort` with `arguments` in place of its parameters.
fn expand(
    sorts: &mut Sorts,
    body: Sort,
    arguments: &[Sort],
    images: &mut FxHashMap<Sort, Sort>,
) -> Check<Sort> {
    let (op, parts) = match (images.get(&body), sorts.shape(body)) {
        (Some(&image), _) => return Ok(image),
        (_, (SortOp::Parameter(position), _)) => return Ok(arguments[position]),
        (_, (op, parts)) => (op, parts.to_vec()),
    };
    let parts: Check<_> =
        parts.iter().map(|&part| expand(sorts, part, arguments, images)).collect();
    let image = sorts.make(op, parts?)?;
    images.insert(body, image);
    Ok(image)
}
