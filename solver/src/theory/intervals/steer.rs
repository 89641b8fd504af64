//! The feasible set of a variable, for a guide that steers the search.

use super::Intervals;
use super::feasible::End;
use crate::kernel::{Comparison, Restriction};
use crate::term::Term;
use crate::value::Value;

impl Intervals {
    pub(super) fn feasible_set(&self, term: Term) -> Vec<Restriction> {
        let Some(x) = self.variables.find(term) else { return Vec::new() };
        let feasible = &self.variables[x].feasible;
        let ends = [
            (End::Lower, Comparison::Above, Comparison::AtLeast),
            (End::Upper, Comparison::Below, Comparison::AtMost),
        ];
        let limits = ends.into_iter().filter_map(|(end, open, closed)| {
            let limit = feasible.limit(end)?;
            Some(Restriction {
                comparison: if limit.strict { open } else { closed },
                value: Value::Number(limit.value.clone()),
                source: self.constraints[limit.source.constraint].literal(limit.source.reversed),
            })
        });
        let points = feasible.excluded.iter().filter(|(point, _)| feasible.spans(point));
        let points = points.map(|(point, equality)| Restriction {
            comparison: Comparison::Different,
            value: Value::Number(point.clone()),
            source: !self.constraints[*equality].atom,
        });
        limits.chain(points).collect()
    }
}
