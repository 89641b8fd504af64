//! The solver's input as people save it and at its limits, and its output when things go wrong.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use cdsat_tests::{Scratch, binary, cdsat, cdsat_check, run};
use pretty_assertions::assert_eq;

const CLEAN: &str = "; Größe\n(set-info :source |café\nnoir|)\n(declare-const größe Int)
(declare-const |two\nlines| Int)\n(assert (< 0 größe |two\nlines| 3))\n(check-sat)\n(get-value (größe))\n";

/// A script that echoes, and then has a query that no resolution proof of practical size refutes.
fn endless() -> String {
    // Parity constraints on an expander graph (Urquhart), with an odd total.
    let edge = |from: usize, kind: usize| format!("e{from}.{kind}");
    let (size, mut script) = (401, String::new());
    let target = |from: usize, kind: usize| (from * [1, 7, 31][kind] + 1 + kind) % size;
    let edges = || (0..size).flat_map(|from| (0..3).map(move |kind| (from, kind)));
    script.extend(edges().map(|(from, kind)| format!("(declare-const {} Bool)", edge(from, kind))));
    for vertex in 0..size {
        let leaving = edges().filter(|&(from, _)| from == vertex);
        let entering = edges().filter(|&(from, kind)| target(from, kind) == vertex);
        let incident: Vec<String> = leaving.chain(entering).map(|(f, k)| edge(f, k)).collect();
        script += &format!("(assert (xor {}))", incident.join(" "));
    }
    script + "(echo \"searching\") (check-sat) (get-info :reason-unknown)"
}

/// Starts the endless script, and waits until it is under way.
fn start_endless(scratch: &Scratch) -> (Child, impl Read + use<>) {
    let arguments =
        [scratch.write("p.smt2", endless()), "--proof".into(), scratch.write("p.proof", "earlier")];
    let mut child =
        Command::new(binary("cdsat")).args(arguments).stdout(Stdio::piped()).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    (child, output)
}

fn assert_earlier_certificate_stands(scratch: &Scratch) {
    assert_eq!(fs::read_to_string(scratch.path("p.proof")).unwrap(), "earlier");
    if cfg!(target_os = "linux") {
        assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 2);
    }
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let marked = format!("\u{feff}{CLEAN}");
    let latin_comments = [b"; Gr\xf6\xdfe\n(set-info :x \"\xe9\")", CLEAN.as_bytes()].concat();
    let scratch = Scratch::default();
    let (clean, proof) = (scratch.write("clean.smt2", CLEAN), scratch.path("a proof"));
    for bytes in [
        marked.as_bytes().to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        latin_comments,
    ] {
        let file = scratch.write("saved again.smt2", &bytes);
        assert_eq!(cdsat(&[&file, "--check", "--proof", &proof], "").stdout, "sat\n((größe 1))\n");
        assert_eq!(cdsat_check(&[&clean, &proof]).stdout, "verified: sat\n");
        assert_eq!(
            run(Command::new(binary("cdsat")).arg("--check"), &bytes).stdout,
            "sat\n((größe 1))\n"
        );
    }
}

#[test]
fn a_wrong_file_gets_a_message_that_names_the_cause() {
    let scratch = Scratch::default();
    let (clean, proof) = (scratch.write("clean.smt2", CLEAN), scratch.path("proof"));
    cdsat(&[&clean, "--proof", &proof], "");
    let unmarked: Vec<u8> = "(check-sat)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, cause) in [
        (&b"(benchmark old :logic QF_UF :formula true)"[..], "1:2: this is SMT-LIB 1"),
        (b"(declare-const caf\xe9 Bool)", "1:16: invalid UTF-8"),
        (b"(assert (and true", "1:18: expected a term, but the input ends"),
        (&unmarked, "UTF-16 needs a byte-order mark"),
        (&fs::read(&proof).unwrap(), "this is a certificate"),
    ] {
        // The arguments are swapped, too: the script that stands as output must survive.
        let output = cdsat(&[&scratch.write("wrong", bytes), "--proof", &clean], "");
        assert!(output.status == Some(1) && output.stdout.contains(cause), "{output:?}");
    }
    for arguments in [[&*clean, "--proof", &clean], [&scratch.path("missing"), "--proof", &clean]] {
        assert_eq!(cdsat(&arguments, "").status, Some(2));
    }
    assert_eq!(fs::read_to_string(clean).unwrap(), CLEAN);
}

#[test]
fn terms_may_be_nested_200_000_deep() {
    const DEPTH: usize = 200_000;
    let nest = |open: &str, core: &str| open.repeat(DEPTH) + core + &")".repeat(DEPTH);
    for formula in [
        nest("(and p ", "(not p)"),
        nest("(let ((p (or p p))) ", "(and p (not p))"),
        format!("(< {} i)", nest("(+ 1 ", "i")),
        format!("(and (= (f i) i) (distinct i {}))", nest("(f ", "i")),
    ] {
        let script = format!(
            "(declare-const p Bool) (declare-const i Int) (declare-fun f (Int) Int) (check-sat)
             (get-value ({formula})) (assert {formula}) (check-sat)"
        );
        let output = cdsat(&["--check"], &script);
        assert!(
            output.stdout.ends_with(" false))\nunsat\n"),
            "{}: {}",
            &formula[..30],
            output.stderr
        );
    }
}

