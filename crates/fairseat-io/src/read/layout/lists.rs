//! What the layouts that give a whole list at once have in common.

use std::hash::{BuildHasher, Hash, RandomState};

use fairseat::{Application, Decimal, Priority, SchoolId, StudentId};
use foldhash::HashMap;

use crate::read::{cells::Cell, intake::Intake};

/// The students or schools whose lists have been read. A second list is an error unless it is the
/// same, since joining the two would give a list that nobody wrote.
#[derive(Default)]
pub(super) struct Owners {
    /// Each one's line, and a hash of the list.
    seen: HashMap<usize, (u64, u64)>,
    hasher: RandomState,
}

impl Owners {
    fn is_first(
        &mut self,
        owner: usize,
        name: Cell<'_>,
        list: impl Hash,
        intake: &mut Intake<'_>,
    ) -> bool {
        let hash = self.hasher.hash_one(list);
        let Some(&(line, first)) = self.seen.get(&owner) else {
            self.seen.insert(owner, (name.line, hash));
            return true;
        };
        intake.repeated_row(name, line, first == hash);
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
        if self.is_first(student.index(), name, (list, priority, lottery), intake) {
            for &(rank, school) in list {
                let application = Application::new(student, school, rank).with_priority(priority);
                intake.add_application(name, application.with_lottery(lottery));
            }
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

    /// Adds a school's list of places and students.
    pub(super) fn add_school_list(
        &mut self,
        name: Cell<'_>,
        list: &[(u32, Cell<'_>)],
        intake: &mut Intake<'_>,
    ) {
        let texts: Vec<_> = list.iter().map(|(place, student)| (place, student.text)).collect();
        if let Some(school) = intake.school(name)
            && self.is_first(school.index(), name, texts, intake)
        {
            for &(place, student) in list {
                intake.add_listing(school, student, Some(Priority::Class(place.into())));
            }
        }
    }
}
