//! The inputs of `react`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| coherer_fuzz::inputs(bytes));
