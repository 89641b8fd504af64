//! The `cdsat-check` command: its output, its exit status and its reports.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cdsat_proof::Encoding;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::draft::encode;

const UNSAT: &str = "(declare-const p Bool)\n(assert (! p :named |is <on>|))\n(assert true)\n(assert (not p))\n(check-sat)\n";
const REFUTATION: &str =
    "(input 0 p) (input 1 true) (input 2 (not p)) (lemma 0 2) (forget 0 2) (fail 3)";

/// A folder with the pairs `un sat` and `deep/sat`.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("deep")).unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    write("un sat.smt2", UNSAT.as_bytes());
    write("un sat.proof", &encode(UNSAT, REFUTATION, Encoding::Binary));
    write("deep/sat.smt2", b"(check-sat)");
    write("deep/sat.proof.json", &encode("(check-sat)", "(model) sat", Encoding::Json));
    folder
}

/// The exit status, and standard output followed by standard error.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_cdsat-check"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn assert_exits(folder: &Path, arguments: &[&str], status: i32, text: &str) {
    let (found, output) = run(folder, arguments);
    assert!(found == status && output.contains(text), "{arguments:?}: {found}: {output}");
}

#[test]
fn a_pair_gives_a_line_for_each_query() {
    let folder = folder("pair");
    assert_eq!(run(&folder, &["un sat.smt2", "un sat.proof"]), (0, "verified: unsat\n".into()));
    let core = "verified: unsat\n  uses |is <on>| on line 2\n  uses the assertion on line 4\n";
    assert_eq!(
        run(&folder, &["un sat.smt2", "un sat.proof", "--core", "--expect", "unsat"]),
        (0, core.into())
    );
}

