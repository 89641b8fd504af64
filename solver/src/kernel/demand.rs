//! Which formulas still need a decision (after de Moura and Bjørner, "Relevancy Propagation").
//!
//! A clause that defines a connective has an *owner*: the assignment whose meaning it spells out.
//! Once the clauses of every assigned owner are true, each assigned formula is true in any model
//! of the assigned atoms. So a formula is only worth deciding while it stands in such a clause
//! that is not true yet, or if a module has asked for it. The rest stay unassigned, and the
//! theories are spared them.

use smallvec::SmallVec;

use super::order::Order;
use super::{Level, Trail};
use crate::term::Term;

struct Definition {
    owner: Term,
    /// The literal that was last seen true.
    witness: Term,
    literals: std::ops::Range<u32>,
}

#[derive(Clone, Default)]
struct Places {
    /// Whether it is decided whatever the definitions say.
    is_asked: bool,
    member_of: SmallVec<[u32; 4]>,
    /// The definitions that it or its negation owns.
    owns: SmallVec<[u32; 4]>,
}

#[derive(Default)]
pub(super) struct Demand {
    /// If not, every formula is decided.
    pub(super) is_selective: bool,
    definitions: Vec<Definition>,
    literals: Vec<Term>,
    /// By term index.
    places: Vec<Places>,
    /// Formulas that were passed over because of what was true at a level.
    postponed: Vec<(Level, Term)>,
    /// How much of the trail has been searched for owners.
    read: usize,
}

impl Demand {
    pub(super) fn grow(&mut self, terms: usize) {
        self.places.resize(terms, Places::default());
    }

    /// Gives whether this is news.
    #[inline]
    pub(super) fn ask(&mut self, term: Term) -> bool {
        !std::mem::replace(&mut self.places[term.index()].is_asked, true)
    }

    /// While `owner` holds, one of `denied` must be false.
    pub(super) fn define(&mut self, owner: Term, denied: &[Term], order: &mut Order) {
        // Unit propagation sees to a single one.
        if !self.is_selective || denied.len() < 2 {
            return;
        }
        let (id, start) = (self.definitions.len() as u32, self.literals.len() as u32);
        for &formula in denied {
            self.literals.push(!formula);
            self.places[formula.index()].member_of.push(id);
            order.enqueue(formula);
        }
        self.places[owner.index()].owns.push(id);
        let literals = start..self.literals.len() as u32;
        self.definitions.push(Definition { owner, witness: !denied[0], literals });
    }

    /// Queues the formulas that new assignments call for.
    pub(super) fn read(&mut self, trail: &Trail, order: &mut Order) {
        let news = &trail.assignments()[self.read..];
        self.read = trail.len();
        for &owner in news.iter().filter(|_| self.is_selective) {
            for &id in &self.places[owner.index()].owns {
                let definition = &mut self.definitions[id as usize];
                if definition.owner == owner && !definition.is_true(&self.literals, trail) {
                    let open =
                        definition.of(&self.literals).iter().filter(|&&l| !trail.is_assigned(l));
                    open.for_each(|&literal| order.enqueue(literal));
                }
            }
        }
    }

    /// Whether an unassigned term needs a decision. If not, it may leave the queue.
    pub(super) fn wants(&mut self, term: Term, trail: &Trail) -> bool {
        let places = &self.places[term.index()];
        if places.is_asked || !self.is_selective {
            return true;
        }
        let mut is_spared = false;
        for &id in &places.member_of {
            let definition = &mut self.definitions[id as usize];
            if trail.holds(definition.owner) {
                if !definition.is_true(&self.literals, trail) {
                    return true;
                }
                is_spared = true;
            }
        }
        if is_spared {
            self.postponed.push((trail.level(), term));
        }
        false
    }

    pub(super) fn backtrack(&mut self, level: Level, kept: usize, order: &mut Order) {
        self.read = self.read.min(kept);
        while let Some((_, term)) = self.postponed.pop_if(|(since, _)| *since > level) {
            order.enqueue(term);
        }
    }

    /// Forgets all that concerns `terms`, which are all that there are.
    pub(super) fn clear(&mut self, terms: &[Term]) {
        let mut places = std::mem::take(&mut self.places);
        terms.iter().for_each(|term| places[term.index()] = Places::default());
        *self = Self { places, ..Self::default() };
    }
}

impl Definition {
    fn of<'a>(&self, literals: &'a [Term]) -> &'a [Term] {
        &literals[self.literals.start as usize..self.literals.end as usize]
    }

    #[inline]
    fn is_true(&mut self, literals: &[Term], trail: &Trail) -> bool {
        if !trail.holds(self.witness) {
            let Some(&witness) = self.of(literals).iter().find(|&&l| trail.holds(l)) else {
                return false;
            };
            self.witness = witness;
        }
        true
    }
}
