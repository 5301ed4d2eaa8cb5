//! The cells of a block in which each line is a row of the same width, found 64 bytes at a time.
//!
//! Quotes may only enclose a whole cell, with no quote or line break in it. Cells are not trimmed.

use std::ops::Range;

use crate::read::stops::{WINDOW, masks};

/// A cell's bytes in its block.
pub(super) type Span = Range<u32>;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) separator: u8,
    pub(super) width: usize,
}

pub(super) struct Grid<'a> {
    pub(super) text: &'a str,
    width: usize,
    /// Where each cell starts, and then the end of the text.
    starts: &'a [u32],
    /// Whether there is no quote and no CR.
    is_bare: bool,
}

impl<'a> Grid<'a> {
    /// `room` is only there to be used again.
    #[inline(never)]
    pub(super) fn new(text: &'a str, shape: Shape, room: &'a mut Vec<u32>) -> Option<Self> {
        let (Shape { separator, width }, bytes) = (shape, text.as_bytes());
        room.resize(room.len().max(bytes.len() + WINDOW + 1), 0);
        let (mut cells, mut lines, mut quoting) = (0, 0, Quoting::new());
        let is_bare = memchr::memchr2(b'"', b'\r', bytes).is_none();
        for (at, window) in (0_u32..).step_by(WINDOW).zip(bytes.chunks(WINDOW)) {
            let [separators, lfs] = masks(window, [separator, b'\n']);
            let mut stops = separators | lfs;
            if !is_bare {
                let [quotes, crs] = masks(window, [b'"', b'\r']);
                stops = quoting.stops(separators, quotes, crs, lfs);
            }
            lines += lfs.count_ones() as usize;
            let starts: &mut [u32; WINDOW] = room[cells + 1..].first_chunk_mut()?;
            let mut count = 0;
            while stops != 0 {
                starts[count % WINDOW] = at + stops.trailing_zeros() + 1;
                stops &= stops - 1;
                count += 1;
            }
            cells += count;
        }
        let starts = &room[..=cells];
        let mut rows = starts[1..].chunks_exact(width);
        let is_regular = quoting.faults == 0
            && text.ends_with('\n')
            && cells == lines * width
            && rows.all(|row| bytes[row[width - 1] as usize - 1] == b'\n');
        is_regular.then_some(Self { text, width, starts, is_bare })
    }

    pub(super) fn rows(&self) -> usize {
        self.starts.len() / self.width
    }

    /// Replaces `cells` by the column's, one for each row.
    #[inline(never)]
    pub(super) fn column(&self, column: usize, cells: &mut Vec<Span>) {
        let (starts, bytes) = (&self.starts[column..], self.text.as_bytes());
        cells.clear();
        cells.extend((0..self.rows()).map(|row| {
            let ends = &starts[row * self.width..][..2];
            ends[0]..ends[1] - 1
        }));
        for cell in cells.iter_mut().filter(|cell| !self.is_bare && cell.start < cell.end) {
            let quote = u32::from(bytes[cell.start as usize] == b'"');
            cell.end -= u32::from(bytes[cell.end as usize - 1] == b'\r') + quote;
            cell.start += quote;
        }
    }
}

/// The eight bytes from `start`, the first lowest. Zeros stand for any past the end.
#[inline(always)]
pub(super) fn word(bytes: &[u8], start: usize) -> u64 {
    #[cold]
    fn last_word(bytes: &[u8], start: usize) -> u64 {
        bytes.iter().skip(start).rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => last_word(bytes, start),
    }
}

/// Follows quotes from window to window. Each mask has a bit for each byte.
struct Quoting {
    /// All ones if the last window ended within quotes.
    inside: u64,
    /// Whether its last byte was a stop, a closing quote or a CR.
    after: [u64; 3],
    faults: u64,
}

impl Quoting {
    fn new() -> Self {
        Self { inside: 0, after: [1, 0, 0], faults: 0 }
    }

    /// The bytes that end a cell.
    #[inline(always)]
    fn stops(&mut self, separators: u64, quotes: u64, crs: u64, lfs: u64) -> u64 {
        // A byte is inside if an odd number of quotes stand up to it.
        let odd = [1, 2, 4, 8, 16, 32].into_iter().fold(quotes, |odd, shift| odd ^ odd << shift);
        let inside = odd ^ self.inside;
        let (stops, opening, closing) =
            (separators & !inside | lfs, quotes & inside, quotes & !inside);
        let marks = [stops, closing, crs];
        let [after_stop, after_closing, after_cr] =
            [0, 1, 2].map(|at| marks[at] << 1 | self.after[at]);
        self.faults |=
            lfs & inside | opening & !after_stop | after_closing & !(stops | crs) | after_cr & !lfs;
        self.inside = ((inside as i64) >> 63) as u64;
        self.after = marks.map(|mask| mask >> 63);
        stops
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Tables that the `csv` crate wrote, of which half have one character put in at random.
    #[test]
    fn a_grid_has_the_cells_that_the_csv_crate_reads() {
        let (mut room, mut accepted) = (Vec::new(), [0, 0]);
        for seed in 0..20_000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (width, is_damaged) = (rng.random_range(2..6), seed % 2 == 1);
            let mut writer = csv::WriterBuilder::new()
                .terminator(
                    *[csv::Terminator::CRLF, csv::Terminator::Any(b'\n')].choose(&mut rng).unwrap(),
                )
                .quote_style(
                    *[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always]
                        .choose(&mut rng)
                        .unwrap(),
                )
                .from_writer(Vec::new());
            for _ in 0..rng.random_range(1..9) {
                let cells = ["", "7", "a,b", " x ", "0123456789", &"long".repeat(20)];
                writer.write_record((0..width).map(|_| cells.choose(&mut rng).unwrap())).unwrap();
            }
            let mut text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            if is_damaged {
                let stray = ["\"", "\"\"", ",", "\r", "\n", " ", "x"].choose(&mut rng).unwrap();
                text.insert_str(rng.random_range(0..=text.len()), stray);
            }
            let Some(grid) = Grid::new(&text, Shape { separator: b',', width }, &mut room) else {
                assert!(is_damaged, "{text:?}");
                continue;
            };
            accepted[usize::from(is_damaged)] += 1;
            let mut reader =
                csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
            let records: Vec<_> = reader.records().map(Result::unwrap).collect();
            assert_eq!([grid.rows(), text.lines().count()], [records.len(); 2], "{text:?}");
            for column in 0..width {
                let mut cells = Vec::new();
                grid.column(column, &mut cells);
                let ours = cells.iter().map(|cell| &text[cell.start as usize..cell.end as usize]);
                assert!(ours.eq(records.iter().map(|record| &record[column])), "{text:?}");
            }
        }
        assert!(accepted[1] > 2_000 && accepted[1] < 8_000, "{accepted:?}");
    }
}
