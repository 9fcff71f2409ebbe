//! Checks a class: it has the process, it is closed under transitions, and every state passes.

use super::StateProperty;
use super::format::{Class, ClassThread};
use super::{Calculus, Demand, Derivative, Reductions, Refusal, Sites, State, ThreadId, require, saturate, sorted};
use crate::model::Action;
use rustc_hash::{FxHashMap, FxHashSet};

/// The states that a class lists, once its hints are checked.
pub struct Members {
    pub states: Vec<State>,
    /// The number of the process.
    pub root: u32,
    threads: Vec<ThreadId>,
    idle: FxHashSet<ThreadId>,
    numbers: FxHashMap<State, u32>,
}

impl Members {
    pub fn new(calculus: &mut Calculus, class: &Class) -> Result<Self, Refusal> {
        let (threads, idle) = threads(calculus, &class.threads)?;
        let read = |(index, text): (usize, &String)| {
            state(text, &threads).ok_or_else(|| Refusal::new(format!("state {index} is malformed")))
        };
        let states = class.states.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
        let numbers = states.iter().map(|state| sorted(state)).zip(0..).collect();
        let this = Self { states, root: 0, threads, idle, numbers };
        let root = this
            .find(calculus, &calculus.initial()?)
            .ok_or_else(|| Refusal::new("the class does not have the process"))?;
        Ok(Self { root: root.0, ..this })
    }

    fn find(&self, calculus: &Calculus, state: &State) -> Option<(u32, State)> {
        let mut state = sorted(state);
        let surplus = saturate(&mut state, |id| self.idle.contains(&id));
        let number = self.numbers.get(&state).or_else(|| {
            calculus.sweep(&mut state);
            self.numbers.get(&state)
        });
        number.map(|&number| (number, surplus))
    }

    /// The number of the target of a step from state `from`, and the idle copies that it leaves out.
    pub fn after(
        &self,
        calculus: &Calculus,
        from: usize,
        action: Action,
        target: &State,
    ) -> Result<(u32, State), Refusal> {
        let leaves =
            || Refusal::new(format!("state {from} leaves the class by {}", calculus.model.symbols.action(action)));
        self.find(calculus, target).ok_or_else(leaves)
    }
}

/// Returns how many states the class has.
pub fn check(mut calculus: Calculus, class: &Class, demand: Demand) -> Result<usize, Refusal> {
    let property = demand.property;
    let members = Members::new(&mut calculus, class)?;
    let states = &members.states;
    let normal_forms = property == StateProperty::UniqueNormalForm;
    let pins = !calculus.pinned(&members.idle.iter().map(|&id| (id, 1)).collect::<State>(), |_| true).is_empty();
    // Normal forms are compared with the copies that were left out, which a renaming could tell apart.
    require(!normal_forms || !pins, || "an idle thread has a hidden clock".into())?;
    // Those copies may become any congruent thread, so every idle one pins, whether it has the hint or not.
    let mut pinning = FxHashSet::default();
    for &id in members.threads.iter().filter(|_| pins) {
        if calculus.is_idle(id)? {
            pinning.insert(id);
        }
    }
    let mut reductions = Reductions::default();
    for (number, state) in states.iter().enumerate() {
        let mut derivative = Derivative::new(&calculus, state.clone())?;
        derivative.pinned = calculus.pinned(state, |id| pinning.contains(&id));
        derivative.steady = demand.steady;
        let mut silent = Vec::new();
        for (index, transition) in derivative.transitions.iter().enumerate() {
            let found = members.after(&calculus, number, transition.action, derivative.target(index)?)?;
            let blocked = || transition.action.is_in(&transition.blocking.within(&calculus.clocks));
            require(!demand.guarded || transition.action.clock().is_none() || blocked(), || {
                format!("a tick of state {number} does not block itself")
            })?;
            if transition.action == Action::Tau {
                silent.push(found);
            }
        }
        if normal_forms {
            reductions.record(number as u32, silent);
        } else {
            require(derivative.flaw(property)?.is_none(), || format!("state {number} is not {property}"))?;
        }
    }
    match reductions.fork(&calculus, states.len(), |number| states[number as usize].clone())? {
        Some((number, _)) => Err(Refusal::new(format!("state {number} has two normal forms"))),
        None => Ok(states.len()),
    }
}

/// The threads that a certificate lists, and the idle ones among them, once their hints are checked.
pub fn threads(
    calculus: &mut Calculus,
    entries: &[ClassThread],
) -> Result<(Vec<ThreadId>, FxHashSet<ThreadId>), Refusal> {
    let sites = Sites::new(calculus.model, calculus.root);
    let mut threads = Vec::new();
    let mut idle = FxHashSet::default();
    for (index, entry) in entries.iter().enumerate() {
        let term = sites.thread(entry).ok_or_else(|| Refusal::new(format!("thread {index} is not in the process")))?;
        threads.push(calculus.intern(term)?);
    }
    for (index, (entry, &id)) in entries.iter().zip(&threads).enumerate() {
        if let Some(other) = entry.same_as {
            let same = threads.get(other as usize).map_or(Ok(false), |&other| calculus.identify(id, other))?;
            require(same, || format!("thread {index} is not congruent to thread {other}"))?;
        }
        if entry.idle {
            require(calculus.is_idle(id)?, || format!("thread {index} is not idle"))?;
            idle.insert(id);
        }
    }
    Ok((threads, idle))
}

fn state(text: &str, threads: &[ThreadId]) -> Option<State> {
    let entry = |word: &str| {
        let (index, count) = word.split_once('*').unwrap_or((word, "1"));
        Some((*threads.get(index.parse::<usize>().ok()?)?, count.parse().ok().filter(|&count| count > 0)?))
    };
    text.split_whitespace().map(entry).collect()
}
