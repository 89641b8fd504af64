//! Several threads on one query: a portfolio of searches that share their lemmas (Hamadi, Jabbour
//! and Sais, "ManySAT: a Parallel SAT Solver"), each lemma with its derivation.
//!
//! The engine that was asked is the *leader*, and searches on as it would alone. Once a query has
//! proved hard it starts *helpers*, each with an engine of its own. Between conflicts the leader
//! writes their records to its certificate, and passes each one's lemmas to the others. A helper's
//! refutation is one more lemma, by which the leader fails at once.

mod helper;

use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cdsat_proof::{Record, StepId};
use rustc_hash::FxHashMap;

use self::helper::{Brief, Line};
use super::{Candidate, Engine, Stop};
use crate::kernel::{End, Halt, Lemma, Outbox};
use crate::proof::{Evidence, Graft};
use crate::term::{Op, Term, Terms};

/// How many conflicts pass between two exchanges.
const INTERVAL: u64 = 16;
/// A query that ends sooner is not worth a copy of the problem.
const PATIENCE: Duration = Duration::from_millis(10);

/// An engine's part in the running query.
#[derive(Default)]
pub(super) enum Role {
    #[default]
    Alone,
    Leader(Box<Team>),
    Helper(Box<Line>),
}

pub(super) struct Team {
    started: Instant,
    assumptions: Vec<Term>,
    members: Option<Vec<Member>>,
    race: Arc<Race>,
}

/// The leader's side of a helper.
struct Member {
    reports: Receiver<Report>,
    lemmas: Sender<Vec<Lemma>>,
    graft: Option<Graft>,
}

/// A helper's records since its last report, and its lemmas, each with its step among them.
struct Report {
    records: Vec<Record>,
    lemmas: Vec<(Lemma, Option<StepId>)>,
}

/// How the first search to finish ends the others.
struct Race {
    leader: Stop,
    helpers: Stop,
    /// Whoever sets `helpers` holds this lock, so there is one winner.
    finding: Mutex<Option<Finding>>,
}

enum Finding {
    /// Over the helper's terms.
    Model(Candidate, Box<Terms>),
    /// The helper at this position has one last lemma: that some assumptions do not all hold.
    Refutation(usize, Report),
}

impl Race {
    /// Stops the helpers. The first to call this gets to say what was found.
    fn close(&self) -> (MutexGuard<'_, Option<Finding>>, bool) {
        let finding = self.finding.lock().unwrap_or_else(PoisonError::into_inner);
        let is_first = !self.helpers.is_set();
        self.helpers.set();
        (finding, is_first)
    }
}

impl Drop for Team {
    /// The helpers are not waited for. They free their memory beside whatever comes next.
    fn drop(&mut self) {
        if self.race.close().0.is_some() {
            self.race.leader.clear();
        }
    }
}

impl Engine {
    /// Lets the coming query have helpers. Only the leader could explain input assignments.
    pub(super) fn form_team(&mut self, assumptions: &[Term], stop: &Stop) {
        let is_first_order = |&term| self.terms().is_assignment(term);
        if self.config.threads > 1 && !assumptions.iter().any(is_first_order) {
            let race =
                Race { leader: stop.clone(), helpers: Stop::default(), finding: None.into() };
            let (started, assumptions) = (Instant::now(), assumptions.to_vec());
            let team = Team { started, assumptions, members: None, race: race.into() };
            self.role = Role::Leader(Box::new(team));
        }
    }

    pub(super) fn dismiss_team(&mut self) {
        (self.role, self.kernel.outbox) = Default::default();
    }

    /// Exchanges lemmas, and tells after how many conflicts that is due again.
    pub(super) fn confer(&mut self, supposition: Option<Term>) -> u64 {
        let mut role = std::mem::take(&mut self.role);
        match &mut role {
            Role::Alone => return u64::MAX,
            Role::Helper(line) => line.exchange(self),
            Role::Leader(team) => match &mut team.members {
                Some(members) => self.exchange(members),
                None if team.started.elapsed() < PATIENCE => {}
                None => team.members = Some(self.start_helpers(team, supposition)),
            },
        }
        self.role = role;
        INTERVAL
    }

    /// The helpers assume what the leader supposes, so that their lemmas fit its search.
    fn start_helpers(&mut self, team: &Team, supposition: Option<Term>) -> Vec<Member> {
        let brief = Arc::new(Brief {
            fork: self.recorder().map(|mut writing| writing.fork()),
            terms: self.terms().clone(),
            assertions: self.kernel.assertions().collect(),
            assumptions: team.assumptions.iter().copied().chain(supposition).collect(),
            config: self.config,
            race: Arc::clone(&team.race),
        });
        self.kernel.outbox = Outbox { common_terms: brief.terms.len(), ..Outbox::default() };
        // If the system has no more threads, fewer helpers will do.
        (0..self.config.threads - 1).map_while(|position| helper::start(position, &brief)).collect()
    }

