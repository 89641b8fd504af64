//! The inferences of a certificate as SMT-LIB queries, for a second opinion on the checker's rules.
//!
//! Each query asserts the conflict that the checker has built from a rule, and nothing of the
//! problem. So any solver must answer `unsat`.

use std::io::{self, Read, Write};

use cdsat_check::{Checker, record_name};
use cdsat_proof::{Reader, Record, Rule, StepId};

use super::Error;
use super::notation::{Audience, Notation};

const HEADER: &str = "; The inferences of a cdsat certificate. Every answer must be `unsat`.\n\
                      (set-logic ALL)\n";
/// A solver takes a script that stops early for a whole one. A person can look for this.
const FOOTER: &str = "(exit)\n";

pub(crate) fn export_lemmas(
    problem: &[u8],
    certificate: impl Read,
    output: &mut impl Write,
) -> Result<(), Error> {
    let (mut reader, mut checker) = (Reader::new(certificate)?, Checker::new());
    let (mut notation, mut step) = (Notation::new(Audience::Solver), StepId(0));
    checker.script(problem)?;
    output.write_all(HEADER.as_bytes()).map_err(Error::Write)?;
    while let Some(record) = reader.read()? {
        checker.record(&record)?;
        if let Record::Inference { rule, .. } = &record {
            let formulas = formulas(&checker, step, rule, &mut notation);
            let title = format!("step {}: {}", step.0, record_name(&record));
            write_query(&title, &formulas, &mut notation, output).map_err(Error::Write)?;
        }
        step.0 += u64::from(record.defines_step());
    }
    checker.finish()?;
    output.write_all(FOOTER.as_bytes()).map_err(Error::Write)
}

fn formulas(checker: &Checker, step: StepId, rule: &Rule, notation: &mut Notation) -> Vec<String> {
    let conflict = checker.conflict(step).unwrap_or_default();
    let mut formulas: Vec<_> = conflict.into_iter().map(|formula| notation.text(formula)).collect();
    // SMT-LIB has no `diff`, so the query that speaks of its meaning has to state it.
    if let &Rule::Extensionality { left, right } = rule
        && let (Some(left), Some(right)) = (checker.term(left), checker.term(right))
    {
        let (a, b, sort) = (notation.text(left), notation.text(right), left.sort().0);
        let index = format!("(diff!d{sort} {a} {b})");
        formulas.push(format!("(=> (= (select {a} {index}) (select {b} {index})) (= {a} {b}))"));
    }
    formulas
}

fn write_query(
    title: &str,
    formulas: &[String],
    notation: &mut Notation,
    output: &mut impl Write,
) -> io::Result<()> {
    writeln!(output, "\n; {title}")?;
    notation.preamble.drain(..).try_for_each(|command| writeln!(output, "{command}"))?;
    writeln!(output, "(push 1)")?;
    formulas.iter().try_for_each(|formula| writeln!(output, "(assert {formula})"))?;
    writeln!(output, "(check-sat)\n(pop 1)")
}
