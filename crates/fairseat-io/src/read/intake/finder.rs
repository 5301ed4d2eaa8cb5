//! Finds a column of names at a time. Any thread looks up those that are known and spelt exactly, and
//! the intake settles the others in the file's order, since a row may bring a new student.

use std::sync::{PoisonError, RwLock};

use fairseat::{MarketBuilder, SchoolId, StudentId};

use super::state::Intake;
use crate::read::values::{
    convert::keep_runs,
    directory::{self, Directory},
    rows::{Column, Rows, Strip},
};

/// How many names early the builder hears of one that it will be asked for.
pub(crate) const AHEAD: usize = 12;

/// Cells with names, and whom each stands for, as far as that is known.
pub(crate) struct Names<Id> {
    pub(crate) strip: Strip,
    pub(crate) found: Vec<Option<Id>>,
}

impl<Id> Default for Names<Id> {
    fn default() -> Self {
        Self { strip: Strip::default(), found: Vec::new() }
    }
}

pub(crate) struct Finder {
    schools: Box<dyn Directory<SchoolId>>,
    /// It is made only where students come in no order. Otherwise each is simply the next.
    students: RwLock<Option<Box<dyn Directory<StudentId>>>>,
}

/// How many students the intake had to look for since the directory was made.
#[derive(Default)]
pub(crate) struct Searches(usize);

impl Finder {
    pub(crate) fn new(builder: &MarketBuilder) -> Self {
        let schools = directory::of(builder.schools().map(|id| builder.school_name(id)));
        Self { schools, students: RwLock::new(None) }
    }

    /// For a table that brings no new students, and has them in any order.
    pub(crate) fn with_students(builder: &MarketBuilder) -> Self {
        let finder = Self::new(builder);
        finder.learn_students(builder);
        finder
    }

    fn learn_students(&self, builder: &MarketBuilder) {
        let students = directory::of(builder.students().map(|id| builder.student_name(id)));
        *self.students.write().unwrap_or_else(PoisonError::into_inner) = Some(students);
    }

    pub(crate) fn schools(&self, rows: Rows<'_>, names: &mut Names<SchoolId>) {
        self.schools.find(rows.bytes(), &names.strip.spans, &mut names.found);
    }

    pub(crate) fn students(&self, rows: Rows<'_>, names: &mut Names<StudentId>) {
        names.found.clear();
        match &*self.students.read().unwrap_or_else(PoisonError::into_inner) {
            Some(students) => students.find(rows.bytes(), &names.strip.spans, &mut names.found),
            None => names.found.resize(names.strip.len(), None),
        }
    }

    /// The students of a column in which rows that follow each other may have the same one. `starts` gets
    /// the first row of each.
    pub(crate) fn runs_of_students(
        &self,
        (rows, column): (Rows<'_>, Column),
        names: &mut Names<StudentId>,
        starts: &mut Vec<u32>,
    ) {
        rows.pick(column, &mut names.strip);
        if self.students.read().is_ok_and(|students| students.is_some()) {
            starts.clear();
            starts.extend(0..rows.len() as u32);
        } else {
            keep_runs(rows, &mut names.strip, starts);
        }
        self.students(rows, names);
    }
}

impl Intake<'_> {
    /// Settles the schools that were not found, of which none is before the `first`.
    pub(crate) fn find_schools(
        &mut self,
        rows: Rows<'_>,
        Names { strip, found }: &mut Names<SchoolId>,
        first: usize,
    ) {
        for (at, school) in
            found.iter_mut().enumerate().skip(first).filter(|(_, school)| school.is_none())
        {
            *school = self.school(rows.name(strip, at));
        }
    }

    /// Settles the students of applications who were not found, and adds those who are new.
    pub(crate) fn find_applicants(
        &mut self,
        rows: Rows<'_>,
        Names { strip, found }: &mut Names<StudentId>,
        (finder, searches): (&Finder, &mut Searches),
    ) {
        let (mut last, mut is_in_order, before) = (None::<StudentId>, true, searches.0);
        for (at, student) in found.iter_mut().enumerate().filter(|(_, student)| student.is_none()) {
            if !is_in_order && at + AHEAD < strip.len() {
                self.builder.prefetch_student(rows.name(strip, at + AHEAD).text);
            }
            let name = rows.name(strip, at);
            let known = self.builder.find_student_after(last, name.text);
            is_in_order =
                known.zip(last).is_some_and(|(own, last)| own.index() == last.index() + 1);
            searches.0 += usize::from(known.is_some() && !is_in_order);
            *student = known.or_else(|| self.new_applicant(name, true));
            last = student.or(last);
        }
        // The first directory is made at once, and another only once it would have paid for itself.
        let has_directory = finder.students.read().is_ok_and(|students| students.is_some());
        let is_due = match has_directory {
            true => searches.0 > self.builder.students().len(),
            false => searches.0 - before > rows.len().max(100) / 2,
        };
        if is_due {
            finder.learn_students(&self.builder);
            searches.0 = 0;
        }
    }
}
