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
            headers::{Fit, numbers_and_stem},
            hints::{hints_at_list, is_time},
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
    (0..tallies.len()).map(Column).filter(may_be).collect()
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

    if let Some(mut run) = numbered_run(columns, &candidates, &full, tallies)? {
        let after = run.iter().max().map_or(0, |last| last.0 + 1)..tallies.len();
        let goes_on = |column: &Column| {
            columns.header(*column).is_empty() && full.binary_search(column).is_ok()
        };
        run.extend(after.map(Column).take_while(goes_on));
        return found(ListForm::Columns(run), false);
    }
    let has_lists = |column: &&Column| tallies[column.0].lists > 0;
    let lists: Vec<_> = full.iter().filter(has_lists).copied().collect();
    let plausible: Vec<_> = full.iter().copied().filter(is_plausible).collect();
    match lists[..] {
        [only] if !has_words || tallies[only.0].worded > 0 => {
            return found(ListForm::OneCell(only), false);
        }
        [first, second, ..] if tallies[first.0].worded > 0 && tallies[second.0].worded > 0 => {
            let remedy = "Leave the other out with --ignore HEADER.".into();
            return Err(columns.rivals(first.0, second.0, "list", remedy));
        }
        _ => {}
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

/// Says in which order columns without numbers are read.
pub(super) fn order_warning(columns: &Columns, list: &[Column]) -> Diagnostic {
    let message =
        format!("has no numbered columns, so its list is, best first: {}", headers(columns, list));
    let remedy = "Leave out any that is no part of it with --ignore HEADER. To be sure of the order, \
        head them Choice 1, Choice 2 and so on.";
    columns.context.origin.says(message, remedy).on_line(columns.line)
}

/// Takes the columns of a list.
pub(super) fn take(form: &ListForm, columns: &mut Columns) {
    columns.widen(form.columns().iter().max().map_or(0, |last| last.0 + 1));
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
        list.iter().any(|&column| columns.header(column).contains(char::is_alphabetic));
    let column = match (&known[..], &open[..]) {
        (&[only], _) if !is_known(role, columns.header(only), intake) => only,
        (&[], &[only]) if role == Role::Student && has_header && intake.listed_count() == 0 => {
            let message = "is read as the students' column, since it is the only one that is left";
            let remedy = "To say so, head it \"student\" or give --column student=HEADER.";
            intake.findings.warnings.push(columns.cell(only).says(message, remedy));
            only
        }
        _ => return Err(columns.lacks(role)),
    };
    table.columns.give(role, column);
    Ok(column)
}
