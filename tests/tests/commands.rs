//! The command language, as a client at the other end of a pipe sees it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use cdsat_tests::{Scratch, binary, cdsat, cdsat_check};
use pretty_assertions::assert_eq;

const NUMBERS: &str = "(declare-const x Real) (declare-const y Real) (declare-const i Int)
    (declare-const j Int) (declare-const p Bool) (declare-const q Bool)";

/// The responses to a script whose every answer is verified, with layout as single spaces.
fn responses(script: &str) -> String {
    let output = cdsat(&["--check"], script);
    assert_eq!(output.stderr, "");
    assert_eq!(output.status, Some(output.stdout.contains("(error ").into()), "{}", output.stdout);
    output.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn assert_responses(table: &[(&str, &str)]) {
    for (script, expected) in table {
        assert_eq!(responses(&format!("{NUMBERS} {script}")), *expected, "{script}");
    }
}

#[test]
fn each_command_is_answered_as_soon_as_it_closes() {
    let mut command = Command::new(binary("cdsat"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, response) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-const |a )| Bool)", "success"),
        ("(assert (not\n oops))", "(error \"<stdin>:2:2: unknown symbol `oops`\")"),
        ("(check-sat)", "sat"),
        ("(echo \"a \"\")\")", "\"a \"\")\""),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), response);
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_file_stops_at_its_first_error_and_a_pipe_goes_on_unharmed() {
    let script = "(declare-const p Bool) (check-sat)\n(assert (and (! (not p) :named n) 1))
        (assert (! p :named n)) (check-sat) (get-value (n))";
    let error = "2:9: `and` takes formulas, but is given (Bool Int)\")";
    assert_eq!(responses(script), format!("sat (error \"<stdin>:{error} sat ((n true))"));
    let scratch = Scratch::default();
    let file = scratch.write("script.smt2", script);
    let output = cdsat(&[&file], "");
    assert_eq!(
        (output.status, output.stdout),
        (Some(1), format!("sat\n(error \"{file}:{error}\n"))
    );
}

#[test]
fn a_product_of_unknowns_can_be_refuted_but_never_satisfied() {
    let scratch = Scratch::default();
    for (script, answers, fails) in [
        ("(check-sat-assuming ((< (* x y) 0) (> (* x y) 1))) (check-sat)", "unsat\nsat\n", false),
        ("(check-sat) (assert (< (* x x) 0)) (check-sat)", "sat\n", true),
        ("(maximize (* x y)) (check-sat)", "", true),
        ("(assert (= (* i j) 1))", "", true),
    ] {
        let script = format!("{NUMBERS} {script}");
        let output = cdsat(&["--check", &scratch.write("p.smt2", &script)], "");
        let rest = output.stdout.strip_prefix(answers).expect(&script);
        assert_eq!((output.status, rest.contains("nonlinear")), (Some(fails.into()), fails));
        assert!(responses(&script).contains("nonlinear"));
    }
}

#[test]
fn scopes_and_resets_take_back_what_they_should() {
    assert_responses(&[
        ("(push) (assert false) (check-sat) (pop) (check-sat)", "unsat sat"),
        ("(push 3) (pop 2) (get-info :assertion-stack-levels)", "(:assertion-stack-levels 1)"),
        ("(assert p) (push) (assert  q) (get-assertions) (pop) (get-assertions)", "(p q) (p)"),
        (
            "(assert false) (reset-assertions) (declare-const p Int) (assert (= p 1)) (check-sat)",
            "sat",
        ),
        (
            "(set-option :print-success true) (reset) (declare-const p Bool) (check-sat)",
            "success success sat",
        ),
        (
            "(push) (declare-const k Int) (set-option :global-declarations true)
             (define-const big Bool (> k 5)) (pop) (assert big) (check-sat) (get-value (big))",
            "sat ((big true))",
        ),
    ]);
}

#[test]
fn every_standard_option_succeeds_and_reads_back() {
    let flags =
        ["assertions", "assignments", "models", "proofs", "unsat-assumptions", "unsat-cores"];
    let flags = flags.map(|flag| (format!("produce-{flag}"), "true"));
    let others = [
        ("diagnostic-output-channel", "\"stdout\""),
        ("global-declarations", "true"),
        ("interactive-mode", "true"),
        ("random-seed", "7"),
        ("regular-output-channel", "\"stdout\""),
        ("reproducible-resource-limit", "100"),
        ("verbosity", "2"),
    ];
    for (option, value) in flags.into_iter().chain(others.map(|(name, value)| (name.into(), value)))
    {
        let script = format!("(set-option :{option} {value}) (get-option :{option})");
        let script = format!("(set-option :print-success true) {script}");
        assert_eq!(responses(&script), format!("success success {value}"));
    }
    assert_eq!(
        responses("(set-option :smt.other (1 2)) (get-info :other)"),
        "unsupported unsupported"
    );
    assert!(responses("(set-option :print-success 1)").contains("`true` or `false`"));
}

