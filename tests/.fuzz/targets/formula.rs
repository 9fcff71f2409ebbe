//! Modal formulas.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| coherer_fuzz::formula(bytes));
