//! One command over a grid of scenarios.

mod axis;
mod journal;
mod merge;
mod row;
mod shard;
mod table;

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use queue_models::Method;
use rayon::prelude::*;
use scenario::{Monitor, Settings};
use serde::{Deserialize, Serialize};

pub use axis::Axis;
pub use journal::Journal;
pub use merge::{Merged, merge};
pub use row::Row;
pub use shard::Shard;
pub use table::SweepTable;

use crate::{Answer, Error, ErrorKind, Problem};

/// The most points in a sweep.
const MAX_POINTS: usize = 1_000_000;

const CORES_DESCRIBE_THE_LOG: &str = "with --latency, each point recovers the sizes as if its own number of cores had \
    written the log, so the rows do not show what more cores would do. For that, save the sizes with `simulate \
    --jobs-out sizes.csv`, and sweep on that file";

/// What a sweep does at each point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Task {
    /// Replay a trace; solve a model if an exact method covers it, and else simulate it.
    #[default]
    Auto,
    /// As `speedq solve`.
    Solve,
    /// As `speedq simulate`.
    Simulate,
    /// As `speedq optimize`.
    Optimize,
    /// As `speedq validate`.
    Validate,
}

/// A grid of scenarios with all their files read. Serialised, it can be run on a machine that has none of them.
///
/// Points are numbered from 1, and the last axis changes fastest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sweep {
    task: Task,
    method: String,
    axes: Vec<Axis>,
    /// The problem for each combination of the axes that change how files are read; nearly always one.
    problems: BTreeMap<usize, Problem>,
    id: String,
    columns: Vec<String>,
    /// The keys that change how the files are read in this sweep, beside those that always do.
    #[serde(default)]
    also_read: Vec<String>,
}

