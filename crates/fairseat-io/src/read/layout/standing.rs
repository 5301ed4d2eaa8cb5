//! The columns about a student that her own row and her applications both may have.

use fairseat::{Decimal, NumberColumn, Numbers, Priority, StudentId};

use super::facts::{FactColumns, Values, dates};
use crate::{
    diagnostic::{Checked, quoted},
    read::{
        intake::state::Intake,
        options::{Role, TableName},
        table::open::Table,
        values::{
            convert::{self, Notation, Remarks},
            dates::is_date,
            rows::{Column, Rows, Strip},
        },
        words::headers::Fit,
    },
};

#[derive(Default)]
pub(super) struct Standing {
    /// Classes, scores, lottery numbers and weights.
    numbers: [Option<(Column, Notation)>; 4],
    pub(super) consent: Option<Column>,
    pub(super) group: Option<Column>,
    pub(super) kept: FactColumns,
}

/// What a batch has in those columns.
#[derive(Default)]
pub(super) struct StandingValues {
    pub(super) numbers: Numbers,
    pub(super) answers: Vec<Option<bool>>,
    groups: Strip,
    pub(super) kept: Vec<Values>,
    scratch: Strip,
}

impl Standing {
    /// Those of a students table or of the applications.
    pub(super) fn find(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<Self> {
        // Beside an application, "group" may mean many things where no school has reserves.
        let takes_group = table.columns.table == TableName::Students
            || intake.has_reserve_columns()
            || table.columns.best_fit(Role::Group) == Some(Fit::Told);
        let mut standing = Self::default();
        standing.find_numbers(table, &[Role::Priority, Role::Score, Role::Lottery], intake)?;
        standing.consent = table.columns.optional(Role::Consent)?;
        standing.group = if takes_group { table.columns.optional(Role::Group)? } else { None };
        Ok(standing)
    }

    /// A column that orders applicants has dates if most of its first values are. A spreadsheet also
    /// turns marks such as 1.2 into dates, so scores are never dates unless the user names their column.
    pub(super) fn find_numbers(
        &mut self,
        table: &mut Table<'_>,
        roles: &[Role],
        intake: &mut Intake<'_>,
    ) -> Checked<()> {
        let all = [Role::Priority, Role::Score, Role::Lottery, Role::Weight];
        for (found, role) in self.numbers.iter_mut().zip(all).filter(|own| roles.contains(&own.1)) {
            let is_told = table.columns.best_fit(role) == Some(Fit::Told);
            let Some(column) = table.columns.optional(role)? else { continue };
            let sample = table.sample(column);
            let dated = sample
                .clone()
                .filter(|cell| !cell.is_number() && is_date(cell.text) || cell.text == "NaT");
            let may_have_dates = role != Role::Weight && (is_told || role != Role::Score);
            let has_dates = 2 * dated.count() > sample.count() && may_have_dates;
            if has_dates && !is_told {
                let told = quoted(&format!("{}={}", role.as_str(), table.columns.header(column)));
                let remedy = format!(
                    "If that is meant, give --column {told}. A spreadsheet also turns numbers such as 1.2 into dates."
                );
                let warning = table
                    .columns
                    .cell(column)
                    .says("has dates below it, of which the earliest comes first", remedy);
                intake.findings.warnings.push(warning);
            }
            *found = Some((
                column,
                if has_dates { dates(table, column, intake)? } else { Notation::Numbers },
            ));
        }
        Ok(())
    }

    pub(super) fn prepare(
        &self,
        rows: Rows<'_>,
        facts: &mut StandingValues,
        remarks: &mut Remarks,
    ) {
        let strip = &mut facts.scratch;
        for (found, values) in self.numbers.iter().zip(facts.numbers.columns_mut()) {
            if let Some((column, notation)) = found {
                rows.pick(*column, strip);
                convert::numbers(rows, (strip, notation), values, remarks);
            }
        }
        if let [Some(_), Some((column, _)), ..] = self.numbers {
            let has = |values: &NumberColumn, row| values.get(row).is_some();
            let both = (0..rows.len())
                .filter(|&row| has(&facts.numbers.class, row) && has(&facts.numbers.score, row));
            let remedy = "Keep one of the two. To order students within a priority class, use the \
                          lottery column, where lower comes first.";
            for row in both {
                remarks.add(
                    rows.row(row)
                        .cell(column)
                        .says("is a score on a row that also has a priority", remedy),
                );
            }
        }
        if let Some(column) = self.consent {
            rows.pick(column, strip);
            convert::answers(rows, strip, &mut facts.answers, remarks);
        }
        self.group.into_iter().for_each(|column| rows.pick(column, &mut facts.groups));

        self.kept.prepare(rows, &mut facts.kept, remarks);
    }

    /// Gives a student the consent and the group on these rows of the applications.
    #[inline]
    pub(super) fn pass_on(
        &self,
        (rows, facts): (Rows<'_>, &StandingValues),
        (student, hers): (StudentId, std::ops::Range<usize>),
        intake: &mut Intake<'_>,
    ) {
        if let Some(column) = self.consent {
            let is_new =
                |&row: &usize| row == hers.start || facts.answers[row] != facts.answers[row - 1];
            for row in hers.clone().filter(is_new) {
                let Some(consents) = facts.answers[row] else {
                    intake.said_by(student).lacks_answer = true;
                    continue;
                };
                let answer = (consents, TableName::Applications, rows.batch.record(row).line());
                intake.answer(student, answer, || rows.row(row).cell(column));
            }
        }
        if self.group.is_some() {
            let bytes = |row: usize| rows.bytes_of(&facts.groups.spans[row]);
            for row in hers.clone().filter(|&row| row == hers.start || bytes(row) != bytes(row - 1))
            {
                intake.set_group(student, rows.name(&facts.groups, row));
            }
        }
    }
}

impl StandingValues {
    /// The row's priority and lottery number.
    pub(super) fn order(&self, row: usize) -> (Option<Priority>, Option<Decimal>) {
        (self.numbers.priority(row), self.numbers.lottery.get(row))
    }
}
