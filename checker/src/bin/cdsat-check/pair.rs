//! Checking one problem against its certificate, from files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use cdsat_check::{Answer, Checker, Error, Verdict};
use cdsat_proof::{ReadError, Reader};
use sha2::{Digest, Sha256};

use crate::Options;

/// A problem and its certificate. In a folder, either may be missing.
pub(crate) struct Pair {
    pub(crate) problem: Option<PathBuf>,
    pub(crate) certificate: Option<PathBuf>,
}

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Verified = 0,
    NotVerified = 1,
    Unusable = 2,
}

type Failure = (Status, String);

#[derive(Default)]
pub(crate) struct Outcome {
    /// The problem, or what stands for it if it is missing.
    pub(crate) name: String,
    /// The path and the SHA-256 of each file that was read for a report.
    pub(crate) problem: Option<(String, String)>,
    pub(crate) certificate: Option<(String, String)>,
    /// The verdicts up to the failure, if there is one.
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) failure: Option<Failure>,
}

impl Outcome {
    /// Checks a pair, and adds the bytes read from its certificate to `progress`.
    pub(crate) fn of(pair: &Pair, options: &Options, progress: &AtomicU64) -> Self {
        let name = pair.problem.iter().chain(&pair.certificate).next();
        let name = name.map(|path| path.display().to_string()).unwrap_or_default();
        let mut outcome = Self { name, ..Self::default() };
        let result = match (&pair.problem, &pair.certificate) {
            (Some(problem), Some(certificate)) => {
                outcome.check(problem, certificate, options, progress)
            }
            (Some(_), None) => Err(outcome.refusal("the certificate is missing")),
            (None, _) => {
                Err(outcome.refusal("the certificate is orphaned: its problem is missing"))
            }
        };
        outcome.failure = result.and_then(|()| outcome.judge(options.expect)).err();
        outcome
    }

    pub(crate) fn of_empty_folder(folder: &Path) -> Self {
        let outcome = Self { name: folder.display().to_string(), ..Self::default() };
        Self { failure: Some(outcome.refusal("the folder holds no .smt2 file")), ..outcome }
    }

    pub(crate) fn status(&self) -> Status {
        self.failure.as_ref().map_or(Status::Verified, |&(status, _)| status)
    }

    fn refusal(&self, reason: &str) -> Failure {
        (Status::NotVerified, format!("{}: {reason}", self.name))
    }

    fn check(
        &mut self,
        problem: &Path,
        certificate: &Path,
        options: &Options,
        progress: &AtomicU64,
    ) -> Result<(), Failure> {
        let unusable = |path: &Path, error: io::Error| {
            (Status::Unusable, format!("{}: {error}", path.display()))
        };
        let text = fs::read(problem).map_err(|error| unusable(problem, error))?;
        if options.all.is_none()
            && matches!(Reader::new(&text[..]), Ok(_) | Err(ReadError::Version(_)))
        {
            return Err(unusable(
                problem,
                io::Error::other("this is a certificate; the problem comes first"),
            ));
        }
        let file = File::open(certificate).map_err(|error| unusable(certificate, error))?;
        let reports = options.json.is_some() || options.junit.is_some();
        let mut source = Source { file, digest: reports.then(Sha256::new), progress };
        let mut checker = if options.json.is_some() || options.core {
            Checker::auditing()
        } else {
            Checker::new()
        };
        let result = checker.verify(&text, &mut source, |verdict| self.verdicts.push(verdict));
        if options.all.is_none() {
            // The process is about to end, which frees the tables faster.
            std::mem::forget(checker);
        }
        if reports {
            io::copy(&mut source, &mut io::sink()).map_err(|error| unusable(certificate, error))?;
            let entry = |path: &Path, digest: Sha256| {
                (path.display().to_string(), format!("{:x}", digest.finalize()))
            };
            self.problem = Some(entry(problem, Sha256::new_with_prefix(&text)));
            self.certificate = source.digest.map(|digest| entry(certificate, digest));
        }
        result.map_err(|error| match error {
            Error::Read(ReadError::Io(error)) => unusable(certificate, error),
            Error::Problem { .. } => (Status::NotVerified, format!("{}:{error}", self.name)),
            _ => (Status::NotVerified, format!("{}: {error}", certificate.display())),
        })
    }

    /// A certificate that holds still fails if an answer is missing, or is not the expected one.
    fn judge(&self, expected: Option<Answer>) -> Result<(), Failure> {
        for &Verdict { answer, line, .. } in &self.verdicts {
            if answer == Answer::Unknown {
                return Err(self.refusal(&format!("the query on line {line} has no answer")));
            }
            if let Some(expected) = expected.filter(|&expected| expected != answer) {
                return Err(
                    self.refusal(&format!("the query on line {line} is {answer}, not {expected}"))
                );
            }
        }
        match (expected, self.verdicts.is_empty()) {
            (Some(expected), true) => {
                Err(self.refusal(&format!("there is no query to be {expected}")))
            }
            _ => Ok(()),
        }
    }
}

/// A certificate file. The bytes that are hashed are the very ones that are checked.
struct Source<'a> {
    file: File,
    digest: Option<Sha256>,
    progress: &'a AtomicU64,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.digest.iter_mut().for_each(|digest| digest.update(&buffer[..length]));
        self.progress.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
