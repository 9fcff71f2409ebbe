//! What a user without the repository has: the theories, the help, the manual page, completions and colour.

use crate::harness::{Folder, Run, STORE};
use std::path::Path;

#[test]
fn every_theory_is_bundled_listed_and_written() {
    let (folder, own) = (Folder::with(""), Path::new(env!("CARGO_MANIFEST_DIR")).join("theories"));
    let list = folder.run(&["theories"]).exits(0).says("The store of the paper's section 3").out;
    folder.run(&["theories", "--write", "a/b"]).exits(0);
    let files =
        Vec::from_iter(own.read_dir().unwrap().map(|entry| entry.unwrap()).filter(|file| file.path().is_file()));
    assert_eq!(list.lines().count(), files.len(), "a new theory is bundled once src/theories.rs is rebuilt");
    for file in files {
        let (name, text) = (file.file_name().into_string().unwrap(), std::fs::read_to_string(file.path()).unwrap());
        assert!(list.lines().any(|line| line.strip_prefix(&name).is_some_and(|rest| rest.trim().len() > 10)), "{name}");
        assert_eq!(folder.read(&format!("a/b/{name}")), text);
    }
    assert_eq!(folder.run(&["theories", "store"]).exits(0).out, folder.read("a/b/store.spt"));
    folder.run(&["theories", "../m.spt"]).exits(2).warns("there is no theory");
}

#[test]
fn writing_the_theories_changes_no_file() {
    let folder = Folder::with("");
    folder.write("store.spt", "mine");
    folder.run(&["theories", "--write", "."]).exits(2).warns("store.spt exists and differs");
    assert_eq!((folder.names(), folder.read("store.spt")), (vec!["m.spt".into(), "store.spt".into()], "mine".into()));
    for _ in 0..2 {
        folder.run(&["theories", "pool", "--write", "."]).exits(0).warns("pool.spt");
    }
}

fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.run(&["--help"]).exits(0).out;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[cfg(unix)]
#[test]
fn every_command_has_an_example_that_works() {
    let (folder, binary) = (Folder::with(""), env!("CARGO_BIN_EXE_coherer"));
    let commands = commands(&folder);
    assert!(commands.len() > 10, "{commands:?}");
    for command in [""].into_iter().chain(commands.iter().map(String::as_str)) {
        let help = folder.run(&Vec::from_iter([command, "--help"].into_iter().filter(|word| !word.is_empty()))).out;
        let examples = help.split_once("Examples:\n").unwrap_or_else(|| panic!("{help}")).1;
        assert!(examples.contains(&format!("coherer {command}")), "{help}");
        // A server needs a client.
        for example in examples.lines().filter(|line| line.starts_with("  ") && !["serve", "lsp"].contains(&command)) {
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", &format!("coherer() {{ \"$0\" \"$@\"; }}; {example}"), binary]);
            Run::from(shell.current_dir(folder.path("")).output().unwrap()).exits(0);
        }
    }
}

#[test]
fn the_manual_page_and_the_completions_know_every_command() {
    let folder = Folder::with("");
    let page = folder.run(&["manual"]).exits(0).says(".TH coherer 1").says("\\-\\-max\\-states").says("NO_COLOR");
    let scripts = ["bash", "zsh", "fish"].map(|shell| folder.run(&["completions", shell]).exits(0).says("max-states"));
    for command in commands(&folder) {
        assert!(page.out.contains(&format!(".SH \"COHERER {}\"", command.to_uppercase())), "{command}");
        assert!(scripts.iter().all(|script| script.out.contains(&command)), "{command}");
    }
}

#[test]
fn colour_marks_verdicts_and_errors_but_never_json() {
    let folder = Folder::with(format!("{STORE}; prove coherent Store; refute coherent ?a. 0; prove coherent ?a. 0;"));
    let coloured = |arguments: &[&str]| {
        Run::from(folder.command(arguments).env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").output().unwrap())
    };
    let run = coloured(&["check", "m.spt"]).says("32mholds").says("32mfails, as stated").says("31mfails\x1b[0m (");
    let plain = ["1", "31", "32", "0"].iter().fold(run.out, |text, code| text.replace(&format!("\x1b[{code}m"), ""));
    assert_eq!(plain, folder.run(&["check", "m.spt"]).out);
    coloured(&["check", "none.spt"]).warns("31merror");
    assert_eq!(coloured(&["check", "m.spt", "--json"]), folder.run(&["check", "m.spt", "--json"]));
}
