//! An outcome's cutoffs, waitlists and lottery numbers, each as one table.

use std::{
    fmt,
    io::{self, Write},
};

use fairseat::{
    BlockId, Cutoff, FactValue, Ledger, LotteryRule, Market, Policy, Standing, Ticket, Tie,
};

use super::{
    grid::{Grid, Sheet},
    policy::term_text,
    tables::numbers,
};
use crate::text::{hex, printable};

const STANDING: [&str; 5] = ["position", "priority", "score", "lottery", "draw"];

/// The market's policy, if it has any criterion or block.
pub(crate) fn rules_of(market: &Market) -> Option<&Policy> {
    market.policy().filter(|policy| policy.has_rules())
}

/// Cutoffs, letters and the report would call a block open that is neither a reserve nor a policy's.
pub(crate) fn refuse_stated_blocks(ledger: &Ledger<'_>) -> io::Result<()> {
    let market = ledger.market();
    match market.has_stated_blocks() && market.policy().is_none() {
        true => Err(io::Error::new(
            io::ErrorKind::Unsupported,
            "stated blocks of seats cannot be put into words",
        )),
        false => Ok(()),
    }
}

/// The names of the criteria of a block's order.
pub(crate) fn criteria_of(market: &Market, block: BlockId) -> Vec<String> {
    let order =
        market.policy().map_or(&[][..], |policy| policy.order_of(market.policy_block(block)));
    order.iter().map(|criterion| printable(&term_text(&criterion.term))).collect()
}

/// One text for all criteria, since each block may have others: `has_sibling: no; distance: 812`.
pub(crate) fn criteria_text<'a>(
    names: &[String],
    values: impl IntoIterator<Item = FactValue<'a>>,
) -> String {
    let mut text = String::new();
    for (name, value) in names.iter().zip(values) {
        text.extend([if text.is_empty() { "" } else { "; " }, name, ": "]);
        let _ = fmt::Write::write_fmt(
            &mut text,
            format_args!("{value}{}", if value == FactValue::Blank { "blank" } else { "" }),
        );
    }
    text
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
/// fields of a [`Cutoff`], and name no student.
///
/// Under a policy there is a row for each block, in the order in which they choose. Three more columns then
/// have its name, and the criteria of its last admitted and of the first turned away. There, and in a later round,
/// `capacity` has the seats of the whole school. A later round adds `kept`.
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
    let market = ledger.market();
    let ends = ["last_admitted", "first_turned_away"]
        .map(|whose| STANDING.map(|what| format!("{whose}_{what}")));
    let counts =
        ["school", "group", "seats", "admitted", "turned_away", "passed_over", "is_cutoff"];
    let is_ruled = rules_of(market).is_some();
    let more = ["block", "last_admitted_criteria", "first_turned_away_criteria"]
        .into_iter()
        .filter(|_| is_ruled);
    let (is_later, has_capacity) = (market.round() > 1, is_ruled || market.round() > 1);
    let more = more.chain(has_capacity.then_some("capacity")).chain(is_later.then_some("kept"));
    sheet.header(
        counts.into_iter().chain(ends.as_flattened().iter().map(String::as_str)).chain(more),
    )?;
    let blocks: Vec<_> = match market.has_stated_blocks() {
        true => market
            .schools()
            .flat_map(|school| market.blocks(school))
            .map(|block| ledger.cutoff(block))
            .collect(),
        false => ledger.cutoffs().copied().collect(),
    };
    for block in blocks {
        sheet.name(market.school_name(block.school))?;
        sheet.name(block.group.map_or("", |group| market.group_name(group)))?;
        for count in [block.seats, block.admitted, block.turned_away, block.passed_over] {
            sheet.count(count)?;
        }
        sheet.yes_or_no(block.is_cutoff)?;
        write_standing(sheet, block.last_admitted)?;
        write_standing(sheet, block.first_turned_away)?;
        if is_ruled {
            sheet.name(&market.block_name(block.block))?;
            let names = criteria_of(market, block.block);
            for values in [
                ledger.last_admitted_criteria(block.block),
                ledger.first_turned_away_criteria(block.block),
            ] {
                sheet.name(&criteria_text(&names, values.unwrap_or_default()))?;
            }
        }
        let capacity = has_capacity.then(|| ledger.outcome().base_market().capacity(block.school));
        capacity
            .into_iter()
            .chain(is_later.then_some(block.kept))
            .try_for_each(|count| sheet.count(count))?;
        sheet.end_row()?;
    }
    Ok(())
}

