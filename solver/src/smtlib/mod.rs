//! The SMT-LIB reader: from text to commands over hash-consed terms.
//!
//! `docs/input.md` says what is accepted and which terms it stands for. The checker has a reader
//! of its own, and the two share nothing but that page.

mod application;
mod build;
mod builtin;
mod command;
mod context;
mod error;
mod expression;
mod function;
mod lexer;
mod names;
mod problem;
mod query;
mod sorts;
mod source;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::io::{self, Read};
use std::ops::Range;

use rustc_hash::FxHashMap;

pub(crate) use self::build::{Builder, Ledger};
pub use self::builtin::Builtin;
pub(crate) use self::builtin::check_call;
pub(crate) use self::command::{Command, Request, Stated};
pub(crate) use self::context::{Context, Objective};
pub(crate) use self::error::ScriptError;
use self::error::{Parsed, mistake};
use self::expression::Stacks;
use self::function::Functions;
use self::lexer::{Lexer, Token};
pub(crate) use self::names::NameId;
pub(crate) use self::problem::Problem;
pub(crate) use self::query::Query;
use self::source::{Decoder, Stream};
use crate::term::{SortId, Term, Terms};

/// What a script has introduced so far. Not even `reset` takes any of it back.
#[derive(Debug, Default)]
struct State {
    functions: Functions,
    sort_depths: FxHashMap<SortId, u8>,
    sorts_declared: u32,
    asserted: u32,
}

/// Everything that reading one command needs. Its methods are spread over this folder by subject.
struct Parser<'a> {
    lexer: &'a mut Lexer,
    context: &'a mut Context,
    state: &'a mut State,
    stacks: &'a mut Stacks,
    builder: Builder<'a>,
}

/// Reads a script a command at a time, and keeps its assertion stack.
pub(crate) struct Reader {
    file: String,
    lexer: Lexer,
    stream: Option<Stream>,
    context: Context,
    state: State,
    stacks: Stacks,
    ledger: Ledger,
    /// Where the last command starts.
    command_start: usize,
    /// The commands that had a mistake.
    rejected: Vec<Range<usize>>,
}

impl Reader {
    /// A reader of a whole script. `file` names it in errors.
    pub fn new(file: &str, bytes: &[u8]) -> Self {
        let (mut decoder, mut text) = (Decoder::default(), Vec::new());
        decoder.decode(bytes, &mut text);
        decoder.decode(&[], &mut text);
        let (context, state, stacks, ledger, command_start, rejected) = Default::default();
        let (file, lexer) = (file.to_owned(), Lexer::new(text));
        Self { file, lexer, stream: None, context, state, stacks, ledger, command_start, rejected }
    }

    /// A reader of a script that is still being written. Call [`wait`](Self::wait) before `next`.
    pub fn streaming(file: &str, source: Box<dyn Read>) -> Self {
        Self { stream: Some(Stream::new(source)), ..Self::new(file, &[]) }
    }

    /// Makes the reader compute digests. It must not have read anything yet.
    pub fn start_digest(&mut self) {
        self.lexer.start_digest();
    }

    /// Lets the script multiply unknowns. To the search such a product is one more unknown, so only
    /// a refutation says anything about the script: see [`nonlinear`](Self::nonlinear).
    pub fn admit_products(&mut self) {
        self.ledger.products = Some(Default::default());
    }

    pub fn has_products(&self) -> bool {
        self.ledger.products.as_ref().is_some_and(|products| !products.is_empty())
    }

    /// The error that was put off when the first product that passes `test` was admitted.
    pub fn nonlinear(&self, test: impl Fn(&Term) -> bool) -> Option<ScriptError> {
        let (_, &offset) = self.ledger.products.iter().flatten().find(|(term, _)| test(term))?;
        Some(ScriptError::locate(&self.file, &self.lexer.text, *mistake(offset, build::NONLINEAR)))
    }

    /// The digest of the commands so far, if it was started.
    pub fn digest(&self) -> Option<String> {
        self.lexer.digest()
    }

    /// Adds a line with a whole command to the end of the script.
    pub fn append(&mut self, text: &str) {
        if !self.lexer.text.is_empty() {
            self.lexer.text.push(b'\n');
        }
        self.lexer.text.extend_from_slice(text.as_bytes());
        self.lexer.limit = self.lexer.text.len();
    }

    /// Blocks until the stream, if there is one, has given another command or has ended.
    pub fn wait(&mut self) -> io::Result<()> {
        if let Some(stream) = &mut self.stream {
            self.lexer.limit = stream.next_command(&mut self.lexer.text)?;
        }
        Ok(())
    }

