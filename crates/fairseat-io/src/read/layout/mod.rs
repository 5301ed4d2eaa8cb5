//! Tells which shape a table has, and reads it in that shape. Where its headers allow two, the user
//! must say which.

mod json;
mod lists;
mod matrix;
mod residents;
mod standard;
mod wide;

use std::path::Path;

use super::{
    Cells, Layout, Role, TableName, TableRead,
    cells::Context,
    columns::{Columns, school_in},
    headers::{Fit, choice_number, mentions_choice},
    intake::Intake,
    numbers::NumberStyle,
    sources::Source,
    table::Table,
};
use crate::diagnostic::{Checked, Origin};

pub(super) fn read_table(name: TableName, source: Source, intake: &mut Intake<'_>) -> Checked<()> {
    let mut table = Table::open(name, source, intake)?;
    intake.begin(name, &table.columns.context.origin);
    if matches!(name, TableName::Applications | TableName::Priorities) {
        table.columns.layout = shape(&table.columns, intake)?;
    }
    match (name, table.columns.layout) {
        (TableName::Schools, _) => standard::schools(table, intake),
        (TableName::Students, _) => standard::students(table, intake),
        (TableName::Applications, Layout::Wide) => wide::applications(table, intake),
        (TableName::Applications, Layout::Matrix) => matrix::applications(table, intake),
        (TableName::Applications, _) => standard::applications(table, intake),
        (TableName::Priorities, Layout::Wide) => wide::priorities(table, intake),
        (TableName::Priorities, Layout::Matrix) => matrix::priorities(table, intake),
        (TableName::Priorities, _) => standard::priorities(table, intake),
    }
}

pub(super) fn read_whole(path: &Path, layout: Layout, intake: &mut Intake<'_>) -> Checked<()> {
    let context = Context {
        origin: Origin::file(path),
        numbers: NumberStyle::new(None, true),
        headers: Vec::new(),
    };
    let text = intake.encodings.read_whole(&context.origin, &mut intake.findings)?;
    let layout = if text.trim_start().starts_with(['{', '[']) { Layout::Json } else { layout };
    for table in [TableName::Schools, TableName::Applications, TableName::Priorities] {
        intake.begin(table, &context.origin);
    }
    let (columns, ignored) = (Vec::new(), Vec::new());
    intake.tables.push(TableRead {
        table: None,
        path: path.into(),
        sheet: None,
        layout,
        columns,
        reserves: Vec::new(),
        ignored,
    });
    match layout {
        Layout::Json => json::read(&text, &context, intake),
        _ => residents::read(&text, &context, intake),
    }
}

/// The shape of a table of the students' lists, or of the schools'.
fn shape(columns: &Columns, intake: &mut Intake<'_>) -> Checked<Layout> {
    let (cells, of_schools) = (intake.options.cells, columns.table == TableName::Priorities);
    let has = |role| columns.best_fit(role).is_some();
    let header = |column| columns.cell(column).unguarded().text;
    let numbered: Vec<_> =
        columns.numbered().into_values().flatten().map(|found| header(found.1)).collect();
    let has_pairs = has(Role::Student) && has(Role::School);
    let has_order =
        if of_schools { has(Role::Priority) || has(Role::Score) } else { has(Role::Rank) };
    if has_pairs && has_order && (numbered.len() < 2 || cells != Some(Cells::School)) {
        let is_wide_too = numbered.iter().filter(|header| mentions_choice(header)).count() > 1;
        return match is_wide_too {
            false => Ok(Layout::Standard),
            true => Err(columns.problem(
                "could have a row for each pair, or a row for each list",
                "For a wide list give --cells school. Otherwise remove the numbered columns.",
            )),
        };
    }

    if of_schools && !has(Role::Student) && columns.best_fit(Role::School) >= Some(Fit::Likely) {
        let names_students =
            columns.free().any(|column| intake.builder.find_student(header(column)).is_some());
        return match cells {
            Some(Cells::School) => Ok(Layout::Wide),
            _ if !names_students && numbered.is_empty() => Ok(Layout::Standard),
            _ if !names_students => Ok(Layout::Wide),
            _ => Err(columns.problem(
                "has a row for each school, and students' names as headers",
                "For a wide list give --cells school, or head the columns Choice 1, Choice 2 and so on. \
                 A matrix must have a row for each student and a column for each school.",
            )),
        };
    }
    // `School 1` and `01` are as good as `1` where a school has that number.
    let mut may_be_school = |header: &&str| {
        let number = choice_number(header).filter(|_| !mentions_choice(header));
        intake.is_school(header)
            || number.is_some_and(|(number, _)| intake.is_school(&number.to_string()))
    };
    let numbers_are_schools = numbered.iter().any(&mut may_be_school);
    let mut headers = columns.free().flat_map(|column| [header(column), school_in(header(column))]);
    let names_schools = numbers_are_schools || headers.any(|header| intake.is_school(header));
    let is_plainly_wide = !numbered.is_empty() && !numbers_are_schools;
    match cells {
        Some(Cells::Score | Cells::Rank) if names_schools => Ok(Layout::Matrix),
        Some(Cells::School) if !(names_schools && numbered.is_empty()) => Ok(Layout::Wide),
        _ if is_plainly_wide => Ok(Layout::Wide),
        _ if !names_schools => Ok(Layout::Standard),
        _ if numbered.is_empty() => Err(columns.problem(
            "has a column for each school, and its cells could be scores or ranks",
            "Give --cells score if higher is better, or --cells rank if lower is.",
        )),
        _ => Err(columns.problem(
            "could head a matrix or a wide list, since the numbers are also schools' names",
            "Give --cells score or --cells rank for a matrix, or --cells school for a wide list.",
        )),
    }
}
