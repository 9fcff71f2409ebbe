//! Random families: texts with the parameters `n` and `m`, and a process `Sys`.

use crate::random::Random;

/// The definitions, and a process over them.
pub struct Family {
    pub text: String,
    /// Each parameter of `for all`, with its least value.
    pub least: Vec<(String, i64)>,
}

impl Family {
    pub fn with_goal(&self, property: &str) -> String {
        let bounds: Vec<_> = self.least.iter().map(|(name, least)| format!("{name} >= {least}")).collect();
        format!("{}prove {property} Sys for all {};\n", self.text, bounds.join(", "))
    }

    /// The instances in which the parameters add up to at most 5, in the order of the search.
    pub fn instances(&self) -> Vec<Vec<(String, i64)>> {
        let mut all = vec![Vec::new()];
        for (name, least) in &self.least {
            let longer =
                |values: Vec<_>| (*least..=5).map(move |value| [&values[..], &[(name.clone(), value)]].concat());
            all = all.into_iter().flat_map(longer).collect();
        }
        let sum = |values: &Vec<(String, i64)>| values.iter().map(|(_, value)| value).sum::<i64>();
        all.retain(|values| sum(values) <= 5);
        all.sort_by_key(|values| (sum(values), values.clone()));
        all
    }
}

pub fn family(random: &mut Random) -> Family {
    let (clocked, slips) = (random.chance(50), random.pick(&[0, 0, 0, 10, 25]));
    let mut least = vec![("n".to_owned(), random.pick(&[0, 1, 1, 2]))];
    least.extend(random.chance(25).then(|| ("m".to_owned(), random.pick(&[0, 1]))));
    let m = random.pick(&["1", "2", "n + 1", "n / 2"]);
    let mut author = Author { random, clocked, slips, ring: if least[0].1 > 0 { "n" } else { "(n + 1)" } };
    let (cell, plain) = (author.thread(&["i", "o", "a"], "Cell(i, o)"), author.thread(&["a", "b"], "Plain"));
    let indexed = format!("c{{{}}}", author.index(&["k"]));
    let indexed = author.thread(&["c{k}", &indexed, "a"], "Node{k}");
    let (condition, last) = (author.condition(&["k"]), author.thread(&["a", "c{k}"], "Plain"));
    let (step, leaf) = (author.prefix("!c{k}", &[]), author.leaf(&[], &["i", "a"]));
    let (inner, system) = (author.restricted(format!("{leaf} | Cell(i, b)")), author.system(&[], 2));
    let caller = author.random.pick(&["0", "0", "Plain", "if n > 2 then #t:#t. Once else 0", "#t:#t. Once"]);
    let text = format!(
        "param n = 2; param m = {m};\nCell(i, o) := {cell};\nPlain := {plain};\nOnce := ?a:?a. 0;\n\
         Node{{k}} := if {condition} then ({indexed}) else ({last});\n\
         Count{{k}} := if k < 2 then {step}Count{{k + 1}} else 0;\n\
         Pair(i) := {inner};\nCaller := {caller};\nSys := {system};\n"
    );
    Family { text, least }
}

struct Author<'r> {
    random: &'r mut Random,
    clocked: bool,
    /// The percentage of prefixes that lack a blocker.
    slips: usize,
    /// A divisor that is above zero.
    ring: &'static str,
}

