//! The files that a run writes: vetted before the work, and put in place together after it.

mod destination;
mod draft;
mod identity;

pub use destination::Destination;

use super::interrupt;
use super::output::warn;
use anyhow::{Context, Result, bail, ensure};
use destination::Kind;
use draft::Draft;
use identity::{Stream, is_same_file, model_behind};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// How a commit has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Committed {
    All,
    /// The run was interrupted, and a file that was there has stayed as it was.
    OnlyNew,
}

#[derive(Default)]
pub struct Outputs {
    /// Each with what a message calls it.
    inputs: Vec<(PathBuf, &'static str)>,
    claimed: Vec<Destination>,
    drafts: Vec<Draft>,
    /// The files that an interrupted run has left alone.
    spared: Vec<PathBuf>,
}

impl Outputs {
    pub fn of_model(model: &Path) -> Self {
        let mut outputs = Self::default();
        outputs.protect(model, "the model itself");
        outputs
    }

    pub fn protect(&mut self, input: &Path, role: &'static str) {
        if input != Path::new("-") {
            self.inputs.push((input.to_owned(), role));
        }
    }

    /// Claims a file, and finds what would go wrong with it.
    pub fn claim(&mut self, path: &Path) -> Result<Destination> {
        ensure!(path != Path::new("-"), "cannot write to `-`, since standard output has the result: name a file");
        let destination = Destination::new(path)?;
        if let Some(role) = self.role_as_input(&destination) {
            bail!("{} is {role}: name another file", path.display());
        }
        destination.check_writable()?;
        self.reserve(destination)
    }

    pub fn claim_if_given(&mut self, path: Option<&Path>) -> Result<Option<Destination>> {
        path.map(|path| self.claim(path)).transpose()
    }

    /// Claims the model that a command is meant to change. It may need no change, so it may be read-only.
    pub fn claim_to_edit(&mut self, model: &Path) -> Result<Destination> {
        self.reserve(Destination::existing(model)?)
    }

    /// Makes a folder for files whose names only the work will tell, and vets every name that they may have.
    pub fn claim_folder(&mut self, folder: &Path, may_write: fn(&Path) -> bool) -> Result<()> {
        let real = destination::with_real_folder(folder).ok();
        let taken = self.claimed.iter().any(|other| Some(&other.real) == real.as_ref());
        ensure!(!taken, "{} is named for two outputs: give each its own", folder.display());
        make_folder(folder)?;
        let real = fs::canonicalize(folder)?;
        let inside = |other: &&Destination| other.real.parent() == Some(&real) && may_write(&other.real);
        if let Some(other) = self.claimed.iter().find(inside) {
            bail!("{} may be needed for another output: name another file", other.shown.display());
        }
        let before = self.claimed.len();
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if may_write(&entry.path()) {
                self.claim(&entry.path())?;
            }
        }
        self.claimed.truncate(before);
        interrupt::hold().owes_files = true;
        Ok(())
    }

    fn role_as_input(&self, destination: &Destination) -> Option<String> {
        if let Some((_, role)) = self.inputs.iter().find(|(input, _)| is_same_file(input, &destination.real)) {
            return Some((*role).to_owned());
        }
        if Stream::Input.is_file(&destination.real) {
            return Some("the file on standard input".to_owned());
        }
        let neighbours = self.inputs.iter().map(|(input, _)| input.as_path());
        let model = model_behind(&destination.shown, neighbours)?;
        if model == destination.shown {
            return Some("a model, by its ending".to_owned());
        }
        Some(format!("a link to the model {}", model.display()))
    }

    fn reserve(&mut self, destination: Destination) -> Result<Destination> {
        let shown = destination.shown.display();
        for (stream, name) in [(Stream::Output, "standard output"), (Stream::Error, "standard error")] {
            let clashes = destination.kind == Kind::File && stream.is_file(&destination.real);
            ensure!(!clashes, "{shown} is where {name} goes: give each output its own file");
        }
        let taken = self.claimed.iter().any(|other| other.clashes_with(&destination));
        ensure!(!taken, "{shown} is named for two outputs: give each its own file");
        self.claimed.push(destination.clone());
        interrupt::hold().owes_files = true;
        Ok(destination)
    }

    /// Writes to a stream at once. A file stays as it is until the commit.
    pub fn write(&mut self, to: &Destination, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let written = match to.kind {
            Kind::File if interrupt::hold().interrupted && to.real.exists() => {
                self.spared.push(to.shown.clone());
                Ok(())
            }
            Kind::File => Draft::new(to, content).map(|draft| self.drafts.push(draft)),
            Kind::Stdout => draft::buffered(io::stdout().lock(), content),
            Kind::Stderr => draft::buffered(io::stderr(), content),
            Kind::Appended => {
                fs::File::options().append(true).open(&to.real).and_then(|file| draft::buffered(file, content))
            }
        };
        written.with_context(|| format!("cannot write {}", to.shown.display()))
    }

    /// Puts every file in its place. No signal comes between two of them.
    pub fn commit(self) -> Result<Committed> {
        let mut run = interrupt::hold();
        run.owes_files = false;
        for draft in self.drafts {
            let shown = draft.destination.shown.clone();
            draft.install().with_context(|| format!("cannot write {}", shown.display()))?;
        }
        drop(run);
        for path in &self.spared {
            warn(format_args!("{} is unchanged, since the run was interrupted", path.display()));
        }
        Ok(if self.spared.is_empty() { Committed::All } else { Committed::OnlyNew })
    }
}

pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}
