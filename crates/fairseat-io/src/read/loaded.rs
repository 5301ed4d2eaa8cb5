//! What reading a market tells back.

use std::{path::PathBuf, sync::Arc, time::SystemTime};

use fairseat::{Late, Market, Response, SchoolId, StudentId, TieBreak};

use super::options::{ReadOptions, Role, TableName};
use crate::{
    diagnostic::{Diagnostic, Origin, quoted},
    text::printable,
};

/// A market, and what was doubtful about its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedMarket {
    /// The market.
    pub market: Market,
    /// What the user should hear, though it did not stop the reading.
    pub warnings: Vec<Diagnostic>,
    /// Each file or sheet that was read, and how.
    pub tables: Vec<TableRead>,
    /// The applications that the school's own list refused. They are not in the market.
    pub refused: Vec<(StudentId, SchoolId)>,
    /// Each student's text in the column [`ReadOptions::by`].
    #[doc(hidden)]
    pub by: Option<Vec<String>>,
    pub(crate) origin: Reading,
}

impl LoadedMarket {
    /// The market as it was read, if this one is in a later round.
    #[doc(hidden)]
    pub fn as_read(&self) -> Option<&Arc<Self>> {
        Some(&self.origin.round.as_ref()?.given)
    }

    /// How a later round's market differs from that of the round before, kind by kind.
    pub(crate) fn changes(&self) -> &[MarketChange] {
        self.origin.round.as_ref().map_or(&[], |round| &round.changes)
    }

    /// One line that names each column that was not used, with its file or sheet, if there is any. It is
    /// safe for a terminal.
    #[doc(hidden)]
    pub fn unused_columns(&self) -> Option<String> {
        let tables = self.tables.iter().filter(|read| !read.ignored.is_empty()).map(|read| {
            let headers: Vec<_> = read.ignored.iter().map(|header| quoted(header)).collect();
            let origin = Origin { path: read.path.clone(), sheet: read.sheet.clone() };
            format!("{} in {}", headers.join(", "), origin.name())
        });
        let line = tables.collect::<Vec<_>>().join("; ");
        (!line.is_empty()).then(|| printable(&line))
    }
}

/// A market that was not read from files, with no warnings. No result on it can be recorded.
impl From<Market> for LoadedMarket {
    fn from(market: Market) -> Self {
        let origin = Reading {
            options: ReadOptions::default(),
            market: market.clone(),
            time: SystemTime::now(),
            corrections: Vec::new(),
            round: None,
        };
        let (warnings, tables, refused, by) = Default::default();
        Self { market, warnings, tables, refused, by, origin }
    }
}

/// What a run's record needs to know of the reading, whatever a caller does to the public fields.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) market: Market,
    /// When it began.
    pub(crate) time: SystemTime,
    /// What the first release misread in these files.
    pub(crate) corrections: Vec<Diagnostic>,
    /// Given if the market is in a later round.
    pub(crate) round: Option<Arc<RoundOrigin>>,
}

/// What a later round was made from.
#[derive(Debug)]
pub(crate) struct RoundOrigin {
    /// The market as it was read.
    pub(crate) given: Arc<LoadedMarket>,
    /// The folder of the round before and the digest of its record, unless that or the responses came from memory.
    pub(crate) after: Option<(PathBuf, String)>,
    /// The folders of all earlier rounds that were found.
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) responses: Option<TableRead>,
    pub(crate) response_columns: Vec<(Role, String)>,
    pub(crate) no_response: Response,
    pub(crate) late: Option<Late>,
    /// These are handed on even if this round has no ties.
    pub(crate) lottery: (Option<String>, TieBreak),
    pub(crate) changes: Vec<MarketChange>,
}

/// One way in which a market differs from that of the round before. A text is empty where it does not apply.
#[derive(Debug)]
pub(crate) struct MarketChange {
    pub(crate) kind: MarketChangeKind,
    pub(crate) student: String,
    pub(crate) school: String,
    pub(crate) before: String,
    pub(crate) after: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MarketChangeKind {
    NewStudent,
    MissingStudent,
    NewSchool,
    ClosedSchool,
    Capacity,
    List,
    Priority,
    Policy,
}

impl MarketChangeKind {
    pub(crate) fn as_str(self) -> &'static str {
        [
            "new_student",
            "missing_student",
            "new_school",
            "closed_school",
            "capacity",
            "list",
            "priority",
            "policy",
        ][self as usize]
    }
}

/// How one file or sheet was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRead {
    /// Which table it was; `None` for a file that holds the whole market, and for the policy.
    pub table: Option<TableName>,
    /// The file.
    pub path: PathBuf,
    /// The sheet, in a workbook.
    pub sheet: Option<String>,
    /// Its shape.
    pub layout: Layout,
    /// The headers that had a role.
    pub columns: Vec<(Role, String)>,
    /// The headers of the columns of reserves.
    pub reserves: Vec<String>,
    /// The headers of the columns that the policy goes by.
    pub facts: Vec<String>,
    /// The headers of the columns that were not used.
    pub ignored: Vec<String>,
    /// Whether its rows were read as columns.
    pub is_transposed: bool,
}

impl TableRead {
    pub(crate) fn new(
        table: Option<TableName>,
        Origin { path, sheet }: Origin,
        layout: Layout,
    ) -> Self {
        let (columns, reserves, facts, ignored) = Default::default();
        Self { table, path, sheet, layout, columns, reserves, facts, ignored, is_transposed: false }
    }
}

/// The shape of a table or file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each school, student or pair.
    Standard,
    /// A row for each list.
    Wide,
    /// A row for each student, and a column for each school.
    Matrix,
    /// The three dictionaries of the Python package `matching`.
    Json,
    /// The hospitals/residents text format.
    HospitalsResidents,
    /// A district's rules, as in `policy.toml`.
    Policy,
}
