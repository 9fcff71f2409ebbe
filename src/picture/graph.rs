//! A transition system as a figure.

use super::figure::{Arrow, Figure, Node, Shape, Stroke, action, wrap};
use super::{layout::labelled, svg::Svg, tikz::Tikz};
use crate::base::{Ordered, counted};
use crate::report::{Format, Lts};
use std::io::{self, Write};

/// Up to this many states show their terms: in the boxes if all are `BRIEF`, and else in a legend.
const NAMED: usize = 40;
const BRIEF: usize = 64;

impl Lts {
    /// Writes it in the format that it was built for.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        match self.format {
            Format::Aut => self.write_aut(out),
            Format::Dot => self.write_dot(out),
            Format::Json => self.write_json(out),
            Format::Svg => write!(out, "{}", Svg(&figure(self))),
            Format::Tikz => write!(out, "{}", Tikz(&figure(self))),
        }
    }
}

fn figure(lts: &Lts) -> Figure {
    let named = lts.states.len() <= NAMED;
    let inside = named && lts.states.iter().all(|text| text.chars().count() <= BRIEF);
    let node = |(number, text): (usize, &String)| Node {
        shape: if number == 0 { Shape::Initial } else { Shape::State },
        lines: if inside { wrap(text, 28, BRIEF) } else { vec![number.to_string()] },
        title: format!("{number}: {text}"),
    };
    let nodes: Vec<_> = lts.states.iter().enumerate().map(node).collect();
    let entry = |(number, text): (usize, &String)| {
        let margins = [format!("{number:>2}  ")].into_iter().chain(std::iter::repeat(" ".repeat(6)));
        margins.zip(wrap(text, 96, 5)).map(|(margin, line)| margin + &line)
    };
    let legend = lts.states.iter().enumerate().filter(|_| named && !inside).flat_map(entry).collect();
    // Parallel transitions of one kind share an arrow.
    let mut bundles = Ordered::<_, Vec<_>>::default();
    for (source, name, target) in lts.actions() {
        bundles.entry(([source as usize, target as usize], Stroke::of(name))).or_default().push(action(name));
    }
    let arrow = |((ends, stroke), names): (_, Vec<String>)| {
        let width = names.iter().map(|name| name.chars().count() + 2).fold(16, usize::max);
        (ends, Arrow { stroke, lines: wrap(&names.join(", "), width, usize::MAX) })
    };
    let (edges, arrows): (Vec<[usize; 2]>, Vec<_>) = bundles.into_iter().map(arrow).unzip();
    let (sizes, labels): (Vec<_>, Vec<_>) =
        (nodes.iter().map(Node::size).collect(), arrows.iter().map(Arrow::size).collect());
    let title = format!("{} and {}", counted(lts.states(), "state"), counted(lts.transitions(), "transition"));
    Figure { title, nodes, arrows, layout: labelled(&sizes, &edges, &labels), entered: true, legend }
}
