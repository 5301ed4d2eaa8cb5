//! Words the builder's refusals with the lines of the rows that conflict.

use fairseat::BuildError;

use crate::{
    diagnostic::{Diagnostic, quoted},
    read::{
        intake::state::Intake,
        options::{Role, TableName},
    },
};

impl Intake<'_> {
    pub(super) fn header_of(&self, table: TableName, role: Role) -> Option<String> {
        let read = self.tables.iter().find(|read| read.table == Some(table))?;
        read.columns.iter().find(|column| column.0 == role).map(|column| column.1.clone())
    }

    /// Why rows that are each good alone do not make a market.
    pub(super) fn describe(&self, error: &BuildError) -> Diagnostic {
        let [_, _, applications, listings, ..] = &self.entries;
        let keep_one = "Keep one of the two.";
        let (table, row, value, message, remedy) = match error {
            BuildError::DuplicateApplication {
                student,
                school,
                applications: [first, second],
                ..
            } => {
                let (student, line) = (quoted(student), applications.lines.of(*first));
                let message = format!(
                    "is already on the list of {student}, on line {line}, with another priority, score, lottery number or weight"
                );
                (applications, second, school, message, keep_one)
            }
            BuildError::DuplicateListing { student, school, listings: [first, second], .. } => {
                let (school, line) = (quoted(school), listings.lines.of(*first));
                (
                    listings,
                    second,
                    student,
                    format!("already has another place in the list of {school}, on line {line}"),
                    keep_one,
                )
            }
            BuildError::ListingDisagrees { student, school, application, listing, .. } => {
                let (line, table) =
                    (applications.lines.of(*application), applications.origin.name());
                let message = format!(
                    "has another priority or score at {} on line {line} of {table}",
                    quoted(school)
                );
                (listings, listing, student, message, keep_one)
            }
            BuildError::MixedPriorities { school, with_class, with_score, .. } => {
                let line = applications.lines.of(*with_class);
                let message = format!(
                    "has this applicant with a score, and the one on line {line} with a priority"
                );
                let remedy = "The two cannot be compared. Give all of a school's applicants the same kind, in every table.";
                (applications, with_score, school, message, remedy)
            }
            _ => return applications.origin.says(error.to_string(), "Correct the applications."),
        };
        let column = match std::ptr::eq(table, listings) {
            true => self.header_of(TableName::Priorities, Role::Student),
            false => self.header_of(TableName::Applications, Role::School),
        };
        Diagnostic { column, ..table.origin.says(message, remedy) }
            .on_line(table.lines.of(*row))
            .about(value)
    }
}
