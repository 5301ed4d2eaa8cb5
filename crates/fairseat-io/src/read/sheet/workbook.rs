//! A workbook's sheets as records, with each cell as the text that a CSV export would have.

use std::{
    collections::HashSet,
    fmt::Display,
    fs::File,
    io::{BufReader, Read, Seek},
    ops::Range,
    panic::{self, AssertUnwindSafe},
    path::Path,
};

use calamine::{Data, Dimensions, Ods, Reader, SheetType, Sheets, Xls, Xlsx, XlsxError};

use super::archive::{self, MAX_CELLS, MAX_UNPACKED, Packing};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin},
    read::{records::Batch, unreadable},
};

const BATCH_BYTES: usize = 1 << 18;

/// The sheets, and whether they have merged cells that the library does not tell of.
pub(crate) struct Workbook(Sheets<BufReader<File>>, bool);

/// The cells that are not blank, and how many of them were handed out.
#[derive(Default)]
pub(crate) struct Sheet {
    text: String,
    /// Each one's row and column, from 0, and its value. Sorted once all are in.
    cells: Vec<((u32, u32), Value)>,
    pub(crate) notes: Notes,
    next: usize,
    /// One more than the last row and column.
    extent: (u64, u64),
}

/// What there is to say of a sheet, if it is read as a table.
#[derive(Default)]
pub(crate) struct Notes {
    pub(crate) warnings: Vec<Diagnostic>,
    /// Where it is read otherwise than in the first release, with no need for a warning.
    pub(crate) corrections: Vec<Diagnostic>,
    /// Warnings that hold only if their column, from 0, has ids. A column has at most one.
    pub(crate) about_ids: Vec<(usize, Diagnostic)>,
}

/// A part of the sheet's text, and whether it was stored as a number.
#[derive(Clone)]
struct Value(Range<u32>, bool);

enum Trouble {
    Damaged(String),
    TooLarge,
    TooManyCells,
    Uncalculated,
}

impl<E: Display> From<E> for Trouble {
    fn from(error: E) -> Self {
        Self::Damaged(error.to_string())
    }
}

/// Runs a step of the library, which has not promised never to panic on a damaged file.
fn guarded<T>(origin: &Origin, step: impl FnOnce() -> Result<T, Trouble>) -> Checked<T> {
    let damaged = |_| Err(Trouble::Damaged("it is damaged".into()));
    let as_csv = "Save its tables as CSV, which may be far larger.";
    panic::catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(damaged).map_err(|trouble| {
        Box::new(match trouble {
            Trouble::Damaged(cause) => origin.says(
                format!("cannot be read as a workbook: {cause}"),
                "Open it in a spreadsheet, and save it again without a password.",
            ),
            Trouble::TooLarge => {
                origin.says(format!("unpacks to more than {MAX_UNPACKED} bytes"), as_csv)
            }
            Trouble::TooManyCells => origin.says(
                format!("spans more than {MAX_CELLS} cells"),
                format!("Clear any stray cell far from the table. {as_csv}"),
            ),
            Trouble::Uncalculated => origin.says(
                "has formulas whose values were never worked out",
                "Open it in a spreadsheet, and save it again.",
            ),
        })
    })
}

impl Workbook {
    pub(crate) fn open(path: &Path) -> Checked<Self> {
        let mut file = BufReader::new(File::open(path).map_err(|error| unreadable(path, &error))?);
        guarded(&Origin::file(path), || {
            let mut first = [0];
            file.read_exact(&mut first)?;
            let packing = (first == *b"P").then(|| archive::measure(&mut file)).transpose()?;
            file.rewind()?;
            let has_unread_merges =
                matches!(packing, Some(Packing::OpenDocument { has_merged_rows: true }));
            let sheets = match packing {
                None if file.get_ref().metadata()?.len() > MAX_UNPACKED => {
                    return Err(Trouble::TooLarge);
                }
                None => Sheets::Xls(Xls::new(file)?),
                Some(Packing::Excel) => Sheets::Xlsx(Xlsx::new(file)?),
                Some(Packing::OpenDocument { .. }) => Sheets::Ods(Ods::new(file)?),
                Some(Packing::TooLarge) => return Err(Trouble::TooLarge),
                Some(Packing::TooManyCells) => return Err(Trouble::TooManyCells),
            };
            Ok(Self(sheets, has_unread_merges))
        })
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let sheets =
            self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    pub(crate) fn sheet(&mut self, origin: &Origin) -> Checked<Sheet> {
        let (name, mut sheet) = (origin.sheet.as_deref().unwrap_or_default(), Sheet::default());
        guarded(origin, || {
            if let Sheets::Xlsx(book) = &mut self.0 {
                sheet.stream(book, name)?;
            } else {
                let range = self.0.worksheet_range(name)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    sheet.add((top + row as u32, left + column as u32), value, 0)?;
                }
            }
            sheet.cells.sort_by_key(|cell| cell.0);
            sheet.fill_down(match &mut self.0 {
                Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name)?,
                Sheets::Xls(book) => book.merge_cells_by_sheet_name(name)?,
                _ => Vec::new(),
            })
        })?;
        if self.1 {
            let message = "is in a workbook with cells merged over several rows, which count only in the first";
            let warning = origin.says(message, "Save it as .xlsx, where they count in each.");
            sheet.notes.warnings.push(warning);
        }
        Ok(sheet)
    }
}

