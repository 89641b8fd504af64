//! Arithmetic that small random formulas do not reach: thin and unbounded integer problems, dense
//! systems, difference constraints and input values. The checker verifies every answer.

use std::fmt::Write;

use cdsat_tests::{Answer, Random, Setup, cdsat, solve_and_verify};

fn number(n: i64) -> String {
    if n < 0 { format!("(- {})", -n) } else { n.to_string() }
}

/// Declares `x0`, `x1` and so on, the first `reals` of them Real and the others Int.
fn declare(count: usize, reals: usize) -> String {
    (0..count).fold(String::new(), |mut text, i| {
        _ = writeln!(text, "(declare-const x{i} {})", if i < reals { "Real" } else { "Int" });
        text
    })
}

/// A sum of `length` multiples of the first `count` variables.
fn sum(random: &mut Random, count: usize, length: usize, largest: i64) -> String {
    let mut product =
        |_| format!("(* {} x{})", number(random.between(-largest, largest)), random.below(count));
    format!("(+ {})", (0..length).map(&mut product).collect::<Vec<_>>().join(" "))
}

fn comparison(random: &mut Random, left: &str, largest: i64) -> String {
    let relation = random.pick(&["<", "<=", "<=", ">", ">=", ">=", "=", "distinct"]);
    format!("({relation} {left} {})", number(random.between(-largest, largest)))
}

/// Every query of every script is answered and verified, and both answers are common.
fn all_are_verified(scripts: u64, script: impl Fn(&mut Random) -> String) {
    let scripts = std::env::var("CDSAT_SEEDS").map_or(scripts, |n| n.parse().expect("a number"));
    let mut answers = Vec::new();
    for seed in 0..scripts {
        let script = script(&mut Random::new(seed));
        let setup = Setup { trace: seed % 3 == 0, ..Setup::plan("sharing") };
        match solve_and_verify(&script, setup) {
            Ok(verified) if !verified.contains(&Answer::Unknown) => answers.extend(verified),
            other => panic!("seed {seed}: {other:?}\n{script}"),
        }
    }
    let refuted = answers.iter().filter(|&&answer| answer == Answer::Unsat).count();
    let share = 100 * refuted / answers.len();
    assert!((10..=90).contains(&share), "{share}% are unsat");
}

#[test]
fn dense_systems_are_decided() {
    all_are_verified(20, |random| {
        let mut script = declare(12, 12);
        for _ in 0..26 {
            let (sum, bound) = (sum(random, 12, 8, 1000), number(random.between(-20, 20)));
            _ = writeln!(script, "(assert ({} {sum} {bound}))", random.pick(&["<", "<="]));
        }
        script + "(check-sat)"
    });
}

/// Slabs and equations, often fewer than the variables, so that splits on variables never end.
fn slabs(random: &mut Random, reals: usize) -> String {
    let count = reals + 2 + random.below(5);
    let mut script = declare(count, reals);
    for _ in 0..count - random.below(2) {
        let (sum, low) = (sum(random, count, count, 40), random.between(-50, 50));
        let high = match random.below(4) {
            0 => Some(low),
            1 => Some(low + random.between(1, 40)),
            2 => Some(low + random.between(1, 3)),
            _ => None,
        };
        let high = high.map(number).unwrap_or_default();
        _ = writeln!(script, "(assert (<= {} {sum} {high}))", number(low));
    }
    script + "(check-sat)"
}

#[test]
fn thin_unbounded_integer_problems_are_decided() {
    all_are_verified(100, |random| slabs(random, 0));
}

#[test]
fn thin_unbounded_mixed_problems_are_decided() {
    all_are_verified(100, |random| slabs(random, 1));
}

#[test]
fn difference_constraints_are_decided_in_and_out_of_scopes() {
    all_are_verified(40, |random| {
        let reals = *random.pick(&[0, 4, 8]);
        let mut script = declare(8, reals);
        for scope in 0..4 {
            for _ in 0..28 {
                let [first, second] = [(); 2].map(|()| {
                    let left = match random.below(60) {
                        0 => sum(random, 8, 3, 2),
                        1..6 => format!("x{}", random.below(8)),
                        _ => format!("(- x{} x{})", random.below(8), random.below(8)),
                    };
                    comparison(random, &left, 9)
                });
                _ = writeln!(script, "(assert (or {first} {second}))");
            }
            script += if scope == 2 { "(check-sat) (pop)\n" } else { "(check-sat) (push)\n" };
        }
        script
    });
}

