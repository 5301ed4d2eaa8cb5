//! Which column of a table has which role. Two that fit equally well are an error, never a guess.

use std::collections::BTreeMap;

use super::{
    Layout, ReadOptions, Role, TableName, TableRead,
    cells::{Cell, Context},
    headers::{self, Fit, choice_number, is_harmless, key, lookalike},
    intake::Intake,
    records::Record,
    table::Row,
};
use crate::diagnostic::{Checked, Diagnostic, quoted, quoted_list};

/// A column of one table, from 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Column(pub(super) usize);

pub(super) struct Columns {
    pub(super) table: TableName,
    pub(super) context: Context,
    pub(super) line: u64,
    pub(super) layout: Layout,
    keys: Vec<String>,
    /// The role that the user gave each header.
    told: Vec<Option<Role>>,
    is_used: Vec<bool>,
    roles: Vec<(Role, Column)>,
    /// The headers that were taken as reserves.
    reserves: Vec<String>,
}

/// Whether a `--column` names this header.
fn is_same(given: &str, header: &str) -> bool {
    given == header || (key(given) == key(header) && !key(given).is_empty())
}

fn told_role(options: &ReadOptions, header: &str) -> Option<Role> {
    options.columns.iter().find(|(_, given)| is_same(given, header)).map(|&(role, _)| role)
}

impl Columns {
    pub(super) fn new(
        table: TableName,
        context: Context,
        line: u64,
        options: &ReadOptions,
    ) -> Self {
        let headers = &context.headers;
        Self {
            table,
            line,
            layout: Layout::Standard,
            keys: headers.iter().map(|header| key(header)).collect(),
            told: headers.iter().map(|header| told_role(options, header)).collect(),
            is_used: vec![false; headers.len()],
            roles: Vec::new(),
            reserves: Vec::new(),
            context,
        }
    }

    /// How much a row looks like this table's header. Numbers and schools' names also fill the rows
    /// below, so all of them together count for less than one word that names a role.
    pub(super) fn meanings(table: TableName, row: Record<'_>, intake: &mut Intake<'_>) -> usize {
        let has_lists = matches!(table, TableName::Applications | TableName::Priorities);
        let (mut roles, mut heads_list) = (Vec::new(), false);
        for (at, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).take(100) {
            let (key, told) = (key(cell), told_role(intake.options, cell));
            let role = told.or(Role::all().find(|&role| headers::fit(role, table, &key).is_some()));
            roles.extend(role.filter(|role| !roles.contains(role)));
            let is_first_choice = || choice_number(cell).is_some_and(|(number, _)| number == 1);
            heads_list |=
                has_lists && at > 0 && (is_first_choice() || intake.is_school(school_in(cell)));
        }
        2 * roles.len() + usize::from(heads_list)
    }

