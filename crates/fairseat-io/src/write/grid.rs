//! A table that is written cell by cell, and its form as CSV.

use std::io::{self, Write};

use fairseat::Decimal;

use crate::text::name_to_cell;

/// Where a table's cells go, from left to right and row by row.
pub(crate) trait Grid {
    fn cell(&mut self, text: &str) -> io::Result<()>;

    /// A user's text, which must stay text in a spreadsheet.
    fn name(&mut self, name: &str) -> io::Result<()>;

    fn number(&mut self, number: Decimal) -> io::Result<()>;

    fn end_row(&mut self) -> io::Result<()>;

    fn count(&mut self, count: u32) -> io::Result<()> {
        self.number(count.into())
    }

    fn optional(&mut self, number: Option<Decimal>) -> io::Result<()> {
        match number {
            Some(number) => self.number(number),
            None => self.cell(""),
        }
    }

    fn yes_or_no(&mut self, answer: bool) -> io::Result<()> {
        self.cell(if answer { "yes" } else { "no" })
    }

    /// A header may hold a group's name.
    fn header<'a>(&mut self, headers: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
        headers.into_iter().try_for_each(|header| self.name(header))?;
        self.end_row()
    }
}

/// A CSV writer that keeps names from being run as formulas, and passes on the sink's own errors.
/// It gathers each row, which the writer takes much faster than single cells.
pub(crate) struct Sheet<W: Write>(csv::Writer<W>, csv::ByteRecord);

impl<W: Write> Sheet<W> {
    pub(crate) fn new(sink: W) -> Self {
        Self(
            csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(sink),
            csv::ByteRecord::new(),
        )
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> Grid for Sheet<W> {
    fn cell(&mut self, text: &str) -> io::Result<()> {
        self.1.push_field(text.as_bytes());
        Ok(())
    }

    fn name(&mut self, name: &str) -> io::Result<()> {
        self.cell(&name_to_cell(name))
    }

    fn number(&mut self, number: Decimal) -> io::Result<()> {
        match number.to_u32() {
            Some(count) => self.count(count),
            None => self.cell(&number.to_string()),
        }
    }

    fn count(&mut self, count: u32) -> io::Result<()> {
        self.cell(itoa::Buffer::new().format(count))
    }

    fn end_row(&mut self) -> io::Result<()> {
        let written = self.0.write_byte_record(&self.1).map_err(io_error);
        self.1.clear();
        written
    }
}

/// The `csv` crate's own conversion hides the kind, and with it a closed pipe.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
        _ => error.into(),
    }
}
