//! The commands that read a model.

use super::Status;
use super::arguments::{self, Bounds, Input};
use super::output::{Destination, emit, show, warn};
use anyhow::{Context, Result, bail, ensure};
use coherer::{Bisimilarity, Certificate, Engine, Format, Language, Model, Modulo, Options, Request, Source, Verdict};
use indexmap::IndexSet;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Reads the model, and shows the warnings about it and about the `terms` of the command line.
pub fn load<'a>(input: &Input, terms: impl IntoIterator<Item = &'a String>) -> Result<Model> {
    let source = Source::read(&input.file)?;
    let language = input.syntax.map_or(source.language(), Language::from);
    let model = Model::with_parameters(source.in_language(language), &input.set)?;
    // A term that is not valid is reported where it is used.
    let own = terms.into_iter().flat_map(|term| model.warnings_about(term).unwrap_or_default());
    let warnings: IndexSet<_> = model.warnings().into_iter().chain(own).map(|warning| warning.to_string()).collect();
    warnings.iter().for_each(|warning| warn(format_args!("{warning}\n")));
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
        if pressed.swap(true, Ordering::Relaxed) {
            Destination::exit_unless_writing();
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
    let mut model = load(&arguments.input, &arguments.process)?;
    let (property, process) = (arguments.property.unwrap_or(model.default_property()), arguments.process.first());
    match &arguments.process[..] {
        [left, right] if !arguments.compare => model.set_goal_between(property, left, right)?,
        [_, _, ..] => bail!("--process is given too often"),
        _ if arguments.compare || arguments.property.is_none() && process.is_none() => {}
        _ => model.set_goal(property, process.map(String::as_str))?,
    }
    let destination = arguments.certificate.map(|path| Destination::new(&path, &arguments.input.file)).transpose()?;
    let page = arguments.report.map(|path| Destination::new(&path, &arguments.input.file)).transpose()?;
    let witness = arguments.witness.map(|path| Destination::new(&path, &arguments.input.file)).transpose()?;
    if let Some(folder) = &arguments.export_cnf {
        std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    }
    let (report, table) = bounded(&arguments.bounds, |mut options| {
        options.certify = destination.is_some() || arguments.export_cnf.is_some();
        (options.suggest, options.threads) = (true, arguments.threads);
        options.engine = match arguments.engine {
            arguments::Engine::Auto if arguments.export_cnf.is_some() => Engine::Symbolic,
            arguments::Engine::Auto => Engine::Auto,
            arguments::Engine::Symbolic => Engine::Symbolic,
            arguments::Engine::Compose => Engine::Compose,
            arguments::Engine::Explicit => Engine::Explicit,
        };
        options.modulo = matches!(arguments.modulo, arguments::Modulo::Bisim).then_some(Modulo::Bisim);
        if arguments.compare {
            coherer::compare(&model, process.map(String::as_str), &options)
                .map(|table| (table.report.clone(), Some(table)))
        } else {
            coherer::check(&model, &options).map(|report| (report, None))
        }
    })?;
    // Several goals may be about one process.
    let warnings: IndexSet<_> = report.goals.iter().flat_map(|goal| &goal.warnings).map(ToString::to_string).collect();
    warnings.iter().for_each(|warning| warn(format_args!("{warning}\n")));
    table.as_ref().map_or_else(|| show(&report, arguments.json), |table| show(table, arguments.json))?;
    if let (Some(destination), Some(certificate)) = (destination, &report.certificate) {
        destination.write(|out| certificate.write(out))?;
    }
    if let Some(page) = page {
        page.write(|out| out.write_all(report.to_html(&model).as_bytes()))?;
    }
    match (witness, report.goals.iter().find_map(|goal| goal.counterexample.as_ref()?.inputs.as_ref())) {
        (Some(witness), Some(inputs)) => witness.write(|out| out.write_all(inputs.as_bytes()))?,
        (Some(_), None) => warn("warning: no witness is written: no instant was found to get stuck"),
        _ => {}
    }
    if let (Some(folder), Some(certificate)) = (&arguments.export_cnf, &report.certificate) {
        export(certificate, folder, &arguments.input.file)?;
    }
    // A table states nothing, so nothing in it comes out the other way.
    let unknown = report.goals.iter().any(|goal| goal.verdict == Verdict::Unknown);
    Ok(status(table.map_or(report.verdict(), |_| if unknown { Verdict::Unknown } else { Verdict::Holds })))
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
    let (model, mut request) = (load(&arguments.input, &arguments.process)?, Request::default());
    let native = model.source().language() == Language::Spt;
    ensure!(native || !arguments.write, "this file has no place for blockers: `translate` it, and repair the result");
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
    let open = repair.goals.iter().any(|goal| goal.verdict == Verdict::Unknown);
    Ok(if open && repair.verdict == Verdict::Holds { Status::Unknown } else { status(repair.verdict) })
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
    let steps = coherer::steps(
        &load(&arguments.input, &arguments.process)?,
        arguments.process.as_deref(),
        &Options::default(),
    )?;
    show(&steps, arguments.json).map(|()| Status::AsStated)
}

pub fn translate(arguments: &arguments::Translate) -> Result<Status> {
    let text = coherer::translate(
        &load(&arguments.input, &arguments.process)?,
        arguments.process.as_deref(),
        &Options::default(),
    )?;
    emit(|out| out.write_all(text.as_bytes())).map(|()| Status::AsStated)
}

pub fn lts(arguments: &arguments::Lts) -> Result<Status> {
    let format = match arguments.format {
        _ if arguments.json => Format::Json,
        arguments::Format::Aut => Format::Aut,
        arguments::Format::Dot => Format::Dot,
        arguments::Format::Json => Format::Json,
        arguments::Format::Svg => Format::Svg,
        arguments::Format::Tikz => Format::Tikz,
    };
    let model = load(&arguments.input, &arguments.process)?;
    let process = arguments.process.as_deref();
    let lts = bounded(&arguments.bounds, |options| match arguments.minimize {
        None => coherer::lts(&model, process, format, &options),
        Some(arguments::Minimize::Strong) => {
            coherer::minimal_lts(&model, process, format, Bisimilarity::Strong, &options)
        }
        Some(arguments::Minimize::Weak) => coherer::minimal_lts(&model, process, format, Bisimilarity::Weak, &options),
    })?;
    let lts = lts.with_silent(&arguments.silent)?;
    emit(|out| lts.write(out)).map(|()| Status::AsStated)
}

pub fn congruent(arguments: &arguments::Congruent) -> Result<Status> {
    let comparison = coherer::congruent(
        &load(&arguments.input, [&arguments.left, &arguments.right])?,
        &arguments.left,
        &arguments.right,
        &Options::default(),
    )?;
    show(&comparison, arguments.json)?;
    Ok(if comparison.congruent { Status::AsStated } else { Status::Otherwise })
}
