//! The heights of the rows, and the lines from slot to slot.

use super::columns::spread;
use super::layers::{LOOP, Layers, freer};
use super::{Layout, MARGIN, Point, Route};
use std::collections::BTreeMap;

/// The distance between two edges where they meet a state, if there is room.
const PORT: f64 = 12.0;

/// The top and the bottom of each row. Edges that go far sideways get more height, to stay apart.
fn bands(layers: &Layers, columns: &[f64]) -> Vec<[f64; 2]> {
    let mut gaps = vec![16.0_f64; layers.rows.len()];
    for &[upper, lower] in &layers.links {
        let gap = &mut gaps[layers.slots[upper].row];
        *gap = gap.max((14.0 + (columns[upper] - columns[lower]).abs() / 5.0).min(200.0));
    }
    let mut top = MARGIN;
    let band = |(row, gap): (&Vec<usize>, f64)| {
        let band = [top, top + row.iter().map(|&slot| layers.slots[slot].size[1]).fold(0.0, f64::max)];
        top = band[1] + gap;
        band
    };
    layers.rows.iter().zip(gaps).map(band).collect()
}

/// Where each edge meets its source and its target: on the line from the centre to the next slot, if the other edges allow.
fn ports(layers: &Layers, centres: &[Point], sizes: &[Point]) -> Vec<[Point; 2]> {
    let mut sides = BTreeMap::<_, Vec<_>>::new();
    for (edge, chain) in layers.chains.iter().enumerate().filter(|(_, chain)| !chain.is_empty()) {
        let last = chain.len() - 1;
        for (end, (state, next)) in [(chain[0], chain[1]), (chain[last], chain[last - 1])].into_iter().enumerate() {
            let below = layers.slots[next].row > layers.slots[state].row;
            let [across, down] = [0, 1].map(|axis| centres[next][axis] - centres[state][axis]);
            let slope = across / down.abs();
            sides.entry((state, below)).or_default().push((slope, edge, end));
        }
    }
    let mut ports = vec![[[0.0; 2]; 2]; layers.chains.len()];
    for ((state, below), mut ends) in sides {
        ends.sort_by(|one, other| one.0.total_cmp(&other.0));
        let [x, y] = centres[state];
        let [width, height] = sizes[state];
        let reach = (width / 2.0 - 7.0).max(0.0);
        let wishes: Vec<_> = ends.iter().map(|end| [(end.0 * height / 2.0).clamp(-reach, reach), PORT]).collect();
        let offsets = spread(&wishes);
        let squeeze = reach / offsets.iter().fold(reach.max(1.0), |most, offset| most.max(offset.abs()));
        for ((_, edge, end), offset) in ends.into_iter().zip(offsets) {
            ports[edge][end] = [x + offset * squeeze, y + if below { height } else { -height } / 2.0];
        }
    }
    ports
}

pub fn draw(layers: &Layers, columns: &[f64], sizes: &[Point], edges: &[[usize; 2]], labels: &[Point]) -> Layout {
    let bands = bands(layers, columns);
    let band = |slot: usize| bands[layers.slots[slot].row];
    let reach = |slot: usize, side: usize| match layers.loops.get(slot) {
        Some(loops) => sizes[slot][0] / 2.0 + loops[side],
        None => layers.slots[slot].size[0] / 2.0,
    };
    let slots = || columns.iter().enumerate();
    let left = slots().map(|(slot, x)| x - reach(slot, 1)).fold(f64::INFINITY, f64::min) - MARGIN;
    let right = slots().map(|(slot, x)| x + reach(slot, 0)).fold(f64::NEG_INFINITY, f64::max);
    let mut centres: Vec<_> = slots().map(|(slot, x)| [x - left, (band(slot)[0] + band(slot)[1]) / 2.0]).collect();
    let ports = ports(layers, &centres, sizes);
    let mut taken = vec![[0.0; 2]; sizes.len()];
    let route = |(edge, chain): (usize, &Vec<usize>)| {
        let [source, target] = edges[edge];
        let [start, end] = ports[edge];
        if chain.is_empty() {
            let side = freer(taken[source]);
            let inner = taken[source][side];
            taken[source][side] += LOOP + labels[edge][0];
            return circle(centres[source], sizes[source], [1.0, -1.0][side], inner, labels[edge][0]);
        }
        let label = centres[chain[1]];
        let upwards = usize::from(band(target)[0] < band(source)[0]);
        // A line must not cut across a row in which others are much taller than its own state.
        let clear = |port: Point, y: f64| ((port[1] - y).abs() > 10.0).then_some([port[0], y]);
        let mut points = vec![start];
        points.extend(clear(start, band(source)[1 - upwards]));
        if band(source) == band(target) {
            let half = (labels[edge][0] / 2.0 + 6.0).copysign(end[0] - start[0]);
            points.extend([[label[0] - half, label[1]], [label[0] + half, label[1]]]);
            points.extend(clear(end, band(target)[1]));
        } else {
            for three in chain.windows(3) {
                let [before, here, after] = [0, 1, 2].map(|index| centres[three[index]]);
                // It crosses the row on a slant, as far as its slot is wide.
                let [top, bottom] = band(three[1]);
                let room = layers.slots[three[1]].size[0] / 2.0 + 6.0;
                let onwards = (here[0] - before[0]) * (after[0] - here[0]) > 0.0;
                let slant = |other: Point| (other[0] - here[0]) * (bottom - top) / 2.0 / (other[1] - here[1]).abs();
                let shift = if onwards { slant(before).abs().min(slant(after).abs()).min(room) } else { 0.0 };
                let shift = shift.copysign(after[0] - here[0]);
                points.extend([[here[0] - shift, [top, bottom][upwards]], [here[0] + shift, [bottom, top][upwards]]]);
            }
            points.extend(clear(end, band(target)[upwards]));
        }
        points.push(end);
        Route { points: corners(points), label }
    };
    let routes = layers.chains.iter().enumerate().map(route).collect();
    centres.truncate(sizes.len());
    Layout { size: [right - left + MARGIN, bands[bands.len() - 1][1] + MARGIN], centres, routes }
}

/// A loop beside a state, round the `inner` width that other loops and their labels have taken.
fn circle([x, y]: Point, [width, height]: Point, sign: f64, inner: f64, label: f64) -> Route {
    let side = x + sign * width / 2.0;
    let far = x + sign * (width / 2.0 + inner + LOOP - 3.0);
    let near = height / 5.0 + (inner / 20.0).min(height / 5.0);
    let wide = height / 2.0 + inner.min(4.0);
    let points = vec![[side, y - near], [far, y - wide], [far, y + wide], [side, y + near]];
    Route { points, label: [far + sign * (2.0 + label / 2.0), y] }
}

/// Without the points at which the line goes straight on.
fn corners(points: Vec<Point>) -> Vec<Point> {
    let same = |one: f64, other: f64| (one - other).abs() < 0.01;
    let mut kept = Vec::<Point>::new();
    for point in points {
        match kept[..] {
            [.., last] if same(last[0], point[0]) && same(last[1], point[1]) => continue,
            [.., before, last] if same(before[0], last[0]) && same(last[0], point[0]) => _ = kept.pop(),
            _ => {}
        }
        kept.push(point);
    }
    kept
}
