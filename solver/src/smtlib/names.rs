//! Interned names: a symbol is hashed once, when it is read, and is an index from then on.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::builtin::Builtin;

/// A name. The reserved words come first, and then the built-in operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(u32);

const RESERVED: [&str; 8] = ["!", "_", "as", "let", "forall", "exists", "match", "par"];

impl NameId {
    pub const ANNOTATION: Self = Self(0);
    pub const INDEXED: Self = Self(1);
    pub const AS: Self = Self(2);
    pub const LET: Self = Self(3);
    pub const FORALL: Self = Self(4);
    pub const EXISTS: Self = Self(5);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether it is a reserved word when it stands without bars.
    pub fn is_reserved(self) -> bool {
        self.index() < RESERVED.len()
    }

    /// The operator that it names unless the script says otherwise.
    pub fn builtin(self) -> Option<Builtin> {
        Builtin::NAMED.get(self.index().checked_sub(RESERVED.len())?).map(|&(_, builtin)| builtin)
    }
}

#[derive(Debug)]
pub(crate) struct Names {
    /// All names, end to end. Name `i` lies between `bounds[i]` and `bounds[i + 1]`.
    text: String,
    bounds: Vec<usize>,
    /// Each name with its hash.
    table: HashTable<(u32, NameId)>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Self { text: String::new(), bounds: vec![0], table: HashTable::new() };
        for name in RESERVED.into_iter().chain(Builtin::NAMED.map(|(name, _)| name)) {
            names.intern(name.as_bytes());
        }
        names
    }
}

impl Names {
    /// The id of a name; none if it is not UTF-8.
    #[inline]
    pub fn intern(&mut self, name: &[u8]) -> Option<NameId> {
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(name) as u32;
        let is_it = |&(other, id): &(u32, NameId)| {
            let place = || self.bounds[id.index()]..self.bounds[id.index() + 1];
            other == hash && self.text.as_bytes()[place()] == *name
        };
        if let Some(&(_, id)) = self.table.find(widen(hash), is_it) {
            return Some(id);
        }
        let id = NameId(self.table.len() as u32);
        self.text.push_str(std::str::from_utf8(name).ok()?);
        self.bounds.push(self.text.len());
        self.table.insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        Some(id)
    }

    pub fn text(&self, name: NameId) -> &str {
        &self.text[self.bounds[name.index()]..self.bounds[name.index() + 1]]
    }
}
