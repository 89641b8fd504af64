//! What the checker says about a query.

use std::collections::BTreeMap;
use std::fmt;

use cdsat_proof::Input;

use crate::problem::spell;

/// How a certificate closes a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A model was evaluated, and makes every input true.
    Sat,
    /// A refutation of the inputs was replayed.
    Unsat,
    /// The solver gave no answer, so none was verified.
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
        })
    }
}

/// What was verified about one query. It displays as `cdsat-check` prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The answer.
    pub answer: Answer,
    /// The line of the query in the problem.
    pub line: usize,
    /// What was and was not verified of optima, enumerations and explanations.
    pub notes: Vec<String>,
    /// The inputs that a refutation rests on, if the checker is [auditing](crate::Checker::auditing).
    pub core: Vec<UsedInput>,
    /// The number of the query's steps by rule, if the checker is auditing.
    pub steps: BTreeMap<&'static str, u64>,
}

/// An assertion or an assumption that a refutation rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedInput {
    /// Which one it is.
    pub source: Input,
    /// The line on which its command starts.
    pub line: usize,
    /// Its `:named` attribute.
    pub name: Option<String>,
}

impl fmt::Display for UsedInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, self.source) {
            (Some(name), _) => write!(f, "{}", one_line(&spell(name)))?,
            (None, Input::Assertion(_)) => write!(f, "the assertion")?,
            (None, Input::Assumption(position)) => write!(f, "assumption {position}")?,
        }
        write!(f, " on line {}", self.line)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.answer {
            Answer::Unknown => write!(f, "not verified: unknown")?,
            answer => write!(f, "verified: {answer}")?,
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n  {}", one_line(note)))
    }
}

/// The text with its control characters escaped, so that no name can pass for a line of output.
pub fn one_line(text: &str) -> String {
    let is_plain = |c: char| !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}');
    text.chars()
        .map(|c| if is_plain(c) { c.into() } else { c.escape_default().to_string() })
        .collect()
}
