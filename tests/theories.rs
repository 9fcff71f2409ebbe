//! Every goal in `theories/` comes out as stated, and the kernel accepts the evidence.

#![cfg(feature = "prover")]

use coherer::{Certificate, Engine, Model, Options, Outcome, Property, Reactor, Source, Verdict};
use std::path::Path;

fn check(path: &Path) {
    let source = Source::read(path).unwrap();
    let model = Model::new(source.clone()).unwrap_or_else(|error| panic!("{error}"));
    let mut options = Options::default();
    options.certify = true;
    let report = coherer::check(&model, &options).unwrap_or_else(|error| panic!("{error}"));
    let name = source.name();
    // Esterel has no way to say `refute`.
    let expected = |goal: &Outcome| if path.ends_with("interlock.strl") { Verdict::Fails } else { goal.expected };
    for goal in &report.goals {
        assert_eq!(goal.verdict, expected(goal), "{name}: {} {}", goal.property, goal.process);
    }

    let mut bytes = Vec::new();
    report.certificate.unwrap().write(&mut bytes).unwrap();
    let certificate = Certificate::from_bytes(&bytes).unwrap();
    assert!(certificate.is_about(&source), "{name}: the certificate has another model");
    let theorems = certificate.verify().unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
    let proved: Vec<_> = theorems.iter().map(|theorem| (theorem.property, &theorem.process, theorem.verdict)).collect();
    let stated: Vec<_> = report.goals.iter().map(|goal| (goal.property, &goal.process, expected(goal))).collect();
    assert_eq!(proved, stated, "{name}");
}

#[test]
fn every_theory_comes_out_as_stated_and_is_certified() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("theories");
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = entries.filter(|path| path.is_file()).collect();
    assert!(paths.contains(&folder.join("store.spt")), "the README starts with this file");
    paths.iter().for_each(|path| check(path));
}

#[test]
fn only_the_symbolic_engine_proves_the_server() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("theories/server.spt");
    let mut model = Model::new(Source::read(&path).unwrap()).unwrap();
    model.set_goal(Property::Coherent, Some("Server")).unwrap();
    let decide = |engine| {
        let mut options = Options::default();
        (options.engine, options.max_states) = (engine, Some(5000));
        coherer::check(&model, &options).unwrap().goals.remove(0)
    };

    let explicit = decide(Engine::Explicit);
    assert_eq!(explicit.verdict, Verdict::Unknown);
    assert!(explicit.states > Some(5000), "it gave up early: {:?}", explicit.reason);
    for goal in [Engine::Symbolic, Engine::Auto].map(decide) {
        assert_eq!((goal.verdict, goal.engine), (Verdict::Holds, "symbolic"));
        assert!(goal.invariant.unwrap().iter().any(|clause| clause.starts_with("at most one of Lock")));
    }
}

#[test]
fn the_families_are_proved_for_all_n_and_move() {
    for name in ["readers-writers", "pipeline", "scheduler", "pool", "barrier"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("theories/{name}.spt"));
        let goals =
            coherer::check(&Model::new(Source::read(&path).unwrap()).unwrap(), &Options::default()).unwrap().goals;
        let family = goals.iter().find(|goal| !goal.for_all.is_empty()).expect(name);
        assert!(family.verdict == Verdict::Holds && family.proof.is_some() && family.warnings.is_empty(), "{name}");
        let live = goals.iter().find(|goal| goal.property == Property::DeadlockFree).expect(name);
        assert!(live.process == family.process && live.verdict == Verdict::Holds, "{name}");
        assert!(live.states > Some(15) || !live.for_all.is_empty(), "{name}");
    }
}

#[test]
fn the_quorum_fails_first_with_twenty_members() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("theories/quorum.spt");
    let report = coherer::check(&Model::new(Source::read(&path).unwrap()).unwrap(), &Options::default()).unwrap();
    assert_eq!(report.goals[1].counterexample.as_ref().unwrap().parameters["n"], 20);
}

#[test]
fn the_ccs_theories_meet_their_specifications() {
    for (name, system, specification) in [("relay.ccs", "Relay", "Spec"), ("buffers.cwb", "Chain", "Empty")] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("theories").join(name);
        let mut model = Model::new(Source::read(&path).unwrap()).unwrap();
        for (property, verdict) in [(Property::WeaklyBisimilar, Verdict::Holds), (Property::Bisimilar, Verdict::Fails)]
        {
            model.set_goal_between(property, system, specification).unwrap();
            assert_eq!(coherer::check(&model, &Options::default()).unwrap().verdict(), verdict, "{name}: {property}");
        }
    }
}

#[test]
fn the_esterel_theories_do_what_their_comments_say() {
    for (name, inputs, outputs) in [
        ("abro", "A; A; B; A B; R; A B;", ";;O;;;O"),
        (
            "till",
            "Left(3) Right(4); Paid(5); Left(1) Paid(10); Right(2);",
            "Total(7);Short;Total(8) Change(2);Total(2)",
        ),
        ("arbiter", "R2 R3; R1 R3; R1 R2; ; R1 R2 R3;", "G2;G3;G1;;G2"),
        (
            "crossing",
            "; Button Second; Second; Hold Second; Second; ; Second; Fault; Second; Reset;",
            "Drive;Drive;Drive;;Drive;Amber;Walk;;Amber;Drive",
        ),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("theories/{name}.strl"));
        let mut reactor = Reactor::new(&Model::new(Source::read(&path).unwrap()).unwrap(), None).unwrap();
        let instants = reactor.read(&Source::new("inputs", inputs).unwrap()).unwrap();
        let found: Vec<_> = instants.iter().map(|inputs| reactor.react(inputs).unwrap().join(" ")).collect();
        assert_eq!(found.join(";"), outputs, "{name}");
    }
}

#[test]
fn the_arbiter_gets_stuck_without_its_token() {
    let text = include_str!("../theories/arbiter.strl").replace("emit T1", "nothing");
    let model = Model::new(Source::new("arbiter.strl", &text).unwrap()).unwrap();
    assert_eq!(coherer::check(&model, &Options::default()).unwrap().verdict(), Verdict::Fails);
}
