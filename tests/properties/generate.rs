//! Random models. `one_clock(&mut random).to_string()` is the text of one, with a main process.
//!
//! Most prefixes get the blockers that a careful author would write, since threads with arbitrary
//! ones are hardly ever coherent.

use super::random::Random;
use super::term::{Action, Horizon, Labels, Name, Names, Program, Renaming, Term};

/// What a model may contain. By default: clockless sequential threads under one restriction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub clocks: u32,
    /// Threads that lack some of the clocks.
    pub mixed: bool,
    /// `P^n`.
    pub copies: bool,
    /// `|` after a prefix.
    pub spawning: bool,
    /// Restriction after a prefix, and around single parts.
    pub local: bool,
    /// Hiding, wherever a restriction may stand.
    pub hiding: bool,
    /// Calls that pass other channels.
    pub arguments: bool,
    /// Few channels, and a first thread that stays as it is, whichever branch it takes.
    pub server: bool,
}

pub type Generator = fn(&mut Random) -> Program;

pub const FAMILIES: [Generator; 10] =
    [clockless, one_clock, mixed, copies, servers, spawning, local_channels, hiding, several_clocks, everything];

pub fn clockless(random: &mut Random) -> Program {
    program(random, Shape::default())
}

pub fn one_clock(random: &mut Random) -> Program {
    program(random, Shape { clocks: 1, ..Shape::default() })
}

/// Clocked and clockless threads side by side.
pub fn mixed(random: &mut Random) -> Program {
    program(random, Shape { clocks: 1, mixed: true, ..Shape::default() })
}

pub fn copies(random: &mut Random) -> Program {
    let clocks = random.pick(&[0, 1]);
    program(random, Shape { clocks, mixed: true, copies: true, ..Shape::default() })
}

/// Steps that share a thread and are independent all the same, as the reads of a store are.
pub fn servers(random: &mut Random) -> Program {
    let (clocks, copies, hiding) = (random.pick(&[0, 1, 1, 1]), random.chance(30), random.chance(70));
    program(random, Shape { clocks, copies, hiding, server: true, ..Shape::default() })
}

/// Often infinite.
pub fn spawning(random: &mut Random) -> Program {
    let clocks = random.pick(&[0, 1]);
    program(random, Shape { clocks, mixed: true, spawning: true, ..Shape::default() })
}

/// Restriction under recursion.
pub fn local_channels(random: &mut Random) -> Program {
    let clocks = random.pick(&[0, 1]);
    program(random, Shape { clocks, spawning: true, local: true, arguments: true, ..Shape::default() })
}

pub fn hiding(random: &mut Random) -> Program {
    let (clocks, local) = (random.pick(&[1, 2]), random.chance(50));
    program(random, Shape { clocks, local, mixed: true, hiding: true, ..Shape::default() })
}

pub fn several_clocks(random: &mut Random) -> Program {
    let clocks = random.pick(&[2, 2, 3]);
    program(random, Shape { clocks, mixed: true, ..Shape::default() })
}

pub fn everything(random: &mut Random) -> Program {
    let clocks = random.pick(&[1, 1, 2]);
    let all = Shape { clocks, mixed: true, copies: true, spawning: true, ..Shape::default() };
    program(random, Shape { local: true, hiding: true, arguments: true, ..all })
}

/// A model of any family.
pub fn any(random: &mut Random) -> Program {
    random.pick(&FAMILIES)(random)
}

pub fn program(random: &mut Random, shape: Shape) -> Program {
    let channels = (0..if shape.server { 2 } else { random.pick(&[1, 2, 3, 3, 4, 5]) }).map(Name::Channel).collect();
    let (clocks, slips) = ((0..shape.clocks).map(Name::Clock).collect(), random.pick(&[0, 0, 5, 15, 30, 70]));
    let loops = random.pick(&[5, 20, 60]);
    let mut author = Author { random, shape, channels, clocks, slips, loops, horizons: Vec::new() };
    author.horizons = (0..2 + author.random.below(3)).map(|_| author.within(&author.clocks.clone())).collect();
    let definitions = (0..author.horizons.len()).map(|index| author.definition(index)).collect();
    Program { definitions, main: author.main() }
}

struct Author<'r> {
    random: &'r mut Random,
    shape: Shape,
    channels: Vec<Name>,
    clocks: Horizon,
    /// The percentage of prefixes with arbitrary blockers.
    slips: usize,
    /// The percentage of handshakes that lead back to their own thread.
    loops: usize,
    horizons: Vec<Horizon>,
}

