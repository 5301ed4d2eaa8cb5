//! Text to batches of CSV records (RFC 4180), with any separator and line ends. Padding is trimmed, and rows
//! that are all blank are dropped.
//!
//! The `csv` and `simd-csv` crates both take an unclosed quote as the start of one long cell, so
//! the rows after it vanish without a word. Here it is an error. The tests hold this splitter to
//! the `csv` crate on well-formed files, and the `split` benchmark compares their speed.

use std::{io::Read, mem, ops::Range};

use super::{
    decode::{Decoder, Fault, MAX_ROW},
    stops::Stops,
};

/// The records of one block of a file.
#[derive(Default)]
// One thread fills a batch while another reads one, so they must not share a cache line.
#[repr(align(128))]
pub(crate) struct Batch {
    /// The block, followed by those of its cells that had doubled quotes, now with single ones.
    text: String,
    cells: Vec<Range<u32>>,
    /// Each record's line, and its part of `cells`.
    rows: Vec<(u64, Range<u32>)>,
    /// For each of a sheet's cells, whether it was stored as a number. Empty for text.
    typed: Vec<bool>,
}

/// The cells of one row.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    /// The line on which it starts.
    pub(super) line: u64,
    text: &'a str,
    cells: &'a [Range<u32>],
    typed: &'a [bool],
}

impl Batch {
    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.rows.iter().map(|(line, cells)| Record {
            line: *line,
            text: &self.text,
            cells: &self.cells[wide(cells)],
            typed: self.typed.get(wide(cells)).unwrap_or_default(),
        })
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        self.rows.clear();
        self.typed.clear();
    }

    /// Adds a record that did not come from text, with whether each cell was a number.
    pub(super) fn push<'a>(&mut self, line: u64, cells: impl Iterator<Item = (&'a str, bool)>) {
        let first = self.cells.len();
        for (cell, is_typed) in cells {
            self.typed.push(is_typed);
            self.cells.push(narrow(self.text.len()..self.text.len() + cell.len()));
            self.text.push_str(cell);
        }
        self.rows.push((line, narrow(first..self.cells.len())));
    }

    /// The bytes that its text and its cells take.
    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&*self.cells)
    }
}

impl<'a> Record<'a> {
    pub(super) fn len(self) -> usize {
        self.cells.len()
    }

    /// A cell past the last is blank.
    #[inline]
    pub(super) fn cell(self, index: usize) -> &'a str {
        self.cells.get(index).map_or("", |cell| &self.text[wide(cell)])
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |index| self.cell(index))
    }

    #[inline(always)]
    pub(super) fn is_typed(self, index: usize) -> bool {
        self.typed.get(index) == Some(&true)
    }

    /// Its first cells, for a message.
    pub(super) fn shown(self) -> String {
        self.cells().take(100).collect::<Vec<_>>().join(",")
    }
}

/// A block is a few times [`MAX_ROW`] at most, so its offsets fit.
fn narrow(range: Range<usize>) -> Range<u32> {
    range.start as u32..range.end as u32
}

pub(super) fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

#[repr(align(128))]
pub(super) struct Splitter<R> {
    pub(super) decoder: Decoder<R>,
    separator: u8,
    /// The start of a record with a quoted cell that goes on in the next block.
    carried: String,
    /// The line on which the next record starts.
    line: u64,
    /// What is wrong with that record, unless the next block mends it.
    trouble: Option<(Trouble, Fault)>,
}

enum Trouble {
    QuoteStillOpen,
    TextAfterQuote,
}

impl<R: Read> Splitter<R> {
    pub(super) fn new(decoder: Decoder<R>, separator: u8) -> Self {
        Self { decoder, separator, carried: String::new(), line: 1, trouble: None }
    }

    /// The decoder, the separator and the next line's number, for another reader to go on with. That
    /// is possible unless a quote is open.
    pub(super) fn between_records(&mut self) -> Option<(&mut Decoder<R>, u8, &mut u64)> {
        self.trouble.is_none().then_some((&mut self.decoder, self.separator, &mut self.line))
    }

