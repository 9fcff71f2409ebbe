//! A model's text: the one place that decodes input, and positions in it.

use super::{Diagnostic, Language, Place};
use crate::base::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// A range of bytes in one of a model's sources. Source 0 is the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// Decoded text with `\n` line ends, and the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: Arc<str>,
    /// The text with its own line ends and byte-order mark, if that is another.
    #[cfg(feature = "prover")]
    written: Option<Arc<str>>,
    line_starts: Arc<[u32]>,
    /// Characters before each block of bytes, so that a column costs little even on a huge line.
    characters: Arc<[u32]>,
    language: Language,
    origin: Option<Arc<(Self, Origins)>>,
    /// In order, if it is put together from several files.
    pieces: Arc<[Piece]>,
}

/// From `at` on, a text is that of `source` from `from` on.
#[derive(Debug)]
pub struct Piece {
    pub at: usize,
    pub source: Source,
    pub from: usize,
}

/// Offsets into a translation, in order, each with the range of the original that it comes from.
pub type Origins = Vec<(usize, Span)>;

const BLOCK: usize = 256;

fn characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32
}

impl Source {
    /// Takes text that is already decoded. The ending of `name` gives its language.
    pub fn new(name: &str, written: &str) -> Result<Self, Diagnostic> {
        if written.len() as u64 > limits::FILE_BYTES {
            return Err(too_large(name));
        }
        let text = written.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let text = text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let blocks = text.as_bytes().chunks(BLOCK).scan(0, |before, block| {
            *before += characters(block);
            Some(*before)
        });
        let line_starts = [0].into_iter().chain(breaks).collect();
        let characters = [0].into_iter().chain(blocks).collect();
        Ok(Self {
            name: name.to_owned(),
            #[cfg(feature = "prover")]
            written: (written != text).then(|| written.into()),
            line_starts,
            characters,
            text: text.into(),
            language: Language::of(name),
            origin: None,
            pieces: Arc::default(),
        })
    }

    /// The same text, to be read in another language than its name says.
    pub fn in_language(self, language: Language) -> Self {
        Self { language, ..self }
    }

    /// The language that it is read in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Marks `.spt` text as a translation, so that messages point into the original.
    pub(crate) fn translated_from(self, original: &Self, origins: Origins) -> Self {
        Self { language: Language::Spt, origin: Some(Arc::new((original.clone(), origins))), ..self }
    }

    pub(super) fn made_of(self, pieces: Vec<Piece>) -> Self {
        Self { pieces: pieces.into(), ..self }
    }

    /// Reads a file, or standard input for `-`, in UTF-8, UTF-16 or Windows-1252.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        let piped = path == Path::new("-");
        let name = if piped { "<stdin>".to_owned() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let most = limits::FILE_BYTES + 1;
        let outcome = if piped {
            std::io::stdin().take(most).read_to_end(&mut bytes)
        } else {
            std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
        };
        match outcome {
            Ok(_) => Self::decode(&name, &bytes),
            Err(cause) => Err(Diagnostic::error(format!("cannot read {name}: {cause}"))
                .hint("give the path of a model file, or `-` for standard input")),
        }
    }

    /// An Esterel program with the modules of other files. Their texts come first, and messages point into each.
    pub fn with_files(self, paths: &[impl AsRef<Path>]) -> Result<Self, Diagnostic> {
        if paths.is_empty() {
            return Ok(self);
        } else if self.language != Language::Esterel {
            let error = Diagnostic::error(format!("{} is not an Esterel program", self.name));
            return Err(error.hint("a model in any other language is one file"));
        }
        let mut text = String::new();
        let mut pieces = Vec::new();
        for file in paths.iter().map(Self::read).chain([Ok(self.clone())]) {
            let file = file?;
            let offset = text.len();
            text.push_str(&file.text);
            text.push('\n');
            pieces.push(Piece { at: offset, source: file, from: 0 });
        }
        Ok(Self { pieces: pieces.into(), language: self.language, ..Self::new(&self.name, &text)? })
    }

