//! Arrays that several threads fill at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::ids::IdVec;

/// The fewest applications that are worth a thread.
pub(crate) const CHUNK: usize = 1 << 15;
/// How many applications early a place in memory is asked for.
pub(crate) const AHEAD: usize = 32;
const UNSET: u32 = u32::MAX;

/// Entries that any thread may set. A relaxed store costs no more than a plain one.
pub(crate) type Shared<const N: usize> = Vec<[AtomicU32; N]>;

/// One thread's share of some work, for which each needs tables of its own.
pub(crate) fn share_of(count: usize) -> usize {
    count.div_ceil(rayon::current_num_threads()).max(CHUNK)
}

pub(crate) fn filled<const N: usize>(len: usize) -> Shared<N> {
    (0..len).into_par_iter().with_min_len(CHUNK).map(|_| [UNSET; N].map(AtomicU32::new)).collect()
}

/// Whether every entry was set. After as many stores as there are entries, none was then set twice.
pub(crate) fn is_whole<const N: usize>(entries: &Shared<N>) -> bool {
    entries.par_chunks(CHUNK).all(|part| part.iter().all(|entry| entry[0].load(Relaxed) != UNSET))
}

/// It keeps the memory, where `T` is as large as an entry.
pub(crate) fn into_ids<I, T, const N: usize>(
    entries: Shared<N>,
    value: impl Fn([u32; N]) -> T,
) -> IdVec<I, T> {
    entries
        .into_iter()
        .map(|entry| value(entry.map(AtomicU32::into_inner)))
        .collect::<Vec<_>>()
        .into()
}

/// The other way round.
pub(crate) fn from_ids<I, T, const N: usize>(
    values: IdVec<I, T>,
    entry: impl Fn(T) -> [u32; N],
) -> Shared<N> {
    Vec::from(values).into_iter().map(|value| entry(value).map(AtomicU32::new)).collect()
}

/// The value of each row in `order`. Rows that do not exist are `blank`.
pub(crate) fn gather<T: Copy + Send + Sync>(values: &[T], order: &[u32], blank: T) -> Vec<T> {
    let value = |at: usize| {
        order.get(at + AHEAD).into_iter().for_each(|&later| prefetch_index(values, later as usize));
        values.get(order[at] as usize).copied().unwrap_or(blank)
    };
    (0..order.len()).into_par_iter().with_min_len(CHUNK).map(value).collect()
}

/// The entry of each row at its place in `places`, which are all below their number. Where two rows have
/// one place, the result is not [whole](is_whole).
pub(crate) fn scatter<const N: usize>(
    places: &[u32],
    entry: impl Fn(usize) -> [u32; N] + Sync,
) -> Shared<N> {
    let entries = filled(places.len());
    (0..places.len()).into_par_iter().with_min_len(CHUNK).for_each(|row| {
        places
            .get(row + AHEAD)
            .into_iter()
            .for_each(|&later| prefetch_index(entries.as_slice(), later as usize));
        let parts = entries[places[row] as usize].iter().zip(entry(row));
        parts.for_each(|(part, value)| part.store(value, Relaxed));
    });
    entries
}
