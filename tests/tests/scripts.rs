//! Seeded random scripts: what is kept from one query to the next never changes an answer, and
//! every core, explanation, enumeration and optimum along the way is verified.
//!
//! `CDSAT_SEEDS` sets the number of scripts, for a longer run.

use cdsat_tests::{Answer, Mixture, Random, Setup, generate, scripts, solve_and_verify};

#[test]
fn an_incremental_script_agrees_with_solving_each_query_afresh() {
    let count = std::env::var("CDSAT_SEEDS").map_or(96, |n| n.parse().expect("a number"));
    let (mut answers, mut faults) = (Vec::new(), Vec::new());
    for (seed, mixture) in (0..count).zip(Mixture::all().cycle()) {
        let scripts = scripts(&generate(mixture, seed), &mut Random::new(seed));
        let setup = |setup| Setup { timeout: 10, ..setup };
        let expected = solve_and_verify(&scripts.afresh, setup(Setup::plan("auto")));
        let expected = expected.unwrap_or_else(|fault| panic!("{fault}\n{}", scripts.afresh));
        assert!(!expected.contains(&Answer::Unknown), "{}", scripts.afresh);
        for setup in Setup::both_plans(seed).map(setup) {
            let found = solve_and_verify(&scripts.incremental, setup);
            if found.as_ref() != Ok(&expected) {
                let script = &scripts.incremental;
                faults
                    .push(format!("; seed {seed}, {setup}: {found:?}, not {expected:?}\n{script}"));
            }
        }
        answers.extend(expected);
    }
    assert!(faults.is_empty(), "\n{}", faults.concat());
    let sat = answers.iter().filter(|&&answer| answer == Answer::Sat).count();
    let share = 100 * sat / answers.len();
    assert!((10..90).contains(&share), "the scripts are lopsided: {share}% of queries are sat");
}
