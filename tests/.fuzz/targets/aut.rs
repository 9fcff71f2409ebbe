//! Aldebaran graphs.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| coherer_fuzz::model(bytes, coherer::Language::Aut));
