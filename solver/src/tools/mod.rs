//! Tools for finished certificates. Each streams its records, and none is trusted: what they write
//! is checked like any other certificate.

mod lemmas;
mod needs;
mod notation;
mod readers;
pub(crate) mod references;
mod show;
mod stack;
mod trim;

use std::io::{self, Read, Write};

use cdsat_proof::{ReadError, Reader, StepId, Writer};

pub(crate) use self::lemmas::export_lemmas;
pub use self::readers::compare_readers;
pub(crate) use self::show::show;
pub(crate) use self::trim::trim;

/// Why a tool cannot finish.
#[derive(Debug)]
pub(crate) enum Error {
    Read(ReadError),
    Write(io::Error),
    /// A temporary file failed.
    Scratch(io::Error),
    Rejected(cdsat_check::Error),
    /// The record at this position, from 1, names a step or term that is not defined before it.
    Dangling(u64),
    /// The user has asked for a step that the certificate does not have.
    NoSuchStep(StepId),
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl From<cdsat_check::Error> for Error {
    fn from(error: cdsat_check::Error) -> Self {
        Self::Rejected(error)
    }
}

/// Copies every record, into the encoding of `output`.
pub(crate) fn convert(
    certificate: impl Read,
    output: &mut Writer<impl Write>,
) -> Result<(), Error> {
    let mut reader = Reader::new(certificate)?;
    while let Some(record) = reader.read()? {
        output.write(&record).map_err(Error::Write)?;
    }
    Ok(())
}
