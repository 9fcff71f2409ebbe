//! Which names, links and streams are one file, and whether that file is a model.

use same_file::Handle;
use std::fs;
use std::path::{Path, PathBuf};

const MODEL_ENDINGS: [&str; 7] = ["spt", "ccs", "cwb", "tccs", "caal", "strl", "aut"];
/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
    Error,
}

impl Stream {
    /// Whether the stream is redirected to this regular file.
    pub fn is_file(self, path: &Path) -> bool {
        let stream = match self {
            Self::Input => Handle::stdin(),
            Self::Output => Handle::stdout(),
            Self::Error => Handle::stderr(),
        };
        stream.is_ok_and(|stream| Some(stream) == handle(path))
    }
}

/// Only a regular file has content to lose, and opening a pipe would block.
fn handle(path: &Path) -> Option<Handle> {
    if !path.is_file() {
        return None;
    }
    let file = fs::File::open(path).or_else(|_| fs::File::options().write(true).open(path));
    file.and_then(Handle::from_file).ok()
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    handle(one).is_some_and(|one| Some(one) == handle(other))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path, and then what each symbolic link points to.
pub fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1)
}

#[cfg(unix)]
pub fn has_hard_links(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
pub fn has_hard_links(_: &fs::Metadata) -> bool {
    false
}

fn has_model_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| MODEL_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

/// A name with a model's ending that an existing file has. A file does not list its hard links, so they are
/// sought beside it, beside the `neighbours` and in the current folder.
pub fn model_behind<'a>(path: &Path, neighbours: impl Iterator<Item = &'a Path>) -> Option<PathBuf> {
    let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let mut names: Vec<_> = links_from(path).collect();
    if has_hard_links(&file) {
        let mut folders: Vec<_> = names.iter().map(|name| folder_of(name).to_owned()).collect();
        folders.extend(neighbours.map(|neighbour| folder_of(neighbour).to_owned()));
        folders.push(".".into());
        let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
        names.extend(entries.map(|entry| entry.path()));
    }
    names.into_iter().find(|name| has_model_ending(name) && is_same_file(name, path))
}
