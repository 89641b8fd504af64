//! Values and models as SMT-LIB text that other tools read.

use std::fmt::{self, Display, Formatter};

use super::{DIVISIONS, Model, division_sort};
use crate::term::{Division, Name, Numeral, Op, SortId, SymbolId, Terms};
use crate::value::Value;

/// A value of a sort. An array is a chain of stores into a constant array.
pub(crate) struct ValueText<'a>(pub &'a Value, pub SortId, pub &'a Terms);

impl Display for ValueText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let &Self(value, sort, terms) = self;
        match value {
            Value::Bool(holds) => holds.fmt(f),
            Value::Number(number) => Numeral(number, sort).fmt(f),
            Value::Element(label) => match terms.constructors(sort).get(*label as usize) {
                Some(name) if terms.is_shared_constructor(name) => {
                    write!(f, "(as {} {})", Name(name), terms.display_sort(sort))
                }
                Some(name) => Name(name).fmt(f),
                None => write!(f, "(as @{label} {})", terms.display_sort(sort)),
            },
            Value::Array(array) => {
                let (index, element) = terms.array_sorts(sort).ok_or(fmt::Error)?;
                array.exceptions.iter().try_for_each(|_| f.write_str("(store "))?;
                let default = Self(&array.default, element, terms);
                write!(f, "((as const {}) {default})", terms.display_sort(sort))?;
                array.exceptions.iter().try_for_each(|(at, value)| {
                    write!(f, " {} {})", Self(at, index, terms), Self(value, element, terms))
                })
            }
        }
    }
}

struct ModelText<'a> {
    model: &'a Model,
    symbols: &'a [SymbolId],
    terms: &'a Terms,
}

impl Model {
    /// The response to `get-model`: a definition of each symbol, and of any division by zero.
    pub fn display<'a>(&'a self, symbols: &'a [SymbolId], terms: &'a Terms) -> impl Display + 'a {
        ModelText { model: self, symbols, terms }
    }
}

impl Display for ModelText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("(\n")?;
        for sort in self.model.universe.labelled_sorts() {
            let name = self.terms.display_sort(sort).to_string().replace(['\n', '\r'], " ");
            write!(f, "  ; the elements of {name} are")?;
            self.model.universe.labels(sort).iter().try_for_each(|label| write!(f, " @{label}"))?;
            f.write_str("\n")?;
        }
        for &id in self.symbols {
            let symbol = self.terms.symbol(id);
            self.definition(Op::Apply(id), &symbol.name, &symbol.parameters, symbol.result, f)?;
        }
        for division in DIVISIONS {
            let (op, sort) = (Op::ByZero(division), division_sort(division));
            // Z3's names, and like those they take the zero as a second argument.
            let name = match division {
                Division::Real => "/0",
                Division::Div => "div0",
                Division::Mod => "mod0",
            };
            if self.model.tables.contains_key(&op) {
                self.definition(op, name, &[sort, sort], sort, f)?;
            }
        }
        f.write_str(")")
    }
}

impl ModelText<'_> {
    fn definition(
        &self,
        function: Op,
        name: &str,
        parameters: &[SortId],
        result: SortId,
        f: &mut Formatter<'_>,
    ) -> fmt::Result {
        let Self { model, terms, .. } = *self;
        write!(f, "  (define-fun {} (", Name(name))?;
        for (k, &sort) in parameters.iter().enumerate() {
            write!(f, "{}(x!{k} {})", if k == 0 { "" } else { " " }, terms.display_sort(sort))?;
        }
        write!(f, ") {}", terms.display_sort(result))?;
        let mut open = 1;
        for (args, value) in model.entries(function) {
            f.write_str(if args.len() > 1 { "\n    (ite (and" } else { "\n    (ite" })?;
            for (k, (arg, &sort)) in args.iter().zip(parameters).enumerate() {
                write!(f, " (= x!{k} {})", ValueText(arg, sort, terms))?;
            }
            let close = if args.len() > 1 { ")" } else { "" };
            write!(f, "{close} {}", ValueText(value, result, terms))?;
            open += 1;
        }
        let otherwise = model.otherwise(function, result, terms);
        writeln!(f, " {}{}", ValueText(&otherwise, result, terms), ")".repeat(open))
    }
}
