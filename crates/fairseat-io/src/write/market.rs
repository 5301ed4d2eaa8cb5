//! A market as a folder of standard tables.

use std::{
    array,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use fairseat::{Decimal, Market, Priority};

use super::Sheet;
use crate::{
    folder::{APPLICATIONS, Folder, PRIORITIES, SCHOOLS, STUDENTS},
    printable,
    text::is_plain_name,
};

/// What [`write_market`] does where the folder has a market's tables already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Writes nothing, and fails.
    Refuse,
    /// Replaces the tables of the same names. Other files stay.
    Replace,
}

/// Why a market was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// A table exists, and [`Existing::Refuse`] was asked for.
    #[error("{} exists already", shown(path))]
    #[non_exhaustive]
    Exists {
        /// The table.
        path: PathBuf,
    },
    /// A file would not be replaced, but would be read as a part of the new market.
    #[error("{} would be read as a part of the new market", shown(path))]
    #[non_exhaustive]
    InTheWay {
        /// The file.
        path: PathBuf,
    },
    /// A name has spaces around it or a control character. It would not read back the same, and
    /// another name draws another lottery.
    #[error("the name {name:?} would not read back the same")]
    #[non_exhaustive]
    UnreadableName {
        /// The name.
        name: String,
    },
    /// Writing failed.
    #[error("cannot write to {}: {}", shown(path), printable(&source.to_string()))]
    #[non_exhaustive]
    Io {
        /// The folder.
        path: PathBuf,
        /// The operating system's error.
        source: io::Error,
    },
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

type WriteTable = fn(&Market, &mut File) -> io::Result<()>;

/// `applications` goes last: in a new folder there is no market to read until it is there.
const TABLES: [(&str, WriteTable); 3] =
    [(SCHOOLS, write_schools), (STUDENTS, write_students), (APPLICATIONS, write_applications)];

/// Writes `schools.csv`, `students.csv` and `applications.csv`, and makes the folder if need be.
///
/// All three are written in full before any takes its name, so a full disk leaves earlier tables as
/// they were. The [crate's page](crate) has an example.
///
/// # Errors
///
/// If a table is in the way, a name would not read back the same, or writing fails.
pub fn write_market(
    market: &Market,
    folder: impl AsRef<Path>,
    existing: Existing,
) -> Result<(), WriteError> {
    let students = market.students().map(|student| market.student_name(student));
    let mut names = students.chain(market.schools().map(|school| market.school_name(school)));
    if let Some(name) = names.find(|name| name.trim() != *name || !is_plain_name(name)) {
        return Err(WriteError::UnreadableName { name: name.into() });
    }

    let folder = folder.as_ref();
    let failed = |source| WriteError::Io { path: folder.into(), source };
    fs::create_dir_all(folder).map_err(failed)?;
    let listing = Folder::list(folder).map_err(failed)?;
    if let Some(file) = listing.any_format(PRIORITIES) {
        return Err(WriteError::InTheWay { path: file.into() });
    }
    let mut targets = Vec::new();
    for (table, _) in TABLES {
        targets.push(match (&listing.files_named(table, "csv")[..], existing) {
            ([], _) => folder.join(format!("{table}.csv")),
            ([file, ..], Existing::Refuse) => return Err(WriteError::Exists { path: file.into() }),
            ([file], Existing::Replace) if !file.is_dir() => file.into(),
            ([.., file], Existing::Replace) => {
                return Err(WriteError::InTheWay { path: file.into() });
            }
        });
    }
    write_tables(market, folder, &targets).map_err(failed)
}

fn write_tables(market: &Market, folder: &Path, targets: &[PathBuf]) -> io::Result<()> {
    let staging = tempfile::Builder::new().prefix(".fairseat-").tempdir_in(folder)?;
    for (table, write) in TABLES {
        let mut file = File::create(staging.path().join(table))?;
        write(market, &mut file)?;
        file.sync_all()?;
    }
    let mut moves = TABLES.iter().zip(targets);
    moves.try_for_each(|((table, _), target)| fs::rename(staging.path().join(table), target))
}

fn write_schools(market: &Market, file: &mut File) -> io::Result<()> {
    let mut sheet = Sheet::new(file, ["school", "capacity"])?;
    for school in market.schools() {
        sheet.name(market.school_name(school))?;
        sheet.count(market.capacity(school))?;
        sheet.end_row()?;
    }
    sheet.finish()
}

fn write_students(market: &Market, file: &mut File) -> io::Result<()> {
    let students = || market.students().map(|student| market.student(student));
    let used = NumberColumns::used_by(
        students().map(|student| numbers(student.priority, student.lottery, None)),
    );
    let mut sheet = Sheet::new(file, ["student", "consent"].into_iter().chain(used.headers()))?;
    for student in students() {
        sheet.name(student.name)?;
        sheet.cell(if student.consent { "yes" } else { "no" })?;
        used.end_row(&mut sheet, numbers(student.priority, student.lottery, None))?;
    }
    sheet.finish()
}

fn write_applications(market: &Market, file: &mut File) -> io::Result<()> {
    let applications = || market.students().flat_map(|student| market.applications(student));
    let used = NumberColumns::used_by(
        applications().map(|row| numbers(row.priority, row.lottery, row.weight)),
    );
    let mut sheet =
        Sheet::new(file, ["student", "school", "rank"].into_iter().chain(used.headers()))?;
    for row in applications() {
        sheet.name(market.student_name(row.student))?;
        sheet.name(market.school_name(row.school))?;
        sheet.count(row.rank)?;
        used.end_row(&mut sheet, numbers(row.priority, row.lottery, row.weight))?;
    }
    sheet.finish()
}

/// A row's priority, score, lottery number and weight.
type Numbers = [Option<Decimal>; 4];

fn numbers(
    priority: Option<Priority>,
    lottery: Option<Decimal>,
    weight: Option<Decimal>,
) -> Numbers {
    match priority {
        Some(Priority::Class(class)) => [Some(class), None, lottery, weight],
        Some(Priority::Score(score)) => [None, Some(score), lottery, weight],
        None => [None, None, lottery, weight],
    }
}

/// The positions in [`Numbers`] at which some row of a table has a value.
struct NumberColumns(Vec<usize>);

impl NumberColumns {
    fn used_by(rows: impl Iterator<Item = Numbers>) -> Self {
        let used =
            rows.fold([false; 4], |used, row| array::from_fn(|at| used[at] || row[at].is_some()));
        Self((0..used.len()).filter(|&at| used[at]).collect())
    }

    fn headers(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&at| ["priority", "score", "lottery", "weight"][at])
    }

    fn end_row(&self, sheet: &mut Sheet<&mut File>, row: Numbers) -> io::Result<()> {
        for &at in &self.0 {
            sheet.cell(&row[at].map(|number| number.to_string()).unwrap_or_default())?;
        }
        sheet.end_row()
    }
}
