//! A decision procedure with unsatisfiable cores, as a theory module (Bonacina, Graham-Lengrand and
//! Shankar, "A model-constructing framework for theory combination", 5.5).
//!
//! The module has one inference: a core is a conflict. It asks the procedure whenever the trail
//! gains a literal of its theory. Before it endorses a candidate model it asks once more, and then
//! also says which of the terms that the theory shares with others are equal in that model. A core
//! may hold such equalities though the search has never seen them; it is learned with them. There
//! are finitely many, so this ends, and no theory need be convex.

use std::collections::BTreeMap;

use cdsat_proof::Rule;
use rustc_hash::FxHashSet;

use crate::kernel::{Candidate, Conflict, Context, Keep, Level, Module};
use crate::term::{Op, SortId, Term, Terms};

/// A decision procedure for conjunctions of literals. [`BlackBox`] makes it a [`Module`].
///
/// Its theory may give a meaning to declared functions and predicates, but must be stably
/// infinite: it cannot bound the size of a sort. Or it may be a fragment of the built-in theories
/// for which it has a better method; it may then call consistent whatever it cannot refute.
pub trait Procedure {
    /// The name by which certificates and errors call it.
    fn name(&self) -> &str;

    /// Whether every [`Finding::Core`] has evidence. If not, no certificate can be written.
    fn certifies(&self) -> bool {
        false
    }

    /// Whether an atom or an application, which is not negated, belongs to the theory.
    fn interprets(&self, term: Term, terms: &Terms) -> bool;

    /// Decides whether the `literals` can all hold. They are atoms of the theory and equalities
    /// among its applications and their arguments, each of either sign. An argument that is a
    /// formula is a literal itself. Any other term is opaque to the procedure.
    fn check(&mut self, literals: &[Term], terms: &mut Terms) -> Finding;
}

/// What a [`Procedure`] finds out about some literals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// They can all hold.
    Consistent,
    /// It cannot tell. The query ends with `unknown` if a model depends on that.
    Unknown,
    /// Some of them cannot.
    Core {
        /// Those: the fewer, the better. One that was not given makes the query `unknown`.
        literals: Vec<Term>,
        /// Inferences whose conflicts, resolved in order, leave exactly `literals`. Empty if the
        /// procedure does not [certify](Procedure::certifies).
        evidence: Vec<Rule>,
    },
}

/// The module of a [`Procedure`].
#[derive(Debug)]
pub struct BlackBox<P> {
    procedure: P,
    /// The formulas that the procedure is told about, without their signs.
    atoms: FxHashSet<Term>,
    /// Those that are on the trail, with their positions there.
    assigned: Vec<(usize, Term)>,
    /// How much of the trail has been read.
    read: usize,
    /// The applications of the theory and their arguments, apart from formulas.
    shared: Vec<Term>,
    is_shared: FxHashSet<Term>,
}

impl<P: Procedure> BlackBox<P> {
    /// Wraps a procedure.
    pub fn new(procedure: P) -> Self {
        let (atoms, assigned, shared, is_shared) = Default::default();
        Self { procedure, atoms, assigned, read: 0, shared, is_shared }
    }

    fn share(&mut self, term: Term, cx: &mut Context) {
        cx.require(term);
        if cx.terms.sort(term) != SortId::BOOL {
            if self.is_shared.insert(term) {
                self.shared.push(term);
            }
        } else if self.atoms.insert(term.atom()) && cx.trail().is_assigned(term) {
            self.rewind(cx.trail().position(term));
        }
    }

    /// Reads the trail again from `position`.
    fn rewind(&mut self, position: usize) {
        self.read = self.read.min(position);
        self.assigned.truncate(self.assigned.partition_point(|&(at, _)| at < position));
    }

    fn concerns(&self, assignment: Term, terms: &Terms) -> bool {
        let is_shared = |side| self.is_shared.contains(side);
        self.atoms.contains(&assignment.atom())
            || (terms.op(assignment) == Op::Equal && terms.args(assignment).iter().all(is_shared))
    }

    fn literals(&self) -> Vec<Term> {
        self.assigned.iter().map(|&(_, literal)| literal).collect()
    }

    /// The equalities and disequalities that say which shared terms have one value.
    fn arrangement(&self, terms: &mut Terms, candidate: &Candidate) -> Vec<Term> {
        let mut literals = Vec::new();
        let mut firsts = BTreeMap::<SortId, Vec<Term>>::new();
        for &term in &self.shared {
            let firsts = firsts.entry(terms.sort(term)).or_default();
            match firsts.iter().find(|&&first| candidate.value(first) == candidate.value(term)) {
                Some(&first) => literals.push(terms.equal(first, term)),
                None => {
                    literals.extend(firsts.iter().map(|&first| !terms.equal(first, term)));
                    firsts.push(term);
                }
            }
        }
        literals
    }

    /// Asks the procedure, and learns the core if there is one.
    fn consult(&mut self, given: &[Term], cx: &mut Context) -> Finding {
        let finding = self.procedure.check(given, &mut cx.terms);
        cx.count("procedure-calls", 1);
        if let Finding::Core { literals, evidence } = &finding {
            let given: FxHashSet<&Term> = given.iter().collect();
            if literals.iter().all(|literal| given.contains(literal)) {
                let evidence = cx.chain(evidence.iter().map(|rule| cx.by(|| rule.clone())));
                cx.count("procedure-cores", 1);
                cx.learn(literals, Keep::Always, evidence);
            } else {
                cx.give_up();
            }
        }
        finding
    }
}

impl<P: Procedure> Module for BlackBox<P> {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Other(self.procedure.name().into())
    }

    fn certifies(&self) -> bool {
        self.procedure.certifies()
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        if self.procedure.interprets(term, &cx.terms) {
            self.share(term, cx);
            if let Op::Apply(_) = cx.terms.op(term) {
                for position in 0..cx.terms.args(term).len() {
                    self.share(cx.terms.args(term)[position], cx);
                }
            }
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let known = self.assigned.len();
        while let Some(&assignment) = cx.trail().assignments().get(self.read) {
            if self.concerns(assignment, &cx.terms) {
                self.assigned.push((self.read, assignment));
            }
            self.read += 1;
        }
        if self.assigned.len() > known {
            self.consult(&self.literals(), cx);
        }
        Ok(())
    }

    fn backtrack(&mut self, _: Level, kept: usize, _: &[Term]) {
        self.rewind(kept);
    }

    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        let mut literals = [self.literals(), self.arrangement(&mut cx.terms, candidate)].concat();
        literals.sort_unstable();
        literals.dedup();
        self.consult(&literals, cx) == Finding::Consistent
    }
}
