//! The `react` command.

use super::Status;
use super::arguments::React;
use super::output::{emit, warn};
use super::waveform::{self, Instant};
use anyhow::{Result, ensure};
use coherer::{NoReaction, Reactor, Source};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// The most bytes of standard input that wait for the end of an instant.
const LONGEST: usize = 64 << 20;

struct Session {
    reactor: Reactor,
    /// The instants so far: how many, and if a waveform is wanted, which.
    count: usize,
    history: Option<Vec<Instant>>,
    /// Whether anyone still reads standard output.
    heard: bool,
}

impl Session {
    /// The status is `AsStated` if every instant had a reaction.
    fn run(&mut self, instants: Vec<Vec<String>>) -> Result<Status> {
        let mut stuck = None;
        let mut answers = instants
            .into_iter()
            .map_while(|inputs| {
                let outputs = self.reactor.react(&inputs).map_err(|error| stuck = Some(error)).ok()?;
                let line = outputs.join(" ");
                self.count += 1;
                if let Some(history) = &mut self.history {
                    history.push([inputs, outputs]);
                }
                Some(line)
            })
            .fuse();
        self.heard = false;
        emit(|out| {
            answers.try_for_each(|line| writeln!(out, "{line};"))?;
            out.flush().map(|()| self.heard = true)
        })?;
        // The status and the waveform do not depend on whether anyone reads.
        answers.for_each(drop);
        let (what, why, status) = match stuck {
            None => return Ok(Status::AsStated),
            Some(NoReaction::Stuck(why)) => ("is not constructive".into(), why.to_string(), Status::Otherwise),
            Some(NoReaction::EmittedTwice(why)) => {
                (format!("emits {} twice", why.signal), why.to_string(), Status::Otherwise)
            }
            Some(NoReaction::Failed(why)) => ("fails".into(), why.to_string(), Status::Otherwise),
            Some(NoReaction::Host(why)) => ("cannot be run".into(), why.to_string(), Status::Unknown),
            Some(error) => return Err(error.into()),
        };
        warn(format_args!("instant {} {what}\n{}", self.count + 1, why.trim_end()));
        Ok(status)
    }

    /// Whether the text stops within an instant or a comment. Then ending both changes what is wrong with it.
    fn is_unfinished(&self, source: &Source) -> bool {
        let Err(error) = self.reactor.read(source) else { return false };
        let ended = Source::new(source.name(), &format!("{}\n% }}%\n;", source.text()));
        ended.and_then(|ended| self.reactor.read(&ended)).err().is_none_or(|other| other.message != error.message)
    }

    /// Answers each line as it comes, so that a person or a program can hold a dialogue.
    fn converse(&mut self) -> Result<Status> {
        let person = io::stdin().is_terminal();
        let mut pending = Vec::new();
        let mut line = 1;
        let mut next_try = 0;
        if person {
            warn(format_args!(
                "inputs: {}. End each instant with `;`, and all with Ctrl-D.",
                self.reactor.inputs().join(" ")
            ));
        }
        loop {
            if person {
                let _ = write!(io::stderr(), "{}> ", self.count + 1);
            }
            let before = pending.len();
            let mut input = io::Read::take(io::stdin().lock(), (LONGEST + 1 - before) as u64);
            let ended = io::BufRead::read_until(&mut input, b'\n', &mut pending)? == 0;
            ensure!(pending.len() <= LONGEST, "<stdin>:{line}: no instant ends within {} MiB from here", LONGEST >> 20);
            let may_answer = person || pending[before..].iter().any(|byte| b";}".contains(byte));
            if !ended && (!may_answer || pending.len() < next_try) {
                continue;
            }
            // Reading a long text again at each line would take quadratic time.
            next_try = if pending.len() > 1 << 12 { 2 * pending.len() } else { 0 };
            // In UTF-16 a line does not end at its byte 10, so such input is read whole.
            if !ended && pending.contains(&0) {
                continue;
            }
            let source = Source::decode("<stdin>", &pending);
            if !ended && !person && source.as_ref().is_ok_and(|source| self.is_unfinished(source)) {
                continue;
            }
            let outcome = source.and_then(|source| self.reactor.read(&source)).map_err(|mut error| {
                error.place.iter_mut().for_each(|place| place.line += line - 1);
                error
            });
            next_try = 0;
            line += pending.drain(..).filter(|&byte| byte == b'\n').count();
            match outcome.map_err(anyhow::Error::from).and_then(|instants| self.run(instants)) {
                Err(error) if person => warn(error),
                Ok(status @ (Status::Otherwise | Status::Unknown)) if !person => return Ok(status),
                outcome => drop(outcome?),
            }
            if ended || !self.heard {
                return Ok(Status::AsStated);
            }
        }
    }
}

pub fn react(arguments: &React) -> Result<Status> {
    let file = &arguments.input.file;
    let inputs = arguments.inputs.as_deref().filter(|&path| path != Path::new("-"));
    ensure!(inputs.is_some() || file != Path::new("-"), "the program and its inputs cannot both be standard input");
    let mut outputs = super::prove::outputs(&arguments.input);
    if let Some(inputs) = inputs {
        outputs.protect(inputs, "the file of inputs");
    }
    let waveform = outputs.claim_if_given(arguments.vcd.as_deref())?;
    let reactor = Reactor::new(&super::prove::load(&arguments.input, [])?, arguments.process.as_deref())?;
    let mut session = Session { reactor, count: 0, history: waveform.is_some().then(Vec::new), heard: true };
    let reacted = match inputs {
        Some(path) => session.run(session.reactor.read(&Source::read(path)?)?),
        None => session.converse(),
    };
    // The instants before a wrong line have run. If there is none, an old waveform is worth more.
    if let Some(waveform) = waveform.filter(|_| reacted.is_ok() || session.count > 0) {
        let history = session.history.unwrap_or_default();
        let written = outputs
            .write(&waveform, |out| waveform::write(&session.reactor, &history, out))
            .and_then(|()| outputs.commit());
        match written {
            Err(error) if reacted.is_err() => warn(format_args!("error: {error:#}")),
            Err(error) => return Err(error),
            Ok(_) => {}
        }
    }
    reacted
}
