//! IC3: strengthens a class of markings until it is closed and has no fault, or finds a way to one.

mod frames;
mod proof;
mod reasons;
mod solver;
mod system;

pub use frames::includes;
pub use proof::refute;
pub use reasons::Reasons;
pub use solver::{Solver, Valuation};
pub use system::{Advice, System};

use crate::base::{Stop, Watch, counted};
use crate::engines::{Bounds, Progress};
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::Wire;
use crate::kernel::invariant::guard::{Guard, Range};
use frames::{Frames, overlaps, sides};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

pub struct Search<'n, 'm, S> {
    pub frames: Frames<'n, 'm, S>,
    bounds: &'n Bounds,
}

impl<'n, 'm, S: System<'m>> Search<'n, 'm, S> {
    pub fn new(system: S, initial: &'n Guard, bounds: &'n Bounds, watch: &'m Watch) -> Result<Self, Stop> {
        Ok(Self { frames: Frames::new(system, initial, watch)?, bounds })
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
        Lead { cube: self.frames.system.blurred(&exact), exact, next }
    }

    /// Faulty markings in the last frame that no structural invariant is found to rule out.
    fn fault(&mut self, fault: Wire) -> Result<Option<Lead>, Stop> {
        while let Some(marking) = self.frames.find(fault)? {
            let exact = Reasons::new(self.frames.system.circuit(), &marking).cube(fault);
            let lead = self.lead(exact, None);
            if !self.rule_out(&lead.cube, Some(&marking))? {
                return Ok(Some(lead));
            }
        }
        Ok(None)
    }

    /// Says whether it has learnt something, from the shape of the system, that may exclude `cube`.
    fn rule_out(&mut self, cube: &Guard, marking: Option<&Valuation>) -> Result<bool, Stop> {
        if overlaps(cube, self.frames.initial) {
            return Ok(false);
        }
        match self.frames.system.advise(cube, marking)? {
            Some(Advice::Fact { bound, new_step }) => {
                if new_step {
                    self.frames.rebuild()?;
                }
                self.frames.add_fact(vec![bound])?;
            }
            Some(Advice::Guesses(guesses)) => self.frames.add_inductive(guesses)?,
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Excludes a lead from the last frame, or returns a way to it.
    fn block(&mut self, first: Lead) -> Result<Option<Vec<Lead>>, Stop> {
        let top = self.frames.top();
        let mut leads = Vec::<Lead>::new();
        let mut queue = BinaryHeap::new();
        let mut newest = Some((first, top));
        loop {
            if let Some((lead, level)) = newest.take() {
                if overlaps(&lead.cube, self.frames.initial) {
                    return Ok(Some(way(lead, &leads)));
                } else if !self.rule_out(&lead.cube, None)? {
                    queue.push((Reverse(level), leads.len()));
                    leads.push(lead);
                }
            }
            let Some((Reverse(level), index)) = queue.pop() else { return Ok(None) };
            let lemmas = self.frames.facts.len() + self.frames.lemmas.iter().map(Vec::len).sum::<usize>();
            self.bounds.report(|| Progress::new("symbolic", format!("depth {top}, {}", counted(lemmas, "lemma"))));
            self.frames.watch.spend(lemmas)?;
            let cube = &leads[index].cube;
            let until = match self.frames.excluded_until(cube).filter(|&until| until >= level) {
                Some(until) => until,
                None if self.frames.enters(cube, level - 1)? => {
                    let entry = self.frames.entry();
                    let exact = self.frames.system.predecessors(cube, &entry)?;
                    newest = Some((self.lead(exact, Some(index)), level - 1));
                    level - 1
                }
                None => self.learn(cube, level)?,
            };
            // Trying it again further out finds ways that are longer than the frames are many.
            if until < top {
                queue.push((Reverse(until + 1), index));
            }
        }
    }

    /// Whether frame `level` can do without `cube`.
    fn is_excludable(&mut self, cube: &Guard, level: usize) -> Result<bool, Stop> {
        Ok(!overlaps(cube, self.frames.initial) && !self.frames.enters(cube, level - 1)?)
    }

    /// After no step has been found to enter `cube`: excludes as much round it as can be, from as
    /// many frames as can be, and returns the last of them.
    fn learn(&mut self, cube: &Guard, mut level: usize) -> Result<usize, Stop> {
        let mut kept = sides(cube);
        let mut core = self.frames.suspects(cube)?;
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
