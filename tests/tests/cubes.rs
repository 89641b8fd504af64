//! `cdsat split` and `cdsat merge`.

use std::fs;
use std::path::Path;

use cdsat_tests::{
    Answer, Assignments, Mixture, Output, Random, Scratch, Setup, cdsat, generate, puzzles,
    solve_and_verify,
};
use pretty_assertions::assert_eq;

fn succeed(arguments: &[&str]) -> String {
    let output = cdsat(arguments, "");
    assert_eq!(output.status, Some(0), "{arguments:?}: {output:?}");
    output.stdout
}

/// Splits `STEM.smt2` into the folder `STEM`, and gives the stems of the cubes.
fn split(stem: &str, count: usize) -> Vec<String> {
    succeed(&["split", &format!("{stem}.smt2"), "--cubes", &count.to_string(), "--out", stem]);
    let stems = (0..).map(|position| format!("{stem}/cube-{position}"));
    stems.take_while(|cube| Path::new(&format!("{cube}.smt2")).exists()).collect()
}

fn solve(stem: &str, options: &[&str]) -> String {
    let (problem, proof) = (format!("{stem}.smt2"), format!("{stem}.proof"));
    succeed(&[&[&problem, "--proof", &proof], options].concat())
}

fn merge(stem: &str) -> Output {
    cdsat(&["merge", &format!("{stem}.smt2"), stem, "--proof", &format!("{stem}.proof")], "")
}

/// Merges, and gives the answer that is both printed and verified.
fn merged_answer(stem: &str) -> Answer {
    let (output, script) = (merge(stem), fs::read_to_string(format!("{stem}.smt2")).unwrap());
    assert_eq!(output.status, Some(0), "{output:?}\n{script}");
    let certificate = fs::File::open(format!("{stem}.proof")).unwrap();
    let answer = cdsat_check::verify(script.as_bytes(), certificate).unwrap()[0].answer;
    assert_eq!(output.stdout, format!("{answer}\n"));
    answer
}

/// Solves each cube in a way of its own, some of them by splitting again.
fn conquer(stem: &str, count: usize, random: &mut Random) -> Answer {
    for cube in split(stem, count) {
        match random.below(8) {
            0 if count > 2 => drop(conquer(&cube, 2, random)),
            1 | 2 => drop(solve(&cube, &["--trace"])),
            3 | 4 => drop(solve(&cube, &["--plan", "model"])),
            5 => {
                solve(&cube, &[]);
                let (binary, json) = (format!("{cube}.proof"), format!("{cube}.proof.json"));
                succeed(&["proof", "trim", &binary, "--out", &json]);
                fs::remove_file(binary).unwrap();
            }
            _ => drop(solve(&cube, &[])),
        }
    }
    merged_answer(stem)
}

fn plant(script: &str) -> (Scratch, String) {
    let scratch = Scratch::default();
    scratch.write("a problem.smt2", script);
    let stem = scratch.path("a problem");
    (scratch, stem)
}

#[test]
fn random_problems_have_the_same_verified_answer_split_as_unsplit() {
    let mut answers = Vec::new();
    for (mixture, seed) in Mixture::all().cycle().zip(0..96) {
        let (problem, mut random) = (generate(mixture, seed), Random::new(seed));
        let last = problem.formulas().last().unwrap_or_default();
        let query = match seed % 3 {
            0 => "(check-sat)".to_owned(),
            1 => format!("(check-sat-assuming ({last} ; a comment\n {last}))"),
            _ => Assignments::choose(&problem, &mut random).query,
        };
        let script = problem.body() + &query;
        let (_scratch, stem) = plant(&script);
        answers.push(conquer(&stem, 1 + random.below(6), &mut random));
        let unsplit = solve_and_verify(&script, Setup::plan("auto")).unwrap();
        assert_eq!(answers.last(), unsplit.last(), "seed {seed}");
    }
    for answer in [Answer::Sat, Answer::Unsat] {
        assert!(answers.iter().filter(|&&other| other == answer).count() > 20);
    }
}

#[test]
fn refutations_that_need_their_literals_resolve_along_the_tree() {
    let scripts = [puzzles::pigeons(7, 6), puzzles::clauses(60, 330, 1), puzzles::quasigroup(6)];
    for (script, count) in scripts.iter().zip([13, 7, 3]).chain([(&scripts[2], 1)]) {
        let (_scratch, stem) = plant(&format!("(push 1){script}(check-sat)(pop 1)"));
        assert_eq!(split(&stem, count).len(), count);
        assert_eq!(conquer(&stem, count, &mut Random::new(1)), Answer::Unsat);
    }
}

