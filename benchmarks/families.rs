//! Families of models, written out in full, with no `param` and no `par`.

use std::ops::Range;

/// A self-blocking prefix for each action, one after the other.
fn chain(actions: &str) -> String {
    actions.split(' ').map(|action| format!("{action}:[{action}]. ")).collect()
}

pub fn each(range: Range<usize>, separator: &str, item: impl Fn(usize) -> String) -> String {
    range.map(item).collect::<Vec<_>>().join(separator)
}

/// `n` one-place buffers in a row. Coherent, with 2^n states.
pub fn pipeline(n: usize) -> String {
    let cells = each(0..n, "", |k| format!("Cell{k} := {}Cell{k}[];\n", chain(&format!("?c{k} !c{}", k + 1))));
    let parts = each(0..n, " | ", |k| format!("Cell{k}[]"));
    let links = each(1..n, ", ", |k| format!("c{k}"));
    format!("{cells}({parts}) \\ [{links}]\n")
}

/// A pipeline into a sink that has a race after its fifth item. Not coherent, but only deep in a wide graph.
pub fn pipeline_race(n: usize) -> String {
    let whole = pipeline(n);
    let items = chain(&format!("?c{n}")).repeat(5);
    let (cells, main) = whole.trim_end().rsplit_once('\n').unwrap_or_default();
    format!("{cells}\n(({main}) | {items}(!x. 0_[] + !y. 0_[])) \\ [c{n}]\n")
}

/// `n` nodes of which the first has the token.
fn token_holders(n: usize) -> String {
    each(0..n, " | ", |k| format!("{}{k}[]", if k == 0 { "Run" } else { "Wait" }))
}

/// Milner's scheduler with `n` cyclers. Coherent, with 3n * 2^(n-1) states.
pub fn scheduler(n: usize) -> String {
    let cyclers = each(0..n, "", |k| {
        let next = (k + 1) % n;
        let [wait, start, finish_first, pass_first] =
            [format!("?g{k}"), format!("!a{k}"), format!("!b{k} !g{next}"), format!("!g{next} !b{k}")]
                .map(|actions| chain(&actions));
        format!("Wait{k} := {wait}Run{k}[];\nRun{k} := {start}({finish_first}Wait{k}[] + {pass_first}Wait{k}[]);\n")
    });
    format!("{cyclers}({}) \\ [{}]\n", token_holders(n), each(0..n, ", ", |k| format!("g{k}")))
}

/// A cell that is written and then read in each cycle, by `n` different readers. Coherent, with 3^n + 1 states.
pub fn store(n: usize) -> String {
    let readers = each(0..n, "", |k| format!("Reader{k} := {}Reader{k}[c];\n", chain(&format!("!r !seen{k} #c"))));
    let write = chain("!w #c");
    let parts = each(0..n, "", |k| format!(" | Reader{k}[c]"));
    format!(
        "Cell := ?w:[?w]. Full[c] + ?r:[?w]. Cell[c] + #c:[#c, ?r, ?w]. Cell[c];\n\
         Full := ?r. Full[c] + #c:[#c, ?r]. Cell[c];\n\
         Writer := {write}Writer[c];\n\
         {readers}(Cell[c] | Writer[c]{parts}) \\ [r, w]\n"
    )
}

/// ABRO with `n` inputs, which kills and spawns its threads at a restart. Coherent, and finite only up to idle copies.
pub fn abro(n: usize) -> String {
    let stages = each(0..n, "", |k| {
        let next = k + 1;
        format!(
            "Await{k} := ?k:[?k]. Idle[c] + ?a{k}:[?k, ?a{k}]. !s:[!s]. Idle[c] + #c:[?k, ?a{k}]. Await{k}[c];\n\
             Join{k} := ?k:[?k]. Idle[c] + ?s:[?k]. Join{next}[c] + #c:[?k, ?s]. Join{k}[c];\n"
        )
    });
    let waiting = each(0..n, "", |k| format!("Await{k}[c] | "));
    format!(
        "Idle := #c. Idle[c];\n\
         Watch := ?r:[?r]. Kill[c] + tau:[?r]. #c:[#c]. Watch[c];\n\
         Kill := !k. Kill[c] + #c:[#c, !k]. Main[c];\n\
         {stages}Join{n} := ?s:[?k]. Join{n}[c] + !o:[!o, ?s]. Idle[c];\n\
         Main := ({waiting}Watch[c] | Join0[c]) \\ [s, k];\n\
         Main[c]\n"
    )
}

/// A resource without priorities, which is not coherent alone.
const RESOURCE: &str = "Resource := ?get. ?put. Resource[];\n";

fn token_ring(n: usize, is_hasty: impl Fn(usize) -> bool) -> String {
    let nodes = each(0..n, "", |k| {
        let pass = format!("!t{}", (k + 1) % n);
        let work = if is_hasty(k) { format!("{pass} !get !put") } else { format!("!get !put {pass}") };
        let wait = chain(&format!("?t{k}"));
        let run = chain(&format!("{work} !done{k}"));
        format!("Wait{k} := {wait}Run{k}[];\nRun{k} := {run}Wait{k}[];\n")
    });
    let tokens = each(0..n, ", ", |k| format!("t{k}"));
    format!("{RESOURCE}{nodes}(Resource[] | {}) \\ [get, put, {tokens}]\n", token_holders(n))
}

/// `n` nodes use the resource only while they have the token. Coherent.
pub fn ring(n: usize) -> String {
    token_ring(n, |_| false)
}

/// A ring whose node `n - 2` passes the token before it uses the resource. Not coherent.
pub fn ring_race(n: usize) -> String {
    token_ring(n, |k| k + 2 == n)
}

/// `n` copies of a worker use the resource under a lock. Coherent.
pub fn pool(n: usize) -> String {
    let work = chain("!take !get !put !get !put !give !done");
    let workers = " | Worker[]".repeat(n);
    format!(
        "Lock := ?take. ?give. Lock[];\n{RESOURCE}Worker := {work}Worker[];\n\
         (Lock[] | Resource[]{workers}) \\ [take, give, get, put]\n"
    )
}

/// `n` copies of a guest, of which the seventh to arrive starts a race. Coherent just when `n < 7`.
pub fn gate(n: usize) -> String {
    let arrivals = "?hi. ".repeat(7);
    let guests = " | Guest[]".repeat(n);
    format!(
        "Gate := {arrivals}(tau. !x:[!x]. 0_[] + tau. !y:[!y]. 0_[]);\n\
         Guest := !hi:[!hi]. 0_[];\n\
         (Gate[]{guests}) \\ [hi]\n"
    )
}

/// The model of size `n >= 1` in the family of that name.
pub fn model(family: &str, n: usize) -> Option<String> {
    let generate = match family {
        "pipeline" => pipeline,
        "pipeline-race" => pipeline_race,
        "scheduler" => scheduler,
        "store" => store,
        "abro" => abro,
        "ring" => ring,
        "ring-race" => ring_race,
        "pool" => pool,
        "gate" => gate,
        _ => return None,
    };
    (n >= 1).then(|| generate(n))
}
