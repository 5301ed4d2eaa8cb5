//! The standard layout: a row for each school, each student and each pair.

use fairseat::{Application, Decimal, Priority, Student, StudentId};

use crate::{
    diagnostic::{Checked, Findings},
    read::{
        Role, TableName,
        columns::{Column, Columns},
        headers::Fit,
        intake::Intake,
        plain::Plan,
        table::{Row, Table},
    },
};

pub(super) fn schools(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let (school, capacity) = (columns.required(Role::School)?, columns.required(Role::Capacity)?);
    let label = columns.optional(Role::Name)?;
    let reserves = intake.take_reserve_columns(columns)?;
    table.for_each_row(intake, |row, intake| {
        let reserves: Vec<_> = reserves.iter().map(|&column| row.cell(column)).collect();
        let added = intake.add_school(row.name(school), row.cell(capacity), &reserves);
        let label = label.map(|column| row.name(column)).filter(|cell| !cell.text.is_empty());
        if let Some((school, label)) =
            added.zip(label.and_then(|cell| intake.findings.keep(cell.new_name())))
        {
            intake.builder.set_school_label(school, label);
        }
    })
}

pub(super) fn students(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let (student, standing) =
        (table.columns.required(Role::Student)?, Standing::find(&mut table.columns, intake)?);
    table.newcomers = Some(student);
    table.for_each_row(intake, |row, intake| {
        let (name, (priority, lottery)) =
            (row.name(student), standing.numbers(row, &mut intake.findings));
        let answer = standing.answer(row, &mut intake.findings);
        let group_cell = standing.group.map(|column| row.name(column));
        let group = group_cell.and_then(|cell| intake.group_name(cell));
        let record = Student::new(name.text).with_priority(priority).with_lottery(lottery);
        let record = record.with_consent(answer.is_some_and(|answer| answer.1));
        let added = intake.add_student(name, record.with_group(group.as_deref()));
        if let (Some(student), Some((column, consents))) = (added, answer) {
            intake.answer(student, TableName::Students, row.cell(column), consents);
        }
    })
}

pub(super) fn applications(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let (student, school, rank) = (
        columns.required(Role::Student)?,
        columns.required(Role::School)?,
        columns.required(Role::Rank)?,
    );
    let (standing, weight) = (Standing::find(columns, intake)?, columns.optional(Role::Weight)?);
    if let Standing { class, score, lottery, consent: None, group: None } = standing {
        let numbers = [class, score, lottery, weight];
        table.plan = Some(Plan::new([student, school, rank], numbers, &intake.builder));
    }
    table.for_each_row(intake, |row, intake| {
        let (applicant, choice) =
            (intake.applicant(row.name(student)), intake.school(row.name(school)));
        let place = intake.findings.keep(row.cell(rank).rank());
        let (priority, lottery) = standing.numbers(row, &mut intake.findings);
        let weight = number(row, weight, &mut intake.findings);
        let (Some(applicant), Some(choice), Some(place)) = (applicant, choice, place) else {
            return;
        };
        standing.pass_on(row, applicant, intake);
        let record = Application::new(applicant, choice, place).with_priority(priority);
        intake.add_application(row.cell(school), record.with_lottery(lottery).with_weight(weight));
    })
}

pub(super) fn priorities(mut table: Table, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let (school, student) = (columns.required(Role::School)?, columns.required(Role::Student)?);
    let score = columns.optional(Role::Score)?;
    let class = match score {
        Some(_) => columns.optional(Role::Priority)?,
        None => Some(columns.required(Role::Priority)?),
    };
    let standing = Standing { class, score, lottery: None, consent: None, group: None };
    table.for_each_row(intake, |row, intake| {
        let (priority, _) = standing.numbers(row, &mut intake.findings);
        if let Some(school) = intake.school(row.name(school)) {
            intake.add_listing(school, row.name(student), priority);
        }
    })
}

#[inline(always)]
fn number(row: Row<'_>, column: Option<Column>, findings: &mut Findings) -> Option<Decimal> {
    findings.keep(row.cell(column?).number())?
}

/// The columns about a student that her own row and her applications both may have.
pub(super) struct Standing {
    class: Option<Column>,
    score: Option<Column>,
    lottery: Option<Column>,
    consent: Option<Column>,
    group: Option<Column>,
}

impl Standing {
    pub(super) fn find(columns: &mut Columns, intake: &Intake<'_>) -> Checked<Self> {
        // Beside an application, "group" may mean many things where no school has reserves.
        let takes_group = columns.table == TableName::Students
            || intake.groups.has_columns()
            || columns.best_fit(Role::Group) == Some(Fit::Told);
        Ok(Self {
            class: columns.optional(Role::Priority)?,
            score: columns.optional(Role::Score)?,
            lottery: columns.optional(Role::Lottery)?,
            consent: columns.optional(Role::Consent)?,
            group: if takes_group { columns.optional(Role::Group)? } else { None },
        })
    }

    /// The row's priority and lottery number.
    #[inline(always)]
    pub(super) fn numbers(
        &self,
        row: Row<'_>,
        findings: &mut Findings,
    ) -> (Option<Priority>, Option<Decimal>) {
        let (class, score) = (number(row, self.class, findings), number(row, self.score, findings));
        if let (Some(_), Some(_), Some(column)) = (class, score, self.score) {
            let remedy = "Keep one of the two. To order students within a priority class, use the \
                          lottery column, where lower comes first.";
            findings
                .add(row.cell(column).says("is a score on a row that also has a priority", remedy));
        }
        (
            class.map(Priority::Class).or(score.map(Priority::Score)),
            number(row, self.lottery, findings),
        )
    }

    #[inline(always)]
    fn answer(&self, row: Row<'_>, findings: &mut Findings) -> Option<(Column, bool)> {
        let column = self.consent?;
        Some((column, findings.keep(row.cell(column).consent())??))
    }

    /// Gives the student the consent and group on a row of the applications table.
    #[inline(always)]
    pub(super) fn pass_on(&self, row: Row<'_>, student: StudentId, intake: &mut Intake<'_>) {
        if let Some((column, consents)) = self.answer(row, &mut intake.findings) {
            intake.answer(student, TableName::Applications, row.cell(column), consents);
        }
        if let Some(column) = self.group {
            intake.set_group(student, row.name(column));
        }
    }
}
