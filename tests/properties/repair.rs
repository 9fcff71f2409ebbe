//! `repair` against brute force: every set of edits, by size, is put to the reference.

use crate::generate::{self, Shape};
use crate::random::{Random, Tally, cases};
use crate::read;
use crate::reference::{Derivatives, Finding, Reference, TooLarge};
use crate::term::{Action, Labels, Name, Program, Renaming, Term};
use coherer::{Fix, Options, Place, Property, Request, Verdict};
use std::collections::{BTreeMap, BTreeSet, HashSet};

const MOST_PREFIXES: usize = 9;
const MOST_STATES: usize = 150;
/// Brute force takes on no size that would bring it past this many sets.
const MOST_SETS: usize = 400;

/// A prefix, by its position in the text.
type Site = usize;
type Edits = BTreeSet<(Site, Action)>;
/// Repairs, each with the prefixes that it loses.
type Repairs = BTreeMap<Edits, BTreeSet<Site>>;
type Rebuild<'a> = dyn FnMut(Site, Action, Labels, Term) -> Term + 'a;

/// Builds each prefix anew, from its site, action, blockers and new continuation.
fn rebuild(program: &Program, prefix: &mut Rebuild) -> Program {
    fn term(old: &Term, next: &mut Site, prefix: &mut Rebuild) -> Term {
        match old {
            Term::Zero(_) | Term::Call(..) => old.clone(),
            Term::Prefix(action, blockers, then) => {
                let site = std::mem::replace(next, *next + 1);
                let then = term(then, next, prefix);
                prefix(site, *action, blockers.clone(), then)
            }
            Term::Sum(left, right) => term(left, next, prefix).sum(term(right, next, prefix)),
            Term::Par(left, right) => term(left, next, prefix).par(term(right, next, prefix)),
            Term::Bind(body, names) => term(body, next, prefix).bind(names.clone()),
        }
    }
    let mut next = 0;
    let definitions = program.definitions.iter().map(|(own, body)| (own.clone(), term(body, &mut next, prefix)));
    Program { definitions: definitions.collect(), main: term(&program.main, &mut next, prefix) }
}

fn edited(program: &Program, edits: &Edits) -> Program {
    rebuild(program, &mut |site, action, mut blockers, then| {
        blockers.extend(edits.iter().filter(|edit| edit.0 == site).map(|edit| edit.1));
        Term::Prefix(action, blockers, then.into())
    })
}

/// A congruent program in which each prefix and its continuation have a definition of their own, after
/// the old ones. Its states are made of names, so they mean something with any edits, and show what fired.
fn named(program: &Program) -> Program {
    let (reference, old, mut new) = (Reference::new(program), program.definitions.len(), BTreeMap::new());
    let mut horizons = BTreeMap::new();
    rebuild(program, &mut |site, action, blockers, then| {
        horizons.insert(site, reference.horizon(&then));
        Term::Prefix(action, blockers, then.into())
    });
    let mut program = rebuild(program, &mut |site, action, blockers, then| {
        let [prefix, after] = [0, 1].map(|part| Term::Call(old + 2 * site + part, Renaming::new()));
        new.insert(site, [Term::Prefix(action, blockers, after.into()), then].map(|t| (horizons[&site].clone(), t)));
        prefix
    });
    program.definitions.extend(new.into_values().flatten());
    program
}

/// The outermost names in a term.
fn calls(term: &Term) -> Vec<usize> {
    match term {
        Term::Zero(_) => Vec::new(),
        Term::Call(index, _) => vec![*index],
        Term::Prefix(_, _, part) | Term::Bind(part, _) => calls(part),
        Term::Sum(left, right) | Term::Par(left, right) => [calls(left), calls(right)].concat(),
    }
}

struct Oracle<'p> {
    program: &'p Program,
    named: Program,
}

