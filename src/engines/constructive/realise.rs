//! Looks for values that make a plan come true, by running the module.
//!
//! Each instant tries a few inputs for one that does what the plan does. If none does, it takes another and goes on,
//! which lets a variable or a counter run up to the value that a test needs. The seed is fixed.

use super::plan::Step;
use crate::base::{Numbered, Stop, Watch};
use crate::kernel::constructive::InstantProperty;
use crate::model::esterel::{Circuit, Ending, Halt, State, Type, written};
use crate::syntax::esterel::Value;

/// How many wires may be evaluated in all, for the search and again for leaving out inputs.
const EFFORT: usize = 6_000_000;
const TRIES: usize = 8;
const MOST_ROUNDS: usize = 400;
const MOST_VALUES: usize = 256;

type Run = Vec<Vec<String>>;

pub struct Realiser<'a> {
    program: &'a Circuit,
    property: InstantProperty,
    watch: &'a Watch,
    random: fastrand::Rng,
    /// By input: the ways to give it.
    choices: Vec<Vec<String>>,
    effort: usize,
    /// What first kept a run from going on.
    pub halt: Option<Halt>,
}

/// Small values, and those of the text with their neighbours.
fn candidates(program: &Circuit, of: &Type) -> Numbered<String> {
    let small: &[_] = match of {
        Type::Boolean => &["true", "false"],
        Type::Integer | Type::Float | Type::Double => &["1", "0", "2", "-1", "3"],
        Type::String | Type::Host(_) => &["\"a\"", "\"b\""],
    };
    let mut values: Numbered<_> = small.iter().map(|&value| value.to_owned()).collect();
    for value in program.data.constants().filter(|value| Type::of(value) == *of) {
        if values.len() >= MOST_VALUES {
            break;
        }
        match *value {
            Value::Integer(integer) => values.extend([0, 1, -1].map(|step| integer.wrapping_add(step).to_string())),
            Value::Float(float) => values.extend([0.0, 1.0, -1.0].map(|step| (float + step).to_string())),
            Value::Double(double) => values.extend([0.0, 1.0, -1.0].map(|step| (double + step).to_string())),
            Value::Boolean(_) | Value::String(_) => drop(values.insert(written(value))),
        }
    }
    values
}

impl<'a> Realiser<'a> {
    pub fn new(program: &'a Circuit, property: InstantProperty, watch: &'a Watch) -> Self {
        let choices = |&wire: &u32| match program.type_of(wire) {
            Some(of) => {
                candidates(program, of).iter().map(|value| format!("{}({value})", program.name(wire))).collect()
            }
            None => vec![program.name(wire).to_owned()],
        };
        let choices = program.inputs.iter().map(choices).collect();
        Self { program, property, watch, random: fastrand::Rng::with_seed(0), choices, effort: 0, halt: None }
    }

    /// The inputs of a run that ends in a fault, if one is found.
    pub fn realise(&mut self, plan: &[Step]) -> Result<Option<Run>, Stop> {
        // A large module still gets a few passes through its plan.
        self.effort = EFFORT.max(4 * TRIES * plan.len() * self.cost());
        for round in 0..MOST_ROUNDS {
            // The second round is one long run, for a counter with a long way to go.
            let spare = if round == 1 { self.effort / 2 / (TRIES * self.cost()) } else { 4 << (round % 5) };
            if let Some(run) = self.follow(plan, plan.len() + spare, round)? {
                self.effort = EFFORT;
                return self.simplified(run).map(Some);
            }
        }
        Ok(None)
    }

    fn cost(&self) -> usize {
        self.program.wires.len() + 20
    }

    /// There is none if the effort is spent, or the inputs break a relation.
    fn run(&mut self, state: &State, inputs: &[String]) -> Result<Option<Ending>, Stop> {
        self.watch.spend(self.cost())?;
        self.effort = self.effort.saturating_sub(self.cost());
        Ok(self.program.read(inputs).ok().filter(|_| self.effort > 0).map(|inputs| self.program.run(state, &inputs)))
    }

    /// The inputs of a step, with others by this chance in a hundred: valued ones, and pure ones.
    fn draw(&mut self, step: &Step, [valued, pure]: [u8; 2], plain: bool) -> Vec<String> {
        let mut inputs = Vec::new();
        for (choices, &planned) in self.choices.iter().zip(&step.inputs) {
            let is_present = match choices.len() {
                1 => planned != (self.random.u8(..100) < pure),
                _ => planned || self.random.u8(..100) < valued,
            };
            if is_present {
                inputs.push(choices[if plain { 0 } else { self.random.usize(..choices.len()) }].clone());
            }
        }
        inputs
    }

    fn follow(&mut self, plan: &[Step], length: usize, round: usize) -> Result<Option<Run>, Stop> {
        let mut state = self.program.start();
        let mut run = Run::new();
        let mut at = 0;
        while run.len() < length && self.effort > 0 {
            let mut taken = None;
            for attempt in 0..TRIES {
                // Later rounds stray further from the plan.
                let valued = if round < 2 && attempt == 0 { 0 } else { [100, 50][(round + attempt) % 2] };
                let pure = if round < 2 { 0 } else { [0, 0, 10, 40][round % 4] };
                let inputs = self.draw(&plan[at], [valued, pure], round == 0 && attempt < 2);
                match self.run(&state, &inputs)? {
                    Some(ending) if self.property.is_broken_by(&ending) => {
                        run.push(inputs);
                        return Ok(Some(run));
                    }
                    Some(Ending::Tick(next, _))
                        if plan.get(at + 1).is_some_and(|step| step.state == next.registers) =>
                    {
                        taken = Some((inputs, next));
                        at += 1;
                        break;
                    }
                    Some(Ending::Tick(next, _)) => drop(taken.get_or_insert((inputs, next))),
                    Some(Ending::Halt(halt)) => self.note(halt),
                    _ => {}
                }
            }
            let Some((inputs, next)) = taken else { break };
            if plan[at].state != next.registers {
                at = plan.iter().rposition(|step| step.state == next.registers).unwrap_or(at);
            }
            run.push(inputs);
            state = next;
            // Once no register is set the module has ended.
            if !state.registers.contains(&true) {
                break;
            }
        }
        Ok(None)
    }

    /// Other values may get round any halt but a call of the host.
    fn note(&mut self, halt: Halt) {
        if !matches!(self.halt, Some(Halt::Host(..))) {
            self.halt = Some(halt);
        }
    }

    /// How many instants it takes to reach a fault, if they do.
    fn fault_of(&mut self, run: &Run) -> Result<Option<usize>, Stop> {
        let mut state = self.program.start();
        for (count, inputs) in (1..).zip(run) {
            match self.run(&state, inputs)? {
                Some(Ending::Tick(next, _)) => state = next,
                ending => return Ok(ending.is_some_and(|ending| self.property.is_broken_by(&ending)).then_some(count)),
            }
        }
        Ok(None)
    }

    /// Leaves out the inputs that the fault does not need.
    fn simplified(&mut self, mut run: Run) -> Result<Run, Stop> {
        let mut instant = 0;
        let mut index = 0;
        while instant < run.len() && self.effort > 0 {
            if index >= run[instant].len() {
                instant += 1;
                index = 0;
                continue;
            }
            let input = run[instant].remove(index);
            match self.fault_of(&run)? {
                Some(count) => run.truncate(count),
                None => {
                    run[instant].insert(index, input);
                    index += 1;
                }
            }
        }
        Ok(run)
    }
}
