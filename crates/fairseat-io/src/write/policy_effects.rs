//! Whom a change of rules moves, as a table.

use std::io::{self, Write};

use fairseat::{Market, PolicyComparison};

use super::grid::{Grid, Sheet};

/// Writes a row for each student who is better or worse off in any lottery. The columns are `student`, and
/// `better_off` and `worse_off`, which count lotteries. On one lottery, `school_before`, `rank_before`,
/// `school_after` and `rank_after` follow.
///
/// # Errors
///
/// If `sink` fails.
///
/// # Panics
///
/// May panic if the comparison is of another market.
pub fn write_policy_changes(
    market: &Market,
    comparison: &PolicyComparison,
    sink: impl Write,
) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    let seats = ["school_before", "rank_before", "school_after", "rank_after"];
    let seats = seats.into_iter().filter(|_| comparison.assignments.is_some());
    sheet.header(["student", "better_off", "worse_off"].into_iter().chain(seats))?;
    for (student, effect) in market.students().zip(&comparison.students) {
        if effect.better_off == 0 && effect.worse_off == 0 {
            continue;
        }
        sheet.name(market.student_name(student))?;
        sheet.count(effect.better_off)?;
        sheet.count(effect.worse_off)?;
        for school in
            comparison.assignments.iter().flatten().map(|assignment| assignment.school_of(student))
        {
            sheet.name(school.map_or("", |school| market.school_name(school)))?;
            sheet
                .optional(school.and_then(|school| market.rank(student, school)).map(Into::into))?;
        }
        sheet.end_row()?;
    }
    sheet.finish()
}
