//! Certificates that would prove a falsehood if one check were missing, beside honest ones.

use cdsat_check::{Checker, Error};
use cdsat_proof::{Encoding, Record};

use crate::draft::{Draft, SIGNATURE, assert_rejected, encode, outcome};

const SATISFIABLE: &str = "(assert p) (check-sat)";
const CONTRADICTION: &str = "(assert p) (assert (not p)) (check-sat)";
const REFUTATION: &str = "(input 0 p) (input 1 (not p)) (fail 0 1)";

#[test]
fn honest_refutations_verify() {
    assert_eq!(outcome(CONTRADICTION, REFUTATION), "verified: unsat");
    assert_eq!(
        outcome(CONTRADICTION, "(input 0 p) (input 1 (not p)) (lemma 1 0) (forget 0 1) (fail 2)"),
        "verified: unsat"
    );
    assert_eq!(
        outcome("(assert false) (check-sat)", "(input 0 false) false (fail 1 0)"),
        "verified: unsat"
    );
}

#[test]
fn the_example_of_the_specification_verifies() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/format.md")).unwrap();
    let block = |language| page.split(language).nth(1).unwrap().split("```").next().unwrap();
    let verdicts = cdsat_check::verify(block("```smt2").as_bytes(), block("```json").as_bytes());
    assert_eq!(verdicts.unwrap()[0].to_string(), "verified: unsat");
}

#[test]
fn resolution_needs_premises() {
    assert_rejected(SATISFIABLE, "(fail)", "no step to start from");
    assert_rejected(SATISFIABLE, "(lemma) (fail 0)", "record 2, step 0 (Lemma): there is no step");
}

#[test]
fn a_refutation_must_reach_the_empty_conflict() {
    assert_rejected(SATISFIABLE, "(input 0 p) (fail 0)", "not empty");
    assert_rejected(SATISFIABLE, "false (fail 0)", "not empty");
    assert_rejected(
        "(assert (< x 0.0)) (check-sat)",
        "(input 0 (< x 0.0)) (farkas (1 (< x 0.0)) (1 (> x 0.0))) (fail 1 0)",
        "it holds (> x 0.0)",
    );
}

#[test]
fn each_step_resolves_on_exactly_one_assignment() {
    let script = "(assert (= p q)) (check-sat)";
    let steps = "(input 0 (= p q)) (iff p q true false) (iff p q false true)";
    assert_rejected(script, &format!("{steps} (fail 1 2 0)"), "exactly one");
    assert_rejected(script, &format!("{steps} (fail 1 0 0)"), "exactly one");
    // A tautology must not take away both signs of its pivot.
    assert_rejected(
        SATISFIABLE,
        "(input 0 p) (equality (p (not p)) () true false) (fail 0 1)",
        "not empty",
    );
}

#[test]
fn an_input_is_what_the_problem_states() {
    assert_rejected(SATISFIABLE, "(input 0 (not p))", "states p, not (not p)");
    assert_rejected(SATISFIABLE, "(input 1 p)", "not in scope");
    assert_rejected(SATISFIABLE, "(assumption 0 p)", "not in scope");
    assert_rejected("(assert p) (check-sat) (assert (not p))", REFUTATION, "not in scope");
    assert_rejected(
        "(assert p) (get-value ((not p))) (define-const e Bool (not p)) (check-sat)",
        REFUTATION,
        "not in scope",
    );
}

#[test]
fn a_popped_assertion_proves_nothing() {
    for (enter, leave) in
        [("(push 1)", "(pop 1)"), ("(push 2)", "(pop)"), ("(push) (push 0)", "(pop 1) (push 1)")]
    {
        let script = format!("(assert p) {enter} (assert (not p)) {leave} (check-sat)");
        assert_rejected(&script, REFUTATION, "not in scope");
        let script = format!(
            "(assert p) {enter} (assert (not p)) (check-sat) {leave} (assert q) (check-sat)"
        );
        for order in ["0 1", "1 0"] {
            let first =
                format!("(input 0 p) (input 1 (not p)) (lemma {order}) (lemma 2) (fail 3) query");
            for steps in [order, "2", "3"] {
                assert_rejected(&script, &format!("{first} (fail {steps})"), "out of scope");
            }
        }
    }
    for reset in ["(reset)", "(reset-assertions)"] {
        let script = format!("{CONTRADICTION} {reset} (check-sat)");
        assert_rejected(&script, &format!("{REFUTATION} query (fail 0 1)"), "out of scope");
    }
}

