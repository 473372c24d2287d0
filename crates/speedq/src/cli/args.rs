//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use queue_models::Method;

use crate::{Conditions, Logs, Shard};

/// How fast should a server run, given how many jobs are waiting?
#[derive(Parser)]
#[command(name = "speedq", bin_name = "speedq", version, max_term_width = 110, after_help = AFTER_HELP)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

const AFTER_HELP: &str = "\
Try:
  speedq example access.log > access.log
  speedq example m1.csv > m1.csv
  speedq optimize --trace access.log --latency request_time --cores 4 --scheduler ps --processor m1.csv --slo p99=500ms
  speedq example llm-requests.csv > llm-requests.csv
  speedq example a100.csv > a100.csv
  speedq optimize --trace llm-requests.csv --profile a100.csv --slo ttft_p99=2s --slo tpot_p99=60ms
  speedq example two-levels | speedq solve - --set arrivals.rate=1.2

Exit status: 0 done; 1 a failure, or `validate` disagrees; 2 bad input; 3 no answer exists; 130 interrupted.";

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find the best speeds, and what they save against the baselines
    Optimize {
        #[command(flatten)]
        common: Common,
    },
    /// Compute the exact steady state
    Solve {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        solver: Solver,
    },
    /// Simulate a model, with confidence intervals, or replay a trace
    Simulate {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        logs: Logs,
    },
    /// Find an LLM server's profile at one clock, from the log of a benchmark
    Fit {
        #[command(flatten)]
        conditions: Conditions,
        /// Add the row to this profile, or replace the one for its clock
        #[arg(long, value_name = "FILE", help_heading = "The benchmark")]
        out: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Check the solver against the simulator, on one scenario or on the built-in suite
    Validate {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        solver: Solver,
        /// Check this many random scenarios instead of the suite
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
        random: Option<u32>,
    },
    /// Run a command over a grid of scenarios, and write CSV with a row a point
    #[command(
        override_usage = "speedq sweep [solve|simulate|optimize|validate] [SCENARIO] --vary <KEY=VALUES>... [OPTIONS]"
    )]
    Sweep(SweepArgs),
    /// Put the shards of a sweep together, and report any that are missing
    Merge {
        /// The shards' CSV files
        #[arg(required = true)]
        parts: Vec<PathBuf>,
        /// Write to this file, from which `sweep --out` can finish any missing points
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        #[command(flatten)]
        format: Format,
    },
    /// Show what was read from a trace, a processor table or a profile
    Inspect {
        #[command(flatten)]
        common: Common,
    },
    /// Print a bundled example, or list them
    Example {
        /// The example's name
        name: Option<String>,
    },
    /// Print the JSON Schema of scenario files, for editors
    Schema,
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Common {
    /// A scenario file, TOML or JSON; `-` is standard input
    pub scenario: Option<PathBuf>,
    #[command(flatten)]
    pub keys: KeyFlags,
    #[command(flatten)]
    pub format: Format,
    /// The number of threads; no result depends on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Output")]
    pub threads: Option<u16>,
}

