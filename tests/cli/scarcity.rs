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

#[test]
fn a_text_that_would_not_fit_is_refused_before_it_is_read() {
    let (folder, many) = (Folder::with(""), |text: &str| text.repeat(400_000));
    let module = "module M: input A, B; relation ".to_owned() + &many("A # ") + "B; nothing end module";
    let chain = many("?a. ") + "0";
    let texts = [("a.spt", chain.clone()), ("a.ccs", format!("A = 0 \\ {{{}a}};", many("a, "))), ("a.strl", module)];
    for (name, text) in texts {
        folder.write(name, text);
        limited(&folder, "-v 200000", &["check", name]).exits(3).warns("too large to read: memory is running out");
    }
    folder.write("a.spt", "par k in 1..2000000 : ?a. 0");
    limited(&folder, "-v 200000", &["check", "a.spt"]).exits(3).warns("too large to write out");
    folder.write("c", format!("{{\"claims\": [{}0]}}", many("\"\",\"\",\"\",\"\",\"\",")));
    limited(&folder, "-v 200000", &["verify", "c"]).exits(3).says("memory is running out");
}

#[test]
fn threads_keep_to_the_bound_on_memory() {
    let folder = Folder::with(
        "W{k} := ?w{k}. W{k};
         ((!t. 0)^4 | (par k in 1..60 : ?t. W{k}) | (sum j in 1..800 : ?x{j}:?t. W{100+j})) \\ [t]",
    );
    let flags = ["--property", "deadlock-free", "--engine", "explicit", "--threads", "2", "--max-memory", "100M"];
    limited(&folder, "-v 900000", &[&["check", "m.spt"], &flags[..]].concat()).exits(3).says("100 MiB of memory");
}
