//! Every rotation of a set, found along one chain from its top to its bottom, in O(|E|).
//!
//! Every such chain eliminates the same rotations (Lemma 4.2). For the legal set it is put together
//! as in Theorem 6.2. School-rotate-remove climbs from deferred acceptance to the top, and its
//! rotations are read backwards (Lemma 4.4). Student-rotate-remove descends from deferred acceptance
//! to the bottom, which finds the stable rotations and those below them in one walk. Under a
//! choice function, the replacement and displacement walks take their places.
//!
//! Invariant: each rotation is exposed once all earlier ones are eliminated.

use super::AssignmentSet;
use crate::{
    RotationId, StrictMarket,
    bitset::BitSet,
    market::{EdgeId, Id, ids},
    mechanism::{Plain, Reserved, RotationDigraph, Seat, Seats, Solver, Step, watch_rotate_remove},
};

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
    /// By the market's own capacities and reserves.
    pub(super) fn of(market: &StrictMarket, set: AssignmentSet) -> Self {
        match market.market().has_reserves() {
            true => Self::new(market, &Reserved(market), set),
            false => Self::new(market, &Plain(market), set),
        }
    }

    pub(super) fn new(market: &StrictMarket, solver: &impl Solver, set: AssignmentSet) -> Self {
        let (stable, schools) = solver.deferred_acceptance();
        let (mut steps, mut starts) = (Vec::new(), vec![0]);
        let top = match set {
            AssignmentSet::Stable => stable.clone(),
            AssignmentSet::Legal => {
                let everyone = BitSet::full(market.lists().students().len());
                let up = solver.up(stable.clone(), &schools, &everyone);
                let top = watch_rotate_remove(up, |up, rotation| {
                    // Backwards, since all the steps are turned around below.
                    steps.extend(rotation.iter().rev().map(|&node| up.step(node)));
                    starts.push(steps.len() as u32);
                });
                steps.reverse();
                starts.reverse();
                starts.iter_mut().for_each(|start| *start = steps.len() as u32 - *start);
                top
            }
        };
        let bottom = watch_rotate_remove(solver.down(stable, schools, set), |down, rotation| {
            steps.extend(rotation.iter().map(|&node| down.step(node)));
            starts.push(steps.len() as u32);
        });
        Self { top, bottom, steps, starts }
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

    /// The edges that some member uses: the top's, and those that a rotation leads to (Lemma 4.3).
    pub(super) fn edges(&self, edge_count: usize) -> BitSet<EdgeId> {
        let mut edges = BitSet::new(edge_count);
        self.top.taken().for_each(|(_, seat)| edges.insert(seat.edge));
        self.steps.iter().for_each(|step| edges.insert(step.lower));
        edges
    }
}
