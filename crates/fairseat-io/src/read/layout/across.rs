//! Tables that run the other way: a column for each list, or a matrix with a row for each school. Each is
//! turned, and then read as any other.

use foldhash::HashSet;

use super::{
    content,
    survey::{Sides, Tally, has_pairs_in_order, is_full_of, is_known, is_number_or_rank, survey},
};
use crate::{
    diagnostic::Checked,
    read::{
        intake::state::Intake,
        options::{Cells, Role, TableName},
        table::{open::Table, reshape::Side},
        values::rows::Column,
        words::{
            headers::{Fit, choice_number, mentions_choice, numbers_and_stem, reserved_group},
            hints::{hints_at_list, hints_at_order},
        },
    },
};

/// The columns from this one on that have a header, and that the user has not left out.
fn headed_from(table: &Table<'_>, Column(first): Column) -> Vec<Column> {
    let columns = &table.columns;
    let all = (first..columns.context.headers.len()).map(Column);
    all.filter(|&column| !columns.header(column).is_empty() && !columns.is_ignored(column))
        .collect()
}

fn has_no_repeats(table: &Table<'_>, column: Column) -> bool {
    let mut seen = HashSet::default();
    table.sample(column).all(|cell| seen.insert(cell.text))
}

fn known_headers(
    role: Role,
    table: &Table<'_>,
    among: &[Column],
    intake: &mut Intake<'_>,
) -> usize {
    among.iter().filter(|&&column| is_known(role, table.columns.header(column), intake)).count()
}

/// Without a students table, nothing bears out that headers are students' names.
fn warn_of_students(table: &Table<'_>, students: &[Column], intake: &mut Intake<'_>) {
    let columns = &table.columns;
    let message =
        format!("is read with a column for each student: {}", content::headers(columns, students));
    let remedy = "Leave out any that is no student with --ignore HEADER. To be sure of them, give a \
        students table, or --transpose applications.";
    intake
        .findings
        .warnings
        .push(columns.context.origin.says(message, remedy).on_line(columns.line));
}

