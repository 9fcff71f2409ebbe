//! A Hennessy–Milner formula that tells two states apart.

use crate::base::Watch;
use crate::kernel::graph::Graph;
use crate::kernel::graph::partition::coarsest;

/// Effort for the rounds, which are all kept.
const EFFORT: u64 = 100_000_000;
const MOST_BYTES: usize = 400;

struct Distinguisher<'a> {
    graph: &'a Graph,
    rounds: Vec<Vec<u32>>,
    spell: &'a dyn Fn(u32) -> String,
    brackets: [[&'static str; 2]; 2],
}

/// A formula that holds of the first state and not of the second, if one is found quickly and is short.
pub fn formula(
    graph: &Graph,
    states: [u32; 2],
    weak: bool,
    spell: &dyn Fn(u32) -> String,
    watch: &Watch,
) -> Option<String> {
    let mut rounds = Vec::new();
    // If the effort runs out, the rounds so far may still be enough.
    let _ =
        coarsest(graph, &watch.allowing(EFFORT), |blocks| rounds.extend((rounds.len() < 100).then(|| blocks.to_vec())));
    let brackets = [false, true].map(|every| crate::syntax::formula::brackets(every, weak));
    Distinguisher { graph, rounds, spell, brackets }.between(states)
}

impl Distinguisher<'_> {
    fn between(&self, states: [u32; 2]) -> Option<String> {
        let same = |round: &[u32], one: u32, other: u32| round[one as usize] == round[other as usize];
        let before = &self.rounds[self.rounds.iter().position(|round| !same(round, states[0], states[1]))? - 1];
        // One side has a step that no step of the other can match for that many rounds.
        let unmatched = |side: usize| {
            let lone = |&&(label, target): &&(u32, u32)| {
                self.graph.targets(states[1 - side], label).all(|other| !same(before, target, other))
            };
            let fewest = self
                .graph
                .edges(states[side])
                .iter()
                .filter(lone)
                .min_by_key(|edge| self.graph.targets(states[1 - side], edge.0).count());
            fewest.map(|&edge| (side, edge))
        };
        let (side, (label, target)) = unmatched(0).or_else(|| unmatched(1))?;
        let mut parts = crate::base::Numbered::<String>::default();
        for other in self.graph.targets(states[1 - side], label) {
            parts.insert(self.between(if side == 0 { [target, other] } else { [other, target] })?);
            if parts.iter().map(String::len).sum::<usize>() > MOST_BYTES {
                return None;
            }
        }
        let [open, close] = self.brackets[side];
        let [unit, sign] = [["tt", " and "], ["ff", " or "]][side];
        let body = match &Vec::from_iter(parts)[..] {
            [] => unit.to_owned(),
            [only] => only.clone(),
            parts => format!("({})", parts.join(sign)),
        };
        Some(format!("{open}{}{close}{body}", (self.spell)(label)))
    }
}
