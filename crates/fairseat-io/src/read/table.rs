//! Records to a table: a header that names the columns, and rows that know where they stand.

use std::{fs::File, mem};

use super::{
    Layout, MemoryTable, TableName,
    cells::{Cell, Context},
    columns::{Column, Columns},
    decode::Fault,
    intake::Intake,
    numbers::NumberStyle,
    plain::{self, Plan},
    preamble::{Header, MAX_COLUMNS, find_header, find_separator},
    records::{Batch, Record, Splitter},
    sheet::Sheet,
    sources::Source,
    text_file::describe,
};
use crate::diagnostic::{Checked, Diagnostic, Origin};

const AHEAD: usize = 12;

enum Records {
    Text(Box<Splitter<File>>),
    Sheet(Sheet),
    Memory(MemoryTable),
}

impl Records {
    fn fill(&mut self, batch: &mut Batch) -> Result<bool, (u64, Fault)> {
        match self {
            Self::Text(splitter) => splitter.fill(batch),
            Self::Sheet(sheet) => Ok(sheet.fill(batch)),
            Self::Memory(table) => Ok(table.fill(batch)),
        }
    }
}

pub(super) struct Table {
    records: Records,
    pub(super) columns: Columns,
    /// With one, rows that are plain are added without a visit.
    pub(super) plan: Option<Plan>,
    /// A column of students who are all new, so that the builder should hear of each some rows early.
    pub(super) newcomers: Option<Column>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    context: &'a Context,
    record: Record<'a>,
}

impl Table {
    pub(super) fn open(name: TableName, source: Source, intake: &mut Intake<'_>) -> Checked<Self> {
        let (origin, mut records, separator, header) = match source {
            Source::Text(path) => {
                let (origin, mut decoder) = (Origin::file(&path), intake.encodings.open(&path)?);
                intake.progress.begin(&path);
                let found =
                    find_separator(&mut decoder, &mut |row| Columns::meanings(name, row, intake));
                let (separator, header) = found.map_err(|fault| describe(&origin, fault))?;
                intake.encodings.report(&mut decoder, &origin, &mut intake.findings);
                (
                    origin,
                    Records::Text(Box::new(Splitter::new(decoder, separator))),
                    separator,
                    header,
                )
            }
            Source::Sheet(origin, mut sheet) => {
                intake.findings.warnings.append(&mut sheet.notes.warnings);
                intake.findings.corrections.append(&mut sheet.notes.corrections);
                let header =
                    find_header(&sheet.top(), &mut |row| Columns::meanings(name, row, intake));
                (origin, Records::Sheet(sheet), b',', header)
            }
            Source::Memory(mut table) => {
                let header = Header::given(mem::take(&mut table.headers));
                (Origin::file(name.as_str().as_ref()), Records::Memory(table), b',', Some(header))
            }
        };
        let Some(mut header) = header else {
            records.fill(&mut Batch::default()).map_err(|fault| describe(&origin, fault))?;
            return Err(origin.says("is empty", "Start it with a row of column names.").into());
        };
        if header.cells.len() > MAX_COLUMNS {
            let problem = origin.says(
                format!("has more than {MAX_COLUMNS} columns"),
                "Give each pair a row of its own.",
            );
            return Err(problem.on_line(header.line).into());
        }
        if let Some((line, text, values)) = header.passed_over.take() {
            let says = |message, remedy| origin.says(message, remedy).on_line(line).about(&text);
            if header.is_weak() && values + 1 >= header.cells.len() {
                let message = format!(
                    "may be the header, but it names no school as line {} does",
                    header.line
                );
                return Err(says(
                    message,
                    "Spell the schools in the header as in the schools table, or remove this row.",
                )
                .into());
            }
            let message = format!("is above the header on line {}, and is not read", header.line);
            intake
                .findings
                .warnings
                .push(says(message, "If it is data, move it below the header."));
        }
        let numbers = NumberStyle::new(intake.options.decimal_mark, separator != b';');
        let columns = Columns::new(
            name,
            Context { origin, numbers, headers: header.cells },
            header.line,
            intake.options,
        );
        Ok(Self { records, columns, plan: None, newcomers: None })
    }

