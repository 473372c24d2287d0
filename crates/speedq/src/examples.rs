//! The files of `examples/`, built in so that an installed copy has them.

use crate::Error;

/// One bundled file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Its file name.
    pub name: &'static str,
    /// Its contents.
    pub text: &'static str,
}

impl Example {
    /// What it is, from the comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }
}

macro_rules! bundled {
    ($($name:literal),+ $(,)?) => {
        &[$(Example { name: $name, text: include_str!(concat!("../examples/", $name)) }),+]
    };
}

/// Every example.
pub const ALL: &[Example] = bundled![
    "requests.csv",
    "access.log",
    "v100.csv",
    "m1.csv",
    "llm-requests.csv",
    "a100.csv",
    "llm-benchmark.csv",
    "frequencies.toml",
    "two-levels.toml",
    "coupled.toml",
    "retrial.toml",
    "cluster.toml",
];

/// The example of this name; the ending may be left off.
pub fn find(name: &str) -> Result<&'static Example, Error> {
    let is_named = |example: &&Example| example.name == name || example.name.split('.').next() == Some(name);
    ALL.iter().find(is_named).ok_or_else(|| {
        let names: Vec<_> = ALL.iter().map(|example| example.name).collect();
        Error::bad_input(format!("there is no example {name:?}; there are {}", names.join(", ")))
    })
}
