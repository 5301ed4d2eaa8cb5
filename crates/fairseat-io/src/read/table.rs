//! Records to a table: a header that names the columns, and rows that know where they stand.

use std::{fs::File, mem, path::Path};

use super::{
    decode::{Fault, MAX_ROW},
    records::{Batch, Record, Splitter},
    unreadable,
};
use crate::diagnostic::{Checked, Diagnostic, Findings, quoted};

pub(super) struct Table<'a> {
    path: &'a Path,
    splitter: Splitter<File>,
    /// The batch that starts with the header.
    batch: Batch,
    header: Vec<String>,
    header_line: u64,
    /// The columns that the layout has asked for.
    claimed: Vec<bool>,
}

/// A column of one table.
#[derive(Clone, Copy)]
pub(super) struct Column(usize);

pub(super) struct Row<'a> {
    path: &'a Path,
    header: &'a [String],
    record: Record<'a>,
}

impl<'a> Table<'a> {
    pub(super) fn open(path: &'a Path) -> Checked<Self> {
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        let (mut splitter, mut batch) = (Splitter::new(file), Batch::default());
        splitter.fill(&mut batch).map_err(|fault| describe(path, fault))?;
        let Some(first) = batch.records().next() else {
            return Err(
                Diagnostic::new(path, "is empty", "Start it with a row of column names.").into()
            );
        };
        let header: Vec<String> = first.cells().map(String::from).collect();
        let (header_line, claimed) = (first.line, vec![false; header.len()]);
        Ok(Self { path, splitter, batch, header, header_line, claimed })
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = &str> {
        self.header.iter().map(String::as_str)
    }

    pub(super) fn header_problem(
        &self,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(self.path, message, remedy).on_line(self.header_line)
    }

    /// The column with this header, in any case.
    pub(super) fn optional(&mut self, name: &str) -> Checked<Option<Column>> {
        let mut matches =
            (0..self.header.len()).filter(|&at| self.header[at].eq_ignore_ascii_case(name));
        let Some(first) = matches.next() else { return Ok(None) };
        if let Some(second) = matches.next() {
            let message = format!("heads both column {} and column {}", first + 1, second + 1);
            return Err(self
                .header_problem(message, "Rename or remove one of them.")
                .about(name)
                .into());
        }
        self.claimed[first] = true;
        Ok(Some(Column(first)))
    }

    pub(super) fn required(&mut self, name: &str) -> Checked<Column> {
        self.optional(name)?.ok_or_else(|| {
            let header = self.header.join(",");
            let separators = [(';', "semicolons"), ('\t', "tabs"), ('|', "bars")];
            let remedy = match separators.iter().find(|(separator, _)| header.contains(*separator))
            {
                Some((_, separators)) => {
                    format!("Separate the columns with commas, not {separators}.")
                }
                None => format!("The first row must name the columns, and one must be \"{name}\"."),
            };
            self.header_problem(format!("has no column \"{name}\""), remedy).about(&header).into()
        })
    }

    /// A warning about the columns that were not asked for and are not known to be `harmless`,
    /// since one of them may be a misspelt one that matters.
    pub(super) fn ignored_columns(&self, harmless: &[&str], optional: &str) -> Option<Diagnostic> {
        let is_harmless =
            |name: &str| name.is_empty() || harmless.iter().any(|h| h.eq_ignore_ascii_case(name));
        let ignored = self
            .headers()
            .zip(&self.claimed)
            .filter(|&(name, claimed)| !claimed && !is_harmless(name));
        let names: Vec<_> = ignored.map(|(name, _)| quoted(name)).collect();
        let message = match names.len() {
            0 => return None,
            1 => format!("column {} is ignored", names[0]),
            2..=8 => format!("columns {} are ignored", names.join(", ")),
            count => {
                format!("columns {} and {} more are ignored", names[..8].join(", "), count - 8)
            }
        };
        Some(self.header_problem(
            message,
            format!("Check the spelling. Optional columns here: {optional}."),
        ))
    }

    /// Calls `visit` on each row that has a cell for every column, until `findings` is full.
    /// Meanwhile another thread, if there is one, splits the next batch.
    pub(super) fn for_each_row(
        self,
        findings: &mut Findings,
        mut visit: impl FnMut(&Row<'_>, &mut Findings) + Send,
    ) -> Checked<()> {
        let Self { path, mut splitter, mut batch, header, header_line, .. } = self;
        let mut next = Batch::default();
        let mut unnamed: Vec<_> = (0..header.len()).filter(|&at| header[at].is_empty()).collect();
        loop {
            let rows = || {
                let records = batch.records().filter(|record| record.line != header_line);
                records.map(|record| Row { path, header: &header, record })
            };
            if !unnamed.is_empty()
                && let Some(warning) = rows().find_map(|row| row.unnamed_value(&unnamed))
            {
                findings.warnings.push(warning);
                unnamed.clear();
            }
            let visit_batch = || {
                for row in rows() {
                    match row.is_complete() {
                        _ if findings.is_full() => break,
                        true => visit(&row, findings),
                        false => findings.add(row.wrong_length()),
                    }
                }
            };
            let ((), filled) = rayon::join(visit_batch, || splitter.fill(&mut next));
            if findings.is_full() || !filled.map_err(|fault| describe(path, fault))? {
                return Ok(());
            }
            mem::swap(&mut batch, &mut next);
        }
    }
}

impl<'a> Row<'a> {
    pub(super) fn line(&self) -> u64 {
        self.record.line
    }

    #[inline]
    pub(super) fn text(&self, column: Column) -> &'a str {
        self.record.cell(column.0)
    }

    #[cold]
    pub(super) fn problem(&self, column: Column, message: &str, remedy: &str) -> Box<Diagnostic> {
        let problem = Diagnostic::new(self.path, message, remedy).on_line(self.line());
        problem.in_column(&self.header[column.0]).about(self.text(column)).into()
    }

    fn is_complete(&self) -> bool {
        self.record.len() == self.header.len()
    }

    /// A warning, if the row has a value in one of the `unnamed` columns.
    fn unnamed_value(&self, unnamed: &[usize]) -> Option<Diagnostic> {
        let &at =
            unnamed.iter().find(|&&at| self.is_complete() && !self.record.cell(at).is_empty())?;
        let message = format!("is in column {}, which has no header and is ignored", at + 1);
        let warning =
            Diagnostic::new(self.path, message, "If the column matters, give it a header.");
        Some(warning.on_line(self.line()).about(self.record.cell(at)))
    }

    fn wrong_length(&self) -> Diagnostic {
        let (found, expected) = (self.record.len(), self.header.len());
        let remedy = match found > expected {
            true => "Put quotes around text that has a comma, and write decimals with a point.",
            false => "Give every column a cell; a blank one still needs its comma.",
        };
        let cells = if found == 1 { "cell" } else { "cells" };
        let message = format!("has {found} {cells}, but the header has {expected}");
        let row = self.record.cells().collect::<Vec<_>>().join(",");
        Diagnostic::new(self.path, message, remedy).on_line(self.line()).about(&row)
    }
}

#[cold]
fn describe(path: &Path, (line, fault): (u64, Fault)) -> Box<Diagnostic> {
    let save_as = "Save the file as \"CSV UTF-8\".";
    let problem = match fault {
        Fault::Io(error) => return unreadable(path, &error).into(),
        Fault::Utf16 => {
            Diagnostic::new(path, "the file is UTF-16 or binary, not UTF-8 text", save_as)
        }
        Fault::NotUtf8(text) => Diagnostic::new(path, "is not UTF-8 text", save_as).about(&text),
        Fault::RowTooLong => {
            let message = format!("the row is longer than {MAX_ROW} bytes");
            Diagnostic::new(path, message, "Check that this is a CSV file, with one row a line.")
        }
        Fault::BadQuote(text) => {
            let remedy = "End the cell with a quote, and double each quote within it.";
            Diagnostic::new(path, "opens a quote that does not close at the cell's end", remedy)
                .about(&text)
        }
    };
    problem.on_line(line).into()
}

/// The line of each accepted row, for problems that show only once all rows are in. It stores just
/// the rows that do not follow on from the line before.
#[derive(Default)]
pub(super) struct Lines {
    jumps: Vec<(usize, u64)>,
    rows: usize,
    last: Option<u64>,
}

impl Lines {
    #[inline]
    pub(super) fn push(&mut self, line: u64) {
        if self.last.replace(line) != Some(line - 1) {
            self.jumps.push((self.rows, line));
        }
        self.rows += 1;
    }

    pub(super) fn len(&self) -> usize {
        self.rows
    }

    pub(super) fn of(&self, row: usize) -> u64 {
        let (first, line) = self.jumps[self.jumps.partition_point(|&(first, _)| first <= row) - 1];
        line + (row - first) as u64
    }
}
