//! Random instances, judged by what they mean. `CDSAT_ROUNDS` multiplies their number.

use crate::draft::{conflict, outcome};
use crate::oracle::{Random, World};
use crate::sexp::Sexp;

/// Each name, how many of its alternatives hold no other name, and the alternatives.
type Grammar<'a> = &'a [(&'a str, usize, &'a str)];

/// Few enough terms that random evidence often fits.
const EVIDENCE: Grammar = &[
    ("bit", 2, "true|false"),
    ("n", 3, "0|1|2"),
    ("weight", 8, "1|1|1|1|2|1/2|0|-1"),
    ("cmp", 4, "<|<=|>|>="),
    ("I", 4, "i|i|0|1|(+ {I} {I})|(* 2 {I})|(* -1 {I})|(to_int {R})|(ite {B} {I} {I})"),
    ("R", 5, "x|(to_real i)|0.0|1.0|1/2|(+ {R} {R})|(* 1/2 {R})|(* -2.0 {R})|(to_real {I})"),
    ("U", 3, "u|v|w|u|v|(f {U})|(h {B})"),
    ("C", 4, "c|d|red|green|(ite {B} {C} {C})"),
    ("A", 2, "a|b|(store {A} {U} {I})|((as const (Array U Int)) {I})"),
    (
        "B",
        6,
        "p|q|(not p)|(not q)|true|false|(not {B})|(and {B} {B})|(or {B} {B})|(= {B} {B})|(= {U} {U})|(= {C} {C})|(= {I} {I})|(distinct {I} {I} {I})|{atom}|{given}",
    ),
    ("atom", 4, "({cmp} {I} {I})|({cmp} {R} {R})|(not ({cmp} {I} {I}))|(not ({cmp} {R} {R}))"),
    (
        "given",
        10,
        "p|(not q)|(@value {n} i)|(@value 1/2 x)|(@value {n} {I})|(@value {n} {R})|(@label {n} {U})|(@label {n} {C})|(= {C} {C})|(not (@value {n} i))",
    ),
    ("bound", 4, "({weight} {atom})|({weight} {atom})|({weight} {I} {I})|({weight} {R} {R})"),
    ("fact", 6, "(= {U} {U})|(= {U} {U})|(not (= {U} {U}))|(= {B} {B})|{B}|(not (P {U}))"),
    (
        "congruent",
        5,
        "(((f {U}) (f {U}))) (f {U}) (f {U})|(((g u {U}) (g {U} u))) (g u v) (g v u)|(((= {U} {U}) (= {U} {U}))) true false|(((h {B}) (h {B}))) (h p) (h (not q))|() {B} {B}",
    ),
    ("hop", 3, "(equal {A})|(store {A})|(store (store {A} {U} i))"),
];

const RULES: [&str; 20] = [
    "(junction {B} {n})",
    "(junction {B})",
    "(iff {B} {B} {bit} {bit})",
    "(ite (ite {B} {I} {I}) {bit})",
    "(ite (ite {B} {B} {B}) {bit})",
    "(distinct (distinct {U} {U} {U}) {n} {n})",
    "(distinct (distinct {C} {C} {C} {C}))",
    "(equality ({fact} {fact} {fact}) {congruent})",
    "(evaluation ({given} {given}) {B})",
    "(evaluation ({given} {given} {given}) {atom})",
    "(farkas {bound})",
    "(farkas {bound} {bound})",
    "(farkas (1 {atom}) (1 {atom}))",
    "(farkas {bound} {bound} {bound})",
    "(trichotomy {R} {R})",
    "(floor (to_int {R}) {bit})",
    "(read (select {A} {U}))",
    "(read-over-write (select {A} {U}) (select {A} {U}) {hop} {hop})",
    "(extensionality {A} {A})",
    "(exhaustion {C})",
];

