//! Times and sizes on the command line.

use std::time::Duration;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("give a number of seconds, such as 30 or 0.5")
}

pub fn size(text: &str) -> Result<u64, &'static str> {
    const HINT: &str = "give a size such as 500M or 8G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(HINT),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| HINT)? * (1u64 << shift) as f64;
    // No run fits into so few bytes, so megabytes or gigabytes are meant.
    if unit.is_empty() && (1.0..1e6).contains(&bytes) {
        return Err("the unit is missing: give a size such as 500M or 8G");
    }
    if bytes >= 1.0 { Ok(bytes as u64) } else { Err(HINT) }
}
