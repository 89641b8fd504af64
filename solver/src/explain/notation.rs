//! Infix notation with the user's names, as the papers write terms.
//!
//! A term may be deep, or huge once its sharing is unfolded, so the text stops at a fixed length.

use cdsat_check::one_line;
use rustc_hash::FxHashSet;

use crate::number::Rational;
use crate::term::linear::{Linear, is_variable};
use crate::term::{Division, Op, SortId, Term, Terms};
use crate::value::Value;

/// The bytes after which a term is cut, and the depth below which it is.
const MAX_LENGTH: usize = 400;
const MAX_DEPTH: usize = 24;

/// The letters of the first labels. The papers start at `c`.
pub(super) const LABELS: &str = "cdefghijklmnopqrstuvwxyzab";

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Junction,
    Relation,
    Sum,
    Product,
    Atom,
}

pub(super) struct Notation {
    pub terms: Terms,
    /// The subterms of the input, in the order of their indices.
    pub input: Vec<Term>,
    is_input: FxHashSet<Term>,
    /// The sorts of its arithmetic variables.
    pub numeric_sorts: FxHashSet<SortId>,
}

/// Whether a name may hold this character and still be written without bars.
pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '$' | '?')
}

fn name(name: &str) -> String {
    let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
    if starts_well && name.chars().all(is_name_part) {
        name.into()
    } else {
        format!("|{}|", one_line(name))
    }
}

fn label(label: u32) -> String {
    LABELS.chars().nth(label as usize).map_or(format!("@{label}"), |letter| format!("@{letter}"))
}

pub(super) fn number(number: &Rational) -> String {
    number.to_string().replace('-', "−")
}

impl Notation {
    pub fn new(terms: Terms, inputs: impl Iterator<Item = Term>) -> Self {
        let input = terms.subterms(inputs);
        let variables = input.iter().filter(|&&term| is_variable(&terms, term));
        let sorts = variables.map(|&term| terms.sort(term));
        let numeric_sorts = sorts.filter(|&sort| terms.is_numeric(sort)).collect();
        Self { terms, is_input: input.iter().copied().collect(), input, numeric_sorts }
    }

    /// Whether the search has made this term up.
    pub fn is_new(&self, term: Term) -> bool {
        !self.is_input.contains(&term.atom())
    }

    pub fn is_first_order(&self, assignment: Term) -> bool {
        matches!(self.terms.op(assignment), Op::HasValue(_) | Op::HasLabel(_))
    }

    pub fn text(&self, term: Term) -> String {
        let mut text = String::new();
        self.write(term, Binding::Junction, 0, &mut text);
        text
    }

    /// The formulas, joined by `∨`.
    pub fn clause(&self, formulas: &[Term]) -> String {
        let mut text = String::new();
        let binding = if formulas.len() > 1 { Binding::Sum } else { Binding::Junction };
        self.list(formulas, " ∨ ", binding, 0, &mut text);
        text
    }

    /// Recurses on the nesting of the sort, which the input language limits.
    pub fn value(&self, value: &Value, sort: SortId) -> String {
        match value {
            Value::Bool(holds) => holds.to_string(),
            Value::Number(value) => number(value),
            Value::Element(element) => (self.terms.constructors(sort).get(*element as usize))
                .map_or_else(|| label(*element), |constructor| name(constructor)),
            Value::Array(array) => {
                let (index, element) = self.terms.array_sorts(sort).unwrap_or((sort, sort));
                let cell =
                    |(i, v)| format!("{} ↦ {}, ", self.value(i, index), self.value(v, element));
                let cells: String = array.exceptions.iter().map(cell).collect();
                let rest = if cells.is_empty() { "all" } else { "others" };
                format!("[{cells}{rest} ↦ {}]", self.value(&array.default, element))
            }
        }
    }

    pub fn linear(&self, form: &Linear) -> String {
        let mut text = String::new();
        for (x, coefficient) in &form.monomials {
            let magnitude = sign(coefficient, text.is_empty(), &mut text);
            self.monomial(&magnitude, *x, 0, &mut text);
        }
        if text.is_empty() || !form.constant.is_zero() {
            let magnitude = sign(&form.constant, text.is_empty(), &mut text);
            text += &number(&magnitude);
        }
        text
    }

    fn monomial(&self, magnitude: &Rational, x: Term, depth: usize, out: &mut String) {
        if !magnitude.is_one() {
            *out += &format!("{}·", number(magnitude));
        }
        self.write(x, Binding::Product, depth, out);
    }

