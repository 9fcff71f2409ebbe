//! Progress on a terminal, and Ctrl-C.

use crate::harness::{Folder, Run, SPAWNER, check};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::Read;

/// The end that a terminal emulator reads, and the end that a program writes to.
pub fn terminal() -> (File, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let device = rustix::fs::open(ptsname(&screen, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
    (screen.into(), device.into())
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_reports_how_far_it_got() {
    let (folder, (mut screen, device)) = (Folder::with(SPAWNER), terminal());
    // The timeout only ends the test if no progress is ever shown.
    let arguments = ["check", "m.spt", "--engine", "explicit", "--timeout", "60", "--certificate", "c"];
    let child = folder.command(&arguments).env("TERM", "xterm").stderr(device).spawn().unwrap();
    let (mut shown, mut buffer) = (String::new(), [0; 256]);
    while !shown.contains("states") {
        let count = screen.read(&mut buffer).unwrap_or(0);
        assert!(count > 0, "it ended, having shown only {shown:?}");
        shown += &String::from_utf8_lossy(&buffer[..count]);
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    run.exits(3).says("the run was interrupted").says("all is well up to depth");
    folder.run(&["verify", "c"]).says("it proves nothing");
}

#[test]
fn a_pipe_gets_no_progress() {
    check(SPAWNER, &["--timeout", "0.8"]).exits(3).quietly();
}

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    for (no_color, coloured) in [("", true), ("1", false)] {
        let (folder, (mut screen, device), mut shown) = (Folder::with("0"), terminal(), Vec::new());
        let mut command = folder.command(&["check", "m.spt"]);
        command.env_clear().env("TERM", "xterm").env("NO_COLOR", no_color).stdout(device);
        assert!(command.status().unwrap().success());
        drop(command);
        // The end of a terminal's output is an error.
        let _ = screen.read_to_end(&mut shown);
        let shown = String::from_utf8(shown).unwrap();
        assert_eq!((shown.contains("holds"), shown.contains('\x1b')), (true, coloured), "{shown:?}");
    }
}
