//! Reads the client's messages.

use super::Event;
use crate::base::limits;
use lsp_server::Message;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::Sender;

const HEADER_BYTES: u64 = 4 << 10;
/// Room for the largest file, with its escapes.
const BODY_BYTES: u64 = 4 * limits::FILE_BYTES;

pub fn listen(mut input: impl BufRead + Send + 'static, events: Sender<Event>) -> io::Result<()> {
    let relay = move || {
        let end = loop {
            match next(&mut input) {
                Ok(Some(message)) => {
                    if events.send(Event::Message(message)).is_err() {
                        return;
                    }
                }
                end => break end.map(drop),
            }
        };
        // The server may have ended first.
        let _ = events.send(Event::Closed(end));
    };
    std::thread::Builder::new().spawn(relay).map(drop)
}

/// The library allocates whatever length a header states, so that is looked at first.
fn next(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let mut header = String::new();
    let mut bounded = input.by_ref().take(HEADER_BYTES);
    while bounded.read_line(&mut header)? > 0 && header.ends_with("\r\n") && !header.ends_with("\r\n\r\n") {}
    if header.is_empty() {
        return Ok(None);
    }
    let invalid = |cause: String| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    if !header.ends_with("\r\n\r\n") {
        return invalid(format!("{:?} is not the header of a message", format!("{header:.60}")));
    }
    let mut numbers = header.split([' ', '\r']).filter_map(|word| word.parse::<u64>().ok());
    if numbers.any(|length| length > BODY_BYTES) {
        return invalid(format!("a message is larger than the limit of {} MiB", BODY_BYTES >> 20));
    }
    Message::read(&mut header.as_bytes().chain(input))
}
