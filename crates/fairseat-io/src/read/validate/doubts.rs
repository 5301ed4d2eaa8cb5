//! Warnings about what a market may hold, but more often holds by a slip that changes the result.

use std::mem::discriminant;

use fairseat::{Application, Market, Numbered, StudentId};
use rayon::prelude::*;

use crate::{
    diagnostic::{Diagnostic, Origin, and_more, quoted},
    read::{
        intake::state::{Intake, Said},
        loaded::TableRead,
        options::{Role, TableName},
        words::damage::looks_damaged,
    },
};

struct Doubts<'a> {
    market: &'a Market,
    applications: &'a Origin,
    warnings: Vec<Diagnostic>,
}

/// The warnings about a market, of whose applications the schools' lists may have refused some.
pub(super) fn about(market: &Market, intake: &Intake<'_>, has_refused: bool) -> Vec<Diagnostic> {
    let applications = intake.origin(TableName::Applications);
    let mut doubts = Doubts { market, applications, warnings: Vec::new() };
    if market.application_count() == 0 {
        doubts.warnings.push(match has_refused {
            true => intake.origin(TableName::Priorities).says(
                "no school lists any of its applicants, so nobody can get a seat",
                "If the schools accept everyone whom they do not list, give --unlisted last.",
            ),
            false => applications
                .says("has no applications", "Give it a row for each choice of each student."),
        });
    }
    let has_students = intake.tables.iter().any(|read| read.table == Some(TableName::Students));
    doubts.names(has_students.then(|| intake.listed_count()));
    doubts.spread_values(&intake.said);
    doubts.ranks();
    if intake.tables.iter().any(orders_students) {
        doubts.priorities();
    }
    if market.has_lottery_numbers() {
        doubts.lottery_numbers();
    }
    doubts.warnings
}

/// The students of whom it holds, found on all threads.
fn those_who(
    market: &Market,
    holds: impl Fn(StudentId) -> bool + Sync,
) -> impl Iterator<Item = StudentId> {
    let students = (0..market.students().len() as u32).into_par_iter().with_min_len(1 << 14);
    students
        .map(StudentId::of_number)
        .filter(|&student| holds(student))
        .collect::<Vec<_>>()
        .into_iter()
}

fn orders_students(read: &TableRead) -> bool {
    let mut roles = read.columns.iter().map(|column| column.0);
    read.table == Some(TableName::Students)
        && roles.any(|role| matches!(role, Role::Priority | Role::Score))
}

impl Doubts<'_> {
    /// One warning for all of the `students`, if there are any.
    fn warn(&mut self, mut students: impl Iterator<Item = StudentId>, doubt: &str, remedy: &str) {
        let Some(first) = students.next() else { return };
        let first = quoted(self.market.student_name(first));
        let message = format!("student {first}{} {doubt}", and_more(students.count()));
        self.warnings.push(self.applications.says(message, remedy));
    }

    fn names(&mut self, listed: Option<usize>) {
        let market = self.market;
        self.warn(
            market.students().skip(listed.unwrap_or(usize::MAX)),
            "is not in the students table, so has no consent, group, priority, score or lottery number from it",
            "Check that both tables spell the names alike.",
        );
        self.warn(
            those_who(market, |student| looks_damaged(market.student_name(student))),
            "has a name that looks damaged, and may stand for several students",
            "Export the ids again as text, and check for stray quotes and for rows of totals.",
        );
    }

    /// Consent and a group are the student's, and not the application's. On only some of her rows, they may
    /// have been meant for only those schools.
    fn spread_values(&mut self, said: &[Said]) {
        let market = self.market;
        let those = |test: fn(&Said) -> bool| {
            market.students().zip(said).filter(move |own| test(own.1)).map(|own| own.0)
        };
        self.warn(
            those(|said| said.lacks_answer && matches!(said.answer, Some((true, TableName::Applications)))),
            "consents on some of her rows and has a blank on others; she consents at all her schools, and not only at those",
            "If that is meant, write it on all her rows, or in a students table. Consent for only some schools is not supported.",
        );
        self.warn(
            those(|said| said.lacks_group && said.has_group_from_list),
            "has a group on some of her rows and a blank on others; she is in it at all her schools, and not only at those",
            "If that is meant, write it on all her rows, or in a students table. A group for only some schools is not supported.",
        );
    }

    /// Lists may count from 0, but then all of them do, and once.
    fn ranks(&mut self) {
        let market = self.market;
        let zeros =
            |student| market.applications(student).take_while(|choice| choice.rank == 0).count();
        if market
            .students()
            .any(|student| zeros(student) != market.applications(student).len().min(1))
        {
            self.warn(
                those_who(market, |student| zeros(student) > 0),
                "gives a school rank 0, which is better than rank 1",
                "If 0 means \"not chosen\", remove those rows.",
            );
        }
    }

    fn priorities(&mut self) {
        let market = self.market;
        let has_both_kinds = |&student: &StudentId| {
            market.student(student).priority.is_some_and(|own| {
                let mut given = market.applications(student).filter_map(|choice| choice.priority);
                given.any(|priority| discriminant(&priority) != discriminant(&own))
            })
        };
        self.warn(
            market.students().filter(has_both_kinds),
            "has both a priority and a score; the application's counts, and the one in the students table does not",
            "To order students within a priority class, use the lottery column, where lower comes first.",
        );
    }

    fn lottery_numbers(&mut self) {
        let market = self.market;
        let has_number = |choice: &Application| {
            choice.lottery.is_some() || market.student(choice.student).lottery.is_some()
        };
        let mut gives_numbers = vec![false; market.schools().len()];
        for choice in market.students().flat_map(|student| market.applications(student)) {
            gives_numbers[choice.school.index()] |= has_number(&choice);
        }
        let is_left_out =
            |choice: Application| gives_numbers[choice.school.index()] && !has_number(&choice);
        self.warn(
            market.students().filter(|&student| market.applications(student).any(is_left_out)),
            "has no lottery number at a school where others have one, so comes last in her class",
            "Give everyone a number if that is not meant.",
        );

        let mut is_tied = vec![false; market.students().len()];
        for (school, tied) in
            market.school_ties().filter(|(school, _)| gives_numbers[school.index()])
        {
            let mut tied = tied.peekable();
            let choice = tied.peek().and_then(|&first| {
                market.applications(first).find(|choice| choice.school == school)
            });
            if choice.as_ref().is_some_and(has_number) {
                tied.for_each(|student| is_tied[student.index()] = true);
            }
        }
        self.warn(
            market.students().filter(|student| is_tied[student.index()]),
            "shares a lottery number within a class at a school, so the drawn lottery decides",
            "If the numbers should differ, a spreadsheet may have rounded them: export them as text.",
        );
    }
}