    pub(super) fn cell(&self, Column(at): Column) -> Cell<'_> {
        self.context.cell(self.line, &self.context.headers[at])
    }

    pub(super) fn problem(
        &self,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Box<Diagnostic> {
        self.context
            .origin
            .says(message, remedy)
            .on_line(self.line)
            .about(&self.context.headers.join(","))
            .into()
    }

    /// The columns that have neither been used nor been given a role by the user.
    pub(super) fn free(&self) -> impl Iterator<Item = Column> {
        (0..self.context.headers.len())
            .filter(|&at| !self.is_used[at] && self.told[at].is_none())
            .map(Column)
    }

    pub(super) fn take(&mut self, column: Column) {
        self.is_used[column.0] = true;
    }

    /// Takes the columns with headers such as `reserve:GROUP`, each with its group.
    pub(super) fn take_reserves(&mut self) -> Vec<(Column, String)> {
        let group = |column: Column| headers::reserved_group(self.cell(column).unguarded().text);
        let reserves: Vec<_> =
            self.free().filter_map(|column| Some((column, group(column)?.into()))).collect();
        for &(column, _) in &reserves {
            self.take(column);
            self.reserves.push(self.context.headers[column.0].clone());
        }
        reserves
    }

    fn fit(&self, role: Role, at: usize) -> Option<Fit> {
        match self.told[at] {
            _ if self.is_used[at] => None,
            Some(told) => (told == role).then_some(Fit::Told),
            None => headers::fit(role, self.table, &self.keys[at]),
        }
    }

    pub(super) fn best_fit(&self, role: Role) -> Option<Fit> {
        (0..self.context.headers.len()).filter_map(|at| self.fit(role, at)).max()
    }

    pub(super) fn optional(&mut self, role: Role) -> Checked<Option<Column>> {
        let Some(best) = self.best_fit(role) else { return Ok(None) };
        let fitting: Vec<_> = (0..self.context.headers.len())
            .filter(|&at| self.fit(role, at) == Some(best))
            .collect();
        if let [first, second, ..] = fitting[..] {
            let remedy = match self.keys[first] == self.keys[second] {
                true => "Rename or remove one of them.".into(),
                false => format!("Choose one with --column {}=HEADER.", role.as_str()),
            };
            return Err(self.rivals(first, second, role.as_str(), remedy));
        }
        let is_rival = |other: &Column| {
            other.0 != fitting[0] && headers::rivals_bare_id(&self.context.headers[other.0])
        };
        if best == Fit::Possible
            && role == Role::Student
            && let Some(other) = self.free().find(is_rival)
        {
            let message = format!(
                "may not be the student, since there is also {}",
                quoted(&self.context.headers[other.0])
            );
            let remedy = "Name the students' column with --column student=HEADER.";
            return Err(self.cell(Column(fitting[0])).says(message, remedy).into());
        }
        self.give(role, Column(fitting[0]));
        Ok(Some(Column(fitting[0])))
    }

    pub(super) fn give(&mut self, role: Role, column: Column) {
        self.take(column);
        self.roles.push((role, column));
    }

    pub(super) fn rivals(
        &self,
        first: usize,
        second: usize,
        role: &str,
        remedy: String,
    ) -> Box<Diagnostic> {
        let other = quoted(&self.context.headers[second]);
        let message = format!(
            "in column {} and {other} in column {} could each be the {role}",
            first + 1,
            second + 1
        );
        self.cell(Column(first)).says(message, remedy).into()
    }

    pub(super) fn required(&mut self, role: Role) -> Checked<Column> {
        self.optional(role)?.ok_or_else(|| {
            let name = role.as_str();
            let remedy = format!("A row at the top must name the columns. If one of these is the {name}, say so with --column {name}=HEADER.");
            self.problem(format!("has no column \"{name}\""), remedy)
        })
    }

    /// The columns with headers such as `Choice 1`, by their numbers.
    pub(super) fn numbered(&self) -> BTreeMap<u32, Vec<(Fit, Column)>> {
        let mut numbered = BTreeMap::<_, Vec<_>>::new();
        for column in self.free() {
            if let Some((number, fit)) = choice_number(&self.context.headers[column.0]) {
                numbered.entry(number).or_default().push((fit, column));
            }
        }
        numbered
    }

    /// Takes the columns of a wide list, best first. Where none is numbered, they are all that remain.
    pub(super) fn choices(&mut self, intake: &mut Intake<'_>) -> Checked<Vec<Column>> {
        let (numbered, mut choices) = (self.numbered(), Vec::new());
        let first = u32::from(!numbered.contains_key(&0));
        for (expected, (number, mut rivals)) in (first..).zip(numbered) {
            rivals.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
            match rivals[..] {
                [(_, column), ..] if number != expected => {
                    let remedy = "Head the columns Choice 1, Choice 2 and so on, and give no other a number.";
                    let message = format!("is choice {number}, but no column is choice {expected}");
                    return Err(self.cell(column).says(message, remedy).into());
                }
                [(best, Column(first)), (next, Column(second)), ..] if best == next => {
                    let remedy = "Rename or remove one of them.".into();
                    return Err(self.rivals(
                        first,
                        second,
                        &format!("choice numbered {number}"),
                        remedy,
                    ));
                }
                _ => choices.push(rivals[0].1),
            }
        }
        if choices.is_empty() {
            choices
                .extend(self.free().filter(|column| !is_harmless(&self.context.headers[column.0])));
            let taken = quoted_list(choices.iter().map(|column| &self.context.headers[column.0]));
            let message = format!("has no numbered columns, so its list is, best first: {taken}");
            let warning =
                self.context.origin.says(message, "Remove any column that is no part of the list.");
            intake.findings.warnings.push(warning.on_line(self.line));
        }
        choices.iter().for_each(|&column| self.take(column));
        Ok(choices)
    }

    /// The unused columns without a header. The first is left out: it is often a row number.
    pub(super) fn unnamed(&self) -> Vec<usize> {
        self.free()
            .map(|column| column.0)
            .filter(|&at| at > 0 && self.context.headers[at].is_empty())
            .collect()
    }

    /// An unused column of the applications that is full of schools may well hold choices.
    pub(super) fn warn_of_unused_schools(&self, rows: &[Row<'_>], intake: &mut Intake<'_>) {
        let unused = self.free().filter(|_| self.table == TableName::Applications).take(100);
        for column in unused.filter(|column| !self.context.headers[column.0].is_empty()) {
            let cells =
                || rows.iter().map(|row| row.name(column)).filter(|cell| !cell.is_missing());
            let schools =
                cells().filter(|cell| intake.builder.find_school(cell.text).is_some()).count();
            if 5 * schools > 4 * cells().count() {
                let remedy = "If they are choices, head it Choice 1, Choice 2 or so on, or give --column school=HEADER.";
                intake.findings.warnings.push(
                    self.cell(column).says("is ignored, but has schools' names below it", remedy),
                );
            }
        }
    }

    /// Records how the table is read, and warns of unused columns that may have been meant to count.
    pub(super) fn report(&self, intake: &mut Intake<'_>) {
        let unused = (0..self.context.headers.len())
            .filter(|&at| !self.is_used[at] && !self.context.headers[at].is_empty());
        let ignored: Vec<_> = unused.map(|at| self.context.headers[at].clone()).collect();
        let (origin, has_reserves) = (&self.context.origin, intake.groups.has_columns());
        let mut warn = |headers: Vec<&String>, doubt: &str, remedy: String| {
            if !headers.is_empty() {
                let (noun, verb) =
                    if headers.len() == 1 { ("column", "is") } else { ("columns", "are") };
                let message = format!(
                    "{noun} {} {verb} ignored, but may be meant as {doubt}",
                    quoted_list(headers)
                );
                intake.findings.warnings.push(origin.says(message, remedy).on_line(self.line));
            }
        };
        for role in Role::all().filter(|_| self.table != TableName::Schools) {
            let name = role.as_str();
            let remedy = match belongs(role, self.table, self.layout) {
                true => format!("If so, rename it, or give --column {name}=HEADER."),
                false => "If so, move it to a table that takes it.".into(),
            };
            let alike = ignored.iter().filter(|header| lookalike(header) == Some(role));
            warn(alike.collect(), &format!("the {name}"), remedy);
        }
        let is_schools = intake.entries[TableName::Schools as usize].origin == *origin;
        let may_reserve = |header: &&String| match self.table {
            TableName::Schools => headers::hints_at_reserve(header),
            _ => !is_schools && headers::reserved_group(header).is_some(),
        };
        warn(
            ignored.iter().filter(may_reserve).collect(),
            "reserved seats",
            "If so, give the schools table a column reserve:GROUP, with the group's name.".into(),
        );
        if self.roles.iter().any(|(role, _)| *role == Role::Group) && has_reserves {
            let is_second =
                |header: &&String| headers::hints_at_group(header) && lookalike(header).is_none();
            let (second, remedy) = (
                ignored.iter().filter(is_second),
                "A student has at most one group. Keep the one that counts.",
            );
            warn(second.collect(), "a second group", remedy.into());
        }
        if self.layout == Layout::Wide {
            let may_be_choice = |header: &&String| {
                lookalike(header).is_none()
                    && !is_harmless(header)
                    && headers::hints_at_choice(header)
            };
            warn(
                ignored.iter().filter(may_be_choice).collect(),
                "a choice",
                "If so, head it Choice 1, Choice 2 or so on.".into(),
            );
        }

        let columns =
            self.roles.iter().map(|&(role, Column(at))| (role, self.context.headers[at].clone()));
        let (path, sheet, layout) = (origin.path.clone(), origin.sheet.clone(), self.layout);
        let columns = columns.collect();
        intake.tables.push(TableRead {
            table: Some(self.table),
            path,
            sheet,
            layout,
            columns,
            reserves: self.reserves.clone(),
            ignored,
        });
    }
}

fn belongs(role: Role, table: TableName, layout: Layout) -> bool {
    match (table, role) {
        (TableName::Priorities, _) => {
            layout == Layout::Standard && matches!(role, Role::Priority | Role::Score)
        }
        (_, Role::Weight) => table == TableName::Applications && layout == Layout::Standard,
        _ => true,
    }
}

/// Whether a `--column` was of use in any of the tables.
pub(super) fn was_used(role: Role, header: &str, tables: &[TableRead]) -> bool {
    let mut columns = tables.iter().flat_map(|table| &table.columns);
    columns.any(|(used, found)| *used == role && is_same(header, found))
}

/// The school in a matrix's header. A form's grid puts it in brackets after the question.
pub(super) fn school_in(header: &str) -> &str {
    headers::bracketed(header).unwrap_or(header)
}
