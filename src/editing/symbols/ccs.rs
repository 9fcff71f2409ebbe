//! The names of a CCS text.

use super::{EVERYWHERE, Kind, Kinds, Scan, Symbol, listed_before, statement_ends, text};
use crate::syntax::Token;
use crate::syntax::ccs::is_upper;

const KEYWORDS: &str = "agent set relabel prop checkprop tau";
const ANY: Kinds = &[Kind::Process, Kind::Channel, Kind::Constant, Kind::Keyword];

pub fn scan<'t>(tokens: &[Token<'t>]) -> Scan<'t> {
    let mut scan = Scan { keywords: vec![KEYWORDS], expected: vec![ANY], ..Scan::default() };
    let ends = statement_ends(tokens);
    for (index, &token) in tokens.iter().enumerate() {
        let is_prefix = token.is_word() && !is_upper(token.text) && text(tokens, index, 1) == ".";
        let is_new_name = token.is_word() && text(tokens, index, 1) == "/";
        if token.text == "=" && text(tokens, index, 1) != ">" {
            scan.symbols.extend(head(tokens, index, ends[index]));
        } else if (is_prefix || is_new_name) && token.text != "tau" {
            scan.symbols.push(Symbol::used(token, Kind::Channel));
        }
        scan.expected.push(match token.text {
            "'" | "{" | "/" => &[Kind::Channel],
            "\\" | "[" => &[Kind::Constant, Kind::Channel],
            _ => ANY,
        });
    }
    scan
}

/// The name and the parameters before the `=` at `sign`, in a statement that ends at `end`.
fn head<'t>(tokens: &[Token<'t>], sign: usize, end: usize) -> Vec<Symbol<'t>> {
    let (parameters, after_name) = listed_before(tokens, sign, ["(", ")"]);
    let Some(&name) = tokens[..after_name].last().filter(|name| is_upper(name.text)) else { return Vec::new() };
    let kind = match text(tokens, after_name, -2) {
        "set" | "relabel" | "prop" => Kind::Constant,
        _ => Kind::Process,
    };
    let mut symbols = vec![Symbol::declared(name, kind, EVERYWHERE)];
    for word in parameters {
        // Only its use tells whether an upper-case parameter is an agent or a set.
        let kinds: Kinds = if is_upper(word.text) { &[Kind::Process, Kind::Constant] } else { &[Kind::Channel] };
        symbols.extend(kinds.iter().map(|&kind| Symbol::declared(word, kind, name.start + 1..end)));
    }
    symbols
}
