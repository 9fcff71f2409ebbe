//! A plain decision of structural congruence.
//!
//! It unfolds both sides at the head, matches their binders and parts, and counts a pair that it
//! meets again on the same path as different, since no finite number of unfoldings joins it.

use super::matching::pair_off;
use crate::base::{Stop, Watch, deep, grouped, limits};
use crate::model::{Branch, Group, Name, Names, Spt, Term};
use rustc_hash::{FxHashMap, FxHashSet};

type Pair = (Term, Term);

/// What the congruence of a pair rests on.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the list of laws reads them"))]
pub enum Premise {
    Congruent(Term, Term),
    Renamed(Name, Name),
}

pub struct Congruence<'m> {
    model: &'m Spt,
    watch: &'m Watch,
    pub proved: FxHashMap<Pair, Vec<Premise>>,
    refuted: FxHashSet<Pair>,
    /// Pairs that are being compared, or that failed while others were.
    doubted: FxHashSet<Pair>,
    premises: Vec<Premise>,
}

impl<'m> Congruence<'m> {
    pub fn new(model: &'m Spt, watch: &'m Watch) -> Self {
        Self {
            model,
            watch,
            proved: Default::default(),
            refuted: Default::default(),
            doubted: Default::default(),
            premises: Default::default(),
        }
    }

    pub fn of_terms(&mut self, left: &Term, right: &Term) -> Result<bool, Stop> {
        self.settle(|this| this.terms(left, right))
    }

    pub fn of_groups(&mut self, left: &Group, right: &Group) -> Result<bool, Stop> {
        let left = self.collected(left.clone());
        let right = self.collected(right.clone());
        self.settle(|this| this.groups(&left, &right))
    }

    /// A pair may fail only because another was still in doubt. So "no" is final only after a
    /// round that proves nothing new.
    fn settle(&mut self, question: impl Fn(&mut Self) -> Result<bool, Stop>) -> Result<bool, Stop> {
        if self.proved.len() + self.refuted.len() > limits::COMPARISONS / 2 {
            *self = Self::new(self.model, self.watch);
        }
        loop {
            let known = self.proved.len();
            let answer = question(self);
            let doubted = std::mem::take(&mut self.doubted);
            self.premises.clear();
            if answer? {
                return Ok(true);
            } else if self.proved.len() == known {
                self.refuted.extend(doubted);
                return Ok(false);
            }
        }
    }

    fn terms(&mut self, left: &Term, right: &Term) -> Result<bool, Stop> {
        let model = self.model;
        let pair = (model.resolve(left), model.resolve(right));
        self.watch.spend(10 + model[pair.0.node].free.len() / 64)?;
        let congruent = pair.0 == pair.1 || self.proved.contains_key(&pair) || {
            model.free(left) == model.free(right)
                && !self.refuted.contains(&pair)
                && self.doubted.insert(pair.clone())
                && deep(|| self.unfolded(pair))?
        };
        if congruent {
            self.premises.push(Premise::Congruent(left.clone(), right.clone()));
        }
        Ok(congruent)
    }

    fn unfolded(&mut self, pair: Pair) -> Result<bool, Stop> {
        if self.proved.len() + self.doubted.len() > limits::COMPARISONS {
            return Err(Stop::TooLarge(format!(
                "deciding ≡ takes more than {} comparisons",
                grouped(limits::COMPARISONS)
            )));
        }
        let model = self.model;
        let (left, right) = &pair;
        let mark = self.premises.len();
        self.watch.spend(10 * (model[left.node].width + model[right.node].width) as usize)?;
        let congruent = if model[left.node].thread && model[right.node].thread {
            model.horizon(left) == model.horizon(right) && self.sums(left, right)?
        } else {
            let left = model.open(left, &Names::default())?;
            let right = model.open(right, &Names::default())?;
            self.groups(&self.collected(left), &self.collected(right))?
        };
        let premises = self.premises.split_off(mark);
        if congruent {
            self.doubted.remove(&pair);
            self.proved.insert(pair, premises);
        }
        Ok(congruent)
    }

