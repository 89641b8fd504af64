//! Both encodings carry the same records, and a damaged file is refused with its cause.

use cdsat_proof::{
    Bound, Encoding, Ending, FarkasKind, Module, Number, Op, ReadError, Reader, Record, Rule,
    SortId, StepId, Term, Writer,
};

const ENCODINGS: [Encoding; 2] = [Encoding::Binary, Encoding::Json];

fn sample() -> Vec<Record> {
    let sum = vec![(Number::Big("22/7".into()), Bound::Literal(Term(3)))];
    let name = "a \"], name\\ é".into();
    vec![
        Record::Query { digest: "00ff".into() },
        Record::Symbol { declaration: 0, name, parameters: vec![], result: SortId::INT },
        Record::Term(Op::Number(Number::Small(i64::MIN, 3), SortId::REAL), vec![]),
        Record::Inference {
            module: Module::Arithmetic,
            rule: Rule::Farkas { kind: FarkasKind::Cut, sum },
        },
        Record::Resolution { steps: vec![StepId(0), StepId(u64::MAX)], ending: Ending::Lemma },
        Record::Unknown,
        Record::End,
    ]
}

fn encode(records: &[Record], encoding: Encoding) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), encoding).unwrap();
    records.iter().for_each(|record| writer.write(record).unwrap());
    writer.into_inner().unwrap()
}

fn decode(bytes: &[u8]) -> Result<Vec<Record>, ReadError> {
    let mut reader = Reader::new(bytes)?;
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

#[test]
fn records_of_every_size_come_back_unchanged() {
    for encoding in ENCODINGS {
        let mut records = sample();
        for length in [125, 126, 0xfff0, 0x1_0000, 0x1f_fff0, 0x20_0000] {
            records.insert(1, Record::Forget(vec![StepId(1); length]));
        }
        assert!(decode(&encode(&records, encoding)).unwrap() == records);
    }
}

#[test]
fn the_bytes_are_those_of_the_specification() {
    let records = [
        Record::Term(Op::Number(Number::Small(-3, 2), SortId::REAL), vec![]),
        Record::Fail { steps: vec![StepId(7), StepId(300)] },
        Record::End,
    ];
    let expected: [&[u8]; 4] = [
        b"\x89cdsat\r\n\x01\0\0\0",
        &[7, 3, 1, 0, 5, 4, 2, 0],
        &[6, 13, 2, 7, 251, 44, 1],
        &[1, 21],
    ];
    assert_eq!(encode(&records, Encoding::Binary), expected.concat());
}

#[test]
fn json_is_read_in_any_layout() {
    let value: serde_json::Value =
        serde_json::from_slice(&encode(&sample(), Encoding::Json)).unwrap();
    for text in [format!("{value}"), format!("\u{feff} {value:#}\n").replace('\n', "\r\n")] {
        assert_eq!(decode(text.as_bytes()).unwrap(), sample());
    }
}

#[test]
fn no_proper_prefix_is_a_certificate() {
    for encoding in ENCODINGS {
        let bytes = encode(&sample(), encoding);
        for length in 1..bytes.trim_ascii_end().len() {
            assert!(matches!(decode(&bytes[..length]), Err(ReadError::Truncated)), "{length}");
        }
    }
}

#[test]
fn nothing_may_follow_the_end() {
    for encoding in ENCODINGS {
        let bytes = encode(&[Record::End, Record::Sat], encoding);
        assert!(matches!(decode(&bytes), Err(ReadError::TrailingData)));
    }
}

#[test]
fn other_files_and_versions_are_named_as_such() {
    for text in [&b""[..], b"(check-sat)", b"[1, 2]", b"\x89PNG\r\n\x1a\n...."] {
        assert!(matches!(decode(text), Err(ReadError::NotACertificate)));
    }
    for text in [&b"\x89cdsat\r\n\x02\0\0\0"[..], br#"[{"format":"cdsat-proof","version":2},"#] {
        assert!(matches!(decode(text), Err(ReadError::Version(2))));
    }
}

#[test]
fn no_stated_length_is_believed() {
    let after_header = |frame: &[u8]| decode(&[&encode(&[], Encoding::Binary), frame].concat());
    assert!(matches!(after_header(&[0xff; 9]), Err(ReadError::TooLarge(_))));
    assert!(matches!(after_header(&[0xff, 0xff, 0xff, 0x0f]), Err(ReadError::Truncated)));
    assert!(matches!(after_header(&[2, 21, 0]), Err(ReadError::Malformed(_))));
    // A digest, and then a list of steps, that claim 2^62 elements.
    for tag in [0, 7] {
        let frame = [10, tag, 253, 0, 0, 0, 0, 0, 0, 0, 0x40];
        assert!(matches!(after_header(&frame), Err(ReadError::Malformed(_))));
    }
}