impl Oracle<'_> {
    fn site(&self, definition: usize) -> Option<Site> {
        Some(definition.checked_sub(self.program.definitions.len())? / 2)
    }

    /// The first prefixes of a thread of the named program.
    fn heads(&self, thread: &Term) -> Vec<(Site, Action)> {
        let of = |index: usize| match &self.named.definitions[index].1 {
            Term::Prefix(action, ..) => vec![(self.site(index).expect("it is a new name"), *action)],
            body => self.heads(body),
        };
        calls(thread).into_iter().flat_map(of).collect()
    }

    fn sums(&self, term: &Term) -> Vec<Vec<(Site, Action)>> {
        match term {
            Term::Sum(..) => vec![self.heads(term)],
            Term::Par(left, right) => [self.sums(left), self.sums(right)].concat(),
            Term::Bind(body, _) => self.sums(body),
            _ => Vec::new(),
        }
    }

    /// Every edit that changes a prefix which the main process uses.
    fn candidates(&self, any_label: bool) -> Vec<(Site, Action)> {
        let bodies = || self.named.definitions.iter().map(|(_, body)| body).enumerate();
        let prefixes = bodies().filter_map(|(index, body)| match body {
            Term::Prefix(action, blockers, _) => Some((index, self.site(index)?, *action, blockers)),
            _ => None,
        });
        let prefixes = Vec::from_iter(prefixes);
        let mut edits: Edits = prefixes.iter().map(|&(_, site, action, _)| (site, action)).collect();
        for sum in bodies().map(|(_, body)| body).chain([&self.named.main]).flat_map(|body| self.sums(body)) {
            edits.extend(sum.iter().flat_map(|taker| sum.iter().map(|giver| (taker.0, giver.1))));
        }
        for (_, _, action, _) in prefixes.iter().filter(|_| any_label) {
            edits.extend(prefixes.iter().flat_map(|taker| [(taker.1, *action), (taker.1, action.co())]));
        }
        let (mut used, mut pending) = (BTreeSet::new(), calls(&self.named.main));
        while let Some(index) = pending.pop() {
            pending.extend(used.insert(index).then(|| calls(&self.named.definitions[index].1)).into_iter().flatten());
        }
        let changes = |&(site, label): &(Site, Action)| {
            label != Action::Tau && used.contains(&prefixes[site].0) && !prefixes[site].3.contains(&label)
        };
        edits.into_iter().filter(changes).collect()
    }

    /// The prefixes that fire, or `None` if a state is stuck that could move without the edits.
    fn fired(&self, edited: &Program) -> Result<Option<BTreeSet<Site>>, TooLarge> {
        let edited = named(edited);
        let (before, after) = (Reference::new(&self.named), Reference::new(&edited));
        let (mut seen, mut pending) = (HashSet::from([edited.main.clone()]), vec![edited.main.clone()]);
        while let Some(state) = pending.pop() {
            let steps = after.transitions(&state);
            if steps.is_empty() && !before.transitions(&state).is_empty() {
                return Ok(None);
            }
            pending.extend(steps.into_iter().map(|step| step.target).filter(|target| seen.insert(target.clone())));
            (seen.len() <= MOST_STATES && calls(&state).len() < 8).then_some(()).ok_or(TooLarge)?;
        }
        let continuation =
            |index: &usize| index.checked_sub(self.program.definitions.len()).is_some_and(|k| k % 2 == 1);
        Ok(Some(seen.iter().flat_map(calls).filter(continuation).filter_map(|index| self.site(index)).collect()))
    }

    fn coherent(program: &Program) -> Result<bool, TooLarge> {
        match Derivatives::new(&Reference::new(program)).decide(Property::Coherent) {
            Finding::FineBelow(_) => Err(TooLarge),
            finding => Ok(finding == Finding::Holds),
        }
    }

    /// The prefixes that fire, if the edits are a repair.
    fn repairs(&self, edits: &Edits, locked: &mut bool) -> Result<Option<BTreeSet<Site>>, TooLarge> {
        let edited = edited(self.program, edits);
        if !Self::coherent(&edited)? {
            return Ok(None);
        }
        self.fired(&edited).inspect(|fired| *locked |= fired.is_none())
    }
}

/// Some blockers of a careful author go missing.
fn careless(random: &mut Random, program: &Program) -> Program {
    let kept = random.pick(&[0, 40, 70, 85]);
    rebuild(program, &mut |_, action, blockers, then| Term::Prefix(action, random.some(blockers, kept), then.into()))
}

fn shaped(random: &mut Random, shape: Shape) -> Program {
    let shape = Shape { clocks: random.pick(&[0, 1]), mixed: random.chance(40), server: random.chance(25), ..shape };
    let program = generate::program(random, shape);
    careless(random, &program)
}

