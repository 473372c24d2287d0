//! The different values in a column.

use std::fmt;

use crate::{error::quoted, text::readable, values::is_missing};

/// A column with more values than this is no label, and only the first are counted.
const MOST: usize = 256;

/// Values in the order met, each with its number of rows. It displays as a short list.
#[derive(Debug, Clone, Default)]
pub(crate) struct Distinct(Vec<(Vec<u8>, u64)>);

impl Distinct {
    pub fn add(&mut self, cell: &[u8]) {
        if let Some((_, count)) = self.0.iter_mut().find(|(value, _)| value == cell) {
            *count += 1;
        } else if self.0.len() < MOST && !is_missing(cell) {
            self.0.push((cell.to_vec(), 1));
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it tells groups of rows apart: two or more of its values are each on several rows.
    pub fn has_groups(&self) -> bool {
        self.0.iter().filter(|(_, count)| *count > 1).count() > 1
    }

    /// A condition that keeps the rows with the first value, as it would be typed in a shell.
    pub fn example(&self, column: &str) -> String {
        argument(&format!(
            "{column}={}",
            self.0.first().map(|(value, _)| readable(value)).unwrap_or_default()
        ))
    }
}

impl fmt::Display for Distinct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 6;
        let values: Vec<String> = self.0.iter().take(SHOWN).map(|(value, _)| quoted(value)).collect();
        let more = if self.0.len() > SHOWN { " and more" } else { "" };
        if values.is_empty() { f.write_str("nothing") } else { write!(f, "{}{more}", values.join(", ")) }
    }
}

/// A setting's value as it would be typed in a shell.
pub(crate) fn argument(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "_-.=:/@%".contains(c)) {
        text.into()
    } else {
        format!("'{text}'")
    }
}
