//! A figure as SVG.
//!
//! Colours are attributes, which every converter understands, and a page overrides them by class.
//! Arrowheads are plain shapes, since markers need ids, which two figures on one page would share.

use super::figure::{Figure, LINE, Shape, Stroke, bends, towards};
use super::layout::Point;
use super::markup::Text;
use std::fmt::{self, Display, Formatter};

const INK: &str = "#1f2430";
const TICK: &str = "#1d5fc4";
const FAULT: &str = "#c0262d";
const FONT: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

pub struct Svg<'a>(pub &'a Figure);

struct At(Point);

impl Display for At {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{:.1},{:.1}", self.0[0], self.0[1])
    }
}

fn text(out: &mut Formatter<'_>, [x, y]: Point, lines: &[String], colour: &str) -> fmt::Result {
    let first = y + 4.0 - LINE * (lines.len() as f64 - 1.0) / 2.0;
    lines.iter().enumerate().try_for_each(|(index, line)| {
        let y = first + LINE * index as f64;
        write!(out, "<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{colour}\">{}</text>", Text(line))
    })
}

fn rectangle(out: &mut Formatter<'_>, [x, y]: Point, [width, height]: Point, attributes: &str) -> fmt::Result {
    let x = x - width / 2.0;
    let y = y - height / 2.0;
    write!(out, "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {attributes}/>")
}

fn pen(stroke: Stroke) -> (&'static str, &'static str) {
    match stroke {
        Stroke::Step => (INK, "none"),
        Stroke::Tick => (TICK, "7 3"),
        Stroke::Missing => (FAULT, "2 4"),
        Stroke::Skipped => (INK, "2 4"),
    }
}

fn arrow(out: &mut Formatter<'_>, points: &[Point], stroke: Stroke) -> fmt::Result {
    let (&[start, ..], &[.., before, tip]) = (points, points) else { return Ok(()) };
    let (colour, dashes) = pen(stroke);
    let base = towards(tip, before, 8.0, f64::INFINITY);
    write!(out, "<g class=\"{}\"><path d=\"M{}", stroke.name(), At(start))?;
    for [from, one, other, to] in bends(points) {
        write!(out, " L{} C{} {} {}", At(from), At(one), At(other), At(to))?;
    }
    let end = At(towards(tip, before, 4.0, 0.5));
    write!(out, " L{end}\" fill=\"none\" stroke=\"{colour}\" stroke-dasharray=\"{dashes}\"/>")?;
    let wing = |side: f64| At([base[0] + side * (tip[1] - base[1]), base[1] - side * (tip[0] - base[0])]);
    writeln!(out, "<polygon points=\"{} {} {}\" fill=\"{colour}\"/></g>", At(tip), wing(0.4), wing(-0.4))
}

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let figure = self.0;
        let [width, height] = self.0.size().map(f64::ceil);
        writeln!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" role=\"img\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" font-size=\"12\" \
             text-anchor=\"middle\" stroke-width=\"1.2\">\n<title>{}</title>\n\
             <rect class=\"paper\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>",
            Text(&figure.title)
        )?;
        figure.entry().iter().try_for_each(|entry| arrow(out, entry, Stroke::Step))?;
        let arrows = || figure.arrows.iter().zip(&figure.layout.routes);
        arrows().try_for_each(|(one, route)| arrow(out, &route.points, one.stroke))?;
        for (node, &centre) in figure.nodes.iter().zip(&figure.layout.centres) {
            let (fill, line, more) = match node.shape {
                Shape::State => ("#f5f6f8", INK, ""),
                Shape::Initial => ("#f5f6f8", INK, " stroke-width=\"2\""),
                Shape::Fault => ("#fdf0f0", FAULT, " stroke-width=\"2\""),
                Shape::Gap => ("#fff", FAULT, " stroke-dasharray=\"2 4\""),
                Shape::Remark => ("none", "none", ""),
            };
            write!(out, "<g class=\"{}\">", node.shape.name())?;
            if !node.title.is_empty() {
                write!(out, "<title>{}</title>", Text(&node.title))?;
            }
            rectangle(out, centre, node.size(), &format!("rx=\"7\" fill=\"{fill}\" stroke=\"{line}\"{more}"))?;
            text(out, centre, &node.lines, if matches!(node.shape, Shape::Gap | Shape::Remark) { FAULT } else { INK })?;
            writeln!(out, "</g>")?;
        }
        for (one, route) in arrows().filter(|(one, _)| !one.lines.is_empty()) {
            write!(out, "<g class=\"label {}\">", one.stroke.name())?;
            rectangle(out, route.label, one.size(), "class=\"paper\" fill=\"#fff\"")?;
            text(out, route.label, &one.lines, pen(one.stroke).0)?;
            writeln!(out, "</g>")?;
        }
        for ([x, y], line) in figure.legend() {
            let attributes = format!("x=\"{x}\" y=\"{:.1}\" fill=\"{INK}\" text-anchor=\"start\"", y + 4.0);
            writeln!(out, "<text class=\"legend\" {attributes} xml:space=\"preserve\">{}</text>", Text(line))?;
        }
        writeln!(out, "</svg>")
    }
}
