//! An interrupted run replaces nothing, says so, and leaves no temporary file.

use crate::harness::{Folder, Run, SPAWNER, STORE};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

const SIGNALS: [(Signal, i32); 3] = [(Signal::INT, 130), (Signal::TERM, 143), (Signal::HUP, 129)];

/// The tests themselves may run under `nohup`.
const WITH_DEFAULT_SIGNALS: &str = "exec env --default-signal \"$0\"";

fn interrupt(child: Child, signal: Signal) -> Run {
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn an_interrupted_search_keeps_the_old_files() {
    for (signal, _) in SIGNALS {
        let folder = Folder::with(SPAWNER);
        folder.write("c", "old");
        folder.write("page", "old");
        let (mut screen, device) = crate::terminal::terminal();
        let arguments = "check m.spt --engine explicit --timeout 60 --certificate c --report page";
        let mut command = folder.shell(&format!("{WITH_DEFAULT_SIGNALS} {arguments}"));
        let child = command.env("TERM", "xterm").stderr(device).spawn().unwrap();
        drop(command);
        // Progress shows that the search has begun.
        screen.read_exact(&mut [0]).unwrap();
        interrupt(child, signal).exits(3).says("the run was interrupted");
        let mut shown = Vec::new();
        // The end of a terminal's output is an error.
        let _ = screen.read_to_end(&mut shown);
        assert!(String::from_utf8_lossy(&shown).contains("c is unchanged, since the run was interrupted"));
        assert_eq!([folder.read("c"), folder.read("page")], ["old", "old"]);
        assert_eq!(folder.names(), ["c", "m.spt", "page"]);
    }
}

#[test]
fn a_signal_while_writing_leaves_nothing_behind() {
    for (signal, status) in SIGNALS {
        let folder = Folder::with(format!("{STORE}// {}", "long ".repeat(400_000)));
        folder.write("c", "old");
        let arguments = "check m.spt --certificate c --report /dev/stdout";
        let mut child = folder.shell(&format!("{WITH_DEFAULT_SIGNALS} {arguments}")).spawn().unwrap();
        // The page comes after the certificate, and is too long for the pipe.
        let mut out = BufReader::new(child.stdout.take().unwrap());
        out.read_until(b'<', &mut Vec::new()).unwrap();
        assert!(folder.names()[0].starts_with(".coherer-"));
        interrupt(child, signal).exits(status).warns("interrupted, so no file is written");
        assert_eq!(folder.read("c"), "old");
        assert_eq!(folder.names(), ["c", "m.spt"]);
    }
}

#[test]
fn a_hangup_that_is_ignored_stays_ignored() {
    let folder = crate::esterel::folder(include_str!("../../theories/abro.strl"));
    let mut child =
        folder.shell("trap '' HUP; exec \"$0\" react m.strl --vcd w").stdin(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_mut().unwrap(), ";").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
    interrupt(child, Signal::HUP).exits(0);
    assert!(folder.read("w").ends_with("#1\n"));
}
