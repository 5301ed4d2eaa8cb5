//! Turns applications in any order into both sides' sorted, linked lists, and finds the ties.
//!
//! A counting sort groups the applications by owner, and each list is then sorted alone, so the
//! cost is O(|E| log d) for lists of length up to d. Columns that the lists make redundant are
//! freed before the schools' side is allocated, which keeps the peak near the final size.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    Applicant, BuildError, EdgeId, Id, IdVec, Lists, Market, Parts, Priority, Roster, SchoolId,
    Slot, StudentId, Ties,
    ids::{self, Spans},
    lists::Choice,
    numbers::Numbers,
};

/// The applications in the order in which they were added. Their slots are not known yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub(super) students: Vec<StudentId>,
    pub(super) choices: IdVec<EdgeId, Choice>,
    pub(super) ranks: IdVec<EdgeId, u32>,
    pub(super) numbers: Numbers,
}

pub(super) fn build(roster: Roster, mut rows: Rows) -> Result<Market, BuildError> {
    let by_student = Spans::count(roster.students.len(), rows.students.iter().copied());
    let order = rows.sort(&by_student);
    let row_of = |edge: EdgeId| order.as_ref().map_or(edge.index(), |rows| rows[edge] as usize);
    rows.refuse_duplicates(&roster, row_of)?;
    rows.refuse_mixed_priorities(&roster, row_of)?;
    drop(order);

    let Rows { students, choices, ranks, numbers } = rows;
    drop(students);
    let of_students = student_ties(&by_student, &ranks);
    let counts_from_one =
        |student| (1..).zip(ranks.slice(by_student.of(student))).all(|(n, &r)| n == r);
    let ranks = if ids::all(roster.students.len()).all(counts_from_one) {
        drop(ranks);
        None
    } else {
        Some(ranks)
    };

    let mut lists = group_by_school(by_student, choices, roster.schools.len());
    let of_schools = sort_by_priority(&mut lists, &numbers, &roster.numbers);
    lists.relink_choices();
    let ties = Ties { of_students, of_schools };
    Ok(Market(Arc::new(Parts { roster, lists: Arc::new(lists), ties, ranks, numbers })))
}

impl Rows {
    /// Sorts by student and then by rank. Returns where each row came from, if any moved.
    fn sort(&mut self, by_student: &Spans<StudentId, EdgeId>) -> Option<IdVec<EdgeId, u32>> {
        if self.students.iter().zip(self.ranks.iter()).is_sorted() {
            return None;
        }
        let mut order = IdVec::filled(0, self.students.len());
        let mut deal = by_student.dealer();
        for (row, &student) in (0..).zip(&self.students) {
            order[deal(student)] = row;
        }
        let old = |row: u32| EdgeId::new(row as usize);
        for student in ids::all(by_student.owner_count()) {
            let edges = by_student.of(student);
            order.slice_mut(edges.clone()).sort_by_key(|&row| self.ranks[old(row)]);
            self.students[ids::indices(edges)].fill(student);
        }
        self.choices = order.iter().map(|&row| self.choices[old(row)]).collect();
        self.ranks = order.iter().map(|&row| self.ranks[old(row)]).collect();
        self.numbers.reorder(&order);
        Some(order)
    }

    fn pairs(&self) -> impl Iterator<Item = (EdgeId, StudentId, SchoolId)> {
        let rows = ids::all(self.students.len()).zip(&self.students).zip(self.choices.iter());
        rows.map(|((edge, &student), choice)| (edge, student, choice.school))
    }

    fn refuse_duplicates(
        &self,
        roster: &Roster,
        row_of: impl Fn(EdgeId) -> usize,
    ) -> Result<(), BuildError> {
        let mut latest = IdVec::filled(None, roster.schools.len());
        for (edge, student, school) in self.pairs() {
            if let Some((applicant, earlier)) = latest[school].replace((student, edge))
                && applicant == student
            {
                let mut applications = [row_of(earlier), row_of(edge)];
                applications.sort_unstable();
                return Err(BuildError::DuplicateApplication {
                    student: roster.students.get(student).into(),
                    school: roster.schools.get(school).into(),
                    applications,
                });
            }
        }
        Ok(())
    }

