//! Some rows of a table, in the one form that text, sheets and tables in memory all come to.
//!
//! The cells lie end to end in one text, with one byte after each. Those of a CSV file lie there as
//! they were written, and lose their padding and quotes only when they are asked for.

use std::ops::Range;

/// A cell's bytes in its batch. A batch is a few million bytes at most, so its offsets fit.
pub(crate) type Span = Range<u32>;

/// Rows that are not blank, with their lines.
#[derive(Clone, Default)]
// Threads work on neighbouring batches, so those must not share a cache line.
#[repr(align(128))]
pub(crate) struct Batch {
    /// UTF-8, once it has rows.
    pub(crate) bytes: Vec<u8>,
    /// Where each cell starts, and then where the next one would. Any further entries mean nothing.
    pub(super) starts: Vec<u32>,
    /// Each row's part of `starts`.
    pub(super) rows: Vec<Range<u32>>,
    pub(super) first_line: u64,
    /// How far each row's line is below the first. It is empty where each row follows the one before.
    pub(super) lines: Vec<u64>,
    /// Whether a cell may have padding or quotes.
    pub(super) is_dressed: bool,
    /// For each cell with doubled quotes: its opening quote, and where it stands with single ones.
    pub(super) unescaped: Vec<(u32, Span)>,
    /// For each cell that was not text in a file, whether it was stored as a number.
    pub(super) typed: Vec<bool>,
}

/// The cells of one row.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    batch: &'a Batch,
    row: usize,
}

impl Batch {
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn record(&self, row: usize) -> Record<'_> {
        Record { batch: self, row }
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        (0..self.len()).map(|row| self.record(row))
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.clear_rows();
    }

    pub(super) fn clear_rows(&mut self) {
        self.rows.clear();
        self.lines.clear();
        self.unescaped.clear();
        self.typed.clear();
        (self.first_line, self.is_dressed) = (0, false);
    }

    /// Adds a row that did not come from text, with whether each cell was a number.
    pub(crate) fn push<'a>(&mut self, line: u64, cells: impl Iterator<Item = (&'a str, bool)>) {
        let first = self.typed.len() as u32;
        self.starts.resize(self.typed.len() + 1, 0);
        for (cell, is_typed) in cells {
            self.typed.push(is_typed);
            self.bytes.extend_from_slice(cell.as_bytes());
            self.bytes.push(b',');
            self.starts.push(self.bytes.len() as u32);
        }
        self.rows.push(first..self.typed.len() as u32);
        self.lines.push(line);
    }

    /// The bytes that its text and its cells take.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + 8 * self.typed.len()
    }

    /// The same without spare room, for one that is held.
    pub(super) fn shrunk(mut self) -> Self {
        self.starts.truncate(self.rows.last().map_or(0, |row| row.end as usize) + 1);
        self.starts.shrink_to_fit();
        self.bytes.shrink_to_fit();
        self
    }

    /// Keeps the rows that pass.
    pub(super) fn retain(&mut self, mut passes: impl FnMut(Record<'_>) -> bool) {
        let kept: Vec<_> = self.records().filter(|&record| passes(record)).map(|r| r.row).collect();
        if kept.len() < self.len() {
            self.lines =
                kept.iter().map(|&row| self.record(row).line() - self.first_line).collect();
            self.rows = kept.iter().map(|&row| self.rows[row].clone()).collect();
        }
    }

    /// Replaces `cells` by the column's, one for each row.
    #[inline(never)]
    pub(crate) fn column(&self, column: usize, cells: &mut Vec<Span>) {
        cells.clear();
        let written = self.rows.iter().map(|row| self.as_written(row, column));
        match self.is_dressed {
            true => cells.extend(written.map(|cell| self.undressed(cell))),
            false => cells.extend(written),
        }
    }

    /// A cell past the row's last is blank.
    #[inline(always)]
    fn as_written(&self, row: &Range<u32>, column: usize) -> Span {
        let at = row.start as usize + column;
        match self.starts.get(at..at + 2) {
            Some(&[start, next]) if at < row.end as usize => start..next - 1,
            _ => 0..0,
        }
    }

    #[inline(always)]
    fn undressed(&self, cell: Span) -> Span {
        let byte = |at: u32| self.bytes.get(at as usize).copied().unwrap_or(0);
        let is_plain = |first: u32, end: u32| {
            (first < end)
                & matches!(byte(first), b'#'..=b'~')
                & byte(end.wrapping_sub(1)).is_ascii_graphic()
        };
        if is_plain(cell.start, cell.end) || cell.is_empty() {
            return cell;
        }
        let end = cell.end - u32::from(byte(cell.end - 1) == b'\r');
        let has_quotes = byte(cell.start) == b'"'
            && byte(end.wrapping_sub(1)) == b'"'
            && self.unescaped.is_empty();
        let (start, end) = (cell.start + u32::from(has_quotes), end - u32::from(has_quotes));
        if start == end || is_plain(start, end) {
            start..end
        } else {
            self.undressed_with_care(cell)
        }
    }

    #[inline(never)]
    fn undressed_with_care(&self, cell: Span) -> Span {
        let cell = self.trimmed(cell);
        match &self.bytes[wide(&cell)] {
            [b'"', .., b'"'] => match self.unescaped.binary_search_by_key(&cell.start, |own| own.0)
            {
                Ok(at) => self.trimmed(self.unescaped[at].1.clone()),
                Err(_) => self.trimmed(cell.start + 1..cell.end - 1),
            },
            _ => cell,
        }
    }

    fn trimmed(&self, cell: Span) -> Span {
        let rest = self.text(&cell).trim_start();
        let start = cell.end - rest.len() as u32;
        start..start + rest.trim_end().len() as u32
    }

    #[inline]
    pub(super) fn text(&self, cell: &Span) -> &str {
        str::from_utf8(&self.bytes[wide(cell)]).unwrap_or("\u{fffd}")
    }
}

