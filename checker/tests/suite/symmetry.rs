//! Constants may be exchanged in a conflict only if the assertions cannot tell them apart.

use cdsat_check::Checker;
use cdsat_proof::Encoding;

use crate::draft::{SIGNATURE, assert_rejected, encode, outcome};
use crate::oracle::{Random, World};
use crate::sexp::Sexp;

fn is_symmetric(assertions: &str, constants: &str) -> bool {
    let asserted: String =
        Sexp::parse_all(assertions).iter().map(|a| format!("(assert {a})")).collect();
    let outcome =
        outcome(&format!("{asserted} (check-sat)"), &format!("(symmetry {constants}) unknown"));
    assert!(outcome == "not verified: unknown" || outcome.contains("not symmetric"), "{outcome}");
    !outcome.starts_with("error")
}

#[test]
fn symmetry_sees_through_nesting_order_and_repeats() {
    for assertions in [
        "",
        "(P (h p))",
        "(P u) (and (P w) (and (P v) (P u)))",
        "(not (or (P u) (not (and p (not (P v)))))) (not (P w))",
        "(distinct w u v)",
        "(or (or (= (h p) u) (= v (h p))) (=> (not (= w (h p))) p))",
        "(= p (or (P u) (P u) (P v) (P w)))",
        "(or p (P u)) (or (P v) p) (not (and (not p) (not (P w))))",
        "(= (f u) u) (= v (f v)) (= (f w) w)",
    ] {
        assert!(is_symmetric(assertions, "u v w"), "{assertions}");
    }
    assert!(is_symmetric("(or p q) (or (not q) (not p))", "p q"));
}

#[test]
fn assertions_that_tell_constants_apart_are_not_symmetric() {
    for assertions in [
        "(P u)",
        "(P u) (P v)",
        "(P v) (P w)",
        "(= (f u) v) (= (f v) w) (= (f w) u)",
        "(P u) (P v) (not (P w))",
        "(P u) (or (P v) (P w))",
        "(P u) (not (and (P v) (P w)))",
        "(not (P u)) (or (P v) (P w))",
        "(or (P u) (and (P v) (P w)))",
        "(or p (P u)) (or p (P v)) (= (and (not p) (not (P w))) true)",
        "(= q (or p (P u))) (= q (or p (P v))) (= q (and (not p) (not (P w))))",
        "(= q (or p (P u))) (= q (or p (P v))) (= q (and p (P w)))",
        "(distinct u v w u)",
        "(P (g u (h p))) (P (g v (h p))) (P (g (h p) w))",
        "(ite (P u) (P v) (P w))",
    ] {
        assert!(!is_symmetric(assertions, "u v w"), "{assertions}");
    }
    assert!(!is_symmetric("(= q (or p (P u))) (= q (not (or p (P v))))", "u v"));
    assert!(!is_symmetric("(< x y)", "x y"));
    assert!(!is_symmetric("p (not q)", "p q"));
}

#[test]
fn a_symmetry_is_of_different_declared_constants_of_one_sort() {
    for constants in ["", "u", "u u", "u v u"] {
        assert_rejected("(check-sat)", &format!("(symmetry {constants})"), "different constants");
    }
    for constants in
        ["1 2", "red green", "true false", "p (not q)", "u (f v)", "(f u) v", "i x", "u v c"]
    {
        assert_rejected(
            "(check-sat)",
            &format!("(symmetry {constants})"),
            "not a declared constant",
        );
    }
    assert_rejected("(check-sat)", "(symmetry u v) (symmetry p q)", "has a symmetry already");
    assert_rejected(
        "(check-sat) (assert p) (check-sat)",
        "unknown (symmetry p q)",
        "no query is open",
    );
}

#[test]
fn a_swap_rests_on_every_assertion_and_on_no_assumption() {
    let script = "(assert (P u)) (push) (assert (P v)) (check-sat-assuming ((not (P v)) (P w))) (pop) (check-sat-assuming ((not (P v))))";
    let start = "(input 0 (P u)) (assumption 0 (not (P v)))";
    let first = format!("{start} (symmetry u v) (swap 0 v u) (fail 2 1) query");
    assert_eq!(
        outcome(script, &format!("{first} unknown")),
        "verified: unsat\nnot verified: unknown"
    );
    assert_rejected(
        script,
        &format!("{first} (assumption 0 (not (P v))) (fail 2 3)"),
        "out of scope",
    );
    assert_rejected(script, &format!("{first} (swap 0 v u)"), "has no symmetry");
    assert_rejected(script, &format!("{first} (symmetry u v)"), "not symmetric");
    assert_rejected(
        script,
        &format!("{start} (symmetry u v) (swap 1 u v)"),
        "rests on an assumption",
    );
    assert_rejected(
        script,
        &format!("{start} (symmetry u v) (swap 0 u w)"),
        "w is not in the symmetry",
    );
    assert_rejected(
        script,
        &format!("{start} (symmetry u v) (swap 0 w u)"),
        "w is not in the symmetry",
    );
    assert_rejected(script, &format!("{start} (symmetry u w)"), "not symmetric");

    let (script, mut core) = (format!("{SIGNATURE}{script}"), Vec::new());
    let certificate = encode(&script, &format!("{first} unknown"), Encoding::Binary);
    Checker::auditing()
        .verify(script.as_bytes(), &certificate[..], |verdict| core.extend(verdict.core))
        .unwrap();
    let sources: Vec<_> = core.iter().map(|input| format!("{:?}", input.source)).collect();
    assert_eq!(sources, ["Assertion(0)", "Assertion(1)", "Assumption(0)"]);
}

#[test]
fn a_swap_exchanges_both_constants_at_once() {
    let swapped = "(equality ((= u w)) () (g u v) (g u v)) (symmetry u v w) (swap 0 u v) (swap 1 u v) (swap 1 v w)";
    let conflicts = "(resolve (1) (learn (= v w) (not (= (g v u) (g v u))))) (resolve (2) (learn (= u w) (not (= (g u v) (g u v)))))
        (resolve (3) (learn (= v w) (not (= (g w u) (g w u)))))";
    assert_eq!(
        outcome("(check-sat)", &format!("{swapped} {conflicts} unknown")),
        "not verified: unknown"
    );
}

#[test]
fn an_accepted_symmetry_holds_in_every_world() {
    let grammar = [(
        "B",
        4,
        "p|q|(not p)|(not q)|(not {B})|(and {B} {B})|(or {B} {B})|(= {B} {B})|(distinct {B} {B} {B})|(ite {B} {B} r)",
    )];
    let (mut random, mut accepted) = (Random(3), 0);
    for round in 0..2000 {
        let assertions = random.expand(&grammar, "{B} {B}", round % 3);
        if is_symmetric(&assertions, "p q") {
            let same = Sexp::parse(&format!(
                "(= (and {assertions}) (let ((p q) (q p)) (and {assertions})))"
            ));
            assert!((0..40).all(|seed| World::new(seed).holds(&same)), "{assertions}");
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}
