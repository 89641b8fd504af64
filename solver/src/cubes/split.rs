//! Growing the tree of cubes.
//!
//! A short search in a leaf shows which formulas take part in its conflicts. Of the most active,
//! lookahead picks the one whose two values each propagate the most. One engine serves all the
//! leaves, so what it learns in one it knows in the others. Nothing here needs to be right for the
//! merged certificate to hold.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cdsat_proof::Input;

use super::Script;
use crate::engine::{Config, Engine, Outcome, Stop};
use crate::smtlib::Problem;
use crate::term::{Op, SortId, Term};

/// The conflicts of the short search at the root, where it starts from nothing, and in a leaf.
const ROOT_CONFLICTS: u64 = 2000;
const LEAF_CONFLICTS: u64 = 300;
/// How many formulas lookahead compares.
const CANDIDATES: usize = 12;

/// Leaves are split in the order of these fields, greatest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    /// Whether the short search has left it undecided.
    is_open: bool,
    depth: Reverse<usize>,
    literals: Vec<Term>,
    /// The formulas to split on, best first.
    choices: Vec<Term>,
}

struct Splitter {
    engine: Engine,
    /// What the problem's query assumes.
    assumptions: Vec<Term>,
    /// Every formula of the inputs, for when the search offers none.
    reserve: Vec<Term>,
}

/// The literals of `count` cubes, in the order of the tree. There are fewer only if the problem
/// has too few formulas.
pub(crate) fn split(script: &mut Script, count: usize) -> Vec<Vec<String>> {
    let mut splitter = Splitter::new(&script.problem);
    let (mut leaves, mut cubes) = (BinaryHeap::from([splitter.leaf(Vec::new())]), Vec::new());
    let mut texts = rustc_hash::FxHashMap::default();
    while leaves.len() + cubes.len() < count
        && let Some(Leaf { literals, choices, .. }) = leaves.pop()
    {
        // The search makes atoms of its own, such as bounds, and a cube may assume those too.
        script.problem.terms.clone_from(splitter.engine.terms());
        let choice = choices.iter().chain(&splitter.reserve).find_map(|&formula| {
            let is_decided = literals.iter().any(|literal| literal.atom() == formula);
            let text = if is_decided { None } else { script.spell(formula) };
            Some((formula, text?))
        });
        let Some((formula, text)) = choice else {
            cubes.push(literals);
            continue;
        };
        texts.extend([(!formula, format!("(not {text})")), (formula, text)]);
        for literal in [formula, !formula] {
            leaves.push(splitter.leaf([&literals[..], &[literal]].concat()));
        }
    }
    cubes.extend(leaves.into_iter().map(|leaf| leaf.literals));
    cubes.sort_unstable();
    cubes.iter().map(|cube| cube.iter().map(|literal| texts[literal].clone()).collect()).collect()
}

impl Splitter {
    fn new(problem: &Problem) -> Self {
        let (mut engine, mut assumptions) = (Engine::new(Config::default(), None), Vec::new());
        engine.terms_mut().clone_from(&problem.terms);
        for (source, formula) in problem.inputs() {
            match source {
                Input::Assertion(_) => engine.assert(formula, source),
                Input::Assumption(_) => assumptions.push(formula),
            }
        }
        let terms = &problem.terms;
        let mut reserve = terms.subterms(problem.inputs().map(|(_, formula)| formula));
        reserve.retain(|&term| terms.sort(term) == SortId::BOOL && terms.op(term) != Op::True);
        reserve.retain(|&term| assumptions.iter().all(|assumption| assumption.atom() != term));
        reserve.sort_by_key(|&term| Reverse(terms.uses(term)));
        Self { engine, assumptions, reserve }
    }

    fn leaf(&mut self, literals: Vec<Term>) -> Leaf {
        let (assumed, stop) = ([&self.assumptions[..], &literals].concat(), Stop::default());
        let budget = if literals.is_empty() { ROOT_CONFLICTS } else { LEAF_CONFLICTS };
        self.engine.limit_conflicts(Some(budget));
        let is_open = matches!(self.engine.solve(&assumed, &stop), Outcome::Unknown(_));
        let choices = self.engine.look_ahead(&assumed, CANDIDATES);
        Leaf { is_open, depth: Reverse(literals.len()), literals, choices }
    }
}
