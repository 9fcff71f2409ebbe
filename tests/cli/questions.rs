//! Stored questions, formulas and Aldebaran graphs.

use crate::harness::{Folder, Run, refused};
use serde_json::{Value, json};

const AGENTS: &str = "agent A = a.b.A + tau.c.0;\nagent B = a.(b.0 + c.0);\nagent C = a.b.0 + a.c.0;\n";

fn folder(name: &str, text: &str) -> Folder {
    let folder = Folder::with("");
    folder.write(name, text);
    folder
}

fn ask(commands: &str, options: &[&str]) -> Run {
    folder("m.cwb", &format!("{AGENTS}{commands}")).run(&[&["check", "m.cwb", "--questions"], options].concat())
}

fn verdicts(list: &Value) -> String {
    let words: Vec<_> = list.as_array().unwrap().iter().map(|goal| goal["verdict"].as_str().unwrap()).collect();
    words.join(" ")
}

fn formula(agent: &str, formula: &str, options: &[&str]) -> Run {
    folder("m.ccs", AGENTS).run(&[&["check", "m.ccs", "--process", agent, "--formula", formula], options].concat())
}

#[test]
fn the_commands_of_the_workbench_are_answered_in_order() {
    let commands = "mayeq(B, C); eq(B, C); strongeq(B, B); cong(tau.B, B); dfweak(tau.B, B); maypre(a.0, B);\n\
                    deadlocks B; cp(B \\ {b, c}, <a>[-]F);";
    let run = ask(commands, &["--json"]).exits(1).quietly();
    assert_eq!(verdicts(&run.json()["goals"]), "holds fails holds fails holds holds fails holds");
}

#[test]
fn propositions_take_formulas_and_modalities_without_capture() {
    let commands = "set L = {a, b};\nprop Inv(P) = max(Z. P & [-]Z);\nprop Can(m) = min(Z. <m>T | <->Z);\n\
                    cp(A, Can(c)); cp(A, Inv(Can(L))); cp(B, Can(-L)); cp(B, Can({d, e})); cp(A, <<eps>><c>T => F);\n\
                    cp(A, min(Z. Inv(Z)));";
    let run = ask(commands, &["--json"]).exits(1);
    assert_eq!(verdicts(&run.json()["goals"]), "holds fails holds fails fails fails");
    run.says("min(Z. max(Z'. Z and [-]Z'))").says("never does `d`, `e`");
}

#[test]
fn a_question_sees_the_definitions_in_force_where_it_stands() {
    let folder = folder("m.cwb", &format!("{AGENTS}strongeq(B, C);\nagent C = B;\nstrongeq(B, C);"));
    let run = folder.run(&["check", "m.cwb", "--questions", "--json", "--certificate", "c"]).exits(1);
    assert_eq!(verdicts(&run.json()["goals"]), "fails holds");
    folder.run(&["verify", "c"]).exits(0).says("bisimilar B, C as of statement 3: fails").says("bisimilar B, C: holds");
}

#[test]
fn nothing_is_passed_over() {
    ask("eq(A, A);\nsize A;", &[]).exits(3).says("not answered: `size` at m.cwb:5:1");
    ask("eq(A, A);\necho \"done\";", &[]).exits(0).says("not run: `echo`");
    ask("size A;", &[]).exits(2).warns("stores no question").warns("`size`");
    let run = ask("cp(A, <a>);\neq(A, Nope);\neq(A);\neq(A, A);", &[]).exits(3).says("weakly-bisimilar A, A: holds");
    run.says("m.cwb:4:10: expected a formula").says("`Nope` is not defined").says("takes two arguments");
}

#[test]
fn input_is_followed_from_the_file_that_has_it() {
    let folder = folder("m.cwb", "input \"parts/one.cwb\";\nstrongeq(B, B);");
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/one.cwb", "input \"two.cwb\";\nmayeq(B, C); * no line end");
    folder.write("parts/two.cwb", AGENTS);
    let check = || folder.run(&["check", "m.cwb", "--questions", "--certificate", "c"]);
    check().exits(0).says("one.cwb:2:1: mayeq(B, C)").says("m.cwb:2:1: strongeq");
    folder.run(&["verify", "c", "--against", "m.cwb"]).exits(0);
    folder.write("parts/two.cwb", "agent B = 0; agent C = 0;");
    folder.run(&["verify", "c", "--against", "m.cwb"]).exits(1);
    folder.write("parts/two.cwb", "input \"../m.cwb\";");
    check().exits(2).warns("an input of itself").warns("two.cwb:1:1");
    folder.write("parts/two.cwb", "input \"none.cwb\";");
    check().exits(2).warns("cannot read").warns("two.cwb:1:1");
}

