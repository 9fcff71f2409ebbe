//! The horizontal position of each slot.

use super::layers::Layers;
use rust_sugiyama::configure::{Config, RankingType};

/// The least distance between two slots of a row.
const GAP: f64 = 16.0;
/// A drawing that is no wider than this is never pressed.
const SCREEN: f64 = 1600.0;
/// Up to this many slots, crossings are reduced by sweeps over the rows.
const SWEPT: usize = 4000;
/// And up to this many also by swapping neighbours, which costs far more.
const SWAPPED: usize = 1500;

pub fn place(layers: &Layers) -> Vec<f64> {
    let mut columns =
        if layers.slots.len() <= SWEPT { untangled(layers) } else { None }.unwrap_or_else(|| packed(layers));
    narrow(layers, &mut columns);
    let mut neighbours = vec![Vec::new(); layers.slots.len()];
    for three in layers.chains.iter().filter(|chain| chain.len() == 3) {
        neighbours[three[1]].extend([three[0], three[2]]);
    }
    // States first. Then each label of a short edge moves towards the straight line, in the order found.
    for row in layers.rows.iter().step_by(2).chain(layers.rows.iter().skip(1).step_by(2)) {
        separate(layers, row, &mut columns, |columns, slot| mean(columns, &neighbours[slot]).unwrap_or(columns[slot]));
    }
    columns
}

/// Straight long edges cost width, so a drawing that is much wider than tall is pressed towards what its
/// fullest row needs.
fn narrow(layers: &Layers, columns: &mut [f64]) {
    let need = |row: &Vec<usize>| row.iter().map(|&slot| layers.slots[slot].size[0] + GAP).sum::<f64>();
    let allowed =
        layers.rows.iter().map(|row| 1.2 * need(row)).fold(SCREEN.max(100.0 * layers.rows.len() as f64), f64::max);
    let [left, right] = [f64::min, f64::max].map(|pick| columns.iter().copied().reduce(pick).unwrap_or(0.0));
    let factor = allowed / (right - left).max(allowed);
    columns.iter_mut().for_each(|x| *x *= factor);
}

fn mean(columns: &[f64], slots: &[usize]) -> Option<f64> {
    (!slots.is_empty()).then(|| slots.iter().map(|&slot| columns[slot]).sum::<f64>() / slots.len() as f64)
}

/// Sugiyama's method. The graph is layered already, and so the library finds the same rows.
fn untangled(layers: &Layers) -> Option<Vec<f64>> {
    let vertices: Vec<_> = (0..).zip(&layers.slots).map(|(index, slot)| (index, (slot.size[0], 1.0))).collect();
    // The library meets a vertex's edges last first, and the first transition should be on the left.
    let links: Vec<_> = layers.links.iter().rev().map(|&[upper, lower]| (upper as u32, lower as u32)).collect();
    let config = Config {
        vertex_spacing: GAP,
        ranking_type: RankingType::Up,
        transpose: vertices.len() <= SWAPPED,
        ..Config::default()
    };
    let mut columns = vec![f64::NAN; vertices.len()];
    for (placed, ..) in rust_sugiyama::from_vertices_and_edges(&vertices, &links, &config) {
        placed.into_iter().for_each(|(slot, (x, _))| columns[slot] = x);
    }
    columns.iter().all(|x| x.is_finite()).then_some(columns)
}

/// One pass from the top, which puts each slot near the mean of those that lead to it.
fn packed(layers: &Layers) -> Vec<f64> {
    let mut columns = vec![0.0; layers.slots.len()];
    let mut above = vec![Vec::new(); layers.slots.len()];
    layers.links.iter().for_each(|&[upper, lower]| above[lower].push(upper));
    for row in &layers.rows {
        row.iter().for_each(|&slot| columns[slot] = mean(&columns, &above[slot]).unwrap_or(0.0));
        separate(layers, row, &mut columns, |columns, slot| columns[slot]);
    }
    columns
}

/// Moves the slots of a row as near to their wishes as they get without overlapping or changing places.
fn separate(layers: &Layers, row: &[usize], columns: &mut [f64], wish: impl Fn(&[f64], usize) -> f64) {
    let mut row = row.to_vec();
    row.sort_by(|&one, &other| columns[one].total_cmp(&columns[other]));
    let wishes: Vec<_> = row.iter().map(|&slot| [wish(columns, slot), layers.slots[slot].size[0] + GAP]).collect();
    row.iter().zip(spread(&wishes)).for_each(|(&slot, x)| columns[slot] = x);
}

/// Centres for intervals, given in order as `[centre, width]`, such that none overlap and they move
/// least. Those that touch form a run, which moves as one to the mean of its wishes.
pub fn spread(wishes: &[[f64; 2]]) -> Vec<f64> {
    let mut offsets = Vec::new();
    let mut end = 0.0;
    let mut runs = Vec::<(f64, usize)>::new();
    for &[centre, width] in wishes {
        offsets.push(end + width / 2.0);
        let mut sum = centre - end - width / 2.0;
        let mut count = 1;
        end += width;
        while let Some((other, more)) = runs.pop_if(|run| run.0 / run.1 as f64 > sum / count as f64) {
            sum += other;
            count += more;
        }
        runs.push((sum, count));
    }
    let shifts = runs.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    shifts.zip(offsets).map(|(shift, offset)| shift + offset).collect()
}
