//! `coherer lsp`, and a client that writes its messages by hand. `tests/editors` has a real one.

mod features;
mod session;

use crate::harness::Folder;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Turns a hang into a failure. It is far below the time that an endless check is given.
const HANG: Duration = Duration::from_secs(120);

struct Client {
    _folder: Folder,
    child: Child,
    messages: Receiver<Value>,
    requests: u64,
    uri: String,
    version: u64,
    /// The last that were published for this version.
    diagnostics: Option<Vec<Value>>,
}

fn receive(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    serde_json::from_reader(input.take(length)).ok()
}

impl Client {
    fn spawn() -> Self {
        let folder = Folder::with("");
        let mut child = folder.command(&["lsp", "--stdio"]).stdin(std::process::Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || std::iter::from_fn(|| receive(&mut output)).try_for_each(|one| sender.send(one)));
        Self { _folder: folder, child, messages, requests: 0, uri: String::new(), version: 0, diagnostics: None }
    }

    /// A session with one open document, and so many seconds for a goal.
    fn with_timeout(name: &str, text: &str, seconds: u64) -> Self {
        let mut this = Self::spawn();
        this.ask("initialize", json!({"capabilities": {}, "initializationOptions": {"timeout": seconds}}));
        this.notify("initialized", json!({}));
        this.uri = format!("file:///models/{name}");
        let document = json!({"uri": this.uri, "languageId": "", "version": 0, "text": text});
        this.notify("textDocument/didOpen", json!({"textDocument": document}));
        this
    }

    fn on(name: &str, text: &str) -> Self {
        Self::with_timeout(name, text, 600)
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(self.child.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"method": method, "params": parameters}));
    }

    fn edit(&mut self, text: &str) {
        self.version += 1;
        self.diagnostics = None;
        let document = json!({"uri": self.uri, "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    fn next(&mut self) -> Value {
        let message = self.messages.recv_timeout(HANG).unwrap();
        if message["params"]["version"] == self.version {
            self.diagnostics = message["params"]["diagnostics"].as_array().cloned();
        }
        message
    }

    fn request(&mut self, method: &str, mut parameters: Value) -> u64 {
        self.requests += 1;
        parameters["textDocument"] = json!({"uri": self.uri});
        self.send(json!({"id": self.requests, "method": method, "params": parameters}));
        self.requests
    }

    fn response(&mut self, id: u64) -> Value {
        std::iter::repeat_with(|| self.next()).find(|message| message["id"] == id).unwrap()
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.request(method, parameters);
        self.response(id)
    }

    #[track_caller]
    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let range = json!({"start": position, "end": position});
        let parameters = json!({"position": position, "range": range, "context": {"diagnostics": []}});
        let mut response = self.ask(&format!("textDocument/{method}"), parameters);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    /// Each diagnostic as `line:from-to severity message`, once the job is done.
    fn settled(&mut self) -> Vec<String> {
        self.ask("textDocument/codeLens", json!({}));
        self.diagnostics.iter().flatten().map(spelt).collect()
    }

    fn await_diagnostic(&mut self, part: &str) {
        while !self.diagnostics.iter().flatten().any(|one| spelt(one).contains(part)) {
            self.next();
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn stretch(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

fn spelt(diagnostic: &Value) -> String {
    let severity = ["error", "warning", "information", "hint"][diagnostic["severity"].as_u64().unwrap() as usize - 1];
    format!("{} {severity} {}", stretch(&diagnostic["range"]), diagnostic["message"].as_str().unwrap())
}

#[track_caller]
fn starts(lines: &[String], expected: &[&str]) {
    let fits = lines.len() == expected.len() && lines.iter().zip(expected).all(|(line, start)| line.starts_with(start));
    assert!(fits, "{lines:#?}");
}
