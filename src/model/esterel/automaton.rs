//! The instants that can follow a state of a circuit, each for a whole set of inputs. No verdict rests on this.
//!
//! Tests on data are left open, as in proofs. An input is treated as one more such test, and is decided only once
//! something waits for it. So an instant costs only the inputs that it looks at.

use super::reaction::Reaction;
use super::{Circuit, Literal, Relation, Role, Wire};
use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::syntax::Span;
use std::collections::BTreeMap;

/// The most cases that are told apart in one state.
const MOST_CASES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Condition {
    /// By its position among the inputs.
    Input(usize),
    /// By the wire of its action.
    Test(u32),
}

/// A conjunction: each condition that matters, and whether it is met.
pub type Case = BTreeMap<Condition, bool>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Effect {
    /// The wires of the outputs that are present, and the next state.
    Tick(Vec<u32>, Vec<bool>),
    Stuck,
}

pub struct Instant {
    pub effect: Effect,
    /// It happens in each of these.
    pub cases: Vec<Case>,
    /// In one of them.
    pub reaction: Reaction,
}

pub struct Automaton {
    /// The module's circuit with further wires, one for each input.
    pub circuit: Circuit,
    first_input: u32,
    /// The wires that an instant has to decide.
    wanted: Vec<u32>,
}

impl Automaton {
    pub fn new(mut circuit: Circuit) -> Self {
        // Every cycle passes through a signal that is emitted, or through a value.
        let may_be_on_cycle = |wire: &Wire| matches!(wire.role, Role::Signal | Role::Value) && !wire.links.is_empty();
        let signals = (0..).zip(&circuit.wires).filter(|(_, wire)| may_be_on_cycle(wire)).map(|(number, _)| number);
        let next = circuit.registers.iter().map(|&[_, next]| next);
        let wanted = next.chain(circuit.outputs.iter().copied()).chain(signals).collect();
        let mut add = |role, source| {
            let span = Default::default();
            circuit.wires.push(Wire { name: "input".into(), role, span, links: vec![(source, span)] });
            circuit.wires.len() as u32 - 1
        };
        let always = add(Role::Control, Literal::ONE);
        let asking: Vec<_> = circuit.inputs.iter().map(|_| add(Role::Action(0), Literal::of(always))).collect();
        for (&input, wire) in circuit.inputs.iter().zip(asking) {
            let own = &mut circuit.wires[input as usize];
            own.links.push((Literal::of(wire), own.span));
        }
        Self { circuit, first_input: always + 1, wanted }
    }

    /// The instants of a state, and whether some are left out.
    pub fn instants(&self, state: &[bool], watch: &Watch) -> Result<(Vec<Instant>, bool), Stop> {
        let mut instants = Ordered::<Effect, Instant>::default();
        let mut pending = vec![Case::new()];
        let mut cases = 0;
        while let Some(case) = pending.pop_if(|_| cases < MOST_CASES) {
            watch.spend(4 * self.circuit.wires.len())?;
            let (reaction, awaited) = self.react(state, &case);
            if let Some(condition) = awaited {
                let both = [false, true].map(|value| case.clone().into_iter().chain([(condition, value)]).collect());
                pending.extend(both.into_iter().filter(|case| self.is_allowed(case)));
                continue;
            }
            let effect = self.effect(&reaction);
            instants.entry(effect.clone()).or_insert(Instant { effect, cases: Vec::new(), reaction }).cases.push(case);
            cases += 1;
        }
        let mut instants: Vec<_> = instants.into_values().collect();
        if pending.is_empty() {
            widen(&mut instants, watch)?;
        }
        Ok((instants, !pending.is_empty()))
    }

    /// Where the test of this wire stands.
    pub fn test_span(&self, wire: u32) -> Span {
        let Wire { role, span, .. } = self.circuit.wires[wire as usize];
        let Role::Action(action) = role else { return span };
        self.circuit.data.test(action).map_or(span, |&(_, own)| own)
    }

    /// The reaction as far as this case decides it, and an open condition that a wanted wire waits for.
    fn react(&self, state: &[bool], case: &Case) -> (Reaction, Option<Condition>) {
        let mut open = Ordered::default();
        let reaction = self.circuit.react(state, &vec![false; self.circuit.inputs.len()], |wire, action| {
            let (condition, fixed) = match wire.checked_sub(self.first_input) {
                Some(input) => (Condition::Input(input as usize), None),
                None => (Condition::Test(wire), self.circuit.data.outcome(action)),
            };
            let outcome = fixed.or(case.get(&condition).copied());
            if outcome.is_none() {
                open.insert(wire, condition);
            }
            outcome
        });
        let is_undecided = |&wire: &u32| reaction.0[wire as usize].is_none();
        let mut waiting: Numbered<_> = self.wanted.iter().copied().filter(is_undecided).collect();
        let mut done = 0;
        while let Some(&wire) = waiting.get_index(done) {
            if let Some(&condition) = open.get(&wire) {
                return (reaction, Some(condition));
            }
            let links = &self.circuit.wires[wire as usize].links;
            waiting.extend(links.iter().filter_map(|(literal, _)| literal.wire).filter(is_undecided));
            done += 1;
        }
        (reaction, None)
    }

