//! `sweep` and `merge`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use scenario::Settings;

use super::args::{Format, SweepArgs};
use super::settings::key_for;
use super::terminal::{self, Watch};
use crate::output::{OutputFile, check_distinct};
use crate::{Axis, Error, ErrorKind, Journal, Problem, Sweep, SweepTable, Task};

pub(super) fn sweep(mut args: SweepArgs) -> Result<u8, Error> {
    let task = task(&mut args)?;
    let settings = args.common.settings()?;
    let sweep =
        Sweep::new(&settings, axes(&args.vary, &settings)?, (task, args.solver.method), Problem::load)?;
    terminal::warn(&sweep.warnings());
    let format = &args.common.format;
    let inputs = [sweep.input_paths(), Vec::from_iter(args.common.scenario.clone())].concat();
    let report = open_report(format, args.out.as_deref(), &inputs)?;

    let table = match args.out.as_deref().filter(|&path| path != Path::new("-")) {
        Some(path) => {
            let mut journal = Journal::open(path, &sweep, args.shard)?;
            let (missing, all) = (journal.missing(), sweep.points_of(args.shard).len());
            if missing.len() < all {
                terminal::say(
                    "note",
                    &format!("{} already has {} of {all} points", path.display(), all - missing.len()),
                );
            }
            sweep.run(&missing, &Watch::start().monitor, |row| journal.add(row)).map_err(
                |error| match error.kind() {
                    ErrorKind::Interrupted => {
                        Error::new(error.kind(), "interrupted; run the same command to resume")
                    }
                    _ => error,
                },
            )?;
            journal.finish()?
        }
        None => stream(&sweep, &args)?,
    };
    finish(&table, format, report)?;
    Ok(table.disagrees().into())
}

/// The axes of `--vary`, where a flag's name may stand for its key.
fn axes(varied: &[String], settings: &Settings) -> Result<Vec<Axis>, Error> {
    let names = varied.iter().filter_map(|text| text.split('=').next());
    let traced =
        settings.has("trace.file") || names.map(str::trim).any(|name| key_for(name, true) == "trace.file");
    let axis = |text: &String| match text.split_once('=') {
        Some((name, values)) => Axis::parse(&format!("{}={values}", key_for(name.trim(), traced))),
        None => Axis::parse(text),
    };
    varied.iter().map(axis).collect()
}

/// The first free argument is the command if it names one, and else the scenario.
fn task(args: &mut SweepArgs) -> Result<Task, Error> {
    let Some(first) = args.task.take() else { return Ok(Task::Auto) };
    let named = |word: &Path| Task::from_str(word.to_str()?, false).ok();
    if let Some(task) = named(&first) {
        return Ok(task);
    }
    match args.common.scenario.replace(first.clone()) {
        None => Ok(Task::Auto),
        Some(second) => named(&second).ok_or_else(|| {
            Error::bad_input(format!(
                "a sweep can solve, simulate, optimize or validate, not {:?}",
                first.display().to_string()
            ))
        }),
    }
}

/// Prints each row once those before it are done, so that the output is the same at any thread count.
fn stream(sweep: &Sweep, args: &SweepArgs) -> Result<SweepTable, Error> {
    let (points, watch) = (sweep.points_of(args.shard), Watch::start());
    let mut table = SweepTable::new(sweep, args.shard);
    let print = |text: &str| {
        if args.common.format.json { Ok(()) } else { watch.beside(|| terminal::print_or_stop(text)) }
    };
    print(&table.header_line())?;
    let mut printed = 0;
    sweep.run(&points, &watch.monitor, |row| {
        table.insert(row);
        while let Some(row) = points.get(printed).and_then(|&point| table.row(point)) {
            print(&table.line(row))?;
            printed += 1;
        }
        Ok(())
    })?;
    Ok(table)
}

pub(super) fn merge(parts: &[PathBuf], out: Option<&Path>, format: &Format) -> Result<u8, Error> {
    let report = open_report(format, out, parts)?;
    let merged = crate::merge(parts)?;
    match out {
        Some(path) => OutputFile::create(path)?.commit_text(&merged.table.to_csv())?,
        None if format.json => {}
        None => terminal::print(&merged.table.to_csv())?,
    }
    finish(&merged.table, format, report)?;
    merged.shortfall().map_or(Ok(0), |shortfall| Err(Error::new(ErrorKind::Failure, shortfall)))
}

fn open_report(format: &Format, out: Option<&Path>, inputs: &[PathBuf]) -> Result<Option<OutputFile>, Error> {
    check_distinct(&Vec::from_iter(out.into_iter().chain(format.report.as_deref())), inputs)?;
    format.report.as_deref().map(OutputFile::create).transpose()
}

fn finish(table: &SweepTable, format: &Format, report: Option<OutputFile>) -> Result<(), Error> {
    if format.json {
        terminal::print_json(&table.to_json())?;
    }
    terminal::warn(&table.warnings());
    report.map_or(Ok(()), |file| file.commit_text(&table.report().to_html()))
}