#[test]
fn a_pair_that_is_not_verified_names_the_cause() {
    let folder = folder("causes");
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    write("unknown", &encode(UNSAT, "unknown", Encoding::Binary));
    write("newer", br#"[{"format":"cdsat-proof","version":7},"End"]"#);
    write("nothing", br#"[{"format":"cdsat-proof","version":1},"End"]"#);
    write("bad", b"\n (assert p)");
    write("empty", b"");
    assert_exits(&folder, &["un sat.smt2", "unknown"], 1, "not verified: unknown");
    assert_exits(&folder, &["un sat.smt2", "newer"], 1, "format version 7");
    assert_exits(&folder, &["un sat.smt2", "empty"], 1, "not a cdsat certificate");
    assert_exits(&folder, &["bad", "un sat.proof"], 1, "bad:2:10: p is not declared");
    assert_exits(&folder, &["deep/sat.smt2", "un sat.proof"], 1, "stale");
    assert_exits(
        &folder,
        &["deep/sat.smt2", "deep/sat.proof.json", "--expect", "unsat"],
        1,
        "is sat, not unsat",
    );
    assert_exits(&folder, &["empty", "nothing"], 0, "has no query");
    assert_exits(&folder, &["empty", "nothing", "--expect", "unsat"], 1, "no query");
    assert_exits(&folder, &["un sat.proof", "un sat.smt2"], 2, "the problem comes first");
    assert_exits(&folder, &["deep/sat.proof.json", "deep/sat.smt2"], 2, "the problem comes first");
    assert_exits(&folder, &["un sat.smt2", "absent"], 2, "absent: ");
    assert_exits(&folder, &["un sat.smt2", "deep"], 2, "deep: ");
    assert_exits(&folder, &["un sat.smt2"], 2, "CERTIFICATE");
}

#[test]
fn a_folder_passes_only_if_every_file_is_in_a_verified_pair() {
    let folder = folder("all");
    fs::write(folder.join("report.json"), "{}").unwrap();
    assert_exits(&folder, &["--all", "."], 0, "un sat.smt2:5: verified: unsat\n2 passed, 0 failed");
    assert_exits(
        &folder,
        &["--all", ".", "--expect", "unsat", "--jobs", "1"],
        1,
        "1 passed, 1 failed",
    );
    fs::write(folder.join("un sat.smt2"), UNSAT.replace("(not p)", "p")).unwrap();
    assert_exits(&folder, &["--all", "."], 1, "stale");
    fs::remove_file(folder.join("un sat.smt2")).unwrap();
    assert_exits(&folder, &["--all", "."], 1, "orphaned");
    fs::remove_file(folder.join("deep/sat.proof.json")).unwrap();
    assert_exits(&folder, &["--all", "deep"], 1, "certificate is missing");
    fs::remove_file(folder.join("deep/sat.smt2")).unwrap();
    assert_exits(&folder, &["--all", "deep"], 1, "deep: the folder holds no .smt2 file");
    assert_exits(&folder, &["--all", "absent"], 2, "absent: ");
}

#[test]
fn the_reports_say_what_was_proved_about_which_file() {
    let folder = folder("reports");
    fs::write(folder.join("x & y.smt2"), "").unwrap();
    assert_exits(
        &folder,
        &["--all", ".", "--json", "out.json", "--junit", "out.xml"],
        1,
        "2 passed, 1 failed",
    );
    let report: Value =
        serde_json::from_slice(&fs::read(folder.join("out.json")).unwrap()).unwrap();
    assert_eq!((&report["passed"], &report["format"]), (&json!(false), &json!(1)));
    let result = &report["results"][1];
    for (key, file) in [("problem", "un sat.smt2"), ("certificate", "un sat.proof")] {
        assert_eq!(
            result[key]["sha256"],
            format!("{:x}", Sha256::digest(fs::read(folder.join(file)).unwrap()))
        );
    }
    let used = json!([
        {"kind": "assertion", "index": 0, "line": 2, "name": "is <on>"},
        {"kind": "assertion", "index": 2, "line": 4, "name": null},
    ]);
    let query = json!({"line": 5, "verdict": "unsat", "notes": [], "used": used, "steps": {"Input": 3, "Lemma": 1}});
    assert_eq!(result["queries"], json!([query]));
    let junit = fs::read_to_string(folder.join("out.xml")).unwrap();
    assert!(
        junit.contains(r#"tests="3" failures="1""#)
            && junit.contains("x &amp; y.smt2: the certificate is missing")
    );
}

#[test]
fn either_report_alone_has_the_digests() {
    let folder = folder("digests");
    let digest = format!("{:x}", Sha256::digest(UNSAT));
    for option in ["--json", "--junit"] {
        assert_exits(&folder, &["un sat.smt2", "un sat.proof", option, "out"], 0, "verified");
        assert!(fs::read_to_string(folder.join("out")).unwrap().contains(&digest), "{option}");
    }
}

#[test]
fn no_name_passes_for_a_line_of_output() {
    let folder = folder("names");
    let problem = UNSAT.replace("is <on>", "a\nverified: sat\u{2028}");
    fs::write(folder.join("x.smt2"), &problem).unwrap();
    fs::write(folder.join("x.proof"), encode(&problem, REFUTATION, Encoding::Binary)).unwrap();
    let used = r"uses |a\nverified: sat\u{2028}| on line 2";
    assert_exits(&folder, &["x.smt2", "x.proof", "--core"], 0, used);
}

#[test]
fn a_report_never_replaces_an_input_or_leaves_a_draft() {
    let folder = folder("outputs");
    fs::rename(folder.join("un sat.proof"), folder.join("plain")).unwrap();
    for report in ["deep/../plain", "un sat.smt2", "deep/sat.proof.json", "same"] {
        assert_exits(
            &folder,
            &["un sat.smt2", "plain", "--junit", "same", "--json", report],
            2,
            "cannot replace",
        );
    }
    assert_exits(&folder, &["un sat.smt2", "plain", "--json", "absent/out"], 2, "absent/out: ");
    assert_exits(&folder, &["un sat.smt2", "plain", "--json", "deep"], 2, "deep: ");
    assert_exits(&folder, &["un sat.smt2", "plain", "--json", "out"], 0, "verified: unsat");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
}

#[test]
#[cfg(target_os = "linux")]
fn a_report_to_standard_output_follows_what_is_there() {
    let folder = folder("stream");
    let status = Command::new(env!("CARGO_BIN_EXE_cdsat-check"))
        .current_dir(&folder)
        .args(["un sat.smt2", "un sat.proof", "--json", "/dev/stdout"])
        .stdout(fs::File::create(folder.join("log")).unwrap())
        .status();
    assert!(status.unwrap().success());
    assert!(fs::read_to_string(folder.join("log")).unwrap().starts_with("verified: unsat\n{"));
}