    /// The next command, or none at the end. After an error the context is as it was, and the rest
    /// of the text at hand is skipped: one command of a stream, or all of a file.
    pub fn next(&mut self, terms: &mut Terms) -> Result<Option<Command>, ScriptError> {
        self.command_start = self.lexer.next_offset();
        let size = self.ledger.size;
        let result = self.parse(terms);
        self.stacks.clear();
        self.lexer.end_command(!matches!(result, Err(_) | Ok(Some(Command::SetInfo))));
        match result {
            // The checker skips the `get-` commands, so a name that one gives must not last.
            Ok(Some(Command::Get(_))) => self.context.roll_back(),
            Ok(_) => self.context.commit(),
            Err(_) => {
                self.context.roll_back();
                self.ledger.size = size;
                self.lexer.position = self.lexer.limit;
                self.rejected.push(self.command_start..self.lexer.limit);
            }
        }
        result.map_err(|mistake| ScriptError::locate(&self.file, &self.lexer.text, *mistake))
    }

    fn parse(&mut self, terms: &mut Terms) -> Parsed<Option<Command>> {
        let Self { lexer, context, state, stacks, ledger, .. } = self;
        let starts_with = |start: &[u8]| lexer.text[lexer.position..].starts_with(start);
        if starts_with(b"\x89cdsat") || starts_with(b"[{\"format\"") {
            return Err(mistake(lexer.position, "this is a certificate, not an SMT-LIB script"));
        }
        match lexer.next()? {
            Token::End => Ok(None),
            Token::Open => {
                let builder = Builder { terms, ledger };
                Parser { lexer, context, state, stacks, builder }.command().map(Some)
            }
            _ => Err(lexer.expected("`(` and a command")),
        }
    }

    /// Reads a term from text that is no part of the script. `origin` names that text in errors.
    pub fn term(
        &mut self,
        origin: &str,
        text: &str,
        terms: &mut Terms,
    ) -> Result<Term, ScriptError> {
        self.aside(origin, text, terms, |parser| parser.term())
    }

    /// The same for a sort.
    pub fn sort(
        &mut self,
        origin: &str,
        text: &str,
        terms: &mut Terms,
    ) -> Result<SortId, ScriptError> {
        self.aside(origin, text, terms, |parser| parser.sort())
    }

    fn aside<T>(
        &mut self,
        origin: &str,
        text: &str,
        terms: &mut Terms,
        read: impl FnOnce(&mut Parser) -> Parsed<T>,
    ) -> Result<T, ScriptError> {
        let Self { lexer: script, context, state, stacks, ledger, .. } = self;
        let mut lexer = Lexer::new(text.into());
        std::mem::swap(&mut lexer.names, &mut script.names);
        let builder = Builder { terms, ledger };
        let result = read(&mut Parser { lexer: &mut lexer, context, state, stacks, builder });
        let result = result.and_then(|it| lexer.expect(Token::End, "nothing more").and(Ok(it)));
        script.names = lexer.names;
        stacks.clear();
        context.roll_back();
        result.map_err(|mistake| ScriptError::locate(origin, text.as_bytes(), *mistake))
    }

    /// An error at the last command.
    pub fn error(&self, cause: impl Into<String>) -> ScriptError {
        ScriptError::locate(&self.file, &self.lexer.text, *mistake(self.command_start, cause))
    }

    /// The assertion stack after the last command.
    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn name(&self, name: NameId) -> &str {
        self.lexer.names.text(name)
    }

    /// Where the last command stands in the script.
    pub fn command_text(&self) -> Range<usize> {
        self.command_start..self.lexer.position
    }

    /// A part of the script, as it was written.
    pub fn text(&self, range: &Range<usize>) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.lexer.text[range.clone()])
    }

    /// The script from `start` to the end of the last command, without the rejected commands.
    pub fn accepted_text(&self, mut start: usize) -> Cow<'_, [u8]> {
        let (text, mut kept) = (&self.lexer.text[..self.lexer.position], Vec::new());
        let gaps = &self.rejected[self.rejected.partition_point(|gap| gap.start < start)..];
        if gaps.is_empty() {
            return Cow::Borrowed(&text[start..]);
        }
        for gap in gaps {
            kept.extend_from_slice(&text[start..gap.start]);
            start = gap.end;
        }
        kept.extend_from_slice(&text[start..]);
        Cow::Owned(kept)
    }
}
