//! Runs the `console` blocks of README.md and docs/, and compares what they print.
//!
//! Each page has a fresh folder with a copy of theories/. A line that starts with `$ ` is a command for `sh`, and
//! the lines up to the next are its standard output and error. A line `…` stands for any number of lines.
//! A comment on the line before a block changes what is done with it:
//!
//! - `<!-- file: NAME -->`: the block, of any language, is saved as `NAME`.
//! - `<!-- needs: PROGRAM -->`: the block is run only where that program is installed.
//! - `<!-- server -->`: the block has one command, which must print an address and then end at Ctrl-C.
//!
//! `COHERER_BLESS=1 cargo test --test docs` puts the present output into the pages.
#![cfg(all(unix, feature = "prover"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        // A blank line may set the next command apart.
        Some((&"", [])) if actual.is_empty() => true,
        Some((line, rest)) if line.trim() == "…" => (0..=actual.len()).any(|skip| matches(rest, &actual[skip..])),
        Some((line, rest)) => actual.first().is_some_and(|own| own.trim_end() == *line) && matches(rest, &actual[1..]),
    }
}

struct Shell {
    folder: tempfile::TempDir,
    /// Of the last command, for `echo $?`.
    status: i32,
    commands: usize,
}

impl Shell {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("theories")).unwrap();
        for theory in files("theories") {
            fs::copy(&theory, folder.path().join("theories").join(theory.file_name().unwrap())).unwrap();
        }
        Self { folder, status: 0, commands: 0 }
    }

    fn run(&mut self, command: &str) -> String {
        let own = Path::new(env!("CARGO_BIN_EXE_coherer")).parent().unwrap();
        let path = format!("{}:{}", own.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; (exit {}); {command}", self.status)]);
        let output = shell.current_dir(self.folder.path()).env("PATH", path).stdin(Stdio::null()).output().unwrap();
        (self.status, self.commands) = (output.status.code().expect("no signal ends a command"), self.commands + 1);
        String::from_utf8(output.stdout).unwrap()
    }

    /// The port may be taken, so only the rest of the address is compared.
    fn serve(&mut self, block: &[&str]) {
        let (command, host) = (block[0].strip_prefix("$ ").unwrap(), block[1].rsplit_once(':').unwrap().0);
        let script =
            format!("mkfifo out; {command} >out 2>&1 & {{ head -n 1; kill -INT $!; cat >/dev/null; }} <out; wait $!");
        let address = self.run(&script);
        assert!(address.starts_with(host) && self.status == 0, "{command}: {address}, status {}", self.status);
    }

    fn has(&mut self, program: &str) -> bool {
        !self.run(&format!("command -v {program}")).is_empty()
    }

    /// The block as it should be. Each command that prints something else adds a complaint.
    fn replay(&mut self, block: &[&str], complaints: &mut Vec<String>) -> Vec<String> {
        let mut lines = Vec::new();
        for exchange in block.chunk_by(|_, next| !next.starts_with("$ ")) {
            let command = exchange[0].strip_prefix("$ ").expect("a console block starts with a command");
            let output = self.run(command);
            let (mut shown, actual) = (&exchange[1..], Vec::from_iter(output.lines()));
            if !matches(shown, &actual) {
                complaints
                    .push(format!("$ {command}\n--- the page has\n{}\n--- it prints\n{output}", shown.join("\n")));
                shown = &actual;
            }
            lines.extend(exchange[..1].iter().chain(shown).map(|line| line.trim_end().to_owned()));
        }
        lines
    }

    /// The same for a page.
    fn follow(&mut self, page: &str, complaints: &mut Vec<String>) -> String {
        let (mut lines, mut fresh) = (page.lines(), Vec::<String>::new());
        while let Some(line) = lines.next() {
            let comment = fresh.last().and_then(|last| last.strip_prefix("<!-- ")?.strip_suffix(" -->"));
            let comment = comment.unwrap_or_default().to_owned();
            fresh.push(line.to_owned());
            let Some(language) = line.strip_prefix("```") else { continue };
            let block = Vec::from_iter(lines.by_ref().take_while(|line| *line != "```"));
            let runs = match comment.split_once(": ") {
                Some(("file", name)) => {
                    fs::write(self.folder.path().join(name), block.join("\n") + "\n").unwrap();
                    false
                }
                Some(("needs", program)) => self.has(program),
                None if comment == "server" => {
                    self.serve(&block);
                    false
                }
                _ => language == "console",
            };
            fresh.extend(if runs {
                self.replay(&block, complaints)
            } else {
                block.iter().map(|&l| l.into()).collect()
            });
            fresh.push("```".into());
        }
        fresh.join("\n") + "\n"
    }
}

/// The pictures in docs/ that the commands of a page have drawn otherwise.
fn stale_pictures(shell: &Shell, bless: bool) -> Vec<String> {
    let mut stale = Vec::new();
    for path in files("docs").filter(|path| path.extension() == Some("svg".as_ref())) {
        let Ok(drawn) = fs::read_to_string(shell.folder.path().join(path.file_name().unwrap())) else { continue };
        if !drawn.lines().eq(fs::read_to_string(&path).unwrap().lines()) {
            stale.push(format!("it draws {} otherwise", path.display()));
            if bless {
                fs::write(&path, drawn).unwrap();
            }
        }
    }
    stale
}

#[test]
fn every_page_shows_what_its_commands_print() {
    let (mut complaints, bless) = (Vec::new(), std::env::var_os("COHERER_BLESS").is_some());
    for path in
        files("docs").filter(|path| path.extension() == Some("md".as_ref())).chain([Path::new(ROOT).join("README.md")])
    {
        let (page, mut shell, mut own) = (fs::read_to_string(&path).unwrap(), Shell::new(), Vec::new());
        let fresh = shell.follow(&page, &mut own);
        assert!(shell.commands > 0 || !page.contains("```console"), "nothing of {} was run", path.display());
        own.extend(stale_pictures(&shell, bless));
        if bless && !own.is_empty() {
            fs::write(&path, fresh).unwrap();
        }
        complaints.extend(own.iter().map(|complaint| format!("{}: {complaint}", path.display())));
    }
    assert!(bless || complaints.is_empty(), "\n{}\nCOHERER_BLESS=1 puts this into the pages", complaints.join("\n"));
}

#[test]
fn a_page_that_shows_something_else_is_caught() {
    let complaints = |output: &str| {
        let (page, mut all) =
            (format!("<!-- file: f -->\n```\n1\n2\n3\n```\n```console\n$ cat f\n{output}```\n"), vec![]);
        Shell::new().follow(&page, &mut all);
        all.len()
    };
    assert_eq!(["1\n2\n3\n", "1\n…\n", "…\n3\n", "1\n…\n2\n3\n"].map(complaints), [0; 4]);
    assert_eq!(["", "1\n2\n", "1\n2\n4\n", "1\n2\n3\n4\n", "…\n2\n"].map(complaints), [1; 5]);
}
