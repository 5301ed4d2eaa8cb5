//! An assignment to blocks, as the algorithms hold it, and its reading as one to schools.

use super::claims::Claims;
use crate::model::{
    ids::{BlockId, ClaimId, Id, IdVec, SchoolId, StudentId},
    seats::{Seat, Seats},
};

/// The claim that a student holds. An unassigned student is at the end of her claims, so that in every
/// case she prefers exactly those below `claim`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) claim: ClaimId,
    /// The block of `claim`, or [`BlockId::NONE`].
    pub(crate) block: BlockId,
}

pub(crate) type Places = IdVec<StudentId, Place>;

/// One part of a rotation among blocks. On the way down a student goes from her claim `upper` on
/// `block` to her claim `lower`, and on the way up she goes back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    pub(crate) student: StudentId,
    pub(crate) upper: ClaimId,
    pub(crate) lower: ClaimId,
    pub(crate) block: BlockId,
}

impl Shift {
    /// No student moves: the block takes back a seat from its heir, or on the way up hands one on.
    pub(crate) fn of_unused_seat(block: BlockId) -> Self {
        Self { student: Id::new(0), upper: Id::new(0), lower: Id::new(0), block }
    }

    pub(crate) fn moves_a_student(self) -> bool {
        self.upper != self.lower
    }

    #[inline]
    pub(crate) fn changes_school<const SPLIT: bool>(self, claims: Claims<'_, SPLIT>) -> bool {
        claims.edge(self.upper) != claims.edge(self.lower)
    }
}

impl<const SPLIT: bool> Claims<'_, SPLIT> {
    pub(crate) fn unassigned(self) -> Places {
        let place =
            |student| Place { claim: self.ids_of_student(student).end, block: BlockId::NONE };
        self.lists.students().map(place).collect()
    }

    /// Each student's school.
    pub(crate) fn seats(self, places: Places) -> Seats {
        let seat = |(at, Place { claim, block })| match block.get() {
            None if SPLIT => {
                Seat { edge: self.lists.edges(StudentId::new(at)).end, school: SchoolId::NONE }
            }
            _ => Seat { edge: self.edge(claim), school: self.school(block) },
        };
        Vec::from(places).into_iter().enumerate().map(seat).collect()
    }
}
