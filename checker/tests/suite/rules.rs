//! For each rule, the instances that it accepts with their conflicts, and those that it rejects.

use crate::draft::conflict;
use crate::sexp::Sexp;

/// Each row is `rule => assignments`, or `rule !! part of the reason`.
#[track_caller]
fn table(rows: &str) {
    for row in rows.lines().map(str::trim).filter(|row| !row.is_empty()) {
        if let Some((rule, expected)) = row.split_once(" => ") {
            let found = conflict(rule).unwrap_or_else(|error| panic!("{rule}: {error}"));
            assert_eq!(as_set(&found.join(" ")), as_set(expected), "{rule}");
        } else {
            let (rule, reason) = row.split_once(" !! ").expect(row);
            let error = conflict(rule).expect_err(rule).to_string();
            assert!(error.contains(reason), "{rule}: {error}");
        }
    }
}

fn as_set(assignments: &str) -> Vec<Sexp> {
    fn orient(term: &Sexp) -> Sexp {
        let Sexp::List(items) = term else { return term.clone() };
        let mut items: Vec<_> = items.iter().map(orient).collect();
        if items[0].atom() == "=" {
            items[1..].sort();
        }
        Sexp::List(items)
    }
    let mut set: Vec<_> = Sexp::parse_all(assignments).iter().map(orient).collect();
    set.sort();
    set
}

