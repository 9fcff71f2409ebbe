//! Invariants that the shape of the net gives: sets of places that never gain a thread, or never empty.

use crate::base::{Numbered, Stop};
use crate::engines::ic3::Solver;
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::{Circuit, Counter, Sum, Wire};
use crate::kernel::invariant::guard::{Counts, Guard, counts, difference};
use crate::kernel::invariant::net::StaticNet;

/// The most threads that a place invariant may count.
const MOST_TOKENS: i64 = 4;

pub struct Flows<'n, 'c, 'm> {
    net: &'n StaticNet<'c, 'm>,
    initial: &'n Guard,
    /// What each rule takes and gives, and likewise each single thread's part in a tick.
    moves: Vec<[Counts; 2]>,
    /// Here "at least one in a place" means that the place is in the set.
    circuit: Circuit<'m>,
    solver: Solver<'m>,
    /// That no step takes a thread out of the set, either.
    conserved: Wire,
}

fn weighted(entries: impl IntoIterator<Item = (u32, i64)>) -> Sum {
    let positive = entries.into_iter().filter(|&(_, weight)| weight > 0);
    positive.map(|(place, weight)| (Counter::Place(place), weight as u64)).collect()
}

fn lower(guard: &Guard) -> Sum {
    weighted(guard.ranges().iter().map(|&(place, least, _)| (place, least)))
}

impl<'n, 'c, 'm> Flows<'n, 'c, 'm> {
    pub fn new(net: &'n StaticNet<'c, 'm>, initial: &'n Guard) -> Result<Self, Stop> {
        let rules = net.rules.iter().map(|rule| [rule.takes.clone(), counts([&rule.takes[..], &rule.change].concat())]);
        let ticks = net.clocks.iter().flat_map(|clock| clock.members.values().flatten());
        let moves = rules.chain(ticks.map(|&(one, _)| [vec![(one.place, 1)], net.spawn(one).gives.clone()])).collect();
        let watch = net.calculus.watch;
        let mut this = Self {
            net,
            initial,
            moves,
            circuit: Circuit::new(watch),
            solver: Solver::new(watch),
            conserved: Wire::TRUE,
        };
        let mut all = Vec::new();
        let mut conserved = Vec::new();
        for [takes, gives] in &this.moves {
            let [gains, losses] = [difference(gives, takes), difference(takes, gives)].map(weighted);
            // A step takes at most two threads.
            for least in 1..=3 {
                let [gains, losses] = [&gains, &losses].map(|side| this.circuit.at_least(side, least));
                all.push(this.circuit.or([!gains, losses]));
                conserved.push(this.circuit.or([!losses, gains]));
            }
        }
        for place in net.numbers() {
            let unbounded = initial.range(place).1 > MOST_TOKENS;
            all.push(!this.circuit.at_least(&weighted([(place, 1)]), if unbounded { 1 } else { 2 }));
        }
        this.conserved = this.circuit.and(conserved);
        all.into_iter().try_for_each(|wire| this.solver.clauses.assert(&this.circuit, wire))?;
        Ok(this)
    }

    /// A bound that holds in every reachable marking, and in none of `cube`.
    pub fn refute(&mut self, cube: &Guard) -> Result<Option<Bound>, Stop> {
        if let Some(bound) = self.flow(cube)? {
            return Ok(Some(bound));
        }
        // A conserved set is a trap too, but a smaller one than the greatest.
        self.trap(cube)?.map(|trap| Ok(self.conserved_within(&trap.of)?.unwrap_or(trap))).transpose()
    }

    fn members(&mut self, wires: &[Wire]) -> Result<Option<Vec<u32>>, Stop> {
        let members = self.solver.satisfy(&self.circuit, wires)?;
        Ok(members.map(|set| self.net.numbers().filter(|&place| set.contains_key(&Counter::Place(place))).collect()))
    }