    /// Replaces `batch` by one or more records, or returns false at the end of the file.
    ///
    /// A fault comes with its line, once all records before it have been handed out.
    pub(super) fn fill(&mut self, batch: &mut Batch) -> Result<bool, (u64, Fault)> {
        batch.rows.clear();
        while batch.rows.is_empty() {
            batch.cells.clear();
            batch.text.clone_from(&self.carried);
            let at_line = |fault| (self.line, fault);
            let if_file_ends = match self.trouble.take() {
                None => Ok(false),
                Some((Trouble::QuoteStillOpen, fault)) if self.carried.len() <= MAX_ROW => {
                    Err(at_line(fault))
                }
                Some((_, fault)) => return Err(at_line(fault)),
            };
            if !self.decoder.append_lines(&mut batch.text).map_err(at_line)? {
                return if_file_ends;
            }
            self.split(batch);
        }
        Ok(true)
    }

    fn split(&mut self, batch: &mut Batch) {
        let text = batch.text.as_str();
        let (separator, cells) = (self.separator, mem::take(&mut batch.cells));
        let stops = Stops::new(text.as_bytes(), separator);
        let mut scan =
            Scan { text, separator, stops, cells, unescaped: String::new(), line: self.line };
        let mut start = 0;
        while start < text.len() {
            let first = scan.cells.len();
            match scan.record(start) {
                Ok(next) => start = next,
                Err((trouble, quote)) => {
                    let shown = text[quote..].split(['\r', '\n']).next().unwrap_or_default();
                    self.trouble = Some((trouble, Fault::BadQuote(shown.into())));
                    break;
                }
            }
            if !scan.cells[first..].iter().all(Range::is_empty) {
                batch.rows.push((self.line, narrow(first..scan.cells.len())));
            }
            self.line = scan.line;
        }
        text.get(start..).unwrap_or_default().clone_into(&mut self.carried);
        let Scan { cells, unescaped, .. } = scan;
        batch.cells = cells;
        batch.text.push_str(&unescaped);
    }
}

/// One pass over a block.
struct Scan<'a> {
    text: &'a str,
    separator: u8,
    stops: Stops<'a>,
    cells: Vec<Range<u32>>,
    unescaped: String,
    line: u64,
}

impl Scan<'_> {
    /// Adds the cells of the record at `start`, and returns where the next record starts. Trouble
    /// comes with the position of its opening quote.
    #[inline(always)]
    fn record(&mut self, mut start: usize) -> Result<usize, (Trouble, usize)> {
        loop {
            let (mut at, mut stop) = self.stops.next();
            if stop == b'"' && trimmed(self.text, start..at).is_empty() {
                (at, stop) = self.quoted_cell(at).map_err(|trouble| (trouble, at))?;
            } else {
                // A quote within a cell is a plain character, as in spreadsheets.
                while stop == b'"' {
                    (at, stop) = self.stops.next();
                }
                self.cells.push(narrow(trimmed(self.text, start..at)));
            }
            start = at + 1;
            if stop != self.separator {
                self.line += 1;
                return Ok(if self.is_crlf(at, stop) { self.stops.next().0 + 1 } else { start });
            }
        }
    }

    /// Adds the cell whose quote is at `open`, and returns the separator or line end after it.
    #[inline(always)]
    fn quoted_cell(&mut self, open: usize) -> Result<(usize, u8), Trouble> {
        let mut has_doubled_quotes = false;
        let (close, (after, stop)) = loop {
            match self.stops.next() {
                (at, _) if at == self.text.len() => return Err(Trouble::QuoteStillOpen),
                (at, b'"') => match self.stops.next() {
                    (next, b'"') if next == at + 1 => has_doubled_quotes = true,
                    after => break (at, after),
                },
                (at, stop) => {
                    self.line += u64::from(stop != self.separator && !self.is_crlf(at, stop))
                }
            }
        };
        if stop == b'"' || !trimmed(self.text, close + 1..after).is_empty() {
            return Err(Trouble::TextAfterQuote);
        }
        let mut cell = trimmed(self.text, open + 1..close);
        if has_doubled_quotes {
            let start = self.text.len() + self.unescaped.len();
            self.unescaped.push_str(&self.text[cell].replace("\"\"", "\""));
            cell = start..self.text.len() + self.unescaped.len();
        }
        self.cells.push(narrow(cell));
        Ok((after, stop))
    }

    fn is_crlf(&self, at: usize, stop: u8) -> bool {
        stop == b'\r' && self.text.as_bytes().get(at + 1) == Some(&b'\n')
    }
}

