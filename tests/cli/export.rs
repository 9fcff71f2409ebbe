//! What `export` writes. These tests need no Coq: `.ci/coq` has it check exports.

use crate::harness::{Folder, Run, SPAWNER, STORE};

fn export(model: &str, options: &[&str]) -> (Folder, Run) {
    let folder = Folder::with(model);
    folder.run(&[&["check", "m.spt", "--certificate", "m.cert"], options].concat());
    let run = folder.run(&["export", "m.cert", "--coq", "out"]);
    (folder, run)
}

fn claims(model: &str, options: &[&str]) -> String {
    let (folder, run) = export(model, options);
    assert!(!run.exits(0).out.contains("not exported"));
    folder.read("out/Claims.v")
}

#[test]
fn the_project_has_the_library_the_model_and_a_theorem() {
    let (folder, run) = export(STORE, &[]);
    run.exits(0).says("claim_1: coherent Store: holds");
    let claims = folder.read("out/Claims.v");
    assert!(claims.contains(r#"("Store", (["c"], ?"r" ∶ [?"w"] · Name "Store" + ?"w" ∶ [?"w"] · Name "Full"))"#));
    assert!(claims.contains(r#"Theorem claim_1 : holds model_1 Coherent (Name "Store")."#), "{claims}");
    for name in folder.read("out/_CoqProject").lines().filter(|line| line.ends_with(".v")) {
        let text = folder.read(&format!("out/{name}"));
        assert!(["Admitted", "admit", "Axiom", "Parameter"].iter().all(|word| !text.contains(word)), "{name}");
    }
}

#[test]
fn a_second_export_leaves_the_library_alone() {
    let (folder, _) = export(STORE, &[]);
    let written = || folder.path("out/Calculus.v").metadata().unwrap().modified().unwrap();
    let before = written();
    folder.run(&["export", "m.cert", "--coq", "out"]).exits(0);
    assert_eq!(written(), before);
}

#[test]
fn a_refutation_says_whether_it_needs_a_bisimulation() {
    assert!(claims("?a. 0", &[]).contains("claim_1 : fails_modulo_anything model_1 Coherent"));
    assert!(claims("refute observable #c. !a. 0 + #c. !b. 0;", &[]).contains("claim_1 : fails model_1 Observable"));
}

#[test]
fn parts_that_fail_alone_are_grouped() {
    let model = r"C(i, o) := ?i:?i. !o:!o. C(i, o); (?x. 0 | !x:!x. 0 | C(a, b) | C(b, d)) \ [x, b]";
    assert!(claims(model, &["--engine", "compose"]).contains(r#"by_composition 2 [["x"]]"#));
}

#[test]
fn plain_copies_are_proved_for_all() {
    let model = r"param n = 1; R := !r:!r. 0; S := ?r. S; All := (S | R^n | par k in 0..n-1 : R) \ [r];
        prove coherent All for all n >= 0;";
    let claims = claims(model, &[]);
    assert!(claims.contains("claim_1 : ∀ n, 0 ≤ n → holds") && claims.matches("(copies n ").count() == 2, "{claims}");
}

#[test]
fn what_cannot_be_exported_is_named_with_the_reason() {
    for (goal, reason) in [
        ("prove determinate 0", "does not define `determinate`"),
        ("prove coherent par k in 1..n : !a{k}:!a{k}. 0 for all n >= 1", "more than count plain copies"),
        ("prove coherent (!a:!a. 0)^(2*n) for all n >= 1", "more than count plain copies"),
        ("prove observable #c. (!a. 0 + !b. 0) + #c. (!b. 0 + !a. 0)", "a law of ≡ that the library lacks"),
        ("refute observable #c. P + #c. Q", "behave alike"),
    ] {
        let (folder, run) = export(&format!("param n = 1; P := #c. P; Q := #c. Q; {goal}; prove coherent P;"), &[]);
        run.exits(0).says("claim 1 is not exported").says(reason).says("claim_2: coherent P");
        let claims = folder.read("out/Claims.v");
        assert!(claims.contains(reason) && !claims.contains("claim_1") && claims.contains("claim_2"), "{claims}");
    }
}

#[test]
fn a_project_without_a_theorem_is_unknown() {
    export(SPAWNER, &[]).1.exits(3).says("claim 1 is not exported");
}

#[test]
fn a_refused_certificate_writes_nothing() {
    let (folder, _) = export(STORE, &[]);
    folder.write("bad.cert", folder.read("m.cert").replace("?r:?w", "?r"));
    folder.run(&["export", "bad.cert", "--coq", "bad"]).exits(1).says("certificate refused");
    folder.run(&["export", "none.cert", "--coq", "bad"]).exits(2).warns("cannot read");
    assert!(!folder.path("bad").exists());
    folder.run(&["export", "m.cert", "--coq", "m.spt"]).exits(2).warns("cannot make the folder");
}
