//! Response times in constant memory, bucketed by the bits of the float.

use serde::{Deserialize, Serialize};

use crate::rare::rarely;

/// Keeps the exponent and 8 bits of the mantissa, so that no bucket is wider than 0.4% of its values.
const DROPPED_BITS: u32 = 44;

/// Everything up to about 1e-30 shares this bucket.
const LOWEST: usize = (1e-30_f64.to_bits() >> DROPPED_BITS) as usize;

/// Room to spare when the range grows: a factor of 16.
const SPARE: usize = 1024;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Histogram {
    first: usize,
    counts: Vec<u64>,
}

fn lower_edge(bucket: usize) -> f64 {
    if bucket <= LOWEST { 0.0 } else { f64::from_bits((bucket as u64) << DROPPED_BITS) }
}

fn bucket_of(value: f64) -> usize {
    (value.to_bits() as i64 >> DROPPED_BITS).max(LOWEST as i64) as usize
}

/// The width of the bucket that holds `value`.
pub(super) fn resolution(value: f64) -> f64 {
    lower_edge(bucket_of(value) + 1) - lower_edge(bucket_of(value))
}

impl Histogram {
    #[inline]
    pub fn record(&mut self, response: f64) {
        self.count_in(bucket_of(response), 1);
    }

    #[inline]
    fn count_in(&mut self, bucket: usize, count: u64) {
        match self.counts.get_mut(bucket.wrapping_sub(self.first)) {
            Some(counted) => *counted += count,
            None => rarely(move || self.grow_and_count(bucket, count)),
        }
    }

    fn grow_and_count(&mut self, bucket: usize, count: u64) {
        if self.counts.is_empty() {
            self.first = bucket;
        }
        if bucket < self.first {
            let added = self.first - bucket + SPARE;
            self.counts.splice(..0, std::iter::repeat_n(0, added));
            self.first -= added;
        } else {
            self.counts.resize(bucket - self.first + SPARE, 0);
        }
        self.counts[bucket - self.first] += count;
    }

    pub fn add(&mut self, other: &Self) {
        for (offset, &count) in other.counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            self.count_in(other.first + offset, count);
        }
    }

    pub fn total(&self) -> f64 {
        self.counts.iter().sum::<u64>() as f64
    }

    /// The value with `share` of all at or below it, taking each bucket to be filled evenly.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut wanted = share.clamp(0.0, 1.0) * self.total();
        for (offset, &count) in self.counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            if wanted <= count as f64 {
                let edge = lower_edge(self.first + offset);
                return edge + resolution(edge) * wanted / count as f64;
            }
            wanted -= count as f64;
        }
        f64::NAN
    }

    /// How many are at or below `value`, likewise.
    pub fn count_up_to(&self, value: f64) -> f64 {
        let bucket = bucket_of(value);
        let Some(offset) = bucket.checked_sub(self.first) else { return 0.0 };
        let within = self.counts.get(offset).map_or(0.0, |&count| count as f64);
        self.counts.iter().take(offset).sum::<u64>() as f64
            + within * (value - lower_edge(bucket)) / resolution(value)
    }
}
