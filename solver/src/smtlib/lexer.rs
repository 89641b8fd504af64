//! Tokens, straight from the bytes, and the digest that ties a certificate to them.

use std::borrow::Cow;

use sha2::{Digest as _, Sha256};

use super::error::{Mistake, Parsed, brief, mistake};
use super::names::{NameId, Names};
use super::source::Nesting;

pub(super) const MOST_DIGITS: usize = 100_000;
const NOT_UTF8: &str = "invalid UTF-8; save the file as UTF-8, or as UTF-16 with a byte-order mark";

/// A token. The text of those that carry nothing is [`Lexer::spelling`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Open,
    Close,
    Symbol(NameId),
    Reserved(NameId),
    Numeral,
    Decimal,
    /// `#x…` or `#b…`
    Bits,
    Keyword,
    String,
    End,
}

/// The bytes of a symbol without bars.
const IS_LETTER: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | 0x80..)
            || matches!(byte as u8, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_')
            || matches!(byte as u8, b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/');
        byte += 1;
    }
    table
};

/// The hash of the commands that were accepted, and the tokens of the one being read.
#[derive(Debug, Default)]
struct Digest {
    hash: Sha256,
    tokens: Vec<u8>,
}

#[derive(Debug)]
pub(super) struct Lexer {
    /// The script so far, of which only `..limit` may be read.
    pub text: Vec<u8>,
    pub limit: usize,
    pub position: usize,
    /// Where the last token starts.
    pub start: usize,
    pub names: Names,
    digest: Option<Digest>,
}

impl Lexer {
    pub fn new(text: Vec<u8>) -> Self {
        let limit = text.len();
        Self { text, limit, position: 0, start: 0, names: Names::default(), digest: None }
    }

    pub fn start_digest(&mut self) {
        self.digest = Some(Digest::default());
    }

    /// Ends a command. Its tokens join the digest if it `counts`.
    pub fn end_command(&mut self, counts: bool) {
        if let Some(Digest { hash, tokens }) = &mut self.digest {
            if counts {
                hash.update(&tokens);
            }
            tokens.clear();
        }
    }

    /// The digest of the commands so far, in hex, if one was started.
    pub fn digest(&self) -> Option<String> {
        self.digest.as_ref().map(|digest| format!("{:x}", digest.hash.clone().finalize()))
    }