/// A whole number gets zeros before it up to `width`, as a format such as `00000` shows it.
fn shown(value: &Data, width: usize) -> String {
    match value {
        // Past 15 digits a spreadsheet has rounded it, and this form makes that plain.
        Data::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        Data::Float(number) if number.fract() == 0.0 => format!("{:0width$}", *number as i64),
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        Data::DateTime(duration) => format!("{duration} days"),
        other => other.to_string(),
    }
}

impl Sheet {
    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    fn stream(&mut self, book: &mut Xlsx<BufReader<File>>, name: &str) -> Result<(), Trouble> {
        let mut reader = book.worksheet_cells_reader(name)?;
        let zeros = reader.styles().iter().map(|style| {
            let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
            if code.bytes().all(|byte| byte == b'0') { code.len().min(40) } else { 0 }
        });
        let (zeros, mut valueless) = (zeros.collect::<Vec<_>>(), HashSet::new());
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let value = Data::from(cell.get_value().clone());
            if value == Data::Empty && valueless.len() < 100_000 {
                valueless.insert(cell.get_position());
            }
            self.add(cell.get_position(), &value, zeros.get(style).copied().unwrap_or(0))?;
        }
        drop(reader);
        match !valueless.is_empty() && has_formula_at(book, name, &valueless)? {
            true => Err(Trouble::Uncalculated),
            false => Ok(()),
        }
    }

    fn add(&mut self, at: (u32, u32), value: &Data, width: usize) -> Result<(), Trouble> {
        let text = shown(value, width);
        let (text, start) = (text.trim(), self.text.len());
        if (start + text.len()) as u64 > MAX_UNPACKED {
            return Err(Trouble::TooLarge);
        }
        self.text.push_str(text);
        self.place(at, Value(start as u32..self.text.len() as u32, matches!(value, Data::Float(_))))
    }

    fn place(&mut self, (row, column): (u32, u32), value: Value) -> Result<(), Trouble> {
        if !value.0.is_empty() {
            let (rows, columns) = self.extent;
            self.extent = (rows.max(u64::from(row) + 1), columns.max(u64::from(column) + 1));
            self.cells.push(((row, column), value));
        }
        let spanned = self.extent.0.saturating_mul(self.extent.1).max(self.cells.len() as u64);
        if spanned > MAX_CELLS { Err(Trouble::TooManyCells) } else { Ok(()) }
    }

    /// A cell that is merged over several rows is meant for each of them.
    fn fill_down(&mut self, merged: Vec<Dimensions>) -> Result<(), Trouble> {
        let given = self.cells.len();
        for Dimensions { start: (top, column), end: (bottom, _) } in merged {
            if let Ok(at) = self.cells[..given].binary_search_by_key(&(top, column), |cell| cell.0)
            {
                let value = self.cells[at].1.clone();
                (top..=bottom)
                    .skip(1)
                    .try_for_each(|row| self.place((row, column), value.clone()))?;
            }
        }
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
        Ok(())
    }

    /// The first records, which are still to be handed out.
    pub(crate) fn top(&mut self) -> Batch {
        let mut top = Batch::default();
        self.fill(&mut top);
        self.next = 0;
        top
    }

    /// Replaces `batch` by one or more records, or returns false after the last.
    pub(crate) fn fill(&mut self, batch: &mut Batch) -> bool {
        batch.clear();
        let first = self.next;
        for row in self.cells[first..].chunk_by(|a, b| a.0.0 == b.0.0) {
            let (mut cells, (line, last)) = (row.iter().peekable(), row[row.len() - 1].0);
            let text = |column| {
                let cell = cells.next_if(|cell| cell.0.1 == column);
                cell.map_or(("", false), |(_, Value(text, is_typed))| {
                    (&self.text[text.start as usize..text.end as usize], *is_typed)
                })
            };
            batch.push(u64::from(line) + 1, (0..=last).map(text));
            self.next += row.len();
            if batch.size() > BATCH_BYTES {
                break;
            }
        }
        self.next > first
    }
}

/// Programs that write workbooks often leave a formula's value out, which would read as a blank.
fn has_formula_at(
    book: &mut Xlsx<BufReader<File>>,
    name: &str,
    places: &HashSet<(u32, u32)>,
) -> Result<bool, XlsxError> {
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_formula()? {
        if !cell.get_value().is_empty() && places.contains(&cell.get_position()) {
            return Ok(true);
        }
    }
    Ok(false)
}
