//! A table from cells to ids, for many lookups on any thread.
//!
//! A general hash table waits for memory three times a lookup: for its slot, for where the name is, and
//! for the name. Here the name stands beside its id, and slots and names are asked for early.

use std::{borrow::Cow, hash::BuildHasher};

use fairseat::Numbered;
use foldhash::fast::RandomState;
use prefetch_index::prefetch_index;

use super::{pages::Pages, swar::word};
use crate::{
    read::batch::Span,
    text::{cell_to_name, name_to_cell},
};

/// How many names early a place in memory is asked for.
const AHEAD: usize = 16;
/// A table of up to this many bytes stays in the cache.
const SMALL: usize = 1 << 18;
/// How many cells are looked up together in a larger one.
const BATCH: usize = 128;
const FREE: u32 = u32::MAX;

pub(crate) trait Directory<Id>: Send + Sync {
    /// Replaces `found` by the id of each cell. A name that is far longer than most is never found.
    fn find(&self, text: &[u8], cells: &[Span], found: &mut Vec<Option<Id>>);
}

/// Takes the name of each id in turn.
pub(crate) fn of<'a, Id: Numbered>(
    names: impl ExactSizeIterator<Item = &'a str> + Clone,
) -> Box<dyn Directory<Id>> {
    let lengths = names.clone().map(str::len);
    let mean = lengths.clone().sum::<usize>() / names.len().max(1);
    match lengths.max().unwrap_or(0).min(4 * mean + 8) {
        0..=8 => Box::new(Table::<1, 2>::new(names)),
        9..=24 => Box::new(Table::<3, 4>::new(names)),
        25..=40 => Box::new(Table::<5, 8>::new(names)),
        41..=56 => Box::new(Table::<7, 8>::new(names)),
        _ => Box::new(Table::<15, 16>::new(names)),
    }
}

/// Open addressing. A slot has the position of an entry in its low bits, and a part of the hash above them,
/// so that another name's entry is seldom looked at.
///
/// An entry has `SIZE` words, which keeps it within as few cache lines as it can be. The name fills the first
/// `WORDS`. The next has its length in the low half, and its id in the high one.
struct Table<const WORDS: usize, const SIZE: usize> {
    slots: Pages,
    entries: Pages,
    count: usize,
    position_mask: u32,
    /// Drawn anew each time, so that no file can be made to collide.
    seeds: [u64; 16],
}

impl<const WORDS: usize, const SIZE: usize> Table<WORDS, SIZE> {
    fn new<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> Self {
        // Pages that no entry reaches cost nothing.
        let most = (2 * names.len()).min(FREE as usize / 2);
        let (mut pages, mut count) = (Pages::new::<[u64; SIZE]>(most), 0);
        let entries = pages.get_mut::<[u64; SIZE]>();
        let mut add = |cell: &str, id: u64| {
            if cell.len() <= 8 * WORDS && count < most {
                let mut bytes = [[0; 8]; WORDS];
                bytes.as_flattened_mut()[..cell.len()].copy_from_slice(cell.as_bytes());
                entries[count][..WORDS].copy_from_slice(&bytes.map(u64::from_le_bytes));
                entries[count][WORDS] = id << 32 | cell.len() as u64;
                count += 1;
            }
        };
        for (name, id) in names.zip(0..) {
            // A name that needs an apostrophe in a spreadsheet may stand with it or without.
            if let Cow::Owned(guarded) = name_to_cell(name) {
                add(&guarded, id);
            }
            if cell_to_name(name).len() == name.len() {
                add(name, id);
            }
        }

        // Few names can afford a table that is mostly empty, in which a search seldom takes a second step.
        let mut slots = Pages::new::<u32>((2 * count).max((32 * count).min(1 << 17)) + 1);
        slots.get_mut().fill(FREE);
        let (position_mask, hasher) =
            ((count as u32 + 1).next_power_of_two() - 1, RandomState::default());
        let seeds = std::array::from_fn(|at| hasher.hash_one(at));
        let mut table = Self { slots, entries: pages, count, position_mask, seeds };
        for first in (0..count).step_by(AHEAD) {
            let (view, mut places) = (table.view(), [(0, 0); AHEAD]);
            for (place, entry) in places.iter_mut().zip(&view.entries[first..]) {
                *place = view.place(&std::array::from_fn(|at| entry[at]));
                prefetch_index(view.slots, place.1);
            }
            for (position, (hash, at)) in (first..count).zip(places) {
                let free = table.view().search(hash, at, |_| false);
                table.slots.get_mut()[free] = hash as u32 & !position_mask | position as u32;
            }
        }
        table
    }