impl<'a> Record<'a> {
    /// The line on which it starts.
    #[inline]
    pub(crate) fn line(self) -> u64 {
        self.batch.first_line + self.batch.lines.get(self.row).copied().unwrap_or(self.row as u64)
    }

    pub(crate) fn len(self) -> usize {
        self.batch.rows[self.row].len()
    }

    /// A cell past the last is blank.
    #[inline(always)]
    pub(super) fn span(self, column: usize) -> Span {
        let cell = self.batch.as_written(&self.batch.rows[self.row], column);
        if self.batch.is_dressed { self.batch.undressed(cell) } else { cell }
    }

    pub(crate) fn cell(self, column: usize) -> &'a str {
        self.batch.text(&self.span(column))
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len()).map(move |column| self.cell(column))
    }

    #[inline(always)]
    pub(super) fn is_typed(self, column: usize) -> bool {
        let at = self.batch.rows[self.row].start as usize + column;
        column < self.len() && self.batch.typed.get(at) == Some(&true)
    }

    /// Its cells, as [`Batch::push`] takes them.
    pub(super) fn typed_cells(self) -> impl Iterator<Item = (&'a str, bool)> {
        (0..self.len()).map(move |column| (self.cell(column), self.is_typed(column)))
    }

    /// Its first cells, for a message.
    pub(super) fn shown(self) -> String {
        self.cells().take(100).collect::<Vec<_>>().join(",")
    }
}

/// Adds a row to the last of the batches, or to a new one if that is full.
pub(super) fn push_row<'a>(
    batches: &mut Vec<Batch>,
    line: u64,
    cells: impl Iterator<Item = (&'a str, bool)>,
) {
    if batches.last().is_none_or(|last| last.size() >= 1 << 18) {
        batches.push(Batch::default());
    }
    let last = batches.len() - 1;
    batches[last].push(line, cells);
}

#[inline(always)]
pub(super) fn wide(span: &Span) -> Range<usize> {
    span.start as usize..span.end as usize
}
