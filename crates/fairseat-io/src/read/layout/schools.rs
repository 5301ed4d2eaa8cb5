//! The schools table: a row for each school, and perhaps its own list beside its capacity.

use fairseat::SchoolId;

use super::{
    beside::Rest,
    facts::{FactColumns, Values},
    unused,
};
use crate::{
    diagnostic::{Checked, MAX_PROBLEMS},
    read::{
        intake::state::Intake,
        options::{Role, TableName},
        table::open::Table,
        values::rows::Rows,
        words::{headers::numbers_and_stem, hints::hints_at_list},
    },
};

pub(super) fn read<'a>(mut table: Table<'a>, intake: &mut Intake<'_>) -> Checked<Option<Rest<'a>>> {
    let columns = &mut table.columns;
    let school = columns.required(Role::School)?;
    let capacity = match intake.options.capacity {
        Some(_) => columns.optional(Role::Capacity)?,
        None => Some(columns.required(Role::Capacity)?),
    };
    let label = columns.optional(Role::Name)?;
    let reserves = intake.take_reserve_columns(columns)?;
    let kept = FactColumns::find(&mut table, intake)?;
    unused::report(&table, intake);

    let (mut widths, last_used) = (table.widths(), table.columns.last_used());
    let last_named = table.columns.unused().last().filter(|&(column, _)| column > last_used);
    let may_go_on = last_named.is_some_and(|(column, _)| {
        let header = table.columns.header(column);
        hints_at_list(header) || !numbers_and_stem(header).0.is_empty()
    });
    let mut rest = None;
    if table.columns.free().next().is_some() {
        let copy = table.copy_as(TableName::Priorities, &mut intake.findings);
        let misfits = table.misfits().filter(|_| may_go_on).take(MAX_PROBLEMS).collect();
        (rest, table.columns.is_read_again) = (Some(Rest { table: copy, misfits }), true);
    }
    if may_go_on {
        widths = widths.open_after(last_used);
    }

    let add = |rows: Rows<'_>, values: &mut Vec<Values>, intake: &mut Intake<'_>| {
        let mut owners = Vec::new();
        for row in rows.iter() {
            let reserves: Vec<_> = reserves.iter().map(|&column| row.cell(column)).collect();
            let added = intake.add_school(
                row.name(school),
                capacity.map(|column| row.cell(column)),
                &reserves,
            );
            let label = label.map(|column| row.name(column)).filter(|cell| !cell.text.is_empty());
            if let Some((school, label)) =
                added.zip(label.and_then(|cell| intake.findings.keep(cell.new_name())))
            {
                intake.set_label(school, label);
            }
            owners.push(
                added
                    .or_else(|| intake.builder.find_school(row.name(school).text))
                    .map(SchoolId::index),
            );
        }
        kept.keep((rows, values), owners.into_iter(), intake);
    };
    table.read_within(
        widths,
        intake,
        |rows, values, remarks| kept.prepare(rows, values, remarks),
        add,
    )?;
    Ok(rest)
}
