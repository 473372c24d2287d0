//! The scenario format and its laws, through the public API.

mod builder;
mod checks;
mod facts;
mod files;
mod guesses;
mod lag;
mod laws;
mod speeds;

use scenario::{FrequencyUnit, Processor, Settings};

fn poisson() -> Settings {
    Settings::new().with("arrivals.rate", 0.5)
}

/// Unsorted, as real tables are.
fn table() -> Processor {
    let rows = vec![(1500.0, 4.5), (500.0, 0.8), (1000.0, 2.5)];
    Processor::new(rows, Some(FrequencyUnit::Megahertz), 0.25).unwrap()
}

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want.abs(), "{got} is not {want}");
}
