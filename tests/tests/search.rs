//! What the kernel and the equality reasoning must achieve, measured in steps and never in time.

use std::fmt::Write;
use std::fs;

use cdsat_tests::{Answer, Mixture, Random, Scratch, Setup, cdsat, generate, solve_and_verify};

/// A counter from `--stats`. One that never counted is 0.
fn counter(script: &str, name: &str) -> u64 {
    let stderr = cdsat(&["--stats"], script).stderr;
    let mut words = stderr.split([' ', '\n', '(', ')']).skip_while(|word| *word != name);
    words.nth(1).map_or(0, |count| count.parse().unwrap())
}

fn verified(script: &str, setup: Setup) -> Vec<Answer> {
    solve_and_verify(script, setup).unwrap_or_else(|fault| panic!("{setup}: {fault}\n{script}"))
}

fn traced(plan: &'static str) -> Setup {
    Setup { trace: true, ..Setup::plan(plan) }
}

fn constants(prefix: &str, count: usize, sort: &str) -> String {
    (0..count).map(|n| format!("(declare-const {prefix}{n} {sort})\n")).collect::<Vec<_>>().concat()
}

fn joined(count: usize, item: impl FnMut(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

/// Says that `holes + 1` pigeons sit in `holes` holes, no two in one.
fn pigeons(holes: usize) -> String {
    let mut script = joined(holes + 1, |p| constants(&format!("p{p}h"), holes, "Bool"));
    for p in 0..=holes {
        writeln!(script, "(assert (or {}))", joined(holes, |h| format!("p{p}h{h}"))).unwrap();
        for q in 0..p {
            script += &joined(holes, |h| format!("(assert (not (and p{p}h{h} p{q}h{h})))"));
        }
    }
    script
}

/// A chain of 100 links that `link` writes, each of which goes one of two ways, with ends that differ.
fn diamonds(link: impl Fn(usize, String, String) -> String) -> String {
    let mut script = format!("(declare-sort U 0)\n{}", constants("p", 100, "Bool"));
    script += &["x", "y", "z"].map(|name| constants(name, 101, "U")).concat();
    for (n, next) in (0..100).zip(1..) {
        let by = |way| format!("(and (= x{n} {way}{n}) (= {way}{n} x{next}))");
        writeln!(script, "(assert {})", link(n, by("y"), by("z"))).unwrap();
    }
    script + "(assert (distinct x0 x100))\n(check-sat)\n"
}

#[test]
fn an_equality_that_every_case_implies_takes_no_conflict() {
    let script = diamonds(|_, first, second| format!("(or {first} {second})"));
    for setup in Setup::both_plans(0) {
        assert_eq!(verified(&script, setup), [Answer::Unsat]);
    }
    assert_eq!(counter(&script, ":conflicts"), 0);
}

#[test]
fn only_what_all_cases_imply_is_shared() {
    let declared = format!("(declare-sort U 0)\n{}", constants("c", 4, "U"));
    for seed in 0..60 {
        let mut random = cdsat_tests::Random::new(seed);
        let mut equality = || format!("(= c{} c{})", random.below(4), random.below(4));
        let cases = [(); 3].map(|()| format!("(and {})", [(); 3].map(|()| equality()).join(" ")));
        let queries = [(); 4].map(|()| format!("(check-sat-assuming ((not {})))", equality()));
        let script = format!("{declared}(assert (or {})){}", cases.join(" "), queries.concat());
        let [first, second] = Setup::both_plans(seed).map(|setup| verified(&script, setup));
        assert_eq!((first.len(), &first), (4, &second), "{script}");
    }
}

#[test]
fn a_chain_of_diamonds_takes_few_conflicts() {
    let script = diamonds(|n, first, second| format!("(ite p{n} {first} {second})"));
    assert_eq!(verified(&script, Setup::plan("auto")), [Answer::Unsat]);
    assert!(counter(&script, ":conflicts") < 5000);
}

#[test]
fn a_long_distinct_does_not_build_every_pair() {
    let all = format!("(distinct {})", joined(2000, |n| format!("c{n}")));
    let declared = format!("(declare-sort U 0)\n{}", constants("c", 2000, "U"));
    let script = format!(
        "{declared}(assert {all})(check-sat)(assert (or (= c1 c2) (= c7 c1999)))(check-sat)"
    );
    assert_eq!(verified(&script, Setup::plan("sharing")), [Answer::Sat, Answer::Unsat]);
    assert!(counter(&script, ":terms") < 3000);
}

#[test]
fn a_long_distinct_that_is_false_makes_a_pair_equal() {
    let all = |first| format!("(distinct {first} {})", joined(101, |n| format!("c{n}")));
    let declared = format!("(declare-sort U 0)(declare-const d U){}", constants("c", 101, "U"));
    let script = format!("{declared}(assert (not {}))(check-sat)", all("d"));
    for plan in ["model", "sharing"] {
        assert_eq!(verified(&script, Setup::plan(plan)), [Answer::Sat]);
    }
}

/// A finite model problem over `size` constants whose clauses hold for all of them alike.
fn symmetric_problem(size: usize, random: &mut Random) -> String {
    let mut script = "(declare-sort U 0)(declare-fun f (U U) U)(declare-fun g (U) U)\n".to_owned();
    script += &(constants("c", size, "U") + &constants("k", 2, "U"));
    writeln!(script, "(assert (distinct {}))", joined(size, |n| format!("c{n}"))).unwrap();
    let shapes =
        ["x", "y", "k0", "k1", "(g x)", "(f x y)", "(f y x)", "(f x (g y))", "(g (f x k0))"];
    let mut laws = Vec::new();
    for _ in 0..random.between(2, 5) {
        let literals = joined(random.below(2) + 2, |_| {
            let relation = if random.chance(60) { "=" } else { "distinct" };
            format!("({relation} {} {})", random.pick(&shapes[4..]), random.pick(&shapes))
        });
        laws.push(format!("(or {literals})"));
    }
    for term in ["k0", "k1", "(g x)", "(f x y)"] {
        laws.push(format!("(or {})", joined(size, |n| format!("(= {term} c{n})"))));
    }
    laws.push("(or (= x y) (distinct (f k1 x) (f k1 y)))".to_owned());
    for (x, y) in (0..size * size).map(|pair| (pair / size, pair % size)) {
        writeln!(script, "(assert (let ((x c{x}) (y c{y})) (and {})))", laws.join(" ")).unwrap();
    }
    script
}

#[test]
fn symmetry_changes_no_answer_and_is_certified() {
    let mut refuted = 0;
    for seed in 0..60 {
        let problem = symmetric_problem(3 + seed as usize % 2, &mut Random::new(seed));
        // A query with an assumption is searched without regard to symmetry.
        let [with, without] =
            ["(check-sat)", "(check-sat-assuming (true))"].map(|query| format!("{problem}{query}"));
        assert_eq!((counter(&with, ":symmetries"), counter(&without, ":symmetries")), (1, 0));
        let answer = verified(&without, Setup::plan("sharing"));
        for setup in Setup::both_plans(seed) {
            assert_eq!(verified(&with, setup), answer, "seed {seed}");
        }
        refuted += usize::from(answer == [Answer::Unsat]);
    }
    assert!((5..55).contains(&refuted), "{refuted} of 60 are unsat");
}

#[test]
fn one_assertion_that_tells_the_constants_apart_rules_symmetry_out() {
    let problem = symmetric_problem(3, &mut Random::new(0));
    let script = format!("{problem}(assert (= k0 c2))(check-sat)");
    assert_eq!(counter(&script, ":symmetries"), 0);
}

#[test]
fn a_trace_replays_through_restarts_reductions_and_short_backjumps() {
    // The first conflict is between the first decision and one that comes forty levels later.
    let free = joined(40, |n| format!("(assert (xor a{n} b{n}))"));
    let declared = constants("a", 40, "Bool") + &constants("b", 40, "Bool");
    let far = "(declare-const y Bool)(declare-const z Bool)(assert (or a0 y z))(assert (or a0 y (not z)))";
    let script = format!("{declared}{free}{far}{}(check-sat)", pigeons(7));
    assert!(counter(&script, ":conflicts") > 2000 && counter(&script, ":restarts") > 0);
    assert!(counter(&script, ":late-propagations") > 0);
    assert_eq!(verified(&script, traced("sharing")), [Answer::Unsat]);
}

#[test]
fn lemmas_outlive_the_scopes_that_they_do_not_rest_on() {
    let guarded = pigeons(5).replace("(assert (or ", "(assert (or off ");
    let once = format!("(declare-const off Bool){guarded}(check-sat-assuming ((not off)))");
    let again = format!("{once}(push 1)(assert (not off))(check-sat)(pop 1)(check-sat)");
    assert_eq!(verified(&again, traced("auto")), [Answer::Unsat, Answer::Unsat, Answer::Sat]);
    assert!(counter(&once, ":conflicts") > 50);
    assert!(counter(&again, ":conflicts") < counter(&once, ":conflicts") + 10);
}

#[test]
fn lemmas_go_with_the_scope_that_they_rest_on() {
    let guarded = pigeons(5).replace("(assert (or ", "(assert (or off ");
    let scoped = "(push 1)(assert (not off))(check-sat)(pop 1)(check-sat)";
    let script = format!("(declare-const off Bool){guarded}{scoped}{scoped}");
    let answers = [Answer::Unsat, Answer::Sat, Answer::Unsat, Answer::Sat];
    assert_eq!(verified(&script, traced("auto")), answers);
}

#[test]
fn writing_a_certificate_changes_no_count_and_gives_the_same_bytes_twice() {
    let scratch = Scratch::default();
    let [first, second, trace] = ["first", "second", "trace"].map(|name| scratch.path(name));
    for (seed, mixture) in (0..).zip(Mixture::all()) {
        let script = generate(mixture, seed).to_string();
        for plan in ["model", "sharing"] {
            let counts = |options: &[&str]| {
                let output = cdsat(&[&["--stats", "--plan", plan], options].concat(), &script);
                output.stderr.split(":seconds").next().unwrap().to_owned()
            };
            let plain = counts(&[]);
            for options in
                [&["--proof", &first][..], &["--proof", &second], &["--trace", "--proof", &trace]]
            {
                assert_eq!(counts(options), plain, "{plan} on seed {seed} of {mixture}");
            }
            assert_eq!(fs::read(&first).unwrap(), fs::read(&second).unwrap());
        }
    }
}

#[test]
fn plans_take_turns_on_dense_reals_and_write_one_certificate() {
    let mut random = Random::new(1);
    let mut bound = |_| format!("(< (+ (* {} x0) x1) {})", random.below(50), random.below(50));
    let bounds = format!("{}(assert (or {}))", constants("x", 2, "Real"), joined(40, &mut bound));
    let script = format!("{bounds}{}(check-sat)", pigeons(7));
    assert!(counter(&script, ":plan-changes") > 0);
    assert_eq!(verified(&script, traced("auto")), [Answer::Unsat]);
}

#[test]
fn an_equality_of_constants_may_be_an_argument() {
    let declared = "(declare-datatype E ((a) (b))) (declare-const e E) (declare-const p Bool)
        (declare-const m (Array Bool E)) (declare-const n (Array Bool E))";
    for assertions in [
        "(not (= e a)) (= (select m (= a b)) e) (not (= b (select m p)))",
        "(not (= (select (store n p e) p) b)) (= (store n (= a b) e) (store m p b))",
    ] {
        let script = format!("{declared}(assert (and {assertions}))(check-sat)");
        for setup in [0, 1].into_iter().flat_map(Setup::both_plans) {
            assert_eq!(verified(&script, setup), [Answer::Sat], "{setup}: {assertions}");
        }
    }
}
