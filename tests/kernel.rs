//! The kernel on stored certificates. These tests need no engine, so they also run without default features.
//!
//! `COHERER_BLESS=1 cargo test --test kernel` puts the present outcomes into `kernel/cases.jsonl`.

use coherer::Certificate;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests");

/// The theorems, or the reason for the refusal.
fn verify(bytes: &[u8]) -> Result<Vec<String>, String> {
    let theorems = Certificate::from_bytes(bytes).and_then(|certificate| {
        // Writing it and reading it again must lose nothing.
        let mut written = Vec::new();
        certificate.write(&mut written).unwrap();
        assert_eq!(Certificate::from_bytes(&written)?.verify(), certificate.verify());
        certificate.verify()
    });
    theorems.map(|all| all.iter().map(ToString::to_string).collect()).map_err(|refusal| refusal.reason)
}

/// Users have stored certificates like these, so no fixture may ever be changed or removed.
#[test]
fn the_certificates_of_every_release_are_accepted() {
    let mut kinds = BTreeSet::new();
    for version in fs::read_dir(Path::new(TESTS).join("fixtures")).unwrap() {
        let paths = fs::read_dir(version.unwrap().path()).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension() == Some("cert".as_ref())) {
            let (bytes, expected) = (fs::read(&path).unwrap(), fs::read_to_string(path.with_extension("txt")).unwrap());
            assert_eq!(verify(&bytes), Ok(expected.lines().map(String::from).collect()), "{}", path.display());
            for claim in serde_json::from_slice::<Value>(&bytes).unwrap()["claims"].as_array().unwrap() {
                let evidence = &claim["evidence"];
                kinds.extend(evidence.as_str().map(String::from));
                kinds.extend(evidence.as_object().into_iter().flat_map(|fields| fields.keys().cloned()));
            }
        }
    }
    // The refusal of an unknown kind names all that there are.
    let claim = json!({"property": "coherent", "processes": [null], "verdict": "holds", "evidence": "other"});
    let other =
        json!({"format": "coherer-certificate", "version": 1, "syntax": "spt", "model": "0", "claims": [claim]});
    let reason = verify(other.to_string().as_bytes()).unwrap_err();
    assert_eq!(kinds, reason.split('`').skip(3).step_by(2).map(String::from).collect(), "each kind has a fixture");
}

/// Each case tells the kernel from some mutant of it: see `docs/testing.md`.
#[test]
fn each_case_has_its_outcome() {
    let (path, mut fresh, mut changes) = (Path::new(TESTS).join("kernel/cases.jsonl"), String::new(), Vec::new());
    for (line, text) in (1..).zip(fs::read_to_string(&path).unwrap().lines()) {
        let (expected, certificate): (Value, Value) = serde_json::from_str(text).unwrap();
        let outcome = match verify(certificate.to_string().as_bytes()) {
            Ok(theorems) => json!({ "proves": theorems }),
            Err(reason) => json!({ "refused": reason }),
        };
        changes.extend((outcome != expected).then(|| format!("line {line}: {outcome}, and not {expected}")));
        fresh += &format!("{}\n", json!([outcome, certificate]));
    }
    assert!(fresh.contains("proves") && fresh.contains("refused"));
    if std::env::var_os("COHERER_BLESS").is_some() {
        return fs::write(path, fresh).unwrap();
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}
