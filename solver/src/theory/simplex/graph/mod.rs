//! Difference constraints as a graph.
//!
//! A bound on `x - y` is an edge, and one on `x` is an edge to or from a node that stands for 0. A
//! negative cycle is a conflict, and a path implies every weaker atom between its ends. In both cases
//! the Farkas multipliers are all 1.
//!
//! Keeping all distances deduces far more than the simplex does, and costs the square of the number of
//! nodes. So the graph is only used for small problems that are dense in differences. It never has the
//! last word: the simplex still checks any other bound, and finds the values.

mod distances;

use cdsat_proof::FarkasKind;

use self::distances::{Distances, ENDLESS, Edge, Square};
use super::Simplex;
use super::atoms::{Atom, AtomId};
use super::delta::Delta;
use super::farkas::Refuted;
use super::limits::{LimitId, Side};
use super::propagate::Cause;
use super::repair::Core;
use super::system::System;
use super::tableau::Var;
use crate::kernel::{Conflict, Context};
use crate::number::Rational;

/// When the graph pays: how many nodes and difference atoms there are, what share of the atoms those
/// are, and how many slacks there are for the square of the number of nodes.
const MOST_NODES: usize = 1000;
const FEWEST_ATOMS: usize = 32;
const DIFFERENCES_PERCENT: usize = 95;
const DENSITY_PERCENT: usize = 2;
/// δ weighs 1, so a unit must outweigh the strict edges of any cycle.
const UNIT: i64 = 1 << 11;
/// No path of such weights comes near [`ENDLESS`].
const HEAVIEST: i64 = 1 << 48;
/// The graph retires if its log grows beyond this.
const LONGEST_LOG: usize = 1 << 21;

/// An atom that a path between two nodes may decide, if it is shorter than `length`.
#[derive(Clone, Copy, Debug)]
struct Watch {
    length: i64,
    atom: AtomId,
    /// The side of the atom's variable that the path bounds.
    side: Side,
    /// One more than the position of the next watch on the same pair, or 0.
    next: u32,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    is_on: bool,
    has_retired: bool,
    distances: Distances,
    /// What a bound is multiplied by to give a weight. It is 0 until the graph is first on.
    scale: Rational,
    /// By variable: the nodes `(y, x)` if it is `x - y`. Node 0 is the number 0.
    ends: Vec<Option<(u16, u16)>>,
    unknowns: usize,
    /// How many atoms have been counted, how many of those are differences, and how many are watched.
    counted: usize,
    differences: usize,
    watched: usize,
    watches: Vec<Watch>,
    first_watch: Square<u32>,
    /// How many bounds have been read, and the first that is no edge.
    read: u32,
    first_foreign: Option<LimitId>,
    fired: Vec<u32>,
}

impl Graph {
    /// Whether every bound is an edge, so that the simplex has nothing to add.
    pub(super) fn decides(&self) -> bool {
        self.is_on && self.first_foreign.is_none()
    }

    pub(super) fn backtrack(&mut self, end: LimitId) {
        self.read = self.read.min(end.0);
        self.first_foreign.take_if(|first| *first >= end);
        self.distances.truncate(end);
    }

    fn add_variable(&mut self, var: Var, system: &System) {
        let node = |x: Var| self.ends[x].map(|(_, node)| node);
        let ends = if system.is_unknown(var) {
            self.unknowns += 1;
            (self.unknowns < MOST_NODES).then_some((0, self.unknowns as u16))
        } else {
            system.difference(var).and_then(|(x, y)| node(y).zip(node(x)))
        };
        self.ends.push(ends);
    }

    /// The tail, head and weight of the edge for a bound.
    #[inline]
    fn edge(&self, var: Var, side: Side, value: &Delta) -> Option<(u16, u16, i64)> {
        let (y, x) = self.ends[var]?;
        let units = (&value.real * &self.scale)
            .to_i64()
            .filter(|w| w.unsigned_abs() < (HEAVIEST / UNIT) as u64)?;
        let weight = units * UNIT + i64::from(value.delta.signum());
        Some(if side == Side::Upper { (y, x, weight) } else { (x, y, -weight) })
    }

    /// The edge of the bound that an atom would put on the side opposite to `side`.
    fn opposing_edge(&self, atom: &Atom, side: Side, system: &System) -> Option<(u16, u16, i64)> {
        self.edge(atom.var, !side, &atom.limit(!side, system.variables[atom.var].is_integer))
    }

    /// The bounds on a path that makes a negative cycle with an edge.
    fn cycle(&self, (tail, head, weight): (u16, u16, i64)) -> Core {
        let mut core = Core::new();
        self.distances.path(head, tail, -weight - 1, |limit| core.push((Rational::ONE, limit)));
        core
    }

