//! What each route answers.

use super::{Server, about};
use crate::harness::{Folder, SPAWNER, STORE};
use serde_json::{Value, json};

const RACE: &str = "S := ?r. S + ?w:?w. 0; // </script><b>\nS";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn mark(line: usize, column: usize, length: usize) -> Value {
    json!({"line": line, "column": column, "length": length})
}

#[test]
fn start_gives_the_file_as_it_is_now() {
    let server = Server::new();
    server.folder.write("m.spt", b"\xff\xfe0\0\r\0\n\0");
    let start = server.ask("start", json!({}));
    assert_eq!(start["file"], json!({"name": "m.spt", "language": "spt", "text": "0\n"}));
    assert!(list(&start["theories"]).iter().any(|one| one["name"] == "relay.ccs" && one["language"] == "ccs"));
}

#[test]
fn a_caal_project_is_opened_as_its_text() {
    let folder = Folder::with("");
    folder.write("p.caal", json!({"title": "p", "ccs": "A = a.A;"}).to_string());
    let start = Server::start(folder, &["p.caal"]).ask("start", json!({}));
    assert_eq!(start["file"], json!({"name": "p.ccs", "language": "ccs", "text": "A = a.A;"}));
}

#[test]
fn read_marks_an_error_in_each_language() {
    let server = Server::new();
    let cases = [
        ("m.spt", "// τ\nP := τ. Qq; P", mark(2, 9, 2)),
        ("m.ccs", "A = a.bb;", mark(1, 9, 1)),
        ("m.strl", "module M:\noutput O;\nemit Pp\nend module", mark(3, 6, 2)),
    ];
    for (name, text, expected) in cases {
        let reading = server.ask("read", about(text, json!({"name": name})));
        assert_eq!((&reading["valid"], &reading["problems"][0]["mark"]), (&json!(false), &expected), "{reading}");
    }
    let reading = server.ask("read", about(STORE, json!({"process": "Stor"})));
    assert!(reading["valid"] == false && reading["problems"][0]["mark"].is_null(), "{reading}");
}

#[test]
fn a_parameter_keeps_its_field_when_its_value_is_at_fault() {
    let server = Server::new();
    let fields = |values| {
        let text = "param n = 2; param m = 4 / n; (?a. 0)^m";
        server.ask("read", about(text, json!({"parameters": values})))["parameters"].take()
    };
    assert_eq!(fields(json!({"n": 1, "gone": 3})), json!([{"name": "n", "value": 1}, {"name": "m", "value": 4}]));
    assert_eq!(fields(json!({"n": 0})), json!([{"name": "n", "value": null}, {"name": "m", "value": null}]));
}

#[test]
fn a_step_has_its_kind_its_prefixes_and_its_blocker() {
    let text = "S := ?r:?w. S + ?w:?w. F;\nF := #c:#c. S;\nW := !w:!w. #c:#c. W;\n(S | W) \\ [w]";
    let server = Server::new();
    let graph = server.ask("graph", about(text, json!({"opened": [0, 7], "show": {"blocked": true}})));
    let [write, read] = list(&graph["states"][0]["steps"]) else { panic!("{graph}") };
    assert_eq!((&write["label"], &write["kind"], &write["target"]), (&json!("τ w"), &json!("handshake"), &json!(1)));
    let marks: Vec<_> = list(&write["prefixes"]).iter().map(|one| one["mark"].clone()).collect();
    assert_eq!(marks, [mark(1, 17, 5), mark(3, 6, 5)]);
    assert!(read["target"].is_null() && graph["states"][1]["steps"].is_null());
    assert_eq!(graph["arrows"][1]["lines"], json!(["?r blocked", "by !w of W"]));
    let graph = server.ask("graph", about(text, json!({"opened": [0, 1], "show": {"blocking": true}})));
    assert_eq!(graph["arrows"][1]["kind"], "tick");
    assert_eq!(graph["arrows"][1]["lines"], json!(["#c", "B {#c} within [c]"]));
}

#[test]
fn expanding_all_gives_the_graph_of_lts() {
    let (server, mut compared) = (Server::new(), 0);
    for (name, text) in coherer::theories().filter(|(name, _)| name.ends_with(".spt")) {
        let graph = server.ask("graph", about(text, json!({"all": 40})));
        if graph["full"] == false {
            let aut = server.folder.pipe(&["lts", "-"], text).exits(0).out;
            assert!(aut.lines().next().unwrap().ends_with(&format!(" {})", list(&graph["states"]).len())), "{name}");
            compared += 1;
        }
    }
    assert!(compared >= 10);
    let renamed = "A := (?a. !x. 0) \\ [x]; B := (?a. !y. 0) \\ [y]; ?l. A + ?r. B";
    assert_eq!(list(&server.ask("graph", about(renamed, json!({"opened": [0]})))["states"]).len(), 2);
}

