//! Finds a table's separator and its header, which titles and blank rows may come before.
//!
//! The header is the first of the top rows in which the most cells have a meaning.

use std::{cmp::Reverse, io::Read};

use encoding_rs::UTF_8;

use super::{
    decode::{Decoder, Fault, MAX_ROW},
    records::{Batch, Record, Splitter},
};

const SEPARATORS: [u8; 4] = *b",;\t|";
pub(super) const MAX_COLUMNS: usize = 100_000;
pub(super) const TOP_ROWS: usize = 30;

pub(super) struct Header {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
    /// A row above it that has several values, and so may be more than a title: its line, its text
    /// and how many.
    pub(super) passed_over: Option<(u64, String, usize)>,
    meanings: usize,
}

impl Header {
    /// A header that did not have to be found.
    pub(super) fn given(cells: Vec<String>) -> Self {
        Self { line: 1, cells, passed_over: None, meanings: 0 }
    }

    /// Whether it was chosen for a school's name or a number alone, which a row of data may have too.
    pub(super) fn is_weak(&self) -> bool {
        self.meanings == 1
    }
}

/// `meanings` counts those of a row, if it were the header.
pub(super) fn find_header(
    batch: &Batch,
    meanings: &mut impl FnMut(Record<'_>) -> usize,
) -> Option<Header> {
    let values = |row: Record<'_>| row.cells().filter(|cell| !cell.is_empty()).count();
    let mut best: Option<(usize, Record<'_>)> = None;
    for row in batch.records().filter(|row| row.cell(0) != "sep=").take(TOP_ROWS) {
        let count = meanings(row);
        // A title such as "Students" means as much as a header of one column.
        let follows_title = |above| count > 0 && values(above) == 1 && values(row) == 1;
        let is_wider = |above| count == 0 && values(above) == 1 && values(row) > 1;
        let is_better = |(most, above)| {
            count > most || (count == most && (follows_title(above) || is_wider(above)))
        };
        if best.is_none_or(is_better) {
            best = Some((count, row));
        }
    }
    let (meanings, header) = best?;
    let mut above = batch.records().take_while(|row| row.line < header.line);
    let passed_over = above.find(|&row| values(row) > 1);
    Some(Header {
        line: header.line,
        cells: header.cells().take(MAX_COLUMNS + 1).map(String::from).collect(),
        passed_over: passed_over.map(|row| (row.line, row.shown(), values(row))),
        meanings,
    })
}

/// The separator under which the best header appears, and that header. The decoder is left at the
/// start of the file.
pub(super) fn find_separator(
    decoder: &mut Decoder<impl Read>,
    meanings: &mut impl FnMut(Record<'_>) -> usize,
) -> Result<(u8, Option<Header>), (u64, Fault)> {
    let mut text = String::new();
    let top_end = |text: &str| {
        let lines = text.split(['\r', '\n']).filter(|line| line.contains(char::is_alphanumeric));
        lines.skip(2 * TOP_ROWS).map(|line| line.as_ptr().addr() - text.as_ptr().addr()).next()
    };
    while top_end(&text).is_none() && text.len() <= MAX_ROW {
        match decoder.append_lines(&mut text) {
            Ok(true) => {}
            Err(fault) if text.is_empty() => return Err((1, fault)),
            // A later fault comes again, with its line, when the rows are read.
            Ok(false) | Err(_) => break,
        }
    }
    let top = &text[..top_end(&text).unwrap_or(text.len())];
    let separators = match top.strip_prefix('"').unwrap_or(top).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', told, ..]
            if told.is_ascii_punctuation() && *told != b'"' || *told == b'\t' =>
        {
            &[*told][..]
        }
        _ => &SEPARATORS,
    };
    let attempt = |&separator: &u8| {
        let (mut splitter, mut all, mut batch) = (
            Splitter::new(Decoder::new(top.as_bytes(), Some(UTF_8)), separator),
            Batch::default(),
            Batch::default(),
        );
        while splitter.fill(&mut batch).unwrap_or(false) {
            batch.records().take(TOP_ROWS).for_each(|row| {
                all.push(row.line, row.cells().take(MAX_COLUMNS + 1).map(|cell| (cell, false)))
            });
        }
        (separator, find_header(&all, meanings))
    };
    // Once a row names two roles, no later one can do better by being cut up another way.
    let merit = |(_, header): &(u8, Option<Header>)| {
        let Header { line, cells, meanings, .. } = header.as_ref()?;
        Some(((*meanings >= 4).then_some(Reverse(*line)), *meanings, cells.len()))
    };
    let best = separators.iter().rev().map(attempt).max_by_key(merit).unwrap_or((b',', None));
    decoder.unread(text);
    Ok(best)
}
