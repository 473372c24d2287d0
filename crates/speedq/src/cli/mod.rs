//! The `speedq` command as a function, so that the Python package can install it too.

mod args;
mod limits;
mod settings;
mod sweep;
mod terminal;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};
use scenario::{Monitor, Settings};

use crate::output::{OutputFile, check_distinct};
use crate::{Answer, Error, ErrorKind, Problem, examples};
use args::{Cli, Command, Common};
use terminal::Watch;

/// Runs the command on its arguments, the first being its own name, and returns the exit status.
///
/// It writes to standard output and error, and takes over Ctrl-C for the rest of the process.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { ErrorKind::BadInput.exit_status() } else { 0 };
        }
    };
    dispatch(command).unwrap_or_else(|error| {
        if error.kind() != ErrorKind::ClosedPipe {
            terminal::say("error", &error.to_string());
        }
        error.kind().exit_status()
    })
}

fn dispatch(command: Command) -> Result<u8, Error> {
    match command {
        Command::Optimize { common } => answer(&common, &[], Problem::optimize_until_cancelled),
        Command::Solve { common, solver } => {
            answer(&common, &[], |problem, monitor| problem.solve(solver.method, monitor))
        }
        Command::Simulate { common, logs } => {
            answer(&common, &logs.paths(), |problem, monitor| logs.simulate(problem, monitor))
        }
        Command::Fit { conditions, out, common } => answer_loaded_by(
            |settings| Problem::load_benchmark(settings, &conditions, None, None),
            &common,
            out.as_deref().as_slice(),
            |problem, monitor| problem.fit(out.as_deref(), monitor),
        ),
        Command::Validate { common, solver, random } => {
            answer(&common, &[], |problem, monitor| match random {
                Some(count) => problem.validate_random(count as usize, monitor),
                None => problem.validate(solver.method, monitor),
            })
        }
        Command::Inspect { common } => answer(&common, &[], |problem, _| problem.inspect()),
        Command::Sweep(args) => on_threads(args.common.threads, || sweep::sweep(args)),
        Command::Merge { parts, out, format } => sweep::merge(&parts, out.as_deref(), &format),
        Command::Example { name: Some(name) } => terminal::print(examples::find(&name)?.text).map(|()| 0),
        Command::Example { name: None } => {
            let line = |example: &examples::Example| format!("{:<18} {}\n", example.name, example.summary());
            terminal::print(&examples::ALL.iter().map(line).collect::<String>()).map(|()| 0)
        }
        Command::Schema => terminal::print_json(&scenario::keys::json_schema()).map(|()| 0),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "speedq", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
    }
}

fn on_threads(threads: Option<u16>, work: impl FnOnce() -> Result<u8, Error> + Send) -> Result<u8, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    pool.map_err(|cause| Error::new(ErrorKind::Failure, format!("cannot start threads: {cause}")))?
        .install(work)
}

/// Reads the problem, answers it, and prints and reports the answer. `logs` are the files that `find` writes.
fn answer(
    common: &Common,
    logs: &[&Path],
    find: impl FnOnce(&Problem, &Monitor) -> Result<Answer, Error> + Send,
) -> Result<u8, Error> {
    answer_loaded_by(Problem::load, common, logs, find)
}

fn answer_loaded_by(
    load: impl FnOnce(Settings) -> Result<Problem, Error> + Send,
    common: &Common,
    logs: &[&Path],
    find: impl FnOnce(&Problem, &Monitor) -> Result<Answer, Error> + Send,
) -> Result<u8, Error> {
    on_threads(common.threads, || {
        let problem = load(common.settings()?)?;
        terminal::warn(&problem.warnings());
        let outputs: Vec<&Path> = logs.iter().copied().chain(common.format.report.as_deref()).collect();
        let inputs: Vec<PathBuf> = problem.input_paths().into_iter().chain(common.scenario.clone()).collect();
        check_distinct(&outputs, &inputs)?;
        // Opened first, so that a bad path does not cost a long run.
        let report = common.format.report.as_deref().map(OutputFile::create).transpose()?;

        let watch = Watch::start();
        let answer = find(&problem, &watch.monitor)?;
        watch.clear();
        if outputs.contains(&Path::new("-")) {
            // Standard output holds a log or the page.
        } else if common.format.json {
            terminal::print_json(&answer.to_json())?;
        } else {
            terminal::print(&answer.to_text())?;
        }
        terminal::warn(&answer.own_warnings());
        let page = report.map(|file| (file, answer.report(&watch.monitor)));
        if watch.monitor.is_cancelled() {
            return Err(Error::interrupted());
        }
        if let Some((file, page)) = page {
            file.commit_text(&page.to_html())?;
        }
        Ok(answer.disagrees().into())
    })
}
