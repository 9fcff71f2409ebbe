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
mod language;
mod limits;
mod milner;
mod pictures;
mod react;
mod repair;
mod serve;
mod symbolic;
mod templates;
#[cfg(unix)]
mod terminal;
mod warnings;
