//! Random families for the induction engine. Each defines `Sys`, over a parameter `n`.

use crate::random::Random;

/// Each is coherent and free of deadlock. `<P>` marks a continuation that is reached with each `k` from 0 to n-1.
const DESIGNS: [&str; 7] = [
    "Resource := ?get. ?put. Resource;
     Wait{k} := ??t{k}. Run{k};
     Run{k} := !!get. !!put. <Pass{k}>;
     Pass{k} := !!t{(k+1) % n}. Wait{k};
     Net := (Resource | Run{0} | (par k in 1..n-1 : Wait{k})) \\ [get, put, t{*}];",
    "Work{k} := !!done{k}. <Rest{k}>;
     Rest{k} := ##c. Work{k};
     Boss{j} := if j < n then ??done{j}. Boss{j+1} else ##c. Boss{0};
     Net := (Boss{0} | (par k in 0..n-1 : Work{k})) \\ [done{*}];",
    "Gate{k} := if k < n then ?in. <Gate{k+1}> else Drain{n};
     Drain{k} := if k > 0 then !out. Drain{k-1} else Gate{0};
     Guest := !in. ?out. Guest;
     Net := (Gate{0} | Guest^n) \\ [in, out];",
    "Arbiter := (sum k in 0..n-1 : ??req{k}:?req{0..k-1}. ??rel{k}. Arbiter) + ##c:?req{0..n-1}. Arbiter;
     User{k} := !!req{k}. !!rel{k}. <##c. User{k}>;
     Net := (Arbiter | (par k in 0..n-1 : User{k})) \\ [req{*}, rel{*}];",
    "Cell{k} := ??d{k}. <!!d{k+1}. ??e{k+1}. !!e{k}. Cell{k}>;
     Source := !!d{0}. ??e{0}. Source;
     Sink := ??d{n}. !!e{n}. Sink;
     Net := (Source | (par k in 0..n-1 : Cell{k}) | Sink) \\ [d{0..n}, e{0..n}];",
    "Count{k} := if k < n then ??up. <Count{k+1}> + (if k > 0 then ??down:?up. Count{k-1} else 0)
                 else ??down. Count{k-1};
     Driver{j} := if j < n then !!up. Driver{j+1} else !!down. Driver{j-1};
     Net := (Count{0} | Driver{0}) \\ [up, down];",
    "Dealer{k} := !!job{k}. ?answer. <Dealer{(k+1) % n}>;
     Worker{k} := ??job{k}. !answer. Worker{k};
     Net := (Dealer{0} | (par k in 0..n-1 : Worker{k})) \\ [job{*}, answer];",
];

/// A design with its mark still in it. Its clock is visible or hidden.
pub fn design(random: &mut Random) -> String {
    let design = random.pick(&DESIGNS);
    let hiding = if design.contains("#c") && random.chance(50) { " / [c]" } else { "" };
    format!("param n = 3;\n{design}\nSys := Net{hiding} \\ [never];\n")
}

/// Puts `change` of the marked continuation in its place.
pub fn marked(design: &str, change: impl Fn(&str) -> String) -> String {
    let (before, rest) = design.split_once(". <").expect("a design has a mark");
    let (marked, after) = rest.split_once('>').expect("a mark ends");
    format!("{before}. {}{after}", change(marked))
}

/// Changes one piece of the text. The result may be no valid model.
pub fn slip(random: &mut Random, text: &str) -> String {
    let edits = [
        ("??", "?"),
        ("!!", "!"),
        ("##", "#"),
        ("??", "!!"),
        (". ", ". tau. "),
        (". ", ". ??seen. "),
        (". ", ":!seen. "),
        (". ", ":#c. "),
        ("{k}.", "{0}."),
        ("{k}.", "{min(k, 3)}."),
        ("{k}.", "{k % 4}."),
        ("k+1) %", "k+2) %"),
        ("k+1) %", "k-1) %"),
        ("n-1", "n"),
        ("n-1", "n-2"),
        ("n-1", "min(n-1, 4)"),
        ("0..", "1.."),
        ("1..", "0.."),
        ("k-1}.", "k-2}."),
        ("< n", "<= n"),
        ("< n", "< min(n, 5)"),
        ("^n", "^(n+1)"),
        ("^n", "^(n/2 + 2)"),
        ("{0} |", "{1} |"),
        ("{*}", "{0..n-2}"),
        ("{*}", "{0..4}"),
    ];
    let places = edits.iter().flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
    let (at, old, new) = random.pick(&Vec::from_iter(places));
    format!("{}{new}{}", &text[..at], &text[at + old.len()..])
}