#[test]
fn a_long_chain_of_stores_is_evaluated_in_one_pass() {
    let writes: String = (0..100_000).map(|k| format!(" {} {k})", k % 60_000)).collect();
    let read = format!("(select {}a{writes} 7)", "(store ".repeat(100_000));
    let script = format!("(declare-const a (Array Int Int)) (check-sat) (get-value ({read}))");
    assert!(cdsat(&["-"], &script).stdout.ends_with(" 60007))\n"));
}

#[test]
fn exponential_sharing_is_never_written_out() {
    let mut script = "(declare-const x Real) (define-fun f0 ((t Real)) Real (+ t 1))".to_owned();
    script.extend(
        (0..100).map(|n| format!("(define-fun f{} ((t Real)) Real (+ (f{n} t) (f{n} t)))", n + 1)),
    );
    let doubled =
        "(let ((t x)) ".to_owned() + &"(let ((t (+ t t))) ".repeat(100) + "t" + &")".repeat(101);
    script += &format!("(assert (= (f100 x) {doubled})) (check-sat)");
    assert_eq!(cdsat(&["--check"], &script).stdout, "unsat\n");
}

#[test]
fn input_past_a_limit_is_refused() {
    // Each definition applies the last one twice to a sum with many arguments.
    let mut wide =
        format!("(declare-const i Int) (define-fun f0 ((t Int)) Int (+ t{}))", " i".repeat(4000));
    wide.extend((0..40).map(|n| format!("(define-fun f{} ((t Int)) Int (f{n} (f{n} t)))", n + 1)));
    for (script, cause) in [
        (wide + "(assert (= (f40 i) 0))", "too large"),
        (format!("(assert (= 0 {}))", "7".repeat(100_001)), "at most 100000 digits"),
        (
            format!("(declare-const a {}Int{})", "(Array Int ".repeat(99_999), ")".repeat(99_999)),
            "at most 64 deep",
        ),
        ("(push 1000001)".to_owned(), "at most 1000000 scopes"),
    ] {
        let output = cdsat(&["-"], &script);
        assert!(output.status == Some(1) && output.stdout.contains(cause), "{output:?}");
    }
}

#[test]
fn a_limit_on_the_search_gives_unknown_and_the_session_goes_on() {
    let script = endless() + "(reset-assertions) (set-option :timeout 600000) (check-sat)";
    let output = cdsat(&["--check", "--timeout", "0.05"], &script);
    assert_eq!(output.stdout, "\"searching\"\nunknown\n(:reason-unknown timeout)\nsat\n");
    let output =
        cdsat(&["--check"], &format!("(set-option :reproducible-resource-limit 10) {script}"));
    assert_eq!(output.stdout, "\"searching\"\nunknown\n(:reason-unknown resourceout)\nsat\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_gives_unknown_and_keeps_the_earlier_certificate() {
    let scratch = Scratch::default();
    let (mut child, output) = start_endless(&scratch);
    run(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]), b"");
    assert_eq!(
        std::io::read_to_string(output).unwrap(),
        "unknown\n(:reason-unknown interrupted)\n"
    );
    assert!(child.wait().unwrap().success());
    assert_earlier_certificate_stands(&scratch);
}

#[test]
fn a_kill_keeps_the_earlier_certificate() {
    let scratch = Scratch::default();
    let (mut child, _output) = start_endless(&scratch);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_earlier_certificate_stands(&scratch);
}

#[test]
fn a_closed_pipe_keeps_the_earlier_certificate() {
    let scratch = Scratch::default();
    let arguments =
        [scratch.write("p.smt2", CLEAN), "--proof".into(), scratch.write("p.proof", "earlier")];
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(binary("cdsat")).args(arguments).stdout(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_earlier_certificate_stands(&scratch);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_ends_the_search_and_keeps_the_earlier_certificate() {
    let scratch = Scratch::default();
    let files = [scratch.write("p.smt2", endless()), scratch.write("p.proof", "earlier")];
    let limited = "trap '' XFSZ; ulimit -f 8; exec \"$0\" \"$1\" --proof \"$2\"";
    let output =
        run(Command::new("sh").args(["-c", limited]).arg(binary("cdsat")).args(files), b"");
    assert!(output.status == Some(2) && output.stderr.contains("cannot write"), "{output:?}");
    assert_eq!(output.stdout, "\"searching\"\n");
    assert_earlier_certificate_stands(&scratch);
}

#[cfg(unix)]
#[test]
fn a_certificate_goes_through_links_and_into_pipes() {
    let scratch = Scratch::default();
    let (clean, link) = (scratch.write("clean.smt2", CLEAN), scratch.path("link"));
    std::os::unix::fs::symlink(scratch.write("proof", "earlier"), &link).unwrap();
    cdsat(&[&clean, "--proof", &link], "");
    assert!(fs::symlink_metadata(&link).unwrap().is_symlink());
    let piped = Command::new(binary("cdsat")).args([&clean, "--proof", "/dev/stderr"]).output();
    assert_eq!(piped.unwrap().stderr, fs::read(scratch.path("proof")).unwrap());
}
