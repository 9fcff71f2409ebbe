//! `coherer repair`, and the fix at the end of a failed `check`.

use crate::harness::{Folder, Run, STORE, check, run};
use serde_json::{Value, json};

const CELL: &str = "// Old, then new: café.\n\
    Cell := ?read. !old:!old. Cell   // before\n\
    \t+ ?write. Full;\n\
    Full := ?read. !new:!new. Full;\n\n\
    (Cell | !write. 0 | !read. 0) \\ [read, write]\n";
const SILENT_CHOICE: &str = "tau. !a:!a. 0 + tau. !b:!b. 0";

fn mended_cell() -> String {
    CELL.replace("?read. !old", "?read:[?write]. !old")
}

fn repair(model: &str, options: &[&str]) -> Run {
    run("repair", model, options)
}

/// Applies a unified diff, and requires each old line to be where it says.
fn patched(text: &str, diff: &str) -> String {
    let diff = diff.replace("\n\\ No newline at end of file\n", "\0");
    let mut old = (1..).zip(text.split_inclusive('\n')).peekable();
    let mut new = String::new();
    for line in diff.strip_prefix("--- a/m.spt\n+++ b/m.spt\n").unwrap().split_inclusive(['\n', '\0']) {
        if let Some(header) = line.strip_prefix("@@ -") {
            let start: usize = header.split_once(',').unwrap().0.parse().unwrap();
            while let Some((_, kept)) = old.next_if(|&(number, _)| number < start) {
                new += kept;
            }
            continue;
        }
        let (mark, line) = line.trim_end_matches('\0').split_at(1);
        if mark != "+" {
            assert_eq!(old.next().unwrap().1, line);
        }
        if mark != "-" {
            new += line;
        }
    }
    new.extend(old.map(|(_, kept)| kept));
    new
}

/// The JSON, the diff and `--write` all give this text, and it is coherent.
#[track_caller]
fn becomes(model: &str, options: &[&str], expected: &str) -> Value {
    let folder = Folder::with(model);
    let answer = folder.run(&[&["repair", "m.spt", "--json", "--write"], options].concat()).exits(0).json();
    assert_eq!(answer["model"], expected);
    assert_eq!(patched(model, answer["diff"].as_str().unwrap()), expected);
    assert_eq!(folder.read("m.spt"), expected);
    folder.run(&["check", "m.spt"]).exits(0);
    answer
}

#[test]
fn a_repair_is_a_diff_with_its_reasons_and_its_price() {
    let folder = Folder::with(CELL);
    let expected = "main: coherent after 1 edit, the fewest possible\n\n\
        --- a/m.spt\n+++ b/m.spt\n@@ -1,5 +1,5 @@\n // Old, then new: café.\n\
        -Cell := ?read. !old:!old. Cell   // before\n\
        +Cell := ?read:[?write]. !old:!old. Cell   // before\n \t+ ?write. Full;\n\
        \x20Full := ?read. !new:!new. Full;\n \n\n\
        m.spt:2:9: add ?write to `?read`, since the handshake on read (lines 2 and 6) \
        races the handshake on write (lines 3 and 6)\n\
        m.spt:2:9: `?read` can no longer fire\n\
        m.spt:2:16: `!old:!old` can no longer fire\n";
    assert_eq!(folder.run(&["repair", "m.spt"]).exits(0).quietly().out, expected);
    assert_eq!(folder.read("m.spt"), CELL);
    becomes(CELL, &[], &mended_cell());
}

#[test]
fn changes_share_a_hunk_if_their_contexts_meet() {
    let model = format!("A := ?a. B;\n{}B := ?b. C;\n{}C := ?c. 0; A", "//\n".repeat(6), "//\n".repeat(7));
    let expected = model.replace("?a.", "?a:[?a].").replace("?b.", "?b:[?b].").replace("?c.", "?c:[?c].");
    let answer = becomes(&model, &[], &expected);
    let headers = answer["diff"].as_str().unwrap().lines().filter(|line| line.starts_with("@@"));
    assert_eq!(Vec::from_iter(headers), ["@@ -1,11 +1,11 @@", "@@ -13,4 +13,4 @@"]);
}

#[test]
fn all_lists_read_before_write_too() {
    repair(CELL, &["--all"]).exits(0).says("repair 2 of 2:").says("m.spt:4:9: `?read` can no longer fire");
    let answer = repair(CELL, &["--all", "--json"]).exits(0).json();
    assert_eq!(answer["others"].as_array().unwrap().len(), 1);
    assert_eq!(answer["others"][0]["model"], CELL.replace("?write. Full", "?write:[?read]. Full"));
    assert_eq!(repair(CELL, &["--json"]).json().get("others"), None);
}

