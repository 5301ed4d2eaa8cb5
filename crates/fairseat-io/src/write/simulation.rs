//! A simulation's odds and a curve of consent as tables, and its draws as a file to merge.

use std::{
    io::{self, Write},
    path::Path,
};

use fairseat::{ConsentCurve, Measure, Simulation};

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

/// Writes a row for each point: `consent_rate`, `waive_lottery`, and the means of `better_off`, `worse_off`, `ranks_gained` and
/// `first_choices`. Beside each is its `_margin`, the half-width of the 95% confidence interval.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_consent_curve(curve: &ConsentCurve, sink: impl Write) -> io::Result<()> {
    let measures =
        [Measure::BetterOff, Measure::WorseOff, Measure::RanksGained, Measure::FirstChoices];
    let (names, mut sheet) = (
        measures.map(|own| [own.as_str().to_owned(), format!("{}_margin", own.as_str())]),
        Sheet::new(sink),
    );
    sheet.header(
        ["consent_rate", "waive_lottery"]
            .into_iter()
            .chain(names.as_flattened().iter().map(String::as_str)),
    )?;
    for point in &curve.points {
        sheet.cell(&point.consent_rate.to_string())?;
        sheet.yes_or_no(point.waives_lottery)?;
        for figure in measures
            .map(|own| point.estimate(own))
            .into_iter()
            .flat_map(|own| [Some(own.mean), own.margin])
        {
            sheet.cell(&figure.map(|own| format!("{own:.2}")).unwrap_or_default())?;
        }
        sheet.end_row()?;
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
