//! A repair, as edits to the user's own text.

use super::{Counterexample, Edit, Outcome, Prefix, Role};
use crate::base::counted;
use crate::kernel::Verdict;
use crate::syntax::{Diagnostic, Place, Source};
use serde::Serialize;
use std::fmt::{self, Display, Formatter};
use std::path::{Component, Path};

/// A prefix of the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// Its text.
    pub prefix: String,
    /// Where it stands.
    pub place: Place,
}

/// A set of edits that makes the process coherent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// In the order of the text. There is none if the process is coherent as it stands.
    pub edits: Vec<Edit>,
    /// The whole repaired text.
    pub model: String,
    /// The change as a unified diff.
    pub diff: String,
    /// The prefixes that could fire before, and no longer can.
    pub lost: Vec<Spot>,
    /// Whether it is known to add no priority lock. Otherwise there is none among the first states.
    pub lock_free: bool,
    #[serde(skip)]
    pub(crate) insertions: Vec<(usize, String)>,
}

impl Fix {
    /// Makes the edits in the bytes of the model's file, keeping their encoding and line ends.
    /// It is an error if they no longer hold the text that was repaired.
    pub fn apply(&self, name: &str, bytes: &[u8]) -> Result<Vec<u8>, Diagnostic> {
        let edited = crate::syntax::insert(bytes, &self.insertions);
        if Source::decode(name, &edited)?.text() == self.model {
            return Ok(edited);
        }
        Err(Diagnostic::error(format!("{name} has changed since it was read")).hint("run the repair again"))
    }
}

/// What `repair` has found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// The processes that were to become coherent.
    pub process: String,
    /// `Holds` if the search ended with a smallest repair, `Fails` if no repair exists, and otherwise `Unknown`.
    pub verdict: Verdict,
    /// The best repair that was found.
    #[serde(flatten, serialize_with = "fix_or_no_edits")]
    pub fix: Option<Fix>,
    /// The other smallest repairs, if they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Fix>,
    /// If no repair exists: a race that no priority can settle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    /// Why the search ended early, and what to try.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The `for all` goals, decided again after the repair.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<Outcome>,
}

fn fix_or_no_edits<S: serde::Serializer>(fix: &Option<Fix>, out: S) -> Result<S::Ok, S::Error> {
    match fix {
        Some(fix) => fix.serialize(out),
        None => serde_json::json!({"edits": [], "model": null}).serialize(out),
    }
}

/// The insertions as a unified diff that `git apply` and `patch -p1` accept.
pub fn diff(source: &Source, insertions: &[(usize, String)]) -> String {
    let edited = crate::syntax::insert(source.written().as_bytes(), insertions);
    diff_of_lines(source.name(), source.written(), &String::from_utf8_lossy(&edited))
}

/// The same for two texts with as many lines, which pair off.
pub fn diff_of_lines(name: &str, written: &str, edited: &str) -> String {
    const CONTEXT: usize = 3;
    let old: Vec<_> = written.split_inclusive('\n').collect();
    let new: Vec<_> = edited.split_inclusive('\n').collect();
    let changed: Vec<_> = (0..old.len()).filter(|&line| old[line] != new[line]).collect();
    if changed.is_empty() {
        return String::new();
    }
    let mut text = format!("--- a/{0}\n+++ b/{0}\n", patch_path(name));
    for hunk in changed.chunk_by(|above, below| below - above <= 2 * CONTEXT + 1) {
        let start = hunk[0].saturating_sub(CONTEXT);
        let end = old.len().min(hunk[hunk.len() - 1] + 1 + CONTEXT);
        text += &format!("@@ -{0},{1} +{0},{1} @@\n", start + 1, end - start);
        let mut next = start;
        for run in hunk.chunk_by(|above, below| above + 1 == *below) {
            push_lines(&mut text, ' ', &old[next..run[0]]);
            next = run[0] + run.len();
            push_lines(&mut text, '-', &old[run[0]..next]);
            push_lines(&mut text, '+', &new[run[0]..next]);
        }
        push_lines(&mut text, ' ', &old[next..end]);
    }
    text
}

