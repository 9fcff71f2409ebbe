//! Rows of slots. States are in the even rows and labels in the odd ones, and an edge has a slot in
//! each row that it crosses, so whatever keeps the slots apart keeps edges off states and labels.

use super::Point;
use std::cmp::Ordering;

/// Slots grow with states times depth. Beyond this many, long edges go straight, over whatever is there.
const MOST_SLOTS: usize = 500_000;
/// How far a loop stands out from its state, or from the label of the loop before it.
pub const LOOP: f64 = 26.0;

pub struct Slot {
    pub row: usize,
    pub size: Point,
}

pub struct Layers {
    /// The states first, under their own numbers.
    pub slots: Vec<Slot>,
    /// From a slot to one in a later row. Each slot but the first is the end of one.
    pub links: Vec<[usize; 2]>,
    /// By edge: its slots from source to target, both included. A loop has none.
    pub chains: Vec<Vec<usize>>,
    pub rows: Vec<Vec<usize>>,
    /// By state: the width that its loops take, on the right and on the left.
    pub loops: Vec<[f64; 2]>,
}

/// The side on which the next loop goes.
pub fn freer([right, left]: [f64; 2]) -> usize {
    usize::from(left < right)
}

/// The distance of each state from state 0, and the states that count as its successors because it does not reach them.
fn depths(count: usize, edges: &[[usize; 2]]) -> (Vec<usize>, Vec<usize>) {
    let mut successors = vec![Vec::new(); count];
    edges.iter().for_each(|&[source, target]| successors[source].push(target));
    let mut depths = vec![usize::MAX; count];
    let mut strays = Vec::new();
    for root in 0..count {
        if depths[root] != usize::MAX {
            continue;
        }
        depths[root] = root.min(1);
        if root > 0 {
            strays.push(root);
        }
        let mut queue = std::collections::VecDeque::from([root]);
        while let Some(state) = queue.pop_front() {
            for &next in &successors[state] {
                if depths[next] == usize::MAX {
                    depths[next] = depths[state] + 1;
                    queue.push_back(next);
                }
            }
        }
    }
    (depths, strays)
}

impl Layers {
    pub fn new(sizes: &[Point], edges: &[[usize; 2]], labels: &[Point]) -> Self {
        let (depths, strays) = depths(sizes.len(), edges);
        let slots = sizes.iter().zip(&depths).map(|(&size, depth)| Slot { row: 2 * depth, size }).collect();
        let mut this =
            Self { slots, links: Vec::new(), chains: Vec::new(), rows: Vec::new(), loops: vec![[0.0; 2]; sizes.len()] };
        let span = |&[source, target]: &[usize; 2]| 2 * depths[source].abs_diff(depths[target]);
        let complete = edges.iter().map(span).sum::<usize>() <= MOST_SLOTS;
        for (&[source, target], &label) in edges.iter().zip(labels) {
            let chain = if source == target {
                let sides = &mut this.loops[source];
                sides[freer(*sides)] += LOOP + label[0];
                // The same room on both sides keeps the state in the middle of its slot.
                let size = &mut this.slots[source].size;
                *size = [sizes[source][0] + 2.0 * sides[0].max(sides[1]), size[1].max(label[1])];
                Vec::new()
            } else {
                this.chain(source, target, label, complete)
            };
            this.chains.push(chain);
        }
        strays.into_iter().for_each(|stray| _ = this.chain(0, stray, [0.0; 2], true));
        this.rows = vec![Vec::new(); this.slots.iter().map(|slot| slot.row + 1).max().unwrap_or(0)];
        this.slots.iter().enumerate().for_each(|(index, slot)| this.rows[slot.row].push(index));
        this
    }

    fn chain(&mut self, source: usize, target: usize, label: Point, complete: bool) -> Vec<usize> {
        let from = self.slots[source].row;
        let to = self.slots[target].row;
        // An edge within a row dips into the row below.
        let mut rows: Vec<_> = Vec::new();
        let most = if complete { usize::MAX } else { 1 };
        match to.cmp(&from) {
            Ordering::Equal => rows.push(from + 1),
            Ordering::Greater => rows.extend((from + 1..to).take(most)),
            Ordering::Less => rows.extend((to + 1..from).rev().take(most)),
        }
        let mut chain = vec![source];
        for row in rows {
            self.slots.push(Slot { row, size: if chain.len() == 1 { label } else { [0.0; 2] } });
            chain.push(self.slots.len() - 1);
        }
        chain.push(target);
        for pair in chain.windows(2) {
            let downwards = self.slots[pair[0]].row < self.slots[pair[1]].row;
            self.links.push(if downwards { [pair[0], pair[1]] } else { [pair[1], pair[0]] });
        }
        chain
    }
}