#[derive(Args)]
#[command(next_help_heading = "Scenario keys")]
pub(super) struct KeyFlags {
    /// Set any key, such as arrivals.rate=0.8 or speed.levels=0.5,1; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// A request log, or `-` for standard input [trace.file]
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Its column of arrival times: a name, or a number from 1 [trace.time]
    #[arg(long, value_name = "COLUMN")]
    pub time: Option<String>,
    /// Its column of sizes, or a sum such as "0.1*a + b" or "end - start" [trace.size]
    #[arg(long, value_name = "COLUMNS", allow_hyphen_values = true)]
    pub size: Option<String>,
    /// Instead of sizes, its column of latencies, from which they are recovered [trace.latency]
    #[arg(long, value_name = "COLUMNS", allow_hyphen_values = true)]
    pub latency: Option<String>,
    /// Whether its times are those of each request's start or end [trace.stamp]
    #[arg(long, value_name = "start|end")]
    pub stamp: Option<String>,
    /// Keep only such rows of it; repeatable [trace.where]
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    pub conditions: Vec<String>,
    /// The unit of a numeric time column, such as ms [trace.time_unit]
    #[arg(long, value_name = "UNIT")]
    pub time_unit: Option<String>,
    /// The order of day and month in its dates [trace.date_order]
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<String>,
    /// Its decimal mark [trace.decimal]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<String>,
    /// Refuse rows with a missing size instead of skipping them [trace.strict]
    #[arg(long)]
    pub strict: bool,
    /// The work arriving per unit time, in cores kept busy at speed 1, or a share of all cores such as 70% [trace.load, or arrivals.load]
    #[arg(long, allow_negative_numbers = true)]
    pub load: Option<String>,
    /// The jobs arriving per unit time [trace.rate, or arrivals.rate]
    #[arg(long, allow_negative_numbers = true)]
    pub rate: Option<String>,
    /// One speed, or a frequency of the table such as "1380 MHz" [speed.value]
    #[arg(long, allow_negative_numbers = true)]
    pub speed: Option<String>,
    /// The speed with 1, 2, … jobs present, the last also with more, such as 0.5,0.8,1 [speed.levels]
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    pub speeds: Option<String>,
    /// The number of servers, each with its own queue and speed [servers.count]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub servers: Option<String>,
    /// A table of frequencies and power [power.table]
    #[arg(long, value_name = "FILE")]
    pub processor: Option<PathBuf>,
    /// Instead, an LLM server's step times and power at each frequency [inference.profile]
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// For an LLM server, the log's column of prompt tokens, or a sum [trace.prompt]
    #[arg(long, value_name = "COLUMNS", allow_hyphen_values = true)]
    pub prompt: Option<String>,
    /// Its column of output tokens [trace.output]
    #[arg(long, value_name = "COLUMNS", allow_hyphen_values = true)]
    pub output: Option<String>,
    /// For `fit`, its column of times to the first token [trace.ttft]
    #[arg(long, value_name = "COLUMNS", allow_hyphen_values = true)]
    pub ttft: Option<String>,
    /// The cores of each server, which share its queue and its clock [servers.cores]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub cores: Option<String>,
    /// srpt, fcfs, ps, sjf, lrpt, fsp, las, psbs or lcfs; `all` has `optimize` rank them [scheduler]
    #[arg(long, value_name = "NAME")]
    pub scheduler: Option<String>,
    /// Seek least energy within a limit, such as p99=0.5 or response=80ms; repeatable [optimize.limit]
    #[arg(long, value_name = "METRIC=BOUND", value_delimiter = ',')]
    pub limit: Vec<String>,
    /// Like --limit, but leave room so that it holds on other traffic too [optimize.confidence = 0.95]
    #[arg(long, value_name = "METRIC=BOUND", value_delimiter = ',')]
    pub slo: Vec<String>,
    /// The seed of every random stream [run.seed]
    #[arg(long, allow_negative_numbers = true)]
    pub seed: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Format {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Also write a page with plots, which needs no network
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub(super) struct Solver {
    /// The solver; `auto` is the cheapest exact one
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Method::NAMES).try_map(|name| name.parse::<Method>()))]
    pub method: Method,
}

#[derive(Args)]
pub(super) struct SweepArgs {
    /// What to do at each point: solve, simulate, optimize or validate [default: solve where possible, else simulate]
    #[arg(value_name = "COMMAND")]
    pub task: Option<PathBuf>,
    /// KEY=a,b,c or KEY=from:to:step; repeatable. Lists go in brackets, and speed.levels.1 is the first level
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    pub vary: Vec<String>,
    /// Write to this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Run only every N-th point, from the I-th; `speedq merge` puts the parts together
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub solver: Solver,
}
