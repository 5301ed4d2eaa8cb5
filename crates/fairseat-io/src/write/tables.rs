//! A market's standard tables, for CSV files and for a workbook's sheets.

use std::{array, collections::HashSet, io};

use fairseat::{Decimal, FactOwner, Facts, GroupId, Market, Priority};

use super::{facts::FactColumns, grid::Grid};
use crate::{
    read::{TableName, group_key},
    text::means_blank,
};

/// `applications` goes last: in a new folder there is no market to read until it is there.
pub(super) const TABLES: [TableName; 3] =
    [TableName::Schools, TableName::Students, TableName::Applications];

pub(super) fn write_table(
    market: &Market,
    table: TableName,
    sheet: &mut impl Grid,
) -> io::Result<()> {
    match table {
        TableName::Schools => write_schools(market, sheet),
        TableName::Students => write_students(market, sheet),
        TableName::Siblings => write_siblings(market, sheet),
        TableName::Applications | TableName::Priorities => write_applications(market, sheet),
    }
}

fn write_schools(market: &Market, sheet: &mut impl Grid) -> io::Result<()> {
    let groups = reserve_columns(market);
    let reserves = groups.iter().map(|&group| format!("reserve:{}", market.group_name(group)));
    let reserves: Vec<_> = reserves.collect();
    let name = has_labels(market).then_some("name");
    let mut facts = FactColumns::of(market, FactOwner::School);
    let others = reserves.iter().chain(&facts.headers).map(String::as_str);
    sheet.header(["school", "capacity"].into_iter().chain(name).chain(others))?;
    for school in market.schools() {
        sheet.name(market.school_name(school))?;
        sheet.count(market.capacity(school))?;
        if name.is_some() {
            sheet.name(market.school_label(school))?;
        }
        let mut reserves = market.reserves(school).peekable();
        for &group in &groups {
            sheet.count(reserves.next_if(|own| own.0 == group).map_or(0, |own| own.1))?;
        }
        facts.end_row(sheet)?;
    }
    Ok(())
}

pub(super) fn school_columns(market: &Market) -> usize {
    2 + usize::from(has_labels(market)) + reserve_columns(market).len()
}

pub(super) fn has_labels(market: &Market) -> bool {
    market.schools().any(|school| market.school_label(school) != market.school_name(school))
}

/// The groups that some school reserves seats for. One that is spelt nearly as they are, or as a blank
/// is, gets a column too. Reading would take it for that otherwise.
fn reserve_columns(market: &Market) -> Vec<GroupId> {
    let key = |group| group_key(market.group_name(group));
    let reserves = market.schools().flat_map(|school| market.reserves(school));
    let reserved: HashSet<_> = reserves.map(|(group, _)| key(group)).collect();
    let needs_column =
        |&group: &GroupId| reserved.contains(&key(group)) || means_blank(market.group_name(group));
    market.groups().filter(needs_column).collect()
}

fn write_students(market: &Market, sheet: &mut impl Grid) -> io::Result<()> {
    let students = || market.students().map(|student| market.student(student));
    let used = NumberColumns::used_by(
        students().map(|student| numbers(student.priority, student.lottery, None)),
    );
    let group = students().any(|student| student.group.is_some()).then_some("group");
    let mut facts = FactColumns::of(market, FactOwner::Student);
    sheet.header(["student", "consent"].into_iter().chain(group).chain(used.headers(&facts)))?;
    for student in students() {
        sheet.name(student.name)?;
        sheet.yes_or_no(student.consent)?;
        if group.is_some() {
            sheet.name(student.group.unwrap_or_default())?;
        }
        used.write(sheet, numbers(student.priority, student.lottery, None))?;
        facts.end_row(sheet)?;
    }
    Ok(())
}

fn write_applications(market: &Market, sheet: &mut impl Grid) -> io::Result<()> {
    let applications = || market.students().flat_map(|student| market.applications(student));
    let used = NumberColumns::used_by(
        applications().map(|row| numbers(row.priority, row.lottery, row.weight)),
    );
    let mut facts = FactColumns::of(market, FactOwner::Application);
    sheet.header(["student", "school", "rank"].into_iter().chain(used.headers(&facts)))?;
    for row in applications() {
        sheet.name(market.student_name(row.student))?;
        sheet.name(market.school_name(row.school))?;
        sheet.count(row.rank)?;
        used.write(sheet, numbers(row.priority, row.lottery, row.weight))?;
        facts.end_row(sheet)?;
    }
    Ok(())
}

fn write_siblings(market: &Market, sheet: &mut impl Grid) -> io::Result<()> {
    let mut facts = FactColumns::of(market, FactOwner::Link);
    sheet.header(
        ["student", "sibling"].into_iter().chain(facts.headers.iter().map(String::as_str)),
    )?;
    for pair in market.facts().and_then(Facts::links).unwrap_or_default() {
        pair.iter().try_for_each(|&student| sheet.name(market.student_name(student)))?;
        facts.end_row(sheet)?;
    }
    Ok(())
}

/// A row's priority, score, lottery number and weight.
type Numbers = [Option<Decimal>; 4];

pub(crate) fn numbers(
    priority: Option<Priority>,
    lottery: Option<Decimal>,
    weight: Option<Decimal>,
) -> Numbers {
    match priority {
        Some(Priority::Class(class)) => [Some(class), None, lottery, weight],
        Some(Priority::Score(score)) => [None, Some(score), lottery, weight],
        None => [None, None, lottery, weight],
    }
}

/// The positions in [`Numbers`] at which some row of a table has a value.
struct NumberColumns(Vec<usize>);

impl NumberColumns {
    fn used_by(rows: impl Iterator<Item = Numbers>) -> Self {
        let used =
            rows.fold([false; 4], |used, row| array::from_fn(|at| used[at] || row[at].is_some()));
        Self((0..used.len()).filter(|&at| used[at]).collect())
    }

    /// Its own, and then those of the facts.
    fn headers<'a>(&self, facts: &'a FactColumns<'_>) -> impl Iterator<Item = &'a str> {
        let own = self.0.iter().map(|&at| ["priority", "score", "lottery", "weight"][at]);
        own.chain(facts.headers.iter().map(String::as_str))
    }

    fn write(&self, sheet: &mut impl Grid, row: Numbers) -> io::Result<()> {
        self.0.iter().try_for_each(|&at| sheet.optional(row[at]))
    }
}