    /// The bounds on a path that bounds `side` of an atom's variable enough to decide the atom.
    pub(super) fn core(&self, atom: &Atom, side: Side, system: &System) -> Core {
        self.cycle(self.opposing_edge(atom, side, system).expect("the atom is watched"))
    }

    /// The sign of an inequality that leaves the more room, unless both leave the same.
    pub(super) fn roomier(&self, atom: &Atom, system: &System) -> Option<bool> {
        let [below, above] = [Side::Lower, Side::Upper].map(|side| {
            let (tail, head, weight) = self.opposing_edge(atom, side, system)?;
            Some((self.distances.between(head, tail) + weight).min(ENDLESS / 2))
        });
        (below != above).then_some(below > above)
    }
}

impl Simplex {
    /// Takes in new variables and atoms, and turns the graph on or off.
    fn update_graph(&mut self) {
        let Self { graph, system, atoms, .. } = self;
        system.vars().skip(graph.ends.len()).for_each(|var| graph.add_variable(var, system));
        graph.differences +=
            atoms.since(graph.counted).filter(|&id| graph.ends[atoms[id].var].is_some()).count();
        graph.counted = atoms.len();
        let nodes = graph.unknowns + 1;
        let slacks = system.variables.len() - graph.unknowns;
        graph.is_on = nodes <= MOST_NODES
            && graph.differences >= FEWEST_ATOMS
            && 100 * graph.differences >= DIFFERENCES_PERCENT * graph.counted
            && 100 * slacks >= DENSITY_PERCENT * nodes * nodes;
        if !graph.is_on {
            return;
        }
        if graph.scale.is_zero() {
            let thresholds = atoms.since(0).map(|id| &atoms[id].threshold.real);
            let denominators = thresholds.filter(|c| c.denominator().bits() < 24);
            let finer =
                |unit: Rational, c| Some(unit.gcd(c)).filter(|u| u.bits() < 24).unwrap_or(unit);
            graph.scale = denominators.fold(Rational::ONE, finer).recip();
        }
        graph.distances.grow(nodes as u16);
        graph.first_watch.grow(nodes, 0);
        for atom in atoms.since(std::mem::replace(&mut graph.watched, atoms.len())) {
            for side in Side::BOTH {
                if let Some((tail, head, weight)) = graph.opposing_edge(&atoms[atom], side, system)
                {
                    let position = graph.watches.len() as u32 + 1;
                    let next = std::mem::replace(graph.first_watch.at(head, tail), position);
                    graph.watches.push(Watch { length: -weight, atom, side, next });
                }
            }
        }
    }

    /// Adds the edges of the new bounds, and deduces the atoms that paths decide.
    pub(super) fn propagate_graph(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        let is_stale = self.graph.counted < self.atoms.len()
            || self.graph.ends.len() < self.system.variables.len();
        if is_stale && !self.graph.has_retired {
            self.update_graph();
        }
        while self.graph.is_on && self.graph.read < self.system.limits.end().0 {
            self.add_edge(LimitId(self.graph.read), cx)?;
            self.graph.read += 1;
            if self.graph.distances.size() > LONGEST_LOG {
                (self.graph.is_on, self.graph.has_retired) = (false, true);
            }
        }
        Ok(())
    }

    fn add_edge(&mut self, id: LimitId, cx: &mut Context) -> Result<(), Conflict> {
        let (graph, limits) = (&mut self.graph, &self.system.limits);
        let limit = &limits[id];
        let Some(edge @ (tail, head, weight)) = graph.edge(limit.var, limit.side, &limit.value)
        else {
            graph.first_foreign.get_or_insert(id);
            return Ok(());
        };
        if graph.distances.between(head, tail) + weight < 0 {
            let mut core = graph.cycle(edge);
            core.push((Rational::ONE, id));
            return Err(Refuted::by(FarkasKind::Simplex, limits.premises(core), cx)?.report(cx));
        }
        graph.fired.clear();
        graph.distances.add(Edge { tail, head, weight, limit: id }, |from, to, before, after| {
            let mut next = graph.first_watch.get(from, to);
            while let Some(position) = next.checked_sub(1) {
                let watch = &graph.watches[position as usize];
                if after < watch.length && watch.length <= before {
                    graph.fired.push(position);
                }
                next = watch.next;
            }
        });
        // A justification cannot hold input values.
        while let Some(position) = self.graph.fired.pop().filter(|_| self.valued.is_none()) {
            let Watch { atom, side, .. } = self.graph.watches[position as usize];
            self.deduce_by(!self.atoms[atom].premise(!side).literal, Cause::Path(side), cx)?;
        }
        Ok(())
    }
}
