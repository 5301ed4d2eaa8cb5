//! Tells which shape a table or file has, and reads it in that shape. Headers tell first, and then what
//! stands below them. Where two shapes fit, the user must say which.

mod across;
mod beside;
mod content;
mod entries;
mod facts;
mod headerless;
mod json;
mod lists;
mod matrix;
mod matrix_doubts;
mod one_cell;
mod owners;
mod pairs;
mod residents;
mod schools;
mod shape;
mod siblings;
mod standing;
mod students;
mod survey;
mod unused;

use std::path::Path;

use shape::Shape;

use super::{
    intake::state::Intake,
    loaded::{Layout, TableRead},
    options::TableName,
    source::find::Source,
    table::open::Opener,
    values::{cells::Context, numbers::NumberStyle},
};
use crate::diagnostic::{Checked, Origin};

/// The tables must come in the order of their names.
pub(super) fn read_tables(
    sources: impl IntoIterator<Item = (TableName, Source)>,
    opener: &Opener<'_>,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let (mut beside_capacities, mut has_schools) = (None, false);
    for (name, source) in sources {
        let mut table = opener.open((name, source), intake, Intake::is_school)?;
        intake.begin(name, &table.columns.context.origin);
        has_schools |= name == TableName::Schools;
        let has_lists = matches!(name, TableName::Applications | TableName::Priorities);
        if has_lists && !has_schools {
            intake.open_capacity =
                intake.options.capacity.filter(|_| name == TableName::Applications);
        }
        if intake.options.transposed.contains(&name) {
            across::turn_as_told(&mut table, intake)?;
        }
        table.join_columns(&mut intake.findings)?;
        if name != TableName::Siblings {
            facts::set_aside(&mut table.columns, intake)?;
        }
        let lacks_header = headerless::problem(&table, intake);
        let (line, tables) = (table.columns.line, intake.tables.len());
        let read = match name {
            TableName::Schools => schools::read(table, intake).map(|rest| beside_capacities = rest),
            TableName::Students => students::read(table, intake),
            TableName::Siblings => siblings::read(table, intake),
            TableName::Applications | TableName::Priorities => shape::of(&mut table, intake)
                .and_then(|shape| match (shape, name) {
                    (Shape::Pairs, TableName::Applications) => pairs::applications(table, intake),
                    (Shape::Pairs, _) => pairs::priorities(table, intake),
                    (Shape::Lists(form), TableName::Applications) => {
                        lists::applications(table, form, intake)
                    }
                    (Shape::Lists(form), _) => lists::priorities(table, form, intake),
                    (Shape::Matrix, TableName::Applications) => matrix::applications(table, intake),
                    (Shape::Matrix, _) => matrix::priorities(table, intake),
                }),
        };
        let is_of_header =
            |line_of_problem| line_of_problem == Some(line) && intake.tables.len() == tables;
        read.map_err(|problem| {
            lacks_header.filter(|_| is_of_header(problem.line)).unwrap_or(problem)
        })?;
    }
    beside_capacities.map_or(Ok(()), |rest| beside::read(rest, intake))
}

pub(super) fn read_whole(
    (path, layout): (&Path, Layout),
    opener: &Opener<'_>,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let (origin, numbers) = (Origin::file(path), NumberStyle::new(None, true));
    let context = Context { origin, numbers, ..Context::default() };
    let text = opener.encodings.read_whole(&context.origin, &mut intake.findings)?;
    let layout = if text.trim_start().starts_with(['{', '[']) { Layout::Json } else { layout };
    for table in [TableName::Schools, TableName::Applications, TableName::Priorities] {
        intake.begin(table, &context.origin);
    }
    intake.tables.push(TableRead::new(None, context.origin.clone(), layout));
    match layout {
        Layout::Json => json::read(&text, &context, intake),
        _ => residents::read(&text, &context, intake),
    }
}
