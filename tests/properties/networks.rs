//! Random networks of loosely coupled threads, as text, in which a reduced search has much to leave out.
//!
//! A fault is rare and lies deep, so that a search which leaves out too much misses it.

use super::random::Random;

pub type Network = fn(&mut Random) -> String;

pub const NETWORKS: [Network; 5] = [rings, behind_cycles, racing_ticks, hubs, crowds];

/// A prefix that blocks itself.
fn once(action: &str) -> String {
    if action == "tau" { "tau. ".into() } else { format!("{action}:[{action}]. ") }
}

fn prefix(action: &str, blockers: &[String]) -> String {
    if blockers.is_empty() { format!("{action}. ") } else { format!("{action}:[{}]. ", blockers.join(", ")) }
}

fn whole(definitions: &str, parts: &[String], restricted: &[String]) -> String {
    let binder = if restricted.is_empty() { String::new() } else { format!(" \\ [{}]", restricted.join(", ")) };
    format!("{definitions}({}){binder}", parts.join(" | "))
}

/// Tokens in a ring of buffers. After some rounds, one buffer may stop, swallow a token or race.
pub fn rings(random: &mut Random) -> String {
    let size = 3 + random.below(2);
    let tokens = 1 + random.below(size - 1);
    let odd = random.below(size);
    let mut definitions = String::new();
    let mut parts = Vec::new();
    for k in 0..size {
        let take = once(&format!("?c{k}"));
        let work = random.pick(&[String::new(), once("tau"), once(&format!("!o{k}"))]);
        let give = once(&format!("!c{}", (k + 1) % size));
        let round = format!("{take}{work}{give}");
        let stop = "0".to_owned();
        let swallow = format!("{take}B{k}");
        let race = format!("(tau. B{k} + tau. !x. B{k} + !x. B{k} + !x. tau. B{k})");
        let end = if k == odd { random.pick(&[stop, swallow, race, format!("B{k}")]) } else { format!("B{k}") };
        let rounds = if k == odd { 1 + random.below(3) } else { 1 };
        definitions += &format!("B{k} := {}{end};\n", round.repeat(rounds));
        parts.push(if k < tokens { format!("{give}B{k}") } else { format!("B{k}") });
    }
    whole(&definitions, &parts, &Vec::from_iter((0..size).map(|k| format!("c{k}"))))
}

/// Threads that spin for ever, beside two that come to meet at a third after some steps.
pub fn behind_cycles(random: &mut Random) -> String {
    let mut definitions = String::new();
    let mut parts = Vec::new();
    for k in 0..random.pick(&[0, 1, 1, 2]) {
        let step = random.pick(&[once("tau"), once(&format!("!o{k}")), once("!read")]);
        definitions += &format!("Spin{k} := {}Spin{k};\n", step.repeat(1 + random.below(2)));
        parts.push(format!("Spin{k}"));
    }
    if definitions.contains("read") {
        definitions += "Cell := ?read. Cell;\n";
        parts.push("Cell".into());
    }
    for channel in ["a", "b"] {
        parts.push(format!("{}{}0", once("tau").repeat(random.below(4)), once(&format!("!{channel}"))));
    }
    let meetings = [
        "?a. ?b. 0 + ?b. ?a. 0",
        "?a. ?b. 0 + ?b:[?a]. 0",
        "?a. 0 + ?b. !x:[!x]. 0",
        "?a. ?b. (!x. 0 + !x. !y. 0)",
        "?a. ?b. !x. 0",
        "?a. ?b. 0",
    ];
    parts.insert(random.below(parts.len()), format!("({})", random.pick(&meetings)));
    whole(&definitions, &parts, &["a", "b", "read"].map(String::from))
}

/// Senders and receivers that may tick instead, unless a blocker stops them. Pairs may have clocks of their own.
pub fn racing_ticks(random: &mut Random) -> String {
    let pairs = 1 + random.below(2);
    let careless = random.chance(40);
    let mut definitions = String::new();
    let mut parts = Vec::new();
    let mut hidden = Vec::new();
    for k in 0..pairs {
        let clock = if k == 0 { "c" } else { random.pick(&["c", "h"]) };
        if (clock == "h" || k == 0 && random.chance(50)) && !hidden.contains(&clock) {
            hidden.push(clock);
        }
        let tick = format!("#{clock}");
        for (name, action) in [("S", format!("!a{k}")), ("R", format!("?a{k}"))] {
            let delay = random.pick(&[String::new(), once("tau"), once(&format!("!o{name}{k}"))]);
            let end = if random.chance(10) { format!("0_[{clock}]") } else { format!("{name}{k}") };
            let mut body = format!("{}{}{end}", once(&action), once(&tick));
            if careless || random.chance(60) {
                let blockers: Vec<_> = random.some([tick.clone(), action], if careless { 25 } else { 70 });
                let late = random.pick(&[String::new(), once(&tick)]);
                body += &format!(" + {}{late}{name}{k}", prefix(&tick, &blockers));
            }
            definitions += &format!("{name}{k} := {delay}({body});\n");
            parts.push(format!("{name}{k}"));
        }
    }
    if random.chance(40) {
        parts.push(random.pick(&["tau. tau. 0", "tau. !a0:[!a0]. 0", "!z:[!z]. 0"]).into());
    }
    let open = whole(&definitions, &parts, &Vec::from_iter((0..pairs).map(|k| format!("a{k}"))));
    if hidden.is_empty() { open } else { format!("{open} / [{}]", hidden.join(", ")) }
}

