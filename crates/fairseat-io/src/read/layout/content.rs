//! Finds the list in a table's rows, and whose it is: by headers such as `Choice 1`, or else by what
//! stands below headers of any language.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::{
    entries::ListForm,
    survey::{Sides, Tally, is_full_of, is_known},
};
use crate::{
    diagnostic::{Checked, Diagnostic, quoted, quoted_list},
    read::{
        intake::state::Intake,
        options::Role,
        table::{
            columns::Columns,
            open::{SAMPLE, Table},
        },
        values::{dates::is_date, rows::Column},
        words::{
            headers::{Fit, numbers_and_stem, wording},
            hints::{hints_at_list, hints_at_order, is_time},
        },
    },
};

/// A list that was found by its content.
pub(super) struct Found {
    pub(super) form: ListForm,
    /// Whether only the columns' order says which is best.
    pub(super) is_unnumbered: bool,
    /// Whether all its names are numbers, which a column may hold for many reasons.
    pub(super) is_numeric: bool,
}

/// The columns with headers such as `Choice 1`, best first.
pub(super) fn by_headers(columns: &Columns) -> Checked<Vec<Column>> {
    let mut numbered = Vec::new();
    for (number, mut rivals) in columns.numbered() {
        rivals.sort_by_key(|&(fit, _)| Reverse(fit));
        let best = rivals.iter().take_while(|rival| rival.0 == rivals[0].0);
        numbered.extend(best.map(|&(_, column)| (number, column)));
    }
    in_order(columns, numbered)
}

/// The columns by their numbers, which must count from 0 or 1 without a gap.
fn in_order(columns: &Columns, mut numbered: Vec<(u32, Column)>) -> Checked<Vec<Column>> {
    numbered.sort();
    let first = numbered.first().map_or(1, |first| first.0.min(1));
    for (at, (expected, &(number, column))) in (first..).zip(&numbered).enumerate() {
        if number > expected {
            let remedy =
                "Head the columns Choice 1, Choice 2 and so on, and give no other a number.";
            let message = format!("is choice {number}, but no column is choice {expected}");
            return Err(columns.cell(column).says(message, remedy).into());
        } else if number < expected {
            let remedy =
                "Rename or remove one of them, or leave it out with --ignore HEADER.".into();
            let role = format!("choice numbered {number}");
            return Err(columns.rivals(numbered[at - 1].1.0, column.0, &role, remedy));
        }
    }
    Ok(numbered.into_iter().map(|(_, column)| column).collect())
}

/// The columns that could be part of a list, as far as their headers go.
pub(super) fn candidates(table: &Table<'_>, tallies: &[Tally]) -> Vec<Column> {
    let (columns, sides) = (&table.columns, Sides::of(table.columns.table));
    let may_be = |column: &Column| match columns.role_of(*column) {
        Some((Fit::Told, role)) => role == sides.member,
        _ if !columns.is_free(*column) => false,
        Some((_, role)) if role == sides.owner => false,
        Some((_, role)) => {
            role == sides.member
                || role == Role::Rank
                || tallies[column.0].numbers < tallies[column.0].filled
                    && tallies[column.0].is_of_members()
        }
        None => true,
    };
    let all: Vec<_> = (0..tallies.len()).map(Column).filter(may_be).collect();
    let is_told =
        |column: &Column| columns.role_of(*column).is_some_and(|(fit, _)| fit == Fit::Told);
    // The column that the user has named is the list, if it can hold a whole one.
    let told = all.iter().find(|column| is_told(column) && tallies[column.0].lists > 0);
    told.map_or(all.clone(), |&only| vec![only])
}

