//! No output costs the user a model, an input, another output, or the attributes of a file.

use crate::harness::{Folder, Run, STORE};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

const FLAGS: [&str; 3] = ["--certificate", "--report", "--witness"];
const ABRO: &str = include_str!("../../theories/abro.strl");

#[track_caller]
fn refused(run: Run, cause: &str) {
    assert_eq!(run.exits(2).warns(cause).out, "");
}

fn appending(folder: &Folder, name: &str) -> File {
    File::options().append(true).open(folder.path(name)).unwrap()
}

#[test]
fn no_output_replaces_a_model() {
    let folder = Folder::with(STORE);
    folder.write("abro.strl", ABRO);
    for model in ["a.spt", "a.ccs", "a.cwb", "a.caal", "a.strl", "a.aut", "B.SPT"] {
        folder.write(model, "old");
        for flag in FLAGS {
            refused(folder.check(&[flag, model]), "is a model");
        }
        refused(folder.run(&["react", "abro.strl", "--vcd", model]), "is a model");
        assert_eq!(folder.read(model), "old");
    }
}

#[test]
fn no_output_replaces_a_model_through_a_link() {
    let folder = Folder::with(STORE);
    folder.write("a.spt", "old");
    symlink("a.spt", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("a.spt"), folder.path("hard")).unwrap();
    fs::hard_link(folder.path("m.spt"), folder.path("own")).unwrap();
    fs::create_dir(folder.path("cnf")).unwrap();
    symlink("../a.spt", folder.path("cnf/claim1-safe.cnf")).unwrap();
    refused(folder.check(&["--certificate", "soft"]), "a link to the model");
    refused(folder.check(&["--certificate", "hard"]), "a link to the model");
    refused(folder.check(&["--certificate", "own"]), "the model itself");
    refused(folder.check(&["--export-cnf", "cnf"]), "a link to the model");
    assert_eq!(folder.read("a.spt"), "old");
}

#[test]
fn no_output_replaces_the_file_on_standard_input() {
    let folder = Folder::with(STORE);
    folder.write("abro.strl", ABRO);
    for (arguments, text) in
        [(["check", "-", "--certificate", "in"], STORE), (["react", "abro.strl", "--vcd", "in"], ";")]
    {
        folder.write("in", text);
        let input = File::open(folder.path("in")).unwrap();
        refused(folder.command(&arguments).stdin(input).output().unwrap().into(), "the file on standard input");
        assert_eq!(folder.read("in"), text);
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = Folder::with(STORE);
    symlink("same", folder.path("link")).unwrap();
    for other in ["same", "./same", "link"] {
        refused(folder.check(&["--certificate", "same", "--report", other]), "two outputs");
    }
    refused(folder.check(&["--certificate", "same", "--export-cnf", "same"]), "two outputs");
    refused(folder.check(&["--certificate", "claim1-safe.cnf", "--export-cnf", "."]), "another output");
    assert_eq!(folder.names(), ["link", "m.spt"]);
    folder.check(&["--certificate", "/dev/null", "--report", "/dev/null"]).exits(0);
}

#[test]
fn no_output_replaces_the_file_of_a_standard_stream() {
    let folder = Folder::with("?a. 0");
    folder.write("log", "old\n");
    let check = || folder.command(&["check", "m.spt", "--certificate", "log"]);
    refused(check().stdout(appending(&folder, "log")).output().unwrap().into(), "where standard output goes");
    Run::from(check().stderr(appending(&folder, "log")).output().unwrap()).exits(2);
    assert!(folder.read("log").starts_with("old\nerror: log is where standard error goes"));
    let repair = folder.command(&["repair", "m.spt", "--write"]).stdout(appending(&folder, "m.spt")).output();
    refused(repair.unwrap().into(), "where standard output goes");
    assert_eq!(folder.read("m.spt"), "?a. 0");
}

#[test]
fn a_descriptor_is_appended_to() {
    let folder = Folder::with(STORE);
    let verdict = folder.run(&["check", "m.spt", "--certificate", "c"]).exits(0).out;
    let certificate = folder.read("c");
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for (redirection, before) in [
        ("/dev/stdout >> log", format!("old\n{verdict}")),
        ("link >> log", format!("old\n{verdict}")),
        ("/dev/stdout > log", verdict.clone()),
        ("/dev/stdout | cat >> log", format!("old\n{verdict}")),
        ("/dev/stderr 2>> log", "old\n".into()),
        ("/dev/fd/7 7>> log", "old\n".into()),
    ] {
        folder.write("log", "old\n");
        let script = format!("\"$0\" check m.spt --certificate {redirection}");
        Run::from(folder.shell(&script).output().unwrap()).exits(0);
        assert_eq!(folder.read("log"), before + &certificate, "{redirection}");
    }
}

#[test]
fn a_file_keeps_its_owner_its_mode_and_its_hard_links() {
    for linked in [false, true] {
        let folder = Folder::with("?a. 0");
        let model = folder.path("m.spt");
        fs::set_permissions(&model, Permissions::from_mode(0o640)).unwrap();
        // Only root can give a file away.
        let _ = chown(&model, Some(1234), Some(4321));
        if linked {
            fs::hard_link(&model, folder.path("twin")).unwrap();
        }
        let attributes =
            || fs::metadata(&model).map(|file| (file.uid(), file.gid(), file.mode(), file.nlink())).unwrap();
        let before = attributes();
        let names = folder.names();
        folder.run(&["repair", "m.spt", "--write"]).exits(0);
        assert_eq!(attributes(), before);
        assert_eq!(folder.names(), names);
        for name in names {
            assert_eq!(folder.read(&name), "?a:[?a]. 0");
        }
    }
}

#[test]
fn a_failed_write_leaves_a_linked_file_as_it_was() {
    let folder = Folder::with(STORE);
    folder.write("c", "old");
    fs::hard_link(folder.path("c"), folder.path("twin")).unwrap();
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" check m.spt --certificate c";
    Run::from(folder.shell(script).output().unwrap()).exits(2).warns("cannot write c");
    assert_eq!(folder.read("c"), "old");
    assert_eq!(folder.names(), ["c", "m.spt", "twin"]);
}

#[test]
fn a_dangling_link_gets_its_target() {
    let folder = Folder::with(STORE);
    fs::create_dir(folder.path("out")).unwrap();
    symlink("../real", folder.path("out/c")).unwrap();
    symlink("../mine", folder.path("out/store.spt")).unwrap();
    folder.check(&["--certificate", "out/c"]).exits(0);
    folder.run(&["verify", "real"]).exits(0);
    folder.run(&["theories", "store", "--write", "out"]).exits(0);
    assert_eq!(folder.read("mine"), include_str!("../../theories/store.spt"));
    assert!(folder.path("out/c").is_symlink() && folder.path("out/store.spt").is_symlink());
    symlink("circle", folder.path("circle")).unwrap();
    refused(folder.check(&["--certificate", "circle"]), "in a circle");
}
