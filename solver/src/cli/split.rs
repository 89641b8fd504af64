//! `cdsat split`: writes the cubes of a problem, and their manifest.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use super::{Fatal, read_file};
use crate::atomic_file::AtomicFile;
use crate::cubes::{self, MANIFEST, Manifest, Script};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The SMT-LIB script, with one query
    file: PathBuf,
    /// How many cubes to make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    cubes: u32,
    /// The folder for cube-0.smt2, cube-1.smt2, … and manifest.json
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Fatal> {
    let Arguments { file, cubes, out } = arguments;
    let mut script = Script::load(&file.display().to_string(), &read_file(file)?)?;
    fs::create_dir_all(out).map_err(|error| Fatal::io("create", out, &error))?;
    let literals = cubes::split(&mut script, *cubes as usize);
    let manifest = Manifest::new(&script, literals)?;
    let index = out.join(MANIFEST);
    let text = serde_json::to_string_pretty(&manifest)
        .map_err(|error| Fatal::io("write", &index, &error.into()))?;

    // The manifest comes last, so a folder that has one has all its cubes.
    let scripts = manifest
        .cubes
        .iter()
        .map(|cube| (out.join(format!("{}.smt2", cube.name)), script.cube(&cube.literals)));
    let files = scripts.chain([(index, text + "\n")]);
    // Another split may be in the folder, with hours of work in the certificates of its cubes.
    for (path, text) in files.clone() {
        if fs::read(&path).is_ok_and(|old| old != text.as_bytes()) {
            let error = io::Error::other("it is there already, and is no part of this split");
            return Err(Fatal::io("write", &path, &error));
        }
    }
    for (path, text) in files {
        AtomicFile::write(&path, &[file], text.as_bytes())
            .map_err(|error| Fatal::io("write", &path, &error))?;
    }
    let count = manifest.cubes.len();
    if count < *cubes as usize {
        _ = writeln!(io::stderr(), "cdsat: the problem has formulas for only {count} of the cubes");
    }
    Ok(())
}
