//! Reads back a table that a result folder has. Its digest has been checked, so it is as some release wrote it.

use std::str::FromStr;

use crate::text::cell_to_name;

/// Gives `take` the cells of each row under these headers. A column that the table lacks is blank. It fails with the line that
/// `take` or the parser refuses.
pub(super) fn each_row<const N: usize>(
    table: &[u8],
    headers: [&str; N],
    mut take: impl FnMut([&str; N]) -> Option<()>,
) -> Result<(), u64> {
    let (mut reader, mut row) = (csv::Reader::from_reader(table), csv::StringRecord::new());
    let own = reader.headers().map_err(|_| 1_u64)?;
    let places = headers.map(|header| own.iter().position(|own| own == header));
    while reader.read_record(&mut row).map_err(|_| reader.position().line())? {
        let cells = places.map(|at| at.map_or("", |at| cell_to_name(&row[at])));
        take(cells).ok_or(row.position().map_or(0, csv::Position::line))?;
    }
    Ok(())
}

pub(super) fn filled(cell: &str) -> Option<&str> {
    Some(cell).filter(|cell| !cell.is_empty())
}

pub(super) fn parsed<T: FromStr>(cell: &str) -> Option<T> {
    cell.parse().ok()
}
