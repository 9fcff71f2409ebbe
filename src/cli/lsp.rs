//! The `lsp` command.

use super::Status;
use super::output::warn;
use anyhow::{Context, Result};
use std::io::{self, BufReader, IsTerminal};

#[derive(clap::Args)]
pub struct Lsp {
    /// Changes nothing; some editors pass it
    #[arg(long)]
    stdio: bool,
}

pub fn lsp(_: &Lsp) -> Result<Status> {
    if io::stdin().is_terminal() {
        warn("This command is for an editor to start. Ctrl-D ends it.");
    }
    let was_shut_down = coherer::language_server(BufReader::new(io::stdin()), io::stdout().lock()).context(
        "the language server has stopped; an editor starts it, and speaks the Language Server Protocol to it",
    )?;
    // The protocol asks for this status.
    Ok(if was_shut_down { Status::AsStated } else { Status::Otherwise })
}
