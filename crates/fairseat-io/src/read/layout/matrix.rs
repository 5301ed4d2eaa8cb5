//! Matrices: a row for each student, a column for each school, and scores or ranks in the cells.
//!
//! A blank is "not listed". So is a 0 in the students' matrix, but not in the schools'.

use std::{cmp::Reverse, collections::HashMap};

use fairseat::{Decimal, Priority, SchoolId};

use super::{lists::Owners, standard::Standing};
use crate::{
    diagnostic::Checked,
    read::{
        Cells, Role,
        cells::Cell,
        columns::{Column, Columns, school_in},
        headers::{heads_no_students, is_harmless},
        intake::Intake,
        table::{Row, Table},
    },
};

/// Takes the students' column, and those that are headed by a school's name. The first column is the
/// students' unless a header says otherwise.
fn take_columns(
    columns: &mut Columns,
    intake: &mut Intake<'_>,
) -> Checked<(Column, Vec<(Column, SchoolId)>)> {
    let (mut schools, mut seen) = (Vec::new(), HashMap::new());
    for column in columns.free().collect::<Vec<_>>() {
        let whole = columns.cell(column).unguarded();
        let name =
            [whole.text, school_in(whole.text)].into_iter().find(|name| intake.is_school(name));
        let Some(school) = name.and_then(|text| intake.school(Cell { text, ..whole })) else {
            continue;
        };
        if let Some(Column(first)) = seen.insert(school, column) {
            let message = format!("heads both column {} and column {}", first + 1, column.0 + 1);
            return Err(whole.says(message, "Keep one column for each school.").into());
        }
        columns.take(column);
        schools.push((column, school));
    }
    if let Some(student) = columns.optional(Role::Student)? {
        return Ok((student, schools));
    }
    let is_before_schools =
        |column: &Column| schools.first().is_none_or(|first| column.0 < first.0.0);
    let before: Vec<_> = columns.free().filter(is_before_schools).collect();
    let named: Vec<_> =
        before.iter().copied().filter(|&column| !columns.cell(column).text.is_empty()).collect();
    let student = match (&named[..], before.last()) {
        (&[only], _) | (&[], Some(&only)) if !heads_no_students(columns.cell(only).text) => only,
        _ => columns.required(Role::Student)?,
    };
    columns.give(Role::Student, student);
    Ok((student, schools))
}

/// Any other column may be a misspelt school, whose pairs would be lost.
fn refuse_other_columns(columns: &Columns, intake: &mut Intake<'_>) {
    for cell in columns.free().map(|column| columns.cell(column)) {
        if !is_harmless(cell.text) && !intake.findings.is_full() {
            intake.school(Cell { text: school_in(cell.text), ..cell });
        }
    }
}

pub(super) fn applications(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let (student, schools) = take_columns(&mut table.columns, intake)?;
    let (standing, mut owners) = (Standing::find(&mut table.columns, intake)?, Owners::default());
    refuse_other_columns(&table.columns, intake);
    let read_list = if intake.options.cells == Some(Cells::Score) { by_score } else { by_rank };
    // Ranks that count from 0 would lose every first choice.
    let (mut first_zero, mut is_from_zero) = (None, intake.options.cells == Some(Cells::Rank));
    table.for_each_row(intake, |row, intake| {
        if is_from_zero {
            let mut zeros = schools
                .iter()
                .map(|&(column, _)| row.cell(column))
                .filter(|cell| cell.rank().is_ok_and(|rank| rank == 0));
            let zero = zeros.next();
            is_from_zero = zero.is_some() && zeros.next().is_none();
            let remedy =
                "If ranks count from 0, add 1 to them all. Otherwise leave such cells blank.";
            first_zero = first_zero.take().or_else(|| {
                Some(zero?.says("means \"not listed\", and every row has just one", remedy))
            });
        }
        let (name, numbers) = (row.name(student), standing.numbers(row, &mut intake.findings));
        let (student, list) = (intake.applicant(name), read_list(row, &schools, intake));
        if let Some(student) = student {
            standing.pass_on(row, student, intake);
            owners.add_student_list((student, name), &list, numbers, intake);
        }
    })?;
    intake.findings.warnings.extend(first_zero.filter(|_| is_from_zero));
    Ok(())
}

/// In a matrix, NaN is the usual way to write a blank.
fn value(cell: Cell<'_>, intake: &mut Intake<'_>) -> Option<Decimal> {
    if cell.is_missing() { None } else { intake.findings.keep(cell.number())? }
}

fn by_rank(
    row: Row<'_>,
    schools: &[(Column, SchoolId)],
    intake: &mut Intake<'_>,
) -> Vec<(u32, SchoolId)> {
    let cells = schools.iter().map(|&(column, school)| (row.cell(column), school));
    let given = cells.filter(|(cell, _)| !cell.is_missing());
    let ranks =
        given.filter_map(|(cell, school)| Some((intake.findings.keep(cell.rank())?, school)));
    ranks.filter(|&(rank, _)| rank > 0).collect()
}

/// The highest score has rank 1, the next highest rank 2, and so on.
fn by_score(
    row: Row<'_>,
    schools: &[(Column, SchoolId)],
    intake: &mut Intake<'_>,
) -> Vec<(u32, SchoolId)> {
    let (zero, mut scores) = (Decimal::from(0), Vec::new());
    for &(column, school) in schools {
        let cell = row.cell(column);
        let Some(score) = value(cell, intake) else { continue };
        if score < zero {
            let remedy =
                "If it means that she does not want the school, write 0 or leave it blank.";
            intake
                .findings
                .tally("negative", || cell.says("is below 0, but lists the school", remedy));
        }
        scores.extend((score != zero).then_some((Reverse(score), school)));
    }
    scores.sort_unstable();
    let ties = (1..).zip(scores.chunk_by(|a, b| a.0 == b.0));
    ties.flat_map(|(rank, tie)| tie.iter().map(move |&(_, school)| (rank, school))).collect()
}

pub(super) fn priorities(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let (student, schools) = take_columns(&mut table.columns, intake)?;
    refuse_other_columns(&table.columns, intake);
    let kind =
        if intake.options.cells == Some(Cells::Score) { Priority::Score } else { Priority::Class };
    table.for_each_row(intake, |row, intake| {
        for &(column, school) in &schools {
            let cell = row.cell(column);
            let Some(number) = value(cell, intake) else { continue };
            if kind(number) == Priority::Class(0.into()) {
                let remedy = "If it means that the school does not list her, leave it blank.";
                intake.findings.tally("zero", || cell.says("is better than rank 1", remedy));
            }
            intake.add_listing(school, row.name(student), Some(kind(number)));
        }
    })
}
