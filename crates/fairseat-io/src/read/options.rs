//! What a caller can say about a market's files.

use std::{collections::BTreeMap, path::PathBuf};

use fairseat::Unlisted;
use serde::{Deserialize, Serialize};

use crate::named::{self, impl_named};

/// One of a market's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TableName {
    /// Each school's capacity and reserves.
    Schools,
    /// Each student's consent and group, and the numbers that she has at every school.
    Students,
    /// The students' lists.
    Applications,
    /// The schools' own lists.
    Priorities,
    /// Pairs of siblings. It is read only under a policy with [links](fairseat::Siblings::Links).
    Siblings,
}

impl TableName {
    /// Those that are sought by their names.
    pub(crate) const OF_MARKET: [Self; 4] =
        [Self::Schools, Self::Students, Self::Applications, Self::Priorities];

    /// Every table.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::OF_MARKET.into_iter().chain([Self::Siblings])
    }

    /// The name of its file or sheet, such as `schools`.
    pub fn as_str(self) -> &'static str {
        ["schools", "students", "applications", "priorities", "siblings"][self as usize]
    }
}

/// What a column means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A student's name or id.
    Student,
    /// A school's name or id.
    School,
    /// A school's number of seats.
    Capacity,
    /// The school's place in the student's list.
    Rank,
    /// Her class at the school; lower is better.
    Priority,
    /// Her score at the school; higher is better.
    Score,
    /// Her lottery number; lower is better.
    Lottery,
    /// What the pair is worth.
    Weight,
    /// Whether she consents.
    Consent,
    /// Her group, for which schools may reserve seats.
    Group,
    /// A school's name for people to read, beside its id.
    Name,
    /// How much the student likes the school, in place of a rank; higher is better.
    Rating,
    /// The other student of a pair of siblings.
    Sibling,
    /// What a family says to its offer, in the responses of a later round.
    Response,
}

impl Role {
    const NAMED: [(Self, &'static str); 14] = [
        (Self::Student, "student"),
        (Self::School, "school"),
        (Self::Capacity, "capacity"),
        (Self::Rank, "rank"),
        (Self::Priority, "priority"),
        (Self::Score, "score"),
        (Self::Lottery, "lottery"),
        (Self::Weight, "weight"),
        (Self::Consent, "consent"),
        (Self::Group, "group"),
        (Self::Name, "name"),
        (Self::Rating, "rating"),
        (Self::Sibling, "sibling"),
        (Self::Response, "response"),
    ];

    /// Every role.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::NAMED.into_iter().map(|(role, _)| role)
    }

    /// Its standard header, such as `student`.
    pub fn as_str(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    /// Reads the value of a flag, `ROLE=HEADER`.
    #[doc(hidden)]
    pub fn with_header(text: &str) -> Result<(Self, String), String> {
        let found = text.split_once('=').and_then(|(name, header)| {
            let role = Self::all().find(|role| role.as_str().eq_ignore_ascii_case(name.trim()))?;
            (!header.trim().is_empty()).then(|| (role, header.trim().into()))
        });
        found.ok_or_else(|| {
            let roles: Vec<_> = Self::all().map(Self::as_str).collect();
            format!("write ROLE=HEADER, where ROLE is one of {}", roles.join(", "))
        })
    }
}

/// What the cells hold in a table with one row for each student or school.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cells {
    /// A matrix, with a column for each school; higher is better.
    Score,
    /// A matrix, with a column for each school; lower is better.
    Rank,
    /// A wide list: names, best first.
    School,
}

impl Cells {
    /// Every kind.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Score, Self::Rank, Self::School].into_iter()
    }

    /// Its name in the command and in files, such as `score`.
    pub fn as_str(self) -> &'static str {
        ["score", "rank", "school"][self as usize]
    }
}

/// The mark before a number's fraction. The other one then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    /// Every mark.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Point, Self::Comma].into_iter()
    }

    /// Its name in the command and in files, such as `point`.
    pub fn as_str(self) -> &'static str {
        ["point", "comma"][self as usize]
    }
}

/// Which comes first in a date such as `03/04/2027`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// It is the third of April.
    DayFirst,
    /// It is the fourth of March.
    MonthFirst,
}

