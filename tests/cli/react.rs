//! `react`: its inputs from a file, a pipe or a terminal, and its waveform.

use crate::encodings::{encoded, respaced};
use crate::esterel::{INTERLOCK, folder};
use crate::harness::Run;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const ABRO: &str = include_str!("../../theories/abro.strl");

#[test]
fn a_witness_replays() {
    let folder = folder(INTERLOCK);
    folder.run(&["check", "m.strl", "--witness", "w", "--certificate", "c"]).exits(1);
    assert_eq!(folder.read("w"), ";\nInner Outer;\n");
    let run = folder.run(&["react", "m.strl", "w"]).exits(1).warns("instant 2 is not constructive");
    assert_eq!(run.warns("undecided: OpenInner, OpenOuter").out, ";\n");
    folder.run(&["verify", "c", "--against", "m.strl"]).exits(0).says("fails (instant 2 gets stuck)");

    folder.write("m.strl", ABRO);
    folder.run(&["check", "m.strl", "--witness", "none"]).exits(0).warns("no witness is written");
    assert!(!folder.path("none").exists());
}

#[test]
fn the_waveform_has_each_change() {
    let folder = folder(ABRO);
    folder.write("in", "; A; A B; R;");
    assert_eq!(folder.run(&["react", "m.strl", "in", "--vcd", "w"]).exits(0).quietly().out, ";\n;\nO;\n;\n");
    let waveform = folder.read("w").replace('\n', " ");
    let (head, changes) = waveform.split_once("$enddefinitions $end ").unwrap();
    assert!(head.contains("$var wire 1 i1 B $end") && head.contains("$var wire 1 o0 O $end"), "{head}");
    assert_eq!(changes, "#0 0i0 0i1 0i2 0o0 #1 1i0 #2 1i1 1o0 #3 0i0 0i1 1i2 0o0 #4 ");
    for kept in ["in", "m.strl"] {
        folder.run(&["react", "m.strl", "in", "--vcd", kept]).exits(2).warns("name another file");
    }
}

#[test]
fn the_waveform_has_the_instants_before_a_wrong_line() {
    let folder = folder(ABRO);
    folder.pipe(&["react", "m.strl", "--vcd", "good"], ";\nA;\n").exits(0);
    for inputs in [";\nA;\nWrong;\n", "Wrong;\n"] {
        folder.pipe(&["react", "m.strl", "--vcd", "w"], inputs).exits(2).warns("`Wrong` is not an input");
        assert_eq!(folder.read("w"), folder.read("good"));
    }
}

#[test]
fn bad_inputs_are_refused_at_their_place() {
    let folder = folder(ABRO);
    for (inputs, place, message) in [
        ("A;\nB O;\n", ":2:3", "`O` is not an input"),
        ("A;\n% none;\nB\n", ":3:1", "this instant has no end"),
        ("A(3);", ":1:1", "`A` is pure, so it takes no value"),
        (";\n%{ A;\nB;\n", ":2:1", "found `%{`"),
    ] {
        folder.write("in", inputs);
        let run = folder.run(&["react", "m.strl", "in"]).exits(2).warns(&format!("in{place}\n")).warns(message);
        assert_eq!(run.out, "");
        folder.pipe(&["react", "m.strl"], inputs).exits(2).warns(&format!("<stdin>{place}\n")).warns(message);
    }
    folder.pipe(&["react", "m.spt"], ";").exits(2).warns("is not an Esterel program");
    folder.pipe(&["react", "-", "--syntax", "esterel"], ABRO).exits(2).warns("cannot both be standard input");
}

#[test]
fn however_the_files_are_saved_the_reactions_are_the_same() {
    let inputs = "% Café – naïve.\n;\n%{ R;\nR; }% A; B\n;\nR, A; % B;\nA B;\n";
    let forms = |text: &str| [encoded(text), respaced(text)].concat();
    for ((form, program), (_, inputs)) in forms(&format!("% Café\n{ABRO}")).into_iter().zip(forms(inputs)) {
        let folder = folder(program);
        folder.write("in", &inputs);
        for run in [folder.run(&["react", "m.strl", "in"]), folder.pipe(&["react", "m.strl"], inputs)] {
            assert_eq!((&*run.out, &*run.err), (";\n;\nO;\n;\nO;\n", ""), "{form}");
        }
    }
}

#[test]
fn a_pipe_is_answered_line_by_line_until_nobody_listens() {
    let folder = folder(ABRO);
    let mut child = folder.command(&["react", "m.strl"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut asked, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (inputs, outputs) in [(";", ";"), ("A; % first", ";"), ("B\n;", "O;")] {
        writeln!(asked, "{inputs}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), outputs);
    }
    drop(answers);
    while writeln!(asked, ";").is_ok() {}
    Run::from(child.wait_with_output().unwrap()).exits(0).quietly();
}

#[cfg(unix)]
#[test]
fn at_a_terminal_a_slip_or_a_stuck_instant_can_be_tried_again() {
    let (folder, (mut keyboard, device)) = (folder(INTERLOCK), crate::terminal::terminal());
    let child = folder.command(&["react", "m.strl"]).stdin(device).spawn().unwrap();
    keyboard.write_all(b";\nIner;\nInner Outer;\nInner;\n\x04").unwrap();
    let run = Run::from(child.wait_with_output().unwrap()).exits(0).warns("inputs: Inner Outer.").warns("3> ");
    assert_eq!(run.warns("did you mean `Inner`?").warns("instant 2 is not constructive").out, ";\nOpenInner;\n");
}
