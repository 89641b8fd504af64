//! The search plans, and the modules that carry them out.

use super::features::{Features, Theories};
use crate::kernel::Module;
use crate::theory;

/// How the search goes about its decisions. Every plan gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Plan {
    /// Use `sharing`, in turns with `model` where the problem's features suit that.
    #[default]
    Auto,
    /// Decide values as well as formulas, and explain conflicts with new atoms.
    Model,
    /// Decide formulas only; simplex and congruence closure share equalities.
    Sharing,
}

/// How many conflicts `sharing` gets in its first turn.
const FIRST_TURN: u64 = 2000;
/// A conflict of the `model` plan costs about this many times less.
const MODEL_DISCOUNT: u64 = 4;

/// The turns that the plans take under `auto`, on problems where either may win. They grow without
/// bound, so one is long enough in the end.
#[derive(Default)]
pub(super) struct Turns {
    taken: u32,
    /// The count of conflicts at which this turn began.
    start: u64,
}

impl Turns {
    pub(super) fn new(conflicts: u64) -> Self {
        Self { taken: 0, start: conflicts }
    }

    pub(super) fn plan(&self) -> Plan {
        if self.taken.is_multiple_of(2) { Plan::Sharing } else { Plan::Model }
    }

    /// The count of conflicts at which this turn ends.
    pub(super) fn end(&self) -> u64 {
        let discount = if self.plan() == Plan::Model { MODEL_DISCOUNT } else { 1 };
        self.start + ((FIRST_TURN * discount) << (self.taken / 2))
    }

    pub(super) fn advance(&mut self) {
        *self = Self { taken: self.taken + 1, start: self.end() };
    }
}

/// All that determines which modules run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lineup {
    theories: Theories,
    pub(super) decides_values: bool,
}

impl Lineup {
    pub(super) fn new(plan: Plan, features: &Features) -> Self {
        Self { theories: features.theories, decides_values: plan == Plan::Model }
    }

    /// Whether lemmas bring in new atoms without end.
    pub(super) fn makes_resolvents(self) -> bool {
        self.decides_values && (self.theories.reals || self.theories.integers)
    }

    /// The modules, in the order in which they deduce and endorse: cheap ones first.
    pub(super) fn modules(self, simplify: bool) -> Vec<Box<dyn Module>> {
        let Theories { functions, reals, integers, arrays, enumerations, assignments } =
            self.theories;
        let mut modules: Vec<Box<dyn Module>> = vec![Box::new(theory::Boolean::new(simplify))];
        if assignments {
            modules.push(Box::new(theory::Assignments::new(self.decides_values)));
        }
        if functions && self.decides_values {
            modules.push(Box::new(theory::Labels::new(simplify, assignments)));
        }
        if arrays || enumerations || (functions && !self.decides_values) {
            modules.push(Box::new(theory::Congruence::new(!self.decides_values, simplify)));
        }
        if (reals || integers) && self.decides_values {
            modules.push(Box::new(theory::Intervals::new(simplify)));
        }
        if (reals || integers) && !self.decides_values {
            modules.push(Box::new(theory::Simplex::default()));
        }
        if integers {
            modules.push(Box::new(theory::Rounding));
        }
        if enumerations {
            modules.push(Box::new(theory::Finite::default()));
        }
        if arrays {
            modules.push(Box::new(theory::Arrays::new(simplify)));
        }
        modules
    }
}
