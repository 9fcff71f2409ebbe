//! IC3's frames: for each number of steps, lemmas that hold within it, and the solvers that know them.

use super::reasons::Reasons;
use super::solver::{Solver, Valuation};
use super::system::System;
use crate::base::{Stop, Watch};
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::Wire;
use crate::kernel::invariant::guard::{Guard, MANY, Range};

/// A solver, and for each frame the literal that switches it on, with all later ones.
struct Oracle<'m> {
    solver: Solver<'m>,
    switches: Vec<i32>,
}

pub struct Frames<'n, 'm, S> {
    pub system: S,
    pub watch: &'m Watch,
    pub initial: &'n Guard,
    /// Clauses that hold in every reachable marking.
    pub facts: Vec<Vec<Bound>>,
    /// By frame: the cubes that it is the last to exclude. Frame 0 is the initial marking.
    pub lemmas: Vec<Vec<Guard>>,
    /// One knows the step relation, and the other is asked for faults. Each call pays for all of its clauses.
    oracles: [Oracle<'m>; 2],
    /// The size at which the first is built afresh, to shed the gates of old questions.
    crowded: i32,
}

/// The bounds of a cube, one side of one place at a time.
pub fn sides(cube: &Guard) -> Vec<Range> {
    let both = |&(place, least, most): &Range| [(place, least, MANY), (place, 0, most)];
    cube.ranges().iter().flat_map(both).filter(|&(_, least, most)| (least, most) != (0, MANY)).collect()
}

/// The clause that excludes a cube.
fn negation(cube: &Guard) -> Vec<Bound> {
    let outside = |(place, least, most): Range| match most {
        MANY => Bound { of: vec![place], at_least: 0, at_most: Some(least as u32 - 1) },
        _ => Bound { of: vec![place], at_least: most as u32 + 1, at_most: None },
    };
    sides(cube).into_iter().map(outside).collect()
}

impl<'n, 'm, S: System<'m>> Frames<'n, 'm, S> {
    pub fn new(system: S, initial: &'n Guard, watch: &'m Watch) -> Result<Self, Stop> {
        let oracles = [(); 2].map(|()| Oracle { solver: Solver::new(watch), switches: Vec::new() });
        let mut this =
            Self { system, watch, initial, facts: Vec::new(), lemmas: vec![Vec::new()], oracles, crowded: 0 };
        this.switch_on(1)?;
        this.rebuild().map(|()| this)
    }

    pub fn top(&self) -> usize {
        self.lemmas.len() - 1
    }

    pub fn add_frame(&mut self) -> Result<(), Stop> {
        self.lemmas.push(Vec::new());
        (0..2).try_for_each(|oracle| self.switch_on(oracle))
    }

    /// Gives an oracle the switches that it lacks.
    fn switch_on(&mut self, oracle: usize) -> Result<(), Stop> {
        let Oracle { solver, switches } = &mut self.oracles[oracle];
        if switches.is_empty() {
            let initial = self.system.guard(false, self.initial);
            let initial = solver.clauses.literal(self.system.circuit(), initial)?;
            let first = solver.clauses.fresh();
            solver.clauses.list.push(vec![-first, initial]);
            switches.push(first);
        }
        while switches.len() < self.lemmas.len() {
            let next = solver.clauses.fresh();
            solver.clauses.list.push(vec![-switches[switches.len() - 1], next]);
            switches.push(next);
        }
        Ok(())
    }

    /// Builds the solver of steps afresh.
    pub fn rebuild(&mut self) -> Result<(), Stop> {
        self.oracles[0] = Oracle { solver: Solver::new(self.watch), switches: Vec::new() };
        self.switch_on(0)?;
        let mut all = vec![self.system.step()?];
        all.extend(self.facts.iter().map(|fact| self.system.clause(false, fact)));
        all.into_iter().try_for_each(|wire| self.oracles[0].solver.clauses.assert(self.system.circuit(), wire))?;
        for (level, cubes) in self.lemmas.clone().iter().enumerate() {
            cubes.iter().try_for_each(|cube| self.tell(0, cube, level))?;
        }
        self.crowded = 2 * self.oracles[0].solver.clauses.variables + 2000;
        Ok(())
    }

    fn literals(&mut self, oracle: usize, next: bool, sides: &[Range]) -> Result<Vec<i32>, Stop> {
        let literal = |&side| {
            let wire = self.system.guard(next, &Guard::from_iter([side]));
            self.oracles[oracle].solver.clauses.literal(self.system.circuit(), wire)
        };
        sides.iter().map(literal).collect()
    }

