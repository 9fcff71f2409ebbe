//! Where the path of an output leads: to a file that is replaced, or to a stream that is added to.

use super::identity::{Stream, folder_of, is_same_file, links_from};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A regular file, or none yet.
    File,
    Stdout,
    Stderr,
    /// A device, a pipe, or another open descriptor.
    Appended,
}

#[derive(Clone)]
pub struct Destination {
    pub(super) shown: PathBuf,
    /// With links followed, so that a link stays one, even if it dangles.
    pub(super) real: PathBuf,
    pub(super) kind: Kind,
}

impl Destination {
    pub(super) fn new(path: &Path) -> Result<Self> {
        let shown = path.to_owned();
        let names_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(!names_folder, "cannot write {}: it is a folder", path.display());
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut real = PathBuf::new();
        for name in links_from(path) {
            let Ok(resolved) = with_real_folder(&name) else {
                bail!("cannot write {}: its folder does not exist", path.display());
            };
            real = resolved;
            if real.parent() == descriptors.as_deref() {
                ensure!(real.exists(), "cannot write {}: that descriptor is not open", path.display());
                return Ok(Self { shown, kind: kind_of_descriptor(&real), real });
            }
        }
        ensure!(!real.is_symlink(), "cannot write {}: its links go round in a circle", path.display());
        let kind = if real.exists() && !real.is_file() { Kind::Appended } else { Kind::File };
        Ok(Self { shown, real, kind })
    }

    /// A regular file, even if the path leads to it through a descriptor.
    pub(super) fn existing(path: &Path) -> Result<Self> {
        ensure!(path.is_file(), "cannot write {}: it is not a regular file", path.display());
        let real = fs::canonicalize(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { shown: path.to_owned(), real, kind: Kind::File })
    }

    pub fn check_writable(&self) -> Result<()> {
        if self.kind != Kind::File {
            return Ok(());
        }
        let shown = self.shown.display();
        let probe = match fs::metadata(&self.real) {
            Ok(existing) if existing.permissions().readonly() => bail!("cannot write {shown}: it is read-only"),
            Ok(_) => fs::File::options().write(true).open(&self.real),
            Err(_) => tempfile::tempfile_in(folder_of(&self.real)),
        };
        probe.map(drop).with_context(|| format!("cannot write {shown}"))
    }

    /// Two outputs can share a stream, since neither replaces the other.
    pub(super) fn clashes_with(&self, other: &Self) -> bool {
        let replaces = self.kind == Kind::File || other.kind == Kind::File;
        replaces && (self.real == other.real || is_same_file(&self.real, &other.real))
    }
}

/// Opening a standard stream again would give it a second position, and one writer would overwrite the other.
fn kind_of_descriptor(path: &Path) -> Kind {
    match path.file_name().and_then(|number| number.to_str()) {
        Some("1") => Kind::Stdout,
        Some("2") => Kind::Stderr,
        _ if Stream::Output.is_file(path) => Kind::Stdout,
        _ if Stream::Error.is_file(path) => Kind::Stderr,
        _ => Kind::Appended,
    }
}

/// The one spelling of a path whose last part need not exist.
pub fn with_real_folder(path: &Path) -> io::Result<PathBuf> {
    let name = path.file_name().ok_or(io::ErrorKind::NotFound)?;
    let folder = fs::canonicalize(folder_of(path))?;
    if folder.is_dir() { Ok(folder.join(name)) } else { Err(io::ErrorKind::NotADirectory.into()) }
}
