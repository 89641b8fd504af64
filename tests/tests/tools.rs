//! `cdsat proof trim`, `convert`, `show` and `lemmas`.

use std::collections::{BTreeSet, HashSet};
use std::fs;

use cdsat_proof::{Reader, Record, StepId};
use cdsat_tests::{Mixture, Random, Scratch, cdsat, generate, puzzles, scripts};
use pretty_assertions::assert_eq;

const EVERY_RULE: &str = include_str!("../every_rule.smt2");

/// A script and its certificate, as files.
struct Pair {
    scratch: Scratch,
    script: String,
    problem: String,
    certificate: String,
}

impl Pair {
    fn new(script: &str, options: &[&str]) -> Self {
        let scratch = Scratch::default();
        let (problem, certificate) = (scratch.write("a b.smt2", script), scratch.path("a b.proof"));
        succeed(&[&[&problem, "--proof", &certificate], options].concat());
        Self { scratch, script: script.to_owned(), problem, certificate }
    }

    fn rewrite(&self, tool: &str, input: &str, name: &str) -> String {
        let output = self.scratch.path(name);
        succeed(&["proof", tool, input, "--out", &output]);
        output
    }

    fn verdicts(&self, certificate: &str) -> Vec<cdsat_check::Verdict> {
        cdsat_check::verify(self.script.as_bytes(), &*read(certificate))
            .unwrap_or_else(|error| panic!("{error}\n{}", self.script))
    }
}

fn succeed(arguments: &[&str]) -> String {
    let output = cdsat(arguments, "");
    assert_eq!((output.status, &*output.stderr), (Some(0), ""), "{arguments:?}: {}", output.stdout);
    output.stdout
}

fn read(path: &str) -> Vec<u8> {
    fs::read(path).unwrap()
}

fn records(path: &str) -> Vec<Record> {
    let mut reader = Reader::new(fs::File::open(path).unwrap()).unwrap();
    std::iter::from_fn(|| reader.read().unwrap()).collect()
}

/// Traced certificates, of both plans, that have every kind of record.
fn samples() -> impl Iterator<Item = Pair> {
    let random = Mixture::all().zip(0..).step_by(3).map(|(mixture, seed)| {
        scripts(&generate(mixture, seed), &mut Random::new(seed)).incremental
    });
    let fixed = [EVERY_RULE.into(), EVERY_RULE.into(), puzzles::quasigroup(6) + "(check-sat)"];
    let plans = ["sharing", "model"].into_iter().cycle();
    let pair = |(script, plan): (String, _)| Pair::new(&script, &["--trace", "--plan", plan]);
    fixed.into_iter().chain(random).zip(plans).map(pair)
}

#[test]
fn trimming_keeps_the_verdicts_and_leaves_nothing_more_to_trim() {
    let mut swaps = 0;
    for pair in samples() {
        let trimmed = pair.rewrite("trim", &pair.certificate, "once");
        assert_eq!(pair.verdicts(&trimmed), pair.verdicts(&pair.certificate));
        assert!(read(&trimmed).len() < read(&pair.certificate).len());
        assert!(read(&trimmed) == read(&pair.rewrite("trim", &trimmed, "twice")));
        swaps += records(&trimmed).iter().filter(|it| matches!(it, Record::Swap { .. })).count();
    }
    assert!(swaps > 0);
}

#[test]
fn every_trimmed_step_is_used_and_soon_forgotten() {
    let pair = Pair::new(&(puzzles::pigeons(7, 6) + "(check-sat)"), &[]);
    let (mut count, mut used, mut forgotten) = (0, HashSet::<StepId>::new(), 0);
    for record in records(&pair.rewrite("trim", &pair.certificate, "trimmed")) {
        if let Record::Resolution { steps, .. } | Record::Fail { steps } = &record {
            used.extend(steps);
        }
        match record {
            Record::Input { .. } | Record::Inference { .. } | Record::Resolution { .. } => {
                count += 1
            }
            Record::Forget(steps) => forgotten += steps.len(),
            _ => {}
        }
    }
    assert_eq!(used.len(), count);
    assert!(count > 500 && count - forgotten < 200, "{forgotten} of {count} are forgotten");
}

#[test]
fn converting_to_json_and_back_gives_the_same_bytes() {
    for pair in samples().take(5) {
        let json = pair.rewrite("convert", &pair.certificate, "a.json");
        assert!(read(&json).starts_with(b"[{"));
        assert!(read(&pair.rewrite("convert", &json, "back")) == read(&pair.certificate));
    }
}