    /// Writes `term` where an operator must bind at least as tightly as `context`.
    fn write(&self, mut term: Term, context: Binding, depth: usize, out: &mut String) {
        if depth > MAX_DEPTH || out.len() > MAX_LENGTH {
            return out.push('…');
        }
        while self.terms.op(term) == Op::ToReal {
            term = self.terms.args(term)[0];
        }
        let op = self.terms.op(term);
        let relation = self.relation(term);
        if term.is_negated() && relation.is_none() && op != Op::True {
            out.push('¬');
            return self.write(!term, Binding::Atom, depth + 1, out);
        }
        let binding = match op {
            Op::And | Op::Or => Binding::Junction,
            Op::HasValue(_) | Op::HasLabel(_) => Binding::Relation,
            _ if relation.is_some() => Binding::Relation,
            Op::Add => Binding::Sum,
            Op::Scale | Op::Product => Binding::Product,
            _ => Binding::Atom,
        };
        out.extend((binding < context).then_some('('));
        match relation {
            Some(relation) => self.list(self.terms.args(term), relation, Binding::Sum, depth, out),
            None => self.operation(term, depth, out),
        }
        out.extend((binding < context).then_some(')'));
    }

    /// The sign between the sides of a literal. An inequality of the input keeps its own sign
    /// when it is negated, so that the reader knows it again.
    fn relation(&self, literal: Term) -> Option<&'static str> {
        let (own, opposite) = match self.terms.op(literal) {
            Op::Equal => return Some(if literal.is_negated() { " ≠ " } else { " = " }),
            Op::Less => (" < ", " ≥ "),
            Op::LessEqual => (" ≤ ", " > "),
            Op::Greater => (" > ", " ≤ "),
            Op::GreaterEqual => (" ≥ ", " < "),
            _ => return None,
        };
        if literal.is_negated() { self.is_new(literal).then_some(opposite) } else { Some(own) }
    }

    fn operation(&self, term: Term, depth: usize, out: &mut String) {
        let (terms, args) = (&self.terms, self.terms.args(term));
        let function = match terms.op(term) {
            Op::True => (term == Term::TRUE).to_string(),
            Op::Apply(symbol) => name(&terms.symbol(symbol).name),
            Op::Number(id) => number(terms.rational(id)),
            Op::Constructor(position) => self.value(&Value::Element(position), terms.sort(term)),
            Op::And => return self.list(args, " ∧ ", Binding::Sum, depth, out),
            Op::Or => return self.list(args, " ∨ ", Binding::Sum, depth, out),
            Op::Add => return self.sum(args, depth, out),
            Op::Scale => return self.sum(&[term], depth, out),
            Op::Product => return self.list(args, "·", Binding::Product, depth, out),
            Op::Select => {
                self.write(args[0], Binding::Atom, depth + 1, out);
                out.push('[');
                self.write(args[1], Binding::Junction, depth + 1, out);
                return out.push(']');
            }
            Op::HasValue(id) => return self.assignment(args[0], &number(terms.rational(id)), out),
            Op::HasLabel(element) => return self.assignment(args[0], &label(element), out),
            Op::ByZero(Division::Real) => "quotient_by_zero".into(),
            Op::ByZero(Division::Div) => "div_by_zero".into(),
            Op::ByZero(Division::Mod) => "mod_by_zero".into(),
            Op::ConstantArray => "const".into(),
            // The operators that are left go by their own names: ite, store, distinct and so on.
            op => format!("{op:?}").to_lowercase(),
        };
        *out += &function;
        if !args.is_empty() {
            out.push('(');
            self.list(args, ", ", Binding::Junction, depth, out);
            out.push(')');
        }
    }

    fn assignment(&self, term: Term, value: &str, out: &mut String) {
        self.write(term, Binding::Sum, 0, out);
        *out += &format!(" ← {value}");
    }

    fn sum(&self, parts: &[Term], depth: usize, out: &mut String) {
        for (position, &part) in parts.iter().enumerate() {
            let is_first = position == 0;
            if out.len() > MAX_LENGTH {
                return out.push_str(" + …");
            } else if let Some(constant) = self.terms.number(part) {
                let magnitude = sign(constant, is_first, out);
                *out += &number(&magnitude);
            } else if let (Op::Scale, &[factor, x]) = (self.terms.op(part), self.terms.args(part))
                && let Some(factor) = self.terms.number(factor)
            {
                let magnitude = sign(factor, is_first, out);
                self.monomial(&magnitude, x, depth + 1, out);
            } else {
                sign(&Rational::ONE, is_first, out);
                self.write(part, Binding::Sum, depth + 1, out);
            }
        }
    }

    fn list(
        &self,
        parts: &[Term],
        between: &str,
        context: Binding,
        depth: usize,
        out: &mut String,
    ) {
        for (position, &part) in parts.iter().enumerate() {
            if position > 0 {
                out.push_str(between);
            }
            if out.len() > MAX_LENGTH {
                return out.push('…');
            }
            self.write(part, context, depth + 1, out);
        }
    }
}

/// Writes the sign with which a number joins a sum, and gives what is left of the number.
fn sign(number: &Rational, is_first: bool, out: &mut String) -> Rational {
    out.push_str(match (number.is_negative(), is_first) {
        (true, true) => "−",
        (true, false) => " − ",
        (false, true) => "",
        (false, false) => " + ",
    });
    number.abs()
}
