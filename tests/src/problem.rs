//! Generated problems. They are kept as sorted trees, so that they can be shrunk.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Bool,
    Int,
    Real,
    Uninterpreted(char),
    /// The enumeration with this many constructors.
    Enumeration(usize),
    Array(Rc<(Sort, Sort)>),
}

impl Sort {
    pub(crate) fn constructor(size: usize, position: usize) -> String {
        format!("e{size}_{position}")
    }

    /// Adds the commands that declare this sort and its parts.
    fn declare(&self, commands: &mut BTreeSet<String>) {
        match self {
            Self::Bool | Self::Int | Self::Real => {}
            Self::Uninterpreted(_) => _ = commands.insert(format!("(declare-sort {self} 0)")),
            &Self::Enumeration(size) => {
                let all = (0..size).map(|position| Self::constructor(size, position));
                let all = all.collect::<Vec<_>>().join(") (");
                commands.insert(format!("(declare-datatype {self} (({all})))"));
            }
            Self::Array(parts) => {
                parts.0.declare(commands);
                parts.1.declare(commands);
            }
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("Bool"),
            Self::Int => f.write_str("Int"),
            Self::Real => f.write_str("Real"),
            Self::Uninterpreted(name) => write!(f, "{name}"),
            Self::Enumeration(size) => write!(f, "E{size}"),
            Self::Array(parts) => write!(f, "(Array {} {})", parts.0, parts.1),
        }
    }
}

/// A term, printed as `(head arguments tail)`. A factor or divisor is part of the head or tail,
/// where shrinking leaves it alone.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) sort: Sort,
    pub(crate) head: Rc<str>,
    pub(crate) arguments: Rc<[Term]>,
    pub(crate) tail: Option<Rc<str>>,
}

impl Term {
    pub(crate) fn new(sort: &Sort, head: &str, arguments: impl Into<Rc<[Term]>>) -> Self {
        Self { sort: sort.clone(), head: head.into(), arguments: arguments.into(), tail: None }
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.arguments.iter().map(Self::size).sum::<usize>()
    }

    fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Self)) {
        visitor(self);
        self.arguments.iter().for_each(|argument| argument.visit(visitor));
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.arguments.is_empty() {
            return f.write_str(&self.head);
        }
        write!(f, "({}", self.head)?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {argument}"))?;
        self.tail.iter().try_for_each(|tail| write!(f, " {tail}"))?;
        f.write_str(")")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Sort>,
    pub(crate) result: Sort,
}

/// A problem with one query. It displays as an SMT-LIB script.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) symbols: Rc<[Symbol]>,
    pub(crate) assertions: Vec<Term>,
}

impl Problem {
    /// The commands that declare what the assertions use, a line each.
    pub fn declarations(&self) -> String {
        let (mut sorts, mut heads) = (BTreeSet::new(), BTreeSet::new());
        for assertion in &self.assertions {
            assertion.visit(&mut |term| {
                term.sort.declare(&mut sorts);
                heads.insert(&*term.head);
            });
        }
        let used = self.symbols.iter().filter(|symbol| heads.contains(&*symbol.name));
        let symbols = used.map(|Symbol { name, parameters, result }| {
            let parameters: Vec<String> = parameters.iter().map(Sort::to_string).collect();
            format!("(declare-fun {name} ({}) {result})", parameters.join(" "))
        });
        sorts.into_iter().chain(symbols).map(|command| command + "\n").collect()
    }

    /// The asserted formulas, as text.
    pub fn formulas(&self) -> impl Iterator<Item = String> + '_ {
        self.assertions.iter().map(Term::to_string)
    }

    /// The declarations and assertions, without a logic or a query.
    pub fn body(&self) -> String {
        self.formulas()
            .fold(self.declarations(), |text, formula| text + "(assert " + &formula + ")\n")
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "(set-logic ALL)\n{}(check-sat)", self.body())
    }
}
