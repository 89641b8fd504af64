//! A model verifies only if it is one, and makes every input true.

use crate::draft::{assert_rejected, outcome};

#[track_caller]
fn assert_holds(formula: &str, model: &str) {
    let certificate = format!("(model {model}) sat");
    assert_eq!(
        outcome(&format!("(assert {formula}) (check-sat)"), &certificate),
        "verified: sat",
        "{formula}"
    );
    assert_rejected(&format!("(assert (not {formula})) (check-sat)"), &certificate, "falsifies");
}

#[track_caller]
fn assert_is_no_model(model: &str, reason: &str) {
    assert_rejected("(check-sat)", &format!("(model {model}) sat"), reason);
}

#[test]
fn every_input_is_evaluated() {
    let model = "(model (p true) (q false) (x 1/2) (u (element U 3)) (c blue) (m (array (Array Bool Bool) true (true false)))) sat";
    let array = "(store ((as const (Array Bool Bool)) false) false true)";
    let values = ["true", "false", "0.5", "(as @3 U)", "blue", array];
    let query = |values: [&str; 6]| {
        format!("(check-sat-assuming-model (p q x u c m) ({}))", values.join(" "))
    };
    assert_eq!(outcome(&query(values), model), "verified: sat");
    for (position, other) in
        ["false", "true", "(- 0.5)", "@0", "red", "((as const (Array Bool Bool)) true)"]
            .into_iter()
            .enumerate()
    {
        let mut values = values;
        values[position] = other;
        assert_rejected(&query(values), model, "falsifies");
    }
    assert_rejected("(assert q) (push) (assert p) (check-sat)", model, "falsifies q");
    assert_rejected("(assert p) (check-sat-assuming (p q))", model, "falsifies q");
    assert_rejected("(assert (or p r)) (check-sat)", model, "no table gives r");
    assert_eq!(outcome("(push) (assert q) (pop) (check-sat)", model), "verified: sat");
}

#[test]
fn each_operator_has_its_meaning() {
    let model = "(p true) (q false) (i 2) (j 3) (x -1/2) (c green) (a (array (Array U Int) 7 ((element U 0) 8))) (u (element U 0)) (v (element U 1))";
    let truths = "(distinct i j 4) (not (distinct i j 2)) (= (ite p i j) 2) (= (ite q i j) 3)
        (< i j) (not (< i i)) (<= i i) (not (<= j i)) (> j i) (not (> i i)) (not (> i j)) (>= i i) (not (>= i j))
        (= (+ i j) 5) (= (* 3 j) 9) (= (* i j) 6) (= (to_int x) (- 1)) (= (div 7 2) 3) (= (div (- 7) 2) (- 4))
        ((_ is green) c) (not ((_ is red) c)) (not ((_ is blue) c))
        (= (select a u) 8) (= (select a v) 7) (= (select (store a u 1) u) 1) (= (select (store a u 1) v) 7)";
    for formula in crate::sexp::Sexp::parse_all(truths) {
        assert_holds(&formula.to_string(), model);
    }
}

#[test]
fn stores_at_every_index_of_a_finite_sort_replace_the_default() {
    let truths = ["true", "false"];
    let constant = |element| format!("((as const (Array Bool Bool)) {element})");
    let arrays =
        truths.map(|a| truths.map(|b| format!("(store {} true {b})", constant(a)))).concat();
    let colors = ["red", "green", "blue"].map(String::from);
    let set = |bits: usize| {
        let add = |set, (bit, color)| format!("(store {set} {color} {})", bits >> bit & 1 == 1);
        colors.iter().enumerate().fold("((as const (Array Color Bool)) false)".to_owned(), add)
    };
    let sets: Vec<_> = (0..8).map(set).collect();
    for (sort, indices) in [
        ("Bool", &truths.map(String::from)[..]),
        ("Color", &colors),
        ("(Array Bool Bool)", &arrays),
        ("(Array Color Bool)", &sets),
    ] {
        let all = |element| format!("((as const (Array {sort} Int)) {element})");
        let ones = |indices: &[String]| {
            indices.iter().fold(all(0), |array, index| format!("(store {array} {index} 1)"))
        };
        assert_holds(&format!("(= {} {})", ones(indices), all(1)), "");
        for cut in 0..indices.len() {
            let (before, after) = indices.split_at(cut);
            let zeros =
                after.iter().fold(all(1), |array, index| format!("(store {array} {index} 0)"));
            assert_holds(&format!("(= {} {zeros})", ones(before)), "");
            assert_holds(&format!("(distinct {} {})", ones(before), all(1)), "");
        }
    }
    let over_integers = |element| format!("((as const (Array Int Bool)) {element})");
    let (none, all) = (over_integers("false"), over_integers("true"));
    assert_holds(&format!("(distinct (store {none} 0 true) {all})"), "");
    let outer = "(as const (Array (Array Int Bool) Int))";
    assert_holds(
        &format!("(distinct (store (store ({outer} 0) {none} 1) {all} 1) ({outer} 1))"),
        "",
    );
}

