//! Equality and uninterpreted functions by congruence closure.
//!
//! The module deduces every equality atom whose sides are in one class, every one between classes
//! that are known to differ, and every formula in the class of a truth value. The operators of
//! arrays and the divisions by zero are uninterpreted functions to it.

mod close;
mod explain;
mod graph;
mod sharing;
mod shortcuts;
mod table;

use smallvec::SmallVec;

use self::close::Deduction;
use self::graph::{Arrival, Cause, Graph, NodeId, Side};
use crate::kernel::{Candidate, Conflict, Context, Level, Module};
use crate::proof::Evidence;
use crate::term::{Op, SortId, Term, Terms};

pub(crate) struct Congruence {
    graph: Graph,
    /// By term index: the sides of an equality atom.
    atoms: Vec<Option<(NodeId, NodeId)>>,
    /// How much of the trail has been read.
    read: usize,
    merges: Vec<(NodeId, NodeId, Cause)>,
    /// What stands behind each lazy deduction, and how many there were when each level opened.
    deductions: Vec<Deduction>,
    deduction_marks: Vec<usize>,
    explainer: explain::Explainer,
    shortcuts: shortcuts::Shortcuts,
    /// Whether it gives the values of uninterpreted sorts, as well as of arrays and enumerations.
    leads_uninterpreted: bool,
    /// Whether a function has an argument or result whose value another module gives.
    is_shared: bool,
}

impl Congruence {
    pub(crate) fn new(leads_uninterpreted: bool, adds_shortcuts: bool) -> Self {
        let mut graph = Graph::default();
        graph.add(Term::TRUE, true, false);
        graph.add(Term::FALSE, true, false);
        Self {
            graph,
            atoms: Vec::new(),
            read: 0,
            merges: Vec::new(),
            deductions: Vec::new(),
            deduction_marks: Vec::new(),
            explainer: explain::Explainer::default(),
            shortcuts: shortcuts::Shortcuts::new(adds_shortcuts),
            leads_uninterpreted,
            is_shared: false,
        }
    }

    fn leads(&self, sort: SortId, terms: &Terms) -> bool {
        let is_foreign = terms.is_numeric(sort) || sort == SortId::BOOL;
        !is_foreign && (self.leads_uninterpreted || !terms.is_uninterpreted(sort))
    }

    /// The node of a term. An application gets its arguments when it is introduced itself.
    fn node_for(&mut self, term: Term, terms: &Terms) -> NodeId {
        self.graph.node_of(term).unwrap_or_else(|| {
            let is_constant = matches!(terms.op(term), Op::Number(_) | Op::Constructor(_));
            let id = self.graph.add(term, is_constant, terms.is_numeric(terms.sort(term)));
            if terms.sort(term) == SortId::BOOL {
                self.graph.arrivals.push(Arrival::Node(id));
            }
            id
        })
    }

    fn introduce_application(&mut self, term: Term, cx: &mut Context) {
        let id = self.node_for(term, &cx.terms);
        if cx.terms.op(term) == Op::Select {
            // An array has a value at each index that is read, be it a truth value.
            cx.require(term);
        }
        let mut arguments = SmallVec::<[NodeId; 4]>::new();
        for position in 0..cx.terms.args(term).len() {
            let argument = cx.terms.args(term)[position];
            cx.require(argument);
            arguments.push(self.node_for(argument, &cx.terms));
            self.note_sort(cx.terms.sort(argument), &cx.terms);
        }
        self.note_sort(cx.terms.sort(term), &cx.terms);
        self.graph.apply(id, (cx.terms.op(term), cx.terms.sort(term)), &arguments);
        self.graph.arrivals.push(Arrival::Node(id));
    }

    fn note_sort(&mut self, sort: SortId, terms: &Terms) {
        self.is_shared |= sort != SortId::BOOL && !self.leads(sort, terms);
    }

    fn introduce_equality(&mut self, atom: Term, sides: [Term; 2], cx: &mut Context) {
        if self.leads(cx.terms.sort(sides[0]), &cx.terms) {
            sides.into_iter().for_each(|side| cx.require(side));
        }
        let [a, b] = sides.map(|side| self.node_for(side, &cx.terms));
        self.graph.add_side(a, Side { atom, other: b });
        self.graph.add_side(b, Side { atom, other: a });
        if self.atoms.len() <= atom.index() {
            self.atoms.resize(cx.terms.len(), None);
        }
        self.atoms[atom.index()] = Some((a, b));
        self.graph.arrivals.push(Arrival::Atom(atom, a, b));
    }
}

impl Module for Congruence {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Euf
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        match (cx.terms.op(term), cx.terms.args(term)) {
            (Op::Equal, &[a, b]) if cx.terms.sort(a) != SortId::BOOL => {
                self.introduce_equality(term, [a, b], cx);
            }
            (Op::Apply(_) | Op::ByZero(_) | Op::Product, [_, ..])
            | (Op::Select | Op::Store | Op::ConstantArray | Op::Diff, _) => {
                self.introduce_application(term, cx);
            }
            _ if self.leads(cx.terms.sort(term), &cx.terms) => _ = self.node_for(term, &cx.terms),
            _ => {}
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some(arrival) = self.graph.arrivals.pop() {
            self.welcome(arrival, cx)?;
            self.close(cx)?;
        }
        while let Some(&assignment) = cx.trail().assignments().get(self.read) {
            self.read += 1;
            self.read_assignment(assignment, cx)?;
            self.close(cx)?;
        }
        Ok(())
    }

    fn justify(
        &mut self,
        formula: Term,
        token: u32,
        cx: &Context,
        out: &mut Vec<Term>,
    ) -> Evidence {
        self.explain(formula, self.deductions[token as usize], cx, out)
    }

    fn open_level(&mut self) {
        self.graph.open_level();
        self.deduction_marks.push(self.deductions.len());
    }

    fn backtrack(&mut self, level: Level, kept: usize, _: &[Term]) {
        self.graph.backtrack(level);
        self.deductions.truncate(self.deduction_marks[level.index()]);
        self.deduction_marks.truncate(level.index());
        self.merges.clear();
        self.read = self.read.min(kept);
    }

    fn analysed(&mut self, _: &[Term], cx: &mut Context) {
        self.shortcuts.add_atoms(&self.graph, cx);
    }

    fn publish(&mut self, cx: &Context, candidate: &mut Candidate) {
        self.publish_classes(&cx.terms, candidate);
    }

    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        !self.is_shared || self.share_equalities(cx, candidate)
    }
}
