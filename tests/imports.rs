//! Imports between the folders of `src` run one way.

use std::fs;
use std::path::Path;

/// Each may import those before it.
const LAYERS: [&str; 19] = [
    "base",
    "syntax",
    "model",
    "input",
    "kernel",
    "coq",
    "congruence",
    "net",
    "engines",
    "prover",
    "repair",
    "report",
    "picture",
    "api",
    "theories",
    "editing",
    "explorer",
    "lsp",
    "cli",
];

/// The code of a file, without its comments and unit tests.
fn code(text: &str) -> String {
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    product.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// What a module `depth` levels below the root names there, if it is not among the `allowed`.
///
/// A re-export or a group in braces would hide its layer, so neither is allowed.
fn forbidden(code: &str, depth: usize, allowed: &[&str]) -> Vec<String> {
    let mut names = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for path in code.split(&root).skip(1) {
            let name = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
            if !allowed.contains(&name) {
                names.push(format!("{root}{name}"));
            }
        }
    }
    names
}

fn breaches(path: &Path, depth: usize, allowed: &[&str]) -> Vec<String> {
    let name = path.file_name().unwrap().to_str().unwrap();
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|entry| breaches(&entry.unwrap().path(), depth + 1, allowed)).collect();
    }
    if !name.ends_with(".rs") || name == "tests.rs" {
        return Vec::new();
    }
    let depth = depth - usize::from(name == "mod.rs");
    let names = forbidden(&code(&fs::read_to_string(path).unwrap()), depth, allowed);
    names.iter().map(|name| format!("{} imports {name}", path.display())).collect()
}

#[test]
fn each_folder_imports_only_earlier_ones() {
    let mut found = Vec::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if !["lib", "main"].contains(&name) {
            let rank = LAYERS.iter().position(|&layer| layer == name).unwrap_or_else(|| panic!("{name} has no layer"));
            found.extend(breaches(&path, 1, &LAYERS[..=rank]));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn an_import_from_a_later_folder_is_noticed() {
    let text = "use crate::base::Stop;\nuse crate::api::check;\nuse super::super::net;\n// crate::cli\n";
    assert_eq!(forbidden(&code(text), 2, &["base"]), ["crate::api", "super::super::net"]);
}
