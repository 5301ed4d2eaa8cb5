//! Turns applications in any order into a market: sorts the students' lists, checks them, and has
//! the schools' side linked to them.
//!
//! A counting sort groups the applications by owner, and each list is then sorted alone, so the
//! cost is O(|E| log d) for lists of length up to d. Columns that the lists make redundant are
//! freed before the schools' side is allocated, which keeps the peak near the final size.

use std::{ops::Range, sync::Arc};

use super::{
    Applicant, BuildError, EdgeId, Id, IdVec, Market, Parts, Priority, Roster, SchoolId, StudentId,
    Ties,
    ids::{self, Spans},
    lists::Choice,
    numbers::Numbers,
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

    let standings = Standings { of_edges: &numbers, of_students: &roster.numbers };
    let (lists, of_schools) =
        school_side::link(by_student, choices, roster.schools.len(), standings);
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
        let standings = Standings { of_edges: &self.numbers, of_students: &roster.numbers };
        let mut seen = IdVec::filled((None, None), roster.schools.len());
        for (edge, student, school) in self.pairs() {
            match standings.priority(Applicant { student, edge }) {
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
        ties.extend(ids::runs(edges.start, ranks.slice(edges), u32::eq).map(|run| (student, run)));
    }
    ties
}