#[test]
fn the_listing_has_conflicts_models_and_verdicts() {
    let script = "(declare-const |x\ny| Real)(check-sat-assuming ((= |x\ny| 2)))\
                  (assert (< |x\ny| |x\ny|))(check-sat)";
    let pair = Pair::new(script, &[]);
    let listing = succeed(&["proof", "show", &pair.problem, &pair.certificate]);
    for part in [
        "\n    |x\\ny| = 2.0\nverified: sat\nquery 2",
        "{(not (< |x\\ny| |x\\ny|))} by assertion 0\n",
        "{(< |x\\ny| |x\\ny|)} by Farkas",
    ] {
        assert!(listing.contains(part), "{part}\n{listing}");
    }
    assert!(listing.ends_with("verified: unsat\n"));
}

#[test]
fn the_ancestry_of_a_step_is_what_it_is_derived_from_and_no_more() {
    let pair = Pair::new(&(puzzles::pigeons(5, 4) + "(check-sat)"), &[]);
    let show = |more: &[&str]| {
        succeed(&[&["proof", "show", &pair.problem, &pair.certificate], more].concat())
    };
    let numbers = |line: &str| -> Vec<u64> {
        line.split(' ').filter_map(|word| word.strip_prefix('#')?.parse().ok()).collect()
    };
    let whole = show(&[]);
    let goal = numbers(whole.lines().filter(|it| it.contains("Backjump")).nth(3).unwrap())[0];
    let (mut listed, mut needed) = (BTreeSet::new(), BTreeSet::from([goal]));
    for line in show(&["--step", &goal.to_string()]).lines() {
        listed.extend(numbers(line).first());
        needed.extend(numbers(line).into_iter().skip(1));
    }
    assert_eq!(listed, needed);
    assert!(listed.len() > 3 && (listed.len() as u64) < goal);
}

#[test]
fn there_is_a_lemma_for_each_inference_and_each_is_unsat() {
    for pair in samples().step_by(3).chain([Pair::new(EVERY_RULE, &["--plan", "model"])]) {
        let trimmed = pair.rewrite("trim", &pair.certificate, "trimmed");
        let lemmas = succeed(&["proof", "lemmas", &pair.problem, &trimmed]);
        let count =
            records(&trimmed).iter().filter(|it| matches!(it, Record::Inference { .. })).count();
        assert_eq!(cdsat(&["--check"], &lemmas).stdout, "unsat\n".repeat(count));
    }
}

#[test]
fn deep_and_exponentially_shared_terms_give_short_listings() {
    let depth = 20_000;
    let mut script = "(declare-const p Bool)(define-const d0 Bool p)".to_owned();
    script.extend((0..depth).map(|n| format!("(define-const d{} Bool (and d{n} d{n}))", n + 1)));
    let pair = Pair::new(&format!("{script}(check-sat-assuming (d{depth} (not p)))"), &[]);
    for tool in ["show", "lemmas"] {
        let listing = succeed(&["proof", tool, &pair.problem, &pair.certificate]);
        assert!((depth..1000 * depth).contains(&listing.len()));
    }
}

#[test]
fn a_bad_certificate_is_named_and_no_file_is_harmed() {
    let pair = Pair::new(EVERY_RULE, &[]);
    let (whole, problem, certificate) =
        (read(&pair.certificate), &*pair.problem, &*pair.certificate);
    let cut = pair.scratch.write("cut", &whole[..whole.len() / 2]);
    let other = pair.scratch.write("other.smt2", "(check-sat)");
    let dangling = r#"[{"format":"cdsat-proof","version":1},{"Fail":{"steps":[0]}},"End"]"#;
    let dangling = pair.scratch.write("dangling", dangling);
    let out = pair.scratch.write("out", "earlier");
    let cases: [(&[&str], _, _); 9] = [
        (&["trim", &cut, "-o", &out], 1, "cut: the certificate was cut short"),
        (&["convert", &cut, "-o", &out], 1, "cut short"),
        (&["lemmas", problem, &cut, "-o", &out], 1, "cut short"),
        (&["trim", &dangling, "-o", &out], 1, "record 1 names a step"),
        (&["show", &other, certificate, "-o", &out], 1, "another problem"),
        (&["show", certificate, problem], 1, "not a cdsat certificate"),
        (&["show", problem, certificate, "--step", "99999"], 1, "no step 99999"),
        (&["trim", certificate, "-o", certificate], 2, "is an input"),
        (&["lemmas", problem, certificate, "-o", problem], 2, "is an input"),
    ];
    for (arguments, status, cause) in cases {
        let output = cdsat(&[&["proof"], arguments].concat(), "");
        assert_eq!(output.status, Some(status), "{arguments:?}");
        assert!(output.stderr.contains(cause), "{arguments:?}: {}", output.stderr);
    }
    assert_eq!(
        [read(&out), read(certificate), read(problem)],
        [&b"earlier"[..], &whole, EVERY_RULE.as_bytes()]
    );
}
