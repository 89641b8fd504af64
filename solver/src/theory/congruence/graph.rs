//! The nodes, their classes and the proof forest, with a log to undo them.

use rustc_hash::FxHashMap;

use super::table::Table;
use crate::kernel::Level;
use crate::term::{Op, Term};

/// A term as the closure knows it. A formula and its negation are two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);
    pub(super) const NONE: Self = Self(u32::MAX);

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Why two nodes were joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// An equality of the two, or the truth of one, on the trail.
    Assignment(Term),
    Congruence,
}

/// An edge of the proof forest (Nieuwenhuis and Oliveras, "Proof-Producing Congruence Closure").
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) target: NodeId,
    pub(super) cause: Cause,
    /// The arguments of a congruence are joined by edges of lower age.
    pub(super) age: u32,
}

const NO_EDGE: Edge = Edge { target: NodeId::NONE, cause: Cause::Congruence, age: 0 };

/// An equality atom, seen from one of its sides.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) atom: Term,
    pub(super) other: NodeId,
}

pub(super) struct Node {
    pub(super) term: Term,
    /// The next in the circular list of its class.
    pub(super) next: NodeId,
    /// At a root: about how much work it is to go through the class.
    pub(super) weight: u32,
    /// A truth value, number or constructor. It is always the root of its class.
    pub(super) is_constant: bool,
    pub(super) is_numeric: bool,
    /// Whether another application has the same signature, and stands for it in the table.
    pub(super) is_shadowed: bool,
    function: u32,
    arguments: std::ops::Range<u32>,
    pub(super) parents: Vec<NodeId>,
    pub(super) sides: Vec<Side>,
}

/// Work on a new node or atom. It is done again whenever a backjump undoes it.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Node(NodeId),
    Atom(Term, NodeId, NodeId),
}

#[derive(Clone, Copy)]
pub(super) enum Undo {
    Edge(NodeId, NodeId),
    /// The class of this root went into another.
    Merge(NodeId),
    Shadow(NodeId),
    Arrival(Arrival),
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) roots: Vec<NodeId>,
    pub(super) edges: Vec<Edge>,
    /// By signed term.
    by_term: Vec<NodeId>,
    arguments: Vec<NodeId>,
    functions: FxHashMap<(Op, crate::term::SortId), u32>,
    signatures: Table,
    /// For two roots that are known to differ, a false equality atom between their classes.
    pub(super) disequalities: Table,
    pub(super) arrivals: Vec<Arrival>,
    pub(super) log: Vec<Undo>,
    /// For each level, the sizes of the log and the tables when it opened.
    marks: Vec<[usize; 3]>,
}

/// Set in the first word of a key that continues another, for more than two arguments.
const CONTINUED: u32 = 1 << 31;

impl Graph {
    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    #[inline]
    pub(super) fn root(&self, id: NodeId) -> NodeId {
        self.roots[id.index()]
    }

    #[inline]
    pub(super) fn node_of(&self, term: Term) -> Option<NodeId> {
        self.by_term.get(term.0 as usize).copied().filter(|&id| id != NodeId::NONE)
    }

    #[inline]
    pub(super) fn arguments(&self, id: NodeId) -> &[NodeId] {
        let range = &self.node(id).arguments;
        &self.arguments[range.start as usize..range.end as usize]
    }

