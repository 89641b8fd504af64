//! Arrays with extensionality, by lemmas on demand over weak equivalence (Christ and Hoenicke,
//! "Weakly Equivalent Arrays").
//!
//! To the other modules `select` and `store` are uninterpreted, and an array is a label. This one
//! looks at their candidate model and asks three questions, each only once the last has passed:
//!
//! 1. Do reads at one index agree along every path of equalities and of stores elsewhere?
//! 2. Can constant arrays that such a path joins agree at the indices that nothing reads?
//! 3. With contents filled in from the reads, do the arrays that must differ come out different?
//!
//! Each "no" gives lemmas, and the last may first give guesses that shorten a refutation. The module
//! works on values alone, so it serves both plans.

mod contents;
mod graph;
mod lemmas;
mod sweep;
mod witness;

use cdsat_proof::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use self::graph::{Graph, NodeId};
use self::lemmas::Lemmas;
use self::sweep::Sweep;
use crate::kernel::{Candidate, Conflict, Context, Module};
use crate::term::{Op, Term, Terms};

pub(crate) struct Arrays {
    inventory: Inventory,
    lemmas: Lemmas,
    sweep: Sweep,
}

impl Arrays {
    pub(crate) fn new(guesses: bool) -> Self {
        let (inventory, lemmas) = Default::default();
        Self { inventory, lemmas, sweep: Sweep::new(guesses) }
    }
}

/// The terms in the search that concern arrays.
#[derive(Default)]
struct Inventory {
    /// The terms of an array sort, by node.
    arrays: Vec<Term>,
    nodes: FxHashMap<Term, NodeId>,
    /// Each `store`, with its node and that of the array beneath it.
    stores: Vec<(Term, NodeId, NodeId)>,
    /// Each equality of arrays, with its sides.
    equalities: Vec<(Term, NodeId, NodeId)>,
    /// Each `select`, with the array that it reads.
    reads: Vec<(Term, NodeId)>,
    constants: Vec<NodeId>,
    /// The arrays that are indices or arguments, where different labels must mean different values.
    keys: Vec<NodeId>,
    is_key: FxHashSet<NodeId>,
}

impl Inventory {
    fn node(&mut self, array: Term) -> NodeId {
        *self.nodes.entry(array).or_insert_with(|| {
            self.arrays.push(array);
            NodeId(self.arrays.len() as u32 - 1)
        })
    }

    fn add(&mut self, term: Term, terms: &Terms) {
        let is_array = |term| terms.array_sorts(terms.sort(term)).is_some();
        let node = is_array(term).then(|| self.node(term));
        let mut keys: &[Term] = &[];
        match (terms.op(term), terms.args(term), node) {
            (Op::Store, &[base, ..], Some(node)) => {
                let base = self.node(base);
                self.stores.push((term, node, base));
            }
            (Op::Equal, &[left, right], _) if is_array(left) => {
                let (left, right) = (self.node(left), self.node(right));
                self.equalities.push((term, left, right));
            }
            (Op::Select, [array, index @ ..], _) => {
                let array = self.node(*array);
                self.reads.push((term, array));
                keys = index;
            }
            (Op::ConstantArray, _, Some(node)) => self.constants.push(node),
            (Op::Apply(_), arguments, _) => keys = arguments,
            _ => {}
        }
        for &key in keys.iter().filter(|&&key| is_array(key)) {
            let node = self.node(key);
            if self.is_key.insert(node) {
                self.keys.push(node);
            }
        }
    }

    fn array(&self, node: NodeId) -> Term {
        self.arrays[node.index()]
    }
}

impl Module for Arrays {
    fn name(&self) -> cdsat_proof::Module {
        cdsat_proof::Module::Arrays
    }

    fn introduce(&mut self, term: Term, cx: &mut Context) {
        self.inventory.add(term, &cx.terms);
        match (cx.terms.op(term), cx.terms.args(term)) {
            (Op::Store, &[_, index, element]) => {
                let read = cx.terms.make(Op::Select, &[term, index]);
                learn_read(read, element, cx);
            }
            (Op::Select, &[array, _]) if cx.terms.op(array) == Op::ConstantArray => {
                learn_read(term, cx.terms.args(array)[0], cx);
            }
            _ => {}
        }
    }

    fn deduce(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        self.sweep.steer(cx);
        Ok(())
    }

    fn endorse(&mut self, cx: &mut Context, candidate: &mut Candidate) -> bool {
        cx.count("array-rounds", 1);
        let mut graph = Graph::new(&self.inventory, cx, candidate);
        self.lemmas.check_reads(&mut graph, cx)
            && witness::check_constants(&mut graph, cx, candidate)
            && contents::fill_in(&mut graph, &mut self.sweep, cx, candidate)
    }
}

/// Learns that reading a store at its own index, or a constant array anywhere, gives `element`.
fn learn_read(read: Term, element: Term, cx: &mut Context) {
    cx.require(read);
    let equality = cx.terms.equal(read, element);
    cx.axiom(&[!equality], || Rule::Read { read });
}

/// Learns that the sides of `atom` are equal, or else differ at their `diff`.
fn learn_extensionality(atom: Term, cx: &mut Context) {
    let &[left, right] = cx.terms.args(atom) else { unreachable!("it is an equality") };
    let witness = cx.terms.make(Op::Diff, &[left, right]);
    let reads = [left, right].map(|array| cx.terms.make(Op::Select, &[array, witness]));
    reads.into_iter().for_each(|read| cx.require(read));
    let agree = cx.terms.equal(reads[0], reads[1]);
    cx.count("extensionality-lemmas", 1);
    cx.axiom(&[!atom, agree], || Rule::Extensionality { left, right });
}
