//! Names, numbers, sorts and terms as SMT-LIB text that reads back to the same thing.
//!
//! A small term is printed as a tree. A large one binds its shared subterms with `let`, so the text
//! stays linear in the size of the graph.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Division, Op, Sort, SortId, Term, Terms};
use crate::number::Rational;

/// The largest tree that is printed without `let`.
const LARGEST_TREE: usize = 500;

/// A term that is abbreviated is named by this and its index.
pub(crate) const ABBREVIATION: &str = "?t";

const RESERVED: [&str; 8] = ["!", "_", "as", "let", "forall", "exists", "match", "par"];

/// A symbol, between bars if it needs them.
pub(crate) struct Name<'a>(pub &'a str);

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_letter = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
        let is_simple = self.0.starts_with(|c: char| !c.is_ascii_digit())
            && self.0.chars().all(is_letter)
            && !RESERVED.contains(&self.0);
        if is_simple { f.write_str(self.0) } else { write!(f, "|{}|", self.0) }
    }
}

/// A number of sort Int or Real: `3`, `3.0`, `(- (/ 1.0 3.0))`.
pub(crate) struct Numeral<'a>(pub &'a Rational, pub SortId);

impl Display for Numeral<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let &Self(number, sort) = self;
        if number.is_negative() {
            write!(f, "(- {})", Numeral(&number.abs(), sort))
        } else if !number.is_integer() {
            write!(f, "(/ {}.0 {}.0)", number.numerator(), number.denominator())
        } else if sort == SortId::REAL {
            write!(f, "{number}.0")
        } else {
            write!(f, "{number}")
        }
    }
}

struct SortText<'a>(&'a Terms, SortId);

impl Display for SortText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let &Self(terms, sort) = self;
        match terms.sort_info(sort) {
            None => f.write_str(["Bool", "Int", "Real"][sort.0 as usize]),
            Some(&Sort::Array(index, element)) => {
                write!(f, "(Array {} {})", Self(terms, index), Self(terms, element))
            }
            Some(Sort::Declared { name, arguments, .. }) if arguments.is_empty() => {
                Name(name).fmt(f)
            }
            Some(Sort::Declared { name, arguments, .. }) => {
                write!(f, "({}", Name(name))?;
                arguments.iter().try_for_each(|&sort| write!(f, " {}", Self(terms, sort)))?;
                f.write_str(")")
            }
        }
    }
}

struct TermText<'a> {
    terms: &'a Terms,
    root: Term,
    /// The subterms that are printed by name, and the start of their names. Unless they are
    /// borrowed from the caller, `let` binds them.
    bound: Cow<'a, FxHashSet<Term>>,
    prefix: String,
    /// Constants and functions that are printed with their sort.
    is_overloaded: &'a dyn Fn(&str) -> bool,
}

/// What is left to print of a term.
enum Piece {
    Argument(Term),
    /// The text that closes this term.
    End(Term),
    Text(&'static str),
}

impl Terms {
    /// A sort as SMT-LIB text.
    pub fn display_sort(&self, sort: SortId) -> impl Display + '_ {
        SortText(self, sort)
    }

    /// A term as SMT-LIB text. A first-order assignment is shown as an equality.
    pub fn display(&self, term: Term) -> impl Display + '_ {
        self.display_qualified(term, &|_| false)
    }

    /// The same, with `(as f S)` for each name `f` that `is_overloaded`.
    pub(crate) fn display_qualified<'a>(
        &'a self,
        root: Term,
        is_overloaded: &'a dyn Fn(&str) -> bool,
    ) -> impl Display + 'a {
        let (bound, prefix) = (Cow::default(), ABBREVIATION.to_owned());
        let mut text = TermText { terms: self, root, bound, prefix, is_overloaded };
        if !self.is_small_tree(root, &text.bound) {
            text.bind_shared_subterms();
        }
        text
    }

    /// A term in which those that are `defined` stand by their [abbreviation](ABBREVIATION).
    pub(crate) fn display_abbreviated<'a>(
        &'a self,
        root: Term,
        defined: &'a FxHashSet<Term>,
    ) -> impl Display + 'a {
        let (bound, prefix) = (Cow::Borrowed(defined), ABBREVIATION.to_owned());
        TermText { terms: self, root, bound, prefix, is_overloaded: &|_| false }
    }

    /// Whether a term is small when written out down to the `leaves`.
    pub(crate) fn is_small_tree(&self, root: Term, leaves: &FxHashSet<Term>) -> bool {
        let mut pending = vec![root];
        for _ in 0..LARGEST_TREE {
            let Some(term) = pending.pop() else { break };
            if !leaves.contains(&term.atom()) {
                pending.extend(self.args(term));
            }
        }
        pending.is_empty()
    }
}

