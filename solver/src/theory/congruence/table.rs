//! A hash table whose entries leave in the reverse order of their arrival.
//!
//! Keys name the roots of classes. A merge leaves the entries of the old root where they are: no
//! one asks for them, and they are right again once the merge is undone. Removing the newest entry
//! from a linearly probed table disturbs no other, so undoing needs no hashing.

pub(super) type Key = [u32; 3];

#[derive(Clone, Copy)]
struct Slot {
    key: Key,
    value: u32,
}

const VACANT: Slot = Slot { key: [0; 3], value: u32::MAX };

pub(super) struct Table {
    slots: Vec<Slot>,
    /// The occupied slots, oldest first.
    filled: Vec<u32>,
}

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![VACANT; 64], filled: Vec::new() }
    }
}

impl Table {
    pub(super) fn len(&self) -> usize {
        self.filled.len()
    }

    #[inline]
    fn find(&self, key: Key) -> usize {
        let [a, b, c] = key.map(u64::from);
        let mixed = (a << 32 | b).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ c;
        let mask = self.slots.len() - 1;
        let mut position = (mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as usize & mask;
        loop {
            let slot = &self.slots[position];
            if slot.value == VACANT.value || slot.key == key {
                return position;
            }
            position = (position + 1) & mask;
        }
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<u32> {
        Some(self.slots[self.find(key)].value).filter(|&value| value != VACANT.value)
    }

    /// Gives the value that `key` has already, or else enters `value`.
    #[inline]
    pub(super) fn get_or_insert(&mut self, key: Key, value: u32) -> Option<u32> {
        let position = self.find(key);
        if self.slots[position].value != VACANT.value {
            return Some(self.slots[position].value);
        }
        self.slots[position] = Slot { key, value };
        self.filled.push(position as u32);
        if 3 * self.filled.len() > self.slots.len() {
            self.grow();
        }
        None
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![VACANT; 2 * self.slots.len()];
        let old = std::mem::replace(&mut self.slots, larger);
        for age in 0..self.filled.len() {
            let slot = old[self.filled[age] as usize];
            let position = self.find(slot.key);
            self.slots[position] = slot;
            self.filled[age] = position as u32;
        }
    }

    /// Keeps the oldest `length` entries.
    pub(super) fn truncate(&mut self, length: usize) {
        for position in self.filled.drain(length..) {
            self.slots[position as usize] = VACANT;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn truncating_keeps_exactly_the_oldest_entries_even_after_growth() {
        let mut table = Table::default();
        for n in 0..1000 {
            assert_eq!(table.get_or_insert([n % 7, n, n / 3], n), None);
        }
        assert_eq!(table.get_or_insert([5, 5, 1], 77), Some(5));
        table.truncate(400);
        for n in 0..1000 {
            assert_eq!(table.get([n % 7, n, n / 3]), (n < 400).then_some(n));
        }
    }
}
