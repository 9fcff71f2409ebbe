//! `lts --format svg` and `tikz`, and `check --report`. Both SVG and HTML are parsed as XML.

use crate::harness::{Folder, SPAWNER, STORE, run};
use roxmltree::{Document, Node, ParsingOptions};

fn parse(text: &str) -> Document<'_> {
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() }).unwrap()
}

fn content(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

/// The text shown by each element with exactly these classes.
fn shown(markup: &str, class: &str) -> Vec<String> {
    let lines = |node: Node| match node.has_tag_name("g") {
        true => node.children().filter(|child| child.has_tag_name("text")).map(content).collect::<Vec<_>>().join(" "),
        false => content(node),
    };
    parse(markup).descendants().filter(|node| node.attribute("class") == Some(class)).map(lines).collect()
}

fn tags(markup: &str, name: &str) -> Vec<String> {
    parse(markup).descendants().filter(|node| node.has_tag_name(name)).map(content).collect()
}

fn svg(model: &str, options: &[&str]) -> String {
    run("lts", model, &[&["--format", "svg"], options].concat()).exits(0).out
}

fn report_on(name: &str, model: &str, options: &[&str], status: i32) -> String {
    let folder = Folder::with("");
    folder.write(name, model);
    folder.run(&[&["check", name, "--report", "out.html"], options].concat()).exits(status);
    folder.read("out.html")
}

fn report(model: &str, status: i32) -> String {
    report_on("m.spt", model, &[], status)
}

#[test]
fn a_graph_marks_its_first_state_and_its_ticks() {
    let picture = svg(STORE, &[]);
    assert_eq!([shown(&picture, "initial"), shown(&picture, "state")], [["Store"], ["Full"]]);
    assert_eq!(shown(&picture, "label move"), ["?r", "?w"]);
    assert_eq!(shown(&picture, "label tick"), ["#c"]);
    let document = parse(&picture);
    let paths = document.descendants().filter(|node| node.has_tag_name("path"));
    let dashed = paths.filter(|path| path.attribute("stroke-dasharray") != Some("none"));
    assert_eq!(dashed.map(|path| path.parent().unwrap().attribute("class").unwrap()).collect::<Vec<_>>(), ["tick"]);
    assert_eq!(picture, svg(STORE, &[]));
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let picture = svg(include_str!("../../theories/memory-cell.spt"), &[]);
    assert!(picture.lines().eq(include_str!("../../docs/memory-cell.svg").lines()), "docs/pictures.md has the command");
}

#[test]
fn parallel_transitions_share_an_arrow_unless_one_is_a_tick() {
    let picture = svg("P := ?a. P + tau. P + #c. P;\nP", &[]);
    assert_eq!([shown(&picture, "label move"), shown(&picture, "label tick")], [["?a, τ"], ["#c"]]);
}

#[test]
fn long_terms_go_into_a_legend_and_many_states_into_tooltips() {
    let long = "L".repeat(70);
    let picture = svg(&format!("{long} := ?a. 0;\n{long}"), &[]);
    assert_eq!(shown(&picture, "initial"), ["0"]);
    assert_eq!(shown(&picture, "legend"), [format!(" 0  {long}"), " 1  0".into()]);
    let picture = svg("C{k} := ?a. C{(k + 1) % 50};\nC{0}", &[]);
    assert_eq!((shown(&picture, "state").len(), shown(&picture, "legend").len()), (49, 0));
    assert!(tags(&picture, "title").contains(&"49: C{49}".into()));
    assert_eq!(shown(&svg("C{k} := ?a. C{(k + 1) % 50};\nC{0}", &["--minimize", "strong"]), "label move"), ["?a"]);
}

#[test]
fn text_stays_text_in_a_graph() {
    let (model, odd) = ("P_1' := tau. #c_'. P_1';\nP_1'", "</svg>&\"\\{%$^~é\u{1}");
    let picture = svg(model, &["--silent", odd]);
    assert_eq!(shown(&picture, "initial"), ["P_1'"]);
    assert_eq!(shown(&picture, "label tick"), ["#c_'"]);
    assert_eq!(shown(&picture, "label move"), [odd.replace('\u{1}', "\u{fffd}")]);
    let written = |format| run("lts", model, &["--format", format, "--silent", odd]).exits(0);
    written("dot").says(r#"[label="</svg>&amp;\"\\{%$^~é"#);
    let tikz = written("tikz")
        .says(r"{P\symbol{95}1'};")
        .says(r"{\#c\symbol{95}'};")
        .says(r"{{<}/svg{>}\&\symbol{34}\symbol{92}\symbol{123}\%\symbol{36}\symbol{94}\symbol{126}U+00E9U+0001};");
    assert!(tikz.out.is_ascii() && tikz.out.matches('{').count() == tikz.out.matches('}').count());
}

#[test]
fn tikz_has_the_same_states_and_stays_within_the_lengths_of_tex() {
    let tikz = run("lts", STORE, &["--format", "tikz"]).exits(0).out;
    let count = |start| tikz.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!([r"\node[initial", r"\node[state", r"\draw[tick]", r"\draw[move]"].map(count), [1, 1, 1, 3]);
    let tall = run("lts", "C{k} := ?a. C{(k + 1) % 2000};\nC{0}", &["--format", "tikz"]).exits(0).out;
    let heights = tall.lines().filter_map(|line| line.split_once(" at (")?.1.split([',', ')']).nth(1)?.parse().ok());
    assert!((1000.0..16383.0).contains(&heights.fold(0.0, f64::max)));
}

#[test]
fn an_open_diamond_is_drawn_with_its_trace_its_gap_and_its_source() {
    let page = report("P := !go:!go. Q;\nQ := ?r. Q + ?w:?w. 0;\nP", 1);
    assert_eq!([shown(&page, "initial"), shown(&page, "fault")], [["P"], ["Q"]]);
    assert_eq!(shown(&page, "label move"), ["!go", "?r", "?w", "?w"]);
    assert_eq!([shown(&page, "label missing"), shown(&page, "gap")], [["?r"], ["no such step"]]);
    // The two transitions, and then the fix.
    assert_eq!(tags(&page, "mark"), ["?r", "?w:?w", "?r"]);
    assert_eq!(shown(&page, "verdict bad"), ["fails"]);
}

#[test]
fn each_kind_of_failure_has_its_picture() {
    const ENDS: &str = "?a:?a. ?b:?b. !x:!x. 0 + ?b:?b. ?a:?a. !y:!y. 0";
    let cases: [(&str, &str, &str, &[&str]); 11] = [
        ("coherent", "?a. 0", "gap", &["does not repeat"; 2]),
        ("coherent", "?a:?a. ?b:[?b, ?z]. 0 + ?b:?b. ?a:?a. 0", "gap", &["only with more blocking"]),
        ("coherent", ENDS, "fault", &["P", "!x:[!x]. 0", "!y:[!y]. 0"]),
        ("coherent", ENDS, "remark", &["≢"]),
        ("observable", "?a. !x. 0 + ?a. !y. 0", "fault", &["!x. 0", "!y. 0"]),
        ("deadlock-free", "(!a. 0) \\ [a]", "gap", &["no step"]),
        ("unique-normal-form", "tau. !x. 0 + tau. !y. 0", "fault", &["!x. 0", "!y. 0"]),
        ("determinate", "?a. !x. 0 + ?a. !y. 0", "remark", &["≁"]),
        ("weakly-determinate", "?a. 0 + tau. ?b. 0", "remark", &["≉"]),
        ("confluent", "?a. ?b. 0 + ?b. 0", "label missing", &["?a"]),
        ("confluent", ENDS, "remark", &["≁"]),
    ];
    for (property, term, class, expected) in cases {
        let page = report(&format!("P := {term};\nrefute {property} P;"), 0);
        assert_eq!(shown(&page, class), expected, "{property} {term}");
    }
}

#[test]
fn a_long_trace_is_shortened_in_the_picture_and_listed_below() {
    let page = report("C{k} := if k < 30 then ?i:?i. C{k + 1} else (?a. 0);\nC{0}", 1);
    assert_eq!([shown(&page, "label skipped"), shown(&page, "fault")], [["26 steps"], ["C{30}"]]);
    assert_eq!(shown(&page, "trace")[0].matches("?i").count(), 30);
}

#[test]
fn a_causality_cycle_is_drawn_with_its_instants() {
    let module = "module M:\ninput I; output A;\npause;\npresent I then present A else emit A end end\nend module";
    let page = report_on("m.strl", module, &[], 1);
    assert_eq!(shown(&page, "fault"), ["test A line 4", "emit A line 4"]);
    assert_eq!(tags(&page, "td"), ["1", "none", "none", "2", "I", "stuck"]);
    assert_eq!(tags(&page, "mark")[1], "emit A");
}

#[test]
fn a_proof_shows_what_it_rests_on_and_an_unknown_its_reason() {
    let family = "param n = 1;\nR := !r:!r. 0;\nprove coherent R^n for all n >= 1;";
    assert!(shown(&report(family, 0), "because")[0].contains("R is coherent"));
    let server = include_str!("../../theories/server.spt");
    let page = report_on("m.spt", server, &["--engine", "symbolic"], 0);
    assert!(shown(&page, "invariant")[0].contains("at most one of Lock"));
    let page = report_on("m.spt", SPAWNER, &["--engine", "explicit", "--max-states", "5"], 3);
    assert_eq!(shown(&page, "verdict open"), ["unknown"]);
    assert_eq!(shown(&page, "lead"), ["Not decided: the bound of 5 states was met"]);
}

#[test]
fn a_report_has_the_model_as_text_and_nothing_that_runs_or_loads() {
    let comment = "// </script><script>alert(1)</script> <img src=x> &amp; ]]> <!-- `";
    let model = format!("P_1' := ?a'. 0; {comment}\nprove coherent P_1';\nprove coherent (!b:!b. 0) \\ [b];");
    let page = report_on("a&b'.spt", &model, &[], 1);
    assert_eq!(tags(&page, "h1"), ["a&b'.spt"]);
    assert_eq!(shown(&page, "listing")[0].trim(), model);
    assert!(tags(&page, "pre").iter().any(|line| line.ends_with(comment)));
    assert!(shown(&page, "warning")[0].contains("has no partner"));
    assert_eq!(tags(&page, "h3").len(), 2);
    for node in parse(&page).descendants() {
        assert!(!["script", "img", "link"].contains(&node.tag_name().name()) && !node.has_attribute("src"));
        assert!(node.attribute("href").is_none_or(|link| link.starts_with('#')));
    }
    assert!(!page.contains("url(") && !page.contains("@import"));
}

#[test]
fn a_report_has_the_warnings_about_the_term_of_the_command_line() {
    let page = report_on("m.spt", STORE, &["--process", "(!b:!b. 0) \\ [b]"], 0);
    assert!(shown(&page, "warning").concat().contains("has no partner"));
}

#[test]
fn a_report_replaces_neither_the_model_nor_a_file_when_the_model_is_bad() {
    let folder = Folder::with(STORE);
    folder.check(&["--report", "m.spt"]).exits(2).warns("is the model itself");
    folder.check(&["--report", "none/out.html"]).exits(2).warns("its folder does not exist");
    folder.write("out.html", "old");
    folder.write("m.spt", "P :=");
    folder.check(&["--report", "out.html"]).exits(2);
    assert_eq!((folder.read("out.html"), folder.names().len()), ("old".into(), 2));
}
