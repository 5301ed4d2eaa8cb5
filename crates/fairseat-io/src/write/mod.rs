//! Markets, assignments and lattices to CSV and JSON: UTF-8, commas and LF line ends.

mod assignment;
mod lattice;
mod market;

use std::io::{self, Write};

pub use assignment::write_assignment;
pub(crate) use lattice::{buffered, rotation_number, set_name};
pub use lattice::{write_assignment_lines, write_pairs, write_rotations};
pub use market::{Existing, WriteError, write_market};

use crate::text::name_to_cell;

/// A CSV writer that keeps names from being run as formulas, and passes on the sink's own errors.
struct Sheet<W: Write>(csv::Writer<W>);

impl<W: Write> Sheet<W> {
    fn new<'a>(sink: W, header: impl IntoIterator<Item = &'a str>) -> io::Result<Self> {
        let mut sheet = Self(csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(sink));
        sheet.0.write_record(header).map_err(io_error)?;
        Ok(sheet)
    }

    fn cell(&mut self, text: &str) -> io::Result<()> {
        self.0.write_field(text).map_err(io_error)
    }

    fn name(&mut self, name: &str) -> io::Result<()> {
        self.cell(&name_to_cell(name))
    }

    fn count(&mut self, count: u32) -> io::Result<()> {
        self.cell(itoa::Buffer::new().format(count))
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.0.write_record(None::<&str>).map_err(io_error)
    }

    fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The `csv` crate's own conversion hides the kind, and with it a closed pipe.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
        _ => error.into(),
    }
}
