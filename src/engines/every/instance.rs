//! Some reachable states of one small instance of a net. They only suggest facts, so they need not be all.

use crate::base::{Numbered, Stop, Watch};
use crate::kernel::every::net::{Branch, Net, Outcome, Range, StageId, StemId};
use crate::kernel::every::term::{Atom, Term};
use crate::syntax::ast::Sign;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// So many states are visited breadth first, and then so many steps are taken at random.
const MOST_STATES: usize = 600;
const WALK: usize = 2500;
const MOST_PLACES: usize = 3000;
/// A state with more copies of one thread is left, since the instance may be infinite.
const MOST_COPIES: u32 = 40;
const LONGEST_RANGE: i64 = 200;

/// Places, in order, each with its count.
pub type State = Vec<(u32, u32)>;
type Label = (StemId, Sign, Vec<i64>);

struct Prefix {
    label: Option<u32>,
    /// The label that it shakes hands with.
    partner: Option<u32>,
    clock: Option<StemId>,
    alone: bool,
    /// The labels that block it.
    threats: Vec<u32>,
    gives: State,
}

pub struct Instance {
    pub parameters: Vec<i64>,
    pub places: Numbered<(StageId, Vec<i64>)>,
    pub states: Numbered<State>,
    pub deadlocks: bool,
}

struct Explorer<'n> {
    net: &'n Net,
    watch: &'n Watch,
    instance: Instance,
    labels: Numbered<Label>,
    prefixes: FxHashMap<u32, Rc<[Prefix]>>,
    potentials: FxHashMap<(u32, &'n [StemId]), Rc<FxHashSet<u32>>>,
}

/// A place, and one of its prefixes.
type Move = (u32, usize);

/// The value of an atom, for these parameters and variables.
pub fn known<'a>(parameters: &'a [i64], variables: &'a [i64]) -> impl Fn(&Atom) -> Option<i64> + 'a {
    move |atom| match *atom {
        Atom::Parameter(number) => parameters.get(number as usize).copied(),
        Atom::Variable(number) => variables.get(number as usize).copied(),
        Atom::Apply(_) | Atom::Total(_) => None,
    }
}

fn too_large() -> Stop {
    Stop::TooLarge("a small instance is large".into())
}

fn merged(mut counts: State) -> State {
    counts.sort_unstable();
    let total = |same: &[(u32, u32)]| (same[0].0, same.iter().map(|&(_, count)| count).sum());
    counts.chunk_by(|left, right| left.0 == right.0).map(total).filter(|&(_, count)| count > 0).collect()
}

impl Instance {
    /// The net must have no binder that is entered again, and no recursion before a prefix.
    pub fn new(net: &Net, parameters: Vec<i64>, watch: &Watch) -> Result<Self, Stop> {
        let instance = Self { parameters, places: Numbered::default(), states: Numbered::default(), deadlocks: false };
        let mut explorer = Explorer {
            net,
            watch,
            instance,
            labels: Numbered::default(),
            prefixes: FxHashMap::default(),
            potentials: FxHashMap::default(),
        };
        explorer.explore()?;
        Ok(explorer.instance)
    }
}

impl<'n> Explorer<'n> {
    fn explore(&mut self) -> Result<(), Stop> {
        let first = self.gives(&self.net.first, &vec![0; self.net.variables as usize])?;
        self.instance.states.insert(first.clone());
        let mut done = 0;
        while let Some(state) = self.instance.states.get_index(done).cloned() {
            if done == MOST_STATES {
                return self.walk(first);
            }
            done += 1;
            for step in self.steps(&state)? {
                let target = self.target(&state, &step)?;
                self.instance.states.extend(target);
            }
        }
        Ok(())
    }

