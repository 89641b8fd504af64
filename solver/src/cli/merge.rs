//! `cdsat merge`: one certificate from those of a problem's cubes.

use std::fs;
use std::path::{Path, PathBuf};

use cdsat_proof::{Encoding, Writer};

use super::output::Output;
use super::{Fatal, read_file};
use crate::atomic_file::AtomicFile;
use crate::cubes::{self, MANIFEST, Manifest, MergeError, Script};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The SMT-LIB script that was split
    file: PathBuf,
    /// The folder of its cubes, with cube-0.proof beside cube-0.smt2, and so on
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The certificate of FILE, which is JSON if OUT ends in .json
    #[arg(long, value_name = "OUT")]
    proof: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Fatal> {
    let Arguments { file, folder, proof } = arguments;
    let (bytes, index) = (read_file(file)?, folder.join(MANIFEST));
    let mut script = Script::load(&file.display().to_string(), &bytes)?;
    let fatal = |error| match error {
        MergeError::Manifest(cause) => Fatal::Refused(format!("{}: {cause}", index.display())),
        MergeError::Cubes(faults) => {
            let lines = faults.iter().map(|(path, cause)| format!("{}: {cause}", path.display()));
            Fatal::Refused(lines.collect::<Vec<_>>().join("\n"))
        }
        MergeError::Write(error) => Fatal::io("write", proof, &error),
    };
    let manifest: Manifest = serde_json::from_slice(&read_file(&index)?)
        .map_err(|error| fatal(MergeError::Manifest(error.to_string())))?;

    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let is_input = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        let stem = name.to_str().and_then(|name| name.split('.').next());
        manifest.cubes.iter().any(|cube| Some(cube.name.as_str()) == stem)
    };
    let cubes: Vec<PathBuf> = entries.filter(is_input).map(|entry| entry.path()).collect();
    let inputs: Vec<&Path> = cubes.iter().chain([file, &index]).map(AsRef::as_ref).collect();
    let unwritable = |error| fatal(MergeError::Write(error));
    let output = AtomicFile::create(proof, &inputs).map_err(unwritable)?;
    let writer = Writer::new(output, Encoding::for_path(proof)).map_err(unwritable)?;
    let (answer, output) =
        cubes::merge(&mut script, &bytes, &manifest, folder, writer).map_err(fatal)?;
    output.commit().map_err(unwritable)?;
    let mut stdout = Output::stdout();
    stdout.line(answer)?;
    stdout.flush()
}
