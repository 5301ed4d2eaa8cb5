//! Whom a name stands for, where it is not spelt exactly as a known one.
//!
//! It is the only one that differs from it in case, spacing or Unicode form; or else by a trailing `.0`;
//! or else, for a school, the only one that has it as its name for people. Each comes with a warning.

use fairseat::{SchoolId, Student, StudentId};

use super::state::{Intake, too_large};
use crate::{
    diagnostic::quoted,
    read::{
        findings::Findings,
        options::TableName,
        table::open::Table,
        values::{cells::Cell, rows::Column},
        words::{
            names::{Alike, NearNames, folded, with_other_ending},
            suggest,
        },
    },
};

/// Of the names that only the schools' lists have, this many are checked for slips.
const MAX_STRANGERS: usize = 10_000;
/// Of the schools that the lists bring, this many are checked for slips.
const MAX_NEW_SCHOOLS: usize = 1_000;

/// How a name differs from the one that it stands for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Difference {
    Spelling,
    Punctuation,
    Ending,
    Label,
}

impl Intake<'_> {
    pub(crate) fn set_label(&mut self, school: SchoolId, label: &str) {
        self.builder.set_school_label(school, label);
        let alike = self.labels.entry(folded(label).into()).or_insert(Alike::None);
        *alike = match *alike {
            Alike::None => Alike::One(school),
            Alike::One(first) | Alike::Several(first, _) => Alike::Several(first, school),
        };
    }

    fn schools_like(&mut self, name: &str) -> (Alike<SchoolId>, Difference) {
        let builder = &self.builder;
        let (name_of, exactly) =
            (|id| builder.school_name(id), |name: &str| builder.find_school(name));
        match self.school_misses.near.find(name, builder.schools(), name_of, exactly) {
            Alike::None => match with_other_ending(name).and_then(|other| exactly(&other)) {
                Some(school) => (Alike::One(school), Difference::Ending),
                None => (
                    self.labels.get(&*folded(name)).copied().unwrap_or(Alike::None),
                    Difference::Label,
                ),
            },
            alike => (alike, Difference::Spelling),
        }
    }

    fn students_like(&mut self, name: &str) -> Alike<StudentId> {
        let builder = &self.builder;
        let (name_of, exactly) =
            (|id| builder.student_name(id), |name: &str| builder.find_student(name));
        self.student_misses.near.find(name, builder.students(), name_of, exactly)
    }

    /// Lets the applicants in this column stand for the students whose names differ by a trailing `.0`.
    /// Where both forms apply, they are two students.
    pub(crate) fn allow_other_endings(&mut self, table: &mut Table<'_>, column: Column) {
        let is_other = |name: &str| {
            self.builder.find_student(name).is_none()
                && self.student_exactly_or_by_ending(name).is_some()
        };
        if table.sample(column).any(|cell| is_other(cell.text)) {
            table.hold_all(&mut self.findings);
            self.takes_other_ending = vec![true; self.listed_count()];
            for student in
                table.rows().filter_map(|row| self.builder.find_student(row.name(column).text))
            {
                self.takes_other_ending[student.index()] = false;
            }
        }
    }

    pub(crate) fn is_school(&mut self, name: &str) -> bool {
        self.builder.find_school(name).is_some()
            || !matches!(self.schools_like(name).0, Alike::None)
    }

    pub(crate) fn is_student(&mut self, name: &str) -> bool {
        // Without letters it has no other case, and the students need not be indexed by that.
        self.student_exactly_or_by_ending(name).is_some()
            || name.contains(char::is_alphabetic) && self.students_like(name) != Alike::None
    }

    pub(crate) fn student_exactly_or_by_ending(&self, name: &str) -> Option<StudentId> {
        self.builder
            .find_student(name)
            .or_else(|| self.builder.find_student(&with_other_ending(name)?))
    }

    /// The schools' names for people, folded.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.labels.keys().map(String::as_str)
    }

    #[inline(always)]
    pub(crate) fn school(&mut self, name: Cell<'_>) -> Option<SchoolId> {
        self.builder.find_school(name.text).or_else(|| self.respelt_school(name))
    }

    #[cold]
    fn respelt_school(&mut self, name: Cell<'_>) -> Option<SchoolId> {
        if let Some(&known) = self.school_misses.resolved.get(name.text) {
            return known;
        } else if !self.findings.has_room(name.line) {
            return None;
        }
        let text = self.findings.keep(name.new_name());
        let found = text.and_then(|text| {
            let alike = self.schools_like(text);
            if matches!(alike, (Alike::One(_), Difference::Label)) {
                self.check_labels(name);
            }
            let builder = &self.builder;
            resolve(alike, name, |id| builder.school_name(id), &mut self.findings)
                .unwrap_or_else(|| self.unknown_school(name))
        });
        if !name.text.is_empty() {
            self.school_misses.resolved.insert(name.text.into(), found);
        }
        found
    }

    /// Where lists go by the names for people, none of those may be another school's id.
    fn check_labels(&mut self, name: Cell<'_>) {
        if std::mem::replace(&mut self.has_used_labels, true) {
            return;
        }
        let mut ids = self.builder.schools().map(|id| (id, self.builder.school_name(id)));
        let is_others = |&(id, text): &(SchoolId, &str)| {
            self.labels.get(&*folded(text)).is_some_and(|&named| named != Alike::One(id))
        };
        if let Some((_, text)) = ids.find(is_others) {
            let message = format!(
                "is a school's name and not its id, but {} is one school's id and another's name",
                quoted(text)
            );
            self.findings.add(name.says(message, "Use the ids in the lists."));
        }
    }

    fn unknown_school(&mut self, name: Cell<'_>) -> Option<SchoolId> {
        let builder = &self.builder;
        let most = if self.open_capacity.is_some() { MAX_NEW_SCHOOLS } else { usize::MAX };
        let known = builder.schools().filter(|_| builder.schools().len() <= most);
        let near = suggest::nearest(name.text, known.map(|id| builder.school_name(id)));
        let respell = near.map(|near| suggest::respell(name.text, near));
        if self.open_capacity.is_some() {
            if let Some(remedy) = respell {
                let message = "is read as a school of its own, though another has nearly that name";
                self.findings.tally("new school", || name.says(message, remedy));
            }
            return self.add_school(name, None, &[]);
        }
        let remedy = respell.map_or("Correct the name, or add the school.".into(), |respell| {
            format!("{respell} Otherwise add it to the schools.")
        });
        let table = self.origin(TableName::Schools).name();
        self.findings.add(name.says(format!("is not among the schools of {table}"), remedy));
        None
    }

    /// The student whose list this is in a program's file, where two spellings are two students unless a
    /// students table says otherwise.
    pub(crate) fn keyed_applicant(&mut self, name: Cell<'_>) -> Option<StudentId> {
        let may_respell = self.listed_count() > 0;
        self.builder.find_student(name.text).or_else(|| self.new_applicant(name, may_respell))
    }

    /// The student of an application whose name has no exact match. She is added if she is new.
    pub(super) fn new_applicant(&mut self, name: Cell<'_>, may_respell: bool) -> Option<StudentId> {
        let (text, listed) = (self.findings.keep(name.new_name())?, self.listed_count());
        let Some(found) = may_respell.then(|| self.respelt_student(name, true)).flatten() else {
            let added = self.builder.add_student(Student::new(text));
            self.newcomers.push(name.line);
            return added.map_err(|error| self.findings.add(too_large(name, &error))).ok();
        };
        if let Some(student) = found.filter(|student| student.index() >= listed) {
            let first = quoted(self.builder.student_name(student));
            self.merged.entry(student).or_insert_with(|| name.says(
                format!("may be {first} or another student, since the two lists overlap"),
                "Spell one student alike everywhere. If they are two, put both in a students table.",
            ));
        }
        found
    }

    /// The student of an entry in a school's own list. It makes nobody a student.
    pub(crate) fn listed_student(&mut self, school: SchoolId, name: Cell<'_>) -> Option<StudentId> {
        let found = self.builder.find_student(name.text).map(Some);
        found.or_else(|| self.respelt_student(name, false)).unwrap_or_else(|| {
            self.stranger_count += 1;
            if self.findings.keep(name.new_name()).is_some() && self.strangers.len() < MAX_STRANGERS
            {
                self.strangers.push((school, name.says("is not among the students", "")));
            }
            None
        })
    }

    /// `None` if no student's name is like it, and `Some(None)` if several are.
    fn respelt_student(&mut self, name: Cell<'_>, is_applicant: bool) -> Option<Option<StudentId>> {
        if let Some(&known) = self.student_misses.resolved.get(name.text) {
            return Some(known);
        }
        let alike = match self.students_like(name.text) {
            Alike::None if !is_applicant || !self.takes_other_ending.is_empty() => {
                let may_be = |id: &StudentId| {
                    !is_applicant || self.takes_other_ending.get(id.index()) == Some(&true)
                };
                let other = self.student_exactly_or_by_ending(name.text).filter(may_be);
                (other.map_or(Alike::None, Alike::One), Difference::Ending)
            }
            alike => (alike, Difference::Spelling),
        };
        let builder = &self.builder;
        let found = resolve(alike, name, |id| builder.student_name(id), &mut self.findings)?;
        self.student_misses.resolved.insert(name.text.into(), found);
        Some(found)
    }
}

