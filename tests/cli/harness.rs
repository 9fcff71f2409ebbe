//! Runs the binary in a folder of its own.

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

/// Coherent, with two states.
pub const STORE: &str = "Store := ?r:?w. Store + ?w:?w. Full;\nFull := #c:#c. Store;\nStore\n";
/// Coherent, with infinitely many states.
pub const SPAWNER: &str = "P := ?a:?a. (P | !b:!b. 0);\nP\n";

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A fresh folder that holds the model as `m.spt`.
    pub fn with(model: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("m.spt", model);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_coherer"));
        command.current_dir(self.0.path()).args(arguments);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A script for `sh`, in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).args(["-c", script, env!("CARGO_BIN_EXE_coherer")]);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        // A command that refuses its arguments does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }

    /// Checks `m.spt` with the explicit engine.
    pub fn check(&self, options: &[&str]) -> Run {
        self.run(&[&["check", "m.spt", "--engine", "explicit"], options].concat())
    }
}

pub fn check(model: impl AsRef<[u8]>, options: &[&str]) -> Run {
    Folder::with(model).check(options)
}

pub fn run(command: &str, model: impl AsRef<[u8]>, options: &[&str]) -> Run {
    Folder::with(model).run(&[&[command, "m.spt"], options].concat())
}

/// Asserts that two terms over some definitions are congruent, or that they are not.
#[track_caller]
pub fn congruent(definitions: &str, left: &str, right: &str, expected: bool) {
    run("congruent", definitions, &[left, right]).exits(if expected { 0 } else { 1 });
}

/// Asserts that a model is refused at `line:column`, with its source line, a mark and a hint.
#[track_caller]
pub fn refused(model: &str, place: &str, message: &str, hint: &str) -> Run {
    let run = check(model, &[]).exits(2).warns(&format!("--> m.spt:{place}\n"));
    let lines: Vec<_> = run.err.lines().collect();
    assert!(lines[0].starts_with("error: ") && lines[0].contains(message), "no {message:?} in {run}");
    assert!(lines.last().unwrap().split_once("= hint: ").is_some_and(|(_, text)| text.contains(hint)), "{run}");
    let (line, column) = place.split_once(':').unwrap();
    let source = model.split('\n').nth(line.parse::<usize>().unwrap() - 1).unwrap();
    if source.len() <= 140 {
        assert_eq!(lines[2].trim_end(), format!("{line} | {source}").trim_end());
        assert_eq!(lines[3].find('^'), Some(line.len() + 2 + column.parse::<usize>().unwrap()), "{run}");
    }
    assert!(run.out.is_empty() && run.err.len() < 2000, "{run}");
    run
}

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    /// `None` if a signal has ended it.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "status {:?}\n--- stdout\n{:.3000}\n--- stderr\n{:.3000}", self.status, self.out, self.err)
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert!(self.status == Some(status), "expected status {status}, got {self}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no {text:?} on stdout: {self}");
        self
    }

    #[track_caller]
    pub fn warns(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} on stderr: {self}");
        self
    }

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert!(self.err.is_empty(), "expected no warning, got {self}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self}"))
    }

    /// The first goal of `check --json`.
    #[track_caller]
    pub fn goal(&self) -> Value {
        self.json()["goals"][0].take()
    }
}
