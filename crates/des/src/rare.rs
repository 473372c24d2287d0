//! Calls that an inner loop seldom makes.
//!
//! An ordinary call may overwrite every float register, so the compiler keeps the loop's floats on the stack in case
//! one is made. That costs the kernel about a tenth of its speed.

use std::collections::VecDeque;

/// Does something out of line. This calling convention leaves ten float registers alone, on any system.
#[cfg(target_arch = "x86_64")]
#[cold]
#[inline(never)]
pub(crate) extern "win64-unwind" fn rarely<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// Does something out of line.
#[cfg(not(target_arch = "x86_64"))]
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
