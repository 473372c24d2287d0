//! The pages of results/: one for each subject, and an index of their verdicts.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::{Experiment, Findings, Subject};

/// The name of the index, and of each subject's page in its folder.
pub const FILE: &str = "README.md";

const HOLDS: &str = "| Holds |";
const FAILS: &str = "| **Does not hold** |";
const END: &str = "<!-- end -->";

const INTRODUCTION: &str = "\
# Results

These pages redo the numerical experiments of five papers with speedq, and add some results that are new. Each paper \
has a page with its plots, their data, and a verdict on each of its claims. This page counts the verdicts, and lists \
the claims that do not hold.

```sh
cargo xtask figures           # regenerate this page and everything beside it
cargo xtask figures NAME      # one experiment, or one subject's folder
cargo xtask figures --check   # fail if anything here is stale
cargo xtask figures --accept  # regenerate, and rewrite the regression snapshots
```

## How to read a verdict

Each verdict is computed from the CSV file linked above it. Claims are paraphrased, and where a paper's claim is \
qualitative, the threshold that we test is given with it. Those thresholds are ours, and some were set with the \
data in view, so read the figure beside each verdict. A claim that starts with \"Ours\" is not the paper's.

Error bars and ± are 95% confidence intervals. Simulation *agrees* with an exact curve if no point is more than 2.5 \
half-widths from it, which allows for the hundreds of points that these pages compare.
";

/// Each experiment's part of its subject's page, by name.
pub type Sections = BTreeMap<String, String>;

pub fn path(subject: &Subject) -> String {
    format!("{}/{FILE}", subject.folder)
}

/// The sections of the pages as they are on disk.
pub fn read_sections(root: &Path, subjects: &[Subject]) -> Sections {
    let read = |subject| fs::read_to_string(root.join(path(subject))).unwrap_or_default().replace('\r', "");
    let section = |text: &str| {
        let (name, section) = text.split_once("<!-- ")?.1.split_once(" -->\n")?;
        Some((name.to_owned(), section.to_owned()))
    };
    subjects.iter().map(read).collect::<String>().split(END).filter_map(section).collect()
}

pub fn section(subject: &Subject, experiment: &Experiment, findings: &Findings) -> String {
    let Experiment { name, title, figures, parameters, .. } = experiment;
    let authors = subject.paper.and_then(|paper| paper.split(", \"").next());
    let source = authors.map_or_else(String::new, |authors| format!("**{authors}, {figures}.** "));
    let mut out = format!("## {title}\n\n![{title}]({name}.svg)\n\n{source}{parameters}\n\n");
    out += &format!("[Data]({name}.csv) · `cargo xtask figures {name}`\n\n");
    if !findings.claims.is_empty() {
        out += "| Claim | What we get | Verdict |\n|---|---|---|\n";
        for claim in &findings.claims {
            let [text, found] = [&claim.text, &claim.found].map(|cell| cell.replace('|', "\\|"));
            out += &format!("| {text} | {found} {}\n", if claim.holds { HOLDS } else { FAILS });
        }
        out += "\n";
    }
    out.extend(findings.notes.iter().map(|note| format!("{note}\n\n")));
    out
}

/// The subject's experiments that have been run, each with its section.
fn shown<'a>(
    subject: &'a Subject,
    sections: &'a Sections,
) -> impl Iterator<Item = (&'a Experiment, &'a String)> {
    subject.experiments.iter().filter_map(|experiment| Some((experiment, sections.get(experiment.name)?)))
}

pub fn page(subject: &Subject, sections: &Sections) -> String {
    let mut out = format!(
        "# {}\n\n{}{}\n\n[The index](../{FILE}) has every subject, and says how to read a verdict.\n",
        subject.title,
        citation(subject),
        subject.introduction
    );
    for (experiment, section) in shown(subject, sections) {
        out += &format!("\n<!-- {} -->\n{section}{END}\n", experiment.name);
    }
    out
}

pub fn index(subjects: &[Subject], sections: &Sections) -> String {
    let mut out = INTRODUCTION.to_owned();
    for (heading, is_new) in [("The papers", false), ("New results", true)] {
        out += &format!("\n## {heading}\n");
        for subject in subjects.iter().filter(|subject| subject.paper.is_none() == is_new) {
            out += &format!("\n### [{}]({})\n\n{}", subject.title, path(subject), citation(subject));
            out += "| Experiment | Figures | Claims that hold | Claims that do not |\n|---|---|--:|---|\n";
            out.extend(
                shown(subject, sections).map(|(experiment, section)| verdicts(subject, experiment, section)),
            );
        }
    }
    out
}

fn citation(subject: &Subject) -> String {
    subject.paper.map_or_else(String::new, |paper| format!("{paper}.\n\n"))
}

/// An experiment's row in the index. It is read from the section, which is all there is of one that was not run again.
fn verdicts(subject: &Subject, experiment: &Experiment, section: &str) -> String {
    let holds = section.matches(HOLDS).count();
    let rows = section.lines().filter(|line| line.ends_with(FAILS));
    let failed: Vec<_> = rows.filter_map(|row| row.strip_prefix("| ")?.split(" | ").next()).collect();
    let figures = experiment.figures.trim_start_matches("Figures ").trim_start_matches("Figure ");
    // The anchor that GitHub and GitLab give a heading.
    let anchor = experiment
        .title
        .to_lowercase()
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && c != '-', "");
    format!(
        "| [{}]({}#{anchor}) | {} | {holds} of {} | {} |\n",
        experiment.title,
        path(subject),
        if subject.paper.is_none() { "new" } else { figures },
        holds + failed.len(),
        failed.join("<br>")
    )
}