    /// Decodes bytes in UTF-8, UTF-16 or Windows-1252.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(too_large(name));
        }
        // Decoding drops a byte-order mark, which a diff of the first line needs.
        let marked = std::str::from_utf8(bytes).ok().filter(|text| text.starts_with('\u{feff}'));
        let source = Self::new(name, &marked.map_or_else(|| decode(bytes), Into::into))?;
        match source.text.find('\0') {
            Some(at) => Err(Diagnostic::error("this is not a text file: it holds a NUL character")
                .at(source.place(at, at + 1))
                .hint("save the model as UTF-8, UTF-16 or Windows-1252")),
            None => Ok(source),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text as its file has it, which is what a patch has to match.
    #[cfg(feature = "prover")]
    pub(crate) fn written(&self) -> &str {
        self.written.as_deref().unwrap_or(&self.text)
    }

    /// The offset of each line.
    #[cfg(feature = "prover")]
    pub(crate) fn line_starts(&self) -> &[u32] {
        &self.line_starts
    }

    /// The offset of a line and a column, both from 1. What is past the end of either is at that end.
    #[cfg(feature = "prover")]
    pub(crate) fn offset(&self, line: usize, column: usize) -> usize {
        let Some(&start) = self.line_starts.get(line.saturating_sub(1)) else { return self.text.len() };
        let before = self.text[start as usize..].chars().take_while(|&c| c != '\n').take(column.saturating_sub(1));
        start as usize + before.map(char::len_utf8).sum::<usize>()
    }

    pub(crate) fn place_of(&self, span: Span) -> Place {
        self.place(span.start as usize, span.end as usize)
    }

    /// The position of a range of bytes, with the part of its first line that is worth showing.
    pub(crate) fn place(&self, start: usize, end: usize) -> Place {
        const BEFORE: usize = 70;
        const SHOWN: usize = 140;
        if let Some((original, origins)) = self.origin.as_deref() {
            let near = origins.get(origins.partition_point(|&(at, _)| at < start)).or(origins.last());
            let Span { start, end, .. } = near.map(|&(_, span)| span).unwrap_or_default();
            return original.place(start as usize, end as usize);
        }
        if let Some(piece) = self.pieces[..self.pieces.partition_point(|piece| piece.at <= start)].last() {
            let moved = |offset: usize| (offset.max(start) - piece.at + piece.from).min(piece.source.text.len());
            let end = (0..=moved(end)).rfind(|&end| piece.source.text.is_char_boundary(end)).unwrap_or(0);
            return piece.source.place(moved(start), end);
        }
        let line = self.line_starts.partition_point(|&at| at as usize <= start);
        let from = self.line_starts[line - 1] as usize;
        let to = self.line_starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        let before = |at: usize| self.characters[at / BLOCK] + characters(&self.text.as_bytes()[at - at % BLOCK..at]);
        let column = (before(start) - before(from)) as usize;
        let cut = if to - from > SHOWN && column > BEFORE { column - BEFORE } else { 0 };
        let back: usize = self.text[from..start].chars().rev().take(column - cut).map(char::len_utf8).sum();
        let mut rest = self.text[start - back..to].chars();
        let mut excerpt = String::from(if cut > 0 { "…" } else { "" });
        excerpt.extend(rest.by_ref().take(SHOWN).map(|c| if c.is_control() || c.is_whitespace() { ' ' } else { c }));
        excerpt.extend(rest.next().map(|_| '…'));
        Place {
            file: self.name.clone(),
            line,
            column: column + 1,
            length: self.text[start..end.clamp(start, to)].chars().take(BEFORE).count().max(1),
            excerpt: excerpt.trim_end().to_owned(),
            indent: column - cut + usize::from(cut > 0),
        }
    }
}

fn too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {} MiB", limits::FILE_BYTES >> 20))
        .hint("templates and `par` describe a large model in a few lines")
}

/// Outside comments a model is ASCII but for τ and spaces, and a byte that decodes wrongly is no
/// token. So a wrong guess ends in a syntax error, never in another model.
pub fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    // A byte-order mark overrides the guess.
    guess(bytes).decode(bytes).0
}

/// The encoding of bytes without a byte-order mark. ASCII in UTF-16 has every other byte zero.
pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (_, odd) if odd > bytes.len() / 8 => UTF_16LE,
        (even, _) if even > bytes.len() / 8 => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
