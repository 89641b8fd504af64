//! The transcripts of the tutorial are what its commands print. With `CDSAT_REWRITE=1` in the
//! environment, the test rewrites them instead.

#![cfg(unix)]

use std::process::Command;
use std::{env, fs};

use cdsat_tests::{Scratch, binary, run};
use pretty_assertions::assert_eq;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// What a shell command prints, on both streams, in a folder with the lessons.
fn output_of(command: &str, folder: &Scratch) -> String {
    let binaries = binary("cdsat").canonicalize().unwrap().with_file_name("");
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", path);
    let printed = run(shell.current_dir(folder.folder()), b"").stdout;
    printed.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let folder = Scratch::default();
    for lesson in fs::read_dir(format!("{ROOT}/examples/lessons")).unwrap() {
        let lesson = lesson.unwrap();
        fs::copy(lesson.path(), folder.folder().join(lesson.file_name())).unwrap();
    }
    let file = format!("{ROOT}/docs/tutorial.md");
    let written = fs::read_to_string(&file).unwrap();
    let (mut real, mut is_transcript) = (String::new(), false);
    for line in written.lines() {
        let command = line.strip_prefix("$ ").filter(|_| is_transcript);
        if !is_transcript || command.is_some() || line == "```" {
            real.extend([line, "\n"]);
            is_transcript = line == "```console" || command.is_some();
        }
        real.extend(command.map(|command| output_of(command, &folder)));
    }
    assert!(real.contains("verified: unsat") && real.contains("does not cancel"), "{real}");
    if env::var_os("CDSAT_REWRITE").is_some() {
        fs::write(file, real).unwrap();
    } else {
        assert_eq!(written, real, "if the change is intended, run this with CDSAT_REWRITE=1");
    }
}
