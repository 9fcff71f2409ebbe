//! The library's typed accessors say what the words of the same results say.

use crate::harness::{SPAWNER, STORE};
use coherer::{Basis, Cause, Certificate, Engine, Gap, Method, Model, Obstacle, Options, Report, Source, Violation};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

fn check(text: &str, change: impl FnOnce(&mut Options)) -> Report {
    let mut options = Options::default();
    options.engine = Engine::Explicit;
    options.certify = true;
    change(&mut options);
    coherer::check(&Model::new(Source::new("m.spt", text).unwrap()).unwrap(), &options).unwrap()
}

#[test]
fn a_proof_has_its_method_and_basis() {
    let report = check(STORE, |_| ());
    assert_eq!(report.goals[0].method(), Method::Explicit);
    assert_eq!(report.goals[0].engine, "explicit");
    assert_eq!(report.goals[0].obstacle(), None);
    assert_eq!(report.certificate.unwrap().verify().unwrap()[0].basis(), Basis::Class(2));

    let report = check(SPAWNER, |options| options.engine = Engine::Symbolic);
    assert_eq!(report.goals[0].method(), Method::Symbolic);
    assert!(matches!(report.certificate.unwrap().verify().unwrap()[0].basis(), Basis::Invariant(_)));
}

#[test]
fn an_unknown_goal_has_its_obstacle() {
    let bounded = check(SPAWNER, |options| options.max_states = Some(3));
    assert_eq!(bounded.goals[0].obstacle(), Some(Obstacle::Bound));
    let interrupted = check(SPAWNER, |options| options.interrupt = Some(Arc::new(AtomicBool::new(true))));
    assert_eq!(interrupted.goals[0].obstacle(), Some(Obstacle::Interrupted));
    assert_eq!(check("prove constructive 0;", |_| ()).goals[0].obstacle(), Some(Obstacle::Unsupported));
}

#[test]
fn a_counterexample_has_its_violation_and_gap() {
    let cases = [
        ("prove coherent ?a. 0;", Violation::Diamond, Some(Gap::NotRepeatable)),
        ("prove coherent ((?a. 0 + ?b. 0) | !a. 0 | !b. ?x. 0) \\ [a, b];", Violation::Diamond, Some(Gap::NoSuchStep)),
        ("prove deadlock-free (?a. 0) \\ [a];", Violation::Deadlock, None),
        ("prove congruent ?a. 0, 0;", Violation::Congruence, None),
        ("prove determinate ?a. ?b. 0 + ?a. 0;", Violation::Determinacy, None),
    ];
    for (text, violation, gap) in cases {
        let counterexample = check(text, |_| ()).goals.remove(0).counterexample.expect(text);
        assert_eq!(counterexample.violation(), violation, "{text}");
        assert_eq!(counterexample.kind, violation.name());
        assert_eq!(counterexample.gap(), gap, "{text}");
        assert_eq!(counterexample.reason, gap.map(Gap::name));
    }
}

#[test]
fn errors_and_refusals_have_their_cause() {
    assert_eq!(Source::new("m.spt", "P :=").and_then(Model::new).unwrap_err().cause(), Cause::Input);
    assert_eq!(Certificate::from_bytes(b"{}").unwrap_err().cause(), Cause::Input);
    let certificate = check(STORE, |_| ()).certificate.unwrap();
    let refusal = certificate.verify_within(Some(Duration::ZERO), None).unwrap_err();
    assert_eq!(refusal.cause(), Cause::Resources);
    assert!(refusal.undecided);
}
