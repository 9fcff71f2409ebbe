//! What the fuzz targets do with their bytes. Any panic is a finding.

use coherer::{Certificate, Language, Model, Options, Reactor, Source, Verdict};
use std::time::Duration;

const BRIEFLY: Duration = Duration::from_millis(5);

/// Reads a model and prints its errors. A valid one is also checked briefly, and the kernel must accept the evidence.
pub fn model(bytes: &[u8], language: Language) {
    let mut model = match Source::decode("model", bytes).and_then(|source| Model::new(source.in_language(language))) {
        Ok(model) => model,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    model.warnings().iter().for_each(|warning| drop(warning.to_string()));
    check(&model);
    if model.ask_stored_questions().is_ok() {
        check(&model);
    }
}

/// Reads a formula, and checks it of a small agent.
pub fn formula(bytes: &[u8]) {
    let mut model = Source::new("m.ccs", "A = a.'b.A + tau.(a.0 + tau.A);").and_then(Model::new).expect("it is valid");
    match model.set_formula(&String::from_utf8_lossy(bytes), None) {
        Ok(()) => check(&model),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

fn check(model: &Model) {
    let mut options = Options::default();
    (options.certify, options.max_states, options.timeout) = (true, Some(50), Some(BRIEFLY));
    let Ok(report) = coherer::check(model, &options) else { return };
    let (text, mut written) = (report.to_string(), Vec::new());
    report.certificate.expect("it was asked for").write(&mut written).expect("memory can be written");
    match Certificate::from_bytes(&written).and_then(|certificate| certificate.verify_within(Some(BRIEFLY), None)) {
        Ok(theorems) => {
            let decided = report.goals.iter().map(|goal| goal.verdict).filter(|&verdict| verdict != Verdict::Unknown);
            assert!(decided.eq(theorems.iter().map(|theorem| theorem.verdict)), "{text}");
        }
        Err(refusal) => assert!(refusal.undecided, "{refusal}\n{text}"),
    }
}

/// Reads the inputs of `react`, and runs them.
pub fn inputs(bytes: &[u8]) {
    let program = "module M: input A, B, R; inputoutput C; output O; relation A # R, B => C;
                   loop [await A || await B]; emit O; emit C each R end module";
    let model = Source::new("m.strl", program).and_then(Model::new).expect("it is valid");
    let mut reactor = Reactor::new(&model, None).expect("it has a module");
    match Source::decode("inputs", bytes).and_then(|source| reactor.read(&source)) {
        Ok(instants) => instants.iter().for_each(|inputs| drop(reactor.react(inputs).expect("it is constructive"))),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

pub fn certificate(bytes: &[u8]) {
    let theorems =
        Certificate::from_bytes(bytes).and_then(|certificate| certificate.verify_within(Some(BRIEFLY), None));
    theorems.iter().flatten().for_each(|theorem| assert_ne!(theorem.verdict, Verdict::Unknown, "{theorem}"));
}
