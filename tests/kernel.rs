//! The kernel on stored certificates. These tests need no engine, so they also run without default features.
//!
//! `COHERER_BLESS=1 cargo test --test kernel` puts the present wording of refusals into `kernel/cases.jsonl`.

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

fn add_fields(value: &Value, names: &mut BTreeSet<String>) {
    for (name, inner) in value.as_object().into_iter().flatten() {
        names.insert(name.clone());
        add_fields(inner, names);
    }
    for inner in value.as_array().into_iter().flatten() {
        add_fields(inner, names);
    }
}

/// Read from the format's own source, so that a new field cannot be forgotten.
fn optional_fields() -> Vec<&'static str> {
    let declarations = include_str!("../src/kernel/format.rs").split("#[serde(default").skip(1);
    declarations.map(|text| text.split_once("pub ").unwrap().1.split_once(':').unwrap().0).collect()
}

/// Users have stored certificates like these, so no fixture may ever be changed or removed.
#[test]
fn the_certificates_of_every_release_are_accepted() {
    let mut kinds = BTreeSet::new();
    let mut fields = BTreeSet::new();
    for version in fs::read_dir(Path::new(TESTS).join("fixtures")).unwrap() {
        let paths = fs::read_dir(version.unwrap().path()).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension() == Some("cert".as_ref())) {
            let bytes = fs::read(&path).unwrap();
            let expected = fs::read_to_string(path.with_extension("txt")).unwrap();
            assert_eq!(verify(&bytes), Ok(expected.lines().map(String::from).collect()), "{}", path.display());
            for claim in serde_json::from_slice::<Value>(&bytes).unwrap()["claims"].as_array().unwrap() {
                add_fields(claim, &mut fields);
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
    let optional = optional_fields();
    assert!(optional.contains(&"openings") && optional.contains(&"at_most"), "{optional:?}");
    for field in optional {
        assert!(fields.contains(field), "no fixture has `{field}`");
    }
}

/// The cases with their present outcomes, or the changes that are not allowed.
///
/// Blessing allows a refusal other words, and nothing else: any other change is one of what the kernel proves.
fn renewed(cases: &str, bless: bool) -> Result<String, Vec<String>> {
    let mut fresh = String::new();
    let mut changes = Vec::new();
    for (line, text) in (1..).zip(cases.lines()) {
        let (expected, certificate): (Value, Value) = serde_json::from_str(text).unwrap();
        let outcome = match verify(certificate.to_string().as_bytes()) {
            Ok(theorems) => json!({ "proves": theorems }),
            Err(reason) => json!({ "refused": reason }),
        };
        let still_refused = outcome.get("refused").is_some() && expected.get("refused").is_some();
        if outcome != expected && !(bless && still_refused) {
            changes.push(format!("line {line}: {outcome}, and not {expected}"));
        }
        fresh += &format!("{}\n", json!([outcome, certificate]));
    }
    if changes.is_empty() { Ok(fresh) } else { Err(changes) }
}

/// Each case tells the kernel from some mutant of it: see `docs/testing.md`.
#[test]
fn each_case_has_its_outcome() {
    let path = Path::new(TESTS).join("kernel/cases.jsonl");
    let bless = std::env::var_os("COHERER_BLESS").is_some();
    let fresh = renewed(&fs::read_to_string(&path).unwrap(), bless);
    let fresh = fresh.unwrap_or_else(|changes| panic!("{}", changes.join("\n")));
    assert!(fresh.contains("proves") && fresh.contains("refused"));
    if bless {
        fs::write(path, fresh).unwrap();
    }
}

#[test]
fn only_the_wording_of_a_refusal_can_be_blessed() {
    let valid: Value = serde_json::from_str(include_str!("fixtures/v1/class.cert")).unwrap();
    let invalid = json!({});
    let refusal = json!({"refused": "in other words"});
    let theorem = json!({"proves": ["something else"]});
    let case = |outcome: &Value, certificate: &Value| json!([outcome, certificate]).to_string();
    assert!(renewed(&case(&refusal, &valid), true).is_err());
    assert!(renewed(&case(&theorem, &valid), true).is_err());
    assert!(renewed(&case(&theorem, &invalid), true).is_err());
    assert!(renewed(&case(&refusal, &invalid), false).is_err());
    let blessed = renewed(&case(&refusal, &invalid), true).unwrap();
    assert_eq!(renewed(&blessed, false), Ok(blessed));
}
