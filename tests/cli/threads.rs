//! `--threads` changes no result.

use crate::harness::Folder;

#[test]
fn two_threads_give_the_same_report_and_certificate() {
    let cells = "(par k in 1..15 : !a{k}:!a{k}. 0)";
    let race = format!("{cells} | {}(?x. 0 + ?y. 0)", "tau. ".repeat(8));
    for (model, bound, status) in [(cells, "100000", 0), (cells, "20000", 3), (&race, "1000000", 1)] {
        let folder = Folder::with(model);
        let [one, two] = ["1", "2"].map(|threads| {
            folder.check(&["--threads", threads, "--max-states", bound, "--certificate", threads]).exits(status)
        });
        assert!(one == two && folder.read("1") == folder.read("2"), "{one}\n{two}");
    }
}
