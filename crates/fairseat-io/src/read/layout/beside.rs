//! The schools' lists beside their capacities. Students' names stand there for other reasons too, so
//! a header must speak of a list, or the names must agree with who applied.

use fairseat::{SchoolId, StudentId};
use foldhash::HashSet;

use super::{
    content::{self, Found},
    entries::ListForm,
    lists, matrix, one_cell,
    survey::{Tally, survey},
};
use crate::{
    diagnostic::{Checked, Diagnostic, quoted},
    read::{
        intake::state::Intake,
        loaded::Layout,
        options::{Cells, Role, TableName},
        table::{
            columns::Columns,
            open::{SAMPLE, Table},
            reshape::Side,
        },
        values::rows::Column,
        words::hints::hints_at_list,
    },
};

/// The schools table once more, for its unused columns. Whether they have students' names shows only once
/// the students are known.
pub(super) struct Rest<'a> {
    pub(super) table: Table<'a>,
    /// The rows that fit the header only if those columns are lists.
    pub(super) misfits: Vec<Diagnostic>,
}

/// Reads the unused columns as the schools' lists, if that is what they are.
pub(super) fn read(Rest { mut table, misfits }: Rest<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let is_read_already = *intake.origin(TableName::Priorities) == table.columns.context.origin;
    if is_read_already {
        return Ok(());
    }
    let tallies = survey(&table, intake);
    let school = table.columns.required(Role::School)?;
    if let Some(students) = find_matrix(&table, &tallies, intake) {
        students.iter().for_each(|&column| table.columns.take(column));
        begin(&mut table.columns, (Layout::Matrix, &students), intake);
        let is_kept = |column| students.binary_search(&column).is_ok();
        table.transpose(is_kept, Side::Column(school), &mut intake.findings)?;
        table.columns.give(Role::Student, Column(0));
        return matrix::beside_capacities(table, intake);
    }
    let Some(form) = find_lists(&table, &tallies, intake)? else {
        misfits.into_iter().for_each(|problem| intake.findings.add(problem));
        intake.findings.warnings.extend(table.value_beyond_header());
        return Ok(());
    };
    content::take(&form, &mut table.columns);
    begin(&mut table.columns, (Layout::Wide, form.columns()), intake);
    lists::read_of_schools(table, school, &form, intake)
}

/// Records that the schools table serves as the priorities too.
fn begin(columns: &mut Columns, (layout, taken): (Layout, &[Column]), intake: &mut Intake<'_>) {
    let message = format!("has the schools' lists below {}", content::headers(columns, taken));
    intake
        .findings
        .corrections
        .push(columns.context.origin.says(message + ", which were not read", ""));
    columns.layout = layout;
    let described = columns.described();
    for read in intake.tables.iter_mut().filter(|read| read.table == Some(TableName::Schools)) {
        (read.layout, read.ignored) = (described.layout, described.ignored.clone());
    }
    intake.begin(TableName::Priorities, &columns.context.origin);
}

fn has_priorities_table(intake: &Intake<'_>) -> bool {
    !intake.origin(TableName::Priorities).path.as_os_str().is_empty()
}

fn warn(columns: &Columns, message: String, remedy: String, intake: &mut Intake<'_>) {
    intake
        .findings
        .warnings
        .push(columns.context.origin.says(message, remedy).on_line(columns.line));
}

