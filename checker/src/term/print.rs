//! Terms and sorts as SMT-LIB text, for messages. No verdict depends on it.

use std::collections::{BTreeMap, BinaryHeap};

use cdsat_proof::Division;

use super::{Op, Sort, SortOp, Term, Terms};
use crate::problem::spell;
use crate::rational::Rational;

/// How many bytes of a term a message quotes.
const QUOTE: usize = 200;
/// Definitions can make the text of a sort exponentially long.
const MAX_SORT: usize = 10_000;

enum Piece {
    Term(Term),
    Text(&'static str),
}

impl Terms {
    /// The start of a term's text.
    pub(crate) fn quote(&self, term: Term) -> String {
        let mut text = String::new();
        self.write(term, &BTreeMap::new(), &mut text, QUOTE);
        text
    }

    /// A whole term, with a `let` for each deep subterm that it holds twice.
    pub(crate) fn print(&self, term: Term) -> String {
        // Oldest last, so that all the uses of a subterm leave the queue together.
        let (mut queue, mut shared) = (BinaryHeap::from([term.atom()]), Vec::new());
        let mut previous = None;
        while let Some(next) = queue.pop() {
            let arguments = self.shape(next).1;
            if previous.replace(next) != Some(next) {
                queue.extend(arguments.iter().map(|argument| argument.atom()));
            } else if shared.last() != Some(&next)
                && (arguments.len() > 3
                    || arguments.iter().any(|a| !self.shape(a.atom()).1.is_empty()))
            {
                shared.push(next);
            }
        }
        let (mut text, mut names) = (String::new(), BTreeMap::new());
        for &subterm in shared.iter().rev() {
            // No problem can declare a name that starts with `@`.
            let name = format!("@t{}", names.len());
            text += &format!("(let (({name} ");
            self.write(subterm, &names, &mut text, usize::MAX);
            text += ")) ";
            names.insert(subterm, name);
        }
        self.write(term, &names, &mut text, usize::MAX);
        text + &")".repeat(shared.len())
    }

    fn write(&self, term: Term, names: &BTreeMap<Term, String>, text: &mut String, limit: usize) {
        let mut pieces = vec![Piece::Term(term)];
        while let Some(piece) = pieces.pop() {
            match piece {
                _ if text.len() > limit => return text.push('…'),
                Piece::Text(piece) => *text += piece,
                Piece::Term(Term::FALSE) => *text += "false",
                Piece::Term(term) if names.contains_key(&term) => *text += &names[&term],
                Piece::Term(term) => {
                    let (op, arguments) = self.shape(term);
                    let arguments = if op == Op::Not { &[!term] } else { arguments };
                    if !arguments.is_empty() {
                        text.push('(');
                        pieces.push(Piece::Text(if matches!(op, Op::ByZero(_)) {
                            " 0)"
                        } else {
                            ")"
                        }));
                    }
                    *text += &self.op_name(op);
                    pieces.extend(
                        arguments.iter().rev().flat_map(|&a| [Piece::Term(a), Piece::Text(" ")]),
                    );
                }
            }
        }
    }

    fn op_name(&self, op: Op) -> String {
        let name = match op {
            Op::Apply(symbol) => &spell(&self.symbols[symbol as usize].name),
            Op::Number(number, sort) => &number_text(&self.numbers[number], sort),
            Op::Constructor(sort, position) => {
                match self.sorts.constructors(sort).get(position as usize) {
                    Some(name) => &spell(name),
                    None => "an unknown constructor",
                }
            }
            Op::ConstantArray(sort) => &format!("(as const {})", self.sort_name(sort)),
            Op::HasValue(number) => {
                &format!("@value {}", number_text(&self.numbers[number], Sort::INT))
            }
            Op::HasLabel(label) => &format!("@label {label}"),
            Op::Parameter(position, _) => &format!("@parameter{position}"),
            Op::And => "and",
            Op::Or => "or",
            Op::Equal => "=",
            Op::Distinct => "distinct",
            Op::Ite => "ite",
            Op::Less => "<",
            Op::LessEqual => "<=",
            Op::Greater => ">",
            Op::GreaterEqual => ">=",
            Op::Add => "+",
            Op::Scale | Op::Product => "*",
            Op::ToReal => "to_real",
            Op::Floor => "to_int",
            Op::ByZero(division) | Op::Deferred(division) => match division {
                Division::Real => "/",
                Division::Div => "div",
                Division::Mod => "mod",
            },
            Op::Select => "select",
            Op::Store => "store",
            Op::Diff => "@diff",
            Op::True => "true",
            Op::Not => "not",
        };
        name.to_owned()
    }

    pub(crate) fn sort_name(&self, sort: Sort) -> String {
        let mut text = String::new();
        self.write_sort(sort, &mut text);
        text
    }

    fn write_sort(&self, sort: Sort, text: &mut String) {
        let (op, arguments) = self.sorts.shape(sort);
        if text.len() > MAX_SORT {
            return text.push('…');
        }
        *text += if arguments.is_empty() { "" } else { "(" };
        *text += &match op {
            SortOp::Declared(position) => spell(&self.sorts.declarations[position as usize].name),
            _ => format!("{op:?}"),
        };
        for &argument in arguments {
            text.push(' ');
            self.write_sort(argument, text);
        }
        *text += if arguments.is_empty() { "" } else { ")" };
    }

    /// The sorts of some arguments, as a list.
    pub(crate) fn sort_names(&self, arguments: &[Term]) -> String {
        let names: Vec<_> =
            arguments.iter().take(20).map(|&a| self.sort_name(self.sort(a))).collect();
        format!("({})", names.join(" "))
    }

    pub(super) fn ill_sorted(&self, op: Op, arguments: &[Term]) -> String {
        match op {
            Op::Constructor(sort, position) if arguments.is_empty() => {
                format!("ill-sorted term: {} has no element {position}", self.sort_name(sort))
            }
            Op::Number(number, sort) if arguments.is_empty() => {
                format!(
                    "ill-sorted term: {} is not of sort {}",
                    self.numbers[number],
                    self.sort_name(sort)
                )
            }
            _ => format!(
                "ill-sorted term: {} cannot take {}",
                self.op_name(op),
                self.sort_names(arguments)
            ),
        }
    }
}

fn number_text(number: &Rational, sort: Sort) -> String {
    let point = if sort == Sort::REAL { ".0" } else { "" };
    let magnitude = number.abs().to_string();
    let magnitude = match magnitude.split_once('/') {
        Some((numerator, denominator)) => format!("(/ {numerator}{point} {denominator}{point})"),
        None => magnitude + point,
    };
    if *number < Rational::ZERO { format!("(- {magnitude})") } else { magnitude }
}
