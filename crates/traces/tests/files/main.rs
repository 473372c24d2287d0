//! Files as programs and people write them, read through the public API.

mod columns;
mod containers;
mod damage;
mod dates;
mod delimited;
mod formats;
mod json;
mod latencies;
mod limits;
mod memory;
mod numbers;
mod power_logs;
mod processors;
mod producers;
mod requests;
mod scenarios;
mod text;

use scenario::Settings;
use traces::{Error, Reader, TraceReading};

/// A reader from settings written as `size=a + b; strict=true`. Keys without a section are the trace's.
fn reader(settings: &str) -> Result<Reader, Error> {
    let mut keys = Settings::new();
    for (key, value) in settings.split("; ").filter_map(|setting| setting.split_once('=')) {
        let key = if key.contains('.') { key.into() } else { format!("trace.{key}") };
        keys.set_text(&key, value).unwrap();
    }
    Reader::new(&keys)
}

fn try_read(file: impl AsRef<[u8]>, settings: &str) -> Result<TraceReading, Error> {
    reader(settings)?.trace_from(file.as_ref(), "file")
}

/// Reads a trace, and checks that the columns reported give the same trace again.
#[track_caller]
fn read(file: impl AsRef<[u8]>, settings: &str) -> TraceReading {
    let shown = file.as_ref().escape_ascii().to_string();
    let read = try_read(&file, settings).unwrap_or_else(|error| panic!("{error}\nin {shown:.400}"));
    let again = try_read(&file, &format!("{settings}; time={}; size={}", read.time, read.size));
    assert_eq!(
        again.unwrap_or_else(|error| panic!("written back: {error}\nin {shown:.400}")).trace,
        read.trace
    );
    read
}

#[track_caller]
fn assert_jobs(file: impl AsRef<[u8]>, settings: &str, arrivals: &[f64], sizes: &[f64]) -> TraceReading {
    let read = read(&file, settings);
    let found = (read.trace.arrivals(), read.trace.sizes());
    assert_eq!(found, (arrivals, sizes), "in {}", file.as_ref().escape_ascii());
    read
}

const CLEAN: &str = "arrival,size\n0,2\n1.5,0.5\n4,3.5\n";

/// Checks that a file holds the jobs of [`CLEAN`], and gets no warning.
#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>, settings: &str) -> TraceReading {
    let read = assert_jobs(&file, settings, &[0.0, 1.5, 4.0], &[2.0, 0.5, 3.5]);
    assert_eq!(read.warnings, [""; 0], "in {}", file.as_ref().escape_ascii());
    read
}

/// Checks that a file holds the jobs of [`CLEAN`], and gets a warning with these words.
#[track_caller]
fn assert_warned(file: impl AsRef<[u8]>, settings: &str, words: &[&str]) -> TraceReading {
    let read = assert_jobs(&file, settings, &[0.0, 1.5, 4.0], &[2.0, 0.5, 3.5]);
    assert_says(&read.warnings.join("\n"), words);
    read
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, settings: &str, words: &[&str]) -> Error {
    let Err(error) = try_read(&file, settings) else {
        panic!("accepted: {:.400}", file.as_ref().escape_ascii().to_string())
    };
    assert_says(&error.to_string(), words);
    error
}

#[track_caller]
fn assert_says(message: &str, words: &[&str]) {
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks some of {words:?}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, bytes).unwrap();
    packed.finish().unwrap()
}

/// Runs a property on cases that are the same every time.
fn check<S: proptest::strategy::Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    use proptest::test_runner::{Config, RngSeed, TestRunner};
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        property(case);
        Ok(())
    });
    outcome.unwrap();
}

/// One test for each file, so that a failure names its kind and hides no other.
macro_rules! cases {
    ($check:ident: $($name:ident($($argument:expr),+ $(,)?);)+) => {
        $(#[test]
        fn $name() {
            $check($($argument),+);
        })+
    };
}
use cases;
