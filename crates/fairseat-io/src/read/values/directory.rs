//! A table from cells to ids, for many lookups on any thread.
//!
//! A general hash table waits for memory three times a lookup: for its slot, for where the name is, and
//! for the name. Here the name stands beside its id, and slots and names are asked for early.

use std::{borrow::Cow, hash::BuildHasher};

use foldhash::fast::RandomState;
use prefetch_index::prefetch_index;

use super::swar::word;
use crate::{
    read::batch::Span,
    text::{cell_to_name, name_to_cell},
};

/// How many names early a place in memory is asked for.
const AHEAD: usize = 16;
/// A table of up to this many bytes stays in the cache.
const SMALL: usize = 1 << 18;
const FREE: u32 = u32::MAX;

pub(crate) trait Directory<Id>: Send + Sync {
    /// Replaces `found` by the id of each cell. A name that is far longer than most is never found.
    fn find(&self, text: &[u8], cells: &[Span], found: &mut Vec<Option<Id>>);
}

pub(crate) fn of<'a, Id: Copy + Send + Sync + 'static>(
    names: impl ExactSizeIterator<Item = (&'a str, Id)> + Clone,
) -> Box<dyn Directory<Id>> {
    let lengths = names.clone().map(|(name, _)| name.len());
    let mean = lengths.clone().sum::<usize>() / names.len().max(1);
    match lengths.max().unwrap_or(0).min(4 * mean + 8) {
        0..=8 => Box::new(Table::<Id, 1, u64>::new(names)),
        9..=24 => Box::new(Table::<Id, 3, HalfLine>::new(names)),
        25..=40 => Box::new(Table::<Id, 5, Line>::new(names)),
        41..=56 => Box::new(Table::<Id, 7, Line>::new(names)),
        _ => Box::new(Table::<Id, 15, Line>::new(names)),
    }
}

/// Open addressing. A slot has the position of an entry in its low bits, and a part of the hash above them,
/// so that another name's entry is seldom looked at.
struct Table<Id, const WORDS: usize, Align> {
    slots: Vec<u32>,
    position_mask: u32,
    entries: Vec<Entry<Id, WORDS, Align>>,
    /// Drawn anew each time, so that no file can be made to collide.
    seeds: [u64; 16],
}

struct Entry<Id, const WORDS: usize, Align> {
    words: [u64; WORDS],
    length: u32,
    id: Id,
    /// Keeps it within as few cache lines as it can be.
    _align: [Align; 0],
}

#[repr(align(32))]
struct HalfLine;

#[repr(align(64))]
struct Line;

impl<Id: Copy, const WORDS: usize, Align> Table<Id, WORDS, Align> {
    fn new<'a>(names: impl ExactSizeIterator<Item = (&'a str, Id)>) -> Self {
        let mut entries = Vec::with_capacity(names.len());
        let mut add = |cell: &str, id| {
            if cell.len() <= 8 * WORDS && entries.len() < FREE as usize / 2 {
                let (mut bytes, length) = ([[0; 8]; WORDS], cell.len() as u32);
                bytes.as_flattened_mut()[..cell.len()].copy_from_slice(cell.as_bytes());
                entries.push(Entry {
                    words: bytes.map(u64::from_le_bytes),
                    length,
                    id,
                    _align: [],
                });
            }
        };
        for (name, id) in names {
            // A name that needs an apostrophe in a spreadsheet may stand with it or without.
            if let Cow::Owned(guarded) = name_to_cell(name) {
                add(&guarded, id);
            }
            if cell_to_name(name).len() == name.len() {
                add(name, id);
            }
        }

        // Few names can afford a table that is mostly empty, in which a search seldom takes a second step.
        let size = (2 * entries.len()).max((8 * entries.len()).min(SMALL / 4)) + 1;
        let (position_mask, hasher) =
            ((entries.len() as u32 + 1).next_power_of_two() - 1, RandomState::default());
        let seeds = std::array::from_fn(|at| hasher.hash_one(at));
        let mut table = Self { slots: vec![FREE; size], position_mask, entries: Vec::new(), seeds };
        for (first, batch) in (0_u32..).step_by(AHEAD).zip(entries.chunks(AHEAD)) {
            let mut hashes = [0; AHEAD];
            for (hash, entry) in hashes.iter_mut().zip(batch) {
                *hash = table.hash(&entry.words);
                prefetch_index(table.slots.as_slice(), table.home(*hash));
            }
            for (position, &hash) in (first..).zip(&hashes[..batch.len()]) {
                let free = table.search(hash, table.home(hash), |_| false);
                table.slots[free] = hash as u32 & !position_mask | position;
            }
        }
        Self { entries, ..table }
    }

    /// The products do not wait for each other.
    #[inline(always)]
    fn hash(&self, words: &[u64; WORDS]) -> u64 {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let seeded = |at: usize| words.get(at).copied().unwrap_or(0) ^ self.seeds[at];
        let sum = (0..WORDS).step_by(2).fold(0, |sum, at| sum ^ fold(seeded(at), seeded(at + 1)));
        sum.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot from `at` on that is free, or has this hash and an entry that `is_it`.
    #[inline(always)]
    fn search(&self, hash: u64, mut at: usize, is_it: impl Fn(usize) -> bool) -> usize {
        loop {
            let slot = self.slots[at];
            if (slot ^ hash as u32) & !self.position_mask == 0 && is_it(self.position(slot))
                || slot == FREE
            {
                return at;
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    /// That of a free slot is past the last entry.
    #[inline(always)]
    fn position(&self, slot: u32) -> usize {
        (slot & self.position_mask) as usize
    }

    #[inline(always)]
    fn id(&self, (hash, at): (u64, usize), words: &[u64; WORDS], cell: &Span) -> Option<Id> {
        let is_it = |position: usize| {
            self.entries.get(position).is_some_and(|entry| {
                let bits = entry.words.iter().zip(words).map(|(own, other)| own ^ other);
                bits.fold(u64::from(entry.length ^ (cell.end - cell.start)), |any, bits| any | bits)
                    == 0
            })
        };
        self.entries
            .get(self.position(self.slots[self.search(hash, at, is_it)]))
            .map(|entry| entry.id)
    }
}

impl<Id: Copy + Send + Sync, const WORDS: usize, Align: Send + Sync> Directory<Id>
    for Table<Id, WORDS, Align>
{
    fn find(&self, text: &[u8], cells: &[Span], found: &mut Vec<Option<Id>>) {
        let words_of = |cell: &Span| {
            words::<WORDS>(text, cell.start as usize, (cell.end - cell.start) as usize)
        };
        let place_of = |words: &[u64; WORDS]| {
            let hash = self.hash(words);
            (hash, self.home(hash))
        };
        found.clear();
        if size_of_val(&*self.entries) <= SMALL {
            return found.extend(cells.iter().map(|cell| {
                let words = words_of(cell);
                self.id(place_of(&words), &words, cell)
            }));
        }
        // Each step is taken for one cell while the memory for the next ones is on its way.
        let mut places = [(0, 0); 2 * AHEAD];
        for step in 0..cells.len() + 2 * AHEAD {
            if let Some(cell) = cells.get(step.wrapping_sub(2 * AHEAD)) {
                found.push(self.id(places[step % (2 * AHEAD)], &words_of(cell), cell));
            }
            if step.wrapping_sub(AHEAD) < cells.len() {
                let (hash, at) = &mut places[(step - AHEAD) % (2 * AHEAD)];
                *at = self.search(*hash, *at, |_| true);
                prefetch_index(self.entries.as_slice(), self.position(self.slots[*at]));
            }
            if let Some(cell) = cells.get(step) {
                places[step % (2 * AHEAD)] = place_of(&words_of(cell));
                prefetch_index(self.slots.as_slice(), places[step % (2 * AHEAD)].1);
            }
        }
    }
}

/// The start of a cell, padded with zeros.
#[inline(always)]
fn words<const WORDS: usize>(text: &[u8], start: usize, length: usize) -> [u64; WORDS] {
    // From its 128 - n-th byte on, this has n bytes of ones and then zeros.
    const ONES: [[u8; 128]; 2] = [[u8::MAX; 128], [0; 128]];
    let mask = &ONES.as_flattened()[128 - length.min(128)..][..8 * WORDS];
    let mut words = [0; WORDS];
    match text.get(start..start + 8 * WORDS) {
        Some(bytes) => {
            (0..WORDS).for_each(|at| words[at] = word(bytes, 8 * at) & word(mask, 8 * at))
        }
        None => {
            (0..WORDS).for_each(|at| words[at] = word(text, start + 8 * at) & word(mask, 8 * at))
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_names_at_every_width() {
        for longest in [1, 8, 9, 24, 25, 40, 41, 56, 57, 120] {
            let names: Vec<_> = (1..=longest).map(|length| "n".repeat(length)).collect();
            let directory = of(names.iter().enumerate().map(|(id, name)| (name.as_str(), id)));
            let mut cells: Vec<_> = (0..=longest + 9).map(|length| "n".repeat(length)).collect();
            for (name, at) in
                names.iter().flat_map(|name| (0..name.len()).map(move |at| (name, at)))
            {
                cells.extend(
                    ["m", "\0"].map(|other| [&name[..at], other, &name[at + 1..]].concat()),
                );
            }
            let (mut text, mut spans, mut found) = (String::new(), Vec::new(), Vec::new());
            for cell in &cells {
                spans.push(text.len() as u32..(text.len() + cell.len()) as u32);
                text += cell;
            }
            directory.find(text.as_bytes(), &spans, &mut found);
            let expected = cells.iter().map(|cell| names.iter().position(|name| name == cell));
            assert!(expected.eq(found), "{longest}");
        }
    }
}
