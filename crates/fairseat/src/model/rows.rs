//! The applications as they are added, and their sorting into the students' lists.
//!
//! Most tables are regular: one student after another, each with the ranks 1, 2, 3 and so on. Those
//! need only each list's length. Any other is put in order by a counting sort, in O(|E| log d) for
//! lists of length up to d.

use std::{iter, sync::atomic::Ordering::Relaxed};

use rayon::prelude::*;

use super::{
    bitset::BitSet,
    ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, Spans, StudentId},
    lists::Choice,
    number_column::BLANK,
    numbers::Numbers,
    shared::{self, CHUNK},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    keys: Keys,
    /// The positions are not known yet, and each holds its row's rank meanwhile.
    choices: IdVec<EdgeId, Choice>,
    pub(super) numbers: Numbers,
}

/// Each row's student.
#[derive(Clone, Debug)]
enum Keys {
    /// The length of each list, up to the last student who has one.
    Regular(Vec<u32>),
    Any(Vec<StudentId>),
}

fn rank(choice: &Choice) -> u32 {
    choice.position.index() as u32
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

/// How the rows have moved.
pub(super) enum Order {
    /// For each sorted row, the number under which it was added.
    Sources(IdVec<EdgeId, u32>),
    /// For each row as it was added, its place among the sorted ones.
    Places(Vec<u32>),
}

impl Order {
    pub(super) fn sources(&mut self) -> &IdVec<EdgeId, u32> {
        if let Self::Places(places) = self {
            let sources = shared::scatter(places, |row| [row as u32]);
            *self = Self::Sources(shared::into_ids(sources, |[row]| row));
        }
        match self {
            Self::Sources(sources) => sources,
            Self::Places(_) => unreachable!("it has just been turned round"),
        }
    }
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.choices.len()
    }

    #[inline(always)]
    pub(super) fn last_student(&self) -> Option<StudentId> {
        match &self.keys {
            Keys::Regular(lengths) => lengths.len().checked_sub(1).map(StudentId::new),
            Keys::Any(students) => students.last().copied(),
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
            self.keys = Keys::Any(spelt_out(lengths));
        }
        if let Keys::Any(students) = &mut self.keys {
            new.iter().for_each(|_| students.push(student));
        }
    }

    #[inline(always)]
    pub(super) fn push_schools(&mut self, schools: &[SchoolId], ranks: &[u32]) {
        let choice =
            |(&school, &rank)| Choice { school, position: QueuePosition::new(rank as usize) };
        self.choices.extend(schools.iter().zip(ranks).map(choice));
    }

    fn students(&self) -> Vec<StudentId> {
        match &self.keys {
            Keys::Regular(lengths) => spelt_out(lengths),
            Keys::Any(students) => students.clone(),
        }
    }

    pub(super) fn pairs(&self) -> Vec<(StudentId, SchoolId)> {
        self.students().into_iter().zip(self.choices.iter().map(|choice| choice.school)).collect()
    }

    pub(super) fn set_ranks(&mut self, ranks: &[u32]) {
        self.keys = Keys::Any(self.students());
        let rows = self.choices.iter_mut().zip(ranks);
        rows.for_each(|(choice, &rank)| choice.position = QueuePosition::new(rank as usize));
    }

    /// Also gives the order, if any row has moved.
    pub(super) fn sort(self, student_count: usize) -> (Sorted, Option<Order>) {
        let Self { keys, choices, numbers } = self;
        let students = match keys {
            Keys::Regular(lengths) => {
                let by_student = Spans::of_lengths(student_count, lengths);
                return (Sorted { by_student, choices, ranks: None, numbers }, None);
            }
            Keys::Any(students) => students,
        };
        let by_student = Spans::count(student_count, students.iter().copied());
        let mut sorted = Sorted { by_student, choices, ranks: None, numbers };
        if students.iter().zip(sorted.choices.iter().map(rank)).is_sorted() {
            return (
                Sorted { ranks: Some(sorted.choices.iter().map(rank).collect()), ..sorted },
                None,
            );
        }
        if let Some(order) = sorted.put_at_ranks(&students) {
            return (sorted, Some(order));
        }
        let (ranks, sources) = order_by_sorting(&sorted.by_student, students, &sorted.choices);
        sorted.gather(&sources);
        (Sorted { ranks: Some(ranks), ..sorted }, Some(Order::Sources(sources)))
    }
}

#[cold]
fn spelt_out(lengths: &[u32]) -> Vec<StudentId> {
    let lists = ids::all(lengths.len()).zip(lengths);
    lists.flat_map(|(student, &length)| iter::repeat_n(student, length as usize)).collect()
}

/// The sorted ranks, and the number under which each sorted row was added.
fn order_by_sorting(
    by_student: &Spans<StudentId, EdgeId>,
    students: Vec<StudentId>,
    choices: &[Choice],
) -> (IdVec<EdgeId, u32>, IdVec<EdgeId, u32>) {
    let (mut keys, mut deal) = (IdVec::filled(0, students.len()), by_student.dealer());
    for ((row, student), rank) in (0..).zip(students).zip(choices.iter().map(rank)) {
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

    /// Fails, and changes nothing, unless each list has the ranks 1 to its length, once each. Then a rank is
    /// a position.
    fn put_at_ranks(&mut self, students: &[StudentId]) -> Option<Order> {
        let place = |(&student, choice): (&StudentId, &Choice)| {
            let edge = ids::indices(self.by_student.of(student))
                .nth(rank(choice).wrapping_sub(1) as usize);
            edge.map_or(u32::MAX, |edge| edge as u32)
        };
        let rows = students.par_iter().zip(self.choices.as_slice());
        let places: Vec<_> = rows.with_min_len(CHUNK).map(place).collect();
        if places.par_chunks(CHUNK).any(|part| part.contains(&u32::MAX)) {
            return None;
        }
        // Each move waits for memory, so one column of numbers moves along with the schools.
        let mut columns: Vec<_> =
            self.numbers.columns_mut().into_iter().filter(|own| !own.is_blank()).collect();
        let along =
            columns.iter().position(|own| own.units().is_some()).map(|at| columns.remove(at));
        let moved = shared::scatter(&places, |row| {
            let units = along.as_ref().and_then(|column| column.small(row));
            [self.choices[EdgeId::new(row)].school.index() as u32, units.unwrap_or(BLANK)]
        });
        if !shared::is_whole(&moved) {
            return None;
        }
        along.into_iter().for_each(|column| {
            column.set_units(moved.par_iter().map(|entry| entry[1].load(Relaxed)))
        });
        self.choices = shared::into_ids(moved, |[school, position]| Choice {
            school: SchoolId::new(school as usize),
            position: QueuePosition::new(position as usize),
        });
        let mut order = Order::Places(places);
        columns.into_iter().for_each(|column| column.reorder(order.sources()));
        Some(order)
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
        if let Some(&any) = self.choices.first() {
            self.choices = shared::gather(&self.choices, order, any).into();
        }
        self.numbers.reorder(order);
    }
}