#[test]
fn a_project_is_answered_afresh() {
    let pair = json!({"type": "strong", "firstProcess": "B", "secondProcess": "C"});
    let modal = |definitions| json!({"process": "A", "topFormula": "X;", "definitions": definitions});
    let properties = json!([
        {"className": "Simulation", "status": "0", "options": pair},
        {"className": "HML", "status": 0, "options": modal("* Always.\nX max= Y and [a, b]X;\nY min= <c>tt or <->Y")},
        {"className": "HML", "status": 2, "options": modal("X max= <a>Y; Y min= <b>X;")},
        {"className": "Novel"},
    ]);
    let folder = folder("m.caal", &json!({"ccs": AGENTS, "properties": properties}).to_string());
    let run = folder.run(&["check", "m.caal", "--questions", "--json"]).exits(1);
    assert_eq!(verdicts(&run.json()["goals"]), "fails holds unknown");
    assert_eq!(run.json()["unanswered"], json!([{"command": "Novel", "asks": true}]));
    assert_eq!(run.says("X → Y → X").out.matches("the stored result differs").count(), 1);
    folder.run(&["check", "m.caal"]).says("the file stores 3 questions: pass --questions");
}

#[test]
fn a_false_formula_shows_a_path_a_lasso_or_a_choice() {
    let found = |agent, text| formula(agent, text, &["--json"]).exits(1).goal()["counterexample"].take();
    let path = found("A", "max(X. <->tt and [-]X)");
    assert_eq!((path["trace"].as_array().unwrap().len(), &path["state"]), (2, &json!("0")));
    let lasso = found("A", "X; X min= <c>tt or <->tt and [-]X");
    assert_eq!((lasso["trace"].as_array().unwrap().len(), &lasso["loop_start"]), (2, &json!(0)));
    assert_eq!(found("C", "<a>(<b>tt and <c>tt)")["paths"].as_array().unwrap().len(), 2);
}

#[test]
fn a_formula_is_a_goal_of_a_model() {
    let folder = Folder::with(
        "P := ?a. !b{1}. P;\nprove satisfies P, [?a]<!b{1}>tt; // A comment.\nrefute satisfies P, min(X. [-]X);\n\
         prove weakly-simulated tau. ?a. 0, P;",
    );
    folder.run(&["check", "m.spt", "--certificate", "c"]).exits(0);
    folder.run(&["verify", "c", "--against", "m.spt", "--complete"]).exits(0);
    refused("prove satisfies 0, <a>tt;", "1:21", "`a` is not an action", "`?a`");
    refused("prove satisfies 0, max(X. not X);", "1:31", "negated within its own fixed point", "even number");
    refused("prove satisfies 0, <?a>Y;", "1:24", "`Y` is not defined", "define it");
}

#[test]
fn formulas_have_limits() {
    formula("A", &format!("{}tt", "[a]".repeat(900)), &[]).exits(0);
    formula("A", &format!("{}tt", "(".repeat(5000)), &[]).exits(2).warns("limit of 1,000 levels");
    let doubling: String = (0..60).map(|k| format!("prop P{} = P{k} & P{k};\n", k + 1)).collect();
    ask(&format!("prop P0 = T;\n{doubling}cp(A, P60);"), &[]).exits(3).says("limit of 10,000 operators");
}

#[test]
fn every_agent_has_steps_and_deadlocks_in_its_own_notation() {
    let folder = folder("m.ccs", "A = 'x.y.0 + z.(a.b.0 + a.c.0);");
    folder.run(&["step", "m.ccs"]).exits(0).says("'x → y.0").says("z → a.b.0 + a.c.0");
    let step = folder.run(&["step", "m.ccs", "--json"]).json()["transitions"][1].take();
    assert_eq!((&step["action"], &step["prediction"][0]["labels"]), (&json!("?z"), &json!(["!x"])));
    let free = |agent| folder.run(&["check", "m.ccs", "--property", "deadlock-free", "--process", agent]);
    free("a.0 + (b.0 | c.0)").exits(0);
    free("((a.'m.0 | m.b.0)\\{m})[tau/a]").exits(0);
    free("((a.'m.0 | b.0)\\{m})[tau/a]").exits(1).says("is a deadlock");
}

