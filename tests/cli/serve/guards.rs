//! Whom the server answers, what it reads, and what bounds a request.

use super::{Server, about, receive};
use crate::harness::{Folder, SPAWNER, STORE};
use serde_json::json;
use std::io::{BufRead, BufReader, Read};
use std::net::{Ipv4Addr, TcpListener, TcpStream};

/// Starts a check that would go on for ten minutes, and waits until it reports `progress`.
fn endless(server: &Server, progress: &str) -> TcpStream {
    let stream = server.send(&server.posting("check", about(SPAWNER, json!({"engine": "explicit", "timeout": 600}))));
    let first = BufReader::new(&stream).lines().map(Result::unwrap).find(|line| line.starts_with('{')).unwrap();
    assert!(first.starts_with(&format!("{{\"progress\":\"{progress}")), "{first}");
    stream
}

#[test]
fn it_listens_on_the_loopback_interface() {
    assert_eq!(Server::new().address.ip(), Ipv4Addr::LOCALHOST);
}

#[test]
fn a_foreign_host_is_refused() {
    let server = Server::new();
    let status = |headers: &str| receive(server.send(&format!("GET / HTTP/1.1\r\n{headers}\r\n"))).status;
    for host in ["localhost:9000", "LOCALHOST", &server.address.to_string()] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 200, "{host}");
    }
    for host in ["other.test", "localhost.other.test:80", "127.0.0.1.other.test", "localhost:80@other.test", ""] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    assert_eq!(status(""), 403);
    assert_eq!(status("Host: localhost\r\nHost: other.test\r\n"), 403);
    assert_eq!(server.get("http://other.test/").status, 403);
}

#[test]
fn a_foreign_origin_is_refused() {
    let server = Server::new();
    let from = |origin: &str| {
        receive(server.send(&server.posting("start", "{}").replace("Host:", &format!("Origin: {origin}\r\nHost:"))))
    };
    let own = from(&format!("http://{}", server.address));
    assert!(own.status == 200 && own.body.contains("Store") && !own.head.contains("access-control"));
    for origin in ["http://other.test", "null", "http://127.0.0.1:1", &format!("https://{}", server.address)] {
        let foreign = from(origin);
        assert!(foreign.status == 403 && !foreign.body.contains("Store"), "{origin}");
    }
    let form = server.posting("start", "{}").replace("application/json", "text/plain");
    assert_eq!(receive(server.send(&form)).status, 415);
}

#[test]
fn no_file_is_served_but_the_one_named() {
    let server = Server::new();
    server.folder.write("other.spt", "Private := 0; Private");
    server.folder.write("other.js", "Private");
    let whole = server.folder.path("other.js").display().to_string();
    for path in ["/m.spt", "/other.spt", "/other.js", "/../other.js", "/%2e%2e/other.js", &whole, "/api/start"] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    let start = server.ask("start", json!({"name": "other.spt", "path": "other.spt"}));
    assert_eq!(start["file"]["text"], STORE);
    assert_eq!(server.ask("read", about("", json!({"name": "other.spt"})))["processes"], json!([]));
    assert!(Server::start(Folder::with(STORE), &[]).ask("start", json!({}))["file"].is_null());
}

#[test]
fn the_page_may_load_nothing_from_elsewhere() {
    let page = Server::new().get("/");
    assert!(page.head.contains("content-security-policy: default-src 'none'; script-src 'self';"));
    assert!(page.head.contains("frame-ancestors 'none'") && page.body.contains("<title>Coherer</title>"));
}

#[test]
fn the_size_of_a_request_is_bounded() {
    let server = Server::new();
    let padded = |bytes: usize| about(&format!("0{}", " ".repeat(bytes - 1)), json!({}));
    assert_eq!(server.ask("read", padded(1 << 20))["valid"], true);
    let refusal = server.post("read", padded((1 << 20) + 1));
    assert_eq!(refusal["error"]["message"], "m.spt is larger than the explorer's limit of 1 MiB");
    assert_eq!(receive(server.send(&server.posting("read", padded(3 << 20)))).status, 413);
}