impl DateOrder {
    /// Every order.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::DayFirst, Self::MonthFirst].into_iter()
    }

    /// Its name in the command and in files, such as `day-first`.
    pub fn as_str(self) -> &'static str {
        ["day-first", "month-first"][self as usize]
    }
}

impl_named!(
    DateOrder = "dates",
    TableName = "a table",
    Role = "a role in columns",
    Cells = "cells",
    DecimalMark = "decimal"
);

/// Settles what a market's files leave open. Each setting has a flag of the command, by which
/// messages name it.
///
/// ```
/// use fairseat_io::{ReadOptions, Role, TableName};
///
/// let folder = tempfile::tempdir()?;
/// let [seats, form] = ["seats.csv", "form.csv"].map(|name| folder.path().join(name));
/// std::fs::write(&seats, "Program;Vacancies\nHill;30\nLake;20\n")?;
/// std::fs::write(&form, "Timestamp,RUT,1st choice,2nd choice\n9:14,007,Lake,Hill\n")?;
///
/// let options = ReadOptions::default()
///     .with_file(TableName::Schools, seats)
///     .with_file(TableName::Applications, form)
///     .with_column(Role::Student, "RUT");
/// assert_eq!(options.read()?.market.application_count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
// This is the one declaration of an option: for Rust, for a run's record and for Python through serde,
// and for the command through clap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A folder of tables, a workbook, a JSON file or a hospitals/residents text file.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub market: Option<PathBuf>,

    /// Files to read in place of the market's tables. `book.xlsx#NAME` picks a workbook's sheet.
    #[serde(with = "named", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub files: Vec<(TableName, PathBuf)>,

    /// The district's rules, in place of any `policy.toml` in the market's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub policy: Option<PathBuf>,

    /// The same as text, in place of a file. The empty text is a policy that changes nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub policy_text: Option<String>,

    /// Headers and their roles, in every table that has them. `First+Last` joins two columns into one.
    #[serde(with = "named")]
    #[cfg_attr(feature = "clap", arg(
        long = "column", value_name = "ROLE=HEADER", value_parser = Role::with_header, help_heading = Self::HEADING,
        help = "The header under which a column appears, such as student=RUT, or student=First+Last to join two; may be repeated",
    ))]
    pub columns: Vec<(Role, String)>,

    /// Headers of columns that play no part, whatever they look like.
    #[serde(rename = "ignore", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "clap", arg(
        long = "ignore", value_name = "HEADER", help_heading = Self::HEADING,
        help = "A column that plays no part, whatever it looks like; may be repeated",
    ))]
    pub ignored: Vec<String>,

    /// What the cells of a matrix or a wide list hold.
    #[serde(with = "named")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub cells: Option<Cells>,

    /// The same for single tables. It goes before [`cells`](Self::cells).
    #[serde(with = "named", skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub table_cells: BTreeMap<TableName, Cells>,

    /// Tables whose rows and columns are swapped.
    #[serde(with = "named", rename = "transpose", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "clap", arg(
        long = "transpose", value_name = "TABLE", value_parser = named::one_of::<TableName>(&[]), help_heading = Self::HEADING,
        help = "A table to read with its rows as columns; may be repeated",
    ))]
    pub transposed: Vec<TableName>,

    /// The seats of each school that has no capacity of its own. With it, the schools table may be
    /// left out: the schools are then those that the students list.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(
        long, value_name = "N", help_heading = Self::HEADING,
        help = "The seats of each school that has no capacity of its own; the schools table may then be left out",
    ))]
    pub capacity: Option<u32>,

    /// What becomes of an applicant whom a school's own list leaves out.
    #[serde(with = "named")]
    #[cfg_attr(feature = "clap", arg(
        long, value_name = "RULE", help_heading = Self::HEADING,
        help = "What becomes of an applicant whom a school's own list leaves out [default: refused]",
        value_parser = named::one_of(&[
            (Unlisted::Refused, "The school does not accept her"),
            (Unlisted::Last, "She is in its lowest class"),
        ]),
    ))]
    pub unlisted: Option<Unlisted>,

    /// The encoding of text files without a byte-order mark, such as `windows-1252`.
    #[cfg_attr(feature = "clap", arg(
        long, value_name = "NAME", help_heading = Self::HEADING,
        help = "The code page of text files, such as windows-1252 [default: UTF-8, or a guess with a warning]",
    ))]
    pub encoding: Option<String>,

    /// The decimal mark of numbers that are written as text.
    #[serde(with = "named", rename = "decimal")]
    #[cfg_attr(feature = "clap", arg(
        long = "decimal", value_name = "MARK", value_parser = named::one_of::<DecimalMark>(&[]), help_heading = Self::HEADING,
        help = "The decimal mark, for numbers such as 1,234 [default: what the table's other numbers show]",
    ))]
    pub decimal_mark: Option<DecimalMark>,

    /// Which comes first in dates that end with the year.
    #[serde(with = "named", rename = "dates", skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "clap", arg(
        long = "dates", value_name = "ORDER", value_parser = named::one_of::<DateOrder>(&[]), help_heading = Self::HEADING,
        help = "Which comes first in a date such as 03/04/2027 [default: what the column's other dates show]",
    ))]
    pub date_order: Option<DateOrder>,

    /// Whether every warning is an error.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "clap", arg(
        long, help_heading = Self::HEADING,
        help = "Make every warning an error, for a run that will be published",
    ))]
    pub strict: bool,

    /// A column of the students to keep as text, for [`LoadedMarket::by`](crate::LoadedMarket::by).
    #[doc(hidden)]
    #[serde(skip)]
    #[cfg_attr(feature = "clap", arg(skip))]
    pub by: Option<String>,
}

