//! From labels to arrays, and extensionality.
//!
//! An array holds in each cell what the flood brings, and elsewhere the default of its component.
//! Two labels may so get the same contents. That is harmless unless an equality between them is
//! false, or both are indices or arguments. Only then are they given an index at which to differ.
//! The cardinality of a finite array sort needs nothing more: with too many labels, two always
//! come out equal.

use std::collections::BTreeMap;
use std::sync::Arc;

use cdsat_proof::Rule;
use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use super::sweep::Sweep;
use crate::kernel::{Candidate, Context};
use crate::model::Universe;
use crate::term::{Op, SortId, Term};
use crate::value::{Array, Value};

/// Arrays in their canonical spelling, by the first node of their class.
type Contents = FxHashMap<NodeId, Value>;

/// The most nodes times cells for which the contents of every store are worked out.
const MAX_SWEPT: usize = 1 << 20;

/// Replaces labels by arrays, unless some that must differ would not.
///
/// A class keeps its label if it has only stores and `ite`s that nothing compares. No model needs
/// those, and a chain of n of them would take n² entries.
pub(super) fn fill_in(
    graph: &mut Graph,
    sweep: &mut Sweep,
    cx: &mut Context,
    candidate: &mut Candidate,
) -> bool {
    sweep.drop_refuted(cx);
    let is_needed = needed_classes(graph, cx);
    let mut by_sort = BTreeMap::<SortId, Vec<NodeId>>::new();
    for node in graph.nodes().filter(|node| is_needed[graph.classes[node.index()].index()]) {
        by_sort.entry(cx.terms.sort(graph.inventory.array(node))).or_default().push(node);
    }
    let universe = Universe::new(candidate, &cx.terms);
    // The parts of a sort come before it.
    for (sort, nodes) in by_sort {
        let contents = contents_of(graph, sort, &nodes, &universe, cx, candidate);
        if cx.is_stopped() {
            return false;
        }
        let atoms = clashes(graph, &contents, cx);
        if let Some(stores) = worth_sweeping(graph, &atoms, cx).filter(|_| sweep.may_guess()) {
            let contents = contents_of(graph, sort, &stores, &universe, cx, candidate);
            if let Some(atom) = oldest_twins(graph, &stores, &contents, cx) {
                learn_extensionality(atom, cx);
                sweep.guess(atom, cx);
                return false;
            }
        }
        for &atom in &atoms {
            if cx.trail().holds(!atom) {
                learn_extensionality(atom, cx);
            } else {
                cx.prefer(atom);
            }
        }
        if !atoms.is_empty() {
            return false;
        }
        for node in nodes {
            let value = contents[&graph.classes[node.index()]].clone();
            candidate.set(graph.inventory.array(node), value);
        }
    }
    true
}

/// By the first node of each class: whether its contents matter.
fn needed_classes(graph: &Graph, cx: &Context) -> Vec<bool> {
    let inventory = graph.inventory;
    let is_named =
        |&node: &NodeId| matches!(cx.terms.op(inventory.array(node)), Op::Apply(_) | Op::Select);
    let elements = (graph.constants.values().flatten())
        .filter_map(|constant| inventory.nodes.get(&constant.element).copied());
    let compared = disequalities(graph, cx).flat_map(|(_, sides)| sides);
    let keys = inventory.keys.iter().copied();
    let mut is_needed = vec![false; inventory.arrays.len()];
    for node in graph.nodes().filter(is_named).chain(elements).chain(compared).chain(keys) {
        is_needed[graph.classes[node.index()].index()] = true;
    }
    is_needed
}

/// The equalities of arrays that are false, with the classes of their sides.
fn disequalities(graph: &Graph, cx: &Context) -> impl Iterator<Item = (Term, [NodeId; 2])> {
    (graph.inventory.equalities.iter())
        .filter(|&&(atom, ..)| cx.trail().holds(!atom))
        .map(|&(atom, left, right)| (atom, [left, right].map(|side| graph.classes[side.index()])))
}

