//! Optimisation.

use super::Session;
use super::query::{Assumed, Satisfied};
use crate::number::Rational;

/// How far an objective can be pushed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// The model has this value, and no model has a better one.
    Attained(Rational),
    /// Models come arbitrarily close to this value, but none reaches it.
    Unattained(Rational),
    /// There are models beyond every bound.
    Unbounded,
    /// The search was cut short, or an earlier objective has no attained optimum. The model has
    /// this value, and there may be better ones.
    Unknown(Rational),
}

impl Session {
    pub(super) fn optimize(&mut self, mut first: Satisfied, _: &Assumed) -> Satisfied {
        self.record_model(&first);
        let terms = self.engine.terms();
        let mut evaluator = first.model(terms).evaluator(terms);
        let objectives = self.reader.context().objectives.iter();
        first.optima = objectives.map(|o| Optimum::Unknown(evaluator.number(o.term))).collect();
        first
    }
}
