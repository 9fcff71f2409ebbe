//! The `coherer` command as a user meets it.
#![cfg(feature = "prover")]

mod bounds;
mod ccs;
mod commands;
mod counterexamples;
mod encodings;
mod errors;
mod esterel;
mod files;
mod harness;
mod installed;
mod language;
mod limits;
mod milner;
mod pictures;
mod react;
mod repair;
#[cfg(target_os = "linux")]
mod scarcity;
mod serve;
mod symbolic;
mod templates;
#[cfg(unix)]
mod terminal;
mod threads;
mod warnings;
