//! What the conflicts so far say about where a problem is hard.

use super::Kernel;
use crate::term::{SortId, Term};

impl Kernel {
    /// The `count` unassigned formulas that have taken most part in recent conflicts.
    pub(crate) fn most_active(&self, count: usize) -> Vec<Term> {
        let cx = &self.cx;
        let is_choice = |&term: &Term| {
            let is_input = cx.terms.is_assignment(term);
            cx.terms.sort(term) == SortId::BOOL && !is_input && !cx.trail.is_assigned(term)
        };
        let mut formulas: Vec<Term> = cx.required.iter().copied().filter(is_choice).collect();
        formulas.sort_by(|&a, &b| cx.order.activity(b).total_cmp(&cx.order.activity(a)));
        formulas.truncate(count);
        formulas
    }
}
