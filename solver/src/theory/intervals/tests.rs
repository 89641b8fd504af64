use cdsat_proof::Input;

use super::Intervals;
use super::constraint::{ConstraintId, Side};
use super::feasible::{End, Feasible, Limit};
use crate::kernel::{self, Kernel, Module, Observer, Stop};
use crate::number::Rational;
use crate::term::linear::{Inequality, Linear};
use crate::term::{Op, SortId, Term};
use crate::theory::Boolean;

fn number(text: &str) -> Rational {
    Rational::parse(text).unwrap()
}

/// An interval as it is written, such as `(1/2,3]` or `[0,)`, without some points.
fn set(interval: &str, excluded: &[&str]) -> Feasible {
    let source = Side { constraint: ConstraintId(0), reversed: false };
    let (lower, upper) = interval[1..interval.len() - 1].split_once(',').unwrap();
    let mut feasible = Feasible::default();
    for (end, text, strict) in [
        (End::Lower, lower, interval.starts_with('(')),
        (End::Upper, upper, interval.ends_with(')')),
    ] {
        feasible.replace(end, Rational::parse(text).map(|value| Limit { value, strict, source }));
    }
    feasible.excluded = excluded.iter().map(|point| (number(point), ConstraintId(0))).collect();
    feasible
}

#[test]
fn the_simplest_value_is_a_small_integer_or_else_a_coarse_dyadic() {
    let cases: [(&str, &[&str], &str); 9] = [
        ("(,)", &[], "0"),
        ("(,)", &["0", "1"], "-1"),
        ("(1,)", &[], "2"),
        ("(,-7/2]", &["-4"], "-5"),
        ("[0,1]", &["0"], "1"),
        ("(0,1)", &[], "1/2"),
        ("(0,1)", &["1/2"], "1/4"),
        ("(-2/5,-1/3)", &[], "-3/8"),
        ("[1/3,1/3]", &[], "1/3"),
    ];
    for (interval, excluded, simplest) in cases {
        assert_eq!(set(interval, excluded).simplest(), number(simplest), "{interval}");
    }
}

#[test]
fn an_interval_may_hold_reals_but_no_integer() {
    for feasible in [set("(0,1)", &[]), set("[1/3,2/3]", &[]), set("[2,4)", &["2", "3"])] {
        assert!(!feasible.is_crossed());
        assert_eq!(feasible.least_multiple(&Rational::ONE), None);
    }
}

#[test]
fn ends_that_meet_are_crossed_unless_both_are_closed() {
    let crossed = ["[1,1]", "(1,1]", "[1,1)", "[2,1]", "(1,2)"].map(|i| set(i, &[]).is_crossed());
    assert_eq!(crossed, [false, true, true, true, false]);
}

/// Solves seeded clauses of two inequalities. Tells whether they have a model, and if so whether
/// the variables were decided from the oldest on.
fn solve(seed: u64, budget: u64) -> Option<bool> {
    let mut state = seed;
    let mut below = |count: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        i64::try_from((state >> 33) % count).unwrap()
    };
    let mut kernel = Kernel::new(Observer::default(), seed);
    let variables = ["w", "x", "y", "z"].map(|name| {
        let symbol = kernel.cx.terms.declare(name, &[], SortId::REAL);
        kernel.cx.terms.make(Op::Apply(symbol), &[])
    });
    for position in 0..20 {
        let terms = &mut kernel.cx.terms;
        let clause: [Term; 2] = std::array::from_fn(|_| {
            let mut form = Linear::sum(terms, variables.map(|x| (x, (below(5) - 2).into())));
            form.constant = (below(7) - 2).into();
            Inequality::new(terms, form, below(2) == 0).literal(terms)
        });
        let clause = terms.or(&clause);
        kernel.assert(clause, Input::Assertion(position));
    }
    let intervals = Intervals { budget, ..Intervals::new(true) };
    let modules: Vec<Box<dyn Module>> = vec![Box::new(Boolean::new(true)), Box::new(intervals)];
    kernel.rebuild(modules, false);
    match kernel.load(&[], None, &Stop::default()).err().unwrap_or_else(|| kernel.search(u64::MAX))
    {
        kernel::End::Model(_) => Some(variables.map(|x| kernel.cx.trail().position(x)).is_sorted()),
        kernel::End::Fail(_) => None,
        _ => panic!("the search has no limit"),
    }
}

#[test]
fn a_spent_budget_freezes_the_order_and_changes_no_answer() {
    let outcomes: Vec<_> = (1..60).map(|seed| (solve(seed, 0), solve(seed, 10_000))).collect();
    for &(frozen, free) in &outcomes {
        assert_eq!(frozen, free.map(|_| true));
    }
    assert!(outcomes.contains(&(None, None)), "some have no model");
    assert!(outcomes.contains(&(Some(true), Some(false))), "a free order differs");
}