#[test]
fn expanding_stops_at_the_bound_and_can_be_replayed() {
    let server = Server::new();
    let graph = server.ask("graph", about(SPAWNER, json!({"all": 10})));
    assert_eq!((list(&graph["states"]).len(), &graph["full"]), (11, &json!(true)));
    assert_eq!(server.ask("graph", about(SPAWNER, json!({"opened": graph["opened"]})))["states"], graph["states"]);
    let graph = server.ask("graph", about("C{k} := if k < 2000 then ?a. C{k+1} else 0; C{0}", json!({"all": 5000})));
    assert_eq!((list(&graph["states"]).len(), &graph["full"]), (1001, &json!(true)));
}

#[test]
fn a_ccs_agent_has_a_graph_with_or_without_a_translation() {
    let server = Server::new();
    let graph = |text| server.ask("graph", about(text, json!({"name": "m.ccs", "all": 20})));
    assert_eq!(graph("A = a.'b.A;")["states"][1]["steps"][0]["prefixes"][0]["mark"], mark(1, 7, 2));
    assert_eq!(graph("A = (a.0 | b.0) + c.0;")["opened"], json!([0, 1, 2, 3]));
}

#[test]
fn stored_questions_are_listed_and_answered_without_another_file() {
    let server = Server::new();
    let text = "agent A = a.A;\ninput \"m.spt\";\ncp(A, <b>T);";
    let listed = server.ask("read", about(text, json!({"name": "m.cwb"})))["questions"].take();
    assert_eq!(listed, json!(["satisfies A, <b>tt", "not answered: `input` at m.cwb:2:1"]));
    let stored = json!([{"className": "HML", "options": {"process": "A", "topFormula": "<a>tt;"}}]);
    let request = about("A = a.A;", json!({"name": "m.ccs", "stored": stored, "questions": true}));
    assert_eq!(server.ask("check", request)["goals"][0]["claim"], "satisfies A, <a>tt");
}

#[test]
fn a_race_is_shown_repaired_and_certified() {
    let server = Server::new();
    let goal = server.ask("check", about(RACE, json!({})))["goals"][0].take();
    assert_eq!((&goal["verdict"], &goal["marks"]), (&json!("fails"), &json!([mark(1, 6, 2), mark(1, 14, 5)])));
    let html = goal["html"].as_str().unwrap();
    assert!(html.contains("<svg") && html.contains("&lt;/script") && !html.contains("</script"), "{html}");
    let fix = server.ask("repair", about(RACE, goal["repair"].clone()))["fix"].take();
    assert_eq!(fix["text"], RACE.replace("?r.", "?r:[?w]."));
    let report = server.ask("check", about(fix["text"].as_str().unwrap(), json!({"certify": true})));
    server.folder.write("c", report["certificate"].as_str().unwrap());
    server.folder.run(&["verify", "c"]).exits(0).says("coherent S: holds");
    assert_eq!(server.folder.read("m.spt"), STORE);
}

#[test]
fn check_takes_a_goal_in_place_of_those_of_the_file() {
    let server = Server::new();
    let claim = |fields| server.ask("check", about(STORE, fields))["goals"][0]["claim"].take();
    assert_eq!(claim(json!({"process": "Full"})), "coherent Full");
    assert_eq!(claim(json!({"property": "deadlock-free"})), "deadlock-free Store");
    assert_eq!(claim(json!({"property": "bisimilar", "process": "Full", "other": "Store"})), "bisimilar Full, Store");
    let refusal = server.post("check", about(STORE, json!({"property": "bisimilar"})));
    assert_eq!(refusal["error"]["message"], "`bisimilar` is about two processes");
}

#[test]
fn react_runs_up_to_the_instant_that_check_finds_stuck() {
    let text = "module M:\ninput I;\noutput O, S;\nemit O; await I; present S else emit S end\nend module";
    let server = Server::new();
    let instants = server.ask("check", about(text, json!({"name": "m.strl"})))["goals"][0]["instants"].take();
    let run = server.ask("react", about(text, json!({"name": "m.strl", "instants": instants})));
    assert_eq!((&run["inputs"], &run["reactions"]), (&json!(["I"]), &json!([["O"]])));
    assert_eq!(run["stuck"]["marks"][0]["line"], 4);
}

