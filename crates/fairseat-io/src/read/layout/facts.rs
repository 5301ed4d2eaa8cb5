//! The columns of one table that a policy goes by. Their uses say what they must hold. Where those leave a
//! choice, the column's first values make it, and every other cell must fit.

use fairseat::{FactCells, FactColumn, FactOwner, Kinds, NumberColumn, Texts};

use crate::{
    diagnostic::Checked,
    read::{
        intake::state::Intake,
        kept::{FACT_PREFIX, Kept, NUMBER_PREFIX, Purpose, Wanted},
        loaded::Layout,
        options::{Role, TableName},
        table::{
            columns::{Columns, is_same},
            open::{SAMPLE, Table},
        },
        values::{
            cells::Cell,
            convert::{self, Notation, Remarks},
            dates::{DateStyle, is_date},
            rows::{Column, Rows, Strip},
        },
        words::headers::choice_number,
    },
};

/// The kept columns of a table.
#[derive(Default)]
pub(super) struct FactColumns(Vec<Found>);

struct Found {
    /// Its place among the intake's kept columns.
    kept: usize,
    column: Column,
    kind: Kinds,
    notation: Notation,
    /// What to add to the remedy for a cell that does not fit.
    reason: String,
}

/// What a batch has in one of them. Only the field for its kind is in use.
#[derive(Default)]
pub(super) struct Values {
    strip: Strip,
    answers: Vec<Option<bool>>,
    numbers: NumberColumn,
}

/// The style of a column of dates, which takes all its rows to tell.
pub(super) fn dates(
    table: &mut Table<'_>,
    column: Column,
    intake: &mut Intake<'_>,
) -> Checked<Notation> {
    table.hold_all(&mut intake.findings);
    intake.has_dates = true;
    DateStyle::of(table.rows().map(|row| row.cell(column)), intake.options.date_order)
        .map(Notation::Dates)
}

fn without_prefix(header: &str) -> Option<&str> {
    [FACT_PREFIX, NUMBER_PREFIX].into_iter().find_map(|prefix| header.strip_prefix(prefix))
}

/// The column for a name. A header with a prefix goes first, and one that is spelt exactly next.
pub(super) fn find(columns: &Columns, wanted: &Wanted) -> Checked<Option<Column>> {
    let name = wanted.name.as_str();
    let tests: [&dyn Fn(&str) -> bool; 5] = [
        &|header| without_prefix(header) == Some(name),
        &|header| without_prefix(header).is_some_and(|own| is_same(name, own)),
        &|header| header == name,
        &|header| is_same(name, header),
        &|header| wanted.other_names().iter().any(|other| is_same(other, header)),
    ];
    let is_here = match columns.table {
        TableName::Schools => wanted.is_of_school,
        TableName::Students | TableName::Applications => !wanted.is_of_school,
        TableName::Priorities => false,
        TableName::Siblings => wanted.is_of_links,
    };
    let all = (0..columns.context.headers.len())
        .map(Column)
        .filter(|&column| is_here && !columns.is_ignored(column));
    for passes in tests {
        let mut found = all.clone().filter(|&column| passes(columns.cell(column).unguarded().text));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                return Err(columns.rivals(
                    first.0,
                    second.0,
                    name,
                    "Rename or remove one of them.".into(),
                ));
            }
            (Some(only), None) => return Ok(Some(only)),
            (None, _) => {}
        }
    }
    Ok(None)
}

/// Keeps the wanted columns from being taken for a list, a matrix or a number that they are not. One whose
/// header has a role of its own keeps that too.
pub(super) fn set_aside(columns: &mut Columns, intake: &Intake<'_>) -> Checked<()> {
    for wanted in &intake.wanted {
        let Some(column) = find(columns, wanted)?.filter(|&column| columns.is_free(column)) else {
            continue;
        };
        let has_role = match columns.role_of(column).map(|own| own.1) {
            Some(Role::Priority | Role::Score | Role::Lottery | Role::Weight) => {
                wanted.purpose == Purpose::By || wanted.kinds.allow(Kinds::NUMBER | Kinds::DATE)
            }
            Some(_) => true,
            None => {
                without_prefix(columns.header(column)).is_none()
                    && choice_number(columns.header(column)).is_some()
            }
        };
        if !has_role {
            columns.take(column);
        }
    }
    Ok(())
}