    /// Skips layout and comments, and returns the first byte of the next token.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let text = &self.text[..self.limit];
        let mut position = self.position;
        let next = loop {
            match text.get(position) {
                Some(b' ' | b'\t' | b'\n' | b'\r') => position += 1,
                Some(b';') => position += run(&text[position..], |b| b != b'\n' && b != b'\r'),
                byte => break byte.copied(),
            }
        };
        self.position = position;
        next
    }

    /// Where the next token starts.
    pub fn next_offset(&mut self) -> usize {
        self.peek();
        self.position
    }

    /// Reads a closing parenthesis if one is next.
    #[inline]
    pub fn closes(&mut self) -> bool {
        let is_next = self.peek() == Some(b')');
        if is_next {
            self.start = self.position;
            self.parenthesis(b')');
        }
        is_next
    }

    #[inline]
    pub fn next(&mut self) -> Parsed<Token> {
        let first = self.peek();
        self.start = self.position;
        match first {
            Some(b'(') => {
                self.parenthesis(b'(');
                Ok(Token::Open)
            }
            Some(b')') => {
                self.parenthesis(b')');
                Ok(Token::Close)
            }
            Some(b'0'..=b'9') => self.number(),
            Some(byte) if IS_LETTER[usize::from(byte)] => self.symbol(),
            Some(b'|') => self.quoted_symbol(),
            Some(byte) => self.rare_token(byte),
            None => Ok(Token::End),
        }
    }

    #[inline]
    fn parenthesis(&mut self, byte: u8) {
        self.position += 1;
        if let Some(digest) = &mut self.digest {
            digest.tokens.extend_from_slice(&[byte, b'\n']);
        }
    }

    /// Moves past the first byte and the letters after it.
    #[inline]
    fn word(&mut self) {
        let rest = &self.text[self.position + 1..self.limit];
        self.position += 1 + run(rest, |byte| IS_LETTER[usize::from(byte)]);
    }

    fn symbol(&mut self) -> Parsed<Token> {
        self.word();
        let word = &self.text[self.start..self.position];
        let name = self.names.intern(word).ok_or_else(|| mistake(self.start, NOT_UTF8))?;
        if name.is_reserved() {
            return Ok(self.verbatim(Token::Reserved(name)));
        }
        if let Some(digest) = &mut self.digest {
            digest.symbol(word);
        }
        Ok(Token::Symbol(name))
    }

    fn quoted_symbol(&mut self) -> Parsed<Token> {
        self.skip_quoted("this quoted symbol has no closing `|`")?;
        let word = with_line_feeds(&self.text[self.start + 1..self.position - 1]);
        let name = self.names.intern(&word).ok_or_else(|| mistake(self.start, NOT_UTF8))?;
        if let Some(digest) = &mut self.digest {
            digest.symbol(&word);
        }
        Ok(Token::Symbol(name))
    }

    /// Moves past the byte that is next, and past the next one like it.
    fn skip_quoted(&mut self, unclosed: &str) -> Parsed<()> {
        let (quote, rest) = (self.text[self.position], &self.text[self.position + 1..self.limit]);
        let length = run(rest, |byte| byte != quote);
        if length == rest.len() {
            return Err(self.error(unclosed));
        }
        self.position += length + 2;
        Ok(())
    }

    fn number(&mut self) -> Parsed<Token> {
        self.word();
        let word = &self.text[self.start..self.position];
        let whole = run(word, |byte| byte.is_ascii_digit());
        let (token, digits) = match &word[whole..] {
            [] => (Token::Numeral, whole),
            [b'.', rest @ ..] if !rest.is_empty() && rest.iter().all(u8::is_ascii_digit) => {
                (Token::Decimal, word.len() - 1)
            }
            _ => return Err(self.error(format!("`{}` is no number", brief(self.spelling())))),
        };
        if digits > MOST_DIGITS {
            return Err(self.error(format!("a number may have at most {MOST_DIGITS} digits")));
        }
        Ok(self.verbatim(token))
    }

    fn rare_token(&mut self, first: u8) -> Parsed<Token> {
        let token = if first == b'"' {
            while self.text[..self.limit].get(self.position) == Some(&b'"') {
                self.skip_quoted("this string has no closing quote")?;
            }
            Token::String
        } else {
            self.word();
            match &self.text[self.start..self.position] {
                [b':', _, ..] => Token::Keyword,
                [b'#', b'x', rest @ ..] if is_run(rest, |b| b.is_ascii_hexdigit()) => Token::Bits,
                [b'#', b'b', rest @ ..] if is_run(rest, |b| b == b'0' || b == b'1') => Token::Bits,
                [0, ..] => return Err(self.error("a NUL byte; UTF-16 needs a byte-order mark")),
                _ => return Err(self.error(format!("unexpected character {:?}", first as char))),
            }
        };
        let text = with_line_feeds(&self.text[self.start..self.position]);
        if std::str::from_utf8(&text).is_err() {
            return Err(self.error(NOT_UTF8));
        }
        if let Some(digest) = &mut self.digest {
            digest.token(&text);
        }
        Ok(token)
    }

    fn verbatim(&mut self, token: Token) -> Token {
        if let Some(digest) = &mut self.digest {
            digest.token(&self.text[self.start..self.position]);
        }
        token
    }

    /// The text of the last token.
    pub fn spelling(&self) -> String {
        self.text_from(self.start)
    }

    /// The text from `offset` to the end of the last token.
    pub fn text_from(&self, offset: usize) -> String {
        String::from_utf8_lossy(&with_line_feeds(&self.text[offset..self.position])).into_owned()
    }

    /// Skips the rest of a command, whatever bytes it holds.
    pub fn skip_command(&mut self) -> Parsed<()> {
        let length = Nesting::inside_command().complete(&self.text[self.position..self.limit]);
        self.position += length.ok_or_else(|| self.error("this command is never closed"))?;
        Ok(())
    }

    /// Skips the rest of the s-expression that starts with `token`.
    pub fn skip_expression(&mut self, mut token: Token) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            match token {
                Token::Open => depth += 1,
                Token::Close if depth > 0 => depth -= 1,
                Token::Close | Token::End => return Err(self.expected("a value")),
                _ => {}
            }
            if depth == 0 {
                return Ok(());
            }
            token = self.next()?;
        }
    }

    #[inline]
    pub fn expect(&mut self, token: Token, what: &str) -> Parsed<()> {
        if self.next()? == token { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn open(&mut self) -> Parsed<()> {
        self.expect(Token::Open, "`(`")
    }

    pub fn close(&mut self) -> Parsed<()> {
        self.expect(Token::Close, "`)`")
    }

    pub fn name(&mut self) -> Parsed<NameId> {
        match self.next()? {
            Token::Symbol(name) => Ok(name),
            _ => Err(self.expected("a symbol")),
        }
    }

    /// A numeral that counts something.
    pub fn count(&mut self) -> Parsed<u64> {
        self.expect(Token::Numeral, "a numeral")?;
        self.spelling().parse().map_err(|_| self.error("this numeral is too large"))
    }

    /// A mistake at the last token.
    pub fn error(&self, cause: impl Into<String>) -> Box<Mistake> {
        mistake(self.start, cause)
    }

    /// The mistake that the last token is not `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Box<Mistake> {
        self.error(match self.spelling() {
            found if found.is_empty() => format!("expected {what}, but the input ends"),
            found => format!("expected {what}, found `{}`", brief(found)),
        })
    }
}

impl Digest {
    fn token(&mut self, text: &[u8]) {
        self.tokens.extend_from_slice(text);
        self.tokens.push(b'\n');
    }

    #[inline]
    fn symbol(&mut self, name: &[u8]) {
        self.tokens.push(b'|');
        self.tokens.extend_from_slice(name);
        self.tokens.extend_from_slice(b"|\n");
    }
}

/// How many bytes at the start of `text` pass `test`.
#[inline]
fn run(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !test(byte)).unwrap_or(text.len())
}

fn is_run(text: &[u8], test: impl Fn(u8) -> bool) -> bool {
    !text.is_empty() && run(text, test) == text.len()
}

/// `text` with each CRLF and CR as LF.
fn with_line_feeds(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'\r') {
        return Cow::Borrowed(text);
    }
    let kept = (0..text.len()).filter(|&i| !text[i..].starts_with(b"\r\n"));
    kept.map(|i| if text[i] == b'\r' { b'\n' } else { text[i] }).collect()
}
