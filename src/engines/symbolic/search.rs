//! IC3 over thread counts: strengthens a class until it is closed and has no fault, or finds a way to one.
//!
//! A cube does not tell apart the counts from a place's threshold on, so there are finitely many.
//! A threshold is raised when that has caused a false alarm.

use super::flows::Flows;
use super::frames::{Frames, overlaps, sides};
use super::reasons::Reasons;
use crate::base::{Stop, counted};
use crate::engines::{Bounds, Progress};
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::{Counter, Wire};
use crate::kernel::invariant::formulas::{Formulas, When};
use crate::kernel::invariant::guard::{Guard, MANY, Range};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FIRST_THRESHOLD: i64 = 2;
const FEW_REASONS: usize = 8;
const MOST_THRESHOLD: i64 = 1 << 16;

/// Markings that lead to a fault: for certain from `exact`, and up to thresholds from `cube`.
#[derive(Clone)]
pub struct Lead {
    pub exact: Guard,
    pub cube: Guard,
    next: Option<usize>,
}

fn way(first: Lead, leads: &[Lead]) -> Vec<Lead> {
    std::iter::successors(Some(first), |lead| Some(leads[lead.next?].clone())).collect()
}

pub enum Outcome {
    Invariant(Vec<Vec<Bound>>),
    /// From the initial marking to a fault, one lead for each marking.
    Alarm(Vec<Lead>),
}

pub struct Search<'n, 'c, 'm> {
    pub frames: Frames<'n, 'c, 'm>,
    flows: Flows<'n, 'c, 'm>,
    thresholds: Vec<i64>,
    guessed: bool,
    bounds: &'n Bounds,
}

impl<'n, 'c, 'm> Search<'n, 'c, 'm> {
    pub fn new(mut formulas: Formulas<'n, 'c, 'm>, initial: &'n Guard, bounds: &'n Bounds) -> Result<Self, Stop> {
        formulas.shares = FIRST_THRESHOLD as u32 + 1;
        let (flows, thresholds) = (Flows::new(formulas.net, initial)?, formulas.net.numbers().map(|_| FIRST_THRESHOLD));
        Ok(Self {
            thresholds: thresholds.collect(),
            frames: Frames::new(formulas, initial)?,
            flows,
            guessed: false,
            bounds,
        })
    }

    /// Doubles the thresholds of some places, or of all.
    pub fn raise(&mut self, places: &[u32]) -> Result<(), Stop> {
        for (place, threshold) in (0..).zip(&mut self.thresholds) {
            *threshold *= if places.is_empty() || places.contains(&place) { 2 } else { 1 };
        }
        match self.thresholds.iter().copied().max().unwrap_or(0) {
            most if most > MOST_THRESHOLD => Err(Stop::Beyond("it would have to count threads without bound".into())),
            most => {
                self.frames.formulas.shares = most as u32 + 1;
                self.frames.rebuild()
            }
        }
    }

    /// Goes on from where it last stopped. `fault` may only have become rarer since.
    pub fn run(&mut self, fault: Wire) -> Result<Outcome, Stop> {
        loop {
            while let Some(lead) = self.fault(fault)? {
                if let Some(leads) = self.block(lead)? {
                    return Ok(Outcome::Alarm(leads));
                }
            }
            self.bounds.admit(0, self.frames.top() + 1)?;
            self.frames.add_frame()?;
            if let Some(level) = self.propagate()? {
                return Ok(Outcome::Invariant(self.frames.invariant(level)));
            }
        }
    }

    fn lead(&self, exact: Guard, next: Option<usize>) -> Lead {
        let blurred = |&(place, least, most): &Range| {
            let threshold = self.thresholds[place as usize];
            (place, least.min(threshold), if most < threshold { most } else { MANY })
        };
        Lead { cube: exact.ranges().iter().map(blurred).collect(), exact, next }
    }

    /// Faulty markings in the last frame that no structural invariant is found to rule out.
    fn fault(&mut self, fault: Wire) -> Result<Option<Lead>, Stop> {
        let net = self.frames.formulas.net;
        while let Some(marking) = self.frames.find(fault)? {
            let lead = self.lead(Reasons::new(&self.frames.formulas.circuit, &marking).cube(fault), None);
            let point = |place| match marking.get(&Counter::Place(place)) {
                Some(&count) => (place, count, MANY),
                None => (place, 0, 0),
            };
            // A fault such as deadlock has many reasons, and one marking may break an invariant that its cube does not.
            let worth = lead.cube.ranges().len() > FEW_REASONS && self.frames.facts.len() <= 2 * net.places.list.len();
            if !(self.rule_out(&lead.cube)? || worth && self.rule_out(&net.numbers().map(point).collect())?) {
                return Ok(Some(lead));
            }
        }
        Ok(None)
    }

