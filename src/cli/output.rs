//! Writing to standard output and standard error, without a panic.

use super::colour::paint;
use anstream::{AutoStream, ColorChoice};
use anyhow::{Context, Result};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

/// Writes a line to standard error. If that fails, nothing is left to tell.
pub fn warn(message: impl Display) {
    let _ = match AutoStream::choice(&io::stderr()) {
        ColorChoice::Never => writeln!(io::stderr(), "{message}"),
        _ => writeln!(anstream::stderr(), "{}", paint(&message.to_string())),
    };
}

/// Writes to standard output. A reader that has gone, such as `head`, is no error.
pub fn emit(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub fn show(result: &(impl Display + Serialize), json: bool) -> Result<()> {
    emit(|out| {
        if json {
            serde_json::to_writer_pretty(&mut *out, result)?;
            writeln!(out)
        } else if AutoStream::choice(&io::stdout()) == ColorChoice::Never {
            write!(out, "{result}")
        } else {
            write!(anstream::stdout(), "{}", paint(&result.to_string()))
        }
    })
}
