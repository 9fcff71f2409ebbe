//! A random process in short forms, against the same in long forms.

use crate::random::{Random, Tally, cases};
use crate::read;
use coherer::{Options, Verdict};

/// The short text, and the long.
type Both = [String; 2];

/// An index from 0 to 2. The long form has its value for each value of `x`.
fn index(random: &mut Random) -> [&'static str; 2] {
    random.pick(&[
        ["x", "x"],
        ["1", "1"],
        ["min(x, 1)", "(x+1)/2"],
        ["max(x, 1, 0)", "1 + x/2"],
        ["2^x % 3", "1 + x%2"],
        ["x^2 % 3", "x*x % 3"],
    ])
}

fn thread(random: &mut Random, depth: usize) -> Both {
    if depth == 0 {
        return ["0".to_owned(), "0".to_owned()];
    }
    let [short, long] = thread(random, depth - 1);
    let sign = random.pick(&["?", "!"]);
    let stem = random.pick(&["c", "c", "d"]);
    let [one, other] = index(random);
    let last = random.below(3);
    match random.below(6) {
        0 | 1 => [
            format!("{sign}{sign}{stem}{{{one}}}. {short}"),
            format!("{sign}{stem}{{{other}}}:{sign}{stem}{{{other}}}. {long}"),
        ],
        2 => [
            format!("{sign}{sign}{stem}{{x in 0..{last}}}:?c{{0..x-1}}. {short}"),
            format!("(sum x in 0..{last} : {sign}{stem}{{x}}:[{sign}{stem}{{x}}, ?c{{0..x-1}}]. {long})"),
        ],
        3 => [
            format!("(sum x in 0..2 where x <= {last} : {sign}{stem}{{{one}}}. {short})"),
            format!("(sum x in 0..{last} : {sign}{stem}{{{other}}}. {long})"),
        ],
        4 => [format!("(par x in 0..2 where x > {last} : {short})"), format!("(par x in {last}+1..2 : {long})")],
        _ => [format!("({short} \\ [{stem}{{*}}])"), format!("({long} \\ [{stem}{{0..2}}])")],
    }
}

#[test]
fn short_forms_mean_what_the_long_forms_do() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let left = thread(&mut random, 2);
        let right = thread(&mut random, 2);
        let text = format!(
            "param x = {}; Short := ({} | {}) \\ [c{{*}}]; Long := ({} | {}) \\ [c{{0..2}}];
             prove congruent Short, Long; prove coherent Short; prove coherent Long;",
            random.below(3),
            left[0],
            right[0],
            left[1],
            right[1]
        );
        let goals = coherer::check(&read(&text), &Options::default()).unwrap().goals;
        assert_eq!(goals[0].verdict, Verdict::Holds, "{text}");
        assert_eq!(goals[1].verdict, goals[2].verdict, "{text}");
        tally.case();
        tally.note("holds", goals[1].verdict == Verdict::Holds);
        tally.note("fails", goals[1].verdict == Verdict::Fails);
    }
    tally.require("holds", 10);
    tally.require("fails", 5);
}
