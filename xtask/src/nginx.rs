//! `cargo xtask nginx`: sets a prediction from a real log against a measurement.
//!
//! A server that only computes runs on one core behind nginx. speedq recovers the sizes from the log and predicts the
//! latencies at a lower speed. The same requests are then sent again, each with that much more work.

#[path = "../../crates/speedq/tests/command/proxy.rs"]
mod proxy;

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use proxy::{Proxy, Running};
use rustix::time::{ClockId, clock_gettime};
use scenario::Scenario;
use serde_json::Value;

use crate::shell;

const SPEED: f64 = 0.7;
/// Load 0.5, so 0.71 at the lower speed. The sizes are long beside the kernel's time slice and the log's millisecond.
const MODEL: &str = "
arrivals.rate = 20
sizes = { law = 'lognormal', mean = 0.025, scv = 1 }
";
/// A request gives way after this many seconds. At a real-time priority, which keeps other programs off the core, the
/// kernel would let it run for 100 ms.
const TURN: f64 = 0.001;
const METRICS: [(&str, f64); 3] = [("p50", 0.5), ("p95", 0.95), ("p99", 0.99)];

#[derive(clap::Args)]
pub struct Options {
    /// How many requests to send; each of the two runs takes a second for every 20
    #[arg(long, default_value_t = 1200)]
    requests: usize,
    /// The seed of the arrivals and the sizes
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The core for the server; keep everything else off it
    #[arg(long, default_value_t = 1)]
    core: usize,
    /// The command to use [default: a release build]
    #[arg(long)]
    speedq: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let speedq = options.speedq.clone().map_or_else(|| shell::build_speedq("--workspace"), Ok)?;
    let model = Scenario::from_toml(&format!("run.seed = {}{MODEL}", options.seed))?;
    let trace = des::draw_trace(&model, options.requests)?;
    let (fast, slow) = (tempfile::tempdir()?, tempfile::tempdir()?);
    let log = measure(&trace, 1.0, options.core, fast.path())?;
    let measured = figures(&measure(&trace, SPEED, options.core, slow.path())?)?;

    let predict = |flag: &str| -> Result<Value> {
        let mut command = Command::new(&speedq);
        command.args([
            "simulate",
            "--json",
            flag,
            "request_time",
            "--scheduler",
            "ps",
            "--set",
            &format!("speed.value={SPEED}"),
        ]);
        let output = command.arg("--trace").arg(&log).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "`{}` failed", shell::show(&command));
        Ok(serde_json::from_slice(&output.stdout)?)
    };
    let (recovered, mistaken) = (predict("--latency")?, predict("--size")?);
    let number = |value: &Value| value.as_f64().context("a figure is missing");
    let size = number(&recovered["trace"]["mean_size"])?;
    println!("Mean size: {:.2} ms asked for, {:.2} ms recovered\n", 1e3 * trace.mean_size(), 1e3 * size);
    println!(
        "| Latency | Logged at speed 1 | Measured at {SPEED} | Predicted | Error | With the latency as the size |"
    );
    println!("|---|---|---|---|---|---|");
    for ((name, logged), (_, measured)) in figures(&log)?.into_iter().zip(measured) {
        let [predicted, mistaken] =
            [&recovered, &mistaken].map(|result| number(&result["metrics"][name]["value"]));
        let (predicted, ms) = (predicted?, |seconds: f64| format!("{:.1} ms", 1e3 * seconds));
        let error = format!("{:+.1}%", 100.0 * (predicted / measured - 1.0));
        println!(
            "| {} |",
            [name.into(), ms(logged), ms(measured), ms(predicted), error, ms(mistaken?)].join(" | ")
        );
    }
    Ok(())
}

/// Sends the requests to a server of this speed, and returns nginx's log.
fn measure(trace: &scenario::Trace, speed: f64, core: usize, folder: &Path) -> Result<PathBuf> {
    let nginx = proxy::find_nginx().context("nginx is not installed")?;
    let mut command = Command::new("taskset");
    command
        .args(["-c", &core.to_string()])
        .arg(env::current_exe()?)
        .arg("busy-server")
        .stdout(Stdio::piped());
    let (mut server, mut port) = (Running(command.spawn().context("cannot start taskset")?), String::new());
    BufReader::new(server.0.stdout.take().context("the server has no output")?).read_line(&mut port)?;
    let proxy = Proxy::start(nginx, folder, port.trim().parse().context("the server did not start")?)?;
    let requests = trace
        .arrivals()
        .iter()
        .zip(trace.sizes())
        .map(|(&arrival, size)| (arrival, (size / speed).to_string()));
    proxy.send(&requests.collect::<Vec<_>>())?;
    Ok(folder.join("nginx.log"))
}

/// The mean and the percentiles of a log's last field, worked out here so that they owe nothing to speedq.
fn figures(log: &Path) -> Result<Vec<(&'static str, f64)>> {
    let text = fs::read_to_string(log)?;
    let mut times = text
        .lines()
        .filter_map(|line| line.rsplit(' ').next())
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()?;
    times.sort_by(f64::total_cmp);
    let count = times.len() as f64;
    let percentiles = METRICS.map(|(name, share)| (name, times[(share * count).ceil() as usize - 1]));
    Ok([("response", times.iter().sum::<f64>() / count)].into_iter().chain(percentiles).collect())
}

/// Prints its port, then computes for as many seconds of its own CPU time as each request's path says.
pub fn busy_server() -> Result<()> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    println!("{}", listener.local_addr()?.port());
    proxy::serve(listener.incoming(), |path| {
        let used =
            || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default().as_secs_f64();
        let end = used() + path.parse().unwrap_or(0.0);
        while used() < end {
            let turn = end.min(used() + TURN);
            while used() < turn {}
            std::thread::yield_now();
        }
    });
    Ok(())
}
