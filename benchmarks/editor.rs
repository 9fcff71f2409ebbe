//! The suite `editor`: the time from an edit to its error, in the language server.

use crate::COHERER;
use crate::measure::median;
use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

const LINES: usize = 1000;
const EDITS: usize = 21;
/// Long enough for the checks of the valid text to start, so that the edit has to cancel them.
const BETWEEN_EDITS: Duration = Duration::from_millis(500);
/// Stands on the last line that names a process or a signal.
const NAME: &str = "Last";

/// Each is valid. The goals of the first two take longer than the time between two edits.
fn models() -> [(&'static str, String); 3] {
    let lines = |line: fn(usize) -> String| String::from_iter((0..LINES - 4).map(line));
    let spt = lines(|k| format!("P{k} := ?a{k}:[?a{k}, ?b]. !a{}. #c. P{k} + ?b:?b. #c. P{k}; // é\n", k + 1));
    let ccs = lines(|k| format!("P{k} = a{k}.'a{}.P{k} + b.P{k}; * é\n", k + 1));
    let all = Vec::from_iter((0..LINES - 4).map(|k| format!("P{k}"))).join(" | ");
    let esterel = lines(|k| format!("every {} A do present B then emit O end end || % é\n", k % 7 + 1));
    [
        ("model.spt", format!("{spt}{NAME} := 0;\n\nAll := {all} | {NAME};\nprove confluent All;\n")),
        ("model.ccs", format!("{ccs}{NAME} = 0;\n\n\nAll = {all} | {NAME};\n")),
        ("model.strl", format!("module M:\ninput A, B; output O, {NAME};\n{esterel}emit {NAME}\nend module\n")),
    ]
}

struct Client {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    version: u64,
}

impl Client {
    fn notify(&mut self, method: &str, parameters: Value) -> Result<()> {
        Ok(Message::from(Notification::new(method.to_owned(), parameters)).write(&mut self.input)?)
    }

    /// The milliseconds until the first diagnostics of the new text, and their message if one is an error.
    fn edit(&mut self, uri: &str, text: &str) -> Result<(f64, Option<String>)> {
        self.version += 1;
        let change = json!({"textDocument": {"uri": uri, "version": self.version}, "contentChanges": [{"text": text}]});
        let start = Instant::now();
        self.notify("textDocument/didChange", change)?;
        loop {
            let message = Message::read(&mut self.output)?.context("the server has ended")?;
            let Message::Notification(Notification { params, .. }) = message else { continue };
            if params["version"] == self.version {
                let error = params["diagnostics"].as_array().into_iter().flatten().find(|one| one["severity"] == 1);
                return Ok((1000.0 * start.elapsed().as_secs_f64(), error.map(|one| one["message"].to_string())));
            }
        }
    }

    fn measure(&mut self, name: &str, valid: &str) -> Result<()> {
        let uri = format!("file:///{name}");
        let document = json!({"uri": uri, "languageId": "", "version": self.version, "text": ""});
        self.notify("textDocument/didOpen", json!({"textDocument": document}))?;
        let (before, after) = valid.rsplit_once(NAME).context("the model lacks the name")?;
        let mut clearing = Vec::new();
        let mut appearing = Vec::new();
        for _ in 0..EDITS {
            let (time, error) = self.edit(&uri, valid)?;
            ensure!(error.is_none(), "{name} is not valid: {error:?}");
            clearing.push(time);
            std::thread::sleep(BETWEEN_EDITS);
            let (time, error) = self.edit(&uri, &format!("{before}Missing{after}"))?;
            ensure!(error.as_ref().is_some_and(|error| error.contains("Missing")), "{name} has the error {error:?}");
            appearing.push(time);
        }
        let cells = [appearing, clearing].map(|times| {
            let longest = times.iter().copied().fold(0.0, f64::max);
            format!("{:.1} ms | {longest:.1} ms", median(times))
        });
        println!("| {name} | {} | {} |", valid.lines().count(), cells.join(" | "));
        Ok(())
    }
}

pub fn suite(_: &Path) -> Result<()> {
    println!("### editor: from an edit to its error\n");
    println!("| Model | Lines | The error appears | At worst | It clears | At worst |\n|---|--:|--:|--:|--:|--:|");
    let mut server = Command::new(COHERER).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = server.stdin.take().zip(server.stdout.take()).context("the server has no pipes")?;
    let mut client = Client { input, output: BufReader::new(output), version: 0 };
    Message::from(Request::new(1.into(), "initialize".into(), json!({"capabilities": {}}))).write(&mut client.input)?;
    let measured = models().iter().try_for_each(|(name, text)| client.measure(name, text));
    drop(client);
    server.wait()?;
    println!();
    measured
}
