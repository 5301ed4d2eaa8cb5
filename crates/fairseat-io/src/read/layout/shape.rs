//! The shape of a table of the students' lists, or of the schools'.

use super::{
    content::{self, Found},
    entries::ListForm,
    matrix,
    survey::{self, Sides, Tally, is_full_of, is_known, is_number_or_rank, survey},
};
use crate::{
    diagnostic::{Checked, Diagnostic},
    read::{
        intake::state::Intake,
        loaded::Layout,
        options::{Cells, Role, TableName},
        table::open::Table,
        values::rows::Column,
        words::{
            headers::{Fit, choice_number, mentions_choice, numbers_and_stem},
            hints::is_harmless,
        },
    },
};

pub(super) enum Shape {
    /// A row for each pair.
    Pairs,
    /// A row for each list. Its columns are taken, but `None` stands for all that have no other use.
    Lists(Option<ListForm>),
    Matrix,
}

pub(super) fn of(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<Shape> {
    let by_headers = by_headers(table, intake);
    let is_sure = match by_headers {
        _ if table.doubt.is_some() => false,
        Ok(Layout::Wide) => {
            !table.columns.numbered().is_empty() && has(table, Sides::of(table.columns.table).owner)
        }
        Ok(Layout::Matrix) => matrix::is_borne_out(table, intake),
        _ => has_pairs_in_order(table),
    };
    let found =
        if is_sure { None } else { by_content(table, by_headers.as_ref().ok().copied(), intake)? };
    let shape = match (found, table.doubt.take()) {
        (Some(shape), _) => shape,
        (None, Some(doubt)) => return Err(doubt),
        (None, None) => match by_headers? {
            Layout::Wide => numbered_lists(table)?,
            Layout::Matrix => Shape::Matrix,
            _ => Shape::Pairs,
        },
    };
    table.columns.layout = match &shape {
        Shape::Pairs => Layout::Standard,
        Shape::Lists(_) => Layout::Wide,
        Shape::Matrix => Layout::Matrix,
    };
    if let Shape::Lists(Some(form)) = &shape {
        content::take(form, &mut table.columns);
    }
    Ok(shape)
}

fn numbered_lists(table: &Table<'_>) -> Checked<Shape> {
    let list = content::by_headers(&table.columns)?;
    Ok(Shape::Lists((!list.is_empty()).then_some(ListForm::Columns(list))))
}

fn has(table: &Table<'_>, role: Role) -> bool {
    table.columns.best_fit(role).is_some() || table.columns.with_role(role).is_some()
}

fn has_pairs_in_order(table: &Table<'_>) -> bool {
    let orders = match table.columns.table {
        TableName::Priorities => [Role::Priority, Role::Score],
        _ => [Role::Rank, Role::Rating],
    };
    has(table, Role::Student)
        && has(table, Role::School)
        && orders.iter().any(|&role| has(table, role))
}

fn by_headers(table: &Table<'_>, intake: &mut Intake<'_>) -> Checked<Layout> {
    let (columns, name) = (&table.columns, table.columns.table.as_str());
    let cells = intake.options.cells_of(columns.table);
    let header = |column| columns.cell(column).unguarded().text;
    let numbered: Vec<_> =
        columns.numbered().into_values().flatten().map(|found| header(found.1)).collect();
    if has_pairs_in_order(table) && (numbered.len() < 2 || cells != Some(Cells::School)) {
        let is_wide_too = numbered.iter().filter(|header| mentions_choice(header)).count() > 1;
        return match is_wide_too {
            false => Ok(Layout::Standard),
            true => Err(columns.problem(
                "could have a row for each pair, or a row for each list",
                "For a wide list give --cells school. Otherwise remove the numbered columns.",
            )),
        };
    }

    let has_schools = columns.best_fit(Role::School) >= Some(Fit::Likely)
        || columns.with_role(Role::School).is_some();
    let is_of_schools = columns.table == TableName::Priorities && !has(table, Role::Student);
    let names_students = is_of_schools
        && columns.free().any(|column| intake.builder.find_student(header(column)).is_some());
    if is_of_schools && has_schools {
        return match cells {
            Some(Cells::School) => Ok(Layout::Wide),
            _ if !names_students && numbered.is_empty() => Ok(Layout::Standard),
            _ if !names_students => Ok(Layout::Wide),
            _ => Err(columns.problem(
                "has a row for each school, and students' names as headers",
                "For a matrix give --cells priorities=rank or --cells priorities=score. For a wide list \
                 give --cells priorities=school, or head the columns Choice 1, Choice 2 and so on.",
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
    let is_plainly_wide = !numbered.is_empty() && !numbers_are_schools;
    let names_schools =
        numbers_are_schools || matrix::names_schools(table, !is_plainly_wide, intake);
    match cells {
        Some(Cells::Score | Cells::Rank) if names_schools => Ok(Layout::Matrix),
        Some(Cells::School) if !(names_schools && numbered.is_empty()) => Ok(Layout::Wide),
        _ if is_plainly_wide && names_students => Err(matrix_or_list(table)),
        _ if is_plainly_wide => Ok(Layout::Wide),
        _ if !names_schools => Ok(Layout::Standard),
        _ if numbered.is_empty() => Err(columns.problem(
            "has a column for each school, and its cells could be scores or ranks",
            format!(
                "Give --cells score if higher is better, or --cells rank if lower is. For this table alone, \
                 give --cells {name}=score or --cells {name}=rank."
            ),
        )),
        _ => Err(matrix_or_list(table)),
    }
}

fn matrix_or_list(table: &Table<'_>) -> Box<Diagnostic> {
    let name = table.columns.table.as_str();
    table.columns.problem(
        "could head a matrix or a wide list, since the numbers are also names",
        format!(
            "Give --cells school for a wide list. For a matrix give --cells {name}=score or --cells {name}=rank."
        ),
    )
}

fn by_content(
    table: &mut Table<'_>,
    by_headers: Option<Layout>,
    intake: &mut Intake<'_>,
) -> Checked<Option<Shape>> {
    let mut tallies = survey(table, intake);
    let (name, sides) = (table.columns.table, Sides::of(table.columns.table));
    // A column that starts blank may be part of the list further down.
    let is_ragged = tallies.len() > table.columns.context.headers.len();
    if tallies.iter().any(|own| own.is_of_members())
        && (is_ragged || tallies.iter().any(|own| own.filled == 0))
    {
        table.hold_all(&mut intake.findings);
        tallies = survey(table, intake);
    }
    if let Some(problem) =
        survey::lacks_header(table, intake).filter(|_| tallies.iter().any(|own| own.is_of_words()))
    {
        return Err(problem);
    }
    if table.columns.context.column_lines.is_empty() && table.columns.context.joined == 0 {
        if let Some(first) = first_of_lists_down(table, &tallies, intake)? {
            lists_to_rows(table, first, intake)?;
            return numbered_lists(table).map(Some);
        } else if has_row_for_each_school(table, &tallies, intake) {
            if !matches!(intake.options.cells_of(name), Some(Cells::Rank | Cells::Score)) {
                return Err(table.columns.problem(
                    "has a row for each school and a column for each student, and its cells could be scores or ranks",
                    format!("Give --cells {0}=score if higher is better, or --cells {0}=rank if lower is.", name.as_str()),
                ));
            }
            table.transpose(Column(1), None, &mut intake.findings)?;
            table.columns.give(Role::Student, Column(0));
            return Ok(Some(Shape::Matrix));
        }
    }

    if by_headers == Some(Layout::Wide) && !table.columns.numbered().is_empty() {
        return Ok(None);
    }
    // The user's word makes a list of all other columns, as long as they can be one.
    let is_told = by_headers == Some(Layout::Wide) && table.doubt.is_none();
    let mut others = content::candidates(table, &tallies);
    others.retain(|column| !is_harmless(table.columns.header(*column)));
    let can_be_list = |column: &Column| tallies[column.0].members == tallies[column.0].filled;
    let found = content::find_list(table, &tallies, is_told);
    let is_all_numbered = found.iter().flatten().any(|found| {
        let list: foldhash::HashSet<_> =
            found.form.columns().iter().map(|column| column.0).collect();
        !found.is_unnumbered && others.iter().all(|own| list.contains(&own.0))
    });
    if is_told && !is_all_numbered && others.iter().all(can_be_list) {
        return Ok(None);
    }
    let Some(Found { form, is_unnumbered, is_numeric }) = found? else { return Ok(None) };
    let list = form.columns();
    if is_unnumbered && list.len() == 1 && !is_told {
        return Ok(None);
    }
    if is_told && is_all_numbered && !list.is_sorted() {
        let message = "has numbered choices that were read from the left, and not by their numbers";
        intake.findings.corrections.push(table.columns.context.origin.says(message, ""));
    }
    let mut numbers =
        list.iter().flat_map(|&column| numbers_and_stem(table.columns.header(column)).0);
    if is_numeric && by_headers.is_none() {
        return Ok(None);
    } else if is_numeric
        && !is_told
        && numbers.any(|number| is_known(sides.member, &number.to_string(), intake))
    {
        return Err(matrix_or_list(table));
    }
    if is_unnumbered {
        intake.findings.warnings.push(content::order_warning(&table.columns, list));
    }
    Ok(Some(Shape::Lists(Some(form))))
}

/// Where each column is one owner's list below her name: the first such column. One that counts the places
/// may come before it.
fn first_of_lists_down(
    table: &Table<'_>,
    tallies: &[Tally],
    intake: &mut Intake<'_>,
) -> Checked<Option<Column>> {
    let (columns, sides) = (&table.columns, Sides::of(table.columns.table));
    let mut places =
        table.sample(Column(0)).map(|cell| choice_number(cell.text).map(|found| found.0));
    let start = places.next().flatten().filter(|&start| start <= 1);
    let counts =
        start.is_some_and(|start| (start + 1..).zip(places).all(|(n, place)| place == Some(n)));
    let heads_owner = is_known(sides.owner, columns.header(Column(0)), intake);
    let first = usize::from(counts && !heads_owner);
    let lists: Vec<_> = (first..tallies.len())
        .map(Column)
        .filter(|&column| !columns.header(column).is_empty())
        .collect();
    let is_list = |&column: &Column| {
        let (tally, mut seen) = (tallies[column.0], foldhash::HashSet::default());
        let is_of_names = tally.filled == 0 || tally.lists == 0 && tally.is_of_members();
        is_of_names
            && columns.role_of(column).is_none()
            && table.sample(column).all(|cell| seen.insert(cell.text))
    };
    let is_unused = first == 1 || !columns.header(Column(0)).is_empty();
    if !is_unused
        || !lists.iter().all(is_list)
        || lists.iter().all(|column| tallies[column.0].filled == 0)
    {
        return Ok(None);
    }
    let known = lists
        .iter()
        .filter(|&&column| is_known(sides.owner, columns.header(column), intake))
        .count();
    let has_words = lists.iter().any(|column| tallies[column.0].worded > 0);
    let is_told = intake.options.cells_of(columns.table) == Some(Cells::School);
    let has_word = |&column: &Column| columns.header(column).contains(char::is_alphabetic);
    if 2 * known >= lists.len() {
        // Numbers below the schools' names are more likely ranks, with rows that say nothing of whose.
        let is_plain = has_words
            || is_told
            || first == 0 && sides.owner == Role::Student && lists.iter().any(has_word);
        return Ok(is_plain.then_some(Column(first)));
    } else if sides.owner == Role::School || intake.listed_count() > 0 || !has_words {
        return Ok(None);
    }
    match columns.role_of(Column(0)) {
        _ if first == 0 => Ok(Some(Column(0))),
        Some((_, Role::Rank)) => Ok(Some(Column(1))),
        Some(_) => Ok(None),
        None if table.sample(Column(0)).all(|cell| !cell.is_number()) => Ok(Some(Column(1))),
        None if lists.iter().all(|&column| !numbers_and_stem(columns.header(column)).0.is_empty()) => Ok(None),
        None => Err(columns.problem(
            "could have a row for each student, or a column for each",
            "If the first column has the students, head it \"student\". If it counts the choices, give --transpose applications.",
        )),
    }
}

fn lists_to_rows(table: &mut Table<'_>, first: Column, intake: &mut Intake<'_>) -> Checked<()> {
    let owner = Sides::of(table.columns.table).owner;
    let header =
        |place: usize| if place == 0 { owner.as_str().into() } else { format!("Choice {place}") };
    table.transpose(first, Some(&header), &mut intake.findings)
}

/// Whether it is a matrix with the schools down its first column, and the students along its top.
fn has_row_for_each_school(table: &Table<'_>, tallies: &[Tally], intake: &mut Intake<'_>) -> bool {
    let (columns, others) = (&table.columns, (1..tallies.len()).map(Column));
    let named: Vec<_> = others.filter(|&column| !columns.header(column).is_empty()).collect();
    let is_of_numbers = |column: &Column| {
        columns.role_of(*column).is_none()
            && tallies[column.0].is_of_numbers()
            && tallies[column.0].worded == 0
    };
    let is_corner = columns
        .role_of(Column(0))
        .is_none_or(|(fit, role)| role == Role::School || fit == Fit::Possible);
    if named.is_empty()
        || !is_corner
        || !named.iter().all(is_of_numbers)
        || !is_full_of(Role::School, table, Column(0), intake)
    {
        return false;
    }
    let students =
        named.iter().filter(|&&column| intake.is_student(columns.header(column))).count();
    let schools = named.iter().filter(|&&column| intake.is_school(columns.header(column))).count();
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
        _ => {
            has_schools_header
                || 2 * students >= named.len()
                || table.sample(Column(0)).any(|cell| !cell.is_number())
        }
    }
}

/// Swaps the rows and the columns of a table of lists, since the user says so.
pub(super) fn transpose_as_told(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let name = table.columns.table;
    let is_wide = intake.options.cells_of(name) == Some(Cells::School);
    let is_of_names = |column| table.sample(Column(column)).any(|cell| !is_number_or_rank(cell));
    let starts_with_list = match intake.open_capacity {
        Some(_) => is_of_names(0) && is_of_names(1),
        None => {
            let tallies = survey(table, intake);
            let is_list = |tally: &Tally| tally.is_of_words() || is_wide && tally.is_of_members();
            let corner = table.columns.header(Column(0));
            tallies.iter().take(2).all(is_list)
                && !corner.is_empty()
                && table.columns.role_of(Column(0)).is_none()
        }
    };
    if starts_with_list {
        return lists_to_rows(table, Column(0), intake);
    }
    table.transpose(Column(1), None, &mut intake.findings)?;
    // The corner names what was down the side before.
    let is_of_schools = name == TableName::Priorities
        && (is_wide
            || !is_full_of(Role::Student, table, Column(0), intake)
                && is_full_of(Role::School, table, Column(0), intake));
    if !has_pairs_in_order(table) {
        table.columns.give(if is_of_schools { Role::School } else { Role::Student }, Column(0));
    }
    Ok(())
}
