//! Wide lists: a row for each student or school, and a column for each place in its list.

use super::{lists::Owners, standard::Standing};
use crate::{
    diagnostic::Checked,
    read::{
        Role, TableName,
        cells::Cell,
        columns::Column,
        intake::Intake,
        table::{Row, Table},
    },
};

/// The row's names with their places. `NA` and the like are blanks, unless someone has that name.
fn names<'a>(
    row: Row<'a>,
    columns: &[Column],
    is_name: impl Fn(&str) -> bool,
) -> Vec<(u32, Cell<'a>)> {
    let cells = (1..).zip(columns).map(|(place, &column)| (place, row.name(column)));
    cells.filter(|(_, cell)| !cell.is_missing() || is_name(cell.text)).collect()
}

pub(super) fn applications(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let (student, standing) = (columns.required(Role::Student)?, Standing::find(columns, intake)?);
    let (choices, mut owners) = (columns.choices(intake)?, Owners::default());
    table.for_each_row(intake, |row, intake| {
        let (name, numbers) = (row.name(student), standing.numbers(row, &mut intake.findings));
        let student = intake.applicant(name);
        let list = names(row, &choices, |name| intake.builder.find_school(name).is_some());
        let list =
            list.into_iter().filter_map(|(rank, school)| Some((rank, intake.school(school)?)));
        let list: Vec<_> = list.collect();
        if let Some(student) = student {
            standing.pass_on(row, student, intake);
            owners.add_student_list((student, name), &list, numbers, intake);
        }
    })
}

pub(super) fn priorities(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    // One table may serve as the schools table too.
    let (school, _) = (columns.required(Role::School)?, columns.optional(Role::Capacity)?);
    if intake.entries[TableName::Schools as usize].origin == columns.context.origin {
        columns.take_reserves();
    }
    let (places, mut owners) = (columns.choices(intake)?, Owners::default());
    table.for_each_row(intake, |row, intake| {
        let list = names(row, &places, |name| intake.builder.find_student(name).is_some());
        owners.add_school_list(row.name(school), &list, intake);
    })
}
