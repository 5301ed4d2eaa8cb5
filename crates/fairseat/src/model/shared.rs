//! Arrays that several threads fill at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::ids::IdVec;

/// The fewest applications that are worth a thread.
pub(super) const CHUNK: usize = 1 << 15;
/// How many applications early a place in memory is asked for.
pub(super) const AHEAD: usize = 32;
const UNSET: u32 = u32::MAX;

/// Entries that any thread may set. A relaxed store costs no more than a plain one.
pub(super) type Shared<const N: usize> = Vec<[AtomicU32; N]>;

pub(super) fn filled<const N: usize>(len: usize) -> Shared<N> {
    (0..len).into_par_iter().with_min_len(CHUNK).map(|_| [UNSET; N].map(AtomicU32::new)).collect()
}

/// Whether every entry was set. After as many stores as there are entries, none was then set twice.
pub(super) fn is_whole<const N: usize>(entries: &Shared<N>) -> bool {
    entries.par_chunks(CHUNK).all(|part| part.iter().all(|entry| entry[0].load(Relaxed) != UNSET))
}

/// It keeps the memory, where `T` is as large as an entry.
pub(super) fn into_ids<I, T, const N: usize>(
    entries: Shared<N>,
    value: impl Fn([u32; N]) -> T,
) -> IdVec<I, T> {
    entries
        .into_iter()
        .map(|entry| value(entry.map(AtomicU32::into_inner)))
        .collect::<Vec<_>>()
        .into()
}

/// The value of each row in `order`.
pub(super) fn gather<T: Send>(order: &[u32], value: impl Fn(usize) -> T + Sync) -> Vec<T> {
    order.par_iter().with_min_len(CHUNK).map(|&row| value(row as usize)).collect()
}
