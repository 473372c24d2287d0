//! A priority queue that is free of branches while short, and a heap when long.

use std::hint::select_unpredictable;

use super::heap::Heap;
use crate::float::greater;
use crate::job::Numbered;
use crate::tolerance::ROUNDING;

/// One for each bit of [`Queue::free`]. Slot 0 is never used, and has an infinite key.
const SLOTS: usize = 64;

/// The slot numbers that one instruction moves. A newcomer that goes further back takes a slower path.
const WINDOW: usize = 16;

/// Items by rising key; keys that are equal up to rounding go in the order in which they came.
///
/// The items with the lowest keys stay put in slots, and only a short list of slot numbers is kept sorted, with no
/// branch for the processor to guess wrong. The others wait in a heap.
#[derive(Clone, Debug)]
pub(crate) struct Queue<T> {
    /// Slots in use. Not 0 unless the heap is empty too.
    used: usize,
    /// A bit for each slot that is free.
    free: u64,
    /// The lowest key in the heap, or infinity.
    heap_floor: f64,
    /// The slots that must stay in use: 1 if the heap holds anything. One test then decides on a refill,
    /// where that of `used` alone would be hard to predict.
    reserve: usize,
    /// By slot. It grows as needed, so that many servers with short queues take little memory.
    items: Vec<T>,
    /// A window of zeros, the slots in use by falling key, and room to move a window up.
    order: [u8; WINDOW + SLOTS + WINDOW],
    keys: [f64; SLOTS],
    heap: Heap<T>,
}

impl<T: Numbered> Default for Queue<T> {
    fn default() -> Self {
        Self {
            used: 0,
            free: !1,
            heap_floor: f64::INFINITY,
            reserve: 0,
            items: vec![T::default()],
            order: [0; WINDOW + SLOTS + WINDOW],
            keys: [f64::INFINITY; SLOTS],
            heap: Heap::default(),
        }
    }
}

impl<T: Numbered> Queue<T> {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// The slot of the item that has `ahead` others before it; 0 past the last.
    #[inline(always)]
    fn slot_behind(&self, ahead: usize) -> usize {
        usize::from(self.order[WINDOW - 1 + self.used % SLOTS - ahead]) % SLOTS
    }

    /// The lowest key, or infinity.
    #[inline(always)]
    pub fn first_key(&self) -> f64 {
        self.keys[self.slot_behind(0)]
    }

    /// The item with the lowest key; meaningless if the queue is empty.
    #[inline(always)]
    pub fn first(&self) -> &T {
        &self.items[self.slot_behind(0)]
    }

    /// The lowest key and its item. The key may be lowered, but not raised.
    #[inline(always)]
    pub fn first_mut(&mut self) -> (&mut f64, &mut T) {
        let slot = self.slot_behind(0);
        (&mut self.keys[slot], &mut self.items[slot])
    }

    /// Lowers every key by `amount`.
    #[cold]
    pub fn lower_all(&mut self, amount: f64) {
        self.keys.iter_mut().take(self.items.len()).for_each(|key| *key -= amount);
        self.heap_floor -= amount;
        self.heap.lower_all(amount);
    }

    #[inline(always)]
    pub fn push(&mut self, key: f64, item: T) {
        if self.used == SLOTS - 1 {
            self.spill();
        }
        // The newcomer goes behind every key up to this.
        let reach = key + key.abs() * ROUNDING;
        if reach >= self.heap_floor {
            let place = self.enter_heap(key, item.number());
            *place = item;
            return;
        }
        let ahead = if self.is_empty() { 0 } else { self.count_up_to(reach) };
        let slot = self.take_slot(key, item);
        if ahead < WINDOW - 1 {
            let place = WINDOW + self.used % SLOTS - ahead;
            self.order.copy_within(place..place + WINDOW, place + 1);
            self.order[place] = slot;
        } else {
            self.insert_far_back(slot, reach);
        }
        self.used += 1;
    }

