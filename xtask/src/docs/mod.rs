//! `cargo xtask docs`: keeps the manual true to the product.

mod blocks;
mod keys;
mod links;
pub mod llm;
mod synthetic;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::{self, root};

pub fn run(check: bool) -> Result<()> {
    let pages = pages()?;
    let mut writer = Writer { check, stale: Vec::new() };
    // The command has these files built in, so they come before the build.
    writer.update("crates/speedq/examples/requests.csv", &synthetic::requests()?)?;
    writer.update("crates/speedq/examples/llm-requests.csv", &llm::requests()?)?;
    writer.update("crates/speedq/examples/llm-benchmark.csv", &llm::benchmark(400)?)?;
    writer.update("crates/speedq/examples/access.log", &synthetic::access_log()?)?;
    writer.update("docs/scenario.schema.json", &format!("{:#}\n", scenario::keys::json_schema()))?;
    writer.update("xtask/src/manual.rs", &doctests(&pages)?)?;

    let speedq = shell::build_speedq("--workspace")?;
    let mut broken = String::new();
    for page in &pages {
        let text = keys::fill_in(&read(page)?);
        broken.extend(links::broken(page, &text).iter().map(|link| format!("\n  {page}: {link}")));
        let text = blocks::run(&text, &speedq).with_context(|| format!("in {page}"))?;
        writer.update(page, &text)?;
    }
    ensure!(broken.is_empty(), "these links lead nowhere:{broken}");
    ensure!(writer.stale.is_empty(), "run `cargo xtask docs`; these are stale:{}", writer.stale.concat());
    Ok(())
}

/// The manual's pages, from the root.
fn pages() -> Result<Vec<String>> {
    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir(root().join("docs"))? {
        pages.push(format!("docs/{}", entry?.file_name().to_string_lossy()));
    }
    pages.retain(|page| page.ends_with(".md"));
    pages.sort();
    Ok(pages)
}

fn read(page: &str) -> Result<String> {
    Ok(fs::read_to_string(root().join(page))
        .with_context(|| format!("cannot read {page}"))?
        .replace('\r', ""))
}

/// A library whose doctests are the Rust blocks of the manual.
fn doctests(pages: &[String]) -> Result<String> {
    let mut library =
        "//! Runs the Rust blocks of the manual as doctests. Written by `cargo xtask docs`.\n".to_owned();
    for page in pages {
        if read(page)?.contains("\n```rust") {
            let name = Path::new(page).file_stem().unwrap_or_default().to_string_lossy();
            let name = name.to_lowercase().replace('-', "_");
            library +=
                &format!("\n#[cfg(doctest)]\n#[doc = include_str!(\"../../{page}\")]\nmod {name} {{}}\n");
        }
    }
    Ok(library)
}

struct Writer {
    check: bool,
    stale: Vec<String>,
}

impl Writer {
    fn update(&mut self, name: &str, text: &str) -> Result<()> {
        let old = read(name).unwrap_or_default();
        if old == text {
            return Ok(());
        }
        if self.check {
            let line = old.lines().zip(text.lines()).take_while(|(old, new)| old == new).count();
            let should = text.lines().nth(line).unwrap_or("the end of the file");
            self.stale.push(format!("\n  {name}, line {}, should be: {should}", line + 1));
            return Ok(());
        }
        eprintln!("wrote {name}");
        Ok(fs::write(root().join(name), text)?)
    }
}