    /// Says whether it has learnt something, from the shape of the net, that may exclude `cube`.
    fn rule_out(&mut self, cube: &Guard) -> Result<bool, Stop> {
        if overlaps(cube, self.frames.initial) {
            return Ok(false);
        } else if let Some(bound) = self.flows.refute(cube)? {
            // A tick keeps the bound only if shares are known to add up beyond it.
            if let Some(most) = bound.at_most.filter(|&most| most >= self.frames.formulas.shares) {
                self.frames.formulas.shares = most + 1;
                self.frames.rebuild()?;
            }
            self.frames.add_fact(vec![bound])?;
        } else if !std::mem::replace(&mut self.guessed, true) {
            self.frames.add_inductive(self.flows.components()?)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Excludes a lead from the last frame, or returns a way to it.
    fn block(&mut self, first: Lead) -> Result<Option<Vec<Lead>>, Stop> {
        let (top, mut leads, mut queue) = (self.frames.top(), Vec::<Lead>::new(), BinaryHeap::new());
        let mut newest = Some((first, top));
        loop {
            if let Some((lead, level)) = newest.take() {
                if overlaps(&lead.cube, self.frames.initial) {
                    return Ok(Some(way(lead, &leads)));
                } else if !self.rule_out(&lead.cube)? {
                    queue.push((Reverse(level), leads.len()));
                    leads.push(lead);
                }
            }
            let Some((Reverse(level), index)) = queue.pop() else { return Ok(None) };
            let lemmas = self.frames.facts.len() + self.frames.lemmas.iter().map(Vec::len).sum::<usize>();
            self.bounds.report(|| Progress::new("symbolic", format!("depth {top}, {}", counted(lemmas, "lemma"))));
            self.frames.formulas.net.calculus.watch.spend(lemmas)?;
            let cube = &leads[index].cube;
            let until = match self.frames.excluded_until(cube).filter(|&until| until >= level) {
                Some(until) => until,
                None if self.frames.enters(cube, level - 1)? => {
                    let exact = self.predecessors(cube)?;
                    newest = Some((self.lead(exact, Some(index)), level - 1));
                    level - 1
                }
                None => self.learn(cube, level)?,
            };
            // Trying it again further out finds ways that are longer than the frames are many.
            queue.extend((until < top).then_some((Reverse(until + 1), index)));
        }
    }

    /// After a step has been found to enter `cube`: markings from which that step does.
    fn predecessors(&mut self, cube: &Guard) -> Result<Guard, Stop> {
        let (entry, formulas) = (self.frames.entry(), &mut self.frames.formulas);
        let (choice, net) = (entry.get(&Counter::Choice).copied().unwrap_or(0) as usize, formulas.net);
        if let Some(rule) = net.rules.get(choice) {
            return Ok(rule.guard.meet(&cube.before(&rule.change)));
        }
        let clock = &net.clocks[choice - net.rules.len()];
        let both = [formulas.tick(clock)?, formulas.guard(When::AfterTick(clock), cube)];
        let wire = formulas.circuit.and(both);
        formulas.circuit.status().map(|()| Reasons::new(&formulas.circuit, &entry).cube(wire))
    }

    /// Whether frame `level` can do without `cube`.
    fn is_excludable(&mut self, cube: &Guard, level: usize) -> Result<bool, Stop> {
        Ok(!overlaps(cube, self.frames.initial) && !self.frames.enters(cube, level - 1)?)
    }

    /// After no step has been found to enter `cube`: excludes as much round it as can be, from as
    /// many frames as can be, and returns the last of them.
    fn learn(&mut self, cube: &Guard, mut level: usize) -> Result<usize, Stop> {
        let (mut kept, mut core) = (sides(cube), self.frames.suspects(cube)?);
        let guard = |sides: &[Range]| Guard::from_iter(sides.iter().copied());
        if overlaps(&guard(&core), self.frames.initial) {
            core.extend(kept.iter().find(|&&side| !overlaps(&guard(&[side]), self.frames.initial)));
        }
        // varisat's core can be too small, so it is tried like any other guess.
        if core.len() < kept.len() && self.is_excludable(&guard(&core), level)? {
            kept = core;
        }
        // Upper bounds go first: lemmas against threads that are present together generalise best.
        kept.sort_by_key(|&(_, least, _)| least);
        let mut index = 0;
        while let Some(&(place, least, most)) = kept.get(index) {
            let mut wider = kept.clone();
            wider.remove(index);
            if !self.is_excludable(&guard(&wider), level)? {
                wider.insert(index, (place, least - 1, most));
                if least <= 1 || !self.is_excludable(&guard(&wider), level)? {
                    index += 1;
                    continue;
                }
            }
            kept = wider;
        }
        let cube = guard(&kept);
        while level < self.frames.top() && !self.frames.enters(&cube, level)? {
            level += 1;
        }
        self.frames.exclude(cube, level).map(|()| level)
    }

    /// Moves each lemma as far out as it holds. Returns a frame that is closed under steps, if there is one.
    fn propagate(&mut self) -> Result<Option<usize>, Stop> {
        for level in 1..self.frames.top() {
            for cube in self.frames.lemmas[level].clone() {
                if !self.frames.enters(&cube, level)? {
                    self.frames.exclude(cube, level + 1)?;
                }
            }
            if self.frames.lemmas[level].is_empty() {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}
