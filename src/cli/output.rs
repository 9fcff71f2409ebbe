//! Writing to the terminal and to files, without a panic and without a half-written file.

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

#[cfg(feature = "prover")]
pub use file::Destination;

#[cfg(feature = "prover")]
mod file {
    use super::{BufWriter, Context, Result, Write, io};
    use anyhow::ensure;
    use std::fs;
    use std::path::{Path, PathBuf};
    use std::sync::atomic::{AtomicBool, Ordering};

    /// Set while a temporary file exists, which an exit would leave behind.
    static WRITING: AtomicBool = AtomicBool::new(false);

    /// A file that is to be written once the work is done.
    pub struct Destination {
        shown: PathBuf,
        /// With links followed, so that a link stays one.
        real: PathBuf,
    }

    impl Destination {
        /// Finds what would go wrong before the work starts. The model is never overwritten.
        pub fn new(path: &Path, model: &Path) -> Result<Self> {
            ensure!(path != Path::new("-"), "cannot write to `-`, since standard output has the result: name a file");
            let this = Self::replacing(path)?;
            let same = fs::canonicalize(model).ok().as_ref() == Some(&this.real);
            ensure!(!same, "{} is the model itself: name another file", path.display());
            Ok(this)
        }

        /// The same, for any file.
        pub fn replacing(path: &Path) -> Result<Self> {
            let (shown, real) = (path.to_owned(), fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
            let this = Self { shown, real };
            let locked = fs::metadata(&this.real).is_ok_and(|existing| existing.permissions().readonly());
            ensure!(!locked, "cannot write {}: it is read-only", path.display());
            ensure!(!this.real.is_dir(), "cannot write {}: it is a folder", path.display());
            ensure!(this.folder().is_dir(), "cannot write {}: its folder does not exist", path.display());
            Ok(this)
        }

        /// What Ctrl-C does in the end.
        pub fn exit_unless_writing() {
            if !WRITING.load(Ordering::SeqCst) {
                std::process::exit(130);
            }
        }

        fn folder(&self) -> &Path {
            self.real.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
        }

        /// Writes beside the file and then renames, so that the file is old or new but never partial.
        pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
            let buffered = |file: &fs::File| {
                let mut out = BufWriter::new(file);
                write(&mut out).and_then(|()| out.flush())
            };
            let written = match fs::metadata(&self.real) {
                // A device or a pipe cannot be replaced.
                Ok(existing) if !existing.is_file() => fs::File::create(&self.real).and_then(|file| buffered(&file)),
                existing => {
                    // A command that has no handler of its own gets one that lets the file be finished.
                    let _ = ctrlc::set_handler(Self::exit_unless_writing);
                    WRITING.store(true, Ordering::SeqCst);
                    let create = |path: &Path| fs::File::create_new(path);
                    tempfile::Builder::new().prefix(".coherer-").make_in(self.folder(), create).and_then(|temporary| {
                        existing
                            .map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))?;
                        buffered(temporary.as_file())?;
                        temporary.as_file().sync_all()?;
                        temporary.persist(&self.real).map(drop).map_err(|failure| failure.error)
                    })
                }
            };
            WRITING.store(false, Ordering::SeqCst);
            written.with_context(|| format!("cannot write {}", self.shown.display()))
        }
    }
}
