//! One rotation, as the students see it and as the schools do (Section 4).

use std::fmt;

use super::members::Lattice;
use crate::model::ids::{RotationId, SchoolId, StudentId};

/// A cycle of schools that each pass their worst student on to the next.
///
/// Under reserves she is the one whom the school rejects for the newcomer, and a cycle may visit a
/// school more than once.
///
/// [`student_moves`](Self::student_moves) is the paper's student-rotation ρ, which leads down the
/// lattice. [`school_moves`](Self::school_moves) is the school-rotation σ(ρ), which leads back up.
/// Every school-rotation of the set is σ of exactly one student-rotation (Lemma 4.4).
#[derive(Clone, Copy)]
pub struct Rotation<'a> {
    lattice: &'a Lattice,
    id: RotationId,
}

/// A student's part in a student-rotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StudentMove {
    /// Who moves.
    pub student: StudentId,
    /// The school that she leaves. Without reserves, she is its worst student.
    pub from: SchoolId,
    /// The school that she goes to, which she likes less.
    pub to: SchoolId,
}

/// A school's part in a school-rotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SchoolMove {
    /// The school that changes one student for another.
    pub school: SchoolId,
    /// The student who leaves it.
    pub from: StudentId,
    /// The student who comes. Without reserves, it ranks her below all of its own.
    pub to: StudentId,
}

impl Lattice {
    /// Every rotation, in an order in which they can be eliminated.
    pub fn rotations(&self) -> impl ExactSizeIterator<Item = Rotation<'_>> + Clone {
        self.0.chain.rotations().map(|id| self.rotation(id))
    }

    /// The rotation with this id.
    pub fn rotation(&self, id: RotationId) -> Rotation<'_> {
        Rotation { lattice: self, id }
    }
}

impl<'a> Rotation<'a> {
    /// The rotation's id.
    pub fn id(self) -> RotationId {
        self.id
    }

    /// The student-rotation. Each student goes to the school that the next one leaves, and the last
    /// to the first one's.
    pub fn student_moves(self) -> impl ExactSizeIterator<Item = StudentMove> + Clone + 'a {
        self.lattice.0.chain.links(self.id).map(|(step, next)| StudentMove {
            student: step.student,
            from: step.school,
            to: next.school,
        })
    }

    /// The school-rotation that undoes it. Each school takes the student who leaves the next one,
    /// and the last takes the first one's.
    pub fn school_moves(self) -> impl ExactSizeIterator<Item = SchoolMove> + Clone + 'a {
        self.lattice.0.chain.links(self.id).map(|(step, next)| SchoolMove {
            school: next.school,
            from: step.student,
            to: next.student,
        })
    }

    /// Rotations that must be eliminated before this one, in no particular order. Theirs in turn,
    /// and so on, are all that must. A lattice has at most one of these for each application,
    /// or three under reserves.
    ///
    /// Some may be implied by others, and which of those appear is no promise.
    /// [`Lattice::direct_precedences`] has none of them.
    pub fn predecessors(self) -> impl ExactSizeIterator<Item = RotationId> + Clone + 'a {
        self.lattice.0.poset.before(self.id).iter().copied()
    }
}

impl fmt::Debug for Rotation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let moves: Vec<_> = self.student_moves().collect();
        formatter.debug_struct("Rotation").field("id", &self.id).field("moves", &moves).finish()
    }
}
