//! The applications as they are added, and their sorting into the students' lists.
//!
//! Most tables are regular: one student after another, each with the ranks 1, 2, 3 and so on. Those
//! need only each list's length. Any other is put in order by a counting sort, in O(|E| log d) for
//! lists of length up to d.

use std::{iter, mem, sync::atomic::Ordering::Relaxed};

use rayon::prelude::*;

use super::{
    bitset::BitSet,
    ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, Spans, StudentId},
    lists::Choice,
    numbers::Numbers,
    shared::{self, CHUNK},
};

/// The positions are not known yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    keys: Keys,
    choices: IdVec<EdgeId, Choice>,
    pub(super) numbers: Numbers,
}

/// Each row's student and rank.
#[derive(Clone, Debug)]
enum Keys {
    /// The length of each list, up to the last student who has one.
    Regular(Vec<u32>),
    Any(Vec<StudentId>, Vec<u32>),
}

impl Default for Keys {
    fn default() -> Self {
        Self::Regular(Vec::new())
    }
}

/// The rows by student, and then by rank.
pub(super) struct Sorted {
    pub(super) by_student: Spans<StudentId, EdgeId>,
    pub(super) choices: IdVec<EdgeId, Choice>,
    /// `None` where every list is known to be ranked 1, 2, 3 and so on.
    pub(super) ranks: Option<IdVec<EdgeId, u32>>,
    pub(super) numbers: Numbers,
}

/// The number under which each sorted row was added.
pub(super) type Order = IdVec<EdgeId, u32>;

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.choices.len()
    }

    #[inline(always)]
    pub(super) fn last_student(&self) -> Option<StudentId> {
        match &self.keys {
            Keys::Regular(lengths) => lengths.len().checked_sub(1).map(StudentId::new),
            Keys::Any(students, _) => students.last().copied(),
        }
    }

    /// Starts one or more rows of a student. [`Self::push_schools`] ends them.
    #[inline(always)]
    pub(super) fn push_keys(&mut self, student: StudentId, new: &[u32]) {
        if let Keys::Regular(lengths) = &mut self.keys {
            let so_far = lengths.get(student.index()).copied().unwrap_or(0);
            if student.index() + 1 >= lengths.len()
                && (so_far + 1..).zip(new).all(|(n, &rank)| n == rank)
            {
                lengths.resize(student.index() + 1, 0);
                lengths[student.index()] += new.len() as u32;
                return;
            }
            let (students, ranks) = spelt_out(lengths);
            self.keys = Keys::Any(students, ranks);
        }
        if let Keys::Any(students, ranks) = &mut self.keys {
            for &rank in new {
                students.push(student);
                ranks.push(rank);
            }
        }
    }

    #[inline(always)]
    pub(super) fn push_schools(&mut self, schools: &[SchoolId]) {
        self.choices.extend(
            schools.iter().map(|&school| Choice { school, position: QueuePosition::new(0) }),
        );
    }

    fn students(&self) -> Vec<StudentId> {
        match &self.keys {
            Keys::Regular(lengths) => spelt_out(lengths).0,
            Keys::Any(students, _) => students.clone(),
        }
    }

    pub(super) fn pairs(&self) -> Vec<(StudentId, SchoolId)> {
        self.students().into_iter().zip(self.choices.iter().map(|choice| choice.school)).collect()
    }

    pub(super) fn set_ranks(&mut self, ranks: Vec<u32>) {
        assert_eq!(ranks.len(), self.len(), "each application needs a rank");
        self.keys = Keys::Any(self.students(), ranks);
    }

    /// Also gives the order, if any row has moved.
    pub(super) fn sort(self, student_count: usize) -> (Sorted, Option<Order>) {
        let Self { keys, choices, numbers } = self;
        let (by_student, ranks, order) = match keys {
            Keys::Regular(lengths) => (Spans::of_lengths(student_count, lengths), None, None),
            Keys::Any(students, ranks) => {
                let by_student = Spans::count(student_count, students.iter().copied());
                if students.iter().zip(&ranks).is_sorted() {
                    (by_student, Some(ranks.into()), None)
                } else if let Some(order) = order_by_position(&by_student, &students, &ranks) {
                    (by_student, None, Some(order))
                } else {
                    let (ranks, order) = order_by_sorting(&by_student, students, ranks);
                    (by_student, Some(ranks), Some(order))
                }
            }
        };
        let mut sorted = Sorted { by_student, choices, ranks, numbers };
        order.iter().for_each(|order| sorted.gather(order));
        (sorted, order)
    }
}

