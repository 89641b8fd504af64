//! A certificate for people: each step with the conflict that the checker computes for it.
//!
//! The listing is checked as it is printed, so it stops just before a record that does not hold.

use std::io::{self, Read, Seek, Write};

use cdsat_check::{Checker, one_line, record_name};
use cdsat_proof::{
    Bound, Division, Input, Model, Op, ReadError, Reader, Record, Rule, Sort, SortId, StepId, Term,
    Value, ValueId,
};

use super::Error;
use super::needs::{Goal, Needs};
use super::notation::{Audience, Notation, numeral};
use crate::term::Name;

struct Listing {
    checker: Checker,
    notation: Notation,
    /// The certificate's symbols, and the constructors of its sorts.
    symbols: Vec<String>,
    constructors: Vec<Vec<String>>,
    queries: u64,
}

/// Lists a certificate, or else only the step `goal` and those that it is derived from.
pub(crate) fn show(
    problem: &[u8],
    mut certificate: impl Read + Seek,
    goal: Option<StepId>,
    output: &mut impl Write,
) -> Result<(), Error> {
    let ancestry = goal.map(|step| Needs::of(Goal::Step(step), &mut certificate)).transpose()?;
    if ancestry.is_some() {
        certificate.rewind().map_err(ReadError::Io)?;
    }
    let mut listing = Listing {
        checker: Checker::new(),
        notation: Notation::new(Audience::Person),
        symbols: Vec::new(),
        constructors: vec![Vec::new(); SortId::REAL.0 as usize + 1],
        queries: 0,
    };
    let (mut reader, mut step) = (Reader::new(certificate)?, StepId(0));
    listing.checker.script(problem)?;
    while let Some(record) = reader.read()? {
        let verdict = listing.checker.record(&record)?;
        let mut lines = Vec::new();
        if record.defines_step() {
            if ancestry.as_ref().is_none_or(|ancestry| ancestry.has_step(step)) {
                lines = listing.step(step, &record);
            }
            step.0 += 1;
        } else if ancestry.is_none() {
            lines = listing.other(&record);
            if let Some(verdict) = verdict {
                lines.extend(verdict.to_string().lines().map(String::from));
            }
        }
        listing.write(lines, output).map_err(Error::Write)?;
        if goal.is_some_and(|goal| goal < step) {
            return Ok(());
        }
    }
    Ok(listing.checker.finish()?)
}

impl Listing {
    fn write(&mut self, lines: Vec<String>, output: &mut impl Write) -> io::Result<()> {
        let definitions = self.notation.preamble.drain(..).map(|line| format!("  {line}"));
        definitions.chain(lines).try_for_each(|line| writeln!(output, "{}", one_line(&line)))
    }

    fn term(&mut self, term: Term) -> String {
        self.checker.term(term).map(|view| self.notation.text(view)).unwrap_or_default()
    }

    fn step(&mut self, step: StepId, record: &Record) -> Vec<String> {
        let conflict = self.checker.conflict(step).unwrap_or_default();
        let conflict: Vec<_> = conflict.into_iter().map(|view| self.notation.text(view)).collect();
        let name = record_name(record);
        let source = match record {
            Record::Input { source: Input::Assertion(number), .. } => format!("assertion {number}"),
            Record::Input { source: Input::Assumption(number), .. } => {
                format!("assumption {number}")
            }
            Record::Inference { rule: Rule::Farkas { kind, sum }, .. } => {
                let summands = sum.iter().map(|(multiplier, bound)| {
                    format!("{} × {}", numeral(multiplier, SortId::INT), self.bound(*bound))
                });
                format!("{name} ({kind:?}): {}", summands.collect::<Vec<_>>().join(" + "))
            }
            Record::Resolution { steps, .. } => format!("{name} from{}", numbers(steps)),
            &Record::Swap { step, left, right } => {
                format!("{name} of {} and {} in #{}", self.term(left), self.term(right), step.0)
            }
            _ => name.to_owned(),
        };
        vec![format!("  #{} {{{}}} by {source}", step.0, conflict.join(", "))]
    }

