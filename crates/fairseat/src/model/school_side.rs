//! Builds the schools' lists from the students', ordered by priority and then lottery number.
//!
//! Where each school has numbered its applicants 1, 2, 3 and so on, as clearing houses export them,
//! a priority is a position and nothing needs sorting. Where there are only a few classes, one
//! counting sort orders all lists. Otherwise each is sorted alone, on as many threads as there are.

use std::{mem, ops::Range, sync::atomic::Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{
    decimal::Decimal,
    ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, Spans, StudentId},
    lists::{Applicant, Choice, Lists},
    numbers::Numbers,
    records::Priority,
    shared::{self, AHEAD, CHUNK},
    sorting::{order_by_comparing, order_of, put_in_order},
};

type SchoolTies = Vec<(SchoolId, Range<QueuePosition>)>;

/// The numbers that place an applicant: her application's, or else her own. The two tables must be
/// [aligned](Numbers::align).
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

    fn exact_key(self, applicant: Applicant) -> (i128, i128) {
        exact_key(
            self.priority(applicant),
            self.get(applicant, |numbers, row| numbers.lottery.get(row)),
        )
    }

    /// Orders as [`Self::exact_key`] does, where all numbers are small.
    #[inline]
    fn small_key(self, applicant: Applicant) -> u64 {
        let priority = self.get(applicant, Numbers::small_priority).unwrap_or(u32::MAX);
        let lottery = self.get(applicant, |numbers, row| numbers.lottery.small(row));
        u64::from(priority) << 32 | u64::from(lottery.unwrap_or(u32::MAX))
    }
}

/// The order of these numbers, where lower is better and blanks are last.
pub(super) fn exact_key(priority: Option<Priority>, lottery: Option<Decimal>) -> (i128, i128) {
    let priority = priority.map(|priority| match priority {
        Priority::Class(class) => class.sort_key(),
        Priority::Score(score) => -score.sort_key(),
    });
    (priority.unwrap_or(i128::MAX), lottery.map_or(i128::MAX, Decimal::sort_key))
}

/// Gives each of the `choices` its position. Returns the linked lists, and the ties in the schools'.
pub(super) fn link(
    by_student: Spans<StudentId, EdgeId>,
    choices: IdVec<EdgeId, Choice>,
    school_count: usize,
    standings: Standings<'_>,
) -> (Lists, SchoolTies) {
    let by_school = count_applicants(&choices, school_count);
    let mut lists = Lists { by_student, by_school, choices, applicants: IdVec::default() };
    if take_priorities_as_positions(&mut lists, standings.of_edges) && fill_applicants(&mut lists) {
        return (lists, Vec::new());
    } else if let Some(ties) = deal_by_class(&mut lists, standings) {
        fill_applicants(&mut lists);
        return (lists, ties);
    }

    let mut deal = lists.by_school.dealer();
    lists.choices.iter_mut().for_each(|choice| choice.position = deal(choice.school));
    fill_applicants(&mut lists);
    let ties = match standings.of_edges.are_small() && standings.of_students.are_small() {
        true => sort_lists(&mut lists, standings, Standings::small_key, order_of),
        false => sort_lists(&mut lists, standings, Standings::exact_key, order_by_comparing),
    };
    lists.relink_choices();
    (lists, ties)
}

fn count_applicants(choices: &[Choice], schools: usize) -> Spans<SchoolId, QueuePosition> {
    let count = |part: &[Choice]| {
        let mut counts = vec![0_u32; schools];
        part.iter().for_each(|choice| counts[choice.school.index()] += 1);
        counts
    };
    let add = |sums: Vec<u32>, more: Vec<u32>| {
        sums.iter().zip(more).map(|(sum, more)| sum + more).collect()
    };
    let counts = choices.par_chunks(shared::share_of(choices.len())).map(count).reduce_with(add);
    Spans::of_lengths(schools, counts.unwrap_or_default())
}

/// Fails unless each school's priorities are all from 1 to its number of applicants.
fn take_priorities_as_positions(lists: &mut Lists, numbers: &Numbers) -> bool {
    let Some(classes) = numbers.class.units() else { return false };
    let take = |(choices, classes): (&mut [Choice], &[u32])| {
        choices.iter_mut().zip(classes).all(|(choice, class)| {
            let mut positions = ids::indices(lists.by_school.of(choice.school));
            let position = positions.nth(class.wrapping_sub(1) as usize);
            position.map(|position| choice.position = QueuePosition::new(position)).is_some()
        })
    };
    // Strict priorities reach as high as the mean list is long. This turns a few classes away at once.
    let mean_length = classes.len() / lists.by_school.owner_count().max(1);
    classes.len() == lists.choices.len()
        && classes.iter().any(|&class| class as usize >= mean_length)
        && lists.choices.par_chunks_mut(CHUNK).zip(classes.par_chunks(CHUNK)).all(take)
}

