//! Warnings that a matrix means something other than the options say: ranks from 0, marks for ranks,
//! ranks for marks, or rows for columns.

use fairseat::Decimal;

use crate::read::{
    intake::state::Intake,
    options::{Cells, Role, TableName},
    table::open::Table,
    values::rows::{Column, Row},
    words::headers::{Fit, fit, key},
};

fn numbers<'a>(row: Row<'a>, schools: &'a [Column]) -> impl Iterator<Item = Decimal> + 'a {
    let filled = schools.iter().take_while(move |column| column.0 < row.width());
    filled.filter_map(move |&column| row.cell(column).seeming_rank())
}

/// Whether they are 1, 2, 3 and so on, once each.
fn is_order(numbers: impl Iterator<Item = Decimal>) -> bool {
    let mut numbers: Vec<_> = numbers.map(Decimal::to_u32).collect();
    numbers.sort_unstable();
    (1..).zip(numbers).all(|(expected, number)| number == Some(expected))
}

fn has_ties(numbers: impl Iterator<Item = Decimal>) -> bool {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.sort_unstable();
    numbers.windows(2).any(|pair| pair[0] == pair[1])
}

pub(super) fn warn(
    table: &mut Table<'_>,
    (student, schools): (Column, &[Column]),
    intake: &mut Intake<'_>,
) {
    let (name, origin) = (table.columns.table, table.columns.context.origin.clone());
    let has_ranks = intake.options.cells_of(name) == Some(Cells::Rank);
    if has_ranks {
        warn_if_transposed(table, (student, schools), intake);
    }
    let findings = &mut intake.findings;
    let zeros =
        |row: Row<'_>| numbers(row, schools).filter(|number| number.to_u32() == Some(0)).count();
    if has_ranks
        && name == TableName::Applications
        && table.all_rows(findings, |row| zeros(row) == 1)
    {
        let cells = table
            .rows()
            .take(1)
            .flat_map(|row| schools.iter().map(move |&column| row.cell(column)));
        let zero = cells.filter(|cell| cell.seeming_rank() == Some(0.into()));
        let remedy = "If ranks count from 0, add 1 to them all. Otherwise leave such cells blank.";
        findings.warnings.extend(
            zero.map(|cell| cell.says("means \"not listed\", and every row has just one", remedy)),
        );
    }
    // One word for all tables may have been meant for only one of them.
    if intake.options.table_cells.contains_key(&name) {
        return;
    }
    let all = |table: &Table<'_>| {
        table.rows().flat_map(|row| numbers(row, schools)).take(100_000).collect::<Vec<_>>()
    };
    let (sample, one) = (all(table), Decimal::from(1));
    let has_fractions =
        name == TableName::Priorities && sample.iter().any(|own| own.to_u32().is_none());
    let is_of_marks = has_fractions
        || !sample.is_empty()
            && table.all_rows(findings, |row| numbers(row, schools).all(|own| own > one));
    let own = name.as_str();
    if has_ranks && is_of_marks {
        let sign = if has_fractions { "some are not whole" } else { "none is 1" };
        findings.warnings.push(origin.says(
            format!("has cells that are read as ranks, so that lower is better, but {sign}"),
            format!("If higher is better, give --cells {own}=score. If lower is, give --cells {own}=rank."),
        ));
    } else if is_of_marks {
        findings.warnings.extend(intake.if_beside_marks.take());
    } else if !has_ranks
        && name == TableName::Applications
        && table.all_rows(findings, |row| is_order(numbers(row, schools)))
    {
        intake.if_beside_marks = Some(origin.says(
            "has cells that are read as scores, so that higher is better, but each row has 1, 2, 3 and so on",
            "If lower is better, give --cells applications=rank. If higher is, give --cells applications=score.",
        ));
    }
}

/// A blank corner may stand above row numbers, or above the students. Names below it are no row numbers.
pub(super) fn warn_of_other_students(
    table: &Table<'_>,
    (student, before): (Column, &[Column]),
    intake: &mut Intake<'_>,
) {
    let columns = &table.columns;
    let has_names =
        |&&other: &&Column| other != student && table.sample(other).any(|cell| !cell.is_number());
    if let Some(other) = before.iter().find(has_names) {
        let place = columns.context.place_of(other.0);
        intake.findings.warnings.push(columns.cell(student).says(
            format!("is read as the students' column, but {place} has names too"),
            "Head the one that has the students \"student\".",
        ));
    }
}

/// Where students and schools have the same names, only the cells can show which way round a matrix is. A
/// student ranks along a row, and a school down a column.
fn warn_if_transposed(
    table: &mut Table<'_>,
    (student, schools): (Column, &[Column]),
    intake: &mut Intake<'_>,
) {
    let Intake { builder, findings, .. } = intake;
    let corner = fit(Role::Student, table.columns.table, &key(table.columns.header(student)));
    if corner >= Some(Fit::Likely)
        || !table.all_rows(findings, |row| builder.find_school(row.name(student).text).is_some())
    {
        return;
    }
    let across = || table.rows().map(|row| numbers(row, schools));
    let down = || schools.chunks(1).map(|column| table.rows().flat_map(|row| numbers(row, column)));
    let (is_likely, [ordered, tied]) = match table.columns.table {
        TableName::Priorities => {
            (across().all(is_order) && down().any(has_ties), ["row", "columns"])
        }
        _ => (down().all(is_order) && across().any(has_ties), ["column", "rows"]),
    };
    if is_likely && table.columns.context.column_lines.is_empty() {
        let name = table.columns.table.as_str();
        findings.warnings.push(table.columns.context.origin.says(
            format!(
                "is read with a row for each student, but may have one for each school: each {ordered} is a \
                 permutation, and the {tied} have ties"
            ),
            format!("If it has a row for each school, give --transpose {name}. If not, head its first column \"student\"."),
        ));
    }
}