    /// Calls `visit` on each row below the header that fits it, until there are as many problems as
    /// are reported. Meanwhile another thread, if there is one, splits the next batch.
    pub(super) fn for_each_row<'o>(
        mut self,
        intake: &mut Intake<'o>,
        mut visit: impl FnMut(Row<'_>, &mut Intake<'o>) + Send,
    ) -> Checked<()> {
        self.columns.report(intake);
        let Columns { context, line: header_line, .. } = &self.columns;
        let headers = &context.headers;
        let named =
            headers.iter().rposition(|header| !header.is_empty()).map_or(0, |last| last + 1);
        let is_sheet = !matches!(self.records, Records::Text(_));
        // Only in a wide list may a row end before the header does. Elsewhere that suggests damage.
        let shortest = if self.columns.layout == Layout::Wide { 0 } else { named };
        let unnamed = self.columns.unnamed();
        let mut watches_unnamed = is_sheet || !unnamed.is_empty();
        let mut usual_width = None;
        let (mut batch, mut next) = (Batch::default(), Batch::default());
        // Each try of the short cut that gains nothing doubles the batches until the next.
        let (mut since_try, mut patience) = (0, 1);
        loop {
            let rows = || {
                let records = batch.records().filter(|record| record.line > *header_line);
                records.map(|record| Row { context, record })
            };
            if watches_unnamed
                && let Some(warning) = rows().find_map(|row| row.unnamed_value(&unnamed, is_sheet))
            {
                intake.findings.warnings.push(warning);
                watches_unnamed = false;
            }
            if usual_width.is_none() {
                usual_width = rows().take(2).map(Row::width).min();
                self.columns.warn_of_unused_schools(&rows().take(200).collect::<Vec<_>>(), intake);
            }
            let mut visit_batch = |intake: &mut Intake<'o>| {
                let mut ahead = rows().skip(AHEAD);
                for row in rows() {
                    if let Some(column) = self.newcomers
                        && let Some(later) = ahead.next()
                    {
                        intake.builder.prefetch_student(later.name(column).text);
                    }
                    match row.width() == headers.len()
                        || is_sheet
                        || row.fits(shortest, usual_width)
                    {
                        _ if intake.findings.is_full() => break,
                        true => visit(row, intake),
                        false => intake.findings.add(row.wrong_length()),
                    }
                }
            };
            since_try += 1;
            let may_try = usual_width.is_some() && !watches_unnamed && since_try >= patience;
            let filled = match (&self.plan, &mut self.records) {
                (Some(plan), Records::Text(splitter)) if may_try => {
                    visit_batch(intake);
                    let gained = plain::read(plan, splitter, context, intake);
                    (since_try, patience) = (0, if gained { 1 } else { 2 * patience });
                    splitter.fill(&mut next)
                }
                (_, records) => rayon::join(|| visit_batch(intake), || records.fill(&mut next)).1,
            };
            if let Records::Text(splitter) = &mut self.records {
                intake.progress.reach(splitter.decoder.bytes_read);
                intake.encodings.report(
                    &mut splitter.decoder,
                    &context.origin,
                    &mut intake.findings,
                );
            }
            if intake.findings.is_full()
                || !filled.map_err(|fault| describe(&context.origin, fault))?
            {
                context.numbers.open_doubts().for_each(|problem| intake.findings.add(problem));
                return Ok(());
            }
            mem::swap(&mut batch, &mut next);
        }
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub(super) fn cell(self, Column(at): Column) -> Cell<'a> {
        let (line, text) = (self.record.line, self.record.cell(at));
        Cell {
            context: self.context,
            line,
            column: at as u32,
            text,
            is_typed: self.record.is_typed(at),
        }
    }

    #[inline(always)]
    pub(super) fn name(self, column: Column) -> Cell<'a> {
        self.cell(column).unguarded()
    }

    /// The number of columns up to the row's last cell.
    pub(super) fn width(self) -> usize {
        self.record.len()
    }

    /// Blank cells past the header's are harmless if the first two rows have them too. In only some
    /// rows, they were more likely pushed there by a separator within a value.
    fn fits(self, shortest: usize, usual_width: Option<usize>) -> bool {
        let mut extra = self.record.cells().skip(self.context.headers.len());
        match self.width() > self.context.headers.len() {
            true => Some(self.width()) == usual_width && extra.all(str::is_empty),
            false => self.width() >= shortest,
        }
    }

    /// A warning, if the row has a value in one of the `unnamed` columns or `beyond` the last.
    fn unnamed_value(self, unnamed: &[usize], beyond: bool) -> Option<Diagnostic> {
        let within = unnamed.iter().copied().take_while(|&at| at < self.width());
        let mut columns =
            within.chain((self.context.headers.len()..self.width()).filter(|_| beyond));
        let at = columns.find(|&at| !self.record.cell(at).is_empty())?;
        let message = format!("is in column {}, which has no header and is ignored", at + 1);
        let warning = self.context.origin.says(message, "If the column matters, give it a header.");
        Some(warning.on_line(self.record.line).about(self.record.cell(at)))
    }

    fn wrong_length(self) -> Diagnostic {
        let (found, expected) = (self.record.len(), self.context.headers.len());
        let remedy = match found > expected {
            true => {
                "Put quotes around any value that has the separator in it. If rows start with a row name, give that column a header."
            }
            false => "Give every column a cell; a blank one still needs its separator.",
        };
        let cells = if found == 1 { "cell" } else { "cells" };
        let message = format!("has {found} {cells}, but the header has {expected}");
        let row = self.record.shown();
        self.context.origin.says(message, remedy).on_line(self.record.line).about(&row)
    }
}