#[inline(always)]
pub(super) fn trimmed(text: &str, cell: Range<usize>) -> Range<usize> {
    match &text.as_bytes()[cell.clone()] {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => {
            let rest = text[cell.clone()].trim_start();
            let start = cell.end - rest.len();
            start..start + rest.trim_end().len()
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    type LineAndCells = (u64, Vec<String>);

    fn split(bytes: &[u8]) -> Result<Vec<LineAndCells>, (u64, Fault)> {
        let (mut splitter, mut batch, mut rows) = (
            Splitter::new(Decoder::new(bytes, Some(encoding_rs::UTF_8)), b','),
            Batch::default(),
            Vec::new(),
        );
        while splitter.fill(&mut batch)? {
            rows.extend(
                batch.records().map(|row| (row.line, row.cells().map(String::from).collect())),
            );
        }
        Ok(rows)
    }

    /// The files span several blocks, so cuts fall within quotes, characters and CRLFs.
    #[test]
    fn reads_back_what_the_csv_crate_writes() {
        let pieces = ["a", "0123456789", " ", ",", "\"", "\n", "\r\n", "é", "語", "!", "-"];
        let ends =
            [csv::Terminator::CRLF, csv::Terminator::Any(b'\n'), csv::Terminator::Any(b'\r')];
        for seed in 0..12 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][seed as usize % 2];
            let mut builder = csv::WriterBuilder::new();
            builder.flexible(true).terminator(ends[seed as usize % 3]).quote_style(style);
            let (mut writer, mut expected, mut line) =
                (builder.from_writer(Vec::new()), Vec::new(), 1);
            for _ in 0..30_000 {
                let cell = |rng: &mut ChaCha8Rng| -> String {
                    (0..rng.random_range(0..6)).map(|_| *pieces.choose(rng).unwrap()).collect()
                };
                let row: Vec<_> = (0..rng.random_range(1..5)).map(|_| cell(&mut rng)).collect();
                writer.write_record(&row).unwrap();
                if row.iter().any(|cell| !cell.trim().is_empty()) {
                    expected.push((line, row.iter().map(|cell| cell.trim().to_owned()).collect()));
                }
                line += 1 + row.concat().matches('\n').count() as u64;
            }
            assert!(split(&writer.into_inner().unwrap()).unwrap() == expected, "seed {seed}");
        }
    }

    #[test]
    fn a_quote_within_a_cell_is_a_plain_character() {
        let rows = split(b"5\" x,1\n6\" y, \"a,b\" ").unwrap();
        assert_eq!(rows[0].1, ["5\" x", "1"]);
        assert_eq!(rows[1].1, ["6\" y", "a,b"]);
    }

    #[test]
    fn an_unclosed_quote_swallows_no_rows() {
        let long = format!("a\n\"open\n{}", "b\n".repeat(MAX_ROW));
        for text in ["a\n\"open\nb\n", "a\n\"open\n\"b\"\n", "a\n\"open", &long] {
            let fault = split(text.as_bytes()).unwrap_err();
            assert!(matches!(&fault, (2, Fault::BadQuote(text)) if text == "\"open"), "{fault:?}");
        }
    }

    #[test]
    fn bad_bytes_are_placed_on_their_line_in_any_block() {
        for rows in [0, 3, 100_000] {
            let bytes = ["a,b\r\n".repeat(rows).as_bytes(), b"Jos\xe9,1\r\nc,d\r\n"].concat();
            let (line, fault) = split(&bytes).unwrap_err();
            assert_eq!(line, rows as u64 + 1);
            assert!(matches!(fault, Fault::BadBytes(text, _) if text == "Jos\u{fffd},1"));
        }
    }

    #[test]
    fn a_file_without_line_ends_is_refused_before_it_is_all_read() {
        let fault = Splitter::new(Decoder::new(std::io::repeat(b'x'), None), b',')
            .fill(&mut Batch::default());
        assert!(matches!(fault, Err((1, Fault::RowTooLong))));
    }
}