fn sequential(random: &mut Random) -> Program {
    let copies = random.chance(20);
    shaped(random, Shape { copies, ..Shape::default() })
}

fn with_binders(random: &mut Random) -> Program {
    let (spawning, hiding) = (random.chance(50), random.chance(30));
    shaped(random, Shape { spawning, hiding, local: true, arguments: true, ..Shape::default() })
}

/// One definition that runs on several channels, so that one edit means several labels.
fn with_parameters(random: &mut Random) -> Program {
    let mut program = shaped(random, Shape { arguments: true, ..Shape::default() });
    let channels = [0, 1, 2].map(Name::Channel);
    let renaming = channels.map(|from| (from, random.pick(&channels))).into_iter().filter(|(from, to)| from != to);
    let instance = Term::Call(0, renaming.collect());
    let other = if random.chance(50) { program.main } else { Term::Call(random.below(2), Renaming::new()) };
    program.main = instance.par(other).bind(random.some(channels, 30));
    program
}

/// A choice by one action between a thread and its copy. It is no race only while the two are congruent.
fn look_alike(random: &mut Random) -> Program {
    let clocks = random.pick(&[0, 0, 1]);
    let mut program = generate::program(random, Shape { clocks, ..Shape::default() });
    let copy = program.definitions.len();
    program.definitions.push(program.definitions[0].clone());
    let call = |index| Term::Call(index, Renaming::new());
    let action = random.pick(&[Action::Tau, Action::Input(Name::Channel(0)), Action::Output(Name::Channel(1))]);
    let branch = |index| Term::Prefix(action, action.name().map(|_| action).into_iter().collect(), call(index).into());
    let choice = branch(0).sum(branch(copy));
    program.main = if random.chance(40) { choice.par(call(random.below(2))) } else { choice };
    careless(random, &program)
}

/// A small model whose text has each prefix once, which `P^n` might not. Few are coherent already.
fn small(random: &mut Random, family: generate::Generator, most: usize) -> Program {
    loop {
        let program = family(random);
        let prefixes = (named(&program).definitions.len() - program.definitions.len()) / 2;
        let fits = prefixes <= most && program.to_string().matches(". ").count() == prefixes;
        if fits && (matches!(Oracle::coherent(&program), Ok(false)) || random.chance(10)) {
            return program;
        }
    }
}

fn site_at(text: &str, place: &Place) -> Site {
    let start: usize = text.split_inclusive('\n').take(place.line - 1).map(str::len).sum();
    text[..start + place.column - 1].matches(". ").count()
}

/// Each prefix of a text, as its action and its set of blockers.
fn prefixes(text: &str) -> Vec<(&str, BTreeSet<&str>)> {
    let parts = text.split(". ").map(|part| part.split_once(":[").unwrap_or((part, "")));
    parts.map(|(head, list)| (head, list.split([',', ' ', ']']).filter(|label| !label.is_empty()).collect())).collect()
}