    fn refuse_mixed_priorities(
        &self,
        roster: &Roster,
        row_of: impl Fn(EdgeId) -> usize,
    ) -> Result<(), BuildError> {
        let tables = [&self.numbers, &roster.numbers];
        if tables.iter().all(|t| t.class.is_blank()) || tables.iter().all(|t| t.score.is_blank()) {
            return Ok(());
        }
        let mut seen = IdVec::filled((None, None), roster.schools.len());
        for (edge, student, school) in self.pairs() {
            match self.numbers.priority(edge.index()).or(roster.numbers.priority(student.index())) {
                Some(Priority::Class(_)) => seen[school].0 = Some(row_of(edge)),
                Some(Priority::Score(_)) => seen[school].1 = Some(row_of(edge)),
                None => {}
            }
            if let (Some(with_class), Some(with_score)) = seen[school] {
                let school = roster.schools.get(school).into();
                return Err(BuildError::MixedPriorities { school, with_class, with_score });
            }
        }
        Ok(())
    }
}

fn student_ties(
    by_student: &Spans<StudentId, EdgeId>,
    ranks: &IdVec<EdgeId, u32>,
) -> Vec<(StudentId, Range<EdgeId>)> {
    let mut ties = Vec::new();
    for student in ids::all(by_student.owner_count()) {
        let edges = by_student.of(student);
        ties.extend(runs(edges.start, ranks.slice(edges), u32::eq).map(|run| (student, run)));
    }
    ties
}

/// The runs of two or more `equal` neighbours in a list whose first item has the id `start`.
fn runs<I: Id, T>(
    start: I,
    list: &[T],
    equal: impl FnMut(&T, &T) -> bool,
) -> impl Iterator<Item = Range<I>> {
    let mut end = start.index();
    list.chunk_by(equal).filter_map(move |run| {
        end += run.len();
        (run.len() > 1).then(|| I::new(end - run.len())..I::new(end))
    })
}

fn group_by_school(
    by_student: Spans<StudentId, EdgeId>,
    choices: IdVec<EdgeId, Choice>,
    school_count: usize,
) -> Lists {
    let by_school = Spans::count(school_count, choices.iter().map(|choice| choice.school));
    let nobody = Applicant { student: StudentId::new(0), edge: EdgeId::new(0) };
    let mut applicants = IdVec::filled(nobody, choices.len());
    let mut deal = by_school.dealer();
    for student in ids::all(by_student.owner_count()) {
        for edge in ids::each(by_student.of(student)) {
            applicants[deal(choices[edge].school)] = Applicant { student, edge };
        }
    }
    Lists { by_student, by_school, choices, applicants }
}

/// Sorts each school's list by priority and then lottery number, and returns the ties.
fn sort_by_priority(
    lists: &mut Lists,
    of_edges: &Numbers,
    of_students: &Numbers,
) -> Vec<(SchoolId, Range<Slot>)> {
    if of_edges.are_small() && of_students.are_small() {
        return sort_school_lists(lists, |edge, student| {
            let priority =
                of_edges.small_priority(edge).or_else(|| of_students.small_priority(student));
            let lottery =
                of_edges.lottery.small(edge).or_else(|| of_students.lottery.small(student));
            u64::from(priority.unwrap_or(u32::MAX)) << 32 | u64::from(lottery.unwrap_or(u32::MAX))
        });
    }
    sort_school_lists(lists, |edge, student| {
        let priority = match of_edges.priority(edge).or_else(|| of_students.priority(student)) {
            Some(Priority::Class(class)) => class.sort_key(),
            Some(Priority::Score(score)) => -score.sort_key(),
            None => i128::MAX,
        };
        let lottery = of_edges.lottery.get(edge).or_else(|| of_students.lottery.get(student));
        (priority, lottery.map_or(i128::MAX, |number| number.sort_key()))
    })
}

/// `key` takes an applicant's row among the edges and her row among the students.
fn sort_school_lists<Key: Ord + Copy>(
    lists: &mut Lists,
    key: impl Fn(usize, usize) -> Key + Sync,
) -> Vec<(SchoolId, Range<Slot>)> {
    let (schools, by_school) = (lists.schools(), &lists.by_school);
    let school_lists = lists.applicants.slices_mut(schools.map(|school| by_school.of(school)));
    let sort = |keyed: &mut Vec<(Key, Applicant)>, (school, list): (usize, &mut [Applicant])| {
        keyed.clear();
        keyed.extend(
            list.iter().map(|&entry| (key(entry.edge.index(), entry.student.index()), entry)),
        );
        keyed.sort_unstable_by_key(|&(key, _)| key);
        list.iter_mut().zip(keyed.iter()).for_each(|(entry, &(_, sorted))| *entry = sorted);
        let school = SchoolId::new(school);
        let ties = runs(by_school.of(school).start, keyed, |a, b| a.0 == b.0);
        ties.map(|run| (school, run)).collect::<Vec<_>>()
    };
    school_lists.into_par_iter().enumerate().map_init(Vec::new, sort).flatten_iter().collect()
}
