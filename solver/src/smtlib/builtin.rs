//! The built-in operators of SMT-LIB: their names, and the sorts that they take and give.

use super::error::brief;
use crate::term::{SortId, Symbol, Terms};

/// A built-in operator of SMT-LIB. It takes as many arguments as it does there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Builtin {
    /// `true`
    True,
    /// `false`
    False,
    /// `not`
    Not,
    /// `and`
    And,
    /// `or`
    Or,
    /// `xor`
    Xor,
    /// `=>`
    Implies,
    /// `=`
    Equal,
    /// `distinct`
    Distinct,
    /// `ite`
    Ite,
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `*`
    Times,
    /// `/`
    Divide,
    /// `div`
    Div,
    /// `mod`
    Mod,
    /// `abs`
    Abs,
    /// `to_real`
    ToReal,
    /// `to_int`
    ToInt,
    /// `is_int`
    IsInt,
    /// `select`
    Select,
    /// `store`
    Store,
    /// `(as const S)`, for this array sort
    Constant(SortId),
}

impl Builtin {
    /// The operators that a plain name stands for. Those up to `ite` cannot be declared again.
    pub(crate) const NAMED: [(&str, Self); 26] = [
        ("true", Self::True),
        ("false", Self::False),
        ("not", Self::Not),
        ("and", Self::And),
        ("or", Self::Or),
        ("xor", Self::Xor),
        ("=>", Self::Implies),
        ("=", Self::Equal),
        ("distinct", Self::Distinct),
        ("ite", Self::Ite),
        ("<", Self::Less),
        ("<=", Self::LessEqual),
        (">", Self::Greater),
        (">=", Self::GreaterEqual),
        ("+", Self::Plus),
        ("-", Self::Minus),
        ("*", Self::Times),
        ("/", Self::Divide),
        ("div", Self::Div),
        ("mod", Self::Mod),
        ("abs", Self::Abs),
        ("to_real", Self::ToReal),
        ("to_int", Self::ToInt),
        ("is_int", Self::IsInt),
        ("select", Self::Select),
        ("store", Self::Store),
    ];

    pub(super) fn is_core(self) -> bool {
        Self::NAMED[..10].iter().any(|&(_, core)| core == self)
    }

    fn name(self) -> &'static str {
        Self::NAMED.iter().find(|named| named.1 == self).map_or("const", |named| named.0)
    }

    /// The sort of an application to arguments of these sorts, or why there is none.
    #[inline]
    pub(crate) fn result(self, terms: &Terms, sorts: &[SortId]) -> Result<SortId, String> {
        self.infer(terms, sorts).ok_or_else(|| {
            format!("`{}` takes {}, but is given {}", self.name(), self.takes(), list(terms, sorts))
        })
    }

    fn infer(self, terms: &Terms, sorts: &[SortId]) -> Option<SortId> {
        const BOOL: SortId = SortId::BOOL;
        const INT: SortId = SortId::INT;
        let all = |sort: SortId| sorts.iter().all(|&other| other == sort);
        let numeric = || common(sorts).filter(|&sort| terms.is_numeric(sort));
        match (self, sorts) {
            (Self::True | Self::False, []) | (Self::Not, [BOOL]) => Some(BOOL),
            (Self::And | Self::Or, _) | (Self::Xor | Self::Implies, [_, _, ..]) => {
                all(BOOL).then_some(BOOL)
            }
            (Self::Equal | Self::Distinct, [_, _, ..]) => common(sorts).and(Some(BOOL)),
            (Self::Ite, [BOOL, _, _]) => common(&sorts[1..]),
            (Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual, [_, _, ..])
            | (Self::IsInt, [_]) => numeric().and(Some(BOOL)),
            (Self::Plus | Self::Minus | Self::Times, _) | (Self::Abs, [_]) => numeric(),
            (Self::Divide, [_, _, ..]) | (Self::ToReal, [_]) => numeric().and(Some(SortId::REAL)),
            (Self::Div, [_, _, ..]) | (Self::Mod, [_, _]) => all(INT).then_some(INT),
            (Self::ToInt, [_]) => numeric().and(Some(INT)),
            (Self::Select, &[array, at]) => {
                let (index, element) = terms.array_sorts(array)?;
                fits(at, index).then_some(element)
            }
            (Self::Store, &[array, at, value]) => {
                let (index, element) = terms.array_sorts(array)?;
                (fits(at, index) && fits(value, element)).then_some(array)
            }
            (Self::Constant(array), &[value]) => {
                fits(value, terms.array_sorts(array)?.1).then_some(array)
            }
            _ => None,
        }
    }

    fn takes(self) -> &'static str {
        match self {
            Self::True | Self::False => "no arguments",
            Self::Not => "one formula",
            Self::And | Self::Or => "formulas",
            Self::Xor | Self::Implies => "two or more formulas",
            Self::Equal | Self::Distinct => "two or more terms of one sort",
            Self::Ite => "a formula and two terms of one sort",
            Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual | Self::Divide => {
                "two or more terms of sort Int or Real"
            }
            Self::Plus | Self::Minus | Self::Times => "one or more terms of sort Int or Real",
            Self::Div => "two or more terms of sort Int",
            Self::Mod => "two terms of sort Int",
            Self::Abs | Self::ToReal | Self::ToInt | Self::IsInt => "one term of sort Int or Real",
            Self::Select => "an array and an index",
            Self::Store => "an array, an index and an element",
            Self::Constant(_) => "an array sort and one of its elements",
        }
    }
}

/// Whether a term of sort `given` can stand where `wanted` is expected.
pub(super) fn fits(given: SortId, wanted: SortId) -> bool {
    given == wanted || (given, wanted) == (SortId::INT, SortId::REAL)
}

/// Fails unless a declared function takes arguments of these sorts.
pub(crate) fn check_call(terms: &Terms, symbol: &Symbol, sorts: &[SortId]) -> Result<(), String> {
    let Symbol { name, parameters, .. } = symbol;
    if sorts.len() == parameters.len() && sorts.iter().zip(parameters).all(|(&a, &b)| fits(a, b)) {
        return Ok(());
    }
    Err(format!("`{name}` takes {}, but is given {}", list(terms, parameters), list(terms, sorts)))
}

/// The sort that all of `sorts` fit.
fn common(sorts: &[SortId]) -> Option<SortId> {
    let widest = *sorts.iter().max()?;
    sorts.iter().all(|&sort| fits(sort, widest)).then_some(widest)
}

/// Sorts of arguments, for a message.
pub(super) fn list(terms: &Terms, sorts: &[SortId]) -> String {
    if sorts.is_empty() {
        return "no arguments".to_owned();
    }
    let names: Vec<_> = sorts.iter().take(50).map(|&s| brief(terms.display_sort(s))).collect();
    format!("({})", brief(names.join(" ")))
}
