//! Linear optimisation, as a series of queries that each assume a better value.
//!
//! From each model, the arithmetic module tells how far the objective goes under the same atoms,
//! and the next query asks for more than that. There are finitely many assignments of the atoms, so
//! over the reals this ends in a refutation, which is the proof of the optimum. When progress is
//! slow, every other query leaps ahead: by doubling steps until one fails, and then by bisection.

use cdsat_proof::Record;

use super::Session;
use super::query::{Assumed, Satisfied};
use crate::engine::{Outcome, Reach, Refutation};
use crate::number::Rational;
use crate::smtlib::Objective;
use crate::term::{Op, SortId, Term};

/// How many times an objective improves before the queries start to leap.
const PATIENCE: u32 = 3;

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

/// A score that models reach, or come arbitrarily close to. The score is the objective's value,
/// negated if it is minimised, so more is always better.
struct Mark {
    score: Rational,
    is_attained: bool,
}

/// What a query for a better score finds.
enum Attempt {
    Better(Mark),
    Unbounded,
    Refuted(Refutation),
    Stopped,
}

/// The search for the optimum of one objective.
struct Climb<'a> {
    session: &'a mut Session,
    objective: &'a Objective,
    /// The query's assumptions, and the optima of the earlier objectives.
    assumptions: &'a mut Vec<Term>,
    best: &'a mut Satisfied,
}

impl Session {
    /// Improves `best` in each objective in turn, and writes it with the proofs of its optima.
    pub(super) fn optimize(&mut self, mut best: Satisfied, assumed: &Assumed) -> Satisfied {
        let objectives = self.reader.context().objectives.clone();
        let mut assumptions = assumed.terms.clone();
        let (mut optima, mut refutations) = (Vec::new(), Vec::new());
        for objective in &objectives {
            let (assumptions, best) = (&mut assumptions, &mut best);
            let Some((optimum, refutation)) =
                Climb { session: self, objective, assumptions, best }.run()
            else {
                break;
            };
            refutations.extend(refutation);
            optima.push(optimum);
            if !matches!(optima.last(), Some(Optimum::Attained(_))) {
                break;
            }
        }

        self.record_model(&best);
        for (optimum, refutation) in optima.iter().zip(&refutations) {
            self.record_optimum(optimum, refutation, assumed);
        }
        let open = objectives[optima.len()..].iter();
        optima.extend(open.map(|objective| Optimum::Unknown(self.value_in(&best, objective))));
        best.optima = optima;
        best
    }

    fn record_optimum(&mut self, optimum: &Optimum, refutation: &Refutation, assumed: &Assumed) {
        if let Optimum::Attained(bound) | Optimum::Unattained(bound) = optimum
            && let Some(mut writing) = self.engine.recorder()
        {
            let evidence = assumed.discharge(refutation);
            let (attained, step) =
                (matches!(optimum, Optimum::Attained(_)), writing.step(&evidence));
            writing.record(Record::Optimum { bound: bound.to_number(), attained, step });
        }
    }

    fn value_in(&self, satisfied: &Satisfied, objective: &Objective) -> Rational {
        let terms = self.engine.terms();
        satisfied.model(terms).evaluator(terms).number(objective.term)
    }
}

impl Climb<'_> {
    /// The optimum, with the refutation of anything better. There is none if a search is stopped.
    fn run(mut self) -> Option<(Optimum, Option<Refutation>)> {
        let mut mark = Mark { score: self.best_score(), is_attained: true };
        // A score that no model reaches, and how far to leap while there is none.
        let (mut ceiling, mut stride) = (None, Rational::from(2));
        for round in 0.. {
            let leap = (round >= PATIENCE && round % 2 == 1)
                .then(|| leap(&mark.score, ceiling.as_ref(), &mut stride))
                .flatten();
            let goal = match &leap {
                Some(score) => self.bound(score, false),
                None => self.bound(&mark.score, mark.is_attained),
            };
            match self.attempt(goal) {
                Attempt::Better(better) => mark = better,
                Attempt::Refuted(_) if leap.is_some() => ceiling = leap,
                Attempt::Refuted(refutation) => {
                    return Some((self.settle(mark)?, Some(refutation)));
                }
                Attempt::Unbounded => return Some((Optimum::Unbounded, None)),
                Attempt::Stopped => break,
            }
        }
        None
    }

    fn attempt(&mut self, goal: Term) -> Attempt {
        match self.solve(goal) {
            Outcome::Sat(candidate) => *self.best = Satisfied::new(candidate),
            Outcome::Unsat(refutation) => return Attempt::Refuted(refutation),
            Outcome::Unknown(_) => return Attempt::Stopped,
        }
        let reached = Mark { score: self.best_score(), is_attained: true };
        match self.session.engine.reach(self.objective.term, self.objective.maximize) {
            Some(Reach::Unbounded) => Attempt::Unbounded,
            Some(Reach::Bound { value, attained }) => {
                let mark = Mark { score: self.signed(value), is_attained: attained };
                let is_usable = self.sort() == SortId::REAL || attained && mark.score.is_integer();
                Attempt::Better(if is_usable && mark.score > reached.score {
                    mark
                } else {
                    reached
                })
            }
            None => Attempt::Better(reached),
        }
    }

    /// No model passes `mark`. If it is attained, finds a model there and keeps later ones there.
    fn settle(&mut self, mark: Mark) -> Option<Optimum> {
        if !mark.is_attained {
            return Some(Optimum::Unattained(self.signed(mark.score)));
        }
        let goal = self.bound(&mark.score, false);
        if self.best_score() != mark.score {
            let Outcome::Sat(candidate) = self.solve(goal) else { return None };
            *self.best = Satisfied::new(candidate);
        }
        self.assumptions.push(goal);
        Some(Optimum::Attained(self.signed(mark.score)))
    }

    fn solve(&mut self, goal: Term) -> Outcome {
        self.assumptions.push(goal);
        let outcome = self.session.engine.solve(self.assumptions, &self.session.stop);
        self.assumptions.pop();
        outcome
    }

    /// The formula that the score is above, or at least, `score`, as the checker builds it.
    fn bound(&mut self, score: &Rational, is_strict: bool) -> Term {
        let op = match (self.objective.maximize, is_strict) {
            (true, true) => Op::Greater,
            (true, false) => Op::GreaterEqual,
            (false, true) => Op::Less,
            (false, false) => Op::LessEqual,
        };
        let (value, sort) = (self.signed(score.clone()), self.sort());
        let terms = self.session.engine.terms_mut();
        let value = terms.numeral(value, sort);
        terms.make(op, &[self.objective.term, value])
    }

    fn best_score(&self) -> Rational {
        self.signed(self.session.value_in(self.best, self.objective))
    }

    /// The score of a value, and so also the value of a score.
    fn signed(&self, number: Rational) -> Rational {
        if self.objective.maximize { number } else { -number }
    }

    fn sort(&self) -> SortId {
        self.session.engine.terms().sort(self.objective.term)
    }
}

/// A whole number well above `score` and below the ceiling, if there is one.
fn leap(score: &Rational, ceiling: Option<&Rational>, stride: &mut Rational) -> Option<Rational> {
    let Some(ceiling) = ceiling else {
        *stride = (&*stride + &score.abs().ceil()) * Rational::from(2);
        return Some(score.ceil() + &*stride);
    };
    let middle = ((score + ceiling) / Rational::from(2)).ceil();
    (middle < *ceiling).then_some(middle)
}
