//! Equality and uninterpreted functions by model construction (Bonacina and Mazzi, "The Eos
//! SMT/SMA-Solver", 6).
//!
//! A term of an uninterpreted sort gets a label for its value, which names its class. The first
//! term to get a label is the *anchor* of the class, and equalities between anchors are evaluated.
//! Any other term is *placed* in a class by its *link*: its equality with the anchor, which
//! transitivity or congruence deduces, as a new atom if need be. Its label is then forced.
//!
//! All else is deduced from links, not evaluated from forced labels. So conflict analysis resolves
//! through a class as it does through clauses, and stops only where a label was really chosen.

mod classes;
mod congruence;
mod decide;
mod justify;
mod steer;

use rustc_hash::FxHashMap;

use self::congruence::{ApplicationId, Applications};
use self::justify::Cause;
use crate::kernel::{Conflict, Context, Decision, Level, Module};
use crate::proof::Evidence;
use crate::term::{Op, SortId, Term, Terms};
use crate::value::Value;

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place {
    anchor: Term,
    /// The equality of the term and its anchor; `true` for the anchor itself.
    link: Term,
    label: u32,
    /// Whether the anchor differs at the root from every other that is fixed.
    is_fixed: bool,
}

/// What the module knows of a term that is compared, is an application, or is part of an argument.
#[derive(Default)]
struct Node {
    /// The other sides of its equalities, with those atoms.
    equalities: Vec<(Term, Term)>,
    /// By label: its equalities with the first few fixed anchors, where those have been asked for.
    links: Vec<Option<Term>>,
    /// The applications whose arguments need its value.
    parents: Vec<ApplicationId>,
    /// The applications of its function whose arguments have the values that its own have.
    twins: Vec<Term>,
    /// Where it stood last.
    last_place: Option<Place>,
    bumped_at: u64,
}

/// The anchors of a sort, oldest first, each with a label above its own and all before it.
type Anchors = Vec<(Term, u32)>;

/// A step that backtracking undoes.
enum Change {
    Placed(Term),
    Anchored(SortId),
    Filed(ApplicationId),
    Twinned(Term, Term),
}

#[derive(Default)]
pub(crate) struct Labels {
    /// Whether it may go beyond the inferences of the papers.
    simplifies: bool,
    fixes_anchors: bool,
    /// By term index, as are the next three.
    places: Vec<Option<Place>>,
    /// The sides of an equality of an uninterpreted sort.
    sides: Vec<Option<(Term, Term)>>,
    /// The links that no clause has had a use for, and that are not worth making false.
    dormant: Vec<bool>,
    nodes: Nodes,
    anchors: FxHashMap<SortId, Anchors>,
    applications: Applications,
    /// The terms of uninterpreted sorts that came since anchors were last fixed.
    newcomers: Vec<Term>,
    /// How much of the trail has been read.
    read: usize,
    /// What the tokens of lazy deductions stand for.
    causes: Vec<Cause>,
    changes: Vec<Change>,
    /// For each open level, how many causes and changes came before it.
    checkpoints: Vec<(usize, usize)>,
}

/// The nodes, for the few terms that have one.
#[derive(Default)]
struct Nodes {
    /// By term index: one more than a position in `all`, or 0.
    slots: Vec<u32>,
    all: Vec<Node>,
}

impl Nodes {
    #[inline]
    fn contains(&self, term: Term) -> bool {
        self.slots.get(term.index()).is_some_and(|&slot| slot > 0)
    }

    fn intern(&mut self, term: Term) -> &mut Node {
        if !self.contains(term) {
            self.slots.resize(self.slots.len().max(term.index() + 1), 0);
            self.all.push(Node::default());
            self.slots[term.index()] = self.all.len() as u32;
        }
        &mut self[term]
    }
}

impl std::ops::Index<Term> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, term: Term) -> &Node {
        &self.all[self.slots[term.index()] as usize - 1]
    }
}

impl std::ops::IndexMut<Term> for Nodes {
    #[inline]
    fn index_mut(&mut self, term: Term) -> &mut Node {
        &mut self.all[self.slots[term.index()] as usize - 1]
    }
}

