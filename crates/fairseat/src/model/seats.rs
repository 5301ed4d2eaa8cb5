//! An assignment as the algorithms hold it: by positions in the students' lists.

use std::ops::{Index, IndexMut};

use super::{
    assignment::Assignment,
    ids::{self, EdgeId, IdVec, SchoolId, StudentId},
    lists::Lists,
    market::Market,
};

/// Where a student sits. An unassigned student sits at the end of her list, so that in every case
/// she prefers exactly the edges below `edge`. So does one whom a policy has given a school that she did not list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    pub(crate) edge: EdgeId,
    /// The school of `edge`, or [`SchoolId::NONE`].
    pub(crate) school: SchoolId,
}

#[derive(Clone, Debug)]
pub(crate) struct Seats(IdVec<StudentId, Seat>);

impl Seats {
    pub(crate) fn unassigned(lists: &Lists) -> Self {
        let seat = |student| Seat { edge: lists.edges(student).end, school: SchoolId::NONE };
        Self(lists.students().map(seat).collect())
    }

    /// A student at a school that she did not list is left unassigned.
    pub(crate) fn of(lists: &Lists, assignment: &Assignment) -> Self {
        let mut seats = Self::unassigned(lists);
        for (student, school) in assignment.pairs() {
            if let Some(edge) = lists.edge(student, school) {
                seats[student] = Seat { edge, school };
            }
        }
        seats
    }

    /// The students who have a school, with their seats.
    pub(crate) fn taken(&self) -> impl Iterator<Item = (StudentId, Seat)> {
        let seats = ids::all(self.0.len()).zip(self.0.iter().copied());
        seats.filter(|(_, seat)| seat.school != SchoolId::NONE)
    }

    pub(crate) fn assignment(&self) -> Assignment {
        Assignment::new(self.0.iter().map(|seat| seat.school))
    }
}

impl Market {
    /// The student's seat at this school, whether she listed it or not. It may be [`SchoolId::NONE`].
    pub(crate) fn seat(&self, student: StudentId, school: SchoolId) -> Seat {
        Seat {
            edge: self.lists().edge(student, school).unwrap_or(self.lists().edges(student).end),
            school,
        }
    }

    /// The number of [ranks above](Self::ranks_above) the seat, if it is at a school that she listed.
    #[inline]
    pub(crate) fn choice(&self, student: StudentId, seat: Seat) -> Option<usize> {
        let is_listed = seat.edge < self.lists().edges(student).end && !self.is_unlisted(seat.edge);
        is_listed.then(|| self.ranks_above(student, seat.edge))
    }

    /// The ranks that she gains from the first seat to the second, and those that she loses. Any school
    /// is a rank above none.
    #[inline]
    pub(crate) fn gain_and_loss(&self, student: StudentId, seats: [Seat; 2]) -> [usize; 2] {
        let [before, after] = match seats.map(|seat| self.ranks_above(student, seat.edge)) {
            [before, after] if before == after => {
                seats.map(|seat| usize::from(seat.school.get().is_none()))
            }
            ranks => ranks,
        };
        [before.saturating_sub(after), after.saturating_sub(before)]
    }
}

impl FromIterator<Seat> for Seats {
    fn from_iter<Each: IntoIterator<Item = Seat>>(seats: Each) -> Self {
        Self(seats.into_iter().collect())
    }
}

impl Index<StudentId> for Seats {
    type Output = Seat;

    fn index(&self, student: StudentId) -> &Seat {
        &self.0[student]
    }
}

impl IndexMut<StudentId> for Seats {
    fn index_mut(&mut self, student: StudentId) -> &mut Seat {
        &mut self.0[student]
    }
}
