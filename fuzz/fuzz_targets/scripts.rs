//! Neither SMT-LIB reader panics, and the two agree on what they accept and on what it means.

#![no_main]

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    if let Err(difference) = cdsat::compare_readers(script) {
        panic!("{difference}");
    }
});