impl Author<'_> {
    fn within(&mut self, horizon: &Horizon) -> Horizon {
        self.random.some(horizon.iter().copied(), if self.shape.mixed { 65 } else { 100 })
    }

    fn definition(&mut self, index: usize) -> (Horizon, Term) {
        let horizon = self.horizons[index].clone();
        let serves = self.shape.server && index == 0;
        let mut body = if serves { self.server(&horizon) } else { self.thread(&horizon, 1, Some(index)) };
        if self.random.chance(8) {
            // Only an earlier name may stand outside a prefix, which keeps recursion guarded.
            let earlier = (0..index).find(|&other| self.horizons[other] == horizon);
            body = earlier.into_iter().fold(body, |body, other| body.sum(Term::Call(other, Renaming::new())));
        }
        (horizon, body)
    }

    fn server(&mut self, horizon: &Horizon) -> Term {
        let mut actions: Vec<_> = (0..1 + self.random.below(2)).map(|_| self.rendezvous()).collect();
        actions.extend(horizon.iter().map(|&clock| Action::Tick(clock)));
        let branch = |action: Action| {
            let blockers = [self.rendezvous()];
            let blockers = self.random.some(blockers, if action.is_tick() { 20 } else { 70 });
            Term::Prefix(action, blockers, Term::Call(0, Renaming::new()).into())
        };
        actions.into_iter().map(branch).reduce(Term::sum).expect("there is a branch")
    }

    fn main(&mut self) -> Term {
        let parts: Vec<_> = (0..self.random.pick(&[1, 2, 2, 3, 3, 4])).map(|place| self.part(place)).collect();
        let whole = parts.into_iter().reduce(Term::par).expect("there is a part");
        let percent = self.random.pick(&[0, 0, 40, 80]);
        let hidden = self.random.some(self.clocks.clone(), if self.shape.hiding { 50 } else { 0 });
        whole.bind(self.random.some(self.channels.clone(), percent)).bind(hidden)
    }

    /// Parts are mostly different, since two copies of a careful thread tend to block each other.
    fn part(&mut self, place: usize) -> Term {
        let index = if self.random.chance(20) { self.random.below(4) } else { place } % self.horizons.len();
        let horizon = self.horizons[index].clone();
        let mut part = match self.random.below(10) {
            _ if place >= self.horizons.len() => self.thread(&horizon, 1, None),
            0..2 => self.thread(&horizon, 1, None),
            2..5 if self.shape.local => self.scope(&horizon, 1),
            _ => self.call(index),
        };
        if self.shape.hiding && self.random.chance(25) {
            part = part.bind(self.random.some(horizon, 60));
        }
        let count = if self.shape.copies { self.random.pick(&[1, 1, 2, 2, 3]) } else { 1 };
        vec![part; count].into_iter().reduce(Term::par).expect("there is a copy")
    }

    fn call(&mut self, index: usize) -> Term {
        let mut renaming = Renaming::new();
        if self.shape.arguments && self.random.chance(20) {
            let (from, to) = (self.random.pick(&self.channels), self.random.pick(&self.channels));
            renaming.extend((from != to).then_some((from, to)));
            renaming.extend((from != to && self.random.chance(50)).then_some((to, from)));
        }
        Term::Call(index, renaming)
    }

    fn rendezvous(&mut self) -> Action {
        let channel = self.random.pick(&self.channels);
        self.random.pick(&[Action::Input(channel), Action::Output(channel)])
    }

    fn action(&mut self, horizon: &Horizon) -> Action {
        match self.random.below(20) {
            0..3 => Action::Tau,
            3..10 if !horizon.is_empty() => Action::Tick(self.random.pick(&Vec::from_iter(horizon.clone()))),
            _ => self.rendezvous(),
        }
    }

    /// A sum in which each branch yields to the earlier ones, and blocks itself unless it repeats.
    fn thread(&mut self, horizon: &Horizon, depth: usize, own: Option<usize>) -> Term {
        let mut actions: Vec<_> = (0..self.random.pick(&[1, 1, 1, 2, 2, 3])).map(|_| self.action(horizon)).collect();
        actions.sort_by_key(|action| (*action == Action::Tau, action.is_tick()));
        if !self.random.chance(10 + self.slips) {
            actions.dedup();
        }
        let mut branches = Vec::new();
        for (position, &action) in actions.iter().enumerate() {
            let repeats = own.filter(|_| self.random.chance(if action.is_tick() { 40 } else { self.loops }));
            let mut blockers: Labels = actions[..position + usize::from(repeats.is_none())].iter().copied().collect();
            if self.random.chance(self.slips) {
                blockers = self.random.some(blockers, 40);
            }
            if self.random.chance(8 + self.slips) {
                blockers.insert(self.action(&self.clocks.clone()));
            }
            blockers.remove(&Action::Tau);
            let then = repeats.map_or_else(|| self.process(horizon, depth), |own| Term::Call(own, Renaming::new()));
            branches.push(Term::Prefix(action, blockers, then.into()));
        }
        branches.into_iter().reduce(Term::sum).expect("there is a branch")
    }

    fn process(&mut self, horizon: &Horizon, depth: usize) -> Term {
        let fitting: Vec<_> = (0..self.horizons.len()).filter(|&index| self.horizons[index] == *horizon).collect();
        match self.random.below(20) {
            0..4 if depth > 0 && self.shape.spawning => self.fork(horizon, depth - 1),
            4..8 if depth > 0 && self.shape.local => self.scope(horizon, depth - 1),
            8..13 if depth > 0 => self.thread(horizon, depth - 1, None),
            0..17 if !fitting.is_empty() => {
                let index = self.random.pick(&fitting);
                self.call(index)
            }
            _ => Term::Zero(horizon.clone()),
        }
    }

    fn fork(&mut self, horizon: &Horizon, depth: usize) -> Term {
        let (first, other) = (self.process(horizon, depth), self.within(horizon));
        match self.random.below(10) {
            0 if self.shape.copies => first.clone().par(first),
            0..5 => first.par(self.thread(&other, 0, None)),
            _ => first.par(self.process(&other, depth)),
        }
    }

    fn scope(&mut self, horizon: &Horizon, depth: usize) -> Term {
        let hidden: Names = self.random.some(&self.clocks - horizon, if self.shape.hiding { 60 } else { 0 });
        let inner = horizon | &hidden;
        let forks = self.shape.spawning && self.random.chance(70);
        let body = if forks { self.fork(&inner, depth) } else { self.thread(&inner, depth, None) };
        body.bind(self.random.some(self.channels.clone(), 50)).bind(hidden)
    }
}
