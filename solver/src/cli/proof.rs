//! `cdsat proof`: tools for a finished certificate.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use cdsat_proof::{Encoding, ReadError, StepId, Writer};

use super::{Fatal, read_file};
use crate::atomic_file::AtomicFile;
use crate::tools::{self, Error};

#[derive(clap::Subcommand)]
pub(super) enum Arguments {
    /// Print each step with its conflict, checking as it goes
    Show {
        #[command(flatten)]
        files: Listing,
        /// Print only this step and those that it is derived from
        #[arg(long, value_name = "N")]
        step: Option<u64>,
    },
    /// Go between the binary and the JSON encoding, without loss
    Convert(Rewriting),
    /// Keep only what the verdicts need
    Trim(Rewriting),
    /// Export each inference as an SMT-LIB query, to which any solver must answer unsat
    Lemmas(Listing),
}

#[derive(clap::Args)]
pub(super) struct Rewriting {
    /// The certificate, in either encoding
    certificate: PathBuf,
    /// The new certificate, which is JSON if OUT ends in .json
    #[arg(long, short)]
    out: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct Listing {
    /// The SMT-LIB script
    problem: PathBuf,
    /// Its certificate
    certificate: PathBuf,
    /// Write to this file, not to standard output
    #[arg(long, short)]
    out: Option<PathBuf>,
}

type Text<'a> = BufWriter<&'a mut dyn Write>;

pub(super) fn run(arguments: &Arguments) -> Result<(), Fatal> {
    match arguments {
        Arguments::Show { files, step } => files.write(step.is_some(), |problem, file, output| {
            tools::show(problem, file, step.map(StepId), output)
        }),
        Arguments::Convert(files) => files.write(false, tools::convert),
        Arguments::Trim(files) => files.write(true, tools::trim),
        Arguments::Lemmas(files) => {
            files.write(false, |problem, file, output| tools::export_lemmas(problem, file, output))
        }
    }
}

impl Rewriting {
    fn write(
        &self,
        reads_twice: bool,
        tool: impl FnOnce(File, &mut Writer<AtomicFile>) -> Result<(), Error>,
    ) -> Result<(), Fatal> {
        let Self { certificate, out } = self;
        let input = open(certificate, reads_twice)?;
        let rewrite = || {
            let file = AtomicFile::create(out, &[certificate]).map_err(Error::Write)?;
            let mut writer = Writer::new(file, Encoding::for_path(out)).map_err(Error::Write)?;
            tool(input, &mut writer)?;
            writer.into_inner().and_then(AtomicFile::commit).map_err(Error::Write)
        };
        rewrite().map_err(|error| fatal(error, certificate, out))
    }
}

impl Listing {
    fn write(
        &self,
        reads_twice: bool,
        tool: impl FnOnce(&[u8], File, &mut Text) -> Result<(), Error>,
    ) -> Result<(), Fatal> {
        let Self { problem, certificate, out } = self;
        let (script, input) = (read_file(problem)?, open(certificate, reads_twice)?);
        let list = |output: &mut dyn Write| {
            let mut output = BufWriter::new(output);
            let result = tool(&script, input, &mut output);
            result.and(output.flush().map_err(Error::Write))
        };
        let result = match out {
            None => list(&mut io::stdout().lock()),
            Some(out) => {
                AtomicFile::create(out, &[problem, certificate]).map_err(Error::Write).and_then(
                    |mut file| list(&mut file).and_then(|()| file.commit().map_err(Error::Write)),
                )
            }
        };
        result.map_err(|error| match error {
            Error::Rejected(error @ cdsat_check::Error::Problem { .. }) => {
                Fatal::Refused(format!("{}:{error}", problem.display()))
            }
            // Whoever reads a listing through `head` has seen enough.
            Error::Write(error) if out.is_none() && error.kind() == io::ErrorKind::BrokenPipe => {
                Fatal::Reported
            }
            error => fatal(error, certificate, out.as_deref().unwrap_or("the output".as_ref())),
        })
    }
}

fn open(path: &Path, reads_twice: bool) -> Result<File, Fatal> {
    let mut file = File::open(path).map_err(|error| Fatal::io("read", path, &error))?;
    if reads_twice && file.rewind().is_err() {
        let error = io::Error::other("it is read twice, so it must be a regular file");
        return Err(Fatal::io("read", path, &error));
    }
    Ok(file)
}

fn fatal(error: Error, certificate: &Path, output: &Path) -> Fatal {
    let cause = match error {
        Error::Read(ReadError::Io(error)) => return Fatal::io("read", certificate, &error),
        Error::Write(error) => return Fatal::io("write", output, &error),
        Error::Scratch(error) => {
            return Fatal::io("use a temporary file in", &std::env::temp_dir(), &error);
        }
        Error::Read(error) => error.to_string(),
        Error::Rejected(error) => error.to_string(),
        Error::Dangling(record) => {
            format!("record {record} names a step or a term that is not defined before it")
        }
        Error::NoSuchStep(StepId(step)) => format!("there is no step {step}"),
    };
    Fatal::Refused(format!("{}: {cause}", certificate.display()))
}
