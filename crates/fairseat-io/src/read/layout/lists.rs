//! Tables with a row for each list, of a student or of a school.

use fairseat::{SchoolId, StudentId};

use super::{
    content,
    entries::{Entries, ListForm, Picker},
    facts::FactColumns,
    owners::Owners,
    standing::{Standing, StandingValues},
    unused,
};
use crate::{
    diagnostic::Checked,
    read::{
        intake::{
            finder::{Finder, Names, Searches},
            state::Intake,
        },
        options::{Role, TableName},
        table::open::Table,
        values::{
            convert::Remarks,
            rows::{Column, Rows},
        },
        words::hints::is_harmless,
    },
};

#[derive(Default)]
struct Lists {
    students: Names<StudentId>,
    entries: Entries<SchoolId>,
    facts: StandingValues,
}

/// Where the user has said that it is a wide list and no column is numbered, all that remain are the list.
fn or_remaining(
    form: Option<ListForm>,
    table: &mut Table<'_>,
    intake: &mut Intake<'_>,
) -> Checked<ListForm> {
    if let Some(form) = form {
        return Ok(form);
    }
    let columns = &mut table.columns;
    let list: Vec<_> =
        columns.free().filter(|&column| !is_harmless(columns.header(column))).collect();
    if list.is_empty() {
        let is_of_schools = columns.table == TableName::Priorities;
        return Err(columns.lacks(if is_of_schools { Role::Priority } else { Role::Rank }));
    }
    intake.findings.warnings.push(content::order_warning(columns, &list));
    let form = ListForm::Columns(list);
    content::take(&form, columns);
    Ok(form)
}

pub(super) fn applications(
    mut table: Table<'_>,
    form: Option<ListForm>,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let student =
        content::owners(&mut table, form.as_ref().map_or(&[], ListForm::columns), intake)?;
    let mut standing = Standing::find(&mut table, intake)?;
    standing.kept = FactColumns::find(&mut table, intake)?;
    let form = or_remaining(form, &mut table, intake)?;
    unused::report(&table, intake);
    let builder = &intake.builder;
    let names = builder.schools().map(|id| builder.school_name(id)).chain(intake.labels());
    let picker = Picker::new(&form, names);
    read_of_students(table, (student, &standing), intake, |rows, entries, finder, remarks| {
        picker.pick(rows, entries, remarks);
        finder.schools(rows, &mut entries.names);
        entries.drop_blanks(rows);
    })
}

/// Reads a list of schools from each row. `pick` gives a batch's entries, with the schools that it finds.
pub(super) fn read_of_students(
    mut table: Table<'_>,
    (column, standing): (Column, &Standing),
    intake: &mut Intake<'_>,
    pick: impl Fn(Rows<'_>, &mut Entries<SchoolId>, &Finder, &mut Remarks) + Sync,
) -> Checked<()> {
    intake.allow_other_endings(&mut table, column);
    let finder = Finder::new(&intake.builder);
    let prepare = |rows: Rows<'_>, lists: &mut Lists, remarks: &mut Remarks| {
        rows.pick(column, &mut lists.students.strip);
        finder.students(rows, &mut lists.students);
        pick(rows, &mut lists.entries, &finder, remarks);
        standing.prepare(rows, &mut lists.facts, remarks);
    };
    let (mut owners, mut searches, mut list) = (Owners::default(), Searches::default(), Vec::new());
    table.read(intake, prepare, |rows, Lists { students, entries, facts }, intake| {
        intake.find_applicants(rows, students, (&finder, &mut searches));
        let (names, places) = (&entries.names, &entries.places);
        for (row, hers) in entries.by_row(rows.len()).enumerate() {
            list.clear();
            list.extend(hers.filter(|&at| places[at] > 0).filter_map(|at| {
                Some((
                    places[at],
                    names.found[at].or_else(|| intake.school(rows.name(&names.strip, at)))?,
                ))
            }));
            let Some(student) = students.found[row] else { continue };
            standing.pass_on((rows, facts), (student, row..row + 1), intake);
            let name = rows.name(&students.strip, row);
            owners.add_student_list((student, name), &list, facts.order(row), intake);
        }
        standing.kept.keep(
            (rows, &facts.kept),
            students.found.iter().map(|student| student.map(StudentId::index)),
            intake,
        );
    })
}

pub(super) fn priorities(
    mut table: Table<'_>,
    form: Option<ListForm>,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let school = content::owners(&mut table, form.as_ref().map_or(&[], ListForm::columns), intake)?;
    // One table may serve as the schools table too.
    table.columns.optional(Role::Capacity)?;
    if *intake.origin(TableName::Schools) == table.columns.context.origin {
        table.columns.take_reserves();
    }
    let form = or_remaining(form, &mut table, intake)?;
    unused::report(&table, intake);
    read_of_schools(table, school, &form, intake)
}

/// Reads a list of students from each row.
pub(super) fn read_of_schools(
    table: Table<'_>,
    column: Column,
    form: &ListForm,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let builder = &intake.builder;
    let picker = Picker::new(form, builder.students().map(|id| builder.student_name(id)));
    let (finder, mut owners) = (Finder::with_students(builder), Owners::default());
    let prepare = |rows: Rows<'_>, entries: &mut Entries<StudentId>, remarks: &mut Remarks| {
        picker.pick(rows, entries, remarks);
        finder.students(rows, &mut entries.names);
        entries.drop_blanks(rows);
    };
    table.read(intake, prepare, |rows, entries, intake| {
        let (names, places) = (&entries.names, &entries.places);
        for (row, own) in rows.iter().zip(entries.by_row(rows.len())) {
            let list = own
                .filter(|&at| places[at] > 0)
                .map(|at| (places[at], rows.name(&names.strip, at), names.found[at]));
            owners.add_found_list(row.name(column), &list.collect::<Vec<_>>(), intake);
        }
    })
}
