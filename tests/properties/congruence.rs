//! Both decisions of ≡, the prover's and the kernel's, against the laws and the reference.

use crate::random::{Tally, cases};
use crate::reference::Reference;
use crate::term::{Program, Term};
use crate::transitions::derivative;
use crate::{generate, read, rewrite};
use coherer::{Options, Verdict};

/// The prover decides a goal, and the kernel decides it again when it verifies the certificate.
fn assert_decided(program: &Program, left: &Term, right: &Term, congruent: bool) {
    let (whole, main) = (program.to_string(), program.text(&program.main));
    let definitions = whole.trim_end().strip_suffix(&main).expect("the main process comes last");
    let text = format!("{definitions}prove congruent {}, {};", program.text(left), program.text(right));
    let mut options = Options::default();
    options.certify = true;
    let report = coherer::check(&read(&text), &options).expect("there is a goal");
    let verdict = if congruent { Verdict::Holds } else { Verdict::Fails };
    assert_eq!(report.goals[0].verdict, verdict, "\n{text}");
    let theorems = report.certificate.expect("it was asked for").verify();
    assert_eq!(theorems.map(|theorems| theorems[0].verdict), Ok(verdict), "\n{text}");
}

#[test]
fn the_laws_give_congruent_terms() {
    for mut random in cases(800) {
        let program = generate::any(&mut random);
        let reference = Reference::new(&program);
        let term = derivative(&mut random, &reference);
        let [left, right] = [3, 12].map(|count| rewrite::by_laws(&mut random, &reference, &term, count));
        assert!(reference.congruent(&left, &right).unwrap_or(true), "the reference is wrong on\n{program}");
        assert_decided(&program, &left, &right, true);
    }
}

#[test]
fn near_misses_are_decided_as_the_reference_does() {
    let mut tally = Tally::default();
    for mut random in cases(1500) {
        let program = generate::any(&mut random);
        let reference = Reference::new(&program);
        let left = derivative(&mut random, &reference);
        let right = rewrite::by_laws(&mut random, &reference, &left, 4);
        let right = rewrite::by_mistake(&mut random, &reference, &right);
        let right = rewrite::by_laws(&mut random, &reference, &right, 4);
        tally.case();
        let Ok(congruent) = reference.congruent(&left, &right) else { continue };
        assert_decided(&program, &left, &right, congruent);
        tally.note(if congruent { "congruent" } else { "different" }, true);
    }
    tally.require("congruent", 20);
    tally.require("different", 20);
}