    fn tell(&mut self, oracle: usize, cube: &Guard, level: usize) -> Result<(), Stop> {
        let literals = self.literals(oracle, false, &sides(cube))?;
        let Oracle { solver, switches } = &mut self.oracles[oracle];
        solver.clauses.list.push(literals.iter().chain([&switches[level]]).map(|literal| -literal).collect());
        Ok(())
    }

    /// Notes that no marking of `cube` is within `level` steps.
    pub fn exclude(&mut self, cube: Guard, level: usize) -> Result<(), Stop> {
        (0..2).try_for_each(|oracle| self.tell(oracle, &cube, level))?;
        for cubes in &mut self.lemmas[..=level] {
            self.watch.spend(cubes.len())?;
            cubes.retain(|other| !includes(&cube, other));
        }
        self.lemmas[level].push(cube);
        Ok(())
    }

    /// The last frame in which one lemma excludes all of `cube`.
    pub fn excluded_until(&self, cube: &Guard) -> Option<usize> {
        self.lemmas.iter().rposition(|cubes| cubes.iter().any(|other| includes(other, cube)))
    }

    pub fn add_fact(&mut self, fact: Vec<Bound>) -> Result<(), Stop> {
        let wire = self.system.clause(false, &fact);
        self.facts.push(fact);
        self.oracles.iter_mut().try_for_each(|oracle| oracle.solver.clauses.assert(self.system.circuit(), wire))
    }

    /// Adds those of the guesses that are inductive together. They must hold at first.
    pub fn add_inductive(&mut self, guesses: Vec<Bound>) -> Result<(), Stop> {
        let wires = |guess: Bound| {
            let [now, next] = [false, true].map(|next| self.system.clause(next, std::slice::from_ref(&guess)));
            (guess, now, next)
        };
        let mut guesses: Vec<_> = guesses.into_iter().map(wires).collect();
        loop {
            let broken = !self.system.circuit().and(guesses.iter().filter(|one| one.1 != one.2).map(|one| one.2));
            let wires: Vec<_> = guesses.iter().map(|one| one.1).chain([broken]).collect();
            let Some(step) = self.oracles[0].solver.satisfy(self.system.circuit(), &wires)? else { break };
            let mut reasons = Reasons::new(self.system.circuit(), &step);
            guesses.retain(|&(_, _, next)| reasons.holds(next));
        }
        guesses.into_iter().try_for_each(|(guess, ..)| self.add_fact(vec![guess]))
    }

    /// A marking of the last frame at which `wire` holds.
    pub fn find(&mut self, wire: Wire) -> Result<Option<Valuation>, Stop> {
        let Oracle { solver, switches } = &mut self.oracles[1];
        let assumed = [switches[self.lemmas.len() - 1], solver.clauses.literal(self.system.circuit(), wire)?];
        Ok(solver.solve(&assumed)?.then(|| solver.valuation()))
    }

    /// Whether a step enters `cube` from a marking of the frame `level` that is outside it.
    pub fn enters(&mut self, cube: &Guard, level: usize) -> Result<bool, Stop> {
        if self.oracles[0].solver.clauses.variables > self.crowded {
            self.rebuild()?;
        }
        let inside = self.system.guard(false, cube);
        let mut assumed = self.literals(0, true, &sides(cube))?;
        let Oracle { solver, switches } = &mut self.oracles[0];
        assumed.splice(0..0, [switches[level], -solver.clauses.literal(self.system.circuit(), inside)?]);
        solver.solve(&assumed)
    }

    /// After `enters` said yes: that marking, and the step.
    pub fn entry(&self) -> Valuation {
        self.oracles[0].solver.valuation()
    }

    /// After `enters` said no: the bounds of `cube` that may be enough for that.
    pub fn suspects(&mut self, cube: &Guard) -> Result<Vec<Range>, Stop> {
        let sides = sides(cube);
        let suspects = self.oracles[0].solver.suspects();
        let literals = self.literals(0, true, &sides)?;
        Ok(sides
            .into_iter()
            .zip(literals)
            .filter(|(_, literal)| suspects.contains(literal))
            .map(|pair| pair.0)
            .collect())
    }

    /// The facts, and the lemmas of the frames from `level` on.
    pub fn invariant(&self, level: usize) -> Vec<Vec<Bound>> {
        self.facts.iter().cloned().chain(self.lemmas[level..].iter().flatten().map(negation)).collect()
    }
}

/// Whether every marking of `inner` is in `outer`.
pub fn includes(outer: &Guard, inner: &Guard) -> bool {
    outer.ranges().iter().all(|&(place, least, most)| {
        let (low, high) = inner.range(place);
        least <= low && high <= most
    })
}

/// Whether a marking is in both.
pub fn overlaps(cube: &Guard, other: &Guard) -> bool {
    cube.ranges().iter().all(|&(place, least, most)| {
        let (low, high) = other.range(place);
        least.max(low) <= most.min(high)
    })
}