impl Sweep {
    /// A sweep of `task` over every combination of the axes' values. `method` is for the points that are solved.
    ///
    /// `load` reads the files, and is usually [`Problem::load`]. It is called once unless an axis changes
    /// which files are read, or how.
    pub fn new(
        settings: &Settings,
        axes: Vec<Axis>,
        (task, method): (Task, Method),
        mut load: impl FnMut(Settings) -> Result<Problem, Error>,
    ) -> Result<Self, Error> {
        let points = axes.iter().try_fold(1_usize, |points, axis| points.checked_mul(axis.values.len()));
        if axes.is_empty() || points.is_none_or(|points| points > MAX_POINTS) {
            return Err(Error::bad_input(format!(
                "a sweep needs --vary, and has a limit of {MAX_POINTS} points"
            )));
        }
        if let Some((_, twice)) =
            axes.iter().enumerate().find(|(at, axis)| axes[..*at].iter().any(|a| a.key == axis.key))
        {
            return Err(Error::bad_input(format!("`{}` is varied twice", twice.key)));
        }
        let mut sweep = Self {
            task,
            method: method.to_string(),
            also_read: Problem::also_read(|key| settings.has(key) || axes.iter().any(|axis| axis.key == key)),
            axes,
            problems: BTreeMap::new(),
            id: String::new(),
            columns: Vec::new(),
        };
        for point in 1..=sweep.points() {
            let files = sweep.files_of(point);
            if !sweep.problems.contains_key(&files) {
                let changes = sweep.changes(point, settings, |axis| sweep.reads(axis))?;
                sweep.problems.insert(files, load(settings.clone().overlaid(&changes))?);
            }
        }
        sweep.check_some_point_is_valid()?;
        sweep.id = sweep.fingerprint();
        sweep.columns = row::columns(&sweep);
        Ok(sweep)
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The points that a shard runs; all of them for `None`.
    pub fn points_of(&self, shard: Option<Shard>) -> Vec<usize> {
        (1..=self.points()).filter(|&point| shard.is_none_or(|shard| shard.has(point))).collect()
    }

    /// A fingerprint of the task, the keys, the grid and the files' contents. It is in every row.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// What was noticed while reading the files.
    pub fn warnings(&self) -> Vec<String> {
        let varies_logged_cores =
            self.axes.iter().any(|axis| axis.key == "servers.cores" && self.reads(axis));
        let doubt = varies_logged_cores.then(|| CORES_DESCRIBE_THE_LOG.to_owned());
        self.problems.values().flat_map(Problem::warnings).chain(doubt).collect()
    }

    /// Runs one point. A point without an answer is a row that says why, so the only errors are an
    /// interruption and a number that is not a point's.
    pub fn run_point(&self, point: usize, monitor: &Monitor) -> Result<Row, Error> {
        if !(1..=self.points()).contains(&point) {
            return Err(Error::bad_input(format!("the sweep has no point {point}")));
        }
        let answer = self.problem_at(point).and_then(|problem| self.answer(&problem, monitor));
        if monitor.is_cancelled() {
            return Err(Error::interrupted());
        }
        Ok(Row::new(self, point, answer))
    }

    /// Runs points in parallel, and hands each row to `finished` as soon as it is ready.
    pub fn run(
        &self,
        points: &[usize],
        monitor: &Monitor,
        finished: impl FnMut(Row) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let (sink, quiet) = (Mutex::new((finished, 0)), monitor.quiet());
        // A bridge starts the points in order, so that rows which must come out in order do not wait long.
        points.iter().par_bridge().try_for_each(|&point| {
            let row = self.run_point(point, &quiet)?;
            let (finished, done) = &mut *sink.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1;
            monitor.report("points", *done, Some(points.len() as u64));
            finished(row)
        })
    }

    pub(crate) fn input_paths(&self) -> Vec<PathBuf> {
        self.problems.values().flat_map(Problem::input_paths).collect()
    }

    fn answer(&self, problem: &Problem, monitor: &Monitor) -> Result<Answer, Error> {
        let method = self.method.parse()?;
        match self.task {
            Task::Auto if method == Method::Auto && problem.trace.is_some() => problem.simulate(monitor),
            Task::Auto if method == Method::Auto => {
                problem.solve(method, monitor).or_else(|error| match error.kind() {
                    ErrorKind::NoAnswer => problem.simulate(monitor),
                    _ => Err(error),
                })
            }
            Task::Auto | Task::Solve => problem.solve(method, monitor),
            Task::Simulate => problem.simulate(monitor),
            Task::Optimize => problem.optimize(monitor),
            Task::Validate => problem.validate(method, monitor),
        }
    }

    /// Each axis with the index of its value at a point.
    fn coordinates(&self, point: usize) -> impl Iterator<Item = (&Axis, usize)> {
        let mut stride = self.points();
        self.axes.iter().map(move |axis| {
            stride /= axis.values.len();
            (axis, (point - 1) / stride % axis.values.len())
        })
    }

    /// Whether the files must be read again for each value of an axis.
    fn reads(&self, axis: &Axis) -> bool {
        Problem::reads(&axis.key) || self.also_read.contains(&axis.key)
    }

    fn files_of(&self, point: usize) -> usize {
        let reading = self.coordinates(point).filter(|(axis, _)| self.reads(axis));
        reading.fold(0, |code, (axis, index)| code * axis.values.len() + index)
    }

    fn changes(
        &self,
        point: usize,
        base: &Settings,
        wanted: impl Fn(&Axis) -> bool,
    ) -> Result<Settings, Error> {
        let mut changes = Settings::new();
        for (axis, index) in self.coordinates(point).filter(|(axis, _)| wanted(axis)) {
            axis.apply(index, base, &mut changes)?;
        }
        Ok(changes)
    }

    fn problem_at(&self, point: usize) -> Result<Problem, Error> {
        let problem = &self.problems[&self.files_of(point)];
        Ok(problem.overlaid(&self.changes(point, problem.settings(), |axis| !self.reads(axis))?))
    }

    /// A fault that every point shares is the user's to mend, and should not cost a file of identical rows.
    fn check_some_point_is_valid(&self) -> Result<(), Error> {
        let check = |point| {
            let problem = self.problem_at(point)?;
            if self.task == Task::Optimize { problem.scenario_for_search() } else { problem.scenario() }
                .map(drop)
        };
        let mut spread = (1..=self.points()).step_by(self.points() / 997 + 1);
        check(1).or_else(|first| if spread.any(|point| check(point).is_ok()) { Ok(()) } else { Err(first) })
    }

    /// Stored sweeps are recognised by this, so what goes into it must never change.
    fn fingerprint(&self) -> String {
        let mut hash = fnv::FnvHasher::default();
        let axes: Vec<_> = self.axes.iter().map(|axis| (&axis.key, &axis.values)).collect();
        hash.write(serde_json::json!([self.task, self.method, axes]).to_string().as_bytes());
        self.problems.values().for_each(|problem| problem.fingerprint(&mut hash));
        format!("s1-{:016x}-{}", hash.finish(), self.points())
    }
}

/// The number of points in the sweep with this id.
fn points_in(id: &str) -> Option<usize> {
    id.strip_prefix("s1-")?.split_once('-')?.1.parse().ok().filter(|&points| points <= MAX_POINTS)
}
