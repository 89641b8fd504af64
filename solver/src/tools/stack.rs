//! A stack of numbers that spills to a temporary file, for walking a certificate backwards.
//!
//! A number takes seven bits to a byte. Its highest bits go in first, in the one byte that is not
//! marked, so that popping meets the lowest first and knows when to stop.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// How many bytes go to the file at once.
const BLOCK: usize = if cfg!(test) { 64 } else { 1 << 22 };
const MORE: u8 = 0x80;

#[derive(Default)]
pub(super) struct Stack {
    top: Vec<u8>,
    file: Option<File>,
    /// How many blocks lie beneath `top`.
    blocks: u64,
}

impl Stack {
    pub(super) fn push(&mut self, number: u64) -> io::Result<()> {
        let highest = number.max(1).ilog2() / 7;
        self.top.push((number >> (7 * highest)) as u8);
        self.top.extend((0..highest).rev().map(|group| (number >> (7 * group)) as u8 | MORE));
        if self.top.len() >= BLOCK {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile()?),
            };
            file.seek(SeekFrom::Start(self.blocks * BLOCK as u64))?;
            file.write_all(&self.top[..BLOCK])?;
            self.top.drain(..BLOCK);
            self.blocks += 1;
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.top.is_empty() && self.blocks == 0
    }

    pub(super) fn pop(&mut self) -> io::Result<u64> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.pop_byte()?;
            number |= u64::from(byte & !MORE) << shift;
            if byte < MORE {
                return Ok(number);
            }
            shift += 7;
        }
    }

    fn pop_byte(&mut self) -> io::Result<u8> {
        if let (true, 1.., Some(file)) = (self.top.is_empty(), self.blocks, &mut self.file) {
            self.blocks -= 1;
            self.top.resize(BLOCK, 0);
            file.seek(SeekFrom::Start(self.blocks * BLOCK as u64))?;
            file.read_exact(&mut self.top)?;
        }
        self.top.pop().ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_come_back_in_reverse_through_the_file() {
        let numbers: Vec<u64> = (0..64).flat_map(|bit| [1 << bit, u64::MAX >> bit, 0]).collect();
        let mut stack = Stack::default();
        numbers.iter().for_each(|&number| stack.push(number).unwrap());
        assert!(stack.blocks > 1);
        for &number in numbers.iter().rev() {
            assert_eq!(stack.pop().unwrap(), number);
        }
        assert!(stack.is_empty());
    }
}
