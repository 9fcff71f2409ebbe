//! The start and the end of a session, bounds, cancelling, and input that is not the protocol.

use super::{Client, starts};
use crate::harness::Folder;
use serde_json::json;

/// Its first goal has infinitely many states, and needs them all.
const ENDLESS: &str = "P := ?a. (P | !b. 0);\nprove confluent P;\nprove coherent ??c. 0;";

#[test]
fn the_exit_status_says_whether_a_shutdown_came_first() {
    for (polite, status) in [(true, 0), (false, 1)] {
        let mut client = Client::on("m.spt", ENDLESS);
        if polite {
            assert_eq!(client.ask("shutdown", json!({})).get("result"), Some(&json!(null)));
            assert_eq!(client.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
        }
        client.notify("exit", json!(null));
        assert_eq!(client.child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_wrong_request_is_refused_and_the_session_goes_on() {
    let mut client = Client::spawn();
    assert_eq!(client.ask("textDocument/hover", json!({}))["error"]["code"], -32002);
    let refusal = client.ask("initialize", json!({"initializationOptions": {"timeout": -1}}));
    assert!(refusal["error"]["message"].as_str().unwrap().contains("`timeout` is -1"), "{refusal}");
    let mut client = Client::on("m.spt", "0");
    assert_eq!(client.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(client.ask("textDocument/hover", json!({"position": "here"}))["error"]["code"], -32602);
    starts(&client.settled(), &["0:0-1 hint coherent main: holds"]);
    client.notify("textDocument/didOpen", json!({}));
    assert_eq!(client.next()["method"], "window/showMessage");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri}}));
    assert_eq!(client.next()["params"]["diagnostics"], json!([]));
    assert!(client.at("hover", 0, 0).is_null());
}

#[test]
fn input_that_is_not_the_protocol_is_an_error() {
    for (input, cause) in [
        ("P := 0;\n", "is not the header of a message"),
        ("Content-Length: 99999999999999\r\n\r\n", "larger than the limit"),
        ("Content-Length: 2\r\n\r\n{]", "malformed"),
        ("Content-Length: 9\r\n\r\n{", "the language server has stopped"),
    ] {
        Folder::with("").pipe(&["lsp"], input).exits(2).warns(cause);
    }
}

#[test]
fn a_hard_goal_holds_up_nothing_and_an_edit_cancels_it() {
    let mut client = Client::on("m.spt", ENDLESS);
    client.await_diagnostic("coherent ??c. 0: holds");
    assert!(client.at("hover", 0, 5).is_object());
    let [dropped, outdated] = [(); 2].map(|()| client.request("textDocument/codeLens", json!({})));
    client.notify("$/cancelRequest", json!({"id": dropped}));
    assert_eq!(client.response(dropped)["error"]["code"], -32800);
    // A goal that stays unknown has a second try, which starts only once that of the old text has ended.
    client.edit("prove constructive 0;");
    assert_eq!(client.response(outdated)["error"]["code"], -32801);
    starts(&client.settled(), &["0:0-18 warning constructive 0: unknown"]);
}

#[test]
fn a_check_ends_at_its_bound() {
    let settled = Client::with_timeout("m.spt", ENDLESS, 1).settled();
    starts(&settled[..1], &["1:0-15 warning confluent P: unknown"]);
    assert!(settled[0].contains("time"), "{settled:?}");
}
