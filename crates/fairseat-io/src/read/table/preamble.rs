//! Finds a table's separator and its header, which titles and blank rows may come before.
//!
//! The header is the first of the top rows in which the most cells have a meaning.

use std::{cmp::Reverse, io::Read};

use super::columns::is_mentioned;
use crate::{
    diagnostic::{Diagnostic, Origin},
    read::{
        batch::{Batch, Record},
        csv::{
            decode::{Decoder, MAX_ROW},
            stitch::rows_of,
        },
        options::ReadOptions,
        source::find::TOP_ROWS,
    },
};

const SEPARATORS: [u8; 4] = *b",;\t|";
pub(super) const MAX_COLUMNS: usize = 100_000;
/// The meanings of a row that names two roles, and so is surely the header.
const SURE: usize = 4;

pub(super) struct Header {
    pub(super) line: u64,
    /// The table's rows are below this line.
    pub(super) last_line: u64,
    pub(super) cells: Vec<String>,
    /// A row above it that has several values, and so may be more than a title.
    passed_over: Option<Box<Self>>,
    meanings: usize,
}

impl Header {
    /// A header that did not have to be found.
    pub(super) fn given(cells: Vec<String>) -> Self {
        Self { line: 1, last_line: 1, cells, passed_over: None, meanings: 0 }
    }

    fn of(row: Record<'_>, meanings: usize) -> Self {
        let cells = row.cells().take(MAX_COLUMNS + 1).map(String::from).collect();
        Self { line: row.line(), last_line: row.line(), cells, passed_over: None, meanings }
    }

    /// Gives a doubt about the header, or else a warning about a row above it.
    ///
    /// A header that was chosen for a school's name or a number alone may be a row of data. A row above
    /// it that is as full then takes its place, in doubt.
    pub(super) fn settle(
        &mut self,
        origin: &Origin,
    ) -> (Option<Box<Diagnostic>>, Option<Diagnostic>) {
        let Some(above) = self.passed_over.take() else { return (None, None) };
        let (line, text) = (self.line, above.cells[..above.cells.len().min(100)].join(","));
        let says = |message, remedy| origin.says(message, remedy).on_line(above.line).about(&text);
        let values = above.cells.iter().filter(|cell| !cell.is_empty()).count();
        if self.meanings != 1 || values + 1 < self.cells.len() {
            let message = format!("is above the header on line {line}, and is not read");
            return (None, Some(says(message, "If it is data, move it below the header.")));
        }
        let doubt = says(
            format!("may be the header, but it names no school as line {line} does"),
            "Spell the schools in the header as in the schools table, or remove this row.",
        );
        *self = *above;
        (Some(doubt.into()), None)
    }
}

/// `meanings` counts those of a row, if it were the header.
pub(super) fn find_header(
    batch: &Batch,
    options: &ReadOptions,
    meanings: &mut impl FnMut(Record<'_>) -> usize,
) -> Option<Header> {
    let rows: Vec<_> = batch.records().filter(|row| row.cell(0) != "sep=").take(TOP_ROWS).collect();
    if let Some(header) = rows.windows(3).find_map(|rows| of_survey(rows, options)) {
        return Some(header);
    }
    let values = |row: Record<'_>| row.cells().filter(|cell| !cell.is_empty()).take(2).count();
    let mut best: Option<(usize, Record<'_>)> = None;
    for &row in &rows {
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
    let mut above = rows.iter().take_while(|row| row.line() < header.line());
    let passed_over = above.find(|&&row| values(row) > 1).map(|&row| Box::new(Header::of(row, 0)));
    Some(Header { passed_over, ..Header::of(header, meanings) })
}

/// The three rows at the top of an export from Qualtrics: codes, questions, and its own ids. The
/// questions are the header, but for a code that an option names.
fn of_survey(rows: &[Record<'_>], options: &ReadOptions) -> Option<Header> {
    let &[codes, questions, ids] = rows else { return None };
    let is_id =
        |cell: &str| cell.starts_with('{') && cell.contains("ImportId") && cell.ends_with('}');
    if ids.len() < 2
        || !is_id(ids.cell(0))
        || !ids.cells().all(|cell| cell.is_empty() || is_id(cell))
    {
        return None;
    }
    let mut header = Header { last_line: ids.line(), ..Header::of(questions, SURE) };
    for (cell, code) in header.cells.iter_mut().zip(codes.cells()) {
        if is_mentioned(options, code) {
            *cell = code.into();
        }
    }
    Some(header)
}

/// The separator under which the best header appears, and that header. The decoder is left at the
/// start of the file.
pub(super) fn find_separator(
    decoder: &mut Decoder<impl Read>,
    options: &ReadOptions,
    meanings: &mut impl FnMut(Record<'_>) -> usize,
) -> (u8, Option<Header>) {
    let top_end = |text: &str| {
        let lines = text.split(['\r', '\n']).filter(|line| line.contains(char::is_alphanumeric));
        lines.skip(2 * TOP_ROWS).map(|line| line.as_ptr().addr() - text.as_ptr().addr()).next()
    };
    let text = decoder.peek(|text| top_end(text).is_some() || text.len() > MAX_ROW);
    let top = &text[..top_end(text).unwrap_or(text.len())];
    let separators = match top.strip_prefix('"').unwrap_or(top).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', told, ..]
            if told.is_ascii_punctuation() && *told != b'"' || *told == b'\t' =>
        {
            &[*told][..]
        }
        _ => &SEPARATORS,
    };
    let attempt =
        |&separator: &u8| (separator, find_header(&rows_of(top, separator), options, meanings));
    // Once a row names two roles, no later one can do better by being cut up another way. And one that
    // means little, below a row that was not cut up at all, is more likely a list within one cell.
    let lines: Vec<_> = top.lines().filter(|line| line.contains(char::is_alphanumeric)).collect();
    let is_in_all = |byte: &u8| lines.iter().all(|line| line.as_bytes().contains(byte));
    let merit = |(separator, header): &(u8, Option<Header>)| {
        let Header { line, cells, meanings, .. } = header.as_ref()?;
        let has_stray =
            SEPARATORS.iter().any(|other| cells[0].as_bytes().contains(other) && is_in_all(other));
        let meanings = if *meanings == 1 && has_stray && !is_in_all(separator) {
            None
        } else {
            Some(*meanings)
        };
        Some(((meanings >= Some(SURE)).then_some(Reverse(*line)), meanings, cells.len()))
    };
    separators.iter().rev().map(attempt).max_by_key(merit).unwrap_or((b',', None))
}
