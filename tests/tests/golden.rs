//! A certificate that a release wrote verifies in every later one.
//!
//! `golden/vN` holds certificates of format version N, which are never written again. Those of
//! `NAME.smt2` are `NAME.*.proof` and `NAME.*.json`, and `NAME.txt` has their verdicts.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use cdsat_proof::{Reader, Record, VERSION, Writer};
use pretty_assertions::assert_eq;

fn certificates(version: u32) -> Vec<PathBuf> {
    let folder = format!("{}/golden/v{version}", env!("CARGO_MANIFEST_DIR"));
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "proof" || end == "json"));
    assert!(!paths.is_empty(), "version {version} has no golden certificate");
    paths
}

fn records(bytes: &[u8]) -> Vec<Record> {
    let mut reader = Reader::new(bytes).unwrap();
    std::iter::from_fn(|| reader.read().unwrap()).collect()
}

#[test]
fn the_certificates_of_every_version_give_their_verdicts() {
    for path in (1..=VERSION).flat_map(certificates) {
        let beside = |end| fs::read(path.with_extension("").with_extension(end)).unwrap();
        let verdicts = cdsat_check::verify(&beside("smt2"), &fs::read(&path).unwrap()[..]);
        let verdicts = verdicts.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let printed: String = verdicts.iter().map(|verdict| format!("{verdict}\n")).collect();
        assert_eq!(printed, String::from_utf8(beside("txt")).unwrap(), "{}", path.display());
    }
}

#[test]
fn the_current_version_is_written_as_it_was() {
    for path in certificates(VERSION) {
        let bytes = fs::read(&path).unwrap();
        let encoding = Reader::new(&bytes[..]).unwrap().encoding();
        let mut writer = Writer::new(Vec::new(), encoding).unwrap();
        records(&bytes).iter().for_each(|record| writer.write(record).unwrap());
        assert!(writer.into_inner().unwrap() == bytes, "{}", path.display());
    }
}

#[test]
fn version_1_has_every_record_rule_and_ending() {
    let all = certificates(1).into_iter().flat_map(|path| records(&fs::read(path).unwrap()));
    let kinds: BTreeSet<_> = all.map(|record| cdsat_check::record_name(&record)).collect();
    // The inferences and the resolutions count by their 14 rules and 5 endings.
    assert_eq!(kinds.len(), 20 + 14 + 5, "{kinds:?}");
}
