//! The steps of a state with the prefixes that take them, for showing. No verdict rests on this.

use super::program::{Id, Program, Term, co};
use super::steps::System;
use crate::base::{Numbered, Stop, deep};
use crate::model::Action;
use crate::syntax::Place;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Firing {
    pub action: Action,
    pub target: Id,
    /// One prefix, or the two of a handshake.
    pub prefixes: Vec<Id>,
}

type Known = FxHashMap<Id, Rc<Numbered<Firing>>>;

impl Program {
    /// What tells a step from the others of its state, whichever states have been met before.
    pub fn key_of(&self, action: &str, target: Id) -> String {
        format!("{action} {:x}", self.digest(target, &mut FxHashMap::default()))
    }

    /// A state without the restriction round all of it.
    pub fn unrestricted(&self, state: Id) -> Id {
        match *self.term(state) {
            Term::Map(map, inner) if self.maps[map as usize].0.iter().all(|(_, image)| image.is_none()) => inner,
            _ => state,
        }
    }

    /// Steps make new terms of these three kinds only, so the others have the same numbers in every run.
    fn digest(&self, id: Id, known: &mut FxHashMap<Id, u64>) -> u64 {
        if let Some(&digest) = known.get(&id) {
            return digest;
        }
        let mut hasher = DefaultHasher::new();
        deep(|| match self.term(id) {
            Term::Nil => {}
            Term::Par(parts) => {
                let parts = parts.iter().map(|&(part, count)| (self.digest(part, known), count));
                BTreeSet::from_iter(parts).hash(&mut hasher)
            }
            Term::Map(map, inner) => (&self.maps[*map as usize], self.digest(*inner, known)).hash(&mut hasher),
            Term::Prefix(..) | Term::Sum(_) | Term::Agent(_) => id.hash(&mut hasher),
        });
        *known.entry(id).or_insert(hasher.finish())
    }
}

impl System<'_> {
    pub fn firings(&mut self, state: Id) -> Result<Rc<Numbered<Firing>>, Stop> {
        self.firings_of(state, &mut Known::default())
    }

    /// The action of a prefix as it is written, and where that is.
    pub fn prefix(&self, prefix: Id) -> Option<(String, Place)> {
        let Term::Prefix(action, _) = self.program.term(prefix) else { return None };
        Some((self.program.action(*action), self.program.place(*self.program.spans.get(&prefix)?)))
    }

    fn firings_of(&mut self, state: Id, known: &mut Known) -> Result<Rc<Numbered<Firing>>, Stop> {
        if let Some(firings) = known.get(&state) {
            return Ok(firings.clone());
        }
        let mut firings = Numbered::default();
        match self.program.term(state).clone() {
            Term::Prefix(action, then) => {
                firings.insert(Firing { action, target: self.state(then)?, prefixes: vec![state] });
            }
            Term::Sum(parts) => {
                for part in parts {
                    let part = self.state(part)?;
                    firings.extend(deep(|| self.firings_of(part, known))?.iter().cloned());
                }
            }
            Term::Map(map, inner) => {
                for one in deep(|| self.firings_of(inner, known))?.iter() {
                    if let Some(action) = self.program.maps[map as usize].apply(one.action) {
                        firings.insert(Firing { action, target: self.mapped(map, one.target), ..one.clone() });
                    }
                }
            }
            Term::Par(parts) => firings = deep(|| self.firings_side_by_side(&parts, known))?,
            Term::Nil | Term::Agent(_) => {}
        }
        self.watch.spend(20 * (1 + firings.len()))?;
        Ok(known.entry(state).or_insert(Rc::new(firings)).clone())
    }

    fn firings_side_by_side(&mut self, parts: &[(Id, u32)], known: &mut Known) -> Result<Numbered<Firing>, Stop> {
        let mut offers = Vec::new();
        for (position, &(part, _)) in parts.iter().enumerate() {
            offers.extend(self.firings_of(part, known)?.iter().map(|one| (position, one.clone())));
        }
        let mut firings = Numbered::default();
        for (index, one) in offers.iter().enumerate() {
            self.watch.spend(index)?;
            firings.insert(self.together(parts, one.1.action, &[one])?);
            for other in &offers[..index] {
                let are_apart = other.0 != one.0 || parts[one.0].1 > 1;
                if are_apart && one.1.action != Action::Tau && other.1.action == co(one.1.action) {
                    firings.insert(self.together(parts, Action::Tau, &[other, one])?);
                }
            }
        }
        Ok(firings)
    }

    fn together(&mut self, parts: &[(Id, u32)], action: Action, moves: &[&(usize, Firing)]) -> Result<Firing, Stop> {
        let mut next = parts.to_vec();
        let mut prefixes = Vec::new();
        for (position, firing) in moves {
            next[*position].1 -= 1;
            next.push((firing.target, 1));
            prefixes.extend(&firing.prefixes);
        }
        Ok(Firing { action, target: self.parallel(next)?, prefixes })
    }
}
