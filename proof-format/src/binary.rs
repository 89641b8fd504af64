//! The binary encoding: a magic number, the version, and each record after its length.
//!
//! This is the only file that knows bincode. `docs/format.md` gives the bytes.

use std::io::{self, BufRead, Read, Write};

use bincode::config::standard;

use crate::{ReadError, Record, VERSION};

/// The first byte is no text, and the line end shows a transfer that rewrote line ends.
pub(crate) const MAGIC: [u8; 8] = *b"\x89cdsat\r\n";
const MAX_RECORD: usize = 64 << 20;

pub(crate) fn write_header(sink: &mut impl Write) -> io::Result<()> {
    sink.write_all(&MAGIC)?;
    sink.write_all(&VERSION.to_le_bytes())
}

/// Reads the header and returns its version.
pub(crate) fn read_header(source: &mut impl Read) -> Result<u32, ReadError> {
    let (mut magic, mut version) = ([0; 8], [0; 4]);
    source.read_exact(&mut magic)?;
    if magic != MAGIC {
        return Err(ReadError::NotACertificate);
    }
    source.read_exact(&mut version)?;
    Ok(u32::from_le_bytes(version))
}

pub(crate) fn write(sink: &mut impl Write, record: &Record, frame: &mut Vec<u8>) -> io::Result<()> {
    frame.clear();
    let mut length = bincode::serde::encode_into_std_write(record, frame, standard())
        .map_err(io::Error::other)?;
    if length > MAX_RECORD {
        return Err(io::Error::other(ReadError::TooLarge(MAX_RECORD)));
    }
    while length >= 0x80 {
        sink.write_all(&[length as u8 | 0x80])?;
        length >>= 7;
    }
    sink.write_all(&[length as u8])?;
    sink.write_all(frame)
}

pub(crate) fn read(source: &mut impl BufRead, frame: &mut Vec<u8>) -> Result<Record, ReadError> {
    let length = read_length(source)?;
    if let Some(bytes) = source.fill_buf()?.get(..length) {
        let record = decode(bytes);
        source.consume(length);
        return record;
    }
    // The frame grows with the bytes that arrive, not with the length that was claimed.
    frame.clear();
    if source.take(length as u64).read_to_end(frame)? < length {
        return Err(ReadError::Truncated);
    }
    decode(frame)
}

/// Seven bits a byte, the lowest first. Four bytes are enough for the longest record.
fn read_length(source: &mut impl Read) -> Result<usize, ReadError> {
    let mut length = 0;
    for shift in [0, 7, 14, 21] {
        let mut byte = [0];
        source.read_exact(&mut byte)?;
        length |= usize::from(byte[0] & 0x7f) << shift;
        if byte[0] < 0x80 && length <= MAX_RECORD {
            return Ok(length);
        }
    }
    Err(ReadError::TooLarge(MAX_RECORD))
}

/// bincode allocates a string by its stated length, up to a constant limit. So the limit follows
/// the size of the frame, with room for the eight bytes that it charges for an integer of one.
fn decode(frame: &[u8]) -> Result<Record, ReadError> {
    fn within<const LIMIT: usize>(frame: &[u8]) -> Result<Record, ReadError> {
        match bincode::serde::decode_from_slice(frame, standard().with_limit::<LIMIT>()) {
            Ok((record, length)) if length == frame.len() => Ok(record),
            Ok(_) => Err(ReadError::Malformed("it is shorter than its frame".into())),
            Err(error) => Err(ReadError::Malformed(error.to_string())),
        }
    }
    match frame.len() {
        ..0x1_0000 => within::<0x8_0000>(frame),
        0x1_0000..0x20_0000 => within::<0x100_0000>(frame),
        _ => within::<{ 8 * MAX_RECORD }>(frame),
    }
}