#[test]
fn one_satisfiable_cube_is_enough() {
    let (_scratch, stem) = plant(&(puzzles::pigeons(4, 8) + "(check-sat)"));
    let cubes = split(&stem, 4);
    assert!(cubes.iter().rev().any(|cube| solve(cube, &[]) == "sat\n"));
    fs::write(format!("{}.proof", cubes[0]), "damaged").unwrap();
    assert_eq!(merged_answer(&stem), Answer::Sat);
}

#[test]
fn a_missing_damaged_foreign_or_forged_certificate_names_its_cube() {
    let (scratch, stem) = plant(&(puzzles::pigeons(6, 5) + "(check-sat)"));
    let cubes = split(&stem, 4);
    cubes.iter().for_each(|cube| assert_eq!(solve(cube, &[]), "unsat\n"));
    assert_eq!(merged_answer(&stem), Answer::Unsat);
    let merged = fs::read(format!("{stem}.proof")).unwrap();

    let [victim, sibling] = [2, 3].map(|position| format!("{}.proof", cubes[position]));
    let [own, foreign] = [&victim, &sibling].map(|path| {
        succeed(&["proof", "convert", path, "--out", &scratch.path("text.json")]);
        fs::read_to_string(scratch.path("text.json")).unwrap()
    });
    let opening: String = own.split_inclusive('\n').take(2).collect();
    let others: String = foreign.split_inclusive('\n').skip(2).collect();
    let empty_model = r#"{"Model":{"values":[],"tables":[]}},"Sat","End"]"#;
    let cases = [
        (None, ""),
        (Some(own[..own.len() / 2].to_owned()), "cut short"),
        (Some(foreign), "another problem or cube"),
        (Some(opening.clone() + r#""Unknown","End"]"#), "unknown"),
        (Some(opening.clone() + &others), "does not hold"),
        (Some(opening.clone() + empty_model), "does not hold"),
        (Some(opening + r#"{"Fail":{"steps":[18446744073709551615]}},"End"]"#), "does not hold"),
    ];
    for (content, cause) in cases {
        content.map_or_else(|| fs::remove_file(&victim), |text| fs::write(&victim, text)).unwrap();
        let Output { status, stdout, stderr } = merge(&stem);
        assert_eq!((status, &*stdout, stderr.lines().count()), (Some(1), "", 1), "{stderr}");
        assert!(stderr.contains("cube-2.proof: ") && stderr.contains(cause), "{stderr}");
        assert!(fs::read(format!("{stem}.proof")).unwrap() == merged);
    }
}

#[test]
fn a_manifest_must_cover_every_case_of_this_problem() {
    let script = puzzles::pigeons(4, 3) + "(check-sat)";
    let (scratch, stem) = plant(&script);
    split(&stem, 2).iter().for_each(|cube| drop(solve(cube, &[])));
    scratch.write("a problem.smt2", format!("(assert true){script}"));
    assert!(merge(&stem).stderr.contains("manifest.json: it was made for another problem"));
    scratch.write("a problem.smt2", script);
    let manifest = fs::read_to_string(format!("{stem}/manifest.json")).unwrap();
    scratch.write("a problem/manifest.json", manifest.replace("\"(not ", "\"(and "));
    assert!(merge(&stem).stderr.contains("do not cover every case"));
}

#[test]
fn neither_command_overwrites_the_work_in_a_folder() {
    let (_scratch, stem) = plant(&(puzzles::pigeons(4, 3) + "(check-sat)"));
    let (problem, cubes) = (format!("{stem}.smt2"), split(&stem, 2));
    cubes.iter().for_each(|cube| drop(solve(cube, &[])));
    let resplit = cdsat(&["split", &problem, "--cubes", "4", "--out", &stem], "");
    let clobber = cdsat(&["merge", &problem, &stem, "--proof", &format!("{}.proof", cubes[1])], "");
    assert_eq!([resplit.status, clobber.status], [Some(2); 2]);
    assert_eq!(split(&stem, 2), cubes);
    assert_eq!(merged_answer(&stem), Answer::Unsat);
}

#[test]
fn only_one_plain_query_can_be_split() {
    for (script, cause) in [
        ("(declare-const x Int)", "no `check-sat`"),
        ("(check-sat)\n(check-sat)", "2:1: a script with a second query"),
        ("(declare-const x Int)(minimize x)(check-sat)", "optimisation"),
    ] {
        let (_scratch, stem) = plant(script);
        let output = cdsat(&["split", &format!("{stem}.smt2"), "--cubes", "2", "--out", &stem], "");
        assert!(output.status == Some(1) && output.stdout.contains(cause), "{output:?}");
    }
    let (_scratch, stem) = plant("(check-sat)");
    assert_eq!(conquer(&stem, 8, &mut Random::new(0)), Answer::Sat);
}
