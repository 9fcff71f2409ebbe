//! The new content of a file, complete on the disk before the old content is touched.

use super::Destination;
use super::identity::{folder_of, has_hard_links};
use crate::cli::interrupt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use tempfile::{Builder, NamedTempFile, TempPath};

const PREFIX: &str = ".coherer-";

enum Method {
    /// Atomic, but the file becomes another one.
    Rename,
    /// For a file with hard links, or with an owner or a folder that a new file cannot have.
    Overwrite,
}

pub struct Draft {
    pub destination: Destination,
    temporary: TempPath,
    method: Method,
}

pub fn buffered(to: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(to);
    content(&mut out)?;
    out.flush()
}

impl Draft {
    pub fn new(destination: &Destination, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        let mut run = interrupt::hold();
        let (temporary, method) = stand_in_for(&destination.real)?;
        run.temporary.push(temporary.path().to_owned());
        drop(run);
        buffered(temporary.as_file(), content)?;
        temporary.as_file().sync_all()?;
        Ok(Self { destination: destination.clone(), temporary: temporary.into_temp_path(), method })
    }

    pub fn install(self) -> io::Result<()> {
        match self.method {
            Method::Rename => self.temporary.persist(&self.destination.real).map_err(|failure| failure.error),
            Method::Overwrite => overwrite(&self.destination.real, &self.temporary),
        }
    }
}

fn stand_in_for(path: &Path) -> io::Result<(NamedTempFile, Method)> {
    let Ok(old) = fs::metadata(path) else {
        // Unlike a temporary file, a new output gets the usual mode.
        let temporary = Builder::new().prefix(PREFIX).make_in(folder_of(path), |path| File::create_new(path))?;
        return Ok((temporary, Method::Rename));
    };
    let Ok(temporary) = private_file_in(folder_of(path)) else {
        return Ok((private_file_in(&std::env::temp_dir())?, Method::Overwrite));
    };
    let can_pass_for_it = !has_hard_links(&old) && copy_owner_and_mode(&old, temporary.as_file()).is_ok();
    Ok((temporary, if can_pass_for_it { Method::Rename } else { Method::Overwrite }))
}

fn private_file_in(folder: &Path) -> io::Result<NamedTempFile> {
    Builder::new().prefix(PREFIX).tempfile_in(folder)
}

fn copy_owner_and_mode(old: &fs::Metadata, new: &File) -> io::Result<()> {
    // The owner comes first, since changing it clears bits of the mode.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    new.set_permissions(old.permissions())
}

/// A copy of the old content stays on the disk until the file is whole again.
fn overwrite(path: &Path, new: &Path) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(path)?;
    let mut backup = private_file_in(folder_of(new))?;
    io::copy(&mut file, backup.as_file_mut())?;
    backup.as_file().sync_all()?;
    let Err(cause) = fill(&mut file, new) else { return Ok(()) };
    if fill(&mut file, backup.path()).is_ok() {
        return Err(cause);
    }
    let (_, kept) = backup.keep()?;
    Err(io::Error::other(format!("{cause}; its old content is in {}", kept.display())))
}

/// Cuts the file last, so that the old content can go back into the room that it had.
fn fill(file: &mut File, from: &Path) -> io::Result<()> {
    file.rewind()?;
    let length = io::copy(&mut File::open(from)?, file)?;
    file.set_len(length)?;
    file.sync_all()
}