/// Reports what a name without an exact match is like, if it is like any.
pub(crate) fn resolve<'a, Id: Copy>(
    (alike, difference): (Alike<Id>, Difference),
    name: Cell<'_>,
    name_of: impl Fn(Id) -> &'a str,
    findings: &mut Findings,
) -> Option<Option<Id>> {
    let id = match alike {
        Alike::None => return None,
        Alike::One(id) => id,
        Alike::Several(first, second) => {
            let message =
                format!("could be {} or {}", quoted(name_of(first)), quoted(name_of(second)));
            findings.add(name.says(message, "Spell it exactly as the one that is meant."));
            return Some(None);
        }
    };
    let says = |why: &str, remedy: &str| {
        name.says(format!("is read as {}, {why}", quoted(name_of(id))), remedy)
    };
    let alike = "Spell it alike everywhere.";
    match difference {
        Difference::Spelling => findings.tally("spelling", || {
            says("which differs only in case, spacing or Unicode form", alike)
        }),
        Difference::Punctuation => findings.tally("spelling", || {
            says("which differs only in case, accents, spacing or punctuation", alike).correcting()
        }),
        Difference::Ending => findings.once("ending", || {
            let remedy = "A program has likely held the ids as numbers: store them as text.";
            says("which differs only by a trailing .0", remedy)
        }),
        Difference::Label => findings.once("label", || {
            says("the only school with that name", "To be sure, use the schools' ids in the lists.")
        }),
    }
    Some(Some(id))
}

