//! The replay of the trail: each transition is accepted only under its side conditions.

use crate::draft::{assert_rejected, outcome};

const SCRIPT: &str = "(assert (or p q)) (assert (not (or p q))) (check-sat-assuming-model (y) (2))";
/// Steps 0 to 7, and a trail with the first assertion.
const START: &str =
    "(input 0 (or p q)) (junction (or p q)) (junction (and q r) 0) (junction (and q r) 1)
    (evaluation ((@value 1 x)) (< x 0.0)) (evaluation ((@value 1 x)) (not (> x 0.0)))
    (farkas (1 (> x 0.0)) (1 (< x 0.0))) (assumption 0 (@value 2 y)) trace (deduce (or p q) 0 0)";

#[track_caller]
fn assert_replays(trace: &str) {
    assert_eq!(outcome(SCRIPT, &format!("{START} {trace} unknown")), "not verified: unknown");
}

#[track_caller]
fn assert_refused(trace: &str, reason: &str) {
    assert_rejected(SCRIPT, &format!("{START} {trace} unknown"), reason);
}

#[test]
fn a_decision_assigns_something_unassigned() {
    assert_replays(
        "(decide p) (decide (@value 1 x)) (decide (@label 1 x)) (restart 1) (decide (@value 2 x))",
    );
    assert_refused("(decide p) (decide p)", "assigned already");
    assert_refused("(decide (not (or p q)))", "assigned already");
    assert_refused("(decide (@value 1 x)) (decide (@value 2 x))", "unassigned term");
    assert_refused("(decide (@label 1 u)) (decide (@label 2 u))", "unassigned term");
    assert_refused("(deduce (@value 2 y) 7 0) (decide (@value 3 y))", "unassigned term");
    assert_refused("(decide (not (@value 1 x)))", "unassigned term");
    assert_refused("(decide x)", "not a formula");
    assert_refused("(decide p) (restart 2)", "no level 2");
}

#[test]
fn a_trail_lasts_until_the_next_trace_or_the_end_of_its_query() {
    assert_replays("(decide p) trace (decide p)");
    assert_rejected("(check-sat)", "(decide p)", "no Trace record");
    assert_rejected(
        "(check-sat) (check-sat)",
        "trace unknown query (restart 0)",
        "no Trace record",
    );
    assert_rejected("(check-sat)", "unknown trace", "no query is open");
}

#[test]
fn a_deduction_has_its_justification_on_the_trail() {
    assert_replays("(decide (not p)) (decide r) (deduce q 1 2)");
    assert_refused("(deduce q 1 0)", "not on the trail");
    assert_refused("(decide (not p)) (deduce r 1 1)", "does not justify");
    assert_refused("(decide (not p)) (deduce q 1 0)", "level 0 is not within");
    assert_refused("(decide (not p)) (deduce q 1 2)", "level 2 is not within");
    assert_refused("(decide (not p)) (decide (not q)) (deduce q 1 1)", "assigned already");
    assert_refused("(decide (< x 0.0)) (deduce (not (@value 1 x)) 4 1)", "first-order");
    assert_refused(
        "(decide (@value 1 x)) (evaluation ((@value 1 x)) (not (@value 2 (* 2.0 x)))) (deduce (@value 2 (* 2.0 x)) 8 1)",
        "first-order",
    );
}

#[test]
fn a_late_propagation_survives_an_undo_above_its_level() {
    let late = "(decide (not p)) (decide r) (deduce q 1 1)";
    assert_refused(&format!("{late} (restart 1) (decide r) (decide q)"), "q is assigned already");
    assert_replays(&format!("{late} (restart 0) (decide q)"));
}

#[test]
fn a_backjump_flips_the_one_assignment_of_the_highest_level() {
    let trail = "(decide (not p)) (decide r) (decide (not q))";
    let learn = "(resolve (1 0) (learn:1 (not q) (not p)))";
    let chronological = format!("{trail} {}", learn.replace(":1", ":2"));
    assert_refused(&format!("{chronological} (decide r)"), "r is assigned already");
    assert_refused(&format!("{chronological} (restart 1) (decide q)"), "q is assigned already");
    assert_refused(&format!("{trail} {}", learn.replace(":1", ":0")), "level 0 is not within");
    assert_refused(&format!("{trail} {}", learn.replace(":1", ":3")), "level 3 is not within");
    assert_replays(&format!("{trail} {learn} (decide r) (restart 0) (decide q)"));
    assert_refused(&format!("{trail} {learn} (restart 1) (decide q)"), "q is assigned already");
    assert_refused(&format!("{trail} {learn} (restart 2)"), "no level 2");
    assert_refused(
        &format!("{trail} (resolve (1 0) (learn (not p) (not q)))"),
        "not above the rest",
    );
    assert_refused(&format!("(decide (not p)) {learn}"), "not on the trail");
    let one_level = "(decide (not (= p p))) (decide (and q r)) (deduce q 2 2)";
    let tie =
        "(evaluation (q (and q r)) (not (= p p))) (resolve (8) (learn q (and q r) (not (= p p))))";
    assert_refused(&format!("{one_level} {tie}"), "not above the rest");
    assert_refused(
        "(farkas (1 (< x x))) (decide p) (decide (< x x)) (resolve (8) (backjump (< x x))) (restart 1)",
        "no level 1",
    );
    assert_refused(
        "(decide (< x 0.0)) (decide (@value 1 x)) (resolve (4) (learn (@value 1 x) (< x 0.0)))",
        "is not Boolean",
    );
}

