//! The jobs of a long queue that are not near its head.

use std::hint::select_unpredictable;

use crate::float::{from_ordered, to_ordered};

/// Bits of an entry that say where its item is. The other 34 of that half hold the item's number.
const INDEX_BITS: u32 = 30;

const NO_ENTRY: u128 = u128::MAX;

/// The four children of an entry, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Siblings([u128; 4]);

/// A heap with four children to an entry, which halves the chain of loads that a binary one needs. Items stay
/// put; an entry is key, number and index in one integer, which compares without branching.
#[derive(Clone, Debug, Default)]
pub(super) struct Heap<T> {
    /// Counted across the lines, the root is entry 3 and the children of entry e are line e − 2.
    lines: Vec<Siblings>,
    len: usize,
    items: Vec<T>,
    free: Vec<u32>,
    /// What has been taken off every key, without touching the entries.
    lowered: f64,
}

const ROOT: usize = 3;

impl<T: Default> Heap<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    fn entry(&mut self, place: usize) -> &mut u128 {
        &mut self.lines[place / 4].0[place % 4]
    }

    /// Enters a key, and returns the place for the item that has this number.
    #[inline]
    pub fn enter(&mut self, key: f64, number: u64) -> &mut T {
        if self.len == 0 {
            self.lowered = 0.0;
        }
        let index = self.free.pop().unwrap_or_else(|| {
            self.items.push(T::default());
            self.items.len() as u32 - 1
        });
        let (high, low) = (to_ordered(key + self.lowered), number << INDEX_BITS | u64::from(index));
        if ROOT + self.len >= 4 * self.lines.len() {
            self.lines.push(Siblings([NO_ENTRY; 4]));
        }
        self.rise(ROOT + self.len, u128::from(high) << 64 | u128::from(low));
        self.len += 1;
        &mut self.items[index as usize]
    }

    /// Puts an entry into the hole at `place`, or above it.
    #[inline]
    fn rise(&mut self, mut place: usize, entry: u128) {
        while place > ROOT && entry < *self.entry(place / 4 + 2) {
            *self.entry(place) = *self.entry(place / 4 + 2);
            place = place / 4 + 2;
        }
        *self.entry(place) = entry;
    }

    #[inline]
    fn unpack(&self, entry: u128) -> (f64, usize) {
        (from_ordered((entry >> 64) as u64) - self.lowered, entry as usize % (1 << INDEX_BITS))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.len = self.len.checked_sub(1)?;
        let (key, index) = self.unpack(self.lines[0].0[ROOT]);
        let last = std::mem::replace(self.entry(ROOT + self.len), NO_ENTRY);
        // The hole sinks all the way, which needs no guess, and the last entry rises from there.
        let mut hole = ROOT;
        while 4 * (hole - 2) < ROOT + self.len {
            let line = hole - 2;
            let child = |place: usize| (self.lines[line].0[place], place);
            let least = |a: (u128, usize), b: (u128, usize)| select_unpredictable(b.0 < a.0, b, a);
            let (entry, place) = least(least(child(0), child(1)), least(child(2), child(3)));
            *self.entry(hole) = entry;
            hole = 4 * line + place;
        }
        if self.len > 0 {
            self.rise(hole, last);
        }
        self.free.push(index as u32);
        Some((key, std::mem::take(&mut self.items[index])))
    }

    /// The lowest key, or infinity.
    #[inline]
    pub fn first_key(&self) -> f64 {
        if self.len > 0 { self.unpack(self.lines[0].0[ROOT]).0 } else { f64::INFINITY }
    }

    pub fn lower_all(&mut self, amount: f64) {
        self.lowered += amount;
    }

    /// Every key and item, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (f64, &T)> {
        let entries = self.lines.iter().flat_map(|line| line.0).skip(ROOT).take(self.len);
        entries.map(|entry| self.unpack(entry)).map(|(key, index)| (key, &self.items[index]))
    }
}
