//! The `model` plan: the rules for first-order assignments fire, and their traces are verified.

use cdsat_tests::{Answer, Setup, cdsat, solve_and_verify};

const REALS: &str = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
    (declare-fun g (Real) Real)";
const INTEGERS: &str = "(declare-const i Int) (declare-const j Int) (declare-const k Int)";
const ELEMENTS: &str = "(declare-sort U 0) (declare-fun f (U) U) (declare-fun p (U Bool) Bool)
    (declare-const a U) (declare-const b U) (declare-const c U) (declare-const q Bool)";

/// The statistics of a search.
struct Counts(String);

impl Counts {
    fn of(&self, name: &str) -> u64 {
        let mut words = self.0.split([' ', '\n', '(', ')']).filter(|word| !word.is_empty());
        let is_listed = words.any(|word| word.strip_prefix(':') == Some(name));
        if is_listed { words.next().unwrap().parse().unwrap() } else { 0 }
    }
}

/// Checks the answers to a script with its trace replayed.
fn run(script: &str, expected: &[Answer]) -> Counts {
    let traced = Setup { trace: true, ..Setup::plan("model") };
    assert_eq!(solve_and_verify(script, traced).as_deref(), Ok(expected), "{script}");
    Counts(cdsat(&["--plan", "model", "--stats"], script).stderr)
}

fn solve(declarations: &str, assertions: &[&str], expected: Answer) -> Counts {
    let assertions = assertions.join(") (assert ");
    run(&format!("{declarations} (assert {assertions}) (check-sat)"), &[expected])
}

#[test]
fn a_resolvent_is_propagated_late_and_undo_clear_takes_the_value_back() {
    let problem_r = ["(< (- (* (- 2) x) y) 0)", "(< (+ x y) 0)", "(< x (- 1))"];
    solve(REALS, &problem_r, Answer::Unsat);
    // With the last bound, the conflict is eliminated down to a contradiction at once.
    let counts = solve(REALS, &problem_r[..2], Answer::Sat);
    assert!(counts.of("undo-clears") > 0);
    assert!(counts.of("late-propagations") >= counts.of("undo-clears"));
}

#[test]
fn equalities_are_eliminated_until_the_values_fit() {
    let counts = solve(REALS, &["(= (+ (* 2 x) y) 1)", "(= (+ (* 2 x) (* 2 y)) 1)"], Answer::Sat);
    assert!(counts.of("undo-clears") > 0);
    assert!(counts.of("resolvents") > 0);
}

#[test]
fn two_evaluations_of_one_value_end_in_undo_decide() {
    let clauses = ["(or (> x 1) (< y 0))", "(or (< x (- 1)) (> y 0))"];
    let counts = solve(REALS, &clauses, Answer::Sat);
    assert!(counts.of("resolves") > 0);
    assert_eq!(counts.of("undo-decides"), 1);
}

#[test]
fn a_disequality_is_eliminated_where_the_limits_meet() {
    solve(REALS, &["(<= x z)", "(<= z y)", "(distinct z (- (+ x x) y))"], Answer::Sat);
    solve(REALS, &["(<= x y)", "(<= y z)", "(<= z x)", "(not (= x z))"], Answer::Unsat);
}

#[test]
fn parallel_bounds_conflict_without_any_value() {
    let bounds = ["(<= (- x y) 2)", "(or (< (- y x) (- 3)) (= (* 2 x) (+ y y 5)))"];
    assert_eq!(solve(REALS, &bounds, Answer::Unsat).of("value-decisions"), 0);
}

#[test]
fn integers_step_past_excluded_points() {
    let range = "(and (<= j i (+ j 1)) (<= j k (+ j 1)))";
    solve(INTEGERS, &[range, "(distinct i k)"], Answer::Sat);
    let counts = solve(INTEGERS, &[range, "(distinct i j k)"], Answer::Unsat);
    assert_eq!(counts.of("hand-overs"), 0);
}

#[test]
fn a_gap_between_integers_is_handed_over() {
    let parity = ["(= (* 2 j) i)", "(= (+ (* 2 k) 1) i)"];
    assert_eq!(solve(INTEGERS, &parity, Answer::Unsat).of("hand-overs"), 1);
}

#[test]
fn congruence_sees_the_value_of_a_sum() {
    let differ = "(distinct (g (+ x 1)) (g (* 2 y)))";
    solve(REALS, &[differ, "(= x 1)", "(<= y 1)"], Answer::Sat);
    solve(REALS, &[differ, "(= z (* 2 y))", "(= x (- z 1))"], Answer::Unsat);
    solve(REALS, &["(distinct (g (+ x y)) (g (+ y x)))"], Answer::Unsat);
}

#[test]
fn congruence_sees_labels_and_truth_values() {
    let cycles = ["(= (f (f (f a))) a)", "(= (f (f a)) a)", "(distinct (f a) a)"];
    solve(ELEMENTS, &cycles, Answer::Unsat);
    assert!(solve(ELEMENTS, &cycles[1..], Answer::Sat).of("value-decisions") > 0);
    solve(ELEMENTS, &["(p a q)", "(not (p b (= a c)))", "(= a b)"], Answer::Sat);
    solve(ELEMENTS, &["(p a q)", "(not (p b (= a c)))", "(= a b c)", "q"], Answer::Unsat);
}

#[test]
fn new_equalities_make_a_chain_of_diamonds_easy() {
    let length = 60;
    let declare =
        |n| format!("(declare-const x{n} U) (declare-const y{n} U) (declare-const z{n} U)");
    let diamond = |n| format!("(assert (or (= x{n} y{n} x{0}) (= x{n} z{n} x{0})))", n + 1);
    let commands: String = (0..=length).map(declare).chain((0..length).map(diamond)).collect();
    let script =
        format!("(declare-sort U 0) {commands} (assert (distinct x0 x{length})) (check-sat)");
    let counts = run(&script, &[Answer::Unsat]);
    assert!(counts.of("new-equalities") > 0);
    assert!(counts.of("conflicts") < length * length);
}

#[test]
fn congruence_outlives_the_scope_that_brought_an_application() {
    let script =
        "(assert (= a b)) (check-sat) (push 1) (assert (= (f a) (f b))) (check-sat) (pop 1)
        (assert (distinct (f a) (f b))) (check-sat)";
    run(&format!("{ELEMENTS} {script}"), &[Answer::Sat, Answer::Sat, Answer::Unsat]);
}

#[test]
fn an_input_assignment_is_not_decided_again() {
    let script = "(assert (< x y 2)) (check-sat-assuming-model (x) (1))
        (check-sat-assuming-model (x) (2))";
    run(&format!("{REALS} {script}"), &[Answer::Sat, Answer::Unsat]);
}

#[test]
fn an_equality_may_be_an_argument_of_its_own_side() {
    let declared = format!("{ELEMENTS} (declare-fun h (Bool) U)");
    solve(&declared, &["(= a (h (= (h q) a)))"], Answer::Sat);
    solve(&declared, &["(= a (h (= (h q) a)))", "(distinct a (h q))", "(not q)"], Answer::Unsat);
}
