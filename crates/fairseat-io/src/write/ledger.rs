//! An outcome's cutoffs, waitlists and lottery numbers, each as one table.

use std::io::{self, Write};

use fairseat::{Ledger, Standing, Tie};

use super::{
    grid::{Grid, Sheet},
    tables::numbers,
};
use crate::text::hex;

const STANDING: [&str; 5] = ["position", "priority", "score", "lottery", "draw"];

/// Cutoffs, letters and the report name a block by its group, and would call any other one open.
pub(crate) fn refuse_stated_blocks(ledger: &Ledger<'_>) -> io::Result<()> {
    match ledger.outcome().base_market().has_stated_blocks() {
        true => Err(io::Error::new(
            io::ErrorKind::Unsupported,
            "stated blocks of seats cannot be put into words",
        )),
        false => Ok(()),
    }
}

fn write_standing(sheet: &mut impl Grid, standing: Option<Standing>) -> io::Result<()> {
    let Some(Standing { position, priority, lottery, draw, .. }) = standing else {
        return STANDING.iter().try_for_each(|_| sheet.cell(""));
    };
    let [class, score, lottery, draw] = numbers(priority, lottery, draw.map(Into::into));
    [Some(position.into()), class, score, lottery, draw]
        .into_iter()
        .try_for_each(|n| sheet.optional(n))
}

/// Writes a row for each school's open seats, and one for each of its reserves. The columns are the
/// fields of a [`Cutoff`](fairseat::Cutoff), and name no student.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_cutoffs(ledger: &Ledger<'_>, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_cutoffs(ledger, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_cutoffs(ledger: &Ledger<'_>, sheet: &mut impl Grid) -> io::Result<()> {
    refuse_stated_blocks(ledger)?;
    let market = ledger.outcome().base_market();
    let ends = ["last_admitted", "first_turned_away"]
        .map(|whose| STANDING.map(|what| format!("{whose}_{what}")));
    let counts =
        ["school", "group", "seats", "admitted", "turned_away", "passed_over", "is_cutoff"];
    sheet.header(counts.into_iter().chain(ends.as_flattened().iter().map(String::as_str)))?;
    for block in ledger.cutoffs() {
        sheet.name(market.school_name(block.school))?;
        sheet.name(block.group.map_or("", |group| market.group_name(group)))?;
        for count in [block.seats, block.admitted, block.turned_away, block.passed_over] {
            sheet.count(count)?;
        }
        sheet.yes_or_no(block.is_cutoff)?;
        write_standing(sheet, block.last_admitted)?;
        write_standing(sheet, block.first_turned_away)?;
        sheet.end_row()?;
    }
    Ok(())
}

/// Writes a row for each student and each school that she prefers to her own, in the schools' orders.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_waitlists(ledger: &Ledger<'_>, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_waitlists(ledger, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_waitlists(ledger: &Ledger<'_>, sheet: &mut impl Grid) -> io::Result<()> {
    let market = ledger.outcome().base_market();
    let own = ["school", "place", "student", "rank", "group", "place_in_group", "is_passed_over"];
    sheet.header(own.into_iter().chain(STANDING))?;
    for school in market.schools() {
        for waiter in ledger.waitlist(school) {
            let student = market.student(waiter.student);
            sheet.name(market.school_name(school))?;
            sheet.count(waiter.place)?;
            sheet.name(student.name)?;
            sheet.optional(market.rank(waiter.student, school).map(Into::into))?;
            sheet.name(student.group.unwrap_or_default())?;
            sheet.optional(waiter.place_in_group.map(Into::into))?;
            sheet.yes_or_no(waiter.is_passed_over)?;
            write_standing(sheet, Some(waiter.standing))?;
            sheet.end_row()?;
        }
    }
    Ok(())
}

/// Writes `student,school,tie,draw,sha256`, with a row for each [`Ticket`](fairseat::Ticket). There
/// are none if no lottery was drawn.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_lottery(ledger: &Ledger<'_>, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_lottery(ledger, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_lottery(ledger: &Ledger<'_>, sheet: &mut impl Grid) -> io::Result<()> {
    let market = ledger.outcome().base_market();
    sheet.header(["student", "school", "tie", "draw", "sha256"])?;
    for ticket in market.students().flat_map(|student| ledger.tickets(student)) {
        let (school, tie) = match ticket.tie {
            Tie::AtSchool(school) => (market.school_name(school), "priority"),
            Tie::InOwnList(school) => (market.school_name(school), "choice"),
            _ => ("", "priority"),
        };
        sheet.name(market.student_name(ticket.student))?;
        sheet.name(school)?;
        sheet.cell(tie)?;
        sheet.count(ticket.draw)?;
        sheet.cell(&hex(&ticket.digest))?;
        sheet.end_row()?;
    }
    Ok(())
}
