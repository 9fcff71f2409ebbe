//! The explorer: a page, and the server on the loopback interface that answers its questions.
//!
//! The server keeps nothing between requests, each of which brings the model's text with it.
//! `docs/explorer.md` lists the routes.

mod answers;
mod assets;
mod document;
mod drawing;
mod graph;
mod guard;
mod instants;
mod jobs;
mod minimal;
mod moves;
mod questions;
mod react;
mod repairs;
mod run;
mod server;
mod spaces;

use crate::syntax::Diagnostic;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::sync::atomic::AtomicBool;

/// A browser keeps drafts by port, so it pays to have the same one each time.
const USUAL_PORT: u16 = 7474;

/// The server behind `coherer serve`.
#[derive(Debug)]
pub struct Explorer {
    listener: TcpListener,
    address: SocketAddr,
    file: Option<document::Named>,
}

impl Explorer {
    /// Listens on a port of 127.0.0.1. Port 0 is any that is free, and `None` is 7474 if that is.
    pub fn bind(port: Option<u16>) -> io::Result<Self> {
        let listener = port.map_or_else(|| listen_near(USUAL_PORT), listen)?;
        Ok(Self { address: listener.local_addr()?, listener, file: None })
    }

    /// Names the file that the page starts with. It is the only one that is read, and none is written.
    pub fn open(&mut self, path: impl AsRef<Path>) -> Result<(), Diagnostic> {
        document::Named::new(path.as_ref()).map(|file| self.file = Some(file))
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Answers requests until `stop` is set, which also cancels those under way.
    pub fn run(self, stop: &AtomicBool) -> io::Result<()> {
        server::run(self.listener, self.file, stop)
    }
}

fn listen(port: u16) -> io::Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
}

fn listen_near(port: u16) -> io::Result<TcpListener> {
    listen(port).or_else(|_| listen(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_that_is_taken_gives_way_to_a_free_one() {
        let holder = listen(0).unwrap();
        let taken = holder.local_addr().unwrap().port();
        let address = listen_near(taken).unwrap().local_addr().unwrap();
        assert!(address.ip().is_loopback() && address.port() != taken);
    }
}
