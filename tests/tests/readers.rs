//! The solver and the checker agree on which scripts they accept, and on the terms that those mean.

use cdsat_tests::{Mixture, Random, generate, scripts};

/// The corners of the language, which generated scripts do not reach.
const CORNERS: &str = include_str!("../../fuzz/seeds/corners.smt2");
const EVERY_RULE: &str = include_str!("../every_rule.smt2");

const WORDS: &str = "( ) () ! _ as let par true false not and or xor => = distinct ite + - * / div mod abs \
    to_real to_int is_int select store const Array Int Real Bool 0 1 2 00 0.0 1.5 1. -1 -0.5 #x1f #b1 \
    \"s\" :named :key @0 |x| || |let| |;| ; \r é divisible is push pop reset reset-assertions exit \
    assert check-sat check-sat-assuming minimize declare-const define-const declare-sort";

fn tokens(script: &str) -> Vec<String> {
    let code = script.lines().filter(|line| !line.starts_with(';')).collect::<Vec<_>>().join(" ");
    code.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(String::from).collect()
}

/// The tokens of the expression that starts at `start`.
fn expression(tokens: &[String], start: usize) -> std::ops::Range<usize> {
    let mut depth = 0;
    let length = tokens[start..].iter().position(|token| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth <= 0
    });
    start..start + length.unwrap_or(0) + 1
}

fn mutate(tokens: &mut Vec<String>, random: &mut Random) {
    let [target, source] = [(); 2].map(|()| {
        let start = (0..9).map(|_| random.below(tokens.len())).find(|&at| tokens[at] != ")");
        expression(tokens, start.unwrap_or(0))
    });
    let word = vec![(*random.pick(&WORDS.split(' ').collect::<Vec<_>>())).to_owned()];
    let (place, replacement) = match random.below(6) {
        0 => (target, Vec::new()),
        1 => (target, tokens[source].to_vec()),
        2 => (target.end..target.end, tokens[target].to_vec()),
        3 => (target.start..target.start, word),
        _ => (target, word),
    };
    tokens.splice(place, replacement);
}

#[test]
fn the_readers_agree_on_mutated_scripts() {
    let generated = Mixture::all().zip(0..).map(|(mixture, seed)| {
        scripts(&generate(mixture, seed), &mut Random::new(seed)).incremental
    });
    let generated = generated.filter(|script| script.len() < 6000).map(|script| (script, 30));
    let corners = CORNERS.split("(reset)").map(|script| (script.to_owned(), 600));
    let (mut random, mut counts) = (Random::new(0), [0, 0]);
    for (script, rounds) in corners.chain([(EVERY_RULE.to_owned(), 300)]).chain(generated) {
        assert_eq!(cdsat::compare_readers(script.as_bytes()), Ok(true), "{script}");
        for _ in 0..rounds {
            let mut tokens = tokens(&script);
            (0..=random.below(2)).for_each(|_| mutate(&mut tokens, &mut random));
            let mutant = tokens.join(" ");
            match cdsat::compare_readers(mutant.as_bytes()) {
                Ok(is_accepted) => counts[usize::from(is_accepted)] += 1,
                Err(difference) => panic!("{difference}\n{mutant}"),
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "refused and accepted: {counts:?}");
}
