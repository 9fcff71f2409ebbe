//! Uniqueness of normal forms, on the graph of a class's silent steps.

use super::{Calculus, State, sorted};
use crate::base::{Numbered, Stop};
use crate::model::Names;
use std::collections::VecDeque;

/// The silent steps between numbered states. Each notes the idle copies that its target left out,
/// because normal forms that differ only in those are still different.
pub struct Reductions {
    /// Target, source and surplus.
    steps: Vec<(u32, u32, u32)>,
    surpluses: Numbered<State>,
    normal: Vec<u32>,
}

/// A normal form of some state, and the next state on the way there, with the slot of its own entry.
#[derive(Clone, Copy)]
struct Reached {
    normal: u32,
    surplus: u32,
    via: Option<(u32, u8, u32)>,
}

/// A silent path: each next state, and the idle copies that it leaves out.
pub type Path = Vec<(u32, State)>;

impl Default for Reductions {
    fn default() -> Self {
        Self { steps: Vec::new(), surpluses: Numbered::from_iter([State::new()]), normal: Vec::new() }
    }
}

impl Reductions {
    /// Records all the silent steps of one state.
    pub fn record(&mut self, source: u32, targets: impl IntoIterator<Item = (u32, State)>) {
        let before = self.steps.len();
        for (target, surplus) in targets {
            let surplus = if surplus.is_empty() { 0 } else { self.surpluses.insert_full(sorted(&surplus)).0 };
            self.steps.push((target, source, surplus as u32));
        }
        if self.steps.len() == before {
            self.normal.push(source);
        }
    }

    /// The first state with two normal forms that are not congruent, and a path to each.
    pub fn fork(
        mut self,
        calculus: &Calculus,
        count: usize,
        state: impl Fn(u32) -> State,
    ) -> Result<Option<(u32, [Path; 2])>, Stop> {
        self.steps.sort_unstable();
        calculus.watch.reserve(count * size_of::<[Option<Reached>; 2]>())?;
        let mut reached = vec![[None::<Reached>; 2]; count];
        let mut pending = VecDeque::new();
        for &normal in &self.normal {
            reached[normal as usize][0] = Some(Reached { normal, surplus: 0, via: None });
            pending.push_back((normal, 0));
        }
        while let Some((target, slot)) = pending.pop_front() {
            let Some(end) = reached[target as usize][slot as usize] else { continue };
            let first = self.steps.partition_point(|step| step.0 < target);
            for &(_, source, more) in self.steps[first..].iter().take_while(|step| step.0 == target) {
                calculus.watch.spend(4)?;
                let mut new = Reached { via: Some((target, slot, more)), ..end };
                if more != 0 {
                    let both = [&self.surpluses[end.surplus as usize][..], &self.surpluses[more as usize]].concat();
                    new.surplus = self.surpluses.insert_full(sorted(&calculus.merged(both)?)).0 as u32;
                }
                let whole = |one: Reached| {
                    calculus.merged([state(one.normal), self.surpluses[one.surplus as usize].clone()].concat())
                };
                let free = match reached[source as usize] {
                    [None, _] => 0,
                    [Some(old), None]
                        if (old.normal, old.surplus) != (new.normal, new.surplus)
                            && !calculus.congruent(&whole(old)?, &whole(new)?, &Names::default())? =>
                    {
                        1
                    }
                    _ => continue,
                };
                reached[source as usize][free as usize] = Some(new);
                pending.push_back((source, free));
            }
        }
        let path = |start: usize, slot: usize| {
            let via = |state: usize, slot: usize| reached[state][slot].and_then(|one| one.via);
            let steps = std::iter::successors(via(start, slot), |&(state, slot, _)| via(state as usize, slot as usize));
            steps.map(|(state, _, surplus)| (state, self.surpluses[surplus as usize].clone())).collect()
        };
        Ok(reached
            .iter()
            .position(|both| both[1].is_some())
            .map(|start| (start as u32, [path(start, 0), path(start, 1)])))
    }
}
