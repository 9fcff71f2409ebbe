//! Esterel with data: values in a run, what is refused, both properties, and several files.

use crate::esterel::{folder, refused};
use crate::harness::Run;

const HEATER: &str = include_str!("../../theories/heater.strl");
const TILL: &str = include_str!("../../theories/till.strl");

/// The body starts on line 2.
fn module(body: &str) -> String {
    format!("module M: input A, I : integer; output O, V : integer, B : boolean;\n{body}\nend module\n")
}

fn check(text: &str, options: &[&str]) -> Run {
    folder(text).run(&[&["check", "m.strl"], options].concat())
}

fn react(text: &str, inputs: &str) -> Run {
    folder(text).pipe(&["react", "m.strl"], inputs)
}

#[test]
fn each_statement_computes_as_the_language_says() {
    for (body, inputs, outputs) in [
        ("emit V(-9 / 4 * 10 + -9 mod 4)", ";", "V(-21);"),
        ("emit V(-2147483648 / -1); emit B(not 1 > 2 and \"a\" <> \"b\")", ";", "V(-2147483648) B(true);"),
        ("output F : float, D : double; emit F(1.f / 4.0f); emit D(-.5e1)", ";", "F(0.250000) D(-5.000000);"),
        ("input S : string; output T(string); emit T(?S)", "S(\"a;\"\"%\");", "T(\"a;\"\"%\");"),
        ("loop if ?I < 0 then emit O elsif ?I = 0 else emit V(?I) end; pause end", "I=-1;I(0);I(4);;", "O;;V(4);V(4);"),
        ("loop present [pre(A) or not pre(tick)] then emit O end; pause end", "A;;;", "O;O;;"),
        ("var n := 2 : integer in abort n := 9; sustain O when n A end", ";A;A;", "O;O;;"),
        (
            "constant N = 20 : integer; repeat N times emit O; pause end; emit V(N)",
            &";".repeat(21),
            &("O;".repeat(20) + "V(20);"),
        ),
        ("constant N = 2 : integer; await N (A or I); emit O", ";A;I(1);", ";;O;"),
        ("input mod; await 2 mod; await 5 mod 4 A; emit O", ";mod;mod;A;", ";;;O;"),
        ("await ?I tick; emit O", "I(2);I(7);;", ";;O;"),
        ("suspend sustain O when 2 A", ";A;A;;A;", "O;O;;O;;"),
        ("trap T := 4 : integer, U in exit U handle U do emit V(??T) end", ";", "V(4);"),
        ("signal S : combine boolean with and in emit S(true) || emit B(?S) || emit S(false) end", ";", "B(false);"),
    ] {
        let run = react(&module(body), inputs);
        assert_eq!((run.status, run.out.replace('\n', "")), (Some(0), outputs.to_owned()), "{body}\n{run}");
    }
}

#[test]
fn data_is_renamed_or_taken_by_name() {
    let callee =
        "module N: type T; constant K : T, L : T; function F(T, T) : T; output W : T; emit W(F(K, L)) end module";
    let body = "constant L = 5 : integer; run N [type integer / T; constant -2 / K; function * / F; signal V / W]";
    assert_eq!(react(&(module(body) + callee), ";").exits(0).out, "V(-10);\n");
    refused(
        &(module("run N [signal «V / W]") + callee),
        "`V` has type `integer`, and the module's signal `W` has type `T`",
    );
    refused(&(module("run N [function «or / F]") + callee), "does not have the types");
    refused(&(module("run N [constant 1 / «Z]") + callee), "has no constant `Z`");
    let body = "constant H : integer; run N [type integer / T; constant («H + ?V) / K; signal V / W]";
    refused(&(module(body) + callee), "this is not a constant");
}

#[test]
fn a_slip_about_data_is_refused_at_its_place() {
    for (body, message) in [
        ("emit V(«1.5)", "expected a value of type `integer`, found one of type `double`"),
        ("emit «V", "`V` needs a value"),
        ("emit «O(1)", "`O` is pure"),
        ("if «?I then halt end", "expected a value of type `boolean`"),
        ("emit B(«true + false)", "`+` does not apply"),
        ("emit V(«I)", "is not declared"),
        ("emit V(«2147483648)", "a number that fits"),
        ("emit V(«\"a)", "not closed"),
        ("emit V(«??T)", "not in a handler"),
        ("var x : «int in halt end", "the type `int` is not declared"),
        ("constant K = 1 : integer; «K := 2", "the variable `K` is not declared"),
        ("constant K = «1 / 0 : integer; halt", "division by zero"),
        ("sensor S : integer; await «S", "is a sensor"),
        ("function F(integer) : integer; emit V(«F())", "takes 1 value"),
        ("signal S : combine integer with «- in halt end", "cannot combine"),
        ("var x := 0 : integer in emit V(x) || pause; «x := 1 end", "shared between parallel branches"),
        ("procedure P(integer)(); var x : integer in call P(x)() || emit V(«x) end", "shared"),
        ("«repeat ?I times emit O end", "instantaneous"),
    ] {
        refused(&module(body), message);
    }
    for opening in ["(", "-", "not ", "F("] {
        check(&module(&format!("emit V({}", opening.repeat(20_000))), &[]).exits(2).warns("the nesting is deeper");
    }
}

