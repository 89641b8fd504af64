//! The bytes of a script: decoding them, and taking them from a stream a command at a time.
//!
//! The lexer never waits. It is given only whole commands, which parentheses alone delimit, so a
//! client gets its answer as soon as a command closes and a faulty command is easy to skip.

use std::io::{self, Read};

/// Follows the parentheses that are not inside a string, a quoted symbol or a comment.
#[derive(Debug, Default)]
pub(super) struct Nesting {
    depth: usize,
    /// The byte that opened the string, symbol or comment that we are in.
    inside: Option<u8>,
    /// Whether there is text outside all parentheses. Its line counts as a (faulty) command.
    stray: bool,
}

impl Nesting {
    pub fn inside_command() -> Self {
        Self { depth: 1, ..Self::default() }
    }

    /// Reads on in `text`, and returns how much of it completes the command, if it does.
    pub fn complete(&mut self, text: &[u8]) -> Option<usize> {
        for (position, &byte) in text.iter().enumerate() {
            match (self.inside, byte) {
                (_, b'\n' | b'\r' | b'(') if self.stray => {
                    *self = Self::default();
                    return Some(position);
                }
                (Some(b';'), b'\n' | b'\r') => self.inside = None,
                (Some(quote @ (b'"' | b'|')), _) if byte == quote => self.inside = None,
                (Some(_), _) | (None, b' ' | b'\t' | b'\n' | b'\r') => {}
                (None, b';') => self.inside = Some(byte),
                (None, b'(') => self.depth += 1,
                (None, _) if self.depth == 0 => self.stray = true,
                (None, b'"' | b'|') => self.inside = Some(byte),
                (None, b')') => {
                    self.depth -= 1;
                    if self.depth == 0 {
                        return Some(position + 1);
                    }
                }
                (None, _) => {}
            }
        }
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

/// Turns the bytes of a script into UTF-8, in whatever pieces they arrive.
#[derive(Debug, Default)]
pub(super) struct Decoder {
    encoding: Option<Encoding>,
    /// The start of a byte-order mark or of a UTF-16 character.
    pending: Vec<u8>,
}

impl Decoder {
    /// Appends the text of `bytes`. An empty piece is the end of the input.
    pub fn decode(&mut self, bytes: &[u8], text: &mut Vec<u8>) {
        if self.encoding == Some(Encoding::Utf8) {
            return text.extend_from_slice(bytes);
        }
        let at_end = bytes.is_empty();
        self.pending.extend_from_slice(bytes);
        if self.encoding.is_none() {
            let (encoding, mark) = match self.pending[..] {
                [0xef] | [0xef, 0xbb] | [0xfe] | [0xff] if !at_end => return,
                [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
                [0xfe, 0xff, ..] => (Encoding::Utf16 { big_endian: true }, 2),
                [0xff, 0xfe, ..] => (Encoding::Utf16 { big_endian: false }, 2),
                _ => (Encoding::Utf8, 0),
            };
            self.encoding = Some(encoding);
            self.pending.drain(..mark);
        }
        if let Some(Encoding::Utf16 { big_endian }) = self.encoding {
            self.decode_utf16(big_endian, text);
            if at_end && !std::mem::take(&mut self.pending).is_empty() {
                text.push(INVALID);
            }
        } else if text.is_empty() {
            *text = std::mem::take(&mut self.pending);
        } else {
            text.append(&mut self.pending);
        }
    }

    fn decode_utf16(&mut self, big_endian: bool, text: &mut Vec<u8>) {
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut units: Vec<u16> =
            self.pending.chunks_exact(2).map(|b| unit([b[0], b[1]])).collect();
        units.pop_if(|last| (0xd800..0xdc00).contains(last));
        self.pending.drain(..2 * units.len());
        for character in char::decode_utf16(units) {
            match character {
                Ok(c) => text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(INVALID),
            }
        }
    }
}

/// Stands for broken UTF-16. It is no UTF-8 either, so it is an error wherever text matters.
const INVALID: u8 = 0xff;

/// A source that is read only when the text so far holds no further command.
pub(super) struct Stream {
    source: Box<dyn Read>,
    buffer: Box<[u8]>,
    decoder: Decoder,
    nesting: Nesting,
    /// How much of the text `nesting` has seen.
    scanned: usize,
    has_ended: bool,
}

impl Stream {
    pub fn new(source: Box<dyn Read>) -> Self {
        let buffer = vec![0; 1 << 16].into();
        let (decoder, nesting) = Default::default();
        Self { source, buffer, decoder, nesting, scanned: 0, has_ended: false }
    }

    /// Extends `text` until it holds one more command, and returns where that ends.
    pub fn next_command(&mut self, text: &mut Vec<u8>) -> io::Result<usize> {
        loop {
            if let Some(length) = self.nesting.complete(&text[self.scanned..]) {
                self.scanned += length;
                return Ok(self.scanned);
            }
            self.scanned = text.len();
            if self.has_ended {
                return Ok(self.scanned);
            }
            match self.source.read(&mut self.buffer) {
                Ok(length) => {
                    self.has_ended = length == 0;
                    self.decoder.decode(&self.buffer[..length], text);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text_however_it_is_cut() {
        let script = "(echo \"é 𝔸\")";
        let marked = format!("\u{feff}{script}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [script.as_bytes(), marked.as_bytes(), &little, &big] {
            for size in [1, 2, 3, 100] {
                let (mut decoder, mut text) = (Decoder::default(), Vec::new());
                bytes.chunks(size).for_each(|piece| decoder.decode(piece, &mut text));
                decoder.decode(&[], &mut text);
                assert_eq!(text, script.as_bytes());
            }
        }
    }

    #[test]
    fn only_real_parentheses_close_a_command() {
        let command = b" ; )\n(a \")\"\")\" |)| ; )\r (b))";
        assert_eq!(Nesting::default().complete(command), Some(command.len()));
        assert_eq!(Nesting::default().complete(&command[..command.len() - 1]), None);
        assert_eq!(Nesting::default().complete(b"oops) (exit)"), Some(6));
    }
}
