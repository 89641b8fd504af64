//! `--threads`. Who finds an answer is up to the scheduler; what holds must hold whoever does.

use cdsat_tests::{Scratch, cdsat, puzzles};
use pretty_assertions::assert_eq;

/// The answers, each verified, and how many lemmas the leader has imported.
fn solve(script: &str, options: &[&str]) -> (String, u64) {
    let problem = Scratch::default();
    let path = problem.write("problem.smt2", script);
    let output = cdsat(&[&[&path, "--check", "--stats"], options].concat(), "");
    assert_eq!(output.status, Some(0), "{output:?}");
    let mut words = output.stderr.split_whitespace().skip_while(|&it| it != ":imported-lemmas");
    (output.stdout, words.nth(1).map_or(0, |count| count.parse().unwrap()))
}

#[test]
fn threads_share_lemmas_and_give_the_verified_answers_of_one_thread() {
    let mut imported = 0;
    for seed in 0..6 {
        let script = puzzles::clauses(170, 700, seed) + "(check-sat)";
        let (answer, count) = solve(&script, &["--threads", ["2", "4"][seed as usize % 2]]);
        assert_eq!((answer, 0), solve(&script, &[]), "seed {seed}");
        imported += count;
    }
    assert!(imported > 0);
}

#[test]
fn what_a_helper_learns_in_a_scope_or_under_assumptions_goes_with_them() {
    let last_hole: String = (0..8).map(|pigeon| format!("(not p{pigeon}.7) ")).collect();
    let script = format!(
        "{}(push 1)(assert (and {last_hole}))(check-sat)(pop 1)(check-sat)\
         (check-sat-assuming ({last_hole}))(check-sat)",
        puzzles::pigeons(8, 8)
    );
    for plan in ["sharing", "model"] {
        assert_eq!(
            solve(&script, &["--threads", "3", "--plan", plan]).0,
            "unsat\nsat\nunsat\nsat\n"
        );
    }
}

#[test]
fn helpers_search_under_the_symmetry_of_the_leader() {
    let script = puzzles::quasigroup(8) + "(check-sat)";
    assert_eq!(solve(&script, &["--threads", "4"]).0, "unsat\n");
}

#[test]
fn a_timeout_stops_every_thread_and_only_its_own_query() {
    let script = format!("(push 1){}(check-sat)(pop 1)(check-sat)", puzzles::pigeons(16, 15));
    assert_eq!(solve(&script, &["--threads", "3", "--timeout", "1"]).0, "unknown\nsat\n");
}
