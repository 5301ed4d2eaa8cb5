//! A market as an `.xlsx` workbook. Names are text cells, which no spreadsheet runs or rounds.

use std::io::{self, Write};

use fairseat::{Decimal, Market};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError};

use super::{
    grid::Grid,
    staging::WriteError,
    tables::{TABLES, school_columns, write_table},
};
use crate::{
    read::TableName,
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

pub(super) fn write_workbook(market: &Market, sink: &mut impl Write) -> io::Result<()> {
    let mut book = Workbook::new();
    // A fixed date gives one market one file.
    let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(io::Error::other)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&date));
    for table in TABLES {
        let sheet = book.add_worksheet();
        sheet
            .set_name(table.as_str())
            .and_then(|sheet| sheet.set_freeze_panes(1, 0))
            .map_err(io::Error::other)?;
        write_table(market, table, &mut Cursor { sheet, row: 0, column: 0 })?;
        sheet.autofit();
    }
    sink.write_all(&book.save_to_buffer().map_err(io::Error::other)?)
}

struct Cursor<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    column: u16,
}

impl Cursor<'_> {
    fn put(
        &mut self,
        write: impl FnOnce(&mut Worksheet, u32, u16) -> Result<(), XlsxError>,
    ) -> io::Result<()> {
        self.column += 1;
        write(self.sheet, self.row, self.column - 1).map_err(io::Error::other)
    }
}

impl Grid for Cursor<'_> {
    fn cell(&mut self, text: &str) -> io::Result<()> {
        self.put(|sheet, row, column| sheet.write_string(row, column, text).map(drop))
    }

    /// Only a name that reading would take an apostrophe from needs one more.
    fn name(&mut self, name: &str) -> io::Result<()> {
        if cell_to_name(name) == name { self.cell(name) } else { self.cell(&name_to_cell(name)) }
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
