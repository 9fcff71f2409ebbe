//! The markings at which a property may fail, and those at which a binder's fixed names are not new.
//!
//! `docs/symbolic.md` argues that no other marking is at fault.

use super::circuit::{Counter, Wire};
use super::formulas::{Formulas, When};
use super::guard::count;
use super::net::{Clock, Firing};
use crate::base::{Ordered, Stop};
use crate::kernel::Demand;
use crate::kernel::StateProperty;
use crate::model::{Horizon, Label, Names};

impl Formulas<'_, '_, '_> {
    /// The property fails here, with equality of markings for ≡.
    pub fn fault(&mut self, demand: Demand) -> Result<Wire, Stop> {
        let diamonds = match demand.property {
            StateProperty::Coherent => true,
            StateProperty::Observable => false,
            StateProperty::DeadlockFree => return self.deadlock(),
            StateProperty::UniqueNormalForm => {
                return Err(Stop::Unsupported("`unique-normal-form` is not a property of single states".into()));
            }
        };
        let mut faults = vec![self.rule_faults(diamonds)?];
        for clock in &self.net.clocks {
            let visible = self.net.calculus.visible.contains(clock.name);
            if visible || diamonds {
                faults.push(self.two_targets(clock)?);
            }
            if diamonds {
                faults.push(if visible { self.not_repeatable(clock, demand.steady)? } else { self.races(clock)? });
            }
        }
        Ok(self.circuit.or(faults))
    }

    fn ticks_at_all(&mut self, clock: &Clock) -> Result<Wire, Stop> {
        self.can_tick(When::Now, clock, |_, _| Wire::TRUE)
    }

    fn deadlock(&mut self) -> Result<Wire, Stop> {
        let net = self.net;
        let mut all: Vec<_> = net.rules.iter().map(|rule| !self.guard(When::Now, &rule.guard)).collect();
        for clock in &net.clocks {
            all.push(!self.ticks_at_all(clock)?);
        }
        all.push(self.any(When::Now, net.numbers().filter(|&place| !net.place(place).spawns.is_empty()), |_| 0));
        Ok(self.circuit.and(all))
    }

    /// Two ticks have different targets. No tick predicts its own clock, so they are not observable.
    fn two_targets(&mut self, clock: &Clock) -> Result<Wire, Stop> {
        let net = self.net;
        let mut choices = Vec::new();
        for (&place, ticks) in &clock.members {
            for (index, &(one, _)) in ticks.iter().enumerate() {
                net.calculus.watch.spend(index)?;
                for &(other, _) in ticks[..index].iter().filter(|tick| net.spawn(tick.0).gives != net.spawn(one).gives)
                {
                    let present = self.at_least(When::Now, &[place], 1);
                    let free = [self.unblocked(When::Now, clock, one)?, self.unblocked(When::Now, clock, other)?];
                    choices.push(self.circuit.and([present, free[0], free[1]]));
                }
            }
        }
        let both = [self.circuit.or(choices), self.ticks_at_all(clock)?];
        Ok(self.circuit.and(both))
    }

    /// For each label, that it is in B of the tick that the shares describe.
    pub fn tick_blocking(&mut self, clock: &Clock) -> Ordered<Label, Wire> {
        self.tick_blocking_within(clock, &self.net.calculus.clocks)
    }

    /// The same for \[B\](C).
    fn tick_blocking_within(&mut self, clock: &Clock, horizon: &Horizon) -> Ordered<Label, Wire> {
        let net = self.net;
        let mut holders = Ordered::<Label, Vec<Wire>>::default();
        let ticks = clock.members.values().flatten();
        for &(one, copies) in ticks.filter(|(one, _)| net.visible_horizon(one.place).is_subset(horizon)) {
            let fires = self.fires(copies);
            let labels = self.net.branch(one).blockers.intersection(&self.net.calculus.visible_labels);
            labels.iter().for_each(|label| holders.entry(label).or_default().push(fires));
        }
        holders.into_iter().map(|(label, wires)| (label, self.circuit.or(wires))).collect()
    }

    /// The shares describe a tick that does not block itself.
    fn unguarded(&mut self, clock: &Clock) -> Result<Wire, Stop> {
        let blocks_itself = self.tick_blocking(clock).get(&clock.name.label()).copied().unwrap_or(Wire::FALSE);
        let tick = self.tick(clock)?;
        Ok(self.circuit.and([tick, !blocks_itself]))
    }

    /// A tick, paired with itself, has an open diamond.
    fn not_repeatable(&mut self, clock: &Clock, steady: bool) -> Result<Wire, Stop> {
        let net = self.net;
        let mut by_horizon = Ordered::default();
        for &place in clock.members.keys() {
            by_horizon.entry(net.visible_horizon(place)).or_insert_with_key(|horizon| {
                net.calculus.watch.charge(clock.members.len());
                self.tick_blocking_within(clock, horizon)
            });
        }
        let below = |this: &mut Self, one: Firing| {
            let blocking = &by_horizon[&net.visible_horizon(one.place)];
            this.circuit.and(net.branch(one).blockers.iter().filter_map(|label| blocking.get(&label).copied()))
        };
        let mut repeats = vec![self.can_tick(When::AfterTick(clock), clock, below)?];
        let own = net.numbers().map(|place| net.visible_horizon(place));
        let horizons = if steady { net.calculus.telling_horizons(own)? } else { Vec::new() };
        for horizon in &horizons {
            for (&label, places) in net.predictors(horizon)?.iter() {
                if net.calculus.visible_labels.contains(label) {
                    let [before, after] =
                        [When::Now, When::AfterTick(clock)].map(|when| self.tick_predicts(when, clock, label, places));
                    repeats.push(self.circuit.or([!after, before]));
                }
            }
        }
        let both = [self.unguarded(clock)?, !self.circuit.and(repeats)];
        Ok(self.circuit.and(both))
    }

    /// The label is in ι(C) of a tick, where `predictors` are the places that have it in iA*_C.
    pub fn tick_predicts(&mut self, when: When, clock: &Clock, label: Label, predictors: &[u32]) -> Wire {
        let net = self.net;
        let predicts = |place: &u32| {
            !clock.members.contains_key(place)
                || label != clock.name.label() && net.place(*place).thread.initial.contains(label)
        };
        self.any(when, predictors.iter().copied().filter(predicts), |_| 0)
    }

    /// A hidden tick may be independent of another step with which it shares a thread.
    /// No reconvergence is looked for.
    fn races(&mut self, clock: &Clock) -> Result<Wire, Stop> {
        let net = self.net;
        let blocking = self.tick_blocking(clock);
        let mut rivals = Vec::new();
        net.calculus.watch.spend(net.rules.len() + net.clocks.len() * clock.members.len())?;
        let shares = |one: &Firing| clock.members.contains_key(&one.place);
        for rule in net.rules.iter().filter(|rule| rule.firings.iter().any(shares)) {
            let blocks = rule.action.label().and_then(|label| blocking.get(&label).copied()).unwrap_or(Wire::FALSE);
            let enabled = self.guard(When::Now, &rule.guard);
            rivals.push(self.circuit.and([enabled, !blocks]));
        }
        for other in &net.clocks {
            if other.name != clock.name && !net.calculus.visible.contains(other.name) {
                let shared = clock.members.keys().copied().filter(|place| other.members.contains_key(place));
                let shared = self.any(When::Now, shared, |_| 0);
                let ticks = if shared == Wire::FALSE { shared } else { self.ticks_at_all(other)? };
                rivals.push(self.circuit.and([shared, ticks]));
            }
        }
        let both = [self.tick(clock)?, self.circuit.or(rivals)];
        Ok(self.circuit.and(both))
    }

    /// A visible tick does not block itself.
    pub fn any_unguarded(&mut self) -> Result<Wire, Stop> {
        let net = self.net;
        let visible = net.clocks.iter().filter(|clock| net.calculus.visible.contains(clock.name));
        let wires = visible.map(|clock| self.unguarded(clock)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.circuit.or(wires))
    }

    /// For each way to open a binder: that it is enabled, while another thread will hold one of its names.
    pub fn clashes(&mut self) -> Result<Vec<(Firing, Wire)>, Stop> {
        let net = self.net;
        let mut clashes = Vec::new();
        let opens = |one: Firing| !net.spawn(one).opens.is_empty();
        let holds = |names: &Names, one: Firing| !names.intersection(&net.spawn(one).opens).is_empty();
        let holders = |one: Firing| net.numbers().filter(move |&place| holds(&net.place(place).thread.free, one));
        for rule in &net.rules {
            for (index, &one) in rule.firings.iter().enumerate().filter(|&(_, &one)| opens(one)) {
                net.calculus.watch.spend(net.places.list.len())?;
                let held = match rule.firings.get(1 - index) {
                    Some(&partner) if holds(&net.spawn(partner).holds, one) => Wire::TRUE,
                    _ => self.any(When::Now, holders(one), |place| count(&rule.takes, place)),
                };
                let enabled = self.guard(When::Now, &rule.guard);
                clashes.push((one, self.circuit.and([enabled, held])));
            }
        }
        for clock in &net.clocks {
            let ticks = || clock.members.values().flatten().copied();
            for (one, copies) in ticks().filter(|&(one, _)| opens(one)) {
                net.calculus.watch.spend(net.places.list.len())?;
                let bystanders = holders(one).filter(|place| !clock.members.contains_key(place));
                let mut held = vec![self.any(When::Now, bystanders, |_| 0)];
                let others = ticks().filter(|&(other, _)| holds(&net.spawn(other).holds, one));
                let more = |(other, copies): (Firing, Counter)| (copies, 1 + i64::from(other == one));
                held.extend(others.map(more).map(|(copies, least)| self.circuit.at_least(&[(copies, 1)], least)));
                let all = [self.tick(clock)?, self.fires(copies), self.circuit.or(held)];
                clashes.push((one, self.circuit.and(all)));
            }
        }
        Ok(clashes)
    }
}
