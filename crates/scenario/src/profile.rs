//! What a step of an inference server takes at each frequency.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Error, FrequencyUnit, Processor};

/// An inference server at one frequency. Each field has the name and the unit of its column in a profile.
///
/// A step takes `step_ms`, plus `decode_token_ms` for each request that decodes, `context_token_ms` for each of
/// their cached tokens, and `prompt_token_ms` for each prompt token.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProfileRow {
    /// The clock.
    pub frequency_mhz: f64,
    /// The time that every step takes.
    pub step_ms: f64,
    /// The time for each request that decodes.
    pub decode_token_ms: f64,
    /// The time for each cached token of those requests.
    pub context_token_ms: f64,
    /// The time for each prompt token.
    pub prompt_token_ms: f64,
    /// The time that a request spends outside the server. Only the top frequency's is used.
    pub overhead_ms: f64,
    /// The power in a step without prompt tokens.
    pub power_w: f64,
    /// The power in a step with prompt tokens.
    pub prompt_power_w: f64,
    /// The power between steps. Only the top frequency's is used.
    pub idle_w: f64,
    /// The prompt and output tokens a second that one server got through in the run that the row was fitted to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fitted_tokens_per_s: Option<f64>,
}

impl ProfileRow {
    /// The columns that every profile has.
    pub const COLUMNS: [&str; 9] = [
        "frequency_mhz",
        "step_ms",
        "decode_token_ms",
        "context_token_ms",
        "prompt_token_ms",
        "overhead_ms",
        "power_w",
        "prompt_power_w",
        "idle_w",
    ];

    /// The column of [`fitted_tokens_per_s`](Self::fitted_tokens_per_s), which a profile may lack.
    pub const LOAD_COLUMN: &str = "fitted_tokens_per_s";

    /// A row from its figures, in the order of [`COLUMNS`](Self::COLUMNS).
    pub fn new(figures: [f64; 9]) -> Self {
        Self {
            frequency_mhz: figures[0],
            step_ms: figures[1],
            decode_token_ms: figures[2],
            context_token_ms: figures[3],
            prompt_token_ms: figures[4],
            overhead_ms: figures[5],
            power_w: figures[6],
            prompt_power_w: figures[7],
            idle_w: figures[8],
            fitted_tokens_per_s: None,
        }
    }

    /// Its figures, in the order of [`COLUMNS`](Self::COLUMNS).
    pub fn figures(&self) -> [f64; 9] {
        [
            self.frequency_mhz,
            self.step_ms,
            self.decode_token_ms,
            self.context_token_ms,
            self.prompt_token_ms,
            self.overhead_ms,
            self.power_w,
            self.prompt_power_w,
            self.idle_w,
        ]
    }

    /// Refuses a row that no server could have.
    pub fn check(&self) -> Result<(), Error> {
        let load = self.fitted_tokens_per_s.map(|load| (Self::LOAD_COLUMN, load));
        let mut figures = Self::COLUMNS.into_iter().zip(self.figures()).chain(load);
        let fault = match figures.find(|(_, figure)| !(0.0..=LARGEST).contains(figure)) {
            Some((name, figure)) => format!("`{name}` must be a number from 0 to {LARGEST:e}, not {figure}"),
            None if self.frequency_mhz == 0.0 => "`frequency_mhz` must be above 0".into(),
            None if self.step_ms + self.decode_token_ms.min(self.prompt_token_ms) < SHORTEST_STEP_MS => {
                format!("a step at {} MHz would take no time: `step_ms` must be above 0", self.frequency_mhz)
            }
            None => return Ok(()),
        };
        Err(Error::new(fault))
    }
}

/// Far above any real figure, and low enough that the times of a replay stay finite.
const LARGEST: f64 = 1e15;
/// A picosecond, whose square a float still holds with ease.
const SHORTEST_STEP_MS: f64 = 1e-9;

/// An inference server at each of its frequencies. Never empty; cloning is cheap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<ProfileRow>", into = "Vec<ProfileRow>")]
pub struct Profile {
    rows: Arc<[ProfileRow]>,
    processor: Processor,
}

impl Profile {
    /// A profile from rows in any order.
    pub fn new(mut rows: Vec<ProfileRow>) -> Result<Self, Error> {
        rows.iter().try_for_each(ProfileRow::check)?;
        rows.sort_by(|a, b| a.frequency_mhz.total_cmp(&b.frequency_mhz));
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].frequency_mhz == pair[1].frequency_mhz) {
            return Err(Error::new(format!("the profile lists {} MHz twice", pair[0].frequency_mhz)));
        }
        let top = rows.last().ok_or_else(|| Error::new("the profile has no rows"))?;
        let powers = rows.iter().map(|row| (row.frequency_mhz, row.power_w)).collect();
        let processor = Processor::new(powers, Some(FrequencyUnit::Megahertz), top.idle_w)?;
        Ok(Self { rows: rows.into(), processor })
    }

    /// The rows, by rising frequency.
    pub fn rows(&self) -> &[ProfileRow] {
        &self.rows
    }

    /// The row of the top frequency.
    pub fn top(&self) -> &ProfileRow {
        &self.rows[self.rows.len() - 1]
    }

    /// The frequencies as speeds, in the order of the rows, with the power of a step without prompt tokens.
    pub fn processor(&self) -> &Processor {
        &self.processor
    }
}

impl From<Profile> for Vec<ProfileRow> {
    fn from(profile: Profile) -> Self {
        profile.rows.to_vec()
    }
}

impl TryFrom<Vec<ProfileRow>> for Profile {
    type Error = Error;

    fn try_from(rows: Vec<ProfileRow>) -> Result<Self, Error> {
        Self::new(rows)
    }
}
