//! Text to CSV records (RFC 4180), with any line ends and with padding trimmed.
//!
//! The `csv` and `simd-csv` crates both take an unclosed quote as the start of one long cell, so
//! the rows after it vanish without a word. Here it is an error. Cells are also found in place,
//! eight bytes at a time: the `read` benchmark shows what that saves. The tests hold this splitter
//! to the `csv` crate on well-formed files.

use std::{io::Read, ops::Range};

use super::decode::{Decoder, Fault, MAX_ROW, is_line_end};

pub(super) struct Records<R> {
    decoder: Decoder<R>,
    /// Whole lines up to `end`. After them come the current record's cells that had doubled quotes.
    text: String,
    end: usize,
    /// Where the next record starts, and on which line.
    next: usize,
    next_line: u64,
    record: Vec<Range<usize>>,
    line: u64,
}

/// The cells of one row.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    text: &'a str,
    cells: &'a [Range<usize>],
}

impl<'a> Record<'a> {
    pub(super) fn len(self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub(super) fn cell(self, index: usize) -> &'a str {
        let cell = &self.text[self.cells[index].clone()];
        let is_trim = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_trim(cell.as_bytes().first()) && is_trim(cell.as_bytes().last()) {
            cell
        } else {
            cell.trim()
        }
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |index| self.cell(index))
    }
}

impl<R: Read> Records<R> {
    pub(super) fn new(source: R) -> Self {
        let decoder = Decoder::new(source);
        Self {
            decoder,
            text: String::new(),
            end: 0,
            next: 0,
            next_line: 1,
            record: Vec::new(),
            line: 1,
        }
    }

    /// The line on which the current record starts, or the one that could not be read.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    pub(super) fn current(&self) -> Record<'_> {
        Record { text: &self.text, cells: &self.record }
    }

    /// Moves to the next record that is not all blank. Returns false at the end of the file.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool, Fault> {
        loop {
            self.line = self.next_line;
            if self.next == self.end && !self.read_more()? {
                return Ok(false);
            }
            while let Some(quote) = self.split()? {
                // The quoted cell may go on in the next block.
                let fault = self.bad_quote(quote);
                if self.end - self.next > MAX_ROW || !self.read_more()? {
                    return Err(fault);
                }
            }
            if !self.current().cells().all(str::is_empty) {
                return Ok(true);
            }
        }
    }

    fn read_more(&mut self) -> Result<bool, Fault> {
        self.text.truncate(self.end);
        self.text.drain(..self.next);
        let more = self.decoder.append_lines(&mut self.text)?;
        (self.next, self.end) = (0, self.text.len());
        Ok(more)
    }

    /// Splits the record at `next` and moves past it, or returns where a quote opens that the text
    /// so far does not close.
    #[inline]
    fn split(&mut self) -> Result<Option<usize>, Fault> {
        self.text.truncate(self.end);
        self.record.clear();
        let (mut start, mut lines) = (self.next, 1);
        loop {
            let mut at = find_stop(self.lines(), start);
            if self.lines().get(at) != Some(&b'"') {
                self.record.push(start..at);
            } else if self.text[start..at].trim().is_empty() {
                let Some(after) = self.push_quoted(at)? else { return Ok(Some(at)) };
                lines += count_line_ends(&self.text[at..after]);
                at = after;
            } else {
                // A quote within a cell is a plain character, as in spreadsheets.
                while self.lines().get(at) == Some(&b'"') {
                    at = find_stop(self.lines(), at + 1);
                }
                self.record.push(start..at);
            }
            self.next = match self.lines()[at..] {
                [b',', ..] => {
                    start = at + 1;
                    continue;
                }
                [b'\r', b'\n', ..] => at + 2,
                [_, ..] => at + 1,
                [] => at,
            };
            self.next_line += lines;
            return Ok(None);
        }
    }

    /// Adds the cell whose quote is at `open`. Returns where the comma or line end after it is.
    fn push_quoted(&mut self, open: usize) -> Result<Option<usize>, Fault> {
        let (mut close, mut has_doubled_quotes) = (open, false);
        loop {
            let Some(offset) = self.lines()[close + 1..].iter().position(|&byte| byte == b'"')
            else {
                return Ok(None);
            };
            close += 1 + offset;
            if self.lines().get(close + 1) != Some(&b'"') {
                break;
            }
            (close, has_doubled_quotes) = (close + 1, true);
        }
        let after = find_stop(self.lines(), close + 1);
        if self.lines().get(after) == Some(&b'"') || !self.text[close + 1..after].trim().is_empty()
        {
            return Err(self.bad_quote(open));
        }
        let mut cell = open + 1..close;
        if has_doubled_quotes {
            let unescaped = self.text[cell].replace("\"\"", "\"");
            cell = self.text.len()..self.text.len() + unescaped.len();
            self.text.push_str(&unescaped);
        }
        self.record.push(cell);
        Ok(Some(after))
    }

    fn lines(&self) -> &[u8] {
        &self.text.as_bytes()[..self.end]
    }

    fn bad_quote(&self, open: usize) -> Fault {
        let length = self.lines()[open..].iter().take_while(|byte| !is_line_end(byte)).count();
        Fault::BadQuote(self.text[open..open + length].into())
    }
}

/// The first comma, quote or line end from `at` on, or else the end of the bytes.
#[inline]
fn find_stop(bytes: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    loop {
        // All four are ASCII and below '-'. Such bytes get their high bit set here.
        while let Some(&word) = bytes[at..].first_chunk() {
            let word = u64::from_le_bytes(word);
            let low = !((word | (ONES << 7)) - ONES * u64::from(b'-')) & !word & (ONES << 7);
            if low != 0 {
                at += low.trailing_zeros() as usize / 8;
                break;
            }
            at += 8;
        }
        match bytes.get(at) {
            None | Some(b',' | b'"' | b'\n' | b'\r') => return at,
            Some(_) => at += 1,
        }
    }
}

fn count_line_ends(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let ends =
        (0..bytes.len()).filter(|&at| is_line_end(&bytes[at]) && !bytes[at..].starts_with(b"\r\n"));
    ends.count() as u64
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn split(bytes: &[u8]) -> Result<Vec<(u64, Vec<String>)>, (u64, Fault)> {
        let (mut records, mut rows) = (Records::new(bytes), Vec::new());
        while records.advance().map_err(|fault| (records.line(), fault))? {
            rows.push((records.line(), records.current().cells().map(String::from).collect()));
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
            assert!(matches!(fault, Fault::NotUtf8(text) if text == "Jos\u{fffd},1"));
        }
    }

    #[test]
    fn a_file_without_line_ends_is_refused_before_it_is_all_read() {
        let fault = Records::new(std::io::repeat(b'x')).advance();
        assert!(matches!(fault, Err(Fault::RowTooLong)));
    }
}