#[test]
fn resolve_goes_back_along_the_trail() {
    // Step 8 is {q, ¬(q = q)}, and step 2 justifies q by (and q r).
    let conflict = "(evaluation (q) (not (= q q))) (decide (not (= q q)))";
    let resolve = "(resolve (8 2) (learn:1 (and q r) (not (= q q))))";
    assert_replays(&format!("{conflict} (decide (and q r)) (deduce q 2 2) {resolve}"));
    assert_refused(
        &format!("{conflict} (decide (not p)) (deduce q 1 2) {resolve}"),
        "not on the trail",
    );
    assert_refused(
        &format!("{conflict} (decide (not p)) (decide (and q r)) (deduce q 1 2) {resolve}"),
        "too late",
    );
    let later = "(decide r) (junction (and q r)) (deduce q 1 3) (deduce (and q r) 9 3)";
    assert_refused(&format!("{conflict} (decide (not p)) {later} {resolve}"), "too late");
    let circle =
        "(decide q) (equality (q (not q)) () true false) (resolve (8 9) (learn:1 q (not (= q q))))";
    assert_refused(&format!("{conflict} {circle}"), "too late");
    assert_replays(&format!("{conflict} (lemma 8 2)"));
}

#[test]
fn fail_needs_no_conflict_on_the_trail() {
    let fail = "(input 1 (not (or p q))) (fail 8 0)";
    assert_eq!(outcome(SCRIPT, &format!("{START} trace {fail}")), "verified: unsat");
}

#[test]
fn undo_clear_undoes_a_first_order_decision_that_stands_out() {
    let undo = "(resolve (4) (undo-clear (@value 1 x)))";
    let trail = "(decide (< x 0.0)) (decide (@value 1 x)) (decide p)";
    assert_replays(&format!("{trail} {undo} (restart 1) (decide (@value -1 x)) (decide p)"));
    assert_refused(&format!("{trail} {undo} (restart 2)"), "no level 2");
    assert_refused(
        &format!("(decide (@value 1 x)) (decide (< x 0.0)) {undo}"),
        "not above the rest",
    );
    assert_refused(&format!("{trail} (resolve (4) (undo-clear (< x 0.0)))"), "is not first-order");
    assert_refused(
        &format!("{trail} (resolve (4) (undo-clear (@value 2 y)))"),
        "not in the conflict",
    );
    let input = "(decide (< y 0.0)) (decide p) (deduce (@value 2 y) 7 2) (evaluation ((@value 2 y)) (< y 0.0))";
    assert_refused(&format!("{input} (resolve (8) (undo-clear (@value 2 y)))"), "no decision");
}

#[test]
fn undo_decide_flips_what_a_first_order_decision_evaluated() {
    let undo = "(resolve (6) (undo-decide (@value 1 x) (> x 0.0)))";
    let (atom, value) = ("(decide (< x 0.0))", "(decide (@value 1 x))");
    let trail = format!("{atom} {value} (deduce (> x 0.0) 5 2)");
    assert_replays(&format!("{trail} {undo} (restart 2) (decide (@value -1 x))"));
    assert_refused(&format!("{trail} {undo} (decide (> x 0.0))"), "assigned already");
    let from_flip = "(farkas (1 (not (> x 0.0))) (1 (> x 1.0))) (deduce (not (> x 1.0)) 9 2)";
    assert_replays(&format!("{trail} {undo} {from_flip}"));
    assert_refused(&format!("{trail} {undo} (restart 3)"), "no level 3");
    assert_refused(
        &format!("{trail} (resolve (6) (undo-decide (@value 1 x) (< x 0.0)))"),
        "not evaluated",
    );
    assert_refused(
        &format!("{trail} (resolve (6) (undo-decide (@value 1 x) p))"),
        "not in the conflict",
    );
    assert_refused(
        &format!("{trail} (resolve (6) (undo-decide (< x 0.0) (> x 0.0)))"),
        "is not first-order",
    );
    assert_refused(
        &format!("{value} (deduce (> x 0.0) 5 1) {atom} {undo}"),
        "not at the level of the conflict",
    );
    let other = "(resolve (6) (undo-decide (@value 1 z) (> x 0.0)))";
    assert_refused(&format!("{trail} (decide (@value 1 z)) {other}"), "not evaluated");
    assert_refused(
        &format!("{atom} {value} (decide (@value 1 z)) (deduce (> x 0.0) 5 3) {other}"),
        "not evaluated",
    );
}