impl TermText<'_> {
    fn bind_shared_subterms(&mut self) {
        let mut uses = FxHashMap::<Term, u32>::default();
        for term in self.terms.subterms([self.root]) {
            for arg in self.terms.args(term) {
                *uses.entry(arg.atom()).or_default() += 1;
            }
            while self.name(term).is_some_and(|name| name.starts_with(&self.prefix)) {
                self.prefix.push('t');
            }
        }
        uses.retain(|&term, uses| *uses > 1 && !self.terms.args(term).is_empty());
        self.bound = Cow::Owned(uses.into_keys().collect());
    }

    fn name(&self, term: Term) -> Option<&str> {
        match self.terms.op(term) {
            Op::Apply(symbol) => Some(&self.terms.symbol(symbol).name),
            Op::Constructor(k) => {
                Some(self.terms.constructors(self.terms.sort(term)).get(k as usize)?)
            }
            _ => None,
        }
    }

    /// Prints `root`, with the bound terms by name, except the one being `defined`.
    fn tree(&self, root: Term, defined: Option<Term>, f: &mut Formatter<'_>) -> fmt::Result {
        let mut pending = Vec::new();
        self.open(root, defined, &mut pending, f)?;
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Argument(term) => {
                    f.write_str(" ")?;
                    self.open(term, None, &mut pending, f)?;
                }
                Piece::End(term) => self.close(term, f)?,
                Piece::Text(text) => f.write_str(text)?,
            }
        }
        Ok(())
    }

    fn open(
        &self,
        term: Term,
        defined: Option<Term>,
        rest: &mut Vec<Piece>,
        f: &mut Formatter,
    ) -> fmt::Result {
        if term == Term::FALSE {
            return f.write_str("false");
        }
        if term.is_negated() {
            f.write_str("(not ")?;
            rest.push(Piece::Text(")"));
        }
        if Some(term) != defined && self.bound.contains(&term.atom()) {
            return write!(f, "{}{}", self.prefix, term.index());
        }
        let args = self.terms.args(term);
        if !args.is_empty() {
            f.write_str("(")?;
            rest.push(Piece::End(term));
            rest.extend(args.iter().rev().map(|&arg| Piece::Argument(arg)));
        }
        self.operator(term, f)
    }

    fn operator(&self, term: Term, f: &mut Formatter<'_>) -> fmt::Result {
        let sort = self.terms.sort(term);
        let sort_text = SortText(self.terms, sort);
        f.write_str(match self.terms.op(term) {
            Op::Constructor(label) if self.terms.is_uninterpreted(sort) => {
                return write!(f, "(as @{label} {sort_text})");
            }
            Op::Apply(_) | Op::Constructor(_) => {
                return match self.name(term).unwrap_or_default() {
                    name if (self.is_overloaded)(name) => {
                        write!(f, "(as {} {sort_text})", Name(name))
                    }
                    name => Name(name).fmt(f),
                };
            }
            Op::Number(id) => return Numeral(self.terms.rational(id), sort).fmt(f),
            Op::ConstantArray => return write!(f, "(as const {sort_text})"),
            Op::True => "true",
            Op::And => "and",
            Op::Or => "or",
            Op::Equal | Op::HasValue(_) | Op::HasLabel(_) => "=",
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
            Op::ByZero(Division::Real) => "/",
            Op::ByZero(Division::Div) => "div",
            Op::ByZero(Division::Mod) => "mod",
            Op::Select => "select",
            Op::Store => "store",
            Op::Diff => "@diff",
        })
    }

    fn close(&self, term: Term, f: &mut Formatter<'_>) -> fmt::Result {
        let sort = self.terms.sort(self.terms.args(term)[0]);
        match self.terms.op(term) {
            Op::ByZero(_) => write!(f, " {})", Numeral(&Rational::ZERO, sort)),
            Op::HasValue(id) => write!(f, " {})", Numeral(self.terms.rational(id), sort)),
            Op::HasLabel(label) => write!(f, " (as @{label} {}))", SortText(self.terms, sort)),
            _ => f.write_str(")"),
        }
    }
}

impl Display for TermText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Cow::Owned(bound) = &self.bound else { return self.tree(self.root, None, f) };
        let mut bound: Vec<Term> = bound.iter().copied().collect();
        bound.sort_unstable();
        for &term in &bound {
            write!(f, "(let (({}{} ", self.prefix, term.index())?;
            self.tree(term, Some(term), f)?;
            f.write_str(")) ")?;
        }
        self.tree(self.root, None, f)?;
        bound.iter().try_for_each(|_| f.write_str(")"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_bars_only_when_they_need_them() {
        let printed = ["x!1", "1x", "a b", "", "let"].map(|name| Name(name).to_string());
        assert_eq!(printed, ["x!1", "|1x|", "|a b|", "||", "|let|"]);
    }

    #[test]
    fn numbers_are_printed_as_the_standard_spells_them() {
        let real = |text| Numeral(&Rational::parse(text).unwrap(), SortId::REAL).to_string();
        assert_eq!(["1", "-2", "-1/3"].map(real), ["1.0", "(- 2.0)", "(- (/ 1.0 3.0))"]);
        assert_eq!(Numeral(&(-1).into(), SortId::INT).to_string(), "(- 1)");
    }

    #[test]
    fn an_exponentially_shared_term_has_linear_text() {
        let mut terms = Terms::default();
        let symbol = terms.declare("p", &[], SortId::BOOL);
        let mut term = terms.make(Op::Apply(symbol), &[]);
        term = terms.or(&[term, !term]);
        assert_eq!(terms.display(!term).to_string(), "(not (or p (not p)))");
        for _ in 0..100 {
            term = terms.and(&[term, !term]);
        }
        assert!(terms.display(term).to_string().len() < 5000);
    }
}