/// All of the input language that has a meaning in a model.
const LANGUAGE: Grammar = &[
    ("k", 6, "0|1|2|3|(- 2)|-3"),
    ("cmp", 6, "<|<=|>|>=|=|distinct"),
    ("op", 6, "and|or|=>|xor|=|distinct"),
    (
        "I",
        4,
        "i|j|k|{k}|(+ {I} {I})|(- {I})|(- {I} {I} {I})|(* {k} {I})|(* {I} {I})|(* {I} 2 {k})|(div {I} {k})|(div {I} 2 {k})|(mod {I} {k})|(abs {I})|(to_int {N})|(ite {B} {I} {I})|(select {A} {U})|(G {M})",
    ),
    (
        "R",
        4,
        "x|y|0.25|1.5|(+ {N} {R})|(- {R} {N})|(* 0.5 {N})|(/ {N} {k})|(/ {N} 2 0.5)|(abs {R})|(to_real {I})|(ite {B} {R} {N})|(F {N})",
    ),
    ("N", 2, "{I}|{R}"),
    ("U", 3, "u|v|w|(f {U})|(g {U} {U})|(h {B})|(ite {B} {U} {U})"),
    ("C", 4, "c|d|red|blue|(select {T} {M})"),
    (
        "A",
        2,
        "a|b|(store {A} {U} {I})|(store (store {A} {U} 1) {U} 1)|((as const (Array U Int)) 1)|(ite {B} {A} {A})",
    ),
    ("M", 2, "m|n|(store {M} {B} {B})|((as const (Array Bool Bool)) {B})"),
    (
        "S",
        2,
        "s|((as const (Array Color Bool)) {B})|(store {S} {C} {B})|(store (store {S} green {B}) {C} {B})",
    ),
    (
        "T",
        2,
        "t|((as const (Array (Array Bool Bool) Color)) red)|(store {T} {M} {C})|(store (store (store {T} {M} blue) {M} blue) {M} red)",
    ),
    (
        "B",
        4,
        "p|q|true|false|(not {B})|({op} {B} {B})|({op} {B} {B} {B})|({cmp} {N} {N})|({cmp} {I} {I})|({cmp} {N} {N} {N})|(is_int {N})|((_ divisible 2) {I})|((_ is red) {C})|(P {U})|(distinct {U} {U} {U})|(= {A} {A})|(= {M} {M})|(distinct {M} {M} {M})|(= {S} {S})|(= {T} {T})|(select {M} {B})|(select {S} {C})|(ite {B} {B} {B})|(let ((p {B}) (q {B}) (i {I})) {B})",
    ),
];

fn rounds(count: usize) -> usize {
    count * std::env::var("CDSAT_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn no_world_satisfies_an_accepted_conflict() {
    let mut random = Random(1);
    for pattern in RULES {
        let mut accepted = 0;
        for round in 0..rounds(1500) {
            let rule = random.expand(EVIDENCE, pattern, 1 + round % 2);
            let Ok(assignments) = conflict(&rule) else { continue };
            let assignments = Sexp::parse_all(&assignments.join(" "));
            for _ in 0..60 {
                let mut world = World::new(random.below(1 << 30) as u64);
                assert!(!assignments.iter().all(|assignment| world.holds(assignment)), "{rule}");
            }
            accepted += 1;
            if accepted == rounds(150) {
                break;
            }
        }
        assert!(accepted >= 5, "only {accepted} instances of {pattern} were accepted");
    }
}

#[test]
fn a_model_verifies_exactly_if_the_formula_is_true_in_it() {
    let mut random = Random(2);
    for round in 0..rounds(3000) {
        let formula = random.expand(LANGUAGE, "{B}", 1 + round % 4);
        let mut world = World::new(round as u64);
        let expected =
            if world.holds(&Sexp::parse(&formula)) { "verified: sat" } else { "falsifies" };
        let model = world.model(&mut random);
        // Every other round, the formula is the body of a definition.
        let script = match round % 2 {
            0 => format!("(assert {formula}) (check-sat)"),
            _ => format!(
                "(define-fun e ((z Real) (p Bool) (i Int) (a (Array U Int))) Bool {formula}) (assert (e 0 p (+ i) a)) (check-sat)"
            ),
        };
        let outcome = outcome(&script, &format!("{model} sat"));
        assert!(outcome.contains(expected), "{formula}\n{model}\n{outcome}");
    }
}
