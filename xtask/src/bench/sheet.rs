//! The table that the benchmark prints, in Markdown, a row at a time.

use report::number::significant;

/// What a figure must reach, and what it aims for.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64, f64),
    AtMost(f64, f64),
    Under(f64),
    None,
}

pub fn header() {
    println!("| Work | Measured | Against | Result |\n|---|---|---|---|");
}

/// A row that falls short of its target is named on standard error, so that the table holds only what was measured.
pub fn row(work: &str, measured: &str, against: &str, (result, unit): (f64, &str), target: Target) {
    println!("| {work} | {measured} | {against} | {}{unit} |", significant(result, 3));
    match target {
        Target::AtLeast(must, aim) if result < must => {
            eprintln!("{work}: must reach {must}, and aims for {aim}")
        }
        Target::AtMost(must, aim) if result > must => {
            eprintln!("{work}: must be at most {must}, and aims for {aim}")
        }
        Target::Under(must) if result >= must => eprintln!("{work}: must be under {must}"),
        _ => {}
    }
}

pub fn rate(jobs: f64, seconds: f64) -> String {
    match jobs / seconds {
        rate if rate < 1e6 => format!("{} thousand jobs/s", significant(rate / 1e3, 3)),
        rate => format!("{} million jobs/s", significant(rate / 1e6, 3)),
    }
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", significant(seconds * 1e3, 3))
    } else {
        format!("{} s", significant(seconds, 3))
    }
}
