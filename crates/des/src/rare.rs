//! Calls that an inner loop seldom makes.
//!
//! A call may overwrite every float register. Unless the compiler knows that it is rare, it keeps the loop's floats
//! on the stack.

use std::collections::VecDeque;

/// Does something out of line, and tells the compiler that it is rare.
#[cold]
#[inline(never)]
pub(crate) fn rarely<T>(action: impl FnOnce() -> T) -> T {
    action()
}

pub(crate) trait Append<T> {
    /// Adds an item at the end. The list grows [`rarely`].
    fn append_one(&mut self, item: T);
}

impl<T> Append<T> for Vec<T> {
    #[inline(always)]
    fn append_one(&mut self, item: T) {
        while self.len() == self.capacity() {
            rarely(|| self.reserve(1));
        }
        self.push(item);
    }
}

impl<T> Append<T> for VecDeque<T> {
    #[inline(always)]
    fn append_one(&mut self, item: T) {
        while self.len() == self.capacity() {
            rarely(|| self.reserve(1));
        }
        self.push_back(item);
    }
}
