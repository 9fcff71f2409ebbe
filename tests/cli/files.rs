//! Standard input, pipes and certificate files.

use crate::harness::{Folder, Run, STORE};

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with(STORE);
    assert_eq!(folder.pipe(&["check", "-", "--certificate", "c"], STORE), folder.run(&["check", "m.spt"]).exits(0));
    folder.pipe(&["verify", "-"], folder.read("c")).exits(0).says("coherent Store: holds");
    folder.pipe(&["verify", "c", "--against", "-"], STORE).exits(0);
    folder.pipe(&["verify", "-", "--against", "-"], folder.read("c")).exits(2).warns("both be standard input");
    folder.pipe(&["step", "-"], "?a.").exits(2).warns("<stdin>:1:4");
}

#[test]
fn a_missing_file_is_named() {
    let folder = Folder::with(STORE);
    folder.run(&["check", "other.spt"]).exits(2).warns("cannot read other.spt");
    folder.run(&["check", "."]).exits(2).warns("cannot read .");
    folder.run(&["verify", "c"]).exits(2).warns("cannot read c");
}

#[test]
fn a_closed_pipe_changes_neither_status_nor_certificate() {
    let folder = Folder::with("?a. 0");
    for (arguments, status) in
        [(&["check", "m.spt", "--certificate", "c"][..], 1), (&["step", "m.spt", "--json"], 0), (&["lts", "m.spt"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::from(folder.command(arguments).stdout(writer).output().unwrap()).exits(status).quietly();
    }
    folder.run(&["verify", "c"]).exits(0);
}

#[test]
fn a_certificate_replaces_the_old_file_whole() {
    let folder = Folder::with(STORE);
    folder.write("c", "longer than the new one".repeat(1000));
    std::fs::hard_link(folder.path("c"), folder.path("link")).unwrap();
    folder.check(&["--certificate", "c"]).exits(0);
    folder.run(&["verify", "c", "--against", "m.spt"]).exits(0);
    #[cfg(unix)]
    assert_eq!(folder.read("link"), folder.read("c"));
    assert_eq!(folder.names(), ["c", "link", "m.spt"]);
}

#[test]
fn bad_input_leaves_the_old_certificate() {
    let folder = Folder::with("?a.");
    folder.write("c", "old");
    folder.check(&["--certificate", "c"]).exits(2);
    assert_eq!(folder.read("c"), "old");
}

#[test]
fn a_bad_destination_is_refused_before_the_work() {
    let folder = Folder::with(STORE);
    for (path, cause) in
        [("./m.spt", "the model itself"), (".", "a folder"), ("no/c", "does not exist"), ("-", "name a file")]
    {
        assert_eq!(folder.check(&["--certificate", path]).exits(2).warns(cause).out, "");
    }
    assert_eq!((folder.names(), folder.read("m.spt")), (vec!["m.spt".into()], STORE.into()));
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let folder = Folder::with(STORE);
    folder.write("real", "old");
    std::os::unix::fs::symlink("real", folder.path("c")).unwrap();
    folder.check(&["--certificate", "c"]).exits(0);
    assert!(folder.path("c").is_symlink());
    folder.run(&["verify", "real"]).exits(0);
}

#[test]
fn verify_refuses_another_model_and_a_damaged_file() {
    let folder = Folder::with(STORE);
    folder.check(&["--certificate", "c"]).exits(0);
    folder.write("other.spt", STORE.replace("?r:?w", "?r"));
    folder.run(&["verify", "c", "--against", "other.spt"]).exits(1).says("not the text of other.spt");
    let whole = folder.read("c");
    for damaged in ["", STORE, &whole[..whole.len() / 2], &"[".repeat(1_000_000), &"{\"a\":".repeat(100_000)] {
        folder.pipe(&["verify", "-"], damaged).exits(1).says("certificate refused");
    }
    assert_eq!(folder.run(&["verify", "m.spt", "--json"]).exits(1).json()["accepted"], false);
}
