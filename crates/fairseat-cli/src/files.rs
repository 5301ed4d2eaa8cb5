//! The options that say where a market is. Those that settle what its files leave open are declared
//! with the reader.

use std::{ffi::OsString, path::PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fairseat_io::{Cells, ReadOptions, TableName, named::Named};

use crate::console::Failure;

#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// A folder with schools.csv and applications.csv, a workbook with such sheets, a JSON file or a hospitals/residents text file
    #[arg(required_unless_present = "applications")]
    market: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) tables: TableArgs,

    /// What the cells hold, where a table has a row for each list; TABLE=WHAT speaks of one table, and may be repeated
    #[arg(long, value_name = "[TABLE=]WHAT", value_parser = cells_parser(), help_heading = ReadOptions::HEADING)]
    cells: Vec<(Option<TableName>, Cells)>,

    #[command(flatten)]
    read: ReadOptions,
}

fn cells_parser() -> impl TypedValueParser<Value = (Option<TableName>, Cells)> {
    let help = |cells| match cells {
        Cells::Score => "A matrix with a column for each school; higher is better",
        Cells::Rank => "A matrix with a column for each school; lower is better",
        _ => "A wide list of names, best first",
    };
    let plain = Cells::all().map(|cells| PossibleValue::new(cells.as_str()).help(help(cells)));
    let of_tables = TableName::all().flat_map(|table| {
        Cells::all().map(move |cells| {
            PossibleValue::new(format!("{}={}", table.as_str(), cells.as_str())).hide(true)
        })
    });
    PossibleValuesParser::new(plain.chain(of_tables)).try_map(|text| {
        let (table, cells) =
            text.split_once('=').map_or((None, &*text), |(table, cells)| (Some(table), cells));
        Ok::<_, String>((table.map(TableName::from_name).transpose()?, Cells::from_name(cells)?))
    })
}

/// A file for each table, and the policy.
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

    /// Pairs of siblings, for a policy with links [default: the file that the policy names]
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    siblings: Option<PathBuf>,

    /// The district's rules: criteria, blocks of seats, guarantees and families [default: policy.toml in the market's folder]
    #[arg(long, value_name = "FILE", help_heading = ReadOptions::HEADING)]
    pub(crate) policy: Vec<PathBuf>,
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
            (TableName::Siblings, &self.siblings),
        ];
        options.files =
            files.into_iter().filter_map(|(table, path)| Some((table, path.clone()?))).collect();
        (options.market, options.policy) = (market.cloned(), self.policy.first().cloned());
        options
    }

    pub(crate) fn check_one_policy(&self) -> Result<(), Failure> {
        match self.policy.len() {
            0 | 1 => Ok(()),
            _ => Err(Failure::new(
                "--policy is given more than once",
                "Give one. fairseat compare takes two.",
            )),
        }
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
        let has_schools = self.tables.schools.is_some() || self.read.capacity.is_some();
        let has_tables = has_schools && self.tables.applications.is_some();
        let missing =
            || Failure::new(format!("{name} is missing"), "Give it after the market. See --help.");
        given.or_else(|| self.market.take_if(|_| has_tables).map(Into::into)).ok_or_else(missing)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let options = self.tables.put_into(self.read.clone(), self.market.as_ref());
        self.cells.iter().fold(options, |options, &(table, cells)| match table {
            Some(table) => options.with_table_cells(table, cells),
            None => options.with_cells(cells),
        })
    }

    pub(crate) fn check(&self) -> Result<(), Failure> {
        let disagrees =
            |own: &(_, Cells)| self.cells.iter().any(|other| own.0 == other.0 && own.1 != other.1);
        match self.cells.iter().any(disagrees) {
            true => Err(Failure::new(
                "--cells is given twice for the same tables",
                "Name each table, as in --cells applications=rank --cells priorities=score.",
            )),
            false => Ok(()),
        }
    }
}
