//! Files to a market, one way: bytes → text → records → table → layout → intake → the builder.
//!
//! A workbook joins at the records, and JSON and hospitals/residents text at the layout. CSV is
//! streamed, so reading it takes little memory beyond the market's own.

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
mod loaded;
mod memory;
mod names;
mod numbers;
mod options;
mod plain;
mod preamble;
mod progress;
mod records;
mod sheet;
mod sources;
mod stops;
mod suggest;
mod table;
mod text_file;

use std::{collections::BTreeMap, io, path::Path};

pub use assignment::LoadedPairs;
pub(crate) use folder::Folder;
use intake::Intake;
pub use loaded::{Layout, LoadedMarket, TableRead};
pub use memory::MemoryTable;
pub(crate) use names::folded;
pub use options::{Cells, DecimalMark, ReadOptions, Role, TableName};
use progress::Progress;
use sources::Source;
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
        self.read_with_progress(|_, _| {})
    }

    /// The same, where `progress` is told now and then how many bytes of a CSV table have been read,
    /// and how many it has. Each table counts from 0.
    ///
    /// # Errors
    ///
    /// As [`Self::read`].
    pub fn read_with_progress(
        &self,
        progress: impl Fn(u64, u64) + Sync,
    ) -> Result<LoadedMarket, ReadError> {
        let mut intake = Intake::new(self);
        intake.progress = Progress::new(&progress);
        let read = read_all(&mut intake);
        intake.findings.keep(read);
        intake.finish().inspect(crate::write::privacy::note_readers)
    }

    /// Reads a market from tables in memory, in any layout that a file may have. The options'
    /// [`market`](Self::market) and [`files`](Self::files) must be empty.
    ///
    /// ```
    /// use fairseat_io::{MemoryTable, ReadOptions, TableName};
    ///
    /// let mut schools = MemoryTable::new(["school", "capacity"]);
    /// schools.push_row([("Hill", false), ("30", true)].into_iter());
    /// let mut lists = MemoryTable::new(["Student ID", "1st choice"]);
    /// lists.push_row([("007", false), ("Hill", false)].into_iter());
    /// let tables = [(TableName::Schools, schools), (TableName::Applications, lists)];
    /// assert_eq!(ReadOptions::default().read_tables(tables.into())?.market.application_count(), 1);
    /// # Ok::<(), fairseat_io::ReadError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Self::read`]. A problem's path is the name of its table.
    pub fn read_tables(
        &self,
        tables: BTreeMap<TableName, MemoryTable>,
    ) -> Result<LoadedMarket, ReadError> {
        let mut intake = Intake::new(self);
        let needed = [TableName::Schools, TableName::Applications];
        let read = if self.market.is_some()
            || !self.files.is_empty()
            || !needed.iter().all(|table| tables.contains_key(table))
        {
            let remedy = "Give at least the schools and the applications, and no files.";
            Err(Diagnostic::new("the market".as_ref(), "is not whole in memory", remedy).into())
        } else {
            tables.into_iter().try_for_each(|(name, table)| {
                layout::read_table(name, Source::Memory(table), &mut intake)
            })
        };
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