    /// Each stretch of the walk favours some places, so that it also meets the states that a fair one seldom does.
    fn walk(&mut self, first: State) -> Result<(), Stop> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut state = first.clone();
        let mut ranks = Vec::new();
        for taken in 0..WALK {
            if taken % 40 == 0 {
                ranks = (0..self.instance.places.len()).map(|_| random.u32(..8).pow(3) + 1).collect();
            }
            let steps = self.steps(&state)?;
            let rank = |step: &Vec<Move>| {
                step.iter().map(|&(place, _)| ranks.get(place as usize).copied().unwrap_or(50)).min().unwrap_or(1)
            };
            let chosen = steps.iter().map(|step| (random.u32(..=rank(step) * 16), step)).max_by_key(|&(draw, _)| draw);
            let target = chosen.map(|(_, step)| self.target(&state, step)).transpose()?;
            state = target.flatten().unwrap_or_else(|| first.clone());
            self.instance.states.insert(state.clone());
        }
        Ok(())
    }

    fn values(&self, terms: &[Term], variables: &[i64]) -> Vec<i64> {
        terms.iter().map(|term| term.evaluate(&known(&self.instance.parameters, variables))).collect()
    }

    /// `variables`, with each value of the ranges.
    fn rounds(&self, ranges: &[Range], variables: &[i64]) -> Result<Vec<Vec<i64>>, Stop> {
        let mut all = vec![variables.to_vec()];
        for range in ranges {
            for mut variables in std::mem::take(&mut all) {
                let [from, to] =
                    [&range.from, &range.to].map(|end| end.evaluate(&known(&self.instance.parameters, &variables)));
                if to.saturating_sub(from) > LONGEST_RANGE || all.len() > MOST_PLACES {
                    return Err(too_large());
                }
                for value in from..=to {
                    variables[range.variable as usize] = value;
                    all.push(variables.clone());
                }
            }
        }
        self.watch.spend(5 * all.len()).map(|()| all)
    }

    fn gives(&mut self, outcomes: &[Outcome], variables: &[i64]) -> Result<State, Stop> {
        let parameters = self.instance.parameters.clone();
        let mut gives = State::new();
        for gift in
            outcomes.iter().filter(|one| one.guard.holds(&known(&parameters, variables))).flat_map(|one| &one.gifts)
        {
            for variables in
                self.rounds(&gift.ranges, variables)?.iter().filter(|own| gift.guard.holds(&known(&parameters, own)))
            {
                let place = (gift.stage, self.values(&gift.arguments, variables));
                gives.push((self.instance.places.insert_full(place).0 as u32, 1));
            }
        }
        if self.instance.places.len() > MOST_PLACES { Err(too_large()) } else { Ok(merged(gives)) }
    }

    fn prefixes(&mut self, place: u32) -> Result<Rc<[Prefix]>, Stop> {
        if let Some(known) = self.prefixes.get(&place) {
            return Ok(known.clone());
        }
        let (stage, mut variables) = self.instance.places[place as usize].clone();
        let net = self.net;
        variables.resize(net[stage].variables as usize, 0);
        let mut prefixes = Vec::new();
        for branch in &net[stage].branches {
            for variables in self.rounds(&branch.ranges, &variables)? {
                if branch.guard.holds(&known(&self.instance.parameters, &variables)) {
                    prefixes.push(self.prefix(branch, &variables)?);
                }
            }
        }
        Ok(self.prefixes.entry(place).or_insert(prefixes.into()).clone())
    }

    fn prefix(&mut self, branch: &Branch, variables: &[i64]) -> Result<Prefix, Stop> {
        let mut threats = Vec::new();
        for blocker in branch.blockers.iter().map(|blocker| blocker.co()) {
            let range =
                |(variable, (from, to)): (u32, (i64, i64))| Range { variable, from: from.into(), to: to.into() };
            let ends = self.values(&blocker.from, variables).into_iter().zip(self.values(&blocker.to, variables));
            let ranges: Vec<_> = (0..).zip(ends).map(range).collect();
            for indices in self.rounds(&ranges, &vec![0; ranges.len()])? {
                threats.push(self.labels.insert_full((blocker.stem, blocker.sign, indices)).0 as u32);
            }
        }
        let mut prefix = Prefix {
            label: None,
            partner: None,
            clock: branch.clock(),
            alone: true,
            threats,
            gives: self.gives(&branch.outcomes, variables)?,
        };
        if let Some(label) = &branch.label {
            let indices = self.values(&label.indices, variables);
            let mut number = |sign| self.labels.insert_full((label.stem, sign, indices.clone())).0 as u32;
            prefix.label = Some(number(label.sign));
            prefix.partner = (label.sign == Sign::Input).then(|| number(Sign::Output));
            prefix.alone = prefix.clock.is_none()
                && self.net.is_visible(label).holds(&known(&self.instance.parameters, variables));
        }
        Ok(prefix)
    }

    fn horizon(&self, place: u32) -> &'n [StemId] {
        &self.net[self.instance.places[place as usize].0].horizon
    }

    fn potential(&mut self, first: u32, clocks: &'n [StemId]) -> Result<Rc<FxHashSet<u32>>, Stop> {
        if let Some(known) = self.potentials.get(&(first, clocks)) {
            return Ok(known.clone());
        }
        let mut labels = FxHashSet::default();
        let mut met = Numbered::from_iter([first]);
        let mut done = 0;
        while let Some(&place) = met.get_index(done) {
            done += 1;
            for prefix in self.prefixes(place)?.iter() {
                self.watch.spend(2)?;
                labels.extend(prefix.label);
                if prefix.clock.is_none_or(|clock| !clocks.contains(&clock)) {
                    met.extend(prefix.gives.iter().map(|&(place, _)| place));
                }
            }
        }
        Ok(self.potentials.entry((first, clocks)).or_insert(Rc::new(labels)).clone())
    }

    /// Whether the move of `step` at `index` is blocked. A move stands for one copy.
    fn is_blocked(&mut self, state: &State, step: &[Move], index: usize) -> Result<bool, Stop> {
        let (place, number) = step[index];
        let own = self.prefixes(place)?;
        let threats = &own[number].threats;
        if threats.is_empty() {
            return Ok(false);
        }
        self.watch.spend(state.len() + step.len())?;
        for (_, &(other, taken)) in step.iter().enumerate().filter(|&(other, _)| other != index) {
            let prefixes = self.prefixes(other)?;
            if prefixes.iter().any(|rival| {
                rival.label != prefixes[taken].label && rival.label.is_some_and(|label| threats.contains(&label))
            }) {
                return Ok(true);
            }
        }
        for &(other, count) in state {
            if count as usize > step.iter().filter(|one| one.0 == other).count() {
                let potential = self.potential(other, self.horizon(place))?;
                if threats.iter().any(|label| potential.contains(label)) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn steps(&mut self, state: &State) -> Result<Vec<Vec<Move>>, Stop> {
        let all = state.iter().map(|&(place, _)| self.prefixes(place)).collect::<Result<Vec<_>, _>>()?;
        let offers: Vec<_> = state
            .iter()
            .zip(&all)
            .flat_map(|(&(place, count), own)| {
                own.iter().enumerate().map(move |(number, prefix)| ((place, number), count, prefix))
            })
            .collect();
        self.watch.spend(10 + offers.len() * offers.len() / 8)?;
        let mut steps = Vec::new();
        for &(one, count, prefix) in &offers {
            if prefix.alone {
                steps.push(vec![one]);
            }
            let partners = offers.iter().filter(|(other, _, own)| {
                prefix.partner.is_some() && own.label == prefix.partner && (other.0 != one.0 || count > 1)
            });
            steps.extend(partners.map(|&(other, ..)| vec![one, other]));
        }
        let mut enabled = Vec::new();
        for step in steps {
            if !self.is_blocked(state, &step, 0)? && (step.len() == 1 || !self.is_blocked(state, &step, 1)?) {
                enabled.push(step);
            }
        }
        for clock in offers.iter().filter_map(|(.., prefix)| prefix.clock).collect::<Numbered<_>>() {
            enabled.extend(self.tick(state, clock)?);
        }
        self.instance.deadlocks |= enabled.is_empty() && !offers.is_empty();
        Ok(enabled)
    }

    /// Each thread takes the first of its ticks that is not blocked.
    fn tick(&mut self, state: &State, clock: StemId) -> Result<Option<Vec<Move>>, Stop> {
        let mut step = Vec::new();
        for &(place, count) in state {
            if self.horizon(place).contains(&clock) {
                let Some(first) = self.prefixes(place)?.iter().position(|prefix| prefix.clock == Some(clock)) else {
                    return Ok(None);
                };
                step.extend(std::iter::repeat_n((place, first), count as usize));
            }
        }
        for index in 0..step.len() {
            let prefixes = self.prefixes(step[index].0)?;
            while self.is_blocked(state, &step, index)? {
                let Some(next) = (step[index].1 + 1..prefixes.len()).find(|&next| prefixes[next].clock == Some(clock))
                else {
                    return Ok(None);
                };
                step[index].1 = next;
            }
        }
        Ok(Some(step))
    }

    fn target(&mut self, state: &State, step: &[Move]) -> Result<Option<State>, Stop> {
        self.watch.spend(5 + state.len())?;
        let left =
            |&(place, count): &(u32, u32)| (place, count - step.iter().filter(|one| one.0 == place).count() as u32);
        let mut target: State = state.iter().map(left).collect();
        for &(place, number) in step {
            target.extend(&self.prefixes(place)?[number].gives);
        }
        Ok(Some(merged(target)).filter(|target| target.iter().all(|&(_, count)| count <= MOST_COPIES)))
    }
}
