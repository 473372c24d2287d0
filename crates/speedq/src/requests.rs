//! `simulate` on an inference server, and what every answer about one adds to the JSON.

use inference::Replay;
use report::{Cell, CsvWriter};
use scenario::{Profile, Scenario, Trace, Value};
use serde_json::{Map, json};

use crate::answer::Found;
use crate::output::OutputFile;
use crate::{Answer, Error, Logs, Problem};

impl Problem {
    /// Replays the requests on the profile's server, and writes the log of them if that is asked for.
    pub(crate) fn replay_requests(&self, logs: &Logs) -> Result<Answer, Error> {
        if logs.metrics_out.is_some() || logs.queue_out.is_some() {
            return Err(Error::bad_input(
                "an inference server (--profile) writes only --jobs-out, not --metrics-out or --queue-out",
            ));
        }
        let scenario = self.scenario()?;
        let replay = inference::simulate(&scenario)?;
        if let Some((path, trace)) = logs.jobs_out.as_deref().zip(scenario.trace()) {
            write_jobs(OutputFile::create(path)?, trace, &replay, scenario.servers().count > 1)?;
        }
        Ok(Answer { problem: self.clone(), found: Found::Requests(scenario, Box::new(replay)) })
    }
}

/// The columns of a queue's log, so that what reads that reads this, and then those of a request.
fn write_jobs(file: OutputFile, trace: &Trace, replay: &Replay, with_server: bool) -> Result<(), Error> {
    let columns = [
        "id",
        "arrival",
        "size",
        "departure",
        "energy",
        "service",
        "first_token",
        "prompt_tokens",
        "output_tokens",
    ];
    let mut csv = CsvWriter::new(file, columns.into_iter().chain(with_server.then_some("server")))?;
    for (job, (served, tokens)) in replay.requests.iter().zip(trace.tokens().unwrap_or_default()).enumerate()
    {
        let start =
            [Cell::from(trace.input_position(job) + 1), trace.arrivals()[job].into(), tokens.total().into()];
        let figures = [served.departure, served.energy, served.service, served.first_token].map(Cell::from);
        let counts = [tokens.prompt, tokens.output].map(|count| Cell::from(u64::from(count)));
        let server = with_server.then(|| Cell::from(served.server + 1));
        csv.row(start.into_iter().chain(figures).chain(counts).chain(server))?;
    }
    csv.finish()?.commit()
}

/// The mean prompt and the mean output, if the trace has tokens.
pub(crate) fn mean_tokens(trace: &Trace) -> Option<(f64, f64)> {
    let add = |sums: (f64, f64), each: &scenario::Tokens| {
        (sums.0 + f64::from(each.prompt), sums.1 + f64::from(each.output))
    };
    let (prompts, outputs) = trace.tokens()?.iter().fold((0.0, 0.0), add);
    Some((prompts / trace.jobs() as f64, outputs / trace.jobs() as f64))
}

/// Adds the `profile`, its frequencies as a `processor`, and the tokens of the `trace`.
pub(crate) fn add_to_json(fields: &mut Map<String, Value>, problem: &Problem, scenario: Option<&Scenario>) {
    if let Some((Value::Object(trace), (prompt, output))) =
        fields.get_mut("trace").zip(scenario.and_then(Scenario::trace).and_then(mean_tokens))
    {
        // A load is seconds of work a second, and a request's work depends on the batch that it is in.
        trace.shift_remove("load");
        trace.extend([("mean_prompt".into(), prompt.into()), ("mean_output".into(), output.into())]);
    }
    if let Some(profile) = problem.profile.as_ref().map(|read| &read.profile) {
        fields.insert("processor".into(), as_processor(profile));
        fields.insert("profile".into(), json!(profile.rows()));
    }
}

fn as_processor(profile: &Profile) -> Value {
    let table = profile.processor();
    json!({
        "speeds": table.speeds(),
        "power": table.power(),
        "idle": table.idle(),
        "frequencies": table.frequencies(),
        "unit": table.unit(),
    })
}
