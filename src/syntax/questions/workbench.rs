//! The commands of a Workbench file.

use super::{Question, Stored, Unanswered};
use crate::base::{Ordered, budget};
use crate::syntax::ccs::{self, Command, File};
use crate::syntax::cursor::Read;
use crate::syntax::formula::{Actions, Dialect, Library, Reader};
use crate::syntax::{Diagnostic, Language, Property, Source, title};
use std::ops::Range;

/// What `deadlocks` looks for is a state that can never do a visible action again.
const NEVER_LOCKED: &str = "max(X. <<-tau>>tt and [-]X)";
const DEADLOCKS: [&str; 4] = ["deadlocks", "deadlocksobs", "fd", "fdobs"];
/// The commands that ask nothing about an agent.
const HOUSEKEEPING: [&str; 14] = [
    "agent", "set", "relabel", "prop", "print", "echo", "help", "output", "save", "clear", "toggle", "quit", "exit",
    "bye",
];

pub fn property(command: &str) -> Option<Property> {
    Some(match command {
        "checkprop" | "cp" => Property::Satisfies,
        "eq" | "dfweak" => Property::WeaklyBisimilar,
        "strongeq" | "dfstrong" => Property::Bisimilar,
        "cong" => Property::ObservationallyCongruent,
        "mayeq" | "dftrace" => Property::WeaklyTraceEquivalent,
        "maypre" => Property::WeaklyTraceIncluded,
        _ if DEADLOCKS.contains(&command) => Property::Satisfies,
        _ => return None,
    })
}

pub fn read(source: &Source, file: &File) -> Read<Stored> {
    let mut stored = Stored::default();
    let mut library = Library { sets: sets(file), ..Library::default() };
    for command in &file.commands {
        budget::look().map_err(Diagnostic::unread)?;
        let name = &*command.name.text;
        let whole = command.name.span.start as usize..command.arguments.end;
        let place = source.place(whole.start, whole.end);
        if name == "prop" && source.text()[command.arguments.clone()].contains('=') {
            let (name, definition) =
                Reader::new(source, command.arguments.clone(), Dialect::Workbench).proposition()?;
            library.formulas.insert(name, definition);
        } else if let Some(property) = property(name) {
            let text = title(&source.text()[whole], Language::Ccs)?;
            let mut question = Question::new(property, format!("{place}: {text:.200}"));
            question.place = Some(place);
            // A command sees the definitions that are in force where it stands.
            if file.last_replacement.is_some_and(|last| last > command.statement) {
                question.as_of = Some(command.statement);
            }
            if file.last_replacement.is_some() && property == Property::Satisfies {
                library.sets = sets(&ccs::parse_statements(source, question.as_of.unwrap_or(usize::MAX))?);
            }
            question.flaw = fill(&mut question, source, command, &library).err();
            stored.questions.push(question);
        } else {
            let asks = !HOUSEKEEPING.contains(&name);
            stored.unanswered.push(Unanswered { command: name.to_owned(), place: Some(place), asks });
        }
    }
    Ok(stored)
}

fn sets(file: &File) -> Ordered<String, Actions> {
    let spell = |action: &ccs::Action| format!("{}{}", if action.co { "'" } else { "" }, action.name.text);
    let set = |members: &[ccs::Action]| Actions { complement: false, listed: members.iter().map(spell).collect() };
    file.sets.iter().map(|(name, members)| (name.to_string(), set(members))).collect()
}

fn fill<'a>(question: &mut Question, source: &'a Source, command: &Command, library: &Library<'a>) -> Read<()> {
    let name = &*command.name.text;
    let agent = |range: Range<usize>| title(&source.text()[range], Language::Ccs);
    if DEADLOCKS.contains(&name) {
        let text = agent(command.arguments.clone())?;
        let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|inner| !inner.contains(')'));
        question.processes = vec![inner.unwrap_or(&text).trim().to_owned()];
        question.formula = Some(NEVER_LOCKED.to_owned());
        return Ok(());
    }
    let Some([first, second]) = pair(source.text(), command.arguments.clone()) else {
        let second = if question.property == Property::Satisfies { "F" } else { "B" };
        let place = source.place(command.name.span.start as usize, command.arguments.end);
        let error = Diagnostic::error(format!("`{name}` takes two arguments")).at(place);
        return Err(error.hint(format!("write `{name}(A, {second});`")));
    };
    question.processes = vec![agent(first)?];
    if question.property != Property::Satisfies {
        question.processes.push(agent(second)?);
        return Ok(());
    }
    let mut reader = Reader::new(source, second, Dialect::Workbench);
    let formula = reader.formula()?;
    reader.end()?;
    question.formula = Some(library.resolve(&formula)?.to_string());
    Ok(())
}

/// The two sides of `(A, …)`. The second may have commas of its own.
fn pair(text: &str, range: Range<usize>) -> Option<[Range<usize>; 2]> {
    let end = range.start + text[range.clone()].strip_suffix(')')?.len();
    let mut rest = ccs::skip(&text[range.start..end]).strip_prefix('(')?;
    let start = end - rest.len();
    let mut depth = 0usize;
    loop {
        rest = ccs::skip(rest);
        let next = rest.chars().next()?;
        match next {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => return Some([start..end - rest.len(), end - rest.len() + 1..end]),
            _ => {}
        }
        rest = &rest[next.len_utf8()..];
    }
}
