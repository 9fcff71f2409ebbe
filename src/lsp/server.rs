//! The life of a session: its messages, its open documents, and the requests that wait for a job.

use super::Event;
use super::document::{Document, language_of, name_of};
use super::job::{Finding, Jobs};
use super::positions::Positions;
use crate::base::Ordered;
use crate::syntax::{Language, Source};
use gen_lsp_types::{
    CodeActionKind, CodeActionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Position, PublishDiagnosticsParams, TextDocumentContentChangeEvent, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

const USUAL_TIMEOUT: Duration = Duration::from_secs(10);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Running,
    ShutDown,
}

type Refusal = (ErrorCode, String);

pub struct Server<W> {
    output: W,
    stage: Stage,
    jobs: Jobs,
    jobs_started: u64,
    documents: Ordered<Uri, Document>,
    /// The requests whose answers a job has yet to find.
    waiting: Vec<Request>,
}

fn read<T: DeserializeOwned>(parameters: &Value) -> Result<T, Refusal> {
    T::deserialize(parameters).map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))
}

fn uri_in(request: &Request) -> Result<Uri, Refusal> {
    read(&request.params["textDocument"]["uri"])
}

fn capabilities() -> Value {
    const WHOLE_TEXTS: u8 = 1;
    json!({
        "capabilities": {
            "textDocumentSync": {"openClose": true, "change": WHOLE_TEXTS},
            "definitionProvider": true,
            "hoverProvider": true,
            "completionProvider": {"triggerCharacters": ["?", "!", "#", "'"]},
            "codeActionProvider": {"codeActionKinds": [CodeActionKind::QuickFix]},
            "codeLensProvider": {"resolveProvider": false},
        },
        "serverInfo": {"name": "coherer", "version": env!("CARGO_PKG_VERSION")},
    })
}

impl<W: Write> Server<W> {
    pub fn new(output: W, events: Sender<Event>) -> Self {
        Self {
            output,
            stage: Stage::New,
            jobs: Jobs { events, timeout: USUAL_TIMEOUT, turn: Default::default() },
            jobs_started: 0,
            documents: Ordered::default(),
            waiting: Vec::new(),
        }
    }

