//! `cargo xtask figures`: runs the experiments, and writes results/ or checks that it is up to date.
//!
//! An [`Experiment`] is a file in its subject's folder. It measures a table of [`Data`], and then presents
//! that table as plots and claims.

mod coupled;
mod data;
mod experiment;
mod files;
mod findings;
mod gallery;
#[cfg(test)]
mod tests;

mod best_speeds;
mod cores;
mod coupled_srpt;
mod frequency_scaling;
mod heavy_traffic;
mod retrials;
mod saturation;
mod schedulers;

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::shell;
use data::{Data, Row, grid, pairs};
use experiment::{Effort, Experiment, Subject};
use files::Files;
use findings::Findings;

/// In the order of the gallery.
const SUBJECTS: &[Subject] = &[
    frequency_scaling::SUBJECT,
    retrials::SUBJECT,
    heavy_traffic::SUBJECT,
    saturation::SUBJECT,
    schedulers::SUBJECT,
    best_speeds::SUBJECT,
    coupled_srpt::SUBJECT,
    cores::SUBJECT,
];

/// Runs every experiment, or the experiment or subject with this name.
pub fn run(name: Option<&str>, check: bool) -> Result<()> {
    update(SUBJECTS, &shell::root().join("results"), name, check)
}

/// Regenerates results/, and makes the snapshots say what the experiments now give.
pub fn accept() -> Result<()> {
    run(None, false)?;
    shell::run(shell::cargo("test --release --workspace --bin xtask snapshots").env("INSTA_UPDATE", "always"))
}

fn update(subjects: &[Subject], root: &Path, name: Option<&str>, check: bool) -> Result<()> {
    let chosen = choose(subjects, name)?;
    let outputs: Vec<Output> = chosen
        .par_iter()
        .map(|(subject, experiment)| {
            produce(subject, experiment).with_context(|| format!("in `{}`", experiment.name))
        })
        .collect::<Result<_>>()?;

    // Experiments that were not run keep what the gallery already says about them.
    let mut sections = gallery::read_sections(root, subjects);
    let mut files = Files::new(root, name.is_none());
    for (&(subject, experiment), output) in chosen.iter().zip(outputs) {
        files.add(subject.path(experiment, "csv"), output.csv);
        files.add(subject.path(experiment, "svg"), output.svg);
        sections.insert(experiment.name.to_owned(), output.section);
    }
    for (subject, _) in chosen {
        files.add(gallery::path(subject), gallery::page(subject, &sections));
    }
    files.add(gallery::FILE.to_owned(), gallery::index(subjects, &sections));
    if check { files.check() } else { files.write() }
}

fn choose<'a>(subjects: &'a [Subject], name: Option<&str>) -> Result<Vec<(&'a Subject, &'a Experiment)>> {
    let all = subjects.iter().flat_map(|subject| subject.experiments.iter().map(move |each| (subject, each)));
    let Some(name) = name else { return Ok(all.collect()) };
    let chosen: Vec<_> = all.filter(|(subject, each)| name == each.name || name == subject.folder).collect();
    let listing = |subject: &Subject| {
        let names: Vec<&str> = subject.experiments.iter().map(|each| each.name).collect();
        format!("\n  {}: {}", subject.folder, names.join(", "))
    };
    ensure!(
        !chosen.is_empty(),
        "no subject or experiment is called `{name}`. There are:{}",
        subjects.iter().map(listing).collect::<String>()
    );
    Ok(chosen)
}

struct Output {
    csv: String,
    svg: String,
    section: String,
}

fn produce(subject: &Subject, experiment: &Experiment) -> Result<Output> {
    let start = Instant::now();
    let data = (experiment.measure)(Effort::Full)?;
    let findings = (experiment.present)(&data);
    eprintln!("{:6.1} s  {}", start.elapsed().as_secs_f64(), subject.path(experiment, "svg"));
    Ok(Output {
        csv: data.to_csv(data::DIGITS)?,
        svg: findings.figure.to_svg(),
        section: gallery::section(subject, experiment, &findings),
    })
}
