//! The tables by which one round of admissions leads to the next.

use std::io::{self, Write};

use fairseat::{Commitment, Offer, Outcome, Placement, RoundCounts};

use super::grid::{Grid, Sheet};
use crate::read::MarketChange;

pub(crate) const OFFER_COLUMNS: [&str; 10] = [
    "student",
    "school",
    "placed_by",
    "block",
    "status",
    "is_in_market",
    "round_applied",
    "queues_last",
    "stays_with_twin",
    "drawn_for",
];

pub(crate) const COUNT_COLUMNS: [&str; 9] = [
    "students", "new", "missing", "accepted", "declined", "withdrew", "moved", "placed", "assigned",
];

/// A round's figures, in the order of [`COUNT_COLUMNS`].
pub(crate) fn counts(round: &mut RoundCounts) -> [&mut usize; 9] {
    let RoundCounts {
        students,
        new,
        missing,
        accepted,
        declined,
        withdrew,
        moved,
        placed,
        assigned,
        ..
    } = round;
    [students, new, missing, accepted, declined, withdrew, moved, placed, assigned]
}

fn write<W: Write>(sink: W, fill: impl FnOnce(&mut Sheet<W>) -> io::Result<()>) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill(&mut sheet).and_then(|()| sheet.finish())
}

/// Writes `changes.csv`: a row for each [`Change`](fairseat::Change), with the chain of moves that it is a part of.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_changes(outcome: &Outcome, sink: impl Write) -> io::Result<()> {
    write(sink, |sheet| fill_changes(outcome, sheet))
}

pub(super) fn fill_changes(outcome: &Outcome, sheet: &mut impl Grid) -> io::Result<()> {
    let market = outcome.base_market();
    sheet.header([
        "student",
        "from",
        "to",
        "from_rank",
        "to_rank",
        "response",
        "chain",
        "step",
        "cause",
        "freed_school",
        "freed_by",
    ])?;
    for change in outcome.changes() {
        let (chain, name) = (change.chain, |school| market.school_name(school));
        [Some(market.student_name(change.student)), change.from, change.to.map(name)]
            .into_iter()
            .try_for_each(|own| sheet.name(own.unwrap_or_default()))?;
        for school in [change.from.and_then(|name| market.find_school(name)), change.to] {
            sheet.optional(
                school.and_then(|school| market.rank(change.student, school)).map(Into::into),
            )?;
        }
        sheet.cell(change.response.as_str())?;
        sheet.optional(chain.map(|own| own.number.into()))?;
        sheet.optional(chain.map(|own| own.step.into()))?;
        sheet.cell(chain.map_or("", |own| own.cause.as_str()))?;
        sheet.name(chain.map_or("", |own| name(own.school)))?;
        sheet.name(chain.and_then(|own| own.freed_by).unwrap_or_default())?;
        sheet.end_row()?;
    }
    Ok(())
}

pub(crate) fn write_offers(outcome: &Outcome, sink: impl Write) -> io::Result<()> {
    write(sink, |sheet| {
        let mut written = sheet.header(OFFER_COLUMNS);
        let mut row = |offer: Offer<'_>| {
            sheet.name(offer.student)?;
            sheet.name(offer.school.unwrap_or_default())?;
            sheet.cell(offer.placement.map_or("", Placement::as_str))?;
            sheet.name(offer.block.unwrap_or_default())?;
            sheet.cell(Commitment::NAMED[offer.commitment as usize].1)?;
            sheet.yes_or_no(!offer.is_absent)?;
            sheet.count(offer.first_round)?;
            sheet.yes_or_no(offer.queues_last)?;
            sheet.yes_or_no(offer.stays_with_twin)?;
            sheet.name(offer.drawn_for.unwrap_or_default())?;
            sheet.end_row()
        };
        outcome.each_offer(&mut |offer| {
            if written.is_ok() {
                written = row(offer);
            }
        });
        written
    })
}

pub(crate) fn write_declines(outcome: &Outcome, sink: impl Write) -> io::Result<()> {
    write(sink, |sheet| {
        sheet.header(["student", "school", "round"])?;
        outcome.base_market().declines().try_for_each(|(student, school, round)| {
            [student, school].into_iter().try_for_each(|name| sheet.name(name))?;
            sheet.count(round).and_then(|()| sheet.end_row())
        })
    })
}

pub(crate) fn write_rounds(outcome: &Outcome, sink: impl Write) -> io::Result<()> {
    write(sink, |sheet| fill_rounds(outcome, sheet))
}

pub(super) fn fill_rounds(outcome: &Outcome, sheet: &mut impl Grid) -> io::Result<()> {
    sheet.header(["round"].into_iter().chain(COUNT_COLUMNS))?;
    (1..).zip(outcome.rounds()).try_for_each(|(number, mut round)| {
        [number]
            .into_iter()
            .chain(counts(&mut round).map(|count| *count as u32))
            .try_for_each(|count| sheet.count(count))?;
        sheet.end_row()
    })
}

pub(crate) fn write_market_changes(changes: &[MarketChange], sink: impl Write) -> io::Result<()> {
    write(sink, |sheet| fill_market_changes(changes, sheet))
}

pub(super) fn fill_market_changes(
    changes: &[MarketChange],
    sheet: &mut impl Grid,
) -> io::Result<()> {
    sheet.header(["change", "student", "school", "before", "after"])?;
    changes.iter().try_for_each(|MarketChange { kind, student, school, before, after }| {
        sheet.cell(kind.as_str())?;
        [student, school, before, after].into_iter().try_for_each(|text| sheet.name(text))?;
        sheet.end_row()
    })
}
