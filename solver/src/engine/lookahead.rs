//! Lookahead: which formulas would divide a query best.

use std::cmp::Reverse;

use super::{Engine, Stop};
use crate::term::Term;

impl Engine {
    /// The `count` most active formulas that `assumptions` leave open, best first. A formula is
    /// the better the more assignments follow from each of its values. A search under these
    /// assumptions must have come just before.
    pub(crate) fn look_ahead(&mut self, assumptions: &[Term], count: usize) -> Vec<Term> {
        let Some(given) = self.consequences(assumptions) else { return Vec::new() };
        let mut formulas = self.kernel.most_active(count);
        formulas.sort_by_cached_key(|&formula| {
            // A value that fails at once leaves all the work to the other.
            let gains = [formula, !formula].map(|literal| {
                let size = self.consequences(&[assumptions, &[literal]].concat());
                size.map_or(0, |size| size.saturating_sub(given) as u64)
            });
            Reverse(gains[0] * gains[1])
        });
        formulas
    }

    /// How many assignments Deduce makes under `assumptions`, unless it finds a conflict.
    fn consequences(&mut self, assumptions: &[Term]) -> Option<usize> {
        self.kernel.load(assumptions, None, &Stop::default()).ok()?;
        Some(self.kernel.cx.trail().assignments().len())
    }
}
