//! Immediate enabling against the reference, with iA in place of iA*.

use crate::generate;
use crate::random::{Tally, cases};
use crate::read;
use crate::reference::milner::View;
use crate::reference::{Derivatives, Reference};
use coherer::{Enabling, Error, Format, Model, Options, Property, Request, Verdict};

fn immediate(text: &str) -> Model {
    let mut model = read(text);
    model.set_enabling(Some(Enabling::Immediate)).expect("it is a model of the calculus");
    model
}

#[test]
fn whole_graphs_agree_with_the_reference() {
    let mut tally = Tally::default();
    let mut options = Options::default();
    options.certify = true;
    for mut random in cases(300) {
        let program = generate::any(&mut random);
        let reference = Reference::immediate(&program);
        let mut derivatives = Derivatives::new(&reference);
        let Ok(whole) = derivatives.whole() else { continue };
        let size = derivatives.size().expect("it is whole");
        let mut model = immediate(&program.to_string());
        let mut written = Vec::new();
        let lts =
            coherer::lts(&model, None, Format::Aut, &options).unwrap_or_else(|error| panic!("{error}\n{program}"));
        lts.write(&mut written).expect("memory can be written");
        assert!(written.starts_with(format!("des (0, {}, {})", size.1, size.0).as_bytes()), "{size:?}\n{program}");

        let graph = whole.iter().map(|edges| edges.iter().map(|(step, to)| (step.action.to_string(), *to)).collect());
        let confluent = View::new(&graph.collect(), false).holds(0, Property::Confluent);
        model.set_goal(Property::Confluent, None).expect("there is a main process");
        let report = coherer::check(&model, &options).expect("there is a goal");
        let theorems = report.certificate.expect("it was asked for").verify().expect("the kernel accepts it");
        let expected = if confluent { Verdict::Holds } else { Verdict::Fails };
        assert_eq!((theorems[0].verdict, theorems[0].enabling), (expected, Some(Enabling::Immediate)), "\n{program}");

        tally.case();
        tally.note(&format!("{expected} and moves"), size.1 > 0);
        tally.note("the rule matters", Derivatives::new(&Reference::new(&program)).size().ok() != Some(size));
    }
    tally.require("holds and moves", 10);
    tally.require("fails and moves", 10);
    tally.require("the rule matters", 3);
}

#[test]
fn nothing_is_repaired_under_it() {
    let repair = coherer::repair(&immediate("?a. 0"), &Request::default(), &Options::default());
    assert!(matches!(repair, Err(Error::Unknown { reason, .. }) if reason.contains("immediate enabling")));
}
