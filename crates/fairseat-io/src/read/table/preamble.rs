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
        words::headers::choice_number,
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
    /// The rows above it that have several values, and so may be more than a title.
    passed_over: Vec<Self>,
    meanings: usize,
    /// Whether it can head neither a list nor a matrix: it has no choice's number, and none is below it.
    looks_like_data: bool,
}

impl Header {
    /// A header that did not have to be found.
    pub(super) fn given(cells: Vec<String>) -> Self {
        let passed_over = Vec::new();
        Self { line: 1, last_line: 1, cells, passed_over, meanings: 0, looks_like_data: false }
    }

    fn of(row: Record<'_>, meanings: usize) -> Self {
        let cells = row.cells().take(MAX_COLUMNS + 1).map(String::from).collect();
        Self { line: row.line(), last_line: row.line(), meanings, ..Self::given(cells) }
    }

    /// Gives a doubt about the header, or else a warning about a row above it.
    ///
    /// A header that was chosen for a school's name or a number alone may be a row of data. A row above
    /// it that is as full then takes its place, in doubt.
    pub(super) fn settle(
        &mut self,
        origin: &Origin,
    ) -> (Option<Box<Diagnostic>>, Option<Diagnostic>) {
        let (line, mut above) = (self.line, std::mem::take(&mut self.passed_over));
        let says = |row: &Self, message, remedy| {
            let text = row.cells[..row.cells.len().min(100)].join(",");
            origin.says(message, remedy).on_line(row.line).about(&text)
        };
        let (rival, width) = match self.looks_like_data {
            true => (above.len().saturating_sub(1), self.values()),
            false => (0, self.cells.len()),
        };
        let mut doubt = None;
        if self.meanings == 1 && above.get(rival).is_some_and(|row| row.values() + 1 >= width) {
            above.truncate(rival + 1);
            *self = above.remove(rival);
            doubt = Some(Box::new(says(
                self,
                format!("may be the header, but it names no school as line {line} does"),
                "Spell the schools in the header as in the schools table, or remove this row.",
            )));
        }
        let message = format!("is above the header on line {}, and is not read", self.line);
        let remedy = "If it is data, move it below the header.";
        (doubt, above.first().map(|row| says(row, message, remedy)))
    }

    fn values(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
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
    let (above, below) = rows.split_at(rows.partition_point(|row| row.line() < header.line()));
    let passed_over =
        above.iter().filter(|&&row| values(row) > 1).map(|&row| Header::of(row, 0)).collect();
    let is_numbered = |row: &Record<'_>| {
        let cells = row.cells().filter(|cell| !cell.is_empty()).skip(1).take(100);
        cells
            .into_iter()
            .any(|cell| cell.starts_with(char::is_numeric) || choice_number(cell).is_some())
    };
    let looks_like_data = !below.iter().any(is_numbered);
    Some(Header { passed_over, looks_like_data, ..Header::of(header, meanings) })
}

/// The three rows at the top of an export from Qualtrics: codes, questions, and its own ids. The
/// questions are the header, but for a code that an option names.
fn of_survey(rows: &[Record<'_>], options: &ReadOptions) -> Option<Header> {
    let &[codes, questions, ids] = rows else { return None };
    let is_id =
        |cell: &str| cell.starts_with('{') && cell.contains("ImportId") && cell.ends_with('}');
    if ids.len() < 2
        || !ids.cells().any(is_id)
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
