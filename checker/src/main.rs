//! `cdsat-check PROBLEM CERTIFICATE`

#![forbid(unsafe_code)]

use std::path::PathBuf;
use std::process::ExitCode;

use cdsat_check::Answer;
use clap::Parser;

/// Verifies the certificate that cdsat wrote for an SMT-LIB problem.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    problem: PathBuf,
    certificate: PathBuf,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (problem, certificate) =
        match (std::fs::read(&arguments.problem), std::fs::File::open(&arguments.certificate)) {
            (Ok(problem), Ok(certificate)) => (problem, certificate),
            (Err(error), _) | (_, Err(error)) => {
                eprintln!("error: {error}");
                return ExitCode::from(2);
            }
        };
    match cdsat_check::verify(&problem, certificate) {
        Ok(verdicts) => {
            verdicts.iter().for_each(|verdict| println!("{verdict}"));
            ExitCode::from(u8::from(
                verdicts.iter().any(|verdict| verdict.answer == Answer::Unknown),
            ))
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
