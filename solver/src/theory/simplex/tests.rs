//! The system alone, on random bounds that come and go. Every outcome proves itself: a point is
//! evaluated exactly, and a core is added up.

use super::delta::Delta;
use super::limits::Side;
use super::primal::Summit;
use super::repair::{Core, Failure};
use super::system::System;
use super::tableau::{Product, Var};
use super::values::Dice;
use crate::number::Rational;
use crate::term::linear::combine_like_terms;

const UNKNOWNS: u32 = 7;

fn between(dice: &mut Dice, largest: u64) -> Rational {
    Rational::from(dice.below(2 * largest + 1) as i64 - largest as i64)
}

fn random_sum(dice: &mut Dice, largest: u64) -> Vec<Product> {
    let unknown = |dice: &mut Dice| Var(dice.below(UNKNOWNS.into()) as u32);
    let mut sum = if largest == 1 {
        vec![(unknown(dice), Rational::ONE), (unknown(dice), Rational::MINUS_ONE)]
    } else {
        (0..=dice.below(4)).map(|_| (unknown(dice), between(dice, largest))).collect()
    };
    combine_like_terms(&mut sum);
    if sum.is_empty() { vec![(Var(0), Rational::ONE)] } else { sum }
}

/// Bounds a random sum, unless that would cross its other bound.
fn add_bound(system: &mut System, dice: &mut Dice, largest: u64) {
    let (var, _) = system.variable_for_multiple(random_sum(dice, largest));
    let side = Side::upper_if(dice.below(2) == 0);
    let delta = Rational::from(dice.below(2) as i64 * -side.sign() as i64);
    let value = Delta { real: between(dice, 9) / Rational::from(3), delta };
    if system.limits.value(var, !side).is_none_or(|other| !side.exceeds(other, &value)) {
        system.impose(var, side, value);
    }
}

fn assert_within_bounds(system: &System) {
    for var in system.vars() {
        let value = system.value_of(system.definition(var));
        assert_eq!(value, system.value(var));
        for side in Side::BOTH {
            assert!(
                system.limits.value(var, side).is_none_or(|limit| !side.exceeds(&value, limit))
            );
        }
    }
}

fn assert_absurd(system: &System, core: &Core) {
    let (mut sum, mut bound) = (Vec::new(), Delta::ZERO);
    for (multiplier, id) in core {
        assert!(multiplier.is_positive());
        let limit = &system.limits[*id];
        let factor = if limit.side == Side::Upper { multiplier.clone() } else { -multiplier };
        sum.extend(system.definition(limit.var).iter().map(|(x, a)| (*x, a * &factor)));
        bound.add_scaled(&factor, &limit.value);
    }
    combine_like_terms(&mut sum);
    assert!(sum.is_empty() && bound < Delta::ZERO, "{sum:?} ≤ {bound:?}");
}

/// Adds bounds in batches, and hands the system to `check` after each. If that finds no point, some
/// batches are undone.
fn explore(largest: u64, mut check: impl FnMut(&mut System, &mut Dice) -> bool) {
    let (mut dice, mut counts) = (Dice::default(), [0; 2]);
    for _ in 0..20 {
        let (mut system, mut marks) = (System::default(), Vec::new());
        (0..UNKNOWNS).for_each(|_| _ = system.add_unknown(false));
        for _ in 0..30 {
            marks.push(system.limits.end());
            (0..3).for_each(|_| add_bound(&mut system, &mut dice, largest));
            let is_feasible = check(&mut system, &mut dice);
            counts[usize::from(is_feasible)] += 1;
            if !is_feasible {
                let kept = dice.below(marks.len() as u64) as usize;
                system.limits.truncate(marks[kept]);
                marks.truncate(kept);
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

fn repairs(system: &mut System) -> bool {
    let outcome = system.repair(|| false);
    match &outcome {
        Ok(()) => assert_within_bounds(system),
        Err(Failure::Infeasible(core)) => assert_absurd(system, core),
        Err(Failure::Stopped) => panic!("nothing stops it"),
    }
    outcome.is_ok()
}

#[test]
fn repair_ends_within_the_bounds_or_with_an_absurd_sum() {
    for largest in [1, 5, 1 << 30] {
        explore(largest, |system, _| repairs(system));
    }
}

#[test]
fn differences_are_repaired_without_a_pivot() {
    explore(1, |system, _| {
        let outcome = system.repair_chains(|| false);
        match &outcome {
            Ok(()) => assert_within_bounds(system),
            Err(core) => assert_absurd(system, core),
        }
        outcome.is_ok()
    });
}

#[test]
fn nothing_lies_beyond_a_summit_and_no_bound_ends_an_unbounded_ascent() {
    explore(5, |system, dice| {
        if !repairs(system) {
            return false;
        }
        let (var, _) = system.variable_for_multiple(random_sum(dice, 5));
        let sum = system.definition(var).to_vec();
        let summit = system.ascend(&sum, Side::Upper, || false);
        assert_within_bounds(system);
        let mut further = system.clone();
        let step = Rational::from(if summit == Summit::Unbounded { 1 << 40 } else { 0 });
        let beyond = &system.value(var) + &Delta { real: step, delta: Rational::ONE };
        if system.limits.value(var, Side::Upper).is_none_or(|limit| beyond <= *limit) {
            further.impose(var, Side::Lower, beyond);
            assert_eq!(repairs(&mut further), summit == Summit::Unbounded);
        }
        true
    });
}