#[test]
fn a_malformed_request_is_told_why() {
    let server = Server::new();
    let deep = format!("{{\"x\":{}", "[".repeat(100_000));
    for body in ["", "{", "[]", r#"{"name": "m"}"#, r#"{"name": "m", "text": "0", "timeout": -1}"#, &deep] {
        let response = receive(server.send(&server.posting("check", body)));
        assert!(response.status == 400 && response.body.contains("the request is malformed: "), "{}", response.body);
    }
}

#[test]
fn time_and_memory_are_bounded() {
    let server = Server::new();
    let reason = |text, bounds| server.ask("check", about(text, bounds))["goals"][0]["html"].to_string();
    assert!(reason(SPAWNER, json!({"engine": "explicit", "timeout": 1})).contains("the time ran out"));
    let wide = "P := ?a:?a. (P | !b:!b. !c:!c. !d:!d. !e:!e. 0); P";
    assert!(reason(wide, json!({"engine": "explicit", "timeout": 600, "memory": 4})).contains("4 MiB of memory"));
}

#[test]
fn a_deep_model_does_not_overflow_the_stack() {
    let (server, text) = (Server::new(), format!("{}?a:?a. 0{}", "(".repeat(9000), ")".repeat(9000)));
    assert_eq!(server.ask("check", about(&text, json!({})))["verdict"], "holds");
    assert_eq!(server.ask("graph", about(&text, json!({"all": 9})))["opened"], json!([0, 1]));
}

#[test]
fn slow_checks_hold_up_nothing_else_and_end_with_their_connections() {
    let server = Server::new();
    let running = [endless(&server, "explicit"), endless(&server, "explicit")];
    let waiting = endless(&server, "waiting for another request");
    assert_eq!(server.get("/main.js").status, 200);
    assert_eq!(server.ask("read", about(STORE, json!({})))["valid"], true);
    assert_eq!(server.ask("graph", about(STORE, json!({"all": 9})))["opened"], json!([0, 1]));
    // There are two threads for checks, so this one is answered only if another is cancelled.
    drop((waiting, running));
    assert_eq!(server.ask("check", about(STORE, json!({})))["verdict"], "holds");
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_stalled_client_holds_up_nobody_and_is_dropped() {
    let server = Server::new();
    let whole = server.posting("read", about(STORE, json!({})));
    let stalled = |length: usize| Vec::from_iter((0..10).map(|_| server.send(&whole[..length])));
    let (silent, in_head, in_body) = (stalled(0), stalled(30), stalled(whole.len() - 5));
    assert_eq!(server.ask("check", about(STORE, json!({})))["verdict"], "holds");
    assert!(in_body.into_iter().all(|stream| receive(stream).status == 408));
    for mut stream in silent.into_iter().chain(in_head) {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}

#[test]
fn a_client_that_does_not_read_holds_no_thread() {
    let server = Server::new();
    let check = server.posting("check", about(SPAWNER, json!({"engine": "explicit", "timeout": 1})));
    let _deaf = [(); 3].map(|()| server.send(&check));
    assert_eq!(server.ask("check", about(STORE, json!({})))["verdict"], "holds");
}

#[test]
fn a_missing_file_or_a_taken_port_is_an_error() {
    let (folder, holder) = (Folder::with(STORE), TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap());
    assert_eq!(folder.run(&["serve", "none.spt", "--port", "0"]).exits(2).warns("cannot read none.spt").out, "");
    let port = holder.local_addr().unwrap().port().to_string();
    folder.run(&["serve", "--port", &port]).exits(2).warns(&format!("cannot listen on port {port}"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_it_during_a_check() {
    use rustix::process::{Pid, Signal, kill_process};
    let mut server = Server::new();
    let _running = endless(&server, "explicit");
    kill_process(Pid::from_child(&server.child), Signal::INT).unwrap();
    assert_eq!(server.child.wait().unwrap().code(), Some(0));
}
