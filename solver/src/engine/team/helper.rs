//! A helper's thread. An engine cannot move between threads, so it builds its own.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use cdsat_proof::Input;

use super::{Finding, Member, Race, Report, Role};
use crate::engine::{Config, Engine, Outcome};
use crate::kernel::Lemma;
use crate::proof::{Buffer, Evidence, Fork};
use crate::term::{Term, Terms};

/// A helper waits when the leader has so many of its reports to write.
pub(super) const BACKLOG: usize = 1024;
/// As much as a main thread has.
const STACK: usize = 8 << 20;

/// The query, as every helper gets it.
pub(super) struct Brief {
    pub(super) terms: Terms,
    pub(super) assertions: Vec<(Term, Input)>,
    pub(super) assumptions: Vec<Term>,
    /// The leader's.
    pub(super) config: Config,
    pub(super) fork: Option<Fork>,
    pub(super) race: Arc<Race>,
}

/// A helper's side of its leader.
pub(in crate::engine) struct Line {
    reports: SyncSender<Report>,
    lemmas: Receiver<Vec<Lemma>>,
    records: Buffer,
}

pub(super) fn start(position: usize, brief: &Arc<Brief>) -> Option<Member> {
    let (report, reports) = mpsc::sync_channel(BACKLOG);
    let (lemmas, arrivals) = mpsc::channel();
    let own = Arc::clone(brief);
    let help = move || {
        help(
            position,
            &own,
            Line { reports: report, lemmas: arrivals, records: Buffer::default() },
        );
    };
    thread::Builder::new().stack_size(STACK).spawn(help).ok()?;
    Some(Member { reports, lemmas, graft: brief.fork.as_ref().map(Fork::graft) })
}

fn help(position: usize, brief: &Brief, line: Line) {
    // Each helper has an order of decisions of its own, and every other one the opposite signs.
    let seed = brief.config.seed.wrapping_add(position as u64 + 1);
    let mut engine = Engine::new(Config { seed, threads: 1, ..brief.config }, None);
    engine.kernel.set_first_phase(position.is_multiple_of(2));
    let records = line.records.clone();
    engine.kernel.observer().0.recorder = brief.fork.clone().map(|it| it.recorder(records.clone()));
    engine.terms_mut().clone_from(&brief.terms);
    brief.assertions.iter().for_each(|&(formula, source)| engine.assert(formula, source));
    engine.kernel.outbox.common_terms = brief.terms.len();
    engine.role = Role::Helper(Box::new(line));

    let finding = match engine.solve(&brief.assumptions, &brief.race.helpers) {
        Outcome::Unknown(_) => return,
        Outcome::Sat(candidate) => {
            Finding::Model(candidate, Box::new(std::mem::take(engine.terms_mut())))
        }
        Outcome::Unsat(refutation) => {
            let literals = refutation.assumptions.iter().map(|&formula| !formula).collect();
            let last = [(Lemma { literals, glue: 1 }, refutation.evidence)];
            Finding::Refutation(position, report(&mut engine, &last, &records))
        }
    };
    if let (mut slot, true) = brief.race.close() {
        *slot = Some(finding);
        brief.race.leader.set();
    }
}

/// The handles on the lemmas outlive this, so no record of the report forgets their steps.
fn report(engine: &mut Engine, lemmas: &[(Lemma, Evidence)], records: &Buffer) -> Report {
    let lemmas = lemmas.iter().map(|(lemma, evidence)| {
        (lemma.clone(), engine.recorder().map(|mut writing| writing.step(evidence)))
    });
    let lemmas = lemmas.collect();
    Report { records: records.take(), lemmas }
}

impl Line {
    pub(super) fn exchange(&self, engine: &mut Engine) {
        let lemmas = std::mem::take(&mut engine.kernel.outbox.lemmas);
        // If the leader has hung up, it has stopped this search too.
        _ = self.reports.send(report(engine, &lemmas, &self.records));
        for lemma in self.lemmas.try_iter().flatten() {
            let evidence = engine.recorder().map(|mut writing| writing.borrow());
            engine.kernel.import(&lemma, evidence.unwrap_or_default());
        }
    }
}
