//! Files to a market, one way: bytes → text → records → table → layout → the builder.
//!
//! Files are streamed, so reading takes little memory beyond the market's own.

mod cells;
mod decode;
mod doubts;
mod records;
mod standard;
mod stops;
mod suggest;
mod table;

use std::{io, path::Path};

use fairseat::Market;

use crate::{
    Diagnostic, ReadError,
    diagnostic::{Checked, Findings},
    folder::Folder,
};

/// A market, and what was doubtful about its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedMarket {
    /// The market.
    pub market: Market,
    /// What the user should hear, though it did not stop the reading.
    pub warnings: Vec<Diagnostic>,
}

/// Reads the folder with `schools.csv`, `applications.csv` and, optionally, `students.csv`.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
///
/// With up to 20 problems, each naming its file, line, value and remedy.
pub fn read_market(folder: impl AsRef<Path>) -> Result<LoadedMarket, ReadError> {
    let mut findings = Findings::default();
    let read = open(folder.as_ref()).and_then(|folder| standard::read(&folder, &mut findings));
    match findings.keep(read).flatten() {
        Some(market) => Ok(LoadedMarket { market, warnings: findings.warnings }),
        None => Err(findings.into_error()),
    }
}

fn open(path: &Path) -> Checked<Folder> {
    Folder::list(path).map_err(|error| {
        let remedy = "Give the folder that holds schools.csv and applications.csv.";
        Box::new(match error.kind() {
            io::ErrorKind::NotFound => Diagnostic::new(path, "does not exist", remedy),
            io::ErrorKind::NotADirectory => Diagnostic::new(path, "is not a folder", remedy),
            _ => unreadable(path, &error),
        })
    })
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let remedy = "Check that you may read it, and that no other program has locked it.";
    Diagnostic::new(path, format!("cannot be read: {error}"), remedy)
}