#[test]
fn a_run_stops_at_the_place_of_its_fault() {
    react(&module("pause; emit V(?I)"), ";;").exits(1).warns("instant 2 fails").warns("undefined").warns("m.strl:2:15");
    react(&module("emit V(1 mod ?I)"), "I(0);").exits(1).warns("division by zero").warns("m.strl:2:8");
    react(&module("emit I(1)"), "I(1);").exits(1).warns("emits I twice").warns("the environment gives");
    let host = module("task T()(integer); return R; exec T()(1) return R do emit O end exec");
    react(&host, ";").exits(3).warns("`T` is host code");
    check(&host, &[]).exits(0);
    for (inputs, message) in
        [("I;", "needs a value"), ("I(x);", "of type `integer`"), ("A(1);", "is pure"), ("I=1 I=2;", "two values")]
    {
        react(&module("halt"), inputs).exits(2).warns(message).warns("<stdin>:1:");
    }
}

#[test]
fn a_value_on_a_cycle_is_shown() {
    let run = check(&module("await I; if ?I = 41 + 1 or ?I > 77 then emit V(?V) end"), &[]).exits(1);
    run.says("input I(78) → stuck").says("undecided: ?V").says("nothing more can write ?V").says("pre(?S)");
    check(&module("await 300 A; emit V(?V)"), &[]).exits(1).says("instant 301 gets stuck");
}

#[test]
fn a_fault_that_no_run_reaches_is_unknown() {
    let run = check(&module("if ?I <> ?I then present O else emit O end end"), &[]).exits(3);
    run.says("undecided: O").says("^^^^^^^^ it needs this test to be true in instant 1");
    let text = module("function F() : boolean; if F() then emit V(1) end; emit V(2)");
    check(&text, &["--property", "single-emission"]).exits(3).says("emits V twice").says("`F` is host code");
}

#[test]
fn a_double_emission_is_shown_certified_and_replayed() {
    let folder = folder(HEATER);
    folder.run(&["check", "m.strl"]).exits(0).says("hint: --property single-emission");
    let arguments = ["check", "m.strl", "--property", "single-emission", "--witness", "w", "--certificate", "c"];
    folder.run(&arguments).exits(1).says("emits Power twice").says("m.strl:9:25").says("m.strl:13:17");
    folder.run(&["verify", "c"]).exits(0).says("fails (instant 2 emits a signal twice)");
    folder.run(&["react", "m.strl", "w"]).exits(1).warns("instant 2 emits Power twice");
    folder.write("other", folder.read("c").replace("\"single-emission\"", "\"constructive\""));
    folder.run(&["verify", "other"]).exits(1);
    check(TILL, &["--property", "single-emission"]).exits(0);
}

#[test]
fn a_proof_of_one_property_is_none_of_the_other() {
    let folder = folder(HEATER);
    folder.run(&["check", "m.strl", "--certificate", "c"]).exits(0);
    folder.write("other", folder.read("c").replace("\"constructive\"", "\"single-emission\""));
    folder.run(&["verify", "other"]).exits(1);
}

#[test]
fn a_large_count_costs_no_more_than_a_small_one() {
    let wires = |count: u32| {
        let run = check(&format!("module M: input A; output O; await {count} A; emit O end module"), &[]).exits(0);
        run.out.lines().nth(1).unwrap().split_whitespace().next().unwrap().parse::<usize>().unwrap()
    };
    assert!(wires(1_000_000) <= wires(10));
}

#[test]
fn the_network_has_a_store_for_each_value_and_is_coherent() {
    let folder = folder(HEATER);
    folder.run(&["translate", "m.strl"]).exits(0).says("?r:?w. Store").says("Store(w_value-Power, r_value-Power)");
    folder.run(&["check", "m.strl", "--property", "coherent", "--certificate", "c"]).exits(0);
    folder.run(&["verify", "c"]).exits(0).says("holds (a composition");
}

#[test]
fn the_network_deadlocks_on_a_value_that_waits_for_itself() {
    for (value, status) in [("?V", 1), ("pre(?V)", 0)] {
        let text = format!("module M: output V := 0 : integer; emit V({value}) end module");
        check(&text, &["--property", "deadlock-free"]).exits(status);
    }
}

#[test]
fn the_waveform_has_the_values() {
    let folder = folder(module("input S : string; sustain V(?I)"));
    folder.pipe(&["react", "m.strl", "--vcd", "w"], "I(5) S(\"a b\");").exits(0);
    let waveform = folder.read("w");
    for line in ["$var integer 32 o1v V.value $end", "b101 i1v", "b101 o1v", "sa\\040b i2v"] {
        assert!(waveform.lines().any(|own| own == line), "{line}\n{waveform}");
    }
}

#[test]
fn a_program_may_have_several_files() {
    let folder = folder(module("run N"));
    folder.run(&["check", "m.strl"]).exits(2).warns("--with FILE");
    folder.write("n.strl", "module N: output V : integer;\nemit V(?V)\nend module % the last line");
    folder.run(&["check", "m.strl", "--with", "n.strl", "--certificate", "c"]).exits(1).says("n.strl:2:8");
    folder.run(&["verify", "c", "--against", "m.strl", "--with", "n.strl"]).exits(0);
    folder.run(&["verify", "c", "--against", "m.strl"]).exits(1);
    folder.run(&["check", "m.strl", "--with", "n.strl", "--certificate", "n.strl"]).exits(2);
}