#[test]
fn the_repair_that_loses_fewest_prefixes_comes_first() {
    let model = CELL.replace("!old:!old.", "!old:!old. !more:!more.");
    let answer = becomes(&model, &[], &model.replace("?write. Full", "?write:[?read]. Full"));
    assert_eq!(answer["lost"].as_array().unwrap().len(), 2);
}

#[test]
fn every_spelling_of_a_prefix_is_edited_in_place() {
    for (before, after) in [
        ("?a", "?a:[?a]"),
        ("? a ", "? a:[?a] "),
        ("?a:[]", "?a:[?a]"),
        ("?a : [ ]", "?a : [ ?a]"),
        ("?a:[ // none ]\n]", "?a:[ // none ]\n?a]"),
        ("?a:?b", "?a:[?b, ?a]"),
        ("?a // : why\n : // this\n ?b", "?a // : why\n : // this\n [?b, ?a]"),
        ("?a:[?b,!c]", "?a:[?b,!c, ?a]"),
        ("?a:[?b, // one\n  !c // two ]\n]", "?a:[?b, // one\n  !c, ?a // two ]\n]"),
        ("!a{1+1, 3}", "!a{1+1, 3}:[!a{1+1, 3}]"),
        ("!a{1 // }\n}:?b{2}", "!a{1 // }\n}:[?b{2}, !a{1 }]"),
        ("!a {1}:[?b{1..2}]", "!a {1}:[?b{1..2}, !a {1}]"),
        ("#c", "#c:[#c]"),
    ] {
        becomes(&format!("{before}. 0\n"), &[], &format!("{after}. 0\n"));
    }
    for (before, after) in
        [("tau", "tau:[?a]"), ("τ", "τ:[?a]"), ("τ:?b", "τ:[?b, ?a]"), ("tau : ?b", "tau : [?b, ?a]")]
    {
        becomes(&format!("{before}. 0 + ?a:?a. 0\n"), &[], &format!("{after}. 0 + ?a:?a. 0\n"));
    }
}

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encode; 7] = [
        &|text| format!("// 𝄞 τ\u{2028}{text}").into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&format!("\u{feff}// 𝄞\n{text}"), u16::to_le_bytes),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
        &|text| b"// \x80 \x85\n".iter().copied().chain(text.chars().map(|c| c as u8)).collect(),
    ];
    for (encode, end) in encodings.iter().flat_map(|encode| ["\n", "\r\n", "\r"].map(|end| (encode, end))) {
        let folder = Folder::with(encode(&CELL.replace('\n', end)));
        folder.run(&["repair", "m.spt", "--write"]).exits(0).warns("wrote m.spt");
        assert_eq!(std::fs::read(folder.path("m.spt")).unwrap(), encode(&mended_cell().replace('\n', end)));
        assert_eq!(folder.names(), ["m.spt"]);
    }
}

