//! Files to a market, one way for every table:
//!
//! ```text
//! source → csv or sheet → batch → table → layout → values → intake → validate
//! ```
//!
//! A table's rows come in batches. Any thread splits a batch and turns it into values, a column at a time,
//! and the batches are added to the market in the file's order. CSV is streamed, so reading it takes little
//! memory beyond the market's own. JSON and hospitals/residents text join at the layout.

mod assignment;
mod batch;
mod csv;
mod findings;
mod intake;
mod kept;
mod layout;
mod loaded;
mod options;
mod policy;
mod preview;
mod responses;
mod sheet;
mod source;
mod table;
mod validate;
mod values;
mod words;

use std::{collections::BTreeMap, path::Path};

pub use assignment::LoadedPairs;
use intake::state::Intake;
pub(crate) use kept::{FACT_PREFIX, NUMBER_PREFIX};
pub use loaded::{Layout, LoadedMarket, TableRead};
pub(crate) use loaded::{MarketChange, MarketChangeKind, RoundOrigin};
pub use options::{Cells, DateOrder, DecimalMark, ReadOptions, Role, TableName};
use policy::file::PolicyFile;
pub use policy::file::{POLICY_SCHEMA, parse_policy};
pub(crate) use policy::tokens::{KEYWORDS, is_iso_date, is_name_character};
pub use preview::{Preview, sheet_names};
pub use responses::Responses;
use source::find::{self, Source, Sources};
pub(crate) use source::folder::Folder;
pub use source::memory::MemoryTable;
pub(crate) use source::policy::POLICY_FILE;
use table::open::Opener;
pub(crate) use words::headers::{group_key, is_plain_header};

use crate::{
    diagnostic::{Checked, Diagnostic, ReadError},
    privacy::Readers,
};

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
        let loaded = self.read_from(&progress, |warnings| find::find(self, warnings))?;
        // The market remembers who may read its files now, and its outputs are for no others.
        let readers = Readers::default().and_of_files(loaded.tables.iter().map(|read| &read.path));
        readers.0.into_iter().for_each(|accounts| loaded.market.note_readers(accounts));
        Ok(loaded)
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
        self.read_from(&|_, _| {}, |_| {
            let has_files = self.market.is_some() || !self.files.is_empty();
            if has_files || !find::needed(self).all(|table| tables.contains_key(&table)) {
                let remedy = "Give at least the schools and the applications, and no files.";
                return Err(Diagnostic::new(
                    "the market".as_ref(),
                    "is not whole in memory",
                    remedy,
                )
                .into());
            }
            let tables = tables.into_iter().map(|(name, table)| (name, Source::Memory(table)));
            Ok(Sources { tables: tables.collect(), whole: None })
        })
    }

    fn read_from(
        &self,
        progress: &(dyn Fn(u64, u64) + Sync),
        find: impl FnOnce(&mut Vec<Diagnostic>) -> Checked<Sources>,
    ) -> Result<LoadedMarket, ReadError> {
        let mut intake = Intake::new(self);
        // This gives only a problem that ends the reading. The others are in the intake's findings.
        let read = Opener::new(self, progress).and_then(|opener| {
            let Sources { mut tables, whole } = find(&mut intake.findings.warnings)?;
            let file = source::policy::find(self, &mut intake.findings.warnings)?
                .map(|path| PolicyFile::read(&path));
            intake.use_policy(
                file.or(self.policy_text.as_deref().map(PolicyFile::of_text)).transpose()?,
            );
            let given = tables.remove(&TableName::Siblings);
            let links = policy::links::find(
                given,
                intake.policy.as_ref(),
                self,
                &mut intake.findings.warnings,
            )?;
            layout::read_tables(tables, &opener, &mut intake)?;
            if let Some((path, layout)) = whole {
                layout::read_whole((&path, layout), &opener, &mut intake)?;
            }
            layout::read_tables(
                links.map(|source| (TableName::Siblings, source)),
                &opener,
                &mut intake,
            )
        });
        intake.findings.keep(read);
        intake.finish()
    }
}

impl LoadedMarket {
    /// The market read again, with a column kept as [`by`](Self::by); or `None` if it did not come from files.
    #[doc(hidden)]
    pub fn read_by(&self, header: &str) -> Option<Result<Self, ReadError>> {
        let options = ReadOptions { by: Some(header.into()), ..self.origin.options.clone() };
        (options.market.is_some() || !options.files.is_empty()).then(|| options.read())
    }
}
