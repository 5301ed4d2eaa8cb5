//! A market or a result as an `.xlsx` workbook. Names are text cells, which no spreadsheet runs or rounds.
//!
//! Each row goes to a file without a name as soon as it is whole, so memory does not grow with the rows. That file lies beside the
//! workbook, since the system's folder for temporary files may be on a less private disk.

use std::{
    borrow::Cow,
    fs::File,
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
};

use fairseat::{Decimal, Ledger, Market, Outcome};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::{
    assignment::fill_outcome,
    grid::Grid,
    ledger::{fill_cutoffs, fill_lottery, fill_waitlists},
    round::{fill_changes, fill_market_changes, fill_rounds},
    staging::{Existing, WriteError, write_files},
    tables::{TABLES, school_columns, write_table},
};
use crate::{
    privacy::Readers,
    read::{LoadedMarket, TableName},
    text::{cell_to_name, name_to_cell},
};

/// Below the header.
const MAX_ROWS: usize = (1 << 20) - 1;
const MAX_COLUMNS: usize = 1 << 14;

pub(super) fn check_size(market: &Market) -> Result<(), WriteError> {
    let sizes = [
        (TableName::Applications, "rows", market.application_count(), MAX_ROWS),
        (TableName::Students, "rows", market.students().len(), MAX_ROWS),
        (TableName::Schools, "rows", market.schools().len(), MAX_ROWS),
        (TableName::Schools, "columns", school_columns(market), MAX_COLUMNS),
    ];
    match sizes.into_iter().find(|(_, _, found, most)| found > most) {
        Some((table, what, found, most)) => {
            Err(WriteError::TooLarge { table: table.as_str(), what, found, most })
        }
        None => Ok(()),
    }
}

pub(super) fn write_workbook(market: &Market, (file, path): (&mut File, &Path)) -> io::Result<()> {
    write_book((file, path), |book| {
        TABLES.into_iter().try_for_each(|table| {
            write_table(market, table, &mut Cursor::new(book, table.as_str()))
        })
    })
}

/// Writes a result's tables as the sheets of one workbook, in which ids such as `007` stay text. A table of over 1,048,575 rows continues
/// on further sheets, such as `waitlists 2`. The file is as private as those of [`write_market`](crate::write_market).
///
/// # Errors
///
/// If the file is in the way or is an input, or writing fails.
pub fn write_result_workbook(
    loaded: &LoadedMarket,
    outcome: &Outcome,
    path: impl AsRef<Path>,
    existing: Existing,
) -> Result<(), WriteError> {
    let (path, market, ledger) = (path.as_ref(), outcome.base_market(), Ledger::new(outcome));
    let inputs = loaded
        .tables
        .iter()
        .chain(loaded.origin.round.as_ref().and_then(|round| round.responses.as_ref()));
    if inputs
        .filter_map(|read| read.path.canonicalize().ok())
        .any(|input| path.canonicalize().is_ok_and(|own| own == input))
    {
        return Err(WriteError::IsInput { path: path.into() });
    }
    let fill = |book: &mut Workbook| {
        fill_outcome(outcome, &mut Cursor::new(book, "assignment"))?;
        if market.round() > 1 {
            fill_changes(outcome, &mut Cursor::new(book, "changes"))?;
            fill_market_changes(loaded.changes(), &mut Cursor::new(book, "market_changes"))?;
            fill_rounds(outcome, &mut Cursor::new(book, "rounds"))?;
        }
        fill_cutoffs(&ledger, &mut Cursor::new(book, "cutoffs"))?;
        fill_waitlists(&ledger, &mut Cursor::new(book, "waitlists"))?;
        fill_lottery(&ledger, &mut Cursor::new(book, "lottery"))
    };
    write_files(&[path.into()], existing, &Readers::of(market), |_, file| {
        write_book((file, path), fill)
    })
}

fn write_book(
    (file, path): (&mut File, &Path),
    fill: impl FnOnce(&mut Workbook) -> io::Result<()>,
) -> io::Result<()> {
    let mut book = Workbook::new();
    // A fixed date gives one market one file.
    let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(io::Error::other)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&date));
    book.set_tempdir(Path::new(".").join(path.parent().unwrap_or(path)))
        .map_err(io::Error::other)?;
    // The library panics where a write fails, as on a full disk.
    let write =
        || fill(&mut book).and_then(|()| book.save_to_writer(file).map_err(io::Error::other));
    catch_unwind(AssertUnwindSafe(write))
        .unwrap_or_else(|_| Err(io::Error::other("the disk may be full")))
}

