//! Steering: a guide makes decisions in the modules' place, and hears what each had to choose from.
//!
//! The kernel takes a wish only if it is acceptable, so a steered search is a derivation like any
//! other. A search without a guide never comes here.

use super::{Decision, Kernel};
use crate::term::{Term, Terms};
use crate::value::Value;

/// How an acceptable value compares with the value of a [`Restriction`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Above,
    AtLeast,
    AtMost,
    Below,
    Equal,
    Different,
}

/// What one formula on the trail asks of a term that has no value yet.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Restriction {
    pub(crate) comparison: Comparison,
    pub(crate) value: Value,
    /// The formula, which any other value would evaluate to false.
    pub(crate) source: Term,
}

impl Restriction {
    pub(crate) fn admits(&self, value: &Value) -> bool {
        match self.comparison {
            Comparison::Above => *value > self.value,
            Comparison::AtLeast => *value >= self.value,
            Comparison::AtMost => *value <= self.value,
            Comparison::Below => *value < self.value,
            Comparison::Equal => *value == self.value,
            Comparison::Different => *value != self.value,
        }
    }
}

/// Why a wish is no acceptable decision.
pub(crate) enum Refusal {
    /// Its term is on the trail.
    Assigned,
    /// No module gives its term a value by decision.
    Unclaimed,
    /// One of these does not admit its value.
    Restricted(Vec<Restriction>),
}

/// Whoever steers a traced search. Restrictions reach it in the certificate's numbering of terms.
pub(crate) trait Guide {
    /// The next decision, unless that is left to the modules. It is asked for until it is made.
    fn wish(&mut self, terms: &mut Terms) -> Option<Decision>;

    /// A decision is made, wished for or not. Its Decide record is the next one.
    fn decided(&mut self, restrictions: Vec<Restriction>);

    /// The wish is refused, and the search ends.
    fn refused(&mut self, refusal: Refusal);
}

impl Kernel {
    pub(crate) fn set_guide(&mut self, guide: Box<dyn Guide>) {
        self.guide = Some(guide);
    }

    /// Acts on the guide's wish, if it has one.
    #[cold]
    pub(super) fn follow_guide(&mut self) -> bool {
        let Some(mut wish) = self.guide.as_mut().and_then(|guide| guide.wish(&mut self.cx.terms))
        else {
            return false;
        };
        match self.admit(&mut wish) {
            // The modules hear of a new atom before it is decided.
            Ok(()) if self.has_news() => {}
            Ok(()) => self.decide(wish),
            Err(refusal) => {
                self.cx.give_up();
                if let Some(guide) = &mut self.guide {
                    guide.refused(refusal);
                }
            }
        }
        true
    }

    /// Checks that a wish is acceptable, and notes whether it is forced.
    fn admit(&mut self, wish: &mut Decision) -> Result<(), Refusal> {
        match wish {
            Decision::Formula(term) | Decision::Value { term, .. }
                if self.cx.trail.is_assigned(*term) =>
            {
                return Err(Refusal::Assigned);
            }
            Decision::Formula(formula) => self.cx.require(*formula),
            Decision::Value { term, value, forced } => {
                if !self.cx.is_required(*term) || self.cx.order.owner(*term).is_none() {
                    return Err(Refusal::Unclaimed);
                }
                let all = self.restrictions(*term);
                if !all.iter().all(|restriction| restriction.admits(value)) {
                    return Err(Refusal::Restricted(all));
                }
                let has = |wanted| all.iter().any(|r| r.comparison == wanted && r.value == *value);
                *forced =
                    has(Comparison::Equal) || has(Comparison::AtLeast) && has(Comparison::AtMost);
            }
        }
        Ok(())
    }

    /// Tells the guide of a decision that is about to be made.
    #[cold]
    pub(super) fn tell_guide(&mut self, decision: &Decision) {
        let restrictions = match *decision {
            Decision::Formula(_) => Vec::new(),
            Decision::Value { term, .. } => self.restrictions(term),
        };
        if let Some(guide) = &mut self.guide {
            guide.decided(restrictions);
        }
    }

    fn restrictions(&mut self, term: Term) -> Vec<Restriction> {
        let cx = &mut self.cx;
        let mut all: Vec<_> =
            self.modules.iter().flat_map(|module| module.restrictions(term, cx)).collect();
        if let Some(recorder) = &mut cx.observer.recorder {
            for restriction in &mut all {
                restriction.source = recorder.with(&cx.terms).term(restriction.source);
            }
        }
        all
    }
}
