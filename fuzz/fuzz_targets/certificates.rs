//! The readers of both encodings never panic, and whatever they accept survives either encoding.
//! The checker does not panic on those records, and refutes no query that has a model.

#![no_main]

use cdsat_check::Answer;
use cdsat_proof::{Encoding, ReadError, Reader, Record, Writer};

const PROBLEM: &[u8] = include_bytes!("../../tests/every_rule.smt2");
/// The positions of its queries that have a model.
const SATISFIABLE: [usize; 3] = [12, 15, 16];

fn read(bytes: &[u8]) -> Result<Vec<Record>, ReadError> {
    let mut reader = Reader::new(bytes)?;
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(records) = read(bytes) else { return };
    for encoding in [Encoding::Binary, Encoding::Json] {
        let mut writer = Writer::new(Vec::new(), encoding).unwrap();
        records.iter().for_each(|record| writer.write(record).unwrap());
        assert_eq!(read(&writer.into_inner().unwrap()).unwrap(), records);
    }
    let mut position = 0;
    _ = cdsat_check::Checker::new().verify(PROBLEM, bytes, |verdict| {
        let is_satisfiable = SATISFIABLE.contains(&position);
        assert_ne!(verdict.answer, if is_satisfiable { Answer::Unsat } else { Answer::Sat });
        position += 1;
    });
});
