//! Numbering of distinct items, so that equal items are recognised by their number.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The distinct items seen so far, numbered from 0.
pub(crate) struct Interner<T> {
    items: Vec<T>,
    table: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), table: HashTable::new() }
    }
}

impl<T: Hash> Interner<T> {
    /// The number of the item, which is the next one if the item is new.
    pub(crate) fn intern<Q>(&mut self, item: &Q) -> u32
    where
        T: Borrow<Q>,
        Q: ToOwned<Owned = T> + Hash + Eq + ?Sized,
    {
        let Self { items, table } = self;
        let hash = FxBuildHasher.hash_one(item);
        if let Some(&number) = table.find(hash, |&other| items[other as usize].borrow() == item) {
            return number;
        }
        let number = items.len() as u32;
        items.push(item.to_owned());
        table.insert_unique(hash, number, |&other| FxBuildHasher.hash_one(&items[other as usize]));
        number
    }

    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[number as usize]
    }
}