    /// `+` is associative and commutative, and a zero is its unit.
    fn sums(&mut self, left: &Term, right: &Term) -> Result<bool, Stop> {
        let summands = |thread| {
            let keyed = |Branch { action, blockers, then, .. }| ((action, blockers), then, 1);
            self.model.branches(thread).into_iter().map(keyed).collect()
        };
        pair_off(summands(left), summands(right), |left, right| self.terms(left, right))
    }

    /// `0_C / H ≡ 0_(C−H)`, for each hidden clock that only one zero holds.
    pub fn collected(&self, mut group: Group) -> Group {
        let holders = self.holders(&group);
        for (thread, _) in &mut group.threads {
            let lone = |name: Name| name.is_clock() && holders.get(&name) == Some(&1);
            if self.model.horizon(thread).iter().any(lone) && self.model.is_zero(thread) {
                *thread = self.model.rename(thread, |name| if lone(name) { Name::GONE } else { name });
            }
        }
        group.threads.retain(|(thread, _)| !(self.model.free(thread).is_empty() && self.model.is_zero(thread)));
        group
    }

    /// How many threads hold each bound name.
    fn holders(&self, group: &Group) -> FxHashMap<Name, u64> {
        let mut holders = FxHashMap::default();
        for (thread, count) in &group.threads {
            for name in self.model.free(thread).intersection(&group.bound).iter() {
                *holders.entry(name).or_default() += u64::from(*count);
            }
        }
        holders
    }

    fn names(&self, group: &Group) -> Names {
        Names::union_of(group.threads.iter().map(|(thread, _)| self.model.free(thread)))
    }

    /// `|` is associative and commutative, and a binder covers no more than it must.
    fn groups(&mut self, left: &Group, right: &Group) -> Result<bool, Stop> {
        self.watch.spend(20 * (left.threads.len() + left.bound.len()))?;
        let molecules = |group| {
            let keyed = |(mut molecule, count): (Group, u32)| {
                molecule.threads.sort();
                let free = self.names(&molecule).minus(&molecule.bound);
                let size: u64 = molecule.threads.iter().map(|&(_, count)| u64::from(count)).sum();
                ((free, molecule.bound.len(), size), molecule, count)
            };
            self.model.molecules(group).into_iter().map(keyed).collect()
        };
        pair_off(molecules(left), molecules(right), |left, right| deep(|| self.molecules(left, right)))
    }

    /// Tries each name on the right for one bound name on the left. The two then become one free
    /// name, which may split both molecules.
    fn molecules(&mut self, left: &Group, right: &Group) -> Result<bool, Stop> {
        let ours = self.holders(left);
        let theirs = self.holders(right);
        let mark = self.premises.len();
        let Some(name) = left.bound.iter().max_by_key(|name| ours[name]) else {
            return self.terms(&left.threads[0].0, &right.threads[0].0);
        };
        // ≡ survives substitution, so if it fails with all bound names made one, no renaming helps.
        let blur = |group: &Group| self.substituted(group, &group.bound, Name::blurred);
        let possible = left.bound.len() == 1 || self.groups(&blur(left), &blur(right))?;
        let alike = |other: &Name| possible && other.is_clock() == name.is_clock() && theirs[other] == ours[&name];
        let mut candidates: Vec<_> = right.bound.iter().filter(alike).collect();
        candidates.sort_by_key(|&other| other != name);
        let fresh = name.with_copy(0).first_outside(&self.names(left).union(&self.names(right)));
        for other in candidates {
            self.premises.truncate(mark);
            let common = if other == name { name } else { fresh };
            let fix = |group, name| self.substituted(group, &Names::of(name), |_| common);
            if self.groups(&fix(left, name), &fix(right, other))? {
                self.premises.push(Premise::Renamed(name, other));
                return Ok(true);
            }
        }
        self.premises.truncate(mark);
        Ok(false)
    }

    /// The group with some of its bound names replaced by free ones.
    fn substituted(&self, group: &Group, names: &Names, new: impl Fn(Name) -> Name) -> Group {
        let rename = |thread: &Term| match self.model.free(thread).intersection(names) {
            held if held.iter().all(|name| new(name) == name) => thread.clone(),
            held => self.model.rename(thread, |name| if held.contains(name) { new(name) } else { name }),
        };
        let threads = group.threads.iter().map(|(thread, count)| (rename(thread), *count)).collect();
        Group { threads, bound: group.bound.minus(names) }
    }
}