/// One of the designs, with up to two slips.
pub fn designed(random: &mut Random) -> String {
    let text = marked(&design(random), str::to_owned);
    (0..random.pick(&[0, 1, 1, 1, 2])).fold(text, |text, _| slip(random, &text))
}

/// Threads that follow no design.
pub fn wild(random: &mut Random) -> String {
    let clocks = random.pick(&[&[][..], &[], &["c"], &["c"], &["c", "e"]]);
    let mut wild = Wild { random, clocks };
    let mut text = "param n = 3;\n".to_owned();
    for name in NAMES {
        let branches = Vec::from_iter((0..wild.random.pick(&[1, 1, 1, 2])).map(|_| wild.branch()));
        text += &format!("{name}{{k}}(x) := {};\n", branches.join(" + "));
    }
    let parts = Vec::from_iter((0..=wild.random.below(3)).map(|_| wild.part()));
    let bound = wild.random.pick(&["a, b, d{*}", "a, b, d{*}", "a, d{1..n-1}", "b, d{0..2}", "a"]);
    let hidden = match clocks {
        [_] => wild.random.pick(&["", " / [c]"]),
        [_, _] => wild.random.pick(&[" / [e]", " / [c, e]"]),
        _ => "",
    };
    text + &format!("Sys := ({}) \\ [{bound}]{hidden};\n", parts.join(" | "))
}

const NAMES: [&str; 3] = ["P", "Q", "R"];

struct Wild<'a> {
    random: &'a mut Random,
    clocks: &'a [&'a str],
}

impl Wild<'_> {
    fn index(&mut self) -> &'static str {
        self.random.pick(&["k", "k", "k", "0", "(k+1) % n", "(k-1) % n", "n-1-k", "(k-1) / 2", "min(k+1, n)", "k % 3"])
    }

    fn channel(&mut self) -> String {
        let indexed = format!("d{{{}}}", self.index());
        self.random.pick(&["a", "b", "x", &indexed, &indexed]).to_owned()
    }

    fn label(&mut self) -> String {
        if !self.clocks.is_empty() && self.random.chance(35) {
            return format!("#{}", self.random.pick(self.clocks));
        }
        format!("{}{}", self.random.pick(&["?", "!"]), self.channel())
    }

    fn call(&mut self, index: &str, channel: &str) -> String {
        format!("{}{{{index}}}({channel})[{}]", self.random.pick(&NAMES), self.clocks.join(", "))
    }

    fn continuation(&mut self) -> String {
        let index = self.index();
        let call = self.call(index, "x");
        match self.random.below(16) {
            0 => "0".into(),
            1 | 2 => {
                let condition = self.random.pick(&["k < n-1", "k == 3", "k % 2 == 0", "n > 4"]);
                format!("(if {condition} then {call} else {})", self.call("0", "a"))
            }
            3 => format!("({call} | !!b. 0)"),
            4 => format!("(({call} | ??a. 0) \\ [a])"),
            5..8 => format!("{}. {call}", self.prefix()),
            _ => call,
        }
    }

    fn prefix(&mut self) -> String {
        if self.random.chance(8) {
            return "tau".into();
        }
        let action = self.label();
        let mut blockers: Vec<_> = self.random.some([action.clone()], 85);
        blockers.extend(self.random.some::<_, Vec<_>>(["?d{0..k-1}".to_owned()], 10));
        while self.random.chance(30) {
            blockers.push(self.label());
        }
        format!("{action}:[{}]", blockers.join(", "))
    }

    fn branch(&mut self) -> String {
        if self.random.chance(15) {
            let blockers = self.random.pick(&["0..j", "0..j", "j..n", "j-3..j", "0..j-1"]);
            return format!("(sum j in 0..n-1 : ?d{{j}}:?d{{{blockers}}}. {})", self.call("j", "x"));
        }
        format!("{}. {}", self.prefix(), self.continuation())
    }

    fn part(&mut self) -> String {
        match self.random.below(6) {
            0 => format!("{}^n", self.call("0", "a")),
            1 => format!("(par k in 0..n-1 : {})", self.call("k", "d{k+1}")),
            2 => format!("(par k in 1..n-1 : (({} | {}) \\ [a]))", self.call("k", "a"), self.call("0", "b")),
            3 => self.call("n-1", "d{0}"),
            _ => self.call("0", "b"),
        }
    }
}
