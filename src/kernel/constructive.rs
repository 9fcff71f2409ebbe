//! Checks that no reachable instant of an Esterel circuit gets stuck or emits twice, or that one does.
//!
//! A reaction is the least fixed point of the wires in three-valued logic. It leaves a wire
//! undecided exactly if some fixed point does, so one formula without unrolling asks for that.
//! Each test on data is a free variable, so a proof covers all values and all host code.
//! Stored proofs refer to these formulas: a change to them needs a new format version.

use super::format::{Bound, Registers};
use super::invariant::circuit::{Circuit, Counter, Wire, sum};
use super::invariant::clauses::Clauses;
use super::invariant::guard::{Guard, MANY};
use super::{Refusal, require};
use crate::base::{Stop, Watch, deep};
use crate::model::esterel::{self, Ending, Literal, Relation, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstantProperty {
    Constructive,
    SingleEmission,
}

impl InstantProperty {
    pub fn is_broken_by(self, ending: &Ending) -> bool {
        match self {
            Self::Constructive => matches!(ending, Ending::Stuck(_)),
            Self::SingleEmission => matches!(ending, Ending::Clash(_)),
        }
    }
}

/// That a wire is known to be present, and that it is known to be absent.
type Rails = [Wire; 2];

/// One instant as formulas. A register is the place of its number, with one thread if it is set.
pub struct Instant<'a, 'w> {
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the search reads it"))]
    pub program: &'a esterel::Circuit,
    pub circuit: Circuit<'w>,
    /// The inputs keep their relations, and every wire has the value that its links give it.
    pub step: Wire,
    /// The inputs keep their relations, and some wire can stay undecided, or some signal be emitted twice.
    pub fault: Wire,
    next: Vec<Wire>,
}

/// The values of all wires, where a wire that is met again on a cycle gets variables of its own.
struct Evaluation<'a, 'c, 'w> {
    program: &'a esterel::Circuit,
    circuit: &'c mut Circuit<'w>,
    /// Whether a wire may have neither value.
    ternary: bool,
    inputs: Vec<Wire>,
    values: Vec<Option<Rails>>,
    open: Vec<bool>,
    consistent: Vec<Wire>,
    undecided: Vec<Wire>,
}

/// The variable that says whether an input is present.
pub fn input(position: usize) -> Counter {
    Counter::Free(0, position as u32)
}

/// The variable that says how the test of a wire comes out.
pub fn outcome(wire: u32) -> Counter {
    Counter::Free(4, wire)
}

fn is_set(circuit: &mut Circuit, counter: Counter) -> Wire {
    circuit.at_least(&[(counter, 1)], 1)
}

impl Evaluation<'_, '_, '_> {
    fn literal(&mut self, Literal { wire, negated }: Literal) -> Rails {
        let [present, absent] = wire.map_or([Wire::FALSE, Wire::TRUE], |wire| deep(|| self.wire(wire)));
        if negated { [absent, present] } else { [present, absent] }
    }

    fn wire(&mut self, wire: u32) -> Rails {
        let index = wire as usize;
        if !self.ternary && self.program.wires[index].role == Role::Value {
            return [Wire::TRUE, Wire::FALSE];
        }
        if self.values[index].is_none() && std::mem::replace(&mut self.open[index], true) {
            let [total, present, absent] = [1, 2, 3].map(|kind| is_set(self.circuit, Counter::Free(kind, wire)));
            self.values[index] = Some(if self.ternary { [present, absent] } else { [total, !total] });
        }
        if let Some(known) = self.values[index] {
            return known;
        }
        let own = &self.program.wires[index];
        let given = if let Role::Now(register) = own.role {
            is_set(self.circuit, Counter::Place(register))
        } else {
            self.inputs[index]
        };
        let links: Vec<_> =
            own.links.iter().map(|&(literal, _)| self.literal(literal)).chain([[given, !given]]).collect();
        let rails = self.gate(wire, &links);
        if let Some(assumed) = self.values[index] {
            for (one, other) in assumed.into_iter().zip(rails) {
                self.consistent.extend([self.circuit.or([one, !other]), self.circuit.or([!one, other])]);
            }
            self.consistent.push(!self.circuit.and(assumed));
            // Every cycle has such a wire, and a wire is undecided only by way of a cycle.
            self.undecided.push(self.circuit.and(assumed.map(|rail| !rail)));
        }
        *self.values[index].get_or_insert(rails)
    }

    fn gate(&mut self, wire: u32, links: &[Rails]) -> Rails {
        let role = self.program.wires[wire as usize].role;
        if role == Role::Value {
            let decided: Vec<_> = links.iter().map(|&rails| self.circuit.or(rails)).collect();
            return [self.circuit.and(decided), Wire::FALSE];
        }
        let present = self.circuit.or(links.iter().map(|rails| rails[0]));
        let absent = self.circuit.and(links.iter().map(|rails| rails[1]));
        let Role::Action(action) = role else { return [present, absent] };
        let holds = match self.program.data.outcome(action) {
            Some(true) => return [present, absent],
            Some(false) => Wire::FALSE,
            None => is_set(self.circuit, outcome(wire)),
        };
        // Until a test is reached, neither outcome is ruled out.
        let passed = self.circuit.and([present, holds]);
        let decided = self.circuit.or([present, absent]);
        [passed, self.circuit.and([decided, !passed])]
    }

    /// Two emissions of a single signal have started. What the least fixed point has, every other has too.
    fn clash(&mut self) -> Wire {
        let mut clashes = Vec::new();
        for (store, _) in self.program.singles() {
            let mut earlier = self.inputs[store.signal as usize];
            for &(go, _) in &store.emitters {
                let [started, _] = self.literal(go);
                clashes.push(self.circuit.and([earlier, started]));
                earlier = self.circuit.or([earlier, started]);
            }
        }
        self.circuit.or(clashes)
    }
}

