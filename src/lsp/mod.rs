//! The language server. `docs/editors.md` says what it does.
//!
//! One thread reads messages, and one answers them. Each version of a document has a job on a thread of its own, which
//! reads it, checks it and repairs it. The next version cancels that job.

mod diagnostics;
mod document;
mod job;
mod positions;
mod requests;
mod server;
mod transport;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

/// What the server waits for.
enum Event {
    Message(lsp_server::Message),
    /// The input has ended, or cannot be read.
    Closed(io::Result<()>),
    /// From the job with this number.
    Found(u64, job::Finding),
}

/// Speaks the Language Server Protocol until the client leaves, as `coherer lsp` does.
///
/// Says whether the client asked for a shutdown first. It is an error if the input is not in that protocol.
pub fn language_server(input: impl BufRead + Send + 'static, output: impl Write) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    transport::listen(input, sender.clone())?;
    server::Server::new(output, sender).run(&events)
}
