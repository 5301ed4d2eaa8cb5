//! The one way from any layout into the builder. It resolves names, and remembers each row's line.
//!
//! A row with a bad value is still added where its name is good, so that one fault gives one
//! message. Nothing is built once there is a problem.

use std::{collections::BTreeMap, time::SystemTime};

use fairseat::{
    Application, ApplicationColumns, BuildError, MarketBuilder, Priority, SchoolId, Student,
    StudentId,
};
use foldhash::HashMap;

use super::{
    ReadOptions, TableName, TableRead,
    cells::Cell,
    doubts,
    groups::Groups,
    lines::Lines,
    names::{Alike, NearNames},
    progress::Progress,
    suggest,
    text_file::Encodings,
};
use crate::diagnostic::{Diagnostic, Findings, Origin, quoted};

/// Of the names that only the schools' lists have, this many are checked for slips.
const MAX_STRANGERS: usize = 10_000;

/// Where a table came from, and the line of each row that the builder took from it.
#[derive(Default)]
pub(super) struct Entries {
    pub(super) origin: Origin,
    pub(super) lines: Lines,
}

pub(super) struct Intake<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) started: SystemTime,
    pub(super) progress: Progress<'a>,
    pub(super) findings: Findings,
    pub(super) encodings: Encodings,
    pub(super) tables: Vec<TableRead>,
    pub(super) builder: MarketBuilder,
    pub(super) entries: [Entries; 4],
    /// The line on which each student who is in no students table first applies.
    pub(super) newcomers: Lines,
    near_schools: NearNames<SchoolId>,
    near_students: NearNames<StudentId>,
    /// What each name without an exact match came to, so that it is reported once.
    school_spellings: HashMap<String, Option<SchoolId>>,
    student_spellings: HashMap<String, Option<StudentId>>,
    /// Students who are in no students table and were spelt in two ways, with the second.
    pub(super) merged: BTreeMap<StudentId, Diagnostic>,
    /// Names in a school's list that no student has: how many, and the first of them.
    pub(super) stranger_count: usize,
    pub(super) strangers: Vec<(SchoolId, Diagnostic)>,
    pub(super) groups: Groups,
    /// Who has answered about consent, and in which table and on which line.
    answers: Vec<Option<(TableName, u64)>>,
}

