//! Arrays and finite sorts: problems whose answers are known, under both plans.

use cdsat_tests::Answer::{self, Sat, Unsat};
use cdsat_tests::{Setup, solve_and_verify};

const SORTS: &str = "(set-logic ALL) (declare-sort U 0) (declare-datatype Three ((r) (g) (b)))";

#[track_caller]
fn expect(answer: Answer, body: &str) {
    let script = format!("{SORTS}\n{body}\n(check-sat)");
    for setup in [Setup::plan("model"), Setup { trace: true, ..Setup::plan("sharing") }] {
        assert_eq!(solve_and_verify(&script, setup), Ok(vec![answer]), "{setup}\n{script}");
    }
}

/// The text of `item` for each number below `count`.
fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

fn constants(prefix: &str, count: usize, sort: &str) -> String {
    each(count, |n| format!("(declare-const {prefix}{n} {sort})"))
}

fn distinct(count: usize, sort: &str) -> String {
    let names = each(count, |n| format!("x{n}"));
    format!("{} (assert (distinct {names}))", constants("x", count, sort))
}

/// That so many stores turn the array of all `false` into the array of all `true`.
fn stores_cover(count: usize, sort: &str) -> String {
    let constant = |element| format!("((as const (Array {sort} Bool)) {element})");
    let stored = (0..count).fold(constant(false), |array, n| format!("(store {array} i{n} true)"));
    format!("{} (assert (= {stored} {}))", constants("i", count, sort), constant(true))
}

#[test]
fn a_finite_sort_has_just_as_many_elements_as_it_should() {
    let sizes = [("Three", 3), ("(Array Bool Bool)", 4), ("(Array Three One)", 1)];
    for (sort, size) in sizes.into_iter().chain([("(Array Int One)", 1), ("(Array One Three)", 3)])
    {
        let one = "(declare-datatype One ((only)))";
        expect(Unsat, &format!("{one} {}", distinct(size + 1, sort)));
        if size > 1 {
            expect(Sat, &format!("{one} {}", distinct(size, sort)));
        }
    }
}

#[test]
fn arrays_that_are_only_arguments_still_run_out() {
    let differing_results = |count| {
        let results = each(count, |n| format!("(assert (= (f x{n}) {n}))"));
        let arrays = constants("x", count, "(Array Bool Bool)");
        format!("(declare-fun f ((Array Bool Bool)) Int) {arrays} {results}")
    };
    expect(Sat, &differing_results(4));
    expect(Unsat, &differing_results(5));
}

#[test]
fn a_large_enumeration_has_no_value_beside_its_constructors() {
    let large = format!("(declare-datatype Large ({}))", each(40, |n| format!("(c{n})")));
    let avoids = |count| {
        let excluded = each(count, |n| format!("(assert (not ((_ is c{n}) x0)))"));
        format!("{large} {} {excluded}", distinct(5, "Large"))
    };
    expect(Sat, &avoids(3));
    expect(Sat, &avoids(39));
    expect(Unsat, &avoids(40));
}

#[test]
fn stores_cover_a_finite_index_sort_only_if_there_are_enough() {
    for (sort, size) in [("Bool", 2), ("Three", 3), ("(Array Bool Bool)", 4)] {
        expect(Unsat, &stores_cover(size - 1, sort));
        expect(Sat, &stores_cover(size, sort));
    }
}

#[test]
fn no_stores_cover_an_infinite_index_sort() {
    for (sort, count) in [("Int", 20), ("Real", 20), ("(Array Int Bool)", 3), ("(Array U Int)", 3)]
    {
        expect(Unsat, &stores_cover(0, sort));
        expect(Unsat, &stores_cover(count, sort));
    }
}

#[test]
fn an_uninterpreted_sort_may_have_any_size_but_zero() {
    expect(Unsat, &stores_cover(0, "U"));
    expect(Sat, &stores_cover(1, "U"));
    expect(Unsat, &(stores_cover(2, "U") + &distinct(3, "U")));
    expect(Sat, &(stores_cover(3, "U") + &distinct(3, "U")));
    expect(Sat, &(stores_cover(1, "U") + &distinct(2, "(Array U Bool)")));
    expect(Unsat, &(stores_cover(1, "U") + &distinct(3, "(Array U Bool)")));
}

#[test]
fn arrays_with_the_same_contents_are_one_index_element_and_argument() {
    let declarations = "(declare-const a (Array U Int)) (declare-const i U)
        (declare-const m (Array (Array U Int) U)) (declare-const n (Array U (Array U Int)))
        (declare-fun f ((Array U Int)) U) (declare-const v Int)
        (define-fun c () (Array U Int) (store a i v))";
    for sides in ["(select m a) (select m c)", "(store n i a) (store n i c)", "(f a) (f c)"] {
        let differ = format!("{declarations} (assert (distinct {sides}))");
        expect(Sat, &differ);
        expect(Unsat, &format!("{differ} (assert (<= v (select a i) v))"));
    }
}

#[test]
fn a_read_passes_many_branches_without_trying_each_path() {
    let count = 60;
    let step = |n| {
        let (left, right) = (format!("(store a{n} i{n} 0)"), format!("(store a{n} j{n} 1)"));
        format!("(assert (= a{} (ite p{n} {left} {right}))) (assert (distinct k i{n} j{n}))", n + 1)
    };
    let declarations = [
        constants("a", count + 1, "(Array U Int)"),
        constants("p", count, "Bool"),
        constants("i", count, "U"),
        constants("j", count, "U"),
    ];
    let differ = format!("(assert (distinct (select a0 k) (select a{count} k)))");
    let steps = each(count, step);
    expect(Unsat, &format!("(declare-const k U) {} {steps} {differ}", declarations.join(" ")));
}

#[test]
fn stores_at_fixed_offsets_do_not_disturb_each_other() {
    let count = 100;
    let memory =
        (0..count).fold("a".to_owned(), |array, n| format!("(store {array} (+ p {n}) {n})"));
    let start = format!(
        "(declare-const a (Array Int Int)) (declare-const p Int) (declare-const q Int)
         (define-fun m () (Array Int Int) {memory})"
    );
    let wrong = each(count, |n| format!("(distinct (select m (+ {n} p)) {n})"));
    expect(Unsat, &format!("{start} (assert (or {wrong}))"));
    expect(Sat, &format!("{start} (assert (distinct (select m (+ q 1)) (select a (+ q 1))))"));
}

/// That two runs of swaps end differently. The second names each pair the other way round, and
/// takes a wrong index at the step `slip`.
fn swaps(count: usize, slip: Option<usize>) -> String {
    let swap = |array: &str, n: usize, i: usize, j: usize| {
        let first = format!("(store {array}{n} i{i} (select {array}{n} i{j}))");
        format!("(assert (= {array}{} (store {first} i{j} (select {array}{n} i{i}))))", n + 1)
    };
    let steps = each(count, |n| {
        let (i, j) = (n * 7 % count, (n * 3 + 1) % count);
        swap("a", n, i, j) + &swap("b", n, (j + usize::from(slip == Some(n))) % count, i)
    });
    let arrays = ["a", "b"].map(|name| constants(name, count + 1, "(Array U U)")).join(" ");
    let ends = format!("(assert (= a0 b0)) (assert (distinct a{count} b{count}))");
    format!("{arrays} {} {steps} {ends}", constants("i", count, "U"))
}

#[test]
fn long_runs_of_swaps_are_compared_step_by_step() {
    expect(Unsat, &swaps(24, None));
    expect(Sat, &swaps(24, Some(11)));
}
