//! The fast path: all enabled rules of a packed state, from one lookup for each of its bytes.
//!
//! It only ever says "this state passes, and here are its successors", or nothing. Ticks, binders,
//! counts that outgrow their field and diamonds not met before are left to the net.

use super::bits::{all, has, set};
use super::layout::{Field, Layout};
use crate::base::{Ordered, Stop};
use crate::kernel::ThreadId;
use crate::model::Action;
use crate::net::{Closing, Marking, Net, Step, add, count_of};
use rustc_hash::FxHashMap;

pub struct Rule {
    pub step: Step,
    pub takes: Marking,
    pub gives: Marking,
    /// What is subtracted, added, and set to one copy. `None` if it is for the net to work out.
    pub effect: Option<[Marking; 3]>,
}

/// Room for the words of a state, and for one bit for each rule and clock.
const MOST_WORDS: usize = 16;
const MOST_RULE_WORDS: usize = 64;

pub struct Tables {
    pub rules: Vec<Rule>,
    numbers: FxHashMap<Step, u16>,
    fields: Ordered<ThreadId, Field>,
    words: usize,
    rule_words: usize,
    bytes: usize,
    /// For each byte of a state and each of its values, the rules that it does not rule out.
    allowed: Vec<u64>,
    /// For each rule and word of a state, the three parts of its effect.
    effects: Vec<[u64; 3]>,
    /// The first bit after each field: a carry into one is an overflow.
    boundaries: Vec<u64>,
    /// The rules and clocks that the net must handle.
    general: Vec<u64>,
    /// For each rule, the later ones with which it has a diamond to close, and which rules have any.
    partners: Vec<u64>,
    watched: Vec<u64>,
    closings: FxHashMap<(u16, u16), Vec<[u16; 2]>>,
}

/// States whose successors are looked up together. The twins have small models, which must fill a batch too.
pub const BATCH: usize = if cfg!(test) { 2 } else { 128 };

/// The successors of a run of states, end to end.
#[derive(Default)]
pub struct Batch {
    pub words: Vec<u64>,
    /// For each successor: the position in the run of the state that it comes from, and the rule.
    pub origins: Vec<(u16, u16)>,
}

impl Tables {
    /// `guards` has one entry for each rule, and then one for each clock.
    pub fn new(layout: &Layout, rules: Vec<Rule>, guards: &[Vec<(ThreadId, u32, u32)>]) -> Option<Self> {
        let words = layout.stride();
        let rule_words = guards.len().div_ceil(64).max(1);
        let bytes = layout.bits.div_ceil(8);
        if words > MOST_WORDS || rule_words > MOST_RULE_WORDS {
            return None;
        }
        let mut every = vec![0; rule_words];
        let mut general = vec![0; rule_words];
        let mut effects = Vec::new();
        (0..guards.len()).for_each(|rule| set(&mut every, rule));
        let mut allowed = every.repeat(bytes * 256);
        for (rule, guard) in guards.iter().enumerate() {
            for (place, least, most) in guard {
                let field = layout.fields[place];
                for value in (0..256)
                    .filter(|value| !(least..=most).contains(&&(*value as u32 >> (field.offset % 8) & field.most())))
                {
                    allowed[(field.offset / 8 * 256 + value) * rule_words + rule / 64] &= !(1 << (rule % 64));
                }
            }
            let mut packed = [0, 1, 2].map(|_| vec![0; words]);
            match rules.get(rule).and_then(|rule| rule.effect.as_ref()) {
                Some(parts) => parts.iter().zip(&mut packed).for_each(|(part, packed)| layout.pack(part, packed)),
                None => set(&mut general, rule),
            }
            effects.extend((0..words).map(|word| packed.each_ref().map(|part| part[word])));
        }
        let mut boundaries = vec![0; words];
        let ends = layout.fields.values().map(|field| field.offset + field.width);
        ends.filter(|end| end % 64 != 0).for_each(|end| set(&mut boundaries, end));
        Some(Self {
            numbers: rules.iter().map(|rule| rule.step.clone()).zip(0..).collect(),
            partners: vec![0; rules.len() * rule_words],
            watched: vec![0; rule_words],
            closings: FxHashMap::default(),
            fields: layout.fields.clone(),
            rules,
            words,
            rule_words,
            bytes,
            allowed,
            effects,
            boundaries,
            general,
        })
    }

    /// Notes that two rules, the first not after the second, have a diamond to close.
    pub fn watch(&mut self, first: usize, second: usize) {
        set(&mut self.watched, first);
        set(&mut self.partners[first * self.rule_words..], second);
    }

