use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;

named_enum! {
    /// The unit in which a table gives its frequencies.
    FrequencyUnit, "a unit of frequency" {
        /// Hertz.
        Hertz = "Hz",
        /// Kilohertz.
        Kilohertz = "kHz",
        /// Megahertz.
        Megahertz = "MHz",
        /// Gigahertz.
        Gigahertz = "GHz",
    }
}

impl FrequencyUnit {
    /// One of this unit, in hertz.
    pub fn hertz(self) -> f64 {
        [1.0, 1e3, 1e6, 1e9][self as usize]
    }
}

/// A processor's frequencies and the power at each. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Processor {
    frequencies: Arc<[f64]>,
    speeds: Arc<[f64]>,
    power: Arc<[f64]>,
    unit: Option<FrequencyUnit>,
    idle: f64,
}

impl Processor {
    /// A table from (frequency, watts) rows in any order, and the idle power in watts.
    /// Frequencies are in `unit`, or in no stated unit.
    pub fn new(mut rows: Vec<(f64, f64)>, unit: Option<FrequencyUnit>, idle: f64) -> Result<Self, Error> {
        let is_power = |watts: f64| watts.is_finite() && watts >= 0.0;
        if let Some((frequency, watts)) =
            rows.iter().find(|&&(f, w)| !(f.is_finite() && f > 0.0 && is_power(w)))
        {
            return Err(Error::new(format!(
                "a processor needs frequencies above 0 and powers of 0 or more, not {frequency} and {watts} W"
            )));
        }
        if !is_power(idle) {
            return Err(Error::new(format!("idle power must be 0 or more, not {idle} W")));
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::new(format!("the processor table lists frequency {} twice", pair[0].0)));
        }
        let &(top, _) = rows.last().ok_or_else(|| Error::new("the processor table has no speeds"))?;
        Ok(Self {
            frequencies: rows.iter().map(|row| row.0).collect(),
            speeds: rows.iter().map(|row| row.0 / top).collect(),
            power: rows.iter().map(|row| row.1).collect(),
            unit,
            idle,
        })
    }

    /// A table from (frequency, watts, throughput) rows in any order, for work that does not follow the clock.
    /// A speed is the throughput over the greatest; for a run time, give its reciprocal.
    ///
    /// A frequency that is no faster than a lower one is dropped. Those are returned too, rising.
    pub fn with_throughput(
        mut rows: Vec<(f64, f64, f64)>,
        unit: Option<FrequencyUnit>,
        idle: f64,
    ) -> Result<(Self, Vec<f64>), Error> {
        Self::new(rows.iter().map(|row| (row.0, row.1)).collect(), unit, idle)?;
        if let Some((frequency, _, throughput)) = rows.iter().find(|row| !(row.2.is_normal() && row.2 > 0.0))
        {
            return Err(Error::new(format!(
                "a throughput must be above 0, not {throughput} at frequency {frequency}"
            )));
        }
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let greatest = rows.iter().map(|row| row.2).fold(0.0, f64::max);
        let (mut kept, mut speeds, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        for (frequency, watts, throughput) in rows {
            let speed = throughput / greatest;
            if speed > speeds.last().copied().unwrap_or(0.0) {
                kept.push((frequency, watts));
                speeds.push(speed);
            } else {
                dropped.push(frequency);
            }
        }
        Ok((Self { speeds: speeds.into(), ..Self::new(kept, unit, idle)? }, dropped))
    }

    /// Whether each speed is its frequency over the top one, as it is unless throughput was measured.
    pub fn is_proportional(&self) -> bool {
        let top = self.top_frequency();
        self.speeds.iter().zip(self.frequencies.iter()).all(|(&speed, frequency)| speed == frequency / top)
    }

    /// The rate of work at each frequency over that at the top frequency, rising to 1.
    pub fn speeds(&self) -> &[f64] {
        &self.speeds
    }

    /// The frequency at each speed, in the table's own [`unit`](Self::unit).
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The highest frequency, at which the speed is 1.
    pub fn top_frequency(&self) -> f64 {
        self.frequencies[self.frequencies.len() - 1]
    }

    /// The frequency of the slowest speed at or above `speed`, or the top frequency if there is none.
    pub fn frequency_at(&self, speed: f64) -> f64 {
        self.frequencies[self.index_at_or_above(speed)]
    }

    /// The unit of the frequencies, if the table states one.
    pub fn unit(&self) -> Option<FrequencyUnit> {
        self.unit
    }

    /// The power at each speed, in watts.
    pub fn power(&self) -> &[f64] {
        &self.power
    }

    /// The idle power in watts; 0 if the table has none.
    pub fn idle(&self) -> f64 {
        self.idle
    }

    /// The index of the slowest speed at or above `speed`, or of the top speed if there is none.
    pub fn index_at_or_above(&self, speed: f64) -> usize {
        at_or_above(&self.speeds, speed)
    }

    /// The index of the speed nearest to `speed`; of two as near, the faster.
    pub fn index_nearest(&self, speed: f64) -> usize {
        nearest(&self.speeds, speed)
    }

    /// The index of the lowest frequency at or above `frequency`, or of the top one if there is none.
    pub fn index_at_or_above_frequency(&self, frequency: f64) -> usize {
        at_or_above(&self.frequencies, frequency)
    }

    /// The index of the frequency nearest to `frequency`; of two as near, the higher.
    pub fn index_nearest_frequency(&self, frequency: f64) -> usize {
        nearest(&self.frequencies, frequency)
    }

    /// The slowest speed at or above `speed`, or the top speed if there is none.
    pub fn at_or_above(&self, speed: f64) -> f64 {
        self.speeds[self.index_at_or_above(speed)]
    }

    /// The indices, rising, of the speeds that can never pay on a server that draws `idle` watts when it has no
    /// work: a faster speed does a unit of work for less energy.
    ///
    /// A server that finishes sooner idles for longer, so only the power above idle is the price of the work.
    pub fn never_pay(&self, idle: f64) -> Vec<usize> {
        let (mut cheapest, mut found) = (f64::INFINITY, Vec::new());
        for (index, (speed, watts)) in self.speeds.iter().zip(self.power.iter()).enumerate().rev() {
            let cost = (watts - idle) / speed;
            if cost - cheapest > ROUNDING * cost.abs() {
                found.push(index);
            }
            cheapest = cheapest.min(cost);
        }
        found.reverse();
        found
    }
}