#[test]
fn only_well_sorted_terms_exist() {
    let ill_sorted = "(and p) (and p i) (or) (or x y) (= p) (= i x) (= u c) (= u v w) (distinct u v)
        (distinct u v c) (ite p u) (ite i u v) (ite p i x) (ite p u v w) (< p q) (< i x) (<= u v)
        (> x) (>= x y z) (+ i) (+ i x) (+ p q) (* i j) (* i 2) (* 2 x) (* 2) (* 2 i j) (to_real x) (product i x) (product p q)
        (to_int i) (/0 i) (div0 x) (mod0 x) (select a i) (select u u) (select a) (store a u x)
        (store a i i) (store a u) ((as const (Array U Int)) x) ((as const Int) i) (@diff a m)
        (@diff u v) (@value 1/2 i) (@value 1 u) (@value 1 x y) (@label 0 p) (@label 0) (@label 0 u v)
        (f i) (f u u) f (u u) 1/2:Int (1 i) (red u) (@constructor Color 3) (@constructor U 0)";
    for term in Sexp::parse_all(ill_sorted) {
        table(&format!("(equality () () {term} {term}) !! ill-sorted"));
    }
    table(
        "(equality () () (not u) u) !! not a formula
           (equality () () #2 #2) !! not defined
           (equality () () 1/0 1/0) !! not positive
           (equality () () 1/-1 1/-1) !! not positive",
    );
}

#[test]
fn false_and_junctions_give_their_defining_clauses() {
    table(
        "false => false
           (junction (and p (not q) r) 1) => (and p (not q) r) q
           (junction (and p (not q))) => (not (and p (not q))) p (not q)
           (junction (or p q) 0) => (not (or p q)) p
           (junction (or p q p)) => (or p q p) (not p) (not q)
           (junction (and p q) 2) !! no argument 2
           (junction (or p q) 4294967295) !! no argument
           (junction (not (and p q)) 0) !! not a conjunction
           (junction (not (or p q))) !! not a conjunction
           (junction (= p q) 0) !! not a conjunction
           (junction true) !! not a conjunction",
    );
}

#[test]
fn iff_contradicts_the_values_of_two_formulas() {
    table(
        "(iff p q true true) => p q (not (= p q))
           (iff p q true false) => p (not q) (= p q)
           (iff p q false true) => (not p) q (= p q)
           (iff p (not q) false false) => (not p) q (not (= p (not q)))
           (iff u v true true) !! not a formula
           (iff i j false false) !! not a formula
           (iff p i true false) !! not a formula
           (iff c p true false) !! not a formula
           (iff p #99 true false) !! not defined",
    );
}

#[test]
fn ite_equals_the_branch_of_its_condition() {
    table(
        "(ite (ite p u v) true) => p (not (= (ite p u v) u))
           (ite (ite (not p) q r) false) => p (not (= (ite (not p) q r) r))
           (ite (not (ite p q r)) true) !! not an ite
           (ite (and p q r) true) !! not an ite
           (ite (store m p q) false) !! not an ite",
    );
}

#[test]
fn distinct_is_its_pairwise_disequalities() {
    table("(distinct (distinct u v w) 2 0) => (distinct u v w) (= u w)
           (distinct (distinct u v u) 0 2) => (distinct u v u) (= u u)
           (distinct (distinct u v w)) => (not (distinct u v w)) (not (= u v)) (not (= u w)) (not (= v w))
           (distinct (distinct u v u)) => (not (distinct u v u)) (not (= u v)) (not (= u u))
           (distinct (distinct u v w) 1 1) !! one argument twice
           (distinct (distinct u v w) 0 3) !! no argument 3
           (distinct (distinct u v w) 3 0) !! no argument 3
           (distinct (not (distinct u v w))) !! not a distinct
           (distinct (and p q r) 0 1) !! not a distinct");
}

#[test]
fn equality_joins_by_premises_and_congruences() {
    table("(equality () () u u) => (not (= u u))
           (equality ((= u v) (= w v)) () u w) => (= u v) (= v w) (not (= u w))
           (equality ((= u v)) (((f u) (f v)) ((g u (f u)) (g v (f v)))) (g u (f u)) (g v (f v))) => (= u v) (not (= (g u (f u)) (g v (f v))))
           (equality ((P u) (not (P v)) (= u v)) (((P u) (P v))) true false) => (P u) (not (P v)) (= u v)
           (equality (p (not p)) () false true) => p (not p)
           (equality (p) () p true) => p (not (= p true))
           (equality ((= p q)) (((h (not p)) (h (not q)))) (h (not p)) (h (not q))) => (= p q) (not (= (h (not p)) (h (not q))))
           (equality ((= u w)) (((= u v) (= v w))) (= u v) (= v w)) => (= u w) (not (= (= u v) (= v w)))
           (equality () () u v) !! not joined
           (equality () () true false) !! not joined
           (equality (p q) () true false) !! not joined
           (equality ((not (= u v))) () u v) !! not joined
           (equality ((= p q)) () p (not q)) !! not joined
           (equality ((<= x y)) () x y) !! not joined
           (equality ((= u v)) () (f u) (f v)) !! not joined
           (equality ((= (f u) (f v))) () u v) !! not joined
           (equality (u) () u true) !! not a formula
           (equality () (((f u) (f v))) u u) !! not congruent
           (equality () ((u v)) u v) !! not congruent
           (equality () ((1 2)) 1 2) !! not congruent
           (equality () ((1 1.0)) u u) !! not congruent
           (equality () ((red green)) u u) !! not congruent
           (equality () (((P u) (not (P u)))) u u) !! not congruent
           (equality () (((g u v) (g v u))) u u) !! not congruent
           (equality () (((< x y) (< y x))) u u) !! not congruent
           (equality () (((= u v) (= u w))) u u) !! not congruent
           (equality () (((= u v) (= v w))) u u) !! not congruent
           (equality () (((= v w) (= u v))) u u) !! not congruent
           (equality () (((and p q) (or p q))) u u) !! not congruent
           (equality () (((+ x y) (+ x y z))) u u) !! not congruent
           (equality () (((@value 1 x) (@value 2 x))) u u) !! not congruent
           (equality () (((div0 i) (mod0 i))) u u) !! not congruent
           (equality ((= u v)) (((f (f u)) (f (f v))) ((f u) (f v))) u u) !! not congruent");
    // Nothing stays joined from one inference to the next.
    table("(equality ((= u v)) () u v) (equality () () u v) !! not joined");
}

#[test]
fn evaluation_needs_assignments_that_falsify_the_literal() {
    table("(evaluation () (= 1 2)) => (= 1 2)
           (evaluation () (= red blue)) => (= red blue)
           (evaluation () (not (= u u))) => (not (= u u))
           (evaluation () (not true)) => false
           (evaluation ((@value 1 x)) (< (+ x y) (+ y 1.0))) => (@value 1 x) (< (+ x y) (+ y 1.0))
           (evaluation ((@value 1 i)) (not (= (to_real i) 1.0))) => (@value 1 i) (not (= (to_real i) 1.0))
           (evaluation ((@value 3 (+ i j))) (>= (+ j i) 4)) => (@value 3 (+ i j)) (>= (+ j i) 4)
           (evaluation ((@value 3 (+ i j)) (@value 4 (+ i (* 2 j)))) (= i 1)) => (@value 3 (+ i j)) (@value 4 (+ i (* 2 j))) (= i 1)
           (evaluation ((@value 3 (* 2 i)) (@value 1 i)) p) => (@value 3 (* 2 i)) (@value 1 i) p
           (evaluation ((@value 1 x)) (@value 2 x)) => (@value 1 x) (@value 2 x)
           (evaluation ((@value 1 x) (@value 2 x)) p) => (@value 1 x) (@value 2 x) p
           (evaluation ((@label 1 u)) (@label 2 u)) => (@label 1 u) (@label 2 u)
           (evaluation ((@label 1 u) (@label 2 u)) p) => (@label 1 u) (@label 2 u) p
           (evaluation ((@label 1 u) (@label 2 v)) (= u v)) => (@label 1 u) (@label 2 v) (= u v)
           (evaluation ((@label 1 a) (@label 1 b)) (not (= a b))) => (@label 1 a) (@label 1 b) (not (= a b))
           (evaluation ((= c red)) (= c blue)) => (= c red) (= c blue)
           (evaluation ((= c red) (= d red)) (not (= c d))) => (= c red) (= d red) (not (= c d))
           (evaluation (p (not q)) (= p q)) => p (not q) (= p q)
           (evaluation ((not q)) (and p q)) => (not q) (and p q)
           (evaluation (q) (not (or p q))) => q (not (or p q))
           (evaluation (p (@value 1 i)) (= (ite p i j) 0)) => p (@value 1 i) (= (ite p i j) 0)
           (evaluation ((@value 1 x)) (> (to_int x) 1)) => (@value 1 x) (> (to_int x) 1)
           (evaluation ((@value 1 i)) (distinct i j 1)) => (@value 1 i) (distinct i j 1)
           (evaluation () (not (distinct 1 2 3))) => (not (distinct 1 2 3))
           (evaluation (false) p) => false p
           (evaluation (true) p) !! do not evaluate
           (evaluation (p (not p)) q) => p (not p) q
           (evaluation ((= c red) (= c blue)) p) => (= c red) (= c blue) p
           (evaluation ((= red blue)) p) => (= red blue) p
           (evaluation ((@value 1 x)) (= (+ x y) y)) => (@value 1 x) (= (+ x y) y)
           (evaluation () p) !! do not evaluate
           (evaluation () (< x y)) !! do not evaluate
           (evaluation () (= u v)) !! do not evaluate
           (evaluation () (= 1 1)) !! make true
           (evaluation () true) !! make true
           (evaluation (p) p) !! make true
           (evaluation (p p) q) !! do not evaluate
           (evaluation ((@value 1 x)) (<= x 1.0)) !! make true
           (evaluation ((@value 1 x)) (>= x 1.0)) !! make true
           (evaluation ((@value 1 x)) (not (< x 1.0))) !! make true
           (evaluation ((@value 1 x)) (not (> x 1.0))) !! make true
           (evaluation ((@value 1 x)) (< x y)) !! do not evaluate
           (evaluation ((@value 1 x)) (< (F x) 0.0)) !! do not evaluate
           (evaluation ((@value 1 x)) (@value 1 (* 1.0 x))) !! make true
           (evaluation ((@value 1 x) (@value 1 x)) p) !! do not evaluate
           (evaluation ((@value 2 (* 2 i)) (@value 1 i)) p) !! do not evaluate
           (evaluation ((@value 1 1)) p) !! do not evaluate
           (evaluation ((not (@value 1 x))) (= x 2.0)) !! do not evaluate
           (evaluation ((@value 3 (+ i j))) (= i 0)) !! do not evaluate
           (evaluation ((@value -1/2 x)) (= (to_int x) -1)) !! make true
           (evaluation ((@label 1 u)) (= u v)) !! do not evaluate
           (evaluation ((@label 1 u) (@label 1 v)) (= u v)) !! make true
           (evaluation ((not (@label 1 u)) (@label 2 v)) (= u v)) !! do not evaluate
           (evaluation ((@label 0 c)) (= c blue)) !! do not evaluate
           (evaluation ((@label 0 i)) (= i 1)) !! do not evaluate
           (evaluation ((@label 0 i) (@value 1 i)) p) !! do not evaluate
           (evaluation ((not (= c red))) (= c blue)) !! do not evaluate
           (evaluation ((= c red)) (= c d)) !! do not evaluate
           (evaluation (p) (not (and p q))) !! do not evaluate
           (evaluation ((not p)) (or p q)) !! do not evaluate
           (evaluation ((not p) (@value 1 i)) (= (ite p i j) 0)) !! do not evaluate
           (evaluation ((@value 1 i)) (not (distinct i j 2))) !! do not evaluate
           (evaluation (i) false) !! not a formula
           (evaluation () 0) !! not a formula");
}

#[test]
fn farkas_needs_a_positive_sum_that_is_absurd() {
    table("(farkas (1 (< x x))) => (< x x)
           (farkas (1 (< x y)) (1 (>= x y))) => (< x y) (>= x y)
           (farkas (7 (> x y)) (7 (not (> x y)))) => (> x y) (not (> x y))
           (farkas (1 (<= (* 2.0 x) 2.0)) (1 (>= x 2.0))) => (<= (* 2.0 x) 2.0) (>= x 2.0)
           (farkas (1 x y) (1 (< y x))) => (= x y) (< y x)
           (farkas (1 y x) (1 (< x y))) => (= x y) (< x y)
           (farkas (1 (<= (+ (* 4.0 x) (* 6.0 y)) 0.0)) (2 (> x 0.0)) (3 (> y 0.0))) => (<= (+ (* 4.0 x) (* 6.0 y)) 0.0) (> x 0.0) (> y 0.0)
           (farkas (1 (< 0 i)) (1 (< i 1))) => (< 0 i) (< i 1)
           (farkas (1 (* 2 i) 1) (1 1 (* 2 i))) => (= (* 2 i) 1)
           (farkas (1 (< 0.0 (to_real i))) (1 (< i 1))) => (< 0.0 (to_real i)) (< i 1)
           (farkas (1 (<= i 9223372036854775807)) (1 (>= i 9223372036854775808))) => (<= i 9223372036854775807) (>= i 9223372036854775808)
           (farkas) !! not absurd
           (farkas (1 (<= x x))) !! not absurd
           (farkas (1 (< 0 1))) !! not absurd
           (farkas (1 (<= 0.0 1/2)) (1 (<= 1/2 0.0))) !! not absurd
           (farkas (1 (< 0 1)) (1 (< 0 1)) (1 (<= 1 0))) !! not absurd
           (farkas (1 (<= x y)) (1 (>= x y))) !! not absurd
           (farkas (1 (not (< x y))) (1 (not (> x y)))) !! not absurd
           (farkas (1 x y) (1 y x)) !! not absurd
           (farkas (1 (< 0.0 x)) (1 (< x 1.0))) !! not absurd
           (farkas (1 (< 0.0 (+ x (to_real i)))) (1 (< (+ x (to_real i)) 1.0))) !! not absurd
           (farkas (1 (< 0 i)) (1 (< i 2))) !! not absurd
           (farkas (1 (<= 0 i)) (1 (<= i 0))) !! not absurd
           (farkas (1 (<= (* 2 i) -1)) (1 (>= i -1))) !! not absurd
           (farkas (1 (< 0.0 (* 1/2 (to_real i)))) (1 (< (* 1/2 (to_real i)) 1.0))) !! not absurd
           (farkas (0 (< x y))) !! not positive
           (farkas (0 (< x y)) (1 (<= x x))) !! not positive
           (farkas (-1 (< 0 1))) !! not positive
           (farkas (1/-1 (< 0 1))) !! not positive
           (farkas (1 (< x y))) !! does not cancel
           (farkas (1 (< x y)) (2 (< y x))) !! does not cancel
           (farkas (1 x y) (1 (< x y))) !! does not cancel
           (farkas (1 (< (F x) (F y)))) !! does not cancel
           (farkas (1 (< (to_real (to_int x)) x))) !! does not cancel
           (farkas (1 (< (product x y) x)) (1 (< x y))) !! does not cancel
           (farkas (1 (= 1 2))) !! not an inequality
           (farkas (1 (not (= x x)))) !! not an inequality
           (farkas (1 u v) (1 v u) (1 (< x x))) !! not numeric
           (farkas (1 i x) (1 (< x x))) !! ill-sorted");
}

#[test]
fn trichotomy_and_floor_are_for_numbers() {
    table(
        "(trichotomy x y) => (not (= x y)) (not (< x y)) (not (< y x))
           (floor (to_int x) true) => (not (< x (+ (to_real (to_int x)) 1.0)))
           (floor (to_int x) false) => (not (<= (to_real (to_int x)) x))
           (trichotomy u v) !! ill-sorted
           (trichotomy p q) !! ill-sorted
           (trichotomy i x) !! ill-sorted
           (floor (to_real i) true) !! not a floor
           (floor (div0 i) false) !! not a floor
           (floor i true) !! not a floor",
    );
}

#[test]
fn a_read_gives_only_what_was_written_at_its_index() {
    table("(read (select (store a u i) u)) => (not (= (select (store a u i) u) i))
           (read (select ((as const (Array U Int)) i) u)) => (not (= (select ((as const (Array U Int)) i) u) i))
           (read (select (store a u i) v)) !! not constant
           (read (select (store m p q) (not p))) !! not constant
           (read (select (store (store a u i) v j) u)) !! not constant
           (read (select a u)) !! not constant
           (read (not (select (store m p q) p))) !! not a select
           (read (store a u i)) !! not a select");
}

#[test]
fn a_read_passes_only_along_a_path() {
    table("(read-over-write (select a u) (select a v)) => (not (= (select a u) (select a v))) (= u v)
           (read-over-write (select a u) (select b u) (equal b)) => (not (= (select a u) (select b u))) (= a b)
           (read-over-write (select (store a v i) u) (select a u) (store a)) => (not (= (select (store a v i) u) (select a u))) (not (= u v))
           (read-over-write (select a u) (select b w) (store (store a v i)) (equal b)) => (not (= (select a u) (select b w))) (= u w) (not (= u v)) (= (store a v i) b)
           (read-over-write (select a u) (select b u)) !! does not end
           (read-over-write (select a u) (select b u) (equal b) (equal a)) !! does not end
           (read-over-write (select a u) (select b u) (store b)) !! one store away
           (read-over-write (select (store a v i) u) (select b u) (store b)) !! one store away
           (read-over-write (select a u) (select (store b v i) u) (store (store b v i))) !! one store away
           (read-over-write (select (store (store a v i) w j) u) (select a u) (store a)) !! one store away
           (read-over-write (select m p) (select s c) (equal s)) !! ill-sorted
           (read-over-write (not (select m p)) (select m p)) !! not a select
           (read-over-write (select a u) i) !! not a select");
}

#[test]
fn a_store_is_passed_for_free_only_at_a_constant_distance() {
    let row = |read: &str, written: &str, outcome: &str| {
        let zeros = "((as const (Array Int Int)) 0)";
        let reads = format!("(select (store {zeros} {written} j) {read}) (select {zeros} {read})");
        table(&format!(
            "(read-over-write {reads} (apart {zeros})) {}",
            outcome.replace("READS", &reads)
        ));
    };
    for (read, written) in [("1", "2"), ("i", "(+ i 1)"), ("(+ i j 4)", "(+ j 8 i)")] {
        row(read, written, "=> (not (= READS))");
    }
    for (read, written) in [
        ("1", "1"),
        ("i", "i"),
        ("i", "1"),
        ("(+ i 1)", "(+ 1 i)"),
        ("i", "(+ j 1)"),
        ("i", "(+ i i 1)"),
    ] {
        row(read, written, "!! may be equal");
    }
    table(
        "(read-over-write (select (store a v i) u) (select a u) (apart a)) !! may be equal
           (read-over-write (select (store a u i) u) (select a u) (apart a)) !! may be equal
           (read-over-write (select a u) (select b u) (apart b)) !! one store away",
    );
}

#[test]
fn extensionality_is_for_arrays_and_exhaustion_for_enumerations() {
    table(
        "(extensionality a b) => (not (= a b)) (= (select a (@diff a b)) (select b (@diff a b)))
           (exhaustion c) => (not (= c red)) (not (= c green)) (not (= c blue))
           (extensionality u v) !! ill-sorted
           (extensionality a m) !! ill-sorted
           (exhaustion u) !! not of an enumeration
           (exhaustion p) !! not of an enumeration
           (exhaustion i) !! not of an enumeration
           (exhaustion s) !! not of an enumeration",
    );
}
