//! Checks an invariant over thread counts: it has the process, it is closed, and no state in it is at fault.
//!
//! The kernel makes the three formulas itself. Stored proofs refer to their clauses by number, so
//! any change to what these files generate, or to its order, needs a new format version.

pub(crate) mod circuit;
pub(crate) mod clauses;
mod diamonds;
mod faults;
pub(crate) mod formulas;
pub(crate) mod guard;
pub(crate) mod lrat;
pub(crate) mod net;
pub(crate) mod places;

use super::format::Invariant;
use super::{Calculus, Demand, Derivative, Obligation, Refusal, require};
use crate::base::Stop;
use crate::kernel::StateProperty;
use circuit::{Circuit, Wire};
use clauses::Clauses;
use formulas::{Formulas, When};
use guard::{Counts, Guard, MANY, count, counts};
use net::StaticNet;
use places::Places;
use std::collections::BTreeMap;

pub const OBLIGATIONS: [&str; 3] = ["initial", "closed", "safe"];

/// Hands each obligation to `checked` once its proof is accepted.
pub fn check(
    calculus: &Calculus,
    invariant: &Invariant,
    demand: Demand,
    checked: &mut dyn FnMut(Obligation),
) -> Result<(), Refusal> {
    discharge(obligations(calculus, invariant, demand)?, &invariant.proofs, checked)
}

/// Checks a proof for each of the formulas, in the order of `OBLIGATIONS`.
pub fn discharge(
    formulas: [Clauses; 3],
    proofs: &BTreeMap<String, Vec<String>>,
    checked: &mut dyn FnMut(Obligation),
) -> Result<(), Refusal> {
    for (name, clauses) in OBLIGATIONS.into_iter().zip(formulas) {
        let proof = proofs.get(name).ok_or_else(|| Refusal::new(format!("it has no proof of `{name}`")))?;
        lrat::check(&clauses.list, clauses.variables, proof)
            .map_err(|refusal| refusal.within(format!("the proof of `{name}`")))?;
        checked(Obligation::new(name, clauses, proof));
    }
    Ok(())
}

/// The formulas that must have no model, in the order of `OBLIGATIONS`.
pub fn obligations(calculus: &Calculus, invariant: &Invariant, demand: Demand) -> Result<[Clauses; 3], Refusal> {
    if demand.property == StateProperty::UniqueNormalForm {
        return Err(Stop::Unsupported("`unique-normal-form` is not a property of single states".into()).into());
    }
    let net = StaticNet::new(calculus, Places::new(calculus, invariant)?)?;
    let mut places = invariant.clauses.iter().flatten().flat_map(|bound| &bound.of);
    require(places.all(|place| net.numbers().contains(place)), || "a clause names no place".into())?;
    let mut exceptions = Vec::new();
    for (index, entries) in invariant.exceptions.iter().enumerate() {
        let marking = counts(entries.iter().map(|&[place, count]| (place, i64::from(count))));
        require(passes(&net, &marking, demand)?, || format!("exception {index} is not {}", demand.property))?;
        exceptions.push(exception(&net, &marking));
    }
    let mut formulas = Formulas::new(&net, invariant.shares);
    let [now, next] = [When::Now, When::Next].map(|when| {
        let clauses: Vec<_> = invariant.clauses.iter().map(|clause| formulas.clause(when, clause)).collect();
        formulas.circuit.and(clauses)
    });
    let initial = formulas.guard(When::Now, &initial(&net)?);
    let step = formulas.step()?;
    let faults = Faults::new(&mut formulas, demand)?;
    let bad = faults.outside(&mut formulas, &exceptions);
    Ok(induction(&formulas.circuit, [initial, now, step, next, bad])?)
}

/// That an invariant, `now` and `next`, holds at first, is kept by each step, and is never `bad`.
pub fn induction(circuit: &Circuit, [initial, now, step, next, bad]: [Wire; 5]) -> Result<[Clauses; 3], Stop> {
    let mut obligations = [(); 3].map(|()| Clauses::default());
    for (clauses, wires) in obligations.iter_mut().zip([&[initial, !now][..], &[now, step, !next], &[now, bad]]) {
        wires.iter().try_for_each(|&wire| clauses.assert(circuit, wire))?;
    }
    Ok(obligations)
}

/// The marking of the process, with any more copies of its unbounded threads.
pub fn initial(net: &StaticNet) -> Result<Guard, Refusal> {
    let marking = net.places.marking(&net.calculus.initial()?)?;
    let unbounded = net.calculus.unbounded.iter().map(|term| Ok((net.calculus.intern(term.clone())?, 1)));
    let unbounded = net.places.marking(&unbounded.collect::<Result<Vec<_>, Stop>>()?)?;
    Ok(exactly(net, &marking, |place| count(&unbounded, place) > 0))
}

/// One marking, but with any more copies in the `open` places.
fn exactly(net: &StaticNet, marking: &Counts, open: impl Fn(u32) -> bool) -> Guard {
    let range = |place| (place, count(marking, place), if open(place) { MANY } else { count(marking, place) });
    net.numbers().map(range).collect()
}

/// The markings that pass if this one does, since idle copies do not matter.
pub fn exception(net: &StaticNet, marking: &Counts) -> Guard {
    exactly(net, marking, |place| net.place(place).idle && count(marking, place) > 0)
}

/// Whether the literal rules pass a marking. The formulas do not know that bound names can be renamed.
pub fn passes(net: &StaticNet, marking: &Counts, demand: Demand) -> Result<bool, Stop> {
    let Some(state) = net.places.state(marking) else { return Ok(false) };
    // Further idle copies may become any congruent thread, so every idle one pins, whether it has the hint or not.
    let mut idle = Vec::new();
    for &(id, _) in &state {
        if net.calculus.is_idle(id)? {
            idle.push((id, 1));
        }
    }
    let pinned = net.calculus.pinned(&idle, |_| true);
    let mut derivative = Derivative::new(net.calculus, state)?;
    derivative.pinned = pinned;
    derivative.steady = demand.steady;
    Ok(derivative.flaw(demand.property)?.is_none())
}

/// What no marking of the invariant may meet.
pub struct Faults {
    property: Wire,
    /// A clash of names, or a tick that should block itself. No exception excuses these.
    pub strict: Wire,
}

impl Faults {
    pub fn new(formulas: &mut Formulas, demand: Demand) -> Result<Self, Stop> {
        let mut strict: Vec<_> = formulas.clashes()?.into_iter().map(|(_, clash)| clash).collect();
        if demand.guarded {
            strict.push(formulas.any_unguarded()?);
        }
        Ok(Self { strict: formulas.circuit.or(strict), property: formulas.fault(demand)? })
    }

    pub fn outside(&self, formulas: &mut Formulas, exceptions: &[Guard]) -> Wire {
        let mut all: Vec<_> = exceptions.iter().map(|guard| !formulas.guard(When::Now, guard)).collect();
        all.push(self.property);
        let property = formulas.circuit.and(all);
        formulas.circuit.or([property, self.strict])
    }
}
