//! Opens a table: finds its header, and holds its first rows.

use std::{fs::File, mem};

use super::{
    columns::{Columns, meanings},
    preamble::{Header, MAX_COLUMNS, find_header, find_separator},
};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin},
    read::{
        batch::{Batch, Record},
        csv::{
            decode::Decoder,
            file::{Encodings, describe},
            stitch::Stitcher,
        },
        findings::Findings,
        options::{ReadOptions, TableName},
        sheet::{Notes, Sheet},
        source::find::Source,
        values::{
            cells::{Cell, Context},
            numbers::NumberStyle,
            rows::{Column, Row, Rows},
        },
    },
};

/// A table's shape is told from this many rows, or values of a column.
pub(crate) const SAMPLE: usize = 200;

/// What all tables of one reading share.
pub(crate) struct Opener<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) encodings: Encodings,
    /// It is told how many bytes of a text file have been read, and how many it has.
    pub(crate) progress: &'a (dyn Fn(u64, u64) + Sync),
}

pub(super) struct TextFile {
    pub(super) decoder: Decoder<File>,
    pub(super) stitcher: Stitcher,
    pub(super) separator: u8,
    /// It is 0 for a pipe.
    pub(super) size: u64,
}

/// Where the rows are that are not held yet.
pub(super) enum Rest {
    Text(Box<TextFile>),
    Sheet(Box<Sheet>),
    None,
}

pub(crate) struct Table<'a> {
    pub(crate) columns: Columns,
    pub(super) opener: &'a Opener<'a>,
    /// The first rows below the header.
    pub(super) held: Vec<Batch>,
    pub(super) rest: Rest,
    pub(super) is_all_held: bool,
    /// Whether a row's number of cells is as it was written, and so can show damage.
    pub(super) is_text: bool,
    /// What there is to say of a sheet, once it is known which columns are used.
    pub(super) notes: Notes,
    /// Why the header is in doubt, unless what stands below it bears it out.
    pub(crate) doubt: Option<Box<Diagnostic>>,
}

impl<'a> Opener<'a> {
    pub(crate) fn new(
        options: &'a ReadOptions,
        progress: &'a (dyn Fn(u64, u64) + Sync),
    ) -> Checked<Self> {
        Ok(Self { options, encodings: Encodings::new(options.encoding.as_deref())?, progress })
    }

    /// `is_school` asks the sink whether a cell names a school, as one of a matrix's header does.
    pub(crate) fn open<S: AsMut<Findings>>(
        &'a self,
        (name, source): (TableName, Source),
        sink: &mut S,
        is_school: impl Fn(&mut S, &str) -> bool,
    ) -> Checked<Table<'a>> {
        let (mut held, mut notes, mut point_is_usual) = (Vec::new(), Notes::default(), true);
        let mut count =
            |row: Record<'_>| meanings(name, row, self.options, |cell| is_school(sink, cell));
        let (origin, mut rest, header) = match source {
            Source::Text(path) => {
                let mut decoder = self.encodings.open(&path)?;
                let (separator, header) = find_separator(&mut decoder, self.options, &mut count);
                let size = path.metadata().map_or(0, |file| file.len());
                let file =
                    TextFile { decoder, stitcher: Stitcher::new(separator), separator, size };
                point_is_usual = separator != b';';
                (Origin::file(&path), Rest::Text(Box::new(file)), header)
            }
            Source::Sheet(origin, mut sheet) => {
                let header = find_header(&sheet.top(), self.options, &mut count);
                sink.as_mut().warnings.append(&mut sheet.notes.warnings);
                sink.as_mut().corrections.append(&mut sheet.notes.corrections);
                notes = mem::take(&mut sheet.notes);
                (origin, Rest::Sheet(Box::new(sheet)), header)
            }
            Source::Memory(table) => {
                held = table.batches;
                (
                    Origin::file(name.as_str().as_ref()),
                    Rest::None,
                    Some(Header::given(table.headers)),
                )
            }
        };
        let findings = sink.as_mut();
        let Some(mut header) = header else {
            if let Rest::Text(file) = &mut rest {
                while file.stitcher.next(&mut file.decoder).is_some_and(|batch| batch.len() == 0) {}
                file.stitcher.finish().map_err(|fault| describe(&origin, fault))?;
            }
            return Err(origin.says("is empty", "Start it with a row of column names.").into());
        };
        let (doubt, passed_over) = header.settle(&origin);
        if header.cells.len() > MAX_COLUMNS {
            let message = format!("has more than {MAX_COLUMNS} columns");
            let problem = origin.says(message, "Give each pair a row of its own.");
            return Err(problem.on_line(header.line).into());
        }

        let numbers = NumberStyle::new(self.options.decimal_mark, point_is_usual);
        let context = Context { origin, numbers, headers: header.cells, ..Context::default() };
        let columns = Columns::new(name, context, header.line, self.options);
        let is_text = matches!(rest, Rest::Text(_));
        let mut table =
            Table { columns, opener: self, held, rest, is_all_held: false, is_text, notes, doubt };
        while table.rows().nth(SAMPLE).is_none() && table.hold_more(findings) {
            table
                .held
                .iter_mut()
                .for_each(|batch| batch.retain(|row| row.line() > header.last_line));
            table.held.retain(|batch| batch.len() > 0);
        }
        findings.warnings.extend(passed_over);
        Ok(table)
    }
}

impl Table<'_> {
    fn hold_more(&mut self, findings: &mut Findings) -> bool {
        let mut batch = Batch::default();
        let next = match &mut self.rest {
            Rest::Text(file) => {
                let (next, origin) =
                    (file.stitcher.next(&mut file.decoder), &self.columns.context.origin);
                self.opener.encodings.report(file.decoder.guess.take(), origin, findings);
                let read = file.decoder.bytes_read;
                (self.opener.progress)(read, file.size.max(read));
                next.map(Batch::shrunk)
            }
            Rest::Sheet(sheet) => sheet.fill(&mut batch).then_some(batch),
            Rest::None => None,
        };
        self.is_all_held = next.is_none();
        self.held.extend(next);
        !self.is_all_held
    }

    /// Reads all rows into memory, for what a sample cannot settle.
    pub(crate) fn hold_all(&mut self, findings: &mut Findings) {
        while !self.is_all_held && self.hold_more(findings) {}
    }

    /// The rows that are held: all, or more than [`SAMPLE`].
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let context = &self.columns.context;
        self.held.iter().flat_map(move |batch| Rows { context, batch }.iter())
    }

    /// The column's first values, as names.
    pub(crate) fn sample(&self, column: Column) -> impl Iterator<Item = Cell<'_>> + Clone {
        let cells = self.rows().take(10 * SAMPLE).map(move |row| row.name(column));
        cells.filter(|cell| !cell.is_missing()).take(SAMPLE)
    }

    /// Whether there are rows and all pass. Only if the first ones do are the others read for it.
    pub(crate) fn all_rows(
        &mut self,
        findings: &mut Findings,
        passes: impl Fn(Row<'_>) -> bool,
    ) -> bool {
        self.rows().next().is_some() && self.rows().all(&passes) && {
            self.hold_all(findings);
            self.rows().all(passes)
        }
    }

    /// The same rows, to be read a second time as another table.
    pub(crate) fn copy_as(&mut self, name: TableName, findings: &mut Findings) -> Self {
        self.hold_all(findings);
        let (columns, held) = (self.columns.copy_as(name), self.held.clone());
        let mut notes = self.notes.clone();
        notes.about_ids.retain(|own| !self.columns.has_ids(own.0));
        Self { columns, held, rest: Rest::None, notes, doubt: None, ..*self }
    }
}
