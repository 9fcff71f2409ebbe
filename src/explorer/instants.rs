//! An Esterel module as an automaton: a state is where it pauses, and a step is a whole instant.

use super::document::Mark;
use super::moves::{Kind, MOST_PREFIXES, MOST_STEPS, Part, Step};
use super::spaces::{Space, State};
use crate::base::{Numbered, Stop, Watch};
use crate::input::Module;
use crate::model::esterel::automaton::{Automaton, Case, Condition, Effect, Instant};
use crate::syntax::{Source, Span};

/// The most characters of a statement that a caption has, and the most cases of one instant.
const MOST_CHARACTERS: usize = 24;
const MOST_CASES: usize = 16;

pub struct Instants<'a> {
    source: &'a Source,
    automaton: Automaton,
    /// The registers of each.
    states: Numbered<Vec<bool>>,
    watch: &'a Watch,
}

impl<'a> Instants<'a> {
    pub fn new(module: &'a Module, watch: &'a Watch) -> Self {
        let states = Numbered::from_iter([module.circuit.first_state()]);
        Self { source: &module.source, automaton: Automaton::new(module.circuit.clone()), states, watch }
    }

    /// A statement in short. One of several lines has its first word and its last line.
    fn quote(&self, span: Span) -> String {
        let whole = &self.source.text()[span.start as usize..span.end as usize];
        let line = match (whole.split_whitespace().next(), whole.rsplit_once('\n')) {
            (Some(first), Some((_, last))) => format!("{first} … {}", last.trim()),
            _ => whole.to_owned(),
        };
        if line.chars().count() > MOST_CHARACTERS { format!("{line:.MOST_CHARACTERS$}…") } else { line }
    }

    fn part(&self, span: Span) -> Part {
        let place = self.source.place_of(span);
        Part { text: self.quote(span), thread: format!("line {}", place.line), mark: Mark::new(self.source, &place) }
    }

    /// `A ¬B`.
    fn spell(&self, case: &Case) -> String {
        let circuit = &self.automaton.circuit;
        let literal = |(&condition, &value): (&Condition, &bool)| {
            let name = match condition {
                Condition::Input(input) => circuit.name(circuit.inputs[input]).to_owned(),
                Condition::Test(wire) => format!("({})", self.quote(self.automaton.test_span(wire))),
            };
            if value { name } else { format!("¬{name}") }
        };
        if case.is_empty() { "tick".to_owned() } else { Vec::from_iter(case.iter().map(literal)).join(" ") }
    }

    fn step(&mut self, from: usize, Instant { effect, cases, reaction }: Instant) -> Step {
        let circuit = &self.automaton.circuit;
        let mut guards = Vec::from_iter(cases.iter().take(MOST_CASES).map(|case| self.spell(case)));
        if cases.len() > MOST_CASES {
            guards.push("…".to_owned());
        }
        let guard = guards.join(" or ");
        let Effect::Tick(outputs, next) = effect else { return Step::bare(Kind::Stuck, guard) };
        let links = outputs.iter().flat_map(|&wire| &circuit.wires[wire as usize].links);
        let emissions: Numbered<_> = links.filter(|&&(go, _)| reaction.holds(go)).map(|&(_, span)| span).collect();
        let prefixes = emissions.into_iter().take(MOST_PREFIXES).map(|span| self.part(span)).collect();
        let names = Vec::from_iter(outputs.iter().map(|&wire| circuit.name(wire))).join(" ");
        let target = self.states.insert_full(next).0;
        let step = match &*names {
            "" if target == from => Step::bare(Kind::Idle, guard),
            "" => Step::bare(Kind::Instant, guard),
            _ => Step::bare(Kind::Instant, format!("{guard} / {names}")),
        };
        Step { target: Some(target), prefixes, ..step }
    }
}

/// A bare `pause` tells nothing but by its place.
fn brief(part: &Part) -> String {
    if part.text == "pause" { &part.thread } else { &part.text }.clone()
}

impl Space for Instants<'_> {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn state(&self, number: usize) -> State {
        let circuit = &self.automaton.circuit;
        let set = circuit.registers.iter().zip(&self.states[number]).filter(|&(_, &is_set)| is_set);
        let wires = set.map(|(&[now, _], _)| &circuit.wires[now as usize]);
        let spans: Numbered<_> = wires.filter(|wire| &*wire.name == "pause").map(|wire| wire.span).collect();
        // A statement that only guards another, as an `abort` does, tells the reader less than that one.
        let is_outer =
            |own: &Span| spans.iter().any(|other| other != own && own.start <= other.start && other.end <= own.end);
        let innermost = spans.iter().take(MOST_STEPS).filter(|span| !is_outer(span));
        let parts = Vec::from_iter(innermost.take(MOST_PREFIXES).map(|&span| self.part(span)));
        let joined = |spell: fn(&Part) -> String| Vec::from_iter(parts.iter().map(spell)).join(" || ");
        match number {
            0 => State::closed("before the first instant".to_owned(), "start".to_owned()),
            _ if spans.is_empty() => State::closed("the module has ended".to_owned(), "ended".to_owned()),
            _ => State::closed(joined(|one| format!("{} ({})", one.text, one.thread)), joined(brief)),
        }
    }

    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop> {
        let (instants, more) = self.automaton.instants(&self.states[state], self.watch)?;
        let more = more || instants.len() > MOST_STEPS;
        Ok((instants.into_iter().take(MOST_STEPS).map(|instant| self.step(state, instant)).collect(), more))
    }
}
