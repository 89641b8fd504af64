//! The checker's terms as text. A long term is defined once under a name, so the output is linear
//! in the certificate however often its steps repeat that term.

use std::rc::Rc;

use cdsat_check::TermView;
use cdsat_proof::{Division, Op, Sort, SortId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::number::Rational;
use crate::term::{Name, Numeral};

/// A term whose text has more bytes than this gets a name.
const LONGEST: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    /// Names are the problem's, and `x ← 3` is written as in the papers.
    Person,
    /// All is standard SMT-LIB. Each name gets a suffix that tells it from every other, whether
    /// overloaded, popped or built in.
    Solver,
}

pub(super) struct Notation {
    audience: Audience,
    texts: FxHashMap<Term, Rc<str>>,
    /// The names that a solver has been told about.
    declared: FxHashSet<String>,
    /// The declarations and definitions that must be printed before the texts given out so far.
    pub(super) preamble: Vec<String>,
}

impl Notation {
    pub(super) fn new(audience: Audience) -> Self {
        let (texts, declared, preamble) = Default::default();
        Self { audience, texts, declared, preamble }
    }

    pub(super) fn text(&mut self, root: TermView) -> String {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let is_new = |term: &TermView| !self.texts.contains_key(&term.id().atom());
            if !is_new(&term) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            pending.extend(term.arguments().into_iter().rev().filter(is_new));
            if pending.len() == waiting {
                let text = self.abbreviated(term);
                self.texts.insert(term.id().atom(), text.into());
            }
        }
        self.signed(root)
    }

    fn signed(&self, term: TermView) -> String {
        let text = &self.texts[&term.id().atom()];
        match term.id() {
            Term::FALSE => "false".into(),
            id if id.is_negated() => format!("(not {text})"),
            _ => text.to_string(),
        }
    }

    fn abbreviated(&mut self, term: TermView) -> String {
        let (text, index) = (self.spelled(term), term.id().index());
        if text.len() <= LONGEST {
            return text;
        }
        let (name, definition) = match self.audience {
            Audience::Person => (format!("@t{index}"), format!("@t{index} := {text}")),
            Audience::Solver => {
                let sort = self.sort(term, term.sort());
                (format!("t!{index}"), format!("(define-fun t!{index} () {sort} {text})"))
            }
        };
        self.preamble.push(definition);
        name
    }

    /// The text of a term without its negation, from those of its arguments.
    fn spelled(&mut self, term: TermView) -> String {
        let arguments: Vec<_> = term.arguments().into_iter().map(|a| self.signed(a)).collect();
        let arguments = arguments.join(" ");
        let is_for_person = self.audience == Audience::Person;
        let Some(op) = term.op() else { return "true".into() };
        let head = match op {
            Op::Number(number, sort) => return numeral(&number, sort),
            Op::Constructor(sort, position) => return self.constructor(term, sort, position),
            Op::HasValue(number) => {
                let value = numeral(&number, term.arguments()[0].sort());
                let text =
                    format!("({} {arguments} {value})", if is_for_person { "←" } else { "=" });
                return text;
            }
            Op::HasLabel(label) if is_for_person => return format!("(← {arguments} @{label})"),
            Op::HasLabel(label) => return self.labelled(term.arguments()[0], &arguments, label),
            Op::Apply(symbol) => {
                self.function(term, term.name().unwrap_or_default(), &format!("f{}", symbol.0))
            }
            Op::Diff => self.function(term, "diff", &format!("d{}", term.arguments()[0].sort().0)),
            Op::ByZero(Division::Real) => self.function(term, "/0", "z"),
            Op::ByZero(Division::Div) => self.function(term, "div0", "z"),
            Op::ByZero(Division::Mod) => self.function(term, "mod0", "z"),
            Op::ConstantArray(_) if is_for_person => "const".into(),
            Op::ConstantArray(sort) => format!("(as const {})", self.sort(term, sort)),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Equal => "=".into(),
            Op::Distinct => "distinct".into(),
            Op::Ite => "ite".into(),
            Op::Less => "<".into(),
            Op::LessEqual => "<=".into(),
            Op::Greater => ">".into(),
            Op::GreaterEqual => ">=".into(),
            Op::Add => "+".into(),
            Op::Scale | Op::Product => "*".into(),
            Op::ToReal => "to_real".into(),
            Op::Floor => "to_int".into(),
            Op::Select => "select".into(),
            Op::Store => "store".into(),
        };
        if arguments.is_empty() { head } else { format!("({head} {arguments})") }
    }

    fn name(&self, name: &str, suffix: &str) -> String {
        match self.audience {
            Audience::Person => Name(name).to_string(),
            Audience::Solver => Name(&format!("{name}!{suffix}")).to_string(),
        }
    }

    /// Whether `name` has yet to be declared. It counts as declared from now on.
    fn introduces(&mut self, name: &str) -> bool {
        self.audience == Audience::Solver && self.declared.insert(name.to_owned())
    }

    /// The name of the uninterpreted function that `term` applies.
    fn function(&mut self, term: TermView, name: &str, suffix: &str) -> String {
        let name = self.name(name, suffix);
        if self.introduces(&name) {
            let parameters = term.arguments().into_iter().map(|a| self.sort(a, a.sort()));
            let parameters = parameters.collect::<Vec<_>>().join(" ");
            let result = self.sort(term, term.sort());
            self.preamble.push(format!("(declare-fun {name} ({parameters}) {result})"));
        }
        name
    }

    /// A label is a number that leads back to its element, so no two elements share one.
    fn labelled(&mut self, term: TermView, text: &str, label: u32) -> String {
        let [to, from] = ["label", "element"].map(|name| format!("{name}!l{}", term.sort().0));
        if self.introduces(&to) {
            let sort = self.sort(term, term.sort());
            self.preamble.push(format!("(declare-fun {to} ({sort}) Int)"));
            self.preamble.push(format!("(declare-fun {from} (Int) {sort})"));
        }
        format!("(and (= ({to} {text}) {label}) (= ({from} {label}) {text}))")
    }

    fn constructor(&mut self, view: TermView, sort: SortId, position: u32) -> String {
        if self.audience == Audience::Solver {
            self.sort(view, sort);
        }
        match view.describe(sort) {
            Some(Sort::Declared { constructors, .. }) => {
                self.name(&constructors[position as usize], &format!("c{}", sort.0))
            }
            _ => unreachable!("the checker has sorted the term"),
        }
    }

    /// A sort's name for a solver. Recurses on its nesting, which the input language limits.
    fn sort(&mut self, view: TermView, sort: SortId) -> String {
        let Some(description) = view.describe(sort) else {
            return ["Bool", "Int", "Real"][sort.0 as usize].into();
        };
        let name = match &description {
            Sort::Array(..) => "Array",
            Sort::Declared { name, .. } => name,
        };
        let name = self.name(name, &format!("s{}", sort.0));
        if self.introduces(&name) {
            let declaration = match description {
                Sort::Array(index, element) => {
                    let (index, element) = (self.sort(view, index), self.sort(view, element));
                    format!("(define-sort {name} () (Array {index} {element}))")
                }
                Sort::Declared { constructors, .. } if constructors.is_empty() => {
                    format!("(declare-sort {name} 0)")
                }
                Sort::Declared { constructors, .. } => {
                    let suffix = format!("c{}", sort.0);
                    let all: Vec<_> = constructors.iter().map(|c| self.name(c, &suffix)).collect();
                    format!("(declare-datatype {name} (({})))", all.join(") ("))
                }
            };
            self.preamble.push(declaration);
        }
        name
    }
}

/// A number that the checker has accepted.
pub(super) fn numeral(number: &cdsat_proof::Number, sort: SortId) -> String {
    Rational::from_number(number).map_or_else(|| "?".into(), |it| Numeral(&it, sort).to_string())
}