#[test]
fn an_aldebaran_file_is_a_graph() {
    let graph = folder("g.aut", "des (1, 3, 3)\n(1,\"send(1, 2)\",0)\n(0, i, 2)\n(2,\"Ack\",1)\n");
    graph.run(&["check", "g.aut", "--formula", "<<\"send(1, 2)\">><\"Ack\">tt"]).exits(0).warns("`i` is read as");
    graph.run(&["check", "g.aut", "--property", "deadlock-free"]).exits(0).says("deadlock-free S1");
    graph.run(&["check", "g.aut", "--property", "coherent"]).exits(3).says("a bare graph");
    graph.run(&["lts", "g.aut", "--minimize", "weak"]).exits(0).says("des (0, 2, 2)\n(0,\"send(1, 2)\",1)");
    for (text, place, message) in [
        ("", "1:1", "expected `des`"),
        ("des (0, 2, 2)\n(0,\"a\",1)", "1:9", "the file has 1 transition"),
        ("des (0, 1, 2)\n(0,\"a\",2)", "2:8", "there is no state 2"),
        ("des (0, 1, 2)\n(0,\"a\"", "2:1", "three fields"),
    ] {
        folder("g.aut", text).run(&["check", "g.aut"]).exits(2).warns(&format!("g.aut:{place}")).warns(message);
    }
}

#[test]
fn a_quoted_label_keeps_its_meaning() {
    let graph = folder("g.aut", "des (0, 2, 3)\n(0,\"'tau\",1)\n(1,\"'Ack\",2)\n");
    graph.run(&["check", "g.aut", "--formula", "<\"'tau\">tt"]).exits(0);
    graph.run(&["check", "g.aut", "--formula", "<-><\"'Ack\">tt"]).exits(0);
}

#[test]
fn a_claim_cannot_have_a_graph_read_as_ccs() {
    let graph = folder("m.ccs", "S0 = b.0;");
    graph.run(&["check", "m.ccs", "--formula", "<b>tt", "--certificate", "c"]).exits(0);
    let mut certificate: Value = serde_json::from_str(&graph.read("c")).unwrap();
    certificate["syntax"] = json!("aut");
    certificate["model"] = json!("des (0,1,2)\n(0,a; S0 = b.0; x,1)\n");
    certificate["claims"][0]["as_of"] = json!(2);
    graph.write("c", certificate.to_string());
    graph.run(&["verify", "c"]).exits(1).says("only a CCS file replaces definitions");
}

#[test]
fn an_index_in_a_formula_follows_the_parameters() {
    let model = |formula| Folder::with(format!("param n = 3;\nP := !a{{n - 1}}. 0;\nprove satisfies P, {formula};"));
    let folder = model("<!a{n - 1}>tt and [!a{n}, !a{2 * n}]ff");
    folder.run(&["check", "m.spt", "--set", "n=5", "--certificate", "c"]).exits(0).quietly();
    folder.run(&["verify", "c", "--against", "m.spt", "--set", "n=5", "--complete"]).exits(0).says("<!a{n-1}>tt");
    folder.run(&["check", "m.spt", "--formula", "<!a{n}>tt"]).exits(1).says("`<!a{3}>tt` is false");
    folder.run(&["check", "m.spt", "--formula", "<!a{k}>tt"]).exits(2).warns("in the formula");
    model("[!a{4}]ff for all n >= 1").run(&["check", "m.spt"]).exits(1).says("n = 5");
    model("<!a{m}>tt").run(&["check", "m.spt"]).exits(2).warns("m.spt:3:").warns("in the formula");
    for joined in ["<!a{1 2}>tt", "<!a{n _1}>tt"] {
        model(joined).run(&["check", "m.spt"]).exits(2).warns("not an integer expression");
    }
    model("<!a{not(n)}>tt").run(&["check", "m.spt"]).exits(2).warns("condition");
    model("<\"!a{2}:[?b]\">tt").run(&["check", "m.spt"]).exits(1);
    model("<!a{1 / (n - 3)}>tt").run(&["check", "m.spt"]).exits(2).warns("division by zero");
}
