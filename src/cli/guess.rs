//! Which language a text looks like, for when it is refused in another.

use coherer::{Cause, Diagnostic, Language, Source};

/// Puts the likely cause in place of a hint that takes the language for granted.
pub fn blame_language(mut error: Diagnostic, source: &Source) -> Diagnostic {
    if error.cause() != Cause::Input {
        return error;
    }
    let code = without_comments(source.text());
    let read_as = source.language();
    if read_as == Language::Ccs && is_pseuco(&code) {
        error.notes.push("the text looks like pseuCo's dialect of CCS, which Coherer does not read".into());
        error.hint = "write `A = a.'b.A;` for `A := a?.b!.A`, `0` for `1`, `tau` for `i`, and `*` for `//`".into();
        return error;
    }
    let Some(guess) = guess(source.text(), &code).filter(|&guess| guess != read_as) else { return error };
    let (Some(meant), Some(read_as)) = (names(guess), names(read_as)) else { return error };
    error.notes.push(format!("the text looks like {}, but is read as {}", meant.title, read_as.title));
    error.hint = format!("pass `--syntax {}`, or use a file that ends in `.{}`", meant.flag, meant.ending);
    error
}

struct Names {
    title: &'static str,
    flag: &'static str,
    ending: &'static str,
}

fn names(language: Language) -> Option<Names> {
    match language {
        Language::Spt => Some(Names { title: "SynpaTick's syntax", flag: "spt", ending: "spt" }),
        Language::Ccs => Some(Names { title: "CCS", flag: "ccs", ending: "ccs" }),
        Language::Caal => Some(Names { title: "a CAAL project", flag: "caal", ending: "caal" }),
        Language::Esterel => Some(Names { title: "Esterel", flag: "esterel", ending: "strl" }),
        Language::Aut => Some(Names { title: "an Aldebaran graph", flag: "aut", ending: "aut" }),
        _ => None,
    }
}

/// Goes by marks and not by parsing, so that a text with a slip in it is still recognised.
fn guess(text: &str, code: &str) -> Option<Language> {
    if text.trim_start().starts_with('{') {
        return text.contains("\"ccs\"").then_some(Language::Caal);
    }
    let after_des = text.trim_start().strip_prefix("des").and_then(|rest| rest.trim_start().strip_prefix('('));
    if after_des.is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit())) {
        return Some(Language::Aut);
    }
    if code.lines().any(opens_module) {
        return Some(Language::Esterel);
    }
    let defines_agents = !code.contains(":=") && code.split(';').any(defines_agent);
    match (defines_agents, has_signed_action(code)) {
        (true, false) => Some(Language::Ccs),
        (false, true) => Some(Language::Spt),
        _ => None,
    }
}

/// Drops the line comments of all the languages.
fn without_comments(text: &str) -> String {
    let mut code = String::new();
    for line in text.lines() {
        let line = line.split_once("//").map_or(line, |(before, _)| before);
        code += line.split_once(['*', '%']).map_or(line, |(before, _)| before);
        code.push('\n');
    }
    code
}

fn opens_module(line: &str) -> bool {
    let head = line.split_once(':').map_or(line, |(head, _)| head);
    let words: Vec<_> = head.split_whitespace().take(3).collect();
    matches!(words[..], ["module", name] if name.starts_with(char::is_alphabetic))
}

/// `A = …`, `A(x) = …` or `agent A = …`.
fn defines_agent(statement: &str) -> bool {
    let Some((head, _)) = statement.split_once('=') else { return false };
    let head = head.trim();
    let head = head.strip_prefix("agent").unwrap_or(head).trim_start();
    let name = match head.split_once('(') {
        Some((name, parameters)) if parameters.ends_with(')') => name.trim_end(),
        Some(_) => return false,
        None => head,
    };
    name.starts_with(char::is_uppercase) && !name.contains(char::is_whitespace)
}

/// `?a`, `!a` or `#c`. In CCS these signs can stand only within a name.
fn has_signed_action(code: &str) -> bool {
    code.match_indices(['?', '!', '#']).any(|(at, _)| {
        let starts_word = at == 0 || code[..at].ends_with(|c: char| c.is_whitespace() || ".:=+|([,;".contains(c));
        starts_word && code[at + 1..].starts_with(char::is_alphabetic)
    })
}

/// pseuCo defines with `:=`, and puts the sign after the channel.
fn is_pseuco(code: &str) -> bool {
    code.contains(":=") && code.contains(['?', '!']) && !has_signed_action(code) && !code.lines().any(opens_module)
}
