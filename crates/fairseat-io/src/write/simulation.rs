//! A simulation's odds as a table, and its draws as a file to merge.

use std::{
    io::{self, Write},
    path::Path,
};

use fairseat::Simulation;

use super::{
    grid::{Grid, Sheet},
    staging::{Existing, WriteError, write_file},
};
use crate::privacy::Readers;

/// Writes `student,school,probability`, with a row for each school that a student got in some draw,
/// best first. A blank school is the chance of none.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_odds(simulation: &Simulation, sink: impl Write) -> io::Result<()> {
    let (market, mut sheet) = (simulation.market(), Sheet::new(sink));
    sheet.header(["student", "school", "probability"])?;
    for student in market.students() {
        for (school, probability) in simulation.odds(student) {
            sheet.name(market.student_name(student))?;
            sheet.name(school.map_or("", |school| market.school_name(school)))?;
            sheet.cell(&probability.to_string())?;
            sheet.end_row()?;
        }
    }
    sheet.finish()
}

/// Writes [`Simulation::to_bytes`] to a new file, which appears whole or not at all. It is as
/// private as the files of [`write_market`](crate::write_market).
///
/// # Errors
///
/// If the file exists, or writing fails.
pub fn save_draws(simulation: &Simulation, path: impl AsRef<Path>) -> Result<(), WriteError> {
    write_file(
        path.as_ref(),
        &simulation.to_bytes(),
        Existing::Refuse,
        &Readers::of(simulation.market()),
    )
}