/// Writes a row for each student and each school that she prefers to her own, in the schools' orders.
///
/// Under a policy's blocks, she has a row for each that she may take, in that block's order. Under any
/// policy, two more columns have the block's name and her criteria.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_waitlists(ledger: &Ledger<'_>, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_waitlists(ledger, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_waitlists(ledger: &Ledger<'_>, sheet: &mut impl Grid) -> io::Result<()> {
    let market = ledger.market();
    let own = ["school", "place", "student", "rank", "group", "place_in_group", "is_passed_over"];
    let is_ruled = rules_of(market).is_some();
    sheet.header(
        own.into_iter()
            .chain(STANDING)
            .chain(["block", "criteria"].into_iter().filter(|_| is_ruled)),
    )?;
    // Under reserves, one list serves a school. It is that of the open block, which everyone may take.
    let blocks =
        market.schools().flat_map(|school| market.blocks(school)).map(|block| ledger.cutoff(block));
    for Cutoff { school, block, .. } in blocks.filter(|block| block.group.is_none()) {
        let waiters = if market.has_stated_blocks() {
            ledger.block_waitlist(block)
        } else {
            ledger.waitlist(school)
        };
        let students: Vec<_> =
            waiters.iter().filter(|_| is_ruled).map(|waiter| waiter.student).collect();
        let (names, criteria) =
            (criteria_of(market, block), market.criteria_of_each(&students, block));
        for (at, waiter) in waiters.into_iter().enumerate() {
            let student = market.student(waiter.student);
            sheet.name(market.school_name(school))?;
            sheet.count(waiter.place)?;
            sheet.name(student.name)?;
            sheet.optional(market.rank(waiter.student, school).map(Into::into))?;
            sheet.name(student.group.unwrap_or_default())?;
            sheet.optional(waiter.place_in_group.map(Into::into))?;
            sheet.yes_or_no(waiter.is_passed_over)?;
            write_standing(sheet, Some(waiter.standing))?;
            if is_ruled {
                sheet.name(&market.block_name(block))?;
                sheet.name(&criteria_text(&names, criteria.iter().map(|values| values[at])))?;
            }
            sheet.end_row()?;
        }
    }
    Ok(())
}

/// Writes `student,school,tie,draw,sha256`, with a row for each [`Ticket`]. There
/// are none if no lottery was drawn.
///
/// Under a policy's [`LotteryRule`], a column `drawn_for` has the text that stands for `STUDENT` in that digest.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_lottery(ledger: &Ledger<'_>, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    fill_lottery(ledger, &mut sheet).and_then(|()| sheet.finish())
}

pub(super) fn fill_lottery(ledger: &Ledger<'_>, sheet: &mut impl Grid) -> io::Result<()> {
    let market = ledger.market();
    let has_rule = market.policy().is_some_and(|policy| policy.lottery != LotteryRule::default());
    sheet.header(
        ["student", "school", "tie", "draw", "sha256"]
            .into_iter()
            .chain(has_rule.then_some("drawn_for")),
    )?;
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
        if has_rule {
            sheet.name(&drawn_for(market, &ticket))?;
        }
        sheet.end_row()?;
    }
    Ok(())
}

fn drawn_for(market: &Market, ticket: &Ticket) -> String {
    match (ticket.tie, ticket.number) {
        (Tie::InOwnList(_), _) => market.student_name(ticket.student).into(),
        (_, 1) => market.lottery_name(ticket.student).into(),
        (_, number) => format!("{}#{number}", market.lottery_name(ticket.student)),
    }
}
