//! Matrices: a row for each student, a column for each school, and scores or ranks in the cells.
//!
//! A blank is "not listed". So is a 0 in the students' matrix, but not in the schools'.

use std::collections::BTreeMap;

use fairseat::{Decimal, NumberColumn, Priority, SchoolId, StudentId};

use super::{
    entries::Entries,
    facts::FactColumns,
    lists, matrix_doubts,
    pairs::rank_from_highest,
    standing::Standing,
    survey::{has, is_number_or_rank},
    unused,
};
use crate::{
    diagnostic::{Checked, quoted, quoted_list},
    read::{
        intake::{
            finder::{Finder, Names},
            state::Intake,
        },
        options::{Cells, Role, TableName},
        table::open::Table,
        values::{
            cells::Cell,
            convert::{self, Notation, Remarks},
            rows::{Column, Rows},
        },
        words::{
            headers::{bracketed, fit, key, questions_and_names, school_in},
            hints::{heads_no_students, is_harmless},
        },
    },
};

/// The columns that are headed by a school, each with that name, by the question that comes before it.
type Headed<'a> = BTreeMap<&'a str, Vec<(Column, &'a str)>>;

fn is_of_numbers(table: &Table<'_>, column: Column) -> bool {
    let mut sample = table.sample(column).peekable();
    sample.peek().is_none() || sample.any(is_number_or_rank)
}

/// Bare names and a form's brackets come first, under no question. Only if there are none, and it
/// `may_ask`, are headers such as `Order these - Elm` looked at.
fn headed<'a>(table: &'a Table<'_>, may_ask: bool, intake: &mut Intake<'_>) -> Headed<'a> {
    let columns = &table.columns;
    let headers = columns.free().map(|column| (column, columns.cell(column).unguarded().text));
    if intake.open_capacity.is_some() {
        let may_add = may_ask && columns.best_fit(Role::School).is_none();
        return new_schools(table, headers.filter(|_| may_add));
    }
    let mut headed = Headed::new();
    for (column, header) in headers.clone() {
        let name = [header, school_in(header)].into_iter().find(|name| intake.is_school(name));
        name.into_iter().for_each(|name| headed.entry("").or_default().push((column, name)));
    }
    if !headed.is_empty() || !may_ask {
        return headed;
    }
    let is_told = intake.options.table_cells.contains_key(&columns.table);
    for (column, header) in headers.filter(|&(column, _)| is_of_numbers(table, column)) {
        // A number after a word of any language may as well count a list's places.
        let is_plain = |(question, name): &(&str, &str)| {
            name.contains(char::is_alphabetic)
                || is_told
                || fit(Role::School, columns.table, &key(question)).is_some()
        };
        let found =
            questions_and_names(header).filter(is_plain).find(|(_, name)| intake.is_school(name));
        found
            .into_iter()
            .for_each(|(question, name)| headed.entry(question).or_default().push((column, name)));
    }
    headed.retain(|_, schools| schools.len() >= intake.builder.schools().len().min(2));
    headed
}

/// Where no school is known yet: the columns of numbers that share a question, or else all of them.
fn new_schools<'a>(
    table: &Table<'_>,
    headers: impl Iterator<Item = (Column, &'a str)>,
) -> Headed<'a> {
    let (mut asked, mut all, first) = (Headed::new(), Vec::new(), table.first_column());
    for (column, header) in headers {
        if column > first
            && table.columns.role_of(column).is_none()
            && !is_harmless(header)
            && is_of_numbers(table, column)
        {
            let parts = header.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
            let parts = parts.or_else(|| header.rsplit_once(" - "));
            parts.into_iter().for_each(|(question, name)| {
                asked.entry(question.trim()).or_default().push((column, name.trim()))
            });
            all.push((column, school_in(header)));
        }
    }
    asked.retain(|_, schools| schools.len() > 1);
    if asked.is_empty() && !all.is_empty() {
        asked.insert("", all);
    }
    asked
}

pub(super) fn names_schools(table: &Table<'_>, may_ask: bool, intake: &mut Intake<'_>) -> bool {
    !headed(table, may_ask, intake).is_empty()
}

