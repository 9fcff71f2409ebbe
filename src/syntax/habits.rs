//! Hints for what other notations write. Each function gets the text before an unexpected token, and from it on.

/// The marks that an editor or a word processor puts for `'`.
const QUOTES: [char; 4] = ['‘', '’', '′', '´'];
/// Letters with a bar, and bars for the letter before them.
const BARRED: [char; 11] = ['ā', 'ē', 'ḡ', 'ī', 'ō', 'ū', 'ȳ', '¯', '‾', '\u{304}', '\u{305}'];
const DEFINED_AS: [char; 3] = ['≝', '≜', '≔'];

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_'".contains(character)
}

/// The text up to the name that it ends with, and that name.
fn split_last_name(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(is_in_name).len())
}

fn starts_with_any(text: &str, signs: &[&str]) -> bool {
    signs.iter().any(|sign| text.starts_with(sign))
}

/// What stands between `open`, with which the text starts, and the next `close`.
fn enclosed(text: &str, open: char, close: char) -> Option<&str> {
    Some(text.strip_prefix(open)?.split_once(close)?.0)
}

pub fn in_spt(before: &str, token: &str) -> Option<&'static str> {
    construct_in_spt(before, token).or_else(|| sign_in_spt(token))
}

fn construct_in_spt(before: &str, token: &str) -> Option<&'static str> {
    const VALUES: &str = "a channel carries no value: index it, as in `?c{x in 0..1}. P` and `!c{1}. Q`";
    let (earlier, name) = split_last_name(before.trim_end());
    let after_action = !name.is_empty() && earlier.ends_with(['?', '!']);
    let after_bare_name = name.starts_with(char::is_alphabetic) && !earlier.ends_with(['?', '!', '#']);
    if let Some(after_sign) = token.strip_prefix(['?', '!']).filter(|_| after_bare_name) {
        if after_sign.trim_start().starts_with(['.', ':']) {
            return Some("the sign comes first: write `!a. P` for `a!.P`, and `?a. P` for `a?.P`");
        }
        if before.ends_with(name) && name.starts_with(char::is_lowercase) {
            return Some(VALUES);
        }
    }
    if after_action && token.starts_with(['(', '<']) {
        // `?a (P | Q)` only lacks its dot.
        let value = enclosed(token, '(', ')').or(enclosed(token, '<', '>'))?;
        let is_value = !value.contains(['.', '|']) && !value.starts_with(char::is_uppercase);
        return is_value.then_some(VALUES);
    }
    if before.trim_end().ends_with(':') && enclosed(token, '{', '}').is_some_and(|set| !set.contains(". ")) {
        return Some("a blocking set has square brackets, as in `?a:[?b]. P`");
    }
    let within_renaming = token.starts_with('/') && earlier.trim_end().ends_with('[');
    if within_renaming || enclosed(token, '[', ']').is_some_and(|list| list.contains('/')) {
        return Some("a renaming is an argument of a named process: write `P(a = b)` for `P[b/a]`");
    }
    None
}

fn sign_in_spt(token: &str) -> Option<&'static str> {
    Some(match token.chars().next()? {
        _ if starts_with_any(token, &["/*", "--"]) => "a comment starts with `//` and runs to the end of its line",
        '\'' | '~' => "the two sides of a channel are `?a` and `!a`",
        '&' => "conditions are joined with `and` and `or`",
        '–' | '—' | '−' => "write the ASCII `-`",
        'σ' | 'ρ' => "a clock has a `#` and an ASCII name: write `#sigma. P` for `σ.P`",
        '∥' | '‖' | '∣' => "parallel composition is the ASCII `|`",
        'Σ' | '∑' | 'Π' | '∏' => "write `sum k in 1..n : P`, or the same with `par`",
        c if QUOTES.contains(&c) => "a prime in a name is the ASCII `'`",
        c if BARRED.contains(&c) => "the two sides of a channel are `?a` and `!a`: write `!a. P` for `ā.P`",
        c if DEFINED_AS.contains(&c) => "a definition is written `Name := P;`",
        c if c.is_control() => "this is an invisible control character, such as a colour code: remove it",
        c if c.is_ascii() || c == 'τ' => return None,
        _ => "outside comments a model is ASCII, but for `τ`; if you typed something else, save the file as UTF-8",
    })
}

pub fn in_ccs(before: &str, token: &str) -> Option<&'static str> {
    let before = before.trim_end();
    if matches!(split_last_name(before).1, "nil" | "stop") {
        return Some("the inactive agent is `0`, as in `a.0`");
    }
    Some(match token.chars().next()? {
        _ if starts_with_any(token, &["//", "/*", "(*", "--", "%", "# "]) => {
            "a comment starts with `*` and runs to the end of its line"
        }
        '[' | '(' if before.ends_with('\\') => "a restriction has braces, as in `P \\ {a, b}`",
        '?' | '!' | '~' => "the two sides of a channel are `a` and `'a`",
        c if QUOTES.contains(&c) => "this is a smart quote: a co-name has the ASCII `'`, as in `'a`",
        c if DEFINED_AS.contains(&c) || token.starts_with(":=") => "a definition is written `A = a.A;`",
        _ => return None,
    })
}