#[cold]
fn spelt_out(lengths: &[u32]) -> (Vec<StudentId>, Vec<u32>) {
    let lists = ids::all(lengths.len()).zip(lengths);
    let students = lists.flat_map(|(student, &length)| iter::repeat_n(student, length as usize));
    (students.collect(), lengths.iter().flat_map(|&length| 1..=length).collect())
}

/// Fails unless each list has the ranks 1 to its length, once each. Then a rank is a position.
fn order_by_position(
    by_student: &Spans<StudentId, EdgeId>,
    students: &[StudentId],
    ranks: &[u32],
) -> Option<Order> {
    let order = shared::filled::<1>(students.len());
    let place = |((row, &student), rank): ((usize, &StudentId), &u32)| {
        let edge = ids::indices(by_student.of(student)).nth(rank.wrapping_sub(1) as usize);
        edge.map(|edge| order[edge][0].store(row as u32, Relaxed)).is_some()
    };
    let rows = students.par_iter().enumerate().zip(ranks).with_min_len(CHUNK);
    (rows.all(place) && shared::is_whole(&order)).then(|| shared::into_ids(order, |[row]| row))
}

/// Also gives the sorted ranks.
fn order_by_sorting(
    by_student: &Spans<StudentId, EdgeId>,
    students: Vec<StudentId>,
    ranks: Vec<u32>,
) -> (IdVec<EdgeId, u32>, Order) {
    let (mut keys, mut deal) = (IdVec::filled(0, students.len()), by_student.dealer());
    for ((row, student), rank) in (0..).zip(students).zip(ranks) {
        keys[deal(student)] = u64::from(rank) << 32 | row;
    }
    for student in ids::all(by_student.owner_count()) {
        keys.slice_mut(by_student.of(student)).sort_unstable();
    }
    let half = |shift: u32| keys.iter().map(|key| (key >> shift) as u32).collect();
    (half(32), half(0))
}

impl Sorted {
    pub(super) fn students(&self) -> impl Iterator<Item = StudentId> + use<> {
        ids::all(self.by_student.owner_count())
    }

    pub(super) fn edges(&self, student: StudentId) -> impl Iterator<Item = EdgeId> + use<> {
        ids::each(self.by_student.of(student))
    }

    /// The other rows keep their ranks.
    pub(super) fn remove(&mut self, dropped: &BitSet<EdgeId>) {
        let (mut kept, mut ranks, mut lengths) = (Vec::new(), IdVec::default(), Vec::new());
        for student in self.students() {
            let before = kept.len();
            for (position, edge) in (1..).zip(self.edges(student)) {
                if !dropped.contains(edge) {
                    kept.push(edge.index() as u32);
                    ranks.push(self.ranks.as_ref().map_or(position, |given| given[edge]));
                }
            }
            lengths.push((kept.len() - before) as u32);
        }
        (self.by_student, self.ranks) = (Spans::of_lengths(lengths.len(), lengths), Some(ranks));
        self.gather(&kept);
    }

    /// Makes row `i` of the schools and the numbers what row `order[i]` was.
    fn gather(&mut self, order: &[u32]) {
        let old = mem::take(&mut self.choices);
        self.choices = shared::gather(order, move |row| old[EdgeId::new(row)]).into();
        self.numbers.reorder(order);
    }
}