/// The list among the columns that are full of members, if there is one. Numbers under headers
/// that say nothing are one only if it `is_told` to be a wide list.
pub(super) fn find_list(
    table: &Table<'_>,
    tallies: &[Tally],
    is_told: bool,
) -> Checked<Option<Found>> {
    let (columns, candidates) = (&table.columns, candidates(table, tallies));
    let full: Vec<_> =
        candidates.iter().copied().filter(|column| tallies[column.0].is_of_members()).collect();
    let found = |form: ListForm, is_unnumbered| {
        let is_numeric = form.columns().iter().all(|column| tallies[column.0].worded == 0);
        Ok(Some(Found { form, is_unnumbered, is_numeric }))
    };
    // Beside names in words, numbers that happen to be names too are something else.
    let has_words = full.iter().any(|column| tallies[column.0].worded > 0);
    // A column without a header goes on from the one before.
    let is_headed =
        (0..tallies.len()).map(|at| columns.header(Column(at))).scan(false, |is_headed, header| {
            *is_headed = if header.is_empty() { *is_headed } else { hints_at_list(header) };
            Some(*is_headed)
        });
    let is_headed: Vec<_> = is_headed.collect();
    let is_plausible = |column: &Column| {
        tallies[column.0].worded > 0 || is_told || !has_words && is_headed[column.0]
    };

    let plausible: Vec<_> = full.iter().copied().filter(is_plausible).collect();
    let speaks_of_list = |column: Column| {
        hints_at_order(columns.header(column))
            || columns
                .role_of(column)
                .is_some_and(|(_, role)| role == Sides::of(columns.table).member)
    };
    let rivals = |first: Column, second: Column| {
        let remedy = "Leave the other out with --ignore HEADER. If both are part of it, head the \
            columns Choice 1, Choice 2 and so on.";
        Err(columns.rivals(first.min(second).0, first.max(second).0, "list", remedy.into()))
    };

    if let Some(mut run) = numbered_run(columns, &candidates, &full, tallies)? {
        // Headers in other words may have the numbers of a form's questions.
        let is_alike = run
            .windows(2)
            .all(|pair| wording(columns.header(pair[0])) == wording(columns.header(pair[1])));
        let other = plausible.iter().find(|&&other| !run.contains(&other) && speaks_of_list(other));
        if let Some(&other) = other.filter(|_| is_alike && !speaks_of_list(run[0])) {
            return rivals(other, run[0]);
        } else if is_alike || !run.is_sorted() {
            let after = run.iter().max().map_or(0, |last| last.0 + 1)..tallies.len();
            let goes_on = |column: &Column| {
                columns.header(*column).is_empty() && full.binary_search(column).is_ok()
            };
            run.extend(after.map(Column).take_while(goes_on));
            return found(ListForm::Columns(run), !is_alike);
        }
    }
    let has_lists = |column: &&Column| {
        tallies[column.0].lists > 0 && (!has_words || tallies[column.0].worded > 0)
    };
    let lists: Vec<_> = full.iter().filter(has_lists).copied().collect();
    if let Some(&list) = lists.iter().find(|&&list| speaks_of_list(list)).or(lists.first()) {
        let is_rival = |&&other: &&Column| {
            other != list
                && (lists.contains(&other) || is_plausible(&other) || speaks_of_list(other))
                && (hints_at_order(columns.header(other)) || !hints_at_order(columns.header(list)))
        };
        return match full.iter().find(is_rival) {
            Some(&other) => rivals(list, other),
            None => found(ListForm::OneCell(list), false),
        };
    }
    let (Some(&first), Some(&last)) = (plausible.first(), plausible.last()) else {
        return Ok(None);
    };
    let between = (first.0..=last.0).map(Column);
    let is_apart = between
        .clone()
        .any(|column| tallies[column.0].filled > 0 && full.binary_search(&column).is_err());
    let stands_out = |&column: &Column| {
        let has_own_role = |column| columns.role_of(column).is_some();
        has_own_role(column)
            && plausible
                .iter()
                .any(|&other| !has_own_role(other) && !columns.header(other).is_empty())
            || is_often_repeated(table, column, &plausible)
    };
    if let Some(odd) = [first, last].into_iter().find(stands_out).or(is_apart.then_some(first)) {
        let (all, odd) = (headers(columns, &plausible), columns.header(odd));
        return Err(columns.problem(
            format!("has names below {all}, and its list could be all of them or only some"),
            format!(
                "Leave out each that is no part of it, as with --ignore {}. Otherwise head them Choice 1, Choice 2 and so on.",
                quoted(odd)
            ),
        ));
    }
    found(
        ListForm::Columns(
            between.filter(|column| candidates.binary_search(column).is_ok()).collect(),
        ),
        true,
    )
}

