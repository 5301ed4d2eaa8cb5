//! The standard layout: tables of schools, students and applications, one to a row.
//!
//! A row with a bad value is still added where its name is good, so that one fault gives one
//! message. Nothing is built once there is a problem.

use std::{collections::HashSet, path::Path};

use fairseat::{
    Application, BuildError, Decimal, Market, MarketBuilder, Priority, Student, StudentId,
};

use super::{
    doubts, suggest,
    table::{Column, Lines, Row, Table},
};
use crate::{
    diagnostic::{Checked, Diagnostic, Findings, quoted},
    folder::{APPLICATIONS, Folder, PRIORITIES, SCHOOLS, STUDENTS},
};

/// Returns no market where `findings` has problems, and an error for one that ends the reading.
pub(super) fn read(folder: &Folder, findings: &mut Findings) -> Checked<Option<Market>> {
    let (schools, applications) = (folder.required(SCHOOLS)?, folder.required(APPLICATIONS)?);
    let students = folder.optional(STUDENTS)?;
    if let Some(path) = folder.any_format(PRIORITIES) {
        let message =
            "a priorities table is not supported, and ignoring it would change the result";
        let remedy = "Move its values to a priority or score column of applications.csv.";
        return Err(Diagnostic::new(path, message, remedy).into());
    }
    findings.warnings.extend(folder.near_misses());

    let mut builder = MarketBuilder::new();
    read_schools(schools, &mut builder, findings)?;
    let listed = students.map(|path| read_students(path, &mut builder, findings)).transpose()?;
    let lines = read_applications(applications, &mut builder, findings)?;
    if findings.has_problems() {
        return Ok(None);
    }
    let market = builder.build().map_err(|error| describe(&error, applications, &lines))?;
    findings.warnings.extend(doubts::about(&market, listed, applications));
    Ok(Some(market))
}

fn read_schools(path: &Path, builder: &mut MarketBuilder, findings: &mut Findings) -> Checked<()> {
    let mut table = Table::open(path)?;
    let (school, capacity) = (table.required("school")?, table.required("capacity")?);
    if let Some(reserve) = table.headers().find(|name| name.to_lowercase().starts_with("reserve:"))
    {
        let message = "reserves seats, which is not supported";
        let remedy = "Remove the column to assign without reserves.";
        return Err(table.header_problem(message, remedy).about(reserve).into());
    }
    findings.warnings.extend(table.ignored_columns(&["name"], "name"));

    let mut lines = Lines::default();
    table.for_each_row(findings, |row, findings| {
        let name = findings.keep(row.new_name(school));
        let seats =
            findings.keep(row.whole_number(capacity, "Give the number of seats, such as 30 or 0."));
        let Some(name) = name else { return };
        match builder.add_school(name, seats.unwrap_or(0)) {
            Ok(_) => lines.push(row.line()),
            Err(error) => findings.add(*refusal(&error, row, school, &lines)),
        }
    })
}

/// Returns the number of students.
fn read_students(
    path: &Path,
    builder: &mut MarketBuilder,
    findings: &mut Findings,
) -> Checked<usize> {
    let mut table = Table::open(path)?;
    let (student, consent) = (table.required("student")?, table.optional("consent")?);
    let standing = Standing::find(&mut table)?;
    findings
        .warnings
        .extend(table.ignored_columns(&["name", "group"], "consent, priority, score, lottery"));

    let mut lines = Lines::default();
    table.for_each_row(findings, |row, findings| {
        let name = findings.keep(row.new_name(student));
        let consents = findings.keep(row.consent(consent)).unwrap_or(false);
        let (priority, lottery) = standing.read(row, findings);
        let Some(name) = name else { return };
        let record =
            Student::new(name).with_consent(consents).with_priority(priority).with_lottery(lottery);
        match builder.add_student(record) {
            Ok(_) => lines.push(row.line()),
            Err(error) => findings.add(*refusal(&error, row, student, &lines)),
        }
    })?;
    Ok(lines.len())
}