/// The one of `all` who has the cell's name, or nearly. `side` is their noun, names and index.
/// The remedy is for a name that is like none of theirs.
pub(crate) fn known<'a, Id: Copy>(
    (cell, remedy): (Cell<'_>, &str),
    all: impl ExactSizeIterator<Item = Id> + DoubleEndedIterator + Clone,
    (noun, name_of, exactly): (&str, impl Fn(Id) -> &'a str, impl Fn(&str) -> Option<Id>),
    near: &mut NearNames<Id>,
    findings: &mut Findings,
) -> Option<Id> {
    exactly(cell.text).or_else(|| {
        let text = findings.keep(cell.new_name())?;
        let alike = match near.find(text, all.clone(), &name_of, &exactly) {
            Alike::None => {
                let other = with_other_ending(text).and_then(|other| exactly(&other));
                (other.map_or(Alike::None, Alike::One), Difference::Ending)
            }
            alike => (alike, Difference::Spelling),
        };
        resolve(alike, cell, &name_of, findings).unwrap_or_else(|| {
            let remedy = suggest::nearest(text, all.map(&name_of))
                .map_or(remedy.into(), |near| suggest::respell(text, near));
            findings.add(cell.says(format!("is not among the market's {noun}"), remedy));
            None
        })
    })
}
