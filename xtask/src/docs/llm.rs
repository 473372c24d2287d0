//! The bundled logs of an LLM server.

use std::fmt::Write;

use anyhow::{Context, Result};
use scenario::{Inputs, Profile, ProfileRow, Scenario, Settings, Tokens, Trace};
use traces::{NumberColumn, Reader};

use crate::shell::root;

const HEADER: &str = "arrival (s),prompt_tokens,output_tokens";

/// Something like a chat service: a little burstier than Poisson, with long prompts and shorter answers.
fn draw(count: usize, rate: f64, seed: u64) -> Result<Trace> {
    let model = |mean: u32, shape: f64, seed: u64| {
        let text = format!(
            "arrivals = {{ rate = {rate}, gaps = {{ law = 'gamma', shape = 0.8 }} }}
             sizes = {{ law = 'gamma', mean = {mean}, shape = {shape} }}
             speed.value = 1e6
             run.seed = {seed}"
        );
        anyhow::Ok(des::draw_trace(&Scenario::from_toml(&text)?, count)?)
    };
    let (prompts, outputs) = (model(1000, 2.0, seed)?, model(210, 1.7, seed + 1)?);
    let tokens = |(prompt, output): (&f64, &f64)| Tokens {
        prompt: prompt.ceil() as u32,
        output: output.ceil() as u32,
    };
    let arrivals = prompts.arrivals().iter().map(|arrival| (arrival * 1e3).round() / 1e3).collect();
    Ok(Trace::of_requests(arrivals, prompts.sizes().iter().zip(outputs.sizes()).map(tokens).collect())?)
}

fn rows(trace: &Trace) -> impl Iterator<Item = (f64, String)> {
    let requests = trace.arrivals().iter().zip(trace.tokens().unwrap_or_default());
    requests.map(|(&arrival, tokens)| (arrival, format!("{arrival:.3},{},{}", tokens.prompt, tokens.output)))
}

pub fn requests() -> Result<String> {
    log(4000, 1.4)
}

/// A log of `count` requests, at `rate` a second.
pub fn log(count: usize, rate: f64) -> Result<String> {
    let mut csv = format!(
        "# A synthetic log of requests to an LLM server, drawn by speedq's own generator. It records no real service.\n\
         {HEADER}\n"
    );
    rows(&draw(count, rate, 1)?).try_for_each(|(_, row)| writeln!(csv, "{row}"))?;
    Ok(csv)
}

/// A log of `count` requests with the times that the bundled profile gives them at 1200 MHz.
pub fn benchmark(count: usize) -> Result<String> {
    let path = root().join("crates/speedq/examples/a100.csv");
    let table = Reader::default().numbers(path, &ProfileRow::COLUMNS.map(NumberColumn::new))?;
    let columns: Vec<_> = table.columns.into_iter().flatten().collect();
    let at = columns[0].iter().position(|&mhz| mhz == 1200.0).context("a100.csv lacks 1200 MHz")?;
    let profile = Profile::new(vec![ProfileRow::new(std::array::from_fn(|column| columns[column][at]))])?;
    let keys = Settings::new().with("inference.step_tokens", 256);
    let scenario = Scenario::new(&keys, Inputs::new(draw(count, 3.0, 3)?, None).with_profile(profile))?;
    let mut csv = format!(
        "# A synthetic benchmark of an LLM server, to try `fit` on: speedq's own replay of a100.csv at 1200 MHz and 256 tokens a step.\n\
         {HEADER},ttft (s),latency (s)\n"
    );
    let served = inference::simulate(&scenario)?.requests;
    for ((arrival, row), served) in rows(scenario.trace().context("no trace")?).zip(served) {
        writeln!(csv, "{row},{:.3},{:.3}", served.first_token - arrival, served.departure - arrival)?;
    }
    Ok(csv)
}
