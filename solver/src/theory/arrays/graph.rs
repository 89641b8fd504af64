//! The graph of weak equivalence under one candidate model.
//!
//! Arrays are joined by the equalities that hold, and each store is joined with the array beneath
//! it. The arrays of one *component* differ at finitely many indices. Two of them agree at an
//! index if a path between them passes no store at that index. So a *cell*, which is one index in
//! one component, is checked by flooding the graph from the reads of it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Inventory;
use crate::kernel::{Candidate, Context};
use crate::term::{Op, Term};
use crate::value::Value;

/// A term of an array sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value of the candidate. Two terms of one sort have the same id if they have the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ValueId(u32);

/// A step to a neighbour.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) target: NodeId,
    /// The index of the store, and its value; none for an equality.
    pub(super) store: Option<(Term, ValueId)>,
}

/// What says which element an array holds in a cell: a read, or being constant.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) array: NodeId,
    /// The `select`, or the element of the constant array.
    pub(super) element: Term,
    /// The index of the `select`.
    pub(super) index: Option<Term>,
    pub(super) value: ValueId,
}

/// One index in one component.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) component: NodeId,
    /// One of the terms that have the index for their value.
    pub(super) index: Term,
    value: ValueId,
    reads: Range<usize>,
}

/// How a flood has reached a node.
#[derive(Clone, Copy)]
struct Arrival {
    source: u32,
    /// The way back to the source.
    back: Option<Edge>,
}

/// Two sources whose floods have met.
pub(super) struct Meeting {
    pub(super) sources: [Source; 2],
    at: NodeId,
    /// From `at`, which the first source has reached, to where the second has. None if that is
    /// `at` as well.
    across: Option<Edge>,
}

