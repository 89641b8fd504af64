//! Restarts, when recent lemmas are worse than usual (Audemard and Simon, "Refining Restarts
//! Strategies for SAT and UNSAT"; with moving averages as in Biere and Fröhlich, "Evaluating CDCL
//! Restart Schemes").

use super::trail::Reason;
use super::{Kernel, Level};

/// The fewest conflicts between restarts.
const INTERVAL: u64 = 50;
/// By how much the recent glue must exceed the usual.
const MARGIN: f64 = 1.1;

#[derive(Default)]
pub(super) struct Restarts {
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
    since_restart: u64,
}

impl Restarts {
    pub(super) fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        for (average, window) in [(&mut self.recent_glue, 32), (&mut self.usual_glue, 8192)] {
            *average += (f64::from(glue) - *average) / self.conflicts.min(window) as f64;
        }
    }
}

impl Kernel {
    pub(super) fn restart_is_due(&self) -> bool {
        let restarts = &self.restarts;
        restarts.since_restart >= INTERVAL && restarts.recent_glue > MARGIN * restarts.usual_glue
    }

    pub(super) fn restart(&mut self) {
        self.restarts.since_restart = 0;
        self.cx.observer.statistics.restarts += 1;
        let starts_over = std::mem::take(&mut self.cx.starts_over);
        let level = if starts_over { self.floor } else { self.level_worth_keeping() };
        if level < self.cx.level() {
            self.trace_restart(level);
            self.backtrack(level);
        }
    }

    /// The levels whose decisions would be made again before any other (van der Tak, Ramos and
    /// Heule, "Reusing the Assignment Trail in CDCL Solvers").
    fn level_worth_keeping(&mut self) -> Level {
        let Some(next) = self.next_to_decide() else { return self.cx.level() };
        let (trail, order) = (&self.cx.trail, &self.cx.order);
        let mut level = self.floor;
        while let Some(&decision) = trail.assignments().get(trail.end_of(level))
            && trail.reason(decision) == Reason::Decision
            && (self.supposition == Some(decision)
                || order.activity(decision) > order.activity(next))
        {
            level.0 += 1;
        }
        level
    }
}