/// Whether numbers stand below the schools, and a column is left for the students.
pub(super) fn is_borne_out(table: &Table<'_>, intake: &mut Intake<'_>) -> bool {
    let schools: Vec<_> = headed(table, true, intake).into_values().flatten().collect();
    let first = table.first_column();
    has(table, Role::Student)
        || schools.iter().all(|&(column, _)| column > first && is_of_numbers(table, column))
            && table.columns.best_fit(Role::School).is_none()
}

/// The students' column, and each other column's school.
struct Axes {
    student: Column,
    schools: Vec<Option<SchoolId>>,
    question: String,
}

/// The first column is the students' unless a header says otherwise.
fn take_columns(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<Axes> {
    let (mut headed, columns) = (headed(table, true, intake), &table.columns);
    let (question, found) = headed.pop_first().unwrap_or_default();
    if let Some(other) = headed.into_keys().next() {
        let message = format!(
            "has a column for each school after {}, and after {}",
            quoted(question),
            quoted(other)
        );
        return Err(columns
            .problem(message, "Leave out the columns of one of them, each with --ignore HEADER."));
    }
    let (mut schools, mut seen) = (vec![None; columns.context.headers.len()], BTreeMap::new());
    for &(column, text) in &found {
        let whole = columns.cell(column).unguarded();
        schools[column.0] = intake.school(Cell { text, ..whole });
        if let Some(first) = schools[column.0].and_then(|school| seen.insert(school, column.0)) {
            let [first, second] = [first, column.0].map(|at| columns.context.place_of(at));
            return Err(whole
                .says(
                    format!("heads both {first} and {second}"),
                    "Keep one column for each school.",
                )
                .into());
        }
    }
    if intake.open_capacity.is_some()
        && !found.iter().all(|own| bracketed(columns.header(own.0)).is_some())
    {
        let message = format!(
            "is read with a column for each school: {}",
            quoted_list(found.iter().map(|own| own.1))
        );
        let remedy = "Leave out any that is no school with --ignore HEADER. To be sure of them, give a schools table.";
        intake
            .findings
            .warnings
            .push(columns.context.origin.says(message, remedy).on_line(columns.line));
    }
    // A form's grid has its question before the brackets.
    let before_brackets = |&(column, _): &(Column, &str)| {
        let header = columns.header(column);
        Some(header[..header.rfind('[').filter(|_| bracketed(header).is_some())?].trim_end())
    };
    let asked = found.first().and_then(before_brackets);
    let asked = asked.filter(|_| found.iter().all(|own| before_brackets(own) == asked));
    let question = asked.unwrap_or(question).to_owned();

    let columns = &mut table.columns;
    seen.values().for_each(|&at| columns.take(Column(at)));
    if let Some(student) = columns.optional(Role::Student)? {
        return Ok(Axes { student, schools, question });
    }
    let first_school = seen.values().min().copied().unwrap_or(usize::MAX);
    let before: Vec<_> = columns.free().filter(|column| column.0 < first_school).collect();
    let named: Vec<_> =
        before.iter().copied().filter(|&column| !columns.header(column).is_empty()).collect();
    let student = match (&named[..], before.last()) {
        (&[only], _) | (&[], Some(&only)) if !heads_no_students(columns.header(only)) => only,
        _ => columns.required(Role::Student)?,
    };
    columns.give(Role::Student, student);
    matrix_doubts::warn_of_other_students(table, (student, &before), intake);
    Ok(Axes { student, schools, question })
}

/// Any other column of numbers may be a misspelt school, whose pairs would be lost. In a form, that is one
/// under the same question.
fn refuse_other_columns(table: &Table<'_>, question: &str, intake: &mut Intake<'_>) {
    for column in table.columns.free() {
        let cell = table.columns.cell(column);
        let Some(rest) = cell.text.strip_prefix(question).map(str::trim) else { continue };
        if !is_harmless(cell.text) && is_of_numbers(table, column) && intake.open_capacity.is_none()
        {
            intake.school(Cell { text: school_in(rest), ..cell });
        }
    }
}

impl Axes {
    /// Makes the entries the schools' cells that have any text.
    fn pick(&self, rows: Rows<'_>, Names { strip, found }: &mut Names<SchoolId>) {
        rows.pick_filled(|Column(at)| self.schools.get(at).is_some_and(Option::is_some), strip);
        found.clear();
        found.extend(strip.places.iter().map(|&[_, column]| self.schools[column as usize]));
    }

    fn columns(&self) -> Vec<Column> {
        (0..self.schools.len()).filter(|&at| self.schools[at].is_some()).map(Column).collect()
    }
}

pub(super) fn applications(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let axes = take_columns(&mut table, intake)?;
    let mut standing = Standing::find(&mut table, intake)?;
    standing.kept = FactColumns::find(&mut table, intake)?;
    refuse_other_columns(&table, &axes.question, intake);
    unused::report(&table, intake);
    matrix_doubts::warn(&mut table, (axes.student, &axes.columns()), intake);
    let has_scores = intake.options.cells_of(TableName::Applications) == Some(Cells::Score);
    lists::read_of_students(
        table,
        (axes.student, &standing),
        intake,
        |rows, entries, _, remarks| {
            axes.pick(rows, &mut entries.names);
            match has_scores {
                true => rank_by_scores(rows, entries, remarks),
                false => {
                    convert::ranks(rows, (&entries.names.strip, true), &mut entries.places, remarks)
                }
            }
        },
    )
}

fn rank_by_scores(rows: Rows<'_>, entries: &mut Entries<SchoolId>, remarks: &mut Remarks) {
    let (strip, zero) = (&entries.names.strip, Decimal::from(0));
    let (mut scores, mut places) = (NumberColumn::default(), vec![0; strip.len()]);
    convert::numbers(rows, (strip, &Notation::Matrix), &mut scores, remarks);
    for hers in entries.by_row(rows.len()) {
        let listed =
            hers.filter_map(|at| Some((scores.get(at).filter(|&score| score != zero)?, at)));
        let listed = listed.inspect(|&(score, at)| {
            if score < zero {
                let remedy =
                    "If it means that she does not want the school, write 0 or leave it blank.";
                remarks.warnings.push((
                    "negative",
                    rows.cell(strip, at).says("is below 0, but lists the school", remedy),
                ));
            }
        });
        rank_from_highest(listed, &mut places);
    }
    entries.places = places;
}

#[derive(Default)]
struct Listings {
    students: Names<StudentId>,
    schools: Names<SchoolId>,
    numbers: NumberColumn,
}

pub(super) fn priorities(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let axes = take_columns(&mut table, intake)?;
    refuse_other_columns(&table, &axes.question, intake);
    unused::report(&table, intake);
    matrix_doubts::warn(&mut table, (axes.student, &axes.columns()), intake);
    read_priorities(table, (&axes, TableName::Priorities), intake)
}

/// Reads the students' columns of the schools table, once they are rows.
pub(super) fn beside_capacities(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let axes = take_columns(&mut table, intake)?;
    read_priorities(table, (&axes, TableName::Schools), intake)
}

fn read_priorities(
    table: Table<'_>,
    (axes, name): (&Axes, TableName),
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let has_scores = intake.options.cells_of(name) == Some(Cells::Score);
    let kind = if has_scores { Priority::Score } else { Priority::Class };
    let finder = Finder::with_students(&intake.builder);
    let prepare = |rows: Rows<'_>, listings: &mut Listings, remarks: &mut Remarks| {
        rows.pick(axes.student, &mut listings.students.strip);
        finder.students(rows, &mut listings.students);
        axes.pick(rows, &mut listings.schools);
        convert::numbers(
            rows,
            (&listings.schools.strip, &Notation::Matrix),
            &mut listings.numbers,
            remarks,
        );
    };
    table.read(intake, prepare, |rows, Listings { students, schools, numbers }, intake| {
        let mut name: Option<(usize, Cell<'_>)> = None;
        for (at, school) in schools.found.iter().enumerate() {
            let (Some(school), Some(number)) = (*school, numbers.get(at)) else { continue };
            if !has_scores && number.to_u32() == Some(0) {
                let remedy = "If it means that the school does not list her, leave it blank.";
                intake.findings.tally("zero", || {
                    rows.cell(&schools.strip, at).says("is better than rank 1", remedy)
                });
            }
            let row = schools.strip.place(at).0;
            let (_, cell) = *name.insert(
                name.filter(|own| own.0 == row)
                    .unwrap_or_else(|| (row, rows.name(&students.strip, row))),
            );
            if let Some(student) =
                students.found[row].or_else(|| intake.listed_student(school, cell))
            {
                intake.add_listing(cell, (school, student), Some(kind(number)));
            }
        }
    })
}