fn read_applications(
    path: &Path,
    builder: &mut MarketBuilder,
    findings: &mut Findings,
) -> Checked<Lines> {
    let mut table = Table::open(path)?;
    let (student, school, rank) =
        (table.required("student")?, table.required("school")?, table.required("rank")?);
    let (standing, weight) = (Standing::find(&mut table)?, table.optional("weight")?);
    findings.warnings.extend(table.ignored_columns(&[], "priority, score, lottery, weight"));

    let (mut lines, mut unknown_schools) = (Lines::default(), HashSet::new());
    table.for_each_row(findings, |row, findings| {
        let applicant = findings.keep(find_or_add_student(row, student, builder));
        let choice = builder.find_school(row.name(school));
        // One misspelt school must not use up all the problems that are reported.
        if choice.is_none() && unknown_schools.insert(row.name(school).to_owned()) {
            findings.add(*unknown_school(row, school, builder));
        }
        let place = findings
            .keep(row.whole_number(rank, "Number each student's choices 1, 2, 3 and so on."));
        let (priority, lottery) = standing.read(row, findings);
        let weight = findings.keep(row.number(weight)).flatten();
        let (Some(applicant), Some(choice), Some(place)) = (applicant, choice, place) else {
            return;
        };
        let record = Application::new(applicant, choice, place)
            .with_priority(priority)
            .with_lottery(lottery)
            .with_weight(weight);
        match builder.add_application(record) {
            Ok(()) => lines.push(row.line()),
            Err(error) => findings.add(*refused(&error, row, student)),
        }
    })?;
    Ok(lines)
}

#[inline]
fn find_or_add_student(
    row: &Row<'_>,
    column: Column,
    builder: &mut MarketBuilder,
) -> Checked<StudentId> {
    if let Some(student) = builder.find_student(row.name(column)) {
        return Ok(student);
    }
    builder
        .add_student(Student::new(row.new_name(column)?))
        .map_err(|error| refused(&error, row, column))
}

#[cold]
fn unknown_school(row: &Row<'_>, column: Column, builder: &MarketBuilder) -> Box<Diagnostic> {
    let name = match row.new_name(column) {
        Ok(name) => name,
        Err(problem) => return problem,
    };
    let remedy = match suggest::nearest(name, builder.school_names()) {
        Some(near) => {
            format!("If it is {}, spell it so. Otherwise add it to schools.csv.", quoted(near))
        }
        None => "Correct the name, or add the school to schools.csv.".into(),
    };
    row.problem(column, "is not in schools.csv", &remedy)
}

/// The columns that place a student at a school, which students and applications both may have.
struct Standing {
    class: Option<Column>,
    score: Option<Column>,
    lottery: Option<Column>,
}

impl Standing {
    fn find(table: &mut Table<'_>) -> Checked<Self> {
        let (class, score) = (table.optional("priority")?, table.optional("score")?);
        Ok(Self { class, score, lottery: table.optional("lottery")? })
    }

    #[inline(always)]
    fn read(&self, row: &Row<'_>, findings: &mut Findings) -> (Option<Priority>, Option<Decimal>) {
        let class = findings.keep(row.number(self.class)).flatten();
        let score = findings.keep(row.number(self.score)).flatten();
        let lottery = findings.keep(row.number(self.lottery)).flatten();
        if let (Some(_), Some(_), Some(column)) = (class, score, self.score) {
            let remedy = "Keep one of the two. To order students within a priority class, use the \
                          lottery column, where lower comes first.";
            findings.add(*row.problem(
                column,
                "is a score on a row that also has a priority",
                remedy,
            ));
        }
        (class.map(Priority::Class).or(score.map(Priority::Score)), lottery)
    }
}

/// Why the builder refused a row of the table whose accepted rows are on `lines`.
fn refusal(error: &BuildError, row: &Row<'_>, column: Column, lines: &Lines) -> Box<Diagnostic> {
    let first = match error {
        BuildError::DuplicateSchool { first, .. } => first.index(),
        BuildError::DuplicateStudent { first, .. } => first.index(),
        _ => return refused(error, row, column),
    };
    let message = format!("is also on line {}", lines.of(first));
    row.problem(column, &message, "Keep one of the two rows, or give each its own name.")
}

#[cold]
fn refused(error: &BuildError, row: &Row<'_>, column: Column) -> Box<Diagnostic> {
    row.problem(column, &format!("cannot be added: {error}"), "Split the market into smaller ones.")
}

/// Why the applications, each good alone, do not make a market.
fn describe(error: &BuildError, path: &Path, lines: &Lines) -> Diagnostic {
    let (row, school, message, remedy) = match error {
        BuildError::DuplicateApplication {
            student, school, applications: [first, second], ..
        } => {
            let message = format!(
                "is already on the list of {}, on line {}",
                quoted(student),
                lines.of(*first)
            );
            (second, school, message, "Keep one of the two rows.")
        }
        BuildError::MixedPriorities { school, with_class, with_score, .. } => {
            let message = format!(
                "has this applicant with a score, and the one on line {} with a priority",
                lines.of(*with_class)
            );
            let remedy = "The two cannot be compared. Give all of a school's applicants the same \
                          kind, here or in students.csv.";
            (with_score, school, message, remedy)
        }
        _ => return Diagnostic::new(path, error.to_string(), "Correct the applications."),
    };
    Diagnostic::new(path, message, remedy).on_line(lines.of(*row)).in_column("school").about(school)
}
