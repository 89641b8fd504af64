//! The tokens of SMT-LIB, and the digest of those read so far.

use sha2::{Digest, Sha256};

use crate::error::{Check, Error, ensure};
use crate::interner::Interner;

const MAX_DIGITS: usize = 100_000;

/// A symbol, by its position in [`Lexer::names`].
pub(super) type Name = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Open,
    Close,
    Symbol(Name),
    Reserved(Reserved),
    Numeral,
    Decimal,
    Keyword,
    /// A string, a hexadecimal or a binary. No term holds one.
    Literal,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reserved {
    Annotation,
    Index,
    As,
    Let,
    Unsupported,
}

fn reserved(word: &[u8]) -> Option<Reserved> {
    match word {
        b"!" => Some(Reserved::Annotation),
        b"_" => Some(Reserved::Index),
        b"as" => Some(Reserved::As),
        b"let" => Some(Reserved::Let),
        b"forall" | b"exists" | b"match" | b"par" => Some(Reserved::Unsupported),
        _ => None,
    }
}

/// By byte: whether a symbol without bars may hold it.
const IS_LETTER: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0_u8);
    while byte < 0x80 {
        let is_special = matches!(byte, b'"' | b'#' | b'\'' | b'(' | b')' | b',' | b':' | b';');
        let is_unused = matches!(byte, b'[' | b'\\' | b']' | b'`' | b'{' | b'|' | b'}');
        table[byte as usize] = byte.is_ascii_graphic() && !is_special && !is_unused;
        byte += 1;
    }
    table
};

/// Whether the text is a numeral or a decimal.
pub(super) fn is_number(text: &[u8]) -> bool {
    let are_digits = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    text.splitn(2, |&byte| byte == b'.').all(are_digits)
        && text.len() - usize::from(text.contains(&b'.')) <= MAX_DIGITS
}

/// A name as SMT-LIB writes it.
pub(crate) fn spell(name: &str) -> String {
    let is_simple = name.bytes().all(|byte| byte.is_ascii() && IS_LETTER[usize::from(byte)])
        && name.starts_with(|first: char| !first.is_ascii_digit())
        && reserved(name.as_bytes()).is_none();
    if is_simple { name.to_owned() } else { format!("|{name}|") }
}

#[derive(Default)]
pub(super) struct Lexer {
    /// The problem so far, with line feeds for line ends.
    text: Vec<u8>,
    /// Where the last token starts, or else the place that an error is about.
    pub(super) start: usize,
    end: usize,
    pub(super) names: Interner<Vec<u8>>,
    /// The tokens of the open command, as the digest takes them.
    command: Vec<u8>,
    digest: Sha256,
    /// A position, and the number of line feeds before it.
    counted: (usize, usize),
}

impl Lexer {
    pub(super) fn feed(&mut self, bytes: &[u8]) -> Check {
        let decoded;
        let bytes = match bytes {
            _ if !self.text.is_empty() => bytes,
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            [mark @ 0xff, 0xfe, rest @ ..] | [mark @ 0xfe, 0xff, rest @ ..] => {
                let unit = if *mark == 0xff { u16::from_le_bytes } else { u16::from_be_bytes };
                let (pairs, odd) = rest.as_chunks();
                let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
                decoded = String::from_utf16(&units).ok().filter(|_| odd.is_empty());
                decoded.as_ref().ok_or("the text is not valid UTF-16")?.as_bytes()
            }
            _ => bytes,
        };
        if !bytes.contains(&b'\r') {
            self.text.extend_from_slice(bytes);
            return Ok(());
        }
        for (position, &byte) in bytes.iter().enumerate() {
            match byte {
                b'\r' if bytes.get(position + 1) == Some(&b'\n') => {}
                b'\r' => self.text.push(b'\n'),
                _ => self.text.push(byte),
            }
        }
        Ok(())
    }

    pub(super) fn next(&mut self) -> Check<Token> {
        let Some(first) = self.skip_space() else { return Ok(Token::End) };
        self.end += 1;
        let token = match first {
            b'(' | b')' => {
                self.command.extend_from_slice(&[first, b'\n']);
                return Ok(if first == b'(' { Token::Open } else { Token::Close });
            }
            b'|' => {
                self.skip_past(b'|')?;
                return self.symbol(self.start + 1, self.end - 1);
            }
            b'"' => {
                self.skip_past(b'"')?;
                while self.text.get(self.end) == Some(&b'"') {
                    self.end += 1;
                    self.skip_past(b'"')?;
                }
                Token::Literal
            }
            _ => {
                self.skip_while(|byte| IS_LETTER[usize::from(byte)]);
                match self.word()? {
                    Some(token) => token,
                    None => return self.symbol(self.start, self.end),
                }
            }
        };
        let text = &self.text[self.start..self.end];
        ensure!(text.is_ascii() || str::from_utf8(text).is_ok(), "the text is not valid UTF-8");
        self.command.extend_from_slice(text);
        self.command.push(b'\n');
        Ok(token)
    }