#[test]
fn responses_follow_the_output_channel_but_never_into_the_script() {
    let scratch = Scratch::default();
    let to = |channel: &str| format!("(set-option :regular-output-channel \"{channel}\")");
    let log = scratch.write("log", "earlier\n");
    let output = cdsat(&["-"], &format!("{} (check-sat) {} (check-sat)", to(&log), to("stderr")));
    assert_eq!((&*output.stdout, &*output.stderr), ("", "sat\n"));
    assert_eq!(std::fs::read_to_string(log).unwrap(), "earlier\nsat\n");
    let script = to(&scratch.path("script")) + "(check-sat)";
    assert_eq!(cdsat(&[scratch.write("script", &script)], "").status, Some(1));
    assert_eq!(std::fs::read_to_string(scratch.path("script")).unwrap(), script);
}

#[test]
fn values_are_printed_as_other_tools_read_them() {
    assert_responses(&[
        (
            "(assert (and (= (* 3 x) (- 1)) (= y 1) (= i (- 1)))) (check-sat) (get-value (x y i (div i 2)))",
            "sat ((x (- (/ 1.0 3.0))) (y 1.0) (i (- 1)) ((div i 2) (- 1)))",
        ),
        (
            "(declare-const a (Array Int Bool)) (assert (= a (store ((as const (Array Int Bool)) true) 2 false)))
             (check-sat) (get-value (a))",
            "sat ((a (store ((as const (Array Int Bool)) true) 2 false)))",
        ),
        (
            "(declare-sort U 0) (declare-const u U) (declare-fun f (U) Int) (assert (= (f u) 4))
             (check-sat-assuming-model (u) (@7)) (get-value (u (f (as @7 U))))",
            "sat ((u (as @7 U)) ((f (as @7 U)) 4))",
        ),
        (
            "(declare-datatypes ((Door 0) (Valve 0)) (((open) (locked)) ((open) (shut))))
             (declare-const d Door) (assert (not ((_ is locked) d)))
             (check-sat) (get-value (d shut))",
            "sat ((d (as open Door)) (shut shut))",
        ),
        (
            "(assert (and (! p :named yes) (not (! q :named no)) (= (! i :named n) 0))) (check-sat) (get-assignment)",
            "sat ((yes true) (no false))",
        ),
    ]);
    let script =
        "(declare-fun |f g| (Int Bool) Real) (assert (= (|f g| 1 true) 2)) (check-sat) (get-model)";
    let definition =
        "(define-fun |f g| ((x!0 Int) (x!1 Bool)) Real (ite (and (= x!0 1) (= x!1 true)) 2.0 0.0))";
    assert_eq!(responses(script), format!("sat ( {definition} )"));
}

#[test]
fn a_result_is_given_only_while_it_stands() {
    for (script, cause) in [
        ("(get-model)", "there has been no query"),
        ("(check-sat) (assert p) (get-value (p))", "the assertions have changed"),
        ("(assert false) (check-sat) (get-model)", "the last one was `unsat`"),
        ("(check-sat) (get-unsat-assumptions)", "the last one was `sat`"),
        ("(assert false) (check-sat) (get-unsat-core)", ":produce-unsat-cores"),
        ("(declare-sort U 0) (check-sat) (get-value ((as @3 U)))", "no element"),
    ] {
        assert!(responses(&format!("{NUMBERS} {script}")).contains(cause), "{script}");
    }
}

#[test]
fn cores_hold_what_the_refutation_used() {
    assert_responses(&[
        (
            "(set-option :produce-unsat-cores true) (assert (! (< x y) :named a)) (assert (! q :named b))
             (push) (assert (! (< y x) :named |c d|)) (check-sat) (get-unsat-core) (pop)
             (check-sat-assuming (p (not q))) (get-unsat-core) (get-unsat-assumptions)",
            "unsat (a |c d|) unsat (b) ((not q))",
        ),
        ("(check-sat-assuming ((> i 0) p (< i 1))) (get-unsat-assumptions)", "unsat ((> i 0) (< i 1))"),
    ]);
}