#[test]
fn a_value_has_the_sort_that_it_is_used_at() {
    assert_is_no_model("(i 1/2:Int)", "not of sort Int");
    assert_is_no_model("(c (element Color 3))", "ill-sorted");
    assert_is_no_model("(i (element Int 0))", "ill-sorted");
    assert_is_no_model("(p (element Bool 2))", "ill-sorted");
    assert_is_no_model("(i (array Int 0))", "no array sort");
    assert_is_no_model("(F (1.0 2.0 3.0) 0.0)", "wrong arity");
    assert_is_no_model("(F (2.0) 0.0)", "wrong arity");
    assert_is_no_model("(a (array (Array U Int) #0))", "value 0 is not defined");
    assert_is_no_model("(< 0)", "has a meaning already");
    assert_rejected(
        "(check-sat)",
        r#"(json |{"Model":{"values":[{"Number":[{"Small":[2,1]},0]}],"tables":[]}}|)"#,
        "not of sort Bool",
    );
    let misplaced = [
        "(i 1/2)",
        "(p 2)",
        "(c (element U 7))",
        "(F (1 2.0) 0.0)",
        "(F (1.0 2) 0.0)",
        "(div0 1/2)",
        "(/0 1)",
        "(a (array (Array U Int) 1/2))",
        "(a (array (Array U Real) 1/2))",
        "(a (array (Array U Int) 0 ((element U 0) 1/2)))",
        "(m (array (Array Bool Bool) true (2 false)))",
    ];
    misplaced.iter().for_each(|model| assert_is_no_model(model, "another sort"));
}

#[test]
fn a_function_has_one_result_for_each_argument() {
    assert_is_no_model("(p true) (p false)", "two tables");
    assert_is_no_model("(F (1/2 1.0) (2/4 2.0) 0.0)", "two results");
    assert_is_no_model(
        "(a (array (Array U Int) 0 ((element U 0) 1) ((element U 0) 0)))",
        "two elements",
    );
    let (this, that) = (
        "(array (Array Bool Bool) true (true false))",
        "(array (Array Bool Bool) false (false true))",
    );
    assert_is_no_model(&format!("(G ({this} 1) ({that} 2) 0)"), "two results");
    assert_holds(
        "(= (G m) (G n) 1)",
        &format!("(G ({this} 1) ({that} 1) 0) (m {this}) (n {that})"),
    );
}

#[test]
fn two_spellings_of_an_array_are_one_array() {
    let element = |label: u32| format!("(element U {label})");
    let (first, second, third) = (element(4), element(7), element(9));
    let arrays =
        format!("(a (array (Array U Int) 0 ({first} 1))) (b (array (Array U Int) 1 ({second} 0)))");
    assert_holds("(= a b)", &arrays);
    assert_holds("(distinct a b)", &format!("{arrays} (list {third})"));
    assert_holds(
        "(= a (store a u 0))",
        &format!("(a (array (Array U Int) 0 ({first} 0))) (u {second})"),
    );
    let (zeros, ones) = ("((as const (Array Int Int)) 0)", "((as const (Array Int Int)) 1)");
    assert_holds(
        &format!("(= (store (store {zeros} 1 5) 2 6) (store (store (store {zeros} 2 6) 1 4) 1 5))"),
        "",
    );
    assert_holds(&format!("(distinct (store {zeros} 0 1) (store {ones} 1 0))"), "");
}

#[test]
fn no_sort_is_empty_and_a_sort_may_have_one_element() {
    assert_holds("(distinct ((as const (Array U Int)) 0) ((as const (Array U Int)) 1))", "");
    // There is one array from Int to a sort with one element, and so one index here.
    let outer = "(as const (Array (Array Int U) Int))";
    let formula = format!("(= (store ({outer} 0) ((as const (Array Int U)) u) 1) ({outer} 1))");
    assert_holds(&formula, "(u (element U 5))");
    assert_holds(&format!("(not {formula})"), "(u (element U 5)) (list (element U 6))");
}

#[test]
fn each_division_by_zero_is_a_function_of_its_own() {
    assert_holds(
        "(and (= (div 1 0) 2) (= (div 2 0) 3) (= (mod 1 0) 4) (= (/ 1 0) 0.5))",
        "(div0 (1 2) 3) (mod0 4) (/0 1/2)",
    );
    assert_rejected("(assert (= (mod 1 0) 1)) (check-sat)", "(model (div0 1)) sat", "no table");
}
