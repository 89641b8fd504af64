//! Reading and writing a certificate a record at a time, in either encoding. Both sides buffer.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use crate::{Encoding, ReadError, Record, VERSION, binary, json};

const BUFFER: usize = 1 << 16;

/// Writes a certificate. It is complete once [`Record::End`] is written and flushed.
#[derive(Debug)]
pub struct Writer<W: Write> {
    sink: BufWriter<W>,
    encoding: Encoding,
    frame: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Starts a certificate with its header.
    pub fn new(sink: W, encoding: Encoding) -> io::Result<Self> {
        let mut sink = BufWriter::with_capacity(BUFFER, sink);
        match encoding {
            Encoding::Binary => binary::write_header(&mut sink)?,
            Encoding::Json => json::write_header(&mut sink)?,
        }
        Ok(Self { sink, encoding, frame: Vec::new() })
    }

    /// Appends a record.
    pub fn write(&mut self, record: &Record) -> io::Result<()> {
        match self.encoding {
            Encoding::Binary => binary::write(&mut self.sink, record, &mut self.frame),
            Encoding::Json => json::write(&mut self.sink, record),
        }
    }

    /// Hands everything written so far to the sink, and flushes that.
    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Hands everything written so far to the sink, and returns it.
    pub fn into_inner(self) -> io::Result<W> {
        self.sink.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

/// Reads a certificate.
#[derive(Debug)]
pub struct Reader<R: Read> {
    source: BufReader<R>,
    encoding: Encoding,
    frame: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// Reads the header, which tells the encoding.
    pub fn new(source: R) -> Result<Self, ReadError> {
        let mut source = BufReader::with_capacity(BUFFER, source);
        let (encoding, version) = if source.fill_buf()?.first() == binary::MAGIC.first() {
            (Encoding::Binary, binary::read_header(&mut source)?)
        } else {
            (Encoding::Json, json::read_header(&mut source)?)
        };
        if version != VERSION {
            return Err(ReadError::Version(version));
        }
        Ok(Self { source, encoding, frame: Vec::new(), has_ended: false })
    }

    /// The encoding of the certificate.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The next record, or `None` after [`Record::End`]. A source that stops before that record,
    /// or goes on after it, is an error.
    pub fn read(&mut self) -> Result<Option<Record>, ReadError> {
        if self.has_ended {
            let next = match self.encoding {
                Encoding::Binary => self.source.fill_buf()?.first().copied(),
                Encoding::Json => json::skip_space(&mut self.source)?,
            };
            return next.map_or(Ok(None), |_| Err(ReadError::TrailingData));
        }
        let record = match self.encoding {
            Encoding::Binary => binary::read(&mut self.source, &mut self.frame)?,
            Encoding::Json => json::read(&mut self.source, &mut self.frame)?,
        };
        self.has_ended = matches!(record, Record::End);
        Ok(Some(record))
    }
}