#[test]
fn queries_with_input_values_are_decided_and_explained() {
    all_are_verified(60, |random| {
        let reals = *random.pick(&[0, 2, 5]);
        let mut script = declare(5, reals) + "(declare-fun f (Real) Int)\n";
        for _ in 0..6 {
            let [first, second] = [2, 3].map(|length| {
                let mut left = sum(random, 5, length, 4);
                if random.chance(20) {
                    left = format!("(- (f {left}) (f x{}))", random.below(5));
                }
                comparison(random, &left, 6)
            });
            _ = writeln!(script, "(assert (or {first} {second}))");
        }
        for _ in 0..6 {
            let (mut terms, mut values) = (Vec::new(), Vec::new());
            for _ in 0..=random.below(4) {
                let is_sum = random.chance(25);
                terms.push(if is_sum {
                    sum(random, 5, 2, 2)
                } else {
                    format!("x{}", random.below(5))
                });
                values.push(number(random.between(-4, 4)));
            }
            let (terms, values) = (terms.join(" "), values.join(" "));
            _ = writeln!(script, "(check-sat-assuming-model ({terms}) ({values}))");
        }
        script
    });
}

#[test]
fn an_explanation_is_a_bound_and_not_the_value_excluded() {
    for (sort, expected) in [("Real", "(< x 2.0)"), ("Int", "(<= x 0)")] {
        let script = format!(
            "(set-option :produce-unsat-model-interpolants true)
             (declare-const x {sort}) (declare-const y {sort}) (assert (< x y 2))
             (check-sat-assuming-model (x) (3)) (get-unsat-model-interpolant)"
        );
        for plan in ["auto", "sharing", "model"] {
            let output = cdsat(&["--check", "--plan", plan], &script);
            assert_eq!(output.stdout, format!("unsat\n{expected}\n"), "{plan}");
        }
    }
}

#[test]
fn the_explanation_of_a_value_for_a_sum_is_a_bound_on_it() {
    let script = "(set-option :produce-unsat-model-interpolants true)
        (declare-const x Real) (declare-const y Real) (declare-const z Real)
        (assert (< (+ x y) z 2))
        (check-sat-assuming-model ((+ x y)) (3)) (get-unsat-model-interpolant)";
    for plan in ["auto", "sharing", "model"] {
        let output = cdsat(&["--check", "--plan", plan], script);
        assert_eq!(output.stdout, "unsat\n(< (+ x y) 2.0)\n", "{plan}");
    }
}

#[test]
fn values_that_contradict_each_other_have_a_verified_explanation() {
    let script = "(declare-const j Int) (declare-const x Real) (declare-const p Bool)
        (check-sat-assuming-model ((+ j 2) (mod j 2)) (1 0))
        (check-sat-assuming-model (x (< x 1)) (0 false))
        (check-sat-assuming-model (p p) (true false))
        (check-sat-assuming-model (true) (false))";
    for setup in [0, 1].into_iter().flat_map(Setup::both_plans) {
        assert_eq!(solve_and_verify(script, setup), Ok(vec![Answer::Unsat; 4]), "{setup}");
    }
}

#[test]
fn labelled_terms_keep_their_labels_in_the_model() {
    let script = "(declare-sort U 0) (declare-fun f (U) U)
        (declare-const a U) (declare-const b U) (declare-const c U)
        (assert (distinct (f a) (f b) c))
        (check-sat-assuming-model (a b (f a)) ((as @7 U) (as @0 U) (as @7 U)))
        (check-sat-assuming-model (a b) ((as @3 U) (as @3 U)))
        (check-sat-assuming-model (a a) ((as @1 U) (as @2 U)))";
    for setup in [0, 1].into_iter().flat_map(Setup::both_plans) {
        let answers = vec![Answer::Sat, Answer::Unsat, Answer::Unsat];
        assert_eq!(solve_and_verify(script, setup), Ok(answers), "{setup}");
    }
}
