//! The decisions that a user asks for: `y=0`, `u=@c`, `x>1`, `!F`, or `_` for the solver's own.
//!
//! Infix text is translated to SMT-LIB, so that the script's reader resolves names and checks sorts.

use super::notation::{LABELS, is_name_part};
use crate::kernel::Decision;
use crate::smtlib::Problem;
use crate::term::{SortId, Term, Terms};
use crate::value::Value;

/// How deep the brackets and signs of a decision may nest.
const MAX_DEPTH: usize = 64;

/// The infix operators from loose to tight, each in ASCII with its name in SMT-LIB.
const OPERATORS: [&[(&str, &str)]; 5] = [
    &[("∨", "or")],
    &[("∧", "and")],
    &[
        ("<=", "<="),
        ("≤", "<="),
        (">=", ">="),
        ("≥", ">="),
        ("!=", "≠"),
        ("≠", "≠"),
        ("<", "<"),
        (">", ">"),
        ("=", "="),
        ("←", "="),
    ],
    &[("+", "+"), ("-", "-"), ("−", "-")],
    &[("*", "*"), ("·", "*"), ("/", "/")],
];
const RELATIONS: usize = 2;

/// A decision over the problem's terms, with the words in which it was asked for.
#[derive(Clone)]
pub(crate) struct Wish {
    pub(super) text: String,
    pub(super) decision: Decision,
}

/// Reads decisions that commas separate. One that is left to the solver is `None`.
pub(crate) fn read_wishes(list: &str, problem: &mut Problem) -> Result<Vec<Option<Wish>>, String> {
    let read = |text: &str| match text.trim() {
        "_" => Ok(None),
        text => match decision(text, problem) {
            Ok(decision) => Ok(Some(Wish { text: cdsat_check::one_line(text), decision })),
            Err(cause) => Err(cdsat_check::one_line(&format!("cannot decide `{text}`: {cause}"))),
        },
    };
    split(list, &[',']).into_iter().map(read).collect()
}

/// The parts of `text` between the `separators` that stand outside brackets and bars.
fn split<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    let is_separator = |c: char| {
        match c {
            '|' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => return depth == 0 && separators.contains(&c),
        }
        false
    };
    text.split(is_separator).collect()
}

fn decision(text: &str, problem: &mut Problem) -> Result<Decision, String> {
    if let [left, right] = split(text, &['=', '←'])[..]
        && let Ok(left) = term(left, problem)
        && let Some(decision) = assignment(left, right.trim(), problem)?
    {
        return Ok(decision);
    }
    let formula = term(text, problem)?;
    if problem.terms.sort(formula) != SortId::BOOL {
        return Err(format!("it is no formula; to give it a value, write `{text}=VALUE`"));
    }
    Ok(Decision::Formula(formula))
}

/// The decision `left ← right`, if `right` is a value.
fn assignment(left: Term, right: &str, problem: &mut Problem) -> Result<Option<Decision>, String> {
    let sort = problem.terms.sort(left);
    let misfit =
        |terms: &Terms| format!("`{right}` is no value of sort {}", terms.display_sort(sort));
    let value = if let Some(name) = right.strip_prefix('@') {
        if !problem.terms.is_uninterpreted(sort) {
            return Err(misfit(&problem.terms));
        }
        let letter = LABELS.find(name).filter(|_| name.len() == 1);
        let label = letter.map(|at| at as u32).or(name.parse::<u16>().ok().map(u32::from));
        Value::Element(label.ok_or("a label is `@` and one small letter, or a number")?)
    } else {
        let right = term(right, problem)?;
        match problem.terms.number(right) {
            None if right.atom() == Term::TRUE && sort == SortId::BOOL => {
                return Ok(Some(Decision::Formula(left.signed(right == Term::TRUE))));
            }
            None => return Ok(None),
            Some(number) if sort == SortId::REAL || sort == SortId::INT && number.is_integer() => {
                Value::Number(number.clone())
            }
            Some(_) => return Err(misfit(&problem.terms)),
        }
    };
    Ok(Some(Decision::Value { term: left, value, forced: false }))
}

/// Reads infix notation, or else SMT-LIB.
fn term(text: &str, problem: &mut Problem) -> Result<Term, String> {
    let mut infix = Infix { rest: text, depth: 0 };
    let mut read = |text: &str| problem.term("the decision", text).map_err(|error| error.cause);
    match infix.operation(0).and_then(|term| infix.expect_end().and(Ok(term))) {
        Ok(translated) => read(&translated).or_else(|cause| read(text).or(Err(cause))),
        Err(_) if text.trim_start().starts_with('(') => read(text),
        Err(cause) => read(text).or(Err(cause)),
    }
}

/// A translator from infix notation to SMT-LIB.
struct Infix<'a> {
    rest: &'a str,
    depth: usize,
}

impl Infix<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{rest}`"),
        }
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expect_end(&self) -> Result<(), String> {
        if self.rest.trim().is_empty() { Ok(()) } else { Err(self.expected("an operator")) }
    }

    /// Operands that the operators of `rank` join. A run of one operator is one application.
    fn operation(&mut self, rank: usize) -> Result<String, String> {
        let Some(operators) = OPERATORS.get(rank) else { return self.operand() };
        let close = |operator: Option<&str>, operands: &str| match operator {
            None => operands.to_owned(),
            Some("≠") => format!("(not (= {operands}))"),
            Some(operator) => format!("({operator} {operands})"),
        };
        let (mut open, mut operands) = (None, self.operation(rank + 1)?);
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            if open != Some(operator) {
                operands = close(open.replace(operator), &operands);
            }
            operands = format!("{operands} {}", self.operation(rank + 1)?);
        }
        Ok(close(open, &operands))
    }

    fn nested(&mut self, rank: usize) -> Result<String, String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err("it is nested too deeply".into());
        }
        let term = self.operation(rank);
        self.depth -= 1;
        term
    }

    fn operand(&mut self) -> Result<String, String> {
        if self.eat("!") || self.eat("¬") || self.eat("not ") {
            return Ok(format!("(not {})", self.nested(RELATIONS)?));
        } else if self.eat("-") || self.eat("−") {
            return Ok(format!("(- {})", self.nested(OPERATORS.len())?));
        }
        let mut term = if self.eat("(") {
            let inner = self.nested(0)?;
            self.expect(")")?;
            inner
        } else {
            self.application()?
        };
        while self.eat("[") {
            term = format!("(select {term} {})", self.nested(0)?);
            self.expect("]")?;
        }
        Ok(term)
    }

    /// A number, or a name with its arguments if it has any.
    fn application(&mut self) -> Result<String, String> {
        let length = match self.rest.strip_prefix('|') {
            Some(quoted) => quoted.find('|').map_or(0, |end| end + 2),
            None => self.rest.find(|c| !is_name_part(c)).unwrap_or(self.rest.len()),
        };
        if length == 0 {
            return Err(self.expected("a name or a number"));
        }
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        let mut term = if name.is_ascii() || name.starts_with('|') {
            name.to_owned()
        } else {
            format!("|{name}|")
        };
        if self.eat("(") {
            term = format!("({term} {}", self.nested(0)?);
            while self.eat(",") {
                term = format!("{term} {}", self.nested(0)?);
            }
            self.expect(")")?;
            term.push(')');
        }
        Ok(term)
    }
}