    /// How many keys are at most `reach`, by a binary search of the first window.
    #[inline(always)]
    fn count_up_to(&self, reach: f64) -> usize {
        let mut ahead = 0;
        for stride in [WINDOW / 2, WINDOW / 4, WINDOW / 8, WINDOW / 16] {
            let passes = self.keys[self.slot_behind(ahead + stride - 1)] <= reach;
            ahead = select_unpredictable(passes, ahead + stride, ahead);
        }
        ahead
    }

    #[cold]
    fn insert_far_back(&mut self, slot: u8, reach: f64) {
        let in_use = &mut self.order[WINDOW..=WINDOW + self.used];
        let place = in_use[..self.used].partition_point(|&other| self.keys[usize::from(other)] > reach);
        in_use.copy_within(place..self.used, place + 1);
        in_use[place] = slot;
    }

    #[inline(always)]
    fn take_slot(&mut self, key: f64, item: T) -> u8 {
        let slot = self.free.trailing_zeros() as usize % SLOTS;
        self.free &= self.free - 1;
        self.keys[slot] = key;
        if slot >= self.items.len() {
            self.add_slot();
        }
        self.items[slot] = item;
        slot as u8
    }

    #[cold]
    fn add_slot(&mut self) {
        self.items.push(T::default());
    }

    /// Only the place is found out of line, so that the item goes there straight from registers.
    #[cold]
    fn enter_heap(&mut self, key: f64, number: u64) -> &mut T {
        // With a key below the floor, it would overtake the equal that is there.
        self.heap.enter(greater(key, self.heap_floor), number)
    }

    /// Moves the higher half of the keys to the heap.
    #[cold]
    fn spill(&mut self) {
        let (moved, mut key) = (self.used / 2, f64::NEG_INFINITY);
        for slot in self.order[WINDOW..][..moved].iter().rev().map(|&slot| usize::from(slot)) {
            // Keys that are equal up to rounding must not change places.
            key = greater(key, self.keys[slot]);
            let item = self.items[slot].take();
            let number = item.number();
            *self.heap.enter(key, number) = item;
            self.free |= 1 << slot;
        }
        self.order.copy_within(WINDOW + moved..WINDOW + self.used, WINDOW);
        (self.used, self.heap_floor, self.reserve) = (self.used - moved, self.heap.first_key(), 1);
    }

    /// Removes the first item. The queue must not be empty.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let slot = self.slot_behind(0);
        let item = self.items[slot].take();
        self.free |= 1 << slot;
        self.used -= 1;
        if self.used < self.reserve {
            self.refill();
        }
        item
    }

    /// Fills one window, so that no newcomer has far to go.
    #[cold]
    fn refill(&mut self) {
        self.used = self.heap.len().min(WINDOW - 2);
        for place in (WINDOW..WINDOW + self.used).rev() {
            let (key, item) = self.heap.pop().unwrap_or_default();
            self.order[place] = self.take_slot(key, item);
        }
        (self.heap_floor, self.reserve) = (self.heap.first_key(), self.heap.len().min(1));
    }

    /// Every key and item, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (f64, &T)> {
        let slots = self.order[WINDOW..][..self.used].iter().map(|&slot| usize::from(slot));
        slots.map(|slot| (self.keys[slot], &self.items[slot])).chain(self.heap.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Seed, Use};

    #[test]
    fn agrees_with_a_stably_sorted_list_through_long_and_short_spells() {
        let mut random = Seed(1).stream(Use::Sizes);
        let (mut queue, mut list) = (Queue::<u64>::default(), Vec::<(f64, u64)>::new());
        for id in 0..20_000 {
            let growing = if id % 1000 < 400 { 0.7 } else { 0.3 };
            if list.is_empty() || random.uniform() < growing {
                let key = (random.uniform() * 12.0).floor() - 3.0;
                queue.push(key, id);
                list.insert(list.partition_point(|&(other, _)| other <= key), (key, id));
            } else {
                assert_eq!((queue.first_key(), queue.pop()), list.remove(0));
            }
            if id % 37 == 0 {
                queue.lower_all(1.0);
                list.iter_mut().for_each(|(key, _)| *key -= 1.0);
            }
            assert_eq!(queue.iter().count(), list.len());
        }
    }
}
