//! The `coherer` command as a user meets it.
#![cfg(feature = "prover")]

mod accessors;
mod auto;
mod bounds;
mod ccs;
mod commands;
mod counterexamples;
mod data;
mod enabling;
mod encodings;
mod errors;
mod esterel;
mod export;
mod files;
mod harness;
mod induction;
mod installed;
mod language;
mod large;
mod limits;
mod lsp;
mod milner;
mod notations;
#[cfg(unix)]
mod outputs;
#[cfg(unix)]
mod patches;
mod pictures;
mod questions;
mod react;
mod repair;
#[cfg(target_os = "linux")]
mod scarcity;
mod serve;
#[cfg(target_os = "linux")]
mod signals;
mod sugar;
mod symbolic;
mod templates;
#[cfg(unix)]
mod terminal;
mod threads;
mod truth;
mod warnings;
