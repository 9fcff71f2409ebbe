//! Both dialects of CCS, and CAAL's projects.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let project = matches!(bytes.first(), Some(b'{' | b'['));
    coherer_fuzz::model(bytes, if project { coherer::Language::Caal } else { coherer::Language::Ccs });
});
