//! A circuit as a model of the calculus: a small cyclic thread for each wire, link, register and port.

use super::{Circuit, Literal, Role};
use crate::syntax::Source;
use rustc_hash::FxHashMap;
use std::fmt::Write;

const THREADS: &str = "\
// A wire has two channels: `e` emits it, and `a` learns that it is absent. One tick is one instant.
// Absence waits until no emission is predicted. Once present, the wire no longer offers it.
Wire(e, a) := ?e. Present(e, a) + ?a:?e. Wire(e, a) + #c:#c. Wire(e, a);
Present(e, a) := ?e. Present(e, a) + #c:#c. Wire(e, a);

// A reader of `a` takes its `tau` if the wire is present, and its `!a` if it is absent.
Link(a, e) := tau:!a. !e:!e. #c:#c. Link(a, e) + !a:!a. #c:#c. Link(a, e);
Unless(a, e) := tau:!a. #c:#c. Unless(a, e) + !a:!a. !e:!e. #c:#c. Unless(a, e);
Always(e) := !e:!e. #c:#c. Always(e);
Register(a, e) := tau:!a. #c:#c. Set(a, e) + !a:!a. #c:#c. Register(a, e);
Set(a, e) := !e:!e. Register(a, e);

// The environment offers `!i` once for an input that is present, and accepts every `!o`.
Input(i, e) := ?i:?i. !e:!e. #c:#c. Input(i, e) + tau:?i. #c:#c. Input(i, e);
Output(a, o) := tau:!a. !o:!o. #c:#c. Output(a, o) + !a:!a. #c:#c. Output(a, o);
";

/// A signal's wire has its name, and any other is named after its kind and line.
fn names(circuit: &Circuit, source: &Source) -> Vec<String> {
    let mut copies = FxHashMap::<String, usize>::default();
    let name = |wire: &super::Wire| {
        let line = || source.place(wire.span.start as usize, wire.span.start as usize).line;
        let stem = if wire.role == Role::Signal { wire.name.to_string() } else { format!("{}-{}", wire.name, line()) };
        let copy = copies.entry(stem.clone()).or_default();
        *copy += 1;
        if *copy == 1 { stem } else { format!("{stem}'{copy}") }
    };
    circuit.wires.iter().map(name).collect()
}

pub fn network(circuit: &Circuit, source: &Source, module: &str) -> String {
    let names = names(circuit, source);
    let mut lines = Vec::new();
    let name = |wire: u32| &names[wire as usize];
    let port =
        |thread: &str, wire, [first, second]: [&str; 2]| format!("{thread}({first}_{0}, {second}_{0})", name(wire));
    lines.extend(circuit.inputs.iter().map(|&wire| port("Input", wire, ["i", "e"])));
    lines.extend(circuit.outputs.iter().map(|&wire| port("Output", wire, ["a", "o"])));
    for (register, &[now, next]) in circuit.registers.iter().enumerate() {
        lines.push(format!("{}(a_{}, e_{})", if register == 0 { "Set" } else { "Register" }, name(next), name(now)));
    }
    for (wire, own) in circuit.wires.iter().zip(0..) {
        let mut line = port("Wire", own, ["e", "a"]);
        for (Literal { wire, negated }, _) in &wire.links {
            let _ = match wire {
                Some(from) => {
                    write!(line, " | {}(a_{}, e_{})", if *negated { "Unless" } else { "Link" }, name(*from), name(own))
                }
                None => write!(line, " | Always(e_{})", name(own)),
            };
        }
        lines.push(line);
    }
    let channels: Vec<_> = names.iter().map(|name| format!("e_{name}, a_{name}")).collect();
    let channels: Vec<_> = channels.chunks(4).map(|row| row.join(", ")).collect();
    let threads = lines.join("\n  | ");
    let channels = channels.join(",\n    ");
    format!("// The Esterel module {module}.\n\n{THREADS}\n(   {threads}\n) \\ [\n    {channels}\n]\n")
}
