//! Huge and deep input gets an answer or a refusal, never a crash.

use crate::harness::{Folder, check, refused, run};

const CHAIN: usize = 100_000;

#[test]
fn a_long_chain_is_proved_and_verified() {
    let folder = Folder::with("?a:?a. ".repeat(CHAIN) + "0");
    folder.check(&["--certificate", "c"]).exits(0).says("100,001 states");
    folder.run(&["verify", "c", "--against", "m.spt"]).exits(0).says("100,001 states");
}

#[test]
fn a_long_chain_is_refuted_and_verified() {
    let folder = Folder::with("?a:?a. ".repeat(CHAIN) + "?b. 0");
    folder.check(&["--certificate", "c"]).exits(1).says("100000. ?a");
    folder.run(&["verify", "c"]).exits(0).says("after 100,000 steps");
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_long_chain_is_explored_and_compared() {
    let chain = "?a. ".repeat(CHAIN);
    let folder = Folder::with(format!("P := {chain}0; Q := {chain}(0 | 0); R := {chain}?b. 0; P"));
    let steps = folder.run(&["step", "m.spt", "--json"]).exits(0).json();
    assert!(steps["transitions"][0]["target"] == format!("{}0", &chain[4..]));
    folder.run(&["lts", "m.spt"]).exits(0).says("des (0, 100000, 100001)");
    folder.run(&["congruent", "m.spt", "P", "Q"]).exits(0);
    folder.run(&["congruent", "m.spt", "P", "R"]).exits(1).says("?b. 0");
}

#[test]
fn nesting_works_up_to_its_limit() {
    let nested = |depth: usize| format!("{}?a:?a. 0{}", "(".repeat(depth), ")".repeat(depth));
    check(nested(10_000), &[]).exits(0);
    for depth in [10_001, 1_000_000] {
        refused(&nested(depth), "1:10002", "limit of 10,000 levels", "definitions");
    }
}

#[test]
fn every_kind_of_nesting_has_the_limit() {
    let many = |text: &str| text.repeat(200_000);
    for model in [
        many("?a. ("),
        format!("0{}", many("\\[a]")),
        many("if 1 < 2 then "),
        many("if 1 < 2 then 0 else "),
        many("par k in 0..0 : "),
        format!("if {}", many("(")),
        format!("if {}", many("not ")),
        format!("param n = {}", many("(")),
        format!("param n = {}", many("-")),
        format!("param n = {}1", many("1 + ")),
    ] {
        check(model, &[]).exits(2).warns("limit of 10,000 levels");
    }
}

/// `P0` to `P60`, and the same again with `Q`. In `body`, `@` is the definition before.
fn doubling(first: &str, body: &str) -> String {
    let family = |name: &str| {
        let next = |k: usize| format!("{name}{} := {};\n", k + 1, body.replace('@', &format!("{name}{k}")));
        format!("{name}0 := {first};\n{}", (0..60).map(next).collect::<String>())
    };
    family("P") + &family("Q") + "P60"
}

#[test]
fn doubling_outside_prefixes_is_refused() {
    for body in ["@ | @", "@ + @", "@^2"] {
        refused(&doubling("?a:?a. 0", body), "22:8", "limit of 2,000,000", "smaller");
    }
}

#[test]
fn doubling_a_choice_under_prefixes_is_answered() {
    let folder = Folder::with(doubling("0", "?a:?a. @ + ?b:[?a, ?b]. @"));
    folder.check(&["--certificate", "c"]).exits(0).says("61 states");
    folder.run(&["verify", "c"]).exits(0);
    folder.run(&["lts", "m.spt"]).exits(0).says("des (0, 120, 61)");
    folder.run(&["congruent", "m.spt", "P60", "Q60"]).exits(0);
}

#[test]
fn doubling_threads_under_prefixes_meets_a_bound() {
    let folder = Folder::with(doubling("0", "!a:!a. (@ | @)"));
    folder.check(&["--max-states", "1000"]).exits(3);
    folder.run(&["step", "m.spt"]).exits(0).says("!a → P59^2");
    folder.run(&["congruent", "m.spt", "P60", "Q60"]).exits(0);
}

#[test]
fn a_long_chain_of_names_has_no_depth() {
    let names: String = (0..CHAIN).map(|k| format!("P{k} := P{};\n", k + 1)).collect();
    check(format!("{names}P{CHAIN} := ?a. P0; P0"), &[]).exits(0).says("1 state");
    check(format!("{names}P{CHAIN} := P0; P0"), &[]).exits(2).warns("P0 → P1 → P2").warns("… → P0");
}

#[test]
fn many_clocks_can_be_hidden_at_once() {
    let model = "P := (par k in 1..20000 : #c{k}. 0) / [c{1..20000}]; ?a. P";
    run("step", model, &[]).exits(0).says("{}");
}

#[test]
fn a_huge_file_is_refused() {
    let folder = Folder::with("");
    std::fs::File::create(folder.path("m.spt")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.check(&[]).exits(2).warns("larger than the limit of 64 MiB");
}

#[test]
fn huge_ranges_are_refused_before_they_are_built() {
    refused("par k in 0..1000000000000 : 0", "1:1", "limit of 5,000,000", "smaller");
    refused("0 \\ [c{0..9223372036854775807}]", "1:6", "limit of 5,000,000", "smaller");
    refused("(?a. 0)^99999999999", "1:1", "limit of 2,000,000", "smaller");
}

#[test]
fn a_loop_over_a_long_text_is_refused() {
    let (name, spaces) = ("c".repeat(100_000), " ".repeat(100_000));
    for body in [format!("?a:[?{name}{{1..2000}}]. 0"), format!("?{name}. 0"), format!("0^(k -{spaces}k)")] {
        check(format!("par k in 0..100000 : {body}"), &[]).exits(2).warns("limit of 128 MiB");
    }
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_wide_sum_is_decided() {
    let folder = Folder::with(format!("(sum k in 1..{CHAIN} : ?a{{k}}:?a{{k}}. 0)"));
    folder.check(&["--certificate", "c"]).exits(1).says("open diamond");
    folder.run(&["verify", "c"]).exits(0).says("after 0 steps");
    check(format!("P := sum k in 1..{CHAIN} : ?a{{k}}. P; P"), &[]).exits(0).says("1 state");
}

#[test]
fn a_long_chain_of_distinct_channels_is_explored() {
    let chain: String = (0..CHAIN).map(|k| format!("?a{k}. ")).collect();
    run("lts", chain + "0", &[]).exits(0).says("des (0, 100000, 100001)");
}

#[test]
fn every_reader_has_the_limit_on_words() {
    let (folder, words) = (Folder::with(""), "a;".repeat(2_500_001));
    folder.write("m.strl", "module M: input a; halt end module");
    for name in ["a.spt", "a.ccs", "a.strl"] {
        folder.write(name, &words);
        folder.run(&["check", name]).exits(2).warns("limit of 5,000,000 words").warns(":1:5000001");
    }
    folder.run(&["react", "m.strl", "a.spt"]).exits(2).warns("limit of 5,000,000 words");
    check(format!("// {words}\n0"), &[]).exits(0);
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_huge_blocking_set_gets_its_verdict() {
    run("check", "?a:[?b{1..200000}]. 0", &[]).exits(1).says("open diamond");
}

#[test]
fn many_redefinitions_get_few_warnings() {
    let folder = Folder::with("");
    let agents: String = (0..40_000).map(|k| format!("agent A{k} = 0;\n")).collect();
    folder.write("m.ccs", agents.repeat(2) + "agent A7 = 0;");
    let run = folder.run(&["check", "m.ccs"]).exits(0).says("weakly-confluent A7");
    assert_eq!(run.err.matches("defined twice").count(), 20);
}

#[test]
#[ignore = "slow: CI runs it"]
fn react_reads_instants_that_never_end_with_their_line() {
    let folder = Folder::with("");
    folder.write("m.strl", "module M: input A; output O; loop present A then emit O end; pause end end module");
    let run = folder.pipe(&["react", "m.strl"], "A;A\n".to_owned() + &";A\n".repeat(10_000) + ";").exits(0);
    assert!(run.out == "O;\n".repeat(10_002));
    folder.pipe(&["react", "m.strl"], vec![b'A'; (64 << 20) + 1]).exits(2).warns("no instant ends within 64 MiB");
}