impl ReadOptions {
    /// The heading of these flags in the command's help.
    #[doc(hidden)]
    pub const HEADING: &'static str = "Reading the market";

    /// Sets [`market`](Self::market).
    pub fn with_market(self, path: impl Into<PathBuf>) -> Self {
        Self { market: Some(path.into()), ..self }
    }

    /// Adds to [`files`](Self::files), in place of any earlier file for that table.
    pub fn with_file(mut self, table: TableName, path: impl Into<PathBuf>) -> Self {
        self.files.retain(|file| file.0 != table);
        self.files.push((table, path.into()));
        self
    }

    /// Adds to [`columns`](Self::columns).
    pub fn with_column(mut self, role: Role, header: impl Into<String>) -> Self {
        self.columns.push((role, header.into()));
        self
    }

    /// Sets [`cells`](Self::cells).
    pub fn with_cells(self, cells: Cells) -> Self {
        Self { cells: Some(cells), ..self }
    }

    /// Adds to [`table_cells`](Self::table_cells).
    pub fn with_table_cells(mut self, table: TableName, cells: Cells) -> Self {
        self.table_cells.insert(table, cells);
        self
    }

    pub(crate) fn cells_of(&self, table: TableName) -> Option<Cells> {
        self.table_cells.get(&table).copied().or(self.cells)
    }

    /// Adds to [`ignored`](Self::ignored).
    pub fn with_ignored(mut self, header: impl Into<String>) -> Self {
        self.ignored.push(header.into());
        self
    }

    /// Adds to [`transposed`](Self::transposed).
    pub fn with_transposed(mut self, table: TableName) -> Self {
        self.transposed.push(table);
        self
    }

    /// Sets [`capacity`](Self::capacity).
    pub fn with_capacity(self, seats: u32) -> Self {
        Self { capacity: Some(seats), ..self }
    }

    /// Sets [`date_order`](Self::date_order).
    pub fn with_date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Sets [`strict`](Self::strict).
    pub fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Sets [`policy`](Self::policy).
    pub fn with_policy(self, path: impl Into<PathBuf>) -> Self {
        Self { policy: Some(path.into()), ..self }
    }

    /// Sets [`policy_text`](Self::policy_text).
    pub fn with_policy_text(self, text: impl Into<String>) -> Self {
        Self { policy_text: Some(text.into()), ..self }
    }

    /// Sets [`unlisted`](Self::unlisted).
    pub fn with_unlisted(self, unlisted: Unlisted) -> Self {
        Self { unlisted: Some(unlisted), ..self }
    }

    /// Sets [`encoding`](Self::encoding).
    pub fn with_encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Sets [`decimal_mark`](Self::decimal_mark).
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }
}