    /// Says whether a shutdown came before the end.
    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        for event in events {
            match event {
                Event::Message(Message::Request(request)) => self.request(request)?,
                Event::Message(Message::Notification(note)) if note.method == "exit" => break,
                Event::Message(Message::Notification(note)) if self.stage == Stage::Running => self.notified(&note)?,
                Event::Message(_) => {}
                Event::Found(job, finding) => self.found(job, finding)?,
                Event::Closed(end) => return end.map(|()| self.stage == Stage::ShutDown),
            }
        }
        Ok(self.stage == Stage::ShutDown)
    }

    fn respond(&mut self, id: RequestId, answer: Result<Value, Refusal>) -> io::Result<()> {
        let response = match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        };
        Message::from(response).write(&mut self.output)
    }

    fn notify(&mut self, method: &str, parameters: impl serde::Serialize) -> io::Result<()> {
        Message::from(Notification::new(method.to_owned(), parameters)).write(&mut self.output)
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let answer = match (self.stage, &*request.method) {
            (Stage::New, "initialize") => self.initialize(&request.params["initializationOptions"]),
            (Stage::New, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into())),
            (Stage::Running, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.documents.clear();
                self.give_up(ErrorCode::ServerCancelled, |_| true)?;
                Ok(Value::Null)
            }
            (Stage::ShutDown, _) | (_, "initialize") => Err((ErrorCode::InvalidRequest, "it comes too late".into())),
            (Stage::Running, _) => match self.answer(&request).transpose() {
                Some(answer) => answer,
                None => {
                    self.waiting.push(request);
                    return Ok(());
                }
            },
        };
        self.respond(request.id, answer)
    }

    fn initialize(&mut self, options: &Value) -> Result<Value, Refusal> {
        if let Some(seconds) = options.get("timeout").filter(|value| !value.is_null()) {
            let timeout = seconds.as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
            let refusal =
                || (ErrorCode::InvalidParams, format!("`timeout` is {seconds}, not a positive number of seconds"));
            self.jobs.timeout = timeout.filter(|time| !time.is_zero()).ok_or_else(refusal)?.min(LONGEST_TIMEOUT);
        }
        self.stage = Stage::Running;
        Ok(capabilities())
    }

    /// There is none yet if the document's job has not got that far.
    fn answer(&self, request: &Request) -> Result<Option<Value>, Refusal> {
        type Answer = fn(&Document, &Value) -> Result<Option<Value>, Refusal>;
        fn at(parameters: &Value) -> Result<Position, Refusal> {
            read(&parameters["position"])
        }
        let answer: Answer = match &*request.method {
            "textDocument/definition" => |document, asked| Ok(Some(json!(document.definition(at(asked)?)))),
            "textDocument/completion" => |document, asked| Ok(Some(json!(document.completion(at(asked)?)))),
            "textDocument/hover" => |document, asked| Ok(document.hover(at(asked)?).map(|hover| json!(hover))),
            "textDocument/codeLens" => |document, _| Ok(document.lenses().map(|lenses| json!(lenses))),
            "textDocument/codeAction" => code_actions,
            other => return Err((ErrorCode::MethodNotFound, format!("Coherer does not answer `{other:.80}`"))),
        };
        match self.documents.get(&uri_in(request)?) {
            Some(document) => answer(document, &request.params),
            None => Ok(Some(Value::Null)),
        }
    }

    fn give_up(&mut self, code: ErrorCode, on: impl Fn(&Request) -> bool) -> io::Result<()> {
        for request in Vec::from_iter(self.waiting.extract_if(.., |request| on(request))) {
            self.respond(request.id, Err((code, "the answer is no longer wanted".into())))?;
        }
        Ok(())
    }

    /// A notification has no answer, so what is wrong with one is shown to the user.
    fn notified(&mut self, note: &Notification) -> io::Result<()> {
        const ERROR: u8 = 1;
        match self.follow(note) {
            Ok(written) => written,
            Err((_, cause)) => {
                let message = format!("Coherer cannot follow `{}`: {cause}", note.method);
                self.notify("window/showMessage", json!({"type": ERROR, "message": message}))
            }
        }
    }

    fn follow(&mut self, Notification { method, params }: &Notification) -> Result<io::Result<()>, Refusal> {
        Ok(match &**method {
            "textDocument/didOpen" => {
                let opened = read::<DidOpenTextDocumentParams>(params)?.text_document;
                let said = params["textDocument"]["languageId"].as_str().unwrap_or_default();
                let language = language_of(&name_of(&opened.uri), said);
                self.open(opened.uri, opened.version, language, &opened.text)
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = read(params)?;
                let uri = text_document.text_document_identifier.uri;
                let Some(language) = self.documents.get(&uri).map(|old| old.positions.source().language()) else {
                    return Ok(Ok(()));
                };
                match content_changes.last() {
                    Some(TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole)) => {
                        self.open(uri, text_document.version, language, &whole.text)
                    }
                    Some(_) => return Err((ErrorCode::InvalidParams, "it takes whole texts only".into())),
                    None => Ok(()),
                }
            }
            "textDocument/didClose" => {
                let uri = read::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.forget(&uri).and_then(|()| self.publish(PublishDiagnosticsParams::new(uri, None, Vec::new())))
            }
            "$/cancelRequest" => {
                let id: RequestId = read(&params["id"])?;
                self.give_up(ErrorCode::RequestCanceled, |request| request.id == id)
            }
            _ => Ok(()),
        })
    }

    /// Cancels the document's job, and the requests that wait for it.
    fn forget(&mut self, uri: &Uri) -> io::Result<()> {
        self.documents.swap_remove(uri);
        self.give_up(ErrorCode::ContentModified, |request| uri_in(request).is_ok_and(|own| own == *uri))
    }

    fn open(&mut self, uri: Uri, version: i32, language: Language, text: &str) -> io::Result<()> {
        self.forget(&uri)?;
        // The places of a CAAL project are in the text inside its JSON, which the editor does not show.
        if language == Language::Caal {
            return Ok(());
        }
        let name = name_of(&uri);
        let (source, error) = match Source::new(&name, text) {
            Ok(source) => (source, None),
            Err(error) => (Source::new(&name, "").map_err(io::Error::other)?, Some(error)),
        };
        let source = source.in_language(language);
        self.jobs_started += 1;
        let job = self.jobs.start(self.jobs_started, source.clone())?;
        let mut document = Document::new(uri.clone(), version, Positions::new(source), job);
        document.problems.extend(error);
        self.documents.insert(uri, document);
        Ok(())
    }

    fn publish(&mut self, diagnostics: PublishDiagnosticsParams) -> io::Result<()> {
        self.notify("textDocument/publishDiagnostics", diagnostics)
    }

    /// What a cancelled job still reports belongs to no document.
    fn found(&mut self, job: u64, finding: Finding) -> io::Result<()> {
        let is_its = |document: &&mut Document| document.job.as_ref().is_some_and(|own| own.number == job);
        let Some(document) = self.documents.values_mut().find(is_its) else { return Ok(()) };
        if document.take(finding) {
            let news =
                PublishDiagnosticsParams::new(document.uri.clone(), Some(document.version), document.diagnostics());
            self.publish(news)?;
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|request| self.request(request))
    }
}

fn code_actions(document: &Document, parameters: &Value) -> Result<Option<Value>, Refusal> {
    let CodeActionParams { range, context, .. } = read(parameters)?;
    let allows = |kind: &CodeActionKind| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty);
    if context.only.is_some_and(|kinds| !kinds.iter().any(allows)) {
        return Ok(Some(json!([])));
    }
    Ok(document.quick_fixes(range).map(|actions| json!(actions)))
}
