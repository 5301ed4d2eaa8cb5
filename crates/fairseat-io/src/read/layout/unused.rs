//! Records how a table is read, and warns of unused columns that may have been meant to count.

use crate::{
    diagnostic::quoted_list,
    read::{
        intake::state::Intake,
        loaded::Layout,
        options::{Role, TableName},
        table::open::Table,
        values::rows::Column,
        words::{
            headers::{key, reserved_group},
            hints::{
                hints_at_choice, hints_at_group, hints_at_limit, hints_at_reserve, is_harmless,
                lookalike,
            },
        },
    },
};

pub(super) fn report(table: &Table<'_>, intake: &mut Intake<'_>) {
    let columns = &table.columns;
    let (origin, name) = (&columns.context.origin, columns.table);
    let unused: Vec<_> = columns.unused().filter(|own| !own.1).map(|own| own.0).collect();
    let is_schools = intake.origin(TableName::Schools) == origin;
    let has_second_group = columns.with_role(Role::Group).is_some() && intake.has_reserve_columns();
    let mut warn = |passes: &dyn Fn(&str) -> bool, doubt: &str, remedy: &str| {
        let headers: Vec<_> =
            unused.iter().map(|&column| columns.header(column)).filter(|own| passes(own)).collect();
        let (noun, verb) = match headers.len() {
            0 => return,
            1 => ("column", "is"),
            _ => ("columns", "are"),
        };
        let message =
            format!("{noun} {} {verb} ignored, but may be meant as {doubt}", quoted_list(headers));
        intake.findings.warnings.push(origin.says(message, remedy).on_line(columns.line));
    };

    for role in Role::all().filter(|_| name != TableName::Schools) {
        let remedy = match belongs(role, name, columns.layout) {
            true => format!("If so, rename it, or give --column {}=HEADER.", role.as_str()),
            false => "If so, move it to a table that takes it.".into(),
        };
        warn(&|header| lookalike(header) == Some(role), &format!("the {}", role.as_str()), &remedy);
    }
    let may_reserve = |header: &str| match name {
        TableName::Schools => hints_at_reserve(header) && !is_other_limit(header),
        _ => !is_schools && reserved_group(header).is_some(),
    };
    let remedy = "If so, give the schools table a column reserve:GROUP, with the group's name.";
    warn(&may_reserve, "reserved seats", remedy);
    let is_limit =
        |header: &str| hints_at_limit(header) && !may_reserve(header) && !header.contains(':');
    if name == TableName::Schools {
        let remedy = "Only a school's own capacity counts: no minimum, and no limit that several share. \
            Check the result against it, and then give --ignore HEADER.";
        warn(&is_limit, "a limit, which is not honoured", remedy);
    } else if !is_schools {
        let remedy = "A student gets one seat at most, and a school's capacity comes from the schools \
            table. If that is meant, give --ignore HEADER.";
        warn(&is_limit, "a number of seats, which is not honoured", remedy);
    }
    if has_second_group {
        let remedy = "A student has at most one group. Keep the one that counts.";
        warn(
            &|header| hints_at_group(header) && lookalike(header).is_none(),
            "a second group",
            remedy,
        );
    }
    if columns.layout == Layout::Wide {
        let may_be_choice = |header: &str| {
            lookalike(header).is_none() && !is_harmless(header) && hints_at_choice(header)
        };
        warn(&may_be_choice, "a choice", "If so, head it Choice 1, Choice 2 or so on.");
    }
    if name == TableName::Applications {
        unused.iter().take(100).for_each(|&column| warn_of_schools(table, column, intake));
    }
    intake.tables.push(columns.described());
}

/// Whether a header that speaks of a quota means a least number, or one that schools share.
fn is_other_limit(header: &str) -> bool {
    let key = key(header);
    !key.contains("reserv")
        && ["lower", "min", "supervisor", "lecturer"].iter().any(|word| key.starts_with(word))
}

/// An unused column of the applications that is full of schools may well hold choices.
fn warn_of_schools(table: &Table<'_>, column: Column, intake: &mut Intake<'_>) {
    let schools: Vec<_> = table.sample(column).filter(|cell| intake.is_school(cell.text)).collect();
    let is_beside_list =
        table.columns.layout == Layout::Wide && schools.iter().any(|cell| !cell.is_number());
    let filled = table.sample(column).count();
    if 5 * schools.len() > 4 * filled || is_beside_list && 5 * schools.len() >= filled {
        let remedy = "If they are choices, head it Choice 1, Choice 2 or so on. If not, give --ignore HEADER.";
        let warning =
            table.columns.cell(column).says("is ignored, but has schools' names below it", remedy);
        intake.findings.warnings.push(warning);
    }
}

fn belongs(role: Role, table: TableName, layout: Layout) -> bool {
    match (table, role) {
        (TableName::Priorities, _) => {
            layout == Layout::Standard && matches!(role, Role::Priority | Role::Score)
        }
        (_, Role::Weight) => table == TableName::Applications && layout == Layout::Standard,
        _ => true,
    }
}