/// Turns the table if each column is one owner's list below her name. Gives whether it did.
pub(super) fn turn_lists(
    table: &mut Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Checked<bool> {
    let first = first_list(table, tallies, intake)?;
    first.map(|first| lists_to_rows(table, first, intake)).transpose().map(|done| done.is_some())
}

/// How a column counts the places of lists.
#[derive(Clone, Copy, PartialEq)]
enum Count {
    /// `1`, `#1` or `Student 1`, which may as well be ids.
    Numbers,
    /// `1st` or `Choice 1`.
    Places,
}

fn count_in(table: &Table<'_>, column: Column) -> Option<Count> {
    let mut places = table.sample(column).map(|cell| choice_number(cell.text).map(|found| found.0));
    let start = places.next().flatten().filter(|&start| start <= 1)?;
    let is_place = |text: &str| {
        !numbers_and_stem(text).1.is_empty() && (hints_at_order(text) || !hints_at_list(text))
    };
    let is_worded = table.sample(column).all(|cell| is_place(cell.text));
    let has_rank = table.columns.role_of(column).is_some_and(|(_, role)| role == Role::Rank);
    let count = if is_worded || has_rank { Count::Places } else { Count::Numbers };
    (start + 1..).zip(places).all(|(n, place)| place == Some(n)).then_some(count)
}

/// The first of the lists. A column that counts or names their places may come before it.
fn first_list(
    table: &Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Checked<Option<Column>> {
    let (columns, sides, side) =
        (&table.columns, Sides::of(table.columns.table), table.first_column());
    let Some(own) = tallies.get(side.0) else { return Ok(None) };
    let count = count_in(table, side);
    let is_of_labels = own.members == 0 && !is_full_of(sides.owner, table, side, intake);
    let has_side =
        !is_known(sides.owner, columns.header(side), intake) && (count.is_some() || is_of_labels);
    let first = Column(side.0 + usize::from(has_side));
    let lists = headed_from(table, first);
    let sum =
        |part: fn(&Tally) -> usize| lists.iter().map(|own| part(&tallies[own.0])).sum::<usize>();
    if !has_side && columns.header(side).is_empty()
        || lists.iter().any(|&column| columns.role_of(column).is_some())
        || sum(|own| own.lists) > 0
        || sum(|own| own.members) == 0
        || 2 * sum(|own| own.members) < sum(|own| own.filled)
    {
        return Ok(None);
    }
    let has_words = sum(|own| own.worded) > 0;
    let are_distinct = lists.iter().all(|&column| has_no_repeats(table, column));
    let header = |column: &Column| columns.header(*column);
    if 2 * known_headers(sides.owner, table, &lists, intake) >= lists.len() {
        // Numbers below the schools' names are more likely ranks, with rows that say nothing of whose.
        let is_told = intake.options.cells_of(columns.table) == Some(Cells::School);
        let has_letters = lists.iter().map(header).any(|own| own.contains(char::is_alphabetic));
        let is_plain = has_words && (has_letters || are_distinct)
            || are_distinct
                && (is_told || !has_side && sides.owner == Role::Student && has_letters);
        return Ok((is_plain && (count.is_some() || !has_side || has_letters)).then_some(first));
    }

    // A column without any school may have the students, unless it is shorter than another.
    let longest = lists.iter().map(|own| tallies[own.0].filled).max().unwrap_or(0);
    let may_have_students =
        |own: &Column| tallies[own.0].members == 0 && tallies[own.0].filled == longest;
    if sides.owner == Role::School
        || intake.listed_count() > 0
        || !has_words
        || lists.iter().any(may_have_students)
        || lists.iter().map(header).any(mentions_choice)
    {
        return Ok(None);
    }
    let are_numbered = lists.iter().map(header).all(|own| !numbers_and_stem(own).0.is_empty());
    let two_ways =
        |remedy| columns.problem("could have a row for each student, or a column for each", remedy);
    match count {
        Some(Count::Places) => Ok(Some(first)),
        _ if !has_side && !are_distinct => Err(two_ways(
            "If each row is a list, add a column \"student\". If each column is, give --transpose applications.",
        )),
        _ if !has_side => {
            if are_numbered {
                warn_of_students(table, &lists, intake);
            }
            Ok(Some(first))
        }
        Some(Count::Numbers)
            if are_distinct && !are_numbered && columns.role_of(side).is_none() =>
        {
            Err(two_ways(
                "If the first column has the students, head it \"student\". If it counts the choices, give --transpose applications.",
            ))
        }
        _ => Ok(None),
    }
}

fn lists_to_rows(table: &mut Table<'_>, first: Column, intake: &mut Intake<'_>) -> Checked<()> {
    let owner = Sides::of(table.columns.table).owner;
    let header =
        |place: usize| if place == 0 { owner.as_str().into() } else { format!("Choice {place}") };
    (0..first.0).for_each(|at| table.columns.take(Column(at)));
    table.transpose(|column| column >= first, Side::Made(&header), &mut intake.findings)
}

/// The column that has a matrix's names down its side. A data frame's row numbers may come before it.
fn side_of(table: &Table<'_>) -> Column {
    let (columns, first) = (&table.columns, table.first_column());
    let next = Column(first.0 + 1);
    let is_schools = columns.role_of(next).is_some_and(|(_, role)| role == Role::School);
    if is_schools && columns.header(first).is_empty() { next } else { first }
}

/// Turns the table if it is a matrix with the schools down its side, and the students along its top.
/// Gives whether it did.
pub(super) fn turn_matrix(
    table: &mut Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Checked<bool> {
    let (columns, side) = (&table.columns, side_of(table));
    let name = columns.table;
    let is_of_school = |column: Column| {
        reserved_group(columns.header(column)).is_some()
            || columns.role_of(column).is_some_and(|(_, role)| role == Role::Capacity)
    };
    let (others, students): (Vec<_>, Vec<_>) = headed_from(table, Column(side.0 + 1))
        .into_iter()
        .partition(|&column| is_of_school(column));
    if !has_row_for_each_school(table, (side, &students), tallies, intake) {
        return Ok(false);
    } else if !matches!(intake.options.cells_of(name), Some(Cells::Rank | Cells::Score)) {
        return Err(columns.problem(
            "has a row for each school and a column for each student, and its cells could be scores or ranks",
            format!("Give --cells {0}=score if higher is better, or --cells {0}=rank if lower is.", name.as_str()),
        ));
    } else if name == TableName::Applications && intake.listed_count() == 0 {
        warn_of_students(table, &students, intake);
    }
    if *intake.origin(TableName::Schools) == columns.context.origin {
        others.iter().for_each(|&column| table.columns.take(column));
    }
    let is_kept = |column| column > side && !others.contains(&column);
    table.transpose(is_kept, Side::Column(side), &mut intake.findings)?;
    table.columns.give(Role::Student, Column(0));
    Ok(true)
}

fn has_row_for_each_school(
    table: &Table<'_>,
    (side, named): (Column, &[Column]),
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> bool {
    let columns = &table.columns;
    let is_of_numbers = |column: &Column| {
        columns.role_of(*column).is_none()
            && tallies[column.0].is_of_numbers()
            && tallies[column.0].worded == 0
    };
    let is_corner = columns
        .role_of(side)
        .is_none_or(|(fit, role)| role == Role::School || fit == Fit::Possible);
    if named.is_empty()
        || !is_corner
        || !named.iter().all(is_of_numbers)
        || !is_full_of(Role::School, table, side, intake)
    {
        return false;
    }
    let [students, schools] =
        [Role::Student, Role::School].map(|role| known_headers(role, table, named, intake));
    let has_schools_header = columns.best_fit(Role::School).is_some();
    let is_place = |(number, _): (u32, _)| number as usize <= named.len();
    let is_numbered =
        named.iter().all(|&column| choice_number(columns.header(column)).is_some_and(is_place));
    let told = intake.options.table_cells.get(&columns.table);
    match columns.table {
        _ if intake.options.cells_of(columns.table) == Some(Cells::School) => false,
        _ if schools == named.len() && !has_schools_header => false,
        // Numbers below 1, 2, 3 could be a wide list as well, unless the user has spoken of this very table.
        TableName::Priorities => 2 * students >= named.len() && (!is_numbered || told.is_some()),
        _ if 2 * students >= named.len() => true,
        _ => {
            has_no_repeats(table, side)
                && (has_schools_header || table.sample(side).any(|cell| !cell.is_number()))
        }
    }
}

/// Swaps the rows and the columns of a table, since the user says so.
pub(super) fn turn_as_told(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let (name, first) = (table.columns.table, table.first_column());
    let has_lists = matches!(name, TableName::Applications | TableName::Priorities);
    let is_wide = intake.options.cells_of(name) == Some(Cells::School);
    let is_of_names = |column| table.sample(Column(column)).any(|cell| !is_number_or_rank(cell));
    let starts_with_list = match intake.open_capacity {
        _ if !has_lists => false,
        Some(_) => {
            let has_headers = table.columns.role_of(first).is_some()
                || table.sample(first).any(|cell| mentions_choice(cell.text));
            is_of_names(first.0)
                && is_of_names(first.0 + 1)
                && count_in(table, first).is_none()
                && !has_headers
        }
        None => {
            let is_list = |tally: &Tally| tally.is_of_words() || is_wide && tally.is_of_members();
            let tallies = survey(table, intake);
            tallies.iter().skip(first.0).take(2).all(is_list)
                && !table.columns.header(first).is_empty()
                && table.columns.role_of(first).is_none()
        }
    };
    let side = if has_lists { side_of(table) } else { first };
    if starts_with_list {
        return lists_to_rows(table, first, intake);
    }
    table.transpose(|column| column > side, Side::Column(side), &mut intake.findings)?;
    // The corner names what was down the side before.
    let is_of_schools = name == TableName::Priorities
        && (is_wide
            || !is_full_of(Role::Student, table, Column(0), intake)
                && is_full_of(Role::School, table, Column(0), intake));
    if has_lists && !has_pairs_in_order(table) {
        table.columns.give(if is_of_schools { Role::School } else { Role::Student }, Column(0));
    }
    Ok(())
}