/// The array of each class among `nodes`, which are of `sort`.
fn contents_of(
    graph: &mut Graph,
    sort: SortId,
    nodes: &[NodeId],
    universe: &Universe,
    cx: &Context,
    candidate: &Candidate,
) -> Contents {
    let value = |term| candidate.value(term).expect("every term has a value").clone();
    let Some((_, element)) = cx.terms.array_sorts(sort) else { unreachable!("they are arrays") };
    let mut arrays: Vec<Option<Array>> = vec![None; graph.classes.len()];
    let mut defaults = FxHashMap::default();
    for &node in nodes {
        let (component, count) = (graph.components[node.index()], defaults.len() as i64);
        let default = defaults.entry(component).or_insert_with(|| {
            match graph.constants.get(&component) {
                Some(constants) => value(constants[0].element),
                // Components with different defaults need no `diff` to tell them apart.
                None if cx.terms.is_numeric(element) => Value::Number(count.into()),
                None => universe.default(element, &cx.terms),
            }
        });
        let array = Array { default: default.clone(), exceptions: BTreeMap::new() };
        arrays[graph.classes[node.index()].index()] = Some(array);
    }
    for position in 0..graph.cells.len() {
        let cell = graph.cells[position].clone();
        if cx.terms.sort(graph.inventory.array(cell.component)) == sort && !cx.is_stopped() {
            graph.flood(&cell);
            for (node, element) in graph.flooded() {
                if let Some(array) = &mut arrays[node.index()] {
                    array.exceptions.insert(value(cell.index), value(element));
                }
            }
        }
    }
    let canonical = |array| universe.canonical(&Value::Array(Arc::new(array)), sort, &cx.terms);
    graph.nodes().zip(arrays).filter_map(|(node, array)| Some((node, canonical(array?)))).collect()
}

/// An equality for each pair of classes in `contents` that must differ and do not.
fn clashes(graph: &Graph, contents: &Contents, cx: &mut Context) -> Vec<Term> {
    let are_equal = |[left, right]: [NodeId; 2]| {
        contents.get(&left).is_some_and(|value| Some(value) == contents.get(&right))
    };
    let mut atoms: Vec<Term> = disequalities(graph, cx)
        .filter_map(|(atom, sides)| are_equal(sides).then_some(atom))
        .collect();
    let mut owners = FxHashMap::default();
    for &key in &graph.inventory.keys {
        let class = graph.classes[key.index()];
        let Some(value) = contents.get(&class) else { continue };
        let owner = *owners.entry(value).or_insert(key);
        if graph.classes[owner.index()] != class {
            atoms.push(cx.terms.equal(graph.inventory.array(owner), graph.inventory.array(key)));
        }
    }
    atoms.sort_unstable();
    atoms.dedup();
    atoms
}

/// The stores, oldest first, in the component of one of the `atoms` that is false for good.
fn worth_sweeping(graph: &Graph, atoms: &[Term], cx: &Context) -> Option<Vec<NodeId>> {
    let inventory = graph.inventory;
    let goal = atoms.iter().find(|&&atom| cx.trail().holds_at_root(!atom))?;
    let component = graph.components[inventory.nodes[&cx.terms.args(*goal)[0]].index()];
    let mut stores: Vec<NodeId> = inventory.stores.iter().map(|&(_, node, _)| node).collect();
    stores.retain(|node| graph.components[node.index()] == component);
    stores.sort_unstable_by_key(|&node| inventory.array(node));
    (inventory.arrays.len() * graph.cells.len() <= MAX_SWEPT).then_some(stores)
}

/// A new equality of the first two `stores` that have different labels and the same contents.
fn oldest_twins(
    graph: &Graph,
    stores: &[NodeId],
    contents: &Contents,
    cx: &mut Context,
) -> Option<Term> {
    let mut owners = FxHashMap::default();
    stores.iter().find_map(|&store| {
        let class = graph.classes[store.index()];
        let owner = *owners.entry(&contents[&class]).or_insert(store);
        let [left, right] = [owner, store].map(|node| graph.inventory.array(node));
        let atom = (graph.classes[owner.index()] != class).then(|| cx.terms.equal(left, right))?;
        (!cx.is_required(atom)).then_some(atom)
    })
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