#[test]
fn a_lemma_lasts_while_its_assertions_do() {
    let script =
        "(assert p) (push) (assert (not p)) (push 3) (check-sat) (pop 3) (pop 0) (check-sat)";
    let certificate = "(input 0 p) (input 1 (not p)) (lemma 0 1) (fail 2) query (fail 2)";
    assert_eq!(outcome(script, certificate), "verified: unsat\nverified: unsat");
}

#[test]
fn an_assumption_ends_with_its_query() {
    let first = "(input 0 p) (assumption 0 (not p)) (lemma 0 1) (fail 2) query";
    for second in ["(check-sat)", "(check-sat-assuming (q))", "(assert q) (check-sat)"] {
        let script = format!("(assert p) (check-sat-assuming ((not p))) {second}");
        assert_rejected(&script, &format!("{first} (fail 2)"), "out of scope");
        assert_rejected(&script, &format!("{first} (assumption 0 (not p))"), "step 3 (Input)");
    }
}

#[test]
fn references_go_only_back_to_live_things() {
    assert_rejected(CONTRADICTION, "(lemma 0) (fail 0)", "not yet defined");
    assert_rejected(CONTRADICTION, "(lemma 1) (lemma 0) (fail 0)", "not yet defined");
    assert_rejected(
        CONTRADICTION,
        "(input 0 p) (input 1 (not p)) (forget 1) (fail 0 1)",
        "forgotten",
    );
    assert_rejected(CONTRADICTION, "(input 0 p) (forget 0 0)", "not live");
    assert_rejected(SATISFIABLE, r#"(json |{"Term":["And",[2,3]]}|)"#, "term 2 is not defined");
    assert_rejected(
        SATISFIABLE,
        r#"(json |{"Term":[{"Apply":0},[]]}|)"#,
        "symbol 0 is not defined",
    );
    assert_rejected(SATISFIABLE, r#"(json |{"Sort":{"Array":[3,0]}}|)"#, "sort 3 is not defined");
}

#[test]
fn a_certificate_cannot_declare_anything() {
    let symbol = |declaration, name, parameters, result| {
        format!(
            r#"(json |{{"Symbol":{{"declaration":{declaration},"name":"{name}","parameters":{parameters},"result":{result}}}}}|)"#
        )
    };
    assert_eq!(
        outcome(SATISFIABLE, &(symbol(6, "x", "[]", 2) + " unknown")),
        "not verified: unknown"
    );
    for forged in [
        symbol(6, "x", "[]", 1),
        symbol(6, "y", "[]", 2),
        symbol(6, "x", "[2]", 2),
        symbol(99, "fresh", "[]", 2),
    ] {
        assert_rejected(SATISFIABLE, &forged, "is not declaration");
    }
    let sort = |declaration, name, arguments, constructors| {
        format!(
            r#"(json |{{"Sort":{{"Declared":{{"declaration":{declaration},"name":"{name}","arguments":{arguments},"constructors":{constructors}}}}}}}|)"#
        )
    };
    for forged in [
        sort(0, "U", "[]", r#"["only"]"#),
        sort(1, "Color", "[]", r#"["red"]"#),
        sort(0, "V", "[]", "[]"),
        sort(2, "U", "[]", "[]"),
    ] {
        assert_rejected(SATISFIABLE, &forged, "is not sort declaration");
    }
    assert_rejected(SATISFIABLE, &sort(0, "U", "[0]", "[]"), "takes 0 arguments");
}

#[test]
fn a_witness_is_none_of_the_users_symbols() {
    let reads = "(= (select a (diff a b)) (select b (diff a b)))";
    let script = format!(
        "(declare-fun diff ((Array U Int) (Array U Int)) U) (assert (not (= a b))) (assert {reads}) (check-sat)"
    );
    let certificate =
        format!("(input 0 (not (= a b))) (input 1 {reads}) (extensionality a b) (fail 2 0 1)");
    assert_rejected(&script, &certificate, "exactly one");
    assert_rejected(&script.replace("diff", "@diff"), "", "cannot be declared");
}

#[test]
fn a_name_declared_again_is_another_symbol() {
    let script =
        "(push) (declare-const e Bool) (pop) (declare-const e Bool) (assert e) (check-sat)";
    assert_eq!(outcome(script, "(model (e#27 true)) sat"), "verified: sat");
    assert_rejected(script, "(model (e#26 true)) sat", "no table");
    assert_rejected(script, "(input 0 e#26)", "states e");
}

#[test]
fn every_query_needs_exactly_one_verdict() {
    assert_rejected(
        &format!("{CONTRADICTION}\n(check-sat)"),
        REFUTATION,
        "no verdict for the query on line 2",
    );
    assert_rejected(CONTRADICTION, &format!("{REFUTATION} (fail 0 1)"), "no query is open");
    assert_rejected(CONTRADICTION, &format!("{REFUTATION} query"), "no further query");
    assert_rejected("(check-sat) (check-sat)", "query", "still open");
    assert_rejected("(check-sat) (check-sat)", "query (model) sat", "still open");
    assert_rejected("(check-sat)", "", "still open");
    assert_rejected("(check-sat)", "sat", "has no model");
    assert_rejected(
        "(check-sat) (assert false) (check-sat)",
        "(model) sat query sat",
        "has no model",
    );
    assert_rejected("(check-sat)", "(model) sat (model)", "no query is open");
    assert_rejected("(check-sat) (assert 1)", "(model) sat", "not a formula");
}

#[test]
fn a_certificate_is_for_one_text() {
    let certificate = encode("(assert true) (check-sat)", "(model) sat", Encoding::Json);
    for other in [
        "(check-sat)",
        "(assert true) (assert true) (check-sat)",
        "(assert true) (check-sat-assuming ())",
    ] {
        assert!(matches!(
            cdsat_check::verify(other.as_bytes(), &certificate[..]),
            Err(Error::Stale { line: 1 })
        ));
    }
}

#[test]
fn a_stated_conflict_is_the_computed_one() {
    let resolve = |ending: &str| format!("(junction (and p q)) (resolve (0) {ending}) unknown");
    assert_eq!(
        outcome(SATISFIABLE, &resolve("(learn q p (not (and p q)) p)")),
        "not verified: unknown"
    );
    for ending in
        ["(backjump p)", "(learn p q)", "(learn p q (and p q))", "(learn p q (not (and p q)) r)"]
    {
        assert_rejected(SATISFIABLE, &resolve(ending), "conflict differ");
    }
    assert_rejected(SATISFIABLE, &resolve("(learn)"), "empty");
    assert_rejected(SATISFIABLE, &resolve("(backjump r)"), "not in the conflict");
}

#[test]
fn a_checker_accepts_nothing_after_an_error_or_the_end() {
    let script = format!("{SIGNATURE}{CONTRADICTION}");
    let records = Draft::new(&script).records(&format!("query {REFUTATION} end"));
    let fed = |count: usize| {
        let mut checker = Checker::new();
        for command in script.split_inclusive("(assert p)") {
            checker.script(command.as_bytes()).unwrap();
        }
        records[..count].iter().for_each(|record| drop(checker.record(record).unwrap()));
        checker
    };
    assert!(fed(records.len()).finish().is_ok());
    assert!(fed(records.len() - 1).finish().is_err());
    let mut ended = fed(records.len());
    assert!(ended.record(&Record::Forget(Vec::new())).is_err() && ended.finish().is_err());
    let mut failed = fed(records.len() - 2);
    assert!(failed.record(&Record::Sat).is_err());
    assert!(records[records.len() - 2..].iter().all(|record| failed.record(record).is_err()));
}
