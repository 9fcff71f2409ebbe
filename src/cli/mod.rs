//! The command line: a thin layer over the library.

#[cfg(feature = "prover")]
mod arguments;
mod colour;
#[cfg(feature = "prover")]
mod files;
#[cfg(feature = "prover")]
mod guess;
mod help;
#[cfg(feature = "prover")]
mod interrupt;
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
mod verify;

use clap::{FromArgMatches, Parser, Subcommand};
use coherer::Diagnostic;
use output::warn;
use std::process::ExitCode;

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    AsStated = 0,
    Otherwise = 1,
    BadInput = 2,
    Unknown = 3,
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
    let outcome = match cli.command {
        #[cfg(feature = "prover")]
        Command::Check(arguments) => prove::check(arguments),
        Command::Verify(arguments) => verify::verify(&arguments),
        #[cfg(feature = "prover")]
        Command::Step(arguments) => prove::step(&arguments),
        #[cfg(feature = "prover")]
        Command::Lts(arguments) => prove::lts(&arguments),
        #[cfg(feature = "prover")]
        Command::Congruent(arguments) => prove::congruent(&arguments),
        #[cfg(feature = "prover")]
        Command::Translate(arguments) => prove::translate(&arguments),
        #[cfg(feature = "prover")]
        Command::React(arguments) => react::react(&arguments),
        #[cfg(feature = "prover")]
        Command::Repair(arguments) => prove::repair(arguments),
        #[cfg(feature = "prover")]
        Command::Serve(arguments) => serve::serve(&arguments),
        #[cfg(feature = "prover")]
        Command::Theories(arguments) => theories::theories(&arguments),
        #[cfg(feature = "prover")]
        Command::Completions { shell } => help::completions(shell),
        #[cfg(feature = "prover")]
        Command::Manual => help::manual(),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| explain(&error)) as u8)
}

fn explain(error: &anyhow::Error) -> Status {
    #[cfg(feature = "prover")]
    if let Some(error) = error.downcast_ref::<coherer::Error>() {
        warn(error);
        return if matches!(error, coherer::Error::Input(_)) { Status::BadInput } else { Status::Unknown };
    }
    match error.downcast_ref::<Diagnostic>() {
        Some(diagnostic) => warn(diagnostic),
        None => warn(format_args!("error: {error:#}")),
    }
    Status::BadInput
}
