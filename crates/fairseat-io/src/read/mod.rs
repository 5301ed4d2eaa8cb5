//! Files to a market, one way: bytes → text → records → table → layout → intake → the builder.
//!
//! A workbook joins at the records, and JSON and hospitals/residents text at the layout. CSV is
//! streamed, so reading it takes little memory beyond the market's own.

mod archive;
mod assignment;
mod cells;
mod columns;
mod decode;
mod doubts;
mod finish;
mod folder;
mod groups;
mod headers;
mod intake;
mod layout;
mod lines;
mod names;
mod numbers;
mod options;
mod preamble;
mod records;
mod sources;
mod stops;
mod suggest;
mod table;
mod text_file;
mod workbook;

use std::{io, path::Path};

pub use assignment::LoadedPairs;
pub(crate) use folder::Folder;
use intake::Intake;
pub(crate) use names::folded;
pub use options::{
    Cells, DecimalMark, Layout, LoadedMarket, ReadOptions, Role, TableName, TableRead,
};
use text_file::Encodings;

use crate::{Diagnostic, ReadError, diagnostic::Checked};

/// Reads a folder of tables, a workbook, a JSON file or a hospitals/residents text file, with the
/// default [`ReadOptions`]. The [crate's page](crate) has an example.
///
/// # Errors
///
/// As [`ReadOptions::read`].
pub fn read_market(path: impl AsRef<Path>) -> Result<LoadedMarket, ReadError> {
    ReadOptions::default().with_market(path.as_ref()).read()
}

impl ReadOptions {
    /// Reads the market.
    ///
    /// # Errors
    ///
    /// With up to 20 problems, each naming its file, sheet, line, column, value and remedy.
    pub fn read(&self) -> Result<LoadedMarket, ReadError> {
        let mut intake = Intake::new(self);
        let read = read_all(&mut intake);
        intake.findings.keep(read);
        intake.finish()
    }
}

/// Returns only a problem that ends the reading. The others are in the intake's findings.
fn read_all(intake: &mut Intake<'_>) -> Checked<()> {
    intake.encodings = Encodings::new(intake.options.encoding.as_deref())?;
    let sources = sources::find(intake.options, &mut intake.findings.warnings)?;
    for (table, source) in sources.tables {
        layout::read_table(table, source, intake)?;
    }
    sources.whole.map_or(Ok(()), |(path, layout)| layout::read_whole(&path, layout, intake))
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let remedy = "Check that you may read it, and that no other program has locked it.";
    Diagnostic::new(path, format!("cannot be read: {error}"), remedy)
}
