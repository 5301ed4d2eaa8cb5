//! The options that say where a market is, and settle what its files leave open.

use std::{ffi::OsString, path::PathBuf};

use clap::ValueEnum;
use fairseat::Unlisted;
use fairseat_io::{Cells, DecimalMark, ReadOptions, Role, TableName};

use crate::console::Failure;

const HEADING: &str = "Reading the market";

#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// A folder with schools.csv and applications.csv, a workbook with such sheets, a JSON file or a hospitals/residents text file
    #[arg(required_unless_present_all = ["schools", "applications"])]
    market: Option<PathBuf>,

    /// The schools table, as text or a workbook; FILE#SHEET picks a sheet
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    schools: Option<PathBuf>,

    /// The students' lists
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    applications: Option<PathBuf>,

    /// The students table
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    students: Option<PathBuf>,

    /// The schools' own lists
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    priorities: Option<PathBuf>,

    /// The header under which a column appears, such as student=RUT; may be repeated
    #[arg(long, value_name = "ROLE=HEADER", value_parser = role_and_header, help_heading = HEADING)]
    column: Vec<(Role, String)>,

    /// What the cells hold, where a table has one row for each student
    #[arg(long, value_enum, value_name = "WHAT", help_heading = HEADING)]
    cells: Option<CellsName>,

    /// What becomes of an applicant whom a school's own list leaves out [default: refused]
    #[arg(long, value_enum, value_name = "RULE", help_heading = HEADING)]
    unlisted: Option<UnlistedName>,

    /// The code page of text files, such as windows-1252 [default: UTF-8, or a guess with a warning]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,

    /// The decimal mark, for numbers such as 1,234 [default: what the table's other numbers show]
    #[arg(long, value_enum, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<MarkName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum CellsName {
    /// A matrix with a column for each school; higher is better
    Score,
    /// A matrix with a column for each school; lower is better
    Rank,
    /// A wide list of names, best first
    School,
}

#[derive(Clone, Copy, ValueEnum)]
enum UnlistedName {
    /// The school does not accept her
    Refused,
    /// She is in its lowest class
    Last,
}

#[derive(Clone, Copy, ValueEnum)]
enum MarkName {
    Point,
    Comma,
}

pub(crate) fn role_and_header(text: &str) -> Result<(Role, String), String> {
    let found = text.split_once('=').and_then(|(name, header)| {
        let role = Role::all().find(|role| role.as_str().eq_ignore_ascii_case(name.trim()))?;
        (!header.trim().is_empty()).then(|| (role, header.trim().into()))
    });
    found.ok_or_else(|| {
        let roles: Vec<_> = Role::all().map(Role::as_str).collect();
        format!("write ROLE=HEADER, where ROLE is one of {}", roles.join(", "))
    })
}

impl FileArgs {
    /// The argument that follows MARKET. Where the tables' own options stand in for MARKET, the parser
    /// has taken it for that.
    pub(crate) fn argument_after(
        &mut self,
        given: Option<OsString>,
        name: &str,
    ) -> Result<OsString, Failure> {
        let has_tables = self.schools.is_some() && self.applications.is_some();
        let missing =
            || Failure::new(format!("{name} is missing"), "Give it after the market. See --help.");
        given.or_else(|| self.market.take_if(|_| has_tables).map(Into::into)).ok_or_else(missing)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        let files = [
            (TableName::Schools, &self.schools),
            (TableName::Students, &self.students),
            (TableName::Applications, &self.applications),
            (TableName::Priorities, &self.priorities),
        ];
        options.files =
            files.into_iter().filter_map(|(table, path)| Some((table, path.clone()?))).collect();
        options.market.clone_from(&self.market);
        options.columns.clone_from(&self.column);
        options.encoding.clone_from(&self.encoding);
        options.cells = self.cells.map(|cells| match cells {
            CellsName::Score => Cells::Score,
            CellsName::Rank => Cells::Rank,
            CellsName::School => Cells::School,
        });
        options.unlisted = self.unlisted.map(|rule| match rule {
            UnlistedName::Refused => Unlisted::Refused,
            UnlistedName::Last => Unlisted::Last,
        });
        options.decimal_mark = self.decimal.map(|mark| match mark {
            MarkName::Point => DecimalMark::Point,
            MarkName::Comma => DecimalMark::Comma,
        });
        options
    }
}
