//! The commands that read a model.

use super::Status;
use super::arguments::{self, Bounds, Input};
use super::output::{Destination, emit, show, warn};
use anyhow::{Context, Result, ensure};
use coherer::{Certificate, Engine, Format, Model, Options, Property, Request, Source, Verdict};
use indexmap::IndexSet;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

fn load(input: &Input) -> Result<Model> {
    let model = Model::with_parameters(Source::read(&input.file)?, &input.set)?;
    model.warnings().iter().for_each(|warning| warn(format_args!("{warning}\n")));
    Ok(model)
}

/// Runs a long job within its bounds, with progress on a terminal. Ctrl-C ends it as a bound does.
fn bounded<T>(bounds: &Bounds, job: impl FnOnce(Options) -> T) -> T {
    let mut options = Options::default();
    (options.max_states, options.max_depth) = (bounds.max_states, bounds.max_depth);
    (options.timeout, options.max_memory) = (bounds.timeout, bounds.max_memory);
    let interrupt = Arc::new(AtomicBool::new(false));
    options.interrupt = Some(interrupt.clone());
    let pressed = interrupt.clone();
    // Without a handler Ctrl-C still ends the program, only with no report. So does a second one.
    let _ = ctrlc::set_handler(move || {
        if pressed.swap(true, Ordering::Relaxed) && !Destination::is_writing() {
            std::process::exit(130);
        }
    });
    let spinner = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
    if let Some(spinner) = spinner.clone() {
        spinner.set_style(
            ProgressStyle::with_template("{elapsed} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        options.on_progress(move |progress| {
            if spinner.elapsed() > Duration::from_millis(500) {
                spinner.set_message(format!("{}: {}", progress.engine, progress.message));
            }
        });
    }
    let result = job(options);
    interrupt.store(true, Ordering::Relaxed);
    spinner.inspect(ProgressBar::finish_and_clear);
    result
}

pub fn check(arguments: arguments::Check) -> Result<Status> {
    let mut model = load(&arguments.input)?;
    if arguments.property.is_some() || arguments.process.is_some() {
        model.set_goal(arguments.property.unwrap_or(Property::Coherent), arguments.process.as_deref())?;
    }
    let destination = arguments.certificate.map(|path| Destination::new(&path, &arguments.input.file)).transpose()?;
    if let Some(folder) = &arguments.export_cnf {
        std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }
    let report = bounded(&arguments.bounds, |mut options| {
        options.certify = destination.is_some() || arguments.export_cnf.is_some();
        options.suggest = true;
        options.engine = match arguments.engine {
            arguments::Engine::Auto if arguments.export_cnf.is_some() => Engine::Symbolic,
            arguments::Engine::Auto => Engine::Auto,
            arguments::Engine::Symbolic => Engine::Symbolic,
            arguments::Engine::Compose => Engine::Compose,
            arguments::Engine::Explicit => Engine::Explicit,
        };
        coherer::check(&model, &options)
    })?;
    // Several goals may be about one process.
    let warnings: IndexSet<_> = report.goals.iter().flat_map(|goal| &goal.warnings).map(ToString::to_string).collect();
    warnings.iter().for_each(|warning| warn(format_args!("{warning}\n")));
    show(&report, arguments.json)?;
    if let (Some(destination), Some(certificate)) = (destination, &report.certificate) {
        destination.write(|out| certificate.write(out))?;
    }
    if let (Some(folder), Some(certificate)) = (&arguments.export_cnf, &report.certificate) {
        export(certificate, folder, &arguments.input.file)?;
    }
    Ok(status(report.verdict()))
}

fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Holds => Status::AsStated,
        Verdict::Fails => Status::Otherwise,
        _ => Status::Unknown,
    }
}

pub fn repair(arguments: arguments::Repair) -> Result<Status> {
    let path = &arguments.input.file;
    ensure!(!arguments.write || path != Path::new("-"), "--write needs a file, not standard input");
    let (model, mut request) = (load(&arguments.input)?, Request::default());
    (request.process, request.any_label, request.all) = (arguments.process, arguments.any_label, arguments.all);
    let repair = bounded(&arguments.bounds, |options| coherer::repair(&model, &request, &options))?;
    show(&repair, arguments.json)?;
    match repair.fix.filter(|fix| arguments.write && !fix.edits.is_empty()) {
        Some(fix) if repair.verdict == Verdict::Holds => {
            let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            let edited = fix.apply(model.source().name(), &bytes)?;
            Destination::replacing(path)?.write(|out| out.write_all(&edited))?;
            warn(format_args!("wrote {}", path.display()));
        }
        Some(_) => warn(format_args!("{} is unchanged, since the search was not complete", path.display())),
        None => {}
    }
    Ok(status(repair.verdict))
}

/// The formulas are the kernel's, made again from the certificate.
fn export(certificate: &Certificate, folder: &Path, model: &Path) -> Result<()> {
    let mut obligations = Vec::new();
    certificate.verify_with(|obligation| obligations.push(obligation))?;
    if obligations.is_empty() {
        warn("warning: nothing to export: no goal was proved by an invariant");
    }
    for obligation in obligations {
        let file = |ending| Destination::new(&folder.join(format!("{}.{ending}", obligation.name())), model);
        file("cnf")?.write(|out| obligation.write_cnf(out))?;
        file("lrat")?.write(|out| obligation.write_lrat(out))?;
        file("drat")?.write(|out| obligation.write_drat(out))?;
    }
    Ok(())
}

pub fn step(arguments: &arguments::Step) -> Result<Status> {
    let steps = coherer::steps(&load(&arguments.input)?, arguments.process.as_deref(), &Options::default())?;
    show(&steps, arguments.json).map(|()| Status::AsStated)
}

pub fn translate(arguments: &arguments::Translate) -> Result<Status> {
    let text = coherer::translate(&load(&arguments.input)?, arguments.process.as_deref(), &Options::default())?;
    emit(|out| out.write_all(text.as_bytes())).map(|()| Status::AsStated)
}

pub fn lts(arguments: &arguments::Lts) -> Result<Status> {
    let format = match arguments.format {
        _ if arguments.json => Format::Json,
        arguments::Format::Aut => Format::Aut,
        arguments::Format::Dot => Format::Dot,
        arguments::Format::Json => Format::Json,
    };
    let model = load(&arguments.input)?;
    let lts =
        bounded(&arguments.bounds, |options| coherer::lts(&model, arguments.process.as_deref(), format, &options))?;
    emit(|out| lts.write(out)).map(|()| Status::AsStated)
}

pub fn congruent(arguments: &arguments::Congruent) -> Result<Status> {
    let comparison =
        coherer::congruent(&load(&arguments.input)?, &arguments.left, &arguments.right, &Options::default())?;
    show(&comparison, arguments.json)?;
    Ok(if comparison.congruent { Status::AsStated } else { Status::Otherwise })
}
