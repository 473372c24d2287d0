use std::sync::{Mutex, MutexGuard, PoisonError};

/// Copies of something that keeps its buffers between uses, one for each thread that needs it.
pub(crate) struct Pool<T> {
    first: T,
    spare: Mutex<Vec<T>>,
}

impl<T: Clone> Pool<T> {
    pub fn new(first: T) -> Self {
        Self { first, spare: Mutex::default() }
    }

    pub fn with<R>(&self, run: impl FnOnce(&mut T) -> R) -> R {
        let reused = locked(&self.spare).pop();
        let mut item = reused.unwrap_or_else(|| self.first.clone());
        let result = run(&mut item);
        locked(&self.spare).push(item);
        result
    }
}

/// What is behind the lock, which a panic elsewhere cannot have left half changed.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