/// One table, on as many sheets as it needs. Each starts with the header.
struct Cursor<'a> {
    book: &'a mut Workbook,
    name: &'static str,
    headers: Vec<String>,
    sheets: usize,
    rows_per_sheet: usize,
    row: u32,
    column: u16,
}

impl<'a> Cursor<'a> {
    fn new(book: &'a mut Workbook, name: &'static str) -> Self {
        Self {
            book,
            name,
            headers: Vec::new(),
            sheets: 0,
            rows_per_sheet: MAX_ROWS,
            row: 0,
            column: 0,
        }
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        (self.sheets, self.row) = (self.sheets + 1, 1);
        let (sheet, bold) =
            (self.book.add_worksheet_with_constant_memory()?, Format::new().set_bold());
        sheet
            .set_name(if self.sheets > 1 {
                format!("{} {}", self.name, self.sheets)
            } else {
                self.name.into()
            })?
            .set_freeze_panes(1, 0)?;
        for (column, header) in (0..).zip(&self.headers) {
            let least = if ["student", "school", "name", "from", "to"].contains(&&**header) {
                24
            } else {
                8
            };
            sheet.set_column_width(column, header.chars().count().clamp(least, 60) as u32 + 2)?;
            sheet.write_string_with_format(0, column, as_text(header), &bold)?;
        }
        Ok(())
    }

    fn put(
        &mut self,
        write: impl FnOnce(&mut Worksheet, u32, u16) -> Result<(), XlsxError>,
    ) -> io::Result<()> {
        if self.row as usize > self.rows_per_sheet {
            self.add_sheet().map_err(io::Error::other)?;
        }
        self.column += 1;
        let sheet = self.book.worksheets_mut().last_mut().expect("a table starts with its header");
        write(sheet, self.row, self.column - 1).map_err(io::Error::other)
    }
}

/// Only a name that reading would take an apostrophe from needs one more.
fn as_text(name: &str) -> Cow<'_, str> {
    if cell_to_name(name) == name { name.into() } else { name_to_cell(name) }
}

impl Grid for Cursor<'_> {
    fn cell(&mut self, text: &str) -> io::Result<()> {
        self.put(|sheet, row, column| sheet.write_string(row, column, text).map(drop))
    }

    fn name(&mut self, name: &str) -> io::Result<()> {
        self.cell(&as_text(name))
    }

    fn header<'a>(&mut self, headers: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
        self.headers = headers.into_iter().map(String::from).collect();
        self.add_sheet().map_err(io::Error::other)
    }

    /// A spreadsheet keeps 15 digits, so a longer number is stored as text.
    fn number(&mut self, number: Decimal) -> io::Result<()> {
        let text = number.to_string();
        match text.parse::<f64>() {
            Ok(value) if text.len() <= 15 && !text.contains('e') => {
                self.put(|sheet, row, column| sheet.write_number(row, column, value).map(drop))
            }
            _ => self.cell(&text),
        }
    }

    fn end_row(&mut self) -> io::Result<()> {
        (self.row, self.column) = (self.row + 1, 0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx, open_workbook};

    use super::*;

    #[test]
    fn a_long_table_continues_on_further_sheets() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("long.xlsx");
        let fill = |book: &mut Workbook| {
            let mut cursor = Cursor { rows_per_sheet: 2, ..Cursor::new(book, "list") };
            cursor.header(["a", "b"])?;
            ["01", "02", "03", "04"].into_iter().try_for_each(|id| {
                cursor.name(id).and_then(|()| cursor.cell("x")).and_then(|()| cursor.end_row())
            })
        };
        write_book((&mut File::create(&path).unwrap(), &path), fill).unwrap();
        let sheets = open_workbook::<Xlsx<_>, _>(&path).unwrap().worksheets();
        let told = sheets.iter().map(|(name, cells)| {
            format!("{name}: {}", String::from_iter(cells.cells().map(|own| own.2.to_string())))
        });
        assert_eq!(Vec::from_iter(told), ["list: ab01x02x", "list 2: ab03x04x"]);
    }
}