impl Author<'_> {
    fn index(&mut self, indices: &[&str]) -> String {
        let (k, ring) = (self.random.pick(&[indices, indices, &["n", "m", "0"]].concat()), self.ring);
        match self.random.below(12) {
            0..3 => k.into(),
            3..5 => format!("{k} + 1"),
            5 | 6 => format!("({k} + 1) % {ring}"),
            7 => format!("({k} - 1) % {ring}"),
            8 => format!("n - {k}"),
            9 => format!("{k} {} 2", self.random.pick(&["/", "%", "*"])),
            10 => format!("{k} * n"),
            _ => self.random.below(5).to_string(),
        }
    }

    fn condition(&mut self, indices: &[&str]) -> String {
        format!("{} {} {}", self.index(indices), self.random.pick(&["<", "<=", "==", "!=", ">"]), self.random.below(4))
    }

    fn prefix(&mut self, action: &str, earlier: &[String]) -> String {
        let blockers: Vec<_> = self.random.some(earlier.iter().map(String::as_str).chain([action]), 100 - self.slips);
        format!("{action}:[{}]. ", blockers.join(", "))
    }

    /// A sum whose branches yield to the earlier ones. Some are coherent only while their channels differ.
    fn thread(&mut self, channels: &[&str], own: &str) -> String {
        let label = |random: &mut Random| format!("{}{}", random.pick(&["?", "?", "!"]), random.pick(channels));
        let mut actions: Vec<_> = (0..self.random.pick(&[1, 1, 2])).map(|_| label(self.random)).collect();
        actions.dedup();
        actions.extend((self.clocked && self.random.chance(50)).then(|| "#t".to_owned()));
        let branch = |(position, action): (usize, &String)| {
            let (head, second) = (self.prefix(action, &actions[..position]), label(self.random));
            match self.random.below(8) {
                0 | 1 => format!("{action}:[{}]. {own}", actions[..position].join(", ")),
                2 | 3 => format!("{head}{}{own}", self.prefix(&second, &[])),
                4 => format!("{head}{own}"),
                5 if self.clocked => format!("{head}0_[t]"),
                _ => format!("{head}0"),
            }
        };
        actions.iter().enumerate().map(branch).collect::<Vec<_>>().join(" + ")
    }

    fn leaf(&mut self, indices: &[&str], plain: &[&str]) -> String {
        let mut channel = || match self.random.chance(75) {
            true => format!("c{{{}}}", self.index(indices)),
            false => self.random.pick(plain).to_owned(),
        };
        let (one, other) = (channel(), channel());
        match self.random.below(12) {
            0..3 => format!("Cell({one}, {other})"),
            3 | 4 => format!("Node{{{}}}", self.index(indices)),
            5 => format!("Plain(a = {one})"),
            6 => self.random.pick(&["Plain", "Once", "Count{0}"]).into(),
            7 if !plain.contains(&"i") => format!("Pair({one})"),
            8 => format!("(sum j in 0..1 : {}0)", self.prefix("?c{j + n}", &["?c{n..n + j}".into()])),
            9 => format!("(?{one}:?{one}. 0 + ?{other}:[?{one}, ?{other}]. Once)"),
            _ => format!("({})", self.thread(&[&one, &other], "0")),
        }
    }

    fn restricted(&mut self, body: String) -> String {
        match self.random.below(12) {
            0..3 => format!("(({body}) \\ [{}])", self.random.pick(&["a", "b", "a, b", "c{1}", "c{0..n}"])),
            3 if self.clocked => format!("(({body}) / [t])"),
            _ => format!("({body})"),
        }
    }

    fn system(&mut self, indices: &[&str], depth: usize) -> String {
        let body = match self.random.below(10) {
            _ if depth == 0 => return self.leaf(indices, &["a", "b"]),
            0..4 => {
                // An index may hide a parameter, or another index.
                let index = self.random.pick(&["k", "k", "j", "m"]);
                let range = self.random.pick(&["0..n-1", "1..n", "1..m", "2..n", "m..n", "0..1"]);
                let depth = if indices.is_empty() && self.random.chance(50) { depth - 1 } else { 0 };
                format!("par {index} in {range} : {}", self.system(&[indices, &[index]].concat(), depth))
            }
            4 | 5 => format!("{}^{}", self.system(indices, 0), self.random.pick(&["n", "n", "m", "(n / 2)", "2"])),
            6 => {
                let [then, otherwise] = [(); 2].map(|()| self.system(indices, depth - 1));
                format!("if {} then {then} else {otherwise}", self.condition(indices))
            }
            _ => format!("{} | {}", self.system(indices, depth - 1), self.system(indices, depth - 1)),
        };
        self.restricted(body)
    }
}

/// Definitions that force the clock on each other in some instances. `Sys` deadlocks if its zero has it.
pub fn horizons(random: &mut Random) -> Family {
    fn process(random: &mut Random, depth: usize) -> String {
        let [one, other] = [(); 2].map(|()| if depth == 0 { String::new() } else { process(random, depth - 1) });
        match random.below(14) {
            _ if depth == 0 => {
                random.pick(&["0", "0_[t]", "A", "B", "B", "C", "C[t]", "T{1}", "T{n}", "T{4 - n}"]).into()
            }
            0..2 => format!("#t. {one}"),
            2..5 => format!("(tau. {one} + ?a. {other})"),
            5 => format!("({one} | {other})"),
            6 => format!("({one} {})", random.pick(&["/ [t]", "^n", "\\ [a]"])),
            7 => format!("(sum k in 2..n : ?a. (if k == 3 then {one} else {other}))"),
            8..12 => format!("(if n == {} then {one} else 0)", random.below(5)),
            _ => one,
        }
    }
    let [a, b, t] = [["0", "?a. B", "?a. T{n}"], ["0", "?a. C", "?a. T{1}"], ["0", "0", "?a. C"]]
        .map(|bodies| random.pick(&bodies));
    let (caller, zero) = (process(random, 3), random.pick(&["A", "B", "C", "T{n}", "T{2}"]));
    let text = format!(
        "param n = 0;\nA := {a}; B := {b}; C := 0; T{{k}} := {t}; One := #t. One;\n\
         Caller := {caller};\nSys := ({zero} | One) \\ [a];\n"
    );
    Family { text, least: vec![("n".into(), 0)] }
}