fn push_lines(text: &mut String, mark: char, lines: &[&str]) {
    for line in lines {
        text.push(mark);
        text.push_str(line);
        if !line.ends_with('\n') {
            text.push_str("\n\\ No newline at end of file\n");
        }
    }
}

/// Git refuses a path with a root or a `.`, and `patch` ends one at a space unless a tab follows it.
fn patch_path(name: &str) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let path = Path::new(name).strip_prefix(here).unwrap_or(Path::new(name));
    let parts = path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir));
    let parts: Vec<_> = parts.map(|part| part.as_os_str().to_string_lossy()).collect();
    parts.join("/") + if name.contains(' ') { "\t" } else { "" }
}

/// A counterexample in one phrase. A tick is named by its prefix on `line`, if it has one.
pub fn race(found: &Counterexample, line: usize) -> String {
    let names = |prefixes: &[Prefix]| match prefixes {
        [first, ..] if matches!(first.role, Role::Tick | Role::HiddenTick) => {
            let own = prefixes.iter().find(|one| one.place.line == line).unwrap_or(first);
            format!("the tick {} (line {})", own.action, own.place.line)
        }
        [one, other] => {
            let lines = match [one.place.line, other.place.line] {
                [one, other] if one == other => format!("line {one}"),
                [one, other] => format!("lines {} and {}", one.min(other), one.max(other)),
            };
            format!("the handshake on {} ({lines})", one.name)
        }
        _ => prefixes.iter().map(|one| format!("{} (line {})", one.action, one.place.line)).collect(),
    };
    let when =
        if found.trace.is_empty() { String::new() } else { format!(", after {}", counted(found.trace.len(), "step")) };
    match &found.transitions[..] {
        [first, second] if first != second => {
            format!("{} races {}{when}", names(&first.prefixes), names(&second.prefixes))
        }
        [first, ..] => format!("{} neither repeats nor blocks itself{when}", names(&first.prefixes)),
        [] => found.kind.to_owned(),
    }
}

impl Fix {
    /// All but the diff.
    pub(crate) fn explain(&self, out: &mut impl fmt::Write) -> fmt::Result {
        self.edits.iter().try_for_each(|edit| writeln!(out, "{edit}"))?;
        for Spot { prefix, place } in &self.lost {
            writeln!(out, "{place}: `{prefix}` can no longer fire")?;
        }
        if !self.lock_free {
            writeln!(out, "note: there are too many states to rule out a new priority lock; those visited have none")?;
        }
        Ok(())
    }
}

impl Display for Fix {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.diff)?;
        self.explain(out)
    }
}

impl Repair {
    pub(crate) fn headline(&self) -> String {
        let process = &self.process;
        match (&self.fix, self.verdict) {
            (Some(fix), _) if fix.edits.is_empty() => format!("{process}: coherent as it stands"),
            (Some(fix), verdict) => {
                let size =
                    if verdict == Verdict::Holds { "the fewest possible" } else { "perhaps not the smallest repair" };
                format!("{process}: coherent after {}, {size}", counted(fix.edits.len(), "edit"))
            }
            (None, Verdict::Fails) => format!("{process}: no repair exists"),
            (None, _) => format!("{process}: unknown, no repair was found"),
        }
    }

    /// The best repair, unless it is to change nothing.
    pub(crate) fn change(&self) -> Option<&Fix> {
        self.fix.as_ref().filter(|fix| !fix.edits.is_empty())
    }

    /// All that follows the headline and the first diff.
    pub(crate) fn explain(&self, out: &mut impl fmt::Write) -> fmt::Result {
        self.change().iter().try_for_each(|fix| fix.explain(out))?;
        for (number, other) in (2..).zip(&self.others) {
            write!(out, "\nrepair {number} of {}:\n\n{other}", self.others.len() + 1)?;
        }
        if let Some(found) = &self.counterexample {
            write!(out, "No added blockers settle this race without opening another or locking the model.\n\n{found}")?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "{note}"))?;
        self.goals.iter().try_for_each(|goal| write!(out, "\n{goal}"))
    }
}

impl Display for Repair {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.headline())?;
        self.change().iter().try_for_each(|fix| writeln!(out, "\n{}", fix.diff))?;
        self.explain(out)
    }
}
