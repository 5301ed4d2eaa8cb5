//! Adds a whole list at once, for the layouts that give it so.

use std::hash::{BuildHasher, Hash};

use fairseat::{Application, Decimal, Priority, SchoolId, StudentId};
use foldhash::quality::RandomState;

use crate::read::{intake::state::Intake, values::cells::Cell};

/// The students or schools whose lists have been read. A second list is an error unless it is the
/// same, since joining the two would give a list that nobody wrote.
#[derive(Default)]
pub(super) struct Owners {
    /// Each one's line, and a hash of the list.
    seen: Vec<Option<(u64, u64)>>,
    hasher: RandomState,
}

impl Owners {
    /// `name` is the owner's cell.
    pub(super) fn is_first(
        &mut self,
        (owner, name): (usize, Cell<'_>),
        list: impl Hash,
        intake: &mut Intake<'_>,
    ) -> bool {
        let hash = self.hasher.hash_one(list);
        self.seen.resize(self.seen.len().max(owner + 1), None);
        let Some((line, first)) = self.seen[owner] else {
            self.seen[owner] = Some((name.line, hash));
            return true;
        };
        intake.findings.repeated_row(name, line, first == hash);
        false
    }

    /// Adds a student's list of ranks and schools, with the numbers that she has at all of them.
    pub(super) fn add_student_list(
        &mut self,
        (student, name): (StudentId, Cell<'_>),
        list: &[(u32, SchoolId)],
        (priority, lottery): (Option<Priority>, Option<Decimal>),
        intake: &mut Intake<'_>,
    ) {
        let is_first = self.is_first((student.index(), name), (list, priority, lottery), intake);
        for &(rank, school) in list.iter().filter(|_| is_first) {
            let application = Application::new(student, school, rank).with_priority(priority);
            intake.add_application(name, application.with_lottery(lottery));
        }
    }

    /// The same for a list of names, and no numbers.
    pub(super) fn add_named_list(
        &mut self,
        name: Cell<'_>,
        list: &[(u32, Cell<'_>)],
        intake: &mut Intake<'_>,
    ) {
        let student = intake.keyed_applicant(name);
        let schools =
            list.iter().filter_map(|&(rank, school)| Some((rank, intake.school(school)?)));
        let schools: Vec<_> = schools.collect();
        if let Some(student) = student {
            self.add_student_list((student, name), &schools, (None, None), intake);
        }
    }

    /// Adds a school's list of places and names, each with its student if she has been found.
    pub(super) fn add_found_list(
        &mut self,
        name: Cell<'_>,
        list: &[(u32, Cell<'_>, Option<StudentId>)],
        intake: &mut Intake<'_>,
    ) {
        let texts: Vec<_> = list.iter().map(|(place, student, _)| (place, student.text)).collect();
        if let Some(school) = intake.school(name)
            && self.is_first((school.index(), name), texts, intake)
        {
            for &(place, cell, found) in list {
                if let Some(student) = found.or_else(|| intake.listed_student(school, cell)) {
                    intake.add_listing(
                        cell,
                        (school, student),
                        Some(Priority::Class(place.into())),
                    );
                }
            }
        }
    }

    /// The same where none has been looked for.
    pub(super) fn add_school_list(
        &mut self,
        name: Cell<'_>,
        list: &[(u32, Cell<'_>)],
        intake: &mut Intake<'_>,
    ) {
        let list: Vec<_> = list.iter().map(|&(place, cell)| (place, cell, None)).collect();
        self.add_found_list(name, &list, intake);
    }
}
