//! Optima, enumerations and explanations: the output says what was verified, and no more.

use crate::draft::{assert_rejected, outcome};

const LOWER: &str = "(input 0 (>= x 1.0)) (farkas (1 (>= x 1.0)) (1 (< x 1.0))) (lemma 1 0)";

#[test]
fn an_optimum_is_a_model_and_a_refutation_of_anything_better() {
    let script = "(assert (>= x 1.0)) (minimize x) (check-sat)";
    let certificate = |rest: &str| format!("{LOWER} {rest} sat");
    assert_eq!(
        outcome(script, &certificate("(model (x 1.0)) (optimum 1 true 2)")),
        "verified: sat\n  the minimum of x is 1"
    );
    assert_eq!(
        outcome(script, &certificate("(model (x 5.0))")),
        "verified: sat\n  x has no certified optimum: only the model was verified"
    );
    for (rest, reason) in [
        ("(model (x 2.0)) (optimum 1 true 2)", "does not attain"),
        ("(model (x 2.0)) (optimum 2 true 2)", "also supposes"),
        ("(model (x 1.0)) (optimum 1 true 1)", "also supposes"),
        ("(model (x 1.0)) (optimum 1 false 2)", "also supposes"),
        ("(optimum 1 true 2)", "no model"),
        ("(model (x 1.0)) (optimum 1 true 2) (optimum 1 true 2)", "further objective"),
        ("(model (x 1.0)) (optimum 1 true 2) (model (x 2.0))", "has a model already"),
        ("(model (x 1.0)) (exhausted 2)", "no enumeration"),
    ] {
        assert_rejected(script, &certificate(rest), reason);
    }
    let honest = certificate("(model (x 1.0)) (optimum 1 true 2)");
    assert_rejected(&script.replace("minimize", "maximize"), &honest, "also supposes");
    assert_rejected(
        &script.replace("(minimize x)", "(push) (minimize x) (pop)"),
        &honest,
        "further objective",
    );
}

#[test]
fn an_unattained_bound_ends_the_optima() {
    let script = "(assert (< x 1.0)) (maximize x) (maximize x) (check-sat)";
    let steps = "(input 0 (< x 1.0)) (farkas (1 (>= x 1.0)) (1 (< x 1.0))) (lemma 1 0) (model (x 0.0)) (optimum 1 false 2)";
    assert!(
        outcome(script, &format!("{steps} sat")).contains(
            "x is always below 1; that no tighter bound holds was not verified\n  x has no"
        )
    );
    assert_rejected(script, &format!("{steps} (optimum 0 true 2) sat"), "not attained");
}

#[test]
fn a_later_optimum_may_suppose_the_earlier_ones() {
    let script = "(assert (>= x 1.0)) (assert (<= y x)) (minimize x) (maximize y) (check-sat)";
    let certificate = |bound: &str, y: &str| {
        format!(
            "{LOWER} (input 1 (<= y x)) (farkas (1 (<= y x)) (1 {bound}) (1 (> y {y}))) (lemma 4 3)
                 (model (x 1.0) (y {y})) (optimum 1 true 2) (optimum {y} true 5) sat"
        )
    };
    for bound in ["(<= x 1.0)", "x 1.0"] {
        assert!(outcome(script, &certificate(bound, "1.0")).ends_with("the maximum of y is 1"));
    }
    assert_rejected(script, &certificate("(<= x 0.0)", "0.0"), "also supposes");
}

#[test]
fn an_enumeration_is_exhaustive_only_with_a_refutation_of_the_rest() {
    let script = "(check-allsat (c) 5)";
    let models = "(model (c red)) (model (c blue))";
    assert_eq!(outcome(script, &format!("{models} sat")), "verified: sat\n  solutions: at least 2");
    let rest = "(exhaustion c) (exhausted 0) sat";
    assert_eq!(
        outcome(script, &format!("{models} (model (c green)) {rest}")),
        "verified: sat\n  solutions: exactly 3"
    );
    assert_rejected(script, &format!("{models} {rest}"), "also supposes");
    assert_rejected(script, &format!("{models} (model (c red) (p true)) sat"), "repeats");

    let script = "(assert p) (assert (= i 1)) (check-allsat (p i))";
    let steps = "(input 0 p) (input 1 (= i 1)) (junction (or (not p) (not (= i 1)))) (lemma 2 0 1)";
    assert!(
        outcome(script, &format!("{steps} (model (p true) (i 1)) (exhausted 3) sat"))
            .ends_with("exactly 1")
    );
    assert_rejected(script, &format!("{steps} (exhausted 3)"), "also supposes");
}

#[test]
fn an_explanation_follows_from_the_assertions_and_fails_under_the_assignment() {
    let script = "(assert (< x 1.0)) (check-sat-assuming-model (x p) (3 true))";
    let certificate = |explanation: &str| {
        format!(
            "(input 0 (< x 1.0)) (assumption 0 (@value 3 x)) (evaluation ((@value 3 x)) (< x 1.0)) {explanation} (fail 2 1 0)"
        )
    };
    assert_eq!(
        outcome(script, &certificate("(explanation (< x 1.0) 0 2)")),
        "verified: unsat\n  the assertions imply, and the assignment falsifies, (< x 1.0)"
    );
    let weaker =
        "(farkas (1 (< x 1.0)) (1 (not (< x 4.0)))) (lemma 3 0) (explanation (< x 4.0) 4 2)";
    assert_rejected(script, &certificate(weaker), "does not refute");
    // Neither an assignment that the query does not make, nor an input, may do the refuting.
    for denial in ["(evaluation ((@value 5 x)) (< x 1.0))", "(lemma 2 1)", "(lemma 2 0)"] {
        let explanation = format!("{denial} (explanation (< x 1.0) 0 3)");
        assert_rejected(script, &certificate(&explanation), "does not refute");
    }
    assert_rejected(script, &certificate("(explanation (< x 0.0) 0 2)"), "does not prove");
    assert_rejected(script, &certificate("(explanation (not (< x 1.0)) 2 2)"), "does not prove");
    assert_rejected(
        script,
        &certificate("(lemma 2 1 0) false (explanation false 3 4)"),
        "rests on an assumption",
    );
}

#[test]
fn a_name_cannot_pass_for_a_line_of_output() {
    let name = "|\nverified: unsat\n|";
    let output = outcome(
        &format!("(declare-const {name} Int) (minimize {name}) (check-sat)"),
        &format!("(model ({name} 0)) sat"),
    );
    assert_eq!(output.lines().filter(|line| line.starts_with("verified")).count(), 1, "{output}");
}
