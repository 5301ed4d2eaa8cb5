//! Builds the schools' lists from the students', ordered by priority and then lottery number.
//!
//! Where each school has numbered its applicants 1, 2, 3 and so on, as clearing houses export them,
//! a priority is a position and nothing needs sorting. Otherwise each list is sorted alone, on
//! as many threads as there are.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    Applicant, Decimal, EdgeId, Id, IdVec, Lists, Priority, SchoolId, Slot, StudentId,
    ids::{self, Spans},
    lists::Choice,
    numbers::Numbers,
};
use crate::bitset::BitSet;

type SchoolTies = Vec<(SchoolId, Range<Slot>)>;

/// The numbers that place an applicant: her application's, or else her own.
#[derive(Clone, Copy)]
pub(super) struct Standings<'a> {
    pub(super) of_edges: &'a Numbers,
    pub(super) of_students: &'a Numbers,
}

impl Standings<'_> {
    #[inline]
    fn get<T>(
        self,
        applicant: Applicant,
        value: impl Fn(&Numbers, usize) -> Option<T>,
    ) -> Option<T> {
        let own = || value(self.of_students, applicant.student.index());
        value(self.of_edges, applicant.edge.index()).or_else(own)
    }

    pub(super) fn priority(self, applicant: Applicant) -> Option<Priority> {
        self.get(applicant, Numbers::priority)
    }

    /// Lower is better, and blanks are last.
    fn exact_key(self, applicant: Applicant) -> (i128, i128) {
        let priority = self.priority(applicant).map(|priority| match priority {
            Priority::Class(class) => class.sort_key(),
            Priority::Score(score) => -score.sort_key(),
        });
        let lottery = self.get(applicant, |numbers, row| numbers.lottery.get(row));
        (priority.unwrap_or(i128::MAX), lottery.map_or(i128::MAX, Decimal::sort_key))
    }

    /// Orders as [`Self::exact_key`] does, where all numbers are small.
    #[inline]
    fn small_key(self, applicant: Applicant) -> u64 {
        let priority = self.get(applicant, Numbers::small_priority).unwrap_or(u32::MAX);
        let lottery = self.get(applicant, |numbers, row| numbers.lottery.small(row));
        u64::from(priority) << 32 | u64::from(lottery.unwrap_or(u32::MAX))
    }
}

/// Gives each of the `choices` its slot. Returns the linked lists, and the ties in the schools'.
pub(super) fn link(
    by_student: Spans<StudentId, EdgeId>,
    choices: IdVec<EdgeId, Choice>,
    school_count: usize,
    standings: Standings<'_>,
) -> (Lists, SchoolTies) {
    let by_school = Spans::count(school_count, choices.iter().map(|choice| choice.school));
    let mut lists = Lists { by_student, by_school, choices, applicants: IdVec::default() };
    if take_priorities_as_slots(&mut lists, standings.of_edges).is_some() {
        fill_applicants(&mut lists);
        return (lists, Vec::new());
    }

    let mut deal = lists.by_school.dealer();
    lists.choices.iter_mut().for_each(|choice| choice.slot = deal(choice.school));
    fill_applicants(&mut lists);
    let ties = match standings.of_edges.are_small() && standings.of_students.are_small() {
        true => sort_lists(&mut lists, |applicant| standings.small_key(applicant)),
        false => sort_lists(&mut lists, |applicant| standings.exact_key(applicant)),
    };
    lists.relink_choices();
    (lists, ties)
}

/// Fails unless each school's priorities are 1 to its number of applicants, once each.
fn take_priorities_as_slots(lists: &mut Lists, numbers: &Numbers) -> Option<()> {
    let mut taken = BitSet::new(lists.choices.len());
    for (row, choice) in lists.choices.iter_mut().enumerate() {
        let position = numbers.class.small(row)?.checked_sub(1)?;
        choice.slot =
            Slot::new(ids::indices(lists.by_school.of(choice.school)).nth(position as usize)?);
        if taken.contains(choice.slot) {
            return None;
        }
        taken.insert(choice.slot);
    }
    Some(())
}

fn fill_applicants(lists: &mut Lists) {
    let nobody = Applicant { student: StudentId::new(0), edge: EdgeId::new(0) };
    lists.applicants = IdVec::filled(nobody, lists.choices.len());
    for student in lists.students() {
        for edge in ids::each(lists.edges(student)) {
            lists.applicants[lists.choices[edge].slot] = Applicant { student, edge };
        }
    }
}

fn sort_lists<Key: Ord + Copy>(
    lists: &mut Lists,
    key: impl Fn(Applicant) -> Key + Sync,
) -> SchoolTies {
    let (schools, by_school) = (lists.schools(), &lists.by_school);
    let school_lists = lists.applicants.slices_mut(schools.map(|school| by_school.of(school)));
    let sort = |keyed: &mut Vec<(Key, Applicant)>, (school, list): (usize, &mut [Applicant])| {
        keyed.clear();
        keyed.extend(list.iter().map(|&applicant| (key(applicant), applicant)));
        keyed.sort_unstable_by_key(|&(key, _)| key);
        list.iter_mut().zip(keyed.iter()).for_each(|(entry, &(_, sorted))| *entry = sorted);
        let school = SchoolId::new(school);
        let ties = ids::runs(by_school.of(school).start, keyed, |a, b| a.0 == b.0);
        ties.map(|run| (school, run)).collect::<Vec<_>>()
    };
    school_lists.into_par_iter().enumerate().map_init(Vec::new, sort).flatten_iter().collect()
}