impl<'a> Intake<'a> {
    pub(super) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            started: SystemTime::now(),
            progress: Progress::new(&|_, _| {}),
            findings: Findings::default(),
            encodings: Encodings::default(),
            tables: Vec::new(),
            builder: MarketBuilder::new(),
            entries: Default::default(),
            newcomers: Lines::default(),
            near_schools: NearNames::default(),
            near_students: NearNames::default(),
            school_spellings: HashMap::default(),
            student_spellings: HashMap::default(),
            merged: BTreeMap::new(),
            stranger_count: 0,
            strangers: Vec::new(),
            groups: Groups::default(),
            answers: Vec::new(),
        }
    }

    pub(super) fn begin(&mut self, table: TableName, origin: &Origin) {
        self.entries[table as usize].origin = origin.clone();
        if table == TableName::Priorities {
            self.builder.use_school_lists(self.options.unlisted.unwrap_or_default());
        }
    }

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

    /// A row that names what an earlier one did is harmless if it says the same.
    pub(super) fn repeated_row(&mut self, name: Cell<'_>, first_line: u64, agrees: bool) {
        let remedy = "Keep one of the two, or give each its own name.";
        match agrees {
            true => self.findings.tally("row", || {
                name.says(format!("repeats line {first_line}, and counts once"), remedy)
            }),
            false => self
                .findings
                .add(name.says(format!("is also on line {first_line}, with other values"), remedy)),
        }
    }

    /// `reserves` has the row's cell for each column of reserves.
    pub(super) fn add_school(
        &mut self,
        name: Cell<'_>,
        capacity: Cell<'_>,
        reserves: &[Cell<'_>],
    ) -> Option<SchoolId> {
        let (text, seats) =
            (self.findings.keep(name.new_name()), self.findings.keep(capacity.capacity()));
        let reserved = self.read_reserves(reserves, seats.map(|seats| (capacity, seats)));
        let text = text?;
        if doubts::is_total(text) {
            let warning = name.says("is read as a school", "If it is a row of totals, remove it.");
            self.findings.warnings.push(warning);
        }
        match self.builder.add_school(text, seats.unwrap_or(0)) {
            Err(BuildError::DuplicateSchool { first, .. }) => {
                let line = self.entries[TableName::Schools as usize].lines.of(first.index());
                let agrees = seats == Some(self.builder.capacity(first))
                    && reserved == self.groups.reserves_of(first);
                self.repeated_row(name, line, agrees);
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
    pub(super) fn add_student(
        &mut self,
        name: Cell<'_>,
        student: Student<'_>,
    ) -> Option<StudentId> {
        self.findings.keep(name.new_name())?;
        match self.builder.add_student(student) {
            Err(BuildError::DuplicateStudent { first, .. }) => {
                let line = self.entries[TableName::Students as usize].lines.of(first.index());
                self.repeated_row(name, line, student == self.builder.student(first));
                None
            }
            added => self.record(TableName::Students, name, added),
        }
    }

    /// An answer about consent, which must agree with any other that she gave.
    pub(super) fn answer(
        &mut self,
        student: StudentId,
        table: TableName,
        cell: Cell<'_>,
        consents: bool,
    ) {
        if self.answers.len() <= student.index() {
            self.answers.resize(student.index() + 1, None);
        }
        match self.answers[student.index()] {
            None => {
                self.answers[student.index()] = Some((table, cell.line));
                self.builder.set_consent(student, consents);
            }
            Some(_) if self.builder.student(student).consent == consents => {}
            Some((table, line)) => {
                let (name, table) = (
                    quoted(self.builder.student(student).name),
                    self.entries[table as usize].origin.name(),
                );
                let message = format!("contradicts the answer of {name} on line {line} of {table}");
                self.findings.add(cell.says(message, "Give each student one answer."));
            }
        }
    }

    #[inline(always)]
    pub(super) fn add_application(&mut self, at: Cell<'_>, application: Application) {
        let added = self.builder.add_application(application);
        self.record(TableName::Applications, at, added);
    }

    /// Applications on a line each, of which `at` is in the first.
    pub(super) fn add_applications(&mut self, at: Cell<'_>, columns: &ApplicationColumns<'_>) {
        let lines = &mut self.entries[TableName::Applications as usize].lines;
        match self.builder.add_applications(columns) {
            Ok(()) => lines.push_each(at.line, columns.ranks.len()),
            Err(error) => self.findings.add(too_large(at, &error)),
        }
    }

    /// An entry of a school's own list. It makes nobody a student.
    pub(super) fn add_listing(
        &mut self,
        school: SchoolId,
        name: Cell<'_>,
        priority: Option<Priority>,
    ) {
        let found = self.builder.find_student(name.text).map(Some);
        match found.or_else(|| self.respelt_student(name)) {
            Some(Some(student)) => {
                let added = self.builder.add_listing(school, student, priority);
                self.record(TableName::Priorities, name, added);
            }
            Some(None) => {}
            None => {
                self.stranger_count += 1;
                if self.findings.keep(name.new_name()).is_some()
                    && self.strangers.len() < MAX_STRANGERS
                {
                    self.strangers.push((school, name.says("is not among the students", "")));
                }
            }
        }
    }

    fn schools_like(&mut self, name: &str) -> Alike<SchoolId> {
        let builder = &self.builder;
        self.near_schools.find(
            name,
            builder.schools(),
            |id| builder.school_name(id),
            |name| builder.find_school(name),
        )
    }

    pub(super) fn is_school(&mut self, name: &str) -> bool {
        self.builder.find_school(name).is_some() || !matches!(self.schools_like(name), Alike::None)
    }

    #[inline(always)]
    pub(super) fn school(&mut self, name: Cell<'_>) -> Option<SchoolId> {
        self.builder.find_school(name.text).or_else(|| self.respelt_school(name))
    }

    #[cold]
    fn respelt_school(&mut self, name: Cell<'_>) -> Option<SchoolId> {
        if self.findings.is_full() {
            return None;
        } else if let Some(&known) = self.school_spellings.get(name.text) {
            return known;
        }
        let found = self.findings.keep(name.new_name()).and_then(|text| {
            let (alike, builder) = (self.schools_like(text), &self.builder);
            resolve(alike, name, |id| builder.school_name(id), &mut self.findings).unwrap_or_else(
                || {
                    let table = self.entries[TableName::Schools as usize].origin.name();
                    let remedy = match suggest::nearest(
                        text,
                        builder.schools().map(|id| builder.school_name(id)),
                    ) {
                        Some(near) => format!(
                            "{} Otherwise add it to the schools.",
                            suggest::respell(text, near)
                        ),
                        None => "Correct the name, or add the school.".into(),
                    };
                    self.findings
                        .add(name.says(format!("is not among the schools of {table}"), remedy));
                    None
                },
            )
        });
        if !name.text.is_empty() {
            self.school_spellings.insert(name.text.into(), found);
        }
        found
    }

    /// The student of an application, who is added if she is new.
    #[inline(always)]
    pub(super) fn applicant(&mut self, name: Cell<'_>) -> Option<StudentId> {
        self.builder.find_student(name.text).or_else(|| self.new_applicant(name, true))
    }

    /// The same for the key of a list in a program's file, where two spellings are two students
    /// unless a students table says otherwise.
    pub(super) fn keyed_applicant(&mut self, name: Cell<'_>) -> Option<StudentId> {
        let may_respell = self.entries[TableName::Students as usize].lines.len() > 0;
        self.builder.find_student(name.text).or_else(|| self.new_applicant(name, may_respell))
    }

    fn new_applicant(&mut self, name: Cell<'_>, may_respell: bool) -> Option<StudentId> {
        let text = self.findings.keep(name.new_name())?;
        let Some(found) = may_respell.then(|| self.respelt_student(name)).flatten() else {
            let added = self.builder.add_student(Student::new(text));
            self.newcomers.push(name.line);
            return added.map_err(|error| self.findings.add(too_large(name, &error))).ok();
        };
        let listed = self.entries[TableName::Students as usize].lines.len();
        if let Some(student) = found.filter(|student| student.index() >= listed) {
            let first = quoted(self.builder.student(student).name);
            self.merged.entry(student).or_insert_with(|| name.says(
                format!("may be {first} or another student, since the two lists overlap"),
                "Spell one student alike everywhere. If they are two, put both in a students table.",
            ));
        }
        found
    }

    /// `None` if no student's name is like it, and `Some(None)` if several are.
    fn respelt_student(&mut self, name: Cell<'_>) -> Option<Option<StudentId>> {
        if let Some(&known) = self.student_spellings.get(name.text) {
            return Some(known);
        }
        let builder = &self.builder;
        let name_of = |id| builder.student(id).name;
        let alike = self
            .near_students
            .find(name.text, builder.students(), name_of, |name| builder.find_student(name));
        let found = resolve(alike, name, name_of, &mut self.findings)?;
        self.student_spellings.insert(name.text.into(), found);
        Some(found)
    }
}

/// Reports what a name without an exact match is like, if it is like any.
pub(super) fn resolve<'a, Id: Copy>(
    alike: Alike<Id>,
    name: Cell<'_>,
    name_of: impl Fn(Id) -> &'a str,
    findings: &mut Findings,
) -> Option<Option<Id>> {
    match alike {
        Alike::None => None,
        Alike::One(id) => {
            findings.tally("spelling", || {
                let message = format!(
                    "is read as {}, which differs only in case, spacing or Unicode form",
                    quoted(name_of(id))
                );
                name.says(message, "Spell it alike everywhere.")
            });
            Some(Some(id))
        }
        Alike::Several(first, second) => {
            let message =
                format!("could be {} or {}", quoted(name_of(first)), quoted(name_of(second)));
            findings.add(name.says(message, "Spell it exactly as the one that is meant."));
            Some(None)
        }
    }
}

#[cold]
pub(super) fn too_large(at: Cell<'_>, error: &BuildError) -> Diagnostic {
    at.says(format!("cannot be added: {error}"), "Split the market into smaller ones.")
}
