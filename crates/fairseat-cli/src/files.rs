//! The options that say where a market is. Those that settle what its files leave open are declared
//! with the reader.

use std::{ffi::OsString, path::PathBuf};

use fairseat_io::{ReadOptions, TableName};

use crate::console::Failure;

#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// A folder with schools.csv and applications.csv, a workbook with such sheets, a JSON file or a hospitals/residents text file
    #[arg(required_unless_present_all = ["schools", "applications"])]
    market: Option<PathBuf>,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten)]
    read: ReadOptions,
}

/// A file for each table.
#[derive(clap::Args)]
pub(crate) struct TableArgs {
    /// The schools table, as text or a workbook; FILE#SHEET picks a sheet
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    schools: Option<PathBuf>,

    /// The students' lists
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    applications: Option<PathBuf>,

    /// The students table
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    students: Option<PathBuf>,

    /// The schools' own lists
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    priorities: Option<PathBuf>,
}

impl TableArgs {
    /// The options, with this market and these tables as their inputs.
    pub(crate) fn put_into(
        &self,
        mut options: ReadOptions,
        market: Option<&PathBuf>,
    ) -> ReadOptions {
        let files = [
            (TableName::Schools, &self.schools),
            (TableName::Students, &self.students),
            (TableName::Applications, &self.applications),
            (TableName::Priorities, &self.priorities),
        ];
        options.files =
            files.into_iter().filter_map(|(table, path)| Some((table, path.clone()?))).collect();
        options.market = market.cloned();
        options
    }
}

impl FileArgs {
    /// The argument that follows MARKET. Where the tables' own options stand in for MARKET, the parser
    /// has taken it for that.
    pub(crate) fn argument_after(
        &mut self,
        given: Option<OsString>,
        name: &str,
    ) -> Result<OsString, Failure> {
        let has_tables = self.tables.schools.is_some() && self.tables.applications.is_some();
        let missing =
            || Failure::new(format!("{name} is missing"), "Give it after the market. See --help.");
        given.or_else(|| self.market.take_if(|_| has_tables).map(Into::into)).ok_or_else(missing)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        self.tables.put_into(self.read.clone(), self.market.as_ref())
    }
}
