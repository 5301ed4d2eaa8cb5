//! The rotations of a set as moves between schools, in an order in which they can be eliminated.
//!
//! They are the rotations of the blocks, without the moves inside a school. One that has no other
//! move changes no assignment, and is left out.

use super::walks::BlockChain;
use crate::{
    model::{
        ids::{self, EdgeId, Id, RotationId, SchoolId, StudentId},
        seats::{Seat, Seats},
    },
    rule::places::Shift,
};

/// One student's part in a rotation. A student-rotation takes her from `upper` down to `lower`, and
/// the school-rotation that undoes it takes her back up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) student: StudentId,
    pub(super) upper: EdgeId,
    pub(super) lower: EdgeId,
    /// The school of `upper`.
    pub(super) school: SchoolId,
}

pub(super) struct Chain {
    /// The student-optimal member of the set.
    pub(super) top: Seats,
    /// The school-optimal member.
    pub(super) bottom: Seats,
    /// All rotations end to end. In each, a student moves to the school of the next step, and the
    /// last student to that of the first.
    steps: Vec<Step>,
    /// Where each rotation starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Chain {
    pub(super) fn new(of_blocks: BlockChain<'_>) -> Self {
        let (claims, mut starts) = (of_blocks.claims, vec![0]);
        for rotation in of_blocks.rotations() {
            let moves = rotation.iter().filter(|shift| shift.changes_school(claims)).count();
            starts.extend((moves > 0).then(|| starts[starts.len() - 1] + moves as u32));
        }
        let BlockChain { top, bottom, shifts, .. } = of_blocks;
        let step = |Shift { student, upper, lower, block }| Step {
            student,
            upper: claims.edge(upper),
            lower: claims.edge(lower),
            school: claims.school(block),
        };
        let steps = shifts.into_iter().filter(|shift| shift.changes_school(claims)).map(step);
        Self { top, bottom, steps: steps.collect(), starts }
    }

    pub(super) fn rotations(
        &self,
    ) -> impl ExactSizeIterator<Item = RotationId> + DoubleEndedIterator + Clone + use<> {
        ids::all(self.starts.len() - 1)
    }

    pub(super) fn steps(&self, rotation: RotationId) -> &[Step] {
        let [start, end] = [rotation, rotation.next()].map(|at| self.starts[at.index()] as usize);
        &self.steps[start..end]
    }

    /// Each step of the rotation with the next one, whose student she displaces.
    pub(super) fn links(
        &self,
        rotation: RotationId,
    ) -> impl ExactSizeIterator<Item = (Step, Step)> + Clone {
        let steps = self.steps(rotation);
        (0..steps.len()).map(|at| (steps[at], *steps.get(at + 1).unwrap_or(&steps[0])))
    }

    /// Moves the rotation's students down. It must be exposed in `seats`.
    pub(super) fn eliminate(&self, rotation: RotationId, seats: &mut Seats) {
        for (step, next) in self.links(rotation) {
            seats[step.student] = Seat { edge: step.lower, school: next.school };
        }
    }

    /// Undoes [`Self::eliminate`].
    pub(super) fn restore(&self, rotation: RotationId, seats: &mut Seats) {
        for &Step { student, upper, school, .. } in self.steps(rotation) {
            seats[student] = Seat { edge: upper, school };
        }
    }

    /// The member that `eliminated` leads to: a closed set of rotations, in ascending order.
    pub(super) fn seats(&self, eliminated: impl IntoIterator<Item = RotationId>) -> Seats {
        let mut seats = self.top.clone();
        eliminated.into_iter().for_each(|rotation| self.eliminate(rotation, &mut seats));
        seats
    }
}