    /// The token that a run of letters is, unless it is a symbol.
    fn word(&self) -> Check<Option<Token>> {
        let word = &self.text[self.start..self.end];
        Ok(Some(match word {
            [b'0'..=b'9', ..] => {
                ensure!(
                    is_number(word),
                    "a number is malformed, or over the limit of {MAX_DIGITS} digits"
                );
                if word.contains(&b'.') { Token::Decimal } else { Token::Numeral }
            }
            [b':', _, ..] => Token::Keyword,
            [b'#', b'x', digits @ ..]
                if !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit) =>
            {
                Token::Literal
            }
            [b'#', b'b', digits @ ..]
                if !digits.is_empty() && digits.iter().all(|d| b"01".contains(d)) =>
            {
                Token::Literal
            }
            _ => {
                ensure!(
                    IS_LETTER[usize::from(word[0])],
                    "unexpected character {:?}",
                    word[0] as char
                );
                return Ok(reserved(word).map(Token::Reserved));
            }
        }))
    }

    fn symbol(&mut self, start: usize, end: usize) -> Check<Token> {
        let (name, known) = (&self.text[start..end], self.names.len());
        let symbol = self.names.intern(name);
        ensure!(
            known == self.names.len() || str::from_utf8(name).is_ok(),
            "the text is not valid UTF-8"
        );
        self.command.push(b'|');
        self.command.extend_from_slice(name);
        self.command.extend_from_slice(b"|\n");
        Ok(Token::Symbol(symbol))
    }

    /// Moves to the start of the next token, and returns its first byte.
    fn skip_space(&mut self) -> Option<u8> {
        loop {
            self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
            self.start = self.end;
            match self.text.get(self.end) {
                Some(b';') => self.skip_while(|byte| byte != b'\n'),
                first => return first.copied(),
            }
        }
    }

    fn skip_while(&mut self, skips: impl Fn(u8) -> bool) {
        let rest = &self.text[self.end..];
        self.end += rest.iter().position(|&byte| !skips(byte)).unwrap_or(rest.len());
    }

    fn skip_past(&mut self, quote: u8) -> Check {
        self.skip_while(|byte| byte != quote);
        ensure!(self.end < self.text.len(), "this {} is never closed", quote as char);
        self.end += 1;
        Ok(())
    }

    /// Skips the rest of a command, whatever bytes it holds, and keeps it out of the digest.
    pub(super) fn discard_command(&mut self) -> Check {
        self.command.clear();
        let mut depth = 1_usize;
        while depth > 0 {
            let byte = self.skip_space().ok_or("the text ends inside a command")?;
            self.end += 1;
            match byte {
                b'(' => depth += 1,
                b')' => depth -= 1,
                b'|' | b'"' => self.skip_past(byte)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds the command just read to the digest.
    pub(super) fn commit(&mut self) {
        self.digest.update(&self.command);
        self.command.clear();
    }

    pub(super) fn digest(&self) -> String {
        format!("{:x}", self.digest.clone().finalize())
    }

    /// The next token, which stays unread.
    pub(super) fn peek(&mut self) -> Check<Token> {
        let length = self.command.len();
        let token = self.next()?;
        self.end = self.start;
        self.command.truncate(length);
        Ok(token)
    }

    /// Reads the next token if it is `token`.
    pub(super) fn eat(&mut self, token: Token) -> Check<bool> {
        Ok(self.peek()? == token && self.next()? == token)
    }

    pub(super) fn open(&mut self) -> Check {
        ensure!(self.next()? == Token::Open, "{}", self.expected("'('"));
        Ok(())
    }

    pub(super) fn close(&mut self) -> Check {
        ensure!(self.next()? == Token::Close, "{}", self.expected("')'"));
        Ok(())
    }

    pub(super) fn name(&mut self) -> Check<Name> {
        match self.next()? {
            Token::Symbol(name) => Ok(name),
            _ => Err(self.expected("a symbol")),
        }
    }

    /// A numeral that counts something.
    pub(super) fn count(&mut self) -> Check<usize> {
        ensure!(self.next()? == Token::Numeral, "{}", self.expected("a numeral"));
        self.token_text().parse().map_err(|_| "the numeral is too large".into())
    }

    /// Reads on until `depth` open parentheses are closed.
    pub(super) fn skip(&mut self, mut depth: usize) -> Check {
        while depth > 0 {
            match self.next()? {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End => return Err(self.expected("')'")),
                _ => {}
            }
        }
        Ok(())
    }

    /// The text of the last token.
    pub(super) fn token_text(&self) -> &str {
        str::from_utf8(&self.text[self.start..self.end]).unwrap_or_default()
    }

    pub(super) fn name_text(&self, name: Name) -> &str {
        str::from_utf8(&self.names[name]).unwrap_or_default()
    }

    pub(super) fn expected(&self, what: &str) -> String {
        match self.token_text() {
            "" => format!("expected {what}, but the text ends"),
            found => format!("expected {what}, but found '{found:.40}'"),
        }
    }

    /// The line of the last token. Counting goes on from the previous call.
    pub(super) fn line(&mut self) -> usize {
        let (from, lines) = if self.counted.0 <= self.start { self.counted } else { (0, 0) };
        let more = self.text[from..self.start].iter().filter(|&&byte| byte == b'\n').count();
        self.counted = (self.start, lines + more);
        lines + more + 1
    }

    /// An error at the last token.
    pub(super) fn error(&mut self, cause: String) -> Error {
        let before = self.text[..self.start].rsplit(|&byte| byte == b'\n').next();
        let column = String::from_utf8_lossy(before.unwrap_or_default()).chars().count() + 1;
        Error::Problem { line: self.line(), column, cause }
    }
}
