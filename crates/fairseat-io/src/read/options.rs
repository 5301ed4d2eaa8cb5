//! What a caller can say about a market's files, and what reading them tells back.

use std::{path::PathBuf, time::SystemTime};

use fairseat::{Market, SchoolId, StudentId, Unlisted};

use crate::Diagnostic;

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
}

impl TableName {
    pub(crate) const ALL: [Self; 4] =
        [Self::Schools, Self::Students, Self::Applications, Self::Priorities];

    /// Every table.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// The name of its file or sheet, such as `schools`.
    pub fn as_str(self) -> &'static str {
        ["schools", "students", "applications", "priorities"][self as usize]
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
}

impl Role {
    const NAMED: [(Self, &'static str); 11] = [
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
    ];

    /// Every role.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::NAMED.into_iter().map(|(role, _)| role)
    }

    /// Its standard header, such as `student`.
    pub fn as_str(self) -> &'static str {
        Self::NAMED[self as usize].1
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A folder of tables, a workbook, a JSON file or a hospitals/residents text file.
    pub market: Option<PathBuf>,
    /// Files to read in place of the market's tables. `book.xlsx#NAME` picks a workbook's sheet.
    pub files: Vec<(TableName, PathBuf)>,
    /// Headers and their roles, in every table that has them.
    pub columns: Vec<(Role, String)>,
    /// What the cells of a matrix or a wide list hold.
    pub cells: Option<Cells>,
    /// What becomes of an applicant whom a school's own list leaves out.
    pub unlisted: Option<Unlisted>,
    /// The encoding of text files without a byte-order mark, such as `windows-1252`.
    pub encoding: Option<String>,
    /// The decimal mark of numbers that are written as text.
    pub decimal_mark: Option<DecimalMark>,
}

impl ReadOptions {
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
    pub(crate) origin: Reading,
}

/// What a run's record needs to know of the reading, whatever a caller does to the public fields.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) market: Market,
    /// When it began.
    pub(crate) time: SystemTime,
}

/// How one file or sheet was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRead {
    /// Which table it was; `None` for a file that holds the whole market.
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
    /// The headers of the columns that were not used.
    pub ignored: Vec<String>,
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
}
