//! The same families for SPIN.
//!
//! A twin has the very state graph of its family, in the form that SPIN visits fastest: one process, packed
//! variables and atomic steps. Partial-order reduction gains nothing there. So a network has a process for
//! each thread, and channels with one reader and one writer, which is what the reduction works best on.

use crate::families::each;

fn step(guard: &str, effect: &str) -> String {
    format!("  :: d_step {{ {guard} -> {effect} }}\n")
}

fn twin(variables: &str, steps: &str) -> String {
    format!("{variables}\nactive proctype Twin() {{\n  do\n{steps}  od\n}}\n")
}

/// A bit says whether a buffer is full.
fn pipeline(n: usize) -> String {
    let ends = step("!c0", "c0 = 1") + &step(&format!("c{}", n - 1), &format!("c{} = 0", n - 1));
    let shifts = each(1..n, "", |k| step(&format!("c{} && !c{k}", k - 1), &format!("c{} = 0; c{k} = 1", k - 1)));
    twin(&each(0..n, " ", |k| format!("bit c{k};")), &(ends + &shifts))
}

/// A cycler waits (0), may start (1), has started (2), has finished first (3), or has passed the token first (4).
fn scheduler(n: usize) -> String {
    let steps = each(0..n, "", |k| {
        let next = (k + 1) % n;
        let alone = |(from, to)| step(&format!("s{k} == {from}"), &format!("s{k} = {to}"));
        let pass = |(from, to)| step(&format!("s{k} == {from} && s{next} == 0"), &format!("s{k} = {to}; s{next} = 1"));
        [(1, 2), (2, 3), (4, 0)].map(alone).concat() + &[(2, 4), (3, 0)].map(pass).concat()
    });
    twin(&each(0..n, " ", |k| format!("unsigned s{k} : 3 = {};", u8::from(k == 0))), &steps)
}

/// A reader is to read (0), has read (1), or waits for the tick (2).
fn store(n: usize) -> String {
    let reads = each(0..n, "", |k| {
        step(&format!("written && r{k} == 0"), &format!("r{k} = 1"))
            + &step(&format!("r{k} == 1"), &format!("r{k} = 2"))
    });
    let reset = each(0..n, "", |k| format!("r{k} = 0; ")) + "written = 0";
    let tick = step(&each(0..n, " && ", |k| format!("r{k} == 2")), &reset);
    let variables = each(0..n, "", |k| format!("unsigned r{k} : 2; ")) + "bit written;";
    twin(&variables, &(step("!written", "written = 1") + &reads + &tick))
}

/// A process that repeats `body`, and is the only one to use the channels as that does.
fn process(name: &str, body: &str) -> String {
    let claim = |action: &str| match action.split_once(['?', '!']) {
        Some((channel, _)) => format!("{} {channel}; ", if action.contains('?') { "xr" } else { "xs" }),
        None => String::new(),
    };
    let claims: String = body.split("; ").map(claim).collect();
    format!("active proctype {name}() {{ bit x; {claims}do :: {body} od }}\n")
}

fn network(channels: usize, processes: &str) -> String {
    each(0..channels, "", |k| format!("chan c{k} = [1] of {{ bit }};\n")) + processes
}

fn pipeline_network(n: usize) -> String {
    let cell = |k| process(&format!("Cell{k}"), &format!("c{}?0; c{k}!0", k - 1));
    let ends = process("First", "x = 0; c0!0") + &process("Last", &format!("c{}?0; x = 0", n - 2));
    network(n - 1, &(ends + &each(1..n - 1, "", cell)))
}

fn scheduler_network(n: usize) -> String {
    let cycler = |k| {
        let pass = format!("c{}!0", (k + 1) % n);
        let body = format!("c{k}?0; x = 1; if :: x = 0; {pass} :: {pass}; x = 0 fi");
        let first = if k + 1 == n { format!("{pass};") } else { String::new() };
        format!("active proctype Cycler{k}() {{ bit x; xr c{k}; xs c{}; {first} do :: {body} od }}\n", (k + 1) % n)
    };
    network(n, &each(0..n, "", cycler))
}

/// Promela has no broadcast, so the cell gathers the readers' ticks.
fn store_network(n: usize) -> String {
    let cycle = each(0..n, "", |k| format!("c{k}!0; ")) + &each(n..2 * n, "; ", |k| format!("c{k}?0"));
    let readers = each(0..n, "", |k| process(&format!("Reader{k}"), &format!("c{k}?0; x = 0; c{}!0", n + k)));
    network(2 * n, &(process("Cell", &format!("x = 0; {cycle}")) + &readers))
}

/// The model of size `n >= 2` in the family of that name.
pub fn model(family: &str, n: usize) -> Option<String> {
    let generate = match family {
        "pipeline.pml" => pipeline,
        "scheduler.pml" => scheduler,
        "store.pml" => store,
        "pipeline-network.pml" => pipeline_network,
        "scheduler-network.pml" => scheduler_network,
        "store-network.pml" => store_network,
        _ => return None,
    };
    (n >= 2).then(|| generate(n))
}
