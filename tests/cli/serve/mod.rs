//! `coherer serve`, and a client that writes its requests by hand.

mod guards;
mod routes;

use crate::harness::{Folder, STORE};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Child;
use std::time::Duration;

/// Turns a hang into a failure. It is far below the time that an endless check is given.
const HANG: Duration = Duration::from_secs(120);

struct Server {
    folder: Folder,
    child: Child,
    address: SocketAddr,
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Server {
    /// On `m.spt`, which holds the store.
    fn new() -> Self {
        Self::start(Folder::with(STORE), &["m.spt"])
    }

    fn start(folder: Folder, arguments: &[&str]) -> Self {
        let mut child = folder.command(&[&["serve", "--port", "0"], arguments].concat()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.strip_prefix("http://").and_then(|rest| rest.strip_suffix("/\n")).unwrap();
        Self { folder, child, address: address.parse().unwrap() }
    }

    fn send(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(HANG)).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    /// In HTTP/1.0, so that the body comes without chunks.
    fn posting(&self, route: &str, body: impl ToString) -> String {
        let (host, body) = (self.address, body.to_string());
        let head = format!("POST /api/{route} HTTP/1.0\r\nHost: {host}\r\nContent-Type: application/json\r\n");
        format!("{head}Content-Length: {}\r\n\r\n{body}", body.len())
    }

    fn get(&self, path: &str) -> Response {
        receive(self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.address)))
    }

    /// The last line of the answer.
    fn post(&self, route: &str, body: Value) -> Value {
        receive(self.send(&self.posting(route, body))).last()
    }

    #[track_caller]
    fn ask(&self, route: &str, body: Value) -> Value {
        let mut last = self.post(route, body);
        assert!(last["result"].is_object(), "{last}");
        last["result"].take()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Response {
    fn last(&self) -> Value {
        serde_json::from_str(self.body.lines().last().unwrap()).unwrap()
    }
}

fn receive(mut stream: TcpStream) -> Response {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
}

/// A request about an `.spt` text, with more fields.
fn about(text: &str, mut fields: Value) -> Value {
    fields["text"] = text.into();
    fields.as_object_mut().unwrap().entry("name").or_insert(json!("m.spt"));
    fields
}
