//! The `react` command.

use super::Status;
use super::arguments::React;
use super::output::{Destination, emit, warn};
use anyhow::{Result, ensure};
use coherer::{NoReaction, Reactor, Source};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// The inputs and the outputs that are present in an instant.
type Instant = [Vec<String>; 2];

struct Session {
    reactor: Reactor,
    history: Vec<Instant>,
    /// Whether anyone still reads standard output.
    heard: bool,
}

impl Session {
    /// Says whether every instant had a reaction.
    fn run(&mut self, instants: Vec<Vec<String>>) -> Result<bool> {
        let (before, mut stuck) = (self.history.len(), None);
        for inputs in instants {
            match self.reactor.react(&inputs) {
                Ok(outputs) => self.history.push([inputs, outputs]),
                Err(error) => {
                    stuck = Some(error);
                    break;
                }
            }
        }
        self.heard = false;
        emit(|out| {
            self.history[before..].iter().try_for_each(|[_, outputs]| writeln!(out, "{};", outputs.join(" ")))?;
            out.flush().map(|()| self.heard = true)
        })?;
        match stuck {
            Some(NoReaction::Stuck(why)) => warn(format_args!(
                "instant {} is not constructive\n{}",
                self.history.len() + 1,
                why.to_string().trim_end()
            )),
            Some(error) => return Err(error.into()),
            None => return Ok(true),
        }
        Ok(false)
    }

    /// Whether the text stops within an instant or a comment. Then ending both changes what is wrong with it.
    fn is_unfinished(&self, source: &Source) -> bool {
        let Err(error) = self.reactor.read(source) else { return false };
        let ended = Source::new(source.name(), &format!("{}\n% }}%\n;", source.text()));
        ended.and_then(|ended| self.reactor.read(&ended)).err().is_none_or(|other| other.message != error.message)
    }

    /// Answers each line as it comes, so that a person or a program can hold a dialogue.
    fn converse(&mut self) -> Result<bool> {
        let (person, mut pending, mut line) = (io::stdin().is_terminal(), Vec::new(), 1);
        if person {
            warn(format_args!(
                "inputs: {}. End each instant with `;`, and all with Ctrl-D.",
                self.reactor.inputs().join(" ")
            ));
        }
        loop {
            if person {
                let _ = write!(io::stderr(), "{}> ", self.history.len() + 1);
            }
            let before = pending.len();
            let ended = io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut pending)? == 0;
            let may_answer = person || pending[before..].iter().any(|byte| b";}".contains(byte));
            // In UTF-16 a line does not end at its byte 10, so such input is read whole.
            if !ended && (!may_answer || pending.contains(&0)) {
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
            line += pending.drain(..).filter(|&byte| byte == b'\n').count();
            match outcome.map_err(anyhow::Error::from).and_then(|instants| self.run(instants)) {
                Err(error) if person => warn(error),
                Ok(false) if !person => return Ok(false),
                outcome => drop(outcome?),
            }
            if ended || !self.heard {
                return Ok(true);
            }
        }
    }

    /// A value change dump, with one unit of time for each instant.
    fn waveform(&self, out: &mut dyn Write) -> io::Result<()> {
        let signals = [self.reactor.inputs(), self.reactor.outputs()];
        writeln!(out, "$timescale 1 s $end")?;
        for (side, scope) in ["inputs", "outputs"].into_iter().enumerate() {
            writeln!(out, "$scope module {scope} $end")?;
            signals[side]
                .iter()
                .enumerate()
                .try_for_each(|(index, name)| writeln!(out, "$var wire 1 {}{index} {name} $end", &scope[..1]))?;
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$enddefinitions $end")?;
        for (time, instant) in self.history.iter().enumerate() {
            writeln!(out, "#{time}")?;
            for (side, mark) in ["i", "o"].into_iter().enumerate() {
                for (index, name) in signals[side].iter().enumerate() {
                    let value = |instant: &Instant| instant[side].iter().any(|present| present == name);
                    if time == 0 || value(instant) != value(&self.history[time - 1]) {
                        writeln!(out, "{}{mark}{index}", u8::from(value(instant)))?;
                    }
                }
            }
        }
        writeln!(out, "#{}", self.history.len())
    }
}

pub fn react(arguments: &React) -> Result<Status> {
    let (file, inputs) = (&arguments.input.file, arguments.inputs.as_deref().filter(|&path| path != Path::new("-")));
    ensure!(inputs.is_some() || file != Path::new("-"), "the program and its inputs cannot both be standard input");
    let reactor = Reactor::new(&super::prove::load(&arguments.input, [])?, arguments.process.as_deref())?;
    let mut waveform = None;
    for kept in [Some(file.as_path()), inputs].into_iter().flatten() {
        waveform = arguments.vcd.as_deref().map(|path| Destination::new(path, kept)).transpose()?;
    }
    let mut session = Session { reactor, history: Vec::new(), heard: true };
    let reacted = match inputs {
        Some(path) => session.run(session.reactor.read(&Source::read(path)?)?)?,
        None => session.converse()?,
    };
    waveform.map_or(Ok(()), |waveform| waveform.write(|out| session.waveform(out)))?;
    Ok(if reacted { Status::AsStated } else { Status::Otherwise })
}
