//! S-expressions for the tests' own texts, which are small and well formed.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

impl Sexp {
    pub fn parse_all(text: &str) -> Vec<Self> {
        let (mut open, mut rest) = (vec![Vec::new()], text.trim_start());
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '(' | ')' => 1,
                '|' => rest[1..].find('|').unwrap() + 2,
                _ => {
                    rest.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(rest.len())
                }
            };
            match first {
                '(' => open.push(Vec::new()),
                ')' => {
                    let list = Self::List(open.pop().unwrap());
                    open.last_mut().expect(text).push(list);
                }
                _ => open
                    .last_mut()
                    .unwrap()
                    .push(Self::Atom(rest[..length].trim_matches('|').into())),
            }
            rest = rest[length..].trim_start();
        }
        assert_eq!(open.len(), 1, "{text}");
        open.remove(0)
    }

    pub fn parse(text: &str) -> Self {
        Self::parse_all(text).remove(0)
    }

    /// The text of an atom, or nothing for a list.
    pub fn atom(&self) -> &str {
        match self {
            Self::Atom(text) => text,
            Self::List(_) => "",
        }
    }

    /// The items of a list, or the atom alone.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Atom(_) => std::slice::from_ref(self),
            Self::List(items) => items,
        }
    }

    /// The first item as text, and the others.
    pub fn split(&self) -> (&str, &[Self]) {
        (self.items()[0].atom(), &self.items()[1..])
    }

    pub fn read<T: std::str::FromStr<Err: fmt::Debug>>(&self) -> T {
        self.atom().parse().unwrap()
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(text) => f.write_str(text),
            Self::List(items) => {
                write!(f, "({})", items.iter().map(Self::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