    fn bound(&mut self, bound: Bound) -> String {
        match bound {
            Bound::Literal(literal) => self.term(literal),
            Bound::Equal(left, right) => format!("(<= {} {})", self.term(left), self.term(right)),
        }
    }

    /// The lines of a record that is no step.
    fn other(&mut self, record: &Record) -> Vec<String> {
        let detail = match *record {
            Record::Query { ref digest } => {
                self.queries += 1;
                return vec![format!("query {}, digest {digest}", self.queries)];
            }
            Record::Model(ref model) => return self.model(model),
            Record::Fail { ref steps } => format!(" from{}", numbers(steps)),
            Record::Optimum { ref bound, attained, step } => {
                let kind = if attained { "attained" } else { "not attained" };
                format!(" {}, {kind}, by #{}", numeral(bound, SortId::INT), step.0)
            }
            Record::Exhausted { step } => format!(" by #{}", step.0),
            Record::Explanation { formula, steps: [proof, denial] } => {
                format!(" {} by #{}, false by #{}", self.term(formula), proof.0, denial.0)
            }
            Record::Trace => String::new(),
            Record::Decide { assignment, forced } => {
                format!(" {}{}", self.term(assignment), if forced { ", forced" } else { "" })
            }
            Record::Deduce { assignment, step, level } => {
                format!(" {} at level {level} by #{}", self.term(assignment), step.0)
            }
            Record::Restart { level } => format!(" at level {level}"),
            Record::Symmetry { ref constants } => {
                constants.iter().flat_map(|&constant| [" ".into(), self.term(constant)]).collect()
            }
            _ => {
                self.note_names(record);
                return Vec::new();
            }
        };
        vec![format!("  {}{detail}", record_name(record))]
    }

    fn note_names(&mut self, record: &Record) {
        match record {
            Record::Symbol { name, .. } => self.symbols.push(Name(name).to_string()),
            Record::Sort(Sort::Array(..)) => self.constructors.push(Vec::new()),
            Record::Sort(Sort::Declared { constructors, .. }) => {
                self.constructors.push(constructors.clone());
            }
            _ => {}
        }
    }

    /// The checker has accepted the model, so everything that it names is defined.
    fn model(&self, model: &Model) -> Vec<String> {
        let value = |&ValueId(position): &ValueId| match &model.values[position as usize] {
            Value::Bool(holds) => holds.to_string(),
            Value::Number(number, sort) => numeral(number, *sort),
            &Value::Element(sort, label) => (self.constructors[sort.0 as usize]
                .get(label as usize))
            .map_or_else(|| format!("@{label}"), |name| Name(name).to_string()),
            Value::Array { .. } => format!("@a{position}"),
        };
        let mut lines = vec!["  Model".to_owned()];
        for (position, array) in model.values.iter().enumerate() {
            if let Value::Array { default, exceptions, .. } = array {
                let entries =
                    exceptions.iter().map(|(at, it)| value(at) + " ↦ " + &value(it) + ", ");
                let entries: String = entries.collect();
                lines.push(format!("    @a{position} := [{entries}else {}]", value(default)));
            }
        }
        for table in &model.tables {
            let name = match table.function {
                Op::Apply(symbol) => &self.symbols[symbol.0 as usize],
                _ if table.entries.is_empty() => continue,
                Op::ByZero(Division::Div) => "div0",
                Op::ByZero(Division::Mod) => "mod0",
                _ => "/0",
            };
            for (arguments, result) in &table.entries {
                let arguments: Vec<_> = arguments.iter().map(value).collect();
                lines.push(format!("    ({name} {}) = {}", arguments.join(" "), value(result)));
            }
            let elsewhere = if table.entries.is_empty() { "" } else { " elsewhere" };
            lines.push(format!("    {name} = {}{elsewhere}", value(&table.default)));
        }
        lines
    }
}

fn numbers(steps: &[StepId]) -> String {
    steps.iter().flat_map(|step| [" #".into(), step.0.to_string()]).collect()
}
