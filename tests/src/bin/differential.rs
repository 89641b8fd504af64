//! Compares the verified answers of both plans with Z3's on seeded random problems.

use std::collections::BTreeMap;
use std::io;
use std::process::ExitCode;

use cdsat_tests::{Answer, Mixture, Problem, Setup, Z3, generate_scaled, shrink, solve_and_verify};
use clap::Parser;

/// Compares cdsat with the z3 on PATH, and prints each failing problem after shrinking it.
///
/// It runs the cdsat in the folder $CDSAT_BIN, or else builds one.
#[derive(Parser)]
struct Arguments {
    /// How many problems to solve
    #[arg(default_value_t = 1000)]
    count: u64,
    /// The seed of the first problem
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// The theories, such as uf+real+int+array+enum or bool [default: every mixture in turn]
    #[arg(long, num_args = 1..)]
    mixture: Vec<Mixture>,
    /// Make the problems larger by this factor
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    scale: u8,
    /// Run only this plan
    #[arg(long, value_parser = ["model", "sharing"])]
    plan: Option<String>,
    /// Seconds before cdsat gives up on a problem
    #[arg(long, default_value_t = 10)]
    timeout: u32,
    /// Stop after this many failures
    #[arg(long, default_value_t = 3)]
    failures: u64,
    /// Print the problems instead of solving them
    #[arg(long)]
    print: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Sat,
    Unsat,
    /// The answer is verified, and Z3 has none.
    Uncompared,
    Unknown,
    Disagreement,
    /// A crash, an error or a rejected certificate.
    Fault,
}

fn main() -> ExitCode {
    match compare_all(&Arguments::parse()) {
        Ok(failures) => ExitCode::from(u8::from(failures > 0)),
        Err(error) => {
            eprintln!("error: z3: {error}");
            ExitCode::from(2)
        }
    }
}

fn compare_all(arguments: &Arguments) -> io::Result<u64> {
    let mut mixtures = arguments.mixture.clone();
    if mixtures.is_empty() {
        mixtures.extend(Mixture::all());
    }
    let (mut z3, mut tally, mut failures) = (Z3::start()?, BTreeMap::new(), 0);
    let scale = arguments.scale;
    for seed in (arguments.from..).take(arguments.count as usize) {
        let mixture = mixtures[seed as usize % mixtures.len()];
        let problem = generate_scaled(mixture, seed, scale.into());
        if arguments.print {
            print!("{problem}");
            continue;
        }
        let expected = z3.solve(&problem)?;
        for setup in Setup::both_plans(seed) {
            if arguments.plan.as_ref().is_some_and(|plan| plan != setup.plan) {
                continue;
            }
            let setup = Setup { timeout: arguments.timeout, ..setup };
            let (outcome, _) = compare(&problem, setup, || expected);
            *tally.entry((setup.plan, outcome)).or_insert(0) += 1;
            if outcome >= Outcome::Unknown {
                let again = format!("1 --from {seed} --mixture {mixture} --scale {scale}");
                println!("; {outcome:?} on `{again}` with {setup}");
            }
            if outcome >= Outcome::Disagreement {
                report(&problem, setup, outcome, &mut z3);
                failures += 1;
                break;
            }
        }
        if failures >= arguments.failures {
            break;
        }
    }
    for ((plan, outcome), count) in tally {
        println!("{plan:8} {:13} {count}", format!("{outcome:?}").to_lowercase());
    }
    Ok(failures)
}

/// How a run went, and the details.
fn compare(problem: &Problem, setup: Setup, peer: impl FnOnce() -> Answer) -> (Outcome, String) {
    let answer = match solve_and_verify(&problem.to_string(), setup) {
        Ok(answers) => answers[0],
        Err(fault) => return (Outcome::Fault, fault),
    };
    let expected = peer();
    let outcome = match answer {
        Answer::Unknown => Outcome::Unknown,
        _ if expected == Answer::Unknown => Outcome::Uncompared,
        _ if expected != answer => Outcome::Disagreement,
        Answer::Sat => Outcome::Sat,
        Answer::Unsat => Outcome::Unsat,
    };
    (outcome, format!("cdsat answers {answer}, which is verified, and z3 answers {expected}"))
}

fn report(problem: &Problem, setup: Setup, outcome: Outcome, z3: &mut Z3) {
    let setup = Setup { timeout: 1, ..setup };
    let mut compare = |problem: &Problem| {
        compare(problem, setup, || z3.solve(problem).unwrap_or(Answer::Unknown))
    };
    let small = shrink(problem, |smaller| compare(smaller).0 == outcome);
    compare(&small).1.lines().for_each(|line| println!("; {line}"));
    println!("{small}");
}