/// The full columns whose headers count from 0 or 1, with any others that go on in the same words.
fn numbered_run(
    columns: &Columns,
    candidates: &[Column],
    full: &[Column],
    tallies: &[Tally],
) -> Checked<Option<Vec<Column>>> {
    let parse = |&column: &Column| (column, numbers_and_stem(columns.header(column)));
    let mut run: Vec<_> =
        full.iter().map(parse).filter(|(_, (numbers, _))| !numbers.is_empty()).collect();
    let worded: HashSet<_> =
        run.iter().filter(|own| tallies[own.0.0].worded > 0).map(|own| own.1.1.clone()).collect();
    run.retain(|(_, (_, stem))| worded.is_empty() || worded.contains(stem));
    // The number that counts is the last that differs between them. A year does not count.
    let nth = |numbers: &[u32], from_end: usize| numbers.iter().rev().nth(from_end).copied();
    let is_count = |number: &u32| *number as usize <= tallies.len();
    let distinct = |from_end: &usize| {
        let mut numbers: Vec<_> =
            run.iter().filter_map(|own| nth(&own.1.0, *from_end).filter(is_count)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        (numbers.len(), Reverse(*from_end))
    };
    let from_end = (0..3).max_by_key(distinct).unwrap_or(0);
    let number = |numbers: &[u32]| nth(numbers, from_end).filter(is_count);
    let pattern = |(numbers, stem): &(Vec<u32>, String)| {
        let others = numbers.iter().rev().enumerate().filter(|other| other.0 != from_end);
        (others.map(|other| *other.1).collect::<Vec<_>>(), stem.clone())
    };
    let patterns: HashSet<_> =
        run.iter().filter(|own| number(&own.1.0).is_some()).map(|own| pattern(&own.1)).collect();
    let mut numbered = Vec::new();
    for (column, header) in
        candidates.iter().map(parse).filter(|own| patterns.contains(&pattern(&own.1)))
    {
        match number(&header.0) {
            Some(number) => numbered.push((number, column)),
            // A data frame numbers repeated headers from the second on.
            None if header.0.is_empty() && tallies[column.0].is_of_members() => return Ok(None),
            None => {}
        }
    }
    // Numbers that start higher are those of a form's questions.
    let counts = numbered.iter().any(|own| own.0 <= 1) || !numbered.is_sorted();
    let is_alone = numbered.len() == 1 && (full.len() > 1 || tallies[numbered[0].1.0].lists > 0);
    (counts && !is_alone).then(|| in_order(columns, numbered)).transpose()
}

/// Whether the column's name is often in another of the row's too, as a present school is.
fn is_often_repeated(table: &Table<'_>, column: Column, all: &[Column]) -> bool {
    let rows = table.rows().take(SAMPLE).filter(|row| !row.name(column).is_missing());
    let repeats = rows.clone().filter(|row| {
        all.iter().any(|&other| other != column && row.name(other).text == row.name(column).text)
    });
    4 * repeats.count() > rows.count()
}

pub(super) fn headers(columns: &Columns, list: &[Column]) -> String {
    quoted_list(
        list.iter().map(|&column| columns.header(column)).filter(|header| !header.is_empty()),
    )
}

/// Says in which order columns are read where no numbers give it.
pub(super) fn order_warning(columns: &Columns, list: &[Column]) -> Diagnostic {
    let message =
        format!("has no numbered choices, so its list is, best first: {}", headers(columns, list));
    let mut remedy =
        "Leave out any that is no part of it with --ignore HEADER. To be sure of the order, \
        head them Choice 1, Choice 2 and so on."
            .to_owned();
    if columns.context.column_lines.is_empty() {
        remedy +=
            &format!(" If each is a whole list, give --transpose {}.", columns.table.as_str());
    }
    columns.context.origin.says(message, remedy).on_line(columns.line)
}

/// A form's checkboxes look just like a list, so its header or the user must say that it has an order.
pub(super) fn one_cell_warning(columns: &Columns, column: Column) -> Option<Diagnostic> {
    let is_told = columns.role_of(column).is_some_and(|(fit, _)| fit == Fit::Told);
    let remedy = format!(
        "To say that it is one, give --cells {}=school. A form's checkboxes have no order, and cannot be used.",
        columns.table.as_str()
    );
    (!is_told && !hints_at_list(columns.header(column)))
        .then(|| columns.cell(column).says("is read as a list in each cell, best first", remedy))
}

/// Takes the columns of a list.
pub(super) fn take(form: &ListForm, columns: &mut Columns) {
    for &column in form.columns() {
        match columns.role_of(column) {
            Some((Fit::Told, role)) => columns.give(role, column),
            _ => columns.take_ids(column),
        }
    }
}

/// Whose the lists are: the column with that header, or the only one that is full of known owners, or
/// else the only one that is left.
pub(super) fn owners(
    table: &mut Table<'_>,
    list: &[Column],
    intake: &mut Intake<'_>,
) -> Checked<Column> {
    let role = Sides::of(table.columns.table).owner;
    if let Some(column) = table.columns.optional(role)? {
        return Ok(column);
    }
    let columns = &table.columns;
    let is_open = |&column: &Column| {
        let first = table.sample(column).next();
        let is_time =
            is_time(columns.header(column)) || first.is_some_and(|cell| is_date(cell.text));
        first.is_some() && !is_time && columns.role_of(column).is_none()
    };
    let open: Vec<_> = columns.free().take(100).filter(is_open).collect();
    let known: Vec<_> =
        open.iter().copied().filter(|&column| is_full_of(role, table, column, intake)).collect();
    // Under headers that are all numbers, the first row may as well be data.
    let has_header =
        list.iter().any(|&column| columns.header(column).contains(char::is_alphabetic))
            || open.iter().all(|&column| columns.header(column).is_empty());
    let column = match (&known[..], &open[..]) {
        (&[only], _) if !is_known(role, columns.header(only), intake) => only,
        (&[], &[only]) if role == Role::Student && has_header && intake.listed_count() == 0 => {
            let unnamed = if columns.header(only).is_empty() {
                "has a column without a header, which "
            } else {
                ""
            };
            let message = format!(
                "{unnamed}is read as the students' column, since it is the only one that is left"
            );
            let remedy = "To say so, head it \"student\" or give --column student=HEADER.";
            intake.findings.warnings.push(columns.cell(only).says(message, remedy));
            only
        }
        _ => return Err(columns.lacks(role)),
    };
    table.columns.give(role, column);
    Ok(column)
}
