//! What the server says of a text.

use super::{Client, starts, stretch};
use serde_json::Value;

const RACE: &str = "Till := ??card. Paid + ??cash. Paid;\nPaid := ##c. Till;\nprove coherent Till;\n";

/// The text after a code action that only inserts, into lines of ASCII.
fn applied(text: &str, action: &Value) -> String {
    let mut lines: Vec<_> = text.split('\n').map(String::from).collect();
    let edits = action["edit"]["changes"].as_object().unwrap().values().next().unwrap();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [line, character] = ["line", "character"].map(|key| edit["range"]["start"][key].as_u64().unwrap() as usize);
        lines[line].insert_str(character, edit["newText"].as_str().unwrap());
    }
    lines.join("\n")
}

#[test]
fn an_error_has_its_place_after_wide_characters_in_each_language() {
    for (name, text, expected) in [
        ("m.spt", "\u{feff}// 😀\u{2028}P := τ. Qq;\r\nP", "0:15-17 error the process `Qq` is not defined\nhint: "),
        ("m.ccs", "* é\rA = 𝐚.b);", "1:8-9 error expected `.`"),
        ("m%20n.strl", "module M:\r\n%{ 😀 }% emit Pp\nend module", "1:14-16 error "),
    ] {
        starts(&Client::on(name, text).settled(), &[expected]);
    }
}

#[test]
fn each_goal_has_its_verdict_in_place() {
    let text = "param n = 1;\nA := ??a. 0;\nprove coherent A^n for all n >= 0;\nrefute observable A;\n  refute coherent ?b. 0;\n\
                prove constructive A;\nprove coherent (A | !!a. 0 | !!a. 0) \\ [a];";
    let mut client = Client::on("m.spt", text);
    let expected = [
        "2:0-14 hint coherent A^n for all n >= 0: holds",
        "3:0-17 error observable A at n = 1: holds, but the goal says `refute`",
        "4:2-17 hint coherent ?b. 0 at n = 1: fails, as stated",
        "4:18-20 hint race: ?b (line 5) neither repeats nor blocks itself",
        "5:0-18 warning constructive A at n = 1: unknown",
        "6:0-14 hint coherent (A | !!a. 0 | !!a. 0) \\ [a] at n = 1: holds",
        "1:5-8 warning (A | !!a. 0 | !!a. 0) \\ [a] is in a priority lock",
    ];
    starts(&client.settled(), &expected);
    let lenses = client.at("codeLens", 0, 0);
    assert_eq!(lenses.as_array().unwrap().len(), 5);
    assert_eq!(stretch(&lenses[2]["range"]), "4:2-17");
    assert!(client.at("codeAction", 4, 18).as_array().unwrap().is_empty());
    client.edit("A := ??a. 0;");
    starts(&client.settled(), &[]);
}

#[test]
fn a_race_is_marked_at_both_prefixes_and_each_quick_fix_mends_it() {
    let mut client = Client::on("m.spt", RACE);
    // It is asked before the check has started.
    let actions = client.at("codeAction", 0, 8);
    let race = "error race: ?card (line 1) races ?cash (line 1)";
    starts(
        &client.settled(),
        &["2:0-14 error coherent Till: fails", &format!("0:8-14 {race}"), &format!("0:23-29 {race}")],
    );
    let related = &client.diagnostics.as_ref().unwrap()[1]["relatedInformation"][0]["location"];
    assert_eq!(stretch(&related["range"]), "0:23-29");
    assert!(client.at("codeAction", 1, 0).as_array().unwrap().is_empty());
    assert_eq!(client.at("codeAction", 2, 16).as_array().unwrap().len(), 2);
    assert!(actions[0]["title"] != actions[1]["title"] && actions[0]["kind"] == "quickfix", "{actions}");
    for action in actions.as_array().unwrap() {
        client.edit(&applied(RACE, action));
        starts(&client.settled(), &["2:0-14 hint coherent Till: holds"]);
    }
}

#[test]
fn a_goal_that_has_no_repair_does_not_cost_another_its_quick_fix() {
    let mut client = Client::on("m.spt", "prove coherent ?a. 0 + ?a. !b. 0;\nprove coherent ?c. 0;");
    assert_eq!(client.at("codeAction", 1, 0)[0]["title"], "Repair this goal alone: add ?c to ?c (line 2)");
    assert!(client.at("codeAction", 0, 0).as_array().unwrap().is_empty());
}

#[test]
fn ccs_and_esterel_have_verdicts_too() {
    let settled = |name, text| Client::on(name, text).settled();
    starts(&settled("m.ccs", "A = a.0 + b.0;"), &["0:0-1 information weakly-confluent A: fails"]);
    starts(&settled("m.ccs", "A = a.Gone;"), &["0:6-10 error the agent `Gone` is not defined"]);
    let questions = settled("m.cwb", "agent A = a.A;\ncp(A, <a>T);\neq(A, 0);");
    starts(&questions, &["1:0-11 hint satisfies A, <a>tt: holds", "2:0-8 error weakly-bisimilar A, 0: fails"]);
    let cycle = settled("m.strl", "module Loop:\noutput S;\npresent S else emit S end\nend module");
    starts(&cycle[..2], &["0:7-11 error constructive Loop: fails", "2:"]);
    assert!(cycle[1].contains("on a cycle"), "{cycle:?}");
}

#[test]
fn hover_gives_the_horizon_and_the_blockers_of_a_prefix() {
    let text = "S := ?r:?w. S + ?w:?w. #c. S;\nC{k} := !a{k}. 0;\nprove coherent C{1} | C{2};";
    let mut client = Client::on("m.spt", text);
    let mut says = |line, character, parts: &[&str]| {
        let hover = client.at("hover", line, character);
        let text = hover["contents"]["value"].as_str().unwrap_or_default();
        assert!(parts.iter().all(|part| text.contains(part)), "{hover}");
        client.settled();
        stretch(&hover["range"])
    };
    let read = ["**Horizon** `[c]`", "**Blockers** `?w`", "can do `!w` before the next tick of `c`"];
    assert_eq!(says(0, 6, &read), "0:5-10");
    says(1, 8, &["**Horizon** `[]`", "**Blockers** none", "first of its 2 instances"]);
    says(2, 15, &["C{k} := !a{k}. 0;"]);
    says(2, 0, &["has an open diamond"]);
    assert!(client.at("hover", 0, 3).is_null());
}

#[test]
fn definition_and_completion_work_while_the_text_is_broken() {
    let mut client = Client::on("m.spt", "// 😀\nStore := ?read. Store;\nP := τ. Store | τ. St + (");
    assert_eq!(stretch(&client.at("definition", 2, 9)[0]["range"]), "1:0-5");
    let item = client.at("completion", 2, 21)["items"][0].take();
    assert_eq!((&item["label"], stretch(&item["textEdit"]["range"])), (&"Store".into(), "2:19-21".into()));
    assert_eq!(client.at("definition", 99, 99), serde_json::json!([]));
}