fn has_labels(terms: &Terms, term: Term) -> bool {
    terms.is_uninterpreted(terms.sort(term))
}

impl Labels {
    /// If the inputs `have_labels`, no others are taken before them.
    pub(crate) fn new(simplifies: bool, have_labels: bool) -> Self {
        Self { simplifies, fixes_anchors: simplifies && !have_labels, ..Self::default() }
    }

    #[inline]
    fn place(&self, term: Term) -> Option<Place> {
        *self.places.get(term.index())?
    }

    #[inline]
    fn sides(&self, equality: Term) -> Option<(Term, Term)> {
        *self.sides.get(equality.index())?
    }

    fn read_assignment(&mut self, assignment: Term, cx: &mut Context) -> Result<(), Conflict> {
        if let Some((left, right)) = self.sides(assignment) {
            self.relate(left, right, assignment.atom(), cx)?;
        }
        if self.nodes.contains(assignment) && self.place(assignment).is_none() {
            self.follow_value(assignment.atom(), cx)?;
        }
        Ok(())
    }
}

impl Module for Labels {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Euf
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        if cx.is_defined() {
            return;
        }
        if has_labels(&cx.terms, term) {
            self.nodes.intern(term);
            self.newcomers.push(term);
            cx.claim(term);
        }
        match (cx.terms.op(term), cx.terms.args(term)) {
            (Op::Equal, &[left, right]) if has_labels(&cx.terms, left) => {
                self.add_equality(left, right, term, cx);
            }
            (Op::Apply(_) | Op::ByZero(_) | Op::Product, [_, ..]) => self.add_application(term, cx),
            _ => {}
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        // Unit propagation has its turn before the module reads its own deductions.
        let end = cx.trail().assignments().len();
        if self.fixes_anchors && cx.level() == Level::ROOT && !self.newcomers.is_empty() {
            self.fix_anchors(cx)?;
        }
        self.file_latecomers(cx)?;
        while self.read < end {
            self.read += 1;
            self.read_assignment(cx.trail().assignments()[self.read - 1], cx)?;
        }
        Ok(())
    }

    fn justify(
        &mut self,
        assignment: Term,
        token: u32,
        cx: &Context,
        justification: &mut Vec<Term>,
    ) -> Evidence {
        self.justification(assignment, token, cx, justification)
    }

    fn open_level(&mut self) {
        self.checkpoints.push((self.causes.len(), self.changes.len()));
    }

    fn backtrack(&mut self, level: Level, kept: usize, _: &[Term]) {
        let Some((causes, changes)) = self.checkpoints.drain(level.index()..).next() else {
            return;
        };
        for change in self.changes.drain(changes..).rev() {
            match change {
                Change::Placed(term) => {
                    self.nodes[term].last_place = self.places[term.index()].take()
                }
                Change::Anchored(sort) => _ = self.anchors.entry(sort).or_default().pop(),
                Change::Filed(id) => self.applications.withdraw(id),
                Change::Twinned(a, b) => {
                    self.nodes[a].twins.pop();
                    self.nodes[b].twins.pop();
                }
            }
        }
        self.causes.truncate(causes);
        self.applications.recall_latecomers();
        self.read = self.read.min(kept);
    }

    fn decide(&mut self, term: Term, cx: &mut Context) -> Option<Decision> {
        match self.sides(term) {
            Some(sides) => self.decide_equality(term, sides, cx),
            None => self.decide_label(term, cx),
        }
    }

    fn restrictions(&self, term: Term, cx: &Context) -> Vec<crate::kernel::Restriction> {
        self.acceptable_labels(term, cx)
    }

    fn evaluate(&mut self, term: Term, cx: &mut Context) -> Result<(), Conflict> {
        match cx.trail().value(term) {
            Some(&Value::Element(label)) if self.nodes.contains(term) => {
                self.label(term, label, cx)
            }
            _ => Ok(()),
        }
    }

    fn analysed(&mut self, formulas: &[Term], cx: &mut Context) {
        self.wake_links(formulas);
        self.bump_sides(formulas, cx);
    }
}
