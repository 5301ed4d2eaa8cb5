//! A table from cells to ids, for many lookups on any thread.
//!
//! A general hash table waits for memory three times a lookup: for its entry, for where the name is,
//! and for the name. Here the name stands in the entry, and a batch's entries are asked for together.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use prefetch_index::prefetch_index;

use super::swar::word;
use crate::{
    read::batch::Span,
    text::{cell_to_name, name_to_cell},
};

const BATCH: usize = 64;
/// A table of up to this many entries stays in the cache, and can afford to be mostly empty.
const SMALL: usize = 1 << 14;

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
        0..=8 => Box::new(Table::<Id, 1>::new(names)),
        9..=24 => Box::new(Table::<Id, 3>::new(names)),
        25..=40 => Box::new(Table::<Id, 5>::new(names)),
        41..=56 => Box::new(Table::<Id, 7>::new(names)),
        _ => Box::new(Table::<Id, 15>::new(names)),
    }
}

/// Open addressing. A free entry has the length 0, which no name has.
struct Table<Id, const WORDS: usize> {
    entries: Vec<Entry<Id, WORDS>>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
struct Entry<Id, const WORDS: usize> {
    words: [u64; WORDS],
    length: u32,
    id: Id,
}

impl<Id: Copy, const WORDS: usize> Table<Id, WORDS> {
    fn new<'a>(names: impl ExactSizeIterator<Item = (&'a str, Id)> + Clone) -> Self {
        let mut table = Self { entries: Vec::new(), hasher: RandomState::default() };
        let Some((_, id)) = names.clone().next() else { return table };
        let count = names.len();
        let guarded =
            names.clone().filter(|(name, _)| name_to_cell(name).len() > name.len()).count();
        // A name that needs an apostrophe in a spreadsheet may stand with it or without.
        let mut forms = names.flat_map(|(name, id)| {
            let guarded = Some(name_to_cell(name)).filter(|cell| cell.len() > name.len());
            let forms = guarded.into_iter().chain([name.into()]);
            forms
                .filter(move |cell| cell.len() <= 8 * WORDS && cell_to_name(cell.trim()) == name)
                .map(move |cell| (cell, id))
        });
        let size = (2 * (count + guarded)).max(SMALL.min(16 * count)) + 1;
        table.entries = vec![Entry { words: [0; WORDS], length: 0, id }; size];
        let mut batch = Vec::with_capacity(BATCH);
        loop {
            batch.extend(forms.by_ref().take(BATCH).map(|(cell, id)| {
                let (words, length) = (words(cell.as_bytes(), 0, cell.len()), cell.len() as u32);
                (table.home(&words), Entry { words, length, id })
            }));
            if batch.is_empty() {
                return table;
            }
            for (home, entry) in batch.drain(..) {
                let at = table.place(home, &entry.words, entry.length);
                table.entries[at] = entry;
            }
        }
    }

    /// Where the search for a name starts. It also asks for the entries there.
    #[inline(always)]
    fn home(&self, words: &[u64; WORDS]) -> usize {
        let mut hasher = self.hasher.build_hasher();
        words.iter().for_each(|&word| hasher.write_u64(word));
        let home = ((u128::from(hasher.finish()) * self.entries.len() as u128) >> 64) as usize;
        if self.entries.len() > SMALL + 1 {
            (home..home + 3).for_each(|near| prefetch_index(self.entries.as_slice(), near));
        }
        home
    }

    /// A cell's home and words.
    #[inline(always)]
    fn key(&self, text: &[u8], cell: &Span) -> (usize, [u64; WORDS]) {
        let words = words(text, cell.start as usize, (cell.end - cell.start) as usize);
        (self.home(&words), words)
    }

    #[inline(always)]
    fn id(&self, (home, words): &(usize, [u64; WORDS]), cell: &Span) -> Option<Id> {
        let entry = &self.entries[self.place(*home, words, cell.end - cell.start)];
        (entry.length > 0).then_some(entry.id)
    }

    /// The entry with this name, or else the free one where it belongs.
    #[inline(always)]
    fn place(&self, mut at: usize, words: &[u64; WORDS], length: u32) -> usize {
        loop {
            let entry = &self.entries[at];
            let bits = entry.words.iter().zip(words).map(|(own, other)| own ^ other);
            if bits.fold(u64::from(entry.length ^ length), |any, bits| any | bits) == 0
                || entry.length == 0
            {
                return at;
            }
            at = if at + 1 == self.entries.len() { 0 } else { at + 1 };
        }
    }
}

impl<Id: Copy + Send + Sync, const WORDS: usize> Directory<Id> for Table<Id, WORDS> {
    fn find(&self, text: &[u8], cells: &[Span], found: &mut Vec<Option<Id>>) {
        found.clear();
        if self.entries.is_empty() {
            return found.resize(cells.len(), None);
        }
        if self.entries.len() <= SMALL + 1 {
            return found.extend(cells.iter().map(|cell| self.id(&self.key(text, cell), cell)));
        }
        let mut keys = [(0, [0; WORDS]); BATCH];
        for cells in cells.chunks(BATCH) {
            keys.iter_mut().zip(cells).for_each(|(key, cell)| *key = self.key(text, cell));
            found.extend(keys.iter().zip(cells).map(|(key, cell)| self.id(key, cell)));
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
