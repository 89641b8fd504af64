//! Seeded random scripts: what is kept from one query to the next never changes an answer, and
//! every core, explanation, enumeration and optimum along the way is verified.

use cdsat_tests::{Answer, Mixture, Random, Setup, generate, scripts, solve_and_verify};

#[test]
fn an_incremental_script_agrees_with_solving_each_query_afresh() {
    let (mut sat, mut unsat) = (0, 0);
    for (seed, mixture) in (0..96).zip(Mixture::all().cycle()) {
        let scripts = scripts(&generate(mixture, seed), &mut Random::new(seed));
        let expected = solve_and_verify(&scripts.afresh, Setup::plan("auto"));
        let expected = expected.unwrap_or_else(|fault| panic!("{fault}\n{}", scripts.afresh));
        assert!(!expected.contains(&Answer::Unknown), "{}", scripts.afresh);
        for setup in Setup::both_plans(seed) {
            let answers = solve_and_verify(&scripts.incremental, setup);
            assert_eq!(answers.as_ref(), Ok(&expected), "{setup}\n{}", scripts.incremental);
        }
        sat += expected.iter().filter(|&&answer| answer == Answer::Sat).count();
        unsat += expected.iter().filter(|&&answer| answer == Answer::Unsat).count();
    }
    assert!(sat > 100 && unsat > 100, "the scripts are lopsided: {sat} sat, {unsat} unsat");
}
