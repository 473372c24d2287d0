//! Arithmetic on floats that is faster or more exact than the plain operators.

/// `f64::min` without its care for NaN, which makes it one instruction.
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max`, likewise.
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

const SIGN: u64 = 1 << 63;

/// An integer that is ordered as the float is, and much cheaper to compare.
pub(crate) fn to_ordered(value: f64) -> u64 {
    value.to_bits() ^ ((value.to_bits() as i64 >> 63) as u64 | SIGN)
}

pub(crate) fn from_ordered(bits: u64) -> f64 {
    f64::from_bits(if bits & SIGN == 0 { !bits } else { bits ^ SIGN })
}

/// A sum that keeps what rounding drops, so that a small term survives beside a large one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WideSum {
    high: f64,
    low: f64,
}

impl WideSum {
    pub fn of(value: f64) -> Self {
        Self { high: value, low: 0.0 }
    }

    /// Adds a term, by Knuth's two-sum.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let sum = self.high + term;
        let taken = sum - self.high;
        self.low += (self.high - (sum - taken)) + (term - taken);
        self.high = sum;
    }

    /// Adds each term, and replaces it with the sum so far.
    pub fn accumulate(&mut self, terms: &mut [f64]) {
        for term in terms {
            self.add(*term);
            *term = self.value();
        }
    }

    /// Adds `sign` (1 or −1) times another sum.
    pub fn add_sum(&mut self, other: Self, sign: f64) {
        self.add(sign * other.high);
        self.low += sign * other.low;
    }

    pub fn value(self) -> f64 {
        self.high + self.low
    }
}
