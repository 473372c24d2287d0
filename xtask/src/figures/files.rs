//! Writing results/, and telling whether it is stale.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Maths libraries differ in the last bit between platforms, which can move an adaptive solver's answer by
/// its tolerance, and so the last digit that is written.
const RELATIVE_SLACK: f64 = 1e-5;
/// Coordinates in a picture are rounded to a tenth of a pixel.
const PIXEL_SLACK: f64 = 0.11;

/// What a folder should hold.
pub struct Files {
    root: PathBuf,
    contents: BTreeMap<PathBuf, String>,
    /// Whether anything else in the folder is left over.
    is_complete: bool,
}

impl Files {
    pub fn new(root: &Path, is_complete: bool) -> Self {
        Self { root: root.to_owned(), contents: BTreeMap::new(), is_complete }
    }

    pub fn add(&mut self, path: String, content: String) {
        self.contents.insert(self.root.join(path), content);
    }

    /// Writes what has changed, and removes the pages, tables and pictures of experiments that are gone.
    pub fn write(&self) -> Result<()> {
        for (path, content) in self.contents.iter().filter(|(path, content)| fault(path, content).is_some()) {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))?;
        }
        for path in self.leftovers()? {
            let is_data = path.extension().is_some_and(|extension| extension == "csv" || extension == "svg");
            if is_data || path.ends_with(super::gallery::FILE) {
                fs::remove_file(&path)?;
                eprintln!("removed {}", path.display());
            } else {
                eprintln!("warning: no experiment makes {}; move it, or `--check` will fail", path.display());
            }
        }
        Ok(())
    }

    pub fn check(&self) -> Result<()> {
        let line = |path: &Path, fault: &str| format!("\n  {}: {fault}", path.display());
        let wrong =
            self.contents.iter().filter_map(|(path, content)| Some(line(path, &fault(path, content)?)));
        let faults: String =
            wrong.chain(self.leftovers()?.iter().map(|path| line(path, "left over"))).collect();
        ensure!(faults.is_empty(), "the results are stale; run `cargo xtask figures`{faults}");
        Ok(())
    }

    fn leftovers(&self) -> Result<Vec<PathBuf>> {
        let mut found = Vec::new();
        let mut folders =
            if self.is_complete && self.root.exists() { vec![self.root.clone()] } else { vec![] };
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder)? {
                let entry = entry?;
                if entry.file_name().to_string_lossy().starts_with('.') {
                    continue;
                }
                if entry.file_type()?.is_dir() {
                    folders.push(entry.path());
                } else if !self.contents.contains_key(&entry.path()) {
                    found.push(entry.path());
                }
            }
        }
        found.sort();
        Ok(found)
    }
}

/// Why a file does not hold what it should.
fn fault(path: &Path, expected: &str) -> Option<String> {
    let Ok(actual) = fs::read_to_string(path) else { return Some("missing".to_owned()) };
    let is_picture = path.extension().is_some_and(|extension| extension == "svg");
    let (actual, expected): (Vec<_>, Vec<_>) = (actual.lines().collect(), expected.lines().collect());
    let agree = |&line: &usize| match (actual.get(line), expected.get(line)) {
        (Some(a), Some(b)) if is_picture => same_markup(a, b),
        (Some(a), Some(b)) => same_but_for_rounding(a, b, 0.0),
        _ => false,
    };
    let line = (0..actual.len().max(expected.len())).find(|line| !agree(line))?;
    Some(format!("differs at line {}", line + 1))
}

/// Numbers inside a tag are coordinates. The text after it is a label, which has few digits and must be the same.
fn same_markup(a: &str, b: &str) -> bool {
    let ((a_tag, a_text), (b_tag, b_text)) =
        (a.split_once('>').unwrap_or((a, "")), b.split_once('>').unwrap_or((b, "")));
    same_but_for_rounding(a_tag, b_tag, PIXEL_SLACK) && a_text == b_text
}

fn same_but_for_rounding(mut a: &str, mut b: &str, absolute_slack: f64) -> bool {
    while !a.is_empty() && !b.is_empty() {
        let ((a_token, a_rest), (b_token, b_rest)) = (first_token(a), first_token(b));
        // The same number spelled in another way comes from other code, and not from rounding.
        let is_close =
            |(x, y): (f64, f64)| x != y && (x - y).abs() <= absolute_slack.max(RELATIVE_SLACK * x.abs());
        if a_token != b_token && !a_token.parse().ok().zip(b_token.parse().ok()).is_some_and(is_close) {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    a == b
}

/// Splits off an unsigned number, or else one character.
fn first_token(text: &str) -> (&str, &str) {
    let bytes = text.as_bytes();
    let is_part = |&(place, byte): &(usize, &u8)| match byte {
        b'0'..=b'9' => true,
        b'.' | b'e' => {
            place > 0 && bytes.get(place + 1).is_some_and(|next| next.is_ascii_digit() || *next == b'-')
        }
        b'-' => place > 0 && bytes[place - 1] == b'e',
        _ => false,
    };
    text.split_at(text.ceil_char_boundary(bytes.iter().enumerate().take_while(is_part).count().max(1)))
}
