//! Tells a table whose first row is data, and which header would read it.

use super::{
    one_cell,
    survey::{Sides, is_known},
};
use crate::{
    diagnostic::Diagnostic,
    read::{
        intake::state::Intake,
        options::{Role, TableName},
        table::open::Table,
        values::{cells::Cell, rows::Column},
        words::headers::Fit,
    },
};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    /// A known student or school.
    Name(Role),
    /// Several of them in one cell.
    List(Role),
}

fn kind(cell: Cell<'_>, member: Role, intake: &mut Intake<'_>) -> Option<Kind> {
    if cell.is_number() {
        return Some(Kind::Number);
    }
    let name =
        [Role::School, Role::Student].into_iter().find(|&role| is_known(role, cell.text, intake));
    name.map(Kind::Name).or_else(|| {
        one_cell::is_list(cell.text, |text| is_known(member, text, intake))
            .then_some(Kind::List(member))
    })
}

/// The true cause of any problem with the header, if that is a row of data: it names no role, and has
/// a number or a name wherever the row below has one.
pub(super) fn problem(table: &Table<'_>, intake: &mut Intake<'_>) -> Option<Box<Diagnostic>> {
    let (columns, Column(first)) = (&table.columns, table.first_column());
    let all = (first..table.width().min(100)).map(Column);
    let has_role = |column| columns.role_of(column).is_some_and(|(fit, _)| fit > Fit::Possible);
    if all.clone().any(has_role) || columns.header(Column(first)).is_empty() {
        return None;
    }
    let (member, mut kinds) = (Sides::of(columns.table).member, Vec::new());
    for column in all.clone().filter(|&column| !columns.header(column).is_empty()) {
        let own = kind(columns.cell(column).unguarded(), member, intake);
        let below = table.sample(column).next().map(|cell| kind(cell, member, intake));
        kinds.extend(match (own, below.unwrap_or(own)) {
            (own, below) if own == below => own,
            (Some(Kind::Name(name)), Some(Kind::List(list)))
            | (Some(Kind::List(list)), Some(Kind::Name(name)))
                if name == list =>
            {
                Some(Kind::List(list))
            }
            _ => return None,
        });
    }
    let others = all.rev().find(|&column| table.has_text(column)).map_or(0, |last| last.0 - first);
    let names = kinds.iter().filter(|&&kind| kind != Kind::Number).count();
    let (has_number, ends_in_number) = (names < kinds.len(), kinds.last() == Some(&Kind::Number));
    let choices = match kinds.last() {
        Some(Kind::List(_)) => ",ranking".into(),
        _ => (1..=others).map(|number| format!(",Choice {number}")).collect::<String>(),
    };
    let example = match (columns.table, names) {
        (TableName::Schools, _) if has_number => "school,capacity".into(),
        (TableName::Students, _) if has_number => "student,priority".into(),
        (TableName::Applications, 1..=2) if ends_in_number && others > 1 => {
            "student,school,rank".into()
        }
        (TableName::Priorities, 2) if ends_in_number => "school,student,priority".into(),
        (TableName::Applications, 1..) => format!("student{choices}"),
        (TableName::Priorities, 1..) => format!("school{choices}"),
        _ => return None,
    };
    Some(columns.problem(
        "is a row of data, so the table has no header row",
        format!(
            "Put a row above it that names the columns, such as: {}{example}",
            ",".repeat(first)
        ),
    ))
}
