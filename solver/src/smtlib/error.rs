//! Mistakes in a script, and where they are.

use std::fmt::{self, Display, Write};

/// A mistake at a byte of the text. Lines and columns are counted only when it is reported.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub offset: usize,
    pub cause: String,
}

/// The error is boxed to keep the results of the lexer in registers.
pub(crate) type Parsed<T> = Result<T, Box<Mistake>>;

#[cold]
pub(crate) fn mistake(offset: usize, cause: impl Into<String>) -> Box<Mistake> {
    Box::new(Mistake { offset, cause: cause.into() })
}

/// A mistake in a script, shown as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ScriptError {
    /// The name of the script.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong.
    pub cause: String,
}

impl ScriptError {
    pub(super) fn locate(file: &str, text: &[u8], Mistake { offset, cause }: Mistake) -> Self {
        let (mut line, mut column, mut previous) = (1, 1, 0);
        for &byte in &text[..offset] {
            match byte {
                b'\n' if previous == b'\r' => {}
                b'\n' | b'\r' => (line, column) = (line + 1, 1),
                0x80..0xc0 => {}
                _ => column += 1,
            }
            previous = byte;
        }
        Self { file: file.to_owned(), line, column, cause }
    }
}

impl Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.file, self.line, self.column, self.cause)
    }
}

impl std::error::Error for ScriptError {}

/// The start of a text that may be far too long for a message.
pub(crate) fn brief(text: impl Display) -> String {
    const LONGEST: usize = 120;

    struct Brief(String);

    impl Write for Brief {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            for character in piece.chars() {
                if self.0.len() >= LONGEST {
                    return Err(fmt::Error);
                }
                self.0.push(character);
            }
            Ok(())
        }
    }

    let mut start = Brief(String::new());
    if write!(start, "{text}").is_err() {
        start.0.push_str("...");
    }
    start.0
}
