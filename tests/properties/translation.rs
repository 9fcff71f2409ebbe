//! `translate` gives plain syntax, with the same transitions and verdicts.

use crate::parameterised::family;
use crate::random::{Tally, cases};
use crate::verdicts::PROPERTIES;
use crate::{generate, read};
use coherer::{Engine, Model, Options, Property, Source, Verdict};
use std::collections::BTreeSet;
use std::time::Duration;

/// The syntax that the language adds to SynpaTick's has one of these, or a name or zero with no horizon.
fn assert_plain(text: &str) {
    assert!(!["{", "^", "//", ".."].iter().any(|mark| text.contains(mark)), "{text}");
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || "'_-".contains(letter);
    let (mut rest, mut listed) = (text, false);
    while let Some(first) = rest.chars().next() {
        let labelled = "?!#".contains(first);
        let word = &rest[usize::from(labelled)..];
        let (word, after) = word.split_at(word.find(|letter| !is_word(letter)).unwrap_or(word.len()));
        if word.is_empty() {
            assert!(first != ':' || rest.starts_with(":[") || rest.starts_with(":="), "{text}");
            listed = first == '[' || listed && first != ']';
            rest = &rest[1..];
        } else {
            assert!(
                labelled || listed || word == "tau" || after.starts_with('[') || after.starts_with(" :="),
                "{text}"
            );
            rest = after;
        }
    }
}

fn verdict(model: &Model, property: Property) -> Verdict {
    let (mut model, mut options) = (model.clone(), Options::default());
    model.set_goal(property, None).expect("there is a main process");
    (options.engine, options.max_states) = (Engine::Explicit, Some(100));
    // In a rare model the copies multiply until one state has millions of ticks.
    options.timeout = Some(Duration::from_secs(2));
    coherer::check(&model, &options).expect("there is a goal").goals[0].verdict
}

/// Each strategic label of a process, spelt as `translate` spells names, with its target.
fn steps(model: &Model, process: Option<&str>) -> Vec<(Vec<BTreeSet<String>>, String)> {
    let spell = |name: &String| name.replace(['{', ','], "_").replace('}', "");
    let label = |step: &coherer::Transition| {
        let entries = |list: &[coherer::Constraint]| {
            let entry = |one: &coherer::Constraint| {
                [&one.horizon, &one.labels].map(|names| BTreeSet::from_iter(names.iter().map(spell)))
            };
            list.iter().map(|one| format!("{:?}", entry(one))).collect()
        };
        vec![[spell(&step.action)].into(), entries(&step.blocking), entries(&step.prediction)]
    };
    let steps = coherer::steps(model, process, &Options::default()).expect("the process is valid").transitions;
    steps.iter().map(|step| (label(step), step.target.clone())).collect()
}

/// Whether the two match each other's strategic labels for `depth` steps.
fn alike(models: [&Model; 2], processes: [Option<&str>; 2], depth: usize) -> bool {
    let [left, right] = [0, 1].map(|side| steps(models[side], processes[side]));
    let labels = |steps: &[(_, String)]| BTreeSet::<Vec<_>>::from_iter(steps.iter().map(|step| Vec::clone(&step.0)));
    labels(&left) == labels(&right)
        && left.iter().take(if depth > 1 { 3 } else { 0 }).all(|(label, one)| {
            right.iter().any(|other| other.0 == *label && alike(models, [Some(one), Some(&other.1)], depth - 1))
        })
}

/// With `renames` a definition may be written out once for each renaming, which makes ≡ finer.
fn agrees(model: &Model, renames: bool, tally: &mut Tally) {
    let text = coherer::translate(model, None, &Options::default()).expect("it is small");
    let (plain, context) = (read(&text), format!("{}\n{text}", model.source().text()));
    assert_plain(&text);
    assert!(alike([model, &plain], [None, None], 3), "{context}");
    tally.case();
    for property in PROPERTIES {
        let verdicts = [verdict(model, property), verdict(&plain, property)];
        assert_ne!(verdicts, [Verdict::Fails, Verdict::Holds], "{property}\n{context}");
        if !renames || property == Property::DeadlockFree {
            assert_ne!(verdicts, [Verdict::Holds, Verdict::Fails], "{property}\n{context}");
        }
        tally.note(&format!("{property} {}", verdicts[1]), verdicts[0] == verdicts[1]);
    }
    tally.note("moves", !steps(model, None).is_empty());
}

fn require_variety(tally: &Tally) {
    for (name, percent) in [("coherent holds", 15), ("coherent fails", 15), ("moves", 50)] {
        tally.require(name, percent);
    }
}

#[test]
fn of_any_model() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let text = generate::any(&mut random).to_string();
        agrees(&read(&text), text.contains(" = "), &mut tally);
    }
    require_variety(&tally);
}

#[test]
fn of_an_instance_of_a_family() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let source = Source::new("family.spt", &(family(&mut random).text + "Sys")).expect("it is text");
        if let Ok(model) = Model::with_parameters(source, &[("n".into(), random.pick(&[1, 2, 3]))]) {
            agrees(&model, true, &mut tally);
        }
    }
    require_variety(&tally);
}

#[test]
fn names_that_would_be_spelt_alike_stay_apart() {
    let model = read("P{k} := ?c{k}:?c{k}. 0;  P_1 := !c_1:!c_1. 0;  (P{1} | P_1) \\ [c{1}]");
    let plain = read(&coherer::translate(&model, None, &Options::default()).expect("it is small"));
    assert!(alike([&model, &plain], [None, None], 3));
    assert_eq!(steps(&plain, None).len(), 1);
}

#[test]
fn a_definition_under_two_renamings_becomes_two() {
    let model = read("P(i) := ?i. P(i);  tau. (P(a) \\ [a]) + tau. (P(b) \\ [b])");
    let plain = read(&coherer::translate(&model, None, &Options::default()).expect("it is small"));
    assert_eq!([&model, &plain].map(|model| verdict(model, Property::Coherent)), [Verdict::Holds, Verdict::Fails]);
}