fn agrees(program: &Program, any_label: bool, tally: &mut Tally) -> Result<(), TooLarge> {
    let (oracle, text) = (Oracle { program, named: named(program) }, program.to_string());
    let (candidates, before) = (oracle.candidates(any_label), oracle.fired(program)?.expect("nothing is edited"));
    // Each set of the current size, with the first candidate that may extend it.
    let (mut layer, mut size, mut tried) = (vec![(Edits::new(), 0)], 0, 0);
    let (mut smallest, mut locked) = (Repairs::new(), false);
    while !layer.is_empty() && smallest.is_empty() && tried + layer.len() <= MOST_SETS {
        for (edits, _) in &layer {
            smallest.extend(oracle.repairs(edits, &mut locked)?.map(|after| (edits.clone(), &before - &after)));
        }
        let larger = |(edits, from): &(Edits, usize)| {
            Vec::from_iter((*from..candidates.len()).map(|next| (edits | &[candidates[next]].into(), next + 1)))
        };
        (tried, size, layer) = (tried + layer.len(), size + 1, layer.iter().flat_map(larger).collect());
    }
    let (exhausted, context) = (layer.is_empty() && smallest.is_empty(), format!("any label: {any_label}\n{text}"));

    let ask = |all| {
        let mut request = Request::default();
        (request.any_label, request.all) = (any_label, all);
        coherer::repair(&read(&text), &request, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
    };
    let decode = |fix: &Fix| {
        let edit = |edit: &coherer::Edit| {
            let spelled =
                |one: &&(Site, Action)| one.0 == site_at(&text, &edit.place) && one.1.to_string() == edit.label;
            *candidates.iter().find(spelled).unwrap_or_else(|| panic!("{edit} is not allowed\n{context}"))
        };
        let edits: Edits = fix.edits.iter().map(edit).collect();
        let expected = edited(program, &edits).to_string();
        // Threads that the edits make equal are printed as copies.
        if expected.matches(". ").count() == text.matches(". ").count() {
            assert_eq!(prefixes(&fix.model), prefixes(&expected), "\n{context}");
        }
        (edits, fix.lost.iter().map(|spot| site_at(&text, &spot.place)).collect::<BTreeSet<_>>())
    };
    let (all, one) = (ask(true), ask(false));
    let listed: Repairs = all.fix.iter().chain(&all.others).map(decode).collect();
    assert_eq!(listed.len(), all.fix.iter().count() + all.others.len(), "a repair is listed twice\n{context}");
    let verdict = if listed.is_empty() { Verdict::Fails } else { Verdict::Holds };
    assert_eq!([all.verdict, one.verdict], [verdict; 2], "\n{all}\n{context}");
    assert_eq!(all.counterexample.is_some(), listed.is_empty(), "\n{all}\n{context}");
    let cut = all.notes.iter().any(|note| note.contains("only the first"));
    if exhausted || !smallest.is_empty() && !cut {
        assert_eq!(listed, smallest, "\n{context}");
    } else {
        for (edits, lost) in &listed {
            let after = oracle.repairs(edits, &mut false)?;
            assert_eq!(after.map(|after| &before - &after).as_ref(), Some(lost), "{edits:?}\n{context}");
            assert!(edits.len() >= size || smallest.contains_key(edits), "{edits:?}\n{context}");
        }
    }
    let cost = |(edits, lost): (&Edits, &BTreeSet<Site>)| (edits.len(), lost.len());
    for preferred in [&all.fix, &one.fix].into_iter().flatten().map(decode).filter(|_| !cut) {
        assert_eq!(listed.get(&preferred.0), Some(&preferred.1), "\n{context}");
        assert_eq!(Some(cost((&preferred.0, &preferred.1))), listed.iter().map(cost).min(), "\n{context}");
    }

    let edits = smallest.keys().next().map(Edits::len);
    (1..=3).for_each(|count| tally.note(&format!("a repair of size {count}"), edits == Some(count)));
    tally.note("no repair", exhausted);
    tally.note("a coherent set of edits that locks", locked);
    tally.note("several smallest repairs", smallest.len() > 1);
    tally.note("a lost prefix", smallest.values().any(|lost| !lost.is_empty()));
    Ok(())
}

fn agrees_on(family: generate::Generator, any_label: bool, count: usize) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let program = small(&mut random, family, if any_label { MOST_PREFIXES / 2 + 1 } else { MOST_PREFIXES });
        tally.case();
        let decided = agrees(&program, any_label, &mut tally).is_ok();
        tally.note("small enough", decided);
    }
    tally.require("small enough", 70);
    tally.require("a repair of size 1", 5);
    tally.require("a repair of size 2", 3);
    tally.require("a repair of size 3", 0);
    tally.require("no repair", 0);
    tally
}

#[test]
fn sequential_threads() {
    let tally = agrees_on(sequential, false, 200);
    for name in ["no repair", "a coherent set of edits that locks", "several smallest repairs", "a lost prefix"] {
        tally.require(name, 1);
    }
}

#[test]
fn several_clocks() {
    let family = |random: &mut Random| loop {
        let program = generate::several_clocks(random);
        if Reference::new(&program).horizon(&program.main).len() > 1 {
            break careless(random, &program);
        }
    };
    agrees_on(family, false, 100);
}

#[test]
fn binders_and_spawning() {
    agrees_on(with_binders, false, 100);
}

#[test]
fn channel_parameters() {
    agrees_on(with_parameters, false, 100);
}

#[test]
fn look_alike_threads() {
    agrees_on(look_alike, false, 100);
}

#[test]
fn any_label() {
    agrees_on(
        |random| random.pick::<generate::Generator>(&[sequential, with_binders, with_parameters, look_alike])(random),
        true,
        120,
    );
}