    /// Some of these places that always hold exactly one thread.
    fn conserved_within(&mut self, places: &[u32]) -> Result<Option<Bound>, Stop> {
        let outside = self.net.numbers().filter(|place| places.binary_search(place).is_err());
        let mut wires: Vec<_> = outside.map(|place| !self.circuit.at_least(&weighted([(place, 1)]), 1)).collect();
        let initial = lower(self.initial);
        wires.extend([self.conserved, self.circuit.at_least(&initial, 1), !self.circuit.at_least(&initial, 2)]);
        Ok(self.members(&wires)?.map(|of| Bound { of, at_least: 1, at_most: None }))
    }

    /// Places that no step adds a thread to, and in which `cube` wants more than there are at first.
    fn flow(&mut self, cube: &Guard) -> Result<Option<Bound>, Stop> {
        let wanted = lower(cube);
        let initial = lower(self.initial);
        let total: u64 = wanted.iter().map(|&(_, weight)| weight).sum();
        for most in 1..=(total as i64 - 1).min(MOST_TOKENS) {
            let wires: [Wire; 2] =
                [self.circuit.at_least(&wanted, most + 1), !self.circuit.at_least(&initial, most + 1)];
            if let Some(of) = self.members(&wires)? {
                return Ok(Some(Bound { of, at_least: 0, at_most: Some(most as u32) }));
            }
        }
        Ok(None)
    }

    /// Places that `cube` wants empty, that have a thread at first, and that no step empties.
    fn trap(&self, cube: &Guard) -> Result<Option<Bound>, Stop> {
        let mut inside = vec![false; self.net.places.list.len()];
        cube.ranges().iter().for_each(|&(place, _, most)| inside[place as usize] = most == 0);
        let marked =
            |inside: &[bool]| self.initial.ranges().iter().any(|range| range.1 > 0 && inside[range.0 as usize]);
        while marked(&inside) {
            self.net.calculus.watch.spend(self.moves.len())?;
            let mut leaks = false;
            for [takes, gives] in self.moves.iter().rev() {
                if !gives.iter().any(|&(place, _)| inside[place as usize]) {
                    takes.iter().for_each(|&(place, _)| leaks |= std::mem::take(&mut inside[place as usize]));
                }
            }
            if !leaks {
                let of = self.net.numbers().filter(|&place| inside[place as usize]).collect();
                return Ok(Some(Bound { of, at_least: 1, at_most: None }));
            }
        }
        Ok(None)
    }

    /// Guesses, to be checked: each sequential component is in one state at a time. That can hold by
    /// virtue of priorities alone, as when a restart waits until the old threads have gone.
    pub fn components(&self) -> Result<Vec<Bound>, Stop> {
        let net = self.net;
        let mut sources = vec![Vec::new(); net.places.list.len()];
        for one in net.firings() {
            if let [(to, 1)] = net.spawn(one).gives[..] {
                sources[to as usize].push(one.place);
            }
        }
        let mut covered = vec![false; sources.len()];
        let mut guesses = Vec::new();
        for last in net.numbers().rev() {
            if covered[last as usize] {
                continue;
            }
            let mut component = Numbered::from_iter([last]);
            let mut done = 0;
            let mut threads = 0i64;
            while let Some(&place) = component.get_index(done).filter(|_| threads <= 1) {
                net.calculus.watch.spend(2 + sources[place as usize].len())?;
                component.extend(&sources[place as usize]);
                done += 1;
                threads = threads.saturating_add(self.initial.range(place).1);
            }
            if threads <= 1 {
                component.sort();
                component.iter().for_each(|&place| covered[place as usize] = true);
                let of = Vec::from_iter(component);
                if threads == 1 {
                    guesses.push(Bound { of: of.clone(), at_least: 1, at_most: None });
                }
                guesses.push(Bound { of, at_least: 0, at_most: Some(1) });
            }
        }
        Ok(guesses)
    }
}
