//! A comparison of the solver's reader with the checker's, for tests and fuzzing.
//!
//! Nothing is solved. Each query that the solver reads becomes a certificate with its digest, an
//! Input step for each of its inputs, and no answer. The checker accepts that only if it has read
//! the same tokens and built the same terms.

use cdsat_check::{Checker, Error};
use cdsat_proof::Record;

use crate::proof::{Buffer, Evidence, Recorder};
use crate::smtlib::{Command, Reader};
use crate::term::Terms;

/// The commands whose arguments the checker does not read.
const SKIPPED: [&str; 4] = ["get-", "set-option", "set-info", "echo"];

/// Whether both readers accept a script.
///
/// # Errors
/// How they differ, if one alone accepts it or they give it different meanings.
pub fn compare_readers(script: &[u8]) -> Result<bool, String> {
    let (mut reader, records) = (Reader::new("script", script), Buffer::default());
    let (mut terms, mut recorder) = (Terms::default(), Recorder::new(Box::new(records.clone())));
    reader.start_digest();
    reader.admit_products();
    let mistake = loop {
        match reader.next(&mut terms) {
            Ok(Some(Command::Query(query))) => {
                let mut writing = recorder.with(&terms);
                writing.record(Record::Query { digest: reader.digest().unwrap_or_default() });
                for (source, term) in reader.inputs(&query) {
                    writing.step(&Evidence::input(source, term));
                }
                writing.record(Record::Unknown);
            }
            Ok(Some(Command::Exit) | None) => break None,
            Ok(Some(_)) => {}
            Err(mistake) => break Some(mistake),
        }
    };
    let mut checker = Checker::new();
    let checked = checker.script(script).and_then(|()| {
        let records = records.take().into_iter().chain([Record::End]);
        records.into_iter().try_for_each(|record| checker.record(&record).map(drop))?;
        checker.finish()
    });
    let command = reader.text(&reader.command_text());
    match (mistake, checked) {
        (None, Ok(())) => Ok(true),
        (Some(_), Err(Error::Problem { .. })) => Ok(false),
        (Some(_), Ok(()) | Err(Error::Unanswered { .. })) if is_skipped(&command) => Ok(false),
        (Some(mistake), Ok(()) | Err(Error::Unanswered { .. })) => {
            Err(format!("only the solver refuses it: {mistake}"))
        }
        (_, Err(error)) => Err(format!("the checker reads it otherwise: {error}")),
    }
}

fn is_skipped(command: &str) -> bool {
    let code = command.split(['\n', '\r']).flat_map(|line| line.split(';').next());
    let name =
        code.map(|it| it.trim_start_matches(['(', '|', ' ', '\t'])).find(|it| !it.is_empty());
    name.is_some_and(|name| SKIPPED.iter().any(|start| name.starts_with(start)))
}
