//! What names mean, and which inputs are in scope.

use cdsat_proof::Input as Source;
use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::lexer::Name;
use crate::error::Check;
use crate::term::{Op, Sort, Term};

/// One meaning of a function name.
pub(super) struct Function {
    pub(super) parameters: Vec<Sort>,
    pub(super) result: Sort,
    pub(super) body: Body,
    pub(super) is_global: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Body {
    /// A declared function.
    Op(Op),
    /// A term over [`Op::Parameter`]. A constant or a constructor is its own term.
    Term(Term),
}

/// The meanings of a name in a term, in the order in which they are tried.
#[derive(Default)]
pub(super) struct Meanings {
    pub(super) local: Option<Term>,
    pub(super) functions: Vec<Function>,
    pub(super) builtin: Option<Builtin>,
}

#[derive(Clone, Copy)]
pub(super) enum SortMeaning {
    Declared(u32),
    Defined { arity: usize, body: Sort },
}

/// A binding that its scope takes with it.
pub(super) enum Binding {
    Function(Name),
    Sort(Name),
}

#[derive(Default)]
pub(super) struct Names {
    meanings: Vec<Meanings>,
    pub(super) sorts: FxHashMap<Name, SortMeaning>,
    /// The bindings that are not global, oldest first.
    pub(super) bindings: Vec<Binding>,
    /// Each local binding in force, with the one that it hides.
    pub(super) locals: Vec<(Name, Option<Term>)>,
}

impl Names {
    pub(super) fn meanings(&mut self, name: Name) -> &mut Meanings {
        if self.meanings.len() <= name as usize {
            self.meanings.resize_with(name as usize + 1, Meanings::default);
        }
        &mut self.meanings[name as usize]
    }

    pub(super) fn bind_local(&mut self, name: Name, term: Term) {
        let hidden = self.meanings(name).local.replace(term);
        self.locals.push((name, hidden));
    }

    /// Keeps the oldest `count` local bindings.
    pub(super) fn truncate_locals(&mut self, count: usize) {
        for (name, hidden) in self.locals.drain(count..).rev() {
            self.meanings[name as usize].local = hidden;
        }
    }

    /// Keeps the oldest `count` bindings, and the global ones.
    pub(super) fn truncate(&mut self, count: usize) {
        for binding in self.bindings.drain(count..).rev() {
            match binding {
                Binding::Sort(name) => drop(self.sorts.remove(&name)),
                Binding::Function(name) => {
                    let functions = &mut self.meanings[name as usize].functions;
                    if let Some(newest) = functions.iter().rposition(|function| !function.is_global)
                    {
                        functions.remove(newest);
                    }
                }
            }
        }
    }

    /// Forgets every binding, the global ones too.
    pub(super) fn clear(&mut self) {
        self.bindings.clear();
        self.sorts.clear();
        self.meanings.iter_mut().for_each(|meanings| meanings.functions.clear());
    }
}

/// An assertion or an assumption, numbered in the order of the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct InputId(u32);

pub(crate) struct Input {
    pub(crate) term: Term,
    pub(crate) line: usize,
    /// The `:named` attribute of the whole formula.
    pub(crate) name: Option<String>,
    pub(crate) is_assumption: bool,
    pub(crate) is_in_scope: bool,
}

/// The inputs in scope are a stack, with the open query's assumptions on top. So while an input is
/// in scope, so is every older one that was in scope together with it.
#[derive(Default)]
pub(crate) struct Inputs {
    all: Vec<Input>,
    pub(crate) in_scope: Vec<InputId>,
    /// Every assertion so far, popped ones included.
    assertions: Vec<InputId>,
    /// The assumptions of the open query.
    pub(crate) assumptions: Vec<InputId>,
}

impl Inputs {
    pub(super) fn push(&mut self, input: Input) {
        let id = InputId(self.all.len() as u32);
        self.in_scope.push(id);
        if input.is_assumption { &mut self.assumptions } else { &mut self.assertions }.push(id);
        self.all.push(input);
    }

    /// Keeps the oldest `count` inputs in scope.
    pub(super) fn truncate(&mut self, count: usize) {
        for id in self.in_scope.drain(count..) {
            self.all[id.0 as usize].is_in_scope = false;
        }
    }

    /// The input that a certificate names, which must be in scope.
    pub(crate) fn find(&self, source: Source) -> Check<InputId> {
        let id = match source {
            Source::Assertion(position) => self.assertions.get(position as usize),
            Source::Assumption(position) => self.assumptions.get(position as usize),
        };
        let id = id.copied().filter(|&id| self[id].is_in_scope);
        id.ok_or_else(|| format!("{source:?} is not in scope"))
    }

    /// How a certificate names an input in scope.
    pub(crate) fn source(&self, id: InputId) -> Source {
        match self.assumptions.binary_search(&id) {
            Ok(position) => Source::Assumption(position as u32),
            Err(_) => {
                Source::Assertion(self.assertions.partition_point(|&older| older < id) as u32)
            }
        }
    }

    pub(crate) fn assertions_in_scope(&self) -> &[InputId] {
        &self.in_scope[..self.in_scope.len() - self.assumptions.len()]
    }

    pub(crate) fn drop_assumptions(&mut self) {
        self.truncate(self.assertions_in_scope().len());
        self.assumptions.clear();
    }

    pub(crate) fn terms(&self, ids: &[InputId]) -> Vec<Term> {
        ids.iter().map(|&id| self[id].term).collect()
    }
}

impl std::ops::Index<InputId> for Inputs {
    type Output = Input;

    fn index(&self, id: InputId) -> &Input {
        &self.all[id.0 as usize]
    }
}
