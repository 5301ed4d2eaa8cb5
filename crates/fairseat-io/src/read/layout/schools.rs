//! The schools table: a row for each school, and perhaps its own list beside its capacity.

use fairseat::{SchoolId, StudentId};
use foldhash::HashSet;

use super::{
    content::{self, Found},
    entries::ListForm,
    lists, one_cell,
    standing::{Facts, Standing},
    survey::survey,
    unused,
};
use crate::{
    diagnostic::{Checked, Diagnostic, MAX_PROBLEMS, quoted},
    read::{
        intake::state::Intake,
        loaded::Layout,
        options::{Cells, Role, TableName},
        table::open::{SAMPLE, Table},
        values::rows::{Column, Rows},
        words::{headers::numbers_and_stem, hints::hints_at_list},
    },
};

/// The schools table once more, for its unused columns. Whether they have students' names shows only once
/// the students are known.
pub(super) struct Rest<'a> {
    table: Table<'a>,
    /// The rows that fit the header only if those columns are lists.
    misfits: Vec<Diagnostic>,
}

pub(super) fn read<'a>(mut table: Table<'a>, intake: &mut Intake<'_>) -> Checked<Option<Rest<'a>>> {
    let columns = &mut table.columns;
    let school = columns.required(Role::School)?;
    let capacity = match intake.options.capacity {
        Some(_) => columns.optional(Role::Capacity)?,
        None => Some(columns.required(Role::Capacity)?),
    };
    let label = columns.optional(Role::Name)?;
    let reserves = intake.take_reserve_columns(columns)?;
    let mut standing = Standing::default();
    standing.find_kept(&mut table, intake)?;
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

    let add = |rows: Rows<'_>, facts: &mut Facts, intake: &mut Intake<'_>| {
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
            owners.push((None, added));
        }
        standing.keep(facts, owners.into_iter(), intake);
    };
    table.read_within(
        widths,
        intake,
        |rows, facts, remarks| standing.prepare(rows, facts, remarks),
        add,
    )?;
    Ok(rest)
}

/// Reads the unused columns as the schools' lists, if that is what they are.
pub(super) fn read_lists(
    Rest { mut table, misfits }: Rest<'_>,
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let is_read_already = *intake.origin(TableName::Priorities) == table.columns.context.origin;
    let form = if is_read_already { None } else { find_lists(&table, intake)? };
    let Some(form) = form else {
        if !is_read_already {
            misfits.into_iter().for_each(|problem| intake.findings.add(problem));
            intake.findings.warnings.extend(table.value_beyond_header());
        }
        return Ok(());
    };
    let columns = &mut table.columns;
    let message =
        format!("has the schools' lists below {}", content::headers(columns, form.columns()));
    intake
        .findings
        .corrections
        .push(columns.context.origin.says(message + ", which were not read", ""));
    content::take(&form, columns);
    columns.layout = Layout::Wide;
    let described = columns.described();
    for read in intake.tables.iter_mut().filter(|read| read.table == Some(TableName::Schools)) {
        (read.layout, read.ignored) = (described.layout, described.ignored.clone());
    }
    intake.begin(TableName::Priorities, &columns.context.origin);
    let school = columns.required(Role::School)?;
    lists::read_of_schools(table, school, &form, intake)
}

/// The lists, if they are surely that. If they only may be, it warns.
fn find_lists(table: &Table<'_>, intake: &mut Intake<'_>) -> Checked<Option<ListForm>> {
    let columns = &table.columns;
    let is_told = intake.options.table_cells.get(&TableName::Schools) == Some(&Cells::School);
    let tallies = survey(table, intake);
    let Found { form, is_unnumbered, is_numeric } =
        match content::find_list(table, &tallies, is_told) {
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
    let warn = |reading: &str, remedy: String, intake: &mut Intake<'_>| {
        let message = format!("has students' names below {names}, {reading}");
        intake
            .findings
            .warnings
            .push(columns.context.origin.says(message, remedy).on_line(columns.line));
    };
    if !intake.origin(TableName::Priorities).path.as_os_str().is_empty() {
        if !is_numeric || is_headed && !is_single {
            let remedy = format!("Keep one of the two, or give --ignore {first}.");
            warn("which are not read, since there is a priorities table", remedy, intake);
        }
        return Ok(None);
    } else if is_told {
        return Ok(Some(form));
    } else if is_numeric && is_single {
        return Ok(None);
    }

    let Overlap { named, applied, applicants, seats } = overlap(table, &form, intake);
    let mostly_applied = named > 0 && 5 * applied >= 4 * named;
    let is_sure = match (is_numeric, is_headed) {
        _ if intake.builder.has_priorities() => false,
        (true, true) => mostly_applied,
        (true, false) => applied == named && named == applicants,
        (false, false) if is_single => applied == named && seats <= named as u64,
        (false, _) => true,
    };
    if is_sure && is_unnumbered && !is_headed {
        let remedy = format!(
            "To say so, give --cells schools=school. If they are something else, give --ignore {first}."
        );
        warn("which are read as each school's list, best first", remedy, intake);
    } else if !is_sure && (!is_numeric || is_headed || mostly_applied) {
        let remedy =
            format!("If they are, give --cells schools=school. If not, give --ignore {first}.");
        warn("which may be each school's list, but are not read", remedy, intake);
    }
    Ok(is_sure.then_some(form))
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
