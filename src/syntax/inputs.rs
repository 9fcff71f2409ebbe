//! The Workbench's `input`: several files as one text.

use super::ccs::{self, Command};
use super::source::Piece;
use super::{Diagnostic, Language, Source};
use crate::base::{grouped, limits};
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(Default)]
struct Splicer {
    text: String,
    pieces: Vec<Piece>,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    count: usize,
}

impl Source {
    /// The text with each `input "file";` of the Workbench replaced by that file, which is read from the disk.
    ///
    /// A path is relative to the file that names it, and messages point into the file at fault.
    pub fn with_inputs(&self) -> Result<Self, Diagnostic> {
        if self.language() != Language::Ccs {
            return Ok(self.clone());
        }
        let mut splicer = Splicer { open: Vec::from_iter(Path::new(self.name()).canonicalize()), ..Splicer::default() };
        splicer.add(self)?;
        if splicer.count == 0 {
            return Ok(self.clone());
        }
        Ok(Self::new(self.name(), &splicer.text)?.in_language(Language::Ccs).made_of(splicer.pieces))
    }
}

impl Splicer {
    fn copy(&mut self, source: &Source, range: Range<usize>) {
        self.pieces.push(Piece { at: self.text.len(), source: source.clone(), from: range.start });
        self.text += &source.text()[range];
    }

    fn add(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let mut done = 0;
        for command in ccs::parse_file(source)?.commands.iter().filter(|command| &*command.name.text == "input") {
            self.copy(source, done..command.name.span.start as usize);
            let inner = self.enter(source, command)?;
            crate::base::deep(|| self.add(&inner))?;
            self.open.pop();
            // Its last line may be a comment.
            self.text.push('\n');
            done = command.end;
        }
        self.copy(source, done..source.text().len());
        Ok(())
    }

    fn enter(&mut self, source: &Source, command: &Command) -> Result<Source, Diagnostic> {
        let refuse = |message: String, hint: &str| {
            let place = source.place(command.name.span.start as usize, command.arguments.end);
            Diagnostic::error(message).at(place).hint(hint)
        };
        let quoted = ccs::skip(&source.text()[command.arguments.clone()]).trim_matches(['(', ')', ' ']);
        let Some(name) = quoted.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
            return Err(refuse("`input` takes the name of a file, in quotes".into(), "write `input \"file.cwb\";`"));
        };
        let path = Path::new(source.name()).with_file_name("").join(name);
        let unreadable = |cause: String| {
            let hint = "the path is taken from the folder of the file that has this command";
            refuse(format!("cannot read {}: {cause}", path.display()), hint)
        };
        let real = path.canonicalize().map_err(|cause| unreadable(cause.to_string()))?;
        if !real.is_file() {
            return Err(unreadable("it is not a plain file".into()));
        }
        if self.open.contains(&real) {
            return Err(refuse(format!("{} is an input of itself", path.display()), "remove this command"));
        }
        self.count += 1;
        if self.count > limits::INPUTS || self.text.len() as u64 > limits::FILE_BYTES {
            let most = format!("{} files and {} MiB", grouped(limits::INPUTS), limits::FILE_BYTES >> 20);
            return Err(refuse(format!("the inputs are beyond the limit of {most}"), "read each file once"));
        }
        self.open.push(real);
        // The bare path `-` would be standard input.
        let path = if path == Path::new("-") { Path::new(".").join(&path) } else { path.clone() };
        Ok(Source::read(path)?.in_language(Language::Ccs))
    }
}