#[test]
fn every_counterexample_can_be_followed_to_its_fault() {
    let server = Server::new();
    let properties = ["coherent", "deadlock-free", "unique-normal-form", "confluent", "weakly-determinate"];
    let agents = "C = (tau.a.0)[x/a] | (tau.a.0)[y/a]; A = go.(C | (b.0 + tau.c.0 + tau.d.(C \\ {x})));";
    let small = coherer::theories().filter(|(name, text)| !name.ends_with(".strl") && !text.contains("param "));
    let mut steps = 0;
    for (name, text) in small.chain([("m.ccs", agents), ("n.ccs", "A = a.b.(c.0 + (d.0 | e.0));")]) {
        for property in properties {
            let check = about(text, json!({"name": name, "property": property, "timeout": 5}));
            let replay = server.ask("check", check)["goals"][0]["replay"].take();
            let Some(trace) = replay["keys"].as_array() else { continue };
            for fork in list(&replay["forks"]).iter().map(list).chain([&[][..]]) {
                let keys = [trace, fork].concat();
                let mut request = about(text, replay.clone());
                request["name"] = name.into();
                request["keys"] = keys.clone().into();
                request["at"] = trace.len().into();
                let run = server.ask("run", request);
                assert_eq!(list(&run["taken"]).len(), keys.len(), "{name}, {property}");
                let moves = list(&run["choices"]).iter().any(|choice| choice["key"].is_string());
                assert_eq!(moves, property != "deadlock-free", "{name}, {property}");
                steps += keys.len();
            }
        }
    }
    assert!(steps > 50, "{steps}");
}

#[test]
fn a_run_ends_before_a_step_that_cannot_be_taken() {
    let server = Server::new();
    let first = server.ask("run", about(STORE, json!({})))["choices"].take();
    let keys = json!([first[1]["key"], "9.9.9", first[0]["key"]]);
    let run = server.ask("run", about(STORE, json!({"keys": keys, "at": 7})));
    assert_eq!((&run["at"], &run["state"], &run["choices"][0]["label"]), (&json!(1), &json!("Full"), &json!("#c")));
    let edited = STORE.replace("?w", "?v");
    assert_eq!(server.ask("run", about(&edited, json!({"keys": keys})))["taken"], json!([]));
    let refusal = server.post("run", about(STORE, json!({"keys": vec!["0.0.1"; 1001]})));
    assert_eq!(refusal["error"]["message"], "a run has at most 1000 steps");
}

#[test]
fn instants_name_their_inputs_their_tests_and_their_faults() {
    let server = Server::new();
    let labels = |text: &str, state: usize| {
        let graph = server.ask("graph", about(text, json!({"name": "m.strl", "instants": true, "all": 9})));
        let steps = list(&graph["states"][state]["steps"]).iter();
        Vec::from_iter(
            steps.map(|step| format!("{} {}", step["kind"].as_str().unwrap(), step["label"].as_str().unwrap())),
        )
    };
    let stuck = "module M: input I; output S; await I; present S else emit S end end module";
    assert_eq!(labels(stuck, 1), ["stuck I", "idle ¬I"]);
    let data = "module M: input I : integer; output O; await I; if ?I > 2 then emit O end end module";
    assert_eq!(labels(data, 1), ["instant I (?I > 2) / O", "instant I ¬(?I > 2)", "idle ¬I"]);
    // Only the inputs that an instant looks at are told apart.
    let inputs = Vec::from_iter((0..64).map(|k| format!("I{k}"))).join(", ");
    let wide = format!("module M: input {inputs}; output O; await [I7 and not I60]; emit O end module");
    assert_eq!(labels(&wide, 1).len(), 2);
}

#[test]
fn a_repair_restates_only_the_refutations_that_it_turns() {
    let text = "A := ?a. 0;\nrefute coherent ?b. 0; refute coherent A;\nrefute observable A;";
    let repair = Server::new().ask("repair", about(text, json!({"process": "A", "all": true})));
    let mended = text.replace("?a.", "?a:[?a].");
    assert_eq!(repair["fix"]["text"], mended);
    assert_eq!(repair["fixes"][0]["text"], mended.replace("refute coherent A", "prove coherent A"));
}

#[test]
fn an_upload_is_decoded_or_refused() {
    let server = Server::new();
    let opened = server.ask("open", json!({"name": "a/m.ccs", "bytes": "2aE90d0a"}));
    assert_eq!(opened, json!({"name": "m.ccs", "language": "ccs", "text": "*é\n"}));
    for bytes in ["2", "zz", "é"] {
        assert_eq!(
            server.post("open", json!({"name": "m", "bytes": bytes}))["error"]["message"],
            "`bytes` is not hexadecimal"
        );
    }
}

#[test]
fn a_repair_names_the_goals_that_it_makes_fail() {
    let text = "A := ?a. 0;\nprove deadlock-free A;\nprove satisfies A | !a. 0 | !a. 0, <tau>tt;";
    let repair = Server::new().ask("repair", about(text, json!({"process": "A", "all": true})));
    assert_eq!(repair["fixes"][0]["broken"], json!(["satisfies A | !a. 0 | !a. 0, <tau>tt"]));
}
