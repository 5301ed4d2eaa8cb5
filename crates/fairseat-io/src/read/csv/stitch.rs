//! Puts blocks that were split apart back in the file's order.
//!
//! Each block is split as if it began outside any quotes. Where the one before ends within a quoted
//! cell, that was wrong, and it is split again with the start of that row.

use std::{io::Read, mem};

use encoding_rs::{Encoding, UTF_8};

use super::{
    decode::{Decoder, Fault, MAX_ROW},
    split::{Split, split},
};
use crate::read::batch::Batch;

#[derive(Default)]
pub(crate) struct Stitcher {
    separator: u8,
    /// The lines before the next row.
    lines: u64,
    /// The start of a row with a quoted cell that goes on in the next block.
    carried: Vec<u8>,
    /// What is wrong with the next row, unless that cell closes.
    fault: Option<Fault>,
}

impl Stitcher {
    pub(crate) fn new(separator: u8) -> Self {
        Self { separator, ..Self::default() }
    }

    /// Takes the next block, and gives its rows their lines. Returns whether it had to split it again.
    pub(crate) fn stitch(
        &mut self,
        batch: &mut Batch,
        mut found: Split,
        encoding: &'static Encoding,
    ) -> bool {
        let is_split_again = !self.carried.is_empty();
        if is_split_again {
            self.carried.extend_from_slice(&batch.bytes[..found.length]);
            batch.bytes = mem::take(&mut self.carried);
            found = split(batch, self.separator, encoding);
        }
        if found.is_open && found.length - found.rest <= MAX_ROW {
            self.carried = batch.bytes[found.rest..found.length].into();
        }
        batch.first_line = self.lines + 1;
        self.lines += found.lines;
        self.fault = found.fault;
        is_split_again
    }

    /// Whether a fault ends the file's rows.
    pub(crate) fn is_stopped(&self) -> bool {
        self.fault.is_some() && self.carried.is_empty()
    }

    /// Says that the next block could not be read.
    pub(crate) fn stop(&mut self, fault: Fault) {
        if !self.is_stopped() {
            (self.fault, self.carried) = (Some(fault), Vec::new());
        }
    }

    /// Reads, splits and takes the next block. It may have no rows.
    pub(crate) fn next(&mut self, decoder: &mut Decoder<impl Read>) -> Option<Batch> {
        let mut batch = Batch::default();
        let has_block = !self.is_stopped()
            && decoder.next_block(&mut batch.bytes).map_err(|fault| self.stop(fault)) == Ok(true);
        has_block.then(|| {
            let found = split(&mut batch, self.separator, decoder.encoding());
            self.stitch(&mut batch, found, decoder.encoding());
            batch
        })
    }

    /// The number of lines in the file, or else the fault that came after its last good row, with its line.
    pub(crate) fn finish(&mut self) -> Result<u64, (u64, Fault)> {
        self.fault.take().map_or(Ok(self.lines), |fault| Err((self.lines + 1, fault)))
    }
}

/// The good rows of a text that is one block.
pub(crate) fn rows_of(text: &str, separator: u8) -> Batch {
    let mut batch = Batch { bytes: text.into(), ..Batch::default() };
    split(&mut batch, separator, UTF_8);
    Batch { first_line: 1, ..batch }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    type LineAndCells = (u64, Vec<String>);

    fn split(bytes: impl Read) -> Result<Vec<LineAndCells>, (u64, Fault)> {
        let (mut decoder, mut stitcher) = (Decoder::new(bytes, Some(UTF_8)), Stitcher::new(b','));
        let mut rows = Vec::new();
        while let Some(batch) = stitcher.next(&mut decoder) {
            rows.extend(
                batch.records().map(|row| (row.line(), row.cells().map(String::from).collect())),
            );
        }
        stitcher.finish().map(|_| rows)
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
            assert!(split(&*writer.into_inner().unwrap()).unwrap() == expected, "seed {seed}");
        }
    }

    #[test]
    fn a_quote_within_a_cell_is_a_plain_character() {
        let rows = split(&b"5\" x,1\n6\" y, \"a,b\" "[..]).unwrap();
        assert_eq!(rows[0].1, ["5\" x", "1"]);
        assert_eq!(rows[1].1, ["6\" y", "a,b"]);
    }

    /// The format's rules, a character at a time. It fails with the line of the first bad row.
    fn by_the_rules(text: &str) -> Result<Vec<LineAndCells>, u64> {
        let (mut rows, mut cells, mut cell) = (Vec::new(), Vec::<String>::new(), String::new());
        let (mut line, mut start, mut is_open, mut is_closed) = (1, 1, false, false);
        let mut rest = text.chars().chain(['\n']).peekable();
        while let Some(character) = rest.next() {
            let ends_line = character == '\n' || character == '\r' && rest.peek() != Some(&'\n');
            line += u64::from(ends_line);
            match character {
                '"' if is_open && rest.next_if_eq(&'"').is_some() => cell.push('"'),
                '"' if is_open => (is_open, is_closed) = (false, true),
                _ if is_open => cell.push(character),
                _ if character == ',' || ends_line => {
                    cells.push(mem::take(&mut cell).trim().into());
                    is_closed = false;
                    if ends_line {
                        rows.push((mem::replace(&mut start, line), mem::take(&mut cells)));
                    }
                }
                _ if is_closed && !character.is_whitespace() => return Err(start),
                '"' if cell.trim().is_empty() => is_open = true,
                _ => cell.push(character),
            }
        }
        rows.retain(|row| !row.1.concat().is_empty());
        if is_open { Err(start) } else { Ok(rows) }
    }

    #[test]
    fn any_text_is_split_as_the_rules_say() {
        let long = "x".repeat(29);
        let pieces = [
            "a",
            &long,
            ",",
            ",",
            "\n",
            "\r\n",
            "\r",
            " ",
            "\u{a0}",
            "é",
            ",\"a,b\",",
            ",\"\",",
            "\n\"x\"\"\n\"\"\"\n",
            ", \"é \" ,",
            "\"",
        ];
        let mut refused = 0;
        for seed in 0..20_000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let length = rng.random_range(0..40);
            let text: String = (0..length).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
            let found = split(text.as_bytes()).map_err(|fault| fault.0);
            refused += usize::from(found.is_err());
            assert_eq!(found, by_the_rules(&text), "{text:?}");
        }
        assert!((2_000..15_000).contains(&refused), "{refused}");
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
            let (line, fault) = split(&*bytes).unwrap_err();
            assert_eq!(line, rows as u64 + 1);
            assert!(matches!(fault, Fault::BadBytes(text, _) if text == "Jos\u{fffd},1"));
        }
    }

    #[test]
    fn a_file_without_line_ends_is_refused_before_it_is_all_read() {
        let fault = split(std::io::repeat(b'x'));
        assert!(matches!(fault, Err((1, Fault::RowTooLong))));
    }
}