#[cfg(unix)]
#[test]
fn write_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(CELL);
    symlink("m.spt", folder.path("link.spt")).unwrap();
    let permit = |mode| std::fs::set_permissions(folder.path("m.spt"), PermissionsExt::from_mode(mode)).unwrap();
    permit(0o444);
    folder.run(&["repair", "link.spt", "--write"]).exits(2).warns("read-only");
    permit(0o640);
    folder.run(&["repair", "link.spt", "--write"]).exits(0);
    assert!(folder.path("link.spt").is_symlink());
    assert_eq!(folder.read("m.spt"), mended_cell());
    assert_eq!(folder.path("m.spt").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn standard_input_is_repaired_but_not_written() {
    let folder = Folder::with("");
    folder.pipe(&["repair", "-"], CELL).exits(0).says("<stdin>:2:9: add ?write");
    folder.pipe(&["repair", "-", "--write"], CELL).exits(2).warns("--write needs a file");
}

#[test]
fn a_coherent_model_is_left_alone() {
    assert_eq!(repair(STORE, &["--write"]).exits(0).quietly().out, "Store: coherent as it stands\n");
    let answer = repair(STORE, &["--json"]).json();
    assert_eq!([&answer["edits"], &answer["model"]], [&json!([]), &json!(STORE)]);
}

#[test]
fn every_goal_is_repaired_unless_a_process_is_named() {
    let model = "A := ?a. 0; B := ?b. 0; C := ?c. 0; prove coherent A; prove coherent B; refute coherent C;";
    becomes(model, &[], &model.replace("?a.", "?a:[?a].").replace("?b.", "?b:[?b]."));
    assert_eq!(repair(model, &["--process", "C", "--json"]).exits(0).json()["model"], model.replace("?c.", "?c:[?c]."));
    repair(model, &["--process", "D"]).exits(2).warns("`D` is not defined");
}

#[test]
fn an_edit_to_a_template_counts_once() {
    let model = "Count{k} := if k < 5 then ?inc{k}. Count{k+1} else 0; Count{0}";
    let answer = becomes(model, &[], &model.replace("?inc{k}", "?inc{k}:[?inc{k}]"));
    assert_eq!(answer["edits"].as_array().unwrap().len(), 1);
}

/// In the first instance `?b` is a name for `?a`, though `P` does not mention it yet.
#[test]
fn a_new_blocker_is_renamed_as_its_call_says() {
    let model = "P := ?a. P + !a:?a. Q; Q := ?a. Q; R := ?b:?b. R + P; (P(a = b, b = a) | P) \\ [a]";
    repair(model, &["--all"]).exits(0).says("add !a to `!a:?a`").says("add ?b to `!a:?a`");
}

#[test]
fn the_branches_of_a_loop_are_ordered_by_a_range() {
    let model = "param n = 4; A := sum k in 1..n : ?r{k}:?r{k}. !g{k}:!g{k}. A; A";
    let answer = becomes(model, &["--all"], &model.replace(":?r{k}", ":[?r{k}, ?r{1..k-1}]"));
    assert_eq!(answer["others"][0]["edits"][0]["label"], "?r{k+1..n}");
}

#[test]
fn a_goal_for_all_n_is_proved_again() {
    let model = "param n = 3; Cell(i, o) := ?i. !o. Cell(i, o);\n\
        Pipe := (par k in 0..n-1 : Cell(c{k}, c{k+1})) \\ [c{1..n-1}]; prove coherent Pipe for all n >= 1;";
    becomes(model, &[], &model.replace("?i. !o.", "?i:[?i]. !o:[!o]."));
    repair(model, &[]).says("2 edits").says("coherent Pipe for all n >= 1: holds");
}

#[test]
fn a_larger_instance_that_fails_is_repaired_too() {
    let model = "param n = 1; P := ?a. 0 | (if n > 2 then ?b. 0 else 0); prove coherent P for all n >= 1;";
    let answer = becomes(model, &[], &model.replace("?a.", "?a:[?a].").replace("?b.", "?b:[?b]."));
    assert_eq!(answer["goals"][0]["verdict"], "holds");
    let hopeless = model.replace("?b. 0", SILENT_CHOICE);
    repair(&hopeless, &[]).exits(1).says("P: no repair exists").says("at n = 3");
}

#[test]
fn a_goal_for_all_n_that_stays_unknown_is_no_success() {
    // From n = 4 on, a thread has too many clocks for its predictions to be compared.
    let model =
        "param n = 1; T := ?b. T; P := ?a. 0 | (if n > 3 then ?b. (T | 0_[c, d, e, f, g, h, i, j, k, l, m]) else 0);
        prove coherent P for all n >= 1;";
    let folder = Folder::with(model);
    folder.run(&["repair", "m.spt", "--write"]).exits(3).says("for all n >= 1: unknown");
    assert_eq!(folder.read("m.spt"), model.replace("?a.", "?a:[?a]."));
}

#[test]
fn a_tick_is_named_by_the_prefix_that_is_edited() {
    let model = "Idle := #c. Idle;\nOnce := #c:?x. 0;\nIdle | Once | 0_[]";
    for edit in repair(model, &["--all", "--json"]).exits(0).json()["edits"].as_array().unwrap() {
        let expected = format!("the tick #c (line {}) neither repeats nor blocks itself", edit["place"]["line"]);
        assert_eq!(edit["settles"], expected);
    }
    repair(model, &["--all"]).says("add #c to `#c:?x`, since the tick #c (line 2)");
}

#[test]
fn without_a_repair_the_race_is_shown() {
    let folder = Folder::with(SILENT_CHOICE);
    let run = folder.run(&["repair", "m.spt", "--write"]).exits(1).says("main: no repair exists");
    run.says("--> m.spt:1:1\n").says("--> m.spt:1:17\n").says("hint: --any-label");
    assert_eq!(folder.read("m.spt"), SILENT_CHOICE);
    let answer = repair(SILENT_CHOICE, &["--json", "--any-label"]).exits(1).json();
    assert_eq!([&answer["verdict"], &answer["edits"], &answer["model"]], [&json!("fails"), &json!([]), &Value::Null]);
    assert_eq!(answer["counterexample"]["kind"], "diamond");
}

#[test]
fn a_race_behind_other_edits_names_them() {
    let run = repair(&format!("?x. ({SILENT_CHOICE})"), &[]).exits(1).says("1. ?x");
    run.says("note: this race is shown after adding ?x to `?x` (line 1)");
}

#[test]
fn coherence_is_not_bought_with_a_lock() {
    let model = "(?w. 0 | !w. !a:!a. 0 | !w. !b:!b. 0) \\ [w]";
    check(model.replace("?w.", "?w:?w."), &[]).exits(0).warns("priority lock");
    repair(model, &[]).exits(1).says("no repair exists");
}

#[test]
fn any_label_lets_a_prefix_wait_for_another_thread() {
    let model = "(?w. 0 | !w. !a:!a. 0 | !w. !b:!b. 0 | ?go:?go. 0) \\ [w]";
    let answer = repair(model, &["--any-label", "--json"]).exits(0).json();
    assert!(
        answer["edits"].as_array().unwrap().iter().any(|edit| !["?w", "!w"].contains(&edit["label"].as_str().unwrap()))
    );
    check(answer["model"].as_str().unwrap(), &[]).exits(0).quietly();
}

/// Neither needs a trial of every set of edits to the two threads.
#[test]
fn look_alike_threads_are_made_congruent_or_found_to_differ() {
    let model = "P := ?a:[?a, !b]. !b:!b. ?c:?c. !d:!d. 0; Q := ?a:?a. !b:!b. ?c:?c. !d:[!d, ?c]. 0; tau. P + tau. Q";
    let expected = model.replace("?a:?a", "?a:[?a, !b]").replace("!d:!d", "!d:[!d, ?c]");
    becomes(model, &["--any-label"], &expected);
    repair(&model.replace("[?a, !b]", "[?a, !x]"), &["--any-label"]).exits(1);
}

#[test]
fn a_search_that_meets_a_bound_is_unknown() {
    let run = repair(CELL, &["--timeout", "0.000001"]).exits(3).says("main: unknown, no repair was found");
    run.says("the time ran out").says("hint: raise --timeout");
}

#[test]
fn each_of_two_clocks_gets_its_blocker() {
    repair("P := #c. #d. P; P", &[]).exits(0).says("#c:[#c]. #d:[#d]. P");
}

/// The search is interrupted, which ends it as a deadline does, as soon as it has a repair and tries another.
#[test]
fn out_of_time_the_best_repair_so_far_is_shown() {
    use coherer::{Model, Options, Request, Source, Verdict};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
    let model = Model::new(Source::new("m.spt", CELL).unwrap()).unwrap();
    let stopped_at = |limit: usize| {
        let (mut options, flag, tried) = (Options::default(), Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
        options.interrupt = Some(flag.clone());
        options.on_progress(move |progress| {
            flag.fetch_or(progress.engine == "repair" && tried.fetch_add(1, Relaxed) == limit, Relaxed);
        });
        coherer::repair(&model, &Request::default(), &options).unwrap()
    };
    let early = (0..10).map(stopped_at).find(|repair| repair.fix.is_some()).unwrap();
    assert_eq!(early.verdict, Verdict::Unknown, "{early}");
    assert!(early.to_string().contains("coherent after 1 edit, perhaps not the"), "{early}");
    check(early.fix.unwrap().model, &[]).exits(0);
}

#[test]
fn a_failed_check_ends_with_the_fix_or_points_to_repair() {
    let ending = "  fix, with 1 edit:\n    m.spt:2:9: add ?write to `?read`\n  \
        hint: `coherer repair m.spt` shows this as a diff, and applies it with --write\n";
    assert!(check(CELL, &[]).exits(1).out.ends_with(ending));
    assert_eq!(check(CELL, &["--json"]).goal()["fix"], repair(CELL, &["--json"]).json()["edits"]);
    check(SILENT_CHOICE, &[]).exits(1).says("hint: `coherer repair m.spt` searches");
    assert!(!check("refute coherent ?a. 0;", &[]).exits(0).out.contains("repair"));
}
