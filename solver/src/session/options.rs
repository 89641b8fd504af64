//! `set-option` and `get-option`.
//!
//! Clients abort on `unsupported`, so every standard option succeeds, at any time. Only two of the
//! `:produce-` options cost anything; the rest are remembered, and their commands work regardless.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use super::{Response, Session};
use crate::smtlib::ScriptError;

/// Where responses go.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Channel {
    #[default]
    Stdout,
    Stderr,
    /// A file, which is appended to.
    File(PathBuf),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub print_success: bool,
    pub produce_unsat_cores: bool,
    /// Whether `check-sat-assuming` explains `unsat`, as `check-sat-assuming-model` always does.
    pub produce_interpolants: bool,
    /// The limits on each query.
    pub timeout: Option<Duration>,
    pub conflict_limit: Option<u64>,
    /// The text of each value that the script has set.
    pub spellings: BTreeMap<&'static str, String>,
}

#[derive(Clone, Copy)]
enum Kind {
    Flag,
    Numeral,
    String,
}

/// Each option with its kind and its initial value.
const OPTIONS: [(&str, Kind, &str); 17] = [
    (":diagnostic-output-channel", Kind::String, "\"stderr\""),
    (":global-declarations", Kind::Flag, "false"),
    (":incremental", Kind::Flag, "true"),
    (":interactive-mode", Kind::Flag, "false"),
    (":print-success", Kind::Flag, "false"),
    (":produce-assertions", Kind::Flag, "false"),
    (":produce-assignments", Kind::Flag, "false"),
    (":produce-models", Kind::Flag, "false"),
    (":produce-proofs", Kind::Flag, "false"),
    (":produce-unsat-assumptions", Kind::Flag, "false"),
    (":produce-unsat-cores", Kind::Flag, "false"),
    (":produce-unsat-model-interpolants", Kind::Flag, "false"),
    (":random-seed", Kind::Numeral, "0"),
    (":regular-output-channel", Kind::String, "\"stdout\""),
    (":reproducible-resource-limit", Kind::Numeral, "0"),
    (":timeout", Kind::Numeral, "0"),
    (":verbosity", Kind::Numeral, "0"),
];

impl Session {
    pub(super) fn set_option(
        &mut self,
        keyword: &str,
        value: &str,
    ) -> Result<Response, ScriptError> {
        let Some(&(keyword, kind, _)) = OPTIONS.iter().find(|option| option.0 == keyword) else {
            return Ok(Response::Text("unsupported".into()));
        };
        let string = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let (is_valid, expected) = match kind {
            Kind::Flag => (value == "true" || value == "false", "`true` or `false`"),
            Kind::Numeral => (value.parse::<u64>().is_ok(), "a numeral below 2^64"),
            Kind::String => (string.is_some(), "a string"),
        };
        if !is_valid {
            return Err(self.reader.error(format!("the option {keyword} takes {expected}")));
        }
        let options = &mut self.options;
        options.spellings.insert(keyword, value.to_owned());
        let (is_on, positive) = (value == "true", value.parse().ok().filter(|&number| number > 0));
        match keyword {
            ":print-success" => options.print_success = is_on,
            ":produce-unsat-cores" => options.produce_unsat_cores = is_on,
            ":produce-unsat-model-interpolants" => options.produce_interpolants = is_on,
            ":random-seed" => self.engine.reseed(positive.unwrap_or(0)),
            ":reproducible-resource-limit" => options.conflict_limit = positive,
            ":timeout" => {
                options.timeout =
                    positive.map(Duration::from_millis).or(self.initial_options.timeout);
            }
            ":regular-output-channel" => {
                return Ok(Response::Redirect(match string.unwrap_or_default() {
                    "stdout" => Channel::Stdout,
                    "stderr" => Channel::Stderr,
                    path => Channel::File(path.replace("\"\"", "\"").into()),
                }));
            }
            _ => {}
        }
        Ok(Response::Success)
    }

    pub(super) fn get_option(&self, keyword: &str) -> &str {
        let initial = OPTIONS.iter().find(|option| option.0 == keyword).map(|option| option.2);
        self.options.spellings.get(keyword).map(String::as_str).or(initial).unwrap_or("unsupported")
    }
}
