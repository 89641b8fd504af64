//! The labels that a term may take, for a guide that steers the search.

use super::Labels;
use crate::kernel::{Comparison, Context, Restriction};
use crate::term::Term;
use crate::value::Value;

impl Labels {
    pub(super) fn acceptable_labels(&self, term: Term, cx: &Context) -> Vec<Restriction> {
        let restriction = |comparison, label, source| Restriction {
            comparison,
            value: Value::Element(label),
            source,
        };
        if let Some(place) = self.place(term) {
            return vec![restriction(Comparison::Equal, place.label, place.link)];
        }
        if !self.nodes.contains(term) {
            return Vec::new();
        }
        let unequal = self.nodes[term].equalities.iter().filter(|&&(_, a)| cx.trail().holds(!a));
        let taken = unequal.filter_map(|&(other, atom)| Some((self.place(other)?.label, !atom)));
        taken.map(|(label, source)| restriction(Comparison::Different, label, source)).collect()
    }
}
