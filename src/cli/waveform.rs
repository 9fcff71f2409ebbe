//! A run of an Esterel module as a value change dump, with one unit of time for each instant.

use coherer::Reactor;
use std::io::{self, Write};

/// The inputs and the outputs that are present in an instant, as `A` or `I(3)`.
pub type Instant = [Vec<String>; 2];

const SIDES: [&str; 2] = ["inputs", "outputs"];

/// There is none if the signal is absent, and an empty one if it is pure.
fn value<'a>(present: &'a [String], name: &str) -> Option<&'a str> {
    let rest = present.iter().rev().filter_map(|signal| signal.strip_prefix(name));
    rest.filter_map(|rest| if rest.is_empty() { Some(rest) } else { rest.strip_prefix('(')?.strip_suffix(')') }).next()
}

/// The kind and width of the variable for a type. Viewers read `string`, though the standard lacks it.
fn variable(of: &str) -> &'static str {
    match of {
        "boolean" => "wire 1",
        "integer" => "integer 32",
        "float" | "double" => "real 64",
        _ => "string 1",
    }
}

/// What stands before the variable's code.
fn change(of: &str, value: &str) -> String {
    let quoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let value = quoted.map_or(value.to_owned(), |text| text.replace("\"\"", "\""));
    let escaped = |byte: u8| match byte {
        b'\\' | ..=b' ' | 127.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    match of {
        "boolean" => u8::from(value == "true").to_string(),
        "integer" => format!("b{:b} ", value.parse::<i32>().unwrap_or_default()),
        "float" | "double" => format!("r{} ", value.trim_end_matches(['f', 'F'])),
        _ => format!("s{} ", value.bytes().map(escaped).collect::<String>()),
    }
}

/// A valued signal `S` has a second variable, `S.value`, which changes when the signal is present.
pub fn write(reactor: &Reactor, history: &[Instant], out: &mut dyn Write) -> io::Result<()> {
    let typed = |name| (name, reactor.type_of(name));
    let signals = [reactor.inputs(), reactor.outputs()].map(|names| Vec::from_iter(names.into_iter().map(typed)));
    writeln!(out, "$timescale 1 s $end")?;
    for (scope, signals) in SIDES.iter().zip(&signals) {
        writeln!(out, "$scope module {scope} $end")?;
        for (index, (name, of)) in signals.iter().enumerate() {
            writeln!(out, "$var wire 1 {}{index} {name} $end", &scope[..1])?;
            if let Some(of) = of {
                writeln!(out, "$var {} {}{index}v {name}.value $end", variable(of), &scope[..1])?;
            }
        }
        writeln!(out, "$upscope $end")?;
    }
    writeln!(out, "$enddefinitions $end")?;
    for (time, instant) in history.iter().enumerate() {
        writeln!(out, "#{time}")?;
        for (side, scope) in SIDES.iter().enumerate() {
            for (index, (name, of)) in signals[side].iter().enumerate() {
                let now = value(&instant[side], name);
                if time == 0 || now.is_some() != value(&history[time - 1][side], name).is_some() {
                    writeln!(out, "{}{}{index}", u8::from(now.is_some()), &scope[..1])?;
                }
                if let (Some(of), Some(now)) = (of, now) {
                    writeln!(out, "{}{}{index}v", change(of, now), &scope[..1])?;
                }
            }
        }
    }
    writeln!(out, "#{}", history.len())
}
