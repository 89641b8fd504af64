//! From labels to arrays, and extensionality.
//!
//! An array holds in each cell what the flood brings, and elsewhere the default of its component.
//! Two labels may so get the same contents. That is harmless unless an equality between them is
//! false, or both are indices or arguments. Only then are they given an index at which to differ.
//! The cardinality of a finite array sort needs nothing more: with too many labels, two always
//! come out equal.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId};
use super::learn_extensionality;
use super::sweep::Sweep;
use crate::kernel::{Candidate, Context};
use crate::model::Universe;
use crate::term::{Op, SortId, Term};
use crate::value::{Array, Value};

/// Arrays in their canonical spelling, by the first node of their class.
pub(super) type Contents = FxHashMap<NodeId, Value>;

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
        if !atoms.is_empty() {
            let stores = sweep.stores(&atoms, graph, cx);
            if !stores.is_empty() {
                sweep.refine(&contents_of(graph, sort, &stores, &universe, cx, candidate), graph);
            }
            if !sweep.advance(cx) {
                atoms.into_iter().for_each(|atom| dispute(atom, cx));
            }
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

/// Has the search make the sides of an equality equal, or give them a reason to differ.
fn dispute(atom: Term, cx: &mut Context) {
    if cx.trail().holds(!atom) {
        learn_extensionality(atom, cx);
    } else {
        cx.prefer(atom);
    }
}
