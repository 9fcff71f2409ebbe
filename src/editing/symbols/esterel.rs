//! The names of an Esterel text.

use super::{EVERYWHERE, Kind, Kinds, Scan, Symbol, narrow, text};
use crate::syntax::esterel::{KEYWORDS, Statement, is_name, parse_file};
use crate::syntax::{Source, Token};
use rustc_hash::FxHashMap;

const PREDEFINED: &str = "boolean integer float double string true false combine with mod";
const ANY: Kinds = &[Kind::Signal, Kind::Data, Kind::Keyword];

/// What the list after a keyword declares.
fn declares(keyword: &str, before: &str) -> Option<Kind> {
    match (keyword, before) {
        (_, "end") | ("return", ")") => None,
        ("input" | "output" | "inputoutput" | "sensor" | "return" | "signal", _) => Some(Kind::Signal),
        ("trap" | "var" | "constant" | "type" | "function" | "procedure" | "task", _) => Some(Kind::Data),
        _ => None,
    }
}

/// The names of the list that these tokens start with. The renamings of a `run` look alike, but have a `/`.
fn listed<'t>(tokens: &[Token<'t>]) -> Vec<Token<'t>> {
    let mut names = Vec::new();
    let mut depth = 0;
    for (index, &token) in tokens.iter().enumerate() {
        let starts_item = depth == 0 && matches!(text(tokens, index, -1), "" | ",");
        match token.text {
            ";" | "in" => break,
            "(" => depth += 1,
            ")" => depth -= 1,
            word if starts_item && is_name(word) && text(tokens, index, 1) != "/" => names.push(token),
            word if starts_item || declares(word, "").is_some() => break,
            _ => {}
        }
    }
    names
}

/// In `run M [signal A / B]` the name after the `/` is one of M. Gives the last offset of that module for each.
fn formals(tokens: &[Token], symbols: &[Symbol]) -> FxHashMap<usize, usize> {
    let modules = || symbols.iter().filter(|symbol| symbol.kind == Kind::Module).map(|symbol| symbol.word);
    let ends = modules().skip(1).map(|next| next.start).chain([usize::MAX]);
    let ends: FxHashMap<_, _> = modules().zip(ends).map(|(name, end)| (name.text, end - 1)).collect();
    let mut formals = FxHashMap::default();
    let mut callee = None;
    for (index, token) in tokens.iter().enumerate() {
        let follows_run = matches!(text(tokens, index, -2), "run" | "copymodule" | "/");
        match token.text {
            "[" if follows_run => callee = ends.get(text(tokens, index, -1)).copied(),
            "]" => callee = None,
            "/" => formals.extend(callee.map(|end| (index + 1, end))),
            _ => {}
        }
    }
    formals
}

pub fn scan<'t>(source: &Source, tokens: &[Token<'t>]) -> Scan<'t> {
    let mut scan = Scan { keywords: vec![KEYWORDS, PREDEFINED], expected: vec![ANY], ..Scan::default() };
    // Where the symbols of the module in hand start.
    let mut own = 0;
    for (index, &token) in tokens.iter().enumerate() {
        let before = text(tokens, index, -1);
        if before == "module" && is_name(token.text) {
            scan.symbols[own..].iter_mut().for_each(|symbol| symbol.scope.end = token.start);
            scan.symbols.push(Symbol::declared(token, Kind::Module, EVERYWHERE));
            own = scan.symbols.len();
        } else if let Some(kind) = declares(token.text, before) {
            let names = listed(&tokens[index + 1..]).into_iter();
            scan.symbols.extend(names.map(|name| Symbol::declared(name, kind, name.start..usize::MAX)));
        }
        scan.expected.push(match token.text {
            "run" | "copymodule" => &[Kind::Module],
            "emit" | "sustain" | "?" => &[Kind::Signal],
            "exit" | "call" => &[Kind::Data],
            _ => ANY,
        });
    }
    scan.elsewhere = formals(tokens, &scan.symbols);
    if let Ok(file) = parse_file(source) {
        let locals = file.statements.iter().flat_map(|(statement, span)| {
            let names: Vec<_> = match statement {
                Statement::Signal(signals, _) | Statement::Trap(signals, ..) => {
                    signals.iter().map(|signal| signal.name.span).collect()
                }
                Statement::Var(variables, _) => variables.iter().map(|variable| variable.name.span).collect(),
                _ => Vec::new(),
            };
            names.into_iter().map(|name| (name, *span))
        });
        narrow(&mut scan.symbols, locals);
    }
    scan
}
