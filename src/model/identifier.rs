//! Names that SynpaTick's syntax allows.

use crate::base::Numbered;

/// `c{1,-2}` as `c_1_-2`, primed until it is new.
pub fn identifier(text: &str, taken: &mut Numbered<String>) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || "'-".contains(c) { c } else { '_' };
    let mut text: String = text.chars().filter(|c| !"}) ".contains(*c)).map(plain).collect();
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        text.insert(0, 'x');
    }
    while !taken.insert(text.clone()) {
        text.push('\'');
    }
    text
}
