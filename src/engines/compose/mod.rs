//! The composition engine: proves each distinct part once, and applies the preservation rule.
//!
//! The rule never refutes, since a whole can be coherent though a part is not.

pub mod family;
mod lemmas;

use super::{Answer, Bounds, Finding, Method, Outline, Question};
use crate::base::{Ordered, Stop, counted, grouped};
use crate::kernel::StateProperty;
use crate::kernel::composition::{Kind, Whole};
use crate::kernel::format::{Composition, Evidence};
use crate::kernel::side_condition::{Summaries, follows_from_coherence};
use crate::kernel::{Calculus, Demand, Part};
use crate::model::{Name, Names};
use lemmas::{Lemmas, NO_SIDE_CONDITION, Proved, qualities, side_condition};
use petgraph::unionfind::UnionFind;
use std::rc::Rc;

/// If nothing smaller will do, the whole process is handed on as one group.
pub fn check(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    compose(calculus, question, bounds, true).unwrap_or_else(|stop| Answer::unknown(Method::Compose, stop))
}

/// The same, but it gives up where only the whole process is left.
pub fn check_parts(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    compose(calculus, question, bounds, false).unwrap_or_else(|stop| Answer::unknown(Method::Compose, stop))
}

/// Which threads of the first state are in one part.
struct Grouping<'a, 'm> {
    calculus: &'a Calculus<'m>,
    whole: Whole,
    linked: UnionFind<u32>,
    /// By position: whether it is in a group. Each copy of any other thread is a part.
    grouped: Vec<bool>,
    holders: Ordered<Name, Vec<u32>>,
}

impl<'a, 'm> Grouping<'a, 'm> {
    fn new(calculus: &'a Calculus<'m>) -> Result<Self, Stop> {
        let whole = Whole::new(calculus)?;
        let mut holders = Ordered::<Name, Vec<u32>>::default();
        for (position, &(id, _)) in (0..).zip(&whole.state) {
            calculus.thread(id).free.iter().for_each(|name| holders.entry(name).or_default().push(position));
        }
        let linked = UnionFind::new(whole.state.len());
        let grouped = vec![false; whole.state.len()];
        let mut this = Self { calculus, whole, linked, grouped, holders };
        for name in this.holders.keys().copied().collect::<Vec<_>>() {
            if name.is_clock() && !calculus.visible.contains(name) {
                this.join(&this.holders[&name].clone());
            }
        }
        Ok(this)
    }

    /// Says whether that changes anything.
    fn join(&mut self, positions: &[u32]) -> bool {
        let mut changed = false;
        for &position in positions {
            let copies = self.whole.state[position as usize].1 > 1;
            changed |= self.linked.union(positions[0], position) || copies && !self.grouped[position as usize];
            self.grouped[position as usize] = true;
        }
        changed
    }

    fn groups(&mut self) -> Vec<Vec<u32>> {
        let mut groups = Ordered::<u32, Vec<u32>>::default();
        for position in (0..self.grouped.len() as u32).filter(|&position| self.grouped[position as usize]) {
            groups.entry(self.linked.find_mut(position)).or_default().push(position);
        }
        groups.into_values().collect()
    }

    /// Joins a part with those that share its private channels, or else any of its channels.
    fn widen(&mut self, positions: &[u32]) -> bool {
        let threads = positions.iter().map(|&position| self.calculus.thread(self.whole.state[position as usize].0));
        let names = Names::union_of(threads.map(|thread| thread.free.clone()));
        let private = names.minus(&self.calculus.visible);
        let channels = names.minus(&self.calculus.clocks);
        [private, channels, names].iter().any(|names| {
            let others = names.iter().flat_map(|name| &self.holders[&name]);
            let all: Vec<_> = positions.iter().chain(others).copied().collect();
            self.join(&all)
        })
    }

    /// Joins the holders of each clock that fails the side condition. Parts that tick together may be coherent together.
    fn join_by_clock(&mut self, all: &Summaries, demand: Demand) -> bool {
        let calculus = self.calculus;
        let mut changed = false;
        for clock in calculus.clocks.iter() {
            if all.0.get(&calculus.model.symbols.name(clock)).is_some_and(|summary| !summary.meets(demand)) {
                let has =
                    |&position: &u32| calculus.thread(self.whole.state[position as usize].0).horizon.contains(clock);
                let holders = Vec::from_iter(self.holders[&clock].iter().copied().filter(has));
                changed |= self.join(&holders);
            }
        }
        changed
    }

