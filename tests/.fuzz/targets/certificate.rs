//! The certificate reader, and the kernel behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| coherer_fuzz::certificate(bytes));
