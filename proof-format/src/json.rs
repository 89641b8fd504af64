//! The JSON encoding: one array that holds a header and then the records.
//!
//! It is written a record to a line. It is read in any layout, and still as a stream: brackets and
//! quotes alone tell where an element ends, and only that element is then decoded.

use std::io::{self, BufRead, Write};

use serde::{Deserialize, Serialize};

use crate::{ReadError, Record, VERSION};

const FORMAT: &str = "cdsat-proof";
const MAX_RECORD: usize = 256 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

pub(crate) fn write_header(sink: &mut impl Write) -> io::Result<()> {
    sink.write_all(b"[")?;
    serde_json::to_writer(&mut *sink, &Header { format: FORMAT.into(), version: VERSION })?;
    sink.write_all(b",\n")
}

/// Reads the header and returns its version.
pub(crate) fn read_header(source: &mut impl BufRead) -> Result<u32, ReadError> {
    let mut text = Vec::new();
    if source.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
        source.consume(3);
    }
    if skip_space(source)? != Some(b'[') {
        return Err(ReadError::NotACertificate);
    }
    source.consume(1);
    let is_last = read_element(source, &mut text)?;
    match serde_json::from_slice::<Header>(&text) {
        Ok(header) if header.format == FORMAT && !is_last => Ok(header.version),
        _ => Err(ReadError::NotACertificate),
    }
}

pub(crate) fn write(sink: &mut impl Write, record: &Record) -> io::Result<()> {
    serde_json::to_writer(&mut *sink, record)?;
    sink.write_all(if matches!(record, Record::End) { b"]\n" } else { b",\n" })
}

pub(crate) fn read(source: &mut impl BufRead, text: &mut Vec<u8>) -> Result<Record, ReadError> {
    let is_last = read_element(source, text)?;
    let record =
        serde_json::from_slice(text).map_err(|error| ReadError::Malformed(error.to_string()))?;
    match (matches!(record, Record::End), is_last) {
        (true, false) => Err(ReadError::TrailingData),
        (false, true) => Err(ReadError::Truncated),
        _ => Ok(record),
    }
}

/// Skips white space, and returns the byte after it without consuming that.
pub(crate) fn skip_space(source: &mut impl BufRead) -> io::Result<Option<u8>> {
    loop {
        match source.fill_buf()?.first() {
            Some(byte) if byte.is_ascii_whitespace() => source.consume(1),
            byte => return Ok(byte.copied()),
        }
    }
}

/// Reads an element of the array into `text`, and tells whether the array closes after it.
fn read_element(source: &mut impl BufRead, text: &mut Vec<u8>) -> Result<bool, ReadError> {
    let (mut depth, mut in_string, mut escaped) = (0_isize, false, false);
    text.clear();
    while text.len() <= MAX_RECORD {
        let chunk = source.fill_buf()?;
        if chunk.is_empty() {
            return Err(ReadError::Truncated);
        }
        for (position, &byte) in chunk.iter().enumerate() {
            match byte {
                _ if escaped => escaped = false,
                b'"' => in_string = !in_string,
                _ if in_string => escaped = byte == b'\\',
                b',' | b']' if depth == 0 => {
                    text.extend_from_slice(&chunk[..position]);
                    source.consume(position + 1);
                    return Ok(byte == b']');
                }
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                _ => {}
            }
        }
        text.extend_from_slice(chunk);
        let length = chunk.len();
        source.consume(length);
    }
    Err(ReadError::TooLarge(MAX_RECORD))
}