    fn exchange(&mut self, members: &mut [Member]) {
        let own = std::mem::take(&mut self.kernel.outbox.lemmas);
        members.iter_mut().for_each(|member| member.send(&own));
        for position in 0..members.len() {
            let lemmas = self.receive(&mut members[position], None);
            for (_, member) in members.iter_mut().enumerate().filter(|other| other.0 != position) {
                member.send(&lemmas);
            }
            lemmas.into_iter().for_each(|(lemma, evidence)| self.kernel.import(&lemma, evidence));
        }
    }

    /// Writes a helper's reports, and then `last`, and gives their lemmas.
    fn receive(&mut self, member: &mut Member, last: Option<Report>) -> Vec<(Lemma, Evidence)> {
        let (mut lemmas, waiting) = (Vec::new(), member.reports.try_iter().take(helper::BACKLOG));
        for report in waiting.chain(last) {
            if let (Some(graft), Some(mut writing)) = (&mut member.graft, self.recorder()) {
                writing.graft(graft, report.records);
            }
            lemmas.extend(report.lemmas.into_iter().map(|(lemma, step)| {
                let evidence = member.graft.as_ref().zip(step).map(|(it, step)| it.evidence(step));
                (lemma, evidence.unwrap_or_default())
            }));
        }
        lemmas
    }

    /// How the search ends, given that it may have been stopped by a helper with an answer.
    pub(super) fn with_helpers_answer(&mut self, end: End, supposition: Option<Term>) -> End {
        let (End::Halt(Halt::Stopped), Role::Leader(team)) = (&end, &mut self.role) else {
            return end;
        };
        let Some(finding) = team.race.close().0.take() else { return end };
        let (mut members, stop) =
            (team.members.take().unwrap_or_default(), team.race.leader.clone());
        let (assumptions, common) = (team.assumptions.clone(), self.kernel.outbox.common_terms);
        stop.clear();
        self.dismiss_team();
        self.kernel.cx.count("answers-by-helpers", 1);
        match finding {
            Finding::Model(candidate, terms) => {
                End::Model(adopt(&candidate, &terms, common, self.terms_mut()))
            }
            Finding::Refutation(position, report) => {
                let last = self.receive(&mut members[position], Some(report)).pop();
                if let Err(end) = self.kernel.load(&assumptions, None, &stop) {
                    return end;
                }
                supposition.into_iter().for_each(|formula| self.kernel.suppose(formula));
                last.into_iter().for_each(|(lemma, evidence)| self.kernel.import(&lemma, evidence));
                self.kernel.search(u64::MAX)
            }
        }
    }
}

impl Member {
    fn send(&mut self, lemmas: &[(Lemma, Evidence)]) {
        let clauses = || lemmas.iter().map(|(lemma, _)| lemma.clone()).collect();
        if !lemmas.is_empty()
            && self.lemmas.send(clauses()).is_ok()
            && let Some(graft) = &mut self.graft
        {
            lemmas.iter().for_each(|(_, evidence)| graft.lend(evidence.clone()));
        }
    }
}

/// A candidate over the terms `theirs`, as one over `ours`. The first `common` are the same.
fn adopt(candidate: &Candidate, theirs: &Terms, common: usize, ours: &mut Terms) -> Candidate {
    let mut renamed = FxHashMap::<Term, Term>::default();
    let rename = |term: Term, renamed: &FxHashMap<Term, Term>| {
        renamed.get(&term.atom()).map_or(term, |atom| atom.signed(!term.is_negated()))
    };
    let is_new = |term: &Term| term.index() >= common;
    for term in theirs.subterms(candidate.terms().filter(is_new)).into_iter().filter(is_new) {
        let parts: Vec<_> = theirs.args(term).iter().map(|&part| rename(part, &renamed)).collect();
        let own = match (theirs.op(term), theirs.sort(term)) {
            (Op::Number(id), sort) => ours.numeral(theirs.rational(id).clone(), sort),
            (Op::HasValue(id), _) => ours.has_value(parts[0], theirs.rational(id).clone()),
            (Op::Constructor(position), sort) => ours.constructor(sort, position),
            (Op::ConstantArray, sort) => ours.constant_array(sort, parts[0]),
            (op, _) => ours.make(op, &parts),
        };
        renamed.insert(term, own);
    }
    let mut adopted = Candidate::default();
    for (term, value) in candidate.terms().filter_map(|term| Some((term, candidate.value(term)?))) {
        adopted.set(rename(term, &renamed), value.clone());
    }
    adopted
}
