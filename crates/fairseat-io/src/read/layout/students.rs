//! The students table: a row for each student.

use fairseat::{Student, StudentId};

use super::{
    facts::FactColumns,
    standing::{Standing, StandingValues},
    unused,
};
use crate::{
    diagnostic::Checked,
    read::{
        intake::{finder::AHEAD, state::Intake},
        options::{Role, TableName},
        table::open::Table,
        values::rows::{Rows, Strip},
    },
};

pub(super) fn read(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let column = table.columns.required(Role::Student)?;
    let mut standing = Standing::find(&mut table, intake)?;
    standing.kept = FactColumns::find(&mut table, intake)?;
    unused::report(&table, intake);
    let mut added = Vec::new();
    let add = |rows: Rows<'_>,
               (names, facts): &mut (Strip, StandingValues),
               intake: &mut Intake<'_>| {
        added.clear();
        let names = Vec::from_iter((0..rows.len()).map(|at| rows.name(names, at)));
        for (at, row) in rows.iter().enumerate() {
            if let Some(later) = names.get(at + AHEAD) {
                intake.builder.prefetch_student(later.text);
            }
            let (name, (priority, lottery)) = (names[at], facts.order(at));
            let answer = standing.consent.and_then(|column| Some((column, facts.answers[at]?)));
            let group = standing.group.and_then(|column| intake.group_name(row.name(column)));
            let record = Student::new(name.text).with_priority(priority).with_lottery(lottery);
            let record = record.with_consent(answer.is_some_and(|answer| answer.1));
            let student = intake.add_student(name, record.with_group(group.as_deref()));
            if let (Some(student), Some((column, consents))) = (student, answer) {
                intake.answer(student, (consents, TableName::Students, name.line), || {
                    row.cell(column)
                });
            }
            added.push(
                student.or_else(|| intake.builder.find_student(name.text)).map(StudentId::index),
            );
        }
        standing.kept.keep((rows, &facts.kept), added.iter().copied(), intake);
    };
    table.read(
        intake,
        |rows, (names, facts): &mut (Strip, StandingValues), remarks| {
            rows.pick(column, names);
            standing.prepare(rows, facts, remarks);
        },
        add,
    )
}
