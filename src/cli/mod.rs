//! The command line: a thin layer over the library.

#[cfg(feature = "prover")]
mod arguments;
mod backstop;
mod colour;
#[cfg(feature = "prover")]
mod export;
#[cfg(feature = "prover")]
mod files;
#[cfg(feature = "prover")]
mod guess;
mod help;
#[cfg(feature = "prover")]
mod interrupt;
#[cfg(feature = "prover")]
mod lsp;
mod output;
#[cfg(feature = "prover")]
mod prove;
#[cfg(feature = "prover")]
mod react;
#[cfg(feature = "prover")]
mod serve;
#[cfg(feature = "prover")]
mod theories;
mod units;
mod values;
mod verify;
#[cfg(feature = "prover")]
mod waveform;

use clap::{FromArgMatches, Parser, Subcommand};
use coherer::{Cause, Diagnostic, Refusal};
use output::warn;
use std::process::ExitCode;

const REPORT: &str = "please report it, with the model, the command and the output of `coherer --version`";

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    AsStated = 0,
    Otherwise = 1,
    BadInput = 2,
    Unknown = 3,
    Fault = 4,
}

/// Can scheduling change the outcome? Proves or refutes coherence of CCS with priorities and clocks.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide the goals of a model
    #[cfg(feature = "prover")]
    Check(arguments::Check),
    /// Check a certificate with the kernel, and print what it proves
    Verify(verify::Verify),
    /// Write the claims of a certificate as theorems for Coq to check
    #[cfg(feature = "prover")]
    Export(export::Export),
    /// List the transitions of a process, and each blocked step with what blocks it
    #[cfg(feature = "prover")]
    Step(arguments::Step),
    /// Write the derivatives of a process, modulo structural congruence
    #[cfg(feature = "prover")]
    Lts(arguments::Lts),
    /// Decide whether two terms are structurally congruent
    #[cfg(feature = "prover")]
    Congruent(arguments::Congruent),
    /// Find the fewest added blockers that make a process coherent
    #[cfg(feature = "prover")]
    Repair(arguments::Repair),
    /// Run an Esterel module, instant by instant
    #[cfg(feature = "prover")]
    React(arguments::React),
    /// Print a process in plain SynpaTick syntax, with its parameters written out
    #[cfg(feature = "prover")]
    Translate(arguments::Translate),
    /// Serve the explorer, a page on which to edit, step through, check and repair a model
    #[cfg(feature = "prover")]
    Serve(serve::Serve),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    #[cfg(feature = "prover")]
    Lsp(lsp::Lsp),
    /// List the bundled models, print one, or write them out
    #[cfg(feature = "prover")]
    Theories(theories::Theories),
    /// Print the completions for a shell
    #[cfg(feature = "prover")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for `man`
    #[cfg(feature = "prover")]
    Manual,
}

pub fn run() -> ExitCode {
    let cli = Cli::from_arg_matches(&help::command().get_matches()).unwrap_or_else(|error| error.exit());
    ExitCode::from(guarded(|| dispatch(cli.command)) as u8)
}

/// Runs a command. A panic is a fault of ours like any other.
fn guarded(command: impl FnOnce() -> anyhow::Result<Status>) -> Status {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(command)) {
        Ok(outcome) => outcome.unwrap_or_else(|error| explain(&error)),
        Err(_) => {
            warn(format_args!("error: a fault in Coherer itself\n  = hint: {REPORT}"));
            Status::Fault
        }
    }
}

fn dispatch(command: Command) -> anyhow::Result<Status> {
    match command {
        #[cfg(feature = "prover")]
        Command::Check(arguments) => arguments.bounds.clone().keep(|| prove::check(arguments)),
        Command::Verify(arguments) => verify::verify(&arguments),
        #[cfg(feature = "prover")]
        Command::Export(arguments) => export::export(&arguments),
        #[cfg(feature = "prover")]
        Command::Step(arguments) => prove::step(&arguments),
        #[cfg(feature = "prover")]
        Command::Lts(arguments) => arguments.bounds.keep(|| prove::lts(&arguments)),
        #[cfg(feature = "prover")]
        Command::Congruent(arguments) => prove::congruent(&arguments),
        #[cfg(feature = "prover")]
        Command::Translate(arguments) => prove::translate(&arguments),
        #[cfg(feature = "prover")]
        Command::React(arguments) => react::react(&arguments),
        #[cfg(feature = "prover")]
        Command::Repair(arguments) => arguments.bounds.clone().keep(|| prove::repair(arguments)),
        #[cfg(feature = "prover")]
        Command::Serve(arguments) => serve::serve(&arguments),
        #[cfg(feature = "prover")]
        Command::Lsp(arguments) => lsp::lsp(&arguments),
        #[cfg(feature = "prover")]
        Command::Theories(arguments) => theories::theories(&arguments),
        #[cfg(feature = "prover")]
        Command::Completions { shell } => help::completions(shell),
        #[cfg(feature = "prover")]
        Command::Manual => help::manual(),
    }
}

fn explain(error: &anyhow::Error) -> Status {
    #[cfg(feature = "prover")]
    if let Some(error) = error.downcast_ref::<coherer::Error>() {
        warn(error);
        return match error {
            coherer::Error::Input(_) => Status::BadInput,
            coherer::Error::Unknown { .. } => Status::Unknown,
            _ => Status::Fault,
        };
    }
    if let Some(diagnostic) = error.downcast_ref::<Diagnostic>() {
        warn(diagnostic);
        return match diagnostic.cause() {
            Cause::Input => Status::BadInput,
            Cause::Resources => Status::Unknown,
            _ => Status::Fault,
        };
    }
    // `verify` reports the refusal of a user's certificate as its result, so this one is of our own making.
    match error.downcast_ref::<Refusal>() {
        Some(refusal) if refusal.undecided => {
            warn(format_args!("unknown: {refusal}"));
            Status::Unknown
        }
        Some(refusal) => {
            warn(format_args!("error: a fault in Coherer itself: {refusal}\n  = hint: {REPORT}"));
            Status::Fault
        }
        None => {
            warn(format_args!("error: {error:#}"));
            Status::BadInput
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_and_a_refusal_of_our_own_evidence_are_faults() {
        assert_eq!(guarded(|| panic!("a bug")), Status::Fault);
        assert_eq!(guarded(|| Err(coherer::Certificate::from_bytes(b"{}").unwrap_err().into())), Status::Fault);
        assert_eq!(guarded(|| Err(anyhow::anyhow!("no such file"))), Status::BadInput);
    }
}
