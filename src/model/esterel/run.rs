//! One instant of a circuit with its data: from the inputs as they are written, to the next state.

use super::memory::{Halt, Memory};
use super::reaction::{Clash, Reaction};
use super::value::Type;
use super::{Circuit, Relation};
use crate::syntax::esterel::Value;

/// A module between two instants.
#[derive(Clone, Debug)]
pub struct State {
    pub registers: Vec<bool>,
    /// There is none before the first instant.
    memory: Option<Memory>,
}

pub struct Inputs {
    /// By position among the inputs.
    pub present: Vec<bool>,
    values: Vec<(usize, Value)>,
}

/// What is wrong with the inputs of an instant. A number is a position among those given.
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only `react` explains it"))]
pub enum BadInput<'c> {
    Unknown(usize),
    /// It has a value, and is pure.
    Pure(usize),
    /// It has no value of this type.
    Value(usize, &'c Type),
    Repeated(usize),
    Breaks(&'c Relation),
}

/// How an instant ends. If several faults meet in it, the first of these is told.
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports read the details"))]
pub enum Ending {
    Clash(Clash),
    Halt(Halt),
    Stuck(Reaction),
    Tick(State, Reaction),
}

/// The name and the value in `A`, `I(3)` or `I=3`.
pub fn split_input(input: &str) -> (&str, Option<&str>) {
    let (name, rest) = input.split_at(input.find(['(', '=']).unwrap_or(input.len()));
    let bracketed = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    bracketed.or(rest.strip_prefix('=')).map_or((input, None), |value| (name, Some(value)))
}

impl Circuit {
    pub fn start(&self) -> State {
        State { registers: self.first_state(), memory: None }
    }

    /// The type of a signal's wire, unless the signal is pure.
    #[cfg(feature = "prover")]
    pub fn type_of(&self, signal: u32) -> Option<&Type> {
        self.store(signal).map(|store| &self.data.cells[store.cell].of)
    }

    pub fn read(&self, given: &[impl AsRef<str>]) -> Result<Inputs, BadInput<'_>> {
        let mut inputs = Inputs { present: vec![false; self.inputs.len()], values: Vec::new() };
        for (index, input) in given.iter().enumerate() {
            let (name, text) = split_input(input.as_ref());
            let position = self.inputs.iter().position(|&wire| self.name(wire) == name);
            let position = position.ok_or(BadInput::Unknown(index))?;
            let is_repeated = std::mem::replace(&mut inputs.present[position], true);
            match (self.store(self.inputs[position]).map(|store| &self.data.cells[store.cell]), text) {
                (None, None) => {}
                (None, Some(_)) => return Err(BadInput::Pure(index)),
                (Some(cell), _) if is_repeated && cell.combine.is_none() => return Err(BadInput::Repeated(index)),
                (Some(cell), _) => {
                    let value = text.and_then(|text| cell.of.read(text)).ok_or(BadInput::Value(index, &cell.of))?;
                    inputs.values.push((position, value));
                }
            }
        }
        self.broken(&inputs.present).map_or(Ok(inputs), |relation| Err(BadInput::Breaks(relation)))
    }

    /// The memory once the inputs are in it.
    fn supplied(&self, state: &State, inputs: &Inputs) -> Result<Memory, Halt> {
        let mut memory = state.memory.clone().map_or_else(|| Memory::new(&self.data), Ok)?;
        for (position, value) in &inputs.values {
            let wire = self.inputs[*position];
            if let Some(store) = self.store(wire) {
                memory.emit(&self.data, store.cell, value.clone(), self.wires[wire as usize].span)?;
            }
        }
        Ok(memory)
    }

    /// An action that halts stops only what waits for it, so the kind of ending does not depend on the schedule.
    pub fn run(&self, state: &State, inputs: &Inputs) -> Ending {
        let mut memory = match self.supplied(state, inputs) {
            Ok(memory) => memory,
            Err(halt) => return Ending::Halt(halt),
        };
        let mut halts = Vec::new();
        let perform = |_, action| memory.perform(&self.data, action).map_err(|halt| halts.push(halt)).ok();
        let reaction = self.react(&state.registers, &inputs.present, perform);
        if let Some(clash) = reaction.clash(self, &inputs.present) {
            return Ending::Clash(clash);
        } else if let Some(halt) = halts.into_iter().min_by_key(|halt| matches!(halt, Halt::Host(..))) {
            return Ending::Halt(halt);
        } else if !reaction.is_constructive() {
            return Ending::Stuck(reaction);
        }
        memory.tick();
        Ending::Tick(State { registers: reaction.next_state(self), memory: Some(memory) }, reaction)
    }

    /// The outputs of the instant that has led to `state`, as `O` or `O(3)`.
    #[cfg(feature = "prover")]
    pub fn emitted(&self, state: &State, reaction: &Reaction) -> Vec<String> {
        let output = |&wire: &u32| match self.store(wire).and_then(|store| state.memory.as_ref()?.value(store.cell)) {
            Some(value) => format!("{}({})", self.name(wire), super::written(value)),
            None => self.name(wire).to_owned(),
        };
        self.outputs.iter().filter(|&&wire| reaction.is_present(wire)).map(output).collect()
    }
}
