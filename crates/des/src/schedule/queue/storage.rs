//! The part of a queue that is too large for registers.

use std::array;
use std::hint::cold_path;

use super::heap::Heap;
use crate::float::{greater, lesser};
use crate::job::Numbered;
use crate::tolerance::ROUNDING;

/// Room in front of the list for the longest stride.
pub(super) const PADDING: usize = 12;
pub(super) const MOST_SLOTS: usize = 64;

#[derive(Clone, Debug)]
#[repr(C)] // Keeps the fields that every event uses side by side.
pub(super) struct Storage<T, const SLOTS: usize> {
    /// The lowest key in the heap, or infinity.
    pub heap_floor: f64,
    /// The slots that must stay in use: 2 if the heap holds anything. One test then decides on a refill, where that
    /// of `used` alone would be hard to predict.
    pub reserve: usize,
    /// Whether two keys have been too close for their tags to order them, since the queue was last empty.
    pub has_equals: bool,
    /// From `used` on, the free slots.
    pub free: [u8; SLOTS],
    /// After the padding, the tag of the last slot, and then those behind the first item, falling.
    pub tags: [f64; PADDING + MOST_SLOTS],
    /// The last is never used, and has an infinite key.
    pub slots: [(f64, T); SLOTS],
    pub heap: Heap<T>,
}

pub(super) fn tag(key: f64, slot: usize) -> f64 {
    f64::from_bits(key.to_bits() & !(MOST_SLOTS as u64 - 1) | slot as u64)
}

/// Whether a tag is so close to a key that its last bits, or the rule for equals, may decide their order.
pub(super) fn is_near(tag: f64, key: f64) -> bool {
    (tag - key).abs() <= key.abs() * (8.0 * ROUNDING) + f64::MIN_POSITIVE
}

/// A newcomer goes behind every key up to this.
pub(crate) fn reach<T: Numbered>(key: f64) -> f64 {
    if T::TIES { key + key.abs() * ROUNDING } else { key }
}

impl<T: Numbered, const SLOTS: usize> Storage<T, SLOTS> {
    pub fn slot(&self, tag: f64) -> &(f64, T) {
        &self.slots[tag.to_bits() as usize % SLOTS]
    }

    /// Makes room for a newcomer with this `key` in a list that ends before `hole`, and puts in `new`: its tag, or
    /// that of the first item if it has passed that. It passes several tags at a time, by minima and maxima alone,
    /// which leave no branch for the processor to guess wrong.
    #[inline(always)]
    pub fn insert(&mut self, mut hole: usize, new: f64, key: f64) {
        // The longer a stride, the more it costs, and the less often a second is needed. These were measured.
        let stride = if SLOTS > 32 { PADDING } else { 4 };
        loop {
            let tags = &mut self.tags[PADDING - stride + hole % SLOTS..][..=stride];
            let tag_or_least = |place: usize| if place < stride { tags[place] } else { f64::NEG_INFINITY };
            let (behind, here): ([f64; PADDING], [f64; PADDING]) =
                (array::from_fn(tag_or_least), array::from_fn(|place| tag_or_least(place + 1)));
            if T::TIES && behind[..stride].iter().fold(false, |any, &tag| any | is_near(tag, key)) {
                cold_path();
                self.has_equals = true;
                return self.insert_behind_equals(hole, new, reach::<T>(key));
            }
            for place in 0..stride {
                tags[place + 1] = greater(lesser(behind[place], new), here[place]);
            }
            if new <= behind[0] {
                return;
            }
            cold_path();
            hole -= stride;
        }
    }

    /// The same by the exact keys, for a tag cannot tell equals apart.
    #[inline(always)]
    pub fn insert_behind_equals(&mut self, mut hole: usize, new: f64, reach: f64) {
        while let ahead = self.tags[PADDING - 1 + hole % SLOTS]
            && self.slot(ahead).0 <= reach
        {
            self.tags[PADDING + hole % SLOTS] = ahead;
            hole -= 1;
        }
        self.tags[PADDING + hole % SLOTS] = new;
    }

    /// Only the place is found out of line, so that the item goes there straight from registers.
    pub fn enter_heap(&mut self, key: f64, number: u64) -> &mut T {
        // With a key below the floor, it would overtake the equal that is there.
        self.heap.enter(greater(key, self.heap_floor), number)
    }

    /// Moves the higher half of the keys to the heap, and returns the slots still in use.
    pub fn spill(&mut self) -> usize {
        let mut used = SLOTS - 1;
        let (behind, moved, mut key) =
            (&mut self.tags[PADDING + 1..PADDING + used], used / 2, f64::NEG_INFINITY);
        for slot in behind[..moved].iter().rev().map(|tag| tag.to_bits() as usize % SLOTS) {
            // Keys that are equal up to rounding must not change places.
            key = greater(key, self.slots[slot].0);
            let item = self.slots[slot].1.take();
            let number = item.number();
            *self.heap.enter(key, number) = item;
            used -= 1;
            self.free[used] = slot as u8;
        }
        behind.copy_within(moved.., 0);
        (self.heap_floor, self.reserve) = (self.heap.first_key(), 2);
        used
    }

    /// Puts items from the heap behind the only one left, and returns the slots now in use. They are few, so that
    /// no newcomer has far to go.
    pub fn refill(&mut self) -> usize {
        let used = 1 + self.heap.len().min(SLOTS / 4);
        self.tags[PADDING + used] = self.tags[PADDING + 1];
        for place in (1..used).rev() {
            let slot = usize::from(self.free[place]);
            self.slots[slot] = self.heap.pop().unwrap_or_default();
            self.tags[PADDING + place] = tag(self.slots[slot].0, slot);
        }
        self.settle(used);
        (self.heap_floor, self.reserve) = (self.heap.first_key(), 2 * self.heap.len().min(1));
        used
    }

    /// Returns the new first tag.
    pub fn lower_all(&mut self, used: usize, first_tag: f64, amount: f64) -> f64 {
        self.tags[PADDING + used] = first_tag;
        for place in &mut self.tags[PADDING + 1..][..used] {
            let slot = place.to_bits() as usize % SLOTS;
            self.slots[slot].0 -= amount;
            *place = tag(self.slots[slot].0, slot);
        }
        self.settle(used);
        self.heap_floor -= amount;
        self.heap.lower_all(amount);
        self.tags[PADDING + used]
    }

    /// Looks over tags that were made afresh. Where keys all but agree they may be out of order, and `insert` would
    /// lose one.
    fn settle(&mut self, used: usize) {
        let tags = &mut self.tags[PADDING..][..=used];
        if T::TIES {
            self.has_equals |= !tags.is_sorted_by(|a, b| a >= b);
        } else {
            tags.sort_by(|a, b| b.total_cmp(a));
        }
    }
}