/// What each of three requests makes of a value.
fn table(random: &mut Random) -> Vec<[Option<usize>; 3]> {
    let top = 1 + random.below(4);
    let kind = random.below(6);
    let row = |value: usize| {
        let up = (value < top).then_some(value + 1);
        match kind {
            0 => [up, up, (value > 0).then_some(value)],
            1 => [up, value.checked_sub(1), Some(value)],
            2 => [Some(value.max(1)), Some(top), (value > 0).then_some(value)],
            3 => [Some(value), Some(value), Some(top)],
            4 => [Some((value + 1) % (top + 1)), Some((value + 2) % (top + 1)), up],
            _ => [(); 3].map(|()| random.pick(&[None, up, up, Some(value), Some(0)])),
        }
    };
    (0..=top).map(row).collect()
}

/// The definitions `H{hub}v0`, `H{hub}v1`, … of a counter, a max-variable, a store or any other table.
fn hub(random: &mut Random, hub: usize, clocked: bool) -> String {
    let requests = [0, 1, 2].map(|request| format!("?h{hub}r{request}"));
    let slips = random.pick(&[0, 0, 0, 15]);
    let mut definitions = String::new();
    for (value, row) in table(random).into_iter().enumerate() {
        let mut branches = Vec::new();
        for (request, next) in requests.iter().zip(row) {
            if let Some(next) = next {
                let blockers: Vec<_> = random.some(requests.clone(), slips);
                branches.push(format!("{}H{hub}v{next}", prefix(request, &blockers)));
            }
        }
        if random.chance(slips) {
            branches.push(format!("{}. H{hub}v0", random.pick(&["tau", "!h0r0", "!seen"])));
        }
        if clocked {
            branches.push(format!("#c:[#c, {}]. H{hub}v0", requests.join(", ")));
        } else if branches.is_empty() {
            branches.push("0".into());
        }
        definitions += &format!("H{hub}v{value} := {};\n", branches.join(" + "));
    }
    definitions
}

/// Clients of one or two hubs. They may have copies, fork, choose, and yield to each other.
pub fn hubs(random: &mut Random) -> String {
    let clocked = random.chance(50);
    let count = random.pick(&[1, 1, 2]);
    let zero = if clocked { "0_[c]" } else { "0" };
    let mut definitions: String = (0..count).map(|number| hub(random, number, clocked)).collect();
    let mut parts = Vec::from_iter((0..count).map(|number| format!("H{number}v0")));
    let channels = Vec::from_iter((0..3 * count).map(|number| format!("h{}r{}", number / 3, number % 3)));
    let request = |random: &mut Random| {
        let action = format!("!h{}r{}", random.below(count), random.pick(&[0, 0, 0, 1, 1, 2]));
        let other = format!("{}{}", random.pick(&["?", "!"]), random.pick(&channels));
        if random.chance(8) { prefix(&action, &[other]) } else { once(&action) }
    };
    for k in 0..2 + random.below(2) {
        let end = match random.below(10) {
            _ if clocked => format!("#c:[#c]. C{k}"),
            0..3 => format!("C{k}"),
            _ => zero.into(),
        };
        let first = request(random);
        let second = request(random);
        let body = match random.below(12) {
            0..3 => format!("{first}{second}{end}"),
            3 => format!("{first}{end} + {second}{end}"),
            4 if end == zero => format!("tau. ({first}0 | {second}0)"),
            5 if end == zero => format!("{first}H0v0"),
            6..8 => format!("{first}{}{end}", once(&format!("!o{k}"))),
            8 => format!("tau. {first}{end}"),
            _ => format!("{first}{end}"),
        };
        definitions += &format!("C{k} := {body};\n");
        parts.push(format!("C{k}^{}", random.pick(&[1, 1, 1, 2])));
    }
    whole(&definitions, &parts, &random.some::<_, Vec<_>>(channels.clone(), 97))
}

/// Copies of a few threads that fork and become each other, so that outsiders come to be copies of frozen threads.
pub fn crowds(random: &mut Random) -> String {
    let size = 3 + random.below(3);
    let action = |random: &mut Random| random.pick(&["?a", "!a", "?a", "!a", "?b", "!b"]).to_owned();
    let mut definitions = String::new();
    for k in 0..size {
        let later = |random: &mut Random| match k + 1 + random.below(size) {
            next if next < size => format!("T{next}"),
            _ => "0".into(),
        };
        let branch = |random: &mut Random| {
            let blockers = [action(random)];
            let blockers: Vec<_> = random.some(blockers, 20);
            let head = if random.chance(35) { "tau".into() } else { action(random) };
            let then = match random.below(10) {
                0..2 => format!("({} | {})", later(random), later(random)),
                2..4 => format!("T{k}"),
                _ => later(random),
            };
            prefix(&head, &blockers) + &then
        };
        let branches = Vec::from_iter((0..random.pick(&[1, 1, 1, 2])).map(|_| branch(random)));
        definitions += &format!("T{k} := {};\n", branches.join(" + "));
    }
    let part = |_| format!("T{}^{}", random.below(size), random.pick(&[1, 1, 2]));
    let parts = Vec::from_iter((0..3).map(part));
    whole(&definitions, &parts, &random.some::<_, Vec<_>>(["a", "b"].map(String::from), 85))
}