    /// Keeps a reconvergence for every state that enables its steps, if its conditions on
    /// predictions hold in the least such marking. More threads add the same to both sides of each.
    pub fn learn(&mut self, net: &Net, closing: &Closing, steady: bool) -> Result<(), Stop> {
        let number =
            |step| self.numbers.get(step).copied().filter(|&rule| self.rules[usize::from(rule)].effect.is_some());
        let Closing { divergence: [first, second], residuals: [left, right] } = closing;
        let [Some(a), Some(b), Some(after_a), Some(after_b)] = [first, second, left, right].map(number) else {
            return Ok(());
        };
        let (key, value) = if a <= b { ((a, b), [after_a, after_b]) } else { ((b, a), [after_b, after_a]) };
        if self.closings.get(&key).is_some_and(|known| known.contains(&value)) {
            return Ok(());
        }
        let rule = |number: u16| &self.rules[usize::from(number)];
        let sides = [(rule(a), rule(after_a), second), (rule(b), rule(after_b), first)];
        let places = sides.iter().flat_map(|(taken, residual, _)| taken.takes.iter().chain(&residual.takes));
        let needed = |place, (taken, residual, _): &(&Rule, &Rule, _)| {
            count_of(&taken.takes, place)
                + count_of(&residual.takes, place).saturating_sub(count_of(&taken.gives, place))
        };
        let mut least: Marking =
            places.map(|&(place, _)| (place, needed(place, &sides[0]).max(needed(place, &sides[1])))).collect();
        least.sort_unstable();
        least.dedup();
        let least = add(least)?;
        let mut holds = first == second
            || first.action != second.action
            || first.action == Action::Tau
            || net.predict_each_other(&least, [first, second]);
        for (taken, residual, postponed) in sides {
            let rest = least.iter().map(|&(place, count)| (place, count - taken.step.takes(place)));
            let after = add(rest.chain(taken.gives.iter().copied()).collect())?;
            holds &= net.is_monotonic((&least, postponed), (&after, &residual.step), steady)?;
        }
        self.closings.entry(key).or_default().extend(holds.then_some(value));
        Ok(())
    }

    /// Expands a run of under 2^16 states, up to one that it cannot pass. Returns how many it has passed.
    pub fn expand(&self, states: &[u64], batch: &mut Batch) -> usize {
        batch.words.clear();
        batch.origins.clear();
        // With the sizes as constants the loops over words disappear.
        match (self.words, self.rule_words) {
            (1, 1) => self.expand_sized::<1, 1>((1, 1), states, batch),
            (2, 1) => self.expand_sized::<2, 1>((2, 1), states, batch),
            (1, 2) => self.expand_sized::<1, 2>((1, 2), states, batch),
            (2, 2) => self.expand_sized::<2, 2>((2, 2), states, batch),
            (3, 2) => self.expand_sized::<3, 2>((3, 2), states, batch),
            sizes => self.expand_sized::<MOST_WORDS, MOST_RULE_WORDS>(sizes, states, batch),
        }
    }

    #[inline(always)]
    fn expand_sized<const W: usize, const R: usize>(
        &self,
        (words, rule_words): (usize, usize),
        states: &[u64],
        batch: &mut Batch,
    ) -> usize {
        let mut enabled = [0; R];
        let mut next = [0; W];
        let enabled = &mut enabled[..rule_words];
        let next = &mut next[..words];
        for (position, state) in states.chunks_exact(words).enumerate() {
            self.enabled(state, enabled);
            let before = batch.origins.len();
            let passes = enabled.iter().any(|&rules| rules != 0)
                && enabled.iter().zip(&self.general).all(|(rules, general)| rules & general == 0)
                && all(enabled.iter().zip(&self.watched).map(|(rules, watched)| rules & watched), |rule| {
                    let partners = enabled
                        .iter()
                        .zip(&self.partners[rule * rule_words..])
                        .map(|(rules, partners)| rules & partners);
                    all(partners, |partner| self.closes::<W, R>((words, rule_words), state, [rule, partner]))
                })
                && all(enabled.iter().copied(), |rule| {
                    let fits = self.apply(state, rule, next);
                    batch.words.extend_from_slice(next);
                    batch.origins.push((position as u16, rule as u16));
                    fits
                });
            if !passes {
                batch.origins.truncate(before);
                batch.words.truncate(before * words);
                return position;
            }
        }
        states.len() / words
    }

    #[inline(always)]
    fn enabled(&self, state: &[u64], enabled: &mut [u64]) {
        enabled.fill(!0);
        for byte in 0..self.bytes {
            let value = (state[byte / 8] >> (byte % 8 * 8)) as usize & 255;
            let allowed = &self.allowed[(byte * 256 + value) * enabled.len()..][..enabled.len()];
            enabled.iter_mut().zip(allowed).for_each(|(rules, allowed)| *rules &= allowed);
        }
    }

    /// Says whether every count still fits its field.
    #[inline(always)]
    fn apply(&self, state: &[u64], rule: usize, next: &mut [u64]) -> bool {
        let mut carries = 0;
        for (word, &[takes, gives, idle]) in self.effects[rule * next.len()..][..next.len()].iter().enumerate() {
            let rest = state[word] - takes;
            let (sum, overflow) = rest.overflowing_add(gives);
            carries |= (sum ^ rest ^ gives) & self.boundaries[word] | u64::from(overflow);
            next[word] = sum | idle;
        }
        carries == 0
    }

    #[inline(always)]
    fn closes<const W: usize, const R: usize>(
        &self,
        (words, rule_words): (usize, usize),
        state: &[u64],
        pair: [usize; 2],
    ) -> bool {
        if let Some(closings) = self.closings.get(&(pair[0] as u16, pair[1] as u16)) {
            let mut after = [[0; R]; 2];
            let mut next = [0; W];
            for (rule, enabled) in pair.into_iter().zip(&mut after) {
                if !self.apply(state, rule, &mut next[..words]) {
                    return false;
                }
                self.enabled(&next[..words], &mut enabled[..rule_words]);
            }
            if closings.iter().any(|&[left, right]| has(&after[0], left) && has(&after[1], right)) {
                return true;
            }
        }
        self.rules[pair[0]].step.is_disjoint(&self.rules[pair[1]].step, |place| self.fields[&place].read(state))
    }
}
