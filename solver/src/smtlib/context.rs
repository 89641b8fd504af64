//! The assertion stack: what names mean, and which assertions and objectives are in scope.
//!
//! Every new name is logged, so that a `pop`, or a command that fails halfway, can take it back.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::function::FunctionId;
use super::names::NameId;
use super::sorts::SortSymbol;
use crate::term::{SymbolId, Term};

/// An assertion in scope.
#[derive(Clone, Debug)]
pub(crate) struct Assertion {
    pub term: Term,
    /// How many `assert` commands come before it, popped ones included.
    pub number: u32,
    /// The name that `:named` gives to the whole formula.
    pub name: Option<NameId>,
    /// Where the script states the formula.
    pub text: Range<usize>,
}

/// A term to minimise or maximise.
#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub term: Term,
    pub maximize: bool,
    pub text: Range<usize>,
}

/// What a name was introduced as.
#[derive(Clone, Copy, Debug)]
pub(super) enum Entity {
    Declared(FunctionId, SymbolId),
    Defined(FunctionId),
    Named(FunctionId, Term),
    Sort,
}

/// The lengths to return to when a scope is popped.
#[derive(Clone, Copy, Debug, Default)]
struct Scope {
    names: usize,
    assertions: usize,
    objectives: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Context {
    pub assertions: Vec<Assertion>,
    pub objectives: Vec<Objective>,
    pub global_declarations: bool,
    pub(super) has_logic: bool,
    pub(super) numerals_are_real: bool,
    /// The functions of each name.
    overloads: Vec<SmallVec<[FunctionId; 2]>>,
    sorts: FxHashMap<NameId, SortSymbol>,
    scopes: Vec<Scope>,
    /// The names that outlive scopes, those that do not, and those of the command being read.
    global: Vec<(NameId, Entity)>,
    scoped: Vec<(NameId, Entity)>,
    tentative: Vec<(NameId, Entity)>,
    /// Whether a global name was made while scoped ones existed.
    has_global_over_scoped: bool,
}

impl Context {
    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// The declared functions and constants in scope.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.global.iter().chain(&self.scoped).filter_map(|&(_, entity)| match entity {
            Entity::Declared(_, symbol) => Some(symbol),
            _ => None,
        })
    }

    /// Whether a term in scope may hold a symbol that is not, through a global definition.
    pub fn may_hide_symbols(&self) -> bool {
        self.has_global_over_scoped
    }

    /// The terms in scope that `:named` has named.
    pub fn named_terms(&self) -> impl Iterator<Item = (NameId, Term)> {
        self.global.iter().chain(&self.scoped).filter_map(|&(name, entity)| match entity {
            Entity::Named(_, term) => Some((name, term)),
            _ => None,
        })
    }

    /// The names in scope that have several functions.
    pub fn overloaded_names(&self) -> impl Iterator<Item = NameId> {
        let names = self.global.iter().chain(&self.scoped).map(|&(name, _)| name);
        names.filter(|&name| self.functions(name).len() > 1)
    }

    #[inline]
    pub(super) fn functions(&self, name: NameId) -> &[FunctionId] {
        self.overloads.get(name.index()).map_or(&[], |functions| functions)
    }

    pub(super) fn sort(&self, name: NameId) -> Option<SortSymbol> {
        self.sorts.get(&name).copied()
    }

    pub(super) fn add_function(&mut self, name: NameId, entity: Entity) {
        if self.overloads.len() <= name.index() {
            self.overloads.resize(name.index() + 1, SmallVec::new());
        }
        self.overloads[name.index()].extend(entity.function());
        self.tentative.push((name, entity));
    }

    pub(super) fn add_sort(&mut self, name: NameId, symbol: SortSymbol) {
        self.sorts.insert(name, symbol);
        self.tentative.push((name, Entity::Sort));
    }

    /// Keeps the names of the command that was just read.
    pub(super) fn commit(&mut self) {
        self.has_global_over_scoped |= self.global_declarations && !self.scoped.is_empty();
        let log = if self.global_declarations { &mut self.global } else { &mut self.scoped };
        log.append(&mut self.tentative);
    }

    /// Takes back the names of the command that was just read.
    pub(super) fn roll_back(&mut self) {
        while let Some((name, entity)) = self.tentative.pop() {
            self.remove(name, entity);
        }
    }

    pub(super) fn push(&mut self, levels: usize) {
        let scope = Scope {
            names: self.scoped.len(),
            assertions: self.assertions.len(),
            objectives: self.objectives.len(),
        };
        self.scopes.resize(self.depth() + levels, scope);
    }

    pub(super) fn pop(&mut self, levels: usize) {
        let depth = self.depth() - levels;
        if let Some(&scope) = self.scopes.get(depth) {
            self.scopes.truncate(depth);
            self.return_to(scope);
        }
    }

    pub(super) fn reset_assertions(&mut self) {
        self.scopes.clear();
        self.return_to(Scope::default());
    }

    fn return_to(&mut self, scope: Scope) {
        self.assertions.truncate(scope.assertions);
        self.objectives.truncate(scope.objectives);
        for (name, entity) in self.scoped.split_off(scope.names) {
            self.remove(name, entity);
        }
    }

    fn remove(&mut self, name: NameId, entity: Entity) {
        match entity.function() {
            Some(function) => self.overloads[name.index()].retain(|other| *other != function),
            None => drop(self.sorts.remove(&name)),
        }
    }
}

impl Entity {
    fn function(self) -> Option<FunctionId> {
        match self {
            Self::Declared(id, _) | Self::Defined(id) | Self::Named(id, _) => Some(id),
            Self::Sort => None,
        }
    }
}
