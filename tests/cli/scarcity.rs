//! Too little memory, disk or time ends a run cleanly.

use crate::harness::{Folder, Run, STORE};
use std::process::Command;

/// Runs the binary under `ulimit`. A write past the limit on files then fails, as on a full disk.
fn limited(folder: &Folder, limit: &str, arguments: &[&str]) -> Run {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" \"$@\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_coherer")]).args(arguments);
    shell.current_dir(folder.path("")).output().unwrap().into()
}

#[test]
fn a_cap_on_memory_is_met_like_a_bound() {
    let folder = Folder::with("par k in 1..300 : !a{k}:!a{k}. 0");
    for command in [&["check", "--engine", "explicit"][..], &["check", "--property", "confluent"], &["lts"]] {
        let run =
            limited(&folder, "-v 150000", &[command, &["m.spt", "--max-memory", "8G", "--timeout", "600"]].concat());
        assert!((run.out.clone() + &run.err).contains("the system allows about 146 MiB"), "{run}");
        run.exits(3);
    }
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    let folder = Folder::with("?r. 0 + ?w. 0");
    for flag in ["--certificate", "--report"] {
        folder.write("out", "old");
        limited(&folder, "-f 0", &["check", "m.spt", flag, "out"]).exits(2).warns("cannot write out");
        assert_eq!((folder.names(), folder.read("out")), (vec!["m.spt".into(), "out".into()], "old".into()));
    }
    limited(&folder, "-f 0", &["repair", "m.spt", "--write"]).exits(2).warns("cannot write m.spt");
    limited(&folder, "-f 0", &["theories", "--write", "."]).exits(2).warns("cannot write");
    assert_eq!((folder.names().len(), folder.read("m.spt")), (2, "?r. 0 + ?w. 0".into()));
}

#[test]
fn a_full_standard_output_is_an_error() {
    let folder = Folder::with(STORE);
    for arguments in [&["check", "m.spt"][..], &["lts", "m.spt"], &["theories"], &["manual"], &["completions", "zsh"]] {
        let full = std::fs::File::create("/dev/full").unwrap();
        Run::from(folder.command(arguments).stdout(full).output().unwrap()).exits(2).warns("standard output");
    }
}

#[test]
fn verify_at_a_bound_neither_accepts_nor_refuses() {
    let folder = Folder::with("par k in 1..12 : !a{k}:!a{k}. 0");
    folder.check(&["--certificate", "c"]).exits(0);
    folder.run(&["verify", "c", "--timeout", "0"]).exits(3).says("neither accepted nor refused").says("time ran out");
    let answer = folder.run(&["verify", "c", "--max-memory", "1K", "--json"]).exits(3).json();
    assert_eq!((&answer["accepted"], &answer["undecided"]), (&false.into(), &true.into()));
    folder.run(&["verify", "c", "--timeout", "600", "--max-memory", "1G"]).exits(0);
}
