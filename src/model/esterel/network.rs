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

/// Only a program with data has these.
const DATA_THREADS: &str = "\
// The value of a signal is a store: `r` reads it, and waits until no write on `w` is predicted.
Store(w, r) := ?w. Store(w, r) + ?r:?w. Store(w, r) + #c:#c. Store(w, r);
Read(r, e) := !r:!r. !e:!e. #c:#c. Read(r, e);
Given(i, e, w) := ?i:?i. !e:!e. !w:!w. #c:#c. Given(i, e, w) + tau:?i. #c:#c. Given(i, e, w);

// A test on data is left open. Once it is reached, it is true if the environment offers `!i`.
Test(a, i, e) := tau:!a. Ask(a, i, e) + !a:!a. #c:#c. Test(a, i, e);
TestUnless(a, i, e) := tau:!a. #c:#c. TestUnless(a, i, e) + !a:!a. AskUnless(a, i, e);
Ask(a, i, e) := ?i:?i. !e:!e. #c:#c. Test(a, i, e) + tau:?i. #c:#c. Test(a, i, e);
AskUnless(a, i, e) := ?i:?i. !e:!e. #c:#c. TestUnless(a, i, e) + tau:?i. #c:#c. TestUnless(a, i, e);

";

/// A signal's wire has its name, and any other is named after its kind and line.
fn names(circuit: &Circuit, source: &Source) -> Vec<String> {
    let mut copies = FxHashMap::<String, usize>::default();
    let name = |wire: &super::Wire| {
        let line = || source.place(wire.span.start as usize, wire.span.start as usize).line;
        let stem = match wire.role {
            Role::Signal => wire.name.to_string(),
            Role::Value => wire.name.replace('?', "value-"),
            Role::Now(_) | Role::Control | Role::Action(_) => format!("{}-{}", wire.name, line()),
        };
        let copy = copies.entry(stem.clone()).or_default();
        *copy += 1;
        if *copy == 1 { stem } else { format!("{stem}'{copy}") }
    };
    circuit.wires.iter().map(name).collect()
}

/// A wire, with the threads that lead to it.
fn threads_of(circuit: &Circuit, names: &[String], wire: usize) -> String {
    let own = &names[wire];
    let super::Wire { role, links, .. } = &circuit.wires[wire];
    let mut line = format!("Wire(e_{own}, a_{own})");
    if *role == Role::Value {
        let _ = write!(line, " | Store(w_{own}, r_{own}) | Read(r_{own}, e_{own})");
    }
    let (threads, target) = match *role {
        Role::Value => (["Link", "Unless"], format!("w_{own}")),
        Role::Action(action) => match circuit.data.outcome(action) {
            Some(true) => (["Link", "Unless"], format!("e_{own}")),
            Some(false) | None => (["Test", "TestUnless"], format!("i_{own}, e_{own}")),
        },
        Role::Signal | Role::Now(_) | Role::Control => (["Link", "Unless"], format!("e_{own}")),
    };
    for (Literal { wire, negated }, _) in links {
        let _ = match wire {
            Some(from) => write!(line, " | {}(a_{}, {target})", threads[usize::from(*negated)], names[*from as usize]),
            None => write!(line, " | Always(e_{own})"),
        };
    }
    line
}

pub fn network(circuit: &Circuit, source: &Source, module: &str) -> String {
    let names = names(circuit, source);
    let mut lines = Vec::new();
    let name = |wire: u32| &names[wire as usize];
    let port =
        |thread: &str, wire, [first, second]: [&str; 2]| format!("{thread}({first}_{0}, {second}_{0})", name(wire));
    lines.extend(circuit.inputs.iter().map(|&wire| match circuit.store(wire) {
        Some(store) => format!("Given(i_{0}, e_{0}, w_{1})", name(wire), name(store.value)),
        None => port("Input", wire, ["i", "e"]),
    }));
    lines.extend(circuit.outputs.iter().map(|&wire| port("Output", wire, ["a", "o"])));
    for (register, &[now, next]) in circuit.registers.iter().enumerate() {
        lines.push(format!("{}(a_{}, e_{})", if register == 0 { "Set" } else { "Register" }, name(next), name(now)));
    }
    lines.extend((0..circuit.wires.len()).map(|wire| threads_of(circuit, &names, wire)));
    let mut channels: Vec<_> = names.iter().map(|name| format!("e_{name}, a_{name}")).collect();
    channels.extend(circuit.stores.iter().map(|store| format!("w_{0}, r_{0}", name(store.value))));
    let channels: Vec<_> = channels.chunks(4).map(|row| row.join(", ")).collect();
    let threads = lines.join("\n  | ");
    let channels = channels.join(",\n    ");
    let data = if circuit.has_data() { DATA_THREADS } else { "" };
    format!("// The Esterel module {module}.\n\n{THREADS}\n{data}(   {threads}\n) \\ [\n    {channels}\n]\n")
}