    #[inline(always)]
    fn view(&self) -> View<'_, WORDS, SIZE> {
        let (slots, entries) = (self.slots.get(), &self.entries.get()[..self.count]);
        View { slots, entries, position_mask: self.position_mask, seeds: &self.seeds }
    }
}

#[derive(Clone, Copy)]
struct View<'a, const WORDS: usize, const SIZE: usize> {
    slots: &'a [u32],
    entries: &'a [[u64; SIZE]],
    position_mask: u32,
    seeds: &'a [u64; 16],
}

impl<const WORDS: usize, const SIZE: usize> View<'_, WORDS, SIZE> {
    /// A name's hash, and the slot at which its search starts. The products do not wait for each other.
    #[inline(always)]
    fn place(self, words: &[u64; WORDS]) -> (u64, usize) {
        let fold = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            product as u64 ^ (product >> 64) as u64
        };
        let seeded = |at: usize| words.get(at).copied().unwrap_or(0) ^ self.seeds[at];
        let sum = (0..WORDS).step_by(2).fold(0, |sum, at| sum ^ fold(seeded(at), seeded(at + 1)));
        let hash = sum.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash, ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize)
    }

    /// The first slot from `at` on that is free, or has this hash and an entry that `is_it`.
    #[inline(always)]
    fn search(self, hash: u64, mut at: usize, is_it: impl Fn(usize) -> bool) -> usize {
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
    fn position(self, slot: u32) -> usize {
        (slot & self.position_mask) as usize
    }

    #[inline(always)]
    fn id<Id: Numbered>(
        self,
        (hash, at): (u64, usize),
        words: &[u64; WORDS],
        cell: &Span,
    ) -> Option<Id> {
        let is_it = |position: usize| {
            self.entries.get(position).is_some_and(|entry| {
                let bits = entry.iter().zip(words).map(|(own, other)| own ^ other);
                bits.fold(u64::from(entry[WORDS] as u32 ^ (cell.end - cell.start)), |any, bits| {
                    any | bits
                }) == 0
            })
        };
        let entry = self.entries.get(self.position(self.slots[self.search(hash, at, is_it)]))?;
        Some(Id::of_number((entry[WORDS] >> 32) as u32))
    }
}

impl<Id: Numbered, const WORDS: usize, const SIZE: usize> Directory<Id> for Table<WORDS, SIZE> {
    fn find(&self, text: &[u8], cells: &[Span], found: &mut Vec<Option<Id>>) {
        let words_of = |cell: &Span| {
            words::<WORDS>(text, cell.start as usize, (cell.end - cell.start) as usize)
        };
        let table = self.view();
        found.clear();
        if size_of_val(table.entries) <= SMALL {
            return found.extend(cells.iter().map(|cell| {
                let words = words_of(cell);
                table.id(table.place(&words), &words, cell)
            }));
        }
        // Each step is taken for many cells in a row, so that their waits for memory overlap.
        let mut batch = [([0; WORDS], (0, 0)); BATCH];
        for cells in cells.chunks(BATCH) {
            for ((words, place), cell) in batch.iter_mut().zip(cells) {
                *words = words_of(cell);
                *place = table.place(words);
                prefetch_index(table.slots, place.1);
            }
            for (_, (hash, at)) in &mut batch[..cells.len()] {
                *at = table.search(*hash, *at, |_| true);
                prefetch_index(table.entries, table.position(table.slots[*at]));
            }
            found.extend(
                batch.iter().zip(cells).map(|((words, place), cell)| table.id(*place, words, cell)),
            );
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
            let directory = of::<fairseat::StudentId>(names.iter().map(String::as_str));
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
            assert!(expected.eq(found.iter().map(|id| id.map(|id| id.index()))), "{longest}");
        }
    }

    #[test]
    fn finds_names_in_a_table_that_outgrows_the_cache() {
        let names: Vec<_> =
            (0..20_000).map(|number| format!("student {:07}", 2 * number)).collect();
        let directory = of::<fairseat::StudentId>(names.iter().map(String::as_str));
        let numbers = (0..1_001).map(|at| at * 37);
        let text: String = numbers.clone().map(|number| format!("student {number:07}")).collect();
        let (spans, mut found) =
            (Vec::from_iter((0..1_001).map(|at| 15 * at..15 * at + 15)), Vec::new());
        directory.find(text.as_bytes(), &spans, &mut found);
        let expected = numbers.map(|number| (number % 2 == 0).then_some(number / 2));
        assert!(expected.eq(found.iter().map(|id| id.map(|id| id.index()))));
    }
}