/// Computed figures that differ by no more than this share are equal but for rounding.
const ROUNDING: f64 = 1e-12;

fn at_or_above(rising: &[f64], value: f64) -> usize {
    rising.partition_point(|&each| each < value * (1.0 - ROUNDING)).min(rising.len() - 1)
}

fn nearest(rising: &[f64], value: f64) -> usize {
    let above = at_or_above(rising, value);
    let below = above.saturating_sub(1);
    if value < rising[below].midpoint(rising[above]) * (1.0 - ROUNDING) { below } else { above }
}

/// The serialised form, which is checked again when it is read.
#[derive(Serialize, Deserialize)]
struct Stored {
    rows: Vec<(f64, f64)>,
    unit: Option<FrequencyUnit>,
    idle: f64,
    /// Only where they were measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    speeds: Option<Vec<f64>>,
}

impl From<Processor> for Stored {
    fn from(table: Processor) -> Self {
        let rows = table.frequencies.iter().copied().zip(table.power.iter().copied()).collect();
        let speeds = (!table.is_proportional()).then(|| table.speeds.to_vec());
        Self { rows, unit: table.unit, idle: table.idle, speeds }
    }
}

impl TryFrom<Stored> for Processor {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Some(speeds) = stored.speeds else { return Self::new(stored.rows, stored.unit, stored.idle) };
        if speeds.len() != stored.rows.len() {
            return Err(Error::new("the stored processor table needs one speed for each row"));
        }
        let rows = stored.rows.iter().zip(speeds).map(|(row, speed)| (row.0, row.1, speed)).collect();
        Ok(Self::with_throughput(rows, stored.unit, stored.idle)?.0)
    }
}
