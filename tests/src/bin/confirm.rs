//! Has Z3 confirm what cdsat prints beside its answers: models, explanations and optima.
//!
//! The checker verifies the certificate. This reads the text that a user gets, with a solver that
//! shares nothing with ours, and also confirms what no certificate shows: that an objective is
//! unbounded, or comes arbitrarily close to a bound.

use std::collections::BTreeMap;
use std::process::{Command, ExitCode};

use cdsat_tests::{Assignments, Mixture, Problem, Random, cdsat, generate, objective, run};
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// How many problems to try
    count: u64,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    from: u64,
}

/// A problem that must have a certain answer if cdsat's output is right.
struct Claim {
    kind: &'static str,
    commands: String,
    answer: &'static str,
}

/// What cdsat prints after `answer`, if that is its answer.
fn response(script: &str, answer: &str, plan: &str) -> Option<String> {
    let output = cdsat(&["--check", "--timeout", "20", "--plan", plan], script);
    let (first, rest) = output.stdout.split_once('\n').unwrap_or_default();
    assert!(first == "sat" || first == "unsat", "{script}\n{output:?}");
    assert!(first != answer || output.status == Some(0), "{script}\n{output:?}");
    (first == answer).then(|| rest.trim().to_owned())
}

/// The assertions hold when the declarations give way to the model's definitions.
fn model(problem: &Problem, plan: &str) -> Option<Vec<Claim>> {
    let text = response(&format!("{problem}(get-model)"), "sat", plan)?;
    let mut definitions = text[1..text.len() - 1].to_owned();
    // Z3 refuses definitions of its divisions by zero, so it is left to find them.
    for name in ["/0", "div0", "mod0"] {
        definitions = definitions
            .replace(&format!("(define-fun {name} "), &format!("(define-fun unused{name} "));
    }
    let mut commands = String::new();
    for line in problem.declarations().lines().filter(|line| !line.starts_with("(declare-fun")) {
        let Some(sort) = line.strip_prefix("(declare-sort ").map(|rest| &rest[..1]) else {
            commands += line;
            continue;
        };
        let listing = format!("; the elements of {sort} are ");
        let labels = text.lines().find_map(|line| line.trim().strip_prefix(&listing));
        commands += &format!("(declare-datatype {sort} (");
        for label in labels.unwrap_or("@0").split(' ') {
            commands += &format!("({sort}{label})");
            definitions =
                definitions.replace(&format!("(as {label} {sort})"), &format!("{sort}{label}"));
        }
        commands += "))\n";
    }
    commands += &definitions;
    commands.extend(problem.formulas().map(|formula| format!("(assert {formula})\n")));
    Some(vec![Claim { kind: "model", commands, answer: "sat" }])
}

/// The explanation follows from the assertions, and the assignments contradict it.
fn explanation(problem: &Problem, plan: &str, random: &mut Random) -> Option<Vec<Claim>> {
    let (body, Assignments { query, assertions }) =
        (problem.body(), Assignments::choose(problem, random));
    let formula = response(&format!("{body}{query}(get-unsat-model-interpolant)"), "unsat", plan)?;
    let implied = format!("{body}(assert (not {formula}))");
    let falsified = format!("{}{assertions}(assert {formula})", problem.declarations());
    let kind = if formula == "false" { "empty explanation" } else { "explanation" };
    Some([implied, falsified].map(|commands| Claim { kind, commands, answer: "unsat" }).into())
}

/// Models reach or approach the maximum, and none passes it.
fn optimum(problem: &Problem, plan: &str, random: &mut Random) -> Option<Vec<Claim>> {
    let term = objective(problem, random)?;
    // Without a bound of its own, nearly every objective would be unbounded.
    let relation = random.pick(&["<", "<=", "distinct"]);
    let body =
        format!("{}(assert ({relation} (* 3 {term}) {}))", problem.body(), random.below(999));
    let text =
        response(&format!("{body}(maximize {term})(check-sat)(get-objectives)"), "sat", plan)?;
    let value =
        text.strip_prefix(&format!("(objectives\n ({term} ")).and_then(|t| t.strip_suffix(")\n)"));
    let value = value
        .filter(|value| !value.starts_with("(interval"))
        .unwrap_or_else(|| panic!("{body}{text}"));
    let claim = |kind, formula, answer| Claim {
        kind,
        commands: format!("{body}(assert {formula})"),
        answer,
    };
    let unattained =
        value.strip_prefix("(+ ").and_then(|v| v.strip_suffix(" (* (- 1.0) epsilon))"));
    Some(match unattained {
        Some(bound) => vec![
            claim("unattained optimum", format!("(> {term} (- {bound} 0.000000000001))"), "sat"),
            claim("unattained optimum", format!("(>= {term} {bound})"), "unsat"),
        ],
        None if value == "oo" => {
            vec![claim("unbounded objective", format!("(> {term} {})", "9".repeat(30)), "sat")]
        }
        None => vec![
            claim("optimum", format!("(= {term} {value})"), "sat"),
            claim("optimum", format!("(> {term} {value})"), "unsat"),
        ],
    })
}

fn main() -> ExitCode {
    let Arguments { count, from } = Arguments::parse();
    let (mut confirmed, mut undecided, mut faults) = (BTreeMap::<_, u64>::new(), 0, 0);
    for (seed, mixture) in (from..from + count).zip(Mixture::all().cycle()) {
        let (problem, mut random) = (generate(mixture, seed), Random::new(seed));
        let plan = *random.pick(&["auto", "model", "sharing"]);
        let claims = [
            model(&problem, plan),
            explanation(&problem, plan, &mut random),
            optimum(&problem, plan, &mut random),
        ];
        let claims: Vec<Claim> = claims.into_iter().flatten().flatten().collect();
        let script: String =
            claims.iter().map(|c| format!("{}\n(check-sat)\n(reset)\n", c.commands)).collect();
        let output = run(Command::new("z3").args(["-in", "-t:3000"]), script.as_bytes());
        let mut answers = output.stdout.lines();
        for Claim { kind, commands, answer } in claims {
            match answers.next() {
                Some(line) if line == answer => *confirmed.entry(kind).or_default() += 1,
                Some("unknown") | None => undecided += 1,
                Some(line) => {
                    faults += 1;
                    println!(
                        "; seed {seed}, {mixture}, {kind}: Z3 says {line}, not {answer}\n{commands}"
                    );
                    break;
                }
            }
        }
    }
    println!("confirmed {confirmed:?}; {undecided} undecided, {faults} faults");
    let is_telling = confirmed.values().sum::<u64>() > 10 * undecided;
    if faults == 0 && is_telling { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