    fn effect(&self, reaction: &Reaction) -> Effect {
        if self.wanted.iter().any(|&wire| reaction.0[wire as usize].is_none()) {
            return Effect::Stuck;
        }
        let outputs = self.circuit.outputs.iter().copied().filter(|&wire| reaction.is_present(wire));
        Effect::Tick(outputs.collect(), reaction.next_state(&self.circuit))
    }

    /// Whether some inputs that keep the module's relations fit a case. The fewest do, if any do.
    fn is_allowed(&self, case: &Case) -> bool {
        let stated = |input| case.get(&Condition::Input(input)).copied();
        let mut present: Vec<_> = (0..self.circuit.inputs.len()).map(|input| stated(input) == Some(true)).collect();
        loop {
            match self.circuit.broken(&present) {
                None => return true,
                Some(&Relation::Implies([_, implied])) if stated(implied).is_none() => present[implied] = true,
                Some(_) => return false,
            }
        }
    }
}

/// Drops each condition that a case does not need to tell it from those of other instants.
fn widen(instants: &mut [Instant], watch: &Watch) -> Result<(), Stop> {
    let excludes =
        |one: &Case, other: &Case| one.iter().any(|(key, value)| other.get(key).is_some_and(|own| own != value));
    let exact: Vec<_> = instants.iter().map(|instant| instant.cases.clone()).collect();
    for (own, instant) in instants.iter_mut().enumerate() {
        let others = || exact[..own].iter().chain(&exact[own + 1..]).flatten();
        let mut wide = Vec::<Case>::new();
        for mut case in std::mem::take(&mut instant.cases) {
            if wide.iter().any(|earlier| earlier.iter().all(|(key, value)| case.get(key) == Some(value))) {
                continue;
            }
            for (condition, value) in case.clone() {
                watch.spend(others().count())?;
                case.remove(&condition);
                if !others().all(|other| excludes(&case, other)) {
                    case.insert(condition, value);
                }
            }
            wide.push(case);
        }
        instant.cases = wide;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::esterel::Esterel;
    use crate::syntax::Source;

    /// Compares each reachable state's instants with the reaction to every set of inputs. Gives the number of states.
    fn agrees_with_every_input(text: &str) -> usize {
        let program = Esterel::new(&Source::new("m.strl", text).unwrap()).unwrap();
        let circuit = program.circuit(program.main()).unwrap();
        let automaton = Automaton::new(circuit.clone());
        let mut states = Numbered::from_iter([circuit.first_state()]);
        let mut done = 0;
        while let Some(state) = states.get_index(done).cloned() {
            let (instants, more) = automaton.instants(&state, &Watch::default()).unwrap();
            assert!(!more);
            for bits in 0..1u32 << circuit.inputs.len() {
                let inputs = Vec::from_iter((0..circuit.inputs.len()).map(|input| bits >> input & 1 == 1));
                if circuit.broken(&inputs).is_some() {
                    continue;
                }
                let fits = |case: &Case| {
                    case.iter().all(|(key, &value)| matches!(*key, Condition::Input(at) if inputs[at] == value))
                };
                let found =
                    Vec::from_iter(instants.iter().filter(|one| one.cases.iter().any(fits)).map(|one| &one.effect));
                let reaction = circuit.react(&state, &inputs, |_, _| Some(true));
                let outputs = circuit.outputs.iter().copied().filter(|&wire| reaction.is_present(wire)).collect();
                let next = reaction.next_state(&circuit);
                let expected =
                    if reaction.is_constructive() { Effect::Tick(outputs, next.clone()) } else { Effect::Stuck };
                assert!(found == [&expected], "{text}\n{inputs:?}");
                if reaction.is_constructive() {
                    states.insert(next);
                }
            }
            done += 1;
        }
        states.len()
    }

    #[test]
    fn each_set_of_inputs_fits_one_instant_and_that_is_its_reaction() {
        let tests = ["A", "[not B]", "[A and C]", "[S or B]", "[not S]", "pre(C)", "[O or D]"];
        let mut random = fastrand::Rng::with_seed(1);
        let mut sizes = Vec::new();
        for _ in 0..300 {
            let mut text =
                "module M: input A, B, C; inputoutput D; output O; RELATION signal S in STEP; loop STEP; pause end \
                            || STEP; STEP end end module"
                    .replace("RELATION", ["", "relation A # B, C => A;"][random.usize(..2)]);
            while text.contains("STEP") || text.contains("TEST") {
                let steps = [
                    "await TEST",
                    "present TEST then emit S else emit O end",
                    "abort sustain S when TEST",
                    "every TEST do emit D end",
                ];
                text = text.replacen("STEP", steps[random.usize(..4)], 1).replacen("TEST", tests[random.usize(..7)], 1);
            }
            sizes.push(agrees_with_every_input(&text));
        }
        assert!(sizes.iter().filter(|&&size| size > 4).count() > 50 && sizes.contains(&1), "{sizes:?}");
    }
}
