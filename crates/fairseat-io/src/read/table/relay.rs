//! Work in three steps: pieces are taken in order, prepared on any thread, and added in order.
//!
//! A thread that finds another one adding leaves its piece to that one, since waking a thread can take
//! longer than preparing a piece does.

use std::{
    collections::BTreeMap,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
};

/// More would only wait for the file.
pub(super) const MAX_THREADS: usize = 4;
/// With this many pieces prepared and not yet added, threads pause.
const MAX_WAITING: usize = 16;

struct Queue<T> {
    /// The number of the next piece to add. It has no entry while a thread is adding it.
    next: usize,
    waiting: BTreeMap<usize, T>,
    spare: Vec<T>,
    is_over: bool,
}

struct Shared<T> {
    queue: Mutex<Queue<T>>,
    has_room: Condvar,
}

/// Ends the work if its thread panics, so that no other waits for it for ever.
struct Watch<'a, T>(&'a Shared<T>);

impl<T> Drop for Watch<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.queue).is_over = true;
            self.0.has_room.notify_all();
        }
    }
}

/// `take` fills a piece that may have been used before. It and `add` return false to end the work.
/// Neither may wait for a task of rayon, which could be this very work.
pub(super) fn relay<T: Default + Send>(
    threads: usize,
    take: impl FnMut(&mut T) -> bool + Send,
    prepare: impl Fn(&mut T) + Sync,
    add: impl FnMut(&mut T) -> bool + Send,
) {
    let queue = Queue { next: 0, waiting: BTreeMap::new(), spare: Vec::new(), is_over: false };
    let shared = Shared { queue: Mutex::new(queue), has_room: Condvar::new() };
    let (source, sink) = (Mutex::new((Some(0), take)), Mutex::new(add));
    let work = || {
        let (_watch, mut queue) = (Watch(&shared), lock(&shared.queue));
        loop {
            let is_full =
                |queue: &mut Queue<T>| queue.waiting.len() >= MAX_WAITING && !queue.is_over;
            queue =
                shared.has_room.wait_while(queue, is_full).unwrap_or_else(PoisonError::into_inner);
            if queue.is_over {
                return;
            }
            let mut piece = queue.spare.pop().unwrap_or_default();
            drop(queue);
            let number = {
                let (count, take) = &mut *lock_soon(&source);
                *count = count.filter(|_| take(&mut piece)).map(|count| count + 1);
                let Some(count) = *count else { return };
                count - 1
            };
            prepare(&mut piece);

            queue = lock(&shared.queue);
            queue.waiting.insert(number, piece);
            while let (next, false) = (queue.next, queue.is_over)
                && let Some(mut piece) = queue.waiting.remove(&next)
            {
                drop(queue);
                let goes_on = lock(&sink)(&mut piece);
                queue = lock(&shared.queue);
                (queue.next, queue.is_over) = (next + 1, queue.is_over || !goes_on);
                queue.spare.push(piece);
                if queue.is_over
                    || queue.waiting.len() == MAX_WAITING / 2
                    || queue.waiting.is_empty()
                {
                    shared.has_room.notify_all();
                }
            }
        }
    };
    if threads == 1 {
        return work();
    }
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| work()));
        work();
    });
}

/// For a lock that is held for less time than it takes to wake a thread.
fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let attempt = |_| mutex.try_lock().inspect_err(|_| std::hint::spin_loop()).ok();
    (0..4_000).find_map(attempt).unwrap_or_else(|| lock(mutex))
}

/// A thread's panic reaches the caller through the scope, so the others need not repeat it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::{thread::sleep, time::Duration};

    use super::*;

    /// Some pieces are slow to prepare and some to add, so that the queue fills in both ways.
    #[test]
    fn pieces_are_added_in_order_until_one_ends_the_work() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        for (threads, last) in [(1, 2_000), (2, 2_000), (4, 2_000), (4, 700)] {
            let (mut numbers, mut added) = (1..=1_000_u64, Vec::new());
            let dawdle = |number: u64, every| {
                sleep(Duration::from_millis(u64::from(number.is_multiple_of(every))))
            };
            let take = |piece: &mut u64| numbers.next().map(|number| *piece = number).is_some();
            let add = |piece: &mut u64| {
                dawdle(*piece, 61);
                added.push(*piece);
                *piece < last
            };
            pool.install(|| relay(threads, take, |piece| dawdle(*piece, 47), add));
            assert!(added.into_iter().eq(1..=last.min(1_000)), "{threads} threads");
        }
    }
}
