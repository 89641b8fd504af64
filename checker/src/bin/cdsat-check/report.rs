//! The JSON and JUnit reports, and saving them so that a file is either whole or untouched.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cdsat_check::{UsedInput, Verdict, one_line};
use cdsat_proof::Input;
use serde_json::{Value, json};

use crate::pair::{Outcome, Pair};

const CHECKER: &str = concat!("cdsat-check ", env!("CARGO_PKG_VERSION"));

pub(crate) fn json(outcomes: &[Outcome]) -> String {
    let file = |file: &Option<(String, String)>| {
        file.as_ref().map(|(path, digest)| json!({"path": path, "sha256": digest}))
    };
    let used = |input: &UsedInput| {
        let (kind, index) = match input.source {
            Input::Assertion(index) => ("assertion", index),
            Input::Assumption(index) => ("assumption", index),
        };
        json!({"kind": kind, "index": index, "line": input.line, "name": input.name})
    };
    let query = |verdict: &Verdict| {
        json!({
            "line": verdict.line,
            "verdict": verdict.answer.to_string(),
            "notes": verdict.notes,
            "used": verdict.core.iter().map(used).collect::<Value>(),
            "steps": verdict.steps,
        })
    };
    let result = |outcome: &Outcome| {
        json!({
            "name": outcome.name,
            "passed": outcome.failure.is_none(),
            "error": outcome.failure.as_ref().map(|(_, reason)| reason),
            "problem": file(&outcome.problem),
            "certificate": file(&outcome.certificate),
            "queries": outcome.verdicts.iter().map(query).collect::<Value>(),
        })
    };
    let report = json!({
        "checker": CHECKER,
        "format": cdsat_proof::VERSION,
        "passed": outcomes.iter().all(|outcome| outcome.failure.is_none()),
        "results": outcomes.iter().map(result).collect::<Value>(),
    });
    format!("{report:#}\n")
}

/// A test case for each pair.
pub(crate) fn junit(outcomes: &[Outcome]) -> String {
    let failures = outcomes.iter().filter(|outcome| outcome.failure.is_some()).count();
    let counts = format!(r#"tests="{}" failures="{failures}""#, outcomes.len());
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!("<testsuites {counts}>"),
        format!(r#"  <testsuite name="{CHECKER}, format {}" {counts}>"#, cdsat_proof::VERSION),
    ];
    for outcome in outcomes {
        lines.push(format!(
            r#"    <testcase classname="cdsat-check" name="{}">"#,
            xml(&outcome.name)
        ));
        if let Some((_, reason)) = &outcome.failure {
            lines.push(format!(r#"      <failure message="{}"/>"#, xml(reason)));
        }
        lines.push("      <system-out>".into());
        for (path, digest) in outcome.problem.iter().chain(&outcome.certificate) {
            lines.push(format!("sha256 {digest} {}", xml(path)));
        }
        for verdict in &outcome.verdicts {
            lines.extend(format!("line {}: {verdict}", verdict.line).lines().map(xml));
        }
        lines.push("      </system-out>\n    </testcase>".into());
    }
    lines.join("\n") + "\n  </testsuite>\n</testsuites>\n"
}

fn xml(text: &str) -> String {
    let text = one_line(text).replace('&', "&amp;").replace('<', "&lt;");
    text.replace('>', "&gt;").replace('"', "&quot;").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// The file that writing to `path` would replace or create.
fn destination(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        match (std::path::absolute(path)?.parent(), path.file_name()) {
            (Some(folder), Some(name)) => Ok(folder.canonicalize()?.join(name)),
            _ => Err(error),
        }
    })
}

/// Refuses a report that would take the place of a problem, a certificate or the other report.
pub(crate) fn check_destinations<'a>(
    reports: impl Iterator<Item = &'a PathBuf>,
    pairs: &[Pair],
) -> io::Result<()> {
    let mut taken = Vec::new();
    for report in reports {
        let refusal = |reason| io::Error::other(format!("{}: {reason}", report.display()));
        let place = destination(report).map_err(|error| refusal(error.to_string()))?;
        let mut inputs = pairs.iter().flat_map(|pair| pair.problem.iter().chain(&pair.certificate));
        let is_input = inputs.any(|input| input.canonicalize().is_ok_and(|input| input == place));
        let is_named_as_one = [".smt2", ".proof", ".proof.json"]
            .iter()
            .any(|end| place.to_string_lossy().ends_with(end));
        if is_input || is_named_as_one || taken.contains(&place) {
            return Err(refusal(
                "a report cannot replace a problem, a certificate or another report".into(),
            ));
        }
        taken.push(place);
    }
    Ok(())
}

pub(crate) fn save(path: &Path, text: &str) -> io::Result<()> {
    let save = || {
        // A device or a pipe is written to, never replaced. Nor is a file behind `/dev/stdout`.
        let is_stream = path.starts_with("/dev") && path.is_symlink();
        if is_stream || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return File::options().append(true).open(path)?.write_all(text.as_bytes());
        }
        let place = destination(path)?;
        let draft = place.with_file_name(format!(".cdsat-check-{}.partial", std::process::id()));
        let mut file = File::create_new(&draft)?;
        let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
        written
            .and_then(|()| fs::rename(&draft, place))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    save().map_err(|error| io::Error::other(format!("{}: {error}", path.display())))
}