/// The columns of numbers that are headed by a student, if the user has said what their cells are. If
/// not, it warns.
fn find_matrix(
    table: &Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Option<Vec<Column>> {
    let columns = &table.columns;
    let is_hers = |column: &Column| {
        tallies[column.0].is_of_numbers() && intake.is_student(columns.header(*column))
    };
    let students: Vec<_> = columns.free().filter(is_hers).collect();
    let is_of_numbers = |cells: &&Cells| matches!(cells, Cells::Rank | Cells::Score);
    let is_told =
        intake.options.table_cells.get(&TableName::Schools).filter(is_of_numbers).is_some();
    // Headers such as 1 and 2 above students' numbers are more likely a wide list.
    let may_be_list = |column: &Column| {
        columns.cell(*column).is_number() && tallies[column.0].members == tallies[column.0].filled
    };
    if students.is_empty() || has_priorities_table(intake) {
        return None;
    } else if !is_told && !students.iter().all(may_be_list) {
        let message = format!(
            "has students' names as headers, which may be the schools' priorities, but are not read: {}",
            content::headers(columns, &students)
        );
        let remedy = "If they are, give --cells schools=rank where lower is better, or --cells schools=score \
            where higher is. If not, give --ignore HEADER.";
        warn(columns, message, remedy.into(), intake);
    }
    is_told.then_some(students)
}

/// The lists, if they are surely that. If they only may be, it warns.
fn find_lists(
    table: &Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Checked<Option<ListForm>> {
    let columns = &table.columns;
    let is_told = intake.options.table_cells.get(&TableName::Schools) == Some(&Cells::School);
    let Found { form, is_unnumbered, is_numeric } =
        match content::find_list(table, tallies, is_told) {
            Ok(Some(found)) => found,
            Err(problem) if is_told => return Err(problem),
            Err(doubt) if tallies.iter().any(|own| own.is_of_words()) => {
                let message = format!("{}; so it is not read as the schools' lists", doubt.message);
                intake.findings.warnings.push(doubt.saying(message, &doubt.remedy));
                return Ok(None);
            }
            _ => return Ok(None),
        };
    let list = form.columns();
    let (names, first) = (content::headers(columns, list), quoted(columns.header(list[0])));
    let is_headed = hints_at_list(columns.header(list[0]));
    let is_single = matches!(&form, ListForm::Columns(list) if list.len() == 1);
    let is_run = !is_unnumbered && !is_single && matches!(form, ListForm::Columns(_));
    let (has_table, has_priorities) =
        (has_priorities_table(intake), intake.builder.has_priorities());
    if is_told && !has_table {
        return Ok(Some(form));
    } else if is_numeric && is_single {
        return Ok(None);
    }

    let Overlap { named, applied, applicants, seats } = overlap(table, &form, intake);
    let mostly_applied = named > 0 && 5 * applied >= 4 * named;
    let has_most_applicants = applied > 0 && 5 * applied >= 4 * applicants;
    let is_sure = match (is_numeric, is_headed) {
        (true, true) => mostly_applied,
        (false, true) => true,
        (true, false) => is_run && applied == named && named == applicants,
        (false, false) if is_single => {
            has_most_applicants && applied == named && seats <= named as u64
        }
        (false, false) => has_most_applicants || is_run && applied > 0 && 2 * applied >= applicants,
    };
    let may_be = is_headed
        || if is_numeric {
            mostly_applied && has_most_applicants
        } else {
            2 * applied >= named || !is_single
        };
    let mut say = |reading: &str, remedy: String| {
        warn(columns, format!("has students' names below {names}, {reading}"), remedy, intake);
    };
    if has_table {
        if is_sure || is_told {
            let remedy = format!("Keep one of the two, or give --ignore {first}.");
            say("which are not read, since there is a priorities table", remedy);
        }
    } else if is_sure && !has_priorities {
        if !(is_headed || is_run && has_most_applicants) {
            let remedy = format!(
                "To say so, give --cells schools=school. If they are something else, give --ignore {first}."
            );
            say("which are read as each school's list, best first", remedy);
        }
        return Ok(Some(form));
    } else if is_sure || may_be {
        let remedy =
            format!("If they are, give --cells schools=school. If not, give --ignore {first}.");
        say("which may be each school's list, but are not read", remedy);
    }
    Ok(None)
}

/// Of the first schools: how many students their rows name, how many of those applied there, how many
/// applied in all, and the seats of those that name any.
struct Overlap {
    named: usize,
    applied: usize,
    applicants: usize,
    seats: u64,
}

fn overlap(table: &Table<'_>, form: &ListForm, intake: &Intake<'_>) -> Overlap {
    let (builder, column) =
        (&intake.builder, table.columns.with_role(Role::School).unwrap_or(Column(0)));
    let (mut pairs, mut named, mut seats) = (HashSet::<(StudentId, SchoolId)>::default(), 0, 0);
    for row in table.rows().take(SAMPLE) {
        let Some(school) = builder.find_school(row.name(column).text) else { continue };
        let cells =
            form.columns().iter().map(|&column| row.name(column)).filter(|cell| !cell.is_missing());
        let is_known = |name: &str| builder.find_student(name).is_some();
        let names: Vec<_> = cells
            .flat_map(|cell| one_cell::names(cell.text, is_known).unwrap_or_default())
            .collect();
        named += names.len();
        seats += if names.is_empty() { 0 } else { u64::from(builder.capacity(school)) };
        pairs.extend(
            names
                .iter()
                .filter_map(|name| Some((intake.student_exactly_or_by_ending(name)?, school))),
        );
    }
    let mut all = builder.pairs();
    all.retain(|pair| pair.1.index() < SAMPLE);
    let applied = all.iter().filter(|pair| pairs.contains(pair)).count();
    Overlap { named, applied, applicants: all.len(), seats }
}
