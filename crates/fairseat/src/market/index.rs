//! Turns applications in any order into a market: sorts the students' lists, checks them, and has
//! the schools' side linked to them.
//!
//! A counting sort groups the applications by owner, and each list is then sorted alone, so the
//! cost is O(|E| log d) for lists of length up to d. Columns that the lists make redundant are
//! freed before the schools' side is allocated, which keeps the peak near the final size.

use std::{ops::Range, sync::Arc};

use super::{
    BuildError, BuildNotes, EdgeId, Id, IdVec, Market, Parts, Roster, SchoolId, StudentId, Ties,
    ids::{self, Spans},
    lists::Choice,
    numbers::Numbers,
    review::{Listings, Review},
    school_side::{self, Standings},
};

/// The applications in the order in which they were added. Their slots are not known yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub(super) students: Vec<StudentId>,
    pub(super) choices: IdVec<EdgeId, Choice>,
    pub(super) ranks: IdVec<EdgeId, u32>,
    pub(super) numbers: Numbers,
}

pub(super) fn build(
    mut roster: Roster,
    mut rows: Rows,
    listings: Option<Listings>,
) -> Result<(Market, BuildNotes), Vec<BuildError>> {
    let mut by_student = Spans::count(roster.students.len(), rows.students.iter().copied());
    let order = rows.sort(&by_student);
    let mut review = Review::new(&rows, order);
    review.repeats(&rows, &roster);
    if let Some(listings) = listings {
        review.join(&mut rows, &mut roster, &by_student, &listings);
    }
    review.mixed_priorities(&rows, &roster);
    let (dropped, notes) = review.finish()?;
    if dropped.count() > 0 {
        let kept = (0..rows.students.len() as u32).filter(|&row| !dropped.contains(old(row)));
        let kept: Vec<_> = kept.collect();
        rows.students = kept.iter().map(|&row| rows.students[row as usize]).collect();
        rows.gather(&kept);
        by_student = Spans::count(roster.students.len(), rows.students.iter().copied());
    }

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

    let standings = Standings { of_edges: &numbers, of_students: &roster.numbers };
    let (lists, of_schools) =
        school_side::link(by_student, choices, roster.schools.len(), standings);
    let ties = Ties { of_students, of_schools };
    Ok((Market(Arc::new(Parts { roster, lists: Arc::new(lists), ties, ranks, numbers })), notes))
}

fn old(row: u32) -> EdgeId {
    EdgeId::new(row as usize)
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
        for student in ids::all(by_student.owner_count()) {
            let edges = by_student.of(student);
            order.slice_mut(edges.clone()).sort_by_key(|&row| self.ranks[old(row)]);
            self.students[ids::indices(edges)].fill(student);
        }
        self.gather(&order);
        Some(order)
    }

    /// Makes row `i` of every column but the students' what row `order[i]` was.
    fn gather(&mut self, order: &[u32]) {
        self.choices = order.iter().map(|&row| self.choices[old(row)]).collect();
        self.ranks = order.iter().map(|&row| self.ranks[old(row)]).collect();
        self.numbers.reorder(order);
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (EdgeId, StudentId, SchoolId)> {
        let rows = ids::all(self.students.len()).zip(&self.students).zip(self.choices.iter());
        rows.map(|((edge, &student), choice)| (edge, student, choice.school))
    }
}

fn student_ties(
    by_student: &Spans<StudentId, EdgeId>,
    ranks: &IdVec<EdgeId, u32>,
) -> Vec<(StudentId, Range<EdgeId>)> {
    let mut ties = Vec::new();
    for student in ids::all(by_student.owner_count()) {
        let edges = by_student.of(student);
        ties.extend(ids::runs(edges.start, ranks.slice(edges), u32::eq).map(|run| (student, run)));
    }
    ties
}
