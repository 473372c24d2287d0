//! A priority queue that is a sorted list while short, and a heap when long.

mod heap;
mod storage;

use std::array;

use heap::Heap;
pub(super) use storage::reach;
use storage::{MOST_SLOTS, PADDING, Storage, is_near, tag};

use crate::float::{greater, lesser};
use crate::job::Numbered;
use crate::rare::rarely;

/// Items by rising key; keys that are equal up to rounding go in the order in which they came.
///
/// The items with the lowest keys stay put in slots, and only their tags are kept sorted. A tag is a key with the
/// number of its slot in the last bits. The other items wait in a heap. More slots suit a queue that is often long.
#[derive(Clone, Debug)]
pub(crate) struct Queue<T, const SLOTS: usize = 32> {
    /// Slots in use. At least 2 unless the heap is empty.
    used: usize,
    first_tag: f64,
    first_key: f64,
    /// Fetched early, so that the event after a departure need not wait for it.
    second_key: f64,
    storage: Box<Storage<T, SLOTS>>,
}

impl<T: Numbered, const SLOTS: usize> Default for Queue<T, SLOTS> {
    fn default() -> Self {
        let end = tag(f64::MAX, SLOTS - 1);
        let storage = Box::new(Storage {
            heap_floor: f64::INFINITY,
            reserve: 0,
            has_equals: false,
            free: array::from_fn(|slot| slot as u8),
            tags: [end; PADDING + MOST_SLOTS],
            slots: array::from_fn(|_| (f64::INFINITY, T::default())),
            heap: Heap::default(),
        });
        Self { used: 0, first_tag: end, first_key: f64::INFINITY, second_key: f64::INFINITY, storage }
    }
}

impl<T: Numbered, const SLOTS: usize> Queue<T, SLOTS> {
    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// `few` must be 0 or 1.
    pub fn holds_more_than(&self, few: usize) -> bool {
        self.used > few
    }

    /// The lowest key, or infinity.
    pub fn first_key(&self) -> f64 {
        self.first_key
    }

    /// The item with the lowest key; meaningless if the queue is empty.
    #[inline(always)]
    pub fn first(&self) -> &T {
        &self.storage.slot(self.first_tag).1
    }

    pub fn first_mut(&mut self) -> &mut T {
        &mut self.storage.slots[self.first_tag.to_bits() as usize % SLOTS].1
    }

    /// Gives the first item a key no higher than it has.
    #[inline(always)]
    pub fn lower_first_key(&mut self, key: f64) {
        let slot = self.first_tag.to_bits() as usize % SLOTS;
        (self.storage.slots[slot].0, self.first_key, self.first_tag) = (key, key, tag(key, slot));
    }

    /// Lowers every key by `amount`.
    #[inline(always)]
    pub fn lower_all(&mut self, amount: f64) {
        let (storage, used, first_tag) = (&mut *self.storage, self.used, self.first_tag);
        self.first_tag = rarely(move || storage.lower_all(used, first_tag, amount));
        (self.first_key, self.second_key) = (self.first_key - amount, self.second_key - amount);
    }

    #[inline(always)]
    pub fn push(&mut self, key: f64, item: T) {
        if self.used >= SLOTS - 1 {
            let storage = &mut *self.storage;
            self.used = rarely(|| storage.spill()) % SLOTS;
        }
        let reach = reach::<T>(key);
        if reach >= self.storage.heap_floor {
            let (storage, number) = (&mut *self.storage, item.number());
            *rarely(move || storage.enter_heap(key, number)) = item;
            return;
        }
        let slot = usize::from(self.storage.free[self.used]) % SLOTS;
        self.storage.slots[slot] = (key, item);
        let new = tag(key, slot);
        if T::TIES {
            self.storage.has_equals =
                (self.storage.has_equals & (self.used > 0)) | is_near(self.first_tag, key);
        }
        if !T::TIES || !self.storage.has_equals {
            self.storage.insert(self.used, greater(self.first_tag, new), key);
            self.first_tag = lesser(self.first_tag, new);
        } else if reach < self.first_key {
            self.storage.tags[PADDING + self.used] = self.first_tag;
            self.first_tag = new;
        } else {
            self.storage.insert_behind_equals(self.used, new, reach);
        }
        self.second_key = lesser(self.second_key, greater(self.first_key, key));
        (self.used, self.first_key) = (self.used + 1, lesser(self.first_key, key));
    }

    /// Removes the first item. The queue must not be empty.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let slot = self.first_tag.to_bits() as usize % SLOTS;
        let item = self.storage.slots[slot].1.take();
        self.used = (self.used - 1) % SLOTS;
        self.storage.free[self.used] = slot as u8;
        if self.used < self.storage.reserve {
            let storage = &mut *self.storage;
            self.used = rarely(|| storage.refill());
        }
        let tags = &self.storage.tags[PADDING - 1 + self.used % SLOTS..];
        (self.first_tag, self.first_key) = (tags[1], self.second_key);
        self.second_key = self.storage.slot(tags[0]).0;
        item
    }

    /// Every key and item, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (f64, &T)> {
        let tags = [&self.first_tag].into_iter().chain(&self.storage.tags[PADDING + 1..]).take(self.used);
        tags.map(|&tag| self.storage.slot(tag))
            .map(|(key, item)| (*key, item))
            .chain(self.storage.heap.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::{JobInfo, JobLike, Untied};
    use crate::random::{Seed, Use};

    /// Pushes and pops keys on a grid through long and short spells, beside a stably sorted list. For each pop,
    /// `check` gets how far down the list the item was, and how far its key was from the lowest.
    fn compare_with_a_list<J: JobLike>(grid: f64, check: impl Fn(usize, f64)) {
        let mut random = Seed(1).stream(Use::Sizes);
        let (mut queue, mut list) = (Queue::<J>::default(), Vec::<(f64, u64)>::new());
        for id in 0..40_000 {
            let growing = if id % 2000 < 800 { 0.7 } else { 0.3 };
            if list.is_empty() || random.uniform() < growing {
                let key = (random.uniform() * 12.0 * grid).floor() / grid - 3.0;
                queue.push(key, J::new(JobInfo { id, ..JobInfo::default() }, Default::default));
                list.insert(list.partition_point(|&(other, _)| other <= key), (key, id));
            } else {
                let (lowest, key, id) = (list[0].0, queue.first_key(), queue.pop().number());
                let place = list.iter().position(|&(_, other)| other == id).unwrap();
                check(place, (key - lowest).abs() + (list.remove(place).0 - lowest).abs());
            }
            if id % 37 == 0 {
                queue.lower_all(1.0 / grid);
                list.iter_mut().for_each(|(key, _)| *key -= 1.0 / grid);
            }
            assert_eq!(queue.iter().count(), list.len());
        }
    }

    #[test]
    fn equals_go_in_the_order_in_which_they_came() {
        compare_with_a_list::<JobInfo>(1.0, |place, error| assert_eq!((place, error), (0, 0.0)));
    }

    /// Keys on a coarse grid are often equal or a rounding apart. Either may go first, but none may be lost.
    #[test]
    fn without_ties_the_lowest_key_goes_first() {
        for grid in [1e9, 7.0] {
            compare_with_a_list::<Untied>(grid, |_, error| assert!(error < 1e-10));
        }
    }
}
