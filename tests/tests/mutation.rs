//! No edit turns a refutation into one of a problem that has a model.
//!
//! The problem is changed until it is satisfiable. The certificate gets the new digest, and the
//! same change in its terms, so that its inputs still match. A forger then mutates the records
//! around the one that is rejected, and keeps each mutation that gets the checker further.
//!
//! `CDSAT_SEEDS` sets the number of problems, for a longer run.

use std::fs;

use cdsat_check::Error;
use cdsat_tests::{Answer, Mixture, Random, Scratch, cdsat, generate};

/// Each change as it is made in the script, and in the certificate's terms.
const CHANGES: [(&str, &str, &str, &str); 9] = [
    ("(< ", "(<= ", "\"Less\"", "\"LessEqual\""),
    ("(> ", "(>= ", "\"Greater\"", "\"GreaterEqual\""),
    ("(<= ", "(< ", "\"LessEqual\"", "\"Less\""),
    ("(>= ", "(<= ", "\"GreaterEqual\"", "\"LessEqual\""),
    ("(< ", "(> ", "\"Less\"", "\"Greater\""),
    ("(and ", "(or ", "\"And\"", "\"Or\""),
    ("(or ", "(and ", "\"Or\"", "\"And\""),
    (" 1)", " 7)", "[1,1]", "[7,1]"),
    (" 0)", " 7)", "[0,1]", "[7,1]"),
];
const ATTEMPTS: usize = 25;

/// The answer, and the certificate with a record to a line after the header.
fn solve(script: &str, plan: &str) -> (String, Vec<String>) {
    let scratch = Scratch::default();
    let path = scratch.path("proof.json");
    let answer = cdsat(&["--plan", plan, "--proof", &path], script).stdout;
    (answer, fs::read_to_string(path).unwrap().lines().map(String::from).collect())
}

/// The position of the first record that is rejected, and its kind.
fn rejection(script: &str, lines: &[String]) -> Option<(usize, &'static str)> {
    match cdsat_check::verify(script.as_bytes(), lines.join("\n").as_bytes()) {
        Ok(verdicts) => {
            assert_ne!(verdicts[0].answer, Answer::Unsat, "{script}\n{}", lines.join("\n"));
            None
        }
        Err(Error::Rejected { record, rule, .. }) => Some((record as usize, rule)),
        Err(_) => None,
    }
}

/// Changes, drops or repeats a number of a record, or flips its truth values.
fn mutate(line: &str, random: &mut Random) -> String {
    let is_digit = |at: usize| line.as_bytes()[at].is_ascii_digit();
    let starts: Vec<_> = (1..line.len()).filter(|&at| is_digit(at) && !is_digit(at - 1)).collect();
    if starts.is_empty() || random.chance(5) {
        return line.replace("true", "?").replace("false", "true").replace('?', "false");
    }
    let start = *random.pick(&starts);
    let end = (start..line.len()).find(|&at| !is_digit(at)).unwrap();
    let (before, number, after) =
        (&line[..start], line[start..end].parse().unwrap_or(0), &line[end..]);
    match random.below(6) {
        0 | 1 => format!("{before}{}{after}", number ^ 1),
        2 => format!("{before}{}{after}", number + random.between(-4, 4)),
        3 => format!("{before}{}{after}", random.between(-1, number + 1)),
        4 => format!("{before}{number},{}{after}", random.between(0, number)),
        _ => format!("{before}{}", after.strip_prefix(',').unwrap_or(after)),
    }
}

/// Gives the kinds of the records at which the forger was stopped.
fn forge(script: &str, mut lines: Vec<String>, random: &mut Random) -> Vec<&'static str> {
    let mut obstacles = vec![rejection(script, &lines).expect("it is rejected at a record")];
    for _ in 0..ATTEMPTS {
        let (reached, mut attempt) = (obstacles[obstacles.len() - 1].0, lines.clone());
        let target = if random.chance(70) { reached } else { 2 + random.below(reached - 1) };
        attempt[target] = match random.below(8) {
            0 => lines[2 + random.below(lines.len() - 3)].clone(),
            _ => mutate(&lines[target], random),
        };
        if let Some(obstacle) = rejection(script, &attempt).filter(|it| it.0 >= reached) {
            obstacles.push(obstacle);
            lines = attempt;
        }
    }
    obstacles.into_iter().map(|(_, kind)| kind).collect()
}

/// The script and the certificate with one of the assertions that the refutation uses negated.
fn negate(script: &str, lines: &[String], random: &mut Random) -> (String, Vec<String>) {
    let input = |line: &String| -> Option<(usize, u32)> {
        let rest = line.strip_prefix(r#"{"Input":{"source":{"Assertion":"#)?.strip_suffix("}},")?;
        let (number, term) = rest.split_once(r#"},"term":"#)?;
        Some((number.parse().ok()?, term.parse().ok()?))
    };
    let (number, term) = *random.pick(&lines.iter().filter_map(input).collect::<Vec<_>>());
    let mut commands: Vec<_> = script.lines().map(String::from).collect();
    let assertion =
        commands.iter_mut().filter(|it| it.starts_with("(assert ")).nth(number).unwrap();
    *assertion = assertion.replacen("(assert ", "(assert (not ", 1) + ")";
    let fix = |line: &String| match input(line) {
        Some((other, _)) if other == number => {
            line.replace(&format!("\"term\":{term}"), &format!("\"term\":{}", term ^ 1))
        }
        _ => line.clone(),
    };
    (commands.join("\n"), lines.iter().map(fix).collect())
}

#[test]
fn no_mutation_of_a_refutation_refutes_a_satisfiable_problem() {
    let (mut forgeries, mut obstacles) = (0, std::collections::BTreeSet::new());
    let count = std::env::var("CDSAT_SEEDS").map_or(128, |n| n.parse().expect("a number"));
    for (mixture, seed) in Mixture::all().cycle().zip(0..count) {
        let (script, mut random) = (generate(mixture, seed).to_string(), Random::new(seed));
        let (answer, lines) = solve(&script, ["model", "sharing"][random.below(2)]);
        if answer != "unsat\n" || lines.len() > 400 {
            continue;
        }
        let changed = CHANGES.iter().map(|&(old, new, old_op, new_op)| {
            let fix = |line: &String| match line.starts_with("{\"Term\"") {
                true => line.replace(old_op, new_op),
                false => line.clone(),
            };
            let edit = |line: &str| match line.starts_with("(assert ") {
                true => line.replace(old, new) + "\n",
                false => line.to_owned() + "\n",
            };
            (script.lines().map(edit).collect(), lines.iter().map(fix).collect())
        });
        let variants: Vec<(String, Vec<_>)> =
            changed.chain([negate(&script, &lines, &mut random)]).collect();
        for (variant, mut lines) in variants.into_iter().filter(|it| it.0 != script) {
            let (answer, model) = solve(&variant, "auto");
            if answer == "sat\n" {
                lines[1].clone_from(&model[1]);
                obstacles.extend(forge(&variant, lines, &mut random));
                forgeries += 1;
            }
        }
    }
    println!("{forgeries} problems, {ATTEMPTS} mutations each, stopped at {obstacles:?}");
    assert!(forgeries >= 20, "only {forgeries} problems became satisfiable");
    for kind in ["Input", "Junction", "Farkas", "Lemma"] {
        assert!(obstacles.contains(kind), "no forger got as far as {kind}: {obstacles:?}");
    }
}
