//! Numbers in messages.

/// Writes a count with thousands separators.
pub fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes `1 state` or `2,048 states`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(count))
}

/// The first `most` items, and how many more there are, with `sign` between them.
#[cfg(feature = "prover")]
pub fn some_of(items: impl ExactSizeIterator<Item = String>, most: usize, sign: &str) -> String {
    let more = items.len().saturating_sub(most);
    let mut shown: Vec<_> = items.take(most).collect();
    if more > 0 {
        shown.push(format!("{more} more"));
    }
    shown.join(sign)
}
