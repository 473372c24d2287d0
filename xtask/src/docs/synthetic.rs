//! The bundled request logs.

use std::fmt::Write;

use anyhow::Result;
use des::{JobLog, JobRecord, Simulator};
use scenario::{Inputs, Scenario, Settings};

const JOBS: usize = 4000;

/// Something like a chat service: a little burstier than Poisson, with skewed answer lengths.
const MODEL: &str = "
arrivals = { rate = 5.5, gaps = { law = 'gamma', shape = 0.8 } }
sizes = { law = 'gamma', mean = 210, shape = 1.7 }
speed.value = 3000
";

pub fn requests() -> Result<String> {
    let trace = des::draw_trace(&Scenario::from_toml(MODEL)?, JOBS)?;
    let mut csv = "# A synthetic request log, drawn by speedq's own generator. It records no real service.\n\
                   arrival (s),tokens\n"
        .to_owned();
    for (arrival, size) in trace.arrivals().iter().zip(trace.sizes()) {
        writeln!(csv, "{arrival:.3},{}", size.ceil())?;
    }
    Ok(csv)
}

/// A service that only computes, and keeps 1.6 of its 4 cores busy at top speed.
const SERVICE: &str = "
arrivals.rate = 40
sizes = { law = 'lognormal', mean = 0.04, scv = 1 }
servers.cores = 4
scheduler = 'ps'
";
/// Five minutes of it, which is long enough for `--slo` to assure a 99th percentile.
const SERVICE_REQUESTS: usize = 12_000;
/// Any instant would do. In milliseconds since 1970.
const SERVICE_START: u64 = 1_750_000_000_000;

/// The log that nginx would write in front of that service: a line as each request ends, by a clock of whole milliseconds.
pub fn access_log() -> Result<String> {
    let trace = des::draw_trace(&Scenario::from_toml(SERVICE)?, SERVICE_REQUESTS)?;
    let server = Settings::new().with("servers.cores", 4).with("scheduler", "ps");
    let scenario = Scenario::new(&server, Inputs::new(Some(trace), None))?;
    let mut requests = Vec::new();
    let clock = |time: f64| SERVICE_START + (time * 1e3) as u64;
    let mut jobs = JobLog::new(|job: &JobRecord| {
        requests.push((clock(job.departure), clock(job.arrival)));
        Ok(())
    });
    Simulator::new(&scenario).observer(&mut jobs).run()?;
    requests.sort_unstable();

    let mut log = "# A synthetic nginx log of a service on 4 cores, drawn by speedq's own generator. It records no real service.\n\
                   # log_format timed 'msec=$msec request_time=$request_time';\n"
        .to_owned();
    let seconds = |milliseconds: u64| format!("{}.{:03}", milliseconds / 1000, milliseconds % 1000);
    for (end, start) in requests {
        writeln!(log, "msec={} request_time={}", seconds(end), seconds(end - start))?;
    }
    Ok(log)
}
