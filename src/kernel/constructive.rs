//! Checks that no reachable instant of an Esterel circuit gets stuck, or that one does.
//!
//! A reaction is the least fixed point of the wires in three-valued logic. It leaves a wire
//! undecided exactly if some fixed point does, so one formula without unrolling asks for that.
//! Stored proofs refer to these formulas: a change to them needs a new format version.

use super::format::{Bound, Registers};
use super::invariant::circuit::{Circuit, Counter, Wire, sum};
use super::invariant::clauses::Clauses;
use super::invariant::guard::{Guard, MANY};
use super::{Refusal, require};
use crate::base::{Stop, Watch, deep};
use crate::model::esterel::{self, Literal, Relation, Role};

/// That a wire is known to be present, and that it is known to be absent.
type Rails = [Wire; 2];

/// One instant as formulas. A register is the place of its number, with one thread if it is set.
pub struct Instant<'a, 'w> {
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the search reads it"))]
    pub program: &'a esterel::Circuit,
    pub circuit: Circuit<'w>,
    /// The inputs keep their relations, and every wire has the value that its links give it.
    pub step: Wire,
    /// The inputs keep their relations, and some wire can stay undecided.
    pub stuck: Wire,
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
        let rails =
            [self.circuit.or(links.iter().map(|rails| rails[0])), self.circuit.and(links.iter().map(|rails| rails[1]))];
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
}

impl<'a, 'w> Instant<'a, 'w> {
    pub fn new(program: &'a esterel::Circuit, watch: &'w Watch) -> Result<Self, Stop> {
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
            (all.circuit.and(all.consistent), all.circuit.or(all.undecided), present)
        };
        let (step, _, present) = evaluate(false);
        let (consistent, undecided, _) = evaluate(true);
        let next = program.registers.iter().map(|&[_, next]| present[next as usize]).collect();
        let stuck = circuit.and([consistent, undecided]);
        circuit.status().map(|()| Self { program, circuit, step, stuck, next })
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
pub fn obligations(program: &esterel::Circuit, invariant: &Registers, watch: &Watch) -> Result<[Clauses; 3], Refusal> {
    let fits = |bound: &Bound| matches!((&bound.of[..], bound.at_least, bound.at_most), (&[register], 1, None) | (&[register], 0, Some(0)) if (register as usize) < program.registers.len());
    require(invariant.clauses.iter().flatten().all(fits), || "a bound is not about one register".into())?;
    let mut instant = Instant::new(program, watch)?;
    let [now, next] = [false, true].map(|next| {
        let clauses: Vec<_> = invariant.clauses.iter().map(|clause| instant.clause(next, clause)).collect();
        instant.circuit.and(clauses)
    });
    let initial = instant.guard(false, &exactly(&program.first_state()));
    Ok(super::invariant::induction(&instant.circuit, [initial, now, instant.step, next, instant.stuck])?)
}

/// Checks that the last of these instants gets stuck, and no earlier one.
pub fn replay(program: &esterel::Circuit, instants: &[Vec<String>]) -> Result<(), Refusal> {
    let mut state = program.first_state();
    for (number, names) in (1..).zip(instants) {
        let inputs: Vec<_> =
            program.inputs.iter().map(|&wire| names.iter().any(|name| name == program.name(wire))).collect();
        let allowed =
            inputs.iter().filter(|&&present| present).count() == names.len() && program.broken(&inputs).is_none();
        require(allowed, || format!("instant {number} has inputs that the module does not allow"))?;
        let reaction = program.react(&state, &inputs);
        if !reaction.is_constructive() {
            return require(number == instants.len(), || format!("instant {number} is stuck, and is not the last"));
        }
        state = reaction.next_state(program);
    }
    Err(Refusal::new("no instant gets stuck"))
}
