//! Schools, students, applications and listings to the builder, each with its line.

use fairseat::{Application, BuildError, PairColumns, Priority, SchoolId, Student, StudentId};

use super::state::{Intake, too_large};
use crate::read::{
    findings::Findings,
    options::TableName,
    values::{
        cells::Cell,
        rows::{Column, Rows},
    },
    words::damage::{is_total, looks_damaged},
};

impl Findings {
    /// A row that names what an earlier one did is harmless if it says the same.
    pub(crate) fn repeated_row(&mut self, name: Cell<'_>, first_line: u64, agrees: bool) {
        let mut remedy = "Keep one of the two, or give each its own name.".to_owned();
        if !name.context.headers.is_empty() {
            remedy += " If a further column tells them apart, join it: --column ROLE=FIRST+SECOND.";
        }
        match agrees {
            true => self.tally("row", || {
                name.says(format!("repeats line {first_line}, and counts once"), remedy)
            }),
            false => self
                .add(name.says(format!("is also on line {first_line}, with other values"), remedy)),
        }
    }
}

impl Intake<'_> {
    #[inline(always)]
    fn record<T>(
        &mut self,
        table: TableName,
        at: Cell<'_>,
        added: Result<T, BuildError>,
    ) -> Option<T> {
        match added {
            Ok(_) => self.entries[table as usize].lines.push(at.line),
            Err(ref error) => self.findings.add(too_large(at, error)),
        }
        added.ok()
    }

    /// A school without a cell for its capacity, or with a blank one, has that of the options. `reserves`
    /// has the row's cell for each column of reserves.
    pub(crate) fn add_school(
        &mut self,
        name: Cell<'_>,
        capacity: Option<Cell<'_>>,
        reserves: &[Cell<'_>],
    ) -> Option<SchoolId> {
        let text = self.findings.keep(name.new_name());
        let seats =
            match capacity.filter(|cell| self.options.capacity.is_none() || !cell.is_missing()) {
                Some(cell) => self.findings.keep(cell.capacity()),
                None => self.options.capacity.inspect(|_| self.has_used_capacity = true),
            };
        let reserved =
            self.read_reserves(reserves, seats.map(|seats| (capacity.unwrap_or(name), seats)));
        let text = text?;
        if is_total(text) {
            let warning = name.says("is read as a school", "If it is a row of totals, remove it.");
            self.findings.warnings.push(warning);
        } else if looks_damaged(text) && !text.contains('\n') {
            let message = "is a name that looks damaged, and may stand for several schools";
            self.findings
                .once("damaged school", || name.says(message, "Export the ids again as text."));
        }
        match self.builder.add_school(text, seats.unwrap_or(0)) {
            Err(BuildError::DuplicateSchool { first, .. }) => {
                let line = self.entries[TableName::Schools as usize].lines.of(first.index());
                let agrees = seats == Some(self.builder.capacity(first))
                    && reserved == self.groups.rows[first.index()];
                self.findings.repeated_row(name, line, agrees);
                None
            }
            added => {
                let school = self.record(TableName::Schools, name, added)?;
                self.add_reserves(school, name, reserved);
                Some(school)
            }
        }
    }

    /// A row of the students table. `student` has the cell's text as her name.
    pub(crate) fn add_student(
        &mut self,
        name: Cell<'_>,
        student: Student<'_>,
    ) -> Option<StudentId> {
        self.findings.keep(name.new_name())?;
        match self.builder.add_student(student) {
            Err(BuildError::DuplicateStudent { first, .. }) => {
                let line = self.entries[TableName::Students as usize].lines.of(first.index());
                self.findings.repeated_row(name, line, student == self.builder.student(first));
                None
            }
            added => self.record(TableName::Students, name, added),
        }
    }

    #[inline(always)]
    pub(crate) fn add_application(&mut self, at: Cell<'_>, application: Application) {
        let added = self.builder.add_application(application);
        self.record(TableName::Applications, at, added);
    }

    /// An entry of a school's own list.
    #[inline(always)]
    pub(crate) fn add_listing(
        &mut self,
        at: Cell<'_>,
        (school, student): (SchoolId, StudentId),
        priority: Option<Priority>,
    ) {
        let added = self.builder.add_listing(school, student, priority);
        self.record(TableName::Priorities, at, added);
    }

    /// A pair for each of the rows: applications with these `ranks`, or else listings.
    pub(crate) fn add_pairs(
        &mut self,
        rows: Rows<'_>,
        pairs: &PairColumns<'_>,
        ranks: Option<&[u32]>,
    ) {
        let (table, added) = match ranks {
            _ if rows.len() == 0 => return,
            Some(ranks) => {
                (TableName::Applications, self.builder.add_application_columns(pairs, ranks))
            }
            None => (TableName::Priorities, self.builder.add_listing_columns(pairs)),
        };
        let (lines, batch) = (&mut self.entries[table as usize].lines, rows.batch);
        match added {
            Ok(()) if batch.lines.is_empty() => lines.push_each(batch.first_line, rows.len()),
            Ok(()) => batch.records().for_each(|row| lines.push(row.line())),
            Err(error) => self.findings.add(too_large(rows.row(0).cell(Column(0)), &error)),
        }
    }
}
