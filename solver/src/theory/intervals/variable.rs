//! The variables: every numeric term that a linear form does not see through.

use std::ops::{Index, IndexMut};

use super::constraint::ConstraintId;
use super::feasible::Feasible;
use crate::kernel::{Context, Level};
use crate::number::Rational;
use crate::term::{SortId, Term};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VariableId(pub(super) u32);

/// The level of a variable without a value: later than any other.
const UNASSIGNED: Level = Level(u32::MAX);

pub(super) struct Variable {
    pub(super) term: Term,
    pub(super) is_integer: bool,
    /// The value that it has, or else had last.
    pub(super) value: Rational,
    /// When that last became another number.
    pub(super) changed_at: u64,
    /// It stays as it is while the variable has a value.
    pub(super) feasible: Feasible,
    pub(super) watchers: Vec<ConstraintId>,
    /// The count of conflicts when it was last bumped.
    pub(super) bumped_at: u64,
}

#[derive(Default)]
pub(super) struct Variables {
    all: Vec<Variable>,
    /// By variable. Apart from the rest, because the search for a watch reads nothing else.
    levels: Vec<Level>,
    /// By term index.
    ids: Vec<Option<VariableId>>,
    clock: u64,
}

impl Variables {
    /// The variable that `term` is. A new one joins the search, for this module to decide.
    pub(super) fn intern(&mut self, term: Term, cx: &mut Context) -> VariableId {
        if let Some(id) = self.find(term) {
            return id;
        }
        let id = VariableId(self.all.len() as u32);
        self.ids.resize(self.ids.len().max(term.index() + 1), None);
        self.ids[term.index()] = Some(id);
        self.levels.push(UNASSIGNED);
        self.all.push(Variable {
            term,
            is_integer: cx.terms.sort(term) == SortId::INT,
            value: match cx.trail().last_value(term) {
                Some(Value::Number(value)) => value.clone(),
                _ => Rational::ZERO,
            },
            changed_at: 0,
            feasible: Feasible::default(),
            watchers: Vec::new(),
            bumped_at: 0,
        });
        cx.claim(term);
        id
    }

    #[inline]
    pub(super) fn find(&self, term: Term) -> Option<VariableId> {
        *self.ids.get(term.index())?
    }

    /// The variable of a term that is known to be one.
    pub(super) fn id(&self, term: Term) -> VariableId {
        self.find(term).expect("the variables of a form in the search are known")
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.all.len() as u32).map(VariableId)
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The level of its decision, or a level above all if it has no value.
    #[inline]
    pub(super) fn level(&self, id: VariableId) -> Level {
        self.levels[id.0 as usize]
    }

    #[inline]
    pub(super) fn is_assigned(&self, id: VariableId) -> bool {
        self.level(id) != UNASSIGNED
    }

    pub(super) fn assign(&mut self, id: VariableId, value: &Rational, level: Level) {
        self.levels[id.0 as usize] = level;
        if self[id].value != *value {
            self.clock += 1;
            (self[id].value, self[id].changed_at) = (value.clone(), self.clock);
        }
    }

    pub(super) fn unassign(&mut self, id: VariableId) {
        self.levels[id.0 as usize] = UNASSIGNED;
    }

    /// How many times a value has changed.
    pub(super) fn clock(&self) -> u64 {
        self.clock
    }
}

impl Index<VariableId> for Variables {
    type Output = Variable;

    #[inline]
    fn index(&self, id: VariableId) -> &Variable {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<VariableId> for Variables {
    #[inline]
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.all[id.0 as usize]
    }
}
