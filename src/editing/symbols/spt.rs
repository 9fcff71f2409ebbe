//! The names of an `.spt` text.

use super::{EVERYWHERE, Kind, Kinds, Scan, Symbol, listed_before, narrow, statement_ends, text};
use crate::syntax::ast::Process;
use crate::syntax::{Property, Source, Token, parse_file};

const KEYWORDS: &str = "param prove refute for all par sum in where if then else and or not min max tau";
const ANY: Kinds = &[Kind::Process, Kind::Integer, Kind::Keyword];
const CHANNEL: Kinds = &[Kind::Channel];
const CLOCK: Kinds = &[Kind::Clock];
const INTEGER: Kinds = &[Kind::Integer];

/// What a pair of brackets holds.
#[derive(Clone, Copy)]
struct Bracket {
    kinds: Kinds,
    /// Whether it is the list of a restriction or a hiding.
    binds: bool,
}

const OUTSIDE: Bracket = Bracket { kinds: ANY, binds: false };

/// Whether a `(` after this token starts the arguments of a call.
fn takes_arguments(token: &str) -> bool {
    let is_name = token.starts_with(char::is_alphabetic) && !KEYWORDS.split(' ').any(|keyword| keyword == token);
    token == "}" || is_name && token.parse::<Property>().is_err()
}

fn opened(bracket: &str, before: &str, outer: Bracket) -> Bracket {
    let kinds = match (bracket, before) {
        ("{", _) => INTEGER,
        ("[", "\\") => CHANNEL,
        ("[", ":" | ",") => &[],
        ("[", _) => CLOCK,
        _ if outer.kinds == ANY && takes_arguments(before) => CHANNEL,
        _ => outer.kinds,
    };
    Bracket { kinds, binds: bracket == "[" && matches!(before, "\\" | "/") }
}

pub fn scan<'t>(source: &Source, tokens: &[Token<'t>]) -> Scan<'t> {
    let mut scan = Scan { keywords: vec![KEYWORDS], expected: vec![ANY], ..Scan::default() };
    let mut brackets = Vec::new();
    let ends = statement_ends(tokens);
    for (index, &token) in tokens.iter().enumerate() {
        let before = text(tokens, index, -1);
        let inner = brackets.last().copied().unwrap_or(OUTSIDE);
        match (token.text, scan.expected[index]) {
            ("(" | "[" | "{", _) => brackets.push(opened(token.text, before, inner)),
            (")" | "]" | "}", _) => _ = brackets.pop(),
            (";", _) => brackets.clear(),
            (":=", _) => {
                brackets.clear();
                scan.symbols.extend(head(tokens, index, ends[index]));
            }
            _ if !token.is_word() => {}
            (_, &[kind @ (Kind::Channel | Kind::Clock)]) if inner.binds => {
                scan.symbols.push(Symbol::declared(token, kind, EVERYWHERE))
            }
            (_, &[kind @ (Kind::Channel | Kind::Clock)]) => scan.symbols.push(Symbol::used(token, kind)),
            _ if before == "param" => scan.symbols.push(Symbol::declared(token, Kind::Integer, EVERYWHERE)),
            _ if text(tokens, index, 1) == "in" && matches!(before, "par" | "sum" | "{" | ",") => {
                scan.symbols.push(Symbol::declared(token, Kind::Integer, after_range(&tokens[index..])..ends[index]))
            }
            _ => {}
        }
        scan.expected.push(match token.text {
            "?" | "!" => CHANNEL,
            "#" => CLOCK,
            "prove" | "refute" if matches!(before, "" | ";") => &[Kind::Property],
            _ => brackets.last().unwrap_or(&OUTSIDE).kinds,
        });
    }
    if let Ok((tree, _)) = parse_file(source) {
        let loops = tree.processes.iter().filter_map(|(process, span)| match process {
            Process::Loop { index, .. } => Some((index.span, *span)),
            _ => None,
        });
        narrow(&mut scan.symbols, loops);
    }
    scan
}

/// Where the index that these tokens start with comes into force. Its own range does not see it.
fn after_range(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let end = tokens.iter().skip(2).find(|token| {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        depth <= 0 && matches!(token.text, ":" | "where" | "," | "}") || matches!(token.text, ";" | "in")
    });
    end.map_or(usize::MAX, |token| token.start)
}

/// The name and the parameters before the `:=` at `sign`, in a statement that ends at `end`.
fn head<'t>(tokens: &[Token<'t>], sign: usize, end: usize) -> Vec<Symbol<'t>> {
    let (channels, after_integers) = listed_before(tokens, sign, ["(", ")"]);
    let (integers, after_name) = listed_before(tokens, after_integers, ["{", "}"]);
    let Some(&name) = tokens[..after_name].last().filter(|name| name.is_word()) else { return Vec::new() };
    let local = |kind| move |word| Symbol::declared(word, kind, name.start + 1..end);
    let mut symbols = vec![Symbol::declared(name, Kind::Process, EVERYWHERE)];
    symbols.extend(integers.into_iter().map(local(Kind::Integer)));
    symbols.extend(channels.into_iter().map(local(Kind::Channel)));
    symbols
}