fn kind_of(
    table: &mut Table<'_>,
    column: Column,
    allowed: Kinds,
    intake: &mut Intake<'_>,
) -> Kinds {
    if allowed.allow(Kinds::TEXT) {
        return Kinds::TEXT;
    } else if [Kinds::ANSWER, Kinds::NUMBER, Kinds::DATE].contains(&allowed) {
        return allowed;
    } else if table.sample(column).next().is_none() {
        table.hold_all(&mut intake.findings);
    }
    let filled = table.rows().map(|row| row.name(column)).filter(|cell| !cell.is_missing());
    let sample: Vec<_> = filled.take(SAMPLE).collect();
    let count = |passes: fn(&Cell<'_>) -> bool| sample.iter().filter(|cell| passes(cell)).count();
    let has_words = count(|cell| !cell.is_number() && cell.consent().is_ok()) > 0;
    // Of equal counts the last wins.
    let counts = [
        (Kinds::DATE, count(|cell| !cell.is_number() && is_date(cell.text))),
        (Kinds::ANSWER, if has_words { count(|cell| cell.consent().is_ok()) } else { 0 }),
        (Kinds::NUMBER, count(|cell| cell.is_number())),
    ];
    counts
        .into_iter()
        .filter(|own| allowed.allow(own.0))
        .max_by_key(|own| own.1)
        .map_or(Kinds::NUMBER, |own| own.0)
}

impl FactColumns {
    /// It must come after all roles are given, since a column that has one may be kept too.
    pub(super) fn find(table: &mut Table<'_>, intake: &mut Intake<'_>) -> Checked<Self> {
        let mut all = Vec::new();
        for wanted in intake.wanted.clone() {
            let Some(column) = find(&table.columns, &wanted)? else { continue };
            if table.columns.is_free(column) {
                table.columns.take(column);
            }
            let header = table.columns.header(column).to_owned();
            if wanted.purpose != Purpose::By && !table.columns.facts.contains(&header) {
                table.columns.facts.push(header.clone());
            }
            let is_told = header.starts_with(NUMBER_PREFIX)
                && wanted.kinds.allow(Kinds::NUMBER)
                && !wanted.kinds.allow(Kinds::TEXT);
            let kind =
                if is_told { Kinds::NUMBER } else { kind_of(table, column, wanted.kinds, intake) };
            let notation =
                if kind == Kinds::DATE { dates(table, column, intake)? } else { Notation::Numbers };
            let cells = match kind {
                Kinds::ANSWER => FactCells::Answers(Vec::new()),
                Kinds::NUMBER => FactCells::Numbers(NumberColumn::default()),
                Kinds::DATE => FactCells::Dates(NumberColumn::default()),
                _ => FactCells::Texts(Texts::default()),
            };
            let owner = match (table.columns.table, table.columns.layout) {
                (TableName::Schools, _) => FactOwner::School,
                (TableName::Applications, Layout::Standard) => FactOwner::Application,
                _ => FactOwner::Student,
            };
            let mut reason = format!(" The policy uses this column as {}.", wanted.kinds);
            if kind == Kinds::NUMBER && wanted.purpose != Purpose::Coordinate {
                reason += " To use it as text, compare it with a value in quotes.";
            }
            all.push(Found { kept: intake.kept.len(), column, kind, notation, reason });
            let (table, column) = (table.columns.table, FactColumn { len: 0, cells });
            intake.kept.push(Kept {
                wanted,
                table,
                header,
                owner,
                column,
                codes: Default::default(),
            });
        }
        Ok(Self(all))
    }

    pub(super) fn prepare(&self, rows: Rows<'_>, values: &mut Vec<Values>, remarks: &mut Remarks) {
        values.resize_with(self.0.len(), Values::default);
        for (Found { column, kind, notation, reason, .. }, Values { strip, answers, numbers }) in
            self.0.iter().zip(values)
        {
            let mut own =
                Remarks { doubts: std::mem::take(&mut remarks.doubts), ..Remarks::default() };
            rows.pick(*column, strip);
            match *kind {
                Kinds::ANSWER => convert::answers(rows, strip, answers, &mut own),
                Kinds::TEXT => {}
                _ => convert::numbers(rows, (strip, notation), numbers, &mut own),
            }
            remarks.doubts = own.doubts;
            for mut problem in own.problems {
                problem.remedy += reason;
                remarks.add(problem);
            }
        }
    }

    /// Adds a batch. `owners` has the number of each row's student or school, unless its rows are applications.
    pub(super) fn keep(
        &self,
        (rows, values): (Rows<'_>, &[Values]),
        owners: impl Iterator<Item = Option<usize>>,
        intake: &mut Intake<'_>,
    ) {
        let Some(first) = self.0.first() else { return };
        let (all, lines) = &mut intake.kept_rows[intake.kept[first.kept].table as usize];
        for (row, owner) in owners.enumerate() {
            all.push(owner.map_or(u32::MAX, |owner| owner as u32));
            lines.push(rows.batch.record(row).line());
        }
        for (found, new) in self.0.iter().zip(values) {
            let kept = &mut intake.kept[found.kept];
            match &mut kept.column.cells {
                FactCells::Answers(answers) => {
                    answers.extend(new.answers.iter().map(|&answer| answer == Some(true)))
                }
                FactCells::Numbers(numbers) | FactCells::Dates(numbers) => {
                    numbers.append(kept.column.len, &new.numbers)
                }
                FactCells::Texts(_) => {
                    (0..rows.len()).for_each(|row| kept.push_text(rows.name(&new.strip, row).text))
                }
                FactCells::Blank | FactCells::Mixed => {}
            }
            kept.column.len += rows.len();
        }
    }
}
