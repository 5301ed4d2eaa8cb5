//! The shape of a table of the students' lists, or of the schools'.

use super::{
    across,
    content::{self, Found},
    entries::ListForm,
    headerless, matrix,
    survey::{Sides, has, has_pairs_in_order, is_known, survey},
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
    let sides = Sides::of(table.columns.table);
    // A column that starts blank may be part of the list further down.
    let is_ragged = tallies.len() > table.columns.context.headers.len();
    if tallies.iter().any(|own| own.is_of_members())
        && (is_ragged || tallies.iter().any(|own| own.filled == 0))
    {
        table.hold_all(&mut intake.findings);
        tallies = survey(table, intake);
    }
    if let Some(problem) =
        headerless::problem(table, intake).filter(|_| tallies.iter().any(|own| own.is_of_words()))
    {
        return Err(problem);
    }
    if table.columns.context.column_lines.is_empty() && table.columns.context.joined == 0 {
        if across::turn_lists(table, &tallies, intake)? {
            return numbered_lists(table).map(Some);
        } else if across::turn_matrix(table, &tallies, intake)? {
            return Ok(Some(Shape::Matrix));
        }
    }
    // A column of schools bears out that the row above it is the header.
    let is_numbered = by_headers == Some(Layout::Wide) && !table.columns.numbered().is_empty();
    if (is_numbered || by_headers == Some(Layout::Standard))
        && tallies.iter().any(|own| own.is_of_words() && own.worded > 1)
    {
        table.doubt = None;
    }
    if is_numbered {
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
    let has_word = intake.options.cells_of(table.columns.table) == Some(Cells::School);
    match form {
        ListForm::OneCell(column) if !has_word => {
            intake.findings.warnings.extend(content::one_cell_warning(&table.columns, column));
        }
        _ if is_unnumbered => {
            intake.findings.warnings.push(content::order_warning(&table.columns, list));
        }
        _ => {}
    }
    Ok(Some(Shape::Lists(Some(form))))
}
