//! The `serve` command.

use super::Status;
use super::output::{emit, warn};
use anyhow::{Context, Result};
use coherer::Explorer;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(clap::Args)]
pub struct Serve {
    /// The model to open, or - for standard input. It is never written
    file: Option<PathBuf>,
    /// The port on 127.0.0.1, or 0 for any [default: 7474, or any if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub fn serve(arguments: &Serve) -> Result<Status> {
    static STOP: AtomicBool = AtomicBool::new(false);
    let mut explorer = Explorer::bind(arguments.port).with_context(|| match arguments.port {
        Some(port) => format!("cannot listen on port {port} (without --port, a free one is taken)"),
        None => "cannot listen on 127.0.0.1".to_owned(),
    })?;
    if let Some(file) = &arguments.file {
        explorer.open(file)?;
    }
    // Without a handler Ctrl-C still ends the program, only with another status.
    let _ = ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed));
    emit(|out| writeln!(out, "http://{}/", explorer.address()))?;
    warn("Open this address in a browser. Ctrl-C ends the explorer.");
    explorer.run(&STOP).context("the explorer has stopped")?;
    Ok(Status::AsStated)
}
