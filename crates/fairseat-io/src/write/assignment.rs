//! An assignment as one table.

use std::io::{self, Write};

use fairseat::{Assignment, Market};

use super::grid::{Grid, Sheet};

/// Writes `student,school,rank`, with a row for each student in the market's order. The rank is the
/// one that she gave the school. Both are blank if she is unassigned.
///
/// A name that starts with `=`, `+`, `-` or `@` gets an apostrophe before it, so that a spreadsheet
/// keeps it as text. So does each part of one that has such a sign after a semicolon, a tab or a line
/// break. The [crate's page](crate) has an example.
///
/// # Errors
///
/// If `sink` fails.
///
/// # Panics
///
/// May panic if the assignment is of another market.
pub fn write_assignment(
    market: &Market,
    assignment: &Assignment,
    sink: impl Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    sheet.header(["student", "school", "rank"])?;
    for (student, school) in assignment.iter() {
        sheet.name(market.student_name(student))?;
        sheet.name(school.map_or("", |school| market.school_name(school)))?;
        match school.and_then(|school| market.rank(student, school)) {
            Some(rank) => sheet.count(rank)?,
            None => sheet.cell("")?,
        }
        sheet.end_row()?;
    }
    sheet.finish()
}
