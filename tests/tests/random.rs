//! Seeded random problems over every mixture of theories.

use cdsat_tests::{
    Answer, Mixture, Scratch, Setup, cdsat, generate, generate_scaled, shrink, solve_and_verify,
};

const PROBLEMS_PER_MIXTURE: u64 = 40;

/// The answer on which both plans agree, after the checker has verified it for each.
fn agreed_answer(script: &str, seed: u64) -> Result<Answer, String> {
    let [model, sharing] = Setup::both_plans(seed)
        .map(|setup| solve_and_verify(script, setup).map_err(|fault| format!("{setup}: {fault}")));
    match (model?[0], sharing?[0]) {
        (model, sharing) if model == sharing && model != Answer::Unknown => Ok(model),
        (model, sharing) => Err(format!("model answers {model} and sharing answers {sharing}")),
    }
}

fn plans_agree(wanted: impl Fn(Mixture) -> bool) {
    let (mut count, mut refuted) = (0, 0);
    for mixture in Mixture::all().filter(|&mixture| wanted(mixture)) {
        for seed in count..count + PROBLEMS_PER_MIXTURE {
            let problem = generate(mixture, seed);
            match agreed_answer(&problem.to_string(), seed) {
                Ok(answer) => refuted += u64::from(answer == Answer::Unsat),
                Err(fault) => {
                    let small = shrink(&problem, |p| agreed_answer(&p.to_string(), seed).is_err());
                    panic!("seed {seed} of {mixture}: {fault}\nIt shrinks to:\n{small}");
                }
            }
        }
        count += PROBLEMS_PER_MIXTURE;
    }
    assert!((count / 5..count * 4 / 5).contains(&refuted), "{refuted} of {count} are unsat");
}

#[test]
fn plans_agree_and_are_verified_without_integers_or_arrays() {
    plans_agree(|mixture| !mixture.has(Mixture::INTEGERS) && !mixture.has(Mixture::ARRAYS));
}

#[test]
fn plans_agree_and_are_verified_on_integers() {
    plans_agree(|mixture| mixture.has(Mixture::INTEGERS) && !mixture.has(Mixture::ARRAYS));
}

#[test]
fn plans_agree_and_are_verified_on_arrays() {
    plans_agree(|mixture| !mixture.has(Mixture::INTEGERS) && mixture.has(Mixture::ARRAYS));
}

#[test]
fn plans_agree_and_are_verified_on_integers_with_arrays() {
    plans_agree(|mixture| mixture.has(Mixture::INTEGERS | Mixture::ARRAYS));
}

#[test]
fn writing_a_certificate_does_not_change_the_search() {
    let scratch = Scratch::default();
    let certificate = scratch.path("proof");
    for (seed, mixture) in (0..).zip(Mixture::all()) {
        let script = generate_scaled(mixture, seed, 2).to_string() + "(get-info :all-statistics)";
        for plan in ["model", "sharing"] {
            let counts = |more: &[&str]| {
                let output = cdsat(&[&["--plan", plan], more].concat(), &script).stdout;
                output.split(":seconds").next().map(str::to_owned)
            };
            let plain = counts(&[]);
            assert!(plain.as_ref().is_some_and(|text| text.contains(":conflicts")), "{plain:?}");
            assert_eq!(
                plain,
                counts(&["--proof", &certificate]),
                "seed {seed} of {mixture}, {plan}"
            );
        }
    }
}