/// Fails unless classes alone place the applicants, and there are few of them.
fn deal_by_class(lists: &mut Lists, standings: Standings<'_>) -> Option<SchoolTies> {
    let highest = standings.of_edges.highest_class()?.max(standings.of_students.highest_class()?);
    // One more for the blanks.
    let classes = highest as usize + 2;
    let bins =
        classes.checked_mul(lists.schools().len()).filter(|&bins| bins <= lists.choices.len())?;
    // Each thread takes the lists of some students. More parts would cost more counts than they save.
    let parts = rayon::current_num_threads().min(lists.choices.len() / bins.max(CHUNK)).max(1);
    let (by_student, students) = (&lists.by_student, lists.by_student.owner_count());
    let start = |part: usize| StudentId::new(part * students / parts);
    let edges =
        (0..parts).map(|part| by_student.start(start(part))..by_student.start(start(part + 1)));
    let mut choices = lists.choices.slices_mut(edges);
    // Until it is dealt, a position holds the number of its school's and class's bin.
    let count = |(part, choices): (usize, &mut &mut [Choice])| {
        let (mut counts, mut choices) = (vec![0_u32; bins], choices.iter_mut());
        for student in ids::each(start(part)..start(part + 1)) {
            for (edge, choice) in ids::each(by_student.of(student)).zip(&mut choices) {
                let class = standings
                    .get(Applicant { student, edge }, |numbers, row| numbers.class.small(row));
                let bin = choice.school.index() * classes + class.unwrap_or(highest + 1) as usize;
                choice.position = QueuePosition::new(bin);
                counts[bin] += 1;
            }
        }
        counts
    };
    let mut next: Vec<_> = choices.par_iter_mut().enumerate().map(count).collect();
    let (mut lengths, mut dealt) = (vec![0; bins], 0);
    for (bin, length) in lengths.iter_mut().enumerate() {
        for next in &mut next {
            let count = mem::replace(&mut next[bin], dealt);
            (*length, dealt) = (*length + count, dealt + count);
        }
    }
    choices.into_par_iter().zip(next).for_each(|(choices, mut next)| {
        for choice in choices {
            let free = &mut next[choice.position.index()];
            choice.position = QueuePosition::new(mem::replace(free, *free + 1) as usize);
        }
    });
    let by_bin = Spans::<QueuePosition, QueuePosition>::of_lengths(bins, lengths);
    let ties =
        (0..bins).map(|bin| (SchoolId::new(bin / classes), by_bin.of(QueuePosition::new(bin))));
    Some(ties.filter(|(_, positions)| ids::indices(positions.clone()).len() > 1).collect())
}

/// Fails if two choices have one position.
fn fill_applicants(lists: &mut Lists) -> bool {
    lists.applicants = IdVec::default();
    let (choices, students) = (&lists.choices, lists.students().len());
    let entries = shared::filled::<2>(choices.len());
    let fewest = (CHUNK * students).div_ceil(choices.len().max(1));
    (0..students).into_par_iter().with_min_len(fewest).for_each(|student| {
        for edge in ids::each(lists.edges(StudentId::new(student))) {
            if let Some(later) = choices.get(edge.index() + AHEAD) {
                prefetch_index(entries.as_slice(), later.position.index());
            }
            let entry = &entries[choices[edge].position.index()];
            entry[0].store(student as u32, Relaxed);
            entry[1].store(edge.index() as u32, Relaxed);
        }
    });
    let is_whole = shared::is_whole(&entries);
    lists.applicants = shared::into_ids(entries, |[student, edge]| Applicant {
        student: StudentId::new(student as usize),
        edge: EdgeId::new(edge as usize),
    });
    is_whole
}

fn sort_lists<'a, Key: Eq>(
    lists: &mut Lists,
    standings: Standings<'a>,
    key: impl Fn(Standings<'a>, Applicant) -> Key + Sync,
    order: fn(&[Key]) -> Vec<u32>,
) -> SchoolTies {
    let (schools, by_school) = (lists.schools(), &lists.by_school);
    let school_lists = lists.applicants.slices_mut(schools.map(|school| by_school.of(school)));
    let units = standings.of_edges.columns().map(|column| column.units().unwrap_or_default());
    let units = Vec::from_iter(units.into_iter().filter(|units| !units.is_empty()));
    let sort = |(school, list): (usize, &mut [Applicant])| {
        let key_at = |at: usize| {
            if let Some(later) = list.get(at + AHEAD) {
                units.iter().for_each(|&units| prefetch_index(units, later.edge.index()));
            }
            key(standings, list[at])
        };
        let (keys, school) = (Vec::from_iter((0..list.len()).map(key_at)), SchoolId::new(school));
        let order = order(&keys);
        put_in_order(list, &order);
        let are_tied = |&a: &u32, &b: &u32| keys[a as usize] == keys[b as usize];
        let ties = ids::runs(by_school.of(school).start, &order, are_tied);
        ties.map(|run| (school, run)).collect::<Vec<_>>()
    };
    school_lists.into_par_iter().enumerate().flat_map_iter(sort).collect()
}