    fn title(&self, kind: &Kind) -> String {
        let thread = |&position: &u32| {
            let (id, count) = self.whole.state[position as usize];
            (self.calculus.thread(id).term.clone(), if self.grouped[position as usize] { count } else { 1 })
        };
        let group =
            crate::model::Group { threads: kind.parts[0].iter().map(thread).collect(), bound: Names::default() };
        format!("`{}`", self.calculus.model.print_group(&group, 70))
    }
}

fn compose(calculus: &Calculus, question: &Question, bounds: &Bounds, or_whole: bool) -> Result<Answer, Stop> {
    let demand = question.demand;
    if !follows_from_coherence(demand.property) {
        return Err(Stop::Unsupported(format!("composition does not preserve `{}`", demand.property)));
    }
    let mut grouping = Grouping::new(calculus)?;
    let mut lemmas = Lemmas::new(calculus.watch, question, bounds, false);
    let mut obstacle = None;
    loop {
        let groups = grouping.groups();
        let kinds = grouping.whole.kinds(calculus, &groups)?;
        if !or_whole && kinds.values().map(|kind| kind.copies).sum::<u64>() <= 1 {
            return Err(Stop::Unsupported(obstacle.unwrap_or_else(|| "it has only one part".into())));
        }
        let mut proofs = Vec::new();
        let mut all = Summaries::default();
        let mut resisting = Vec::new();
        for (text, kind) in &kinds {
            match lemmas.prove(&Part::new(text, calculus.watch)?, StateProperty::Coherent)? {
                Ok(proved) => {
                    all = all.beside(kind.summaries(calculus, proved.summary));
                    proofs.push(proved);
                }
                Err(resistance) => {
                    obstacle.get_or_insert_with(|| resistance.explain(&grouping.title(kind), StateProperty::Coherent));
                    resisting.extend(&kind.parts);
                }
            }
        }
        let progress = if !resisting.is_empty() {
            resisting.into_iter().filter(|positions| grouping.widen(positions)).count() > 0
        } else if all.meets(demand) {
            return Ok(conclude(&grouping, groups, &kinds, &proofs, &all));
        } else {
            obstacle.get_or_insert_with(|| NO_SIDE_CONDITION.into());
            !std::mem::replace(&mut lemmas.striving, true) || grouping.join_by_clock(&all, demand)
        };
        if !progress {
            return Err(Stop::Unsupported(format!("{}, and no larger group helps", obstacle.unwrap_or_default())));
        }
    }
}

fn conclude(
    grouping: &Grouping,
    groups: Vec<Vec<u32>>,
    kinds: &Ordered<String, Kind>,
    proofs: &[Rc<Proved>],
    all: &Summaries,
) -> Answer {
    let line = |(kind, proved): (&Kind, &Rc<Proved>)| {
        let like = if kind.copies > 1 { format!(", like {} more,", grouped(kind.copies - 1)) } else { String::new() };
        let qualities = qualities(StateProperty::Coherent, proved.summary);
        Outline::leaf(format!("{}{like} is {qualities} ({})", grouping.title(kind), proved.how))
    };
    let parts = counted(kinds.values().map(|kind| kind.copies).sum::<u64>() as usize, "coherent part");
    let claim = match grouping.calculus.clocks.len() {
        0 => format!("it has {parts}, and no clock"),
        _ => format!("it has {parts}, and {}", side_condition(all)),
    };
    let lemmas = proofs.iter().map(|proved| proved.lemma.clone()).collect::<Option<_>>();
    let evidence = lemmas.map(|lemmas| Evidence::Composition(Composition { groups, lemmas }));
    let proof = Some(Outline { claim, because: kinds.values().zip(proofs).map(line).collect() });
    Answer { proof, guarded: all.is_guarded(), ..Answer::new(Method::Compose, Finding::Holds(evidence)) }
}