    /// The edge between two neighbours in the proof forest, with the one that it starts from.
    #[inline]
    pub(super) fn edge(&self, a: NodeId, b: NodeId) -> (NodeId, Edge) {
        let start = if self.edges[a.index()].target == b { a } else { b };
        (start, self.edges[start.index()])
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// Adds a node without arguments, in a class of its own.
    pub(super) fn add(&mut self, term: Term, is_constant: bool, is_numeric: bool) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node {
            term,
            next: id,
            weight: 1,
            is_constant,
            is_numeric,
            is_shadowed: false,
            function: 0,
            arguments: 0..0,
            parents: Vec::new(),
            sides: Vec::new(),
        });
        self.roots.push(id);
        self.edges.push(NO_EDGE);
        if self.by_term.len() <= term.0 as usize {
            self.by_term.resize(term.0 as usize + 1, NodeId::NONE);
        }
        self.by_term[term.0 as usize] = id;
        id
    }

    /// Makes a node the application of `function`, an operator with its result sort.
    pub(super) fn apply(
        &mut self,
        id: NodeId,
        function: (Op, crate::term::SortId),
        arguments: &[NodeId],
    ) {
        let count = self.functions.len() as u32;
        let node = &mut self.nodes[id.index()];
        node.function = *self.functions.entry(function).or_insert(count);
        let start = self.arguments.len() as u32;
        node.arguments = start..start + arguments.len() as u32;
        self.arguments.extend(arguments);
        for &argument in arguments {
            if self.node(argument).parents.last() != Some(&id) {
                self.nodes[argument.index()].parents.push(id);
                self.add_weight(argument);
            }
        }
    }

    pub(super) fn add_side(&mut self, id: NodeId, side: Side) {
        self.nodes[id.index()].sides.push(side);
        self.add_weight(id);
    }

    fn add_weight(&mut self, id: NodeId) {
        let root = self.root(id);
        self.nodes[root.index()].weight += 1;
    }

    /// Files an application under the roots of its arguments, unless a congruent one is there.
    #[inline]
    pub(super) fn find_congruent(&mut self, id: NodeId) -> Option<NodeId> {
        let node = &self.nodes[id.index()];
        let mut function = node.function;
        let mut rest = &self.arguments[node.arguments.start as usize..node.arguments.end as usize];
        let root = |argument: &NodeId| self.roots[argument.index()].0;
        while let [first, second, _, ..] = rest {
            let fresh = CONTINUED | self.signatures.len() as u32;
            let key = [function, root(first), root(second)];
            function = self.signatures.get_or_insert(key, fresh).unwrap_or(fresh);
            rest = &rest[2..];
        }
        let key = [function, root(rest.first()?), root(rest.last()?)];
        self.signatures.get_or_insert(key, id.0).map(NodeId).filter(|&other| other != id)
    }

    /// Adds an edge between two trees, turning that of `from` to have it for its top.
    pub(super) fn link(&mut self, from: NodeId, to: NodeId, cause: Cause) {
        let (mut node, mut edge) = (from, Edge { target: to, cause, age: self.log.len() as u32 });
        while node != NodeId::NONE {
            let old = std::mem::replace(&mut self.edges[node.index()], edge);
            (node, edge) = (old.target, Edge { target: node, ..old });
        }
        self.log.push(Undo::Edge(from, to));
    }

    /// Gives a class another root. The two lists of members stay apart until
    /// [`splice`](Self::splice).
    pub(super) fn absorb(&mut self, absorbed: NodeId, root: NodeId) {
        self.set_root(absorbed, root);
        self.nodes[root.index()].weight += self.node(absorbed).weight;
        self.log.push(Undo::Merge(absorbed));
    }

    /// Joins two circular lists, or parts them again.
    pub(super) fn splice(&mut self, a: NodeId, b: NodeId) {
        let next = self.node(a).next;
        self.nodes[a.index()].next = std::mem::replace(&mut self.nodes[b.index()].next, next);
    }

    fn set_root(&mut self, first: NodeId, root: NodeId) {
        let mut member = first;
        loop {
            self.roots[member.index()] = root;
            member = self.node(member).next;
            if member == first {
                return;
            }
        }
    }

    pub(super) fn open_level(&mut self) {
        self.marks.push([self.log.len(), self.signatures.len(), self.disequalities.len()]);
    }

    pub(super) fn backtrack(&mut self, level: Level) {
        let [log, signatures, disequalities] = self.marks[level.index()];
        self.marks.truncate(level.index());
        self.signatures.truncate(signatures);
        self.disequalities.truncate(disequalities);
        for position in (log..self.log.len()).rev() {
            match self.log[position] {
                Undo::Merge(absorbed) => {
                    let root = self.root(absorbed);
                    self.splice(absorbed, root);
                    self.set_root(absorbed, absorbed);
                    self.nodes[root.index()].weight -= self.node(absorbed).weight;
                }
                Undo::Edge(a, b) => {
                    // Later merges may have turned the edge round.
                    let (start, _) = self.edge(a, b);
                    self.edges[start.index()] = NO_EDGE;
                }
                Undo::Shadow(id) => self.nodes[id.index()].is_shadowed = false,
                Undo::Arrival(arrival) => self.arrivals.push(arrival),
            }
        }
        self.log.truncate(log);
    }
}
