//! A few rows of a table as the reader sees them, for the app. It is no part of the library's interface, and may change.

use std::path::Path;

use super::{
    findings::Findings,
    options::{ReadOptions, TableName},
    sheet::Workbook,
    source::find,
    table::open::Opener,
    values::rows::{Column, Row},
};
use crate::diagnostic::ReadError;

const ROWS: usize = 6;
const MAX_COLUMNS: usize = 200;

#[allow(missing_docs, reason = "each is what it says")]
#[derive(Debug)]
pub struct Preview {
    pub headers: Vec<String>,
    /// Each with its line.
    pub rows: Vec<(u64, Vec<String>)>,
}

/// Those of a workbook. Any other file has none.
///
/// # Errors
///
/// If it is a damaged workbook.
pub fn sheet_names(path: &Path) -> Result<Vec<String>, ReadError> {
    let book = find::is_workbook(path)
        .then(|| Workbook::open(path))
        .transpose()
        .map_err(|fault| ReadError::of(*fault))?;
    Ok(book.map(|book| book.names()).unwrap_or_default())
}

impl ReadOptions {
    /// The header of a file or sheet, with its first rows or else those on these lines.
    #[doc(hidden)]
    pub fn preview(
        &self,
        (name, path): (TableName, &Path),
        lines: &[u64],
    ) -> Result<Preview, ReadError> {
        let (mut findings, opener) = (
            Findings::default(),
            Opener::new(self, &|_, _| {}).map_err(|fault| ReadError::of(*fault))?,
        );
        let source = find::single(path, (name, name.as_str()), &mut Vec::new());
        let table =
            source.and_then(|source| opener.open((name, source), &mut findings, |_, _| false));
        let mut table = table.map_err(|fault| ReadError::of(*fault))?;
        let line = |row: &Row<'_>| row.record.line();
        if lines.iter().max() > table.rows().last().as_ref().map(line).as_ref() {
            table.hold_all(&mut findings);
        }
        let headers =
            Vec::from_iter(table.columns.context.headers.iter().take(MAX_COLUMNS).cloned());
        let cells = |row: Row<'_>| {
            (0..row.width().clamp(headers.len(), MAX_COLUMNS))
                .map(|at| row.cell(Column(at)).text.to_owned())
                .collect()
        };
        let rows = table
            .rows()
            .filter(|row| lines.is_empty() || lines.contains(&line(row)))
            .take(ROWS.max(lines.len()));
        Ok(Preview { rows: rows.map(|row| (line(&row), cells(row))).collect(), headers })
    }
}
