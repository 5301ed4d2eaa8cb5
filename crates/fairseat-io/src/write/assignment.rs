//! An assignment as one table.

use std::io::{self, Write};

use fairseat::{Assignment, Market, Outcome, Placement};

use super::grid::{Grid, Sheet};

/// Writes `student,school,rank`, with a row for each student in the market's order. The rank is the
/// one that she gave the school. Both are blank if she is unassigned, and the rank is if she did not list it.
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
    fill(market, assignment, None, &mut sheet).and_then(|()| sheet.finish())
}

/// Writes `assignment.csv`: the table of [`write_assignment`], and under a policy with a
/// [process](fairseat::Policy::has_process) a column `placed_by` with each student's [`Placement`].
///
/// # Errors
///
/// If `sink` fails.
pub fn write_outcome(outcome: &Outcome, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_outcome(outcome, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_outcome(outcome: &Outcome, sheet: &mut impl Grid) -> io::Result<()> {
    let market = outcome.base_market();
    let has_process = market.policy().is_some_and(|policy| policy.has_process());
    fill(market, outcome.assignment(), has_process.then_some(outcome), sheet)
}

fn fill(
    market: &Market,
    assignment: &Assignment,
    how: Option<&Outcome>,
    sheet: &mut impl Grid,
) -> io::Result<()> {
    sheet.header(["student", "school", "rank"].into_iter().chain(how.map(|_| "placed_by")))?;
    for (student, school) in assignment.iter() {
        sheet.name(market.student_name(student))?;
        sheet.name(school.map_or("", |school| market.school_name(school)))?;
        match school.and_then(|school| market.rank(student, school)) {
            Some(rank) => sheet.count(rank)?,
            None => sheet.cell("")?,
        }
        if let Some(outcome) = how {
            sheet.cell(outcome.placement(student).map_or("", Placement::as_str))?;
        }
        sheet.end_row()?;
    }
    Ok(())
}