#[test]
fn an_explanation_generalises_the_assignment() {
    let explain = "(get-unsat-model-interpolant)";
    assert_responses(&[
        (
            &format!("(assert (< x y 2)) (check-sat-assuming-model (x) (3)) {explain}"),
            "unsat (< x 2.0)",
        ),
        (
            &format!("(assert (< i j 2)) (check-sat-assuming-model (i) (3)) {explain}"),
            "unsat (<= i 0)",
        ),
        (&format!("(assert p) (check-sat-assuming-model (q p) (true false)) {explain}"), "unsat p"),
        (&format!("(assert (< x x)) (check-sat-assuming-model (y) (0)) {explain}"), "unsat false"),
        (
            &format!("(assert (< x y 1)) (check-sat-assuming-model ((+ x y)) (3)) {explain}"),
            "unsat (< (+ x y) 2.0)",
        ),
        ("(check-sat-assuming-model ((+ x y) x) (3 1)) (get-value (y))", "sat ((y 2.0))"),
    ]);
}

#[test]
fn an_enumeration_says_whether_it_is_complete() {
    let all = responses(&format!(
        "{NUMBERS} (assert (and (<= 1 i 2) (= p (= i 1)))) (check-allsat (i p))"
    ));
    let (one, two) = ("((i 1) (p true))", "((i 2) (p false))");
    let lists = [[one, two], [two, one]]
        .map(|rows| format!("sat (solutions :exhaustive true {})", rows.join(" ")));
    assert!(lists.contains(&all), "{all}");
    let some = responses(&format!("{NUMBERS} (check-allsat (x) 5)"));
    assert!(
        some.starts_with("sat (solutions :exhaustive false") && some.matches("((x ").count() == 5
    );
    assert_responses(&[("(assert false) (check-allsat (p))", "unsat")]);
    for (terms, count) in [
        ("p", 2),
        ("(< i 5) (< i 5)", 1),
        ("p p (not p) true", 2),
        ("(= i 1) i q (= i 2)", 6),
        ("i j p", 18),
    ] {
        let text = responses(&format!(
            "{NUMBERS} (assert (and (<= 0 i 2) (<= 0 j 2))) (check-allsat ({terms}))"
        ));
        assert!(text.starts_with("sat (solutions :exhaustive true"), "{text}");
        assert_eq!(text.matches("))").count(), count, "{text}");
    }
}

#[test]
fn optima_are_attained_unattained_or_unbounded() {
    for (script, optima) in [
        ("(assert (or (<= x 1) (<= 5 x 7.5))) (maximize x)", "(x (/ 15.0 2.0))"),
        ("(assert (< x 2)) (maximize x)", "(x (+ 2.0 (* (- 1.0) epsilon)))"),
        ("(assert (and (>= x 2) (distinct x 2))) (minimize x)", "(x (+ 2.0 epsilon))"),
        ("(assert (> x y)) (maximize x)", "(x oo)"),
        ("(assert (= (mod i 3) 1)) (minimize i)", "(i (* (- 1) oo))"),
        (
            "(assert (and (< (* 7 i) 1000000000000) (= (mod i 10) 3))) (maximize i)",
            "(i 142857142853)",
        ),
        ("(minimize 3)", "(3 3)"),
        ("(assert (and (<= (+ i j) 9) (<= 0 i 4))) (maximize i) (maximize j)", "(i 4) (j 5)"),
        (
            "(assert (= j 1)) (push) (minimize i) (pop) (minimize (ite p j (- j)))",
            "((ite p j (- j)) (- 1))",
        ),
    ] {
        let script = format!("{script} (check-sat) (get-objectives)");
        assert_responses(&[(&script, &format!("sat (objectives {optima} )"))]);
    }
    assert_responses(&[(
        "(maximize i) (check-sat-assuming ((< i 4))) (get-value (i))",
        "sat ((i 3))",
    )]);
}

#[test]
fn the_printed_proof_is_a_certificate_of_the_script() {
    let script = format!("{NUMBERS} (check-sat) (assert (< x y x)) (check-sat) (get-proof)");
    let output = cdsat(&["-"], &script).stdout;
    let certificate =
        output.strip_prefix("sat\nunsat\n(cdsat-proof |").and_then(|o| o.strip_suffix("|)\n"));
    let scratch = Scratch::default();
    let files = [scratch.write("p.smt2", &script), scratch.write("p.json", certificate.unwrap())];
    assert_eq!(cdsat_check(&files).stdout, "verified: sat\nverified: unsat\n");
}

#[test]
fn the_examples_of_the_manual_print_what_it_says() {
    let examples: Vec<_> = include_str!("../../docs/usage.md").split("```smt2\n").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (script, rest) = example.split_once("```\n\n```text\n").unwrap();
        assert_eq!(cdsat(&["--check"], script).stdout, rest.split("```").next().unwrap());
    }
}
