//! Sheets in each format, down to their cells' text and their notes.

mod books;
mod formats;
mod formulas;
mod limits;
mod merges;
mod values;

use super::{Sheet, Workbook};
use crate::diagnostic::{Checked, Diagnostic, Origin};

/// The workbook's first sheet, as if all its columns were used.
fn read(bytes: &[u8]) -> Checked<Sheet> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut book = Workbook::open(file.path())?;
    let origin = Origin { path: file.path().into(), sheet: book.names().into_iter().next() };
    let mut sheet = book.sheet(&origin)?;
    sheet.notes.if_used.drain(..).next().map_or(Ok(()), |(_, problem)| Err(Box::new(problem)))?;
    Ok(sheet)
}

#[track_caller]
fn assert_sheet(bytes: &[u8], outline: &str, warnings: &[&str]) -> Sheet {
    let sheet = read(bytes).unwrap();
    assert_eq!(sheet.outline(), outline);
    assert_says(&sheet.notes.warnings, warnings);
    sheet
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) -> Diagnostic {
    let problem = *read(bytes).map(|sheet| sheet.outline()).unwrap_err();
    assert!(problem.message.contains(words), "{problem}");
    problem
}

#[track_caller]
fn assert_says(found: &[Diagnostic], expected: &[&str]) {
    let found: Vec<_> = found.iter().map(Diagnostic::to_string).collect();
    let agree = found.iter().zip(expected).all(|(found, words)| found.contains(words));
    assert!(agree && found.len() == expected.len(), "{found:#?} against {expected:#?}");
}