impl<'a, 'w> Instant<'a, 'w> {
    pub fn new(program: &'a esterel::Circuit, property: InstantProperty, watch: &'w Watch) -> Result<Self, Stop> {
        let mut circuit = Circuit::new(watch);
        let count = program.wires.len();
        let mut inputs = vec![Wire::FALSE; count];
        for (position, &wire) in program.inputs.iter().enumerate() {
            inputs[wire as usize] = is_set(&mut circuit, input(position));
        }
        let mut relations = Vec::new();
        for relation in &program.relations {
            relations.push(match relation {
                Relation::Exclusive(members) => {
                    !circuit.at_least(&sum(members.iter().map(|&member| (input(member), 1))), 2)
                }
                Relation::Implies(pair) => {
                    let [first, second] = pair.map(|member| is_set(&mut circuit, input(member)));
                    circuit.or([!first, second])
                }
            });
        }
        let mut evaluate = |ternary| {
            let values = vec![None; count];
            let open = vec![false; count];
            let consistent = relations.clone();
            let undecided = Vec::new();
            let mut all = Evaluation {
                program,
                circuit: &mut circuit,
                ternary,
                inputs: inputs.clone(),
                values,
                open,
                consistent,
                undecided,
            };
            let present: Vec<_> = (0..count as u32).map(|wire| all.wire(wire)[0]).collect();
            let consistent = all.circuit.and(std::mem::take(&mut all.consistent));
            let fault = match property {
                InstantProperty::Constructive => all.circuit.or(all.undecided),
                InstantProperty::SingleEmission => all.clash(),
            };
            (consistent, fault, present)
        };
        let (step, _, present) = evaluate(false);
        let (consistent, fault, _) = evaluate(true);
        let next = program.registers.iter().map(|&[_, next]| present[next as usize]).collect();
        let fault = circuit.and([consistent, fault]);
        circuit.status().map(|()| Self { program, circuit, step, fault, next })
    }

    /// The register is set, in this instant or the `next`.
    fn register(&mut self, next: bool, register: u32) -> Wire {
        if next { self.next[register as usize] } else { is_set(&mut self.circuit, Counter::Place(register)) }
    }

    /// Each range is that of a register that is set, or of one that is not.
    pub fn guard(&mut self, next: bool, guard: &Guard) -> Wire {
        let wires: Vec<_> =
            guard.ranges().iter().map(|&(register, least, _)| (self.register(next, register), least > 0)).collect();
        self.circuit.and(wires.into_iter().map(|(wire, set)| if set { wire } else { !wire }))
    }

    /// Each bound is that one register is set, or that it is not.
    pub fn clause(&mut self, next: bool, bounds: &[Bound]) -> Wire {
        let wires: Vec<_> = bounds.iter().map(|bound| (self.register(next, bound.of[0]), bound.at_least > 0)).collect();
        self.circuit.or(wires.into_iter().map(|(wire, set)| if set { wire } else { !wire }))
    }
}

/// Exactly these values of the registers.
pub fn exactly(state: &[bool]) -> Guard {
    (0..).zip(state).map(|(register, &set)| if set { (register, 1, MANY) } else { (register, 0, 0) }).collect()
}

/// The formulas that must have no model: for `initial`, `closed` and `safe`.
pub fn obligations(
    program: &esterel::Circuit,
    property: InstantProperty,
    invariant: &Registers,
    watch: &Watch,
) -> Result<[Clauses; 3], Refusal> {
    let fits = |bound: &Bound| matches!((&bound.of[..], bound.at_least, bound.at_most), (&[register], 1, None) | (&[register], 0, Some(0)) if (register as usize) < program.registers.len());
    require(invariant.clauses.iter().flatten().all(fits), || "a bound is not about one register".into())?;
    let mut instant = Instant::new(program, property, watch)?;
    let [now, next] = [false, true].map(|next| {
        let clauses: Vec<_> = invariant.clauses.iter().map(|clause| instant.clause(next, clause)).collect();
        instant.circuit.and(clauses)
    });
    let initial = instant.guard(false, &exactly(&program.first_state()));
    Ok(super::invariant::induction(&instant.circuit, [initial, now, instant.step, next, instant.fault])?)
}

/// Checks that the last of these instants is at fault, and that each earlier one reaches its tick.
pub fn replay(
    program: &esterel::Circuit,
    property: InstantProperty,
    instants: &[Vec<String>],
    watch: &Watch,
) -> Result<(), Refusal> {
    let (is_at_fault, none) = match property {
        InstantProperty::Constructive => ("is stuck", "no instant gets stuck"),
        InstantProperty::SingleEmission => ("emits a signal twice", "no instant emits a signal twice"),
    };
    let mut state = program.start();
    for (number, given) in (1..).zip(instants) {
        watch.spend(program.wires.len())?;
        let is_once_each =
            |inputs: &esterel::Inputs| inputs.present.iter().filter(|&&present| present).count() == given.len();
        let inputs = program.read(given).ok().filter(is_once_each);
        let inputs = inputs
            .ok_or_else(|| Refusal::new(format!("instant {number} has inputs that the module does not allow")))?;
        match program.run(&state, &inputs) {
            Ending::Tick(next, _) => state = next,
            ending if property.is_broken_by(&ending) => {
                return require(number == instants.len(), || {
                    format!("instant {number} {is_at_fault}, and is not the last")
                });
            }
            _ => return Err(Refusal::new(format!("instant {number} stops for another reason"))),
        }
    }
    Err(Refusal::new(none))
}
