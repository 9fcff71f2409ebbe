//! A figure as a `tikzpicture` that needs no TikZ library.

use super::figure::{Figure, LINE, bends};
use super::layout::Point;
use std::fmt::{self, Display, Formatter, Write};

/// Points for each unit of the layout, at which the typewriter font of size 8 has the expected width.
const UNIT: f64 = 0.6;
/// TeX has no length beyond 16383pt, so a larger picture is shrunk to this.
const LARGEST: f64 = 8000.0;

pub struct Tikz<'a>(pub &'a Figure);

/// Text for a typewriter font, in ASCII.
struct Tex<'a>(&'a str);

impl Display for Tex<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            'τ' => out.write_str("$\\tau$"),
            '…' => out.write_str("$\\cdots$"),
            ' ' => out.write_char('~'),
            '#' | '%' | '&' => write!(out, "\\{letter}"),
            // The usual commands for these take their glyphs from other fonts.
            '\\' | '$' | '{' | '}' | '_' | '^' | '~' | '"' | '`' => write!(out, "\\symbol{{{}}}", u32::from(letter)),
            // Braces prevent ligatures, and keep `\\` from reading an argument.
            '-' | '<' | '>' | ',' | '[' | '*' => write!(out, "{{{letter}}}"),
            _ if letter.is_ascii_graphic() => out.write_char(letter),
            _ => write!(out, "U+{:04X}", u32::from(letter)),
        })
    }
}

fn lines(lines: &[String]) -> String {
    lines.iter().map(|line| Tex(line).to_string()).collect::<Vec<_>>().join("\\\\")
}

impl Display for Tikz<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let figure = self.0;
        let [width, height] = self.0.size();
        let unit = UNIT.min(LARGEST / width.max(height));
        let at = |[x, y]: Point| format!("({:.1},{:.1})", x * unit, y * unit);
        let font = (8.0 * unit / UNIT).max(0.1);
        let line = LINE * unit;
        let radius = 7.0 * unit;
        writeln!(
            out,
            "% {}. Needs \\usepackage{{tikz}}.\n\
             \\begin{{tikzpicture}}[x=1pt, y=-1pt, >=stealth, line width=0.5pt,\n  \
             every node/.style={{font=\\ttfamily\\fontsize{{{font:.1}}}{{{line:.1}}}\\selectfont, align=center, inner sep=0pt}},\n  \
             state/.style={{draw, fill=black!4, rounded corners={radius:.1}pt}},\n  \
             initial/.style={{state, line width=1pt}},\n  \
             move/.style={{->}},\n  \
             tick/.style={{->, dash pattern=on 4pt off 2pt, blue!70!black}},\n  \
             move label/.style={{fill=white, inner sep=1.5pt}},\n  \
             tick label/.style={{move label, text=blue!70!black}}]",
            figure.title
        )?;
        figure.entry().iter().try_for_each(|&[from, to]| writeln!(out, "\\draw[move] {} -- {};", at(from), at(to)))?;
        let arrows = || figure.arrows.iter().zip(&figure.layout.routes);
        for (arrow, route) in arrows() {
            let (Some(&start), Some(&end)) = (route.points.first(), route.points.last()) else { continue };
            write!(out, "\\draw[{}] {}", arrow.stroke.name(), at(start))?;
            for [from, one, other, to] in bends(&route.points).map(|bend| bend.map(at)) {
                write!(out, "\n  -- {from} .. controls {one} and {other} .. {to}")?;
            }
            writeln!(out, " -- {};", at(end))?;
        }
        for (number, (node, &centre)) in figure.nodes.iter().zip(&figure.layout.centres).enumerate() {
            let [width, height] = node.size().map(|length| length * unit);
            let style = format!("{}, minimum width={width:.1}pt, minimum height={height:.1}pt", node.shape.name());
            writeln!(out, "\\node[{style}] (s{number}) at {} {{{}}};", at(centre), lines(&node.lines))?;
        }
        for (arrow, route) in arrows() {
            writeln!(out, "\\node[{} label] at {} {{{}}};", arrow.stroke.name(), at(route.label), lines(&arrow.lines))?;
        }
        for ([x, y], line) in figure.legend() {
            writeln!(out, "\\node[anchor=base west] at {} {{{}}};", at([x, y + 4.0]), Tex(line))?;
        }
        writeln!(out, "\\end{{tikzpicture}}")
    }
}
