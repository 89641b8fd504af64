//! Sorts, and the commands that declare and define them.
//!
//! A definition is kept expanded, with a placeholder sort for each parameter. Sorts nest only to a
//! small limit, so these functions may recurse.

use rustc_hash::FxHashMap;

use super::error::{Parsed, brief, mistake};
use super::lexer::Token;
use super::names::NameId;
use super::{Parser, context::Entity, function::Function, function::Meaning};
use crate::term::{Sort, SortId};

const DEEPEST: u8 = 64;
/// What a sort costs, in the units of the size limit.
const SORT_SIZE: usize = 40;
/// The `declaration` of the placeholder for a definition's first parameter; the others count down.
const FIRST_PARAMETER: u32 = u32::MAX;

/// What the name of a sort stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum SortSymbol {
    Array,
    /// A declared symbol that takes sorts.
    Family {
        declaration: u32,
        arity: u64,
    },
    /// A sort, in which placeholders stand for the first `arity` arguments.
    Template {
        body: SortId,
        arity: u64,
    },
}

impl Parser<'_> {
    pub fn sort(&mut self) -> Parsed<SortId> {
        self.nested_sort(&FxHashMap::default(), 0)
    }

    fn nested_sort(&mut self, parameters: &FxHashMap<NameId, SortId>, depth: u8) -> Parsed<SortId> {
        let first = self.lexer.next()?;
        let at = self.lexer.start;
        if depth > DEEPEST {
            return Err(mistake(at, too_deep()));
        }
        let name = match if first == Token::Open { self.lexer.next()? } else { first } {
            Token::Symbol(name) => name,
            Token::Reserved(NameId::INDEXED) if first == Token::Open => {
                let name = self.lexer.name()?;
                return Err(mistake(at, format!("the sort {} is not supported", self.quote(name))));
            }
            _ => return Err(self.lexer.expected("a sort")),
        };
        let symbol = match parameters.get(&name) {
            Some(&body) if first != Token::Open => SortSymbol::Template { body, arity: 0 },
            _ => self.sort_symbol(name)?,
        };
        let mut arguments = Vec::new();
        while first == Token::Open && (arguments.is_empty() || !self.lexer.closes()) {
            arguments.push(self.nested_sort(parameters, depth + 1)?);
        }
        self.apply_sort(name, symbol, arguments).map_err(|cause| mistake(at, cause))
    }

    fn sort_symbol(&self, name: NameId) -> Parsed<SortSymbol> {
        let plain = |body| SortSymbol::Template { body, arity: 0 };
        Ok(match (self.context.sort(name), self.lexer.names.text(name)) {
            (Some(symbol), _) => symbol,
            (_, "Bool") => plain(SortId::BOOL),
            (_, "Int") => plain(SortId::INT),
            (_, "Real") => plain(SortId::REAL),
            (_, "Array") => SortSymbol::Array,
            _ => return Err(self.lexer.error(format!("unknown sort {}", self.quote(name)))),
        })
    }

    fn apply_sort(
        &mut self,
        name: NameId,
        symbol: SortSymbol,
        arguments: Vec<SortId>,
    ) -> Result<SortId, String> {
        let given = arguments.len() as u64;
        match symbol {
            SortSymbol::Array if given == 2 => self.intern(Sort::Array(arguments[0], arguments[1])),
            SortSymbol::Family { declaration, arity } if given == arity => {
                let name = self.lexer.names.text(name).to_owned();
                self.intern(Sort::Declared { declaration, name, arguments, constructors: vec![] })
            }
            SortSymbol::Template { body, arity: 0 } if given == 0 => Ok(body),
            SortSymbol::Template { body, arity } if given == arity => {
                let mut images = FxHashMap::default();
                for (position, argument) in arguments.into_iter().enumerate() {
                    images.insert(self.placeholder(position)?, argument);
                }
                self.substitute(body, &mut images)
            }
            SortSymbol::Array => Err(format!("the sort `Array` takes 2 sorts, not {given}")),
            SortSymbol::Family { arity, .. } | SortSymbol::Template { arity, .. } => {
                Err(format!("the sort {} takes {arity} sorts, not {given}", self.quote(name)))
            }
        }
    }

    fn substitute(
        &mut self,
        sort: SortId,
        images: &mut FxHashMap<SortId, SortId>,
    ) -> Result<SortId, String> {
        if let Some(&image) = images.get(&sort) {
            return Ok(image);
        }
        let Some(mut info) = self.builder.terms.sort_info(sort).cloned() else { return Ok(sort) };
        for part in parts(&mut info) {
            *part = self.substitute(*part, images)?;
        }
        let image = self.intern(info)?;
        images.insert(sort, image);
        Ok(image)
    }

    fn placeholder(&mut self, position: usize) -> Result<SortId, String> {
        let declaration = FIRST_PARAMETER - position as u32;
        let (name, arguments, constructors) = Default::default();
        self.intern(Sort::Declared { declaration, name, arguments, constructors })
    }

    fn intern(&mut self, mut sort: Sort) -> Result<SortId, String> {
        let depths = &mut self.state.sort_depths;
        let above = parts(&mut sort).into_iter().map(|part| depths.get(part).unwrap_or(&0) + 1);
        let depth = above.max().unwrap_or(0);
        if depth > DEEPEST {
            return Err(too_deep());
        }
        let id = self.builder.terms.intern_sort(sort);
        if depths.insert(id, depth).is_none() {
            self.builder.charge(SORT_SIZE)?;
        }
        Ok(id)
    }

    /// Reads the name of a sort that is being declared or defined.
    fn new_sort_name(&mut self) -> Parsed<NameId> {
        let name = self.lexer.name()?;
        self.refuse_abstract(name)?;
        if self.context.sort(name).is_some() || self.lexer.names.text(name) == "Bool" {
            return Err(self.lexer.error(format!("the sort {} exists already", self.quote(name))));
        }
        Ok(name)
    }

    pub fn declare_sort(&mut self) -> Parsed<()> {
        let name = self.new_sort_name()?;
        let arity = if self.lexer.peek() == Some(b')') { 0 } else { self.lexer.count()? };
        self.lexer.close()?;
        let mut symbol = SortSymbol::Family { declaration: self.state.sorts_declared, arity };
        if arity == 0 {
            let body =
                self.apply_sort(name, symbol, Vec::new()).map_err(|c| self.lexer.error(c))?;
            symbol = SortSymbol::Template { body, arity };
        }
        self.context.add_sort(name, symbol);
        self.state.sorts_declared += 1;
        Ok(())
    }

    pub fn define_sort(&mut self) -> Parsed<()> {
        let name = self.new_sort_name()?;
        let mut parameters = FxHashMap::default();
        self.lexer.open()?;
        while !self.lexer.closes() {
            let parameter = self.lexer.name()?;
            let sort = self.placeholder(parameters.len()).map_err(|c| self.lexer.error(c))?;
            if parameters.insert(parameter, sort).is_some() {
                return Err(self.lexer.error(format!("{} is bound twice", self.quote(parameter))));
            }
        }
        let body = self.nested_sort(&parameters, 0)?;
        self.lexer.close()?;
        self.context.add_sort(name, SortSymbol::Template { body, arity: parameters.len() as u64 });
        Ok(())
    }

    pub fn declare_datatype(&mut self) -> Parsed<()> {
        let name = self.new_sort_name()?;
        self.enumeration(name, self.state.sorts_declared)?;
        self.lexer.close()?;
        self.state.sorts_declared += 1;
        Ok(())
    }

    pub fn declare_datatypes(&mut self) -> Parsed<()> {
        let mut names = Vec::new();
        self.lexer.open()?;
        while names.is_empty() || !self.lexer.closes() {
            self.lexer.expect(Token::Open, "a sort and its arity, as in `(Colour 0)`")?;
            names.push(self.new_sort_name()?);
            if self.lexer.count()? != 0 {
                return Err(self.lexer.error(ONLY_ENUMERATIONS));
            }
            self.lexer.close()?;
        }
        self.lexer.open()?;
        for (&name, declaration) in names.iter().zip(self.state.sorts_declared..) {
            if self.context.sort(name).is_some() {
                return Err(self.lexer.error(format!("{} is declared twice", self.quote(name))));
            }
            self.enumeration(name, declaration)?;
        }
        self.lexer.close()?;
        self.lexer.close()?;
        self.state.sorts_declared += names.len() as u32;
        Ok(())
    }

    /// Reads `((c₁) … (cₙ))` and declares the sort and its constructors.
    fn enumeration(&mut self, name: NameId, declaration: u32) -> Parsed<()> {
        let mut members = Vec::new();
        self.lexer.open()?;
        while members.is_empty() || !self.lexer.closes() {
            self.lexer.expect(Token::Open, "a constructor, as in `(red)`")?;
            members.push((self.lexer.name()?, self.lexer.start));
            if !self.lexer.closes() {
                return Err(mistake(self.lexer.position, ONLY_ENUMERATIONS));
            }
        }
        let text = |name| self.lexer.names.text(name).to_owned();
        let constructors = members.iter().map(|&(member, _)| text(member)).collect();
        let sort =
            Sort::Declared { declaration, name: text(name), arguments: vec![], constructors };
        let body = self.intern(sort).map_err(|cause| self.lexer.error(cause))?;
        self.context.add_sort(name, SortSymbol::Template { body, arity: 0 });
        for (position, (member, at)) in members.into_iter().enumerate() {
            self.check_new_function(member, &[], body, at)?;
            let meaning = Meaning::Term(self.builder.terms.constructor(body, position as u32));
            let function = Function { parameters: Default::default(), result: body, meaning };
            let id = self.state.functions.add(function);
            self.context.add_function(member, Entity::Defined(id));
        }
        Ok(())
    }
}

const ONLY_ENUMERATIONS: &str = "the only datatypes that are supported are enumerations";

fn too_deep() -> String {
    format!("a sort may be nested at most {DEEPEST} deep")
}

fn parts(sort: &mut Sort) -> Vec<&mut SortId> {
    match sort {
        Sort::Array(index, element) => vec![index, element],
        Sort::Declared { arguments, .. } => arguments.iter_mut().collect(),
    }
}

impl Parser<'_> {
    /// A sort, for a message.
    pub fn sort_name(&self, sort: SortId) -> String {
        brief(self.builder.terms.display_sort(sort))
    }
}
