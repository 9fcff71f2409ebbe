//! However an editor has saved a file, it gives the result of the clean one.

use crate::harness::{Folder, check};

/// It has a warning and a counterexample, so that positions are compared too.
const MODEL: &str = "// Café – naïve.\nMenu := ?a:?a. 0 // one\n  + tau. 0;\n(Menu) \\ [z]\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The forms that keep every character.
pub fn encoded(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("UTF-16LE with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
    ]
}

pub fn respaced(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let unbroken = text.replace(' ', "\u{a0}");
    vec![
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces in Windows-1252", encoding_rs::WINDOWS_1252.encode(&unbroken).0.into()),
        ("no-break spaces", unbroken.into()),
        ("the end mark of DOS", format!("{text}\u{1a}").into()),
    ]
}

#[test]
fn results_and_errors_are_the_same() {
    for (text, status) in [(MODEL.to_owned(), 1), (MODEL.replace("tau. 0", "tau. Mneu"), 2)] {
        let clean = check(&text, &[]).exits(status);
        for (form, bytes) in [encoded(&text), respaced(&text)].concat() {
            assert_eq!(check(bytes, &[]), clean, "{form}");
        }
    }
}

#[test]
fn the_ccs_readers_take_the_same_forms() {
    let agents = "* Café – naïve.\nagent Menu = a.0 * one\n  + b.0;\nagent Main = Menu \\ {z};\n";
    let project = format!("{:#}\n", serde_json::json!({ "title": "Café", "ccs": agents.replace('\n', "\r\n") }));
    for (name, text) in [("m.ccs", agents), ("m.cwb", agents), ("m.caal", &project)] {
        let folder = Folder::with("");
        folder.write(name, text);
        let clean = folder.run(&["check", name]).exits(1).warns(":4:22");
        for (form, bytes) in [encoded(text), if name == "m.caal" { Vec::new() } else { respaced(text) }].concat() {
            folder.write(name, bytes);
            assert_eq!(folder.run(&["check", name]), clean, "{name}, {form}");
        }
    }
}

#[test]
fn a_certificate_is_about_every_encoding_of_its_model() {
    let folder = Folder::with(MODEL);
    folder.check(&["--certificate", "c"]).exits(1);
    for (form, bytes) in encoded(MODEL) {
        folder.write("other.spt", bytes);
        assert_eq!(folder.run(&["verify", "c", "--against", "other.spt"]).status, Some(0), "{form}");
    }
}

#[test]
fn a_certificate_may_be_saved_again() {
    let folder = Folder::with(MODEL);
    folder.check(&["--certificate", "c"]).exits(1);
    let clean = folder.run(&["verify", "c", "--against", "m.spt"]).exits(0);
    let indented = format!("{:#}\n", folder.read("c").parse::<serde_json::Value>().unwrap());
    for (form, bytes) in encoded(&indented) {
        assert_eq!(folder.pipe(&["verify", "-", "--against", "m.spt"], bytes), clean, "{form}");
    }
}

#[test]
fn columns_count_characters() {
    check("τ. τ. Nope", &[]).exits(2).warns("m.spt:1:7");
}

#[test]
fn a_stray_byte_names_its_likely_cause() {
    // τ in GBK.
    check(b"\xa6\xd3. 0", &[]).exits(2).warns("m.spt:1:1").warns("save the file as UTF-8");
    let run = check("\x1b[1m?a. 0", &[]).exits(2).warns("control character");
    assert!(!run.err.contains('\x1b'), "{run}");
}

#[test]
fn what_is_not_text_is_refused() {
    check(b"PK\x03\x04\x14\x00\x06\x07\x08\x09\x21\x22\x23\x24\x25\x26", &[]).exits(2).warns("not a text file");
    let utf32: Vec<u8> = "\u{feff}?a. 0".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    check(utf32, &[]).exits(2).warns("save the model as UTF-8");
}