pub(super) struct Graph<'a> {
    pub(super) inventory: &'a Inventory,
    edges: Vec<Vec<Edge>>,
    /// By node: the first node with the same label.
    pub(super) classes: Vec<NodeId>,
    /// By node: a representative of its component.
    pub(super) components: Vec<NodeId>,
    /// By node: how many of its equalities the search is free to assign.
    pub(super) choices: Vec<u32>,
    /// In order of sort, so that parts come before the arrays that hold them.
    pub(super) cells: Vec<Cell>,
    reads: Vec<Source>,
    /// By component.
    pub(super) constants: FxHashMap<NodeId, Vec<Source>>,
    /// Of the last flood: its sources, and the nodes that it reached, nearest first.
    sources: Vec<Source>,
    reached: Vec<NodeId>,
    arrivals: Vec<Option<Arrival>>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(inventory: &'a Inventory, cx: &Context, candidate: &Candidate) -> Self {
        let count = inventory.arrays.len();
        let mut graph = Self {
            inventory,
            edges: vec![Vec::new(); count],
            classes: Vec::with_capacity(count),
            components: (0..count as u32).map(NodeId).collect(),
            choices: vec![0; count],
            cells: Vec::new(),
            reads: Vec::new(),
            constants: FxHashMap::default(),
            sources: Vec::new(),
            reached: Vec::new(),
            arrivals: vec![None; count],
        };
        let mut ids = FxHashMap::<Option<&Value>, ValueId>::default();
        let mut value_of = |term| {
            let next = ValueId(ids.len() as u32);
            *ids.entry(candidate.value(term)).or_insert(next)
        };
        graph.join_equals(cx, candidate);
        for &(store, node, base) in &inventory.stores {
            let index = cx.terms.args(store)[1];
            graph.join(node, base, Some((index, value_of(index))));
        }
        for node in graph.nodes() {
            graph.components[node.index()] = graph.find(node);
        }
        graph.gather_sources(cx, value_of);
        graph
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.edges.len() as u32).map(NodeId)
    }

    /// Joins arrays of one label: by the atoms that hold, and directly where congruence is needed.
    fn join_equals(&mut self, cx: &Context, candidate: &Candidate) {
        for &(atom, left, right) in &self.inventory.equalities {
            if cx.trail().holds(atom) {
                self.join(left, right, None);
            }
            let is_open = !cx.trail().holds_at_root(atom) && !cx.trail().holds_at_root(!atom);
            self.choices[left.index()] += u32::from(is_open);
            self.choices[right.index()] += u32::from(is_open);
        }
        let mut firsts = FxHashMap::default();
        for node in self.nodes() {
            let array = self.inventory.array(node);
            let first =
                *firsts.entry((cx.terms.sort(array), candidate.value(array))).or_insert(node);
            self.classes.push(first);
            if self.find(first) != self.find(node) {
                self.join(first, node, None);
            }
        }
    }

    fn join(&mut self, a: NodeId, b: NodeId, store: Option<(Term, ValueId)>) {
        self.edges[a.index()].push(Edge { target: b, store });
        self.edges[b.index()].push(Edge { target: a, store });
        let (a, b) = (self.find(a), self.find(b));
        self.components[a.max(b).index()] = a.min(b);
    }

    fn find(&mut self, mut node: NodeId) -> NodeId {
        while self.components[node.index()] != node {
            let grandparent = self.components[self.components[node.index()].index()];
            self.components[node.index()] = grandparent;
            node = grandparent;
        }
        node
    }

    fn gather_sources(&mut self, cx: &Context, mut value_of: impl FnMut(Term) -> ValueId) {
        for &array in &self.inventory.constants {
            debug_assert_eq!(cx.terms.op(self.inventory.array(array)), Op::ConstantArray);
            let element = cx.terms.args(self.inventory.array(array))[0];
            let source = Source { array, element, index: None, value: value_of(element) };
            self.constants.entry(self.components[array.index()]).or_default().push(source);
        }
        let mut reads = Vec::with_capacity(self.inventory.reads.len());
        for &(element, array) in &self.inventory.reads {
            let &[term, index] = cx.terms.args(element) else { unreachable!("it is a select") };
            let cell = (cx.terms.sort(term), self.components[array.index()], value_of(index));
            let source = Source { array, element, index: Some(index), value: value_of(element) };
            reads.push((cell, index, source));
        }
        reads.sort_by_key(|&(cell, ..)| cell);
        for run in reads.chunk_by(|a, b| a.0 == b.0) {
            let (((_, component, value), index, _), start) = (run[0], self.reads.len());
            self.reads.extend(run.iter().map(|&(.., source)| source));
            self.cells.push(Cell { component, index, value, reads: start..self.reads.len() });
        }
    }

    fn sources_of(&self, cell: &Cell) -> impl Iterator<Item = &Source> {
        let constants = self.constants.get(&cell.component).into_iter().flatten();
        self.reads[cell.reads.clone()].iter().chain(constants)
    }

    /// Whether all the sources of a cell name one element, so that no two can clash.
    pub(super) fn is_unanimous(&self, cell: &Cell) -> bool {
        let first = self.reads[cell.reads.start].value;
        self.sources_of(cell).all(|source| source.value == first)
    }

    /// Whether a cell has a single source, which no flood can meet.
    pub(super) fn is_lonely(&self, cell: &Cell) -> bool {
        self.sources_of(cell).nth(1).is_none()
    }

    /// Spreads each source of a cell to the arrays that are nearest to it, and gives the places
    /// where two meet.
    pub(super) fn flood(&mut self, cell: &Cell) -> Vec<Meeting> {
        self.sources = self.sources_of(cell).copied().collect();
        self.reached.drain(..).for_each(|node| self.arrivals[node.index()] = None);
        let mut meetings = Vec::new();
        for (position, &source) in self.sources.iter().enumerate() {
            let at = source.array;
            match self.arrivals[at.index()].map(|arrival| self.sources[arrival.source as usize]) {
                Some(other) if other.value == source.value => {}
                Some(other) => {
                    meetings.push(Meeting { sources: [other, source], at, across: None })
                }
                None => {
                    self.arrivals[at.index()] =
                        Some(Arrival { source: position as u32, back: None });
                    self.reached.push(at);
                }
            }
        }
        let mut next = 0;
        while let Some(&at) = self.reached.get(next) {
            next += 1;
            let Some(Arrival { source, .. }) = self.arrivals[at.index()] else { continue };
            for &edge in &self.edges[at.index()] {
                if edge.store.is_some_and(|(_, written)| written == cell.value) {
                    continue;
                }
                if let Some(other) = self.arrivals[edge.target.index()] {
                    if source < other.source {
                        let sources = [source, other.source].map(|at| self.sources[at as usize]);
                        meetings.push(Meeting { sources, at, across: Some(edge) });
                    }
                } else {
                    let back = Some(Edge { target: at, ..edge });
                    self.arrivals[edge.target.index()] = Some(Arrival { source, back });
                    self.reached.push(edge.target);
                }
            }
        }
        meetings
    }

    /// The nodes that the last flood reached, each with the element that it brought.
    pub(super) fn flooded(&self) -> impl Iterator<Item = (NodeId, Term)> {
        self.reached.iter().filter_map(|&node| {
            Some((node, self.sources[self.arrivals[node.index()]?.source as usize].element))
        })
    }

    /// The way from the first source of a meeting in the last flood to the second.
    pub(super) fn path(&self, meeting: &Meeting) -> Vec<Edge> {
        let Some(across) = meeting.across else { return Vec::new() };
        let back = |node: NodeId| self.arrivals[node.index()]?.back;
        let (mut path, mut node) = (Vec::new(), meeting.at);
        while let Some(edge) = back(node) {
            path.push(Edge { target: node, ..edge });
            node = edge.target;
        }
        path.reverse();
        path.extend(std::iter::successors(Some(across), |edge| back(edge.target)));
        path
    }

    /// The indices of the stores on a shortest path between two nodes of one component.
    pub(super) fn indices_between(&self, start: NodeId, end: NodeId) -> Vec<Term> {
        let mut backs = FxHashMap::from_iter([(start, None)]);
        let (mut queue, mut next) = (vec![start], 0);
        while !backs.contains_key(&end) {
            let node = queue[next];
            next += 1;
            for &edge in &self.edges[node.index()] {
                backs.entry(edge.target).or_insert_with(|| {
                    queue.push(edge.target);
                    Some(Edge { target: node, ..edge })
                });
            }
        }
        let path = std::iter::successors(backs[&end], |edge| backs[&edge.target]);
        path.filter_map(|edge| Some(edge.store?.0)).collect()
    }
}
